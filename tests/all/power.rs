//! The electricity market, against hand calculations.

use crate::support::*;

const TRADES: &str = "account,delivery_date,mwh,price,auction,product\n";

/// Only power tables. The day is Wednesday 2025-01-08.
fn market(trades: &str) -> Snapshot {
    Snapshot::empty()
        .with("snapshot.toml", "as_of = 2025-01-08\n")
        .with("members.csv", "member,power_rating\nM,4\n")
        .with("accounts.csv", "account,member,model\nP,M,power\n")
        .with("power_trades.csv", format!("{TRADES}{trades}"))
}

#[test]
fn the_margin_follows_the_sources_steps() {
    // Payments of 30,000, 0 (a net sale) and 60,000 (half of it a sale at a negative price).
    let snapshot = market("P,2025-01-06,300,100,,base\nP,2025-01-07,-10,100,,H7Q2\nP,2025-01-09,300,100,classic,peak\nP,2025-01-09,-600,-50,coupling,14\n")
        .with("green.csv", "account,previous_month_mwh,average_value,undelivered_value\nP,1000,2,100\n");
    // 30,000 × 3 + 2.57583 × 42,426.41 × √3 = 279,284.0; then (279,500 + 2,500) × 1.30
    let account = snapshot.account("");
    assert_eq!(
        [
            &account["detail"]["mean"],
            &account["detail"]["sigma"],
            &account["requirement"]
        ],
        [30_000.0, 42_426.41, 366_600.0]
    );
    assert!(account["status"] == "call" && account["due"] == "by 09:30 on 2025-01-09");
    let first = snapshot.account("--run im01");
    assert!(first["status"] == "preliminary_call" && first["detail"]["mean"] == 20_000.0);
    // With two days in the look-back, the 7th is the day before the series.
    assert_eq!(
        snapshot.account("--set power.lookback_days=2")["detail"]["sigma"],
        60_000.0
    );
}

#[test]
fn an_account_that_never_traded_pays_the_minimum_on_any_day() {
    assert_eq!(
        market("").account("--as-of 2025-01-11")["requirement"],
        52_000.0
    );
    // 3,000 × 3 is an exact multiple of 500, and goes up too.
    assert_eq!(
        market("").account("--set power.min_sigma=0")["detail"]["rounded_margin"],
        9500.0
    );
}

/// Every hour has a classic price of 100, and spreads of 10 and −10.
fn priced(orders: &str) -> Snapshot {
    let hours = |day: &str, coupling: &str| {
        (1..=24)
            .map(|hour| format!("{day},{hour},100,{coupling}\n"))
            .collect::<String>()
    };
    let prices = [
        hours("2025-01-07", "90"),
        hours("2025-01-08", "110"),
        hours("2025-01-09", ""),
    ]
    .concat();
    market("P,2025-01-07,900,100,,base\nP,2025-01-08,100,100,,base\n")
        .with(
            "power_prices.csv",
            format!("delivery_date,hour,classic,coupling\n{prices}"),
        )
        .with("collateral.csv", "account,asset,amount\nP,EUR,25000\n")
        .with(
            "power_orders.csv",
            format!("account,delivery_date,product,mwh,auction,limit_price\n{orders}"),
        )
}

#[test]
fn buffers_give_estimated_prices() {
    // 2.57583 × √200
    let buffers = priced("").json("buffers");
    let hour = &buffers["hours"][6];
    assert_eq!(
        [
            &hour["max_spread"],
            &hour["buffer"],
            &hour["buy_price"],
            &hour["sell_price"]
        ],
        [10.0, 36.43, 136.43, 63.57]
    );
    assert_eq!(
        priced("").json("buffers --set power.price_buffer.cap=20 --set power.blocks.night=[1,2]")["blocks"]
            [3]["buffer"],
        20.0
    );
}

