//! Files as people save and download them: wide tables, workbooks, `import`, and the limits.

use std::process::{Child, Command, Stdio};

use rust_xlsxwriter::{ExcelDateTime, Format, Formula, IntoExcelData, Workbook};

use crate::support::*;

#[test]
fn wide_prices_and_rates_read_like_long_ones() {
    let long = Snapshot::small()
        .with("fx.csv", "date,currency,rate\n2025-01-02,USD,1.25\n")
        .json("run");
    let wide = Snapshot::small()
        .with(
            "prices.csv",
            "Kurse\nDatum;S;U;OWN\n02.01.2025;10,0;50;5\n03.01.2025;#NV;-;\nQuelle: Börse\n",
        )
        .with("fx.csv", "Date,USD,\n2025-01-02,1.25,\n");
    assert_eq!(wide.json("run")["fingerprint"], long["fingerprint"]);
    wide.with(
        "prices.csv",
        "date,S,U\n2025-13-02,9,49\n2025-01-02,10,50\n",
    )
    .run("run")
    .refused(&["prices.csv, line 2", "a date"]);
}

#[test]
fn what_is_ambiguous_is_refused_until_the_manifest_settles_it() {
    let snapshot = Snapshot::small().with(
        "trades.csv",
        "Konto;ISIN;Stück;Seite;Datum\nA;S;1.000;Verkauf;01/02/2025\n",
    );
    snapshot
        .run("run")
        .refused(&["trades.csv, line 2", "decimal = "]);
    let snapshot = snapshot.with("snapshot.toml", "[files.\"trades.csv\"]\ndecimal = \",\"\n");
    snapshot
        .run("run")
        .refused(&["trades.csv, line 2", "date_order = "]);
    let settled = snapshot.with(
        "snapshot.toml",
        "[files.\"trades.csv\"]\ndecimal = \",\"\ndate_order = \"mdy\"\n",
    );
    assert_eq!(
        settled.json("explain --account A")["positions"][0]["quantity"],
        -1000.0
    );
}

/// A workbook whose second sheet has one trade, away from the corner.
fn positions(price: impl IntoExcelData) -> Vec<u8> {
    let mut book = Workbook::new();
    let notes = book.add_worksheet();
    notes.write(0, 0, "Notes for the desk").unwrap();
    let sheet = book.add_worksheet();
    let titles = ["Account", "Symbol", "Qty", "Price", "Trade date"];
    sheet.write_row(2, 1, titles).unwrap();
    sheet.write_row(3, 1, ["A", "S"]).unwrap();
    sheet.write(3, 3, 100).unwrap();
    sheet.write(3, 4, price).unwrap();
    let date = ExcelDateTime::from_ymd(2025, 1, 2).unwrap();
    let dotted = Format::new().set_num_format("dd.mm.yyyy");
    sheet.write_with_format(3, 5, date, &dotted).unwrap();
    book.save_to_buffer().unwrap()
}

fn with_trades_in(workbook: Vec<u8>) -> Snapshot {
    Snapshot::small()
        .without("trades.csv")
        .with("trades.xlsx", workbook)
}

#[test]
fn a_workbook_is_a_table_and_its_errors_stop_the_load() {
    assert_eq!(
        with_trades_in(positions(10)).account("")["requirement"],
        337.5
    );
    let error = Formula::new("=NA()").set_result("#N/A");
    with_trades_in(positions(error))
        .run("run")
        .refused(&["trades.xlsx, row 4", "spreadsheet error"]);
}

/// Imports into the folder `new` within `house`. The files that `line` names are those of `downloads`.
fn import(house: &Snapshot, downloads: &Snapshot, line: &str) -> Output {
    let mut words = vec!["import".into(), house.file("new")];
    for word in line.split(' ') {
        if word.ends_with(".csv") || word.ends_with(".xlsx") {
            words.push(downloads.file(word));
        } else {
            words.push(word.into());
        }
    }
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    margindesk(&words)
}

/// A file that `import` wrote.
fn written(house: &Snapshot, name: &str) -> String {
    std::fs::read_to_string(house.file(&format!("new/{name}"))).unwrap()
}

fn run_imported(house: &Snapshot) -> serde_json::Value {
    margindesk(&["run", &house.file("new"), "--format", "json"]).json()
}

