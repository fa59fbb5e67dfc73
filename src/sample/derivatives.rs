//! The sample's derivatives: a product of each class, a new one with a proxy, and their futures and options.

use super::{
    AS_OF, csv_file,
    listings::{self, Listing},
    market::{PathShape, Sector, SimulatedMarket},
};
use crate::{
    domain::{Day, Kind, Right, Style},
    math::option::Contract,
    snapshot::{
        MemoryFile,
        schema::{InstrumentsTable, ProductsTable, SpreadsTable, columns},
    },
};

/// The continuous interest rate behind every price.
const RATE: f64 = 0.02;
const DAYS_PER_YEAR: f64 = 365.0;

/// The clearing days of history of an underlying, of the new one, and at most of a contract.
const UNDERLYING_DAYS: usize = 800;
const NEW_UNDERLYING_DAYS: usize = 80;
const CONTRACT_DAYS: usize = 270;

/// The options of a product, by their right and by the steps from the strike at the money to theirs.
const OPTIONS: [(Right, f64); 4] = [
    (Right::Put, -1.0),
    (Right::Put, 0.0),
    (Right::Call, 0.0),
    (Right::Call, 1.0),
];
/// The part of an implied volatility that follows the market's mood.
const MOOD_SHARE: f64 = 0.25;
/// The part by which it falls with each step up in strike.
const SKEW: f64 = 0.04;
const LOWEST_OPTION_PRICE: f64 = 0.01;

#[derive(Clone, Copy)]
struct ContractMonth {
    code: &'static str,
    expiry: Day,
}

/// 2026-03-20. All options expire then.
const MARCH: ContractMonth = ContractMonth {
    code: "H26",
    expiry: Day(AS_OF.0 + 91),
};
/// 2026-06-19.
const JUNE: ContractMonth = ContractMonth {
    code: "M26",
    expiry: Day(AS_OF.0 + 182),
};

struct SampleProduct {
    id: &'static str,
    underlying: &'static str,
    multiplier: f64,
    options: Option<SampleOptions>,
    /// The cells of its row in `products`, from the name on.
    terms: &'static str,
}

/// What the options of one product have in common.
#[derive(Clone, Copy)]
struct SampleOptions {
    /// The usual implied volatility at the money.
    volatility: f64,
    strike_step: f64,
    style: Style,
    /// They are on the future of their month, rather than on the product's underlying.
    on_future: bool,
}

const PRODUCTS: [SampleProduct; 7] = [
    SampleProduct {
        id: "IX",
        underlying: "SAMPLE50",
        multiplier: 10.0,
        options: Some(SampleOptions {
            volatility: 0.17,
            strike_step: 250.0,
            style: Style::European,
            on_future: false,
        }),
        terms: "Index,index,,0.04,,12,,,",
    },
    SampleProduct {
        id: "ST",
        underlying: "ALST",
        multiplier: 100.0,
        options: Some(SampleOptions {
            volatility: 0.31,
            strike_step: 15.0,
            style: Style::American,
            on_future: false,
        }),
        terms: "Alpen Stahl,equity,,0.07,,0.3,,,",
    },
    SampleProduct {
        id: "DO",
        underlying: "DOLLAR",
        multiplier: 100_000.0,
        options: None,
        terms: "Dollar,fx,0.016,,,,,,",
    },
    SampleProduct {
        id: "RT",
        underlying: "RATE5Y",
        multiplier: 1000.0,
        options: None,
        terms: "Five-year rate,rate,0.9,,0.08,,,,",
    },
    SampleProduct {
        id: "WH",
        underlying: "WHEAT",
        multiplier: 50.0,
        options: Some(SampleOptions {
            volatility: 0.24,
            strike_step: 15.0,
            style: Style::American,
            on_future: true,
        }),
        terms: "Wheat,grain,11,,2.5,0.6,,5,20",
    },
    SampleProduct {
        id: "GS",
        underlying: "GAS",
        multiplier: 720.0,
        options: None,
        terms: "Gas,gas,,,0.9,,,,",
    },
    SampleProduct {
        id: "LN",
        underlying: "LNG",
        multiplier: 720.0,
        options: None,
        terms: "Liquefied gas,gas,,,,,GS,,",
    },
];

/// The underlyings that are not shares.
pub(super) fn underlyings(market: &SimulatedMarket) -> [Listing; 6] {
    let dollar = (0..market.days.len()).map(|t| market.rate("USD", t).recip());
    [
        index(
            market,
            "SAMPLE50",
            "Sample 50 index",
            PathShape::new(5200.0, Sector::Finance, 0.85, 0.001),
        ),
        Listing::new("DOLLAR", "Dollar in euros", Kind::Index, dollar).listed_for(UNDERLYING_DAYS),
        index(
            market,
            "RATE5Y",
            "Five-year note index",
            PathShape::new(116.0, Sector::Energy, -0.04, 0.002),
        ),
        index(
            market,
            "WHEAT",
            "Milling wheat",
            PathShape::new(212.0, Sector::Consumer, 0.1, 0.013),
        ),
        index(
            market,
            "GAS",
            "Day-ahead gas",
            PathShape::new(31.0, Sector::Energy, 0.5, 0.028),
        ),
        index(
            market,
            "LNG",
            "Liquefied gas",
            PathShape::new(33.0, Sector::Energy, 0.5, 0.03),
        )
        .listed_for(NEW_UNDERLYING_DAYS),
    ]
}

