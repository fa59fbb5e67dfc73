//! A stress loss down to its positions, beside the rows of its scenario.

use crate::{
    analysis::{fund::FundDay, stress::scenarios},
    domain::*,
    engine::Halt,
    market::{Ledger, Market},
    models::{book::Book, options::Options, stress::Shocks},
    report::{
        page::*,
        pages::{absent::Absent, view::View},
    },
    snapshot::{ScenarioMove, ScenarioTarget},
};

/// The multiple of a scenario that leaves it as it is.
const AS_IT_STANDS: f64 = 1.0;

/// One account's loss in a scenario today.
pub(crate) fn of_account(view: View<'_>, account: AccountId, scenario: &str) -> Result<Page, Halt> {
    let mut page = Page::new(scenario, "fund.worst_move");
    let shocks = shocks_on(view, view.market(), scenario)?;
    add_positions(view, &mut page, view.run.case.ledger(), &[account], &shocks)?;
    Ok(page)
}

/// One member's loss in a scenario on the fund's clearing day `t`.
pub(crate) fn of_member(
    view: View<'_>,
    member: MemberId,
    scenario: &str,
    t: usize,
) -> Result<Page, Halt> {
    let fund = view.analyses.fund(&view.run.case, view.job)?;
    let day = fund
        .days
        .iter()
        .find(|day| day.ledger.market().t() == Some(t));
    let day = day.ok_or(Absent::FundDay)?;
    let place = fund.find_scenario(scenario)?;
    let factor = if fund.params.stressed_credit_factor {
        " × credit factor"
    } else {
        ""
    };

    let mut page = Page::new(format!("{scenario} on {}", day.day()), "fund");
    page.add_tile("loss", "Loss beyond margin", day.loss(member, place));
    page.lead = cells![dim(format!(
        "Loss = max(0, Σ cost to close{factor} − requirement), account by account"
    ))];
    page.add_panel(
        "accounts",
        Place::Below,
        "Accounts",
        losses_by_account(day, member, place),
    );
    let accounts: Vec<AccountId> = day
        .of_member(member)
        .iter()
        .map(|valued| valued.account)
        .collect();
    let shocks = shocks_on(view, day.ledger.market(), scenario)?;
    add_positions(view, &mut page, &day.ledger, &accounts, &shocks)?;
    Ok(page)
}

/// `scenario` is a place among the fund's.
fn losses_by_account(day: &FundDay, member: MemberId, scenario: usize) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("stressed_margin", "Stressed margin").sum();
    table.add_column("requirement", "Requirement").sum();
    table.add_column("loss", "Loss").tracked().sum();
    for valued in day.of_member(member) {
        let cells = cells![
            &day.ledger.market()[valued.account].id,
            cents(valued.stressed[scenario]),
            cents(valued.requirement.to_f64()),
            cents(valued.loss(scenario)),
        ];
        table.add_row(valued.account, cells, None);
    }
    table
}

/// Adds the positions that some accounts have on the ledger's day, and the scenario's rows.
pub(crate) fn add_positions(
    view: View<'_>,
    page: &mut Page,
    ledger: &Ledger,
    accounts: &[AccountId],
    shocks: &Shocks,
) -> Result<(), Halt> {
    page.add_panel(
        "positions",
        Place::Below,
        "Positions",
        positions(view, ledger, accounts, shocks)?,
    );
    page.add_panel_if_filled(
        "scenario",
        Place::Beside,
        "Scenario",
        definition(view, &shocks.name),
    );
    Ok(())
}

fn shocks_on(view: View<'_>, market: &Market, name: &str) -> Result<Shocks, Absent> {
    let all = scenarios(
        &view.analyses.engine.cache,
        market,
        &view.run.case.params().fund,
    );
    let found = all.into_iter().find(|shocks| &*shocks.name == name);
    found.ok_or_else(|| Absent::Scenario {
        name: name.to_owned(),
        day: market.day(),
    })
}

/// What closing each position costs after the shocks.
fn positions(
    view: View<'_>,
    ledger: &Ledger,
    accounts: &[AccountId],
    shocks: &Shocks,
) -> Result<Table, Halt> {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("account", "Account").extra();
    table.add_column("quantity", "Quantity");
    table.add_column("ccy", "Ccy");
    table.add_column("initial_value", "Initial value").extra();
    table.add_column("price", "Price");
    table.add_column("shock", "Shock").main();
    table.add_column("stressed_price", "Stressed price");
    table.add_column("fx_rate", "FX rate").extra();
    let cost = table
        .add_column("cost_to_close", "Cost to close")
        .main()
        .sum()
        .handle();

    let market = ledger.market();
    let options = view.analyses.engine.cache.stage::<Options>(market.clone());
    for &id in accounts {
        let account = &market[id];
        let closing = view.run.case.inputs.method(account.model).closing();
        let book = Book::open(ledger.blotter(), id)?;
        let close_outs = shocks.close_outs(&options, &book, AS_IT_STANDS)?;
        for (position, stressed) in book.positions.iter().zip(close_outs) {
            let instrument = &market[position.instrument];
            let cells = cells![
                &instrument.id,
                dim(&account.id),
                quantity(position.quantity),
                dim(position.currency.code()),
                money(float(position.initial_value)),
                price(position.price),
                percent(stressed.price / position.price - 1.0, 1).signed(),
                price(stressed.price),
                fixed(stressed.rate, 4),
                money(closing.counted_cost(instrument.kind, position, stressed)),
            ];
            table.add_row(
                (id, position.instrument),
                cells,
                Link::Closes(position.instrument, None),
            );
        }
    }
    table.note = cells![dim(format!(
        "The cost is in {}; prices and initial values are in each row's currency.",
        market.base()
    ))];
    Ok(table.largest_first(cost).with_bars(cost))
}

/// A scenario's rows in the `stress` table. The worst move has none.
fn definition(view: View<'_>, name: &str) -> Table {
    let mut table = Table::list();
    table.add_column("target", "Target");
    table.add_column("factor", "Factor");
    table.add_column("shock", "Shock");
    table.add_column("from", "From");
    table.add_column("to", "To");
    let market = view.market();
    let Some(scenario) = market.scenarios().find(|scenario| &*scenario.name == name) else {
        return table;
    };
    for (&(factor, target), &(size, origin)) in &scenario.rows {
        let (subject, label): (Identity, Cell) = match target {
            ScenarioTarget::Instrument(id) => (id.into(), Cell::from(&market[id].id)),
            ScenarioTarget::Currency(currency) => (currency.into(), currency.code().into()),
            ScenarioTarget::Kind(kind) => (kind.word().into(), kind.word().into()),
            ScenarioTarget::All => ("all".into(), "*".into()),
        };
        let blank = Cell::default();
        let cells = match size {
            ScenarioMove::Fixed(shock) => cells![
                label,
                factor.word(),
                percent(shock, 2).signed(),
                blank.clone(),
                blank
            ],
            ScenarioMove::Replay(from, to) => cells![label, factor.word(), blank, from, to],
        };
        table.add_row((subject, factor.word()), cells, view.line_link(origin));
    }
    table
}
