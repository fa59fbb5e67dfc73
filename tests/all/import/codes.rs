//! Codes, scales and sums within lists, and units in titles.

use super::*;

#[test]
fn sides_in_codes_are_read_once_the_sale_is_named() {
    for (title, purchase, sale, flags) in [
        ("Side", "C", "D", "--sell D"),
        ("Side", "H", "S", "--sell S"),
        ("Xq", "P", "Z", "--map side=Xq --sell z"),
    ] {
        let list = |sold: i32| {
            format!("Account,Symbol,Qty,{title}\nA,S,300,{purchase}\nA,S,{sold},{sale}\n")
        };
        let importer = Importer::with_account()
            .with("monday.csv", list(200))
            .with("tuesday.csv", list(250));
        importer.refuses("monday.csv", &["monday.csv", title]);
        importer.takes(&format!("monday.csv {flags}"));
        assert_eq!(importer.quantity(""), 100.0, "{sale}");
        importer.takes("tuesday.csv --replace");
        assert_eq!(importer.quantity(""), 50.0, "{sale}");
    }
}

#[test]
fn signs_flags_and_the_sides_of_fix_need_no_flag() {
    for (title, purchase, sale) in [
        ("Side", "1", "2"),
        ("Side", "1", "-1"),
        ("Sign", "+", "-"),
        ("is_buy", "true", "false"),
        ("IsSell", "N", "Y"),
        ("Ügylet iránya", "Vétel", "Eladás"),
    ] {
        let list = format!("Account,Symbol,Qty,{title}\nA,S,300,{purchase}\nA,S,200,{sale}\n");
        let importer = Importer::with_account().with("list.csv", list);
        importer.takes("list.csv");
        assert_eq!(importer.quantity(""), 100.0, "{sale}");
    }
}

#[test]
fn a_sale_that_the_file_does_not_have_is_refused() {
    let importer =
        Importer::with_account().with("list.csv", "Account,Symbol,Qty,Side\nA,S,3,C\nA,S,2,D\n");
    importer.refuses("list.csv --sell X", &["C", "D", "--sell X"]);
}

#[test]
fn rows_of_sums_are_no_positions() {
    let list =
        "Account,Symbol,Qty\nA,S,70\nA,S,40\nA,Total,110\nA,Subtotal A,110\n,Grand total,110\n";
    let importer = Importer::with_account().with("list.csv", list);
    assert!(
        importer
            .takes("list.csv")
            .contains("skipped 3 rows of totals")
    );
    assert_eq!(importer.quantity(""), 110.0);
    assert!(!importer.rows("instruments").concat().contains("otal"));

    let importer =
        Importer::with_account().with("list.csv", "Account,Symbol,Qty\nA,S,70\nA,Total,5\n");
    importer.refuses("list.csv", &["line 3", "a share or a sum"]);
}

#[test]
fn marked_lots_count_only_where_they_have_no_total() {
    let list =
        "account,instrument,quantity,Level\nA,S,100,SUMMARY\nA,S,70,LOT\nA,S,30,LOT\nA,OWN,8,LOT\n";
    let in_folder = Snapshot::small().with("trades.csv", list);
    let imported = Importer::with_account().with("list.csv", list);
    imported.takes("list.csv");
    for house in [&in_folder, &imported.house] {
        let positions = &house.json("explain --account A")["positions"];
        let quantities = positions
            .as_array()
            .unwrap()
            .iter()
            .map(|position| position["quantity"].as_f64().unwrap());
        assert_eq!(quantities.sum::<f64>(), 108.0);
    }
}

#[test]
fn a_mapped_column_keeps_the_scale_and_the_currency_of_its_title() {
    let importer =
        Importer::with_account().with("list.csv", "Account,Symbol,Nominal_(000s)\nA,S,1.1\n");
    importer.takes("list.csv --map quantity=3");
    assert_eq!(importer.quantity(""), 1100.0);

    let importer = Importer::new().with("N.csv", "Date,Foo (USD)\n2025-03-13,1.5\n");
    importer.takes("N.csv --map close=2");
    assert_eq!(importer.rows("instruments"), ["N,,equity,USD"]);
}

