//! Settling a doubt with a key.

use std::fs;

use tempfile::TempDir;

use super::*;

/// A holds 100 S, bought at 10 on the first day. S then closes at `last`.
fn house(last: f64) -> (TempDir, User) {
    let root = tempfile::tempdir().unwrap();
    let prices = format!("date,instrument,close\n2025-01-02,S,10\n2025-01-03,S,{last}\n");
    let files = [
        ("members.csv", "member,name,rating\nM,First,3\n"),
        ("accounts.csv", "account,member,model\nA,M,rbm\n"),
        ("prices.csv", &prices),
        (
            "trades.csv",
            "account,instrument,quantity,price,trade_date\nA,S,100,10,2025-01-02\n",
        ),
        ("collateral.csv", "account,asset,amount\nA,EUR,5000\n"),
        ("params.toml", "[doubts]\nmin_history = 0\n"),
    ];
    for (name, text) in files {
        fs::write(root.path().join(name), text).unwrap();
    }
    let user = User::open(Folder::Disk(root.path().into()));
    (root, user)
}

fn table(root: &TempDir, name: &str) -> Option<String> {
    fs::read_to_string(root.path().join(name)).ok()
}

#[test]
fn c_confirms_a_crash_and_the_account_is_firm_again() {
    let (root, mut user) = house(4.2);
    user.keys("2").shows("Held back");
    user.keys("9").shows("c confirm").lacks("accept split");
    user.keys("cprofit warning\n").shows("Added to confirmed");
    user.shows("profit warning").lacks("c confirm");
    let written = table(&root, "confirmed.csv").unwrap();
    let expected = "code,subject,date,reason,by\nlarge_move,S,2025-01-03,profit warning,";
    assert!(written.starts_with(expected), "{written}");
    user.keys("2").lacks("Held back");
}

#[test]
fn a_accepts_the_offered_split() {
    let (root, mut user) = house(5.0);
    user.keys("9\n")
        .shows("2 new shares for 1 old from 2025-01-03");
    user.keys("ay").shows("no longer has the doubt");
    assert_eq!(
        table(&root, "actions.csv").unwrap(),
        "instrument,ex_date,ratio\nS,2025-01-03,2\n"
    );
    // 200 shares at 5, with the default risk factor: 1,000 × 25% × 1.35.
    user.keys(":account A\n").shows("337.50").lacks("held back");
}

#[test]
fn capital_c_confirms_a_holiday_for_all_who_had_it() {
    let (root, mut user) = house(10.1);
    let prices = "date,instrument,close\n2025-01-02,S,10\n2025-01-02,T,10\n2025-01-02,U,10\n2025-01-03,U,4.2\n";
    fs::write(root.path().join("prices.csv"), prices).unwrap();
    user.keys(":reload\n9C").shows("All 2 are right");
    user.keys("closed in Zurich\n").shows("2 doubts");
    let written = table(&root, "confirmed.csv").unwrap();
    assert_eq!(written.matches("missing_close").count(), 2);
    assert!(!written.contains("large_move"));
}

#[test]
fn esc_writes_nothing() {
    let (root, mut user) = house(5.0);
    user.keys("9cnot sure\x1ba\x1b").shows("c confirm");
    assert_eq!(table(&root, "confirmed.csv"), None);
    assert_eq!(table(&root, "actions.csv"), None);
}

#[test]
fn a_row_that_cannot_be_added_leaves_the_figures_and_says_why() {
    let (root, mut user) = house(4.2);
    fs::write(
        root.path().join("accounts.csv"),
        "account,member,model\nA,M,x\n",
    )
    .unwrap();
    user.keys("9creal\n")
        .shows("Nothing was written: accounts.csv");
    assert_eq!(table(&root, "confirmed.csv"), None);
    user.keys("2").shows("Held back");
}

#[test]
fn the_built_in_sample_is_refused_before_a_reason_is_asked_for() {
    let mut user = User::sample();
    user.keys("9c").shows("margindesk init DIR");
    assert!(user.app.prompt.is_none());
}
