//! A sheet's columns and first rows, with what each column was taken for.

use super::Mapping;
use crate::snapshot::{
    read::{header, sheet::RawSheet},
    schema::TableSchema,
};

/// How many rows of a file are shown.
const FIRST_ROWS: usize = 40;
/// How many cells stand for a column.
const FIRST_CELLS: usize = 3;

/// What a column was taken for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum ColumnUse {
    Role(String),
    /// It is known that no figure depends on it.
    Harmless,
    /// The user has left it out.
    Ignored,
    Unused,
}

impl ColumnUse {
    pub fn words(&self) -> &str {
        match self {
            Self::Role(role) => role,
            Self::Harmless => "not needed",
            Self::Ignored => "left out",
            Self::Unused => "not used",
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SurveyedColumn {
    /// As the file has it.
    pub title: String,
    pub used_as: ColumnUse,
}

/// What can be shown of a file, whether or not it could be imported.
#[derive(Clone, Debug, Default)]
pub(crate) struct Survey {
    pub file: String,
    /// The names of all its sheets, and of the one that is shown.
    pub sheets: Vec<String>,
    pub sheet: String,
    /// The table that it was taken for, or comes nearest to.
    pub table: Option<&'static str>,
    /// It has all that this table needs.
    pub is_recognised: bool,
    /// The roles that the user has given its columns, now or before.
    pub mappings: Vec<Mapping>,
    pub columns: Vec<SurveyedColumn>,
    /// The first rows below the titles, each with its line.
    pub rows: Vec<(u32, Vec<String>)>,
}

impl Survey {
    pub(super) fn new(file: &str, sheet: &RawSheet, titles: &[String], first_row: usize) -> Self {
        let rows = (first_row..sheet.height()).take(FIRST_ROWS);
        let rows: Vec<(u32, Vec<String>)> = rows
            .map(|row| (sheet.line(row), sheet.titles(row)))
            .collect();
        let width = rows
            .iter()
            .map(|(_, cells)| cells.len())
            .fold(titles.len(), usize::max);
        let column = |place: usize| SurveyedColumn {
            title: titles.get(place).cloned().unwrap_or_default(),
            used_as: ColumnUse::Unused,
        };
        Self {
            file: file.into(),
            columns: (0..width).map(column).collect(),
            rows,
            ..Self::default()
        }
    }

    /// Gives some places their roles, and takes those of all others away.
    pub(super) fn set_roles(
        &mut self,
        table: &'static TableSchema,
        roles: impl IntoIterator<Item = (usize, String)>,
    ) {
        self.table = Some(table.name);
        for column in self
            .columns
            .iter_mut()
            .filter(|column| column.used_as != ColumnUse::Ignored)
        {
            let is_harmless = header::is_harmless(table, &column.title)
                || header::meaning(table.name, &column.title).is_some();
            column.used_as = if is_harmless {
                ColumnUse::Harmless
            } else {
                ColumnUse::Unused
            };
        }
        for (place, role) in roles {
            if let Some(column) = self.columns.get_mut(place) {
                column.used_as = ColumnUse::Role(role);
            }
        }
    }

    /// The first few cells of the column at a place.
    pub fn first_cells(&self, place: usize) -> Vec<&str> {
        let rows = self.rows.iter().take(FIRST_CELLS);
        rows.map(|(_, cells)| cells.get(place).map_or("", String::as_str))
            .collect()
    }

    pub fn titles(&self) -> Vec<String> {
        self.columns
            .iter()
            .map(|column| column.title.clone())
            .collect()
    }

    /// How a flag names the column at a place: by its title, or by its number if that is not its own.
    pub fn name_of(&self, place: usize) -> String {
        let title = &self.columns[place].title;
        let namesakes = self
            .columns
            .iter()
            .filter(|column| column.title == *title)
            .count();
        if title.is_empty() || namesakes > 1 {
            (place + 1).to_string()
        } else {
            title.clone()
        }
    }
}
