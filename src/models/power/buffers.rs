//! Price buffers: how far the coupling auction's price may lie from the classic one's.

use crate::{
    domain::*,
    math::order::{Confidence, Tail},
    params::PowerParams,
    snapshot::{Auctions, Market, PowerProduct, Zone},
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    pub delivery: Day,
    pub classic: f64,
    pub coupling: f64,
    pub origin: Origin,
}

impl Spread {
    pub fn value(&self) -> f64 {
        self.classic - self.coupling
    }
}

/// One hour's spreads on the `lookback` calendar days up to `day`, oldest first.
pub(crate) fn spreads(
    zone: &Zone,
    hour: usize,
    day: Day,
    lookback: i32,
) -> impl Iterator<Item = Spread> {
    zone.hours
        .range((hour, day - lookback + 1)..=(hour, day))
        .flat_map(
            |(
                (_, delivery),
                Auctions {
                    prices: [classic, coupling],
                    origin,
                },
            )| {
                classic
                    .iter()
                    .zip(coupling)
                    .map(|(classic, coupling)| Spread {
                        delivery: *delivery,
                        classic: *classic,
                        coupling: *coupling,
                        origin: *origin,
                    })
            },
        )
}

/// The figures of the look-back that gives the largest buffer, rounded to the cent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HourBuffer {
    pub hour: usize,
    pub lookback: i32,
    pub tail: Tail,
    /// None with neither a spread nor a floor.
    pub buffer: Option<f64>,
}

impl HourBuffer {
    pub fn new(
        zone: &Zone,
        hour: usize,
        day: Day,
        params: &PowerParams,
        confidence: &Confidence,
    ) -> Self {
        let (params, size) = (&params.price_buffer, |tail: &Tail| {
            tail.max.max(tail.normal)
        });
        let figures = params.lookbacks.iter().map(|lookback| {
            let tail = Tail::of(
                &spreads(zone, hour, day, *lookback)
                    .map(|spread| spread.value())
                    .collect::<Vec<_>>(),
                confidence,
            );
            (
                *lookback,
                Tail {
                    max: round_to(tail.max, 2),
                    min: round_to(tail.min, 2),
                    normal: round_to(tail.normal, 2),
                    ..tail
                },
            )
        });
        let better = |next: &Tail, best: &Tail| size(next) > size(best) || best.observations == 0;
        let (lookback, tail) = figures
            .reduce(|best, next| if better(&next.1, &best.1) { next } else { best })
            .unwrap_or_default();
        let capped =
            (tail.observations > 0).then(|| size(&tail).min(params.cap.unwrap_or(f64::INFINITY)));
        Self {
            hour,
            lookback,
            tail,
            buffer: capped.into_iter().chain(params.floor).reduce(f64::max),
        }
    }
}

pub(crate) struct ZoneBuffers<'a> {
    pub zone: &'a Zone,
    pub hours: Vec<HourBuffer>,
    market: &'a Market,
    params: &'a PowerParams,
}

impl<'a> ZoneBuffers<'a> {
    pub fn all(market: &'a Market, params: &'a PowerParams) -> Vec<Self> {
        let confidence = Confidence::new(params.price_buffer.confidence);
        let hours = |zone| {
            (1..=24)
                .map(|hour| HourBuffer::new(zone, hour, market.day(), params, &confidence))
                .collect()
        };
        market
            .snapshot
            .power
            .zones
            .iter()
            .map(|zone| Self {
                zone,
                hours: hours(zone),
                market,
                params,
            })
            .collect()
    }

    fn hours_of(&self, product: &PowerProduct) -> Vec<usize> {
        match product {
            PowerProduct::Hour(hour, _) => vec![*hour],
            PowerProduct::Block(name) => self
                .params
                .all_blocks()
                .into_iter()
                .find(|(block, _)| **block == **name)
                .map(|(_, hours)| hours)
                .unwrap_or_default(),
        }
    }

    /// The mean of its hours' buffers.
    pub fn buffer(&self, product: &PowerProduct) -> Option<f64> {
        let hours = self.hours_of(product);
        let sum: Option<f64> = hours.iter().map(|hour| self.hours[hour - 1].buffer).sum();
        sum.filter(|_| !hours.is_empty())
            .map(|sum| round_to(sum / hours.len() as f64, 2))
    }

    /// The mean classic price of a product's hours, once that auction has been held for all of them.
    pub fn classic(&self, product: &PowerProduct, delivery: Day) -> Option<f64> {
        let mut prices: Vec<f64> = Vec::new();
        for hour in self
            .hours_of(product)
            .into_iter()
            .filter(|hour| delivery.times_of_hour(*hour) > 0)
        {
            prices.extend(
                Some(&self.zone.hours.get(&(hour, delivery))?.prices[Auction::Classic as usize])
                    .filter(|prices| !prices.is_empty())?,
            );
        }
        let held = delivery
            <= self
                .market
                .snapshot
                .calendar
                .next_business_day(self.market.day());
        (held && !prices.is_empty()).then(|| prices.iter().sum::<f64>() / prices.len() as f64)
    }

    /// What a purchase and a sale in the coupling auction are taken to cost.
    pub fn estimates(&self, product: &PowerProduct, delivery: Day) -> Option<[f64; 2]> {
        let (classic, buffer) = (self.classic(product, delivery)?, self.buffer(product)?);
        Some([classic + buffer, classic - buffer])
    }

    /// Each hour, then each block.
    pub fn products(&self) -> Vec<PowerProduct> {
        let blocks = self
            .params
            .all_blocks()
            .into_iter()
            .map(|(name, _)| PowerProduct::Block(name.into()));
        (1..=24)
            .map(|hour| PowerProduct::Hour(hour, None))
            .chain(blocks)
            .collect()
    }
}
