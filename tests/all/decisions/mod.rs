//! Parameters with a history.

mod adopting;
mod past_days;
mod register;
mod reviews;

use serde_json::Value;

use crate::support::*;

/// A holds 100 of S, at 10 from Monday 1 to Friday 5 January 2024. It owes 250 × (1.1 + the buffer).
fn week() -> Snapshot {
    Snapshot::small()
        .with(
            "prices.csv",
            format!("date,instrument,close\n{}", closes("S", &[10.0; 5])),
        )
        .with("params.toml", "doubts.min_history = 0\n")
}

/// `rest` has the lines after the reason.
fn decision(effective: &str, rest: &str) -> String {
    format!("[[decision]]\neffective = {effective}\nby = \"CRO\"\nreason = \"why\"\n{rest}\n")
}

fn buffer(effective: &str, value: f64) -> String {
    decision(effective, &format!("set = {{ \"rbm.buffer\" = {value} }}"))
}

fn totals(history: &Value) -> Vec<f64> {
    let days = history["days"].as_array().unwrap().iter();
    days.map(|day| day["total_requirement"].as_f64().unwrap())
        .collect()
}
