//! A product's value at risk, in price points, and the scan range that it proposes.

use crate::{
    domain::*,
    math::{
        normal,
        order::{self, Confidence},
        vector,
    },
    params::{DerivativesParams, VarMethod},
    snapshot::Market,
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Basis {
    Returns,
    /// A price in the window is zero or less, so there are no log returns.
    Differences,
    Proxy(ProductId),
    ClassMedian,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Var {
    pub basis: Basis,
    pub window: usize,
    pub close: f64,
    /// One day, relative. Not finite at a close of zero.
    pub var1: f64,
    /// Over the liquidation period, in price points.
    pub var2: f64,
    pub buffered: f64,
}

words!(Standing { Above = "above buffered VaR", InBand = "inside the band", Below = "BELOW VAR" });

impl Var {
    /// Rounded up to significant digits.
    pub fn proposed(&self, params: &DerivativesParams) -> f64 {
        if self.buffered <= 0.0 {
            return 0.0;
        }
        let exponent = self.buffered.log10().floor() as i32 + 1 - params.significant_digits;
        format!(
            "{}e{exponent}",
            (self.buffered / 10_f64.powi(exponent) - 1e-9).ceil()
        )
        .parse()
        .unwrap_or(self.buffered)
    }

    pub fn standing(&self, price_scan: f64) -> Standing {
        match price_scan * (1.0 + 1e-12) {
            scan if scan >= self.buffered => Standing::Above,
            scan if scan >= self.var2 => Standing::InBand,
            _ => Standing::Below,
        }
    }
}

/// A product's scan range: as published, else as its VaR proposes.
pub(crate) fn price_scan(
    published: Option<f64>,
    var: impl FnOnce() -> Option<Var>,
    params: &DerivativesParams,
) -> Option<f64> {
    published.or_else(|| Some(var()?.proposed(params)).filter(|scan| *scan > 0.0))
}

pub(crate) struct Estimator<'a> {
    market: &'a Market,
    params: &'a DerivativesParams,
    confidence: Confidence,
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

    fn underlying(&self, product: ProductId) -> Option<InstrumentId> {
        Some(
            self.market.snapshot[product]
                .terms
                .on(self.market.day())?
                .underlying,
        )
    }

    fn scaled(&self, basis: Basis, window: usize, close: f64, one_day: f64) -> Var {
        let var2 = one_day * (self.params.liquidation_days as f64).sqrt();
        let buffer = if self.params.stressed {
            0.0
        } else {
            self.params.buffer
        };
        Var {
            basis,
            window,
            close,
            var1: one_day / close.abs(),
            var2,
            buffered: var2 * (1.0 + buffer),
        }
    }

    /// From the product's own history up to day `t`; none without a full window.
    pub fn own(&self, product: ProductId, t: usize) -> Option<Var> {
        let history = self.market.history(self.underlying(product)?);
        let (closes, returns) = (history.closes_to(t), history.returns_to(t));
        let since = self.params.stress_since.map_or(0, |since| {
            (t + 1).saturating_sub(self.market.days().partition_point(|day| *day < since))
        });
        let window = self.params.lookback.max(since.min(returns.len()));
        let (closes, close) = (
            Some(vector::last(closes, window + 1)).filter(|closes| closes.len() > window)?,
            *closes.last()?,
        );
        let size = |moves: &[f64]| match self.params.var_method {
            VarMethod::Normal => self.quantile * vector::sample_deviation(moves).unwrap_or(0.0),
            VarMethod::Historical => {
                order::largest_absolute(moves, self.confidence.outside(moves.len()))
                    .last()
                    .copied()
                    .unwrap_or(0.0)
            }
        };
        if closes.iter().fold(true, |all, close| all & (*close > 0.0)) {
            return Some(self.scaled(
                Basis::Returns,
                window,
                close,
                size(vector::last(returns, window)) * close,
            ));
        }
        let differences: Vec<f64> = closes.windows(2).map(|pair| pair[1] - pair[0]).collect();
        Some(self.scaled(Basis::Differences, window, close, size(&differences)))
    }

    /// Today's: its own, else by its proxy, else by the median of its class.
    pub fn today(&self, product: ProductId) -> Option<Var> {
        let (snapshot, t, day) = (&self.market.snapshot, self.market.t?, self.market.day());
        self.own(product, t).or_else(|| {
            let terms = snapshot[product].terms.on(day)?;
            let var1 = |other: ProductId| {
                self.own(other, t)
                    .map(|var| var.var1)
                    .filter(|var1| var1.is_finite())
            };
            let proxy = terms
                .proxy
                .as_ref()
                .and_then(|id| snapshot.find_product(id).ok())
                .and_then(|proxy| Some((Basis::Proxy(proxy), var1(proxy)?)));
            let peers = snapshot.product_ids().filter(|other| {
                terms.class.is_some()
                    && snapshot[*other]
                        .terms
                        .on(day)
                        .is_some_and(|other| other.class == terms.class)
            });
            let (basis, var1) = proxy.or_else(|| {
                Some((
                    Basis::ClassMedian,
                    order::median(peers.filter_map(var1).collect())?,
                ))
            })?;
            let close = self.market.close(terms.underlying)?;
            Some(self.scaled(basis, self.params.lookback, close, var1 * close.abs()))
        })
    }

    /// Those of the last `days` days that have a full window.
    pub fn band(&self, product: ProductId, days: usize) -> Vec<(usize, Var)> {
        let end = self.market.days().len();
        (end.saturating_sub(days)..end)
            .filter_map(|t| Some((t, self.own(product, t)?)))
            .collect()
    }

    /// The means of VaR and buffered VaR over `average_days`.
    pub fn averages(&self, product: ProductId) -> Option<[f64; 2]> {
        let band = self.band(product, self.params.average_days);
        let mean = |figure: fn(&Var) -> f64| {
            band.iter().map(|(_, var)| figure(var)).sum::<f64>() / band.len() as f64
        };
        (!band.is_empty()).then(|| [mean(|var| var.var2), mean(|var| var.buffered)])
    }

    /// What a reviewer should know about a product's VaR and scan range.
    pub fn notices(&self, product: ProductId) -> Vec<Notice> {
        let (snapshot, mut found) = (&self.market.snapshot, Vec::new());
        let (Some(terms), Some(t)) = (snapshot[product].terms.on(self.market.day()), self.market.t)
        else {
            return found;
        };
        let mut note = |code, text: String| {
            found.push(
                Notice::new(code, format!("{}: {text}", snapshot[product].id))
                    .about(Subject::Product(product)),
            )
        };
        let Some(var) = self.today(product) else {
            note(
                NoticeCode::NoVar,
                "its history is shorter than the look-back, and it has neither a proxy nor a class with a VaR".into(),
            );
            return found;
        };
        let returns = self.market.history(terms.underlying).returns_to(t);
        let [recent, ever] = [vector::last(returns, var.window), returns].map(|moves| {
            moves
                .iter()
                .fold(0.0, |largest, one| one.abs().max(largest))
        });
        match var.basis {
            Basis::Proxy(proxy) => note(
                NoticeCode::VarFromProxy,
                format!(
                    "its history is short, so its VaR is that of its proxy {}",
                    snapshot[proxy].id
                ),
            ),
            Basis::ClassMedian => note(
                NoticeCode::VarFromClass,
                "its history is short, so its VaR is the median of its class".into(),
            ),
            Basis::Differences => note(
                NoticeCode::VarFromDifferences,
                "it has prices of zero or less, so its VaR is from price differences".into(),
            ),
            Basis::Returns if recent < ever / 2.0 => {
                let [recent, ever] = [recent, ever].map(text::percent);
                note(
                    NoticeCode::NoStressPeriod,
                    format!(
                        "the look-back has no period of stress: its largest move is {recent}, against {ever} before"
                    ),
                );
            }
            Basis::Returns => {}
        }
        if let Some(scan) = terms
            .price_scan
            .filter(|scan| var.standing(*scan) == Standing::Below)
        {
            note(
                NoticeCode::ScanBelowVar,
                format!(
                    "its scan range of {} is below its VaR of {}, which needs an explanation",
                    text::number(scan),
                    text::fixed(var.var2, 4)
                ),
            );
        }
        found
    }
}
