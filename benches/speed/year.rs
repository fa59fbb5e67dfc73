//! A year of the large house, beside a tenth of it and, if `RELEASED` names its binary, the released program.

use std::{
    fs::File,
    path::Path,
    process::{Command, Stdio},
    time::Duration,
};

use polars::prelude::*;

use crate::{large::init, measure::*, pty::Pty};

/// The last day of the made-up houses is a Friday. This is the one before.
const WEEK_BEFORE: &str = "2025-12-12";
/// The most that ten times the data may multiply time and memory by.
const SCALING: f64 = 13.0;

/// One command from start to exit.
#[derive(Clone, Copy)]
struct Cost {
    milliseconds: f64,
    /// NaN where the system does not tell it.
    megabytes: f64,
}

fn cost(binary: &Path, home: &Path, args: &[&str]) -> Cost {
    let mut command = Command::new(binary);
    command.args(args).env("MARGINDESK_HOME", home);
    command.stdout(Stdio::null()).stderr(Stdio::null());
    let mut megabytes = f64::NAN;
    let milliseconds = time(|| {
        let mut child = command.spawn().unwrap();
        while child.try_wait().unwrap().is_none() {
            megabytes = peak_memory_so_far(child.id()).unwrap_or(megabytes);
            std::thread::sleep(Duration::from_millis(2));
        }
        assert!(child.wait().unwrap().success());
    });
    Cost {
        milliseconds,
        megabytes,
    }
}

struct Houses<'a> {
    home: &'a Path,
    large: String,
    tenth: String,
}

impl Houses<'_> {
    fn ours(&self, command: &str, house: &str, flags: &[&str]) -> Cost {
        let binary = Path::new(env!("CARGO_BIN_EXE_margindesk"));
        cost(binary, self.home, &[&[command, house], flags].concat())
    }

    /// Reports a command's time, and how its time and memory grow with the data.
    fn measure(&self, what: &str, command: &str, flags: &[&str], target: f64) -> Cost {
        let large = self.ours(command, &self.large, flags);
        let tenth = self.ours(command, &self.tenth, flags);
        report(what, large.milliseconds, target);
        ratio(
            "… its time over that of a tenth of the data",
            large.milliseconds / tenth.milliseconds,
            SCALING,
        );
        ratio(
            "… its memory over that of a tenth of the data",
            large.megabytes / tenth.megabytes,
            SCALING,
        );
        large
    }

    fn against_released(&self, ours: Cost, command: &str, flags: &[&str], times_as_fast: f64) {
        if let Some(binary) = released() {
            let theirs = cost(
                &binary,
                self.home,
                &[&[command, &self.large], flags].concat(),
            );
            speed_up(theirs.milliseconds / ours.milliseconds, times_as_fast);
        }
    }
}

pub fn all() {
    let home = tempfile::tempdir().unwrap();
    let houses = Houses {
        home: home.path(),
        large: init(home.path(), "large"),
        tenth: init(home.path(), "medium"),
    };
    let json = ["--format", "json"];
    for (command, times_as_fast) in [("backtest", 8.0), ("history", 5.0)] {
        let what = format!("`{command}`, 250 days, nothing stored");
        let ours = houses.measure(&what, command, &json, 30_000.0);
        ratio("… its peak memory, in MB", ours.megabytes, 1200.0);
        houses.against_released(ours, command, &json, times_as_fast);
    }
    let from = ["--from", WEEK_BEFORE, "--format", "json"];
    let ours = houses.measure("`diff --from`", "diff", &from, 4000.0);
    houses.against_released(ours, "diff", &from, 4.0);

    let page = home.path().join("report.html");
    let to_page = ["-o", page.to_str().unwrap()];
    houses.ours("report", &houses.large, &to_page);
    let megabytes = page.metadata().unwrap().len() as f64 / 1e6;
    houses.measure(
        "The run's report, with history stored",
        "report",
        &to_page,
        10_000.0,
    );
    ratio("… its size, in MB", megabytes, 5.0);

    in_the_workstation(&houses);
    next_morning(&houses);
}

/// The history that is stored is that of the files as they are. Then they gain a day.
fn next_morning(houses: &Houses<'_>) {
    let folder = Path::new(&houses.large);
    let prices = ParquetReader::new(File::open(folder.join("prices.parquet")).unwrap());
    let mut next_day = prices.finish().unwrap().tail(Some(10_000));
    let days = next_day
        .column("date")
        .unwrap()
        .cast(&DataType::Int32)
        .unwrap();
    let monday = (&days + 3).cast(&DataType::Date).unwrap();
    next_day.with_column(monday).unwrap();
    std::fs::create_dir(folder.join("prices")).unwrap();
    std::fs::rename(
        folder.join("prices.parquet"),
        folder.join("prices/earlier.parquet"),
    )
    .unwrap();
    let file = File::create(folder.join("prices/monday.parquet")).unwrap();
    ParquetWriter::new(file).finish(&mut next_day).unwrap();
    let manifest = std::fs::read_to_string(folder.join("snapshot.toml")).unwrap();
    std::fs::write(
        folder.join("snapshot.toml"),
        manifest.replace("2025-12-19", "2025-12-22"),
    )
    .unwrap();
    let took = houses.ours("history", &houses.large, &["--format", "json"]);
    report(
        "`history` next morning, with one more day of data",
        took.milliseconds,
        4000.0,
    );
}

/// The line of the `rbm` accounts among Validation's back-tests, once it has a coverage.
fn rbm_line(screen: &vt100::Screen) -> Option<String> {
    let contents = screen.contents();
    let mut lines = contents
        .lines()
        .filter_map(|line| line.split_once("Risk based margin"));
    lines
        .find(|(_, figures)| figures.contains('%'))
        .map(|(_, figures)| figures.chars().take(40).collect())
}

fn in_the_workstation(houses: &Houses<'_>) {
    let mut pty: Pty = workstation(houses.home, &[&houses.large]);
    let first = time(|| {
        pty.send("8").until("the first back-test", |screen| {
            screen.contents().contains("Back-tests") && rbm_line(screen).is_some()
        });
    });
    report(
        "Validation's first figures, in the workstation",
        first,
        1000.0,
    );

    let usual = rbm_line(pty.parser.screen());
    pty.send(":set pamp.equity.floor 0\r:set pamp.equity.cap 0.004\r");
    pty.until("another coverage", |screen| {
        rbm_line(screen).is_some_and(|line| Some(line) != usual)
    });
    // Each of these caps lets more losses through.
    let after_edit = median(3, |round| {
        let before = rbm_line(pty.parser.screen());
        let line = format!(":set pamp.equity.cap 0.00{}", 3 - round);
        pty.send(&line).shows(&line);
        time(|| {
            pty.send("\r").until("another coverage", |screen| {
                rbm_line(screen).is_some_and(|line| Some(line) != before)
            });
        })
    });
    report(
        "All `rbm` accounts' coverage after a PAMP edit",
        after_edit,
        1000.0,
    );
}
