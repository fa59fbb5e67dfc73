//! The Data screen: what was read, what is doubtful, and the rows themselves.

use super::View;
use crate::{
    analysis::doubts::{Finding, findings},
    domain::*,
    engine::Case,
    report::page::*,
    snapshot::{Folder, Problems, Suspicion, place},
};

/// Everything there is to say about a snapshot's data, held or not.
pub(crate) fn all_notices(view: View<'_>) -> Vec<Notice> {
    let mut notices = view.run.all_notices();
    let known: foldhash::HashSet<String> = notices.iter().map(|notice| notice.message.clone()).collect();
    notices.extend(doubts(&view.run.case).into_iter().filter(|notice| !known.contains(&notice.message)));
    notices
}

fn doubts(case: &Case) -> Vec<Notice> {
    let doubts = case.snapshot().instrument_ids().flat_map(|id| case.market.doubts(id, 0));
    doubts.map(|doubt| doubt.notice(&case.market)).collect()
}

pub(crate) fn page(view: View<'_>) -> Page {
    let (snapshot, notices) = (view.snapshot(), all_notices(view));
    let mut page = Page::new("Data", "");
    page.tile("Instruments", snapshot.instruments.len());
    page.tile("Clearing days", view.market().days().len());
    page.tile("From", view.market().days().first().copied());
    page.tile("Problems", Cell::from("none").tone(Tone::Good));
    page.tile("Notices", notices.len());
    page.tile("Fingerprint", view.run.case.fingerprint_text());
    let mut files =
        Table::new([col("File"), col("Table").extra(), col("Rows").main().sum(), col("First"), col("Last")]);
    for file in snapshot.files.iter() {
        let (first, last) = file.span.unzip();
        files.push(
            cells![file.name.as_str(), dim(file.table), file.rows, first, last],
            Link::Line(file.name.clone(), 1),
        );
    }
    let doubtful: foldhash::HashSet<String> = doubts(&view.run.case).into_iter().map(|notice| notice.message).collect();
    page.add_filled(Place::Below, "Doubtful prices", doubt_table(view));
    page.add_filled(
        Place::Below,
        "Notices",
        view.notices(&notices.into_iter().filter(|notice| !doubtful.contains(&notice.message)).collect::<Vec<_>>()),
    );
    page.add(Place::Beside, "Files", files);
    page.add_filled(Place::Band, "Instruments", instruments(view));
    page
}

fn doubt_table(view: View<'_>) -> Table {
    let mut table = Table::new([
        col("Instrument"),
        col("Risk factor").tracked(),
        col("If mended").main(),
        col("Doubt").main().wraps(),
    ]);
    let mut findings = findings(view.run);
    let effect = |finding: &Finding| finding.risk_factors.map_or(0.0, |[now, mended]| (now - mended).abs());
    findings.sort_by(|a, b| effect(b).total_cmp(&effect(a)));
    for Finding { doubt, risk_factors } in findings {
        let [now, mended] = [0, 1].map(|at| percent(risk_factors.map(|factors| factors[at]), 2));
        let link = match doubt.suspicion {
            Suspicion::Tick(days) => Link::Tick(doubt.instrument, doubt.t, days),
            Suspicion::Stale => Link::Closes(doubt.instrument, None),
            _ => Link::Closes(doubt.instrument, Some((doubt.t - 1, doubt.t))),
        };
        let differs = now != mended;
        table.push(
            cells![
                &view.snapshot()[doubt.instrument].id,
                now,
                mended.tone_if(differs, Tone::Warn),
                formula(doubt.describe(view.market()))
            ],
            link,
        );
    }
    table
}

pub(crate) fn instruments(view: View<'_>) -> Table {
    let columns = [
        col("Instrument"),
        col("Name"),
        col("Kind").extra(),
        col("Ccy").extra(),
        col("Closes").main(),
        col("First date"),
    ];
    let mut table =
        Table::new(columns.into_iter().chain([col("First close").extra(), col("Last date"), col("Last close")]));
    let market = view.market();
    for id in view.snapshot().instrument_ids() {
        let (instrument, history, closes) = (&view.snapshot()[id], market.history(id), market.closes(id));
        let row = cells![
            &instrument.id,
            instrument.name.as_ref(),
            dim(instrument.kind.word()),
            dim(instrument.currency.code()),
            market.t.map_or(0, |t| history.own_closes(t)),
            closes.first().map(|_| market.days()[history.first]),
            price(closes.first().copied()),
            market.t.and_then(|t| history.last_own(t)).map(|t| market.days()[t]),
            price(closes.last().copied()),
        ];
        table.push(row, Link::Closes(id, None));
    }
    table
}

/// Why a snapshot did not load.
pub(crate) fn problems(problems: &Problems) -> Page {
    let mut table = Table::new([col("File"), col("Line").main(), col("Column"), col("Problem").main().wraps()]);
    for problem in &problems.listed {
        let line = problem.line.map(|line| line as usize);
        let row = cells![problem.file.as_str(), line, problem.column.as_deref(), problem.message.as_str()];
        table.push(row, problem.line.map(|line| Link::Line(problem.file.clone(), line)));
    }
    let mut page = Page::new("Data", "");
    let listed = if problems.count > problems.listed.len() {
        format!(" The first {} are listed.", problems.listed.len())
    } else {
        String::new()
    };
    let headline =
        Cell::from(format!("The snapshot does not load: {}.", text::count(problems.count, "problem"))).tone(Tone::Bad);
    page.lead = cells![headline, format!("{listed} Mend the files, then :reload.")];
    page.add(Place::Below, "Problems", table);
    page
}

