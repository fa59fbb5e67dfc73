//! Timing commands and key presses. Each figure is a median, in milliseconds.

use std::{
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    time::Instant,
};

use crate::pty::Pty;

pub fn median(count: usize, mut measure: impl FnMut(usize) -> f64) -> f64 {
    let mut times: Vec<f64> = (0..count).map(&mut measure).collect();
    times.sort_by(f64::total_cmp);
    times[count / 2]
}

pub fn time<T>(work: impl FnOnce() -> T) -> f64 {
    let start = Instant::now();
    let result = work();
    let elapsed = start.elapsed();
    drop(result);
    elapsed.as_secs_f64() * 1e3
}

pub fn report(what: &str, milliseconds: f64, target: f64) {
    println!(
        "| {what} | {milliseconds:.1} ms | {target} ms{} |",
        if milliseconds > target {
            ", missed"
        } else {
            ""
        }
    );
}

pub fn ratio(what: &str, measured: f64, target: f64) {
    println!(
        "| {what} | {measured:.2} | {target}{} |",
        if measured > target { ", missed" } else { "" }
    );
}

pub fn workstation(home: &Path, args: &[&str]) -> Pty {
    let mut pty = Pty::start(home, args, &[], (170, 50));
    pty.shows("Requirement").settled();
    pty
}

/// From Enter on `:set KEY VALUE` to the screen with current figures, over values that were never computed before.
pub fn edits(pty: &mut Pty, key: &str, value: impl Fn(usize) -> f64) -> f64 {
    median(9, |round| {
        let line = format!(":set {key} {:.6}", value(round + 1));
        pty.send(&line).shows(&line);
        time(|| {
            _ = pty
                .send("\r")
                .until("the prompt to close", |screen| {
                    !screen.contents().contains(&line)
                })
                .settled()
        })
    })
}

pub fn command(args: &[&str]) -> std::process::Command {
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_margindesk"));
    command
        .args(args)
        .args(["--format", "json", "--timings"])
        .stdout(std::process::Stdio::null())
        .stderr(std::process::Stdio::piped());
    command
}

/// One stage of a command, as `--timings` gives it. Later stages are not waited for.
pub fn stage(args: &[&str], stage: &str) -> f64 {
    let mut child = command(args).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap())
        .lines()
        .map(Result::unwrap);
    let took = lines.find_map(|line| {
        line.strip_prefix(stage)?
            .trim_end_matches("ms")
            .trim()
            .parse()
            .ok()
    });
    child.kill().unwrap();
    child.wait().unwrap();
    took.unwrap()
}

/// In MB, where the system tells it.
pub fn peak_memory_so_far(process: u32) -> Option<f64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kilobytes: f64 = line.trim_end_matches("kB").trim().parse().ok()?;
    Some(kilobytes / 1e3)
}

/// The binary of the released commit, if the variable `RELEASED` names one.
pub fn released() -> Option<PathBuf> {
    std::env::var_os("RELEASED").map(PathBuf::from)
}

pub fn speed_up(times_as_fast: f64, target: f64) {
    let verdict = if times_as_fast < target {
        ", missed"
    } else {
        ""
    };
    println!("| … times as fast as the released commit | {times_as_fast:.2} | {target}{verdict} |");
}
