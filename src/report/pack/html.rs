//! A report as one HTML file, with no script and nothing to fetch.

use super::{Chapter, Pack, svg};
use crate::{domain::text::printable, report::page::*};

const STYLE: &str = include_str!("../../../assets/report.css");
/// In characters, across A4.
const PAPER_WIDTH: usize = 122;
/// A table of up to so many rows is kept on one sheet of paper.
const LONGEST_UNBROKEN: usize = 32;

pub(super) fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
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
    if let Value::Bar(fraction) = cell.value {
        return format!(
            "<i class={} style=\"width:{:.0}%\"></i>",
            class(cell.tone),
            fraction * 100.0
        );
    }
    let text = escape(&cell.text(true));
    if cell.tone == Tone::Plain {
        text
    } else {
        format!("<span class={}>{text}</span>", class(cell.tone))
    }
}

pub(super) fn document(pack: &Pack) -> String {
    let (title, chapters) = (escape(&pack.title), || pack.chapters.iter().enumerate());
    let facts = each(&pack.facts, |(label, fact)| {
        format!("<dt>{label}<dd>{}", escape(fact))
    });
    let contents = each(chapters(), |(at, chapter)| {
        format!(
            "<a href=\"#p{at}\">{}</a>",
            escape(
                chapter
                    .account
                    .as_deref()
                    .unwrap_or(&chapter.pages[0].title)
            )
        )
    });
    let sections = each(chapters(), |(at, own)| {
        format!("<section id=p{at}>{}</section>\n", chapter(own))
    });
    let foot = format!(
        "@page {{ @bottom-left {{ content: \"Fingerprint {}\"; }} }}",
        pack.fingerprint
    );
    format!(
        "<!doctype html>\n<html lang=en><meta charset=utf-8><meta name=viewport content=\"width=device-width\">\n\
         <title>{title}</title><style>\n{STYLE}{foot}\n</style>\n<h1>{title}</h1><dl>{facts}</dl><nav>{contents}</nav>\n{sections}</html>\n"
    )
}

fn chapter(chapter: &Chapter) -> String {
    each(chapter.pages.iter().enumerate(), |(at, page)| {
        let (title, account) = (
            escape(&page.title),
            escape(chapter.account.as_deref().unwrap_or_default()),
        );
        let tiles = each(&page.tiles, |tile| {
            format!(
                "<div>{}<b>{}</b></div>",
                escape(&tile.label),
                span(&tile.value)
            )
        });
        let (class, heading) = if at == 0 {
            ("main", title.clone())
        } else {
            ("detail", format!("{account} › {title}"))
        };
        format!(
            "<article class={class} data-title=\"{title}\"><header><h2>{heading}</h2><div class=tiles>{tiles}</div>{}</header><div class=panels>{}</div></article>\n",
            sentence(&page.lead),
            each(&page.panels, panel)
        )
    })
}

fn panel(panel: &Panel) -> String {
    let (class, body) = match &panel.body {
        Body::Table(rows) if rows.is_menu() || rows.is_daily => return String::new(),
        Body::Table(rows) => (
            if rows.rows.len() > LONGEST_UNBROKEN {
                "long"
            } else {
                "short"
            },
            table(rows),
        ),
        Body::Heat(picture) => ("short", heat(picture)),
        Body::Chart(chart) if chart.series.is_empty() => return String::new(),
        Body::Chart(chart) => ("chart", svg::figure(chart)),
        Body::Text(words) => ("short", format!("<p>{}</p>", escape(words))),
        Body::Pending => return String::new(),
    };
    let title = if panel.title.is_empty() {
        String::new()
    } else {
        format!("<h3>{}</h3>", escape(&panel.title))
    };
    format!("<div class={class}>{title}{body}</div>\n")
}

fn sentence(cells: &[Cell]) -> String {
    if cells.is_empty() {
        String::new()
    } else {
        format!("<p>{}</p>", each(cells, span))
    }
}

/// Columns in groups that each fit across the paper, beside the first. `width` is in characters.
fn folds(
    columns: impl Iterator<Item = usize>,
    first: usize,
    width: impl Fn(usize) -> usize,
) -> Vec<Vec<usize>> {
    let (mut folds, mut used) = (vec![Vec::new()], first);
    for column in columns {
        used += width(column);
        if used > PAPER_WIDTH {
            folds.push(Vec::new());
            used = first + width(column);
        }
        folds
            .last_mut()
            .into_iter()
            .for_each(|fold| fold.push(column));
    }
    folds
}

