//! Every column, sheet and flag is used, harmless or named.

use super::*;

const UNKNOWN_SIDE: &str = "account,instrument,quantity,Xyz\nA,S,300,Buy\nA,S,200,Sell\n";

#[test]
fn an_unused_column_of_sides_stops_an_import_and_a_mapping_is_kept() {
    let importer = Importer::with_account()
        .with("monday.csv", UNKNOWN_SIDE)
        .with("tuesday.csv", UNKNOWN_SIDE.replace("200", "250"));
    importer.refuses("monday.csv", &["monday.csv", "`Xyz`", "--map side=Xyz"]);
    importer.takes("monday.csv --map side=Xyz");
    assert_eq!(importer.quantity(""), 100.0);
    importer.takes("tuesday.csv --replace");
    assert_eq!(importer.quantity(""), 50.0);
}

#[test]
fn in_a_snapshot_the_same_column_makes_the_account_doubtful() {
    let account = Snapshot::small()
        .with("trades.csv", UNKNOWN_SIDE)
        .account(ANY_HISTORY);
    assert_eq!(account["certainty"], "doubtful");
    assert_eq!(doubt_codes(&account), ["unread_evidence"]);
}

#[test]
fn an_unknown_column_is_named_and_a_harmless_one_is_not() {
    let importer = Importer::with_account().with(
        "list.csv",
        "account,instrument,quantity,Comment,Qux\nA,S,100,hello,7\n",
    );
    let said = importer.takes("list.csv");
    assert!(
        said.contains("not used: Qux") && !said.contains("Comment"),
        "{said}"
    );
}

#[test]
fn evidence_of_a_wrong_reading_is_refused_with_the_flag_that_settles_it() {
    let cases = [
        (
            "Account,Symbol,Contract Month,Qty\nA,F,202506,10\nA,F,202509,-10\n",
            "",
            "several contracts",
        ),
        (
            "Member,Account,Symbol,Qty\nM,A,S,10\nN,A,S,-10\n",
            "",
            "several members",
        ),
        (
            "Account,Symbol,Qty,Foo\nA,S,10,+\nA,U,20,-\n",
            "",
            "--map side=Foo",
        ),
        (
            "Account,Symbol,Qty,D/C\nA,S,10,C\nA,U,20,D\n",
            "",
            "may be sides",
        ),
        (
            "Account,Symbol,Qty,Market Value\nA,S,10,100\nA,U,20,-1000\n",
            "",
            "marks of sales",
        ),
        (
            "Account,Symbol,Qty,Cancelled\nA,S,10,N\nA,S,-10,Y\n",
            "",
            "cancelled",
        ),
        (
            "Date,Account,ISIN,Position\n2025-03-13,A,S,100\n2025-03-14,A,S,100\n",
            "",
            "--table positions",
        ),
        (
            "Quantities in thousands\nISIN,Nominal\nS,500\n",
            " --account A",
            "--header-row 2",
        ),
        (
            "Positions as of 14.03.2025\nISIN,Qty\nS,500\n",
            " --account A --date 2025-03-13",
            "as of 14.03.2025",
        ),
        (
            "date,ticker,field,value\n2025-03-13,S,PX_VOLUME,450000\n",
            "",
            "no prices",
        ),
        (
            "Hour ending,Price (EUR/MWh)\n2025-03-14 01:00,101\n",
            "",
            "ends of the periods",
        ),
        (
            "Date,Account,Qty,Price\n2025-03-13,A,5,1.5\n",
            "",
            "Account",
        ),
        (
            "Date,Foo,Close\n2025-03-13,AA,1.5\n2025-03-14,BB,7\n",
            "",
            "--map instrument=Foo",
        ),
        (
            "account,instrument,quantity,Foo\nA,N,1,USD\n",
            "",
            "--map currency=Foo",
        ),
        (
            "account,instrument,quantity,Foo factor\nA,N,1,25\n",
            "",
            "multiplier=",
        ),
        (
            "Time (UTC),Load forecast [MW]\n2025-01-15 00:00,6100\n2025-01-15 01:00,5900\n",
            "",
            "MW",
        ),
        (
            "Date,Close (USD)\n2025-03-13,1.5\n",
            " --currency CHF",
            "--currency",
        ),
        (
            "Date,Close\n2025-03-13,1.5\n",
            " --auction classic --table prices",
            "--auction",
        ),
        (
            "account,instrument,quantity\nA,S,1\n",
            " --account B",
            "--account",
        ),
    ];
    for (text, flags, words) in cases {
        Importer::with_account()
            .with("file.csv", text)
            .refuses(&format!("file.csv{flags}"), &["file.csv", words]);
    }
}

#[test]
fn a_dry_run_shows_the_plan_and_writes_nothing() {
    let importer = Importer::new().with("S.csv", "Dzień,Kurs zamknięcia\n2025-03-13,41.25\n");
    let said = importer.takes("S.csv --dry-run");
    assert!(said.contains("close") && said.contains("41.25"), "{said}");
    assert_eq!(importer.entries(), []);
}

#[test]
fn the_dates_of_a_download_may_stand_last() {
    let importer = Importer::new().with(
        "S.csv",
        "Volume,Close,Open,Date\n120,20.5,20.1,2025-03-13\n",
    );
    importer.takes("S.csv");
    assert_eq!(importer.rows("prices"), ["2025-03-13,S,20.5,120"]);
}

#[test]
fn a_file_without_titles_is_mapped_by_number() {
    let importer = Importer::new().with("bare.csv", "AA,2025-03-13,1.5\nBB,2025-03-13,7\n");
    importer.takes("bare.csv --header-row 0 --map instrument=1 --map date=2 --map close=3");
    assert_eq!(
        importer.rows("prices"),
        ["2025-03-13,AA,1.5,", "2025-03-13,BB,7,"]
    );
}

#[test]
fn an_entry_of_a_tables_folder_that_is_not_read_is_a_doubt() {
    let house = Snapshot::small().with(
        "trades/late/more.csv",
        "account,instrument,quantity\nA,S,900\n",
    );
    assert_eq!(house.account(ANY_HISTORY)["certainty"], "doubtful");
}

#[test]
fn a_stated_currency_is_kept_for_a_new_instrument_and_doubted_against_a_known_one() {
    let importer = Importer::new().with("N.csv", "Date,Close (USD)\n2025-03-13,1.5\n");
    importer.takes("N.csv");
    assert_eq!(importer.rows("instruments"), ["N,,equity,USD"]);

    let house = Snapshot::small().with(
        "trades.csv",
        "account,instrument,quantity,currency\nA,S,100,USD\n",
    );
    assert_eq!(
        doubt_codes(&house.account(ANY_HISTORY)),
        ["contradicted_term"]
    );
}
