//! Whose back-test a parameter is judged by: that of what it sets most directly.

use crate::{
    analysis::backtest::{
        Count,
        accounts::AccountTests,
        parameters::{Family, PartTests},
    },
    domain::*,
    engine::{Engine, Halt, RunInputs},
    params::Key,
    work::Job,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Yardstick {
    Parts(Family),
    /// The accounts of one model, or all of them.
    Accounts(Option<Model>),
}

impl Yardstick {
    pub const ALL_ACCOUNTS: Self = Self::Accounts(None);

    /// The yardstick that `keys` have in common; all accounts if they have none.
    pub fn of(keys: &[&Key]) -> Self {
        let mut yardsticks = keys.iter().map(|key| Self::of_key(key));
        match yardsticks.next() {
            Some(first) if yardsticks.all(|other| other == first) => first,
            _ => Self::ALL_ACCOUNTS,
        }
    }

    /// A model's parameters are in the section of its name.
    fn of_key(key: &Key) -> Self {
        match key.path()[..] {
            ["pamp", ..] => Self::Parts(Family::Instruments),
            ["power", "price_buffer", ..] => Self::Parts(Family::Buffers),
            [
                "derivatives",
                "confidence" | "lookback" | "buffer" | "stressed" | "var_method" | "stress_since",
            ] => Self::Parts(Family::Products),
            ["derivatives", "product", _, "stressed"] => Self::Parts(Family::Products),
            [section, ..] => Self::Accounts(Model::from_word(section).ok()),
            [] => Self::ALL_ACCOUNTS,
        }
    }

    /// Whether even a large house has its count in a moment.
    pub fn is_quick(self, inputs: &RunInputs) -> bool {
        match self {
            Self::Parts(_) => true,
            Self::Accounts(model) => {
                model.is_some_and(|model| inputs.method(model).replays_quickly())
            }
        }
    }

    /// What is tested, in the plural.
    pub fn name(self) -> String {
        match self {
            Self::Parts(family) => family.to_string(),
            Self::Accounts(Some(model)) => format!("{model} accounts"),
            Self::Accounts(None) => "accounts".into(),
        }
    }

    pub fn count(self, engine: &Engine, inputs: &RunInputs, job: &Job) -> Result<Count, Halt> {
        Ok(match self {
            Self::Parts(family) => PartTests::of(engine, inputs, family, job)?.count(),
            Self::Accounts(Some(model)) => {
                AccountTests::of_model(engine, inputs, model, job)?.count()
            }
            Self::Accounts(None) => {
                let models = AccountTests::of_all_models(engine, inputs, job)?;
                models.iter().map(|tests| tests.count()).sum()
            }
        })
    }
}