#[test]
fn a_close_with_a_unit_is_no_instrument() {
    let importer = Importer::new()
        .with("NPN.csv", "Date,Close (ZAc)\n2025-03-13,450000\n")
        .with("odd.csv", "Date,Close (quatloos)\n2025-03-13,4\n");
    importer.takes("NPN.csv");
    assert_eq!(importer.rows("instruments"), ["NPN,,equity,ZAC"]);
    importer.refuses("odd.csv", &["quatloos", "--map close="]);
}

#[test]
fn an_id_above_the_titles_names_the_instrument() {
    let importer = Importer::new().with(
        "export.csv",
        "ISIN: AT0000743059\nDate,Close\n2025-03-13,41.2\n",
    );
    importer.takes("export.csv");
    assert_eq!(importer.rows("prices"), ["2025-03-13,AT0000743059,41.2,"]);
}

#[test]
fn a_currency_in_the_format_of_a_cell_is_kept() {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(0, 0, ["Date", "Close"]).unwrap();
    sheet.write(1, 0, "2025-03-13").unwrap();
    let pounds = rust_xlsxwriter::Format::new().set_num_format("[$£-809]#,##0.00");
    sheet.write_with_format(1, 1, 4.5, &pounds).unwrap();
    let importer = Importer::new().with("BP.xlsx", workbook.save_to_buffer().unwrap());
    importer.takes("BP.xlsx");
    assert_eq!(importer.rows("instruments"), ["BP,,equity,GBP"]);
}

#[test]
fn a_close_in_the_western_evening_keeps_its_day() {
    let importer = Importer::new().with(
        "N.csv",
        "Date,Close\n2025-03-13 20:00:00-04:00,1\n2025-03-14 20:00:00-04:00,2\n",
    );
    importer.takes("N.csv");
    assert_eq!(
        importer.rows("prices"),
        ["2025-03-13,N,1,", "2025-03-14,N,2,"]
    );
}

#[test]
fn power_stamped_at_the_ends_of_its_periods_is_moved_to_their_starts() {
    for rows in [
        "Hour ending,Price (EUR/MWh)\n2025-03-14 23:00,101\n2025-03-15 00:00,102\n",
        "Hour ending,Price (EUR/MWh)\n2025-03-14 22:00,\n2025-03-14 23:00,101\n2025-03-14 24:00,102\n",
        "Date,Hour ending,Price (EUR/MWh)\n2025-03-14,23:00,101\n2025-03-14,24:00,102\n",
    ] {
        let importer = Importer::new().with("power.csv", rows);
        importer.takes("power.csv");
        assert_eq!(
            importer.rows("power_prices"),
            ["2025-03-14,23,,,101", "2025-03-14,24,,,102"],
            "{rows}"
        );
    }
}

#[test]
fn the_day_of_power_prices_may_stand_above_the_titles() {
    let importer = Importer::new().with(
        "ote.csv",
        "Výsledky denního trhu ČR - 14.03.2025\nHodina;Cena (EUR/MWh)\n9;101,5\n10;99,25\n",
    );
    importer.takes("ote.csv");
    assert_eq!(
        importer.rows("power_prices"),
        ["2025-03-14,9,,,101.5", "2025-03-14,10,,,99.25"]
    );
}

#[test]
fn power_takes_its_zone_and_its_unit_from_a_column_or_a_joined_title() {
    for rows in [
        "Datum;von;Zeitzone von;Spotmarktpreis in ct/kWh\n17.02.2025;00:00;UTC;10,25\n",
        "start_timestamp,marketprice,unit\n1739750400000,10.25,ct/kWh\n",
        "HourUTC;HourDK;SpotPriceDKK;SpotPriceEUR\n2025-02-17 00:00;2025-02-17 01:00;764,65;102,5\n",
    ] {
        let importer = Importer::new().with("power.csv", rows);
        importer.takes("power.csv");
        assert_eq!(
            importer.rows("power_prices"),
            ["2025-02-17,2,,,102.5"],
            "{rows}"
        );
    }
}

#[test]
fn a_statement_names_its_account_above_the_titles_and_its_currency_beside_the_price() {
    let importer = Importer::with_account().with(
        "depot.csv",
        "Depotnummer:;A\nStichtag:;02.01.2025\nStück/Nominale;ISIN;Kurs;;Wert\n120;N;4,5;USD;540\n",
    );
    assert!(importer.takes("depot.csv").contains("1 added to positions"));
    assert!(importer.rows("instruments").concat().contains("USD"));
    assert!(
        importer
            .import("depot.csv --account A")
            .stdout
            .contains("0 added")
    );
}

