//! The search for the cheapest remedy, against hand calculations and against trying every value.

use serde_json::{Value, json};

use crate::support::*;

const FLOOR: &str = "sweep --set backtest.days=60 --param pamp.equity.floor";

/// 330 days. The share falls by 10% on day 230, in the period before the tested one, and by 20% on day 300.
fn two_falls() -> Snapshot {
    let close = |day| match day {
        ..230 => 100.0,
        230..300 => 90.0,
        _ => 72.0,
    };
    let path: Vec<f64> = (0..330).map(close).collect();
    Snapshot::small()
        .with("members.csv", "member,name,rating\nM,First Bank,3\n")
        .with(
            "prices.csv",
            format!("date,instrument,close\n{}", closes("S", &path)),
        )
        .with("trades.csv", "account,instrument,quantity\nA,S,100\n")
}

#[test]
fn the_choice_of_the_period_before_is_tested_on_the_days_since() {
    let result = two_falls().json(&format!("{FLOOR} --coverage 100%"));
    assert_eq!(
        result["cheapest"]["values"],
        json!({"pamp.equity.floor": 0.2})
    );
    // 10% was enough then. Three of the 60 days since lead into the fall of 20%.
    assert_eq!(
        result["holdout"],
        json!({"as_of": weekdays(330)[269], "values": {"pamp.equity.floor": 0.1}, "coverage": 0.95})
    );
}

#[test]
fn a_bound_on_peak_to_trough_is_kept() {
    // The peak is 72 × 20% and the trough 72 × the floor, so the floor is at least 20% ÷ 1.3 = 15.385%.
    let result = two_falls().json(&format!("{FLOOR} --coverage 50% --peak-to-trough 1.3"));
    assert_eq!(result["cheapest"]["value"], 0.1539);
}

#[test]
fn no_remedy_is_past_a_legal_limit() {
    let keys = "--param pamp.equity.confidence --param rbm.buffer --param pamp.equity.cap";
    let result = two_falls().json(&format!("sweep --set rbm.buffer=10% {keys} --coverage 50%"));
    let values = &result["cheapest"]["values"];
    // A lower cap would be cheaper, but the risk factor is 20%.
    assert!(
        values["pamp.equity.confidence"].as_f64() >= Some(0.99) && values["rbm.buffer"] == 0.25,
        "{values}"
    );
    assert!(values["pamp.equity.cap"].as_f64() >= Some(0.2), "{values}");
}

#[test]
fn a_test_is_remedied_by_its_usual_levers_at_its_own_aim() {
    let result = two_falls().json("sweep --set backtest.days=60 --test instrument:S");
    assert_eq!(result["goal"], 0.99);
    assert_eq!(
        result["cheapest"]["values"]["pamp.instrument.\"S\".floor"],
        0.2
    );
    assert_eq!(
        result["not_enough_alone"],
        json!(["pamp.equity.confidence"])
    );
    two_falls().run("sweep --test S").refused(&["instrument:S"]);
    two_falls()
        .run("sweep --param backtest.days --coverage 99%")
        .refused(&["no remedy"]);
}

#[test]
fn a_saved_remedy_gives_a_pack_that_opens_with_the_decision() {
    let house = two_falls().with("params.toml", "[backtest]\ndays = 100\n");
    let folder = Snapshot::empty();
    let (what_if, pack) = (folder.file("remedy.toml"), folder.file("pack.html"));
    assert_eq!(house.run(&format!("sweep --test risk-factors --param pamp.equity.floor --coverage 100% --save {what_if}")).status, 0);
    assert_eq!(
        house
            .run(&format!(
                "report --params {what_if} --effective 2025-05-05 -o {pack}"
            ))
            .status,
        0
    );
    let html = std::fs::read_to_string(pack).unwrap();
    let first_page = html.split("<article").nth(1).unwrap();
    for words in [
        "raise the floor under the risk factors of equities from 5% to 20%, with effect from 5 May 2025",
        "The risk factors covered 94.00% of days against an aim of 99%, with 6 breaches",
        "Change nothing",
        "Out of sample",
        "article 60",
    ] {
        assert!(first_page.contains(words), "{words}: {first_page}");
    }
    assert!(!first_page.contains("pamp.") && !first_page.contains("backtest."));
}

