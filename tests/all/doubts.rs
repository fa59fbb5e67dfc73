//! Input that loads and could still lower a margin. None of it may pass in silence, and sound input gets no notice.

use serde_json::Value;

use crate::support::*;

const TRADES: &str = "account,instrument,quantity,price,trade_date,side\n";
const PRICES: &str =
    "date,instrument,close,time\n2025-01-02,S,10\n2025-01-02,U,50\n2025-01-02,OWN,5\n";

/// The notices' codes, apart from the one that a house with so few days always has.
fn codes(result: &Value) -> Vec<&str> {
    result["notices"]
        .as_array()
        .unwrap()
        .iter()
        .map(|notice| notice["code"].as_str().unwrap())
        .filter(|code| *code != "short_history")
        .collect()
}

#[test]
fn trades_that_look_wrong() {
    for (rows, wanted) in [
        ("A,S,100,10.5,2025-01-02,buy\nA,S,100,3,,sell\n", &[][..]),
        ("A,S,100,0\n", &["trade_price_far_from_close"]),
        ("A,S,100,4,2025-01-02\n", &["trade_price_far_from_close"]),
        ("A,S,100,10,2052-01-02\n", &["trade_after_last_day"]),
        ("A,S,100,10,,sell\nA,S,100,10\n", &["blank_side"]),
    ] {
        assert_eq!(
            codes(
                &Snapshot::small()
                    .with("trades.csv", format!("{TRADES}{rows}"))
                    .json("run")
            ),
            wanted,
            "{rows}"
        );
    }
}

#[test]
fn a_shock_does_not_make_the_days_trades_wrong() {
    let snapshot = Snapshot::small()
        .with("trades.csv", format!("{TRADES}A,S,100,10,2025-01-02\n"))
        .with(
            "mine.toml",
            "edit = [{ kind = 'price', target = 'S', shock = -0.6 }]",
        );
    assert!(
        codes(&snapshot.json(&format!("run --params {}", snapshot.file("mine.toml")))).is_empty()
    );
}

#[test]
fn a_close_that_the_trades_contradict_is_doubted_for_whoever_pledged_it() {
    for (price, certainty) in [(10.0, "firm"), (0.1, "doubtful")] {
        let snapshot = Snapshot::small()
            .with("params.toml", "[doubts]\nmin_history = 0\n")
            .with("accounts.csv", "account,member,model\nA,M,rbm\nB,M,rbm\n")
            .with(
                "trades.csv",
                format!("{TRADES}B,S,100,{price},2025-01-02\n"),
            )
            .with(
                "collateral.csv",
                "account,asset,amount,haircut\nA,S,100,0.2\n",
            );
        assert_eq!(snapshot.account("")["certainty"], certainty);
    }
}

/// A holds `others` further shares like S, each worth 1,000. Only S lacks the day's close.
fn one_idle_among(others: usize, flags: &str) -> Value {
    let mut prices = String::from("date,instrument,close\n2025-01-02,S,10\n");
    let mut trades = String::from("account,instrument,quantity\nA,S,100\n");
    for other in 0..others {
        prices += &format!("2025-01-02,T{other},11\n2025-01-03,T{other},10\n");
        trades += &format!("A,T{other},100\n");
    }
    Snapshot::small()
        .without("instruments.csv")
        .with("prices.csv", prices)
        .with("trades.csv", trades)
        .account(format!("--set doubts.min_history=0 {flags}").trim())
}

#[test]
fn a_doubt_counts_once_it_exceeds_its_share_of_the_gross_value() {
    let small = one_idle_among(99, "");
    assert_eq!(small["certainty"], "firm");
    assert_eq!(small["doubts"][0]["amount"], 1000.0);
    assert_eq!(one_idle_among(98, "")["certainty"], "doubtful");
    assert_eq!(
        one_idle_among(98, "--set doubts.materiality=2%")["certainty"],
        "firm"
    );
}

