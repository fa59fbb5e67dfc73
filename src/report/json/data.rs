//! `check`.

use serde::Serialize;

use crate::{
    analysis::{
        doubt_list::{ListedDoubt, Weight, all_doubts},
        doubts::{self, Finding},
    },
    domain::*,
    engine::Run,
    market::Market,
    snapshot::{FileInfo, Problem, Problems},
};

#[derive(Serialize)]
pub(crate) struct CheckJson<'a> {
    problems: &'a [Problem],
    problem_count: usize,
    files: Vec<FileJson<'a>>,
    doubts: Vec<DoubtJson<'a>>,
    instruments: Vec<InstrumentJson<'a>>,
    all_doubts: Vec<ListedDoubtJson<'a>>,
}

#[derive(Serialize)]
struct ListedDoubtJson<'a> {
    code: NoticeCode,
    subject: String,
    date: Day,
    message: String,
    amount: Option<Money>,
    weight: Weight,
    accounts: Vec<&'a str>,
    offer: Option<OfferJson<'a>>,
}

/// A row for the table `actions`.
#[derive(Serialize)]
struct OfferJson<'a> {
    instrument: &'a str,
    ex_date: Day,
    ratio: f64,
}

#[derive(Serialize)]
struct FileJson<'a> {
    file: &'a str,
    table: &'a str,
    rows: usize,
    first_date: Option<Day>,
    last_date: Option<Day>,
}

#[derive(Serialize)]
struct DoubtJson<'a> {
    instrument: &'a str,
    date: Day,
    code: NoticeCode,
    risk_factor: Option<f64>,
    risk_factor_if_mended: Option<f64>,
}

#[derive(Serialize)]
struct InstrumentJson<'a> {
    instrument: &'a str,
    closes: usize,
    first_date: Option<Day>,
    first_close: Option<f64>,
    last_date: Option<Day>,
    last_close: Option<f64>,
}

pub(crate) fn check(run: &Run) -> CheckJson<'_> {
    let market = run.market();
    let findings = doubts::findings(run);
    CheckJson {
        problems: &[],
        problem_count: 0,
        files: run.snapshot().files.iter().map(file).collect(),
        doubts: findings
            .iter()
            .map(|finding| doubt(market, finding))
            .collect(),
        instruments: market
            .instrument_ids()
            .map(|id| instrument(market, id))
            .collect(),
        all_doubts: all_doubts(run)
            .iter()
            .map(|listed| listed_doubt(market, listed))
            .collect(),
    }
}

/// `check` on a snapshot that does not load.
pub(crate) fn problems(problems: &Problems) -> CheckJson<'_> {
    CheckJson {
        problems: &problems.listed,
        problem_count: problems.count,
        files: Vec::new(),
        doubts: Vec::new(),
        instruments: Vec::new(),
        all_doubts: Vec::new(),
    }
}

fn file(file: &FileInfo) -> FileJson<'_> {
    let (first_date, last_date) = file.span.unzip();
    FileJson {
        file: &file.name,
        table: file.table,
        rows: file.rows,
        first_date,
        last_date,
    }
}

fn doubt<'a>(market: &'a Market, finding: &Finding) -> DoubtJson<'a> {
    DoubtJson {
        instrument: &market[finding.close.instrument].id,
        date: market.days()[finding.close.t],
        code: finding.doubt.code,
        risk_factor: finding.effect.map(|effect| effect.risk_factor),
        risk_factor_if_mended: finding.effect.map(|effect| effect.if_mended),
    }
}

fn listed_doubt<'a>(market: &'a Market, listed: &ListedDoubt) -> ListedDoubtJson<'a> {
    let doubt = &listed.doubt;
    let accounts = listed.accounts.iter();
    ListedDoubtJson {
        code: doubt.code,
        subject: doubt.subject.to_string(),
        date: doubt.date,
        message: doubt.message(),
        amount: listed.amount,
        weight: listed.weight,
        accounts: accounts.map(|(id, _)| &*market[*id].id).collect(),
        offer: doubt.offer.map(|offer| OfferJson {
            instrument: &market[offer.instrument].id,
            ex_date: offer.ex_date,
            ratio: offer.ratio,
        }),
    }
}

fn instrument(market: &Market, id: InstrumentId) -> InstrumentJson<'_> {
    let history = market.history(id);
    InstrumentJson {
        instrument: &market[id].id,
        closes: history.own_closes(),
        first_date: history.days().next().map(|t| market.days()[t]),
        first_close: history.closes().first().copied(),
        last_date: history.last_own().map(|t| market.days()[t]),
        last_close: history.closes().last().copied(),
    }
}
