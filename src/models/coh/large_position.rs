//! The large position add-on, which a member pays for all of its COH accounts together.

use crate::{
    domain::*,
    market::Ledger,
    math::Bounded,
    models::{book::Book, collateral::Collateral, options::Options, stress::Shocks},
    params::CollateralParams,
};

/// One member's add-on, in the base currency.
#[derive(Clone, Debug, Default)]
pub(crate) struct LargePosition {
    /// The scenario in which the member loses most; none if it loses in none.
    pub scenario: Option<Name>,
    /// What it loses there, from the day's prices.
    pub outcome: f64,
    pub collateral: f64,
    /// Its share of the house's financial resources.
    pub allowance: f64,
    /// Each account's loss in that scenario.
    pub losses: Vec<(AccountId, f64)>,
}

/// What all members' add-ons are assessed against.
pub(super) struct Assessment<'a> {
    pub ledger: &'a Ledger,
    pub options: &'a Options,
    pub scenarios: &'a [Shocks],
    pub collateral: &'a CollateralParams,
    pub allowance: f64,
}

impl Assessment<'_> {
    /// `books` are those of all of one member's COH accounts.
    pub fn of_member(&self, books: &[&Book]) -> Result<LargePosition, Unvalued> {
        let mut collateral = Money::ZERO;
        for book in books {
            collateral =
                collateral + Collateral::of(self.ledger, self.collateral, book.account)?.total;
        }
        let mut worst = LargePosition {
            collateral: collateral.to_f64(),
            allowance: self.allowance,
            ..LargePosition::default()
        };
        for shocks in self.scenarios {
            let mut losses = Vec::with_capacity(books.len());
            for book in books {
                losses.push((book.account, shocks.loss(self.options, book)?));
            }
            let outcome: f64 = losses.iter().map(|(_, loss)| loss).sum();
            if outcome > worst.outcome {
                worst.scenario = Some(shocks.name.clone());
                worst.outcome = outcome;
                worst.losses = losses;
            }
        }
        Ok(worst)
    }
}

impl LargePosition {
    /// The add-on, max(0, stress outcome − (collateral + 45% of the financial resources)).
    ///
    /// EuroCCP, Margin Model User Manual, section 5.2.
    pub fn add_on(&self) -> f64 {
        (self.outcome - self.collateral - self.allowance).at_least(0.0)
    }

    /// An account's part of the add-on: its share of the losses of those that lose.
    pub fn share(&self, account: AccountId) -> f64 {
        let mut losing = self.losses.iter().filter(|(_, loss)| *loss > 0.0);
        let total: f64 = losing.clone().map(|(_, loss)| loss).sum();
        losing
            .find(|(id, _)| *id == account)
            .map_or(0.0, |(_, loss)| loss / total)
    }
}
