//! What a search for a remedy is asked.

use std::ops::RangeInclusive;

use crate::{
    analysis::backtest::Yardstick,
    domain::{Model, Word, text, typed_number},
    engine::{Reason, RunInputs, SearchNote},
    market::Market,
    params::Key,
};

const MOST_PARAMETERS: usize = 4;
const COVERAGES: RangeInclusive<f64> = 0.5..=1.0;

/// Why a search cannot be made.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum RemedyError {
    #[error("a search takes 1 to {MOST_PARAMETERS} parameters, found {0}")]
    ParameterCount(usize),
    #[error("{0} stands twice")]
    Twice(Key),
    #[error("{0} has no steps to search along; give it a value first")]
    NoSteps(Key),
    #[error("{0} changes the test and not the margin, so it is no remedy")]
    OfTheTest(Key),
    #[error("found `{found}`, expected a coverage from 50% to 100%")]
    NotACoverage { found: String },
    #[error("found `{found}`, expected a peak to trough of 1 or more, such as 1.5")]
    NotARatio { found: String },
    #[error("there is no back-test `{found}`; the nearest is `{nearest}`")]
    UnknownTest { found: String, nearest: String },
    #[error("no past day of the {0} can be tested, so there is no aim to reach")]
    Untested(String),
}

impl Reason for RemedyError {}

/// What a remedy has to reach.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Goal {
    pub coverage: f64,
    /// The most that the house's tested requirement may have.
    pub peak_to_trough: Option<f64>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Question {
    pub keys: Vec<Key>,
    pub yardstick: Yardstick,
    pub goal: Goal,
}

impl Question {
    /// Without a `yardstick` the keys are judged by their own.
    pub fn new(
        keys: Vec<Key>,
        yardstick: Option<Yardstick>,
        goal: Goal,
    ) -> Result<Self, RemedyError> {
        if !(1..=MOST_PARAMETERS).contains(&keys.len()) {
            return Err(RemedyError::ParameterCount(keys.len()));
        }
        for (place, key) in keys.iter().enumerate() {
            if keys[..place].contains(key) {
                return Err(RemedyError::Twice(key.clone()));
            }
            if key.spec().section() == "backtest" {
                return Err(RemedyError::OfTheTest(key.clone()));
            }
        }
        let yardstick =
            yardstick.unwrap_or_else(|| Yardstick::of(&keys.iter().collect::<Vec<_>>()));
        Ok(Self {
            keys,
            yardstick,
            goal,
        })
    }

    /// As a what-if keeps it.
    pub fn note(&self, market: &Market) -> SearchNote {
        SearchNote {
            keys: self.keys.clone(),
            test: self.yardstick.code(market),
            coverage: self.goal.coverage,
            peak_to_trough: self.goal.peak_to_trough,
        }
    }

    pub fn of_note(note: &SearchNote, inputs: &RunInputs) -> Result<Self, RemedyError> {
        let goal = Goal {
            coverage: read_coverage(&note.coverage.to_string())?,
            peak_to_trough: note.peak_to_trough,
        };
        Self::new(
            note.keys.clone(),
            Some(find_test(&note.test, inputs)?),
            goal,
        )
    }

    /// `99% coverage of the risk factors`
    pub fn in_words(&self, market: &Market) -> String {
        let coverage = format!(
            "{} coverage of the {}",
            text::rate(self.goal.coverage),
            self.yardstick.name(market)
        );
        match self.goal.peak_to_trough {
            Some(most) => format!(
                "{coverage}, with a peak to trough of at most {}",
                text::number(most)
            ),
            None => coverage,
        }
    }
}

/// The back-test with a [code](Yardstick::code).
pub(crate) fn find_test(code: &str, inputs: &RunInputs) -> Result<Yardstick, RemedyError> {
    if let Ok(model) = Model::from_word(code) {
        return Ok(Yardstick::Accounts(Some(model)));
    }
    let all = Yardstick::all(inputs);
    let codes: Vec<String> = all.iter().map(|test| test.code(inputs.market())).collect();
    let place = codes.iter().position(|known| known == code);
    place.map(|place| all[place]).ok_or_else(|| {
        let of_the_id = codes
            .iter()
            .find(|known| known.ends_with(&format!(":{code}")));
        let nearest = of_the_id.or_else(|| Some(text::closest(code, codes.iter())?.1));
        RemedyError::UnknownTest {
            found: code.into(),
            nearest: nearest.cloned().unwrap_or_default(),
        }
    })
}

/// Reads a coverage such as `99.5%`, `99.5` or `0.995`.
pub(crate) fn read_coverage(text: &str) -> Result<f64, RemedyError> {
    let coverage = typed_number::share(text)
        .ok()
        .filter(|coverage| COVERAGES.contains(coverage));
    coverage.ok_or_else(|| RemedyError::NotACoverage {
        found: text.to_owned(),
    })
}

pub(crate) fn read_peak_to_trough(text: &str) -> Result<f64, RemedyError> {
    let ratio = typed_number::number(text)
        .ok()
        .filter(|ratio| *ratio >= 1.0 && ratio.is_finite());
    ratio.ok_or_else(|| RemedyError::NotARatio {
        found: text.to_owned(),
    })
}
