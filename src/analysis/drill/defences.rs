//! What stands between a default and the house's end: the fund as it is held, and the dedicated resources.

use std::sync::Arc;

use super::exposure::{Exposure, FundSide};
use crate::{
    analysis::fund::Fund,
    domain::*,
    engine::{Case, Run},
};

const DEDICATED_RESOURCES: &str = "fund.dedicated_resources";

words!(
    /// Money that is counted although nobody has said that it is there.
    Assumption { Contributions = "contributions", DedicatedResources = "dedicated_resources" }
);

impl Assumption {
    pub fn sentence(self) -> &'static str {
        match self {
            Self::Contributions => {
                "no member has a previous_dynamic, so the required contributions are assumed paid"
            }
            Self::DedicatedResources => {
                "fund.dedicated_resources is not set, so the built-in amount is assumed"
            }
        }
    }
}

/// The fund, beside the accounts of the same run.
pub(crate) struct Defences {
    pub fund: Arc<Fund>,
    pub exposure: Arc<Exposure>,
    pub assumed: Vec<Assumption>,
}

impl Defences {
    pub fn new(case: &Case, fund: Arc<Fund>, exposure: Arc<Exposure>) -> Self {
        let mut assumed = Vec::new();
        if fund.is_assumed_paid {
            assumed.push(Assumption::Contributions);
        }
        if case
            .overrides
            .default_amounts()
            .any(|key| key.to_string() == DEDICATED_RESOURCES)
        {
            assumed.push(Assumption::DedicatedResources);
        }
        Self {
            fund,
            exposure,
            assumed,
        }
    }

    /// What the members have paid in, and the dedicated resources.
    pub fn resources(&self) -> Money {
        self.fund.held() + self.fund.dedicated()
    }

    /// The fund's. It is incomplete too if one of its accounts cannot be closed in this run.
    pub fn certainty(&self, run: &Run) -> Certainty {
        self.fund.certainty(run).of_result(self.is_partial())
    }

    pub fn is_partial(&self) -> bool {
        let mut accounts = self.exposure.accounts();
        self.fund.partial
            || accounts.any(|account| account.side == FundSide::Inside && account.failure.is_some())
    }

    pub fn notices(&self) -> Vec<Notice> {
        let assumed = self.assumed.iter();
        let mut notices: Vec<Notice> = assumed
            .map(|assumption| Notice::new(NoticeCode::AssumedResources, assumption.sentence()))
            .collect();
        notices.extend_from_slice(&self.fund.notices);
        notices.extend(self.exposure.notices());
        notices
    }
}
