//! Stress losses: today's by account, and any loss down to its positions.

use crate::{
    analysis::stress::close_out,
    domain::*,
    engine::Halt,
    models::{book::Book, stress::Shocks},
    report::{page::*, pages::View},
    snapshot::{Market, Size, Target},
};

/// Each account in its worst scenario.
pub(super) fn today(view: View<'_>) -> Result<Table, Halt> {
    let stress = view.analyses.stress(view.run, view.job)?;
    let mut table = Table::new([
        col("Account"),
        col("Model").extra(),
        col("Worst scenario"),
        col("Loss"),
        col("Requirement"),
        col("Uncovered").tracked(),
        col("Fund").main(),
    ]);
    for at in 0..stress
        .scenarios
        .first()
        .map_or(0, |(_, accounts)| accounts.len())
    {
        let all = stress
            .scenarios
            .iter()
            .map(|(shocks, accounts)| (shocks, &accounts[at]));
        let Some((shocks, worst)) = all.max_by_key(|(_, one)| (one.loss.is_none(), one.loss))
        else {
            continue;
        };
        let (account, uncovered) = (
            &view.snapshot()[worst.account],
            worst
                .uncovered()
                .map_or(Status::Incomplete.into(), Cell::from),
        );
        table.push(
            cells![
                &account.id,
                dim(account.model.word()),
                &shocks.name,
                worst.loss,
                worst.requirement,
                uncovered,
                dim(if account.model == Model::Rbm {
                    "covers it"
                } else {
                    "outside"
                })
            ],
            Link::Stress(worst.account),
        );
    }
    Ok(table.largest_first("Uncovered").with_bars("Uncovered"))
}

/// Every account, or `only` one, in every scenario.
pub(crate) fn all(view: View<'_>, only: Option<AccountId>) -> Result<Page, Halt> {
    let stress = view.analyses.stress(view.run, view.job)?;
    let mut table = Table::new([
        col("Scenario"),
        col("Account"),
        col("Loss").main(),
        col("Requirement"),
        col("Uncovered").tracked(),
    ]);
    for (shocks, accounts) in &stress.scenarios {
        for one in accounts
            .iter()
            .filter(|one| only.is_none_or(|only| only == one.account))
        {
            let row = cells![
                &shocks.name,
                &view.snapshot()[one.account].id,
                one.loss,
                one.requirement,
                one.uncovered()
            ];
            table.push(row, Link::StressPositions(one.account, shocks.name.clone()));
        }
    }
    let mut page = Page::new(
        only.map_or("Stress".into(), |id| {
            format!("Stress of {}", view.snapshot()[id].id)
        }),
        "fund.worst_move",
    );
    page.lead = cells![dim(
        "A loss is what closing the account would cost; its requirement is there to cover that."
    )];
    page.add(
        Place::Below,
        "Losses",
        if only.is_some() {
            table.largest_first("Loss").with_bars("Loss")
        } else {
            table
        },
    );
    Ok(page)
}

fn shocks_on(view: View<'_>, market: &Market, name: &str) -> Result<Shocks, String> {
    let scenarios = view
        .analyses
        .engine
        .stages()
        .scenarios(market, &view.run.case.params.fund);
    scenarios
        .into_iter()
        .find(|shocks| &*shocks.name == name)
        .ok_or_else(|| format!("The scenario {name} does not exist on {}.", market.day()))
}

pub(crate) fn account(view: View<'_>, id: AccountId, scenario: &str) -> Result<Page, Halt> {
    let mut page = Page::new(scenario, "fund.worst_move");
    add_positions(
        view,
        &mut page,
        view.market(),
        &[id],
        &shocks_on(view, view.market(), scenario)?,
    )?;
    Ok(page)
}

