//! A what-if's page with its differences from the baseline's.

use foldhash::HashMap;

use super::{Body, Cell, Page, Row, Table, Tone, Value, col};

impl Page {
    /// Marks every figure that differs from `baseline`, and adds the difference to tiles and tracked columns.
    pub fn compare(&mut self, baseline: &Self) {
        for tile in &mut self.tiles {
            let before = baseline
                .tiles
                .iter()
                .find(|other| other.label == tile.label);
            tile.change = before.and_then(|before| tile.value.difference(&before.value));
        }
        for panel in &mut self.panels {
            let before = baseline
                .panels
                .iter()
                .find(|other| other.title == panel.title);
            if let (Body::Table(table), Some(Body::Table(before))) =
                (&mut panel.body, before.map(|before| &before.body))
            {
                compare_tables(table, before);
            }
        }
    }

    /// Keeps the figures of `earlier` on show where this page still waits for its own.
    pub fn inherit(&mut self, earlier: &Self) {
        for panel in self
            .panels
            .iter_mut()
            .filter(|panel| matches!(panel.body, Body::Pending))
        {
            if let Some(known) = earlier
                .panels
                .iter()
                .find(|known| known.title == panel.title)
            {
                panel.body = known.body.clone();
            }
        }
        for tile in self
            .tiles
            .iter_mut()
            .filter(|tile| tile.value.value == Value::Pending)
        {
            if let Some(known) = earlier.tiles.iter().find(|known| known.label == tile.label) {
                tile.value = known.value.clone().tone(Tone::Dim);
            }
        }
    }
}

fn key(row: &Row) -> std::borrow::Cow<'_, str> {
    row.cells[0].text(true)
}

fn compare_tables(table: &mut Table, baseline: &Table) {
    let Some(tracked) = table.columns.iter().position(|column| column.tracked) else {
        return;
    };
    if table.columns.len() != baseline.columns.len() {
        return;
    }
    let earlier: HashMap<_, &Row> = baseline.rows.iter().map(|row| (key(row), row)).collect();
    let mut changes = Vec::with_capacity(table.rows.len());
    for row in &mut table.rows {
        let before = earlier.get(&key(row)).copied();
        for (cell, before) in row
            .cells
            .iter_mut()
            .zip(before.into_iter().flat_map(|before| &before.cells))
        {
            if cell.tone == Tone::Plain
                && cell.value != before.value
                && cell.difference(before).is_some()
            {
                cell.tone = Tone::Changed;
            }
        }
        changes.push(match before {
            Some(before) => row.cells[tracked]
                .difference(&before.cells[tracked])
                .unwrap_or_default(),
            // A row that has come adds all of itself to the total.
            None => Some(&row.cells[tracked])
                .filter(|_| table.columns[tracked].summed)
                .and_then(|now| now.difference(&now.with_number(0.0)))
                .unwrap_or_else(|| Cell::from("new").tone(Tone::Changed)),
        });
    }
    if changes.iter().any(|change| change.value != Value::Empty) {
        // The total of the changes is whole only if no row has gone.
        let kept = table
            .rows
            .iter()
            .filter(|row| earlier.contains_key(&key(row)))
            .count()
            == baseline.rows.len();
        let column = col("Change").main();
        table.columns.insert(
            tracked + 1,
            if table.columns[tracked].summed && kept {
                column.sum()
            } else {
                column
            },
        );
        table
            .rows
            .iter_mut()
            .zip(changes)
            .for_each(|(row, change)| row.cells.insert(tracked + 1, change));
    }
}
