//! Today's stress losses against margins, for every account that holds instruments.

use rayon::prelude::*;

use crate::{
    domain::*,
    engine::{AccountResult, Analysis, Engine, Halt, Run, RunInputs},
    market::Market,
    models::{
        closing::Closing,
        options::Options,
        stress::{Shocks, TableScenarios, WorstMoves},
    },
    params::FundParams,
    work::{Cache, Job, Stop},
};

/// All of a day's scenarios: the table's, then the worst move.
pub(crate) fn scenarios(cache: &Cache, market: &Market, params: &FundParams) -> Vec<Shocks> {
    let mut scenarios = cache.stage::<TableScenarios>(market.clone()).0.clone();
    if params.worst_move {
        scenarios.extend_from_slice(&WorstMoves::get(cache, market, params.worst_move_days, 1).0);
    }
    scenarios
}

/// One account in one scenario.
#[derive(Clone, Debug)]
pub(crate) struct AccountStress {
    pub account: AccountId,
    /// What closing it costs; none where that cannot be worked out.
    pub loss: Option<Money>,
    /// None where the account is incomplete.
    pub requirement: Option<Money>,
}

impl AccountStress {
    /// Its account's in `run`, unless a figure is lacking.
    pub fn certainty(&self, run: &Run) -> Certainty {
        let of_account = run.verdict(self.account).certainty;
        of_account.of_result(self.uncovered().is_none())
    }

    /// The part of the loss that the requirement does not cover.
    pub fn uncovered(&self) -> Option<Money> {
        Some((self.loss? - self.requirement?).max(Money::ZERO))
    }
}

/// Every account in one scenario.
pub(crate) struct ScenarioStress {
    pub name: Name,
    pub accounts: Vec<AccountStress>,
    /// About the accounts whose loss cannot be worked out.
    failures: Vec<Notice>,
}

impl ScenarioStress {
    fn new(options: &Options, shocks: &Shocks, accounts: &[(&AccountResult, Closing)]) -> Self {
        let mut stress = Self {
            name: shocks.name.clone(),
            accounts: Vec::with_capacity(accounts.len()),
            failures: Vec::new(),
        };
        for (account, closing) in accounts {
            let loss = account.book.as_ref().map(|book| {
                let cost = shocks.cost_of_closing(options, book, *closing, 1.0)?;
                Money::from_f64(cost)
            });
            if let Some(Err(reason)) = &loss {
                let message = format!(
                    "{} in {}: {reason}",
                    options.market[account.id].id, shocks.name
                );
                stress
                    .failures
                    .push(Notice::new(NoticeCode::IncompleteAccount, message));
            }
            stress.accounts.push(AccountStress {
                account: account.id,
                loss: loss.and_then(Result::ok),
                requirement: account.requirement,
            });
        }
        stress
    }
}

pub(crate) struct Stress {
    pub scenarios: Vec<ScenarioStress>,
    pub notices: Vec<Notice>,
}

impl Analysis for Stress {
    type Inputs = RunInputs;

    fn compute(inputs: &RunInputs, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        let market = inputs.market();
        let all_shocks = scenarios(&engine.cache, market, &inputs.params.fund);
        job.plan(all_shocks.len())?;
        let results = engine.results(inputs, job)?;
        let options = engine.cache.stage::<Options>(market.clone());

        let mut accounts = Vec::new();
        let mut held = vec![false; market.instrument_count()];
        for account in &results.accounts {
            let model = market[account.id].model;
            if !model.holds_instruments() {
                continue;
            }
            accounts.push((account, inputs.method(model).closing()));
            for position in account.book.iter().flat_map(|book| &book.positions) {
                held[position.instrument.index()] = true;
            }
        }

        let stressed = all_shocks.par_iter().map(|shocks| {
            let stress = ScenarioStress::new(&options, shocks, &accounts);
            job.step()?;
            Ok(stress)
        });
        let scenarios = stressed.collect::<Result<Vec<_>, Stop>>()?;

        let mut notices: Vec<Notice> = scenarios
            .iter()
            .flat_map(|one| one.failures.clone())
            .collect();
        notices.extend(later_scenario_notices(market));
        for shocks in &all_shocks {
            notices.extend(unshocked_notices(market, shocks, &held));
        }
        Ok(Self { scenarios, notices })
    }
}

impl Stress {
    /// The accounts that are stressed.
    pub fn accounts(&self) -> impl Iterator<Item = AccountId> {
        let outcomes = self
            .scenarios
            .iter()
            .take(1)
            .flat_map(|first| &first.accounts);
        outcomes.map(|outcome| outcome.account)
    }

    /// Whether some account lacks a loss or a requirement.
    pub fn is_partial(&self) -> bool {
        let mut accounts = self
            .scenarios
            .iter()
            .flat_map(|scenario| &scenario.accounts);
        accounts.any(|account| account.uncovered().is_none())
    }
}

/// Names the held instruments, and their currencies, that a replay leaves unmoved. `held` has a flag per instrument.
pub(super) fn unshocked_notices(market: &Market, shocks: &Shocks, held: &[bool]) -> Vec<Notice> {
    let instruments: Vec<&str> = (shocks.unshocked.iter())
        .filter(|id| held[id.index()])
        .map(|id| &*market[*id].id)
        .collect();
    let currencies: Vec<&str> = (shocks.unshocked_currencies.iter())
        .filter(|currency| {
            market
                .instrument_ids()
                .any(|id| held[id.index()] && market[id].currency == **currency)
        })
        .map(Currency::code)
        .collect();
    let causes = [
        (instruments, "no instrument of that kind had a price"),
        (currencies, "there was no FX rate"),
    ];
    let mut notices = Vec::new();
    for (names, cause) in causes {
        if !names.is_empty() {
            let message = format!(
                "{}: no shock for {}, since {cause} then",
                shocks.name,
                text::some_of(&names)
            );
            notices.push(Notice::new(NoticeCode::ScenarioWithoutHistory, message));
        }
    }
    notices
}

/// Names the scenarios that are left out because they replay days after the run.
pub(super) fn later_scenario_notices(market: &Market) -> impl Iterator<Item = Notice> {
    market.later_scenarios().map(|name| {
        let message = format!(
            "the scenario {name} is left out: one of its rows ends after {}",
            market.day()
        );
        Notice::new(NoticeCode::ScenarioLeftOut, message)
    })
}
