//! The benchmarks.

use std::path::Path;

use crate::{measure::*, pty::Pty};

pub const ALL: &[(&str, fn())] = &[
    ("sample", sample),
    ("power", power),
    ("options", options),
    ("validation", validation),
    ("large", crate::large::all),
    ("year", crate::year::all),
    ("es", crate::large::under_expected_shortfall),
];

/// From the start of the program to the Overview's figures.
fn launch(binary: &Path, home: &Path) -> f64 {
    median(21, |_| {
        time(|| {
            let mut pty = Pty::start_binary(binary, home, &[], &[], (170, 50));
            pty.shows("Short of collateral");
            pty
        })
    })
}

fn sample() {
    let home = tempfile::tempdir().unwrap();
    let ours = launch(Path::new(env!("CARGO_BIN_EXE_margindesk")), home.path());
    report("The sample, launch to first figures", ours, 60.0);
    if let Some(binary) = released() {
        speed_up(launch(&binary, home.path()) / ours, 2.0);
    }
    let mut pty = workstation(home.path(), &[]);
    pty.send("7")
        .until("the fund", |screen| {
            screen.contents().contains("Contributions")
        })
        .settled();
    report(
        "The sample's fund after a PAMP edit",
        edits(&mut pty, "pamp.equity.confidence", |round| {
            0.99 + round as f64 * 1e-4
        }),
        100.0,
    );
    pty.send(":drill\r").shows("Who pays").settled();
    let tick = |round: usize| {
        let toggled = ["[ ] ALD", "[x] ALD"][round % 2];
        time(|| _ = pty.send("\r").shows(toggled).settled())
    };
    report("The sample's drill after a key", median(9, tick), 100.0);
}

fn power() {
    let folder = tempfile::tempdir().unwrap();
    crate::beds::power(folder.path());
    let mut pty = workstation(folder.path(), &[folder.path().to_str().unwrap()]);
    pty.send("5").shows("Position limits").settled();
    report(
        "Power edit: 100 accounts, 3.5 million trades",
        edits(&mut pty, "power.lookback_days", |round| {
            365.0 + round as f64
        }),
        100.0,
    );
}

fn options() {
    let folder = tempfile::tempdir().unwrap();
    crate::beds::options(folder.path());
    let mut pty = workstation(folder.path(), &[folder.path().to_str().unwrap()]);
    pty.send("6").shows("Scan range").settled();
    report(
        "Scan edit: 20,000 series in 200 accounts",
        edits(&mut pty, "derivatives.vol_scan", |round| {
            0.05 + round as f64 * 1e-3
        }),
        250.0,
    );
    report(
        "Interest edit, which implies all volatilities again",
        edits(&mut pty, "derivatives.product.P0.rate", |round| {
            0.03 + round as f64 * 1e-3
        }),
        250.0,
    );
}

fn validation() {
    let two_levers = [
        "--param",
        "pamp.equity.floor",
        "--param",
        "pamp.equity.confidence",
        "--coverage",
        "99.7%",
    ];
    let mut search = command(&[&["sweep", "--sample"], &two_levers[..]].concat());
    let took = median(5, |_| {
        time(|| assert!(search.output().unwrap().status.success()))
    });
    report(
        "The cheapest remedy by two PAMP parameters, on the sample",
        took,
        2000.0,
    );
    let folder = tempfile::tempdir().unwrap();
    crate::beds::equities(folder.path(), 1000, 1000);
    let backtest = ["backtest", folder.path().to_str().unwrap()];
    report(
        "250-day PAMP back-test of 1,000 instruments",
        median(5, |_| stage(&backtest, "risk factors")),
        300.0,
    );
    for (key, first) in [("pamp.equity.confidence", 990), ("coh.lambda", 90)] {
        let values: Vec<String> = (first..first + 10)
            .map(|digits| format!("0.{digits}"))
            .collect();
        let sweep = [
            "sweep",
            "--sample",
            "--param",
            key,
            "--values",
            &values.join(","),
        ];
        report(
            &format!("10-value sweep of `{key}` on the sample"),
            median(3, |_| stage(&sweep, "sweep")),
            1000.0,
        );
    }
}
