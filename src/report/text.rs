//! Pages as plain text, for the commands.

use unicode_width::UnicodeWidthStr;

use super::page::{Body, Cell, Page, Panel, Table, Tile};
use crate::domain::text::printable;

const COLUMN_GAP: &str = "  ";

/// The title, the headline figures and each panel that has words or figures, with a blank line between them.
pub(crate) fn page(page: &Page) -> String {
    let title = printable(&page.title);
    let underline = "=".repeat(title.width());
    let mut blocks = vec![
        format!("{title}\n{underline}\n"),
        tiles(&page.tiles),
        sentence(&page.lead),
    ];
    blocks.extend(page.panels.iter().filter_map(panel));
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

/// Some cells one after the other, as a line; nothing if there are none.
pub(crate) fn sentence(cells: &[Cell]) -> String {
    if cells.is_empty() {
        return String::new();
    }
    let words: String = cells.iter().map(|cell| cell.text(true)).collect();
    words.trim_start().to_owned() + "\n"
}

fn tiles(tiles: &[Tile]) -> String {
    let mut terms = Table::terms();
    for tile in tiles {
        terms.add_term(
            tile.identity.clone(),
            tile.label.as_str(),
            tile.value.clone(),
            "",
            None,
        );
    }
    table(&terms)
}

fn panel(panel: &Panel) -> Option<String> {
    let body = match &panel.body {
        Body::Table(menu) if menu.is_menu() => return None,
        Body::Chart(_) | Body::Pending => return None,
        Body::Table(rows) => table(rows),
        Body::HeatMap(map) => table(&map.to_table()),
        Body::Text(words) => format!("{}\n", printable(words)),
    };
    if panel.title.is_empty() {
        return Some(body);
    }
    Some(format!("{}\n{body}", printable(&panel.title)))
}

fn table(table: &Table) -> String {
    let columns = table.written_columns();
    let titles = columns
        .iter()
        .map(|column| printable(&table.columns[*column].title).into_owned());
    let header: Option<Vec<String>> = if table.is_terms() {
        None
    } else {
        Some(titles.collect())
    };
    let rows: Vec<Vec<String>> = table
        .rows
        .iter()
        .map(|row| texts(&row.cells, &columns))
        .collect();
    let total = table
        .total(table.rows.iter())
        .map(|cells| texts(&cells, &columns));

    let mut alignments = Vec::new();
    for (field, column) in columns.iter().enumerate() {
        let lines = header.iter().chain(&rows).chain(&total);
        alignments.push(Alignment {
            width: lines.map(|line| line[field].width()).max().unwrap_or(0),
            to_the_right: table.is_numeric(*column),
        });
    }
    let dashes: Vec<String> = alignments
        .iter()
        .map(|column| "-".repeat(column.width))
        .collect();
    let rule = line(&dashes, &alignments);

    let mut text = String::new();
    if let Some(header) = &header {
        text += &line(header, &alignments);
        text += &rule;
    }
    for (rows_above, row) in rows.iter().enumerate() {
        if let Some(divider) = &table.divider
            && divider.rows_above == rows_above
        {
            let label = format!(" {} ", divider.label);
            text += &format!("{label:.^width$}\n", width = rule.trim_end().len());
        }
        text += &line(row, &alignments);
    }
    if let Some(total) = &total {
        text += &rule;
        text += &line(total, &alignments);
    }
    text + &sentence(&table.note)
}

/// The text of those cells of a row that stand in `columns`.
fn texts(cells: &[Cell], columns: &[usize]) -> Vec<String> {
    columns
        .iter()
        .map(|column| cells[*column].text(true).into_owned())
        .collect()
}

/// How the fields of one column are padded.
struct Alignment {
    width: usize,
    to_the_right: bool,
}

fn line(fields: &[String], alignments: &[Alignment]) -> String {
    let mut line = String::new();
    for (field, alignment) in fields.iter().zip(alignments) {
        let padding = " ".repeat(alignment.width - field.width());
        if alignment.to_the_right {
            line += &padding;
            line += field;
        } else {
            line += field;
            line += &padding;
        }
        line += COLUMN_GAP;
    }
    format!("{}\n", line.trim_end())
}
