//! The Data screen: what was read, what is doubtful, and the rows themselves.

use super::View;
use crate::{
    analysis::doubts::{Finding, findings},
    domain::*,
    engine::Case,
    market::Suspicion,
    report::page::*,
    snapshot::{Folder, Problems, place},
};

/// Everything there is to say about a snapshot's data, held or not.
pub(crate) fn all_notices(view: View<'_>) -> Vec<Notice> {
    let mut notices = view.run.all_notices();
    let known: foldhash::HashSet<String> = notices
        .iter()
        .map(|notice| notice.message.clone())
        .collect();
    notices.extend(
        doubts(&view.run.case)
            .into_iter()
            .filter(|notice| !known.contains(&notice.message)),
    );
    notices
}

fn doubts(case: &Case) -> Vec<Notice> {
    let doubts = case
        .snapshot()
        .instrument_ids()
        .flat_map(|id| case.market().doubts(id, 0));
    doubts.map(|doubt| doubt.notice(case.market())).collect()
}

pub(crate) fn page(view: View<'_>) -> Page {
    let (snapshot, notices) = (view.snapshot(), all_notices(view));
    let mut page = Page::new("Data", "");
    page.tile("Files", snapshot.files.len());
    if let Some(first) = view.market().days().first() {
        page.tile("Instruments", snapshot.instruments.len());
        page.tile("Clearing days", view.market().days().len());
        page.tile("From", *first);
    }
    page.tile("Problems", Cell::from("none").tone(Tone::Good));
    page.tile("Notices", notices.len());
    page.tile("Fingerprint", view.run.case.fingerprint_text());
    let mut files = Table::new([
        col("File"),
        col("Table").extra(),
        col("Rows").main().sum(),
        col("First"),
        col("Last"),
    ]);
    for file in snapshot.files.iter() {
        let (first, last) = file.span.unzip();
        files.push(
            cells![file.name.as_str(), dim(file.table), file.rows, first, last],
            Link::Line(file.name.clone(), 1),
        );
    }
    let doubtful: foldhash::HashSet<String> = doubts(&view.run.case)
        .into_iter()
        .map(|notice| notice.message)
        .collect();
    page.add_filled(Place::Below, "Doubtful prices", doubt_table(view));
    page.add_filled(
        Place::Below,
        "Notices",
        view.notices(
            &notices
                .into_iter()
                .filter(|notice| !doubtful.contains(&notice.message))
                .collect::<Vec<_>>(),
        ),
    );
    page.add(Place::Beside, "Files", files);
    page.add_filled(Place::Band, "Instruments", instruments(view));
    page
}

fn doubt_table(view: View<'_>) -> Table {
    let mut table = Table::new([
        col("Instrument"),
        col("Name").extra(),
        col("Risk factor").tracked(),
        col("If mended").main(),
        col("Doubt").main().wraps(),
    ]);
    let mut findings = findings(view.market(), &view.run.risk_factors);
    let effect = |finding: &Finding| {
        finding
            .effect
            .as_ref()
            .map_or(0.0, |effect| (effect.risk_factor - effect.if_mended).abs())
    };
    findings.sort_by(|a, b| effect(b).total_cmp(&effect(a)));
    for Finding { doubt, effect } in findings {
        let [now, mended] = [0, 1].map(|at| {
            percent(
                effect
                    .as_ref()
                    .map(|effect| [effect.risk_factor, effect.if_mended][at]),
                2,
            )
        });
        let link = match doubt.suspicion {
            Suspicion::Tick(days) => Link::Tick(doubt.instrument, doubt.t, days),
            Suspicion::Stale => Link::Closes(doubt.instrument, None),
            _ => Link::Closes(doubt.instrument, Some((doubt.t - 1, doubt.t))),
        };
        let differs = now != mended;
        table.push(
            cells![
                &view.snapshot()[doubt.instrument].id,
                view.snapshot()[doubt.instrument].name.as_ref(),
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
    let mut table = Table::new(columns.into_iter().chain([
        col("First close").extra(),
        col("Last date"),
        col("Last close"),
    ]));
    let market = view.market();
    for id in view.snapshot().instrument_ids() {
        let (instrument, history, closes) =
            (&view.snapshot()[id], market.history(id), market.closes(id));
        let row = cells![
            &instrument.id,
            instrument.name.as_ref(),
            dim(instrument.kind.word()),
            dim(instrument.currency.code()),
            history.own_closes(),
            closes.first().map(|_| market.days()[history.first()]),
            price(closes.first().copied()),
            history.last_own().map(|t| market.days()[t]),
            price(closes.last().copied()),
        ];
        table.push(row, Link::Closes(id, None));
    }
    table
}

/// Why a snapshot did not load.
pub(crate) fn problems(problems: &Problems) -> Page {
    let mut table = Table::new([
        col("File"),
        col("Line").main(),
        col("Column"),
        col("Problem").main().wraps(),
    ]);
    for problem in &problems.listed {
        let line = problem.line.map(|line| line as usize);
        let row = cells![
            problem.file.as_str(),
            line,
            problem.column.as_deref(),
            problem.message.as_str()
        ];
        table.push(
            row,
            problem
                .line
                .map(|line| Link::Line(problem.file.clone(), line)),
        );
    }
    let mut page = Page::new("Data", "");
    let listed = if problems.count > problems.listed.len() {
        format!(" The first {} are listed.", problems.listed.len())
    } else {
        String::new()
    };
    let headline = Cell::from(format!(
        "The snapshot does not load: {}.",
        text::count(problems.count, "problem")
    ))
    .tone(Tone::Bad);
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
    table.start = lines
        .iter()
        .position(|(number, _)| *number == line)
        .unwrap_or(0);
    for (number, text) in lines {
        let tone = if number == line {
            Tone::Strong
        } else {
            Tone::Dim
        };
        table.push(
            cells![dim(number as usize), Cell::from(text).tone(tone)],
            None,
        );
    }
    let mut page = Page::new(title, "");
    page.add(Place::Below, file, table);
    page
}