#[test]
fn downloads_and_a_position_list_give_a_first_run() {
    let house = Snapshot::empty();
    let downloads = Snapshot::empty().with("list.xlsx", positions(10))
        .with("S.csv", "Date,Open,Adj Close,Close,Volume\n2024-12-30,null,null,null,null\n2025-01-02,9,8,10,500\n")
        .with(
            "de.csv",
            "\"Datum\",\"Zuletzt\",\"Hoch\",\"Vol.\"\n\"02.01.2025\",\"2.509,00\",\"2.540,50\",\"44,24K\"\n",
        )
        .with("two.csv", "Price,Close,Close,Volume\nTicker,X,Y,X\nDate,,,\n2025-01-02,1.5,2.5,7\n");
    let output = import(&house, &downloads, "S.csv de.csv two.csv list.xlsx");
    assert_eq!(output.status, 0, "{}", output.stderr);
    for words in ["taken: Zuletzt", "last 10 on 2025-01-02"] {
        assert!(output.stdout.contains(words), "{}", output.stdout);
    }
    assert_eq!(
        written(&house, "prices.csv"),
        "date,instrument,close,volume\n2025-01-02,S,10,500\n2025-01-02,de,2509,44240\n2025-01-02,X,1.5,7\n2025-01-02,Y,2.5,\n"
    );
    // A new member has no rating, which counts as the worst: 250 × 1.55.
    let first = run_imported(&house);
    assert_eq!(first["total_requirement"], 387.5);

    let again = import(&house, &downloads, "list.xlsx S.csv");
    assert!(again.stdout.contains("0 added"), "{}", again.stdout);
    assert_eq!(run_imported(&house), first);
}

#[test]
fn a_value_changes_only_with_replace() {
    let house = Snapshot::empty();
    let downloads = Snapshot::empty()
        .with("a.csv", "Date,Close\n2025-01-02,10\n")
        .with("b.csv", "Date,Close\n2025-01-02,11\n2025-01-03,12\n");
    import(&house, &downloads, "a.csv --instrument S");
    import(&house, &downloads, "b.csv --instrument S").refused(&[
        "b.csv, line 2",
        "prices.csv, line 2",
        "--replace",
    ]);
    assert_eq!(written(&house, "prices.csv").lines().count(), 2);
    import(&house, &downloads, "b.csv --instrument S --replace");
    assert_eq!(
        written(&house, "prices.csv"),
        "date,instrument,close,volume\n2025-01-02,S,11,\n2025-01-03,S,12,\n"
    );
}

#[test]
fn a_replaced_close_keeps_the_volume_of_its_line() {
    let house = Snapshot::empty();
    let downloads = Snapshot::empty()
        .with(
            "a.csv",
            "Date,Close,Volume\n2025-01-02,10,500\n2025-01-03,10,600\n",
        )
        .with(
            "b.csv",
            "Date,Close,Volume\n2025-01-02,11,\n2025-01-03,12,700\n",
        );
    import(&house, &downloads, "a.csv --instrument S");
    import(&house, &downloads, "b.csv --instrument S --replace");
    assert_eq!(
        written(&house, "prices.csv"),
        "date,instrument,close,volume\n2025-01-02,S,11,500\n2025-01-03,S,12,700\n"
    );
}

#[test]
fn an_imported_rate_for_pence_is_not_taken_for_pounds() {
    let house = Snapshot::empty();
    let rates = "date,currency,rate\n2025-01-02,GBp,85\n2025-01-02,usd,1.25\n";
    let downloads = Snapshot::empty().with("rates.csv", rates);
    let output = import(&house, &downloads, "rates.csv");
    assert_eq!(output.status, 0, "{}", output.stderr);
    assert_eq!(
        written(&house, "fx.csv"),
        "date,currency,rate\n2025-01-02,GBX,85\n2025-01-02,USD,1.25\n"
    );
}

