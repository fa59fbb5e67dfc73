//! A report as one HTML file, with no script and nothing to fetch.

use super::{Pack, svg};
use crate::{domain::text::printable, report::page::*};

const STYLE: &str = include_str!("../../../assets/report.css");

pub(super) fn escape(text: &str) -> String {
    printable(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

pub(super) fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "plain",
        Tone::Dim => "dim",
        Tone::Strong => "strong",
        Tone::Good => "good",
        Tone::Warn => "warn",
        Tone::Bad => "bad",
        Tone::Accent | Tone::Changed => "accent",
    }
}

fn each<T>(items: impl IntoIterator<Item = T>, markup: impl FnMut(T) -> String) -> String {
    items.into_iter().map(markup).collect()
}

fn span(cell: &Cell) -> String {
    let text = escape(&cell.text(true));
    if cell.tone == Tone::Plain { text } else { format!("<span class={}>{text}</span>", class(cell.tone)) }
}

pub(super) fn document(pack: &Pack) -> String {
    let (title, pages) = (escape(&pack.title), || pack.pages.iter().enumerate());
    let facts = each(&pack.facts, |(label, fact)| format!("<dt>{label}<dd>{}", escape(fact)));
    let contents = each(pages(), |(at, page)| format!("<a href=\"#p{at}\">{}</a>", escape(&page.title)));
    let sections = each(pages(), |(at, page)| format!("<section id=p{at}>{}</section>\n", section(page)));
    format!(
        "<!doctype html>\n<html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\n\
         <title>{title}</title><style>\n{STYLE}</style>\n<h1>{title}</h1><dl>{facts}</dl><nav>{contents}</nav>\n{sections}</html>\n"
    )
}

fn section(page: &Page) -> String {
    let tiles = each(&page.tiles, |tile| format!("<div>{}<b>{}</b></div>", escape(&tile.label), span(&tile.value)));
    let panel = |panel: &Panel| {
        let body = match &panel.body {
            Body::Table(rows) if rows.is_menu() => return String::new(),
            Body::Table(rows) => table(rows),
            Body::Heat(heat) => table(&heat.to_table()),
            Body::Chart(chart) => svg::figure(chart),
            Body::Text(words) => format!("<p>{}</p>", escape(words)),
            Body::Pending => return String::new(),
        };
        if panel.title.is_empty() { body } else { format!("<h3>{}</h3>{body}\n", escape(&panel.title)) }
    };
    format!(
        "<h2>{}</h2><div class=tiles>{tiles}</div>{}{}",
        escape(&page.title),
        sentence(&page.lead),
        each(&page.panels, panel)
    )
}

fn sentence(cells: &[Cell]) -> String {
    if cells.is_empty() { String::new() } else { format!("<p>{}</p>", each(cells, span)) }
}

fn table(table: &Table) -> String {
    let columns: Vec<(usize, &str)> = table
        .written_columns()
        .into_iter()
        .map(|at| (at, if table.is_numeric(at) { " class=n" } else { "" }))
        .collect();
    let row = |cells: &[Cell]| each(&columns, |(at, align)| format!("<td{align}>{}", span(&cells[*at])));
    let titles = each(&columns, |(at, align)| format!("<th{align}>{}", escape(&table.columns[*at].title)));
    let head = if table.is_terms { String::new() } else { format!("<thead><tr>{titles}</thead>") };
    let body = each(&table.rows, |own| format!("<tr>{}\n", row(&own.cells)));
    let total = each(table.total(table.rows.iter()), |cells| format!("<tr class=total>{}", row(&cells)));
    format!("<table>{head}<tbody>{body}{total}</tbody></table>{}", sentence(&table.note))
}
