//! Price buffers: how far the coupling auction's price may lie from the classic one's.

use crate::{
    domain::*,
    market::{AuctionSpread, Market, ZonePrices},
    math::{
        Bounded,
        order::{Confidence, Tail},
    },
    params::{PowerParams, PriceBuffer},
    snapshot::{Period, PowerProduct},
};

/// With fewer spreads of its own, a quarter-hour's buffer is at least its hour's.
const FEWEST_QUARTER_SPREADS: usize = 100;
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

/// One hour's or quarter-hour's buffer, with the figures of the look-back that gives the largest; the first on a tie.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PeriodBuffer {
    pub period: Period,
    pub lookback: i32,
    /// Steps 2 to 4 of the source, rounded to the cent.
    pub tail: Tail,
    /// None with neither a spread nor a floor.
    pub buffer: Option<f64>,
}

impl PeriodBuffer {
    /// From the spreads up to and including `day`.
    pub fn new(
        zone: ZonePrices<'_>,
        period: Period,
        day: Day,
        params: &PriceBuffer,
        confidence: &Confidence,
    ) -> Self {
        let mut deciding = Tail::default();
        let mut deciding_lookback = 0;
        for &lookback in &params.lookbacks {
            let spreads = zone.spreads(period, day, lookback);
            let variations: Vec<f64> = spreads.map(|spread| price_variation(&spread)).collect();
            let tail = Tail::of(&variations, confidence).rounded(DECIMALS);
            if deciding.observations == 0 || lookback_buffer(&tail) > lookback_buffer(&deciding) {
                deciding = tail;
                deciding_lookback = lookback;
            }
        }
        let mut buffer = bounded(&deciding, params);
        if period.quarter.is_some() && deciding.observations < FEWEST_QUARTER_SPREADS {
            let of_hour =
                Self::new(zone, Period::hour(period.hour), day, params, confidence).buffer;
            buffer = buffer.into_iter().chain(of_hour).reduce(f64::at_least);
        }
        Self {
            period,
            lookback: deciding_lookback,
            tail: deciding,
            buffer,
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
    /// One for each of the zone's periods, in their order.
    periods: Vec<PeriodBuffer>,
    params: &'a PowerParams,
}

impl<'a> ZoneBuffers<'a> {
    /// One for each of the market's zones, in their order.
    pub fn all(market: &'a Market, params: &'a PowerParams) -> Vec<Self> {
        let confidence = Confidence::new(params.price_buffer.confidence);
        let mut all = Vec::new();
        for zone in market.zones() {
            let periods = zone.periods().into_iter();
            let buffers = periods.map(|period| {
                PeriodBuffer::new(
                    zone,
                    period,
                    market.day(),
                    &params.price_buffer,
                    &confidence,
                )
            });
            all.push(Self {
                zone,
                periods: buffers.collect(),
                params,
            });
        }
        all
    }

    /// In a zone without prices for quarter-hours, one of those has its hour's.
    pub fn period(&self, period: Period) -> &PeriodBuffer {
        let own = self.periods.iter().find(|buffer| buffer.period == period);
        own.unwrap_or(&self.periods[period.hour - 1])
    }

    /// Each hour, each block, and then each quarter-hour that has a buffer of its own.
    pub fn products(&self) -> Vec<PowerProduct> {
        let periods = self.periods.iter().map(|buffer| buffer.period);
        let (hours, quarters): (Vec<Period>, Vec<Period>) =
            periods.partition(|period| period.quarter.is_none());
        let mut products: Vec<PowerProduct> = hours.into_iter().map(PowerProduct::Period).collect();
        let blocks = self.params.all_blocks().into_iter();
        products.extend(blocks.map(|(name, _)| PowerProduct::Block(name.into())));
        products.extend(quarters.into_iter().map(PowerProduct::Period));
        products
    }

    fn periods_of(&self, product: &PowerProduct) -> Vec<Period> {
        match product {
            PowerProduct::Period(period) => vec![*period],
            PowerProduct::Block(name) => {
                let mut blocks = self.params.all_blocks().into_iter();
                let block = blocks.find(|(block, _)| **block == **name);
                block
                    .into_iter()
                    .flat_map(|(_, hours)| hours)
                    .map(Period::hour)
                    .collect()
            }
        }
    }

    /// A product's buffer: the mean of its periods' buffers.
    ///
    /// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 3.2.1, step 7.
    pub fn buffer(&self, product: &PowerProduct) -> Option<f64> {
        let periods = self.periods_of(product);
        if periods.is_empty() {
            return None;
        }
        let sum: Option<f64> = periods
            .iter()
            .map(|period| self.period(*period).buffer)
            .sum();
        Some(round_to(sum? / periods.len() as f64, DECIMALS))
    }

    /// The mean classic price of a product's periods, once that auction has been held for all of them.
    ///
    /// A quarter-hour without a price of its own has its hour's.
    pub fn classic(&self, product: &PowerProduct, delivery: Day) -> Option<f64> {
        let mut prices: Vec<f64> = Vec::new();
        for period in self.periods_of(product) {
            if !self.zone.occurs(period, delivery) {
                continue;
            }
            let known = [period, Period::hour(period.hour)]
                .map(|period| self.zone.classic(period, delivery));
            prices.extend(known.into_iter().find(|prices| !prices.is_empty())?);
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
