//! The sample's derivatives: a product of each class, a new one with a proxy, and their futures and options.

use super::{AS_OF, csv, listings::Listing, market::Market};
use crate::{
    domain::{Day, Kind},
    math::option::Contract,
};

const RATE: f64 = 0.02;
const LISTED_DAYS: usize = 270;
/// 2026-03-20 and 2026-06-19.
const EXPIRIES: [(&str, Day); 2] = [("H26", Day(AS_OF.0 + 91)), ("M26", Day(AS_OF.0 + 182))];

struct Product {
    id: &'static str,
    underlying: &'static str,
    multiplier: f64,
    /// Of its options, if it has any: their volatility, the distance between strikes, and whether they are American.
    options: Option<(f64, f64, bool)>,
    /// The rest of its row in `products`.
    terms: &'static str,
}

const PRODUCTS: [Product; 7] = [
    Product {
        id: "IX",
        underlying: "SAMPLE50",
        multiplier: 10.0,
        options: Some((0.17, 250.0, false)),
        terms: "Index,index,,0.04,,12,,,",
    },
    Product {
        id: "ST",
        underlying: "ALST",
        multiplier: 100.0,
        options: Some((0.31, 15.0, true)),
        terms: "Alpen Stahl,equity,,0.07,,0.3,,,",
    },
    Product {
        id: "DO",
        underlying: "DOLLAR",
        multiplier: 100_000.0,
        options: None,
        terms: "Dollar,fx,0.016,,,,,,",
    },
    Product {
        id: "RT",
        underlying: "RATE5Y",
        multiplier: 1000.0,
        options: None,
        terms: "Five-year rate,rate,0.9,,0.08,,,,",
    },
    Product {
        id: "WH",
        underlying: "WHEAT",
        multiplier: 50.0,
        options: Some((0.24, 15.0, true)),
        terms: "Wheat,grain,11,,2.5,0.6,,5,20",
    },
    Product {
        id: "GS",
        underlying: "GAS",
        multiplier: 720.0,
        options: None,
        terms: "Gas,gas,,,0.9,,,,",
    },
    Product {
        id: "LN",
        underlying: "LNG",
        multiplier: 720.0,
        options: None,
        terms: "Liquefied gas,gas,,,,,GS,,",
    },
];

pub(super) fn listings(market: &Market, shares: &[Listing]) -> Vec<Listing> {
    let index = |id: &str, name: &str, closes: Vec<f64>| {
        Listing::new(id, name, Kind::Index, closes).listed_for(800)
    };
    let mut all = vec![
        index(
            "SAMPLE50",
            "Sample 50 index",
            market.path("SAMPLE50", 5200.0, 0, 0.85, 0.001),
        ),
        index(
            "DOLLAR",
            "Dollar in euros",
            (0..market.days.len())
                .map(|t| market.rate("USD", t).recip())
                .collect(),
        ),
        index(
            "RATE5Y",
            "Five-year note index",
            market.path("RATE5Y", 116.0, 2, -0.04, 0.002),
        ),
        index(
            "WHEAT",
            "Milling wheat",
            market.path("WHEAT", 212.0, 4, 0.1, 0.013),
        ),
        index(
            "GAS",
            "Day-ahead gas",
            market.path("GAS", 31.0, 2, 0.5, 0.028),
        ),
        index(
            "LNG",
            "Liquefied gas",
            market.path("LNG", 33.0, 2, 0.5, 0.03),
        )
        .listed_for(80),
    ];
    for product in &PRODUCTS {
        let Some(spot) = shares
            .iter()
            .chain(&all)
            .find(|listing| listing.id == product.underlying)
            .map(|listing| listing.closes.clone())
        else {
            continue;
        };
        all.extend(series(market, product, &spot));
    }
    all
}

fn series(market: &Market, product: &Product, spot: &[Option<f64>]) -> Vec<Listing> {
    let days = LISTED_DAYS.min(spot.iter().flatten().count());
    let listing = |id: String, kind: Kind, expiry: Day, close: &dyn Fn(usize, f64, f64) -> f64| {
        let closes = (0..spot.len()).map(|t| {
            spot[t].map_or(0.0, |spot| {
                close(t, spot, f64::from(expiry - market.days[t]) / 365.0)
            })
        });
        Listing::new(&id, "", kind, closes)
            .listed_for(days)
            .with("multiplier", product.multiplier)
            .with("product", product.id)
            .with("expiry", expiry)
    };
    let mut all: Vec<Listing> = EXPIRIES
        .map(|(code, expiry)| {
            listing(
                format!("{}-{code}", product.id),
                Kind::Future,
                expiry,
                &|_, spot, years| spot * (RATE * years).exp(),
            )
        })
        .into();
    let (Some((volatility, step, american)), Some(last), (code, expiry)) =
        (product.options, spot[spot.len() - 1], EXPIRIES[0])
    else {
        return all;
    };
    let on_future = product.id == "WH";
    for (steps, sign) in [(-1.0, -1.0), (0.0, -1.0), (0.0, 1.0), (1.0, 1.0)] {
        let (strike, right) = (
            ((last / step).round() + steps) * step,
            if sign > 0.0 { "call" } else { "put" },
        );
        let close = |t: usize, spot: f64, years: f64| {
            let (carry, spot) = if on_future {
                (0.0, spot * (RATE * years).exp())
            } else {
                (RATE, spot)
            };
            let volatility = volatility * (0.75 + 0.25 * market.mood[t]) * (1.0 - 0.04 * steps);
            Contract {
                sign,
                american,
                strike,
                years,
                rate: RATE,
                carry,
            }
            .at(volatility)
            .value(spot)
            .max(0.01)
        };
        let option = listing(
            format!(
                "{}-{code}-{}{strike}",
                product.id,
                right[..1].to_uppercase()
            ),
            Kind::Option,
            expiry,
            &close,
        );
        let option = option
            .with("strike", strike)
            .with("right", right)
            .with("style", if american { "american" } else { "european" });
        all.push(if on_future {
            option.with("underlying", format!("{}-{code}", product.id))
        } else {
            option
        });
    }
    all
}

pub(super) fn tables() -> [(&'static str, String); 2] {
    let header = "product,underlying,rate,name,class,price_scan,vol_scan,calendar_charge,short_option_minimum,proxy,delivery_days,delivery_charge";
    let products = PRODUCTS.iter().map(|product| {
        format!(
            "{},{},{RATE},{}",
            product.id, product.underlying, product.terms
        )
    });
    let spreads = ["1,GS,LN,1,1,0.6", "2,IX,ST,1,35,0.45"].map(String::from);
    [
        ("products.csv", csv(header, products)),
        (
            "spreads.csv",
            csv(
                "priority,product_a,product_b,ratio_a,ratio_b,credit",
                spreads,
            ),
        ),
    ]
}
