//! What inherits an account's certainty, and how each output says so.

use std::{fs, io::Read};

use serde_json::{Value, json};

use crate::support::*;

const DAYS: usize = 300;

/// A of member M holds 100 of S, and B of member N holds 100 of T. Both shares go up and down by 1%, for over a year.
/// The closes of S end `missing` days early.
fn house(missing: usize) -> Snapshot {
    let path: Vec<f64> = (0..DAYS).map(|day| [101.0, 100.0][day % 2]).collect();
    let prices = closes("S", &path[..DAYS - missing]) + &closes("T", &path);
    Snapshot::empty()
        .with("members.csv", "member,rating\nM,3\nN,3\n")
        .with("accounts.csv", "account,member,model\nA,M,rbm\nB,N,rbm\n")
        .with("prices.csv", format!("date,instrument,close\n{prices}"))
        .with(
            "trades.csv",
            "account,instrument,quantity,price\nA,S,100,100\nB,T,100,100\n",
        )
        .with(
            "collateral.csv",
            "account,asset,amount\nA,EUR,9000\nB,EUR,8000\n",
        )
        .with("params.toml", "[backtest]\ndays = 5\n")
}

fn last_day() -> String {
    weekdays(DAYS).remove(DAYS - 1)
}

fn certainties(rows: &Value) -> Vec<&str> {
    let rows = rows.as_array().unwrap().iter();
    rows.map(|row| row["certainty"].as_str().unwrap()).collect()
}

/// The commands whose result rests on account A, or on the closes of S.
fn commands() -> Vec<String> {
    let yesterday = &weekdays(DAYS)[DAYS - 2];
    let mut lines = vec![format!("diff --from {yesterday}")];
    lines.extend(
        [
            "run",
            "explain --account A",
            "check",
            "pamp",
            "pamp --instrument S",
            "stress",
            "fund",
            "backtest",
            "history",
            "diff --set rbm.buffer=0.3",
            "sweep --param rbm.buffer --values 0.25,0.3",
        ]
        .map(String::from),
    );
    lines
}

#[test]
fn every_result_inherits_a_doubt_and_strict_exits_4_on_it() {
    let clean = house(0);
    let doubtful = house(1);
    for line in commands() {
        assert_eq!(clean.json(&line)["certainty"], "firm", "{line}");
        assert_eq!(clean.run(&format!("{line} --strict")).status, 0, "{line}");
        assert_eq!(doubtful.json(&line)["certainty"], "doubtful", "{line}");
        let lenient = doubtful.run(&line);
        assert_eq!(lenient.status, 0, "{line}");
        assert!(lenient.stdout.contains("result is doubtful"), "{line}");
        let strict = doubtful.run(&format!("{line} --strict"));
        assert_eq!(strict.status, 4, "{line}");
    }
}

#[test]
fn what_does_not_rest_on_the_doubt_stays_firm() {
    let snapshot = house(1);
    let run = snapshot.json("run");
    assert_eq!(certainties(&run["accounts"]), ["doubtful", "firm"]);
    assert_eq!(certainties(&run["members"]), ["doubtful", "firm"]);
    assert_eq!(run["accounts"][1]["doubts"], json!([]));
    for line in ["explain --account B", "pamp --instrument T", "params"] {
        assert_eq!(
            snapshot.run(&format!("{line} --strict")).status,
            0,
            "{line}"
        );
    }
    assert_eq!(
        certainties(&snapshot.json("history")["days"]),
        ["firm", "firm", "firm", "firm", "doubtful"]
    );
}

#[test]
fn a_change_since_a_doubtful_day_is_doubtful() {
    let days = weekdays(DAYS);
    let gap = &days[DAYS - 3];
    let snapshot = house(0);
    let prices = fs::read_to_string(snapshot.file("prices.csv")).unwrap();
    let snapshot = snapshot.with("prices.csv", prices.replace(&format!("{gap},S,100\n"), ""));
    assert_eq!(snapshot.json("run")["certainty"], "firm");
    let diff = snapshot.json(&format!("diff --from {gap}"));
    assert_eq!(certainties(&diff["accounts"]), ["doubtful", "firm"]);
}

#[test]
fn an_incomplete_account_wins_over_a_doubtful_one() {
    let snapshot = house(1).with(
        "collateral.csv",
        "account,asset,amount\nA,EUR,9000\nB,USD,8000\n",
    );
    for line in ["run", "run --strict", "check --strict"] {
        assert_eq!(snapshot.run(line).status, 3, "{line}");
    }
    assert_eq!(snapshot.run("check").status, 0);
    assert_eq!(snapshot.run("explain --account A --strict").status, 4);
    let run = snapshot.json("run");
    assert_eq!(run["certainty"], "incomplete");
    assert_eq!(
        run["accounts"][1]["doubts"][0]["code"],
        "incomplete_account"
    );
}

