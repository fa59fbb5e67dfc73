//! Importing a file in the workstation.

use std::fs;

use super::*;

#[test]
fn an_empty_folder_leads_from_an_unknown_layout_to_its_prices() {
    let root = tempfile::tempdir().unwrap();
    fs::write(
        root.path().join("export.csv"),
        "f1,f2,f3\nAA,2025-03-13,41.2\nBB,2025-03-13,7\n",
    )
    .unwrap();
    let mut user = User::open(Folder::Disk(root.path().into()));
    user.size = (170, 50);
    user.shows("Choose a file")
        .keys("/export.csv\n\n")
        .shows("Not ready")
        .shows("2025-03-13");
    for (column, role) in [("f1", "instrument"), ("f3", "close")] {
        user.keys(&format!("/{column}\n\n"))
            .shows(&format!("What is {column}?"));
        user.keys(&format!("/{role}\ng\n\x1b"));
    }
    user.keys("/f2\n\n/date\ng\n\x1b")
        .shows("Ready: a prices table, 2 rows new in prices");
    assert!(!root.path().join("prices.csv").exists());

    user.keys("g\n").shows("Imported").shows("Clearing days");
    assert_eq!(
        fs::read_to_string(root.path().join("prices.csv")).unwrap(),
        "date,instrument,close,volume\n2025-03-13,AA,41.2,\n2025-03-13,BB,7,\n"
    );
}

#[test]
fn a_list_without_an_account_is_given_one() {
    let root = tempfile::tempdir().unwrap();
    fs::write(
        root.path().join("prices.csv"),
        "date,instrument,close\n2025-01-02,S,10\n",
    )
    .unwrap();
    let outside = tempfile::tempdir().unwrap();
    let list = outside.path().join("depot.csv");
    fs::write(&list, "Symbol,Qty\nS,100\n").unwrap();
    let mut user = User::open(Folder::Disk(root.path().into()));
    user.keys(&format!(":import {}\n", list.display()))
        .shows("--account");
    user.keys("/--account\n\nALPHA\n\x1b")
        .shows("Ready")
        .keys("g\n");
    // 1,000 at the default risk factor of 25%, and the worst rating's factor of 1.55.
    user.keys(":account ALPHA\n").shows("387.50");
}

#[test]
fn the_built_in_sample_takes_no_import() {
    User::sample()
        .keys(":import \n")
        .shows("margindesk init DIR");
}
