//! The result of one run.

use std::sync::{Arc, OnceLock};

use super::{Case, Halt, Job, Stages, notices};
use crate::{
    domain::*,
    models::{
        book::Book,
        calls::{Call, Due},
        coh,
        collateral::Collateral,
        derivatives,
        options::Options,
        pamp::RiskFactors,
        power::{self, buffers::ZoneBuffers, limits::Limit},
        rbm,
    },
    snapshot::{Market, Snapshot},
};

#[derive(Clone)]
pub(crate) enum Margin {
    Rbm(rbm::Margin),
    Coh(coh::account::Margin),
    Power(power::Margin),
    Derivatives(derivatives::account::Margin),
}

impl Margin {
    pub fn requirement(&self) -> Money {
        match self {
            Self::Rbm(margin) => margin.requirement,
            Self::Coh(margin) => margin.requirement(),
            Self::Power(margin) => margin.requirement(),
            Self::Derivatives(margin) => margin.requirement(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct AccountResult {
    pub id: AccountId,
    pub book: Option<Arc<Book>>,
    pub collateral: Option<Collateral>,
    /// The error is why the account is incomplete.
    pub margin: Result<Margin, String>,
    pub requirement: Option<Money>,
    pub call: Option<Call>,
}

impl AccountResult {
    pub fn status(&self) -> Status {
        self.call.map_or(Status::Incomplete, |call| call.status)
    }

    pub fn collateral_value(&self) -> Option<Money> {
        self.collateral.as_ref().map(|collateral| collateral.total)
    }

    pub fn called(&self) -> Option<Money> {
        self.call.map(|call| call.amount)
    }

    pub fn is_called(&self) -> bool {
        self.called() > Some(Money::ZERO)
    }

    pub fn power(&self) -> Option<&power::Margin> {
        if let Ok(Margin::Power(margin)) = &self.margin {
            Some(margin)
        } else {
            None
        }
    }

    pub fn derivatives(&self) -> Option<&derivatives::account::Margin> {
        if let Ok(Margin::Derivatives(margin)) = &self.margin {
            Some(margin)
        } else {
            None
        }
    }

    pub fn coh(&self) -> Option<&coh::account::Margin> {
        if let Ok(Margin::Coh(margin)) = &self.margin {
            Some(margin)
        } else {
            None
        }
    }
}

pub(crate) struct Run {
    pub case: Case,
    /// By `AccountId`.
    pub accounts: Vec<AccountResult>,
    pub risk_factors: Arc<RiskFactors>,
    pub options: Arc<Options>,
    notices: OnceLock<Vec<Notice>>,
}

impl Run {
    pub(super) fn new(case: &Case, stages: &Stages, job: &Job) -> Result<Self, Halt> {
        let (market, params) = (&case.market, &*case.params);
        let (books, risk_factors) = (
            stages.books(market),
            stages.risk_factors(market, &params.pamp),
        );
        let model = |account: AccountId| market.snapshot[account].model;
        let margins = stages.margins(
            (market, params),
            &books,
            model,
            |id| Some(risk_factors.get(id)?.exact),
            job,
        )?;
        let result = |((id, book), margin): (&super::stages::Opened, Result<Margin, String>)| {
            let collateral = Collateral::of(market, &params.collateral, *id);
            let margin = margin
                .and_then(|margin| collateral.as_ref().map(|_| margin).map_err(String::clone));
            let (requirement, collateral) = (
                margin.as_ref().ok().map(Margin::requirement),
                collateral.ok(),
            );
            let decide = |(required, held): (Money, &Collateral)| {
                Call::decide(
                    model(*id),
                    market.moment.run,
                    &params.rbm,
                    required,
                    held.total,
                )
            };
            let call = requirement.zip(collateral.as_ref()).map(decide);
            AccountResult {
                id: *id,
                book: book.clone().ok(),
                collateral,
                margin,
                requirement,
                call,
            }
        };
        let accounts = books.books.iter().zip(margins).map(result).collect();
        Ok(Self {
            case: case.clone(),
            accounts,
            risk_factors,
            options: stages.options(market),
            notices: OnceLock::new(),
        })
    }

    pub(super) fn for_case(&self, case: &Case) -> Self {
        Self {
            case: case.clone(),
            accounts: self.accounts.clone(),
            risk_factors: self.risk_factors.clone(),
            options: self.options.clone(),
            notices: self.notices.clone(),
        }
    }

    pub fn market(&self) -> &Market {
        &self.case.market
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.case.market.snapshot
    }

    pub fn account(&self, id: AccountId) -> &AccountResult {
        &self.accounts[id.index()]
    }

    pub fn of_member(&self, member: MemberId) -> impl Iterator<Item = &AccountResult> + Clone {
        self.accounts
            .iter()
            .filter(move |account| self.snapshot()[account.id].member == member)
    }

    pub fn of_model(&self, model: Model) -> impl Iterator<Item = &AccountResult> + Clone {
        self.accounts
            .iter()
            .filter(move |account| self.snapshot()[account.id].model == model)
    }

    /// Leaves out incomplete accounts; see `is_partial`.
    pub fn total(&self) -> Money {
        self.accounts
            .iter()
            .filter_map(|account| account.requirement)
            .sum()
    }

    pub fn due(&self, account: AccountId) -> Option<Due> {
        self.account(account).call?.due(
            self.snapshot()[account].model,
            self.market().moment,
            &self.snapshot().calendar,
        )
    }

    /// How many accounts are called, and for how much.
    pub fn calls(&self) -> (usize, Money) {
        let called = || self.accounts.iter().filter(|account| account.is_called());
        (
            called().count(),
            called().filter_map(AccountResult::called).sum(),
        )
    }

    pub fn model_total(&self, model: Model) -> Money {
        self.of_model(model)
            .filter_map(|account| account.requirement)
            .sum()
    }

    pub fn member_total(&self, member: MemberId) -> Money {
        self.of_member(member)
            .filter_map(|account| account.requirement)
            .sum()
    }

    pub fn is_partial(&self) -> bool {
        self.count(Status::Incomplete) > 0
    }

    pub fn count(&self, status: Status) -> usize {
        self.accounts
            .iter()
            .filter(|account| account.status() == status)
            .count()
    }

    /// The position limit of each power account whose collateral has a value.
    pub fn limits(&self) -> Vec<(AccountId, Limit<'_>)> {
        let zones = ZoneBuffers::all(self.market(), &self.case.params.power);
        let limit = |account: &AccountResult| {
            Some((
                account.id,
                Limit::new(
                    self.market(),
                    &zones,
                    account.id,
                    account.collateral_value()?,
                ),
            ))
        };
        self.of_model(Model::Power).filter_map(limit).collect()
    }

    pub fn notices(&self) -> &[Notice] {
        self.notices
            .get_or_init(|| notices::abridge(self.all_notices()))
    }

    /// Without a limit on each kind.
    pub fn all_notices(&self) -> Vec<Notice> {
        notices::of_run(self)
    }
}
