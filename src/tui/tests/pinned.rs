//! Every screen and every kind of page at both sizes, on the fixed house in `tests/house`, pinned as snapshots.
//!
//! These tests say that a screen has not changed, not that it is right; the other tests do that.

use std::collections::{BTreeSet, VecDeque};

use super::User;
use crate::{
    report::page::{Body, Link, Page},
    snapshot::Folder,
    tui::update,
};

const SIZES: [(u16, u16); 2] = [(80, 24), (170, 50)];

/// The house is read into memory, so that no screen shows where the checkout is.
fn house() -> User {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/house");
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let entry = entry.unwrap();
        let name = entry.file_name().into_string().unwrap();
        files.push((name, std::fs::read(entry.path()).unwrap().into()));
    }
    let mut user = User::open(Folder::Memory(files.into()));
    user.app.message = None;
    user
}

/// Pins what is on show, at both sizes.
fn pin(user: &mut User, name: &str) {
    let mut text = String::new();
    for size in SIZES {
        user.size = size;
        text += &format!("{0} {1}x{2} {0}\n", "=".repeat(10), size.0, size.1);
        for line in user.screen().lines() {
            text += line.trim_end();
            text += "\n";
        }
    }
    insta::assert_snapshot!(name, text);
}

fn links_of(page: &Page) -> Vec<Link> {
    let mut links = Vec::new();
    for panel in &page.panels {
        match &panel.body {
            Body::Table(table) => {
                links.extend(table.rows.iter().filter_map(|row| row.link.clone()))
            }
            Body::HeatMap(heat) => links.extend(heat.link.clone()),
            _ => {}
        }
    }
    links
}

/// What a link's snapshot is called: one name for each kind of page. None for a link that does something.
fn kind_of(link: &Link) -> Option<String> {
    if matches!(
        link,
        Link::Parameter(_)
            | Link::Try(_)
            | Link::Reason(_)
            | Link::Decide
            | Link::ConfirmValues(_)
            | Link::Announce(_)
            | Link::Propose(_)
            | Link::Report(_)
            | Link::Confirm(_)
            | Link::AcceptSplit(_)
    ) {
        return None;
    }
    let debug = format!("{link:?}");
    let variant = debug
        .split(|letter: char| !letter.is_alphanumeric())
        .next()?;
    Some(variant.to_lowercase())
}

/// Pins the page on show, and the first page of each kind that Enter leads to from there.
fn pin_from_here(user: &mut User, prefix: &str, seen: &mut BTreeSet<String>) {
    pin(user, prefix);
    let mut waiting: VecDeque<Link> = links_of(user.app.pane().page.as_ref().unwrap()).into();
    while let Some(link) = waiting.pop_front() {
        let Some(kind) = kind_of(&link).filter(|kind| seen.insert(kind.clone())) else {
            continue;
        };
        update::open(&mut user.app, link);
        user.settle();
        pin(user, &format!("{prefix}_{kind}"));
        waiting.extend(links_of(user.app.pane().page.as_ref().unwrap()));
        user.keys("\x1b");
    }
}

#[test]
fn every_screen_and_the_pages_below_it() {
    let mut user = house();
    let mut seen = BTreeSet::from(["account".to_owned()]);
    for (name, account) in [
        ("rbm", "FAL-H"),
        ("coh", "HEL-EQ"),
        ("power", "JUR-PWR"),
        ("derivatives", "KAR-DER"),
    ] {
        user.keys(&format!(":account {account}\n"));
        pin_from_here(&mut user, &format!("account_{name}"), &mut seen);
    }
    let screens = [
        "overview",
        "accounts",
        "pamp",
        "coh",
        "power",
        "derivatives",
        "fund",
        "validation",
        "data",
    ];
    for (number, name) in (1..).zip(screens) {
        user.keys(&format!("{number}{number}"));
        pin_from_here(&mut user, &format!("screen_{name}"), &mut seen);
    }
}

#[test]
fn an_account_moved_to_expected_shortfall() {
    let mut user = house();
    user.keys(":model es ALD-EQ\n:account ALD-EQ\n");
    let shown_elsewhere = [
        "positions",
        "position",
        "collateral",
        "accounttest",
        "stress",
        "simulate",
        "challenger",
        "closes",
        "line",
        "doubt",
    ];
    pin_from_here(
        &mut user,
        "account_es",
        &mut shown_elsewhere.map(str::to_owned).into(),
    );
}

#[test]
fn pages_that_differ_by_what_is_held() {
    let mut user = house();
    for (name, keys) in [
        ("bond_account", ":account GRU-FI\n"),
        ("bond_grid", ":grid GRU-FI GV47\n"),
        ("bond_grid_row", "\n"),
        ("option_grid", ":grid HEL-OPT SAMPLE50\n"),
        ("option_grid_row", "\n"),
        ("currency_grid", ":grid ALD-EQ USD\n"),
        ("spread_account", ":account JUR-ARB\n"),
        ("index_options_account", ":account BRU-DER\n"),
        ("timeline", ":register pamp.equity.floor\n"),
        ("decision", "\n"),
        ("short_history", ":pamp NEUW\n"),
        ("incomplete", ":date 2024-09-30\n:account FAL-H\n"),
    ] {
        pin(user.keys(keys), name);
    }
}

#[test]
fn what_ifs_and_their_tools() {
    let mut user = house();
    for (name, keys) in [
        ("help", "?"),
        ("palette", "\x1b:s"),
        ("parameters", "\x1bp"),
        ("edited_overview", "lp"),
        (
            "edited_accounts",
            ":shock ALDB -20\n:trade FAL-H CHIP 100\n2",
        ),
        ("edited_account", ":account FAL-H\n"),
        ("edited_collateral", ":collateral FAL-H 100000\n"),
        ("what_if", "e"),
        ("since", "R:since 2025-12-17\n"),
        ("sweep", ":sweep rbm.buffer 25,40\n"),
        (
            "sweep_grid",
            ":sweep rbm.buffer 25,40 coh.lambda 0.9,0.97\n",
        ),
        ("seek", ":seek pamp.equity.floor 99\n"),
        ("simulate", ":simulate ALD-EQ CHIP 1000\n"),
    ] {
        pin(user.keys(keys), name);
    }
}
