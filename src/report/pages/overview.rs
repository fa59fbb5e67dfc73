//! The Overview: who is short, and where the margin is.

use super::{View, awaited, common, model_name};
use crate::{
    domain::*,
    engine::{AccountResult, Halt},
    report::page::*,
};

pub(super) fn page(view: View<'_>) -> Result<Page, Halt> {
    let mut page = Page::new("Overview", view.main_topic());
    if view.run.accounts.is_empty() {
        page.lead = cells![
            "This snapshot has no accounts. Add members, accounts and trades for margins; risk factors are under PAMP."
        ];
        page.add_filled(Place::Below, "Notices", view.notices(view.run.notices()));
        return Ok(page);
    }
    common::account_tiles(&mut page, view.run.accounts.iter());
    let rest = page.tiles.split_off(page.tiles.len() - 2);
    super::fund::tiles(view, &mut page)?;
    let notices = view.run.notices().len();
    page.tile(
        "Notices",
        Cell::from(notices).tone_if(notices > 0, Tone::Warn),
    );
    page.tiles.extend(rest);
    let short = short(view);
    let body = if short.rows.is_empty() {
        Body::Text("Every account has enough collateral.".into())
    } else {
        short.into()
    };
    page.add(Place::Below, "Short of collateral", body);
    page.add(Place::Beside, "By model", by_model(view));
    page.add(Place::Band, "Largest members", members(view));
    page.add(Place::Beside, "Collateral use", collateral_use(view));
    page.add(Place::Beside, "Largest movers", awaited(movers(view))?);
    page.add_filled(Place::Band, "Price moves", price_moves(view));
    page.add_filled(Place::Beside, "Notices", view.notices(view.run.notices()));
    Ok(page)
}

fn short(view: View<'_>) -> Table {
    let mut table = Table::new([
        col("Account"),
        col("Member"),
        col("Requirement").sum(),
        col("Collateral").sum().extra(),
        col("Shortfall").tracked().sum(),
        col("Used"),
        col("Status").main(),
        col("Due"),
    ]);
    let mut short: Vec<&AccountResult> = view
        .run
        .accounts
        .iter()
        .filter(|account| account.status() != Status::Surplus)
        .collect();
    short.sort_by_key(|account| {
        (
            account.status(),
            std::cmp::Reverse(account.call.map(|call| call.shortfall)),
        )
    });
    for result in short {
        let account = &view.snapshot()[result.id];
        let shortfall = Cell::from(result.call.map(|call| call.shortfall)).tone(Tone::Strong);
        let (member, held) = (view.member_name(account.member), result.collateral_value());
        let row = cells![
            &account.id,
            member,
            result.requirement,
            held,
            shortfall,
            common::used(result),
            result.status(),
            result.due.map_or(
                dim((result.status() == Status::Call).then_some("not set")),
                |due| due.brief().into()
            )
        ];
        table.push(row, Link::Account(result.id));
    }
    table.partial = view.run.is_partial();
    table
}

fn by_model(view: View<'_>) -> Table {
    let mut table = Table::new([
        col("Model"),
        col("Accounts").sum().extra(),
        col("Requirement").tracked().sum(),
        col("Share"),
    ]);
    for &model in Model::ALL
        .iter()
        .filter(|model| view.snapshot().has_model(**model))
    {
        let required = view.run.model_total(model);
        let share = percent(required.to_f64() / view.run.total().to_f64(), 0);
        table.push(
            cells![
                model_name(model),
                view.run.of_model(model).count(),
                required,
                share
            ],
            Link::OfModel(model),
        );
    }
    table.partial = view.run.is_partial();
    table.with_bars("Requirement")
}

fn members(view: View<'_>) -> Table {
    let mut table = Table::new([col("Member"), col("Requirement").tracked(), col("Share")]);
    let total = view.run.total().to_f64();
    for member in view.snapshot().member_ids() {
        let required = view.run.member_total(member);
        table.push(
            cells![
                view.member_name(member),
                required,
                percent(required.to_f64() / total, 1)
            ],
            Link::Member(member),
        );
    }
    table.largest_first("Requirement").with_bars("Requirement")
}

fn collateral_use(view: View<'_>) -> Table {
    let mut table = Table::new([col("Account"), col("Used").tracked(), col("")]);
    for result in view
        .run
        .accounts
        .iter()
        .filter(|account| account.call.is_some())
    {
        let used = common::used(result);
        let gauge = bar(used
            .number()
            .map_or(f64::from(result.status() != Status::Surplus), |share| {
                share / 1.25
            }))
        .tone_if(used.tone != Tone::Plain, used.tone);
        table.push(
            cells![&view.snapshot()[result.id].id, used, gauge],
            Link::Account(result.id),
        );
    }
    table.largest_first("Used")
}

/// Requirements against the clearing day before.
fn movers(view: View<'_>) -> Result<Table, Halt> {
    let market = view
        .market()
        .previous()
        .ok_or(super::absent::Absent::EarlierDay)?;
    let day = market.day();
    let previous = view
        .analyses
        .engine
        .other_results(&view.run.case.inputs.on(market), view.job)?;
    let mut table = Table::new([
        col("Account"),
        col(format!("Since {}", day)).main(),
        col("In %"),
    ]);
    for (now, before) in view.run.accounts.iter().zip(&previous.accounts) {
        let Some((required, before)) = now.requirement.zip(before.requirement) else {
            continue;
        };
        let change = (required - before).to_f64();
        let row = cells![
            &view.snapshot()[now.id].id,
            money(change).signed(),
            percent(change / before.to_f64(), 1).signed()
        ];
        table.push(row, Link::Account(now.id));
    }
    let since = table.columns[1].title.clone();
    Ok(table.furthest_first(&since))
}

fn price_moves(view: View<'_>) -> Table {
    let day_move = |id: InstrumentId| match view.market().closes(id) {
        [.., before, last] if view.snapshot()[id].kind == Kind::Equity => {
            Some((id, *last, last / before - 1.0))
        }
        _ => None,
    };
    let mut moves: Vec<_> = view
        .snapshot()
        .instrument_ids()
        .filter_map(day_move)
        .collect();
    moves.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()));
    let mut table = Table::new([
        col("Instrument"),
        col("Name"),
        col("Close"),
        col("Day").main(),
        col("Risk factor").extra(),
    ]);
    for (id, close, change) in moves.into_iter().take(10) {
        let (instrument, factor) = (
            &view.snapshot()[id],
            view.run.risk_factors.get(id).map(|factor| factor.value),
        );
        let row = cells![
            &instrument.id,
            instrument.name.as_ref(),
            fixed(close, 2),
            percent(change, 2).signed(),
            percent(factor, 2)
        ];
        table.push(row, Link::Instrument(id));
    }
    table
}
