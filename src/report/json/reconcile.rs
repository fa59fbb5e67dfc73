//! `reconcile`.

use serde::Serialize;

use crate::{analysis::reconcile::Reconciliation, domain::*, engine::Run, params::Key};

#[derive(Serialize)]
pub(crate) struct ReconcileJson<'a> {
    run: RunLabel,
    tolerance: f64,
    /// The sum of the absolute differences as they stand.
    total_difference: Money,
    accounts: Vec<AccountJson<'a>>,
    not_reported: Vec<&'a str>,
    instruments: Vec<InstrumentJson<'a>>,
    trend: Vec<DayJson>,
    readings: Vec<ReadingJson<'a>>,
}

#[derive(Serialize)]
struct AccountJson<'a> {
    account: &'a str,
    date: Day,
    ours: Option<Money>,
    official: Money,
    difference: Option<Money>,
    within: bool,
    by_risk_factors: Option<Money>,
    certainty: Option<Certainty>,
}

#[derive(Serialize)]
struct InstrumentJson<'a> {
    instrument: &'a str,
    date: Day,
    ours: Option<f64>,
    official: f64,
    difference: Option<f64>,
    within: bool,
}

#[derive(Serialize)]
struct DayJson {
    date: Day,
    accounts: usize,
    outside: usize,
    total_difference: Money,
}

#[derive(Serialize)]
struct ReadingJson<'a> {
    key: &'a Key,
    value: &'a toml::Value,
    remaining: Money,
}

pub(crate) fn reconcile<'a>(run: &'a Run, found: &'a Reconciliation) -> ReconcileJson<'a> {
    let date = found.today.day;
    let accounts = found.accounts.iter().map(|gap| AccountJson {
        account: &gap.code,
        date,
        ours: gap.ours,
        official: gap.official,
        difference: gap.difference(),
        within: gap.is_within,
        by_risk_factors: gap.by_risk_factors,
        certainty: gap.account.map(|id| run.verdict(id).certainty),
    });
    let instruments = found.instruments.iter().map(|gap| InstrumentJson {
        instrument: &gap.code,
        date,
        ours: gap.ours,
        official: gap.official,
        difference: gap.difference(),
        within: gap.is_within,
    });
    let trend = found.trend.iter().map(|gap| DayJson {
        date: gap.day,
        accounts: gap.accounts,
        outside: gap.outside,
        total_difference: gap.distance,
    });
    let readings = found.readings.iter().map(|reading| ReadingJson {
        key: &reading.key,
        value: &reading.value,
        remaining: reading.remaining,
    });
    ReconcileJson {
        run: run.market().moment().label,
        tolerance: run.case.params().reconcile.tolerance,
        total_difference: found.today.distance,
        accounts: accounts.collect(),
        not_reported: found
            .not_reported
            .iter()
            .map(|id| &*run.market()[*id].id)
            .collect(),
        instruments: instruments.collect(),
        trend: trend.collect(),
        readings: readings.collect(),
    }
}
