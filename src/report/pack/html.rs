//! A report as one HTML file, with no script and nothing to fetch.

use super::{
    contents::{Chapter, Pack},
    markup::{class, escape},
    svg,
};
use crate::report::page::{
    Body, Cell, HeatMap, Page, Panel, Spot, Table, TableKind, Tone, Value, dim,
};

const STYLE: &str = include_str!("../../../assets/report.css");
/// How many characters fit across A4.
const PAPER_WIDTH: usize = 122;
/// The characters that a cell's padding takes.
const CELL_PADDING: usize = 2;
/// A table of up to so many rows is kept on one sheet of paper.
const LONGEST_UNBROKEN: usize = 32;
/// The red, green and blue of a heat map's losses and gains.
const LOSS_COLOUR: &str = "214,69,55";
const GAIN_COLOUR: &str = "38,150,100";
/// The opacity of the strongest shade, through which figures can still be read.
const STRONGEST_SHADE: f64 = 0.45;

pub(super) fn document(pack: &Pack) -> String {
    let mut facts = String::new();
    for fact in &pack.facts {
        facts += &format!("<dt>{}<dd>{}", fact.label, escape(&fact.value));
    }
    let mut contents = String::new();
    let mut sections = String::new();
    for (number, chapter) in pack.chapters.iter().enumerate() {
        let name = chapter
            .account
            .as_deref()
            .unwrap_or(&chapter.pages[0].title);
        contents += &format!("<a href=\"#p{number}\">{}</a>", escape(name));
        sections += &format!("<section id=p{number}>{}</section>\n", articles(chapter));
    }
    let title = escape(&pack.title);
    let foot = format!(
        "@page {{ @bottom-left {{ content: \"Fingerprint {}\"; }} }}",
        pack.fingerprint
    );
    format!(
        "<!doctype html>\n\
         <html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\n\
         <title>{title}</title><style>\n{STYLE}{foot}\n</style>\n\
         <h1>{title}</h1><dl>{facts}</dl><nav>{contents}</nav>\n{sections}</html>\n"
    )
}

/// A chapter's pages. Those after the first name the account that they explain.
fn articles(chapter: &Chapter) -> String {
    let account = chapter.account.as_deref().unwrap_or_default();
    let mut html = String::new();
    for page in &chapter.pages {
        html += &if html.is_empty() {
            article(page, "main", &page.title)
        } else {
            article(page, "detail", &format!("{account} › {}", page.title))
        };
    }
    html
}

fn article(page: &Page, class: &str, heading: &str) -> String {
    let mut tiles = String::new();
    for tile in &page.tiles {
        tiles += &format!(
            "<div>{}<b>{}</b></div>",
            escape(&tile.label),
            span(&tile.value)
        );
    }
    let title = escape(&page.title);
    let heading = escape(heading);
    let lead = sentence(&page.lead);
    let panels: String = page.panels.iter().filter_map(panel).collect();
    format!(
        "<article class={class} data-title=\"{title}\">\
         <header><h2>{heading}</h2><div class=tiles>{tiles}</div>{lead}</header>\
         <div class=panels>{panels}</div></article>\n"
    )
}

/// A panel; none if it has no place on paper.
fn panel(panel: &Panel) -> Option<String> {
    let (class, body) = match &panel.body {
        Body::Table(rows) if matches!(rows.kind, TableKind::Menu | TableKind::Daily) => {
            return None;
        }
        Body::Chart(chart) if chart.traces.is_empty() => return None,
        Body::Pending => return None,
        Body::Table(rows) if rows.rows.len() > LONGEST_UNBROKEN => ("long", table(rows)),
        Body::Table(rows) => ("short", table(rows)),
        Body::HeatMap(map) => ("short", heat_map(map)),
        Body::Chart(chart) => ("chart", svg::figure(chart)),
        Body::Text(words) => ("short", format!("<p>{}</p>", escape(words))),
    };
    let title = match panel.title.as_str() {
        "" => String::new(),
        title => format!("<h3>{}</h3>", escape(title)),
    };
    Some(format!("<div class={class}>{title}{body}</div>\n"))
}

fn span(cell: &Cell) -> String {
    let class = class(cell.tone);
    if let Value::Bar(fraction) = cell.value {
        return format!(
            "<i class={class} style=\"width:{:.0}%\"></i>",
            fraction * 100.0
        );
    }
    if let Value::Swing(down, up) = cell.value {
        return swing_bar(down, Tone::Warn) + &swing_bar(up, Tone::Accent);
    }
    let text = escape(&cell.text(true));
    if cell.tone == Tone::Plain {
        text
    } else {
        format!("<span class={class}>{text}</span>")
    }
}

/// A bar from the middle of its cell, whose `share` is from −1 to 1.
fn swing_bar(share: f64, tone: Tone) -> String {
    const MIDDLE: f64 = 50.0;
    let start = MIDDLE * (1.0 + share.min(0.0));
    let length = MIDDLE * share.abs();
    format!(
        "<i class=\"swing {}\" style=\"margin-left:{start:.1}%;width:{length:.1}%\"></i>",
        class(tone)
    )
}

fn sentence(cells: &[Cell]) -> String {
    if cells.is_empty() {
        return String::new();
    }
    format!("<p>{}</p>", cells.iter().map(span).collect::<String>())
}

