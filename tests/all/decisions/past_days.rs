//! Each day has its own values.

use super::*;

#[test]
fn values_layer_by_date_whatever_their_order_in_the_file() {
    let decisions = buffer("2024-01-03", 0.9) + "until = 2024-01-04\n" + &buffer("2024-01-02", 0.5);
    let house = week()
        .with("params.toml", "rbm.buffer = 0.3\n")
        .with("decisions.toml", decisions);
    assert_eq!(
        totals(&house.json("history")),
        [350.0, 400.0, 500.0, 500.0, 400.0]
    );
    assert_eq!(house.account("--as-of 2024-01-04")["requirement"], 500.0);
    assert_eq!(
        totals(&house.json("history --set rbm.buffer=0.1")),
        [300.0; 5]
    );
}

#[test]
fn a_change_of_values_is_a_cause_of_its_own() {
    let house = week().with("decisions.toml", buffer("2024-01-04", 0.5));
    let causes = |from: &str| {
        let diff = house.json(&format!("diff --from {from}"));
        let causes = diff["causes"].as_array().unwrap().iter();
        causes
            .filter(|cause| cause["change"] != 0.0)
            .map(|cause| format!("{} {}", cause["cause"], cause["change"]))
            .collect::<Vec<_>>()
    };
    assert_eq!(causes("2024-01-03"), ["\"parameters\" 62.5"]);
    assert_eq!(causes("2024-01-04"), [""; 0]);
}

#[test]
fn the_fund_rests_on_the_margins_that_were_called() {
    // A fall of 50% costs 500. Against 337.50 until Thursday that leaves 162.50, and against Friday's 500 nothing.
    let house = week()
        .with("stress.csv", "scenario,target,shock\nfall,S,-0.5\n")
        .with("decisions.toml", buffer("2024-01-05", 0.9));
    let loss = |flags: &str| {
        house.json(&format!("fund --set fund.worst_move=false{flags}"))["members"][0]["max_loss"]
            .clone()
    };
    assert_eq!(loss(""), 162.5);
    assert_eq!(loss(" --set rbm.buffer=0.9"), 0.0);
}

#[test]
fn only_a_back_test_of_todays_positions_takes_todays_values() {
    // From the first day, 100 shares lose 400 in three days: more than 337.50, and less than 500.
    let prices = closes("S", &[10.0, 10.0, 10.0, 6.0, 10.0]);
    let house = week()
        .with("prices.csv", format!("date,instrument,close\n{prices}"))
        .with("decisions.toml", buffer("2024-01-05", 0.9));
    let current = house.json("backtest");
    assert_eq!(current["accounts"][0]["breaches"], 0);
    assert!(has_notice(&current, "todays_values"));
    let actual = house.json("backtest --set backtest.positions=actual");
    assert_eq!(actual["accounts"][0]["breaches"], 1);
    assert!(!has_notice(&actual, "todays_values"));
}

#[test]
fn a_scan_range_is_in_the_units_of_its_decision() {
    let house = week()
        .with("accounts.csv", "account,member,model\nA,M,derivatives\n")
        .with(
            "instruments.csv",
            "instrument,kind,product,expiry\nS,equity\nF,future,P,2024-03-15\n",
        )
        .with("products.csv", "product,underlying\nP,S\n")
        .with(
            "prices.csv",
            format!(
                "date,instrument,close\n{}{}",
                closes("S", &[10.0, 10.0, 10.0, 5.0]),
                closes("F", &[10.0, 10.0, 10.0, 5.0])
            ),
        )
        .with("actions.csv", "instrument,ex_date,ratio\nS,2024-01-04,2\n")
        .with(
            "trades.csv",
            "account,instrument,quantity,trade_date\nA,F,100,2024-01-01\n",
        )
        .with(
            "decisions.toml",
            decision("2024-01-02", "set.derivatives.product.P.price_scan = 3"),
        );
    assert_eq!(house.account("--as-of 2024-01-03")["requirement"], 300.0);
    assert_eq!(house.account("")["requirement"], 300.0);
}

/// One value for each model and for what they share, on the house that has them all.
#[test]
fn a_decision_never_changes_a_figure_dated_before_it() {
    let plain = Snapshot::copy_of(FIXED_HOUSE).without("decisions.toml");
    let window = "--set backtest.days=12 --set backtest.positions=actual";
    let history = plain.json(&format!("history {window}"));
    let days = history["days"].as_array().unwrap();
    let settings = [
        "'rbm.buffer' = 0.6, 'pamp.equity.floor' = 0.3, 'collateral.haircut' = 0.5",
        "'coh.equity.min_range' = 0.4, 'derivatives.vol_scan' = 0.2, 'derivatives.buffer' = 1",
        "'power.buffer' = 1, 'power.price_buffer.floor' = 500, 'runs.im01' = '09:00'",
    ];
    for (setting, first) in settings.into_iter().zip([5, 8, 11]) {
        let effective = days[first]["date"].as_str().unwrap();
        let decided = Snapshot::copy_of(FIXED_HOUSE).with(
            "decisions.toml",
            decision(effective, &format!("set = {{ {setting} }}")),
        );
        let changed = decided.json(&format!("history {window}"));
        assert_eq!(
            changed["days"].as_array().unwrap()[..first],
            days[..first],
            "{setting}"
        );
        assert_ne!(
            totals(&changed)[first],
            totals(&history)[first],
            "{setting}"
        );

        let eve = days[first - 1]["date"].as_str().unwrap();
        for command in ["run --run im01", "fund", &format!("backtest {window}")] {
            let line = format!("{command} --as-of {eve}");
            assert_eq!(decided.json(&line), plain.json(&line), "{line}: {setting}");
        }
    }
}

