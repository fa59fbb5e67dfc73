//! A report as a workbook: a summary with links, then one sheet a table. Text is only ever written as text.

use rust_xlsxwriter::{
    ExcelDateTime, Format, FormatAlign, FormatBorder, Url, Workbook, Worksheet, XlsxError,
};

use super::Pack;
use crate::{domain::text::printable, report::page::*};

pub(super) fn bytes(pack: &Pack) -> Result<Vec<u8>, XlsxError> {
    let (mut summary, mut sheets, bold) = (Worksheet::new(), Vec::new(), Format::new().set_bold());
    summary
        .set_name("Summary")?
        .set_column_width(0, 44)?
        .set_column_width(1, 36)?;
    summary.write_string_with_format(
        0,
        0,
        printable(&pack.title),
        &bold.clone().set_font_size(14),
    )?;
    let mut row = 0;
    let mut line = |summary: &mut Worksheet, label: &str, cell: &Cell| {
        row += 1;
        summary.write_string(row, 0, printable(label))?;
        write(
            summary,
            (row, 1),
            cell,
            Format::new().set_align(FormatAlign::Right),
        )
        .map(|()| row)
    };
    for (label, fact) in &pack.facts {
        line(&mut summary, label, &fact.as_str().into())?;
    }
    for (account, page) in pack.chapters.iter().flat_map(|chapter| {
        chapter
            .pages
            .iter()
            .map(|page| (chapter.account.as_deref(), page))
    }) {
        let own = account
            .filter(|id| !page.title.starts_with(id))
            .map(|id| format!("{id} › "));
        let page_title = own.unwrap_or_default() + &page.title;
        line(&mut summary, "", &Cell::default())?;
        let heading = line(&mut summary, "", &Cell::default())?;
        summary.write_string_with_format(heading, 0, printable(&page_title), &bold)?;
        for tile in &page.tiles {
            line(&mut summary, &tile.label, &tile.value)?;
        }
        if !page.lead.is_empty() {
            let row = line(&mut summary, "", &Cell::default())?;
            summary.write_string(row, 0, crate::report::text::sentence(&page.lead).trim_end())?;
        }
        for panel in &page.panels {
            let title = if panel.title.is_empty() {
                &page.title
            } else {
                &panel.title
            };
            if let Body::Text(words) = &panel.body {
                line(&mut summary, title, &words.as_str().into())?;
            } else if let Some(table) = panel.body.to_table().filter(|table| !table.is_menu()) {
                let name = sheet_name(
                    sheets.len() + 1,
                    &format!("{} {title}", account.unwrap_or_default()),
                );
                let row = line(&mut summary, title, &Cell::default())?;
                summary.write_url_with_text(
                    row,
                    1,
                    Url::new(format!("internal:'{name}'!A1")),
                    &name,
                )?;
                sheets.push(sheet(&name, &format!("{page_title} · {title}"), &table)?);
            }
        }
    }
    let mut workbook = Workbook::new();
    std::iter::once(summary)
        .chain(sheets)
        .for_each(|sheet| workbook.push_worksheet(sheet));
    workbook.save_to_buffer()
}

/// Excel allows 31 characters, and few signs.
fn sheet_name(number: usize, title: &str) -> String {
    let words = title
        .split(|sign: char| !sign.is_alphanumeric())
        .filter(|word| !word.is_empty());
    let name = words.fold(number.to_string(), |name, word| name + " " + word);
    name.chars().take(30).collect::<String>().trim_end().into()
}

fn sheet(name: &str, heading: &str, table: &Table) -> Result<Worksheet, XlsxError> {
    let (mut sheet, bold, total) = (
        Worksheet::new(),
        Format::new().set_bold(),
        table.total(table.rows.iter()),
    );
    sheet
        .set_name(name)?
        .set_freeze_panes(2, 1)?
        .write_string_with_format(0, 0, printable(heading), &bold)?;
    for (column, at) in (0..).zip(table.written_columns()) {
        let (title, align) = (
            &table.columns[at].title,
            if table.is_numeric(at) {
                FormatAlign::Right
            } else {
                FormatAlign::Left
            },
        );
        let header = bold
            .clone()
            .set_border_bottom(FormatBorder::Thin)
            .set_align(align);
        sheet.write_string_with_format(1, column, printable(title), &header)?;
        let rows = table.rows.iter().map(|row| (&row.cells[at], Format::new()));
        let mut width = title.chars().count();
        for (row, (cell, format)) in
            (2..).zip(rows.chain(total.iter().map(|cells| (&cells[at], bold.clone()))))
        {
            width = width.max(cell.text(true).chars().count());
            write(&mut sheet, (row, column), cell, format)?;
        }
        sheet.set_column_width(column, width.min(80) as f64 + 3.0)?;
    }
    if table.has_header() && !table.rows.is_empty() {
        sheet.autofilter(
            1,
            0,
            table.rows.len() as u32 + 1,
            table.written_columns().len() as u16 - 1,
        )?;
    }
    sheet.write_string(
        table.rows.len() as u32 + 4,
        0,
        crate::report::text::sentence(&table.note).trim_end(),
    )?;
    Ok(sheet)
}

fn write(
    sheet: &mut Worksheet,
    (row, column): (u32, u16),
    cell: &Cell,
    format: Format,
) -> Result<(), XlsxError> {
    let decimals = |count: usize| {
        if count == 0 {
            String::new()
        } else {
            format!(".{}", "0".repeat(count))
        }
    };
    let pattern = match cell.value {
        Value::Rate(_, count) => format!("0{}%", decimals(count)),
        Value::Number(_, count) => format!("#,##0{}", decimals(count)),
        _ => "#,##0.00".into(),
    };
    let date = if let Value::Day(day) = cell.value {
        ExcelDateTime::parse_from_str(&day.to_string()).ok()
    } else {
        None
    };
    match (cell.exported(), date) {
        (Some(number), _) => {
            sheet.write_number_with_format(row, column, number, &format.set_num_format(pattern))
        }
        (_, Some(date)) => sheet.write_datetime_with_format(
            row,
            column,
            date,
            &format.set_num_format("yyyy-mm-dd"),
        ),
        _ if cell.is_blank() => sheet.write_blank(row, column, &format),
        _ => sheet.write_string_with_format(row, column, cell.text(true), &format),
    }
    .map(drop)
}
