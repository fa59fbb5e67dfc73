//! What a snapshot holds, and which of its prices are doubtful.

use foldhash::HashSet;

use crate::{
    analysis::doubts::{Finding, findings},
    domain::*,
    doubts::{CloseDoubt, JumpKind, Suspicion},
    report::{page::*, pages::view::View},
};

/// The first page of the Data screen.
pub(crate) fn page(view: View<'_>) -> Page {
    let doubts = doubt_notices(view);
    let notices = merged(view.run.all_notices(), &doubts);
    let mut page = Page::new("Data", "");
    add_tiles(view, &mut page, notices.len());
    page.add_panel_if_filled(
        "doubts",
        Place::Below,
        "Doubtful prices",
        doubtful_prices(view),
    );
    let other_notices = view.notices(&without(&notices, &doubts));
    page.add_panel_if_filled("notices", Place::Below, "Notices", other_notices);
    page.add_panel("files", Place::Beside, "Files", files(view));
    page.add_panel_if_filled("instruments", Place::Band, "Instruments", instruments(view));
    page
}

/// Everything there is to say about a snapshot's data, held or not.
pub(crate) fn all_notices(view: View<'_>) -> Vec<Notice> {
    merged(view.run.all_notices(), &doubt_notices(view))
}

/// A notice for each doubtful close of any instrument.
fn doubt_notices(view: View<'_>) -> Vec<Notice> {
    let open = findings(view.run)
        .into_iter()
        .filter(|finding| !finding.is_confirmed);
    open.map(|finding| finding.doubt.notice()).collect()
}

/// `notices`, followed by those of `further` that say something else.
fn merged(mut notices: Vec<Notice>, further: &[Notice]) -> Vec<Notice> {
    notices.extend(without(further, &notices));
    notices
}

/// Those of `notices` that say something other than any of `known`.
fn without(notices: &[Notice], known: &[Notice]) -> Vec<Notice> {
    let known: HashSet<&str> = known.iter().map(|notice| notice.message.as_str()).collect();
    let others = notices
        .iter()
        .filter(|notice| !known.contains(notice.message.as_str()));
    others.cloned().collect()
}

fn add_tiles(view: View<'_>, page: &mut Page, notices: usize) {
    let market = view.market();
    page.add_tile("files", "Files", view.snapshot().files.len());
    if let Some(first) = market.days().first() {
        page.add_tile("instruments", "Instruments", market.instrument_count());
        page.add_tile("clearing days", "Clearing days", market.days().len());
        page.add_tile("first day", "From", *first);
    }
    page.add_tile("problems", "Problems", Cell::from("none").tone(Tone::Good));
    page.add_tile("notices", "Notices", notices);
    page.add_tile(
        "fingerprint",
        "Fingerprint",
        view.run.case.fingerprint_text(),
    );
}

/// The files that were read.
fn files(view: View<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("file", "File");
    table.add_column("table", "Table").extra();
    table.add_column("rows", "Rows").main().sum();
    table.add_column("first", "First");
    table.add_column("last", "Last");
    for file in view.snapshot().files.iter() {
        let name = Name::from(file.name.as_str());
        let (first, last) = file.span.unzip();
        let cells = cells![&name, dim(file.table), file.rows, first, last];
        let identity = (Identity::Named(name), file.table);
        table.add_row(identity, cells, Link::Line(file.name.clone(), 1));
    }
    table
}

/// The doubtful closes, with those first that move a risk factor most.
fn doubtful_prices(view: View<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("name", "Name").extra();
    table.add_column("risk_factor", "Risk factor").tracked();
    table.add_column("if_mended", "If mended").main();
    table.add_column("doubt", "Doubt").main().wraps();

    let market = view.market();
    let mut findings = findings(view.run);
    findings.sort_by(|one, other| at_stake(other).total_cmp(&at_stake(one)));
    let mut repeats = Repeats::default();
    for Finding {
        close: doubt,
        description,
        effect,
        ..
    } in findings
    {
        let instrument = &market[doubt.instrument];
        let as_it_is = percent(effect.map(|effect| effect.risk_factor), 2);
        let if_mended = percent(effect.map(|effect| effect.if_mended), 2);
        let differs = as_it_is != if_mended;
        let cells = cells![
            &instrument.id,
            instrument.name.as_ref(),
            as_it_is,
            if_mended.tone_if(differs, Tone::Warn),
            formula(description),
        ];
        let identity = repeats.distinguish((doubt.instrument, Identity::Ordinal(doubt.t)));
        table.add_row(identity, cells, doubt_link(&doubt));
    }
    table
}

/// How far mending a close would move its risk factor, up or down.
fn at_stake(finding: &Finding) -> f64 {
    finding
        .effect
        .map_or(0.0, |effect| (effect.risk_factor - effect.if_mended).abs())
}

fn doubt_link(doubt: &CloseDoubt) -> Link {
    match doubt.suspicion {
        Suspicion::Jump(JumpKind::Tick(days)) => Link::Tick(doubt.instrument, doubt.t, days),
        Suspicion::Stale | Suspicion::Repeated | Suspicion::Sparse(_) => {
            Link::Closes(doubt.instrument, None)
        }
        Suspicion::Jump(_) => Link::Closes(doubt.instrument, Some((doubt.t - 1, doubt.t))),
    }
}

/// Each instrument, with the two ends of its history.
pub(crate) fn instruments(view: View<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("name", "Name");
    table.add_column("kind", "Kind").extra();
    table.add_column("ccy", "Ccy").extra();
    table.add_column("closes", "Closes").main();
    table.add_column("first_date", "First date");
    table.add_column("first_close", "First close").extra();
    table.add_column("last_date", "Last date");
    table.add_column("last_close", "Last close");
    let market = view.market();
    for id in market.instrument_ids() {
        let instrument = &market[id];
        let history = market.history(id);
        let cells = cells![
            &instrument.id,
            instrument.name.as_ref(),
            dim(instrument.kind.word()),
            dim(instrument.currency.code()),
            history.own_closes(),
            history.days().next().map(|t| market.days()[t]),
            price(history.closes().first().copied()),
            history.last_own().map(|t| market.days()[t]),
            price(history.closes().last().copied()),
        ];
        table.add_row(id, cells, Link::Closes(id, None));
    }
    table
}
