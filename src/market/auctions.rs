//! The prices of the day-ahead power auctions that have been held.

use std::ops::RangeInclusive;

use super::view::Market;
use crate::{
    domain::*,
    snapshot::{Period, Zone},
};

/// The hours of a delivery day.
const HOURS: RangeInclusive<usize> = 1..=24;

/// One bidding zone's prices.
#[derive(Clone, Copy)]
pub(crate) struct ZonePrices<'a> {
    zone: &'a Zone,
    day: Day,
    clock: TimeZone,
    /// The classic auction is held on business days, for every delivery day up to the next.
    last_classic_delivery: Day,
}

/// One period's prices in both auctions.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AuctionSpread {
    pub delivery: Day,
    pub classic: f64,
    pub coupling: f64,
    pub origin: Origin,
}

impl Market {
    pub fn zones(&self) -> Vec<ZonePrices<'_>> {
        let zones = self.loaded.power.zones.iter();
        zones.map(|zone| ZonePrices::new(self, zone)).collect()
    }

    /// A zone's place among [`Self::zones`]. A blank name stands for the only one, if there is only one.
    pub fn find_zone(&self, name: Option<&Name>) -> Option<usize> {
        self.loaded.power.zone(name)
    }
}

impl<'a> ZonePrices<'a> {
    fn new(market: &Market, zone: &'a Zone) -> Self {
        Self {
            zone,
            day: market.day(),
            clock: market.loaded.time_zone,
            last_classic_delivery: market.calendar().next_business_day(market.day()),
        }
    }

    pub fn name(self) -> Option<&'a Name> {
        self.zone.name.as_ref()
    }

    /// Each hour, and then each quarter-hour if the zone has any prices for those.
    pub fn periods(self) -> Vec<Period> {
        let mut periods: Vec<Period> = HOURS.map(Period::hour).collect();
        if self.zone.has_quarters() {
            periods.extend(HOURS.map(Period::hour).flat_map(Period::quarters));
        }
        periods
    }

    /// Whether a day has a period. The clock change of spring leaves an hour out.
    pub fn occurs(self, period: Period, day: Day) -> bool {
        self.clock.times_of_hour(day, period.hour) > 0
    }

    /// A period's prices in both auctions on the `lookback_days` calendar days up to `last`, oldest first.
    pub fn spreads(
        self,
        period: Period,
        last: Day,
        lookback_days: i32,
    ) -> impl Iterator<Item = AuctionSpread> + 'a {
        let last = last.min(self.day);
        let days = (period, last - lookback_days + 1)..=(period, last);
        self.zone
            .periods
            .range(days)
            .flat_map(|((_, delivery), auctions)| {
                let classic = &auctions.prices[Auction::Classic as usize];
                let coupling = &auctions.prices[Auction::Coupling as usize];
                classic
                    .iter()
                    .zip(coupling)
                    .map(|(classic, coupling)| AuctionSpread {
                        delivery: *delivery,
                        classic: *classic,
                        coupling: *coupling,
                        origin: auctions.origin,
                    })
            })
    }

    /// A period's price in the classic auction, once that has been held. The doubled hour of autumn has two.
    pub fn classic(self, period: Period, delivery: Day) -> &'a [f64] {
        match self.zone.periods.get(&(period, delivery)) {
            Some(auctions) if delivery <= self.last_classic_delivery => {
                &auctions.prices[Auction::Classic as usize]
            }
            _ => &[],
        }
    }
}
