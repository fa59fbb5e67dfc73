//! Back-tests, what-ifs, attribution, history and sweeps, against hand calculations.

use crate::support::*;

/// 130 days at 100, but for a lasting fall to 80 on day 120. The account holds 100.
fn fall() -> Snapshot {
    let path: Vec<f64> = (0..130)
        .map(|day| if day < 120 { 100.0 } else { 80.0 })
        .collect();
    Snapshot::small()
        .with(
            "prices.csv",
            format!("date,instrument,close\n{}", closes("S", &path)),
        )
        .with("trades.csv", "account,instrument,quantity\nA,S,100\n")
}

#[test]
fn a_fall_breaches_on_the_days_that_did_not_know_of_it() {
    let result = fall().json("backtest");
    let instrument = &result["instruments"][0];
    let account = &result["accounts"][0];
    assert_eq!(
        [
            &instrument["observations"],
            &instrument["breaches"],
            &account["breaches"],
            &instrument["tests"]["independent_days"]
        ],
        // Each of the three samples has one breach, so the worst is one of the shorter two.
        [127, 3, 3, 42]
    );
    assert!(
        account["breach_days"][0]["date"] == weekdays(130)[117]
            && account["breach_days"][0]["loss"] == 2000.0
            && account["breach_days"][0]["requirement"] == 675.0
    );
    // From the default of 25% at 100 down to the floor of 5% at 80.
    assert_eq!(account["peak_to_trough"], 6.25);
    assert!(has_notice(&result, "short_history") && has_notice(&result, "undated_rows"));
}

#[test]
fn too_short_a_history_gives_its_days_and_no_verdict() {
    let account = fall().json("backtest --set backtest.days=20")["accounts"][0].clone();
    assert!(account["observations"] == 20 && account["tests"].is_null());
}

#[test]
fn too_few_breaches_are_conservative() {
    let flat = Snapshot::empty().with(
        "prices.csv",
        format!("date,instrument,close\n{}", closes("S", &[10.0; 251])),
    );
    let tests =
        flat.json("backtest --set pamp.equity.holding_days=1")["instruments"][0]["tests"].clone();
    assert!(tests["verdict"] == "conservative" && tests["light"] == "green");
}

#[test]
fn two_edits_share_their_interaction_equally() {
    // 1,000 × risk factor × credit factor goes from 25% × 1.35 to 35% × 1.55.
    let diff = Snapshot::small().json("diff --set rbm.buffer=0.45 --set pamp.equity.default=0.35");
    assert_eq!(
        [
            &diff["total_change"],
            &diff["causes"][0]["change"],
            &diff["causes"][1]["change"]
        ],
        [205.0, 145.0, 60.0]
    );
    assert_eq!(diff["causes"][0]["cause"], "pamp.equity.default");
}

#[test]
fn a_what_if_changes_prices_trades_ratings_and_collateral() {
    let account = |edit: &str| {
        let snapshot = Snapshot::small()
            .with("trades.csv", "account,instrument,quantity\nA,S,100\n")
            .with(
                "w.toml",
                format!("format = 1\n[[edit]]\n{}", edit.replace("; ", "\n")),
            );
        snapshot.account(&format!("--params {}", snapshot.file("w.toml")))
    };
    // A position without a trade price was bought before the shock: (200 + 200) × 1.35.
    assert_eq!(
        account("kind = 'price'; target = 'equity'; shock = -0.2")["requirement"],
        540.0
    );
    assert_eq!(
        account("kind = 'trade'; account = 'A'; instrument = 'OWN'; quantity = -200")["requirement"],
        675.0
    );
    assert_eq!(
        account("kind = 'remove'; account = 'A'; instrument = 'S'")["requirement"],
        0.0
    );
    assert_eq!(
        account("kind = 'rating'; member = 'M'; rating = 8; reason = 'downgrade'")["requirement"],
        387.5
    );
    assert_eq!(
        account("kind = 'collateral'; account = 'A'; amount = 300")["call"],
        37.5
    );
}

