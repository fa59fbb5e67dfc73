//! The cash market, against figures worked out by hand.

use polars::prelude::*;

use crate::support::*;

const TRADES: &str = "account,instrument,quantity,price\n";

#[test]
fn positions_net_but_never_offset_each_other() {
    // S: a locked-in loss of 200. U, short 10 at 40: (−400 + 500 + 125) USD ÷ 1.25 = 180. OWN: a gain, so 0.
    let snapshot = Snapshot::small()
        .with(
            "fx.csv",
            "date,currency,rate\n2024-12-30,USD,1.25\n2025-01-03,USD,9\n",
        )
        .with(
            "trades.csv",
            format!("{TRADES}A,S,100,12\nA,S,-100,10\nA,U,-10,40\nA,OWN,1000,1\n"),
        );
    let account = snapshot.account("");
    assert_eq!(
        (
            &account["detail"]["risk_based_margin"],
            &account["requirement"]
        ),
        (&380.0.into(), &513.0.into())
    );
}

#[test]
fn half_a_cent_rounds_up() {
    // 2 × 10 × 25% × 1.351 = 6.755, which binary arithmetic puts just under the half.
    let snapshot = Snapshot::small().with("trades.csv", format!("{TRADES}A,S,2,10\n"));
    assert_eq!(
        snapshot.account("--set rbm.buffer=0.251")["requirement"],
        6.76
    );
}

#[test]
fn an_intraday_run_takes_the_latest_mark_up_to_its_cut_off() {
    let prices = "date,instrument,close,time\n2025-01-02,S,10,\n2025-01-02,S,9,10:00\n2025-01-02,S,8,11:00\n2025-01-02,S,6,14:00\n";
    let snapshot = Snapshot::small().with("prices.csv", prices);
    let margin = |run: &str| {
        snapshot.account(&format!("--run {run}"))["detail"]["risk_based_margin"].clone()
    };
    assert_eq!(
        [margin("im01"), margin("im02"), margin("final")],
        [400.0, 550.0, 250.0]
    );
}

#[test]
fn dated_rows_apply_from_their_day() {
    let snapshot = Snapshot::small().with("members.csv", "member,rating,valid_from\nM,3,\nM,8,2025-01-06\n").with(
        "collateral.csv",
        "account,asset,amount,date\nA,EUR,100,2025-01-02\nA,EUR,50,2025-01-02\nA,EUR,900,2025-01-06\n",
    );
    let on = |day: &str| snapshot.account(&format!("--as-of {day}"));
    assert_eq!(
        [&on("2025-01-05")["requirement"], &on("2025-01-05")["call"]],
        [337.5, 187.5]
    );
    assert_eq!(
        [
            &on("2025-01-06")["requirement"],
            &on("2025-01-06")["releasable"]
        ],
        [387.5, 512.5]
    );
}

#[test]
fn collateral_takes_its_haircuts_and_own_issues_count_for_nothing() {
    // 1,000 + 1,250 × 0.88 ÷ 1.25 + 100 × 10 × 0.7
    let snapshot = Snapshot::small()
        .with("fx.csv", "date,currency,rate\n2025-01-02,USD,1.25\n")
        .with(
            "collateral.csv",
            "account,asset,amount,haircut\nA,EUR,1000,\nA,USD,1250,\nA,S,100,30%\nA,OWN,500,0.1\n",
        );
    assert_eq!(snapshot.account("")["collateral"], 2580.0);
    assert!(has_notice(&snapshot.json("run"), "own_issue_collateral"));
}

#[test]
fn an_account_that_cannot_be_valued_has_no_figure_and_makes_the_total_partial() {
    let snapshot = Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,rbm\nB,M,coh\n")
        .with("trades.csv", format!("{TRADES}A,S,100,10\nB,U,1,50\n"));
    let output = snapshot.run("run --format json");
    let run = output.json();
    let incomplete = &run["accounts"][1];
    assert_eq!(
        (output.status, &run["partial"], &run["total_requirement"]),
        (3, &true.into(), &337.5.into())
    );
    assert!(incomplete["status"] == "incomplete" && incomplete["requirement"].is_null());
    assert!(
        incomplete["reason"]
            .as_str()
            .unwrap()
            .contains("USD has no FX rate")
    );
}

