//! Products, how futures and options hang together, and when they end.

use super::view::Market;
use crate::{
    domain::*,
    snapshot::{ProductTerms, SpreadRule, limits::LONGEST_CHAIN},
};

/// What a product's futures and options are priced by.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ContractTerms {
    pub underlying: InstrumentId,
    pub rate: f64,
    pub dividend_yield: f64,
    /// Clearing days for which a future stays open after its expiry.
    pub delivery_days: usize,
}

impl Market {
    pub fn product_ids(&self) -> impl Iterator<Item = ProductId> + use<> {
        self.loaded.product_ids()
    }

    /// A product's id as its table spells it.
    pub fn product_code(&self, product: ProductId) -> &Name {
        &self.loaded[product].id
    }

    pub fn find_product(&self, id: &str) -> Option<ProductId> {
        self.loaded.find_product(id).ok()
    }

    /// The row of the `products` table that is valid on the day, before any parameter overrides it.
    pub fn product_row(&self, product: ProductId) -> Option<&ProductTerms> {
        self.loaded[product].terms.on(self.day())
    }

    /// The `valid_from` of that row.
    pub fn product_row_day(&self, product: ProductId) -> Option<Day> {
        let versions = self.loaded[product].terms.versions().rev();
        versions
            .filter_map(|(valid_from, _)| valid_from)
            .find(|valid_from| *valid_from <= self.day())
    }

    /// The rows of the `spreads` table that are valid on the day, in order of priority.
    pub fn spread_rules(&self) -> impl Iterator<Item = &SpreadRule> {
        let rules = self.loaded.spreads.iter();
        rules.filter_map(|rule| rule.on(self.day()))
    }

    /// The terms of an instrument's product.
    pub fn contract_terms(&self, instrument: InstrumentId) -> Option<ContractTerms> {
        let product = self[instrument].product?;
        let row = self.product_row(product)?;
        let own = self
            .pricing_overrides
            .get(&product)
            .copied()
            .unwrap_or_default();
        Some(ContractTerms {
            underlying: row.underlying,
            rate: own.rate.unwrap_or(row.rate),
            dividend_yield: own.dividend_yield.unwrap_or(row.dividend_yield),
            delivery_days: own.delivery_days.unwrap_or(row.delivery_days),
        })
    }

    /// What a future or an option is on: its own `underlying`, else its product's.
    pub fn underlying(&self, instrument: InstrumentId) -> Option<InstrumentId> {
        if !self.kind(instrument).is_derivative() {
            return None;
        }
        let underlying = match self[instrument].underlying {
            Some(own) => own,
            None => self.product_row(self[instrument].product?)?.underlying,
        };
        (underlying != instrument).then_some(underlying)
    }

    /// An instrument, what it is on, what that is on, and so forth.
    pub fn chain(&self, instrument: InstrumentId) -> impl Iterator<Item = InstrumentId> {
        std::iter::successors(Some(instrument), |id| self.underlying(*id)).take(LONGEST_CHAIN)
    }

    /// The end of that chain.
    pub fn root(&self, instrument: InstrumentId) -> InstrumentId {
        self.chain(instrument).last().unwrap_or(instrument)
    }

    /// Whether a future or an option has ended: by the final run of its expiry day, or of its last day of delivery.
    pub fn has_ended(&self, instrument: InstrumentId) -> bool {
        self.last_day(instrument)
            .is_some_and(|day| Moment::end_of(day) <= self.moment)
    }

    /// Whether a future ends with this very run. It has no risk left, but its last variation margin is still due.
    pub fn is_final_settlement(&self, instrument: InstrumentId) -> bool {
        self.kind(instrument) == Kind::Future
            && self.last_day(instrument).map(Moment::end_of) == Some(self.moment)
    }

    /// None for what never expires, and for a delivery that is still under way.
    fn last_day(&self, instrument: InstrumentId) -> Option<Day> {
        let expiry = self[instrument].expiry?;
        if self[instrument].kind != Kind::Future {
            return Some(expiry);
        }
        let delivery_days = self
            .contract_terms(instrument)
            .map_or(0, |terms| terms.delivery_days);
        if delivery_days == 0 {
            return Some(expiry);
        }
        let first_after = self.days().partition_point(|day| *day <= expiry);
        self.days().get(first_after + delivery_days - 1).copied()
    }
}