/// Text wraps, so only its longest word counts.
fn least_width<'a>(cells: impl Iterator<Item = &'a Cell>, title: &str) -> usize {
    let longest = |text: &str| {
        text.split(' ')
            .map(|word| word.chars().count())
            .max()
            .unwrap_or(0)
    };
    cells
        .map(|cell| longest(&cell.text(true)))
        .fold(longest(title), usize::max)
        + 2
}

fn table(table: &Table) -> String {
    let total = table.total(table.rows.iter());
    let column = |at: usize| {
        table
            .rows
            .iter()
            .map(|row| &row.cells)
            .chain(&total)
            .map(move |cells| &cells[at])
    };
    let width = |at: usize| least_width(column(at), &table.columns[at].title);
    let filled = (1..table.columns.len()).filter(|at| column(*at).any(|cell| !cell.is_blank()));
    let parts = each(folds(filled, width(0), width), |fold| {
        let class = |at: usize| match at {
            _ if table.columns[at].wraps => "",
            _ if table.is_bar(at) => " class=bar",
            _ if table.is_numeric(at) => " class=n",
            0 => " class=id",
            _ => "",
        };
        let columns: Vec<(usize, &str)> = std::iter::once(0)
            .chain(fold)
            .map(|at| (at, class(at)))
            .collect();
        let row = |cells: &[Cell]| {
            each(&columns, |(at, class)| {
                format!("<td{class}>{}", span(&cells[*at]))
            })
        };
        let titles = each(&columns, |(at, class)| {
            format!("<th{class}>{}", escape(&table.columns[*at].title))
        });
        let head = if table.has_header() {
            format!("<thead><tr>{titles}</thead>")
        } else {
            String::new()
        };
        let body = each(&table.rows, |own| format!("<tr>{}\n", row(&own.cells)));
        let total = each(&total, |cells| format!("<tr class=total>{}", row(cells)));
        format!("<table>{head}<tbody>{body}{total}</tbody></table>")
    });
    parts + &sentence(&table.note)
}

fn heat(heat: &Heat) -> String {
    let width = |at: usize| {
        least_width(
            heat.cells.iter().map(|row| &row[at]),
            &heat.columns[at].text(true),
        )
    };
    let parts = each(
        folds(
            0..heat.columns.len(),
            least_width(heat.rows.iter(), &heat.corner),
            width,
        ),
        |fold| {
            let cell = |row: usize, column: usize| {
                let (shade, figure) = (heat.shades[row][column], span(&heat.cells[row][column]));
                let colour = if shade < 0.0 {
                    "214,69,55"
                } else {
                    "38,150,100"
                };
                let (class, mark) = if heat.chosen == Some((row, column)) {
                    ("\"n chosen\"", "◆ ")
                } else {
                    ("n", "")
                };
                format!(
                    "<td class={class} style=\"background:rgba({colour},{:.2})\">{mark}{figure}",
                    shade.abs().min(1.0) * 0.45
                )
            };
            let rows = each(heat.rows.iter().enumerate(), |(row, label)| {
                let inside = if heat
                    .interval
                    .as_ref()
                    .is_some_and(|rows| rows.contains(&row))
                {
                    " class=interval"
                } else {
                    ""
                };
                format!(
                    "<tr{inside}><td class=n>{}{}\n",
                    span(label),
                    each(&fold, |column| cell(row, *column))
                )
            });
            let titles = each(&fold, |column| {
                format!("<th class=n>{}", span(&heat.columns[*column]))
            });
            format!(
                "<table class=heat><thead><tr><th class=n>{}{titles}</thead><tbody>{rows}</tbody></table>",
                escape(&heat.corner)
            )
        },
    );
    // The other entries of a legend are about the workstation's cursor, or stand in the panels beside.
    let marks = heat
        .legend
        .iter()
        .filter(|(label, _)| label.starts_with(['◆', '┃']));
    parts
        + &sentence(
            &marks
                .flat_map(|(label, value)| [dim(format!("{label} ")), value.clone(), "  ".into()])
                .collect::<Vec<_>>(),
        )
}
