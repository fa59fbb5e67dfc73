//! Past days in the cache folder.

use std::{
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
};

use crate::support::*;

/// A has bought 100 of S on the first day.
fn house(prices: &[f64]) -> Snapshot {
    Snapshot::small()
        .with(
            "prices.csv",
            format!("date,instrument,close\n{}", closes("S", prices)),
        )
        .with(
            "trades.csv",
            "account,instrument,quantity,price,trade_date\nA,S,100,10,2024-01-01\n",
        )
}

fn start_history(house: &Snapshot, home: &Path, flags: &[&str]) -> Child {
    let mut command = Command::new(BINARY);
    command
        .arg("history")
        .arg(house.path())
        .args(["--format", "json"])
        .args(flags);
    command
        .env("MARGINDESK_HOME", home)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap()
}

fn output(child: Child) -> String {
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

fn entries(home: &Path) -> Vec<PathBuf> {
    let all = home.join("cache").read_dir().into_iter().flatten();
    all.map(|entry| entry.unwrap().path()).collect()
}

/// Checks the history against one without the store, and gives the number of entries afterwards.
fn entries_after_history(house: &Snapshot, home: &Path) -> usize {
    let stored = output(start_history(house, home, &[]));
    assert_eq!(stored, output(start_history(house, home, &["--no-cache"])));
    entries(home).len()
}

#[test]
fn the_next_morning_adds_one_day_and_a_corrected_close_those_from_it_on() {
    let home = tempfile::tempdir().unwrap();
    let listed = "instrument,kind\nS,equity\n";
    let yesterday = house(&[10.0, 10.1, 10.2, 10.3]).with("instruments.csv", listed);
    assert_eq!(entries_after_history(&yesterday, home.path()), 3);

    // A new listing, a split and a dividend change nothing before their day.
    let today = |second: f64| {
        house(&[10.0, second, 10.2, 10.3, 5.1])
            .with("instruments.csv", format!("{listed}NEW,equity\n"))
            .with(
                "actions.csv",
                "instrument,ex_date,ratio,dividend\nS,2024-01-05,2,0.1\n",
            )
    };
    assert_eq!(entries_after_history(&today(10.1), home.path()), 4);
    assert_eq!(entries_after_history(&today(9.9), home.path()), 7);
}

#[test]
fn a_later_split_restates_an_undated_list_on_all_days() {
    let home = tempfile::tempdir().unwrap();
    let list = house(&[10.0, 10.0, 10.0, 5.0])
        .with("trades.csv", "account,instrument,quantity\nA,S,100\n");
    let split = |ratio: f64| format!("instrument,ex_date,ratio\nS,2024-01-04,{ratio}\n");
    let list = list.with("actions.csv", split(2.0));
    assert_eq!(entries_after_history(&list, home.path()), 3);
    assert_eq!(
        entries_after_history(&list.with("actions.csv", split(2.5)), home.path()),
        6
    );
}

#[test]
fn damaged_entries_and_a_second_process_change_nothing() {
    let home = tempfile::tempdir().unwrap();
    let house = house(&[10.0, 10.1, 10.2, 10.3, 10.4]);
    let fresh = output(start_history(&house, home.path(), &["--no-cache"]));
    assert!(entries(home.path()).is_empty());
    for both in [0, 1].map(|_| start_history(&house, home.path(), &[])) {
        assert_eq!(output(both), fresh);
    }
    for (entry, damage) in entries(home.path())
        .iter()
        .zip([&b""[..], b"\xff\n", b"0\n[]"])
    {
        std::fs::write(entry, damage).unwrap();
    }
    assert_eq!(entries_after_history(&house, home.path()), 4);
}

#[test]
fn nothing_is_stored_inside_the_snapshot_or_where_it_cannot_be() {
    let house = house(&[10.0, 10.1, 10.2]);
    assert_eq!(entries_after_history(&house, &house.path().join("home")), 0);
    let outside = tempfile::tempdir().unwrap();
    let detour = outside
        .path()
        .join("missing/../..")
        .join(house.path().file_name().unwrap());
    assert_eq!(entries_after_history(&house, &detour.join("home")), 0);
    assert!(!house.path().join("home").exists());
    let file = tempfile::NamedTempFile::new().unwrap();
    assert_eq!(entries_after_history(&house, file.path()), 0);
}
