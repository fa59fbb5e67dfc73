//! The sample's bonds, priced off a curve of yields that starts below zero.

use rand::rngs::ChaCha8Rng;

use super::{
    listings::Listing,
    market::{SimulatedMarket, shock},
    stream,
};
use crate::{
    domain::{Day, Kind},
    math::bond::Bond,
    snapshot::schema::InstrumentsTable,
};

/// The policy rate, which short yields are drawn to, rises once: on this clearing day.
const RATE_RISE_DAY: usize = 280;
const LOW_POLICY_RATE: f64 = -0.006;
const HIGH_POLICY_RATE: f64 = 0.024;
/// Each day the short yield makes up a part of its distance to the policy rate, follows shares, and has noise of its own.
const LEVEL_REVERSION: f64 = 0.008;
const LEVEL_BETA: f64 = 0.01;
const LEVEL_NOISE: f64 = 0.00035;

/// The slope is what the longest yields add to the short one.
const FIRST_SLOPE: f64 = 0.006;
const USUAL_SLOPE: f64 = 0.007;
const SLOPE_REVERSION: f64 = 0.01;
const SLOPE_NOISE: f64 = 0.0002;
/// The days to maturity at which a yield has 63% of the slope.
const SLOPE_DAYS: f64 = 2500.0;

/// Credit spreads return to their usual width, and widen when shares fall.
const CREDIT_REVERSION: f64 = 0.02;
const CREDIT_BETA: f64 = 1.5;

/// The daily deviation of a bond's yield from the curve.
const YIELD_NOISE: f64 = 0.00005;
const PAR: f64 = 100.0;

struct SampleBond {
    id: &'static str,
    name: &'static str,
    coupon: f64,
    maturity: &'static str,
    frequency: i32,
    rating: &'static str,
    /// Its usual yield above the government's curve.
    spread: f64,
    /// The issuer, if that is a member.
    issuer: Option<&'static str>,
}

const fn government(
    id: &'static str,
    name: &'static str,
    coupon: f64,
    maturity: &'static str,
) -> SampleBond {
    SampleBond {
        id,
        name,
        coupon,
        maturity,
        frequency: 1,
        rating: "AA",
        spread: 0.0,
        issuer: None,
    }
}

const BONDS: [SampleBond; 6] = [
    government("GV28", "Republic 0.5% 2028", 0.005, "2028-04-20"),
    government("GV31", "Republic 0% 2031", 0.0, "2031-02-20"),
    government("GV37", "Republic 4.15% 2037", 0.0415, "2037-03-15"),
    government("GV47", "Republic 1.5% 2047", 0.015, "2047-02-20"),
    SampleBond {
        id: "AL30",
        name: "Aldern Bank 2.25% 2030",
        coupon: 0.0225,
        maturity: "2030-09-30",
        frequency: 1,
        rating: "A",
        spread: 0.008,
        issuer: Some("ALDERN"),
    },
    SampleBond {
        id: "EN33",
        name: "Ennskraft 3% 2033",
        coupon: 0.03,
        maturity: "2033-06-15",
        frequency: 2,
        rating: "BBB",
        spread: 0.013,
        issuer: None,
    },
];

/// The yields of one day.
#[derive(Clone, Copy)]
struct YieldCurve {
    /// The government's short yield.
    level: f64,
    slope: f64,
    /// Credit spreads as a multiple of their usual width.
    credit: f64,
}

impl YieldCurve {
    fn yield_of(&self, days_to_maturity: i32, spread: f64) -> f64 {
        let share_of_slope = 1.0 - (-f64::from(days_to_maturity) / SLOPE_DAYS).exp();
        self.level + self.slope * share_of_slope + spread * self.credit
    }
}

pub(super) fn all(market: &SimulatedMarket) -> Vec<Listing> {
    let mut rng = stream(market.seed, "curve");
    let curves = daily_curves(market, &mut rng);
    BONDS
        .iter()
        .filter_map(|bond| bond.listing(&market.days, &curves, &mut rng))
        .collect()
}

fn daily_curves(market: &SimulatedMarket, rng: &mut ChaCha8Rng) -> Vec<YieldCurve> {
    let mut curve = YieldCurve {
        level: LOW_POLICY_RATE,
        slope: FIRST_SLOPE,
        credit: 1.0,
    };
    let mut curves = Vec::new();
    for (t, market_move) in market.common.iter().enumerate() {
        let policy_rate = if t < RATE_RISE_DAY {
            LOW_POLICY_RATE
        } else {
            HIGH_POLICY_RATE
        };
        curve.level += LEVEL_REVERSION * (policy_rate - curve.level)
            + LEVEL_BETA * market_move
            + LEVEL_NOISE * market.mood[t].sqrt() * shock(rng);
        curve.slope += SLOPE_REVERSION * (USUAL_SLOPE - curve.slope) + SLOPE_NOISE * shock(rng);
        curve.credit += CREDIT_REVERSION * (1.0 - curve.credit) - CREDIT_BETA * market_move;
        curves.push(curve);
    }
    curves
}

impl SampleBond {
    fn listing(
        &self,
        days: &[Day],
        curves: &[YieldCurve],
        rng: &mut ChaCha8Rng,
    ) -> Option<Listing> {
        let maturity = Day::from_iso(self.maturity)?;
        let bond = Bond {
            coupon: self.coupon,
            maturity,
            frequency: self.frequency,
        };
        let closes = days
            .iter()
            .zip(curves)
            .map(|(&day, curve)| match bond.on(day) {
                Some(flows) => flows
                    .price(curve.yield_of(maturity - day, self.spread) + YIELD_NOISE * shock(rng)),
                None => PAR,
            });
        let listing = Listing::new(self.id, self.name, Kind::Bond, closes)
            .with(InstrumentsTable::COUPON, self.coupon)
            .with(InstrumentsTable::MATURITY, maturity)
            .with(InstrumentsTable::FREQUENCY, self.frequency)
            .with(InstrumentsTable::RATING, self.rating);
        match self.issuer {
            Some(issuer) => Some(listing.with(InstrumentsTable::ISSUER, issuer)),
            None => Some(listing),
        }
    }
}
