//! Bad input stops the load, with its file, line and cause.

use crate::support::*;

#[test]
fn each_fault_is_named_by_file_line_and_cause() {
    let trades = "account,instrument,quantity,price,trade_id\n";
    let cases: &[(&str, String, &[&str])] = &[
        (
            "trades.csv",
            format!("{trades}A,S,1,10\n\nA,S,ten,10\n"),
            &["line 4", "column quantity", "`ten`", "a number"],
        ),
        (
            "trades.csv",
            format!("{trades}A,S,1,#REF!\n"),
            &["line 2", "column price", "spreadsheet error"],
        ),
        (
            "trades.csv",
            format!("{trades}B,S,1,10\n"),
            &["line 2", "`B`", "accounts table"],
        ),
        (
            "trades.csv",
            format!("{trades}A,OWM,1,10\n"),
            &["line 2", "did you mean `OWN`"],
        ),
        (
            "trades.csv",
            format!("{trades}A,S,1,10,T1\nA,S,1,10,T1\n"),
            &["line 3", "already on line 2"],
        ),
        (
            "trades.csv",
            format!("{trades}A,S,,10\n"),
            &["line 2", "found nothing"],
        ),
        (
            "trades.csv",
            format!("{trades}A,S,1,000,10,T1\n"),
            &["line 2", "6 cells"],
        ),
        (
            "trades.csv",
            format!("{trades}A,S,1,10,\"T1\nA,S,500,10,T2\n"),
            &["line 2", "quote"],
        ),
        (
            "trades.csv",
            format!("{trades}A,S,1e300,10\n"),
            &["line 2", "a number from"],
        ),
        (
            "trades.csv",
            "account,instrument,price\nA,S,10\n".into(),
            &["line 1", "lacks the column quantity"],
        ),
        (
            "members.csv",
            "member,rating\nM,9\n".into(),
            &["line 2", "from 1 to 8"],
        ),
        (
            "members.csv",
            "member,rating\nM,#N/A\n".into(),
            &["line 2", "spreadsheet error"],
        ),
        (
            "members.csv",
            "member\nM\nM\n".into(),
            &["line 3", "does not repeat"],
        ),
        (
            "accounts.csv",
            "account,member,model\nA,X,rbm\n".into(),
            &["line 2", "members table"],
        ),
        (
            "accounts.csv",
            "account,member,model\nA,M,span\n".into(),
            &["line 2", "rbm, coh, power or derivatives"],
        ),
        (
            "prices.csv",
            "date,instrument,close\n2025-01-02,S,10\n2025-01-02,S,11\n".into(),
            &["line 3", "line 2 has 10"],
        ),
        (
            "prices.csv",
            "date,instrument,close\n2025-02-30,S,10\n".into(),
            &["line 2", "a date"],
        ),
        (
            "collateral.csv",
            "account,asset,amount\nA,S,10\n".into(),
            &["line 2", "column haircut"],
        ),
        (
            "collateral.csv",
            "account,asset,amount,haircut\nA,EUR,10,12\n".into(),
            &["line 2", "5% is 0.05"],
        ),
        (
            "instruments.csv",
            "instrument,equal_to\nS,U\nU,OWN\nOWN,\n".into(),
            &["line 2", "a primary"],
        ),
        (
            "params.toml",
            "[rbm]\nbufer = 0.3\n".into(),
            &["line 2", "`rbm.buffer`"],
        ),
        (
            "params.toml",
            "[pamp.instrument.GONE]\nfloor = 0.3\n".into(),
            &["line 1", "unknown instrument"],
        ),
        (
            "snapshot.toml",
            "format = 2\n".into(),
            &["line 1", "newer margindesk"],
        ),
        (
            "snapshot.toml",
            "format = 1\nasof = 2025-01-02\n".into(),
            &["line 2", "asof"],
        ),
        (
            "fx.parquet",
            "PAR1 and nothing else PAR1".into(),
            &["Parquet"],
        ),
        ("fx.xls", "old".into(), &["save it as"]),
    ];
    for (file, contents, words) in cases {
        Snapshot::small()
            .with(file, contents)
            .run("run")
            .refused(&[&[*file], *words].concat());
    }
}

#[test]
fn fifty_problems_are_listed_and_all_are_counted() {
    let snapshot = Snapshot::small().with(
        "trades.csv",
        format!("account,instrument,quantity\n{}", "A,S,x\n".repeat(70)),
    );
    snapshot
        .run("run")
        .refused(&["70 problems", "line 51", "and 20 more"]);
    let check = snapshot.run("check --format json");
    assert_eq!(
        (
            check.status,
            check.json()["problems"].as_array().unwrap().len()
        ),
        (1, 50)
    );
}

#[test]
fn a_fault_deep_in_a_large_file_keeps_its_line() {
    let rows = "A,S,1,10\n".repeat(30_000);
    let snapshot = Snapshot::small().with(
        "trades.csv",
        format!("account,instrument,quantity,price\n{rows}"),
    );
    assert_eq!(snapshot.account("")["requirement"], 101_250.0);
    for bad in ["A,S,nan,10", "A,S,1,0,5", "A,X,1,10"] {
        let snapshot = Snapshot::small().with(
            "trades.csv",
            format!("account,instrument,quantity,price\n{rows}{bad}\n{rows}"),
        );
        snapshot.run("run").refused(&["trades.csv, line 30002"]);
    }
}

#[test]
fn doubts_are_notices() {
    let snapshot = Snapshot::small()
        .with(
            "instruments.csv",
            "instrument,curency\nS,\nU,\nOWN,\nAT0000000000,\n",
        )
        .with(
            "prices.csv",
            format!(
                "date,instrument,close\n{}2024-01-09,U,#N/A\n",
                closes("S", &[10.0, 10.0, 1000.0, 10.0, 10.0, 5.0])
            ),
        )
        .with("trade.csv", "");
    let check = snapshot.json("check");
    for code in [
        "unknown_column",
        "unknown_file",
        "isin_check_digit",
        "suspected_bad_tick",
        "suspected_split",
    ] {
        assert!(has_notice(&check, code), "{code}: {check}");
    }
}

#[test]
fn a_trades_file_without_trades_is_pointed_out() {
    for contents in ["", "account,instrument,quantity\n"] {
        assert!(has_notice(
            &Snapshot::small().with("trades.csv", contents).json("run"),
            "empty_file"
        ));
    }
    assert!(!has_notice(&Snapshot::small().json("run"), "empty_file"));
}