#[test]
fn what_is_wrong_with_a_decision_is_refused_by_line() {
    for (text, words) in [
        (
            decision("2024-01-02", "set = { \"rbm.bufer\" = 0.1 }"),
            ["line 5", "rbm.buffer"],
        ),
        (
            decision("2024-01-02", "[decision.set.rbm]\nbuffer = 9"),
            ["line 6", "0% to 500%"],
        ),
        (
            decision("2024-01-02", "set.pamp.instrument.X.floor = 0.1"),
            ["line 5", "unknown instrument"],
        ),
        (
            decision("2024-01-02", "reviewed = [\n\"rbm\",\n\"pamp.equit\"]"),
            ["line 7", "pamp.equity"],
        ),
        (
            decision("2024-01-02", "set.runs.im01 = \"15:00\""),
            ["line 5", "in this order"],
        ),
        (
            decision("2024-01-02", "sets = {}"),
            ["line 5", "unknown field"],
        ),
        (decision("2024-01-02", ""), ["line 2", "neither"]),
        (buffer("\"2.1.2024\"", 0.1), ["line 2", "expected a date"]),
        (buffer("2024-02-30", 0.1), ["line 2", "2024-02-30"]),
        (
            buffer("2024-01-02", 0.1) + "until = 2024-01-01",
            ["line 6", "from 2024-01-02 on"],
        ),
        (
            buffer("2024-01-02", 0.1) + &buffer("2024-01-02", 0.2),
            ["line 10", "line 1"],
        ),
    ] {
        week().with("decisions.toml", text).run("run").refused(&[
            "decisions.toml",
            words[0],
            words[1],
        ]);
    }
}

#[test]
fn a_decision_that_has_ended_may_name_an_instrument_that_is_gone() {
    let ended = decision(
        "2024-01-01",
        "until = 2024-01-02\nset.pamp.instrument.GONE.floor = 0.5",
    );
    assert_eq!(
        totals(&week().with("decisions.toml", ended).json("history")),
        [337.5; 5]
    );
}

/// A holds 100 futures, whose range of 3 is decided on Tuesday. The table has 2 from Monday, and `later` from Thursday.
fn with_later_range(later: f64) -> Snapshot {
    let prices = closes("S", &[10.0; 5]) + &closes("F", &[10.0; 5]);
    week()
        .with("accounts.csv", "account,member,model\nA,M,derivatives\n")
        .with("instruments.csv", "instrument,kind,product,expiry\nS,equity\nF,future,P,2024-03-15\n")
        .with("products.csv", format!("product,underlying,price_scan,valid_from\nP,S,2,2024-01-01\nP,S,{later},2024-01-04\n"))
        .with("prices.csv", format!("date,instrument,close\n{prices}"))
        .with("trades.csv", "account,instrument,quantity\nA,F,100\n")
        .with("decisions.toml", decision("2024-01-02", "set.derivatives.product.P.price_scan = 3"))
}

#[test]
fn a_later_row_that_asks_for_more_than_a_decision_is_a_doubt() {
    for (later, flags, is_doubted) in [
        (5.0, "", true),
        (5.0, " --as-of 2024-01-03", false),
        (2.5, "", false),
    ] {
        let run = with_later_range(later).json(&format!("run{flags}"));
        assert_eq!(run["accounts"][0]["requirement"], 300.0);
        assert_eq!(
            has_notice(&run, "overtaken_decision"),
            is_doubted,
            "{later}{flags}"
        );
        assert!(!is_doubted || run["accounts"][0]["certainty"] == "doubtful");
    }
}

#[test]
fn a_pair_of_expiries_that_can_never_form_is_a_doubt() {
    let doubts = |first: &str| {
        let pairs = format!(
            "derivatives.product.P.calendar_pairs=[{{first={first},second=2024-03-15,charge=1}}]"
        );
        let account = with_later_range(2.5).account(&format!("--set {pairs}"));
        account["doubts"].to_string()
    };
    assert!(doubts("2024-03-14").contains("unknown_expiry"));
    assert!(doubts("2024-03-15").contains("unknown_expiry"));
    assert!(!doubts("2023-12-15").contains("unknown_expiry"));
}

#[test]
fn a_published_range_is_what_an_adopted_one_changes_from() {
    let house = with_later_range(2.5).without("decisions.toml");
    let line = "adopt --set derivatives.product.P.price_scan=4 --effective 2024-01-08 --by CRO --reason why --dry-run";
    assert_eq!(house.json(line)["values"][0]["from"], 2.5);
}

#[test]
fn new_yardsticks_leave_earlier_days_as_they_were_judged() {
    let plain = Snapshot::copy_of(FIXED_HOUSE).without("decisions.toml");
    let today = plain.json("run")["as_of"].as_str().unwrap().to_owned();
    let yardsticks = "'pamp.equity.holding_days' = 10, 'pamp.equity.confidence' = 0.9, 'coh.liquidation_days' = 5";
    let decided = Snapshot::copy_of(FIXED_HOUSE).with(
        "decisions.toml",
        decision(&today, &format!("set = {{ {yardsticks} }}")),
    );
    let line = "backtest --set backtest.days=100 --set backtest.positions=actual";
    assert_eq!(decided.json(line)["accounts"], plain.json(line)["accounts"]);

    // 337.50 is 15.6% under 400.
    let reconciled = week()
        .with(
            "official_margins.csv",
            "date,account,requirement\n2024-01-04,A,400\n2024-01-05,A,400\n",
        )
        .with(
            "decisions.toml",
            decision("2024-01-05", "set.reconcile.tolerance = 0.5"),
        )
        .json("reconcile");
    assert_eq!(reconciled["trend"][0]["outside"], 1);
    assert_eq!(reconciled["trend"][1]["outside"], 0);
}
