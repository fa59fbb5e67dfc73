//! The 16 scenarios, and what one unit of each series loses in them.

use std::sync::Arc;

use super::var::{self, Estimator};
use crate::{
    domain::*,
    models::{
        Lazy,
        options::{LOWEST_VOLATILITY, Options},
    },
    params::DerivativesParams,
    snapshot::Market,
    snapshot::ProductTerms,
};

pub(crate) const SCENARIOS: usize = 16;

/// The prices, in thirds of the scan range, over which an option's delta is averaged, with their weights.
const DELTA_POINTS: [(f64, f64); 7] = [
    (-3.0, 0.037),
    (-2.0, 0.111),
    (-1.0, 0.217),
    (0.0, 0.270),
    (1.0, 0.217),
    (2.0, 0.111),
    (3.0, 0.037),
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scenario {
    /// In scan ranges.
    pub price_move: f64,
    /// 1, −1, or 0 in the two extreme moves.
    pub volatility_move: i8,
    pub weight: f64,
}

pub(crate) fn scenarios(params: &DerivativesParams) -> [Scenario; SCENARIOS] {
    const THIRDS: [f64; 7] = [0.0, 1.0, -1.0, 2.0, -2.0, 3.0, -3.0];
    std::array::from_fn(|at| {
        let sign = if at % 2 == 0 { 1 } else { -1 };
        match THIRDS.get(at / 2) {
            Some(thirds) => Scenario {
                price_move: thirds / 3.0,
                volatility_move: sign,
                weight: 1.0,
            },
            None => Scenario {
                price_move: f64::from(sign) * params.extreme_multiple,
                volatility_move: 0,
                weight: params.extreme_cover,
            },
        }
    })
}

/// A product's terms with every blank filled in.
#[derive(Clone, Debug)]
pub(crate) struct Ranges {
    pub terms: ProductTerms,
    pub price_scan: f64,
    pub vol_scan: f64,
    pub calendar_charge: f64,
    /// Units of its underlying's currency per one of the base.
    pub rate: f64,
}

/// Per unit, in price points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Risk {
    pub product: ProductId,
    pub losses: [f64; SCENARIOS],
    pub delta: f64,
    /// The expiry that its delta belongs to.
    pub expiry: Option<Day>,
}

pub(crate) struct Scan {
    /// Not the market of `options`, which outlives an edit of the products' terms.
    pub market: Market,
    pub options: Arc<Options>,
    pub params: DerivativesParams,
    ranges: Lazy<Result<Ranges, String>>,
    risks: Lazy<Result<Box<Risk>, String>>,
}

impl Scan {
    pub fn new(market: &Market, options: Arc<Options>, params: &DerivativesParams) -> Self {
        let snapshot = &market.snapshot;
        Self {
            market: market.clone(),
            ranges: Lazy::new(snapshot.products.len()),
            risks: Lazy::new(snapshot.instruments.len()),
            params: params.clone(),
            options,
        }
    }

    pub fn ranges(&self, product: ProductId) -> Result<&Ranges, String> {
        let market = &self.market;
        let fill = || {
            let id = &market.snapshot[product].id;
            let terms = market.snapshot[product]
                .terms
                .on(market.day())
                .ok_or_else(|| {
                    format!(
                        "the product {id} has no row that is valid on {}",
                        market.day()
                    )
                })?;
            let price_scan = var::price_scan(
                terms.price_scan,
                || Estimator::new(market, &self.params).today(product),
                &self.params,
            )
            .ok_or_else(|| {
                format!("the product {id} has no price_scan, and no VaR to propose one")
            })?;
            let (vol_scan, calendar_charge) = (
                terms.vol_scan.unwrap_or(self.params.vol_scan),
                terms
                    .calendar_charge
                    .unwrap_or(self.params.calendar_share * price_scan),
            );
            Ok(Ranges {
                terms: terms.clone(),
                price_scan,
                vol_scan,
                calendar_charge,
                rate: market.rate(market.snapshot[terms.underlying].currency)?,
            })
        };
        self.ranges
            .get(product.index(), fill)
            .as_ref()
            .map_err(String::clone)
    }

    pub fn risk(&self, id: InstrumentId) -> Result<&Risk, String> {
        self.risks
            .get(id.index(), || self.price(id).map(Box::new))
            .as_deref()
            .map_err(String::clone)
    }

    fn price(&self, id: InstrumentId) -> Result<Risk, String> {
        let snapshot = &self.market.snapshot;
        let instrument = &snapshot[id];
        let product = instrument
            .product
            .filter(|_| instrument.kind.is_derivative());
        let product = product.ok_or_else(|| {
            format!(
                "{} is not a future or an option of a product in the products table",
                instrument.id
            )
        })?;
        let (ranges, scenarios) = (self.ranges(product)?, scenarios(&self.params));
        if instrument.kind == Kind::Future {
            return Ok(Risk {
                product,
                losses: scenarios.map(|one| -one.price_move * ranges.price_scan * one.weight),
                delta: 1.0,
                expiry: instrument.expiry,
            });
        }
        let series = self.options.get(id)?;
        let later = series
            .contract
            .days_later(self.params.lookahead_days as f64);
        let [down, same, up] = [
            (series.volatility - ranges.vol_scan).max(LOWEST_VOLATILITY),
            series.volatility,
            series.volatility + ranges.vol_scan,
        ]
        .map(|vol| later.at(vol));
        let loss = |one: Scenario| {
            let pricer = [&down, &same, &up][(one.volatility_move + 1) as usize];
            (series.value - pricer.value(series.spot + one.price_move * ranges.price_scan))
                * one.weight
        };
        let delta = DELTA_POINTS
            .iter()
            .map(|(thirds, weight)| {
                weight
                    * same
                        .value_and_delta(series.spot + thirds / 3.0 * ranges.price_scan)
                        .1
            })
            .sum();
        let future =
            Some(&snapshot[series.underlying]).filter(|underlying| underlying.kind == Kind::Future);
        Ok(Risk {
            product,
            losses: scenarios.map(loss),
            delta,
            expiry: future.unwrap_or(instrument).expiry,
        })
    }
}