#[test]
fn rates_and_power_prices_are_recognised() {
    let quarters = [
        "02:00:00 (CEST)",
        "02:30:00 (CEST)",
        "02:00:00 (CET)",
        "02:30:00 (CET)",
    ]
    .into_iter()
    .zip([1, 2, 5, 8]);
    let auctions: String = quarters
        .map(|(start, price)| format!("27/10/2024 {start} - 27/10/2024 03:00:00,80,{price}\n"))
        .collect();
    let house = Snapshot::empty().with("new/snapshot.toml", "base_currency = \"CHF\"\n");
    let downloads = Snapshot::empty()
        .with("rates.csv", "Date,USD,CYP,CHF,\n2025-01-02,1.2,N/A,0.8,\n")
        .with(
            "both.csv",
            format!("Slot,Sequence 1,Sequence 2\n{auctions}"),
        )
        .with(
            "zones.csv",
            "Datum;Uhrzeit;Österreich[€/MWh];Polen[€/MWh]\n01.01.2022;23:00;-61,84;-\n",
        );
    import(&house, &downloads, "zones.csv").refused(&["in EUR, not CHF"]);
    for line in ["rates.csv both.csv", "zones.csv --currency EUR"] {
        let output = import(&house, &downloads, line);
        assert_eq!(output.status, 0, "{}", output.stderr);
    }
    assert_eq!(
        written(&house, "fx.csv"),
        "date,currency,rate\n2025-01-02,EUR,1.25\n2025-01-02,USD,1.5\n"
    );
    assert_eq!(
        written(&house, "power_prices.csv"),
        "delivery_date,hour,zone,classic,coupling\n2024-10-27,3,,1.5,80\n2024-10-27,3,,6.5,80\n2022-01-01,24,Österreich,,-61.84\n"
    );
}

fn start_import(house: &Snapshot, download: &str) -> Child {
    Command::new(BINARY)
        .args(["import", &house.file(""), download])
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .unwrap()
}

fn finish_import(house: &Snapshot, download: &str) {
    assert!(start_import(house, download).wait().unwrap().success());
}

fn fingerprint(house: &Snapshot) -> serde_json::Value {
    house.json("check")["fingerprint"].clone()
}

#[test]
fn a_killed_import_leaves_the_snapshot_as_it_was_or_complete() {
    let rows = closes("", &[7.0; 3000]).replace(",,", ",");
    let downloads = Snapshot::empty().with("NEW.csv", format!("date,close\n{rows}"));
    let download = downloads.file("NEW.csv");
    let undisturbed = Snapshot::small();
    let before = fingerprint(&undisturbed);
    finish_import(&undisturbed, &download);
    let after = fingerprint(&undisturbed);
    assert_ne!(before, after);

    for stage in [
        ".import-draft",
        ".import-draft/instruments",
        ".import-ready",
        "prices",
    ] {
        let house = Snapshot::small();
        let mut child = start_import(&house, &download);
        while !house.path().join(stage).exists() && child.try_wait().unwrap().is_none() {}
        child.kill().unwrap();
        child.wait().unwrap();
        let left = fingerprint(&house);
        assert!(left == before || left == after, "killed at {stage}");
        finish_import(&house, &download);
        assert_eq!(fingerprint(&house), after);
    }
}

#[test]
fn doubtful_closes_come_with_their_effect_on_the_risk_factor() {
    let mut path = vec![10.0; 200];
    path[150] = 1000.0;
    let prices = format!("date,instrument,close\n{}", closes("S", &path));
    let check = Snapshot::empty().with("prices.csv", prices).json("check");
    let doubt = &check["doubts"][0];
    assert_eq!(doubt["code"], "suspected_bad_tick");
    assert_eq!(doubt["risk_factor"], 0.99);
    assert_eq!(doubt["risk_factor_if_mended"], 0.05);
}

#[test]
fn input_beyond_a_limit_is_refused_by_name() {
    let header = "account,instrument,quantity";
    for (row, limit) in [
        ("x".repeat(1_000_001), "bytes in a line"),
        (format!("A,{},1", "x".repeat(10_001)), "bytes in a cell"),
        (",".repeat(50_000) + "x", "columns"),
    ] {
        Snapshot::small()
            .with("trades.csv", format!("{header}\n{row}\n"))
            .run("run")
            .refused(&["trades.csv, line 2", limit]);
    }
    let sparse: String = weekdays(21_000)
        .iter()
        .enumerate()
        .map(|(at, day)| format!("{day},I{at},1\n2024-01-01,I{at},1\n"))
        .collect();
    Snapshot::empty()
        .with("prices.csv", format!("date,instrument,close\n{sparse}"))
        .run("pamp")
        .refused(&["instruments × days"]);
}
