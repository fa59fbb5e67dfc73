//! One doubt: what was seen, whose figures rest on it, and how it can be settled.

use crate::{
    analysis::doubt_list::{ListedDoubt, Weight, all_doubts},
    domain::*,
    report::{
        page::*,
        pages::{
            common::{confirmed_doubts, price_chart},
            view::View,
        },
    },
};

/// The chart of a doubtful close starts this many clearing days before it.
const DAYS_BEFORE: usize = 60;

/// `asked` is the doubt as an earlier page had it. The snapshot may have been mended since.
pub(crate) fn page(view: View<'_>, asked: &Doubt) -> Page {
    let title = format!("Doubt about {}", asked.subject);
    let name = asked.name();
    let mut all = all_doubts(view.run).into_iter();
    let Some(listed) = all.find(|listed| listed.doubt.name() == name) else {
        let message = format!(
            "This run no longer has the doubt. It was: {}",
            asked.finding
        );
        return Page::message(title, message);
    };
    let doubt = &*listed.doubt;

    let mut page = Page::new(title, "doubts");
    add_tiles(&mut page, &listed);
    page.add_panel(
        "finding",
        Place::Below,
        "What to check",
        Body::Text(doubt.message()),
    );
    page.add_panel_if_filled("next", Place::Below, "Next", next_steps(view, &listed));
    page.add_panel_if_filled(
        "confirmed",
        Place::Below,
        "Confirmed",
        confirmed_doubts(view, [doubt]),
    );
    page.add_panel_if_filled(
        "accounts",
        Place::Below,
        "Accounts",
        accounts(view, &listed),
    );
    if let Some(chart) = chart(view, doubt) {
        page.add_panel("price", Place::Beside, "Price", chart);
    }
    page
}

fn add_tiles(page: &mut Page, listed: &ListedDoubt) {
    let (words, tone) = match listed.weight {
        Weight::Material => ("open", Tone::Warn),
        Weight::Small => ("too small to count", Tone::Plain),
        Weight::Unheld => ("in no account", Tone::Plain),
        Weight::Confirmed => ("confirmed", Tone::Good),
    };
    page.add_tile("weight", "Doubt", Cell::from(words).tone(tone));
    if let Some(amount) = listed.amount {
        page.add_tile("amount", "At stake", amount);
    }
    if let Some(effect) = listed.effect {
        page.add_tile("risk factor", "Risk factor", percent(effect.risk_factor, 2));
        page.add_tile("if mended", "If mended", percent(effect.if_mended, 2));
    }
    page.add_tile("code", "Code", listed.doubt.code.to_string());
    page.add_tile("date", "Date", listed.doubt.date);
}

/// Looking at the data comes first, so that Enter pressed once too often writes nothing.
fn next_steps(view: View<'_>, listed: &ListedDoubt) -> Table {
    let doubt = &listed.doubt;
    let mut menu = Table::links();
    if let Some((words, link)) = evidence(view, doubt) {
        menu.add_link("evidence", words, link);
    }
    if listed.weight == Weight::Confirmed {
        return menu;
    }
    if let Some(offer) = doubt.offer {
        let words = formula(format!("Accept the split: {}", offer.in_words()));
        menu.add_link("split", words, Link::AcceptSplit(doubt.clone()));
    }
    if doubt.can_be_confirmed() {
        let words = "Confirm that the data is right";
        menu.add_link("confirm", words, Link::Confirm(doubt.clone()));
    }
    menu
}

/// Where the doubted data can be seen.
fn evidence(view: View<'_>, doubt: &Doubt) -> Option<(&'static str, Link)> {
    let market = view.market();
    match doubt.about {
        Subject::Instrument(id) => {
            let t = market
                .t_of(doubt.date)
                .filter(|t| market.days()[*t] == doubt.date);
            let span = t.and_then(|t| Some((t.checked_sub(1)?, t)));
            Some(("See the closes", Link::Closes(id, span)))
        }
        Subject::Account(id) => Some(("See the account", Link::Account(id))),
        Subject::Product(id) => Some(("See the product", Link::Product(id))),
        Subject::Line(origin) => Some(("See the line in its file", view.line_link(origin)?)),
        Subject::None => {
            let mut currencies = market.foreign_currencies();
            if let Some(currency) = currencies.find(|known| known.code() == &*doubt.subject) {
                return Some(("See the FX rates", Link::Rates(currency)));
            }
            let mut files = market.files().iter();
            let file =
                files.rfind(|file| file.name == *doubt.subject || file.table == &*doubt.subject)?;
            Some(("See the file", Link::Line(file.name.clone(), 1)))
        }
    }
}

fn accounts(view: View<'_>, listed: &ListedDoubt) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    let amount = table.add_column("amount", "At stake").main().sum().handle();
    table.add_column("gross_value", "Gross value");
    table.add_column("requirement", "Requirement").tracked();
    table.add_column("certainty", "Certainty").main();
    for &(account, at_stake) in &listed.accounts {
        let verdict = view.run.verdict(account);
        let cells = cells![
            &view.market()[account].id,
            at_stake,
            verdict.gross_value,
            view.run.account(account).requirement,
            verdict.certainty,
        ];
        table.add_row(account, cells, Link::Account(account));
    }
    table.largest_first(amount)
}

/// The closes from a while before the doubt's day.
fn chart(view: View<'_>, doubt: &Doubt) -> Option<Chart> {
    let Subject::Instrument(id) = doubt.about else {
        return None;
    };
    let market = view.market();
    let t = market.t_of(doubt.date)?;
    market.history(id).last_own()?;
    let days = market.days().len() - t + DAYS_BEFORE;
    Some(price_chart(view, id, days).mark(view.x(t), market.days()[t].to_string()))
}
