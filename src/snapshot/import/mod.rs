//! `import`: outside files are recognised, merged with what a snapshot has, and added all together or not at all.
//!
//! | Module | Job |
//! |---|---|
//! | [`hints`], [`setting`], [`layouts`], [`house`] | what the user and the snapshot say about a file |
//! | [`reading`], [`prepare`], [`recognise`], [`tables`] | its sheets, their titles, and the table that each is of |
//! | [`evident`], [`sides`], [`subtotals`], [`reshape`], [`heading`] | unknown titles, codes, sums and lines above the titles |
//! | [`flags`], [`preamble`], [`other_data`], [`refusals`] | what speaks against a reading |
//! | [`closes`], [`close_times`], [`fields`], [`rates`], [`quoted`], [`central_banks`], [`power`], [`units`] | downloads that are not in the form of a table |
//! | [`survey`] | what each column was taken for |
//! | [`merge`], [`actions`], [`lists`], [`whole`] | adding rows without repeating any |
//! | [`instruments`], [`references`] | adding what those rows name |
//! | [`lock`], [`staging`], [`plain_csv`] | writing |
//! | [`append`], [`settlement`], [`adoption`] | single rows and decisions that the program itself adds |

mod actions;
mod adoption;
mod append;
mod central_banks;
mod close_times;
mod closes;
mod evident;
mod fields;
mod flags;
mod heading;
mod hints;
mod house;
mod instruments;
mod layouts;
mod lists;
mod lock;
mod merge;
mod other_data;
mod plain_csv;
mod power;
mod preamble;
mod prepare;
mod quoted;
mod rates;
mod reading;
mod recognise;
mod references;
mod refusals;
mod reshape;
mod setting;
mod settlement;
mod sides;
mod staging;
mod subtotals;
mod survey;
mod tables;
mod units;
mod whole;

use std::path::PathBuf;

pub(crate) use self::{
    adoption::record_decision,
    hints::{Hints, Mapping, Quoting},
    prepare::{LONG, SHORT},
    reading::files_at_hand,
    setting::{NotASetting, Setting},
    settlement::Settlement,
    settlement::login,
    survey::{ColumnUse, Survey},
};
use self::{house::House, lists::ListAdder, recognise::Download, staging::Staging};
pub(crate) use super::read::RowChoice;
use super::{
    Folder, Problem, Problems, Snapshot,
    manifest::MANIFEST,
    schema::{
        ActionsTable, FxTable, OfficialFactorsTable, OfficialMarginsTable, PositionsTable,
        PowerPricesTable, PowerQuartersTable, PricesTable, TradesTable,
    },
    toml_file::FORMAT,
};
use crate::domain::{Currency, Day, Notice};

/// Some files, and the snapshot that they are to go into, which is made if it is not there.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ImportRequest {
    pub root: PathBuf,
    pub files: Vec<PathBuf>,
    pub hints: Hints,
}

/// Whether an import is carried out.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mode {
    Apply,
    /// Everything is checked, and nothing is kept.
    DryRun,
    /// The files are only read.
    Survey,
}

/// All that there is to say about an import.
pub(crate) struct ImportReport {
    /// One for each file that was looked at. The last is the one that was refused, if any was.
    pub surveys: Vec<Survey>,
    pub outcome: Result<Vec<Imported>, Problems>,
    pub notices: Vec<Notice>,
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

impl ImportRequest {
    pub fn run(&self, mode: Mode) -> ImportReport {
        let mut surveys = Vec::new();
        let mut notices = Vec::new();
        let outcome = self.carry_out(mode, &mut surveys, &mut notices);
        ImportReport {
            surveys,
            outcome,
            notices,
        }
    }

    fn carry_out(
        &self,
        mode: Mode,
        surveys: &mut Vec<Survey>,
        notices: &mut Vec<Notice>,
    ) -> Result<Vec<Imported>, Problems> {
        let house = House::open(&self.root)?;
        let mut downloads = Vec::new();
        let mut layouts = Vec::new();
        for name in reading::file_names(&self.files, notices)? {
            let reading = reading::read(&name, &self.hints, &house);
            surveys.push(reading.survey);
            downloads.extend(reading.outcome?);
            notices.extend(reading.notices);
            layouts.extend(reading.layout);
        }

        if mode == Mode::Survey {
            return Ok(Vec::new());
        }

        let before = Folder::Disk(self.root.clone());
        let staging = Staging::begin(&self.root)?;
        let mut lists = ListAdder::default();
        let mut results = Vec::new();
        for download in &downloads {
            results.push(add(&staging, download, &self.hints, &mut lists)?);
        }
        instruments::add(&staging, &before, &downloads, &self.hints, notices)?;
        references::add(&staging, &downloads, &self.hints, notices)?;
        house.layouts.keep(&staging, layouts)?;
        if !staging.is_empty() {
            add_manifest(&staging, house.base)?;
            refuse_new_problems(&staging, before)?;
            if mode == Mode::Apply {
                staging.commit()?;
            }
        }
        Ok(results)
    }
}

/// Market data is merged value by value, actions row by row, and positions list by list.
/// Any other file is added whole, as are marks and implied volatilities.
fn add(
    staging: &Staging,
    download: &Download,
    hints: &Hints,
    lists: &mut ListAdder,
) -> Result<Imported, Problems> {
    let frame = &download.frame;
    let report = Imported::new(download);
    let replace = hints.replace;
    if let Some(prices) = frame.of::<PricesTable>()
        && !prices.has_values(PricesTable::TIME)
        && !prices.has_values(PricesTable::IMPLIED_VOL)
    {
        merge::add(staging, &prices, replace, report)
    } else if let Some(rates) = frame.of::<FxTable>() {
        merge::add(staging, &rates, replace, report)
    } else if let Some(power_prices) = frame.of::<PowerPricesTable>() {
        merge::add(staging, &power_prices, replace, report)
    } else if let Some(quarter_prices) = frame.of::<PowerQuartersTable>() {
        merge::add(staging, &quarter_prices, replace, report)
    } else if let Some(margins) = frame.of::<OfficialMarginsTable>() {
        merge::add(staging, &margins, replace, report)
    } else if let Some(factors) = frame.of::<OfficialFactorsTable>() {
        merge::add(staging, &factors, replace, report)
    } else if let Some(actions) = frame.of::<ActionsTable>() {
        actions::add(staging, &actions, replace, report)
    } else if let Some(positions) = frame.of::<PositionsTable>()
        && let Some(rows) = lists::rows_of(&positions)?
    {
        lists.add::<PositionsTable>(staging, download, rows, hints, report)
    } else if let Some(trades) = frame.of::<TradesTable>()
        && let Some(rows) = lists::rows_of(&trades)?
    {
        lists.add::<TradesTable>(staging, download, rows, hints, report)
    } else {
        Ok(whole::add(staging, download, replace, report)?)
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
fn refuse_new_problems(staging: &Staging, before: Folder) -> Result<(), Problems> {
    let Err(after) = Snapshot::load(staging.folder()) else {
        return Ok(());
    };
    let before = Snapshot::load(before).err().unwrap_or_default();
    let has_new = after.listed.iter().any(|problem| {
        problem.file != MANIFEST
            && before
                .listed
                .iter()
                .all(|old| old.message != problem.message)
    });
    if has_new { Err(after) } else { Ok(()) }
}
