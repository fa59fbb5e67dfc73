//! What a snapshot holds, and what in it is doubtful.

use foldhash::HashSet;

use crate::{
    analysis::{
        doubt_list::{ListedDoubt, Weight, all_doubts},
        doubts::findings,
    },
    domain::*,
    report::{
        page::*,
        pages::{common::confirmed_doubts, view::View},
    },
};

/// The first page of the Data screen.
pub(crate) fn page(view: View<'_>) -> Page {
    let all = all_doubts(view.run);
    let as_notices: Vec<Notice> = all.iter().map(|listed| listed.doubt.notice()).collect();
    let notices = without(&view.run.all_notices(), &as_notices);
    let (open, settled) =
        all.split_at(all.partition_point(|listed| listed.weight != Weight::Confirmed));
    let confirmed = confirmed_doubts(view, settled.iter().map(|listed| &*listed.doubt));

    let mut page = Page::new("Data", "doubts");
    add_tiles(view, &mut page, open.len(), notices.len());
    page.add_panel_if_filled("doubts", Place::Below, "Doubts", open_doubts(open));
    page.add_panel_if_filled("confirmed", Place::Below, "Confirmed", confirmed);
    page.add_panel_if_filled("notices", Place::Below, "Notices", view.notices(&notices));
    page.add_panel("files", Place::Band, "Files", files(view));
    page.add_panel_if_filled(
        "instruments",
        Place::Beside,
        "Instruments",
        instruments(view),
    );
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

fn add_tiles(view: View<'_>, page: &mut Page, doubts: usize, notices: usize) {
    let market = view.market();
    page.add_tile("files", "Files", view.snapshot().files.len());
    if let Some(first) = market.days().first() {
        page.add_tile("instruments", "Instruments", market.instrument_count());
        page.add_tile("clearing days", "Clearing days", market.days().len());
        page.add_tile("first day", "From", *first);
    }
    page.add_tile("problems", "Problems", Cell::from("none").tone(Tone::Good));
    page.add_tile("doubts", "Doubts", doubts);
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

/// The doubts that nobody has confirmed. A row leads to its doubt.
fn open_doubts(doubts: &[ListedDoubt]) -> Table {
    let mut table = Table::list().aside();
    table.add_column("doubt", "What to check").wraps();
    table.add_column("amount", "At stake").main();
    table.add_column("risk_factor", "Risk factor").tracked();
    table.add_column("if_mended", "If mended").main();
    table.add_column("weight", "Counts as").extra();
    table.add_column("code", "Code").extra();
    table.add_column("subject", "Subject").extra();
    table.add_column("date", "Date").extra();
    for listed in doubts {
        let doubt = &*listed.doubt;
        let as_it_is = percent(listed.effect.map(|effect| effect.risk_factor), 2);
        let if_mended = percent(listed.effect.map(|effect| effect.if_mended), 2);
        let differs = as_it_is != if_mended;
        let is_material = listed.weight == Weight::Material;
        let cells = cells![
            formula(doubt.message()),
            Cell::from(listed.amount).tone_if(is_material, Tone::Warn),
            as_it_is,
            if_mended.tone_if(differs, Tone::Warn),
            dim(listed.weight.word()),
            dim(doubt.code.to_string()),
            dim(&doubt.subject),
            dim(doubt.date),
        ];
        table.add_row(doubt, cells, Link::Doubt(listed.doubt.clone()));
    }
    table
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
