//! Editing, saving and reporting a what-if.

use crossterm::event::KeyCode;

use super::{User, small};
use crate::engine::{Change, WhatIf};

#[test]
fn an_edit_shows_its_difference_and_can_be_flipped_undone_and_redone() {
    // 41,000 × 1.35 × (30% − 25%) = 2,767.50
    let mut user = small("Bank");
    user.keys("2:set pamp.equity.default 30\n")
        .shows("WHAT-IF · +2,768 (+20.0%)")
        .shows("+2,700");
    user.keys("b")
        .shows("BASELINE")
        .lacks("+2,700")
        .keys("bu")
        .lacks("WHAT-IF")
        .keys("U")
        .shows("+2,700");
    user.keys("p/default\n\n0,25\n")
        .lacks("WHAT-IF")
        .keys("\n1200\n")
        .shows("expected 0% to 1,000%");
}

#[test]
fn a_what_if_is_saved_loaded_and_guarded_on_quit() {
    let mut user = small("Bank");
    user.keys("p")
        .key(KeyCode::Right)
        .keys("nboard asked\nq")
        .shows("is not saved");
    assert!(!user.keys("\x1b").quit);
    user.keys("wtight\nR")
        .lacks("WHAT-IF")
        .keys(":load tight\n")
        .shows("99% → 99.1%");
    let saved = WhatIf::open(&user.home.path().join("what-ifs/tight.toml")).unwrap();
    assert_eq!(saved.edits[0].reason.as_deref(), Some("board asked"));
    assert!(user.keys("q").quit);
}

#[test]
fn the_palette_edits_data_sweeps_simulates_and_compares() {
    let mut user = small("Bank");
    // 1,000 more of S costs 2,500 and 35% on top.
    user.keys(":simulate A S 1000\n")
        .shows("+3,375")
        .shows("+2,500")
        .shows("+875");
    user.keys(":shock S -10%\n:rating M 8\ne")
        .shows("price of S −10%")
        .shows("rating of M = 8")
        .keys("\nboard\n")
        .shows("board");
    user.keys("wboth\nR:compare both\n")
        .shows("Compared with both")
        .keys(":trade A S 1.000\n")
        .shows("could be a decimal or thousands");
    user.keys("\x1bp/rbm.buffer\nv")
        .shows("Sweep of rbm.buffer")
        .shows("now")
        .keys("j\n")
        .shows("WHAT-IF · +103");
    user.keys("p")
        .shows("Peak/trough")
        .keys("\x1b:sweep rbm.buffer 30,900\n")
        .shows("expected 0% to 500%");
}

#[test]
fn one_key_excludes_a_bad_tick_with_a_reason() {
    let mut user = User::sample();
    user.keys("9")
        .shows("i ignore tick")
        .shows("99.00%")
        .keys("i, per vendor\n")
        .lacks("99.00%")
        .shows("WHAT-IF");
    user.keys(":pamp GLAS\n")
        .shows("close excluded: suspected bad tick")
        .shows("per vendor");
}

#[test]
fn the_parameters_follow_the_screen_unless_an_edit_is_being_watched() {
    let mut user = User::sample();
    user.patient = false;
    user.keys("p")
        .shows("▶Confidence")
        .shows("PAMP covers")
        .keys("4")
        .shows("▶Lambda")
        .shows("COH covers");
    user.key(KeyCode::Right)
        .keys("5")
        .shows("Position limits")
        .shows("▶Lambda");
}

#[test]
fn typing_replaces_a_suggested_name_but_never_a_statements_member() {
    let mut user = small("Bank");
    user.keys("p")
        .key(KeyCode::Right)
        .keys("wtight\n")
        .key(KeyCode::Right)
        .keys("wloose\n");
    assert_eq!(user.app.store.saved_names(), ["loose", "tight"]);
    user.keys("X")
        .shows(":report committee-pack-2025-01-02.html")
        .keys("a")
        .shows(":report a ");
    user.keys("\x1b:member M\nX")
        .shows(":report whatif-statement-m-2025-01-02.html M")
        .keys("x")
        .shows(".html Mx");
    user.keys("\x1b:committee").shows("report FILE");
}

