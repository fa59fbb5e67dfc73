//! `check` and `params`.

use serde_json::{Value, json};

use super::list;
use crate::{
    analysis::doubts::{self, Finding},
    engine::{Case, Run},
    snapshot::Problems,
};

pub(crate) fn check(run: &Run) -> Value {
    let (market, snapshot) = (run.market(), run.snapshot());
    let doubts = doubts::findings(run).into_iter().map(|Finding { doubt, risk_factors }| {
        let [now, mended] = [0, 1].map(|at| risk_factors.map(|factors| factors[at]));
        json!({ "instrument": *snapshot[doubt.instrument].id, "date": market.days()[doubt.t], "code": doubt.code(), "risk_factor": now, "risk_factor_if_mended": mended })
    });
    let instruments = snapshot.instrument_ids().map(|id| {
        let (history, closes) = (market.history(id), market.closes(id));
        json!({
            "instrument": *snapshot[id].id,
            "closes": market.t.map_or(0, |t| history.own_closes(t)),
            "first_date": closes.first().map(|_| market.days()[history.first]),
            "first_close": closes.first(),
            "last_date": market.t.and_then(|t| history.last_own(t)).map(|t| market.days()[t]),
            "last_close": closes.last(),
        })
    });
    let files = snapshot.files.iter().map(|file| {
        let (first, last) = file.span.unzip();
        json!({ "file": file.name, "table": file.table, "rows": file.rows, "first_date": first, "last_date": last })
    });
    json!({ "problems": [], "problem_count": 0, "files": list(files), "doubts": list(doubts), "instruments": list(instruments) })
}

/// `check` on a snapshot that does not load.
pub(crate) fn problems(problems: &Problems) -> Value {
    super::without_run(
        &[],
        json!({ "problems": problems.listed, "problem_count": problems.count, "files": [], "instruments": [], "doubts": [] }),
    )
}

pub(crate) fn parameters(case: &Case) -> Value {
    let parameters = case.overrides.keys().into_iter().map(|key| {
        let spec = key.spec();
        json!({
            "key": key,
            "value": case.overrides.get(&key),
            "default": spec.default,
            "unit": spec.unit_name(),
            "range": spec.range_text(),
            "description": spec.meaning,
        })
    });
    json!({ "parameters": list(parameters) })
}
