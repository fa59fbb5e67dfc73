//! What one unit of each series loses in the scenarios.

use std::sync::Arc;

use super::{
    expiries::expiry_pairs,
    scenarios::{ScanLosses, VolatilityMove},
    terms::product_terms,
    var::{self, Estimator},
};
use crate::{
    domain::*,
    market::Market,
    math::{Bounded, option::Pricer},
    models::options::{LOWEST_VOLATILITY, OptionSeries, Options},
    params::{DerivativesParams, ExpiryPair},
    snapshot::ProductTerms,
    work::{Cache, Lazy, Stage},
};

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

/// A product's terms with every blank filled in.
#[derive(Clone, Debug)]
pub(crate) struct ScanRanges {
    pub terms: ProductTerms,
    /// In price points.
    pub price_scan: f64,
    /// What is added to the volatility, and taken from it.
    pub vol_scan: f64,
    /// In price points, for each unit that is spread across expiries.
    pub calendar_charge: f64,
    /// The pairs of expiries that have a charge of their own.
    pub pairs: Vec<ExpiryPair>,
    /// Business days before its expiry from which a future pays the delivery charge.
    pub delivery_lead_days: usize,
    /// Units of its underlying's currency per one of the base.
    pub rate: f64,
}

impl ScanRanges {
    /// Whether a future pays the delivery charge: from the lead before its expiry, or else from that day.
    pub fn is_in_delivery(&self, market: &Market, expiry: Day) -> bool {
        let mut first_day = expiry;
        for _ in 0..self.delivery_lead_days {
            first_day = market.calendar().previous_business_day(first_day);
        }
        (self.terms.delivery_days > 0 || self.delivery_lead_days > 0) && first_day <= market.day()
    }
}

/// The risk of one unit of a series, in price points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnitRisk {
    pub product: ProductId,
    pub losses: ScanLosses,
    pub delta: f64,
    /// The expiry that its delta belongs to: that of an option's future, if it is on one.
    pub expiry: Option<Day>,
}

/// The ranges of all products and the risks of all series, on one day.
pub(crate) struct Scan {
    pub options: Arc<Options>,
    pub params: DerivativesParams,
    ranges: Lazy<Result<ScanRanges, Unvalued>>,
    risks: Lazy<Result<Box<UnitRisk>, Unvalued>>,
}

impl Stage for Scan {
    type Inputs = (Market, DerivativesParams);

    fn compute((market, params): &Self::Inputs, cache: &Cache) -> Self {
        Self {
            options: cache.stage(market.clone()),
            params: params.clone(),
            ranges: Lazy::new(market.product_ids().count()),
            risks: Lazy::new(market.instrument_count()),
        }
    }
}

impl Scan {
    pub fn market(&self) -> &Market {
        &self.options.market
    }

    pub fn ranges(&self, product: ProductId) -> Result<&ScanRanges, Unvalued> {
        let ranges = self.ranges.get(product.index(), || self.fill_in(product));
        ranges.as_ref().map_err(Unvalued::clone)
    }

    pub fn risk(&self, id: InstrumentId) -> Result<&UnitRisk, Unvalued> {
        let risk = self.risks.get(id.index(), || self.price(id).map(Box::new));
        risk.as_deref().map_err(Unvalued::clone)
    }

    fn fill_in(&self, product: ProductId) -> Result<ScanRanges, Unvalued> {
        let market = self.market();
        let code = market.product_code(product);
        let Some(terms) = product_terms(market, &self.params, product) else {
            return Err(Unvalued::NoProductTerms {
                product: code.clone(),
                day: market.day(),
            });
        };
        let todays_var = || Estimator::new(market, &self.params).today(product);
        let Some(price_scan) = var::price_scan(terms.price_scan, todays_var, &self.params) else {
            return Err(Unvalued::NoScanRange {
                product: code.clone(),
            });
        };
        Ok(ScanRanges {
            price_scan,
            vol_scan: terms.vol_scan.unwrap_or(self.params.vol_scan),
            calendar_charge: terms
                .calendar_charge
                .unwrap_or(self.params.calendar_share * price_scan),
            pairs: expiry_pairs(market, &self.params, product),
            delivery_lead_days: self
                .params
                .product
                .get(&**code)
                .and_then(|own| own.delivery_lead_days)
                .unwrap_or(0),
            rate: market.rate(market[terms.underlying].currency)?,
            terms,
        })
    }

    fn price(&self, id: InstrumentId) -> Result<UnitRisk, Unvalued> {
        let instrument = &self.market()[id];
        let Some(product) = instrument
            .product
            .filter(|_| instrument.kind.is_derivative())
        else {
            let instrument = instrument.id.clone();
            return Err(Unvalued::NoProduct { instrument });
        };
        let ranges = self.ranges(product)?;
        if instrument.kind == Kind::Future {
            return Ok(UnitRisk {
                product,
                losses: self.future_losses(ranges),
                delta: 1.0,
                expiry: instrument.expiry,
            });
        }
        let series = self.options.get(id)?;
        let underlying = &self.market()[series.underlying];
        let later = series
            .contract
            .days_later(self.params.lookahead_days as f64);
        let pricers = Pricers {
            up: later.at(series.volatility + ranges.vol_scan),
            down: later.at((series.volatility - ranges.vol_scan).at_least(LOWEST_VOLATILITY)),
            unchanged: later.at(series.volatility),
        };
        Ok(UnitRisk {
            product,
            losses: self.option_losses(series, &pricers, ranges),
            delta: composite_delta(&pricers.unchanged, series.spot, ranges.price_scan),
            expiry: if underlying.kind == Kind::Future {
                underlying.expiry
            } else {
                instrument.expiry
            },
        })
    }

    /// A future loses what the price falls by.
    fn future_losses(&self, ranges: &ScanRanges) -> ScanLosses {
        ScanLosses::from_fn(|scenario| {
            -scenario.price_move(&self.params) * ranges.price_scan * scenario.weight(&self.params)
        })
    }

    /// An option loses its value now less its value in the scenario, after the look-ahead.
    fn option_losses(
        &self,
        series: &OptionSeries,
        pricers: &Pricers,
        ranges: &ScanRanges,
    ) -> ScanLosses {
        ScanLosses::from_fn(|scenario| {
            let pricer = match scenario.volatility_move() {
                VolatilityMove::Up => &pricers.up,
                VolatilityMove::Down => &pricers.down,
                VolatilityMove::None => &pricers.unchanged,
            };
            let spot = series.spot + scenario.price_move(&self.params) * ranges.price_scan;
            (series.value - pricer.value(spot)) * scenario.weight(&self.params)
        })
    }
}

/// An option at the three volatilities of the scan.
struct Pricers {
    up: Pricer,
    down: Pricer,
    unchanged: Pricer,
}

/// An option's delta, averaged over the scan range.
fn composite_delta(pricer: &Pricer, spot: f64, price_scan: f64) -> f64 {
    let points = DELTA_POINTS.iter();
    points
        .map(|(thirds, weight)| weight * pricer.delta(spot + thirds / 3.0 * price_scan))
        .sum()
}
