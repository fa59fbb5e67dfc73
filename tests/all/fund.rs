//! Stress tests, the default fund, bonds in COH and the large position add-on, against hand calculations.

use crate::support::*;

const STRESS: &str = "scenario,target,shock,from,to,factor\n";

/// Three members long 1,000,000, 600,000 and 200,000 of S, with margins of 33.75% of that. N is new.
fn house(scenarios: &str) -> Snapshot {
    Snapshot::small()
        .with(
            "members.csv",
            "member,role,rating,new,previous_dynamic\nL,general,3,,1000\nM,direct,3,,\nN,direct,3,true,\n",
        )
        .with("accounts.csv", "account,member,model\nA,L,rbm\nB,M,rbm\nC,N,rbm\n")
        .with("trades.csv", "account,instrument,quantity,price\nA,S,100000,10\nB,S,60000,10\nC,S,20000,10\n")
        .with("stress.csv", format!("{STRESS}{scenarios}"))
}

#[test]
fn size_contributions_and_cover() {
    // A fall of 80% costs 46.25% beyond margin: 462,500, 277,500 and 92,500.
    let fund = house("crash,*,-0.8\n")
        .json("fund --set fund.dedicated_resources=10000 --default M,N --set fund.cover=1");
    assert_eq!(
        [
            &fund["norm_size"],
            &fund["min_size"],
            &fund["dynamic_size"],
            &fund["size"]
        ],
        [462_500.0, 350_000.0, 112_500.0, 518_750.0]
    );
    let members = fund["members"].as_array().unwrap();
    assert_eq!(
        members
            .iter()
            .map(|member| &member["dynamic"])
            .collect::<Vec<_>>(),
        [70_312.5, 42_187.5, 56_250.0]
    );
    assert!(members[0]["change"] == 69_312.5 && members[0]["max_loss_scenario"] == "crash");
    // They hold their fixed 350,000, and L its last 1,000.
    assert_eq!([&fund["held"], &fund["top_up"]], [351_000.0, 167_750.0]);
    let [of_fund, of_all] = [0, 1].map(|place| &fund["cover_checks"][place]);
    assert!(
        of_fund["available"] == 351_000.0
            && of_fund["needed"] == 462_500.0
            && of_fund["holds"] == false
    );
    assert!(
        of_all["available"] == 361_000.0
            && of_all["needed"] == 740_000.0
            && of_all["required"] == 528_750.0
    );
    // Nothing is posted, so 1,600,000 × 0.8 m = 361,000.
    near(&fund["reverse_stress"][0]["multiple"], 0.282_031, 1e-5);
    assert!(
        fund["reverse_stress"][1]["multiple"].is_null()
            && fund["stress_days"] == 1
            && has_notice(&fund, "short_history")
    );
}

#[test]
fn a_lower_margin_raises_the_fund() {
    let size =
        |flags: &str| house("crash,*,-0.8\n").json(&format!("fund{flags}"))["norm_size"].clone();
    assert_eq!(
        [size(""), size(" --set rbm.buffer=0")],
        [832_500.0, 945_000.0]
    );
}

#[test]
fn the_most_specific_row_wins_and_replays_follow_history() {
    let prices = format!(
        "date,instrument,close\n{}2024-01-04,OWN,5\n",
        closes("S", &[20.0, 16.0, 12.0, 10.0])
    );
    let snapshot = house("a,*,-0.1\na,equity,-0.2\na,S,-0.3\nb,*,,2024-01-01,2024-01-02\nc,*,,2024-01-01,2024-02-01\n")
        .with("prices.csv", prices)
        .with("trades.csv", "account,instrument,quantity\nA,S,100\nB,OWN,100\nC,S,-100\n");
    let stress = snapshot.json("stress");
    let losses = |at: usize| {
        stress["scenarios"][at]["accounts"]
            .as_array()
            .unwrap()
            .iter()
            .map(|one| one["loss"].as_f64().unwrap())
            .collect::<Vec<_>>()
    };
    // OWN has no history, and takes the median of its kind. `c` does not exist yet, so the worst move comes third.
    assert_eq!(
        [losses(0), losses(1), losses(2)],
        [[300.0, 100.0, 0.0], [200.0, 100.0, 0.0], [500.0, 0.0, 0.0]]
    );
}

