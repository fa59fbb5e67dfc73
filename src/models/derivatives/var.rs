//! A product's value at risk (VaR), in price points, and the scan range that it proposes.

use super::terms::product_terms;
use crate::{
    domain::*,
    market::Market,
    math::{
        normal,
        order::{self, Confidence},
        vector,
    },
    params::{DerivativesParams, VarMethod},
    snapshot::ProductTerms,
};

/// A scan range that is this share under a VaR is level with it: the difference is a rounding error.
const LEVEL_WITHIN: f64 = 1e-12;
/// A figure this far above a round one, in units of its last digit, is not rounded up for that.
const ROUND_WITHIN: f64 = 1e-9;

/// VaR2 = VaR1 × price × √2, with the liquidation period for the 2. `one_day` is VaR1 × price.
///
/// KELER CCP, Margining methodology on the derivative markets, "Determination of the margin".
fn over_liquidation_period(one_day: f64, liquidation_days: usize) -> f64 {
    one_day * (liquidation_days as f64).sqrt()
}

/// VaR2p = VaR2 × b, where b = 1 + the buffer. After a period of stress the buffer may be left out.
///
/// KELER CCP, Margining methodology on the derivative markets, "Integration of protection against procyclical effects".
fn buffered(var2: f64, params: &DerivativesParams, product: &str) -> f64 {
    let buffer = if params.is_stressed(product) {
        0.0
    } else {
        params.buffer
    };
    var2 * (1.0 + buffer)
}

/// What a VaR is estimated from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum VarBasis {
    Returns,
    /// A price in the window is zero or less, so there are no log returns.
    Differences,
    Proxy(ProductId),
    ClassMedian,
}

/// A product's VaR on one day.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Var {
    pub basis: VarBasis,
    /// How many daily moves it is from.
    pub window: usize,
    pub close: f64,
    /// Over one day, as a share of the close. It is not finite at a close of zero.
    pub var1: f64,
    /// Over the liquidation period, in price points.
    pub var2: f64,
    pub buffered: f64,
}

words!(
    /// Where a scan range lies against the band from VaR to buffered VaR.
    Standing { Above = "above buffered VaR", InBand = "inside the band", Below = "BELOW VAR" }
);

impl Var {
    /// The buffered VaR, rounded up to significant digits. The source leaves the rounding to the house.
    pub fn proposed(&self, params: &DerivativesParams) -> f64 {
        if self.buffered <= 0.0 {
            return 0.0;
        }
        let exponent = self.buffered.log10().floor() as i32 + 1 - params.significant_digits;
        let digits = (self.buffered / 10_f64.powi(exponent) - ROUND_WITHIN).ceil();
        // Read from text, 0.016 is the number nearest to 0.016; 16 × 0.001 is not.
        format!("{digits}e{exponent}")
            .parse()
            .unwrap_or(self.buffered)
    }

    pub fn standing(&self, price_scan: f64) -> Standing {
        let scan = price_scan * (1.0 + LEVEL_WITHIN);
        if scan >= self.buffered {
            Standing::Above
        } else if scan >= self.var2 {
            Standing::InBand
        } else {
            Standing::Below
        }
    }
}

/// A product's scan range: as published, else as its VaR proposes.
pub(crate) fn price_scan(
    published: Option<f64>,
    var: impl FnOnce() -> Option<Var>,
    params: &DerivativesParams,
) -> Option<f64> {
    published.or_else(|| Some(var()?.proposed(params)).filter(|scan| *scan != 0.0))
}

/// The means of VaR2 and VaR2p.
#[derive(Clone, Copy, Debug)]
pub(crate) struct VarAverages {
    pub var2: f64,
    pub buffered: f64,
}

/// Estimates the VaR of a market's products.
pub(crate) struct Estimator<'a> {
    market: &'a Market,
    params: &'a DerivativesParams,
    confidence: Confidence,
    /// The one-sided normal quantile of the confidence.
    quantile: f64,
}

impl<'a> Estimator<'a> {
    pub fn new(market: &'a Market, params: &'a DerivativesParams) -> Self {
        Self {
            market,
            params,
            confidence: Confidence::new(params.confidence),
            quantile: normal::quantile(params.confidence),
        }
    }

    /// Today's VaR: the product's own, else by its proxy, else by the median of its class.
    ///
    /// KELER CCP, Margining methodology on the derivative markets, "Procedure in the case of new instruments".
    pub fn today(&self, product: ProductId) -> Option<Var> {
        let t = self.market.t()?;
        if let Some(own) = self.own(product, t) {
            return Some(own);
        }
        let terms = product_terms(self.market, self.params, product)?;
        let (basis, var1) = self
            .proxy_var1(&terms, t)
            .or_else(|| self.class_var1(&terms, t))?;
        let close = self.market.close(terms.underlying)?;
        Some(self.scaled(
            product,
            basis,
            self.params.lookback,
            close,
            var1 * close.abs(),
        ))
    }

