//! Bad rows, and `import`.

use crate::support::*;

const HEADER: &str = "instrument,ex_date,ratio,dividend\n";

#[test]
fn a_bad_row_stops_the_load_with_its_line() {
    let instruments = "instrument,kind\nS\nU\nOWN\nB,bond\nF,future\n";
    for (rows, words) in [
        ("S,2025-01-03,0\n", ["line 2, column ratio", "found `0`"]),
        ("S,2025-01-03,-2\n", ["line 2, column ratio", "found `-2`"]),
        (
            "S,2025-01-03,3:2\n",
            ["line 2, column ratio", "found `3:2`"],
        ),
        (
            "S,2025-01-03,,\n",
            ["line 2, column ratio", "a ratio, a dividend or both"],
        ),
        (
            "S,2025-01-03,,-1\n",
            ["line 2, column dividend", "found `-1`"],
        ),
        (
            "S,2025-01-03,,10\n",
            ["line 2, column dividend", "under 10, the last close"],
        ),
        (
            "S,2025-01-03,2\nS,2025-01-06,,6\n",
            ["line 3, column dividend", "under 5,"],
        ),
        (
            "Q,2025-01-03,2\n",
            ["line 2, column instrument", "an id from the instruments"],
        ),
        (
            "S,2025-01-03,2\nS,2025-01-03,,1\n",
            ["line 3", "line 2 has one for 2025-01-03"],
        ),
        (
            "S,2025-01-03,2000\nS,2025-01-06,2000\n",
            ["line 3, column ratio", "at most"],
        ),
        (
            "B,2025-01-03,2\n",
            ["line 2, column instrument", "but a bond"],
        ),
        (
            "F,2025-01-03,,1\n",
            ["line 2, column dividend", "by a ratio alone"],
        ),
    ] {
        let output = Snapshot::small()
            .with("instruments.csv", instruments)
            .with("actions.csv", format!("{HEADER}{rows}"))
            .run("run");
        output.refused(&words);
        assert!(!output.stderr.contains("problems"), "{}", output.stderr);
    }
}

#[test]
fn the_fingerprint_tells_one_ratio_from_another() {
    let [two, three] = [2, 3].map(|ratio| {
        let rows = format!("{HEADER}S,2025-01-02,{ratio}\n");
        Snapshot::small().with("actions.csv", rows).json("run")
    });
    assert_ne!(two["fingerprint"], three["fingerprint"]);
}

#[test]
fn import_adds_the_new_rows_of_a_list_and_refuses_changed_ones() {
    let snapshot = Snapshot::small();
    let downloads = Snapshot::empty()
        .with("first.csv", "ISIN;Ex-Tag;Verhältnis\nS;13.01.2025;1,5\n")
        .with(
            "grown.csv",
            format!("{HEADER}S,2025-01-13,1.5\nU,2025-01-14,,2\n"),
        )
        .with("changed.csv", format!("{HEADER}S,2025-01-13,3\n"));
    for name in ["first.csv", "grown.csv", "grown.csv"] {
        let output = snapshot.run(&format!("import {}", downloads.file(name)));
        assert_eq!(output.status, 0, "{}", output.stderr);
    }
    let written = || std::fs::read_to_string(snapshot.file("actions.csv")).unwrap();
    assert_eq!(
        written(),
        "instrument,ex_date,ratio,dividend,prices_adjusted\nS,2025-01-13,1.5,,\nU,2025-01-14,,2,\n"
    );

    let import_changed = format!("import {}", downloads.file("changed.csv"));
    snapshot.run(&import_changed).refused(&[
        "changed.csv, line 2",
        "actions.csv, line 2",
        "--replace",
    ]);
    assert_eq!(
        snapshot.run(&format!("{import_changed} --replace")).status,
        0
    );
    let account = snapshot.json("explain --account A --as-of 2025-01-13");
    assert_eq!(account["positions"][0]["quantity"], 300.0);
}