/// 1,000,000 of a ten-year zero-coupon bond in dollars, at a yield of 0.
fn bond(model: &str) -> Snapshot {
    Snapshot::small()
        .with(
            "accounts.csv",
            format!("account,member,model\nA,M,{model}\n"),
        )
        .with(
            "instruments.csv",
            "instrument,kind,currency,coupon,maturity,rating\nZ,bond,USD,0,2035-01-02,BBB\n",
        )
        .with("prices.csv", "date,instrument,close\n2025-01-02,Z,100\n")
        .with("fx.csv", "date,currency,rate\n2025-01-02,USD,2\n")
        .with("trades.csv", "account,instrument,quantity\nA,Z,1000000\n")
}

#[test]
fn a_yield_shock_reprices_and_an_fx_shock_converts() {
    let stress = bond("rbm")
        .with(
            "stress.csv",
            format!("{STRESS}x,bond,1%,,,yield\nx,USD,0.1,,,fx\n"),
        )
        .json("stress");
    near(
        &stress["scenarios"][0]["accounts"][0]["loss"],
        1e6 * (1.0 - 1.01_f64.powi(-10)) / 2.0 * 1.1,
        0.006,
    );
}

#[test]
fn a_bond_at_a_yield_of_zero_still_has_its_minimum_range() {
    assert_eq!(bond("coh").account("")["detail"]["fixed_income"], 15_000.0);
    // A bucket's volatility moves the yield by 5 σ of the floor of 0.5%.
    let bucket = bond("coh")
        .account("--set coh.fixed_income.bottom_vols=[{rating='BBB',years=15,vol=8},{rating='*',years=11,vol=1}]");
    near(
        &bucket["detail"]["fixed_income"],
        5e5 * (1.0 - (1.0 + 5.0 * 8.0 / 260_f64.sqrt() * 0.005).powi(-10)),
        0.006,
    );
    let bare = bond("coh")
        .with("instruments.csv", "instrument,kind\nZ,bond\n")
        .account("");
    assert!(bare["status"] == "incomplete" && bare["reason"].as_str().unwrap().contains("coupon"));
}

#[test]
fn the_large_position_add_on_is_shared_by_the_accounts_that_lose() {
    // 500,000 + 300,000 − 100,000 lost; less 50,000 of collateral and 45% of 1,000,000.
    let snapshot = house("crash,*,-0.5\n")
        .with(
            "accounts.csv",
            "account,member,model\nA,L,coh\nB,L,coh\nC,L,coh\n",
        )
        .with(
            "trades.csv",
            "account,instrument,quantity\nA,S,100000\nB,S,60000\nC,S,-20000\n",
        )
        .with("collateral.csv", "account,asset,amount\nC,EUR,50000\n");
    let run = snapshot.json("run --set coh.financial_resources=1000000");
    assert_eq!(
        [0, 1, 2].map(|at| &run["accounts"][at]["detail"]["large_position"]),
        [125_000.0, 75_000.0, 0.0]
    );
}

#[test]
fn a_bad_scenario_is_refused_by_file_and_line() {
    for (row, cause) in [
        ("x,NOPE,-0.1", "`NOPE`"),
        ("x,*,-0.1,2024-01-01,2024-01-05", "not both"),
        ("x,*", "either a shock"),
        ("x,*,,2024-01-01", "both from and to"),
        ("x,*,,2024-01-05,2024-01-01", "after"),
        ("x,*,-25", "5% is 0.05"),
        ("x,XYZ,0.1,,,fx", "foreign currency"),
    ] {
        house(&format!("{row}\n"))
            .run("stress")
            .refused(&["stress.csv, line 2", cause]);
    }
}
