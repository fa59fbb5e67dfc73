//! Lists of positions, with a date and without.

use super::*;

fn list(quantity: i32) -> String {
    format!("Account,Symbol,Qty\nA,S,{quantity}\n")
}

fn over_three_days() -> Importer {
    let house = Snapshot::small().without("trades.csv");
    let house = house.with(
        "prices.csv",
        format!("date,instrument,close\n{}", closes("S", &[10.0; 3])),
    );
    Importer {
        house,
        ..Importer::new()
    }
    .with("monday.csv", list(100))
    .with("wednesday.csv", list(40))
}

#[test]
fn an_account_holds_its_latest_list_up_to_the_day() {
    let importer = over_three_days();
    importer.takes("monday.csv --date 2024-01-01");
    importer.takes("wednesday.csv --date 2024-01-03");
    let history = importer.house.json("history");
    let days = history["days"].as_array().unwrap().iter();
    let totals: Vec<&Value> = days.map(|day| &day["total_requirement"]).collect();
    // 3.375 for each share.
    assert_eq!(totals, [337.5, 337.5, 135.0]);
}

#[test]
fn a_column_of_report_dates_makes_positions_and_one_of_trade_dates_does_not() {
    for (title, held) in [("Report date", 40.0), ("Trade date", 140.0)] {
        let importer = over_three_days().with(
            "both.csv",
            format!("{title},Account,Symbol,Qty\n2024-01-01,A,S,100\n2024-01-03,A,S,40\n"),
        );
        importer.takes("both.csv");
        assert_eq!(importer.quantity(""), held, "{title}");
    }
}

#[test]
fn a_second_undated_list_is_refused_unless_it_replaces_the_first() {
    let importer = over_three_days();
    importer.takes("monday.csv");
    assert!(importer.takes("monday.csv").contains("0 added"));
    importer.refuses("wednesday.csv", &["wednesday.csv", "--replace", "--date"]);
    importer.takes("wednesday.csv --replace");
    assert_eq!(importer.quantity(""), 40.0);
}

#[test]
fn positions_beside_open_trades_are_doubtful() {
    let house = Snapshot::small().with(
        "positions.csv",
        "date,account,instrument,quantity\n2025-01-02,A,S,100\n",
    );
    let account = house.account(ANY_HISTORY);
    assert_eq!(account["certainty"], "doubtful");
    assert_eq!(doubt_codes(&account), ["positions_and_trades"]);
    assert_eq!(
        house.without("trades.csv").account(ANY_HISTORY)["certainty"],
        "firm"
    );
}

#[test]
fn a_total_and_its_lots_are_not_both_counted() {
    let unmarked = "account,instrument,quantity\nA,S,100\nA,S,70\nA,S,30\n";
    let marked = "account,instrument,quantity,Level\nA,S,100,SUMMARY\nA,S,70,LOT\nA,S,30,LOT\n";
    let importer = Importer::with_account().with("list.csv", unmarked);
    importer.refuses("list.csv", &["line 2", "--rows"]);
    importer.takes("list.csv --rows lots");
    assert_eq!(importer.quantity(""), 100.0);

    let importer = Importer::with_account().with("list.csv", marked);
    importer.takes("list.csv");
    assert_eq!(importer.quantity(""), 100.0);

    let account = Snapshot::small()
        .with("trades.csv", unmarked)
        .account(ANY_HISTORY);
    assert_eq!(doubt_codes(&account), ["total_and_lots"]);
}

#[test]
fn columns_of_long_and_short_quantities_are_netted() {
    let importer =
        Importer::with_account().with("list.csv", "Symbol,Long Qty,Short Qty\nS,30,100\n");
    importer.takes("list.csv --account A");
    assert_eq!(importer.quantity(""), -70.0);
}

#[test]
fn a_new_instrument_that_is_nearly_a_known_one_is_asked_about() {
    let importer = Importer::new()
        .with("OMV.VI.csv", "Date,Close\n2025-03-13,41.2\n")
        .with("list.csv", "Account,Symbol,Qty\nA,OMV,5\n");
    importer.takes("OMV.VI.csv");
    let said = importer.takes("list.csv");
    assert!(
        said.contains("did you mean") && said.contains("OMV.VI"),
        "{said}"
    );
}

#[test]
fn bare_lists_in_a_folder_for_each_day_need_their_table() {
    let importer = over_three_days()
        .with("lake/year=2024/month=1/day=1/part.csv", list(100))
        .with("lake/year=2024/month=1/day=3/part.csv", list(40));
    importer.refuses("lake", &["--table positions"]);
    importer.takes("lake --table positions");
    assert_eq!(importer.quantity(""), 40.0);
}
