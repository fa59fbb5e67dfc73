//! Settling a doubt: the table `confirmed`, and the command that writes it.

use std::fs;

use serde_json::json;

use crate::support::*;

const DAYS: usize = 300;

/// A holds 100 of S, bought at 100 before its last close. S goes up and down by 1%, apart from `other_closes`.
fn house(other_closes: &[(usize, f64)]) -> Snapshot {
    let mut path: Vec<f64> = (0..DAYS).map(|day| [100.0, 101.0][day % 2]).collect();
    for (day, close) in other_closes {
        path[*day] = *close;
    }
    let trade = format!("A,S,100,100,{}", weekdays(DAYS)[DAYS - 2]);
    Snapshot::small()
        .with(
            "prices.csv",
            format!("date,instrument,close\n{}", closes("S", &path)),
        )
        .with(
            "trades.csv",
            format!("account,instrument,quantity,price,trade_date\n{trade}\n"),
        )
}

fn last_day() -> String {
    weekdays(DAYS).remove(DAYS - 1)
}

#[test]
fn a_confirmed_crash_is_firm_again_and_is_reported() {
    let snapshot = house(&[(DAYS - 1, 42.0)]);
    let doubtful = snapshot.account("");
    assert_eq!(doubtful["certainty"], "doubtful");

    let line = "confirm --code large_move --subject S --reason =warning --by desk";
    assert_eq!(snapshot.run(line).status, 0);
    let confirmed = snapshot.account("");
    assert_eq!(confirmed["certainty"], "firm");
    assert_eq!(confirmed["requirement"], doubtful["requirement"]);
    assert_eq!(confirmed["confirmed"][0]["reason"], "=warning");
    assert_eq!(snapshot.run("run --strict").status, 0);

    let written = fs::read_to_string(snapshot.file("confirmed.csv")).unwrap();
    assert!(snapshot.run(line).stdout.contains("already"));
    assert_eq!(
        fs::read_to_string(snapshot.file("confirmed.csv")).unwrap(),
        written
    );

    let report = snapshot.file("run.html");
    assert_eq!(snapshot.run(&format!("report --output {report}")).status, 0);
    assert!(fs::read_to_string(report).unwrap().contains("=warning"));
}

#[test]
fn a_row_settles_only_the_doubt_that_it_names() {
    let day = last_day();
    for row in [
        format!("suspected_split,S,{day}"),
        format!("large_move,U,{day}"),
        "large_move,S,2024-06-03".into(),
    ] {
        let snapshot =
            house(&[(DAYS - 1, 42.0)]).with("confirmed.csv", format!("code,subject,date\n{row}\n"));
        assert_eq!(snapshot.account("")["certainty"], "doubtful", "{row}");
    }
}

#[test]
fn without_a_subject_every_doubt_of_the_code_and_date_is_confirmed() {
    let prices = "date,instrument,close\n2025-01-02,S,10\n2025-01-02,OWN,10\n2025-01-02,U,10\n2025-01-03,U,11\n";
    let snapshot = Snapshot::small().with("prices.csv", prices);
    let line = "confirm --code missing_close --date 2025-01-03 --reason holiday --by desk";
    assert_eq!(snapshot.run(line).status, 0);
    assert_eq!(
        fs::read_to_string(snapshot.file("confirmed.csv")).unwrap(),
        "code,subject,date,reason,by\nmissing_close,S,2025-01-03,holiday,desk\nmissing_close,OWN,2025-01-03,holiday,desk\n"
    );
}

#[test]
fn a_suspected_split_offers_its_row() {
    let snapshot = house(&[(DAYS - 1, 66.0)]);
    assert_eq!(
        snapshot.json("check")["all_doubts"][0]["offer"],
        json!({"instrument": "S", "ex_date": last_day(), "ratio": 1.5})
    );
    assert_eq!(
        snapshot
            .run("confirm --code suspected_split --subject S --split")
            .status,
        0
    );
    // 150 shares at 66 are worth what 100 at 99 are.
    let twin = house(&[(DAYS - 1, 99.0)]).account("");
    let account = snapshot.account("");
    assert_eq!(account["certainty"], "firm");
    assert_eq!(account["requirement"], twin["requirement"]);
}

#[test]
fn what_names_no_one_doubt_writes_nothing() {
    let days = weekdays(DAYS);
    let snapshot = house(&[(100, 1000.0), (200, 1000.0)]);
    let tick = "confirm --code suspected_bad_tick";
    snapshot
        .run(&format!("{tick} --subject S --reason real"))
        .refused(&["--date", &days[100], &days[200]]);
    snapshot
        .run(&format!("{tick} --subject U --reason real"))
        .refused(&["no such doubt"]);
    snapshot
        .run(&format!("{tick} --subject S --date {} --split", days[100]))
        .refused(&["no split"]);
    assert_eq!(snapshot.run(&format!("{tick} --subject S")).status, 2);
    assert!(!snapshot.path().join("confirmed.csv").exists());

    let unpriced = Snapshot::small().with("trades.csv", "account,instrument,quantity\nA,U,1\n");
    unpriced
        .run("confirm --code incomplete_account --subject A --reason fine")
        .refused(&["cannot be confirmed"]);
}

#[test]
fn if_mended_mends_all_of_an_instruments_ticks_together() {
    let clean = house(&[]).json("pamp --instrument S")["instruments"][0]["risk_factor"].clone();
    let check = house(&[(100, 1000.0), (150, 10.0), (200, 1000.0)]).json("check");
    let doubts = check["doubts"].as_array().unwrap();
    assert_eq!(doubts.len(), 3);
    for doubt in doubts {
        assert_eq!(doubt["risk_factor"], 0.99);
        assert_eq!(doubt["risk_factor_if_mended"], clean);
    }
}
