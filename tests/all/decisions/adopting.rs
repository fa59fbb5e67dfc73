//! `margindesk adopt`

use std::{
    fs,
    process::{Command, Stdio},
};

use super::*;

const SIGNED: &str = "adopt --by CRO --reason why";
const WHAT_IF: &str = "[[edit]]\nkind = \"parameter\"\nkey = \"rbm.buffer\"\nvalue = 0.5\n";

fn file(house: &Snapshot) -> Option<String> {
    fs::read_to_string(house.file("decisions.toml")).ok()
}

#[test]
fn it_shows_the_effect_and_adds_to_the_file_with_the_fingerprint() {
    let before = format!(
        "# Minutes, item 4\r\n{} # kept",
        buffer("2024-01-02", 0.3).trim().replace('\n', "\r\n")
    );
    let house = week().with("decisions.toml", &before);
    let judged = house.json("run --set rbm.buffer=0.5")["fingerprint"].clone();
    let adopted = house.json(&format!("{SIGNED} --set rbm.buffer=0.5 --effective 2024-01-08 --until 2024-01-09 --reviewed pamp.equity"));
    assert_eq!(
        [&adopted["members"][0]["before"], &adopted["change"]],
        [350.0, 50.0]
    );

    let after = file(&house).unwrap();
    assert!(
        after.starts_with(&before) && after.contains(judged.as_str().unwrap()),
        "{after}"
    );
    assert_eq!(after.matches('\n').count(), after.matches("\r\n").count());
    let on = |day: &str| house.account(&format!("--as-of 2024-01-{day}"))["requirement"].clone();
    assert_eq!(
        [on("05"), on("08"), on("09"), on("10")],
        [350.0, 400.0, 400.0, 350.0]
    );
}

#[test]
fn any_text_and_any_value_read_back_as_they_were_given() {
    let house = week();
    let reason = r#"-5% "day" \ it's [[decision]] # é"#;
    let settings = [
        "pamp.instrument.S.exclude=2024-01-02",
        "pamp.equity.extra_sets=[{lookback=9,holding_days=2,confidence=0.99}]",
        "runs.im02=15:00",
    ];
    let mut args = vec![
        "adopt",
        house.path().to_str().unwrap(),
        "--effective",
        "2024-01-05",
        "--by",
        "\"O'Neil\"",
        "--reason",
        reason,
    ];
    args.extend(settings.iter().flat_map(|setting| ["--set", setting]));
    assert_eq!(margindesk(&args).status, 0);
    let read = &house.json("params")["decisions"][0];
    assert_eq!(
        [&read["by"], &read["reason"], &read["set"]["runs.im02"]],
        ["\"O'Neil\"", reason, "15:00"]
    );
    assert_eq!(read["set"]["pamp.equity.extra_sets"][0]["lookback"], 9);
    assert_eq!(
        read["set"]["pamp.instrument.\"S\".exclude"][0],
        "2024-01-02"
    );
}

#[test]
fn what_is_refused_or_only_tried_writes_nothing() {
    let edits = Snapshot::empty().with(
        "mixed.toml",
        format!("{WHAT_IF}[[edit]]\nkind = \"price\"\ntarget = \"S\"\nshock = -0.1\n"),
    );
    let house = week();
    for (flags, words) in [
        ("--effective 2024-01-04 --set rbm.buffer=0.5", "--backdate"),
        (
            "--effective 2024-01-08 --until 2024-01-07 --set rbm.buffer=0.5",
            "before the first",
        ),
        ("--effective 2024-01-08", "nothing to adopt"),
        ("--effective 2024-01-08 --reviewed rmb", "rbm"),
        (
            &format!(
                "--effective 2024-01-08 --params {}",
                edits.file("mixed.toml")
            ),
            "price of S −10%",
        ),
    ] {
        house.run(&format!("{SIGNED} {flags}")).refused(&[words]);
    }
    assert!(
        house
            .run(&format!(
                "{SIGNED} --effective 2024-01-08 --set rbm.buffer=0.5 --dry-run"
            ))
            .stdout
            .contains("+62.50")
    );
    assert_eq!(file(&house), None);

    let backdated = format!("{SIGNED} --effective 2024-01-04 --set rbm.buffer=0.5 --backdate");
    assert_eq!(house.run(&backdated).status, 0);
    let once = file(&house);
    house
        .run(&backdated)
        .refused(&["rbm.buffer is set for 2024-01-04 already"]);
    assert_eq!(file(&house), once);
}

#[test]
fn a_what_if_saved_as_the_parameters_points_to_adopt() {
    week().with("params.toml", WHAT_IF).run("run").refused(&[
        "params.toml",
        "line 1",
        "margindesk adopt",
    ]);
}

#[test]
fn a_killed_adoption_leaves_the_old_file_or_the_new() {
    let old = buffer("2024-01-02", 0.3);
    let line = format!("{SIGNED} --effective 2024-01-05 --set rbm.buffer=0.5");
    let undisturbed = week().with("decisions.toml", &old);
    undisturbed.run(&line);
    let new = file(&undisturbed).unwrap();
    for stage in [
        ".import-draft",
        ".import-draft/decisions.toml",
        ".import-ready",
    ] {
        let house = week().with("decisions.toml", &old);
        let mut child = Command::new(BINARY)
            .args(line.split(' '))
            .arg(house.path())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        while !house.path().join(stage).exists() && child.try_wait().unwrap().is_none() {}
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(
            [&old, &new].contains(&&file(&house).unwrap()),
            "killed at {stage}"
        );
        assert!([350.0, 400.0].contains(&house.account("")["requirement"].as_f64().unwrap()));
        house.run(&line);
        assert_eq!(file(&house).unwrap(), new, "killed at {stage}");
    }
}
