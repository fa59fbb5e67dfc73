//! What closing each account costs at the run's prices and in each scenario, and what its collateral is worth there.

use std::{cmp::Reverse, collections::BTreeMap, sync::Arc};

use rayon::prelude::*;
use rust_decimal::Decimal;

use super::{
    cash::Payments,
    margin::{AccountLoss, Closed},
};
use crate::{
    analysis::{fund::FundError, stress},
    domain::*,
    engine::{Analysis, Engine, Halt, RunInputs},
    market::{Affiliates, Ledger, Market},
    math::Bounded,
    models::{
        book::{Book, Position},
        closing::{Closing, Settlement},
        collateral::{Collateral, ValuedPledge},
        options::Options,
        power::payments,
        stress::{ShockDirection, Shocks},
    },
    params::{CollateralParams, FundParams},
    snapshot::Asset,
    work::{Job, Stop},
};

/// The built-in scenario that moves nothing further.
const NOW: &str = "now";
/// The house has to withstand the default of so many groups.
///
/// Regulation (EU) 648/2012, article 43.
pub(super) const COVERED_DEFAULTS: usize = 2;

/// Whether a defaulter's segregated accounts move to another member, with their collateral.
///
/// CCP Austria, Margin Calculation Methodology, section 2.1.1.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Porting {
    #[default]
    On,
    Off,
}

/// Whether the fund covers an account. No collateral crosses from one side to the other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FundSide {
    Inside,
    Outside,
}

#[derive(Clone, PartialEq)]
pub(crate) struct ExposureInputs {
    ledger: Ledger,
    collateral: CollateralParams,
    fund: FundParams,
    closings: BTreeMap<Model, Closing>,
}

impl ExposureInputs {
    pub fn of(inputs: &RunInputs) -> Self {
        let closings = Model::ALL
            .iter()
            .map(|model| (*model, inputs.method(*model).closing()));
        Self {
            ledger: inputs.ledger.clone(),
            collateral: inputs.params.collateral.clone(),
            fund: inputs.params.fund.clone(),
            closings: closings.collect(),
        }
    }
}

/// What one account holds and owes.
pub(crate) struct AccountExposure {
    pub id: AccountId,
    pub side: FundSide,
    is_client: bool,
    is_segregated: bool,
    closing: Closing,
    /// None if its positions cannot be valued. It then counts as empty.
    pub book: Option<Book>,
    /// Empty if they cannot be valued.
    pub pledges: Vec<ValuedPledge>,
    /// Power that is bought and not yet paid for.
    pub unpaid_deliveries: f64,
    /// What futures that settle daily have lost since their last close.
    pub unpaid_variation: f64,
    pub payments: Payments,
    /// In each scenario.
    pub losses: Vec<AccountLoss>,
    /// The first reason why one of its figures is lacking.
    pub failure: Option<Unvalued>,
}

impl AccountExposure {
    fn new(
        inputs: &ExposureInputs,
        options: &Options,
        scenarios: &[Shocks],
        id: AccountId,
    ) -> Self {
        let blotter = inputs.ledger.blotter();
        let market = blotter.market();
        let row = &market[id];
        let closing = inputs.closings[&row.model];
        let mut failure = None;
        let book = noting(&mut failure, Book::open(blotter, id));
        let collateral = noting(
            &mut failure,
            Collateral::of(&inputs.ledger, &inputs.collateral, id),
        );
        let positions = book.iter().flat_map(|book| &book.positions);
        let mut account = Self {
            id,
            side: if inputs.fund.covers(market.model_on_file(id)) {
                FundSide::Inside
            } else {
                FundSide::Outside
            },
            is_client: row.category == Category::Client,
            is_segregated: row.is_segregated,
            closing,
            pledges: collateral.unwrap_or_default().pledges,
            unpaid_deliveries: payments::unpaid(blotter, id, market.day()).amount,
            unpaid_variation: positions
                .map(|position| unpaid_variation(market, closing, position))
                .sum(),
            payments: noting(&mut failure, Payments::of_account(blotter, id)).unwrap_or_default(),
            book,
            losses: Vec::new(),
            failure: None,
        };
        for shocks in scenarios {
            let loss = noting(&mut failure, account.loss_in(options, shocks, 1.0));
            account.losses.push(loss.unwrap_or_default());
        }
        Self { failure, ..account }
    }