#[test]
fn prices_alone_give_risk_factors_and_later_closes_change_nothing() {
    // Three-day variations of +20% stand three times; with 117 variations two lie outside.
    let mut path = vec![100.0; 60];
    path.extend([120.0; 60]);
    path.extend([10.0; 5]);
    let snapshot = Snapshot::empty().with(
        "prices.csv",
        format!("date,instrument,close\n{}", closes("007", &path)),
    );
    let one =
        snapshot.json(&format!("pamp --as-of {}", weekdays(120)[119]))["instruments"][0].clone();
    assert!(
        one["instrument"] == "007" && one["risk_factor"] == 0.2 && one["sets"][0]["outside"] == 2,
        "{one}"
    );
}

#[test]
fn weekends_holidays_and_closes_of_zero_are_no_closes() {
    let prices = "date,instrument,close\n2025-01-02,S,10\n2025-01-03,S,0\n2025-01-04,S,77\n2025-01-06,S,88\n";
    let check = Snapshot::small()
        .with("prices.csv", prices)
        .with("holidays.csv", "date\n2025-01-06\n")
        .json("check");
    assert!(check["as_of"] == "2025-01-02" && check["instruments"][1]["last_close"] == 10.0);
    assert!(has_notice(&check, "not_a_clearing_day") && has_notice(&check, "close_not_positive"));
}

#[test]
fn liquidity_follows_the_sources_formula() {
    // V = 25; (200 − 75) × √(8 − 3) × 10% ÷ √3 × 10 = 161.37
    let snapshot = Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,coh\n")
        .with(
            "prices.csv",
            "date,instrument,close,volume\n2025-01-02,S,10,100\n",
        )
        .with("trades.csv", format!("{TRADES}A,S,200,10\n"));
    assert_eq!(snapshot.account("")["detail"]["liquidity"], 161.37);
    assert_eq!(
        snapshot.account("--set coh.volume_share=0")["detail"]["liquidity"],
        2000.0
    );
}

#[test]
fn parquet_and_a_folder_of_files_read_like_one_csv() {
    let snapshot = Snapshot::small()
        .without("prices.csv")
        .with("prices/b.csv", "instrument,close,date\nOWN,5,2025-01-02\n");
    let mut frame =
        df!("date" => [20_090, 20_090], "instrument" => ["U", "S"], "close" => [50.0_f32, 10.0])
            .unwrap();
    frame
        .try_apply("date", |days| days.cast(&DataType::Date))
        .unwrap();
    ParquetWriter::new(std::fs::File::create(snapshot.file("prices/a.parquet")).unwrap())
        .finish(&mut frame)
        .unwrap();
    assert_eq!(snapshot.json("run"), Snapshot::small().json("run"));
}

/// The small house a week on, with a trade that was due on 6 January.
fn overdue(status: &str) -> Snapshot {
    let header = "account,instrument,quantity,price,trade_date,settlement_date,status";
    Snapshot::small()
        .with("snapshot.toml", "as_of = 2025-01-09")
        .with(
            "trades.csv",
            format!("{header}\nA,S,100,10,2025-01-02,2025-01-06,{status}\n"),
        )
}

#[test]
fn a_pending_trade_stays_open_past_its_settlement_date() {
    for status in ["pending", "Failed", "OPEN"] {
        let snapshot = overdue(status);
        assert_eq!(snapshot.account("")["requirement"], 337.5, "{status}");
        assert_eq!(snapshot.account("--as-of 2025-01-06")["requirement"], 337.5);
        assert_eq!(snapshot.account("--as-of 2025-01-01")["requirement"], 0.0);
        assert_ne!(
            snapshot.json("run")["fingerprint"],
            overdue("").json("run")["fingerprint"]
        );
    }
}

#[test]
fn any_other_status_changes_neither_figure_nor_fingerprint() {
    let blank = overdue("").json("run");
    assert_eq!(blank["accounts"][0]["requirement"], 0.0);
    for (status, is_noted) in [
        ("Settled", false),
        ("#N/A", false),
        ("matched", true),
        ("7", true),
    ] {
        let run = overdue(status).json("run");
        assert_eq!(run["accounts"][0]["requirement"], 0.0, "{status}");
        assert_eq!(run["fingerprint"], blank["fingerprint"], "{status}");
        assert_eq!(has_notice(&run, "unknown_status"), is_noted, "{status}");
        let doubts = run["accounts"][0]["doubts"].as_array().unwrap();
        let is_doubted = doubts.iter().any(|doubt| doubt["code"] == "unknown_status");
        assert_eq!(is_doubted, is_noted, "{status}");
    }
}
