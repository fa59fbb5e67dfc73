//! Looking up the ids that one table's rows give to another's.

use foldhash::HashMap;

use super::{
    read::{Reader, Row},
    schema::Table,
};
use crate::domain::{Name, text};

/// The ids of one table, while the snapshot loads.
pub(super) struct Ids {
    table: &'static str,
    positions: HashMap<Name, usize>,
    /// The table could not be read, so a failed look-up is no news.
    broken: bool,
}

impl Ids {
    pub fn new<'a>(
        reader: &Reader<'_>,
        table: &Table,
        ids: impl Iterator<Item = &'a Name>,
    ) -> Self {
        Self {
            table: table.name,
            positions: ids.cloned().zip(0..).collect(),
            broken: reader.is_broken(table),
        }
    }

    pub fn get<Id: From<usize>>(&self, id: &str) -> Option<Id> {
        self.positions.get(id).map(|position| Id::from(*position))
    }

    /// The row that a cell refers to. An unknown id is a problem.
    #[inline(always)]
    pub fn resolve<Id: From<usize>>(&self, row: &mut Row<'_>, column: &str) -> Option<Id> {
        let id = row.text(column)?;
        self.get(id).or_else(|| {
            if self.broken {
                None
            } else {
                row.refuse_with(column, || self.expected(id))
            }
        })
    }

    pub fn expected(&self, id: &str) -> String {
        let mut known: Vec<&Name> = self.positions.keys().collect();
        known.sort();
        let padded = known
            .iter()
            .copied()
            .find(|known| known.trim_start_matches('0') == id);
        let hint = padded
            .or_else(|| text::nearest(id, known))
            .map(|like| format!(" (did you mean `{like}`?)"));
        format!(
            "an id from the {} table{}",
            self.table,
            hint.unwrap_or_default()
        )
    }
}

/// The message for an id that stands twice.
pub(super) fn unique(first_line: u32) -> String {
    format!("an id that is not already on line {first_line}")
}

pub(super) const UNIQUE_OR_DATED: &str =
    "an id that does not repeat, or a different valid_from on each of its rows";
