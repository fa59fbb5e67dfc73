//! Our figures against the clearing system's, and what would close the gap.

use std::{collections::BTreeMap, sync::Arc};

use rayon::prelude::*;
use toml::Value;

use crate::{
    domain::*,
    engine::{Analysis, Case, Engine, Halt, Reason, Results, RunInputs},
    math::vector,
    params::{Key, Overrides, Params, ValueType},
    snapshot::Snapshot,
    work::{Cache, Job, Stop},
};

/// The official requirements of one run, by the account's id.
type OfficialMargins = BTreeMap<Name, Money>;

/// A difference this little over the tolerance is within it: the excess is a rounding error.
const WITHIN_ROUNDING: f64 = 1e-12;

#[derive(Debug, thiserror::Error)]
#[error("there is no official figure for the {} run of {}; {}", .address.run, .address.day, match .latest {
    Some(day) => format!("the latest for that run is of {day}"),
    None => "`margindesk import` adds them to the tables official_margins and official_factors".into(),
})]
struct NothingOfficial {
    address: RunAddress,
    latest: Option<Day>,
}

impl Reason for NothingOfficial {}

/// One account in one run.
pub(crate) struct AccountGap {
    /// As the clearing system writes it.
    pub code: Name,
    /// None if the snapshot lacks it.
    pub account: Option<AccountId>,
    /// None as well if it is incomplete.
    pub ours: Option<Money>,
    pub official: Money,
    pub is_within: bool,
    /// The part of the difference that goes away with the official risk factors.
    pub by_risk_factors: Option<Money>,
    /// It is within the tolerance with our risk factors, and not with the official ones.
    is_contradicted: bool,
}

impl AccountGap {
    /// Ours less the official one.
    pub fn difference(&self) -> Option<Money> {
        Some(self.ours? - self.official)
    }

    /// A figure that we lack differs by all of the official one.
    pub fn distance(&self) -> Money {
        let difference = self.ours.unwrap_or_default() - self.official;
        difference.max(Money::ZERO - difference)
    }
}

/// One instrument's risk factor.
pub(crate) struct FactorGap {
    pub code: Name,
    pub instrument: Option<InstrumentId>,
    pub ours: Option<f64>,
    pub official: f64,
    pub is_within: bool,
}

impl FactorGap {
    pub fn difference(&self) -> Option<f64> {
        Some(float(decimal(self.ours?) - decimal(self.official)))
    }
}

/// All accounts on one day.
#[derive(Clone, Copy)]
pub(crate) struct DayGap {
    pub day: Day,
    pub accounts: usize,
    pub outside: usize,
    /// The sum of the absolute differences.
    pub distance: Money,
}

impl DayGap {
    fn new(day: Day, gaps: &[AccountGap]) -> Self {
        Self {
            day,
            accounts: gaps.len(),
            outside: gaps.iter().filter(|gap| !gap.is_within).count(),
            distance: gaps.iter().map(AccountGap::distance).sum(),
        }
    }
}

/// Another value of a parameter that chooses between readings or rules.
pub(crate) struct Reading {
    pub key: Key,
    pub value: Value,
    /// The sum of the absolute differences that it leaves.
    pub remaining: Money,
}

pub(crate) struct Reconciliation {
    pub today: DayGap,
    pub accounts: Vec<AccountGap>,
    /// Those of our accounts with a requirement that have no official figure.
    pub not_reported: Vec<AccountId>,
    pub instruments: Vec<FactorGap>,
    /// The days with official figures, oldest first.
    pub trend: Vec<DayGap>,
    /// Best first.
    pub readings: Vec<Reading>,
}

impl Analysis for Reconciliation {
    type Inputs = Case;

    fn compute(case: &Case, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        let address = RunAddress::from(case.market().moment());
        let official = &case.snapshot().official;
        let none = OfficialMargins::new();
        let margins = official
            .margins
            .get(&(address.run, address.day))
            .unwrap_or(&none);
        let instruments = factor_gaps(engine, case, job)?;
        if margins.is_empty() && instruments.is_empty() {
            let days = official
                .margins
                .keys()
                .filter(|(run, _)| *run == address.run);
            return Err(NothingOfficial {
                address,
                latest: days.map(|(_, day)| *day).max(),
            }
            .into());
        }
        let results = engine.results(&case.inputs, job)?;
        let mut accounts = account_gaps(case, &results, margins);
        if !instruments.is_empty() {
            let inputs = case.inputs.under(with_official_factors(case, &instruments));
            let explained = account_gaps(case, &*engine.other_results(&inputs, job)?, margins);
            for (gap, with_theirs) in accounts.iter_mut().zip(explained) {
                gap.is_contradicted = gap.is_within && !with_theirs.is_within;
                gap.by_risk_factors = gap
                    .ours
                    .zip(with_theirs.ours)
                    .map(|(ours, with_theirs)| ours - with_theirs);
            }
        }
        let is_reported = |id: AccountId| accounts.iter().any(|gap| gap.account == Some(id));
        let owing = results
            .accounts
            .iter()
            .filter(|account| account.requirement != Some(Money::ZERO));
        Ok(Self {
            today: DayGap::new(address.day, &accounts),
            not_reported: owing
                .map(|account| account.id)
                .filter(|id| !is_reported(*id))
                .collect(),
            trend: trend(case, &results, job)?,
            readings: readings(engine, case, margins, job)?,
            accounts,
            instruments,
        })
    }
}

