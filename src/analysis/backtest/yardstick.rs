//! Which back-test a parameter is judged by: one that the user chose, or that of what it sets most directly.

use std::sync::Arc;

use super::{
    Count,
    accounts::AccountTests,
    parameters::{Family, Part, PartTests},
};
use crate::{
    domain::*,
    engine::{Engine, Halt, RunInputs},
    market::Market,
    params::Key,
    snapshot::Asset,
    work::Job,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Yardstick {
    Parts(Family),
    Part(Part),
    /// The accounts of one model, or all of them.
    Accounts(Option<Model>),
    /// One account, under its own model.
    Account(AccountId),
}

impl Yardstick {
    pub const ALL_ACCOUNTS: Self = Self::Accounts(None);

    /// The yardstick that `keys` have in common; else the accounts of their common model; else all accounts.
    pub fn of(keys: &[&Key]) -> Self {
        let own = keys.iter().map(|key| Self::of_key(key));
        let of_models = own.clone().map(Self::of_its_model);
        only_one(own)
            .or_else(|| only_one(of_models))
            .unwrap_or(Self::ALL_ACCOUNTS)
    }

    /// A model's parameters are in the section of its name.
    fn of_key(key: &Key) -> Self {
        match key.path()[..] {
            ["pamp", ..] => Self::Parts(Family::Instruments),
            ["power", "price_buffer", ..] => Self::Parts(Family::Buffers),
            ["collateral", ..] => Self::Parts(Family::Haircuts),
            [
                "derivatives",
                "confidence" | "lookback" | "buffer" | "stressed" | "var_method" | "stress_since",
            ] => Self::Parts(Family::Products),
            ["derivatives", "product", _, "stressed"] => Self::Parts(Family::Products),
            [section, ..] => Self::Accounts(Model::from_word(section).ok()),
            [] => Self::ALL_ACCOUNTS,
        }
    }

    fn of_its_model(self) -> Self {
        match self {
            Self::Parts(Family::Instruments) => Self::Accounts(Some(Model::Rbm)),
            Self::Parts(Family::Products) => Self::Accounts(Some(Model::Derivatives)),
            other => other,
        }
    }

    /// Each model that has an account, and then each family.
    pub fn groups(market: &Market) -> Vec<Self> {
        let models = Model::ALL
            .iter()
            .filter(|model| !market.accounts_of(**model).is_empty());
        let families = Family::ALL.iter().copied().map(Self::Parts);
        models
            .map(|model| Self::Accounts(Some(*model)))
            .chain(families)
            .collect()
    }

    /// How `--test` and a what-if's file name it: `rbm`, `risk-factors`, `account:ID`, `instrument:ID` and so on.
    pub fn code(self, market: &Market) -> String {
        match self {
            Self::Parts(family) => family.word().replace(' ', "-"),
            Self::Accounts(Some(model)) => model.to_string(),
            Self::Accounts(None) => "accounts".into(),
            Self::Account(id) => format!("account:{}", market[id].id),
            Self::Part(Part::Instrument(id)) => format!("instrument:{}", market[id].id),
            Self::Part(Part::Product(id)) => format!("product:{}", market.product_code(id)),
            Self::Part(Part::Buffer(zone, period)) => {
                match market.zones().get(zone).and_then(|zone| zone.name()) {
                    Some(name) => format!("buffer:{name}:{period}"),
                    None => format!("buffer:{period}"),
                }
            }
            Self::Part(Part::Haircut(Asset::Security(id))) => format!("haircut:{}", market[id].id),
            Self::Part(Part::Haircut(Asset::Cash(currency))) => format!("haircut:cash:{currency}"),
        }
    }

    /// Every one that a run has.
    pub fn all(inputs: &RunInputs) -> Vec<Self> {
        let market = inputs.market();
        let mut all = Self::groups(market);
        all.push(Self::ALL_ACCOUNTS);
        all.extend(market.account_ids().map(Self::Account));
        all.extend(
            Family::ALL
                .iter()
                .flat_map(|family| family.parts(inputs))
                .map(Self::Part),
        );
        all
    }

    /// The model whose accounts it tests; none for all accounts, and for parts.
    pub fn model(self, market: &Market) -> Option<Model> {
        match self {
            Self::Parts(_) | Self::Part(_) => None,
            Self::Accounts(model) => model,
            Self::Account(id) => Some(market[id].model),
        }
    }

    fn family(self) -> Option<Family> {
        match self {
            Self::Parts(family) => Some(family),
            Self::Part(part) => Some(part.family()),
            Self::Accounts(_) | Self::Account(_) => None,
        }
    }

    /// Whether even a large house has its count in a moment.
    pub fn is_quick(self, inputs: &RunInputs) -> bool {
        let model = self.model(inputs.market());
        self.family().is_some() || model.is_some_and(|model| inputs.method(model).replays_quickly())
    }

    /// What is tested, to follow "the".
    pub fn name(self, market: &Market) -> String {
        match self {
            Self::Parts(family) => family.to_string(),
            Self::Accounts(Some(model)) => format!("{model} accounts"),
            Self::Accounts(None) => "accounts".into(),
            Self::Account(id) => format!("account {}", market[id].id),
            Self::Part(Part::Instrument(id)) => format!("risk factor of {}", market[id].label()),
            Self::Part(Part::Product(id)) => format!("scan range of {}", market.product_code(id)),
            Self::Part(Part::Buffer(_, period)) => format!("price buffer of {period}"),
            Self::Part(Part::Haircut(Asset::Security(id))) => {
                format!("haircut on {}", market[id].label())
            }
            Self::Part(Part::Haircut(Asset::Cash(currency))) => {
                format!("haircut on {currency} cash")
            }
        }
    }

    pub fn count(self, engine: &Engine, inputs: &RunInputs, job: &Job) -> Result<Count, Halt> {
        self.count_until(engine, inputs, inputs.market().day(), job)
    }

    /// Its count as that stood on the run's day or on an earlier one.
    pub fn count_until(
        self,
        engine: &Engine,
        inputs: &RunInputs,
        last_day: Day,
        job: &Job,
    ) -> Result<Count, Halt> {
        let market = inputs.market();
        let tests =
            |model, accounts| AccountTests::until(engine, inputs, model, accounts, last_day, job);
        Ok(match self {
            Self::Parts(family) => {
                PartTests::of(engine, &back_to(inputs, last_day), family, job)?.count()
            }
            Self::Part(part) => part
                .record(&back_to(inputs, last_day), &engine.cache)
                .count(),
            Self::Accounts(Some(model)) => tests(model, market.accounts_of(model))?.count(),
            Self::Accounts(None) => house_tests(engine, inputs, last_day, job)?
                .iter()
                .map(|tests| tests.count())
                .sum(),
            Self::Account(id) => {
                let model = market[id].model;
                let mut accounts = inputs.method(model).peers(market, id);
                accounts.push(id);
                accounts.sort_unstable();
                tests(model, accounts)?
                    .find(id)
                    .map(|test| test.record.count())
                    .unwrap_or_default()
            }
        })
    }

    /// The day `backtest.days` of its own days before the run's; none if the prices do not go back so far.
    pub fn one_period_earlier(self, inputs: &RunInputs) -> Option<Day> {
        let market = inputs.market();
        let days = inputs.params.backtest.days;
        let is_power = self
            .model(market)
            .is_some_and(|model| !model.holds_instruments());
        if self.family() == Some(Family::Buffers) {
            (market.day() - days as i32).checked()
        } else if is_power || market.days().is_empty() {
            (0..days)
                .fold(market.day(), |day, _| {
                    market.calendar().previous_business_day(day)
                })
                .checked()
        } else {
            Some(market.days()[market.t()?.checked_sub(days)?])
        }
    }
}

/// The back-tests of all accounts as they stood on a day, model by model.
pub(crate) fn house_tests(
    engine: &Engine,
    inputs: &RunInputs,
    last_day: Day,
    job: &Job,
) -> Result<Vec<Arc<AccountTests>>, Halt> {
    let models = Model::ALL.iter();
    models
        .map(|model| {
            AccountTests::until(
                engine,
                inputs,
                *model,
                inputs.market().accounts_of(*model),
                last_day,
                job,
            )
        })
        .collect()
}

/// The final run of an earlier day, under the parameters that back-tests take.
fn back_to(inputs: &RunInputs, day: Day) -> RunInputs {
    if day >= inputs.market().day() {
        return inputs.clone();
    }
    super::accounts::tested_inputs(inputs).on(inputs.market().back_to(Moment::end_of(day)))
}

/// The value that all have; none if they differ.
fn only_one(mut all: impl Iterator<Item = Yardstick>) -> Option<Yardstick> {
    let first = all.next()?;
    all.all(|other| other == first).then_some(first)
}