    /// The product's own VaR on those of the last `days` clearing days that have a full window.
    pub fn band(&self, product: ProductId, days: usize) -> Vec<(usize, Var)> {
        let end = self.market.days().len();
        let days = end.saturating_sub(days)..end;
        days.filter_map(|t| Some((t, self.own(product, t)?)))
            .collect()
    }

    /// The averages over `average_days`.
    ///
    /// KELER CCP, Margining methodology on the derivative markets, "Determination of the margin".
    pub fn averages(&self, product: ProductId) -> Option<VarAverages> {
        let band = self.band(product, self.params.average_days);
        if band.is_empty() {
            return None;
        }
        let days = band.len() as f64;
        Some(VarAverages {
            var2: band.iter().map(|(_, var)| var.var2).sum::<f64>() / days,
            buffered: band.iter().map(|(_, var)| var.buffered).sum::<f64>() / days,
        })
    }

    /// From the product's own history up to day `t`; none without a full window.
    fn own(&self, product: ProductId, t: usize) -> Option<Var> {
        let underlying = self.market.product_row(product)?.underlying;
        let history = self.market.history(underlying).up_to(t);
        let window = self.window(t, history.returns().len());
        if history.closes().len() <= window {
            return None;
        }
        let closes = vector::last(history.closes(), window + 1);
        let close = *closes.last()?;
        // A pass without branches is quicker here than one that stops early.
        if closes.iter().fold(true, |all, close| all & (*close > 0.0)) {
            let var1 = self.one_day_var(vector::last(history.returns(), window));
            return Some(self.scaled(product, VarBasis::Returns, window, close, var1 * close));
        }
        let differences: Vec<f64> = closes.windows(2).map(|pair| pair[1] - pair[0]).collect();
        Some(self.scaled(
            product,
            VarBasis::Differences,
            window,
            close,
            self.one_day_var(&differences),
        ))
    }

    /// The look-back, lengthened to reach `stress_since` as far as the history allows.
    fn window(&self, t: usize, returns: usize) -> usize {
        let Some(since) = self.params.stress_since else {
            return self.params.lookback;
        };
        let first = self.market.days().partition_point(|day| *day < since);
        let days_since = (t + 1).saturating_sub(first);
        self.params.lookback.max(days_since.min(returns))
    }

    /// VaR1 = VaR(250 days, 99%, 1 day) of daily `moves`: by the normal quantile, or by their own.
    ///
    /// KELER CCP, Margining methodology on the derivative markets, "Determination of the margin".
    fn one_day_var(&self, moves: &[f64]) -> f64 {
        match self.params.var_method {
            VarMethod::Normal => self.quantile * vector::sample_deviation(moves).unwrap_or(0.0),
            // Picking the largest would pass over a NaN.
            VarMethod::Historical if vector::mean(moves).is_nan() => f64::NAN,
            VarMethod::Historical => {
                let outside = order::largest_absolute(moves, self.confidence.outside(moves.len()));
                outside.last().copied().unwrap_or(0.0)
            }
        }
    }

    /// `one_day` is in price points.
    fn scaled(
        &self,
        product: ProductId,
        basis: VarBasis,
        window: usize,
        close: f64,
        one_day: f64,
    ) -> Var {
        let var2 = over_liquidation_period(one_day, self.params.liquidation_days);
        Var {
            basis,
            window,
            close,
            var1: one_day / close.abs(),
            var2,
            buffered: buffered(var2, self.params, self.market.product_code(product)),
        }
    }

    /// Another product's own VaR1, where it has one to lend.
    fn var1_of(&self, product: ProductId, t: usize) -> Option<f64> {
        Some(self.own(product, t)?.var1).filter(|var1| var1.is_finite())
    }

    fn proxy_var1(&self, terms: &ProductTerms, t: usize) -> Option<(VarBasis, f64)> {
        let proxy = self.market.find_product(terms.proxy.as_ref()?)?;
        Some((VarBasis::Proxy(proxy), self.var1_of(proxy, t)?))
    }

    fn class_var1(&self, terms: &ProductTerms, t: usize) -> Option<(VarBasis, f64)> {
        let class = terms.class?;
        let peers = self.market.product_ids().filter(|other| {
            product_terms(self.market, self.params, *other)
                .is_some_and(|other| other.class == Some(class))
        });
        let median = order::median(peers.filter_map(|peer| self.var1_of(peer, t)).collect())?;
        Some((VarBasis::ClassMedian, median))
    }
}