fn steps(first: f64, step: f64, count: u32) -> String {
    let values: Vec<String> = (0..count)
        .map(|place| format!("{:.4}", first + step * f64::from(place)))
        .collect();
    values.join(",")
}

/// The search is within 1% of the best point of a grid, on the accounts of `model`, at two coverages that the grid has.
fn assert_as_cheap_as_a_grid(model: &str, axes: &[(&str, String)]) {
    let house = Snapshot::copy_of(FIXED_HOUSE);
    let common = "--set backtest.days=30 --set fund.stress_days=1 --set fund.margin_days=1 --set coh.equity.min_range=0.1% \
                  --set coh.equity.sigmas_up=1 --set coh.equity.sigmas_down=1 --set coh.bottom_days=10 --set pamp.equity.lookbacks=[10]";
    let amount = |value: &Value| value.as_f64().unwrap_or_default();
    let run = house.json(&format!("run {common}"));
    let others = run["accounts"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|account| account["model"] != model);
    let untouched: f64 = others.map(|account| amount(&account["requirement"])).sum();

    let grid: String = axes
        .iter()
        .map(|(key, values)| format!(" --param {key} --values {values}"))
        .collect();
    let grid = house.json(&format!("sweep {common}{grid}"));
    let points = grid["points"].as_array().unwrap();
    let mut coverages: Vec<f64> = points
        .iter()
        .map(|point| amount(&point["coverage"]))
        .collect();
    coverages.sort_by(f64::total_cmp);
    coverages.dedup();
    assert!(coverages.len() > 1, "every point has the same coverage");

    let keys: String = axes
        .iter()
        .map(|(key, _)| format!(" --param {key}"))
        .collect();
    for goal in [coverages[1], coverages[coverages.len() - 1]] {
        let reaching = points
            .iter()
            .filter(|point| amount(&point["coverage"]) >= goal);
        let best = reaching
            .map(|point| amount(&point["total_requirement"]))
            .fold(f64::INFINITY, f64::min);
        let found = &house.json(&format!("sweep {common}{keys} --coverage {goal}"))["cheapest"];
        assert!(amount(&found["coverage"]) >= goal, "{found}");
        assert!(
            amount(&found["total_requirement"]) - untouched <= 1.01 * (best - untouched),
            "{best}: {found}"
        );
    }
}

#[test]
fn two_levers_are_as_cheap_as_a_grid() {
    let axes = [
        ("pamp.equity.floor", steps(0.02, 0.015, 8)),
        ("pamp.equity.confidence", steps(0.99, 0.004, 3)),
    ];
    assert_as_cheap_as_a_grid("rbm", &axes);
}

#[test]
fn a_lever_that_is_not_monotonic_is_as_cheap_as_a_grid() {
    assert_as_cheap_as_a_grid("coh", &[("coh.lambda", steps(0.503, 0.033, 16))]);
}

/// The words of the first page of a pack on the fixed house.
fn first_page(flags: &str) -> String {
    let folder = Snapshot::empty();
    let pack = folder.file("pack.html");
    let house = Snapshot::copy_of(FIXED_HOUSE);
    let quick = "--set backtest.days=20 --set fund.stress_days=2 --set fund.margin_days=2";
    assert_eq!(
        house
            .run(&format!("report {quick} {flags} -o {pack}"))
            .status,
        0
    );
    let html = std::fs::read_to_string(pack).unwrap();
    html.split("<article").nth(1).unwrap().to_owned()
}

#[test]
fn the_first_page_names_a_coming_decision_a_range_under_its_var_and_the_fund() {
    let page = first_page(
        "--set pamp.equity.floor=7% --set fund.cover=1 --set derivatives.product.WH.price_scan=0.01",
    );
    for words in [
        "to 12% from 5 January 2026",
        "undercuts the confidence: its VaR is",
        "The default fund would go from",
        "(which passes today)",
    ] {
        assert!(page.contains(words), "{words}: {page}");
    }
}
