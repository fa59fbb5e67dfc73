//! The tables of a snapshot: their columns, types and other names.
//!
//! Each table is a type, such as [`TradesTable`], and each of its columns a constant, such as `TradesTable::QUANTITY`.
//! That constant is a [`TableColumn`], which knows its table and the type of its values. So a misspelt column, a column
//! of another table, or text read as a number does not compile.

mod column;
mod tables;
pub(crate) mod vocabulary;

use std::marker::PhantomData;

pub(crate) use column::{CellType, ColumnSchema, Need, Text};
pub(crate) use tables::*;

/// A table's name and columns.
#[derive(Debug)]
pub(crate) struct TableSchema {
    pub name: &'static str,
    /// What a row is, for docs/tables.md.
    #[cfg(test)]
    pub meaning: &'static str,
    /// Their order is part of the table's digest, and so of the fingerprint. A new column goes last.
    pub columns: &'static [ColumnSchema],
}

impl TableSchema {
    pub fn is<T: SnapshotTable>(&self) -> bool {
        self.name == T::SCHEMA.name
    }

    /// Market data, in which `#N/A` and its like are missing values. Anywhere else they stop the load.
    pub fn is_market_data(&self) -> bool {
        let mut columns = self.columns.iter();
        columns.any(|column| column.need == Need::Observed)
    }

    /// Whether a file may have a column for each instrument or currency.
    pub fn may_be_wide(&self) -> bool {
        self.is::<PricesTable>() || self.is::<FxTable>()
    }

    /// Whether its rows are an account's trades or positions in instruments.
    pub fn holds_instruments(&self) -> bool {
        self.is::<TradesTable>() || self.is::<PositionsTable>()
    }

    /// Whether a file of this name may just as well be the user's own, and mean something else.
    pub fn is_optional_name(&self) -> bool {
        self.is::<PositionsTable>()
            || self.is::<ActionsTable>()
            || self.is::<ConfirmedTable>()
            || self.is::<OfficialMarginsTable>()
            || self.is::<OfficialFactorsTable>()
    }

    pub fn named(name: &str) -> Option<&'static Self> {
        TABLES.iter().copied().find(|table| table.name == name)
    }

    pub fn column(&self, name: &str) -> Option<&'static ColumnSchema> {
        self.columns.iter().find(|column| column.name == name)
    }

    /// Whether a margin is missing if the table's rows are.
    pub fn holds_trades(&self) -> bool {
        self.holds_instruments() || self.is::<PowerTradesTable>()
    }

    /// Whether its rows add up, so that one which stands twice counts twice.
    pub fn adds_up(&self) -> bool {
        self.holds_trades() || self.is::<CollateralTable>()
    }

    /// The name of the table's plain file, such as `trades.csv`.
    pub fn csv_name(&self) -> String {
        format!("{}.csv", self.name)
    }
}

/// A type that stands for one table.
pub(crate) trait SnapshotTable: Sync + 'static {
    const SCHEMA: &'static TableSchema;
}

/// A column of the table `T`, whose cells hold a `V`. Without a `V`, it is any column of `T`.
pub(crate) struct TableColumn<T, V = ()> {
    position: usize,
    types: PhantomData<fn() -> (T, V)>,
}

impl<T: SnapshotTable, V> TableColumn<T, V> {
    const fn at(position: usize) -> Self {
        Self {
            position,
            types: PhantomData,
        }
    }

    /// The column's place among those of its table.
    pub const fn position(self) -> usize {
        self.position
    }

    pub const fn schema(self) -> &'static ColumnSchema {
        &T::SCHEMA.columns[self.position]
    }

    pub const fn name(self) -> &'static str {
        self.schema().name
    }

    /// The handle without its type, for a list of columns of several types.
    pub const fn untyped(self) -> TableColumn<T> {
        TableColumn::at(self.position)
    }
}

impl<T: SnapshotTable> TableColumn<T> {
    /// Every column of the table.
    pub fn all() -> Vec<Self> {
        (0..T::SCHEMA.columns.len()).map(Self::at).collect()
    }
}

// Deriving these would ask the same of `T` and `V`.
impl<T, V> Clone for TableColumn<T, V> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, V> Copy for TableColumn<T, V> {}

impl<T, V> PartialEq for TableColumn<T, V> {
    fn eq(&self, other: &Self) -> bool {
        self.position == other.position
    }
}

/// Columns of one table as an array of untyped handles: `columns![FxTable: DATE, CURRENCY, RATE]`.
macro_rules! columns {
    ($table:ty: $($column:ident),+ $(,)?) => {
        [$(<$table>::$column.untyped()),+]
    };
}
pub(crate) use columns;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_column_that_may_be_blank_says_what_that_means() {
        for table in TABLES {
            for column in table.columns {
                let required = column.need == Need::Required;
                assert_eq!(
                    column.blank.is_empty(),
                    required,
                    "{}: {}",
                    table.name,
                    column.name
                );
            }
        }
    }
}
