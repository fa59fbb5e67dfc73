//! Looking up the ids that one table's rows give to another's, while a snapshot loads.

use foldhash::HashMap;

use super::{
    Account, Instrument,
    read::{Reader, TableRow},
    schema::{SnapshotTable, TableColumn, TableSchema, Text},
};
use crate::domain::{AccountId, InstrumentId, Name, text};

/// The handle of each id in one table.
pub(super) struct IdIndex<Id> {
    table: &'static TableSchema,
    handles: HashMap<Name, Id>,
    /// The table could not be read, so a failed look-up is no news.
    broken: bool,
}

impl<Id: Copy + From<usize>> IdIndex<Id> {
    /// `ids` are in the order of the table's rows.
    pub fn new<'a>(
        reader: &Reader<'_>,
        table: &'static TableSchema,
        ids: impl Iterator<Item = &'a Name>,
    ) -> Self {
        Self {
            table,
            handles: ids.cloned().zip((0..).map(Id::from)).collect(),
            broken: reader.is_broken(table),
        }
    }

    #[inline]
    pub fn get(&self, id: &str) -> Option<Id> {
        self.handles.get(id).copied()
    }

    /// The row that a cell refers to. An unknown id is a problem.
    #[inline]
    pub fn resolve<T: SnapshotTable>(
        &self,
        row: &mut TableRow<'_, T>,
        column: TableColumn<T, Text>,
    ) -> Option<Id> {
        let id = row.text(column)?;
        let handle = self.get(id);
        if handle.is_none() && !self.broken {
            row.refuse_with(column, || self.expected(id));
        }
        handle
    }

    /// What a problem says was expected in place of an unknown id.
    pub fn expected(&self, id: &str) -> String {
        let mut known: Vec<&Name> = self.handles.keys().collect();
        known.sort();
        // A spreadsheet drops leading zeros.
        let with_zeros = known
            .iter()
            .copied()
            .find(|known| known.trim_start_matches('0') == id);
        let table = self.table.name;
        match with_zeros.or_else(|| text::nearest(id, known)) {
            Some(similar) => format!("an id from the {table} table (did you mean `{similar}`?)"),
            None => format!("an id from the {table} table"),
        }
    }
}

/// The accounts, for the tables that refer to them.
#[derive(Clone, Copy)]
pub(super) struct KnownAccounts<'a> {
    pub ids: &'a IdIndex<AccountId>,
    pub rows: &'a [Account],
}

/// The instruments, for the tables that refer to them.
#[derive(Clone, Copy)]
pub(super) struct KnownInstruments<'a> {
    pub ids: &'a IdIndex<InstrumentId>,
    pub rows: &'a [Instrument],
}

impl<'a> KnownInstruments<'a> {
    pub fn row(self, id: InstrumentId) -> &'a Instrument {
        &self.rows[id.index()]
    }
}

/// The trade ids of a table so far, each with its line.
#[derive(Default)]
pub(super) struct TradeIds(HashMap<Name, u32>);

impl TradeIds {
    /// Refuses the row's id if an earlier row has it.
    #[inline]
    pub fn check<T: SnapshotTable>(
        &mut self,
        row: &mut TableRow<'_, T>,
        column: TableColumn<T, Text>,
    ) {
        if let Some(id) = row.name(column)
            && let Some(first_line) = self.0.insert(id, row.origin().line)
        {
            row.refuse(column, &unique(first_line));
        }
    }
}

/// What was expected in place of an id that stands twice.
pub(super) fn unique(first_line: u32) -> String {
    format!("an id that is not already on line {first_line}")
}

/// The same, in a table with `valid_from`.
pub(super) const UNIQUE_OR_DATED: &str =
    "an id that does not repeat, or a different valid_from on each of its rows";