#[test]
fn day_on_day_and_history_use_each_days_own_trades() {
    let snapshot = Snapshot::small()
        .with(
            "prices.csv",
            "date,instrument,close\n2024-12-31,S,10\n2025-01-02,S,12\n",
        )
        .with(
            "trades.csv",
            "account,instrument,quantity,trade_date\nA,S,100,2024-12-31\nA,S,100,2025-01-02\n",
        );
    // 33.75% of 1,000, then of 2,400.
    let diff = snapshot.json("diff --from 2024-12-31");
    let history = snapshot.json("history");
    assert_eq!(
        [0, 1, 2, 3].map(|at| &diff["causes"][at]["change"]),
        [371.25, 101.25, 0.0, 0.0]
    );
    assert_eq!(
        [
            &history["days"][0]["total_requirement"],
            &history["days"][1]["members"][0]["requirement"]
        ],
        [337.5, 810.0]
    );
    assert!(
        history["monitoring"][1]["period"] == "2024-12"
            && history["monitoring"][1]["average_total"] == 337.5
    );
}

#[test]
fn day_on_day_starts_from_the_earlier_days_own_run() {
    // U has its first close today. A holds it on both days, and B has pledged it.
    let snapshot = Snapshot::small()
        .with(
            "accounts.csv",
            "account,member,model\nA,M,rbm\nB,M,rbm\nC,M,rbm\n",
        )
        .with("instruments.csv", "instrument\nS\nU\n")
        .with(
            "prices.csv",
            "date,instrument,close\n2024-12-31,S,10\n2025-01-02,S,12\n2025-01-02,U,20\n",
        )
        .with(
            "trades.csv",
            "account,instrument,quantity\nA,U,100\nB,S,100\nC,S,100\n",
        )
        .with(
            "collateral.csv",
            "account,asset,amount,haircut\nB,U,10,0.2\n",
        );
    let output = snapshot.run("diff --from 2024-12-31 --format json");
    let diff = output.json();
    assert!(output.status == 3 && diff["partial"] == true);
    let before = [0, 1, 2].map(|at| diff["accounts"][at]["before"].as_f64());
    assert_eq!(before, [None, None, Some(337.5)]);
    let reason = "U has no price up to 2024-12-31";
    assert_eq!(diff["accounts"][0]["before_reason"], reason);
    // 33.75% of C's rise of 200; and of A's 2,000 and B's 1,200, which no cause explains.
    assert_eq!(diff["causes"][1]["change"], 67.5);
    assert_eq!(diff["causes"][4]["cause"], "incomplete accounts");
    assert_eq!(diff["causes"][4]["change"], 1080.0);
    let page = snapshot.run("diff --from 2024-12-31").stdout;
    assert!(
        page.contains("Before (partial)") && page.contains(reason),
        "{page}"
    );
}

#[test]
fn a_sweep_marks_what_is_unbeaten_and_refuses_a_bad_value_first() {
    let points =
        fall().json("sweep --param pamp.equity.floor --values 5%,0.1,0.21,0.3")["points"].clone();
    assert_eq!(
        [0, 1, 2, 3].map(|at| &points[at]["total_requirement"]),
        [2160.0, 2160.0, 2268.0, 3240.0]
    );
    assert_eq!(
        [0, 1, 2, 3].map(|at| &points[at]["efficient"]),
        [true, true, true, false]
    );
    margindesk(&[
        "sweep",
        "no/such/folder",
        "--param",
        "coh.lambda",
        "--values",
        "0.9,2",
    ])
    .refused(&["coh.lambda", "0.5 to 0.9999"]);
    let grid =
        fall().json("sweep --param pamp.equity.lookbacks --values [10,20],[300] --param rbm.buffer --values 0.25,0.9");
    assert!(
        grid["points"][3]["second_value"] == 0.9
            && grid["points"][3]["total_requirement"] == 3200.0
    );
}

#[test]
fn goal_seek_finds_the_cheapest_value_or_says_that_none_does() {
    // 5% × (1.1 + buffer) must reach the fall of 20%.
    assert_eq!(
        fall().json("sweep --param rbm.buffer --coverage 100%")["cheapest"]["value"],
        2.9
    );
    assert!(
        fall().json("sweep --param pamp.equity.confidence --coverage 99.5%")["cheapest"].is_null()
    );
}
