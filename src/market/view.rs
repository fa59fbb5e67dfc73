//! The market of one moment, and the ways from it to others.

use std::{collections::BTreeMap, sync::Arc};

use crate::{
    domain::*,
    params::ProductOverride,
    snapshot::{Account, Prices, Snapshot, UnknownId},
    work::Shared,
};

/// Prices, FX rates and the terms of instruments, up to one day and run.
///
/// Two markets are equal only if everything that can be read from them is.
#[derive(Clone, PartialEq)]
pub(crate) struct Market {
    /// As it was loaded. A what-if lays its edits over it, and never changes it.
    pub(super) loaded: Shared<Snapshot>,
    pub(super) prices: Shared<Prices>,
    pub(super) pricing_overrides: Arc<BTreeMap<ProductId, PricingOverride>>,
    /// The accounts that a what-if has moved to another model.
    pub(super) migrated: Arc<BTreeMap<AccountId, Account>>,
    pub(super) moment: Moment,
    /// How many clearing days there are up to and including the day.
    pub(super) known_days: usize,
    pub(super) rates: Arc<[(Currency, f64)]>,
    /// Other days that positions are valued on: the first that has a price. Histories stay this market's.
    pub(super) valued_on: Vec<Arc<Self>>,
}

/// Those of a product's parameters that reach beyond the scan, into positions and option values.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct PricingOverride {
    pub rate: Option<f64>,
    pub dividend_yield: Option<f64>,
    pub delivery_days: Option<usize>,
}

impl Market {
    pub fn new(loaded: &Arc<Snapshot>, moment: Moment) -> Self {
        let market = Self {
            loaded: Shared::new(loaded),
            prices: Shared::new(&loaded.prices),
            pricing_overrides: Arc::default(),
            migrated: Arc::default(),
            moment,
            known_days: 0,
            rates: Arc::default(),
            valued_on: Vec::new(),
        };
        market.moved_to(moment)
    }

    fn moved_to(mut self, moment: Moment) -> Self {
        self.moment = moment;
        self.known_days = self.prices.days.partition_point(|day| *day <= moment.day);
        self.valued_on.clear();
        let price_day = self.price_day();
        self.with_rates(|currency| self.rate_on(currency, price_day))
    }

    /// The market of an earlier moment. Asked for a later one, it stays where it is.
    pub fn back_to(&self, moment: Moment) -> Self {
        self.clone().moved_to(moment.min(self.moment))
    }

    /// The final run of clearing day `t`. Asked for a later day than its own, it stays where it is.
    pub fn at(&self, t: usize) -> Self {
        let moment = self
            .days()
            .get(t)
            .map_or(self.moment, |day| Moment::end_of(*day));
        self.clone().moved_to(moment)
    }

    /// The clearing day before the one that prices are from. Where only power trades, every day is one.
    pub fn previous(&self) -> Option<Self> {
        if self.prices.days.is_empty() {
            return Some(self.back_to(Moment::end_of(self.day() - 1)));
        }
        Some(self.at(self.t()?.checked_sub(1)?))
    }

    /// This market with a what-if's prices, which have the same clearing days.
    pub(super) fn with_prices(&self, prices: &Arc<Prices>) -> Self {
        Self {
            prices: Shared::new(prices),
            ..self.clone()
        }
    }

    /// This market with some accounts under other models.
    pub fn with_models(&self, models: &BTreeMap<AccountId, Model>) -> Self {
        let moved = models
            .iter()
            .filter(|(id, model)| self.model_on_file(**id) != **model);
        let rows = moved.map(|(&id, &model)| {
            (
                id,
                Account {
                    model,
                    ..self.loaded[id].clone()
                },
            )
        });
        Self {
            migrated: Arc::new(rows.collect()),
            ..self.clone()
        }
    }

    /// This market with other FX rates. A currency that `rate` has none for is left without one.
    pub fn with_rates(&self, rate: impl Fn(Currency) -> Option<f64>) -> Self {
        let currencies = std::iter::once(self.base()).chain(self.foreign_currencies());
        let rates = currencies.filter_map(|currency| Some((currency, rate(currency)?)));
        Self {
            rates: rates.collect(),
            ..self.clone()
        }
    }

    /// This market under the parameters `derivatives.product."ID"`, as far as they change prices and positions.
    pub fn with_product_overrides(
        &self,
        overrides: &BTreeMap<String, ProductOverride>,
    ) -> Result<Self, UnknownId> {
        let mut pricing_overrides = BTreeMap::new();
        for (id, own) in overrides {
            if let Some(proxy) = &own.proxy {
                self.loaded.find_product(proxy)?;
            }
            // Only a decision that has ended can name a product that is gone.
            let Ok(product) = self.loaded.find_product(id) else {
                continue;
            };
            let pricing = PricingOverride {
                rate: own.rate,
                dividend_yield: own.dividend_yield,
                delivery_days: own.delivery_days,
            };
            if pricing != PricingOverride::default() {
                pricing_overrides.insert(product, pricing);
            }
        }
        Ok(Self {
            pricing_overrides: Arc::new(pricing_overrides),
            ..self.clone()
        })
    }

    /// This market with the prices of another day, and those of `fallback` where that day has none.
    ///
    /// They are restated in this market's units.
    pub fn valued_like(&self, prices: &Self, fallback: &Self) -> Self {
        Self {
            valued_on: vec![Arc::new(prices.clone()), Arc::new(fallback.clone())],
            ..self.clone()
        }
    }

    /// This market with its own prices and rates, whatever it is valued like. Its histories are the same.
    pub fn unmixed(&self) -> Self {
        self.clone().moved_to(self.moment)
    }

    pub fn moment(&self) -> Moment {
        self.moment
    }

    pub fn day(&self) -> Day {
        self.moment.day
    }

    /// The clearing days up to and including the day.
    pub fn days(&self) -> &[Day] {
        &self.prices.days[..self.known_days]
    }

    /// The place of the last clearing day up to the run's day.
    pub fn t(&self) -> Option<usize> {
        self.known_days.checked_sub(1)
    }

    /// The place of the last clearing day up to `day`.
    pub fn t_of(&self, day: Day) -> Option<usize> {
        self.days()
            .partition_point(|known| *known <= day)
            .checked_sub(1)
    }

    /// The day that prices are from.
    pub fn price_day(&self) -> Day {
        self.days().last().copied().unwrap_or(self.day())
    }
}
