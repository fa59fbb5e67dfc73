//! `backtest`.

use std::sync::Arc;

use serde::Serialize;

use crate::{
    analysis::backtest::{
        PriceSide, Statistics, Summary, Verdict,
        accounts::{AccountTest, AccountTests},
        parameters::{Part, PartTests},
        procyclicality::Measures,
    },
    domain::*,
    engine::Run,
    math::coverage::{Light, LikelihoodRatio},
    report::amount::{Amount, amount},
};

#[derive(Serialize)]
pub(crate) struct BacktestJson<'a> {
    accounts: Vec<AccountTestJson<'a>>,
    instruments: Vec<InstrumentTestJson<'a>>,
    products: Vec<ProductTestJson<'a>>,
    buffers: Vec<BufferJson<'a>>,
    haircuts: Vec<HaircutJson>,
    /// That of all accounts together.
    peak_to_trough: Option<f64>,
    peak_to_trough_if_mended: Option<f64>,
}

/// The tests of each model's accounts, and of each family.
pub(crate) struct Backtests {
    pub models: Vec<Arc<AccountTests>>,
    pub families: Vec<Arc<PartTests>>,
}

#[derive(Serialize)]
struct HaircutJson {
    asset: String,
    #[serde(flatten)]
    summary: SummaryJson,
}

#[derive(Serialize)]
struct AccountTestJson<'a> {
    account: &'a str,
    model: Model,
    #[serde(flatten)]
    summary: SummaryJson,
    limit_breaches: Option<usize>,
    peak_to_trough: Option<f64>,
    peak_to_trough_if_mended: Option<f64>,
    largest_rises: Vec<Option<f64>>,
    daily_deviation: Option<f64>,
    mean_requirement: Amount,
    breach_days: Vec<BreachJson>,
    certainty: Certainty,
}

#[derive(Serialize)]
struct InstrumentTestJson<'a> {
    instrument: &'a str,
    #[serde(flatten)]
    summary: SummaryJson,
}

#[derive(Serialize)]
struct ProductTestJson<'a> {
    product: &'a str,
    #[serde(flatten)]
    summary: SummaryJson,
}

#[derive(Serialize)]
struct BufferJson<'a> {
    hour: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    quarter: Option<usize>,
    zone: Option<&'a str>,
    #[serde(flatten)]
    summary: SummaryJson,
}

#[derive(Serialize)]
struct SummaryJson {
    observations: usize,
    breaches: usize,
    coverage: Option<f64>,
    breaches_with_buffer: usize,
    breaches_without_buffer: usize,
    tests: Option<TestsJson>,
    aim: Option<f64>,
    /// None where no doubtful close changes the breaches.
    if_mended: Option<MendedJson>,
}

#[derive(Serialize)]
struct MendedJson {
    breaches: usize,
    coverage: Option<f64>,
    tests: Option<TestsJson>,
}

#[derive(Serialize)]
struct TestsJson {
    independent_days: usize,
    breaches: usize,
    kupiec: LikelihoodRatio,
    christoffersen: LikelihoodRatio,
    light: Light,
    verdict: Verdict,
    samples: usize,
    side: Option<PriceSide>,
}

#[derive(Serialize)]
struct BreachJson {
    date: Day,
    requirement: Amount,
    loss: Amount,
}

pub(crate) fn backtest<'a>(
    run: &'a Run,
    as_given: &Backtests,
    if_mended: &Backtests,
) -> BacktestJson<'a> {
    let market = run.market();
    let [accounts, mended_accounts] =
        [as_given, if_mended].map(|all| all.models.iter().flat_map(|tests| &tests.0));
    let [parts, mended_parts] =
        [as_given, if_mended].map(|all| all.families.iter().flat_map(|tests| &tests.0));
    let peak_to_trough = Measures::of_house(&as_given.models).peak_to_trough;
    let mut json = BacktestJson {
        accounts: accounts
            .zip(mended_accounts)
            .map(|(test, if_mended)| account(run, test, if_mended))
            .collect(),
        instruments: Vec::new(),
        products: Vec::new(),
        buffers: Vec::new(),
        haircuts: Vec::new(),
        peak_to_trough,
        peak_to_trough_if_mended: if_other(
            Measures::of_house(&if_mended.models).peak_to_trough,
            peak_to_trough,
        ),
    };
    for ((part, result), (_, if_mended)) in parts.zip(mended_parts) {
        let summary = summary(result, if_mended);
        match *part {
            Part::Instrument(id) => json.instruments.push(InstrumentTestJson {
                instrument: &market[id].id,
                summary,
            }),
            Part::Product(id) => json.products.push(ProductTestJson {
                product: market.product_code(id),
                summary,
            }),
            Part::Haircut(asset) => json.haircuts.push(HaircutJson {
                asset: asset.name(run.snapshot()).to_string(),
                summary,
            }),
            Part::Buffer(zone, period) => json.buffers.push(BufferJson {
                hour: period.hour,
                quarter: period.quarter,
                zone: market.zones()[zone].name().map(|name| &**name),
                summary,
            }),
        }
    }
    json
}

fn if_other(if_mended: Option<f64>, as_given: Option<f64>) -> Option<f64> {
    if_mended.filter(|_| if_mended != as_given)
}

fn account<'a>(run: &'a Run, test: &AccountTest, if_mended: &AccountTest) -> AccountTestJson<'a> {
    let measures = test.measures();
    let breached = test
        .record
        .observations
        .iter()
        .filter(|day| day.is_breach());
    let breach_days = breached.map(|day| BreachJson {
        date: day.day,
        requirement: amount(day.cover),
        loss: amount(day.loss),
    });
    AccountTestJson {
        account: &run.market()[test.account].id,
        model: test.model,
        summary: summary(&test.record.summary(), &if_mended.record.summary()),
        limit_breaches: test.limit_breaches,
        peak_to_trough: measures.peak_to_trough,
        peak_to_trough_if_mended: if_other(
            if_mended.measures().peak_to_trough,
            measures.peak_to_trough,
        ),
        largest_rises: measures
            .rises
            .iter()
            .map(|rise| rise.map(|rise| rise.share))
            .collect(),
        daily_deviation: measures.deviation,
        mean_requirement: measures.mean.and_then(amount),
        breach_days: breach_days.collect(),
        certainty: run.verdict(test.account).certainty,
    }
}

fn summary(summary: &Summary, if_mended: &Summary) -> SummaryJson {
    SummaryJson {
        observations: summary.count.observations,
        breaches: summary.count.breaches,
        coverage: summary.count.coverage(),
        breaches_with_buffer: summary.count.with_buffer,
        breaches_without_buffer: summary.count.without_buffer,
        tests: summary.tests.map(tests),
        aim: summary.count.aim(),
        if_mended: (if_mended.count.breaches != summary.count.breaches).then(|| MendedJson {
            breaches: if_mended.count.breaches,
            coverage: if_mended.count.coverage(),
            tests: if_mended.tests.map(tests),
        }),
    }
}

fn tests(statistics: Statistics) -> TestsJson {
    TestsJson {
        independent_days: statistics.days,
        breaches: statistics.breaches,
        kupiec: statistics.kupiec,
        christoffersen: statistics.christoffersen,
        light: statistics.light,
        verdict: statistics.verdict,
        samples: statistics.samples,
        side: statistics.side,
    }
}