#[test]
fn certainty_is_a_column_and_figures_stay_plain_numbers() {
    let snapshot = house(1);
    for line in ["run", "stress", "fund", "backtest", "history"] {
        let csv = snapshot.run(&format!("{line} --format csv")).stdout;
        let mut rows = csv.lines().map(|row| row.split(',').collect::<Vec<_>>());
        let column = rows
            .next()
            .unwrap()
            .iter()
            .position(|name| *name == "certainty")
            .unwrap();
        assert!(
            rows.any(|row| row[column] == "doubtful") && !csv.contains('?'),
            "{csv}"
        );
    }
}

#[test]
fn a_doubtful_surplus_is_held_back() {
    let snapshot = house(1);
    let run = snapshot.json("run");
    let surplus = |account: usize, collateral: f64| {
        collateral - run["accounts"][account]["requirement"].as_f64().unwrap()
    };
    near(&run["accounts"][0]["releasable"], surplus(0, 9000.0), 0.001);
    near(&run["accounts"][0]["held_back"], surplus(0, 9000.0), 0.001);
    assert_eq!(run["accounts"][1]["held_back"], 0.0);

    let text = snapshot.run("run").stdout;
    let tile = |label: &str| -> f64 {
        let line = text.lines().find(|line| line.starts_with(label)).unwrap();
        line[label.len()..].trim().replace(',', "").parse().unwrap()
    };
    assert!((tile("Releasable") - surplus(1, 8000.0)).abs() < 0.001);
    assert!((tile("Held back") - surplus(0, 9000.0)).abs() < 0.001);
    let row = |id: &str| text.lines().find(|line| line.starts_with(id)).unwrap();
    assert!(row("A ").contains("? ") && row("A ").contains("held back"));
    assert!(!row("B ").contains('?'));
    assert!(row("Total").contains("? "));
}

#[test]
fn the_doubts_of_an_account_do_not_take_the_place_of_its_csv() {
    let header = |missing| {
        let csv = house(missing)
            .run("explain --account A --format csv")
            .stdout;
        csv.lines().next().unwrap().to_owned()
    };
    assert_eq!(header(1), header(0));
}

fn report(snapshot: &Snapshot, name: &str, flags: &str) -> (i32, Vec<u8>) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    let line = format!("report --strict --output {} {flags}", path.display());
    (snapshot.run(line.trim()).status, fs::read(path).unwrap())
}

fn page(snapshot: &Snapshot, flags: &str) -> (i32, String) {
    let (status, bytes) = report(snapshot, "report.html", flags);
    (status, String::from_utf8(bytes).unwrap())
}

#[test]
fn reports_inherit_the_doubt_and_say_what_to_check() {
    let snapshot = house(1);
    for flags in ["", "--member M", "--set rbm.buffer=0.3"] {
        let (status, html) = page(&snapshot, flags);
        assert_eq!(status, 4, "{flags}");
        for words in ["<dt>Certainty<dd>doubtful", "Check the feed", ">? "] {
            assert!(html.contains(words), "{flags}: {words}");
        }
    }
    let (status, html) = page(&snapshot, "--member N");
    assert_eq!(status, 0);
    assert!(html.contains("<dt>Certainty<dd>firm") && !html.contains("Check the feed"));
}

#[test]
fn a_workbook_has_the_mark_in_the_format_of_a_number() {
    let (_, bytes) = report(&house(1), "report.xlsx", "");
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(bytes)).unwrap();
    let mut part = |name: &str| {
        let mut xml = String::new();
        archive
            .by_name(name)
            .unwrap()
            .read_to_string(&mut xml)
            .unwrap();
        xml
    };
    assert!(part("xl/styles.xml").contains("&quot;? &quot;#,##0.00"));
    assert!(!part("xl/sharedStrings.xml").contains(">? "));
}

#[test]
fn a_confirmed_doubt_is_firm_and_listed() {
    let row = format!("missing_close,S,{},closed in Tokyo,risk desk\n", last_day());
    let snapshot = house(1).with(
        "confirmed.csv",
        format!("code,subject,date,reason,by\n{row}"),
    );
    for line in commands() {
        assert_eq!(
            snapshot.run(&format!("{line} --strict")).status,
            0,
            "{line}"
        );
    }
    let account = snapshot.account("");
    assert_eq!(account["doubts"], json!([]));
    assert_eq!(account["held_back"], 0.0);
    assert_eq!(account["confirmed"][0]["reason"], "closed in Tokyo");
    for flags in ["", "--member M", "--set rbm.buffer=0.3"] {
        let (status, html) = page(&snapshot, flags);
        assert_eq!(status, 0, "{flags}");
        assert!(
            html.contains("closed in Tokyo") && html.contains("risk desk"),
            "{flags}"
        );
    }
}
