//! Flags, formats and exit statuses.

use std::process::{Command, Stdio};

use crate::support::*;

#[test]
fn parameters_layer_in_order() {
    let snapshot = Snapshot::small()
        .with("params.toml", "[rbm]\nbuffer = 0.3\n")
        .with("mine.toml", "rbm.buffer = \"40%\"\n");
    let factor = |flags: &str| snapshot.account(flags)["detail"]["credit_factor"].clone();
    let mine = format!("--params {}", snapshot.file("mine.toml"));
    assert_eq!(
        [
            factor(""),
            factor(&mine),
            factor(&format!("--set rbm.buffer=0.5 {mine}"))
        ],
        [1.4, 1.5, 1.6]
    );
}

#[test]
fn exit_statuses_and_streams() {
    let snapshot = Snapshot::small();
    assert_eq!(
        margindesk(&["run"]).status,
        2,
        "no script gets the sample by accident"
    );
    assert_eq!(snapshot.run("run --run noon").status, 2);
    snapshot
        .run("run --set rbm.buffer=-1")
        .refused(&["0% to 500%"]);
    snapshot
        .run("explain --account Z")
        .refused(&["unknown account `Z`"]);
    margindesk(&["run", "no/such/folder"]).refused(&["no/such/folder"]);
    let low = snapshot.run("run --set rbm.buffer=0 --format csv --timings");
    assert!(low.status == 0 && low.stderr.contains("article 28") && low.stderr.contains("margins"));
    assert_eq!(
        low.stdout.lines().nth(1),
        Some("A,M,rbm,house,275,0,,CALL,275,0,doubtful")
    );
}

#[test]
fn the_fingerprint_is_equal_exactly_for_a_repeat() {
    let print = |snapshot: Snapshot, flags: &str| {
        snapshot.json(format!("run {flags}").trim())["fingerprint"].clone()
    };
    let first = print(Snapshot::small(), "");
    assert_eq!(first, print(Snapshot::small(), "--set rbm.buffer=25%"));
    assert_ne!(first, print(Snapshot::small(), "--set rbm.buffer=26%"));
    assert_ne!(first, print(Snapshot::small(), "--run im02"));
    assert_ne!(
        first,
        print(
            Snapshot::small().with("collateral.csv", "account,asset,amount\nA,EUR,1\n"),
            ""
        )
    );
}

#[test]
fn every_command_writes_every_format() {
    let snapshot = Snapshot::small();
    for (command, word) in [
        ("run", "337.5"),
        ("explain --account A", "250"),
        ("pamp", "default"),
        ("params", "coh.lambda"),
        ("check", "2025-01-02"),
    ] {
        for format in ["table", "json", "csv"] {
            let output = snapshot.run(&format!("{command} --format {format}"));
            assert!(
                output.status == 0 && output.stdout.contains(word),
                "{command} {format}: {}{}",
                output.stdout,
                output.stderr
            );
        }
    }
}

#[test]
fn init_writes_the_sample_and_never_over_anything() {
    let snapshot = Snapshot::empty();
    assert_eq!(snapshot.run("init").status, 0);
    assert_eq!(snapshot.json("run"), sample("run"));
    snapshot.run("init").refused(&["not empty"]);
}

#[test]
fn the_sample_has_every_status() {
    let first = sample("run --run im01");
    for status in [
        "surplus",
        "deficit",
        "call",
        "preliminary_call",
        "incomplete",
    ] {
        assert!(
            first["accounts"]
                .as_array()
                .unwrap()
                .iter()
                .any(|account| account["status"] == status),
            "{status}"
        );
    }
}

#[test]
fn a_closed_pipe_is_no_error_and_no_terminal_gets_a_useful_message() {
    let mut command = Command::new(BINARY);
    let mut child = command
        .args(["pamp", "--sample", "--format", "json"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
    let bare = margindesk(&[]);
    assert!(bare.status == 2 && bare.stderr.contains("margindesk run SNAPSHOT"));
}