#[test]
fn the_last_orders_go_first_and_an_unpriced_one_is_named() {
    // Unpaid: 10,000. Orders: 12,000 + 6,000 − 800 + 1,000, against a limit of 25,000.
    let orders = "P,2025-01-09,base,100\nP,2025-01-09,peak,50\nP,2025-01-09,H3,-10\nP,2025-01-10,H1,10,classic,100\n";
    let limit = priced(orders).json("explain --account P --set power.price_buffer.cap=20")["position_limit"].clone();
    assert_eq!([&limit["use"], &limit["headroom"]], [28_200.0, -3200.0]);
    assert_eq!(
        [0, 1, 2, 3].map(|at| &limit["orders"][at]["must_go"]),
        [false, true, false, true]
    );
    let unpriced = priced("P,2025-01-10,base,100\n").json("explain --account P");
    assert!(
        unpriced["position_limit"]["orders"][0]["value"].is_null()
            && unpriced["position_limit"]["headroom"].is_null()
    );
    assert!(
        unpriced["notices"]
            .to_string()
            .contains("power_orders.csv, line 2")
    );
}

#[test]
fn days_of_23_and_25_hours_are_ordinary() {
    let prices = "delivery_date,hour,classic,coupling\n2024-03-31,2,5,1\n2024-03-31,4,5,1\n2024-10-27,3,-5,1\n2024-10-27,3,9,1\n";
    let hour = market("").with("power_prices.csv", prices).json("buffers")["hours"][2].clone();
    assert!(hour["observations"] == 2 && hour["max_spread"] == 8.0 && hour["min_spread"] == 6.0);
}

#[test]
fn bad_power_rows_are_refused_by_file_and_line() {
    for (row, cause) in [
        ("P,2025-01-07,1,1,noon,base", "classic or coupling"),
        ("P,2025-01-07,1,1,,lunch", "`lunch`"),
        ("P,2025-01-07,1,1,,H25", "`H25`"),
    ] {
        market(&format!("{row}\n"))
            .run("run")
            .refused(&["power_trades.csv, line 2", cause]);
    }
    for (rows, cause) in [
        ("2025-01-07,1,1,1\n2025-01-07,25,1,1", "an hour up to 24"),
        ("2025-01-07,3,1,1\n2025-01-07,3,2,1", "one price"),
        ("\n2024-03-31,3,1,1", "clocks"),
    ] {
        market("")
            .with(
                "power_prices.csv",
                format!("delivery_date,hour,classic,coupling\n{rows}\n"),
            )
            .run("run")
            .refused(&["power_prices.csv, line 3", cause]);
    }
}

/// The delivery days in an account's series of payments.
fn series(snapshot: &Snapshot, flags: &str) -> Vec<String> {
    let explained = snapshot.json(&format!("explain --account P {flags}"));
    let payments = explained["payments"].as_array().unwrap().iter();
    payments
        .map(|payment| payment["delivery_date"].as_str().unwrap().into())
        .collect()
}

/// The source's table 2.
#[test]
fn fridays_classic_auction_trades_up_to_monday() {
    let snapshot = market(
        "P,2025-01-04,100,100,classic\nP,2025-01-05,200,100,classic\nP,2025-01-06,600,100,classic\n\
         P,2025-01-06,900,100,coupling\nP,2025-01-07,900,100,classic\n",
    );
    assert!(series(&snapshot, "--as-of 2025-01-02").is_empty());
    // (10,000 + 20,000 + 60,000) ÷ 3; Monday's coupling trade is made on Sunday.
    let mean = |flags| snapshot.account(flags)["detail"]["mean"].clone();
    assert_eq!(mean("--as-of 2025-01-03 --run im01"), 30_000.0);
    assert_eq!(mean("--as-of 2025-01-05"), 60_000.0);
}