    /// With every shock taken `multiple` times.
    pub(super) fn loss_in(
        &self,
        options: &Options,
        shocks: &Shocks,
        multiple: f64,
    ) -> Result<AccountLoss, Unvalued> {
        let Some(book) = &self.book else {
            return Ok(AccountLoss::default());
        };
        let cost = shocks.cost_of_closing(options, book, self.closing, multiple)?;
        let mut posted = Decimal::ZERO;
        for valued in &self.pledges {
            let stressed = pledge_in_scenario(&options.market, valued, shocks, multiple)?;
            posted += valued.value.min(checked_decimal(stressed)?);
        }
        Ok(AccountLoss {
            loss: Money::from_f64(
                (cost + self.unpaid_deliveries + self.unpaid_variation).at_least(0.0),
            )?,
            posted: Money::round(posted),
            is_client: self.is_client,
        })
    }

    pub fn is_ported(&self, porting: Porting) -> bool {
        self.is_segregated && porting == Porting::On
    }
}

/// The value, or none with the reason kept in `first`.
fn noting<T>(first: &mut Option<Unvalued>, result: Result<T, Unvalued>) -> Option<T> {
    match result {
        Ok(value) => Some(value),
        Err(reason) => {
            first.get_or_insert(reason);
            None
        }
    }
}

/// Daily settlement pays a future up to its close. A move to an intraday mark, or by a what-if, has not been paid.
fn unpaid_variation(market: &Market, closing: Closing, position: &Position) -> f64 {
    if closing.settlement != Settlement::Daily || market[position.instrument].kind != Kind::Future {
        return 0.0;
    }
    if market.moment().run != RunName::Final {
        return -position.day_cash / position.rate;
    }
    let close = market
        .unshocked(position.instrument)
        .unwrap_or(position.price);
    position.units * (close - position.price) / position.rate
}

/// What a pledge fetches in a scenario, in the base currency and without its haircut.
pub(crate) fn pledge_in_scenario(
    market: &Market,
    valued: &ValuedPledge,
    shocks: &Shocks,
    multiple: f64,
) -> Result<f64, Unvalued> {
    let (currency, price_move) = match valued.pledge.asset {
        _ if valued.barred.is_some() => return Ok(0.0),
        Asset::Cash(currency) => (currency, 0.0),
        Asset::Security(id) => (
            market[id].currency,
            shocks.relative_move(market, id, multiple, ShockDirection::Fall)?,
        ),
    };
    let value = valued.pledge.amount * valued.unit_value * (1.0 + price_move);
    Ok(value / shocks.rate(currency, valued.rate, multiple))
}

/// Every account of the house.
pub(crate) struct Exposure {
    /// The stress scenarios, and then `now` unless one of them has that name.
    pub scenarios: Vec<Shocks>,
    /// How many of them are stress scenarios.
    pub stress_scenarios: usize,
    pub groups: Vec<Affiliates>,
    pub(super) options: Arc<Options>,
    by_member: BTreeMap<MemberId, Vec<AccountExposure>>,
}

impl Analysis for Exposure {
    type Inputs = ExposureInputs;

