//! Sizes beyond which input is refused. Each is far above real use; `docs/files.md` lists them.

use crate::domain::text;

/// The size of a file that is read whole, rather than streamed.
pub(crate) const FILE_BYTES: u64 = 2_000_000_000;
pub(crate) const TOML_BYTES: u64 = 16_000_000;
pub(crate) const LINE_BYTES: u64 = 1_000_000;
pub(crate) const CELL_BYTES: u64 = 10_000;
pub(crate) const COLUMNS: u64 = 50_000;
/// The size of a workbook once it is unpacked.
pub(crate) const WORKBOOK_BYTES: u64 = 1_000_000_000;
pub(crate) const WORKBOOK_CELLS: u64 = 50_000_000;
/// The cells of all price histories: instruments × days.
pub(crate) const HISTORY_CELLS: u64 = 400_000_000;
/// The size of any quantity or amount.
pub(crate) const AMOUNT: f64 = 1e13;
/// The size of any price, strike or FX rate.
pub(crate) const PRICE: f64 = 1e10;

/// The message for input past a limit, such as `over the limit of 50,000 columns`.
pub(crate) fn beyond(what: &str, limit: u64) -> String {
    format!("over the limit of {} {what}", text::fixed(limit as f64, 0))
}
/// The most that splits may change a quantity by, either way.
pub(crate) const SPLIT_RATIO: f64 = 1e6;
/// An option on a future on an index is the longest chain that markets have. The limit also ends a circle.
pub(crate) const LONGEST_CHAIN: usize = 4;
