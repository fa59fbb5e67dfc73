//! `import`: outside files are recognised, merged with what a snapshot has, and added all together or not at all.

mod actions;
mod append;
mod merge;
mod plain_csv;
mod power;
mod rebase;
mod recognise;
mod references;
mod settlement;
mod staging;
mod whole;

use std::path::{Path, PathBuf};

pub(crate) use self::settlement::Settlement;
use self::{recognise::Download, staging::Staging};
use super::{
    Conventions, Folder, Problem, Problems, Snapshot,
    manifest::{MANIFEST, OpenedFolder},
    schema::{ActionsTable, FxTable, PowerPricesTable, PricesTable},
    toml_file::FORMAT,
};
use crate::domain::{Auction, Currency, Day, Model, Notice};

/// What the user says about the files, where they do not say it themselves.
#[derive(Clone, Default)]
pub(crate) struct Hints {
    /// The instrument whose prices a file holds.
    pub instrument: Option<String>,
    /// The table that the files belong to.
    pub table: Option<String>,
    /// The title of the column to take.
    pub column: Option<String>,
    /// The bidding zone of power prices.
    pub zone: Option<String>,
    /// The auction of power prices.
    pub auction: Option<Auction>,
    /// The currency of new instruments.
    pub currency: Option<Currency>,
    /// The model of new accounts.
    pub model: Option<Model>,
    pub conventions: Conventions,
    /// Whether a value that differs from the snapshot's takes its place, rather than stop the import.
    pub replace: bool,
}

/// What was understood of one file, and what came of it.
pub(crate) struct Imported {
    pub file: String,
    /// What the file was taken for, in words.
    pub layout: String,
    pub table: &'static str,
    /// The columns that were taken, in words.
    pub column: String,
    /// The rows of the file, or its values if it is market data. Those neither added nor replaced were there already.
    pub rows: usize,
    pub added: usize,
    pub replaced: usize,
    /// The earliest and the latest value of market data.
    pub ends: Option<[(Day, f64); 2]>,
}

impl Imported {
    /// The report on a file of which nothing has been added yet.
    fn new(download: &Download) -> Self {
        Self {
            file: download.frame.file.clone(),
            layout: download.layout.clone(),
            table: download.frame.table.name,
            column: download.column.clone(),
            rows: download.frame.height,
            added: 0,
            replaced: 0,
            ends: None,
        }
    }
}

/// Adds the files to the snapshot at `root`, which is made if it is not there.
pub(crate) fn import(
    root: &Path,
    files: &[PathBuf],
    hints: &Hints,
) -> Result<(Vec<Imported>, Vec<Notice>), Problems> {
    let folder = Folder::Disk(root.into());
    let base = if root.exists() {
        OpenedFolder::open(&folder)?.base
    } else {
        Currency::EUR
    };
    let mut notices = Vec::new();
    let mut downloads = Vec::new();
    for file in files {
        downloads.push(recognise::read(file, hints, base, &mut notices)?);
    }

    let staging = Staging::begin(root)?;
    let problems_before = Snapshot::load(folder).err().unwrap_or_default();
    let mut results = Vec::new();
    for download in &downloads {
        results.push(add(&staging, download, hints.replace)?);
    }
    references::add(&staging, &downloads, hints, &mut notices)?;
    if !staging.is_empty() {
        add_manifest(&staging, base)?;
        refuse_new_problems(&staging, &problems_before)?;
        staging.commit()?;
    }
    Ok((results, notices))
}

/// Market data is merged value by value, and actions row by row.
/// Any other file is added whole, as are marks and implied volatilities.
fn add(staging: &Staging, download: &Download, replace: bool) -> Result<Imported, Problems> {
    let frame = &download.frame;
    let report = Imported::new(download);
    if let Some(prices) = frame.of::<PricesTable>()
        && !prices.has_values(PricesTable::TIME)
        && !prices.has_values(PricesTable::IMPLIED_VOL)
    {
        merge::add(staging, &prices, replace, report)
    } else if let Some(rates) = frame.of::<FxTable>() {
        merge::add(staging, &rates, replace, report)
    } else if let Some(power_prices) = frame.of::<PowerPricesTable>() {
        merge::add(staging, &power_prices, replace, report)
    } else if let Some(actions) = frame.of::<ActionsTable>() {
        actions::add(staging, &actions, replace, report)
    } else {
        Ok(whole::add(staging, frame, replace, report)?)
    }
}

/// Writes `snapshot.toml` if there is none.
fn add_manifest(staging: &Staging, base: Currency) -> Result<(), Problem> {
    let names = staging.folder().list(|_| false)?;
    if names.iter().any(|name| name.eq_ignore_ascii_case(MANIFEST)) {
        return Ok(());
    }
    let manifest = format!("format = {FORMAT}\nbase_currency = \"{base}\"\n");
    staging.write(MANIFEST, manifest.as_bytes())
}

/// A snapshot may still lack its prices; what the import may not do is add a fault of its own.
fn refuse_new_problems(staging: &Staging, before: &Problems) -> Result<(), Problems> {
    let Err(after) = Snapshot::load(staging.folder()) else {
        return Ok(());
    };
    let has_new = after.listed.iter().any(|problem| {
        problem.file != MANIFEST
            && before
                .listed
                .iter()
                .all(|old| old.message != problem.message)
    });
    if has_new { Err(after) } else { Ok(()) }
}