impl Reconciliation {
    /// What there is to say about it besides its tables.
    pub fn notices(&self, snapshot: &Snapshot) -> Vec<Notice> {
        let codes = |wanted: fn(&AccountGap) -> bool| -> Vec<&str> {
            self.accounts
                .iter()
                .filter(|gap| wanted(gap))
                .map(|gap| &*gap.code)
                .collect()
        };
        let lists = [
            (
                "outside the tolerance",
                codes(|gap| !gap.is_within && gap.account.is_some()),
            ),
            (
                "whose official figure fits our risk factors, but not the official ones",
                codes(|gap| gap.is_contradicted),
            ),
            (
                "official, but not in the snapshot",
                codes(|gap| gap.account.is_none()),
            ),
            (
                "without an official figure",
                self.not_reported
                    .iter()
                    .map(|id| &*snapshot[*id].id)
                    .collect(),
            ),
        ];
        let filled = lists.into_iter().filter(|(_, ids)| !ids.is_empty());
        filled
            .map(|(what, ids)| {
                Notice::new(
                    NoticeCode::Unreconciled,
                    format!(
                        "{} {what}: {}",
                        text::count(ids.len(), "account"),
                        text::some_of(&ids)
                    ),
                )
            })
            .collect()
    }
}

/// |ours − official| ≤ tolerance × official.
fn is_within(ours: f64, official: f64, tolerance: f64) -> bool {
    (ours - official).abs() <= (tolerance + WITHIN_ROUNDING) * official
}

fn account_gaps(case: &Case, results: &Results, margins: &OfficialMargins) -> Vec<AccountGap> {
    account_gaps_on(case.market().day(), case, results, margins)
}

/// By the tolerance of that day.
fn account_gaps_on(
    day: Day,
    case: &Case,
    results: &Results,
    margins: &OfficialMargins,
) -> Vec<AccountGap> {
    let tolerance = case.inputs.params_on(day).reconcile.tolerance;
    let mut gaps = Vec::with_capacity(margins.len());
    for (code, &official) in margins {
        let account = case.snapshot().find_account(code).ok();
        let ours = account.and_then(|id| results.account(id).requirement);
        gaps.push(AccountGap {
            code: code.clone(),
            account,
            ours,
            official,
            is_within: ours
                .is_some_and(|ours| is_within(ours.to_f64(), official.to_f64(), tolerance)),
            by_risk_factors: None,
            is_contradicted: false,
        });
    }
    gaps
}

fn factor_gaps(engine: &Engine, case: &Case, job: &Job) -> Result<Vec<FactorGap>, Halt> {
    let run = engine.run(case, job)?;
    let tolerance = case.params().reconcile.tolerance;
    let official = case.snapshot().official.factors.get(&case.market().day());
    let gaps = official.into_iter().flatten().map(|(code, &official)| {
        let instrument = case.snapshot().find_instrument(code).ok();
        let ours = instrument
            .and_then(|id| run.risk_factors.get(id))
            .map(|factor| factor.value);
        FactorGap {
            code: code.clone(),
            instrument,
            ours,
            official,
            is_within: ours.is_some_and(|ours| is_within(ours, official, tolerance)),
        }
    });
    Ok(gaps.collect())
}

/// Each official risk factor as its instrument's floor and cap.
fn with_official_factors(case: &Case, gaps: &[FactorGap]) -> Arc<Params> {
    let mut params = case.params().clone();
    for gap in gaps {
        if let Some(id) = gap.instrument {
            let own = params
                .pamp
                .instrument
                .entry(case.market()[id].id.to_string())
                .or_default();
            own.floor = Some(gap.official);
            own.cap = Some(gap.official);
        }
    }
    params.into()
}

/// Each day under its own parameters.
fn trend(case: &Case, today: &Results, job: &Job) -> Result<Vec<DayGap>, Stop> {
    let RunAddress { day: last, run } = case.market().moment().into();
    let reported: Vec<(&(RunLabel, Day), &OfficialMargins)> = case
        .snapshot()
        .official
        .margins
        .range((run, Day::FIRST)..=(run, last))
        .collect();
    let days = vector::last(&reported, case.params().reconcile.days);
    job.plan(days.len())?;
    let gaps = days.par_iter().map(|&(&(_, day), margins)| {
        // No other day can use this one's stages, so they stay out of the engine's cache.
        let gaps = if day == last {
            account_gaps(case, today, margins)
        } else {
            account_gaps_on(
                day,
                case,
                &Results::new(&case.inputs.on_day(day), &Cache::default(), job)?,
                margins,
            )
        };
        job.step()?;
        Ok(DayGap::new(day, &gaps))
    });
    gaps.collect()
}

fn readings(
    engine: &Engine,
    case: &Case,
    margins: &OfficialMargins,
    job: &Job,
) -> Result<Vec<Reading>, Halt> {
    let mut readings = Vec::new();
    for key in Key::general().filter(|key| is_a_reading(case, key) && !margins.is_empty()) {
        let others = key
            .spec()
            .choices
            .iter()
            .map(|choice| Value::from(choice.as_str()));
        for value in others.filter(|value| case.overrides.get(&key) != Some(value)) {
            let mut values = Overrides::clone(&case.overrides);
            values.set(key.clone(), value.clone());
            let results =
                engine.other_results(&RunInputs::constant(case.ledger(), &values)?, job)?;
            let remaining =
                DayGap::new(case.market().day(), &account_gaps(case, &results, margins)).distance;
            readings.push(Reading {
                key: key.clone(),
                value,
                remaining,
            });
        }
    }
    readings.sort_by_key(|reading| reading.remaining);
    Ok(readings)
}

/// A choice of one word, in the section of a model that has accounts.
fn is_a_reading(case: &Case, key: &Key) -> bool {
    let spec = key.spec();
    let is_of_a_model =
        Model::from_word(key.path()[0]).is_ok_and(|model| case.market().has_model(model));
    spec.kind == ValueType::Choice && spec.list.is_none() && is_of_a_model
}
