//! `docs/first-run.md`, followed step by step.

use rust_xlsxwriter::Workbook;

use super::*;

const PAGE: &str = include_str!("../../../docs/first-run.md");
const IMPORT: &str = "margindesk import house ";

/// The cells of the page's table.
fn position_list() -> Vec<Vec<&'static str>> {
    let rows = PAGE
        .lines()
        .filter_map(|line| line.trim().strip_prefix("| ")?.strip_suffix(" |"));
    rows.map(|row| row.split(" | ").collect()).collect()
}

/// A spreadsheet keeps what is typed as a number if it is one.
fn as_workbook<'a>(rows: impl IntoIterator<Item = Vec<&'a str>>) -> Vec<u8> {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    for (row, cells) in (0..).zip(rows) {
        for (column, cell) in (0..).zip(cells) {
            match cell.replace(',', "").replace('−', "-").parse::<f64>() {
                Ok(number) => sheet.write(row, column, number).unwrap(),
                Err(_) => sheet.write(row, column, cell).unwrap(),
            };
        }
    }
    book.save_to_buffer().unwrap()
}

fn as_csv(rows: Vec<Vec<&str>>) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for cells in rows {
        writer.write_record(cells).unwrap();
    }
    writer.into_inner().unwrap()
}

#[test]
fn the_pages_commands_give_a_margin_for_its_position_list() {
    let commands = PAGE
        .lines()
        .filter_map(|line| Some(line.split_once(IMPORT)?.1.trim_end_matches('`')));
    for (list, bytes) in [
        ("positions.xlsx", as_workbook(position_list())),
        ("positions.csv", as_csv(position_list())),
    ] {
        let importer = Importer::new()
            .with("OMV.csv", "Date,Close\n2025-01-02,40\n")
            .with(
                "SAP.xlsx",
                as_workbook([vec!["Date", "Close"], vec!["2025-01-02", "200"]]),
            )
            .with("download.csv", "Date,Close\n2025-01-02,75\n")
            .with(
                "eurofxref-hist.csv",
                "Date,USD,CHF,\n2025-01-02,1.03,0.94,\n",
            )
            .with(list, bytes);
        for command in commands.clone() {
            importer.takes(&command.replace("positions.xlsx", list));
        }
        // (12,000 × 40 + 3,500 × 200) × the default risk factor of 25% × the worst rating's 1.55.
        assert_eq!(
            importer.house.account("")["requirement"],
            457_250.0,
            "{list}"
        );
    }
}
