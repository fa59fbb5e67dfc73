//! The Overview: who is short, and where the margin is.

use std::{cmp::Reverse, collections::BTreeSet};

use super::{
    absent::Absent,
    common::{COLLATERAL_TILE, account_tiles, awaited, open_doubts, used},
    fund,
    models::model_name,
    view::View,
};
use crate::{
    domain::*,
    engine::{AccountResult, Halt},
    market::Market,
    report::page::*,
};

/// The use of collateral that fills a gauge. It is above 1, so that a shortfall shows.
const FULL_GAUGE: f64 = 1.25;
/// How many of the day's price moves are listed.
const LARGEST_MOVES: usize = 10;

/// The first page of the workstation and of the margin report.
pub(super) fn page(view: View<'_>) -> Result<Page, Halt> {
    let mut page = Page::new("Overview", view.main_topic());
    let notices = view.notices(&other_notices(view));
    if view.run.accounts.is_empty() {
        page.lead = cells![
            "This snapshot has no accounts. Add members, accounts and trades for margins; risk factors are under PAMP."
        ];
        page.add_panel_if_filled("notices", Place::Below, "Notices", notices);
        return Ok(page);
    }
    add_tiles(view, &mut page)?;
    page.add_panel(
        "short",
        Place::Below,
        "Short of collateral",
        short_of_collateral(view),
    );
    page.add_panel("models", Place::Beside, "By model", by_model(view));
    let accounts: Vec<AccountId> = view.market().account_ids().collect();
    let doubts = open_doubts(view.run.material_doubts(&accounts));
    page.add_panel_if_filled("doubts", Place::Band, "Doubts", doubts);
    page.add_panel("members", Place::Band, "Largest members", members(view));
    page.add_panel("use", Place::Beside, "Collateral use", collateral_use(view));
    page.add_panel(
        "movers",
        Place::Beside,
        "Largest movers",
        awaited(movers(view))?,
    );
    page.add_panel_if_filled("prices", Place::Band, "Price moves", price_moves(view));
    page.add_panel_if_filled("notices", Place::Beside, "Notices", notices);
    Ok(page)
}

/// The notices that the panel of doubts does not show already.
fn other_notices(view: View<'_>) -> Vec<Notice> {
    let doubts = view.run.trust().doubts.iter();
    let shown: BTreeSet<&str> = doubts
        .filter(|found| found.is_material)
        .map(|found| found.doubt.finding.as_str())
        .collect();
    let mut notices = view.run.notices().to_vec();
    notices.retain(|notice| !shown.contains(notice.message.as_str()));
    notices
}

/// A narrow screen drops the last tiles, so the fund and the notices go before those about collateral.
fn add_tiles(view: View<'_>, page: &mut Page) -> Result<(), Halt> {
    account_tiles(view, page, view.run.accounts.iter());
    let before_collateral = page
        .tiles
        .iter()
        .take_while(|tile| tile.identity != COLLATERAL_TILE)
        .count();
    let about_collateral = page.tiles.split_off(before_collateral);
    fund::add_headline(view, page)?;
    let notices = other_notices(view).len();
    page.add_tile(
        "notices",
        "Notices",
        Cell::from(notices).tone_if(notices > 0, Tone::Warn),
    );
    page.tiles.extend(about_collateral);
    Ok(())
}

/// The accounts without a surplus: the gravest status first, and within it the largest shortfall.
fn short_of_collateral(view: View<'_>) -> Body {
    let accounts = view.run.accounts.iter();
    let mut short: Vec<&AccountResult> = accounts
        .filter(|result| result.status() != Status::Surplus)
        .collect();
    if short.is_empty() {
        return Body::Text("Every account has enough collateral.".into());
    }
    short.sort_by_key(|result| (result.status(), Reverse(shortfall(result))));

    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("member", "Member");
    table.add_column("requirement", "Requirement").sum();
    table.add_column("collateral", "Collateral").sum().extra();
    table.add_column("shortfall", "Shortfall").tracked().sum();
    table.add_column("used", "Used");
    table.add_column("status", "Status").main();
    table.add_column("due", "Due");
    for result in short {
        let account = &view.market()[result.id];
        let cells = cells![
            &account.id,
            view.member_name(account.member),
            result.requirement,
            result.collateral_value(),
            Cell::from(shortfall(result)).tone(Tone::Strong),
            used(result),
            result.status(),
            due(result),
        ];
        table.add_row(result.id, cells, Link::Account(result.id));
    }
    table.partial = view.run.is_partial();
    table.into()
}

fn shortfall(result: &AccountResult) -> Option<Money> {
    result.call.map(|call| call.shortfall)
}

/// When a call has to be met.
fn due(result: &AccountResult) -> Cell {
    match result.due {
        Some(due) => due.brief().into(),
        None if result.status() == Status::PreliminaryCall => dim("after im02"),
        None => dim(Cell::default()),
    }
}