#[test]
fn the_gross_value_of_a_hedged_account_counts_as_a_multiple_of_its_margin() {
    // The requirement is 33.75% of 200,000, so twice it is 135,000 and once it 67,500.
    for (multiple, certainty) in [(2, "firm"), (1, "doubtful")] {
        let flags = format!("--set doubts.hedged_multiple={multiple}");
        assert_eq!(one_idle_among(199, &flags)["certainty"], certainty);
    }
}

#[test]
fn marks_and_fx_rates_that_jump() {
    for (mark, wanted) in [
        (9.0, &["evening_close"][..]),
        (
            0.1,
            &[
                "evening_close",
                "suspected_bad_mark",
                "trade_price_far_from_close",
            ],
        ),
    ] {
        let snapshot =
            Snapshot::small().with("prices.csv", format!("{PRICES}2025-01-02,S,{mark},10:00\n"));
        assert_eq!(codes(&snapshot.json("run --run im01")), wanted);
    }
    let sound = &[][..];
    let doubted = &["suspected_fx_rate"][..];
    for ([before, now], wanted) in [
        ([1.1, 1.2], sound),
        ([0.11, 1.1], sound),
        ([1.1, 0.11], doubted),
        ([0.11, 0.11], doubted),
    ] {
        let snapshot = Snapshot::small()
            .with(
                "fx.csv",
                format!("date,currency,rate\n2024-12-30,USD,1.1\n2024-12-31,USD,{before}\n2025-01-02,USD,{now}\n"),
            )
            .with("collateral.csv", "account,asset,amount\nA,USD,100\n");
        assert_eq!(codes(&snapshot.json("run")), wanted);
        assert_eq!(codes(&snapshot.json("explain --account A")), wanted);
    }
}

/// The last closes are Thursday's.
#[test]
fn a_business_day_without_any_price() {
    let old = |flags: &str| {
        has_notice(
            &Snapshot::small().json(&format!("run --as-of {flags}")),
            "old_prices",
        )
    };
    assert_eq!(
        [
            "2025-01-02",
            "2025-01-03 --run im01",
            "2025-01-03",
            "2025-01-06 --run im01"
        ]
        .map(old),
        [false, false, true, true]
    );
    let closed = Snapshot::small().with("holidays.csv", "date\n2025-01-03\n");
    assert!(!has_notice(
        &closed.json("run --as-of 2025-01-05"),
        "old_prices"
    ));
}

#[test]
fn an_own_issue_is_known_in_any_letter_case_and_before_the_members_first_row() {
    for (row, held) in [
        ("M,3,bank,", 0.0),
        ("M,3,BANK,2030-01-01", 0.0),
        ("M,3,OTHER,", 450.0),
    ] {
        let snapshot = Snapshot::small()
            .with(
                "members.csv",
                format!("member,rating,issuer,valid_from\n{row}\n"),
            )
            .with(
                "collateral.csv",
                "account,asset,amount,haircut\nA,OWN,100,0.1\n",
            );
        assert_eq!(snapshot.account("")["collateral"], held, "{row}");
    }
}

#[test]
fn collateral_that_is_matured_or_named_like_a_currency() {
    let pledging = |row: &str| {
        Snapshot::small()
            .with(
                "instruments.csv",
                "instrument,kind,coupon,maturity\nS\nNOK\nOLD,bond,0.02,2024-06-30\n",
            )
            .with(
                "prices.csv",
                "date,instrument,close\n2025-01-02,S,10\n2025-01-02,NOK,4\n2025-01-02,OLD,100\n",
            )
            .with(
                "collateral.csv",
                format!("account,asset,amount,haircut\n{row}\n"),
            )
            .json("run")
    };
    let matured = pledging("A,OLD,1000");
    assert!(
        matured["accounts"][0]["collateral"] == 0.0
            && has_notice(&matured, "ineligible_collateral")
    );
    assert_eq!(codes(&pledging("A,NOK,1000,0.1")), ["ambiguous_asset"]);
}

#[test]
fn related_instruments_whose_prices_differ() {
    let snapshot = Snapshot::small().with("instruments.csv", "instrument,equal_to\nS,U\nU\nOWN\n");
    assert_eq!(codes(&snapshot.json("run")), ["unequal_prices"]);
}

