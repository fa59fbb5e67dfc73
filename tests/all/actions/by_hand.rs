//! Dividends, contracts and ties, against hand calculations.

use crate::support::*;

/// S closes at 10, 10, and then three times at `after`. A bought 100 at 10 on the second day.
fn house(actions: &str, prices: [f64; 5]) -> Snapshot {
    Snapshot::small()
        .with(
            "prices.csv",
            format!("date,instrument,close\n{}", closes("S", &prices)),
        )
        .with(
            "trades.csv",
            "account,instrument,quantity,price,trade_date\nA,S,100,10,2024-01-02\n",
        )
        .with(
            "actions.csv",
            format!("instrument,ex_date,ratio,dividend,prices_adjusted\n{actions}"),
        )
}

#[test]
fn a_dividend_comes_off_the_trade_price_before_the_split_divides_it() {
    // As traded, and as a vendor has it: × (1 − 2 ÷ 10) ÷ 2 = 0.4.
    for snapshot in [
        house("S,2024-01-03,2,2\n", [12.5, 10.0, 4.0, 4.0, 3.0]),
        house("S,2024-01-03,2,2,true\n", [5.0, 4.0, 4.0, 4.0, 3.0]),
    ] {
        // 200 at (10 − 2) ÷ 2 cost 800 and are worth 600: (200 + 25% × 600) × 1.35.
        let today = snapshot.json("explain --account A");
        assert_eq!(today["positions"][0]["quantity"], 200.0);
        assert_eq!(today["positions"][0]["initial_value"], 800.0);
        assert_eq!(today["requirement"], 472.5);
        assert_eq!(today["actions"][0]["source"], "actions.csv, line 2");
        near(
            &snapshot.json("check")["instruments"][1]["first_close"],
            5.0,
            1e-12,
        );

        let before = snapshot.json("explain --account A --as-of 2024-01-02");
        near(&before["positions"][0]["price"], 10.0, 1e-12);
        assert_eq!(before["requirement"], 337.5);
        assert_eq!(before["actions"], serde_json::json!([]));
        let closes_before = snapshot.json("check --as-of 2024-01-02");
        near(&closes_before["instruments"][1]["first_close"], 12.5, 1e-12);
    }
}

#[test]
fn a_back_test_credits_the_dividend_to_the_buyer() {
    // One share bought at 10 is two at 1 and a dividend of 2 by the end, so 100 lose 600.
    let snapshot = house("S,2024-01-03,2,2\n", [10.0, 10.0, 1.0, 1.0, 1.0]);
    let tested = snapshot.json("backtest --set pamp.equity.holding_days=3");
    let breaches = tested["accounts"][0]["breach_days"].as_array().unwrap();
    assert_eq!(breaches.len(), 2);
    for breach in breaches {
        assert_eq!(breach["loss"], 600.0);
    }
}

#[test]
fn an_ex_date_without_a_close_has_the_last_one_less_the_dividend() {
    let snapshot = house("S,2024-01-08,,1\n", [10.0; 5]);
    assert_eq!(snapshot.account("")["requirement"], 337.5);
    // 100 at 9, bought at 9: 25% × 900 × 1.35.
    let on_the_ex_date = snapshot.account("--as-of 2024-01-08 --run im01");
    assert_eq!(on_the_ex_date["requirement"], 303.75);
}

#[test]
fn fractions_of_a_share_net_to_nothing() {
    let trades = "account,instrument,quantity,price,trade_date\nA,S,100,11,2024-01-02\nA,S,-110,10,2024-01-04\n";
    let snapshot =
        house("S,2024-01-03,1.1\n", [11.0, 11.0, 10.0, 10.0, 10.0]).with("trades.csv", trades);
    let account = snapshot.json("explain --account A");
    assert_eq!(account["positions"][0]["quantity"], 0.0);
    assert_eq!(account["requirement"], 0.0);
}

/// S halves on 3 January. A is a COH account with 10 of `held`, which closes at `prices`.
fn with_related(held: &str, prices: [f64; 5], more_actions: &str) -> Snapshot {
    let instruments = "instrument,kind,equal_to,underlying,expiry,strike,right\n\
        S\nT,,S\nC,option,,S,2024-06-21,5,call\n";
    let share = closes("S", &[10.0, 10.0, 5.0, 5.1, 5.0]);
    house(&format!("S,2024-01-03,2\n{more_actions}"), [1.0; 5])
        .with("accounts.csv", "account,member,model\nA,M,coh\n")
        .with("instruments.csv", instruments)
        .with(
            "prices.csv",
            format!("date,instrument,close\n{share}{}", closes(held, &prices)),
        )
        .with(
            "trades.csv",
            format!("account,instrument,quantity\nA,{held},-10\n"),
        )
}

#[track_caller]
fn assert_incomplete(account: &serde_json::Value, words: &str) {
    assert_eq!(account["status"], "incomplete");
    assert!(
        account["reason"].as_str().unwrap().contains(words),
        "{account}"
    );
}

#[test]
fn an_option_that_lives_through_a_split_needs_its_own_row() {
    let prices = [1.0, 1.0, 0.5, 0.5, 0.5];
    let without = with_related("C", prices, "");
    assert_incomplete(
        &without.account(""),
        "C is on S, which splits on 2024-01-03",
    );
    assert_incomplete(
        &without.account("--as-of 2024-01-02"),
        "give the option a row",
    );
    assert_eq!(
        with_related("C", prices, "C,2024-01-03,2\n").account("")["status"],
        "call"
    );
    with_related("C", prices, "C,2024-01-03,3\n")
        .run("run")
        .refused(&[
            "actions.csv, line 3",
            "expected 2, the ratio of its underlying S",
        ]);

    // A negative close is no close, so this series is listed on the ex-date.
    let listed_later = with_related("C", [-1.0, -1.0, 0.5, 0.5, 0.5], "");
    assert_eq!(listed_later.account("")["status"], "call");
    let traded_before = "account,instrument,quantity,trade_date\nA,C,-10,2024-01-02\n";
    assert_incomplete(
        &listed_later.with("trades.csv", traded_before).account(""),
        "C is on S",
    );
}

#[test]
fn a_tie_does_not_hold_across_a_split_of_one_side() {
    let without = with_related("T", [10.0, 10.0, 5.0, 5.1, 5.0], "");
    assert_incomplete(
        &without.account(""),
        "does not split them alike on 2024-01-03",
    );

    let unsplit = with_related("T", [5.0, 5.0, 5.0, 5.1, 5.0], "T,2024-01-03,1\n");
    assert_eq!(unsplit.account("")["status"], "call");
    assert_incomplete(&unsplit.account("--as-of 2024-01-02"), "T is tied to S");
}

#[test]
fn pages_trace_a_restated_figure_to_its_rows() {
    let snapshot = house("S,2024-01-03,2\n", [10.0, 10.0, 5.0, 5.0, 5.0]).with(
        "collateral.csv",
        "account,asset,amount,haircut,date\nA,S,70,0.5,2024-01-01\n",
    );
    let page = snapshot.run("explain --account A").stdout;
    for words in [
        "quantity × 2 at price ÷ 2",
        "actions.csv, line 2",
        "70 in its row",
    ] {
        assert!(page.contains(words), "{words}: {page}");
    }
}