fn index(market: &SimulatedMarket, id: &str, name: &str, shape: PathShape) -> Listing {
    Listing::new(id, name, Kind::Index, market.path(id, shape)).listed_for(UNDERLYING_DAYS)
}

/// The futures and options of every product. `listings` hold their underlyings.
pub(super) fn contracts(market: &SimulatedMarket, listings: &[Listing]) -> Vec<Listing> {
    let mut contracts = Vec::new();
    for product in &PRODUCTS {
        let Some(underlying) = listings::find(listings, product.underlying) else {
            continue;
        };
        let maker = ContractMaker {
            market,
            product,
            spots: &underlying.closes,
        };
        contracts.push(maker.future(MARCH));
        contracts.push(maker.future(JUNE));
        if let (Some(options), Some(last_spot)) =
            (product.options, underlying.closes[market.last_day()])
        {
            let steps_to_money = (last_spot / options.strike_step).round();
            for (right, steps) in OPTIONS {
                let strike = (steps_to_money + steps) * options.strike_step;
                contracts.push(maker.option(options, right, strike, 1.0 - SKEW * steps));
            }
        }
    }
    contracts
}

fn forward(spot: f64, years: f64) -> f64 {
    spot * (RATE * years).exp()
}

/// Prices the contracts of one product from its underlying's closes.
struct ContractMaker<'a> {
    market: &'a SimulatedMarket,
    product: &'a SampleProduct,
    spots: &'a [Option<f64>],
}

impl ContractMaker<'_> {
    fn future_id(&self, month: ContractMonth) -> String {
        format!("{}-{}", self.product.id, month.code)
    }

    fn future(&self, month: ContractMonth) -> Listing {
        self.listing(
            &self.future_id(month),
            Kind::Future,
            month,
            |_, spot, years| forward(spot, years),
        )
    }

    /// `skew` is its volatility as a multiple of that at the money.
    fn option(&self, options: SampleOptions, right: Right, strike: f64, skew: f64) -> Listing {
        let letter = match right {
            Right::Call => 'C',
            Right::Put => 'P',
        };
        let id = format!("{}-{letter}{strike}", self.future_id(MARCH));
        let listing = self.listing(&id, Kind::Option, MARCH, |t, spot, years| {
            let contract = Contract {
                right,
                style: options.style,
                strike,
                years,
                rate: RATE,
                carry: if options.on_future { 0.0 } else { RATE },
            };
            let underlying = if options.on_future {
                forward(spot, years)
            } else {
                spot
            };
            let mood = 1.0 - MOOD_SHARE + MOOD_SHARE * self.market.mood[t];
            let value = contract
                .at(options.volatility * mood * skew)
                .value(underlying);
            value.max(LOWEST_OPTION_PRICE)
        });
        let listing = listing
            .with(InstrumentsTable::STRIKE, strike)
            .with(InstrumentsTable::RIGHT, right)
            .with(InstrumentsTable::STYLE, options.style);
        if options.on_future {
            listing.with(InstrumentsTable::UNDERLYING, self.future_id(MARCH))
        } else {
            listing
        }
    }

    /// `price` gives a close from the clearing day, the underlying's close and the years to expiry.
    fn listing(
        &self,
        id: &str,
        kind: Kind,
        month: ContractMonth,
        price: impl Fn(usize, f64, f64) -> f64,
    ) -> Listing {
        let closes = self.spots.iter().enumerate().map(|(t, spot)| {
            let years = f64::from(month.expiry - self.market.days[t]) / DAYS_PER_YEAR;
            spot.map_or(0.0, |spot| price(t, spot, years))
        });
        let days_with_spot = self.spots.iter().flatten().count();
        Listing::new(id, "", kind, closes)
            .listed_for(CONTRACT_DAYS.min(days_with_spot))
            .with(InstrumentsTable::MULTIPLIER, self.product.multiplier)
            .with(InstrumentsTable::PRODUCT, self.product.id)
            .with(InstrumentsTable::EXPIRY, month.expiry)
    }
}

pub(super) fn products() -> MemoryFile {
    let header = columns![
        ProductsTable: PRODUCT, UNDERLYING, RATE, NAME, CLASS, PRICE_SCAN, VOL_SCAN, CALENDAR_CHARGE,
        SHORT_OPTION_MINIMUM, PROXY, DELIVERY_DAYS, DELIVERY_CHARGE
    ];
    let rows = PRODUCTS.iter().map(|product| {
        format!(
            "{},{},{RATE},{}",
            product.id, product.underlying, product.terms
        )
    });
    csv_file(&header, rows)
}

pub(super) fn spreads() -> MemoryFile {
    let header = columns![SpreadsTable: PRIORITY, PRODUCT_A, PRODUCT_B, RATIO_A, RATIO_B, CREDIT];
    csv_file(&header, ["1,GS,LN,1,1,0.6", "2,IX,ST,1,35,0.45"])
}
