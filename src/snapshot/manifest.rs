//! A snapshot's TOML files, which are read before any of its tables.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::{
    Folder, Problem, TomlFile, TomlStep,
    decisions::DECISIONS,
    read::{Conventions, Reader, strays},
    schema::TABLES,
};
use crate::domain::{Currency, Day, TimeZone};

pub(super) const MANIFEST: &str = "snapshot.toml";
pub(super) const PARAMS: &str = "params.toml";

/// The contents of `snapshot.toml`.
#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Manifest {
    /// [`TomlFile`] has checked it.
    #[serde(rename = "format")]
    _format: Option<u32>,
    pub name: Option<String>,
    pub as_of: Option<Day>,
    base_currency: Option<String>,
    #[serde(default)]
    time_zone: TimeZone,
    #[serde(default)]
    files: BTreeMap<String, Conventions>,
}

impl Manifest {
    fn base(&self, file: &TomlFile) -> Result<Currency, Problem> {
        let Some(code) = &self.base_currency else {
            return Ok(Currency::EUR);
        };
        Currency::parse(code.trim()).ok_or_else(|| {
            let message = format!("found `{code}`, expected a three-letter currency code");
            file.problem(&[TomlStep::Key("base_currency")], message)
        })
    }

    /// The conventions that are settled, by the file's name in lower case.
    fn conventions(&self) -> BTreeMap<String, Conventions> {
        let files = self.files.iter();
        files
            .map(|(name, conventions)| (name.to_lowercase(), *conventions))
            .collect()
    }
}

/// A folder whose TOML files have been read, ready for its tables.
pub(super) struct OpenedFolder<'a> {
    pub reader: Reader<'a>,
    pub base: Currency,
    pub manifest: Manifest,
    pub params_file: Option<TomlFile>,
    pub decisions_file: Option<TomlFile>,
}

impl<'a> OpenedFolder<'a> {
    pub fn open(folder: &'a Folder) -> Result<Self, Problem> {
        let names = folder.list(|subfolder| strays::table_like(subfolder).is_some())?;
        let mut manifest = Manifest::default();
        let mut base = Currency::EUR;
        if let Some(file) = read_if_present(folder, &names, MANIFEST)? {
            manifest = file.parse()?;
            base = manifest.base(&file)?;
        }
        Ok(Self {
            params_file: read_if_present(folder, &names, PARAMS)?,
            decisions_file: read_if_present(folder, &names, DECISIONS)?,
            reader: Reader::new(
                folder,
                names,
                manifest.conventions(),
                base,
                manifest.time_zone,
            ),
            base,
            manifest,
        })
    }
}

impl Folder {
    /// Whether it can be opened, and has no file of any table.
    pub fn has_no_table(&self) -> bool {
        OpenedFolder::open(self)
            .is_ok_and(|opened| !TABLES.iter().any(|table| opened.reader.has(table)))
    }
}

fn read_if_present(
    folder: &Folder,
    names: &[String],
    wanted: &str,
) -> Result<Option<TomlFile>, Problem> {
    let name = names.iter().find(|name| name.eq_ignore_ascii_case(wanted));
    name.map(|name| TomlFile::read(folder, name)).transpose()
}