#[test]
fn files_and_folders_under_a_wrong_name() {
    for name in [
        "parameters.toml",
        "params.toml.txt",
        "snapshots.toml",
        "trade/late.csv",
        "trades2.txt",
    ] {
        assert_eq!(
            codes(&Snapshot::small().with(name, "x").json("run")),
            ["unknown_file"],
            "{name}"
        );
    }
    for name in [
        "proposal.toml",
        "readme.txt",
        "notes.txt",
        "archive/trades.csv",
    ] {
        assert!(
            codes(&Snapshot::small().with(name, "x").json("run")).is_empty(),
            "{name}"
        );
    }
}

/// 100 shares at 30 with the default risk factor: 750 × 1.35.
#[test]
fn a_last_row_of_a_share_called_total_is_data() {
    let snapshot = Snapshot::small()
        .without("instruments.csv")
        .with(
            "prices.csv",
            "instrument;date;close\nTotal;2025-01-02;50\nTotal;2025-01-03;30\n",
        )
        .with("trades.csv", "account,instrument,quantity\nA,Total,100\n");
    assert_eq!(snapshot.account("")["requirement"], 1012.5);
}

#[test]
fn scenarios_that_cannot_be_replayed() {
    let snapshot = Snapshot::small()
        .with("trades.csv", "account,instrument,quantity\nA,U,100\n")
        .with("fx.csv", "date,currency,rate\n2025-01-02,USD,1.1\n")
        .with(
            "stress.csv",
            "scenario,target,from,to,factor\nearly,*,2020-01-02,2020-01-09,fx\nlate,*,2025-01-02,2025-02-03\n",
        );
    for command in ["stress", "fund"] {
        let result = snapshot.json(command);
        assert!(
            has_notice(&result, "scenario_left_out")
                && has_notice(&result, "scenario_without_history"),
            "{command}"
        );
    }
}

#[test]
fn edits_in_a_file_are_never_lost_or_stretched() {
    let run = |edits: &str| {
        let snapshot = Snapshot::small()
            .with(
                "trades/late.csv",
                "account,instrument,quantity,price\nA,S,5,10\n",
            )
            .with("mine.toml", format!("edit = [{edits}]"));
        snapshot.run(&format!(
            "run --format json --params {}",
            snapshot.file("mine.toml")
        ))
    };
    let cash =
        |amount: u32| format!("{{ kind = 'collateral', account = 'A', amount = {amount} }},");
    assert_eq!(
        run(&(cash(1000) + &cash(1))).json()["accounts"][0]["collateral"],
        1001.0
    );
    run("{ kind = 'remove', account = 'A', instrument = 'S', line = 2 }")
        .refused(&["several files"]);
    run("{ kind = 'trade', account = 'A', instrument = 'S', quantity = 1, price = -10 }")
        .refused(&["a price from 0"]);
}

/// The codes of the first account's doubts, apart from the one about its short history.
fn doubt_codes(snapshot: &Snapshot, flags: &str) -> Vec<String> {
    let account = snapshot.account(format!("--set doubts.min_history=0 {flags}").trim());
    let doubts = account["doubts"].as_array().unwrap().iter();
    doubts
        .map(|doubt| doubt["code"].as_str().unwrap().into())
        .collect()
}

/// S and U go up and down by 1% for 40 days. S has closes on so many of them.
fn forty_days(closes_of_s: usize) -> Snapshot {
    let path: Vec<f64> = (0..40).map(|day| [10.0, 10.1][day % 2]).collect();
    let prices = closes("S", &path[..closes_of_s]) + &closes("OWN", &path);
    Snapshot::small().with("prices.csv", format!("date,instrument,close\n{prices}"))
}

