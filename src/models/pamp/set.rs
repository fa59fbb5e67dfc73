//! What one set of parameters makes of an instrument's closes.

use crate::{
    domain::round_to,
    math::{
        Bounded,
        order::{Confidence, Tail},
        vector,
    },
    params::PampKind,
};

/// The rounding precision counts the decimals of a percentage, which has two fewer than its fraction.
const PERCENT_DECIMALS: usize = 2;
/// A standard deviation needs this many values.
const FEWEST_VARIATIONS: usize = 2;

/// A look-back, a holding period and a confidence level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct ParameterSet {
    pub lookback: usize,
    pub holding_days: usize,
    pub confidence: Confidence,
}

impl ParameterSet {
    /// One set for each of a kind's look-backs, then its extra sets.
    pub(super) fn all(params: &PampKind) -> Vec<Self> {
        let own = params.lookbacks.iter().map(|&lookback| Self {
            lookback,
            holding_days: params.holding_days,
            confidence: Confidence::new(params.confidence),
        });
        let extra = params.extra_sets.iter().map(|set| Self {
            lookback: set.lookback,
            holding_days: set.holding_days,
            confidence: Confidence::new(set.confidence),
        });
        own.chain(extra).collect()
    }

    /// How many closes its variations take.
    pub(super) fn reach(&self) -> usize {
        self.lookback + self.holding_days
    }

    /// The last `lookback` price variations, PV = Priceₜ ÷ Priceₜ₋ₕ − 1, oldest first.
    ///
    /// CCP Austria, Margin Calculation Methodology, section 2.2.1, step 1.
    pub(super) fn variations(&self, closes: &[f64]) -> Vec<f64> {
        vector::variations(vector::last(closes, self.reach()), self.holding_days)
    }
}

/// The three figures of one set, rounded.
///
/// CCP Austria, Margin Calculation Methodology, section 2.2.1, steps 2 to 4, which [`Tail`] carries out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SetFigures {
    pub set: ParameterSet,
    pub tail: Tail,
    /// The smallest absolute variation outside the confidence interval.
    pub max_mar: f64,
    /// The largest absolute variation inside it.
    pub min_mar: f64,
    /// The normal quantile × the variations' standard deviation.
    pub nor_mar: f64,
}

impl SetFigures {
    /// `rounding` is the number of decimals that a percentage keeps.
    pub(super) fn new(set: ParameterSet, tail: Tail, rounding: usize) -> Self {
        let decimals = rounding + PERCENT_DECIMALS;
        Self {
            set,
            tail,
            max_mar: round_to(tail.max, decimals),
            min_mar: round_to(tail.min, decimals),
            nor_mar: round_to(tail.normal, decimals),
        }
    }

    /// The set's risk factor, RF = max(MinMar, MaxMar, NorMar). MinMar is never above MaxMar, so it never decides.
    ///
    /// CCP Austria, Margin Calculation Methodology, section 2.2.1, step 5.
    pub fn largest(&self) -> f64 {
        self.max_mar.at_least(self.nor_mar)
    }

    /// Whether there were enough variations for all three figures.
    pub fn is_complete(&self) -> bool {
        self.tail.observations >= FEWEST_VARIATIONS
    }
}

/// What a fraction is multiplied by so that it rounds to a whole number.
pub(super) fn rounding_scale(rounding: usize) -> f64 {
    10_f64.powi((rounding + PERCENT_DECIMALS) as i32)
}