/// Each model that has an account, with its share of the total requirement.
fn by_model(view: View<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("model", "Model");
    table.add_column("accounts", "Accounts").sum().extra();
    let requirement = table
        .add_column("requirement", "Requirement")
        .tracked()
        .sum()
        .handle();
    table.add_column("share", "Share");
    let total = view.run.total().to_f64();
    for &model in Model::ALL {
        let accounts = view.run.of_model(model).count();
        if accounts > 0 {
            let required = view.run.model_total(model);
            let share = percent(required.to_f64() / total, 0);
            let cells = cells![model_name(model), accounts, required, share];
            table.add_row(model, cells, Link::OfModel(model));
        }
    }
    table.partial = view.run.is_partial();
    table.with_bars(requirement)
}

/// Each member, with its share of the total requirement.
fn members(view: View<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("member", "Member");
    let requirement = table
        .add_column("requirement", "Requirement")
        .tracked()
        .handle();
    table.add_column("share", "Share");
    let total = view.run.total().to_f64();
    for member in view.market().member_ids() {
        let required = view.run.member_total(member);
        let share = percent(required.to_f64() / total, 1);
        let cells = cells![view.member_name(member), required, share];
        table.add_row(member, cells, Link::Member(member));
    }
    table.largest_first(requirement).with_bars(requirement)
}

/// Each complete account's requirement as a share of its collateral.
fn collateral_use(view: View<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    let share = table.add_column("used", "Used").tracked().handle();
    table.add_unwritten_column();
    for result in &view.run.accounts {
        if result.call.is_some() {
            let cells = cells![&view.market()[result.id].id, used(result), gauge(result)];
            table.add_row(result.id, cells, Link::Account(result.id));
        }
    }
    table.largest_first(share)
}

/// The use of collateral as a bar. Without collateral it is full, unless nothing is required either.
fn gauge(result: &AccountResult) -> Cell {
    let used = used(result);
    let length = match used.number() {
        Some(share) => share / FULL_GAUGE,
        None if result.status() == Status::Surplus => 0.0,
        None => 1.0,
    };
    bar(length).tone_if(used.tone != Tone::Plain, used.tone)
}

/// Requirements against the clearing day before.
fn movers(view: View<'_>) -> Result<Table, Halt> {
    let market = view.market().previous().ok_or(Absent::EarlierDay)?;
    let day = market.day();
    let earlier = view
        .analyses
        .engine
        .other_results(&view.run.case.inputs.on(market), view.job)?;

    let mut table = Table::list();
    table.add_column("account", "Account");
    let since = table
        .add_column_for("since", format!("since_{day}"), format!("Since {day}"))
        .main()
        .handle();
    table.add_column("in_%", "In %");
    for (today, then) in view.run.accounts.iter().zip(&earlier.accounts) {
        let (Some(after), Some(before)) = (today.requirement, then.requirement) else {
            continue;
        };
        let change = (after - before).to_f64();
        let cells = cells![
            &view.market()[today.id].id,
            money(change)
                .signed()
                .certain_as(view.run.verdict(today.id).certainty),
            percent(change / before.to_f64(), 1).signed(),
        ];
        table.add_row(today.id, cells, Link::Account(today.id));
    }
    Ok(table.furthest_first(since))
}

/// A share's last close, against the one before.
struct DayMove {
    instrument: InstrumentId,
    close: f64,
    change: f64,
}

impl DayMove {
    /// None for anything but a share with two closes.
    fn of(market: &Market, instrument: InstrumentId) -> Option<Self> {
        match *market.closes(instrument) {
            [.., before, close] if market[instrument].kind == Kind::Equity => Some(Self {
                instrument,
                close,
                change: close / before - 1.0,
            }),
            _ => None,
        }
    }
}

/// The shares that moved most on the day, up or down.
fn price_moves(view: View<'_>) -> Table {
    let market = view.market();
    let mut moves: Vec<DayMove> = market
        .instrument_ids()
        .filter_map(|id| DayMove::of(market, id))
        .collect();
    moves.sort_by(|one, other| other.change.abs().total_cmp(&one.change.abs()));

    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("name", "Name");
    table.add_column("close", "Close");
    table.add_column("day", "Day").main();
    table.add_column("risk_factor", "Risk factor").extra();
    for day_move in moves.iter().take(LARGEST_MOVES) {
        let id = day_move.instrument;
        let risk_factor = view.run.risk_factors.get(id).map(|factor| factor.value);
        let cells = cells![
            &market[id].id,
            market[id].name.as_ref(),
            fixed(day_move.close, 2),
            percent(day_move.change, 2).signed(),
            percent(risk_factor, 2),
        ];
        table.add_row(id, cells, Link::Instrument(id));
    }
    table
}
