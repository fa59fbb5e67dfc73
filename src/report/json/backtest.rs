//! `backtest`.

use std::sync::Arc;

use serde::Serialize;

use crate::{
    analysis::backtest::{
        Statistics, Summary, Verdict,
        accounts::{AccountTest, AccountTests},
        parameters::{Part, PartTests},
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
}

#[derive(Serialize)]
struct AccountTestJson<'a> {
    account: &'a str,
    model: Model,
    #[serde(flatten)]
    summary: SummaryJson,
    limit_breaches: Option<usize>,
    peak_to_trough: Option<f64>,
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
}

#[derive(Serialize)]
struct TestsJson {
    independent_days: usize,
    breaches: usize,
    kupiec: LikelihoodRatio,
    christoffersen: LikelihoodRatio,
    light: Light,
    verdict: Verdict,
}

#[derive(Serialize)]
struct BreachJson {
    date: Day,
    requirement: Amount,
    loss: Amount,
}

pub(crate) fn backtest<'a>(
    run: &'a Run,
    models: &[Arc<AccountTests>],
    families: &[Arc<PartTests>],
) -> BacktestJson<'a> {
    let market = run.market();
    let accounts = models.iter().flat_map(|tests| &tests.0);
    let mut json = BacktestJson {
        accounts: accounts.map(|test| account(run, test)).collect(),
        instruments: Vec::new(),
        products: Vec::new(),
        buffers: Vec::new(),
    };
    for (part, result) in families.iter().flat_map(|tests| &tests.0) {
        let summary = summary(result);
        match *part {
            Part::Instrument(id) => json.instruments.push(InstrumentTestJson {
                instrument: &market[id].id,
                summary,
            }),
            Part::Product(id) => json.products.push(ProductTestJson {
                product: market.product_code(id),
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

fn account<'a>(run: &'a Run, test: &AccountTest) -> AccountTestJson<'a> {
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
        summary: summary(&test.record.summary()),
        limit_breaches: test.limit_breaches,
        peak_to_trough: measures.peak_to_trough,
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

fn summary(summary: &Summary) -> SummaryJson {
    SummaryJson {
        observations: summary.count.observations,
        breaches: summary.count.breaches,
        coverage: summary.count.coverage(),
        breaches_with_buffer: summary.count.with_buffer,
        breaches_without_buffer: summary.count.without_buffer,
        tests: summary.tests.map(tests),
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
    }
}
