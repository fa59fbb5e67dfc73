//! Finding the table in a sheet: its header among titles, and its rows before any footer.

use std::ops::Range;

use super::{
    Conventions, Frame, Source,
    conventions::{self, Cell},
    convert::Builder,
    date::{self, Order},
    frame::Lines,
    header::{self, Header},
    sheet::{Raw, Sheet},
};
use crate::{
    domain::{Notice, NoticeCode, Origin, Subject},
    snapshot::{
        Problem, Problems,
        problem::place,
        schema::{Column, Need, Table, Type},
    },
};

/// How far down a header is looked for.
pub(crate) const TITLE_ROWS: usize = 40;

const NOTE_OPENINGS: [&str; 18] = [
    "# ",
    "* ",
    "©",
    "source:",
    "quelle:",
    "note:",
    "notes:",
    "hinweis:",
    "stand:",
    "exported ",
    "generated ",
    "created ",
    "erstellt ",
    "downloaded ",
    "as of ",
    "end of ",
    "copyright ",
    "disclaimer",
];

/// None for a file with nothing in it.
pub(crate) fn to_frame(
    source: Source<'_>,
    sheet: &Sheet,
    notices: &mut Vec<Notice>,
) -> Result<Option<Frame>, Problem> {
    let Some((header, header_rows)) = find_header(source.table, sheet) else {
        notices.push(Notice::new(
            NoticeCode::EmptyFile,
            format!("{} is empty", source.name),
        ));
        return Ok(None);
    };
    header.check(source.name, sheet.line(header_rows.start), notices)?;
    let rows = data_rows(source, sheet, &header, header_rows, notices);
    let source = Source {
        conventions: decide(source, sheet, &header, &rows)?,
        ..source
    };
    let mut builder = Builder::new(
        source,
        Lines::Listed(rows.iter().map(|row| sheet.line(*row)).collect()),
        rows.len(),
    );
    for (column, place) in header.columns() {
        builder.add(column, rows.iter().map(|row| sheet.cell(*row, place)));
    }
    let mut frame = builder.finish()?;
    let mut problems = overlong_rows(source, sheet, &header, &rows);
    problems.append(frame.problems);
    frame.problems = problems;
    Ok(Some(frame))
}

/// The first row, or pair of rows read as one, that names the most columns.
pub(crate) fn find_header(table: &'static Table, sheet: &Sheet) -> Option<(Header, Range<usize>)> {
    let joined = |row: usize, join: fn(Raw<'_>, Raw<'_>) -> String| {
        let width = sheet.width(row).max(sheet.width(row + 1));
        (0..width)
            .map(|place| join(sheet.cell(row, place), sheet.cell(row + 1, place)))
            .collect()
    };
    let top = sheet.height().min(TITLE_ROWS);
    let single = (0..top).map(|row| (Header::new(table, sheet.titles(row)), row..row + 1));
    let wordy = |row: &usize| {
        !(*row..row + 2)
            .flat_map(|row| sheet.row(row))
            .any(has_digit)
    };
    let pairs = (0..top.saturating_sub(1)).filter(wordy).flat_map(|row| {
        let stacked = joined(row, |upper, lower| format!("{upper} {lower}"));
        let merged = joined(row, |upper, lower| {
            if lower == Raw::Blank { upper } else { lower }.to_string()
        });
        [stacked, merged].map(|titles| (Header::new(table, titles), row..row + 2))
    });
    // A row that names no column at all is no better a header than the widest one, which the message then shows.
    let score = |(header, rows): &(Header, Range<usize>)| {
        let named = header.columns().count();
        (
            header.missing().len(),
            usize::MAX - named,
            rows.len(),
            if named == 0 {
                usize::MAX - header.titles.len()
            } else {
                0
            },
        )
    };
    single.chain(pairs).min_by_key(score)
}

fn has_digit(cell: Raw<'_>) -> bool {
    cell != Raw::Blank
        && cell
            .text()
            .is_none_or(|text| text.contains(|c: char| c.is_ascii_digit()))
}

/// Every row below the header but further header rows and footer notes, each of which gets a notice.
fn data_rows(
    source: Source<'_>,
    sheet: &Sheet,
    header: &Header,
    top: Range<usize>,
    notices: &mut Vec<Notice>,
) -> Vec<usize> {
    let mut rows = top.end..sheet.height();
    let mut skip = |row: usize, what: &str| {
        let origin = Origin {
            file: source.index,
            line: sheet.line(row),
        };
        let start: String = sheet
            .titles(row)
            .join(" ")
            .trim()
            .chars()
            .take(40)
            .collect();
        let message = format!(
            "{}: skipped {what} (`{start}`)",
            place(source.name, origin.line)
        );
        notices.push(Notice::new(NoticeCode::SkippedRow, message).about(Subject::Line(origin)));
    };
    while !rows.is_empty() && continues_header(sheet, header, rows.start) {
        skip(rows.start, "a further header row");
        rows.start += 1;
    }
    while !rows.is_empty() && is_footer(sheet, header, rows.end - 1) {
        rows.end -= 1;
        skip(rows.end, "a footer note");
    }
    // Files joined end to end repeat their header.
    rows.filter(|row| !sheet.row(*row).eq(sheet.row(top.start)))
        .collect()
}

