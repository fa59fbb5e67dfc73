//! An account's margin, from its losses in both sets.

use std::sync::Arc;

use super::{
    exposures::{Exposure, Exposures, FlatReason},
    losses::Losses,
    scenarios::{ScenarioSet, Scenarios},
};
use crate::{
    domain::*,
    market::Ledger,
    math::Bounded,
    models::{
        book::Book,
        method::{Footing, ModelDoubt, ModelMargin},
    },
    params::EsParams,
};

/// An account is doubtful if more than this share of its stressed returns is borrowed.
const MOST_BORROWED: f64 = 0.5;

const BORROWED_HISTORY: ModelDoubt = ModelDoubt {
    code: NoticeCode::BorrowedHistory,
    finding: "its stressed scenarios rest mostly on the market's returns, from before its shares were listed",
};

/// X = ES + (1 − max_offset) × (alone − ES)
///
/// Regulation (EU) 153/2013, article 27, caps the offset.
pub(super) fn with_capped_offset(shortfall: f64, alone: f64, max_offset: f64) -> f64 {
    shortfall + (1.0 - max_offset) * (alone - shortfall)
}

/// (1 − stress_weight) × filtered + stress_weight × stressed
pub(super) fn blended(filtered: f64, stressed: f64, stress_weight: f64) -> f64 {
    (1.0 - stress_weight) * filtered + stress_weight * stressed
}

words!(
    /// Which figure is the margin of the simulated positions.
    Decider { Filtered = "filtered", Blended = "blended", Floor = "floor" }
);

/// An account's figures in one set.
#[derive(Clone)]
pub(crate) struct SetFigures {
    pub losses: Arc<Losses>,
    pub shortfall: f64,
    /// The shortfall with its offset capped: X.
    pub margin: f64,
}

impl SetFigures {
    fn new(losses: &Arc<Losses>, max_offset: f64) -> Self {
        let shortfall = losses.expected_shortfall();
        Self {
            losses: losses.clone(),
            shortfall,
            margin: with_capped_offset(shortfall, losses.alone, max_offset),
        }
    }
}

/// A position that is not simulated, with the share of its value that it pays.
#[derive(Clone, Copy)]
pub(crate) struct FlatCharge {
    pub exposure: Exposure,
    pub reason: FlatReason,
    pub rate: f64,
}

impl FlatCharge {
    pub fn amount(&self) -> f64 {
        self.exposure.value.abs() * self.rate
    }
}

/// What an account's margin is made of.
pub(super) struct Parts<'a> {
    pub book: &'a Arc<Book>,
    pub exposures: &'a Arc<Exposures>,
    pub scenarios: &'a Arc<Scenarios>,
    pub filtered: &'a Arc<Losses>,
    pub stressed: &'a Arc<Losses>,
    pub flat_charges: Vec<FlatCharge>,
}

/// An account's margin. Its terms are in the base currency, and not rounded.
#[derive(Clone)]
pub(crate) struct EsMargin {
    pub book: Arc<Book>,
    pub exposures: Arc<Exposures>,
    pub scenarios: Arc<Scenarios>,
    pub params: EsParams,
    pub filtered: SetFigures,
    pub stressed: SetFigures,
    pub flat_charges: Vec<FlatCharge>,
    requirement: Money,
}

impl EsMargin {
    pub(super) fn new(parts: Parts<'_>, params: &EsParams) -> Result<Self, Unvalued> {
        let mut margin = Self {
            book: parts.book.clone(),
            exposures: parts.exposures.clone(),
            scenarios: parts.scenarios.clone(),
            params: params.clone(),
            filtered: SetFigures::new(parts.filtered, params.max_offset),
            stressed: SetFigures::new(parts.stressed, params.max_offset),
            flat_charges: parts.flat_charges,
            requirement: Money::ZERO,
        };
        let uncovered = margin.initial_margin() - margin.exposures.variation_margin;
        margin.requirement = Money::from_f64(uncovered.at_least(0.0))?;
        Ok(margin)
    }

    pub fn of_set(&self, set: ScenarioSet) -> &SetFigures {
        match set {
            ScenarioSet::Filtered => &self.filtered,
            ScenarioSet::Stressed => &self.stressed,
        }
    }

    pub fn blended(&self) -> f64 {
        blended(
            self.filtered.margin,
            self.stressed.margin,
            self.params.stress_weight,
        )
    }

    /// es.floor × max(Σ long values, Σ |short values|)
    pub fn floor(&self) -> f64 {
        self.params.floor * self.exposures.long.at_least(self.exposures.short)
    }

    /// max(blended, filtered, floor)
    pub fn simulated(&self) -> f64 {
        self.blended()
            .at_least(self.filtered.margin)
            .at_least(self.floor())
    }

    pub fn decider(&self) -> Decider {
        if self.floor() > self.blended().at_least(self.filtered.margin) {
            Decider::Floor
        } else if self.blended() > self.filtered.margin {
            Decider::Blended
        } else {
            Decider::Filtered
        }
    }

    pub fn flat(&self) -> f64 {
        self.flat_charges.iter().map(FlatCharge::amount).sum()
    }

    pub fn initial_margin(&self) -> f64 {
        self.simulated() + self.flat()
    }

    /// The requirement, if it would have the same cent had its positions' values been rounded in another way.
    pub(super) fn sure_requirement(&self) -> Option<Money> {
        /// More roundings than a value and its loss have been through.
        const ROUNDINGS_PER_TERM: usize = 64;
        /// More than the slack that [`Money::from_f64`] gives a half.
        const LEAST_ERROR: f64 = 1e-9;
        let roundings =
            self.exposures.simulated.len() + self.flat_charges.len() + ROUNDINGS_PER_TERM;
        let size = self.filtered.losses.alone.abs()
            + self.stressed.losses.alone.abs()
            + self.initial_margin();
        let error = (roundings as f64 * f64::EPSILON * size).at_least(LEAST_ERROR);
        let uncovered = self.initial_margin() - self.exposures.variation_margin;
        let [lowest, highest] =
            [-error, error].map(|error| Money::from_f64(uncovered + error).ok());
        (lowest == highest).then_some(self.requirement)
    }

    /// The share of the stress window's returns that are the market's, with each position weighted by its size.
    pub fn borrowed_share(&self) -> f64 {
        let window = &self.scenarios.stress_window;
        let mut borrowed = 0.0;
        for position in &self.exposures.simulated {
            let days = self
                .scenarios
                .returns()
                .borrowed_days(position.instrument, window);
            borrowed += position.value.abs() * days.len() as f64 / window.len() as f64;
        }
        if borrowed == 0.0 {
            0.0
        } else {
            borrowed / (self.exposures.long + self.exposures.short)
        }
    }
}

impl ModelMargin for EsMargin {
    fn requirement(&self) -> Money {
        self.requirement
    }

    /// What the flat positions pay.
    fn add_ons(&self) -> Result<Money, Unvalued> {
        Money::from_f64(self.flat())
    }

    fn notices(&self, _: &Ledger) -> Vec<Notice> {
        Vec::new()
    }

    fn footing(&self) -> Option<Footing> {
        let days = [ScenarioSet::Filtered, ScenarioSet::Stressed]
            .map(|set| self.scenarios.days_behind(&self.scenarios.ends(set)));
        Some(Footing {
            stretches: days.map(|days| (days.start, days.end - 1)),
            doubt: (self.borrowed_share() > MOST_BORROWED).then_some(BORROWED_HISTORY),
        })
    }
}
