//! The reader against every way of saving a table, and against damage.

mod cancelling;
mod dialect;
mod importing;

use std::{
    fmt::Debug,
    time::{Duration, Instant},
};

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

use self::dialect::{Dialect, pick};
use super::{Folder, MemoryFile, Problems, Snapshot};
use crate::{
    domain::{Day, round_to},
    engine, sample,
};

/// The sample's tables with more lines than this are its histories, which can be cut.
const LONG_TABLE_LINES: usize = 200;

/// What is spliced into a file to damage it.
const SPLINTERS: [&str; 24] = [
    "\"",
    ",",
    ";",
    "\n",
    "\r",
    "\t",
    "-",
    "%",
    "e999",
    "0",
    "9999999999",
    "0.000000001",
    "#N/A",
    "\u{feff}",
    "€",
    "sep=",
    "(",
    ":",
    "/",
    "2199-12-31",
    "1900-01-01",
    "[",
    "\0",
    " ",
];

fn text_file(name: &str, text: &str) -> MemoryFile {
    (name.into(), text.as_bytes().to_vec().into())
}

/// The sample's tables and manifest, with each long table cut to its last rows.
fn short_sample(rows: usize) -> Vec<MemoryFile> {
    let mut files = Vec::new();
    for (name, bytes) in sample::files() {
        let mut lines: Vec<&str> = std::str::from_utf8(&bytes).unwrap().lines().collect();
        if lines.len() > LONG_TABLE_LINES {
            lines.drain(1..lines.len() - rows);
        }
        if !name.ends_with(".md") {
            files.push(text_file(&name, &(lines.join("\n") + "\n")));
        }
    }
    files
}

fn load(files: Vec<MemoryFile>) -> Result<Snapshot, Problems> {
    Snapshot::load(Folder::Memory(files.into()))
}

/// Asserts that the files load as `clean` does, or are refused as ambiguous. Gives whether they loaded.
///
/// The digest covers every value of every table, so an equal one means equal margins.
#[track_caller]
fn assert_same_or_ambiguous(clean: &Snapshot, files: Vec<MemoryFile>, case: &dyn Debug) -> bool {
    match load(files) {
        Ok(saved) => {
            assert_eq!(saved.digest, clean.digest, "{case:?}");
            assert_eq!(saved.as_of, clean.as_of, "{case:?}");
            assert_eq!(saved.params, clean.params, "{case:?}");
            true
        }
        Err(problems) => {
            let first = &problems.listed[0].message;
            assert!(
                first.contains("nothing else in the file decides"),
                "{case:?}: {problems}"
            );
            false
        }
    }
}

#[test]
fn each_table_of_the_sample_reads_the_same_in_every_form() {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let mut files = short_sample(150);
    files.retain(|(name, _)| name != "params.toml");
    files.push(text_file(
        "params.toml",
        "# Für Grünwerth\nrbm.buffer = 0.3\n",
    ));
    let clean = load(files.clone()).unwrap();
    for (position, file @ (name, bytes)) in files.iter().enumerate() {
        let mut loaded = 0;
        for _ in 0..25 {
            let dialect = Dialect::draw(&mut rng);
            let mut saved = files.clone();
            if name.ends_with(".csv") {
                saved[position] = dialect.save(file, &mut rng);
            } else {
                let toml = std::str::from_utf8(bytes).unwrap().replace('\n', "\r\n");
                saved[position] = (name.clone(), dialect.encoding.encode(&toml).into());
            }
            if assert_same_or_ambiguous(&clean, saved, &(name, dialect)) {
                loaded += 1;
            }
        }
        assert!(loaded >= 12, "{name} is refused too often");
    }
}

/// A number of any size up to `largest`, with up to four decimals.
#[test]
fn a_negative_zero_reads_the_same_on_the_fast_path() {
    let rows = "A,S,1\n".repeat(40_000) + "A,S,-0\n";
    let digests = ["account", "\"account\""].map(|title| {
        let files = vec![
            text_file("members.csv", "member\nM\n"),
            text_file("accounts.csv", "account,member,model\nA,M,rbm\n"),
            text_file("prices.csv", "date,instrument,close\n2025-01-02,S,10\n"),
            text_file(
                "trades.csv",
                &format!("{title},instrument,quantity\n{rows}"),
            ),
        ];
        load(files).unwrap().digest
    });
    assert_eq!(digests[0], digests[1]);
}

/// The tables are read side by side, and a second sheet shifts the numbers of all later files.
#[test]
fn a_row_names_its_own_file_after_a_workbook_of_two_sheets() {
    let mut book = rust_xlsxwriter::Workbook::new();
    for (name, day) in [("prices", "2025-01-02"), ("prices (2)", "2025-01-03")] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet
            .write_row_matrix(0, 0, [["date", "instrument", "close"], [day, "S", "10"]])
            .unwrap();
    }
    let snapshot = load(vec![
        ("prices.xlsx".into(), book.save_to_buffer().unwrap().into()),
        text_file("members.csv", "member\nM\n"),
        text_file("accounts.csv", "account,member,model\nA,M,rbm\nP,M,power\n"),
        text_file("trades.csv", "account,instrument,quantity\nA,S,1\n"),
        text_file(
            "power_trades.csv",
            "account,delivery_date,mwh,price\nP,2025-01-03,1,50\n",
        ),
    ])
    .unwrap();
    let file_of =
        |origin: crate::domain::Origin| snapshot.files[origin.file as usize].name.as_str();
    assert_eq!(snapshot.prices.days.len(), 2);
    assert_eq!(
        file_of(snapshot.trades.by_account[0][0].origin),
        "trades.csv"
    );
    assert_eq!(
        file_of(snapshot.power.accounts[1].lots[0].origin),
        "power_trades.csv"
    );
}