#[test]
fn a_report_is_of_the_figures_in_view_and_esc_asks_before_it_cancels_one() {
    let mut user = small("Bank");
    let file = user.home.path().join("own.html");
    user.keys(&format!(
        ":set rbm.buffer 100\nb:report {} M\n",
        file.display()
    ))
    .shows("Wrote");
    let page = std::fs::read_to_string(&file).unwrap();
    assert!(page.contains("337.50") && !page.contains("525.00"));
    user.patient = false;
    user.keys("X\n")
        .shows("writing a report")
        .keys("\x1b")
        .shows("Cancel it?")
        .keys("\x1b")
        .shows("writing a report");
}

/// B's 13,500 becomes 21,000 against collateral of 20,000, and A's 337.50 becomes 525.
#[test]
fn the_total_change_counts_a_new_call() {
    let mut user = small("Bank");
    user.size = (170, 50);
    user.keys(":set rbm.buffer 100\n")
        .shows("+1,000")
        .shows("+1,188");
}

#[test]
fn the_parameters_open_on_one_that_a_house_without_shares_uses() {
    let mut user = User::with(&[
        ("members.csv", "member,rating\nM,3\n"),
        ("accounts.csv", "account,member,model\nA,M,rbm\nB,M,coh\n"),
        ("instruments.csv", "instrument,kind\nC,certificate\n"),
        ("prices.csv", "date,instrument,close\n2025-01-02,C,10\n"),
        (
            "trades.csv",
            "account,instrument,quantity\nA,C,1\nB,C,1000\n",
        ),
    ]);
    user.keys("p").shows("▶Lambda");
}

#[test]
fn a_number_that_could_be_read_in_two_ways_changes_nothing() {
    let mut user = small("Bank");
    for line in [
        "trade A S 100 1,750",
        "trade A S 1,750 10",
        "collateral A 1,750",
        "shock S 1,750",
        "remove A S 1,750",
        "simulate A S 1,750",
    ] {
        user.keys(&format!(":{line}\n"))
            .shows("`1,750` could be a decimal or thousands")
            .keys("\x1b");
        assert!(user.app.edits.is_empty(), "{line}");
    }
}

#[test]
fn a_number_cut_at_a_comma_or_a_space_changes_nothing() {
    let mut user = small("Bank");
    for line in [
        "trade A S 1 000",
        "trade A S 1 050.5",
        "sweep rbm.threshold_amount 25,000,50,000",
        "sweep rbm.threshold_amount 25 000",
        "set pamp.equity.lookbacks 2 050",
    ] {
        user.keys(&format!(":{line}\n"))
            .shows("looks like the end of a number")
            .keys("\x1b");
        assert!(user.app.edits.is_empty(), "{line}");
    }
}

#[test]
fn a_trade_is_at_the_price_that_was_typed() {
    for (typed, meant) in [
        ("1750", 1750.0),
        ("1.750", 1.75),
        ("1,75", 1.75),
        ("0.05", 0.05),
        ("1'750", 1750.0),
    ] {
        let mut user = small("Bank");
        user.keys(&format!(":trade A S 100 {typed}\n"));
        let change = &user.app.edits.current().edits[0].change;
        assert!(
            matches!(change, Change::Trade { price, .. } if *price == Some(meant)),
            "{typed}"
        );
    }
}

/// Both pledges are cash in euros. The one of 20,000 stays as it is, and the one of 700 is new.
#[test]
fn added_collateral_is_not_taken_for_a_change_to_another_pledge() {
    let mut user = small("Bank");
    user.size = (170, 50);
    user.keys(":collateral B 700\n:account B\n")
        .shows("+700.00")
        .lacks("−19,300");
}

/// The file rates the member 3.
#[test]
fn a_members_page_shows_the_rating_of_the_what_if() {
    let mut user = small("Bank");
    user.size = (170, 50);
    user.keys(":rating M 8\n:member M\n");
    let screen = user.screen();
    let rating = screen.lines().find(|line| line.contains("cash market"));
    let words: Vec<&str> = rating.unwrap().split_whitespace().take(3).collect();
    assert_eq!(words, ["Rating", "8", "+5"]);
}
