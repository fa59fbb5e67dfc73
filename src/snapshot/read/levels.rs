//! Lists that mark some rows as totals and others as their lots. Of each position, only one kind counts.

use std::collections::BTreeMap;

use super::{
    FileSource, Frame,
    build::FileColumns,
    header::{FileHeader, IGNORE, role_title},
};
use crate::{
    domain::{Notice, NoticeCode, text, words},
    snapshot::schema::{PositionsTable, TradesTable, vocabulary::fold},
};

words!(
    /// Which rows count in a list that has both totals and their lots.
    RowChoice { Totals = "totals", Lots = "lots", All = "all" }
);

// Folded cells.
const TOTAL_WORDS: [&str; 7] = [
    "summary", "total", "subtotal", "sum", "summe", "gesamt", "net",
];
const LOT_WORDS: [&str; 5] = ["lot", "detail", "closedlot", "taxlot", "einzel"];
/// A column of marks has one among so many of its first cells.
const FIRST_CELLS: usize = 40;

/// What a broker's statement marks a row as.
#[derive(Clone, Copy, PartialEq)]
enum RowLevel {
    Total,
    Lot,
}

impl RowLevel {
    fn of(text: &str) -> Option<Self> {
        let folded = fold(text);
        if TOTAL_WORDS.contains(&folded.as_str()) {
            Some(Self::Total)
        } else {
            LOT_WORDS.contains(&folded.as_str()).then_some(Self::Lot)
        }
    }
}

/// The column that has both marks.
pub(super) struct LevelColumn {
    pub place: usize,
    /// The mark of each row.
    levels: Vec<Option<RowLevel>>,
}

impl LevelColumn {
    pub fn find(header: &FileHeader, columns: &impl FileColumns, frame: &Frame) -> Option<Self> {
        if !frame.table.holds_instruments() {
            return None;
        }
        let is_free = |place: &usize| {
            header.titles[*place] != role_title(IGNORE)
                && frame.used_places.iter().all(|(used, _)| used != place)
        };
        let mut free = (0..header.titles.len()).filter(is_free);
        free.find_map(|place| Self::at(place, columns, frame.height))
    }

    fn at(place: usize, columns: &impl FileColumns, height: usize) -> Option<Self> {
        let levels = (0..height).map(|row| columns.cell(row, place).text().and_then(RowLevel::of));
        levels.clone().take(FIRST_CELLS).flatten().next()?;
        let levels: Vec<Option<RowLevel>> = levels.collect();
        let has_both =
            levels.contains(&Some(RowLevel::Total)) && levels.contains(&Some(RowLevel::Lot));
        has_both.then_some(Self { place, levels })
    }

    /// A position that has only a total, or only lots, keeps what it has.
    pub fn leave_out_doubles(&self, source: FileSource<'_>, frame: &mut Frame) {
        let (counted, doubled, words) = match source.conventions.rows.unwrap_or(RowChoice::Totals) {
            RowChoice::Totals => (RowLevel::Total, RowLevel::Lot, "lots, whose totals count"),
            RowChoice::Lots => (RowLevel::Lot, RowLevel::Total, "totals, whose lots count"),
            RowChoice::All => return,
        };
        let mut is_kept = vec![true; frame.height];
        for rows in rows_by_position(frame).values() {
            if rows.iter().any(|row| self.levels[*row] == Some(counted)) {
                for &row in rows {
                    is_kept[row] = self.levels[row] != Some(doubled);
                }
            }
        }
        let skipped = is_kept.iter().filter(|is_kept| !**is_kept).count();
        if skipped > 0 {
            let message = format!(
                "{}: skipped {} of {words}",
                source.name,
                text::count(skipped, "row")
            );
            frame
                .notices
                .push(Notice::new(NoticeCode::SkippedRow, message));
            frame.keep_rows(&is_kept);
        }
    }
}

/// The rows of each account, instrument and day of a list.
fn rows_by_position(frame: &Frame) -> BTreeMap<Vec<String>, Vec<usize>> {
    let names = [
        TradesTable::ACCOUNT.name(),
        TradesTable::INSTRUMENT.name(),
        PositionsTable::DATE.name(),
    ];
    let mut rows = BTreeMap::<Vec<String>, Vec<usize>>::new();
    for row in 0..frame.height {
        let columns = names.iter().filter_map(|name| frame.table.column(name));
        let key = columns.map(|column| frame.written(row, column)).collect();
        rows.entry(key).or_default().push(row);
    }
    rows
}