/// A row of units, of rules, or of the same titles in another language.
fn continues_header(sheet: &Sheet, header: &Header, row: usize) -> bool {
    let cells: Vec<_> = header
        .columns()
        .map(|(column, place)| (column, sheet.cell(row, place)))
        .collect();
    let heading = |(column, cell): &(&Column, Raw<'_>)| {
        cell.text().is_some_and(|text| {
            let bracketed = text.starts_with(['(', '[']) && !has_digit(*cell);
            let rule = text.len() > 2 && text.chars().all(|c| "-=:".contains(c));
            bracketed || rule || header::rank(column, &header::normalise(text)).is_some()
        })
    };
    let typed = || cells.iter().filter(|(column, _)| column.kind != Type::Text);
    let no_ids = cells.iter().all(|(column, cell)| {
        column.need != Need::Required || column.kind != Type::Text || *cell == Raw::Blank
    });
    let required = || {
        cells
            .iter()
            .filter(|(column, _)| column.need != Need::Optional)
    };
    let units_only =
        no_ids && required().count() > 1 && typed().any(|(_, cell)| *cell != Raw::Blank);
    !typed().any(|(_, cell)| has_digit(*cell)) && (units_only || required().all(heading))
}

/// Prose or a total below the table. A row that could be data, even damaged data, is never a footer.
pub(crate) fn is_note(sheet: &Sheet, row: usize) -> bool {
    let mut cells = sheet.row(row).filter(|cell| *cell != Raw::Blank);
    let Some(first) = cells.next().and_then(Raw::text) else {
        return false;
    };
    let lower = first.to_lowercase();
    let dated = first
        .split([' ', ',', ';', '\t'])
        .next()
        .is_some_and(|word| date::parse(word, Some(Order::Dmy)).is_some());
    let figures = first
        .split([' ', ',', ';', '\t'])
        .filter(|word| word.parse::<f64>().is_ok())
        .count();
    let words = first
        .split(' ')
        .filter(|word| word.chars().any(char::is_lowercase))
        .count();
    let prose = cells.next().is_none()
        && !dated
        && words >= 2
        && words > figures
        && !first.contains(['\t', ';']);
    prose
        || NOTE_OPENINGS
            .iter()
            .any(|opening| lower.starts_with(opening))
}

fn is_footer(sheet: &Sheet, header: &Header, row: usize) -> bool {
    let required = || {
        header
            .columns()
            .filter(|(column, _)| column.need == Need::Required)
    };
    let first = sheet
        .row(row)
        .find(|cell| *cell != Raw::Blank)
        .map(|cell| cell.to_string().to_lowercase())
        .unwrap_or_default();
    let total = ["total", "totals", "sum", "summe", "gesamt", "grand total"]
        .contains(&first.trim_end_matches(':'));
    let no_date = |text: &str| {
        [Order::Dmy, Order::Mdy]
            .iter()
            .all(|order| date::parse(text, Some(*order)).is_none())
    };
    let unfit = |(column, place): (&Column, usize)| {
        let cell = sheet.cell(row, place);
        cell == Raw::Blank || (column.kind == Type::Date && cell.text().is_some_and(no_date))
    };
    if total {
        return required().any(unfit);
    }
    // In a bare list of ids, `Erste Group` is an id.
    let bare_list =
        header.titles.len() == 1 && required().all(|(column, _)| column.kind == Type::Text);
    is_note(sheet, row) && (!bare_list || first.contains(':'))
}

fn decide(
    source: Source<'_>,
    sheet: &Sheet,
    header: &Header,
    rows: &[usize],
) -> Result<Conventions, Problem> {
    let cells = |wanted: fn(Type) -> bool| {
        header
            .columns()
            .filter(move |(column, _)| wanted(column.kind))
            .flat_map(|(column, place)| {
                rows.iter().filter_map(move |row| -> Option<Cell<'_>> {
                    Some((
                        sheet.line(*row),
                        column.name,
                        sheet.cell(*row, place).text()?,
                    ))
                })
            })
    };
    let unused = (0..header.titles.len()).filter(|place| !header.is_used(*place));
    let others = unused.flat_map(|place| {
        rows.iter()
            .filter_map(move |row| sheet.cell(*row, place).text())
    });
    let (numbers, dates) = (
        cells(|kind| kind.bounds().is_some()),
        cells(|kind| kind == Type::Date),
    );
    conventions::decide(
        source.name,
        source.conventions,
        sheet.separator == Some(b','),
        (numbers, others),
        dates,
    )
}

/// A row with more cells than the header has usually had a number split at its comma.
fn overlong_rows(source: Source<'_>, sheet: &Sheet, header: &Header, rows: &[usize]) -> Problems {
    let (mut problems, width) = (Problems::default(), header.titles.len());
    for &row in rows
        .iter()
        .filter(|row| sheet.separator.is_some() && sheet.width(**row) > width)
    {
        let message = || {
            format!(
                "found {} cells, expected {width}; a cell that holds the separator needs quotes",
                sheet.width(row)
            )
        };
        problems.push_with(|| Problem::new(source.name, message()).at(sheet.line(row)));
    }
    problems
}
