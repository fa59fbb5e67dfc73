//! Parquet, gzip, workbooks and encodings, and the layouts of data vendors.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};

use super::*;

const TITLES: [&str; 3] = ["Account", "Symbol", "Qty"];

fn workbook(sheets: impl IntoIterator<Item = Worksheet>) -> Vec<u8> {
    let mut book = Workbook::new();
    for sheet in sheets {
        book.push_worksheet(sheet);
    }
    book.save_to_buffer().unwrap()
}

fn list_sheet(name: &str, instrument: &str, quantity: i32) -> Worksheet {
    let mut sheet = Worksheet::new();
    sheet.set_name(name).unwrap();
    sheet.write_row(0, 0, TITLES).unwrap();
    sheet.write_row(1, 0, ["A", instrument]).unwrap();
    sheet.write(1, 2, quantity).unwrap();
    sheet
}

#[test]
fn parquet_times_in_seconds_and_long_ids_are_read() {
    let bytes = include_bytes!("../../parquet/seconds.parquet");
    let in_folder = Importer {
        house: Snapshot::small()
            .without("trades.csv")
            .with("trades.parquet", bytes),
        ..Importer::new()
    };
    let imported = Importer::with_account().with("day.parquet", bytes);
    imported.takes("day.parquet");
    for importer in [in_folder, imported] {
        assert_eq!(importer.quantity("--run im01"), 100.0);
        assert_eq!(importer.quantity(""), 400.0);
    }
}

#[test]
fn the_instant_of_a_single_trade_falls_on_the_houses_day() {
    let importer = Importer::with_account().with(
        "day.parquet",
        include_bytes!("../../parquet/one-row.parquet"),
    );
    importer.takes("day.parquet");
    let written = importer.rows("trades/day");
    assert!(written[0].contains("2025-01-02,00:30"), "{written:?}");
}

#[test]
fn parquet_from_spark_and_pandas_is_imported() {
    let importer = Importer::new()
        .with(
            "int96.parquet",
            include_bytes!("../../parquet/int96.parquet"),
        )
        .with(
            "levels.parquet",
            include_bytes!("../../parquet/levels.parquet"),
        );
    importer.takes("int96.parquet levels.parquet");
    assert_eq!(
        importer.rows("power_prices"),
        ["2025-01-15,1,,,61.5", "2025-01-15,2,,,58"]
    );
    let mut closes = importer.rows("prices");
    closes.sort();
    assert_eq!(
        closes,
        [
            "2025-03-13,X.T,1.5,",
            "2025-03-13,Y.T,2.5,",
            "2025-03-14,X.T,1.6,",
            "2025-03-14,Y.T,2.6,"
        ]
    );
}

#[test]
fn a_hive_folder_of_gzipped_parts_is_a_table() {
    let mut packed = GzEncoder::new(Vec::new(), Compression::fast());
    packed.write_all(b"instrument,quantity\nS,100\n").unwrap();
    let house = Snapshot::small()
        .without("trades.csv")
        .with("trades/_SUCCESS", "");
    let account = house
        .with("trades/account=A/part-0.csv.gz", packed.finish().unwrap())
        .account(ANY_HISTORY);
    assert_eq!(account["requirement"], 337.5);
    assert_eq!(account["certainty"], "firm");
}

#[test]
fn a_second_sheet_that_fits_has_to_be_chosen_even_if_it_is_hidden() {
    let importer = Importer::with_account().with(
        "book.xlsx",
        workbook([list_sheet("Old", "S", 1), list_sheet("New", "S", 2)]),
    );
    importer.refuses("book.xlsx", &["book.xlsx", "Old", "New", "--sheet"]);
    importer.takes("book.xlsx --sheet New");
    assert_eq!(importer.quantity(""), 2.0);

    let mut hidden = list_sheet("Old", "S", 1);
    hidden.set_hidden(true);
    let importer =
        Importer::with_account().with("book.xlsx", workbook([list_sheet("New", "S", 2), hidden]));
    importer.refuses("book.xlsx", &["hidden sheet `Old`", "--sheet"]);
}

#[test]
fn a_cell_that_is_merged_downwards_holds_for_each_row() {
    let mut sheet = list_sheet("List", "S", 60);
    sheet.merge_range(1, 0, 2, 0, "A", &Format::new()).unwrap();
    sheet.write(2, 1, "S").unwrap();
    sheet.write(2, 2, 40).unwrap();
    let importer = Importer::with_account().with("book.xlsx", workbook([sheet]));
    importer.takes("book.xlsx");
    assert_eq!(importer.quantity(""), 100.0);
}

