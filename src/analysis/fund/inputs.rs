//! What the fund is calculated from, and why there may be none.

use std::collections::BTreeSet;

use crate::{
    domain::*,
    engine::{Reason, RunInputs},
    market::{Ledger, Market},
    models::{AnyMethod, rbm::CreditFactor},
    params::{FundParams, RbmParams},
};

/// The accounts that the fund covers, in the order of their ids. A what-if's other model does not change them.
pub(crate) fn covered_accounts(market: &Market, params: &FundParams) -> Vec<AccountId> {
    market
        .account_ids()
        .filter(|id| params.covers(market.model_on_file(*id)))
        .collect()
}

#[derive(Clone, PartialEq)]
pub(crate) struct FundInputs {
    pub(super) ledger: Ledger,
    /// Each past day is margined by its own parameters.
    pub(super) margining: ByPeriod<Margining>,
    /// The fund is sized today, by today's.
    pub(super) params: FundParams,
}

/// How the covered accounts were margined on some days.
#[derive(Clone, PartialEq)]
pub(super) struct Margining {
    /// Today's house, with those days' terms of products.
    pub ledger: Ledger,
    pub methods: Vec<AnyMethod>,
    /// For the credit factor, if stressed margins are multiplied by it.
    credit: Option<RbmParams>,
}

impl FundInputs {
    pub fn of(inputs: &RunInputs) -> Self {
        let params = &inputs.params.fund;
        Self {
            ledger: inputs.ledger.clone(),
            margining: inputs.by_period(|then| Margining::new(then, params)),
            params: params.clone(),
        }
    }

    pub(super) fn accounts(&self) -> Vec<AccountId> {
        covered_accounts(self.ledger.market(), &self.params)
    }
}

impl Margining {
    fn new(then: &RunInputs, fund: &FundParams) -> Self {
        let covered = covered_accounts(then.market(), fund);
        let models: BTreeSet<Model> = covered.iter().map(|id| then.market()[*id].model).collect();
        Self {
            ledger: then.ledger.clone(),
            methods: models.iter().map(|model| then.method(*model)).collect(),
            credit: fund.stressed_credit_factor.then(|| then.params.rbm.clone()),
        }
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
        "the default fund needs prices, and an account of a model in fund.models, which is rbm unless you set it; it goes by the accounts table"
    )]
    NoFund,
    #[error("found the scenario `{found}`, expected {}", text::one_of(known))]
    UnknownScenario { found: String, known: Vec<Name> },
}

impl Reason for FundError {}
