//! No ordinary accident to the files lowers a margin quietly, and files without one raise few doubts.

mod accident;
mod house;

use std::path::Path;

use rand::{SeedableRng, rngs::ChaCha8Rng};
use rayon::prelude::*;
use serde_json::Value;

use self::{accident::Accident, house::House};
use crate::support::Snapshot;

/// A shortfall has fallen if it is lower by more than this share of the requirement.
const NOTABLE_FALL: f64 = 0.05;

/// What some accidents did to the accounts that were firm.
#[derive(Default)]
struct Tally {
    accidents: usize,
    /// The snapshot no longer loaded.
    refused: usize,
    /// The accounts whose shortfall fell, or that lost their figure.
    lowered: usize,
    /// Those of them that stayed firm after an accident that leaves no trace.
    traceless: usize,
    /// The others that stayed firm.
    quiet: Vec<String>,
}

impl Tally {
    fn add(mut self, other: Self) -> Self {
        self.accidents += other.accidents;
        self.refused += other.refused;
        self.lowered += other.lowered;
        self.traceless += other.traceless;
        self.quiet.extend(other.quiet);
        self
    }
}

/// None if the snapshot is refused.
fn accounts(snapshot: &Snapshot, day: &str) -> Option<Vec<Value>> {
    let output = snapshot.run(&format!("run --as-of {day} --format json"));
    if output.status == 1 {
        return None;
    }
    Some(output.json()["accounts"].as_array().unwrap().clone())
}

fn is_firm(account: &Value) -> bool {
    account["certainty"] == "firm"
}

/// Requirement − collateral, so a surplus that grows counts as well.
fn shortfall(account: &Value) -> Option<f64> {
    Some(account["requirement"].as_f64()? - account["collateral"].as_f64()?)
}

fn strike(house: &House, clean: &[Value], accident: Accident, seed: u64) -> Tally {
    let mut struck = house.clone();
    let Some(place) = accident.befall(&mut struck, &mut ChaCha8Rng::seed_from_u64(seed)) else {
        return Tally::default();
    };
    let mut tally = Tally {
        accidents: 1,
        ..Tally::default()
    };
    let Some(after) = accounts(&struck.on_disk(), &house.day) else {
        tally.refused = 1;
        return tally;
    };
    for (before, after) in clean
        .iter()
        .zip(&after)
        .filter(|(before, _)| is_firm(before))
    {
        let requirement = before["requirement"].as_f64().unwrap();
        let fall =
            shortfall(after).map_or(f64::INFINITY, |after| shortfall(before).unwrap() - after);
        if fall > NOTABLE_FALL * requirement {
            tally.lowered += 1;
            if is_firm(after) && accident.leaves_no_trace(house, &place) {
                tally.traceless += 1;
            } else if is_firm(after) {
                let account = &before["account"];
                tally.quiet.push(format!(
                    "{}: {accident:?} {place}: {account} falls by {fall:.0} of {requirement:.0}",
                    house.day
                ));
            }
        }
    }
    tally
}

/// Each kind of accident, with so many seeds.
fn strike_all(house: &House, seeds: u64) -> Tally {
    let clean = accounts(&house.on_disk(), &house.day).unwrap();
    let mut trials = Vec::new();
    for (accident, first) in Accident::all().into_iter().zip((0..).step_by(1000)) {
        let count = if accident.is_random() { seeds } else { 1 };
        trials.extend((first..first + count).map(|seed| (accident, seed)));
    }
    trials
        .into_par_iter()
        .map(|(accident, seed)| strike(house, &clean, accident, seed))
        .reduce(Tally::default, Tally::add)
}

#[test]
fn no_account_stays_firm_when_an_accident_lowers_its_shortfall() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/house");
    let tally = strike_all(&House::read(&folder, "2025-12-19"), 8);
    assert!(tally.quiet.is_empty(), "{}", tally.quiet.join("\n"));
    assert!(tally.lowered > 100, "only {} margins fell", tally.lowered);
}

#[test]
fn nine_accounts_in_ten_are_firm_on_clean_files_and_in_a_crisis() {
    // The sample's two crises, with falls of the market of up to 8% a day, and calm days.
    let days = [
        "2022-03-04",
        "2022-03-07",
        "2022-03-09",
        "2025-04-04",
        "2025-04-10",
        "2024-06-14",
    ];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("sample-data");
    let mut house = House::read(&folder, "2025-12-19");
    let instruments = &house.tables["instruments"];
    let kind = instruments.column("kind").unwrap();
    let shares = instruments.rows.iter().filter(|row| row[kind] == "equity");
    house.hold_for_ever(&shares.map(|row| row[0].clone()).collect::<Vec<_>>());
    let snapshot = house.on_disk();
    let mut valued = Vec::new();
    for day in days {
        let of_the_day = accounts(&snapshot, day).unwrap().into_iter();
        valued.extend(of_the_day.filter(|account| account["requirement"].as_f64() > Some(0.0)));
    }
    let firm = valued.iter().filter(|account| is_firm(account)).count();
    assert!(
        valued.len() > 50 && firm * 10 >= valued.len() * 9,
        "{firm} of {}",
        valued.len()
    );
}

/// Prints the rates of docs/doubts.md for the snapshot `HOUSE` on the comma-separated `DAYS`.
#[test]
#[ignore = "a measurement on a snapshot of one's own"]
fn rates() {
    let folder = std::env::var("HOUSE").unwrap();
    let seeds = std::env::var("SEEDS").map_or(20, |seeds| seeds.parse().unwrap());
    let mut clean = Vec::new();
    let mut tally = Tally::default();
    for day in std::env::var("DAYS").unwrap().split(',') {
        let house = House::read(Path::new(&folder), day);
        clean.extend(accounts(&house.on_disk(), day).unwrap());
        if seeds > 0 {
            tally = tally.add(strike_all(&house, seeds));
        }
    }
    let firm = clean.iter().filter(|account| is_firm(account)).count();
    println!(
        "{firm} of {} accounts are firm without an accident",
        clean.len()
    );
    println!(
        "{} accidents, {} refused; {} margins lowered, {} quietly by an accident without a trace, {} quietly by another",
        tally.accidents,
        tally.refused,
        tally.lowered,
        tally.traceless,
        tally.quiet.len()
    );
    println!("{}", tally.quiet.join("\n"));
}