/// The source's table 3.
#[test]
fn the_classic_auction_before_christmas_trades_up_to_the_29th() {
    let snapshot = market("P,2025-12-29,100,100,classic\nP,2025-12-30,100,100,classic\n")
        .with("snapshot.toml", "as_of = 2025-12-30\n")
        .with("holidays.csv", "date\n2025-12-24\n2025-12-25\n2025-12-26\n");
    assert!(series(&snapshot, "--as-of 2025-12-22").is_empty());
    assert_eq!(series(&snapshot, "--as-of 2025-12-23"), ["2025-12-29"]);
}

#[test]
fn a_past_day_has_no_order_for_a_delivery_over_14_days_off() {
    let snapshot = market("").with(
        "power_orders.csv",
        "account,delivery_date,product,mwh,auction,limit_price\n\
         P,2025-01-20,base,10,classic,100\nP,2025-03-01,base,200,classic,100\n",
    );
    let used = |day: &str| {
        snapshot.json(&format!("explain --account P --as-of {day}"))["position_limit"]["use"]
            .clone()
    };
    assert_eq!(used("2025-01-05"), 0.0);
    assert_eq!(used("2025-01-06"), 1000.0);
    // On the snapshot's own day every order stands, however far off.
    assert_eq!(used("2025-01-08"), 21_000.0);
}

/// Against a purchase of 12,000 for the same day, with 10,000 unpaid. Coupling sales are estimated at 80.
#[test]
fn a_sale_frees_only_what_it_is_sure_to_earn() {
    let outside = Some("its limit keeps it from trading at this price");
    for (sale, used, why) in [
        ("H3,-10,coupling,", 21_200.0, None),
        ("H3,-10,coupling,80", 21_200.0, None),
        ("H3,-10,coupling,80.01", 22_000.0, outside),
        ("H3,-10,classic,100", 21_000.0, None),
        ("H3,-10,classic,4000", 22_000.0, outside),
    ] {
        let explained = priced(&format!("P,2025-01-09,base,100\nP,2025-01-09,{sale}\n"))
            .json("explain --account P --set power.price_buffer.cap=20");
        let limit = &explained["position_limit"];
        assert_eq!(limit["use"], used, "{sale}");
        assert_eq!(limit["orders"][1]["frees_nothing"].as_str(), why, "{sale}");
    }
}

/// Against a purchase of 10,000 for a day whose classic auction is still to come, with 10,000 unpaid.
#[test]
fn before_the_classic_auction_an_order_can_cost_but_not_earn() {
    for (order, used) in [
        ("-10,classic,4000", 20_000.0),
        ("10,classic,-500", 20_000.0),
        ("-10,classic,-50", 20_500.0),
    ] {
        let orders = format!("P,2025-01-10,base,100,classic,100\nP,2025-01-10,H3,{order}\n");
        let explained = priced(&orders).json("explain --account P");
        assert_eq!(explained["position_limit"]["use"], used, "{order}");
    }
}

#[test]
fn the_paying_series_leaves_out_days_without_a_net_payment() {
    // Payments of 30,000, 0 (a net sale), 0 (bought and sold) and 70,000.
    let snapshot = market(
        "P,2025-01-06,300,100\nP,2025-01-07,-10,100\nP,2025-01-08,5,100\nP,2025-01-08,-5,100\nP,2025-01-09,700,100\n",
    );
    assert_eq!(snapshot.account("")["detail"]["mean"], 25_000.0);
    let paying = "--set power.series=paying";
    assert_eq!(series(&snapshot, paying), ["2025-01-06", "2025-01-09"]);
    // σ = √((30,000² + 40,000²) ÷ 2)
    let detail = &snapshot.account(paying)["detail"];
    assert_eq!([&detail["mean"], &detail["sigma"]], [50_000.0, 35_355.34]);
    // The day before a look-back of two days is the 6th, the last that paid.
    let short = snapshot.account(&format!("{paying} --set power.lookback_days=2"));
    assert_eq!(short["detail"]["sigma"], 40_000.0);
}
