//! What the fund is calculated from, and why there may be none.

use crate::{
    domain::*,
    engine::{Reason, RunInputs},
    market::{Ledger, Market},
    models::{Method, rbm::Rbm},
    params::FundParams,
};

/// Whether the fund covers the accounts of a model.
pub(crate) fn covers(model: Model) -> bool {
    match model {
        Model::Rbm => true,
        Model::Coh | Model::Power | Model::Derivatives => false,
    }
}

/// The accounts that the fund covers, in the order of their ids.
pub(crate) fn covered_accounts(market: &Market) -> Vec<AccountId> {
    market
        .account_ids()
        .filter(|id| covers(market[*id].model))
        .collect()
}

#[derive(Clone, PartialEq)]
pub(crate) struct FundInputs {
    pub(super) ledger: Ledger,
    /// The method that the covered accounts are margined by.
    pub(super) method: Rbm,
    pub(super) params: FundParams,
}

impl FundInputs {
    pub fn of(inputs: &RunInputs) -> Self {
        Self {
            ledger: inputs.ledger.clone(),
            method: Rbm::new(&inputs.params),
            params: inputs.params.fund.clone(),
        }
    }

    pub(super) fn accounts(&self) -> Vec<AccountId> {
        covered_accounts(self.ledger.market())
    }
}

/// Why a question about the fund has no answer.
#[derive(Debug, thiserror::Error)]
pub(crate) enum FundError {
    #[error(
        "the default fund covers the cash market, and needs prices and an account of the model rbm"
    )]
    NoFund,
    #[error("found the scenario `{found}`, expected {}", text::one_of(known))]
    UnknownScenario { found: String, known: Vec<Name> },
    #[error("{0} has no rbm account, and so no part in the fund")]
    Outsider(Name),
}

impl Reason for FundError {}
