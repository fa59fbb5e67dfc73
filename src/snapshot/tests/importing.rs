//! `import` against damaged downloads of every layout and format.

use std::{fs, io::Write, path::Path};

use flate2::{Compression, write::GzEncoder};
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};

use super::{damage, dialect::pick, fuzz_seeds};
use crate::snapshot::import::{Hints, ImportRequest, Mode};

const TEXTS: [&str; 11] = [
    "Date,Open,Close,Settle,Volume\n03/13/2025,20.1,20.5,20.65,120\n03/14/2025,0.00,0.00,21.40,0\n",
    "Start Date,2025-03-13,\n,AA AV Equity,BB AV Equity\nDates,PX_LAST,PX_LAST\n2025-03-13,1.5,7\n2025-03-14,1.6,7.1\n",
    "Datum;AA;BB\n13.03.2025;1,5;7\n14.03.2025;1,6;-\n",
    "Date,USD,100 JPY,EURCHF\n2025-01-02,1.2,0.61,0.8\n",
    "KEY,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nEXR.D.USD,USD,EUR,2025-01-02,1.2\n",
    "MTU (CET/CEST),Sequence 1,Sequence 2\n26/10/2025 2A:45 - 26/10/2025 03:00,80,1\n26/10/2025 2B:00 - 26/10/2025 02:15,81,2\n",
    "Date,Period,Zone,Price ct/kWh\n2025-10-26,Q1,AT,6.1\n2025-10-26,Q100,AT,6.2\n2025-03-30,H03B,DE,7\n",
    "timestamp,Day ahead [EUR/MWh]\n1736895600,61.5\n1736899200000,58\n2025-01-15T01:00:00Z,57\n",
    "Report date,Account,Symbol,Long Qty,Short Qty,Currency,Multiplier\n2025-03-13,A,AA,30,100,USD,25\n",
    "Account,Symbol,Qty,Action,Level\nA,AA,100,Buy,SUMMARY\nA,AA,70,Buy,LOT\nA,AA,30,Buy,LOT\n",
    "account,instrument,quantity,price,trade_date\nA,AA,5,$1.5,2025-03-13T23:30:00-05:00\n",
];
const PARQUET_FILES: [&[u8]; 3] = [
    include_bytes!("../../../tests/parquet/seconds.parquet"),
    include_bytes!("../../../tests/parquet/int96.parquet"),
    include_bytes!("../../../tests/parquet/levels.parquet"),
];
const MAPPINGS: [&str; 5] = ["close=2", "date=1", "ignore=3", "instrument=2", "short=4"];

fn damaged(bytes: &[u8], rng: &mut ChaCha8Rng) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..rng.random_range(0..4) {
        damage(&mut bytes, rng);
    }
    bytes
}

/// Each cell between commas, as a number if it is one.
fn as_workbook(bytes: &[u8]) -> Vec<u8> {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    for (row, line) in (0..).zip(String::from_utf8_lossy(bytes).lines()) {
        for (column, cell) in (0..).zip(line.split(',')) {
            match cell.parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    book.save_to_buffer().unwrap()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

fn draw_download(rng: &mut ChaCha8Rng) -> (&'static str, Vec<u8>) {
    let text = damaged(pick(&TEXTS, rng).as_bytes(), rng);
    match rng.random_range(0..10) {
        0 => ("file.parquet", damaged(pick(&PARQUET_FILES, rng), rng)),
        1 => ("file.csv.gz", damaged(&gzipped(&text), rng)),
        2 | 3 => ("file.xlsx", as_workbook(&text)),
        _ => ("file.csv", text),
    }
}

fn draw_hints(rng: &mut ChaCha8Rng) -> Hints {
    let mut hints = Hints::default();
    match rng.random_range(0..12) {
        0 => hints.header_row = Some(rng.random_range(0..4)),
        1 | 2 => hints.map.push(pick(&MAPPINGS, rng).parse().unwrap()),
        3 => hints.table = Some(pick(&["positions", "fx", "power_prices", "prices"], rng).into()),
        4 => hints.conventions.time_zone = "America/New_York".parse().ok(),
        5 => hints.is_wide = true,
        _ => {}
    }
    hints
}

/// Gives whether the download would be taken.
fn try_import(folder: &Path, seed: u64) -> bool {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (name, bytes) = draw_download(&mut rng);
    fs::write(folder.join(name), bytes).unwrap();
    let request = ImportRequest {
        root: folder.join("house"),
        files: vec![folder.join(name)],
        hints: draw_hints(&mut rng),
    };
    let Ok(report) = std::panic::catch_unwind(|| request.run(Mode::DryRun)) else {
        panic!("seed {seed}, {name}");
    };
    // The reader turns a panic into this message, which only the library for Parquet may cause here.
    let hides_panic = report
        .outcome
        .as_ref()
        .is_err_and(|problems| problems.to_string().contains("is damaged"));
    assert!(
        !hides_panic || name.ends_with(".parquet") || name.ends_with(".gz"),
        "seed {seed}, {name}"
    );
    assert!(!request.root.exists(), "seed {seed}");
    report.outcome.is_ok()
}

#[test]
fn damaged_downloads_never_panic() {
    let folder = tempfile::tempdir().unwrap();
    let taken = fuzz_seeds()
        .filter(|seed| try_import(folder.path(), *seed))
        .count();
    assert!(taken > 50, "too few downloads reach the snapshot: {taken}");
}
