//! Stress losses: today's by account, and any loss down to its positions.

use crate::{
    analysis::{fund::covers, stress::scenarios},
    domain::*,
    engine::Halt,
    market::Ledger,
    market::Market,
    models::{book::Book, options::Options, stress::Shocks},
    report::{
        page::*,
        pages::{View, absent::Absent},
    },
    snapshot::{ScenarioMove, ScenarioTarget},
};

/// Each account in its worst scenario.
pub(super) fn today(view: View<'_>) -> Result<Table, Halt> {
    let stress = view.analyses.stress(&view.run.case, view.job)?;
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
        .map_or(0, |scenario| scenario.accounts.len())
    {
        let all = stress
            .scenarios
            .iter()
            .map(|scenario| (scenario, &scenario.accounts[at]));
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
                dim(if covers(account.model) {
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
    let stress = view.analyses.stress(&view.run.case, view.job)?;
    let mut table = Table::new([
        col("Scenario"),
        col("Account"),
        col("Loss").main(),
        col("Requirement"),
        col("Uncovered").tracked(),
    ]);
    for shocks in &stress.scenarios {
        let accounts = &shocks.accounts;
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

fn shocks_on(view: View<'_>, market: &Market, name: &str) -> Result<Shocks, Absent> {
    let scenarios = scenarios(
        &view.analyses.engine.cache,
        market,
        &view.run.case.params().fund,
    );
    scenarios
        .into_iter()
        .find(|shocks| &*shocks.name == name)
        .ok_or_else(|| Absent::Scenario {
            name: name.to_owned(),
            day: market.day(),
        })
}

pub(crate) fn account(view: View<'_>, id: AccountId, scenario: &str) -> Result<Page, Halt> {
    let mut page = Page::new(scenario, "fund.worst_move");
    add_positions(
        view,
        &mut page,
        view.run.case.ledger(),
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
        .find(|day| day.ledger.market().t() == Some(t))
        .ok_or(Absent::FundDay)?;
    let at = fund.find_scenario(scenario)?;
    let mut page = Page::new(format!("{scenario} on {}", day.day()), "fund");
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
    let ids: Vec<AccountId> = day
        .of_member(member)
        .iter()
        .map(|one| one.account)
        .collect();
    page.add(Place::Below, "Accounts", accounts);
    add_positions(
        view,
        &mut page,
        &day.ledger,
        &ids,
        &shocks_on(view, day.ledger.market(), scenario)?,
    )?;
    Ok(page)
}

fn add_positions(
    view: View<'_>,
    page: &mut Page,
    ledger: &Ledger,
    accounts: &[AccountId],
    shocks: &Shocks,
) -> Result<(), Halt> {
    let market = ledger.market();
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
        let (book, account) = (Book::open(ledger.blotter(), id)?, &market[id]);
        for (position, stressed) in book.positions.iter().zip(shocks.close_outs(
            &view.analyses.engine.cache.stage::<Options>(market.clone()),
            &book,
            1.0,
        )?) {
            let row = cells![
                &market[position.instrument].id,
                dim(&account.id),
                quantity(position.quantity),
                dim(position.currency.code()),
                money(float(position.initial_value)),
                price(position.price),
                percent(stressed.price / position.price - 1.0, 1).signed(),
                price(stressed.price),
                fixed(stressed.rate, 4),
                money(
                    view.run
                        .case
                        .inputs
                        .method(account.model)
                        .closing()
                        .counted_cost(market[position.instrument].kind, position, stressed)
                ),
            ];
            table.push(row, Link::Closes(position.instrument, None));
        }
    }
    table.note = cells![dim(format!(
        "The cost is in {}; prices and initial values are in each row's currency.",
        market.base()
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
            ScenarioTarget::Instrument(id) => view.snapshot()[id].id.to_string(),
            ScenarioTarget::Currency(currency) => currency.to_string(),
            ScenarioTarget::Kind(kind) => kind.to_string(),
            ScenarioTarget::All => "*".into(),
        };
        let (shock, from, to) = match *size {
            ScenarioMove::Fixed(shock) => (Some(shock), None, None),
            ScenarioMove::Replay(from, to) => (None, Some(from), Some(to)),
        };
        table.push(
            cells![target, factor.word(), percent(shock, 2).signed(), from, to],
            view.line_link(*origin),
        );
    }
    table
}