#[test]
fn a_title_is_known_by_its_words_and_a_column_by_its_cells() {
    for text in [
        "RIC,DATE1,Price Close,curcdd\nN,2025-03-13,1.5,USD\n",
        "Ticker;Handelstag;Letzter Preis;Tägl. Abrechnungspreis;Währung\nN;13.03.2025;1,4;1,5;USD\n",
        "isin,whenever,px_close,ccy\nN,2025-03-13,1.5,USD\n",
        "Név,Dátum,Záróár,Deviza\nN,2025.03.13.,1.5,USD\nO,2025.03.13.,7,USD\n",
    ] {
        let importer = Importer::new().with("file.csv", text);
        importer.takes("file.csv");
        assert_eq!(importer.rows("prices")[0], "2025-03-13,N,1.5,", "{text}");
        assert_eq!(importer.rows("instruments")[0], "N,,equity,USD", "{text}");
    }
}

#[test]
fn lists_of_several_days_never_add_up() {
    let list = |title: &str| {
        format!("{title},ACCOUNT_ID,ISIN,QUANTITY\n2025-01-01,A,S,100\n2025-01-02,A,S,40\n")
    };
    let importer = Importer::with_account()
        .with("known.csv", list("COB_DT"))
        .with("unknown.csv", list("Qux"));
    importer.refuses("unknown.csv", &["`Qux`", "--table positions"]);
    importer.takes("known.csv");
    assert_eq!(importer.quantity(""), 40.0);
}

#[test]
fn a_list_s_market_prices_show_its_currency_and_phrases_its_sides() {
    let list =
        "Action,Symbol,Quantity,Last Price\nMarket buy,N,10,$198.40\nLimit sell,N,4,$198.40\n";
    let importer = Importer::new().with("list.csv", list);
    importer.takes("list.csv --account A");
    assert_eq!(importer.rows("instruments"), ["N,,equity,USD"]);
    assert!(importer.rows("trades/list A")[1].contains("sell"));
}

#[test]
fn other_data_in_the_shape_of_a_table_is_refused() {
    for (name, text, words) in [
        (
            "returns.csv",
            "Date,AA,BB\n2025-03-13,0.01,0.02\n",
            "its name",
        ),
        (
            "file.csv",
            "Date,AA,BB\n2025-03-13,0.01,-0.02\n",
            "below zero",
        ),
        (
            "file.csv",
            "Account,ISIN,Quantity,Event\nA,S,5,Cash Dividend\n",
            "dividend",
        ),
        (
            "file.csv",
            "Account,ISIN,Quantity,Foo\nA,S,5,Normal\nA,S,5,Reversal\n",
            "reversal",
        ),
        (
            "file.csv",
            "Border,Date,Hour,Price (EUR/MWh)\nAT-HU,2025-03-13,1,4.5\n",
            "border",
        ),
        ("shorts.csv", "Account,ISIN,Quantity\nA,S,5\n", "--sell all"),
        (
            "file.csv",
            "date,currency,rate,UNIT_MULT\n2025-03-13,SEK,1100,2\n",
            "units",
        ),
    ] {
        Importer::with_account()
            .with(name, text)
            .refuses(name, &[words]);
    }
    let importer = Importer::with_account().with("shorts.csv", "Account,ISIN,Quantity\nA,S,5\n");
    importer.takes("shorts.csv --sell all");
    assert_eq!(importer.quantity(""), -5.0);
}

#[test]
fn days_may_run_across_and_fields_down() {
    for text in [
        "Contract,2025-03-13,2025-03-14\nN,1.5,\n",
        "date,ticker,field,value\n2025-03-13,N,PX_VOLUME,900\n2025-03-13,N,PX_LAST,1.5\n",
        "Level :,Price\nDate,N\n2025-03-13,1.5\n",
    ] {
        let importer = Importer::new().with("file.csv", text);
        importer.takes("file.csv");
        assert_eq!(importer.rows("prices"), ["2025-03-13,N,1.5,"], "{text}");
    }
}

#[test]
fn a_daily_period_of_pandas_is_its_date() {
    let importer = Importer::new().with(
        "wide.parquet",
        include_bytes!("../../parquet/periods.parquet"),
    );
    importer.takes("wide.parquet");
    assert_eq!(importer.rows("prices"), ["2025-06-11,OMV,44.5,"]);
}
