//! Our figures against the clearing system's. Account A owes 100 × 10 × 25% × 1.35 = 337.50.

use serde_json::json;

use crate::support::*;

fn official(rows: &str) -> Snapshot {
    Snapshot::small().with(
        "official_margins.csv",
        format!("date,account,requirement,run\n{rows}"),
    )
}

#[test]
fn the_tolerance_is_a_share_of_the_official_figure() {
    for (figure, is_within) in [
        ("337.50", true),
        ("337.83", true),
        ("337.84", false),
        ("337.16", false),
        ("0", false),
    ] {
        let found = official(&format!("2025-01-02,A,{figure}\n")).json("reconcile");
        assert_eq!(found["accounts"][0]["within"], is_within, "{figure}");
        assert_eq!(has_notice(&found, "unreconciled"), !is_within);
    }
}

#[test]
fn the_reading_that_closes_the_gap_comes_first() {
    // 250 × 1.1 × 1.25
    let found = official("2025-01-02,A,343.75\n").json("reconcile");
    assert_eq!(found["accounts"][0]["difference"], -6.25);
    assert_eq!(
        found["readings"][0],
        json!({"key": "rbm.surplus_operation", "value": "multiply", "remaining": 0.0})
    );
    assert_eq!(found["readings"][1]["remaining"], 6.25);
}

#[test]
fn a_risk_factor_explains_its_part() {
    // At 30% we would ask 405, so 5 are left over.
    let house = official("2025-01-02,A,410\n").with(
        "official_factors.csv",
        "date,instrument,risk_factor\n2025-01-02,S,30%\n",
    );
    let found = house.json("reconcile");
    assert_eq!(
        [
            &found["accounts"][0]["difference"],
            &found["accounts"][0]["by_risk_factors"]
        ],
        [-72.5, -67.5]
    );
    assert_eq!(
        found["instruments"][0],
        json!({"instrument": "S", "date": "2025-01-02", "ours": 0.25, "official": 0.3, "difference": -0.05, "within": false})
    );
}

#[test]
fn what_either_side_lacks_never_passes() {
    let found = official("2025-01-02,GHOST,10\n").json("reconcile");
    assert_eq!(
        [
            &found["accounts"][0]["within"],
            &found["not_reported"],
            &found["total_difference"]
        ],
        [&json!(false), &json!(["A"]), &json!(10.0)]
    );
    official("2024-12-31,A,1\n2025-01-02,A,1,im01\n")
        .run("reconcile")
        .refused(&["no official figure", "2024-12-31"]);
    official("2025-01-02,A,1\n2025-01-02,A,2,FF\n")
        .run("run")
        .refused(&["official_margins.csv", "line 3"]);
}

#[test]
fn the_trend_takes_each_days_own_values_and_the_runs_own_rows() {
    let house = official(
        "2024-01-01,A,337.5\n2024-01-02,A,400\n2024-01-03,A,390\n2024-01-03,A,1,IM-run 01\n",
    )
    .with(
        "prices.csv",
        format!("date,instrument,close\n{}", closes("S", &[10.0; 3])),
    )
    .with(
        "decisions.toml",
        "[[decision]]\neffective = 2024-01-02\nby = 'CRO'\nreason = 'why'\nset.rbm.buffer = 0.5\n",
    );
    let found = house.json("reconcile");
    let trend = found["trend"].as_array().unwrap().iter();
    assert_eq!(
        trend
            .map(|day| &day["total_difference"])
            .collect::<Vec<_>>(),
        [0.0, 0.0, 10.0]
    );
    assert_eq!(
        house.json("reconcile --run im01")["accounts"][0]["official"],
        1.0
    );
}

#[test]
fn each_days_figures_come_through_import() {
    let house = Snapshot::small();
    let import = |text: &str, flags: &str| {
        let download = Snapshot::empty().with("eod.csv", text);
        house.run(&format!("import {}{flags}", download.file("eod.csv")))
    };
    assert_eq!(
        import(
            "Konto;Margin Requirement\nA;1.300,50\n",
            " --date 2025-01-02"
        )
        .status,
        0
    );
    import("Date,Account,Total Margin\n2025-01-02,A,337.5\n", "").refused(&["--replace"]);
    assert_eq!(
        import(
            "Date,Account,Total Margin\n2025-01-02,A,337.5\n",
            " --replace"
        )
        .status,
        0
    );
    assert_eq!(
        import("Datum;ISIN;Risikofaktor\n02.01.2025;S;25,00%\n", "").status,
        0
    );
    let found = house.json("reconcile");
    assert_eq!(
        [
            &found["accounts"][0]["within"],
            &found["instruments"][0]["within"]
        ],
        [true, true]
    );
}

#[test]
fn the_sample_differs_in_one_account_by_one_risk_factor() {
    let found = sample("reconcile");
    let accounts = found["accounts"].as_array().unwrap().iter();
    let outside: Vec<_> = accounts
        .filter(|account| account["difference"] != 0.0)
        .collect();
    assert_eq!(outside.len(), 1);
    assert_eq!(outside[0]["within"], false);
    assert_eq!(outside[0]["difference"], outside[0]["by_risk_factors"]);
}