fn random_number(largest: f64, rng: &mut ChaCha8Rng) -> f64 {
    round_to(largest.powf(rng.random()), rng.random_range(0..5))
}

/// A house of one account with a few prices and trades, whose ids are easily mistaken.
fn random_house(rng: &mut ChaCha8Rng) -> Vec<MemoryFile> {
    let mut prices = String::from("date,instrument,close,volume\n");
    let mut trades = String::from("account,instrument,quantity,price,trade_date\n");
    for row in 0..rng.random_range(1..12) {
        // Each row has a Thursday of its own, since a close on a weekend would be left out.
        let day = Day(19_005 + 7 * (row * 9 + rng.random_range(0..9)));
        let id = pick(&["007", "Müller & Söhne", "A-1", "1E5"], rng);
        let close = random_number(1e5, rng);
        let volume = random_number(1e9, rng);
        let quantity = random_number(1e7, rng) * pick(&[1.0, -1.0], rng);
        let price = random_number(1e4, rng);
        prices += &format!("{day},{id},{close},{volume}\n");
        trades += &format!("K,{id},{quantity},{price},{day}\n");
    }
    vec![
        text_file("members.csv", "member,name\nM,Bank\n"),
        text_file("accounts.csv", "account,member,model\nK,M,rbm\n"),
        text_file("prices.csv", &prices),
        text_file("trades.csv", &trades),
    ]
}

#[test]
fn random_tables_in_random_dialects_read_back_equal() {
    let mut rng = ChaCha8Rng::seed_from_u64(11);
    let mut loaded = 0;
    for _ in 0..600 {
        let files = random_house(&mut rng);
        let clean = load(files.clone()).unwrap();
        assert!(!clean.prices.days.is_empty());
        let dialect = Dialect::draw(&mut rng);
        let saved = files
            .iter()
            .map(|file| dialect.save(file, &mut rng))
            .collect();
        if assert_same_or_ambiguous(&clean, saved, &(dialect, &files)) {
            loaded += 1;
        }
    }
    assert!(loaded > 400);
}

/// Replaces a few bytes, or rarely the whole rest, with a splinter, a random byte, copies of themselves, or nothing.
fn damage(bytes: &mut Vec<u8>, rng: &mut ChaCha8Rng) {
    let start = rng.random_range(0..=bytes.len());
    let mut end = (start + rng.random_range(0..12)).min(bytes.len());
    let patch = match rng.random_range(0..4) {
        0 => pick(&SPLINTERS, rng).into(),
        1 => vec![rng.random()],
        2 => bytes[start..end].repeat(3),
        _ => Vec::new(),
    };
    if rng.random_bool(0.02) {
        end = bytes.len();
    }
    bytes.splice(start..end, patch);
}

/// Damages one of the files, in any dialect. Gives its name.
fn damage_one(files: &mut [MemoryFile], rng: &mut ChaCha8Rng) -> String {
    let position = rng.random_range(0..files.len());
    let file = &mut files[position];
    if file.0.ends_with(".csv") && rng.random() {
        *file = Dialect::draw(rng).save(file, rng);
    }
    let (name, bytes) = file;
    for _ in 0..rng.random_range(1..5) {
        damage(bytes.to_mut(), rng);
    }
    name.clone()
}

/// Gives the number of the run's notices.
fn load_and_run(files: Vec<MemoryFile>) -> Result<usize, Problems> {
    let case = engine::tests::case(&load(files)?.into(), &[]);
    Ok(engine::tests::run(&case).notices().len())
}

/// 500 seeds, and with `FUZZ_SECONDS=600` as many more as there is time for.
fn fuzz_seeds() -> impl Iterator<Item = u64> {
    let seconds = std::env::var("FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(seconds);
    let seeds = (0..).take_while(move |seed| *seed < 500 || Instant::now() < end);
    seeds.inspect(|seed| {
        if *seed > 0 && seed % 5000 == 0 {
            eprintln!("{seed} inputs");
        }
    })
}

/// Damages files, loads them, and runs what loads.
#[test]
fn damaged_files_never_panic() {
    let sound = short_sample(130);
    for seed in fuzz_seeds() {
        let mut files = sound.clone();
        let name = damage_one(&mut files, &mut ChaCha8Rng::seed_from_u64(seed));
        let Ok(outcome) = std::panic::catch_unwind(|| load_and_run(files)) else {
            panic!("seed {seed}, {name}");
        };
        // The reader turns a panic into this message, which only a library for a binary format may cause.
        let hides_panic =
            outcome.is_err_and(|problems| problems.to_string().contains("is damaged"));
        assert!(
            !hides_panic || name.ends_with(".xlsx"),
            "seed {seed}, {name}"
        );
    }
}
