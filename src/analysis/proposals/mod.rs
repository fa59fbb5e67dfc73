//! The decisions that recur, each as the values that it would set. They start from the baseline, never from a what-if.

pub(crate) mod buffers;
pub(crate) mod scan_ranges;

use toml::Value;

use self::{buffers::BufferReview, scan_ranges::RangeReview};
use crate::{
    domain::words,
    engine::{Case, Change, Engine, Halt, WhatIf},
    params::Key,
    work::Job,
};

words!(
    /// A decision that recurs.
    Review { ScanRanges = "scan-ranges", Buffers = "buffers" }
);

/// A value that a review would set.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ProposedValue {
    pub key: Key,
    pub value: Value,
    pub reason: String,
}

/// What a review looked at, with what it proposes for each.
pub(crate) enum Proposal {
    ScanRanges(Vec<RangeReview>),
    Buffers(Vec<BufferReview>),
}

impl Proposal {
    pub fn new(engine: &Engine, case: &Case, review: Review, job: &Job) -> Result<Self, Halt> {
        let baseline = engine.case(case.snapshot(), &WhatIf::default(), case.market().moment())?;
        Ok(match review {
            Review::ScanRanges => Self::ScanRanges(scan_ranges::review(&baseline)?),
            Review::Buffers => Self::Buffers(buffers::review(engine, &baseline, job)?),
        })
    }

    pub fn values(&self) -> Vec<ProposedValue> {
        match self {
            Self::ScanRanges(products) => products
                .iter()
                .filter_map(|own| own.proposed.clone())
                .collect(),
            Self::Buffers(models) => models
                .iter()
                .filter_map(|own| own.proposed.clone())
                .collect(),
        }
    }
}

impl ProposedValue {
    pub fn add_to(self, what_if: &mut WhatIf) {
        let Self { key, value, reason } = self;
        what_if.push(Change::Parameter { key, value }).reason = Some(reason);
    }
}
