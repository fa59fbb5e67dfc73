//! The floors under a volatility: a bond's minimum range, and the bottom volatility. Against hand calculations.

use serde_json::Value;

use crate::support::*;

/// A nominal million, bought or sold, of a bond with one close, on 2024-06-14. `terms` are its coupon and maturity.
fn bond(terms: &str, close: f64, quantity: i32) -> Snapshot {
    Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,coh\n")
        .with(
            "instruments.csv",
            format!("instrument,kind,coupon,maturity\nB,bond,{terms}\n"),
        )
        .with(
            "prices.csv",
            format!("date,instrument,close\n2024-06-14,B,{close}\n"),
        )
        .with(
            "trades.csv",
            format!("account,instrument,quantity\nA,B,{quantity}\n"),
        )
}

const LONG: i32 = 1_000_000;
const SHORT: i32 = -1_000_000;

fn requirement(snapshot: &Snapshot, flags: &str) -> Value {
    snapshot.account(flags)["requirement"].clone()
}

#[test]
fn a_bond_weeks_from_maturity_asks_about_the_minimum_range() {
    for maturity in ["2024-06-19", "2024-06-28", "2024-07-12", "2024-07-26"] {
        let terms = format!("0.04,{maturity}");
        near(&requirement(&bond(&terms, 100.0, LONG), ""), 30_000.0, 0.01);
        near(
            &requirement(&bond(&terms, 100.0, SHORT), ""),
            37_500.0,
            0.01,
        );
    }
}

#[test]
fn a_longer_bond_moves_its_yield_alike_both_ways() {
    // A year's zero bond at 100 falls to 97 at a yield of 3 ÷ 97. At minus that yield it stands at 100 × 97 ÷ 94.
    let short = bond("0,2025-06-14", 100.0, SHORT);
    near(&requirement(&short, ""), 1e6 * 3.0 / 94.0, 0.01);
    let further_down = "--set coh.fixed_income.sigmas_down=10";
    near(&requirement(&short, further_down), 1e6 * 6.0 / 91.0, 0.01);
}

#[test]
fn only_the_minimum_is_cut_short() {
    // A daily volatility of 500% ÷ 16 takes the yield from 0 down by 5 × that × a floor of 16%, to −25%.
    let flags = "--set coh.days_per_year=256 --set coh.fixed_income.bottom_vol=5 --set coh.fixed_income.yield_floor=0.16";
    near(
        &requirement(&bond("0,2025-06-14", 100.0, SHORT), flags),
        1e6 / 3.0,
        0.01,
    );
}

#[test]
fn the_minimum_range_can_be_a_share_of_the_yield() {
    // The yield of 4% rises by 10% of itself, which is more than its bottom volatility asks.
    let flags = "--set coh.fixed_income.min_range_on=yield --set coh.fixed_income.min_range=0.1";
    let long = bond("0.04,2025-06-14", 100.0, LONG);
    near(&requirement(&long, flags), 1e6 * (1.0 - 1.04 / 1.044), 0.01);
    let short = bond("0.04,2025-06-14", 100.0, SHORT);
    near(
        &requirement(&short, flags),
        1e6 * (1.04 / 1.036 - 1.0),
        0.01,
    );
}

#[test]
fn a_monthly_bottom_volatility_is_that_of_the_last_months_end() {
    // S has two returns of ± ln 1.1 in January, and then two of 0. N has the former in February.
    let snapshot = Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,coh\n")
        .with("instruments.csv", "instrument\nN\nS\n")
        .with("trades.csv", "account,instrument,quantity\nA,N,1\nA,S,1\n")
        .with(
            "prices.csv",
            "date,instrument,close\n2024-01-29,S,100\n2024-01-30,S,110\n2024-01-31,S,100\n2024-02-01,S,100\n\
             2024-02-02,S,100\n2024-01-31,N,100\n2024-02-01,N,110\n2024-02-02,N,100\n",
        );
    let of_two = 1.1_f64.ln() * 2_f64.sqrt();
    let of_four = 1.1_f64.ln() * (2.0_f64 / 3.0).sqrt();
    for (update, daily) in [("daily", of_four), ("monthly", of_two)] {
        let line = format!("explain --account A --set coh.bottom_update={update}");
        let underlyings = &snapshot.json(&line)["groups"][0]["underlyings"];
        near(&underlyings[0]["move_up"], 5.0 * of_two, 1e-9);
        near(&underlyings[1]["move_up"], 5.0 * daily, 1e-9);
    }
    let page = snapshot.run("explain --account A --set coh.bottom_update=monthly");
    assert!(page.stdout.contains("as of 2024-01-31"), "{}", page.stdout);
}
