//! The Overview: who is short, and where the margin is.

use super::{View, accounts, awaited, model_name};
use crate::{
    domain::*,
    engine::{AccountResult, Halt},
    report::page::*,
};

pub(super) fn page(view: View<'_>) -> Result<Page, Halt> {
    let mut page = Page::new("Overview", "");
    if view.run.accounts.is_empty() {
        page.lead = cells![
            "This snapshot has no accounts. Add members, accounts and trades for margins; risk factors are under PAMP."
        ];
        page.add_filled(Place::Below, "Notices", view.notices(view.run.notices()));
        return Ok(page);
    }
    accounts::tiles(&mut page, view.run.accounts.iter());
    let rest = page.tiles.split_off(page.tiles.len() - 2);
    super::fund::tiles(view, &mut page)?;
    page.tiles.extend(rest);
    let short = short(view);
    let body =
        if short.rows.is_empty() { Body::Text("Every account has enough collateral.".into()) } else { short.into() };
    page.add(Place::Below, "Short of collateral", body);
    page.add(Place::Beside, "By model", by_model(view));
    page.add(Place::Band, "Largest members", members(view));
    page.add(Place::Beside, "Collateral use", collateral_use(view));
    page.add(Place::Beside, "Largest movers", awaited(movers(view))?);
    page.add(Place::Band, "Price moves", price_moves(view));
    page.add_filled(Place::Beside, "Notices", view.notices(view.run.notices()));
    Ok(page)
}

pub(crate) fn short(view: View<'_>) -> Table {
    let mut table = Table::new([
        col("Account"),
        col("Member"),
        col("Requirement").sum(),
        col("Collateral").sum().extra(),
        col("Shortfall").tracked().sum(),
        col("Used"),
        col("Status").main(),
        col("Due by").extra(),
    ]);
    let mut short: Vec<&AccountResult> =
        view.run.accounts.iter().filter(|account| account.status() != Status::Surplus).collect();
    short.sort_by_key(|account| (account.status(), std::cmp::Reverse(account.call.map(|call| call.shortfall))));
    for result in short {
        let (snapshot, account) = (view.snapshot(), &view.snapshot()[result.id]);
        let due = result.call.and_then(|call| call.due(account.model, view.market().moment, &snapshot.calendar));
        let shortfall = Cell::from(result.call.map(|call| call.shortfall)).tone(Tone::Strong);
        let (member, held) = (view.member_name(account.member), result.collateral_value());
        let row = cells![
            &account.id,
            member,
            result.requirement,
            held,
            shortfall,
            accounts::used(result),
            result.status(),
            dim(due.map(|due| due.replace(" on ", " ").replace("by ", "")))
        ];
        table.push(row, Link::Account(result.id));
    }
    table.partial = view.run.is_partial();
    table
}

pub(crate) fn by_model(view: View<'_>) -> Table {
    let mut table =
        Table::new([col("Model"), col("Accounts").sum().extra(), col("Requirement").tracked().sum(), col("Share")]);
    for &model in Model::ALL.iter().filter(|model| view.snapshot().has_model(**model)) {
        let required: Money = view.run.of_model(model).filter_map(|account| account.requirement).sum();
        let share = percent(required.to_f64() / view.run.total().to_f64(), 0);
        table.push(cells![model_name(model), view.run.of_model(model).count(), required, share], Link::OfModel(model));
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
            cells![view.member_name(member), required, percent(required.to_f64() / total, 1)],
            Link::Member(member),
        );
    }
    table.largest_first("Requirement").with_bars("Requirement")
}

fn collateral_use(view: View<'_>) -> Table {
    let mut table = Table::new([col("Account"), col("Used").tracked(), col("")]);
    for result in view.run.accounts.iter().filter(|account| account.call.is_some()) {
        let used = accounts::used(result);
        let gauge = bar(used.number().map_or(f64::from(result.status() != Status::Surplus), |share| share / 1.25))
            .tone_if(used.tone != Tone::Plain, used.tone);
        table.push(cells![&view.snapshot()[result.id].id, used, gauge], Link::Account(result.id));
    }
    table.largest_first("Used")
}

/// Requirements against the clearing day before.
fn movers(view: View<'_>) -> Result<Table, Halt> {
    let previous = view
        .desk
        .engine
        .previous(&view.run.case, view.job)?
        .ok_or("There is no earlier day to compare with.".to_owned())?;
    let mut moves: Vec<(AccountId, f64, f64)> = (view.run.accounts.iter().zip(&previous.accounts))
        .filter_map(|(now, before)| {
            Some((now.id, (now.requirement? - before.requirement?).to_f64(), before.requirement?.to_f64()))
        })
        .collect();
    moves.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let mut table = Table::new([col("Account"), col(format!("Since {}", previous.market().day())).main(), col("In %")]);
    for (id, change, before) in moves {
        table.push(
            cells![&view.snapshot()[id].id, money(change).signed(), percent(change / before, 1).signed()],
            Link::Account(id),
        );
    }
    Ok(table)
}

fn price_moves(view: View<'_>) -> Table {
    let day_move = |id: InstrumentId| match view.market().closes(id) {
        [.., before, last] if view.snapshot()[id].kind == Kind::Equity => Some((id, *last, last / before - 1.0)),
        _ => None,
    };
    let mut moves: Vec<_> = view.snapshot().instrument_ids().filter_map(day_move).collect();
    moves.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()));
    let mut table =
        Table::new([col("Share"), col("Name"), col("Close"), col("Day").main(), col("Risk factor").extra()]);
    for (id, close, change) in moves.into_iter().take(10) {
        let (instrument, factor) = (&view.snapshot()[id], view.run.risk_factors.get(id).map(|factor| factor.value));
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
