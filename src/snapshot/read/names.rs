//! What the name of a file says about its table and its format.

use crate::snapshot::schema::TableSchema;

const READABLE_ENDINGS: [&str; 4] = ["csv", "tsv", "parquet", "xlsx"];

/// The name of a file within a snapshot, in lower case.
pub(crate) struct NameParts {
    /// The table that it points to: `trades` for both `Trades.csv` and `trades/june.csv`.
    pub stem: String,
    pub ending: String,
    /// Whether a file of this name is read as a table.
    pub is_readable: bool,
}

impl NameParts {
    pub fn new(name: &str) -> Self {
        let name = name.to_lowercase();
        let (path, ending) = name.rsplit_once('.').unwrap_or((&name, ""));
        let stem = path.split_once('/').map_or(path, |(folder, _)| folder);
        let is_text_table = ending == "txt" && !name.contains("readme");
        Self {
            stem: stem.into(),
            ending: ending.into(),
            is_readable: READABLE_ENDINGS.contains(&ending) || is_text_table,
        }
    }
}

/// Whether a file is read as part of a table.
pub(crate) fn belongs_to(name: &str, table: &TableSchema) -> bool {
    let name = NameParts::new(name);
    name.stem == table.name && name.is_readable
}
