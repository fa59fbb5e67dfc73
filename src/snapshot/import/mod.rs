//! `import`: outside files are recognised, merged with what a snapshot has, and added all together or not at all.

mod merge;
mod power;
mod recognise;
mod staging;

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use self::{recognise::Download, staging::Staging};
use super::{
    Conventions, FORMAT, Folder, Problem, Problems, Snapshot,
    load::{self, MANIFEST},
    read::Reader,
    schema::{self, Table},
};
use crate::domain::*;

/// What the user says about the files, where they do not say it themselves.
#[derive(Clone, Default)]
pub(crate) struct Hints {
    pub instrument: Option<String>,
    pub table: Option<String>,
    pub column: Option<String>,
    pub zone: Option<String>,
    pub auction: Option<Auction>,
    /// Of new instruments and new accounts.
    pub currency: Option<Currency>,
    pub model: Option<Model>,
    pub conventions: Conventions,
    pub replace: bool,
}

/// What was understood of one file, and what came of it.
pub(crate) struct Imported {
    pub file: String,
    pub layout: String,
    pub table: &'static str,
    pub column: String,
    pub rows: usize,
    pub added: usize,
    pub replaced: usize,
    /// The earliest and the latest value.
    pub ends: Option<[(Day, f64); 2]>,
}

pub(crate) fn import(
    root: &Path,
    files: &[PathBuf],
    hints: &Hints,
) -> Result<(Vec<Imported>, Vec<Notice>), Problems> {
    let mut notices = Vec::new();
    let base = if root.exists() {
        load::reader(&Folder::Disk(root.into()))?.base
    } else {
        Currency::EUR
    };
    let downloads = files
        .iter()
        .map(|file| recognise::read(file, hints, base, &mut notices))
        .collect::<Result<Vec<Download>, _>>()?;
    let staging = Staging::begin(root)?;
    let faults_before = Snapshot::load(Folder::Disk(root.into()))
        .err()
        .map(|problems| problems.listed)
        .unwrap_or_default();
    let mut results = Vec::new();
    for download in &downloads {
        results.push(merge::add(&staging, download, hints.replace)?);
    }
    add_references(&staging, &downloads, hints, &mut notices)?;
    if staging.is_empty() {
        return Ok((results, notices));
    }
    if !staging
        .folder()
        .list(|_| false)?
        .iter()
        .any(|name| name.eq_ignore_ascii_case(MANIFEST))
    {
        staging.write(
            MANIFEST,
            format!("format = {FORMAT}\nbase_currency = \"{base}\"\n").as_bytes(),
        )?;
    }
    // A snapshot may still lack its prices; what the import may not do is add a fault of its own.
    if let Err(problems) = Snapshot::load(staging.folder())
        && problems.listed.iter().any(|problem| {
            problem.file != MANIFEST
                && !faults_before
                    .iter()
                    .any(|old| old.message == problem.message)
        })
    {
        return Err(problems);
    }
    staging.commit()?;
    Ok((results, notices))
}

fn ids_in(reader: &mut Reader<'_>, table: &'static Table, column: &str) -> BTreeSet<Name> {
    let mut ids = BTreeSet::new();
    reader.rows(table, |row| {
        ids.extend(
            row.text(column)
                .filter(|id| !ids.contains(*id))
                .map(Name::from),
        )
    });
    ids
}

/// Adds the instruments and accounts that the new rows name, so that a first import already gives a run.
fn add_references(
    staging: &Staging,
    downloads: &[Download],
    hints: &Hints,
    notices: &mut Vec<Notice>,
) -> Result<(), Problem> {
    let folder = staging.folder();
    let load::Opened {
        mut reader, base, ..
    } = load::reader(&folder)?;
    let named = |table: &Table, column: &str| {
        let own = downloads
            .iter()
            .filter(|download| download.frame.table.name == table.name);
        own.filter_map(|download| download.frame.data.column(column).ok()?.str().ok())
            .flat_map(|ids| ids.iter().flatten())
            .map(Name::from)
            .collect::<BTreeSet<Name>>()
    };
    let mut add = |table: &'static Table,
                   header: &[&str],
                   ids: BTreeSet<Name>,
                   rest: &dyn Fn(&str) -> Vec<String>,
                   what: &str| {
        if !ids.is_empty() {
            notices.push(Notice::new(
                NoticeCode::Added,
                format!(
                    "added to {}, {what}: {}",
                    table.name,
                    text::some_of(&ids.iter().map(|id| &**id).collect::<Vec<_>>())
                ),
            ));
        }
        merge::append(
            staging,
            table,
            header,
            ids.iter()
                .map(|id| [vec![id.to_string()], rest(id)].concat())
                .collect(),
        )
    };
    let (imported, listed) = (
        &named(&schema::PRICES, "instrument") | &named(&schema::TRADES, "instrument"),
        reader.has(&schema::INSTRUMENTS),
    );
    if !imported.is_empty() {
        // Without the table every id in prices was an instrument, and has to stay one.
        let (known, implied) = (
            ids_in(&mut reader, &schema::INSTRUMENTS, "instrument"),
            if listed {
                BTreeSet::new()
            } else {
                ids_in(&mut reader, &schema::PRICES, "instrument")
            },
        );
        let currency = |id: &str| {
            hints
                .currency
                .filter(|_| imported.contains(id))
                .unwrap_or(base)
                .to_string()
        };
        let what = format!(
            "as equities in {} (edit the table if that is wrong)",
            hints.currency.unwrap_or(base)
        );
        add(
            &schema::INSTRUMENTS,
            &["instrument", "name", "kind", "currency"],
            &(&imported | &implied) - &known,
            &|id| vec![String::new(), "equity".into(), currency(id)],
            &what,
        )?;
    }
    let accounts =
        &named(&schema::TRADES, "account") - &ids_in(&mut reader, &schema::ACCOUNTS, "account");
    let (members, model) = (
        &accounts - &ids_in(&mut reader, &schema::MEMBERS, "member"),
        hints.model.unwrap_or(Model::Rbm),
    );
    add(
        &schema::ACCOUNTS,
        &["account", "member", "model"],
        accounts,
        &|id| vec![id.into(), model.to_string()],
        &format!("under the model {model}"),
    )?;
    add(
        &schema::MEMBERS,
        &["member", "name", "rating"],
        members,
        &|_| vec![String::new(); 2],
        "one for each new account, without a rating",
    )
}
