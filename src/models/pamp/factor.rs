//! One instrument's risk factor: the largest of its sets, between a floor and a cap.

use std::ops::Range;

use rust_decimal::Decimal;

use super::set::{ParameterSet, SetFigures, rounding_scale};
use crate::{
    domain::*,
    market::Closes,
    math::{Bounded, order::Tail, rolling::RollingTail, vector},
    params::{CategoryLimits, PampKind, PampOverride},
};

/// The relative error that a rolled standard deviation stays well within.
const ROLLING_ERROR: f64 = 1e-9;

words!(
    /// What decided a risk factor.
    FactorSource { Calculated = "calculated", Default = "default", Floor = "floor", Cap = "cap" }
);

/// The floor and cap in force for one instrument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bounds {
    pub floor: f64,
    pub cap: f64,
}

impl Bounds {
    /// An instrument's own limit wins over its category's, and that over its kind's. Between equals the floor holds, so
    /// that no margin is too low.
    pub(super) fn new(
        kind: &PampKind,
        category: Option<&CategoryLimits>,
        own: Option<&PampOverride>,
    ) -> Self {
        let of_kind = Self {
            floor: kind.floor,
            cap: kind.cap,
        };
        let of_category = category.map_or(of_kind, |limits| {
            of_kind.overridden(limits.floor, limits.cap)
        });
        let Self { floor, cap } = own.map_or(of_category, |own| {
            of_category.overridden(own.floor, own.cap)
        });
        Self {
            floor,
            cap: cap.at_least(floor),
        }
    }

    /// A cap that is given alone takes the floor down with it.
    fn overridden(self, floor: Option<f64>, cap: Option<f64>) -> Self {
        let lowered = cap.map_or(self.floor, |cap| self.floor.at_most(cap));
        Self {
            floor: floor.unwrap_or(lowered),
            cap: cap.unwrap_or(self.cap),
        }
    }

    /// A risk factor outside the bounds gives way to the floor or the cap.
    ///
    /// CCP Austria, Margin Calculation Methodology, section 2.2.1, step 7.
    pub(super) fn apply(self, value: f64, source: FactorSource) -> (f64, FactorSource) {
        if value < self.floor {
            (self.floor, FactorSource::Floor)
        } else if value > self.cap {
            (self.cap, FactorSource::Cap)
        } else {
            (value, source)
        }
    }
}

/// An instrument's risk factor on one day, with its terms.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct RiskFactor {
    pub value: f64,
    /// The same as a decimal; none if it is no number.
    exact: Option<Decimal>,
    pub source: FactorSource,
    /// The largest figure of all sets; none if the history is too short and the default stands in.
    pub calculated: Option<f64>,
    pub bounds: Bounds,
    pub history_days: usize,
    pub sets: Vec<SetFigures>,
}

impl RiskFactor {
    /// What a margin is calculated with.
    pub fn exact(&self) -> Result<Decimal, Unvalued> {
        self.exact.ok_or(Unvalued::NotANumber)
    }

    /// The set that holds the largest figure; the first on a tie.
    pub fn deciding_set(&self) -> Option<&SetFigures> {
        self.sets
            .iter()
            .find(|figures| Some(figures.largest()) == self.calculated)
    }
}

/// The parameters and closes that one instrument's risk factor comes from.
pub(crate) struct FactorBasis<'a> {
    pub kind: &'a PampKind,
    pub sets: &'a [ParameterSet],
    pub bounds: Bounds,
    pub rounding: usize,
    /// Without the excluded ones.
    pub closes: Closes<'a>,
}

impl FactorBasis<'_> {
    /// The risk factor from all of its closes.
    pub fn risk_factor(&self) -> RiskFactor {
        let closes = &*self.closes.values;
        let mut sets = Vec::with_capacity(self.sets.len());
        for set in self.sets {
            let tail = Tail::of(&set.variations(closes), &set.confidence);
            sets.push(SetFigures::new(*set, tail, self.rounding));
        }
        let calculated = self.largest_of(&sets, closes.len());
        let (value, source) = self.bounded(calculated);
        RiskFactor {
            value,
            exact: checked_decimal(value).ok(),
            source,
            calculated,
            bounds: self.bounds,
            history_days: closes.len(),
            sets,
        }
    }

    /// The largest risk factor of all sets; none if the history is shorter than the minimum.
    ///
    /// CCP Austria, Margin Calculation Methodology, section 2.2.1, step 6, and section 2.2.4.
    fn largest_of(&self, sets: &[SetFigures], history_days: usize) -> Option<f64> {
        if history_days < self.kind.min_history || !sets.iter().all(SetFigures::is_complete) {
            return None;
        }
        Some(
            sets.iter()
                .map(SetFigures::largest)
                .fold(0.0, f64::at_least),
        )
    }

    /// The calculated risk factor, or else the default, within the bounds.
    fn bounded(&self, calculated: Option<f64>) -> (f64, FactorSource) {
        match calculated {
            Some(value) => self.bounds.apply(value, FactorSource::Calculated),
            None => self.bounds.apply(self.kind.default, FactorSource::Default),
        }
    }

    /// The risk factor of each of `days`, by rolling the windows forward. Each equals that of its day run alone.
    pub fn path(&self, days: Range<usize>) -> Vec<f64> {
        // Closes before every window are left out.
        let reach = self.sets.iter().map(ParameterSet::reach).max().unwrap_or(0);
        let skipped = self.closes.up_to(days.start).len().saturating_sub(reach);
        let closes = self.closes.up_to(days.end.saturating_sub(1));
        let closes = closes.get(skipped..).unwrap_or_default();

        let variations: Vec<Vec<f64>> = self
            .sets
            .iter()
            .map(|set| vector::variations(closes, set.holding_days))
            .collect();
        let mut windows: Vec<RollingTail<'_>> = (self.sets.iter().zip(&variations))
            .map(|(set, values)| RollingTail::new(values, set.lookback, &set.confidence))
            .collect();

        let scale = rounding_scale(self.rounding);
        let mut figures = Vec::with_capacity(windows.len());
        let mut path = Vec::with_capacity(days.len());
        for t in days {
            let history_days = self.closes.up_to(t).len();
            figures.clear();
            for (set, window) in self.sets.iter().zip(&mut windows) {
                let mut tail =
                    window.advance((history_days - skipped).saturating_sub(set.holding_days));
                if could_round_either_way(tail.normal, scale) {
                    tail = window.exact();
                }
                figures.push(SetFigures::new(*set, tail, self.rounding));
            }
            let (value, _) = self.bounded(self.largest_of(&figures, history_days));
            path.push(value);
        }
        path
    }
}

/// Whether a rolled figure is so near a half that its error could tip the rounding.
fn could_round_either_way(figure: f64, scale: f64) -> bool {
    let from_the_half = ((figure * scale).fract() - 0.5).abs();
    from_the_half < ROLLING_ERROR * scale * figure.at_least(1.0)
}
