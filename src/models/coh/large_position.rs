//! The large position add-on: what a member's worst stress loss exceeds its collateral and its share of the resources by.

use crate::{
    domain::*,
    models::{book::Book, options::Options, stress::Shocks},
    params::CohParams,
};

/// One member's add-on, in the base currency.
#[derive(Clone, Debug, Default)]
pub(crate) struct LargePosition {
    /// None if no scenario makes the member lose.
    pub scenario: Option<Name>,
    pub outcome: f64,
    pub collateral: f64,
    pub allowance: f64,
    /// Each account's loss in that scenario.
    pub losses: Vec<(AccountId, f64)>,
}

impl LargePosition {
    /// Over all of one member's COH accounts.
    pub fn new(
        options: &Options,
        params: &CohParams,
        scenarios: &[Shocks],
        books: &[&Book],
        collateral: Money,
    ) -> Result<Self, String> {
        let allowance = params.resources_share * params.financial_resources.unwrap_or_default();
        let mut worst = Self {
            collateral: collateral.to_f64(),
            allowance,
            ..Self::default()
        };
        for shocks in scenarios {
            let loss = |book: &&Book| {
                Ok((
                    book.account,
                    shocks.sum(options, book, 1.0, |stressed, position| {
                        stressed.loss(position)
                    })?,
                ))
            };
            let losses: Vec<(AccountId, f64)> =
                books.iter().map(loss).collect::<Result<_, String>>()?;
            let outcome = losses.iter().map(|(_, loss)| loss).sum();
            if outcome > worst.outcome {
                worst = Self {
                    scenario: Some(shocks.name.clone()),
                    outcome,
                    losses,
                    ..worst
                };
            }
        }
        Ok(worst)
    }

    pub fn add_on(&self) -> f64 {
        (self.outcome - self.collateral - self.allowance).max(0.0)
    }

    /// An account's part of the add-on: its share of the losses of those that lose.
    pub fn share(&self, account: AccountId) -> f64 {
        let losing = || self.losses.iter().filter(|(_, loss)| *loss > 0.0);
        losing()
            .find(|(id, _)| *id == account)
            .map_or(0.0, |(_, loss)| {
                loss / losing().map(|(_, loss)| loss).sum::<f64>()
            })
    }
}