#[test]
fn a_feed_of_trades_stays_in_doubt_however_long_ago_it_stopped() {
    let days = weekdays(40);
    for stopped_for in [1, 6, 25] {
        let mut trades =
            String::from("account,instrument,quantity,price,trade_date,settlement_date\n");
        for pair in days[..=40 - stopped_for].windows(2) {
            trades += &format!("A,S,100,10,{},{}\n", pair[0], pair[1]);
        }
        let snapshot = forty_days(40).with("trades.csv", trades);
        assert_eq!(doubt_codes(&snapshot, ""), ["missing_day"], "{stopped_for}");
    }
}

#[test]
fn confirming_a_stopped_price_covers_no_later_day() {
    let day = &weekdays(40)[38];
    let snapshot = forty_days(36).with(
        "confirmed.csv",
        format!("code,subject,date\nstale_price,S,{day}\n"),
    );
    assert!(doubt_codes(&snapshot, &format!("--as-of {day}")).is_empty());
    assert_eq!(doubt_codes(&snapshot, ""), ["stale_price"]);
}

#[test]
fn an_intraday_feed_that_is_lost_or_stands_still() {
    let yesterday = format!("{PRICES}2025-01-02,S,10.1,10:00\n");
    let frozen = "2025-01-03,S,10,10:00\n2025-01-03,U,50,10:00\n2025-01-03,OWN,5,10:00\n";
    for (today, wanted) in [("", 1), (frozen, 1), ("2025-01-03,S,10.2,10:00\n", 0)] {
        let snapshot = Snapshot::small().with("prices.csv", yesterday.clone() + today);
        let codes = doubt_codes(&snapshot, "--as-of 2025-01-03 --run im01");
        assert_eq!(codes, vec!["missing_mark"; wanted], "{today}");
    }
}

#[test]
fn a_blank_term_that_the_table_contradicts() {
    let header = "instrument,kind,product,multiplier,coupon,maturity\nOWN\n";
    for (rows, wanted) in [
        ("S,future,P,\nU,future,P,100\n", 1),
        ("S,future,P,1\nU,future,P,100\n", 0),
        ("S,,,,0.02,2030-01-01\nU\n", 1),
    ] {
        let snapshot = Snapshot::small()
            .with("accounts.csv", "account,member,model\nA,M,coh\n")
            .with("instruments.csv", format!("{header}{rows}"));
        let codes = doubt_codes(&snapshot, "");
        assert_eq!(
            codes.iter().filter(|code| *code == "blank_term").count(),
            wanted,
            "{rows}"
        );
    }
}

#[test]
fn pledges_that_count_too_much() {
    let twice = Snapshot::small()
        .with("collateral.csv", "account,asset,amount\nA,EUR,5\n")
        .with(
            "collateral/again.csv",
            "account,asset,amount,date\nA,EUR,5,2025-01-02\n",
        );
    assert_eq!(doubt_codes(&twice, ""), ["duplicate_file"]);
    let per_hundred = Snapshot::small()
        .with("collateral.csv", "account,asset,amount\nA,JPY,5000\n")
        .with("fx.csv", "date,currency,rate\n2025-01-02,JPY,1.62\n");
    assert_eq!(doubt_codes(&per_hundred, ""), ["suspected_fx_rate"]);
}

#[test]
fn a_doubt_never_shows_one_member_the_trades_of_another() {
    let snapshot = Snapshot::small()
        .with("members.csv", "member,rating\nM,3\nN,3\n")
        .with(
            "accounts.csv",
            "account,member,model\nRIVAL,M,rbm\nTHIS,N,rbm\n",
        )
        .with(
            "trades.csv",
            format!("{TRADES}RIVAL,S,100,19.11,2025-01-02\nTHIS,S,100,4,2025-01-02\n"),
        )
        .with(
            "collateral.csv",
            "account,asset,amount,haircut\nTHIS,S,100,0.2\n",
        );
    let file = snapshot.file("statement.html");
    assert_eq!(
        snapshot
            .run(&format!("report --member N --output {file}"))
            .status,
        0
    );
    let statement = std::fs::read_to_string(file).unwrap();
    assert!(statement.contains("far from its close"));
    assert!(!statement.contains("RIVAL") && !statement.contains("19.11"));
}
