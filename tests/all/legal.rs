//! The check against Regulation (EU) 153/2013.

use crate::support::*;

/// The article and the finding of each check that warns.
fn not_met(house: &Snapshot, flags: &str) -> Vec<String> {
    let result = house.json(&format!("params {flags}"));
    let checks = result["legal_checks"].as_array().unwrap().iter();
    let warning =
        checks.filter(|check| check["finding"] != "met" && check["finding"] != "short history");
    warning
        .map(|check| {
            format!(
                "{} {}",
                check["article"],
                check["finding"].as_str().unwrap()
            )
        })
        .collect()
}

#[test]
fn each_limit_is_found_and_warned_of() {
    let house = Snapshot::small();
    for (setting, wanted) in [
        ("coh.confidence=98%", "24 past the limit"),
        ("derivatives.lookback=249", "25 past the limit"),
        ("coh.bottom_days=2499", "28 past the limit"),
        ("derivatives.stressed=true", "28 buffer used up"),
        ("rbm.buffer=0", "28 buffer used up"),
        ("fund.dedicated_resources=1874999", "35 past the limit"),
        ("fund.minimum_capital=7500004", "35 past the limit"),
        ("backtest.days=249", "60 past the limit"),
    ] {
        assert_eq!(not_met(&house, &format!("--set {setting}")), [wanted]);
        let warnings = house.run(&format!("run --set {setting}")).stderr;
        assert!(
            warnings.contains(&format!("article {}", &wanted[..2])),
            "{warnings}"
        );
    }
}

#[test]
fn a_look_back_of_ten_years_stands_in_for_the_buffer_if_the_prices_go_back_so_far() {
    let flags = "--set rbm.buffer=0 --set pamp.equity.lookbacks=[253,2500]";
    assert_eq!(not_met(&Snapshot::small(), flags), [""; 0]);
    let checks = Snapshot::small().json(&format!("params {flags}"))["legal_checks"].clone();
    assert!(
        checks
            .as_array()
            .unwrap()
            .iter()
            .any(|check| check["article"] == 28 && check["finding"] == "short history")
    );
}

#[test]
fn a_cap_under_the_calculated_factor_undercuts_the_confidence() {
    // Three variations of 20% among 127 make that the risk factor.
    let path: Vec<f64> = (0..130)
        .map(|day| if day < 120 { 100.0 } else { 80.0 })
        .collect();
    let house = Snapshot::small().with(
        "prices.csv",
        format!("date,instrument,close\n{}", closes("S", &path)),
    );
    assert_eq!(not_met(&house, "--set pamp.equity.cap=20%"), [""; 0]);
    for key in ["pamp.equity.cap", "pamp.instrument.S.cap"] {
        assert_eq!(
            not_met(&house, &format!("--set {key}=19%")),
            ["24 past the limit"]
        );
        assert!(
            house
                .run(&format!("run --set {key}=19%"))
                .stderr
                .contains("S needs 20.00%")
        );
    }
}

#[test]
fn a_default_in_place_of_a_year_of_closes_undercuts_the_confidence() {
    let path: Vec<f64> = (0..260)
        .map(|day| if day < 250 { 100.0 } else { 80.0 })
        .collect();
    let house = Snapshot::small().with(
        "prices.csv",
        format!("date,instrument,close\n{}", closes("S", &path)),
    );
    let with_default = |default| {
        not_met(
            &house,
            &format!("--set pamp.equity.min_history=300 --set pamp.equity.default={default}"),
        )
    };
    assert_eq!(with_default("20%"), [""; 0]);
    assert_eq!(with_default("19%"), ["24 past the limit"]);
}
