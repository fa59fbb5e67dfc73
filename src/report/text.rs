//! Pages as plain text, for the commands.

use unicode_width::UnicodeWidthStr;

use super::page::{Body, Cell, Page, Table};
use crate::domain::text::printable;

pub(crate) fn page(page: &Page) -> String {
    let title = printable(&page.title);
    let mut blocks = vec![format!("{title}\n{}\n", "=".repeat(title.width()))];
    blocks.push(labelled(
        page.tiles
            .iter()
            .map(|tile| (tile.label.as_str(), &tile.value)),
    ));
    blocks.push(sentence(&page.lead));
    for panel in &page.panels {
        let body = match &panel.body {
            Body::Table(rows) if rows.is_menu() => continue,
            Body::Table(rows) => table(rows),
            Body::Heat(heat) => table(&heat.to_table()),
            Body::Text(words) => format!("{}\n", printable(words)),
            Body::Chart(_) | Body::Pending => continue,
        };
        blocks.push(if panel.title.is_empty() {
            body
        } else {
            format!("{}\n{body}", printable(&panel.title))
        });
    }
    blocks.retain(|block| !block.is_empty());
    blocks.join("\n")
}

fn labelled<'a>(pairs: impl Iterator<Item = (&'a str, &'a Cell)>) -> String {
    let mut terms = Table::terms();
    pairs.for_each(|(label, value)| terms.term(label, value.clone(), "", None));
    table(&terms)
}

pub(crate) fn sentence(cells: &[Cell]) -> String {
    if cells.is_empty() {
        String::new()
    } else {
        cells.iter().map(|cell| cell.text(true)).collect::<String>() + "\n"
    }
}

fn table(table: &Table) -> String {
    let columns = table.written_columns();
    let texts = |cells: &[Cell]| {
        columns
            .iter()
            .map(|at| cells[*at].text(true).into_owned())
            .collect::<Vec<_>>()
    };
    let header = columns
        .iter()
        .map(|at| printable(&table.columns[*at].title).into_owned())
        .collect::<Vec<_>>();
    let rows: Vec<_> = table.rows.iter().map(|row| texts(&row.cells)).collect();
    let total = table.total(table.rows.iter()).map(|cells| texts(&cells));
    let all = || {
        rows.iter()
            .chain(&total)
            .chain((!table.is_terms).then_some(&header))
    };
    let widths: Vec<usize> = (0..columns.len())
        .map(|at| all().map(|row| row[at].width()).max().unwrap_or(0))
        .collect();
    let numeric: Vec<bool> = columns.iter().map(|at| table.is_numeric(*at)).collect();
    let line = |row: &Vec<String>| {
        let pad = |(at, text): (usize, &String)| {
            let space = " ".repeat(widths[at] - text.width());
            if numeric[at] {
                space + text
            } else {
                text.clone() + &space
            }
        };
        row.iter()
            .enumerate()
            .map(pad)
            .collect::<Vec<_>>()
            .join("  ")
            .trim_end()
            .to_owned()
            + "\n"
    };
    let rule = line(&widths.iter().map(|width| "-".repeat(*width)).collect());
    let mut text = if table.is_terms {
        String::new()
    } else {
        line(&header) + &rule
    };
    for (at, row) in rows.iter().enumerate() {
        if let Some((_, label)) = table.cut.as_ref().filter(|(after, _)| *after == at) {
            text += &format!(
                "{:.^width$}\n",
                format!(" {label} "),
                width = rule.len() - 1
            );
        }
        text += &line(row);
    }
    text + &total.map(|total| rule + &line(&total)).unwrap_or_default() + &sentence(&table.note)
}
