//! The benchmarks.

use crate::measure::*;

pub const ALL: &[(&str, fn())] = &[("sample", sample)];

fn sample() {
    let home = tempfile::tempdir().unwrap();
    let launch = || {
        let mut pty = crate::pty::Pty::start(home.path(), &[], &[], (170, 50));
        pty.shows("Short of collateral");
        pty
    };
    report("The sample, launch to first figures", median(9, |_| time(launch)), 100.0);
    let mut pty = workstation(home.path(), &[]);
    pty.send("[[").until("the fund", |screen| screen.contents().contains("Contributions")).settled();
    report(
        "The sample's fund after a PAMP edit",
        edits(&mut pty, "pamp.equity.confidence", |round| 0.99 + round as f64 * 1e-4),
        100.0,
    );
}
