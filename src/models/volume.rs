//! How much of an instrument is traded in a day.

use crate::{
    domain::InstrumentId,
    market::Market,
    math::{order, vector},
};

/// Clearing days behind the median volume.
pub(crate) const VOLUME_DAYS: usize = 20;

/// MedVol, the median volume of the last 20 days: 0 if trading has dried up, none if there never was a volume.
///
/// EuroCCP, Margin Model User Manual, section 5.1.2.
pub(crate) fn median_volume(market: &Market, id: InstrumentId) -> Option<f64> {
    let volumes = market.history(id).volumes();
    let recent = order::median(without_blanks(vector::last(volumes, VOLUME_DAYS)).collect());
    recent.or_else(|| without_blanks(volumes).next().map(|_| 0.0))
}

fn without_blanks(volumes: &[f64]) -> impl Iterator<Item = f64> {
    volumes.iter().copied().filter(|volume| !volume.is_nan())
}
