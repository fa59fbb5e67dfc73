//! What the name of a file says about its table, its format and its rows.

use percent_encoding::percent_decode_str;

use crate::snapshot::schema::TableSchema;

const READABLE_ENDINGS: [&str; 4] = ["csv", "tsv", "parquet", "xlsx"];
/// How the names start of the files that Spark and its like keep beside their data.
const BOOKKEEPING: [&str; 5] = [
    "_success",
    "_metadata",
    "_common_metadata",
    "_committed",
    "_started",
];
/// What a hive folder has in place of a blank.
const BLANK_PARTITION: &str = "__HIVE_DEFAULT_PARTITION__";

/// The name of a file within a snapshot, in lower case.
pub(crate) struct NameParts {
    /// The table that it points to: `trades` for `Trades.csv`, `trades/june.csv` and `trades.parquet/part-0.parquet`.
    pub stem: String,
    /// Its ending, before any `.gz`.
    pub ending: String,
    pub is_compressed: bool,
    /// Whether a file of this name is read as a table.
    pub is_readable: bool,
    /// It lies deeper than a table's own folder, or in a folder with an ending.
    pub is_nested: bool,
    /// It holds no rows, and is known not to.
    pub is_harmless: bool,
}

impl NameParts {
    pub fn new(name: &str) -> Self {
        let name = name.to_lowercase();
        let mut folders: Vec<&str> = name.split('/').collect();
        let file = folders.pop().unwrap_or_default();
        let unpacked = file
            .strip_suffix(".gz")
            .filter(|rest| rest.contains('.') && !rest.ends_with(".parquet"));
        let file = unpacked.unwrap_or(file);
        let (own_stem, ending) = file.rsplit_once('.').unwrap_or((file, ""));
        let stem = match folders.first() {
            Some(folder) => folder
                .strip_suffix(".parquet")
                .or(folder.strip_suffix(".csv"))
                .unwrap_or(folder),
            None => own_stem,
        };
        let is_harmless = file.contains("readme") && !READABLE_ENDINGS.contains(&ending)
            || BOOKKEEPING.iter().any(|start| file.starts_with(start));
        let is_table_format = READABLE_ENDINGS.contains(&ending) || ending == "txt";
        Self {
            stem: stem.into(),
            ending: ending.into(),
            is_compressed: unpacked.is_some(),
            is_readable: is_table_format
                && !is_harmless
                && folders.iter().skip(1).all(|folder| is_partition(folder)),
            is_nested: folders.len() > 1 || folders.first().is_some_and(|folder| *folder != stem),
            is_harmless,
        }
    }
}

/// Whether a folder holds a part of a table: `year=2025`, `2025` or `19.12.2025`, but not `archive`.
fn is_partition(folder: &str) -> bool {
    folder.contains('=')
        || folder
            .bytes()
            .all(|byte| byte.is_ascii_digit() || b".-_ ".contains(&byte))
}

/// The titles and values that a file's folders, such as `instrument=OMV.VI`, give all of its rows.
pub(crate) fn partition_values(name: &str) -> Vec<(String, String)> {
    let folders = name.rsplit(['/', '\\']).skip(1);
    let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
    let pairs = folders.filter_map(|folder| folder.split_once('='));
    let mut values: Vec<(String, String)> = pairs
        .map(|(title, value)| (decoded(title), decoded(value).replace(BLANK_PARTITION, "")))
        .collect();
    let part = |wanted: &str| {
        values
            .iter()
            .find(|(title, _)| title == wanted)
            .map(|(_, value)| value.as_str())
    };
    if let [Some(year), Some(month), Some(day)] = ["year", "month", "day"].map(part) {
        let date = format!("{year}-{month:0>2}-{day:0>2}");
        values.retain(|(title, _)| title != "day");
        values.push(("date".into(), date));
    }
    values
}

/// Whether a file is read as part of a table.
pub(crate) fn belongs_to(name: &str, table: &TableSchema) -> bool {
    let name = NameParts::new(name);
    name.stem == table.name && name.is_readable
}
