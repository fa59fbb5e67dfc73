//! A file that is replaced stays the same file to everyone else, and a stream is appended to.

use std::{
    fs::{self, OpenOptions, Permissions},
    os::unix::fs::{MetadataExt, PermissionsExt, symlink},
    process::Command,
};

use crate::support::*;

const GROUP_ONLY: u32 = 0o640;

fn mode(path: &str) -> u32 {
    fs::metadata(path).unwrap().mode() & 0o777
}

#[test]
fn an_output_keeps_its_mode_and_its_links() {
    let folder = Snapshot::empty().with("real.csv", "old");
    let [real, soft, hard] = ["real.csv", "soft.csv", "hard.csv"].map(|name| folder.file(name));
    fs::set_permissions(&real, Permissions::from_mode(GROUP_ONLY)).unwrap();
    symlink(&real, &soft).unwrap();
    fs::hard_link(&real, &hard).unwrap();
    assert_eq!(
        Snapshot::small()
            .run(&format!("run --format csv --output {soft}"))
            .status,
        0
    );
    assert!(fs::symlink_metadata(&soft).unwrap().is_symlink());
    assert!(fs::read_to_string(&hard).unwrap().contains("337.5"));
    assert_eq!(mode(&real), GROUP_ONLY);
}

#[test]
fn an_import_writes_through_a_link_and_keeps_the_mode() {
    let shared = Snapshot::empty()
        .with(
            "closes.csv",
            "date,instrument,close,volume\n2025-01-02,S,10,\n",
        )
        .with("S.csv", "Date,Close\n2025-01-03,11\n");
    let closes = shared.file("closes.csv");
    fs::set_permissions(&closes, Permissions::from_mode(GROUP_ONLY)).unwrap();
    let house = Snapshot::empty();
    symlink(&closes, house.file("prices.csv")).unwrap();
    assert_eq!(
        house
            .run(&format!("import {}", shared.file("S.csv")))
            .status,
        0
    );
    assert!(
        fs::symlink_metadata(house.file("prices.csv"))
            .unwrap()
            .is_symlink()
    );
    assert!(
        fs::read_to_string(&closes)
            .unwrap()
            .contains("2025-01-03,S,11")
    );
    assert_eq!(mode(&closes), GROUP_ONLY);
}

#[test]
fn an_output_to_a_stream_is_appended() {
    let house = Snapshot::small();
    let folder = Snapshot::empty().with("log", "earlier\n");
    let log = OpenOptions::new()
        .append(true)
        .open(folder.file("log"))
        .unwrap();
    let arguments = [
        "run",
        &house.file(""),
        "--format",
        "csv",
        "--output",
        "/dev/stdout",
    ];
    assert!(
        Command::new(BINARY)
            .args(arguments)
            .stdout(log)
            .status()
            .unwrap()
            .success()
    );
    let written = fs::read_to_string(folder.file("log")).unwrap();
    assert!(
        written.starts_with("earlier\n") && written.contains("337.5"),
        "{written}"
    );
}
