//! From a what-if to a decision, and finding it again.

use std::fs;

use tempfile::TempDir;

use super::*;
use crate::domain::Day;

/// A holds 100 S at 10, up to Friday 3 January 2025. It owes 337.50.
fn house() -> (TempDir, User) {
    let root = tempfile::tempdir().unwrap();
    for (name, text) in [
        ("members.csv", "member,name,rating\nM,First,3\n"),
        ("accounts.csv", "account,member,model\nA,M,rbm\n"),
        (
            "prices.csv",
            "date,instrument,close\n2025-01-02,S,10\n2025-01-03,S,10\n",
        ),
        (
            "trades.csv",
            "account,instrument,quantity,price\nA,S,100,10\n",
        ),
        ("params.toml", "[doubts]\nmin_history = 0\n"),
    ] {
        fs::write(root.path().join(name), text).unwrap();
    }
    let user = User::open(Folder::Disk(root.path().into()));
    (root, user)
}

fn decisions(root: &TempDir) -> String {
    fs::read_to_string(root.path().join("decisions.toml")).unwrap_or_default()
}

#[test]
fn a_floor_is_adopted_from_next_monday_and_each_day_shows_its_own() {
    let (root, mut user) = house();
    // 1,000 × (45% − 25%) × 1.35
    user.keys(":set pamp.equity.floor 45%\nA")
        .shows("2025-01-06")
        .shows("+270");
    user.keys("\nRisk Committee\n");
    assert_eq!(decisions(&root), "");
    user.keys("too low\n")
        .shows("Recorded as decision 1, from 2025-01-06")
        .lacks("WHAT-IF");
    user.keys(":register pamp.equity.floor\n")
        .shows("On 2025-01-03")
        .shows("built in")
        .shows("too low");
    user.keys(":date 2025-01-07\n")
        .shows("On 2025-01-07")
        .shows("2026-01-06");
    user.keys("1").shows("608");
}

#[test]
fn nothing_is_recorded_of_other_edits_or_of_the_past_unasked() {
    let (root, mut user) = house();
    user.keys("A").shows("There is no change to adopt");
    user.keys(":set rbm.buffer 50%\n:shock S -10%\nA")
        .shows("only parameters can be adopted");
    user.keys("uA2025-01-02 to 2025-01-31\n")
        .shows("Backdate")
        .keys("\x1b");
    assert_eq!(decisions(&root), "");
    user.keys("A2025-01-02 to 2025-01-31\nyCRO\nlate\n");
    assert!(decisions(&root).contains("effective = 2025-01-02\nuntil = 2025-01-31\n"));
}

#[test]
fn a_review_without_a_change_leaves_the_what_if_alone() {
    let (root, mut user) = house();
    user.keys(":set rbm.buffer 50%\n:register pamp.bond.cap\n\tjj\n\nCRO\nannual\n")
        .shows("WHAT-IF");
    assert!(
        decisions(&root).contains("reviewed = [\"pamp.bond\"]")
            && !decisions(&root).contains("rbm")
    );
}

#[test]
fn one_key_puts_a_review_into_the_what_if() {
    let mut user = User::sample();
    user.keys("M")
        .shows("Published ranges")
        .shows("taken into the what-if");
    let edits = user.app.edits.current().edits.clone();
    assert!(edits.iter().all(|edit| edit.reason.is_some()) && !edits.is_empty());
    user.keys("M");
    assert_eq!(user.app.edits.current().edits, edits);
    user.keys("u").lacks("WHAT-IF");
}

#[test]
fn a_failing_test_leads_to_an_adopted_remedy_and_its_pack_in_nine_keys() {
    let (root, _) = house();
    // The share falls by 20% on the 200th of 260 days, the last of which is Friday 27 December 2024.
    let weekdays = (0..)
        .map(|day| Day::from_ymd(2024, 1, 1).unwrap() + day)
        .filter(|day| !day.is_weekend());
    let closes = weekdays
        .take(260)
        .enumerate()
        .map(|(place, day)| format!("{day},S,{}\n", if place < 200 { 10 } else { 8 }));
    fs::write(
        root.path().join("prices.csv"),
        format!("date,instrument,close\n{}", closes.collect::<String>()),
    )
    .unwrap();
    let mut user = User::open(Folder::Disk(root.path().into()));
    let pack = user.home.path().join("pack.html");

    user.keys("8").shows("What fails").shows("f find remedy");
    user.keys("f").shows("floor").shows("Out of sample");
    user.keys("\nA\nRisk Committee\n\n")
        .shows("X writes its pack");
    assert!(
        decisions(&root).contains("pamp.equity.floor")
            && decisions(&root).contains("to reach 99% coverage")
    );
    user.keys(&format!("X{}\n", pack.display())).shows("Wrote");
    assert!(
        fs::read_to_string(pack)
            .unwrap()
            .contains("with effect from 30 December 2024")
    );
}
