//! How futures and options hang together, and when they end.

use super::{Market, ProductTerms};
use crate::domain::*;

impl Market {
    pub fn product_of(&self, instrument: InstrumentId) -> Option<&ProductTerms> {
        self.snapshot[self.snapshot[instrument].product?]
            .terms
            .on(self.day())
    }

    /// What a future or an option is on: its own `underlying`, else its product's.
    pub fn underlying(&self, instrument: InstrumentId) -> Option<InstrumentId> {
        let own = Some(&self.snapshot[instrument]).filter(|own| own.kind.is_derivative())?;
        own.underlying
            .or_else(|| Some(self.product_of(instrument)?.underlying))
            .filter(|underlying| *underlying != instrument)
    }

    /// An instrument, what it is on, what that is on, and so forth.
    pub fn chain(&self, instrument: InstrumentId) -> impl Iterator<Item = InstrumentId> {
        std::iter::successors(Some(instrument), |id| self.underlying(*id)).take(4)
    }

    /// The end of that chain.
    pub fn root(&self, instrument: InstrumentId) -> InstrumentId {
        self.chain(instrument).last().unwrap_or(instrument)
    }

    /// Whether a future or an option has ended: by the final run of its expiry day, or of its last day of delivery.
    pub fn has_ended(&self, instrument: InstrumentId) -> bool {
        let Some(expiry) = self.snapshot[instrument].expiry else {
            return false;
        };
        let delivery = self
            .product_of(instrument)
            .filter(|_| self.snapshot[instrument].kind == Kind::Future);
        let end = match delivery.and_then(|terms| terms.delivery_days.checked_sub(1)) {
            Some(more) => self
                .days()
                .get(self.days().partition_point(|day| *day <= expiry) + more)
                .copied(),
            None => Some(expiry),
        };
        end.is_some_and(|end| {
            end < self.day() || (end == self.day() && self.moment.run == RunName::Final)
        })
    }
}
