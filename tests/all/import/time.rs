//! Stamps as the house's days and hours, and quarter-hours.

use super::*;

fn power_rows(text: &str, flags: &str) -> Vec<String> {
    let importer = Importer::new().with("power.csv", text);
    importer.takes(&format!("power.csv{flags}"));
    importer.rows("power_prices")
}

#[test]
fn midnight_in_vienna_is_the_first_hour_however_it_is_stamped() {
    let cases = [
        (
            "Time",
            "2025-01-15T00:00+01:00",
            "2025-01-15T01:00+01:00",
            "",
        ),
        ("Time", "2025-01-14T23:00:00Z", "2025-01-15T00:00:00Z", ""),
        ("Time (UTC)", "2025-01-14 23:00", "2025-01-15 00:00", ""),
        ("Timestamp", "1736895600", "1736899200", ""),
        (
            "Time",
            "2025-01-15 08:00",
            "2025-01-15 09:00",
            " --time-zone Asia/Tokyo",
        ),
    ];
    for (title, first, second, flags) in cases {
        let text = format!("{title},Price [EUR/MWh]\n{first},61.5\n{second},58\n");
        assert_eq!(
            power_rows(&text, flags),
            ["2025-01-15,1,,,61.5", "2025-01-15,2,,,58"],
            "{first}"
        );
    }
}

#[test]
fn the_snapshots_zone_decides_which_run_sees_a_trade() {
    let trades =
        "account,instrument,quantity,trade_date,trade_time\nA,S,100,2025-01-02,10:30:00Z\n";
    let house = Snapshot::small().with("trades.csv", trades);
    assert_eq!(house.account("--run im01")["requirement"], 0.0);
    let house = house.with("snapshot.toml", "time_zone = \"Europe/London\"\n");
    assert_eq!(house.account("--run im01")["requirement"], 337.5);
}

#[test]
fn a_close_at_its_own_midnight_keeps_its_date_and_a_days_only_price_is_its_close() {
    for stamp in [
        "2025-03-13 00:00:00+09:00",
        "2025-03-13 00:00:00-04:00",
        "2025-03-13 17:35:00",
    ] {
        let importer = Importer::new().with("S.csv", format!("Date,Close\n{stamp},1.5\n"));
        importer.takes("S.csv");
        assert_eq!(importer.rows("prices"), ["2025-03-13,S,1.5,"], "{stamp}");
    }
}

#[test]
fn the_long_day_of_autumn_reads_the_same_in_every_numbering() {
    let through: Vec<String> = (1..=25).map(|hour| format!("H{hour}")).collect();
    let lettered = ["1", "2", "3A", "3B"]
        .map(String::from)
        .into_iter()
        .chain((4..=24).map(|hour| hour.to_string()))
        .collect();
    let quarters = (1..=100).map(|quarter| format!("Q{quarter}")).collect();
    let hours = [1, 2, 3].into_iter().chain(3..=24).enumerate();
    let expected: Vec<String> = hours
        .map(|(price, hour)| format!("2025-10-26,{hour},,,{price}"))
        .collect();
    for labels in [through, lettered, quarters] {
        let per_hour = labels.len() / 25;
        let rows = labels
            .iter()
            .enumerate()
            .map(|(place, label)| format!("2025-10-26,{label},{}\n", place / per_hour));
        let text = format!("Date,Period,Price EUR/MWh\n{}", rows.collect::<String>());
        let mut rows = power_rows(&text, "");
        rows.sort_by_key(|row| row.split(',').nth(1).unwrap().parse::<u32>().unwrap());
        assert_eq!(rows, expected, "{}", labels[3]);
    }
}

#[test]
fn exaas_own_auction_is_the_classic_one_and_cents_are_converted() {
    let text = "Datum (MEZ),EXAA 10:15,Market coupling\n,ct/kWh,ct/kWh\n2025-01-15 00:00,6.15,7\n2025-01-15 01:00,5.8,6\n";
    assert_eq!(
        power_rows(text, ""),
        ["2025-01-15,1,,61.5,70", "2025-01-15,2,,58,60"]
    );
}

#[test]
fn quarter_hours_are_kept_beside_their_means_and_a_missing_one_is_named() {
    let starts = [
        "00:00", "00:15", "00:30", "00:45", "01:00", "01:15", "01:45",
    ];
    let rows = starts
        .iter()
        .enumerate()
        .map(|(place, start)| format!("2025-10-15 {start},{}\n", 10 * place));
    let importer = Importer::new().with(
        "power.csv",
        format!("Time,Price [EUR/MWh]\n{}", rows.collect::<String>()),
    );
    let said = importer.takes("power.csv");
    assert!(
        said.contains("hour 2 of 2025-10-15 has only 3 of 4"),
        "{said}"
    );
    assert_eq!(importer.rows("power_prices"), ["2025-10-15,1,,,15"]);
    assert_eq!(importer.rows("power_quarter_prices").len(), starts.len());
}

#[test]
fn a_quarter_hour_has_a_buffer_of_its_own_spreads() {
    // The hour's spread is ±2 and its first quarter's ±10, on alternate days.
    let mut hours = String::from("delivery_date,hour,classic,coupling\n");
    let mut quarters = String::from("delivery_date,hour,quarter,classic,coupling\n");
    for (place, day) in weekdays(120).iter().enumerate() {
        let sign = [1, -1][place % 2];
        hours += &format!("{day},7,50,{}\n", 50 + 2 * sign);
        quarters += &format!("{day},7,1,50,{}\n", 50 + 10 * sign);
    }
    let house = Snapshot::empty()
        .with("power_prices.csv", hours)
        .with("power_quarter_prices.csv", quarters);
    let buffers = house.json("buffers --as-of 2024-06-14");
    let buffer = |list: &str| {
        let mut periods = buffers[list].as_array().unwrap().iter();
        periods.find(|period| period["hour"] == 7).unwrap()["buffer"].clone()
    };
    // The normal figure decides: 2.57583 × the deviation.
    near(&buffer("hours"), 5.15, 0.03);
    near(&buffer("quarters"), 25.76, 0.12);
}
