//! The large house, beside what polars takes only to read its prices.

use std::{fs::File, path::Path, process::Command, time::Duration};

use polars::prelude::*;

use crate::{measure::*, pty::Pty};

const PAGE_DOWN: &str = "\x1b[6~";

/// What a measurement has to stay within.
struct Target {
    milliseconds: f64,
    bare_reads: f64,
}

/// A parameter that is edited in steps.
struct Edit {
    key: &'static str,
    start: f64,
    step: f64,
    target: Target,
}

const EDITS: [Edit; 4] = [
    Edit {
        key: "pamp.equity.confidence",
        start: 0.99,
        step: 1e-4,
        target: Target {
            milliseconds: 50.0,
            bare_reads: 0.08,
        },
    },
    Edit {
        key: "rbm.buffer",
        start: 0.25,
        step: 1e-2,
        target: Target {
            milliseconds: 50.0,
            bare_reads: 0.08,
        },
    },
    Edit {
        key: "coh.equity.sigmas_up",
        start: 5.0,
        step: 1e-2,
        target: Target {
            milliseconds: 100.0,
            bare_reads: 0.17,
        },
    },
    Edit {
        key: "coh.lambda",
        start: 0.94,
        step: 1e-3,
        target: Target {
            milliseconds: 500.0,
            bare_reads: 0.8,
        },
    },
];

/// The milliseconds that polars takes to read the prices.
#[derive(Clone, Copy)]
struct BareRead(f64);

impl BareRead {
    fn report(self, what: &str, took: f64, target: &Target) {
        report(what, took, target.milliseconds);
        ratio("… in bare reads", took / self.0, target.bare_reads);
    }
}

pub fn all() {
    let home = tempfile::tempdir().unwrap();
    let large = init(home.path(), "large");
    let tenth = init(home.path(), "medium");
    let prices = Path::new(&large).join("prices.parquet");
    let bare = BareRead(median(3, |_| time(|| read_parquet(&prices))));
    println!(
        "| A bare read of the 26 million prices by polars | {:.0} ms | |",
        bare.0
    );

    cold_run(&large, &tenth, bare);
    in_the_workstation(home.path(), &large, bare);
    let backtest = stage(
        &["backtest", &large, "--set", "backtest.days=250"],
        "risk factors",
    );
    let target = Target {
        milliseconds: 3000.0,
        bare_reads: 5.0,
    };
    bare.report("250-day PAMP back-test of all 10,000", backtest, &target);
    from_csv(&large, &prices);
}

/// The large house with all accounts under `es`.
pub fn under_expected_shortfall() {
    let home = tempfile::tempdir().unwrap();
    let large = init(home.path(), "large");
    let whole_time =
        |args: &[&str]| time(|| assert!(command(args).output().unwrap().status.success()));
    let own_models = median(5, |_| whole_time(&["run", &large]));
    let migrated = median(5, |_| whole_time(&["run", &large, "--model", "es"]));
    report(
        "Cold `run --model es`, against one under its own models",
        migrated,
        own_models,
    );
    report(
        "`backtest --model es`, 250 days",
        whole_time(&["backtest", &large, "--model", "es"]),
        30_000.0,
    );

    let mut pty = workstation(home.path(), &[&large, "--model", "es"]);
    pty.send("2").shows("Category").settled();
    for (key, start, step) in [
        ("es.stress_weight", 0.25, 1e-2),
        ("es.confidence", 0.99, -2e-3),
        ("es.lambda", 0.97, 1e-3),
    ] {
        let took = edits(&mut pty, key, |round| start + round as f64 * step);
        report(&format!("An edit of `{key}`, key to screen"), took, 150.0);
    }
}

/// Generates a house, and gives its folder.
pub fn init(home: &Path, size: &str) -> String {
    let folder = home.join(size).to_str().unwrap().to_owned();
    let mut init = Command::new(env!("CARGO_BIN_EXE_margindesk"));
    init.args(["init", &folder, "--size", size]);
    assert!(init.output().unwrap().status.success());
    folder
}

fn read_parquet(path: &Path) -> DataFrame {
    ParquetReader::new(File::open(path).unwrap())
        .finish()
        .unwrap()
}

fn cold_run(large: &str, tenth: &str, bare: BareRead) {
    let ours = Path::new(env!("CARGO_BIN_EXE_margindesk"));
    let took = run_time(ours, large);
    let memory = peak_memory(large);
    let target = Target {
        milliseconds: 1500.0,
        bare_reads: 2.5,
    };
    bare.report("Cold `run`, files to JSON", took, &target);
    if let Some(binary) = released() {
        speed_up(run_time(&binary, large) / took, 1.0);
    }
    ratio("… its peak memory, in MB", memory, 1000.0);
    ratio(
        "… its time over that of a tenth of the data",
        took / run_time(ours, tenth),
        13.0,
    );
    ratio(
        "… its memory over that of a tenth of the data",
        memory / peak_memory(tenth),
        13.0,
    );
}

fn run_time(binary: &Path, folder: &str) -> f64 {
    let mut run = Command::new(binary);
    run.args(["run", folder, "--format", "json"]);
    median(5, |_| {
        time(|| assert!(run.output().unwrap().status.success()))
    })
}

/// The most memory that a run held, in MB, where the system tells it.
fn peak_memory(folder: &str) -> f64 {
    let mut child = command(&["run", folder]).spawn().unwrap();
    let mut peak = f64::NAN;
    while child.try_wait().unwrap().is_none() {
        peak = peak_memory_so_far(child.id()).unwrap_or(peak);
        std::thread::sleep(Duration::from_millis(1));
    }
    peak
}

fn in_the_workstation(home: &Path, large: &str, bare: BareRead) {
    let mut pty = workstation(home, &[large]);
    pty.send("2").shows("Category").settled();
    for edit in EDITS {
        let took = edits(&mut pty, edit.key, |round| {
            edit.start + round as f64 * edit.step
        });
        let what = format!("An edit of `{}`, key to screen", edit.key);
        bare.report(&what, took, &edit.target);
    }
    pty.send("3").shows("EQ0").settled();
    report(
        "A frame, scrolling 10,000 rows",
        median(51, |_| scroll(&mut pty)),
        4.0,
    );
}

fn scroll(pty: &mut Pty) -> f64 {
    let before = pty.parser.screen().contents();
    time(|| {
        pty.send(PAGE_DOWN)
            .until("the next page", |screen| screen.contents() != before);
    })
}

/// Turns the prices into a CSV file, and times its load.
fn from_csv(large: &str, parquet: &Path) {
    let csv = parquet.with_extension("csv");
    let mut writer = CsvWriter::new(File::create(&csv).unwrap());
    writer.finish(&mut read_parquet(parquet)).unwrap();
    std::fs::remove_file(parquet).unwrap();
    let options =
        CsvReadOptions::default().map_parse_options(|parse| parse.with_try_parse_dates(true));
    let theirs = time(|| {
        options
            .try_into_reader_with_file_path(Some(csv))
            .unwrap()
            .finish()
            .unwrap()
    });
    let ours = stage(&["run", large], "load");
    ratio(
        "The same prices from a clean CSV, over polars' own read of it",
        ours / theirs,
        2.0,
    );
}
