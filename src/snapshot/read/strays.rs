//! Files that look as if they belong to the snapshot and do not: each would otherwise be left out quietly.

use super::{Reader, is_readable, split_name};
use crate::{
    domain::{Notice, NoticeCode, text::nearest},
    snapshot::{
        Problem,
        load::{MANIFEST, PARAMS},
        schema::TABLES,
    },
};

const DATA_ENDINGS: [&str; 10] = [
    "csv", "tsv", "xls", "xlsx", "xlsm", "xlsb", "ods", "parquet", "gz", "zip",
];

/// The table that a file or folder of this name is, or was probably meant to be.
pub(crate) fn table_like(stem: &str) -> Option<&'static str> {
    let tables = || TABLES.iter().map(|table| table.name);
    nearest(stem, tables())
        .or_else(|| tables().find(|table| stem.to_lowercase().starts_with(table)))
}

/// The TOML file that `name` was probably meant to be.
fn toml_like(name: &str) -> Option<&'static str> {
    let name = name.to_lowercase();
    let meant = |known: &&str| {
        name.contains(".toml")
            && (name.starts_with(&known[..5]) || nearest(&name, [known]).is_some())
    };
    [MANIFEST, PARAMS].into_iter().find(meant)
}

impl Reader<'_> {
    pub(super) fn question_stray_files(&mut self) {
        for name in &self.names {
            let (stem, ending) = split_name(name);
            let (data, known) = (
                DATA_ENDINGS.contains(&ending.as_str()),
                TABLES.iter().any(|table| table.name == stem),
            );
            let absent = |wanted: &&str| {
                !self
                    .names
                    .iter()
                    .any(|name| name.eq_ignore_ascii_case(wanted))
            };
            let message = match (toml_like(name).filter(absent), table_like(&stem)) {
                _ if known && !is_readable(name) && (data || ending.is_empty()) => {
                    self.problems.push(Problem::new(
                        name,
                        "this format is not read; save it as .csv, .xlsx or .parquet",
                    ));
                    continue;
                }
                (Some(wanted), _) => format!("{name} was not read; to use it, call it {wanted}"),
                (_, Some(table)) if !known && (data || is_readable(name)) => format!(
                    "{name} is not a table and was not read; to use it, call it {table}.{ending} or move it into {table}/"
                ),
                _ if !known && data => format!("{name} is not a table and was not read"),
                _ => continue,
            };
            self.notices
                .push(Notice::new(NoticeCode::UnknownFile, message));
        }
    }
}
