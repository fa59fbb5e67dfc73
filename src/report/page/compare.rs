//! A page beside another version of itself: the baseline's, or the one that was on show before.

use foldhash::HashMap;

use super::{Body, Cell, Column, Identity, Page, Rank, Row, Table, Tone, Value};

impl Page {
    /// Marks every figure that differs from `baseline`, and adds the difference to tiles and tracked columns.
    pub fn compare(&mut self, baseline: &Self) {
        for tile in &mut self.tiles {
            let before = baseline.find_tile(&tile.identity);
            tile.change = before.and_then(|before| tile.value.difference(&before.value));
        }
        for panel in &mut self.panels {
            if let Body::Table(table) = &mut panel.body
                && let Some(before) = baseline.find_panel(&panel.identity)
                && let Some(before) = before.body.as_table()
            {
                compare_tables(table, before);
            }
        }
    }

    /// Keeps the figures of `earlier` on show where this page still waits for its own, and marks them.
    pub fn inherit(&mut self, earlier: &Self) {
        for panel in &mut self.panels {
            if panel.body.is_pending()
                && let Some(known) = earlier.find_panel(&panel.identity)
            {
                panel.body = known.body.clone();
                panel.title += " · not current";
            }
        }
        for tile in &mut self.tiles {
            if tile.value.is_pending()
                && let Some(known) = earlier.find_tile(&tile.identity)
            {
                tile.value = known.value.clone().tone(Tone::Dim);
            }
        }
    }
}

/// Marks the cells that differ, and adds a column of changes after the tracked one. Without that, it does nothing.
fn compare_tables(table: &mut Table, baseline: &Table) {
    let Some(tracked) = table.tracked_column() else {
        return;
    };
    let counterparts: Vec<Option<usize>> = table
        .columns
        .iter()
        .map(|column| baseline.find_column(&column.identity))
        .collect();
    let Some(tracked_before) = counterparts[tracked] else {
        return;
    };
    let is_summed = table.columns[tracked].summed;
    let rows_before: HashMap<&Identity, &Row> = baseline
        .rows
        .iter()
        .map(|row| (&row.identity, row))
        .collect();

    let mut changes = Vec::with_capacity(table.rows.len());
    let mut rows_kept = 0;
    for row in &mut table.rows {
        let Some(before) = rows_before.get(&row.identity) else {
            changes.push(change_of_new_row(&row.cells[tracked], is_summed));
            continue;
        };
        rows_kept += 1;
        mark_differences(row, before, &counterparts);
        let change = row.cells[tracked].difference(&before.cells[tracked_before]);
        changes.push(change.unwrap_or_default());
    }

    if changes.iter().any(|change| change.value != Value::Empty) {
        // The total of the changes is whole only if no row has gone.
        let has_total = is_summed && rows_kept == baseline.rows.len();
        table.columns.insert(tracked + 1, change_column(has_total));
        for (row, change) in table.rows.iter_mut().zip(changes) {
            row.cells.insert(tracked + 1, change);
        }
    }
}

/// `counterparts` gives, for each cell of `row`, the position of the same column in `before`.
fn mark_differences(row: &mut Row, before: &Row, counterparts: &[Option<usize>]) {
    for (cell, counterpart) in row.cells.iter_mut().zip(counterparts) {
        let Some(old) = counterpart.map(|column| &before.cells[column]) else {
            continue;
        };
        if cell.tone == Tone::Plain && cell.value != old.value && cell.difference(old).is_some() {
            cell.tone = Tone::Changed;
        }
    }
}

/// A row that the baseline lacks adds all of itself to a total. Where there is none, it is only called new.
fn change_of_new_row(figure: &Cell, is_summed: bool) -> Cell {
    match figure.difference(&figure.with_number(0.0)) {
        Some(whole) if is_summed => whole,
        _ => Cell::from("new").tone(Tone::Changed),
    }
}

fn change_column(summed: bool) -> Column {
    let identity = Identity::Term("change from the baseline");
    Column {
        rank: Rank::Main,
        summed,
        ..Column::new(identity, Some("change".into()), "Change".into())
    }
}
