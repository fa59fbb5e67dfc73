//! Today's stress losses, by account and by scenario.

use crate::{
    analysis::stress::{AccountStress, Stress},
    domain::*,
    engine::Halt,
    report::{page::*, pages::view::View},
};

/// One account in one scenario.
struct Outcome<'a> {
    scenario: &'a Name,
    stress: &'a AccountStress,
}

impl Outcome<'_> {
    /// Orders outcomes from the mildest to the worst. A loss that cannot be worked out is the worst of all.
    fn severity(&self) -> impl Ord + use<> {
        (self.stress.loss.is_none(), self.stress.loss)
    }
}

/// Each account's worst outcome. Of equal ones it is the last.
fn worst_outcomes(stress: &Stress) -> impl Iterator<Item = Outcome<'_>> {
    let accounts = stress
        .scenarios
        .first()
        .map_or(0, |scenario| scenario.accounts.len());
    (0..accounts).filter_map(|place| {
        let outcomes = stress.scenarios.iter().map(|scenario| Outcome {
            scenario: &scenario.name,
            stress: &scenario.accounts[place],
        });
        outcomes.max_by_key(Outcome::severity)
    })
}

/// Each account in its worst scenario.
pub(super) fn today(view: View<'_>) -> Result<Table, Halt> {
    let stress = view.analyses.stress(&view.run.case, view.job)?;
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("model", "Model").extra();
    table.add_column("worst_scenario", "Worst scenario");
    table.add_column("loss", "Loss");
    table.add_column("requirement", "Requirement");
    let uncovered = table
        .add_column("uncovered", "Uncovered")
        .tracked()
        .handle();
    table.add_column("fund", "Fund").main();
    for Outcome { scenario, stress } in worst_outcomes(&stress) {
        let account = &view.market()[stress.account];
        let fund = if view
            .run
            .case
            .params()
            .fund
            .covers(view.market().model_on_file(stress.account))
        {
            "covers it"
        } else {
            "outside"
        };
        let cells = cells![
            &account.id,
            dim(account.model.word()),
            scenario,
            stress.loss,
            stress.requirement,
            stress
                .uncovered()
                .map_or(Status::Incomplete.into(), Cell::from),
            dim(fund),
        ];
        table.add_row(stress.account, cells, Link::Stress(stress.account));
    }
    Ok(table.largest_first(uncovered).with_bars(uncovered))
}

/// Every account, or `only` one, in every scenario.
pub(crate) fn all(view: View<'_>, only: Option<AccountId>) -> Result<Page, Halt> {
    let stress = view.analyses.stress(&view.run.case, view.job)?;
    let title = match only {
        Some(account) => format!("Stress of {}", view.market()[account].id),
        None => "Stress".into(),
    };
    let mut page = Page::new(title, "fund.worst_move");
    page.lead = cells![dim(
        "A loss is what closing the account would cost; its requirement is there to cover that."
    )];
    page.add_panel(
        "losses",
        Place::Below,
        "Losses",
        losses(view, &stress, only),
    );
    Ok(page)
}

/// One account's losses come largest first, and those of all accounts scenario by scenario.
fn losses(view: View<'_>, stress: &Stress, only: Option<AccountId>) -> Table {
    let mut table = Table::list();
    table.add_column("scenario", "Scenario");
    table.add_column("account", "Account");
    let loss = table.add_column("loss", "Loss").main().handle();
    table.add_column("requirement", "Requirement");
    table.add_column("uncovered", "Uncovered").tracked();
    table.add_certainty_column();
    let mut repeats = Repeats::default();
    for scenario in &stress.scenarios {
        let name = &scenario.name;
        let of_scenario = repeats.distinguish(Identity::Scenario(name.clone()));
        for outcome in &scenario.accounts {
            let account = outcome.account;
            if only.is_some_and(|only| only != account) {
                continue;
            }
            let cells = cells![
                name,
                &view.market()[account].id,
                outcome.loss,
                outcome.requirement,
                outcome.uncovered(),
                outcome.certainty(view.run),
            ];
            let link = Link::StressPositions(account, name.clone());
            table.add_row((of_scenario.clone(), account), cells, link);
        }
    }
    match only {
        Some(_) => table.largest_first(loss).with_bars(loss),
        None => table,
    }
}
