//! A report as a workbook: a summary with links, then one sheet a table. Text is only ever written as text.

use rust_xlsxwriter::{
    ExcelDateTime, Format, FormatAlign, FormatBorder, Url, Workbook, Worksheet, XlsxError,
};

use super::contents::Pack;
use crate::{
    domain::text::printable,
    report::{
        page::{Body, Cell, DOUBT_MARK, Page, Table, Value},
        text::sentence,
    },
};

/// The summary's two columns, and their widths in characters.
const LABEL_COLUMN: u16 = 0;
const VALUE_COLUMN: u16 = 1;
const LABEL_WIDTH: u16 = 44;
const VALUE_WIDTH: u16 = 36;
const TITLE_FONT_SIZE: u16 = 14;

/// The rows of a table's sheet, under its heading.
const HEADER_ROW: u32 = 1;
const FIRST_DATA_ROW: u32 = 2;
/// The rows between a table and its note: one for the total, and a blank one.
const ROWS_BEFORE_NOTE: u32 = 2;
const WIDEST_COLUMN: usize = 80;
/// The characters that a header's filter button takes.
const FILTER_BUTTON_WIDTH: f64 = 3.0;
/// Excel allows 31 characters.
const LONGEST_SHEET_NAME: usize = 30;

pub(super) fn bytes(pack: &Pack) -> Result<Vec<u8>, XlsxError> {
    let mut draft = Draft::new(&pack.title)?;
    for fact in &pack.facts {
        draft.add_line(fact.label, &fact.value.as_str().into())?;
    }
    for chapter in &pack.chapters {
        for page in &chapter.pages {
            draft.add_page(page, chapter.account.as_deref())?;
        }
    }
    let mut workbook = Workbook::new();
    workbook.push_worksheet(draft.summary);
    for sheet in draft.tables {
        workbook.push_worksheet(sheet);
    }
    workbook.save_to_buffer()
}

/// The sheets of a workbook, as far as they are written.
struct Draft {
    summary: Worksheet,
    /// The summary's last row so far.
    row: u32,
    tables: Vec<Worksheet>,
}

impl Draft {
    fn new(title: &str) -> Result<Self, XlsxError> {
        let mut summary = Worksheet::new();
        summary.set_name("Summary")?;
        summary.set_column_width(LABEL_COLUMN, LABEL_WIDTH)?;
        summary.set_column_width(VALUE_COLUMN, VALUE_WIDTH)?;
        let format = bold().set_font_size(TITLE_FONT_SIZE);
        summary.write_string_with_format(0, LABEL_COLUMN, printable(title), &format)?;
        Ok(Self {
            summary,
            row: 0,
            tables: Vec::new(),
        })
    }

    /// Adds a labelled value to the summary.
    fn add_line(&mut self, label: &str, value: &Cell) -> Result<(), XlsxError> {
        self.row += 1;
        self.summary
            .write_string(self.row, LABEL_COLUMN, printable(label))?;
        let format = Format::new().set_align(FormatAlign::Right);
        write_cell(&mut self.summary, self.row, VALUE_COLUMN, value, format)
    }

    fn add_blank_line(&mut self) -> Result<(), XlsxError> {
        self.add_line("", &Cell::default())
    }

    /// Adds a page's headline figures and words to the summary, and each of its tables as a sheet with a link to it.
    fn add_page(&mut self, page: &Page, account: Option<&str>) -> Result<(), XlsxError> {
        let heading = match account {
            Some(account) if !page.title.starts_with(account) => {
                format!("{account} › {}", page.title)
            }
            _ => page.title.clone(),
        };
        self.add_blank_line()?;
        self.add_blank_line()?;
        self.summary.write_string_with_format(
            self.row,
            LABEL_COLUMN,
            printable(&heading),
            &bold(),
        )?;
        for tile in &page.tiles {
            self.add_line(&tile.label, &tile.value)?;
        }
        if !page.lead.is_empty() {
            self.add_blank_line()?;
            self.summary
                .write_string(self.row, LABEL_COLUMN, sentence(&page.lead).trim_end())?;
        }
        for panel in &page.panels {
            let title = if panel.title.is_empty() {
                &page.title
            } else {
                &panel.title
            };
            if let Body::Text(words) = &panel.body {
                self.add_line(title, &words.as_str().into())?;
            } else if let Some(table) = panel.body.to_table()
                && !table.is_menu()
            {
                let name = sheet_name(self.tables.len() + 1, account.unwrap_or_default(), title);
                self.add_link(title, &name)?;
                self.tables
                    .push(table_sheet(&name, &format!("{heading} · {title}"), &table)?);
            }
        }
        Ok(())
    }