/// A file's own lines around one of them.
pub(crate) fn line(folder: &Folder, file: &str, line: u32) -> Page {
    let title = place(file, line);
    let Some(lines) = folder.excerpt(file, line, if line == 1 { 200 } else { 20 }) else {
        return Page::message(
            title,
            "This file cannot be shown as lines of text. Open it in the program that wrote it.",
        );
    };
    let mut table = Table::new([col("Line"), col("Text").main().wraps()]);
    table.start = lines.iter().position(|(number, _)| *number == line).unwrap_or(0);
    for (number, text) in lines {
        let tone = if number == line { Tone::Strong } else { Tone::Dim };
        table.push(cells![dim(number as usize), Cell::from(text).tone(tone)], None);
    }
    let mut page = Page::new(title, "");
    page.add(Place::Below, file, table);
    page
}

pub(super) fn price_chart(view: View<'_>, id: InstrumentId, days: usize) -> Chart {
    let (closes, first) = (view.market().closes(id), view.market().history(id).first);
    let points = (first..).zip(closes).skip(closes.len().saturating_sub(days)).map(|(t, close)| (view.x(t), *close));
    Chart::new(Unit::Day, Unit::Number).line("", Tone::Accent, points)
}

/// An instrument's closes, newest first. `span` is a variation to explain.
pub(super) fn closes(view: View<'_>, id: InstrumentId, span: Option<(usize, usize)>) -> Page {
    let (market, instrument) = (view.market(), &view.snapshot()[id]);
    let (history, closes) = (market.history(id), market.closes(id));
    if closes.is_empty() {
        return Page::message(instrument.label(), format!("{} has no close up to {}.", instrument.id, market.day()));
    }
    let excluded = view.run.case.params.pamp.instrument.get(&*instrument.id).map_or(&[][..], |own| &own.exclude);
    let mut table = Table::new([col("Date"), col("Close").main(), col("Day"), col("Volume"), col("Note")]);
    for (at, close) in closes.iter().enumerate().rev() {
        let (t, day) = (history.first + at, market.days()[history.first + at]);
        let marked = span.is_some_and(|(from, to)| t == from || t == to);
        let note = history.is_repeat(t).then_some("repeated").or(excluded.contains(&day).then_some("excluded in PAMP"));
        let change = percent(at.checked_sub(1).map(|before| close / closes[before] - 1.0), 2).signed();
        let volume = fixed(history.volumes.get(at).copied(), 0);
        table.push(
            cells![
                Cell::from(day).tone_if(marked, Tone::Warn),
                price(*close).tone_if(marked, Tone::Warn),
                change,
                volume,
                dim(note)
            ],
            None,
        );
    }
    let mut page = Page::new(format!("Closes of {}", instrument.id), format!("pamp.{}", instrument.kind));
    page.subject = instrument.kind.is_cash().then(|| ("pamp.instrument", instrument.id.to_string()));
    let mut chart = price_chart(view, id, usize::MAX);
    let used = view.run.risk_factors.basis(id).map(|basis| basis.history);
    let close = |t: usize| used.as_deref().unwrap_or(history).close(t).filter(|_| t < market.days().len());
    if let Some((from, to, before, after)) = span.and_then(|(from, to)| Some((from, to, close(from)?, close(to)?))) {
        table.start = (history.first + closes.len() - 1).saturating_sub(to);
        let sum = format!(
            " = {} on {} ÷ {} on {} − 1",
            text::number(after),
            market.days()[to],
            text::number(before),
            market.days()[from]
        );
        page.lead =
            cells!["Variation ", percent(after / before - 1.0, 2).signed().tone(Tone::Strong), dim(formula(sum))];
        chart = chart.mark(view.x(to), market.days()[to].to_string());
    }
    page.add(Place::Below, format!("Closes in {}", instrument.currency), table);
    page.add(Place::Beside, "Price", chart);
    page
}

pub(super) fn rates(view: View<'_>, currency: Currency) -> Page {
    let fx = &view.snapshot().fx;
    let rates = fx
        .position(currency)
        .into_iter()
        .flat_map(|at| &fx.rates[at].1)
        .filter(|(day, _)| *day <= view.market().price_day());
    let mut table = Table::new([col("Date"), col("Rate").main()]);
    rates.clone().rev().for_each(|(day, rate)| table.push(cells![*day, fixed(*rate, 4)], None));
    let mut page = Page::new(format!("{currency} per {}", fx.base), "coh.currency");
    page.add(Place::Below, "FX rates", table);
    page.add(
        Place::Beside,
        "Over time",
        Chart::new(Unit::Day, Unit::Number).line("", Tone::Accent, rates.map(|(day, rate)| (day.0.into(), *rate))),
    );
    page
}
