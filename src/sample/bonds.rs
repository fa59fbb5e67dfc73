//! The sample's bonds, priced off a curve that starts below zero, and its stress scenarios.

use super::{
    csv,
    listings::Listing,
    market::{Market, shock},
    stream,
};
use crate::{
    domain::{Day, Kind},
    math::bond::Bond,
};

/// Id, name, coupon, maturity, frequency, rating, and spread over the government's curve.
const BONDS: [(&str, &str, f64, &str, i32, &str, f64); 6] = [
    (
        "GV28",
        "Republic 0.5% 2028",
        0.005,
        "2028-04-20",
        1,
        "AA",
        0.0,
    ),
    ("GV31", "Republic 0% 2031", 0.0, "2031-02-20", 1, "AA", 0.0),
    (
        "GV37",
        "Republic 4.15% 2037",
        0.0415,
        "2037-03-15",
        1,
        "AA",
        0.0,
    ),
    (
        "GV47",
        "Republic 1.5% 2047",
        0.015,
        "2047-02-20",
        1,
        "AA",
        0.0,
    ),
    (
        "AL30",
        "Aldern Bank 2.25% 2030",
        0.0225,
        "2030-09-30",
        1,
        "A",
        0.008,
    ),
    (
        "EN33",
        "Ennskraft 3% 2033",
        0.03,
        "2033-06-15",
        2,
        "BBB",
        0.013,
    ),
];

pub(super) fn all(market: &Market) -> Vec<Listing> {
    let (mut rng, mut level, mut slope, mut credit) =
        (stream(market.seed, "curve"), -0.006, 0.006, 1.0);
    let step = |t: usize| {
        let policy = if t < 280 { -0.006 } else { 0.024 };
        level += 0.008 * (policy - level)
            + 0.01 * market.common[t]
            + 0.00035 * market.mood[t].sqrt() * shock(&mut rng);
        slope += 0.01 * (0.007 - slope) + 0.0002 * shock(&mut rng);
        credit += 0.02 * (1.0 - credit) - 1.5 * market.common[t];
        (level, slope, credit)
    };
    let curve: Vec<(f64, f64, f64)> = (0..market.days.len()).map(step).collect();
    let listing = |(id, name, coupon, maturity, frequency, rating, spread): (
        &str,
        &str,
        f64,
        &str,
        i32,
        &str,
        f64,
    )| {
        let bond = Bond {
            coupon,
            maturity: Day::from_iso(maturity)?,
            frequency,
        };
        let close = |(day, (level, slope, credit)): (&Day, &(f64, f64, f64))| {
            let reach = 1.0 - (-f64::from(bond.maturity - *day) / 2500.0).exp();
            bond.on(*day).map_or(100.0, |flows| {
                flows.price(level + slope * reach + spread * credit + 0.00005 * shock(&mut rng))
            })
        };
        let listing = Listing::new(
            id,
            name,
            Kind::Bond,
            market.days.iter().zip(&curve).map(close),
        );
        let listing = listing
            .with("coupon", coupon)
            .with("maturity", maturity)
            .with("frequency", frequency)
            .with("rating", rating);
        Some(if id == "AL30" {
            listing.with("issuer", "ALDERN")
        } else {
            listing
        })
    };
    BONDS.into_iter().filter_map(listing).collect()
}

pub(super) fn scenarios() -> String {
    let rows = [
        "crash,*,price,-0.28,,",
        "crash,DOLLAR,price,0.04,,",
        "crash,RATE5Y,price,0.02,,",
        "crash,bond,price,0,,",
        "crash,warrant,price,-0.95,,",
        "crash,bond,yield,-0.005,,",
        "crash,CHF,fx,0.1,,",
        "crash,*,vol,0.8,,",
        "rally,*,price,0.2,,",
        "rally,DOLLAR,price,-0.03,,",
        "rally,RATE5Y,price,-0.02,,",
        "rally,bond,price,0,,",
        "rally,*,vol,-0.3,,",
        "rate-shock,bond,yield,0.02,,",
        "rate-shock,equity,price,-0.1,,",
        "bank-run,equity,price,-0.15,,",
        "bank-run,ALDB,price,-0.6,,",
        "bank-run,EISB,price,-0.5,,",
        "bank-run,AL30,yield,0.06,,",
        "bank-run,*,fx,0.08,,",
        "march-2022,*,price,,2022-02-25,2022-03-07",
        "march-2022,*,fx,,2022-02-25,2022-03-07",
        "april-2025,*,price,,2025-04-02,2025-04-09",
    ];
    csv(
        "scenario,target,factor,shock,from,to",
        rows.map(String::from),
    )
}