    fn add_link(&mut self, label: &str, sheet_name: &str) -> Result<(), XlsxError> {
        self.add_line(label, &Cell::default())?;
        let url = Url::new(format!("internal:'{sheet_name}'!A1"));
        self.summary
            .write_url_with_text(self.row, VALUE_COLUMN, url, sheet_name)?;
        Ok(())
    }
}

fn bold() -> Format {
    Format::new().set_bold()
}

/// A number that keeps the name distinct, and then only letters and digits, since Excel refuses many signs.
fn sheet_name(number: usize, account: &str, title: &str) -> String {
    let text = format!("{number} {account} {title}");
    let words: Vec<&str> = text
        .split(|sign: char| !sign.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let name: String = words.join(" ").chars().take(LONGEST_SHEET_NAME).collect();
    name.trim_end().into()
}

fn table_sheet(name: &str, heading: &str, table: &Table) -> Result<Worksheet, XlsxError> {
    let mut sheet = Worksheet::new();
    sheet.set_name(name)?;
    sheet.set_freeze_panes(FIRST_DATA_ROW, 1)?;
    sheet.write_string_with_format(0, 0, printable(heading), &bold())?;
    let total = table.total(table.rows.iter());
    let columns = table.written_columns();
    for (sheet_column, column) in (0..).zip(&columns) {
        write_column(&mut sheet, sheet_column, table, total.as_deref(), *column)?;
    }
    let end_of_rows = FIRST_DATA_ROW + table.rows.len() as u32;
    if table.has_header() && !table.rows.is_empty() {
        sheet.autofilter(HEADER_ROW, 0, end_of_rows - 1, columns.len() as u16 - 1)?;
    }
    sheet.write_string(
        end_of_rows + ROWS_BEFORE_NOTE,
        0,
        sentence(&table.note).trim_end(),
    )?;
    Ok(sheet)
}

/// Writes a column's title, cells and total, and makes it wide enough for them.
fn write_column(
    sheet: &mut Worksheet,
    sheet_column: u16,
    table: &Table,
    total: Option<&[Cell]>,
    column: usize,
) -> Result<(), XlsxError> {
    let title = &table.columns[column].title;
    let align = if table.is_numeric(column) {
        FormatAlign::Right
    } else {
        FormatAlign::Left
    };
    let header = bold()
        .set_border_bottom(FormatBorder::Thin)
        .set_align(align);
    sheet.write_string_with_format(HEADER_ROW, sheet_column, printable(title), &header)?;

    let rows = table
        .rows
        .iter()
        .map(|row| (&row.cells[column], Format::new()));
    let total = total.map(|total| (&total[column], bold()));
    let mut width = title.chars().count();
    for (sheet_row, (cell, format)) in (FIRST_DATA_ROW..).zip(rows.chain(total)) {
        width = width.max(cell.text(true).chars().count());
        write_cell(sheet, sheet_row, sheet_column, cell, format)?;
    }
    sheet.set_column_width(
        sheet_column,
        width.min(WIDEST_COLUMN) as f64 + FILTER_BUTTON_WIDTH,
    )?;
    Ok(())
}

/// Writes a number as a number, a day as a date, and anything else as text.
fn write_cell(
    sheet: &mut Worksheet,
    row: u32,
    column: u16,
    cell: &Cell,
    format: Format,
) -> Result<(), XlsxError> {
    if let Some(number) = cell.exported() {
        let format = format.set_num_format(marked_pattern(cell));
        sheet.write_number_with_format(row, column, number, &format)?;
    } else if let Value::Day(day) = cell.value
        && let Ok(date) = ExcelDateTime::parse_from_str(&day.to_string())
    {
        sheet.write_datetime_with_format(
            row,
            column,
            date,
            &format.set_num_format("yyyy-mm-dd"),
        )?;
    } else if cell.is_blank() {
        sheet.write_blank(row, column, &format)?;
    } else {
        sheet.write_string_with_format(row, column, cell.text(true), &format)?;
    }
    Ok(())
}

/// A doubtful figure has its mark in its format, so that it stays a number.
fn marked_pattern(cell: &Cell) -> String {
    let pattern = number_pattern(&cell.value);
    if cell.is_doubtful {
        format!("\"{DOUBT_MARK} \"{pattern};\"{DOUBT_MARK} \"-{pattern}")
    } else {
        pattern
    }
}

/// The pattern by which Excel shows a number as the screen does.
fn number_pattern(value: &Value) -> String {
    match *value {
        Value::Rate(_, decimals) => format!("0{}%", decimal_places(decimals)),
        Value::Number(_, decimals) => format!("#,##0{}", decimal_places(decimals)),
        _ => "#,##0.00".into(),
    }
}

fn decimal_places(count: usize) -> String {
    if count == 0 {
        String::new()
    } else {
        format!(".{}", "0".repeat(count))
    }
}