    fn compute(inputs: &ExposureInputs, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        let market = inputs.ledger.market();
        let ids: Vec<AccountId> = market.account_ids().collect();
        job.plan(ids.len())?;
        let mut scenarios = stress::scenarios(&engine.cache, market, &inputs.fund);
        let stress_scenarios = scenarios.len();
        if scenarios.iter().all(|shocks| &*shocks.name != NOW) {
            scenarios.push(Shocks::none(NOW.into()));
        }
        let options = engine.cache.stage::<Options>(market.clone());
        let accounts = ids.into_par_iter().map(|id| {
            job.step()?;
            Ok(AccountExposure::new(inputs, &options, &scenarios, id))
        });
        let mut by_member = BTreeMap::<MemberId, Vec<AccountExposure>>::new();
        for account in accounts.collect::<Result<Vec<_>, Stop>>()? {
            by_member
                .entry(market[account.id].member)
                .or_default()
                .push(account);
        }
        Ok(Self {
            scenarios,
            stress_scenarios,
            groups: market.affiliates(),
            options,
            by_member,
        })
    }
}

impl Exposure {
    /// The members that have an account.
    pub fn members(&self) -> impl Iterator<Item = MemberId> {
        self.by_member.keys().copied()
    }

    pub fn accounts(&self) -> impl Iterator<Item = &AccountExposure> {
        self.by_member.values().flatten()
    }

    pub fn of_member(&self, member: MemberId) -> &[AccountExposure] {
        self.by_member.get(&member).map_or(&[], Vec::as_slice)
    }

    pub fn of_members<'a>(
        &'a self,
        members: &'a [MemberId],
    ) -> impl Iterator<Item = &'a AccountExposure> {
        members.iter().flat_map(|member| self.of_member(*member))
    }

    /// A scenario's place.
    pub fn find_scenario(&self, name: &str) -> Result<usize, FundError> {
        let names = self.scenarios.iter().map(|shocks| shocks.name.clone());
        let place = names.clone().position(|known| &*known == name);
        place.ok_or_else(|| FundError::UnknownScenario {
            found: name.to_owned(),
            known: names.collect(),
        })
    }

    /// The places of all scenarios, with `now` first, so that it is not the last of equally bad ones.
    pub(super) fn places(&self) -> impl Iterator<Item = usize> + use<> {
        (self.stress_scenarios..self.scenarios.len()).chain(0..self.stress_scenarios)
    }

    /// Closes the accounts that some members have on one side.
    pub fn close(
        &self,
        members: &[MemberId],
        side: FundSide,
        scenario: usize,
        porting: Porting,
    ) -> Closed {
        let of_member = |member: &MemberId| {
            let accounts = self.of_member(*member).iter();
            let closed =
                accounts.filter(|account| account.side == side && !account.is_ported(porting));
            Closed::of_member(closed.map(|account| account.losses[scenario]))
        };
        members.iter().map(of_member).sum()
    }

    /// The two groups that lose most on the fund's accounts beyond their collateral, each with that loss.
    pub fn two_largest(&self, scenario: usize, porting: Porting) -> Vec<(&Affiliates, Money)> {
        let mut groups = Vec::new();
        for group in &self.groups {
            if self
                .of_members(&group.members)
                .any(|account| account.side == FundSide::Inside)
            {
                groups.push((
                    group,
                    self.close(&group.members, FundSide::Inside, scenario, porting),
                ));
            }
        }
        groups.sort_by_key(|(_, closed)| Reverse((closed.beyond_margin(), closed.loss)));
        groups.truncate(COVERED_DEFAULTS);
        groups
            .into_iter()
            .map(|(group, closed)| (group, closed.beyond_margin()))
            .collect()
    }

    /// What [`Self::two_largest`] lose together.
    pub fn loss_of_two_largest(&self, scenario: usize, porting: Porting) -> Money {
        let groups = self.two_largest(scenario, porting).into_iter();
        groups.map(|(_, loss)| loss).sum()
    }

    /// One for each account that lacks a figure.
    pub fn notices(&self) -> impl Iterator<Item = Notice> {
        self.accounts().filter_map(|account| {
            let name = &self.options.market[account.id].id;
            let message = format!(
                "{name} cannot be closed in full in this run: {}",
                account.failure.as_ref()?
            );
            Some(
                Notice::new(NoticeCode::IncompleteAccount, message)
                    .about(Subject::Account(account.id)),
            )
        })
    }
}
