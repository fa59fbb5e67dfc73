//! What an instrument's long history says, which few parameters change.

use crate::{
    domain::*,
    market::Market,
    math::{order, vector},
    work::{Cache, Lazy, Stage},
};

/// Clearing days behind the median volume.
pub(crate) const VOLUME_DAYS: usize = 20;

pub(crate) struct Background {
    market: Market,
    bottom_days: usize,
    deviations: Lazy<Option<f64>>,
    volumes: Lazy<Option<f64>>,
}

impl Stage for Background {
    /// The market, and `coh.bottom_days`.
    type Inputs = (Market, usize);

    fn compute((market, bottom_days): &Self::Inputs, _: &Cache) -> Self {
        Self {
            market: market.clone(),
            bottom_days: *bottom_days,
            deviations: Lazy::new(market.instrument_count()),
            volumes: Lazy::new(market.instrument_count()),
        }
    }
}

impl Background {
    /// The daily bottom volatility: the standard deviation of ten years of log returns, or of as many as there are.
    ///
    /// EuroCCP, Margin Model User Manual, section 4.2.1.
    pub fn bottom_volatility(&self, id: InstrumentId) -> Option<f64> {
        *self.deviations.get(id.index(), || {
            let returns = self.market.history(id).returns();
            vector::sample_deviation(vector::last(returns, self.bottom_days))
        })
    }

    /// MedVol, the median volume of the last 20 days: 0 if trading has dried up, none if there never was a volume.
    ///
    /// EuroCCP, Margin Model User Manual, section 5.1.2.
    pub fn median_volume(&self, id: InstrumentId) -> Option<f64> {
        *self.volumes.get(id.index(), || {
            let volumes = self.market.history(id).volumes();
            let recent =
                order::median(without_blanks(vector::last(volumes, VOLUME_DAYS)).collect());
            recent.or_else(|| without_blanks(volumes).next().map(|_| 0.0))
        })
    }
}

fn without_blanks(volumes: &[f64]) -> impl Iterator<Item = f64> {
    volumes.iter().copied().filter(|volume| !volume.is_nan())
}
