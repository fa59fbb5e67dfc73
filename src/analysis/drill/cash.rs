//! The cash that a default takes: the house has to pay for a defaulter's purchases before it can sell them.
//!
//! Regulation (EU) 648/2012, article 44.

use std::{cmp::Reverse, collections::BTreeMap};

use super::exposure::{COVERED_DEFAULTS, Exposure};
use crate::{
    domain::*,
    market::{Affiliates, Blotter},
    params::FundParams,
};

/// What is due on one day in one currency.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Payment {
    pub amount: f64,
    pub in_base: Money,
}

/// Purchases still to settle, by settlement day and currency. Those without such a day come first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Payments(pub BTreeMap<(Option<Day>, Currency), Payment>);

impl Payments {
    /// The trade value of its open trades, netted by instrument and settlement day, where that is a payment.
    pub(super) fn of_account(blotter: &Blotter, account: AccountId) -> Result<Self, Unvalued> {
        let market = blotter.market();
        let mut net_values = BTreeMap::<(InstrumentId, Option<Day>), f64>::new();
        for trade in blotter.open_trades(account) {
            let id = trade.instrument;
            if market[id].kind.is_cash() {
                let price = trade
                    .price
                    .or_else(|| market.unshocked(id))
                    .map_or_else(|| market.price(id), Ok)?;
                *net_values.entry((id, trade.settlement)).or_default() +=
                    trade.quantity * market[id].multiplier * price;
            }
        }
        let mut amounts = BTreeMap::<(Option<Day>, Currency), f64>::new();
        for ((id, day), value) in net_values.into_iter().filter(|(_, value)| *value > 0.0) {
            *amounts.entry((day, market[id].currency)).or_default() += value;
        }
        let mut payments = Self::default();
        for ((day, currency), amount) in amounts {
            let in_base = Money::from_f64(amount / market.rate(currency)?)?;
            payments
                .0
                .insert((day, currency), Payment { amount, in_base });
        }
        Ok(payments)
    }

    pub fn sum<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for (key, payment) in parts.into_iter().flat_map(|part| &part.0) {
            let sum = all.0.entry(*key).or_default();
            sum.amount += payment.amount;
            sum.in_base = sum.in_base + payment.in_base;
        }
        all
    }

    pub fn total(&self) -> Money {
        self.0.values().map(|payment| payment.in_base).sum()
    }
}

/// Each group's purchases, on all its accounts and without porting, against the house's liquid resources.
pub(crate) struct Liquidity<'a> {
    /// The largest first.
    pub groups: Vec<(&'a Affiliates, Payments)>,
    pub resources: Option<Money>,
}

impl<'a> Liquidity<'a> {
    pub fn new(exposure: &'a Exposure, params: &FundParams) -> Self {
        let mut groups = Vec::new();
        for group in &exposure.groups {
            let payments = Payments::sum(
                exposure
                    .of_members(&group.members)
                    .map(|account| &account.payments),
            );
            if !payments.0.is_empty() {
                groups.push((group, payments));
            }
        }
        groups.sort_by_cached_key(|(_, payments)| Reverse(payments.total()));
        Self {
            groups,
            resources: params.liquid_resources.map(Money::from_input),
        }
    }

    fn sum_of_first(&self, count: usize) -> Money {
        self.groups
            .iter()
            .take(count)
            .map(|(_, payments)| payments.total())
            .sum()
    }

    pub fn largest(&self) -> Money {
        self.sum_of_first(1)
    }

    pub fn two_largest(&self) -> Money {
        self.sum_of_first(COVERED_DEFAULTS)
    }

    /// None without resources to compare with.
    pub fn holds(&self) -> Option<bool> {
        Some(self.resources? >= self.two_largest())
    }
}
