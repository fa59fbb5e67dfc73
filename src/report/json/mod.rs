//! Results as JSON. A key, once released, is never renamed or dropped.

mod accounts;
mod data;
mod derivatives;
mod fund;
mod lab;
mod pamp;
mod power;

pub(crate) use accounts::{explain, run};
pub(crate) use data::{check, parameters, problems};
pub(crate) use derivatives::products;
pub(crate) use fund::{fund, stress};
pub(crate) use lab::{backtest, diff, history, sweep};
pub(crate) use pamp::pamp;
pub(crate) use power::buffers;
use serde_json::{Value, json};

use crate::{
    domain::{Money, Notice},
    engine::Case,
};

/// What every command's object starts with, followed by `body`.
pub(crate) fn document(case: &Case, notices: &[Notice], body: Value) -> Value {
    let head = json!({
        "as_of": case.market.day(),
        "base_currency": case.snapshot().base.code(),
        "fingerprint": case.fingerprint_text(),
    });
    merge(merge(head, body), self::notices(notices))
}

/// The same keys, for a command that computes nothing.
pub(crate) fn without_run(notices: &[Notice], body: Value) -> Value {
    merge(
        merge(
            json!({ "as_of": null, "base_currency": null, "fingerprint": null }),
            body,
        ),
        self::notices(notices),
    )
}

fn notices(notices: &[Notice]) -> Value {
    json!({ "notices": list(notices.iter().map(|notice| json!({ "code": notice.code, "message": notice.message }))) })
}

fn merge(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

fn amount(value: f64) -> Money {
    Money::from_f64(value)
}

fn list(items: impl IntoIterator<Item = Value>) -> Value {
    items.into_iter().collect()
}
