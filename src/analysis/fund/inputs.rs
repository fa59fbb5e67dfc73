//! What the fund is calculated from, and why there may be none.

use crate::{
    domain::*,
    engine::{Reason, RunInputs},
    market::{Ledger, Market},
    models::{AnyMethod, rbm::CreditFactor},
    params::{FundParams, RbmParams},
};

/// The accounts that the fund covers, in the order of their ids.
pub(crate) fn covered_accounts(market: &Market, params: &FundParams) -> Vec<AccountId> {
    market
        .account_ids()
        .filter(|id| params.covers(market[*id].model))
        .collect()
}

#[derive(Clone, PartialEq)]
pub(crate) struct FundInputs {
    pub(super) ledger: Ledger,
    /// The methods that the covered accounts are margined by.
    pub(super) methods: Vec<AnyMethod>,
    /// For the credit factor, if stressed margins are multiplied by it.
    credit: Option<RbmParams>,
    pub(super) params: FundParams,
}

impl FundInputs {
    pub fn of(inputs: &RunInputs) -> Self {
        let params = &inputs.params.fund;
        let models = Model::ALL.iter().filter(|model| params.covers(**model));
        Self {
            ledger: inputs.ledger.clone(),
            methods: models.map(|model| inputs.method(*model)).collect(),
            credit: params
                .stressed_credit_factor
                .then(|| inputs.params.rbm.clone()),
            params: params.clone(),
        }
    }

    pub(super) fn accounts(&self) -> Vec<AccountId> {
        covered_accounts(self.ledger.market(), &self.params)
    }

    /// What an account's cost of closing is multiplied by on the day of `then`: RBM's credit factor, or 1.
    pub(super) fn stress_factor(&self, then: &Ledger, account: AccountId) -> f64 {
        match &self.credit {
            Some(params) if then.market()[account].model == Model::Rbm => {
                let terms = then.terms_of(account);
                float(CreditFactor::new(params, terms.rating, terms.extra_surplus).value)
            }
            _ => 1.0,
        }
    }
}

/// Why a question about the fund has no answer.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FundError {
    #[error(
        "the default fund needs prices, and an account of a model in fund.models, which is rbm unless you set it"
    )]
    NoFund,
    #[error("found the scenario `{found}`, expected {}", text::one_of(known))]
    UnknownScenario { found: String, known: Vec<Name> },
}

impl Reason for FundError {}