/// One member's loss on one of the fund's days.
pub(crate) fn loss(
    view: View<'_>,
    member: MemberId,
    scenario: &str,
    t: usize,
) -> Result<Page, Halt> {
    let fund = view.analyses.fund(&view.run.case, view.job)?;
    let day = fund
        .days
        .iter()
        .find(|day| day.market.t == Some(t))
        .ok_or("This day is no longer among the fund's.".to_owned())?;
    let at = fund.find_scenario(scenario)?;
    let mut page = Page::new(format!("{scenario} on {}", day.market.day()), "fund");
    page.tile("Loss beyond margin", day.loss(member, at));
    let mut accounts = Table::new([
        col("Account"),
        col("Stressed margin").sum(),
        col("Requirement").sum(),
        col("Loss").tracked().sum(),
    ]);
    for one in day.of_member(member) {
        accounts.push(
            cells![
                &view.snapshot()[one.account].id,
                cents(one.stressed[at]),
                cents(one.requirement.to_f64()),
                cents(one.loss(at))
            ],
            None,
        );
    }
    let factor = if fund.params.stressed_credit_factor {
        " × credit factor"
    } else {
        ""
    };
    page.lead = cells![dim(format!(
        "Loss = max(0, Σ cost to close{factor} − requirement), account by account"
    ))];
    let ids: Vec<AccountId> = day.of_member(member).map(|one| one.account).collect();
    page.add(Place::Below, "Accounts", accounts);
    add_positions(
        view,
        &mut page,
        &day.market,
        &ids,
        &shocks_on(view, &day.market, scenario)?,
    )?;
    Ok(page)
}

fn add_positions(
    view: View<'_>,
    page: &mut Page,
    market: &Market,
    accounts: &[AccountId],
    shocks: &Shocks,
) -> Result<(), String> {
    let mut table = Table::new([
        col("Instrument"),
        col("Account").extra(),
        col("Quantity"),
        col("Ccy"),
        col("Initial value").extra(),
        col("Price"),
        col("Shock").main(),
        col("Stressed price"),
        col("FX rate").extra(),
        col("Cost to close").main().sum(),
    ]);
    for &id in accounts {
        let (book, account) = (Book::open(market, id)?, &market.snapshot[id]);
        for (position, stressed) in book.positions.iter().zip(shocks.apply_all(
            &view.analyses.engine.stages().options(market),
            &book,
            1.0,
        )?) {
            let row = cells![
                &market.snapshot[position.instrument].id,
                dim(&account.id),
                quantity(position.quantity),
                dim(position.currency.code()),
                money(float(position.initial_value)),
                price(position.price),
                percent(stressed.price / position.price - 1.0, 1).signed(),
                price(stressed.price),
                fixed(stressed.rate, 4),
                money(close_out(
                    account.model,
                    market.snapshot[position.instrument].kind,
                    &stressed,
                    position
                )),
            ];
            table.push(row, Link::Closes(position.instrument, None));
        }
    }
    table.note = cells![dim(format!(
        "The cost is in {}; prices and initial values are in each row's currency.",
        market.snapshot.base
    ))];
    page.add(
        Place::Below,
        "Positions",
        table
            .largest_first("Cost to close")
            .with_bars("Cost to close"),
    );
    page.add_filled(Place::Beside, "Scenario", definition(view, &shocks.name));
    Ok(())
}

fn definition(view: View<'_>, name: &str) -> Table {
    let mut table = Table::new([
        col("Target"),
        col("Factor"),
        col("Shock"),
        col("From"),
        col("To"),
    ]);
    let rows = view
        .snapshot()
        .scenarios
        .iter()
        .filter(|scenario| &*scenario.name == name)
        .flat_map(|scenario| &scenario.rows);
    for ((factor, target), (size, origin)) in rows {
        let target = match *target {
            Target::Instrument(id) => view.snapshot()[id].id.to_string(),
            Target::Currency(currency) => currency.to_string(),
            Target::Kind(kind) => kind.to_string(),
            Target::All => "*".into(),
        };
        let (shock, from, to) = match *size {
            Size::Fixed(shock) => (Some(shock), None, None),
            Size::Replay(from, to) => (None, Some(from), Some(to)),
        };
        table.push(
            cells![target, factor.word(), percent(shock, 2).signed(), from, to],
            view.line_link(*origin),
        );
    }
    table
}
