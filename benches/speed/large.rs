//! The large house, beside what polars takes only to read its prices.

use std::{fs::File, path::Path, process::Command};

use polars::prelude::*;

use crate::measure::*;

fn init(folder: &Path, size: &str) -> String {
    let folder = folder.join(size).to_str().unwrap().to_owned();
    assert!(
        Command::new(env!("CARGO_BIN_EXE_margindesk"))
            .args(["init", &folder, "--size", size])
            .output()
            .unwrap()
            .status
            .success()
    );
    folder
}

fn finish(args: &[&str]) -> f64 {
    time(|| assert!(command(args).output().unwrap().status.success()))
}

/// The most memory that a run held, in MB, where the system tells it.
fn peak_memory(folder: &str) -> f64 {
    let (mut child, mut peak) = (command(&["run", folder]).spawn().unwrap(), f64::NAN);
    while child.try_wait().unwrap().is_none() {
        let status =
            std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let kilobytes = |line: &str| {
            line.strip_prefix("VmHWM:")?
                .trim_end_matches("kB")
                .trim()
                .parse::<f64>()
                .ok()
        };
        peak = status
            .lines()
            .find_map(kilobytes)
            .map_or(peak, |kilobytes| kilobytes / 1e3);
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    peak
}

pub fn all() {
    let home = tempfile::tempdir().unwrap();
    let (large, tenth) = (init(home.path(), "large"), init(home.path(), "medium"));
    let prices = Path::new(&large).join("prices.parquet");
    let read = || {
        ParquetReader::new(File::open(&prices).unwrap())
            .finish()
            .unwrap()
    };
    let bare = median(3, |_| time(read));
    println!("| A bare read of the 26 million prices by polars | {bare:.0} ms | |");
    let in_reads = |what: &str, took: f64, target: f64, reads: f64| {
        report(what, took, target);
        ratio("… in bare reads", took / bare, reads);
    };

    let (cold, memory) = (median(3, |_| finish(&["run", &large])), peak_memory(&large));
    in_reads("Cold `run`, files to JSON", cold, 1500.0, 2.5);
    ratio("… its peak memory, in MB", memory, 1000.0);
    ratio(
        "… its time over that of a tenth of the data",
        cold / median(3, |_| finish(&["run", &tenth])),
        13.0,
    );
    ratio(
        "… its memory over that of a tenth of the data",
        memory / peak_memory(&tenth),
        13.0,
    );

    let mut pty = workstation(home.path(), &[&large]);
    pty.send("2").shows("Category").settled();
    for (key, start, step, target, reads) in [
        ("pamp.equity.confidence", 0.99, 1e-4, 50.0, 0.08),
        ("rbm.buffer", 0.25, 1e-2, 50.0, 0.08),
        ("coh.equity.sigmas_up", 5.0, 1e-2, 100.0, 0.17),
        ("coh.lambda", 0.94, 1e-3, 500.0, 0.8),
    ] {
        let took = edits(&mut pty, key, |round| start + round as f64 * step);
        in_reads(
            &format!("An edit of `{key}`, key to screen"),
            took,
            target,
            reads,
        );
    }
    pty.send("3").shows("EQ0").settled();
    let scroll = |_| {
        let before = pty.parser.screen().contents();
        time(|| {
            _ = pty
                .send("\x1b[6~")
                .until("the next page", |screen| screen.contents() != before)
        })
    };
    report("A frame, scrolling 10,000 rows", median(51, scroll), 4.0);
    drop(pty);
    in_reads(
        "250-day PAMP back-test of all 10,000",
        stage(
            &["backtest", &large, "--set", "backtest.days=250"],
            "risk factors",
        ),
        3000.0,
        5.0,
    );

    let text = prices.with_extension("csv");
    CsvWriter::new(File::create(&text).unwrap())
        .finish(&mut read())
        .unwrap();
    std::fs::remove_file(&prices).unwrap();
    let options =
        || CsvReadOptions::default().map_parse_options(|parse| parse.with_try_parse_dates(true));
    let theirs = time(|| {
        options()
            .try_into_reader_with_file_path(Some(text.clone()))
            .unwrap()
            .finish()
            .unwrap()
    });
    ratio(
        "The same prices from a clean CSV, over polars' own read of it",
        stage(&["run", &large], "load") / theirs,
        2.0,
    );
}
