//! Bad input stops the load, with its file, line and cause.

use crate::support::*;

/// Asserts that the small house with this file is refused, in a message with the file's name and `words`.
#[track_caller]
fn assert_refused(file: &str, contents: &str, words: &[&str]) {
    let output = Snapshot::small().with(file, contents).run("run");
    output.refused(&[&[file], words].concat());
}

#[track_caller]
fn assert_trades_refused(rows: &str, words: &[&str]) {
    let contents = format!("account,instrument,quantity,price,trade_id\n{rows}");
    assert_refused("trades.csv", &contents, words);
}

#[test]
fn a_bad_trade_is_named_by_line_and_cause() {
    assert_trades_refused(
        "A,S,1,10\n\nA,S,ten,10\n",
        &["line 4", "column quantity", "`ten`", "a number"],
    );
    assert_trades_refused(
        "A,S,1,#REF!\n",
        &["line 2", "column price", "spreadsheet error"],
    );
    assert_trades_refused("B,S,1,10\n", &["line 2", "`B`", "accounts table"]);
    assert_trades_refused("A,OWM,1,10\n", &["line 2", "did you mean `OWN`"]);
    assert_trades_refused(
        "A,S,1,10,T1\nA,S,1,10,T1\n",
        &["line 3", "already on line 2"],
    );
    assert_trades_refused("A,S,,10\n", &["line 2", "found nothing"]);
    assert_trades_refused("A,S,1,000,10,T1\n", &["line 2", "6 cells"]);
    assert_trades_refused("A,S,1,10,\"T1\nA,S,500,10,T2\n", &["line 2", "quote"]);
    assert_trades_refused("A,S,1e300,10\n", &["line 2", "a number from"]);
}

#[test]
fn a_fault_in_any_table_is_named_by_file_line_and_cause() {
    assert_refused(
        "trades.csv",
        "account,instrument,price\nA,S,10\n",
        &["line 1", "lacks the column quantity"],
    );
    assert_refused(
        "members.csv",
        "member,rating\nM,9\n",
        &["line 2", "from 1 to 8"],
    );
    assert_refused(
        "members.csv",
        "member,rating\nM,#N/A\n",
        &["line 2", "spreadsheet error"],
    );
    assert_refused(
        "members.csv",
        "member\nM\nM\n",
        &["line 3", "does not repeat"],
    );
    assert_refused(
        "accounts.csv",
        "account,member,model\nA,X,rbm\n",
        &["line 2", "members table"],
    );
    assert_refused(
        "accounts.csv",
        "account,member,model\nA,M,span\n",
        &["line 2", "rbm, coh, power, derivatives or es"],
    );
    assert_refused(
        "prices.csv",
        "date,instrument,close\n2025-01-02,S,10\n2025-01-02,S,11\n",
        &["line 3", "line 2 has 10"],
    );
    assert_refused(
        "prices.csv",
        "date,instrument,close\n2025-02-30,S,10\n",
        &["line 2", "a date"],
    );
    assert_refused(
        "collateral.csv",
        "account,asset,amount\nA,S,10\n",
        &["line 2", "column haircut"],
    );
    assert_refused(
        "collateral.csv",
        "account,asset,amount,haircut\nA,EUR,10,12\n",
        &["line 2", "5% is 0.05"],
    );
    assert_refused(
        "instruments.csv",
        "instrument,equal_to\nS,U\nU,OWN\nOWN,\n",
        &["line 2", "a primary"],
    );
}

#[test]
fn a_fault_in_a_toml_file_has_its_own_line() {
    assert_refused(
        "params.toml",
        "[rbm]\nbufer = 0.3\n",
        &["line 2", "`rbm.buffer`"],
    );
    assert_refused(
        "params.toml",
        "[pamp.instrument.GONE]\nfloor = 0.3\n",
        &["line 1", "unknown instrument"],
    );
    assert_refused(
        "snapshot.toml",
        "format = 2\n",
        &["line 1", "newer margindesk"],
    );
    assert_refused(
        "snapshot.toml",
        "format = 1\nasof = 2025-01-02\n",
        &["line 2", "asof"],
    );
    assert_refused(
        "params.toml",
        "[pamp.equity]\nfloor = 0.1\n\n[coh]\nfloor = 0.1\n",
        &["line 5", "`coh.floor`"],
    );
    assert_refused(
        "snapshot.toml",
        "name = '''\nbase_currency = \"E\"\n'''\nbase_currency = \"E\"\n",
        &["line 4", "currency code"],
    );
}

#[test]
fn a_file_that_cannot_be_read_is_named() {
    assert_refused("fx.parquet", "PAR1 and nothing else PAR1", &["Parquet"]);
    assert_refused("fx.xls", "old", &["save it as"]);
}

#[test]
fn a_refused_edit_of_a_what_if_has_its_own_line() {
    let edit = "[[edit]]\nkind = \"parameter\"\nvalue = 99\n";
    let what_if = format!("{edit}key = \"backtest.days\"\n{edit}key = \"rbm.buffer\"\n");
    let house = Snapshot::small().with("edits.toml", what_if);
    let output = house.run(&format!("run --params {}", house.file("edits.toml")));
    output.refused(&["edits.toml, line 7", "rbm.buffer"]);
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
    assert_eq!(check.status, 1);
    assert_eq!(check.json()["problems"].as_array().unwrap().len(), 50);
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

#[test]
fn an_error_in_a_what_if_names_the_line_of_its_field() {
    // Lines 1 to 5; the edit under test has its heading on line 6.
    let sound = "format = 1\n[[edit]]\nkind = 'price'\ntarget = 'S'\nshock = 0.1\n";
    let cases = [
        ("kind = 'rating'; member = 'M'; rating = 9", 9),
        ("kind = 'rating'; member = 'X'; rating = 2", 8),
        ("kind = 'rating'; member = 'M'; rating = 'two'", 9),
        ("kind = 'rating'; member = 'M'; ratng = 2", 9),
        ("member = 'M'; kind = 'ratin'; rating = 2", 8),
        ("kind = 'rating'; member = 'M'", 6),
        ("kind = 'price'; target = 'U'; shock = nan", 9),
        (
            "kind = 'trade'; account = 'X'; instrument = 'S'; quantity = 1",
            8,
        ),
        (
            "kind = 'trade'; account = 'A'; instrument = 'X'; quantity = 1",
            9,
        ),
        (
            "kind = 'trade'; account = 'A'; instrument = 'S'; quantity = 1; price = inf",
            11,
        ),
        ("kind = 'parameter'; key = 'rbm.bufer'; value = 0.1", 8),
        (
            "kind = 'parameter'; key = 'pamp.instrument.X.floor'; value = 0.1",
            8,
        ),
        (
            "kind = 'price'; target = 'U'; shock = 0.1; [pamp.instrument.X]; floor = 0.5",
            10,
        ),
    ];
    for (fields, line) in cases {
        let text = format!("{sound}[[edit]]\n{}\n", fields.replace("; ", "\n"));
        let folder = Snapshot::empty().with("edits.toml", text);
        let output = Snapshot::small().run(&format!("run --params {}", folder.file("edits.toml")));
        output.refused(&[&format!("edits.toml, line {line}:")]);
    }
}