#[test]
fn a_price_in_percent_is_read_as_it_is_shown() {
    let mut sheet = Worksheet::new();
    sheet.write_row(0, 0, ["Date", "ISIN", "Price"]).unwrap();
    sheet.write_row(1, 0, ["2025-03-13", "BOND"]).unwrap();
    sheet
        .write_with_format(1, 2, 0.985, &Format::new().set_num_format("0.00%"))
        .unwrap();
    let importer = Importer::new().with("book.xlsx", workbook([sheet]));
    importer.takes("book.xlsx");
    assert_eq!(importer.rows("prices"), ["2025-03-13,BOND,98.5,"]);
}

#[test]
fn a_formula_that_was_never_calculated_is_no_zero() {
    let mut sheet = list_sheet("List", "S", 0);
    sheet.write(1, 2, Formula::new("=60+40")).unwrap();
    Importer::with_account()
        .with("book.xlsx", workbook([sheet]))
        .refuses("book.xlsx", &["book.xlsx", "row 2", "formula"]);
}

#[test]
fn tickers_above_the_titles_are_each_taken() {
    let text = "Start Date,2025-03-13,\n,AA AV Equity,BB AV Equity\n,Last Price,Last Price\nDates,PX_LAST,PX_LAST\n2025-03-13,1.5,7\n";
    let importer = Importer::new().with("bdh.csv", text);
    importer.takes("bdh.csv");
    assert_eq!(
        importer.rows("prices"),
        ["2025-03-13,AA AV Equity,1.5,", "2025-03-13,BB AV Equity,7,"]
    );
}

#[test]
fn a_settlement_price_wins_over_a_close_in_each_row_that_has_one() {
    let text = "date,instrument,close,settle\n2025-03-13,F,0,21.4\n2025-03-14,F,22,22.5\n2025-03-14,S,10,\n";
    let importer = Importer::new().with("eod.csv", text);
    importer.takes("eod.csv");
    assert_eq!(
        importer.rows("prices"),
        [
            "2025-03-13,F,21.4,",
            "2025-03-14,F,22.5,",
            "2025-03-14,S,10,"
        ]
    );
}

#[test]
fn the_ecbs_long_layout_is_rebased() {
    let text = "KEY,CURRENCY,CURRENCY_DENOM,TIME_PERIOD,OBS_VALUE\nEXR.D.USD.EUR.SP00.A,USD,EUR,2025-01-02,1.2\nEXR.D.CHF.EUR.SP00.A,CHF,EUR,2025-01-02,0.8\n";
    let house = Snapshot::empty().with("snapshot.toml", "base_currency = \"CHF\"\n");
    let importer = Importer {
        house,
        ..Importer::new()
    }
    .with("data.csv", text);
    importer.takes("data.csv");
    let mut rates = importer.rows("fx");
    rates.sort();
    assert_eq!(rates, ["2025-01-02,EUR,1.25", "2025-01-02,USD,1.5"]);
}

#[test]
fn what_stands_above_a_series_says_what_it_is() {
    let importer = Importer::new()
        .with(
            "N.csv",
            "Currency: CHF\nDate,Close,Settle\n2025-03-13,89,\n2025-03-14,90,90.5\n",
        )
        .with(
            "bbk.csv",
            ";BBEX3.D.USD.EUR.BB.AC.000\nEinheit;USD\n2025-03-13;1,083\n2025-03-14;1,0889\n",
        );
    importer.takes("N.csv bbk.csv");
    assert_eq!(importer.rows("instruments"), ["N,,equity,CHF"]);
    assert_eq!(
        importer.rows("prices"),
        ["2025-03-13,N,89,", "2025-03-14,N,90.5,"]
    );
    assert_eq!(
        importer.rows("fx"),
        ["2025-03-13,USD,1.083", "2025-03-14,USD,1.0889"]
    );
}

#[test]
fn hungarian_titles_are_read_in_windows_1250() {
    let (bytes, ..) =
        encoding_rs::WINDOWS_1250.encode("Dátum;Értékpapír;Záróár\n2025.03.13.;ERŐMŰ;1 250,5\n");
    let importer = Importer::new().with("bet.csv", bytes);
    importer.takes("bet.csv");
    assert_eq!(importer.rows("prices"), ["2025-03-13,ERŐMŰ,1250.5,"]);
}
