//! What the lab shows besides the accounts' back-tests, against hand calculations.

use serde_json::{Value, json};

use crate::support::*;

fn prices(histories: &[(&str, Vec<f64>)]) -> String {
    let rows = histories.iter().map(|(id, path)| closes(id, path));
    format!("date,instrument,close\n{}", rows.collect::<String>())
}

/// 130 days at 100, and from day 120 on at `later`.
fn step_to(later: f64) -> Vec<f64> {
    (0..130)
        .map(|day| if day < 120 { 100.0 } else { later })
        .collect()
}

/// The bond loses 2% a day: 5.9% in three days and 11.4% in six, against its factor of 9.5%.
#[test]
fn each_kind_is_tested_over_its_own_holding_period() {
    let sinking = (0..130).map(|day| 100.0 * 0.98_f64.powi(day)).collect();
    let house = Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,rbm\nB,M,rbm\n")
        .with(
            "instruments.csv",
            "instrument,kind,maturity,coupon\nS,equity\nZ,bond,2035-01-01,0\n",
        )
        .with(
            "prices.csv",
            prices(&[("S", step_to(80.0)), ("Z", sinking)]),
        )
        .with(
            "trades.csv",
            "account,instrument,quantity\nA,S,100\nB,Z,1000\n",
        );
    let breaches = |flags: &str| {
        let result = house.json(&format!("backtest --set rbm.buffer=0{flags}"));
        [
            ("instruments", 0),
            ("instruments", 1),
            ("accounts", 0),
            ("accounts", 1),
        ]
        .map(|(list, place)| result[list][place]["breaches"].clone())
    };
    assert_eq!(breaches(""), [3, 0, 3, 0]);
    // The account's cover is 9.5% × 1.1.
    assert_eq!(
        breaches(" --set pamp.bond.holding_days=6"),
        [3, 124, 3, 124]
    );
}

#[test]
fn coh_is_held_to_its_own_confidence() {
    let house = Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,coh\n")
        .with("prices.csv", prices(&[("S", step_to(80.0))]));
    assert_eq!(house.json("backtest")["accounts"][0]["aim"], 0.99);
    assert_eq!(
        house.json("backtest --set coh.confidence=99.7%")["accounts"][0]["aim"],
        0.997
    );
}

/// Two products on two indices. Account A spreads one against the other, and B is long in both.
fn two_indices(first: Vec<f64>, second: Vec<f64>) -> Snapshot {
    Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,derivatives\nB,M,derivatives\n")
        .with("instruments.csv", "instrument,kind,product,expiry\nU,index\nV,index\nF,future,P,2030-03-15\nG,future,Q,2030-03-15\n")
        .with("prices.csv", prices(&[("F", first.clone()), ("G", second.clone()), ("U", first), ("V", second)]))
        .with("products.csv", "product,underlying,price_scan\nP,U,3\nQ,V,3\n")
        .with("spreads.csv", "priority,product_a,product_b,ratio_a,ratio_b,credit\n1,P,Q,1,1,0.8\n")
        .with("trades.csv", "account,instrument,quantity\nA,F,10\nA,G,-10\nB,F,10\nB,G,10\n")
}

/// Up and down by 1 in turn, over 260 days.
fn zigzag(sign: f64) -> Vec<f64> {
    (0..260)
        .map(|day| 100.0 + sign * f64::from(day % 2))
        .collect()
}

#[test]
fn a_credit_for_legs_that_move_apart_is_a_doubt_of_those_who_get_it() {
    let certainties = |house: &Snapshot| {
        [0, 1].map(|place| house.json("run")["accounts"][place]["certainty"].clone())
    };
    let together = two_indices(zigzag(1.0), zigzag(1.0));
    assert_eq!(certainties(&together), ["firm", "firm"]);
    near(
        &together.json("products")["spreads"][0]["stress_correlation"],
        1.0,
        1e-9,
    );

    let apart = two_indices(zigzag(1.0), zigzag(-1.0));
    assert_eq!(certainties(&apart), ["doubtful", "firm"]);
    let spread = &apart.json("products")["spreads"][0];
    near(&spread["correlation"], -1.0, 1e-9);
    assert_eq!(spread["weak"], true);
    assert_eq!(
        apart
            .run("confirm --code weak_spread --subject P/Q --reason economic")
            .status,
        0
    );
    assert_eq!(certainties(&apart), ["firm", "firm"]);
}

/// Six lasting steps of 5 against a range of 3 give twelve breaches, one in each of the two samples for each step.
#[test]
fn a_scan_range_is_tested_on_each_side() {
    let tests = |signs: [f64; 6]| {
        let level = |day: usize| 100.0 + 5.0 * signs.iter().take(day / 38).sum::<f64>();
        let path: Vec<f64> = (0..260).map(level).collect();
        let product = two_indices(path.clone(), path).json("backtest")["products"][0].clone();
        assert!(
            product["breaches"] == 12 && product["aim"] == 0.98,
            "{product}"
        );
        json!([product["tests"]["breaches"], product["tests"]["light"]])
    };
    // In 125 days at 1%, up to 3 breaches have a chance of 96.3%, and up to 6 one of 99.97%.
    assert_eq!(
        tests([1.0, -1.0, 1.0, -1.0, 1.0, -1.0]),
        json!([3, "green"])
    );
    assert_eq!(tests([1.0; 6]), json!([6, "yellow"]));
}

