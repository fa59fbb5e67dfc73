//! `layouts.toml`: what the user has said about files, kept under their headers for the next file of that layout.

use serde::{Deserialize, Serialize};

use super::{
    Hints, Mapping,
    other_data::{ALL_ROWS, NO_ROW},
    staging::Staging,
};
use crate::{
    domain::{TimeZone, Word},
    snapshot::{
        Conventions, Folder, Problem, TomlFile,
        read::{date::DateOrder, layout::TITLE_ROWS, number::DecimalMark, sheet::RawSheet},
    },
};

pub(super) const LAYOUTS: &str = "layouts.toml";
const OPENING: &str = "# What `margindesk import` was told about files with these headers. Delete an entry to have it forgotten.\n\n";

#[derive(Default, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Layouts {
    #[serde(default)]
    layout: Vec<Layout>,
}

/// What holds for every file of one layout. An account, a date or an instrument is one file's, and is never kept.
#[derive(Clone, PartialEq, Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Layout {
    header: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    map: Vec<Mapping>,
    table: Option<String>,
    time_zone: Option<TimeZone>,
    decimal: Option<DecimalMark>,
    date_order: Option<DateOrder>,
    rows: Option<String>,
    rates: Option<String>,
    sell: Option<String>,
}

impl Layout {
    /// None if the user has said nothing that is worth keeping.
    pub fn new(header: &[String], hints: &Hints) -> Option<Self> {
        let Conventions {
            time_zone,
            decimal,
            date_order,
            ..
        } = hints.conventions;
        let sell = hints
            .sell
            .clone()
            .filter(|code| ![ALL_ROWS, NO_ROW].contains(&code.as_str()));
        let is_said =
            !hints.map.is_empty() || time_zone.is_some() || hints.rates.is_some() || sell.is_some();
        (is_said && hints.header_row != Some(0)).then(|| Self {
            header: header.into(),
            map: hints.map.clone(),
            table: hints.table.clone(),
            time_zone,
            decimal,
            date_order,
            rows: hints.rows.map(|rows| rows.word().into()),
            rates: hints.rates.map(|rates| rates.word().into()),
            sell,
        })
    }

    /// The hints with this layout's in the place of those that are not given. A mapping that is given replaces all of its.
    pub fn completing(&self, given: &Hints) -> Hints {
        let mut hints = given.clone();
        if hints.map.is_empty() && hints.column.is_none() {
            hints.map.clone_from(&self.map);
            hints.table = hints.table.or(self.table.clone());
            hints.sell = hints.sell.or(self.sell.clone());
        }
        hints.rows = hints.rows.or(word(self.rows.as_deref()));
        hints.rates = hints.rates.or(word(self.rates.as_deref()));
        let conventions = &mut hints.conventions;
        conventions.time_zone = conventions.time_zone.or(self.time_zone);
        conventions.decimal = conventions.decimal.or(self.decimal);
        conventions.date_order = conventions.date_order.or(self.date_order);
        hints
    }
}

fn word<W: Word>(text: Option<&str>) -> Option<W> {
    W::from_word(text?).ok()
}

impl Layouts {
    pub fn read(folder: &Folder) -> Result<Self, Problem> {
        if folder.open(LAYOUTS).is_err() {
            return Ok(Self::default());
        }
        TomlFile::read(folder, LAYOUTS)?.parse()
    }

    /// The layout whose header is among the first rows of a sheet.
    pub fn of(&self, sheet: &RawSheet) -> Option<&Layout> {
        let mut rows = (0..sheet.height().min(TITLE_ROWS)).map(|row| sheet.titles(row));
        rows.find_map(|titles| self.layout.iter().find(|layout| layout.header == titles))
    }

    /// Each takes the place of the one with its header.
    pub fn keep(mut self, staging: &Staging, given: Vec<Layout>) -> Result<(), Problem> {
        if given.iter().all(|layout| self.layout.contains(layout)) {
            return Ok(());
        }
        for layout in given {
            self.layout.retain(|known| known.header != layout.header);
            self.layout.push(layout);
        }
        let text =
            toml::to_string(&self).map_err(|error| Problem::new(LAYOUTS, error.to_string()))?;
        staging.write(LAYOUTS, format!("{OPENING}{text}").as_bytes())
    }
}
