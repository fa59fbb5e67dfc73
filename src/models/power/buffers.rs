//! Price buffers: how far the coupling auction's price may lie from the classic one's.

use std::ops::RangeInclusive;

use crate::{
    domain::*,
    market::{AuctionSpread, Market, ZonePrices},
    math::{
        Bounded,
        order::{Confidence, Tail},
    },
    params::{PowerParams, PriceBuffer},
    snapshot::PowerProduct,
};

/// The hours of a delivery day.
pub(crate) const HOURS: RangeInclusive<usize> = 1..=24;
/// Prices and buffers are rounded to the cent.
const DECIMALS: usize = 2;

/// The price variation, δP = the price of 10:15 − the price of 12:00.
///
/// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 3.2.1, step 1.
pub(crate) fn price_variation(spread: &AuctionSpread) -> f64 {
    spread.classic - spread.coupling
}

/// The buffer of one look-back, max(MaxδP, NormδP).
///
/// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 3.2.1, step 5.
fn lookback_buffer(tail: &Tail) -> f64 {
    tail.max.at_least(tail.normal)
}

/// A buffer within its cap and floor. Without a spread there is only the floor, if that is set.
///
/// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 3.2.1, step 6.
fn bounded(tail: &Tail, params: &PriceBuffer) -> Option<f64> {
    if tail.observations == 0 {
        return params.floor;
    }
    let capped = lookback_buffer(tail).at_most(params.cap.unwrap_or(f64::INFINITY));
    Some(capped.at_least(params.floor.unwrap_or(f64::NEG_INFINITY)))
}

/// One hour's buffer, with the figures of the look-back that gives the largest; the first on a tie.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HourBuffer {
    pub hour: usize,
    pub lookback: i32,
    /// Steps 2 to 4 of the source, rounded to the cent.
    pub tail: Tail,
    /// None with neither a spread nor a floor.
    pub buffer: Option<f64>,
}

impl HourBuffer {
    /// From the spreads up to and including `day`.
    pub fn new(
        zone: ZonePrices<'_>,
        hour: usize,
        day: Day,
        params: &PriceBuffer,
        confidence: &Confidence,
    ) -> Self {
        let mut deciding = Tail::default();
        let mut deciding_lookback = 0;
        for &lookback in &params.lookbacks {
            let spreads = zone.spreads(hour, day, lookback);
            let variations: Vec<f64> = spreads.map(|spread| price_variation(&spread)).collect();
            let tail = Tail::of(&variations, confidence).rounded(DECIMALS);
            if deciding.observations == 0 || lookback_buffer(&tail) > lookback_buffer(&deciding) {
                deciding = tail;
                deciding_lookback = lookback;
            }
        }
        Self {
            hour,
            lookback: deciding_lookback,
            tail: deciding,
            buffer: bounded(&deciding, params),
        }
    }
}

/// What an order in the coupling auction is taken to cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Estimates {
    pub buy: f64,
    pub sell: f64,
}

/// The buffers of one bidding zone.
pub(crate) struct ZoneBuffers<'a> {
    pub zone: ZonePrices<'a>,
    /// One for each of [`HOURS`].
    pub hours: Vec<HourBuffer>,
    params: &'a PowerParams,
}

impl<'a> ZoneBuffers<'a> {
    /// One for each of the market's zones, in their order.
    pub fn all(market: &'a Market, params: &'a PowerParams) -> Vec<Self> {
        let confidence = Confidence::new(params.price_buffer.confidence);
        let mut all = Vec::new();
        for zone in market.zones() {
            let hours = HOURS.map(|hour| {
                HourBuffer::new(zone, hour, market.day(), &params.price_buffer, &confidence)
            });
            all.push(Self {
                zone,
                hours: hours.collect(),
                params,
            });
        }
        all
    }

    pub fn hour(&self, hour: usize) -> &HourBuffer {
        &self.hours[hour - HOURS.start()]
    }

    /// Each hour, then each block.
    pub fn products(&self) -> Vec<PowerProduct> {
        let hours = HOURS.map(|hour| PowerProduct::Hour(hour, None));
        let blocks = self.params.all_blocks().into_iter();
        hours
            .chain(blocks.map(|(name, _)| PowerProduct::Block(name.into())))
            .collect()
    }

    /// A quarter-hour counts as its hour.
    fn hours_of(&self, product: &PowerProduct) -> Vec<usize> {
        match product {
            PowerProduct::Hour(hour, _) => vec![*hour],
            PowerProduct::Block(name) => {
                let mut blocks = self.params.all_blocks().into_iter();
                let block = blocks.find(|(block, _)| **block == **name);
                block.map(|(_, hours)| hours).unwrap_or_default()
            }
        }
    }

    /// A product's buffer: the mean of its hours' buffers.
    ///
    /// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 3.2.1, step 7.
    pub fn buffer(&self, product: &PowerProduct) -> Option<f64> {
        let hours = self.hours_of(product);
        if hours.is_empty() {
            return None;
        }
        let sum: Option<f64> = hours.iter().map(|hour| self.hour(*hour).buffer).sum();
        Some(round_to(sum? / hours.len() as f64, DECIMALS))
    }

    /// The mean classic price of a product's hours, once that auction has been held for all of them.
    pub fn classic(&self, product: &PowerProduct, delivery: Day) -> Option<f64> {
        let mut prices: Vec<f64> = Vec::new();
        for hour in self.hours_of(product) {
            // The clock change of spring leaves an hour out.
            if delivery.times_of_hour(hour) == 0 {
                continue;
            }
            let of_hour = self.zone.classic(hour, delivery);
            if of_hour.is_empty() {
                return None;
            }
            prices.extend(of_hour);
        }
        if prices.is_empty() {
            return None;
        }
        Some(prices.iter().sum::<f64>() / prices.len() as f64)
    }

    /// The estimated prices, P_buy = P_10:15 + buffer and P_sell = P_10:15 − buffer.
    ///
    /// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 3.2.3.
    pub fn estimates(&self, product: &PowerProduct, delivery: Day) -> Option<Estimates> {
        let classic = self.classic(product, delivery)?;
        let buffer = self.buffer(product)?;
        Some(Estimates {
            buy: classic + buffer,
            sell: classic - buffer,
        })
    }
}
