//! Every account's margin, collateral and call.

use std::{collections::BTreeMap, sync::Arc};

use super::inputs::RunInputs;
use crate::{
    domain::*,
    doubts::Holdings,
    market::Blotter,
    models::{
        AnyMethod, Context, Margin,
        book::{Book, Books, Opened},
        calls::{Call, Due},
        collateral::Collateral,
        power::{buffers::ZoneBuffers, limits::PositionLimit},
        quotes::Quotes,
    },
    work::{Cache, Job, Stage, Stop},
};

/// One account in one run.
#[derive(Clone)]
pub(crate) struct AccountResult {
    pub id: AccountId,
    /// None if its positions cannot be valued.
    pub book: Option<Arc<Book>>,
    /// None if its collateral cannot be valued.
    pub collateral: Option<Collateral>,
    /// The error is why the account is incomplete. It then has no requirement and no call.
    pub margin: Result<Margin, Unvalued>,
    pub requirement: Option<Money>,
    pub call: Option<Call>,
    /// When its call has to be met.
    pub due: Option<Due>,
}

impl AccountResult {
    fn new(
        inputs: &RunInputs,
        method: &AnyMethod,
        opened: &Opened,
        margin: Result<Margin, Unvalued>,
    ) -> Self {
        let collateral = Collateral::of(&inputs.ledger, &inputs.params.collateral, opened.account);
        let mut result = Self {
            id: opened.account,
            book: opened.book().ok().cloned(),
            collateral: collateral.as_ref().ok().cloned(),
            margin,
            requirement: None,
            call: None,
            due: None,
        };
        match (&result.margin, collateral) {
            (Err(_), _) => {}
            (Ok(_), Err(reason)) => result.margin = Err(reason),
            (Ok(margin), Ok(collateral)) => {
                let market = inputs.market();
                let requirement = margin.requirement();
                let rule = method.call_rule(market.moment().run, requirement);
                let call = rule.decide(requirement, collateral.total);
                if call.status == Status::Call {
                    let deadlines = inputs.params.calls.get(&method.model());
                    result.due = deadlines
                        .map(|deadlines| Due::new(*deadlines, market.moment(), market.calendar()));
                }
                result.requirement = Some(requirement);
                result.call = Some(call);
            }
        }
        result
    }

    pub(super) fn holdings(&self) -> Holdings<'_> {
        Holdings {
            account: self.id,
            book: self.book.as_deref(),
            collateral: self.collateral.as_ref(),
            requirement: self.requirement,
            unvalued: self.margin.as_ref().err(),
            footing: self
                .margin
                .as_ref()
                .ok()
                .and_then(|margin| margin.footing()),
        }
    }

    pub fn status(&self) -> Status {
        self.call.map_or(Status::Incomplete, |call| call.status)
    }

    pub fn collateral_value(&self) -> Option<Money> {
        self.collateral.as_ref().map(|collateral| collateral.total)
    }

    /// What is called from it; 0 if nothing is.
    pub fn called(&self) -> Option<Money> {
        self.call.map(|call| call.amount)
    }

    pub fn is_called(&self) -> bool {
        self.called() > Some(Money::ZERO)
    }

    /// Its margin as that of one model; none if it is incomplete, or under another model.
    pub fn margin_as<M: 'static>(&self) -> Option<&M> {
        self.margin.as_ref().ok()?.downcast()
    }
}

/// The open positions of all accounts, model by model.
struct HouseBooks(BTreeMap<Model, Books>);

impl Stage for HouseBooks {
    type Inputs = Blotter;

    fn compute(blotter: &Blotter, _: &Cache) -> Self {
        let quotes = Quotes::for_many_books(blotter.market());
        let mut by_model = BTreeMap::new();
        for &model in Model::ALL {
            let accounts = blotter.market().accounts_of(model);
            if !accounts.is_empty() {
                by_model.insert(
                    model,
                    Books::new(&accounts, |account| {
                        Book::open_at(&quotes, blotter, account)
                    }),
                );
            }
        }
        Self(by_model)
    }
}

/// The figures of a run.
#[derive(Clone)]
pub(crate) struct Results {
    /// In the order of their ids.
    pub accounts: Vec<AccountResult>,
}

impl Results {
    pub fn new(inputs: &RunInputs, cache: &Cache, job: &Job) -> Result<Self, Stop> {
        let context = Context {
            ledger: &inputs.ledger,
            cache,
            job,
        };
        let mut accounts = Vec::new();
        for (model, books) in &cache.stage::<HouseBooks>(inputs.ledger.blotter().clone()).0 {
            let method = inputs.method(*model);
            for (opened, margin) in books.opened().iter().zip(method.margins(context, books)?) {
                accounts.push(AccountResult::new(inputs, &method, opened, margin));
            }
        }
        accounts.sort_by_key(|account| account.id);
        Ok(Self { accounts })
    }

    pub fn account(&self, id: AccountId) -> &AccountResult {
        &self.accounts[id.index()]
    }

    /// The sum of the requirements. It leaves out incomplete accounts; see [`Self::is_partial`].
    pub fn total(&self) -> Money {
        self.accounts
            .iter()
            .filter_map(|account| account.requirement)
            .sum()
    }

    pub fn is_partial(&self) -> bool {
        self.accounts
            .iter()
            .any(|account| account.requirement.is_none())
    }

    /// How many accounts are called, and for how much.
    pub fn calls(&self) -> (usize, Money) {
        let called = self.accounts.iter().filter(|account| account.is_called());
        (
            called.clone().count(),
            called.filter_map(AccountResult::called).sum(),
        )
    }

    /// The position limit of each account of the electricity market whose collateral has a value.
    pub fn position_limits<'a>(
        &self,
        inputs: &'a RunInputs,
    ) -> Vec<(AccountId, Result<PositionLimit<'a>, Unvalued>)> {
        let market = inputs.market();
        let zones = ZoneBuffers::all(market, &inputs.params.power);
        let mut limits = Vec::new();
        for account in &self.accounts {
            if market[account.id].model.segment() == Segment::Electricity
                && let Some(collateral) = account.collateral_value()
            {
                let limit =
                    PositionLimit::new(inputs.ledger.blotter(), &zones, account.id, collateral);
                limits.push((account.id, limit));
            }
        }
        limits
    }
}