#[test]
fn a_figure_if_mended_is_that_of_the_files_without_the_tick() {
    let mut path: Vec<f64> = (0..200).map(|day| 100.0 + f64::from(day % 7)).collect();
    path[150] *= 10.0;
    let with_tick = prices(&[("S", path.clone()), ("U", zigzag(1.0)[..200].into())]);
    let without = with_tick.replace(&format!("{},S,{}\n", weekdays(200)[150], path[150]), "");
    let [as_given, mended] = [with_tick, without].map(|prices| {
        Snapshot::small()
            .with("prices.csv", prices)
            .json("backtest")
    });
    assert!(
        as_given["peak_to_trough"].as_f64() > Some(10.0)
            && mended["peak_to_trough_if_mended"].is_null()
    );
    assert_eq!(
        as_given["peak_to_trough_if_mended"],
        mended["peak_to_trough"]
    );
    let [tested, without_the_tick] = [&as_given, &mended].map(|result| &result["instruments"][0]);
    assert!(tested["breaches"].as_u64() > without_the_tick["breaches"].as_u64());
    assert_eq!(
        tested["if_mended"]["breaches"],
        without_the_tick["breaches"]
    );
}

#[test]
fn the_lowest_haircut_on_an_asset_is_tested_against_falls_only() {
    let house = Snapshot::small()
        .with("instruments.csv", "instrument\nS\nT\n")
        .with(
            "prices.csv",
            prices(&[("S", step_to(80.0)), ("T", step_to(130.0))]),
        )
        .with(
            "collateral.csv",
            "account,asset,amount,haircut\nA,EUR,5,\nA,S,1,0.25\nA,S,1,0.15\nA,T,1,0.15\n",
        );
    let result = house.json("backtest");
    let rows: Vec<Value> = result["haircuts"]
        .as_array()
        .unwrap()
        .iter()
        .map(|own| json!([own["asset"], own["breaches"]]))
        .collect();
    assert_eq!(rows, [json!(["S", 3]), json!(["T", 0])]);
}

#[test]
fn a_pool_counts_real_closes_against_each_instruments_own_factor() {
    // The bond has a close on every third day only: 44 of them, with one fall of 10%.
    let bond: String = closes("Z", &step_to(90.0))
        .lines()
        .step_by(3)
        .map(|line| format!("{line}\n"))
        .collect();
    let house = Snapshot::empty()
        .with("instruments.csv", "instrument,kind,category,maturity,coupon\nS,equity,small\nT,equity\nZ,bond,,2035-01-01,0\n")
        .with("prices.csv", prices(&[("S", step_to(94.0)), ("T", step_to(94.0))]) + &bond);
    let result = house.json("pooled --set pamp.instrument.T.floor=7%");
    let over = |pool: usize, days: usize| {
        let mut periods = result["pools"][pool]["periods"].as_array().unwrap().iter();
        periods
            .find(|period| period["days"] == days)
            .unwrap()
            .clone()
    };
    // Each share has three variations of 6% among 127. S's factor of 5% misses them, and 5% × 1.25 does not.
    near(&over(0, 3)["by_factor"], 1.0 - 3.0 / 254.0, 1e-12);
    near(&over(0, 3)["quantile"], 0.06, 1e-12);
    assert_eq!(over(0, 3)["with_buffer"], 1.0);
    assert_eq!(result["pools"][1]["category"], "small");
    near(&over(1, 3)["by_factor"], 1.0 - 3.0 / 127.0, 1e-12);
    assert_eq!(
        [&over(2, 1)["variations"], &over(2, 3)["variations"]],
        [0, 43]
    );
    near(&over(2, 3)["by_factor"], 42.0 / 43.0, 1e-12);
    assert_eq!(over(2, 3)["with_rating"][7], 1.0);
}

#[test]
fn sensitivity_ranks_a_step_of_each_parameter() {
    // The margin is 1,000 × 25% × 1.35.
    let result = Snapshot::small().json("sensitivity");
    let effect = |place: usize| {
        let own = &result["parameters"][place];
        json!([
            own["key"],
            own["down"]["margin_change"],
            own["up"]["margin_change"]
        ])
    };
    assert_eq!(effect(0), json!(["pamp.equity.default", -13.5, 13.5]));
    // 1.1 × 1.25 is 0.025 more than 1.35.
    assert_eq!(effect(1), json!(["rbm.surplus_operation", null, 6.25]));
    assert_eq!(effect(2), json!(["rbm.buffer", -2.5, 2.5]));

    let falling = Snapshot::small().with("prices.csv", prices(&[("S", step_to(94.8))]));
    let floor = &falling.json("sensitivity --param pamp.equity.floor")["parameters"][0];
    near(&floor["up"]["coverage_change"], 3.0 / 127.0, 1e-12);
    assert_eq!(floor["down"]["coverage_change"], 0.0);
}