/// Splits columns into groups that each fit across the paper beside the rows' labels. Widths are in characters.
fn folds(
    columns: impl Iterator<Item = usize>,
    label_width: usize,
    width_of: impl Fn(usize) -> usize,
) -> Vec<Vec<usize>> {
    let mut folds = Vec::new();
    let mut fold = Vec::new();
    let mut used = label_width;
    for column in columns {
        let width = width_of(column);
        if used + width > PAPER_WIDTH {
            folds.push(std::mem::take(&mut fold));
            used = label_width;
        }
        fold.push(column);
        used += width;
    }
    folds.push(fold);
    folds
}

/// The least width of a column. Text wraps, so only its longest word counts.
fn least_width<'a>(cells: impl Iterator<Item = &'a Cell>, title: &str) -> usize {
    let words = cells.map(|cell| longest_word(&cell.text(true)));
    words.fold(longest_word(title), usize::max) + CELL_PADDING
}

fn longest_word(text: &str) -> usize {
    text.split(' ')
        .map(|word| word.chars().count())
        .max()
        .unwrap_or(0)
}

/// A table without its blank columns, as several if it is too wide, each starting with the first column.
fn table(table: &Table) -> String {
    let total = table.total(table.rows.iter());
    let total = total.as_deref();
    let filled = (1..table.columns.len())
        .filter(|column| !column_cells(table, total, *column).all(Cell::is_blank));
    let label_width = column_width(table, total, 0);
    let mut html = String::new();
    for mut columns in folds(filled, label_width, |column| {
        column_width(table, total, column)
    }) {
        columns.insert(0, 0);
        html += &table_part(table, total, &columns);
    }
    html + &sentence(&table.note)
}

fn column_cells<'a>(
    table: &'a Table,
    total: Option<&'a [Cell]>,
    column: usize,
) -> impl Iterator<Item = &'a Cell> {
    let rows = table.rows.iter().map(|row| row.cells.as_slice());
    rows.chain(total).map(move |cells| &cells[column])
}

fn column_width(table: &Table, total: Option<&[Cell]>, column: usize) -> usize {
    least_width(
        column_cells(table, total, column),
        &table.columns[column].title,
    )
}

fn table_part(table: &Table, total: Option<&[Cell]>, columns: &[usize]) -> String {
    let classes: Vec<&str> = columns
        .iter()
        .map(|column| class_attribute(table, *column))
        .collect();
    let mut html = String::from("<table>");
    if table.has_header() {
        html += "<thead><tr>";
        for (column, class) in columns.iter().zip(&classes) {
            html += &format!("<th{class}>{}", escape(&table.columns[*column].title));
        }
        html += "</thead>";
    }
    html += "<tbody>";
    for row in &table.rows {
        html += &format!("<tr>{}\n", table_cells(&row.cells, columns, &classes));
    }
    if let Some(total) = total {
        html += &format!("<tr class=total>{}", table_cells(total, columns, &classes));
    }
    html + "</tbody></table>"
}

fn table_cells(cells: &[Cell], columns: &[usize], classes: &[&str]) -> String {
    let mut html = String::new();
    for (column, class) in columns.iter().zip(classes) {
        html += &format!("<td{class}>{}", span(&cells[*column]));
    }
    html
}

fn class_attribute(table: &Table, column: usize) -> &'static str {
    if table.columns[column].wraps {
        ""
    } else if table.is_bar(column) {
        " class=bar"
    } else if table.is_numeric(column) {
        " class=n"
    } else if column == 0 {
        " class=id"
    } else {
        ""
    }
}

/// A heat map, as several if it is too wide, and under it what its markers mean.
fn heat_map(map: &HeatMap) -> String {
    let label_width = least_width(map.rows.iter(), &map.corner.label.text(true));
    let folds = folds(0..map.columns.len(), label_width, |column| {
        let figures = map.cells.iter().map(|row| &row[column]);
        least_width(figures, &map.columns[column].label.text(true))
    });
    let parts: String = folds
        .iter()
        .map(|columns| heat_map_part(map, columns))
        .collect();
    let mut legend = Vec::new();
    for entry in &map.legend {
        if let Some(marker) = entry.marker {
            legend.push(dim(format!("{} {} ", marker.sign(), entry.label)));
            legend.push(entry.value.clone());
            legend.push("  ".into());
        }
    }
    parts + &sentence(&legend)
}

fn heat_map_part(map: &HeatMap, columns: &[usize]) -> String {
    let mut html = format!(
        "<table class=heat><thead><tr><th class=n>{}",
        span(&map.corner.label)
    );
    for column in columns {
        html += &format!("<th class=n>{}", span(&map.columns[*column].label));
    }
    html += "</thead><tbody>";
    for (row, label) in map.rows.iter().enumerate() {
        let class = if map.is_in_interval(row) {
            " class=interval"
        } else {
            ""
        };
        html += &format!("<tr{class}><td class=n>{}", span(label));
        for &column in columns {
            html += &shaded_cell(map, Spot { row, column });
        }
        html += "\n";
    }
    html + "</tbody></table>"
}

fn shaded_cell(map: &HeatMap, spot: Spot) -> String {
    let figure = span(&map.cells[spot.row][spot.column]);
    let shade = map.shades[spot.row][spot.column];
    let colour = if shade < 0.0 {
        LOSS_COLOUR
    } else {
        GAIN_COLOUR
    };
    let opacity = shade.abs().min(1.0) * STRONGEST_SHADE;
    let style = format!("style=\"background:rgba({colour},{opacity:.2})\"");
    if map.chosen == Some(spot) {
        format!("<td class=\"n chosen\" {style}>◆ {figure}")
    } else {
        format!("<td class=n {style}>{figure}")
    }
}
