//! Files that look as if they belong to the snapshot and do not: each would otherwise be left out quietly.

use super::names::NameParts;
use crate::{
    domain::{Notice, NoticeCode, text::nearest},
    snapshot::{
        Problem, Problems,
        decisions::DECISIONS,
        manifest::{MANIFEST, PARAMS},
        schema::{TABLES, TableSchema},
    },
};

/// The endings of files that may well hold a table, whether or not they can be read.
const DATA_ENDINGS: [&str; 10] = [
    "csv", "tsv", "xls", "xlsx", "xlsm", "xlsb", "ods", "parquet", "gz", "zip",
];

/// The endings of files that hold no rows, or are the leftovers of an editor.
const DOCUMENT_ENDINGS: [&str; 14] = [
    "md", "pdf", "doc", "docx", "png", "jpg", "log", "py", "sh", "sql", "md5", "sha256", "bak",
    "old",
];

/// A TOML file that shares this many first letters with a known one was probably meant to be it.
const TELLING_LETTERS: usize = 5;

/// The table that a file or folder of this name is, or was probably meant to be.
pub(crate) fn table_like(stem: &str) -> Option<&'static str> {
    let mut tables = TABLES.iter().map(|table| table.name);
    nearest(stem, tables.clone())
        .or_else(|| tables.find(|table| stem.to_lowercase().starts_with(table)))
}

/// The TOML file that `name` was probably meant to be.
fn toml_like(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    if !name.contains(".toml") {
        return None;
    }
    [MANIFEST, PARAMS, DECISIONS].into_iter().find(|known| {
        name.starts_with(&known[..TELLING_LETTERS]) || nearest(&name, [known]).is_some()
    })
}

/// Refuses a table in a format that is not read, and notes every other file that seems meant to be read.
pub(super) fn question(names: &[String], problems: &mut Problems, notices: &mut Vec<Notice>) {
    for name in names {
        let parts = NameParts::new(name);
        let could_hold_table = holds_data(&parts) || parts.ending.is_empty();
        if parts.is_harmless || (names_table(&parts) && parts.is_readable) {
            continue;
        }
        if names_table(&parts) && !parts.is_nested && could_hold_table {
            let message = "this format is not read; save it as .csv, .xlsx or .parquet";
            problems.push(Problem::new(name, message));
        } else if names_table(&parts) {
            notices.push(unread_entry(name, &parts));
        } else if let Some(notice) =
            misnamed_toml(name, names).or_else(|| misnamed_table(name, &parts))
        {
            notices.push(notice);
        }
    }
}

/// The notice for what stands in a table's folder, or under its name, and is not read.
pub(super) fn unread_entry(name: &str, parts: &NameParts) -> Notice {
    let table = TableSchema::named(&parts.stem).map(|table| table.name);
    let message = format!(
        "{name} was not read; to use it, save it as .csv, .xlsx or .parquet directly in {}/",
        parts.stem
    );
    let notice = Notice::new(NoticeCode::UnknownFile, message);
    if DOCUMENT_ENDINGS.contains(&parts.ending.as_str()) {
        notice
    } else {
        notice.doubting(name, table)
    }
}

fn holds_data(name: &NameParts) -> bool {
    DATA_ENDINGS.contains(&name.ending.as_str())
}

fn names_table(name: &NameParts) -> bool {
    TABLES.iter().any(|table| table.name == name.stem)
}

/// The notice for a file that seems meant to be a TOML file which the folder lacks.
fn misnamed_toml(name: &str, names: &[String]) -> Option<Notice> {
    let wanted = toml_like(name)?;
    if names.iter().any(|other| other.eq_ignore_ascii_case(wanted)) {
        return None;
    }
    let message = format!("{name} was not read; to use it, call it {wanted}");
    Some(Notice::new(NoticeCode::UnknownFile, message).doubting(name, None))
}

/// The notice for a file of data that is not named after a table.
fn misnamed_table(name: &str, parts: &NameParts) -> Option<Notice> {
    match table_like(&parts.stem) {
        Some(table) if holds_data(parts) || parts.is_readable => {
            let message = format!(
                "{name} is not a table and was not read; to use it, call it {table}.{} or move it into {table}/",
                parts.ending
            );
            Some(Notice::new(NoticeCode::UnknownFile, message).doubting(name, Some(table)))
        }
        _ if holds_data(parts) => {
            let message = format!("{name} is not a table and was not read");
            Some(Notice::new(NoticeCode::UnknownFile, message))
        }
        _ => None,
    }
}
