//! What an instrument's long history says, which few parameters change.

use crate::{
    domain::*,
    market::{Market, PriceHistory},
    models::volume::median_volume,
    params::BottomUpdate,
    work::{Cache, Lazy, Stage},
};

/// Fewer returns have no sample deviation.
const FEWEST_RETURNS: usize = 2;

pub(crate) struct Background {
    market: Market,
    bottom_days: usize,
    /// Under a monthly update, the last clearing day of the month before.
    month_end: Option<usize>,
    volumes: Lazy<Option<f64>>,
}

impl Stage for Background {
    /// The market, `coh.bottom_days` and `coh.bottom_update`.
    type Inputs = (Market, usize, BottomUpdate);

    fn compute((market, bottom_days, update): &Self::Inputs, _: &Cache) -> Self {
        Self {
            market: market.clone(),
            bottom_days: *bottom_days,
            month_end: match update {
                BottomUpdate::Daily => None,
                BottomUpdate::Monthly => market.t_of(market.day().first_of_month() - 1),
            },
            volumes: Lazy::new(market.instrument_count()),
        }
    }
}

impl Background {
    /// The daily bottom volatility: the standard deviation of ten years of log returns, or of as many as there are.
    ///
    /// EuroCCP, Margin Model User Manual, section 4.2.1.
    pub fn bottom_volatility(&self, id: InstrumentId) -> Option<f64> {
        self.bottom_history(id).deviation(self.bottom_days)
    }

    /// The month's end that an instrument's bottom volatility is kept from; none if it is the day's own.
    pub fn bottom_kept_from(&self, id: InstrumentId) -> Option<Day> {
        Some(self.market.days()[self.month_end_of(id)?])
    }

    fn bottom_history(&self, id: InstrumentId) -> PriceHistory<'_> {
        let history = self.market.history(id);
        self.month_end_of(id).map_or(history, |t| history.up_to(t))
    }

    /// A new listing had no deviation at the month's end. It takes the day's own, rather than have no bottom at all.
    fn month_end_of(&self, id: InstrumentId) -> Option<usize> {
        let t = self.month_end?;
        let returns = self.market.history(id).up_to(t).returns();
        (returns.len() >= FEWEST_RETURNS).then_some(t)
    }

    /// The [`median_volume`], worked out once.
    pub fn median_volume(&self, id: InstrumentId) -> Option<f64> {
        *self
            .volumes
            .get(id.index(), || median_volume(&self.market, id))
    }
}
