//! Futures and options in a COH account, against hand calculations.

use serde_json::Value;

use crate::support::*;

/// The index U and the futures F1 and F2 close at 98, 99 and, on Wednesday 2024-01-03, at 100. With so short a history
/// the grid spans the minimum range of 10%, and each underlying pays its worst case.
fn market(trades: &str) -> Snapshot {
    let prices = [
        closes("U", &[98.0, 99.0, 100.0]),
        closes("F1", &[98.0, 99.0, 100.0]),
        closes("F2", &[98.0, 99.0, 100.0]),
        closes("PUT", &[22.5, 21.5, 20.5]),
    ];
    Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,coh\n")
        .with(
            "instruments.csv",
            "instrument,kind,multiplier,product,expiry,strike,right\nU,index\n\
             F1,future,10,P,2024-03-15\nF2,future,10,P,2024-06-21\nPUT,option,10,P,2024-03-15,120,put\n",
        )
        .with("prices.csv", format!("date,instrument,close\n{}", prices.concat()))
        .with("products.csv", "product,underlying,price_scan\nP,U,8\n")
        .with(
            "trades.csv",
            format!("account,instrument,quantity,price,trade_date,settlement_date\n{trades}"),
        )
}

fn variation_margin(snapshot: &Snapshot) -> Value {
    snapshot.account("")["detail"]["variation_margin"].clone()
}

fn under_derivatives(snapshot: Snapshot) -> Snapshot {
    snapshot.with("accounts.csv", "account,member,model\nA,M,derivatives\n")
}

#[test]
fn a_futures_gains_up_to_the_previous_close_are_paid() {
    // 100 units have a haircut of 1,000.
    for (trade, gain) in [
        ("10,50,2023-10-02,", 100.0),
        ("10,150,2023-10-02,2023-10-03", 100.0),
        ("10,,,", 100.0),
        ("-10,50,2024-01-02,", -100.0),
        ("10,103,2024-01-03,", -300.0),
    ] {
        let snapshot = market(&format!("A,F1,{trade}\n"));
        assert_eq!(variation_margin(&snapshot), gain, "{trade}");
        assert_eq!(
            snapshot.account("")["requirement"],
            1000.0 - gain,
            "{trade}"
        );
        assert_eq!(
            variation_margin(&under_derivatives(snapshot)),
            gain,
            "{trade}"
        );
    }
}

#[test]
fn an_options_premium_is_paid_unless_its_dates_say_otherwise() {
    // 100 units, sold at 22, are worth 2,050.
    for (dates, gain) in [
        (",", -2050.0),
        ("2024-01-02,", -2050.0),
        ("2024-01-02,2024-01-03", -2050.0),
        ("2024-01-03,", 150.0),
        ("2024-01-02,2024-01-04", 150.0),
        (",2024-01-04", 150.0),
    ] {
        let snapshot = market(&format!("A,PUT,-10,22,{dates}\n"));
        assert_eq!(variation_margin(&snapshot), gain, "{dates}");
    }
    assert_eq!(variation_margin(&market("A,PUT,-10\n")), -2050.0);
}

fn stress_loss(snapshot: Snapshot, shock: &str) -> Value {
    let table = format!("scenario,target,shock\nmove,*,{shock}\n");
    let stress = snapshot.with("stress.csv", table).json("stress");
    stress["scenarios"][0]["accounts"][0]["loss"].clone()
}

#[test]
fn closing_costs_only_what_is_unpaid() {
    // From the previous close of 99 to 80, whatever the trade price.
    assert_eq!(
        stress_loss(market("A,F1,10,50,2023-10-02\n"), "-0.2"),
        1900.0
    );
    // With no move at all, a sold option still has to be bought back.
    assert_eq!(stress_loss(market("A,PUT,-10\n"), "0"), 2050.0);
}

#[test]
fn a_shock_after_the_last_close_is_an_unpaid_loss() {
    let snapshot = market("A,F1,10,50,2023-10-02\n").with(
        "what-ifs/fall.toml",
        "format = 1\n[[edit]]\nkind = \"price\"\ntarget = \"F1\"\nshock = -0.05\n",
    );
    let flags = format!(
        "--as-of 2024-01-04 --params {}",
        snapshot.file("what-ifs/fall.toml")
    );
    assert_eq!(
        snapshot.account(&flags)["detail"]["variation_margin"],
        -500.0
    );
}

#[test]
fn a_back_test_counts_from_the_same_price_as_the_margin() {
    let path = [100.0, 100.0, 101.0, 88.0];
    let prices = [closes("U", &path), closes("F1", &path)].concat();
    let snapshot = market("A,F1,10,50,2023-10-02\n")
        .with("prices.csv", format!("date,instrument,close\n{prices}"));
    let breach = |positions: &str| {
        let flags = format!("--set coh.liquidation_days=1 --set backtest.positions={positions}");
        let breach = &snapshot.json(&format!("backtest {flags}"))["accounts"][0]["breach_days"][0];
        ["requirement", "loss"].map(|key| breach[key].as_f64())
    };
    // Bought at the close of 101; or held since 100, with a gain of 100 on both sides.
    assert_eq!(breach("current"), [Some(1010.0), Some(1300.0)]);
    assert_eq!(breach("actual"), [Some(910.0), Some(1200.0)]);
}

#[test]
fn a_future_that_is_only_held_changes_by_its_price_alone() {
    // 990 − 100, then 1,000 − 100.
    let diff = market("A,F1,10,50,2023-10-02\n").json("diff --from 2024-01-02");
    assert_eq!(diff["accounts"][0]["before"], 890.0);
    assert_eq!(
        [0, 1, 2, 3].map(|at| &diff["causes"][at]["change"]),
        [0.0, 10.0, 0.0, 0.0]
    );
}

/// F1 expires on the last day, after a rise from 99 to 100. The account sold 100 units earlier, and 20 today at 98.
fn expiring() -> Snapshot {
    market("A,F1,-10,50,2023-10-02\nA,F1,-2,98,2024-01-03\n").with(
        "instruments.csv",
        "instrument,kind,multiplier,product,expiry\nU,index\nF1,future,10,P,2024-01-03\nF2,index\nPUT,index\n",
    )
}

#[test]
fn the_expiry_days_variation_margin_is_shown_under_derivatives() {
    let snapshot = under_derivatives(expiring());
    assert_eq!(variation_margin(&snapshot), -140.0);
    assert_eq!(snapshot.account("")["requirement"], 0.0);
    assert_eq!(
        snapshot.account("--as-of 2024-01-04")["detail"]["variation_margin"],
        0.0
    );
    assert_eq!(stress_loss(snapshot, "0.2"), 0.0);
}

#[test]
fn the_expiry_days_loss_is_required_until_it_is_paid() {
    // Before the final run the 120 units still have their haircut of 1,200.
    assert_eq!(expiring().account("--run im02")["requirement"], 1340.0);
    assert_eq!(expiring().account("")["requirement"], 140.0);
    assert_eq!(expiring().account("--as-of 2024-01-04")["requirement"], 0.0);
    assert_eq!(stress_loss(expiring(), "0.2"), 140.0);
}

/// Long 100 units in March and short 40 in June: a haircut of 600, and a gain of 60.
const SPREAD: &str = "A,F1,10\nA,F2,-4\n";

#[test]
fn futures_spread_across_expiries_pay_the_products_charge() {
    // 40 units at 10% of the scan range of 8.
    let account = market(SPREAD).account("");
    assert_eq!(account["detail"]["calendar_charge"], 32.0);
    assert_eq!(account["requirement"], 600.0 + 32.0 - 60.0);
    let spread = &market(SPREAD).json("explain --account A")["calendar_spreads"][0];
    assert!(spread["product"] == "P" && spread["units"] == 40.0 && spread["per_unit"] == 0.8);
    let page = market(SPREAD).run("explain --account A").stdout;
    assert!(page.contains("10% of the scan range 8"), "{page}");

    let charge =
        |snapshot: &Snapshot, flags| snapshot.account(flags)["detail"]["calendar_charge"].clone();
    let own = market(SPREAD).with(
        "products.csv",
        "product,underlying,calendar_charge\nP,U,3\n",
    );
    assert_eq!(charge(&own, ""), 120.0);
    assert_eq!(
        charge(&own, "--set derivatives.product.P.calendar_charge=5"),
        200.0
    );
    assert_eq!(charge(&market("A,F1,10\nA,F2,4\n"), ""), 0.0);
}

#[test]
fn without_a_scan_range_the_grid_gives_the_calendar_charge() {
    // 40 units at 10% of the grid's move of 10.
    let no_range = market(SPREAD).with("products.csv", "product,underlying\nP,U\n");
    near(
        &no_range.account("")["detail"]["calendar_charge"],
        40.0,
        0.0,
    );
    let no_product = market(SPREAD).without("products.csv").with(
        "instruments.csv",
        "instrument,kind,multiplier,underlying,expiry\nU,index\nPUT,index\n\
         F1,future,10,U,2024-03-15\nF2,future,10,U,2024-06-21\n",
    );
    near(
        &no_product.account("")["detail"]["calendar_charge"],
        40.0,
        0.0,
    );
}

/// U splits 2:1 on the last day, and F1 with it: the previous close of 99 is one of 49.50, and F1 closes at 50.
fn splitting() -> Snapshot {
    let path = [98.0, 99.0, 50.0];
    let prices = [closes("U", &path), closes("F1", &path)].concat();
    market("A,F1,10,50,2023-10-02\n")
        .with("prices.csv", format!("date,instrument,close\n{prices}"))
        .with("actions.csv", "instrument,ex_date,ratio\nU,2024-01-03,2\n")
}

#[test]
fn a_futures_previous_close_follows_a_split() {
    // 200 units have gained 0.50 each, and have a haircut of 5 each.
    assert_eq!(variation_margin(&splitting()), 100.0);
    assert_eq!(splitting().account("")["requirement"], 900.0);
    assert_eq!(variation_margin(&under_derivatives(splitting())), 100.0);

    // The same as without the split: 990 − 100, then 1,000 − 100, all of it from the price.
    let diff = splitting().json("diff --from 2024-01-02");
    assert_eq!(diff["accounts"][0]["before"], 890.0);
    assert_eq!(
        [0, 1, 2, 3].map(|at| &diff["causes"][at]["change"]),
        [0.0, 10.0, 0.0, 0.0]
    );
}

#[test]
fn a_shock_on_an_ex_date_without_a_close_counts_from_the_restated_close() {
    // 200 units fall by 5% of 50.
    let snapshot = market("A,F1,10,50,2023-10-02\n")
        .with("instruments.csv", "instrument,kind,multiplier,product,expiry\nU,index\nF1,future,10,P,2024-03-15\nF2,index\nPUT,index\n")
        .with("actions.csv", "instrument,ex_date,ratio\nU,2024-01-04,2\n")
        .with(
            "what-ifs/fall.toml",
            "format = 1\n[[edit]]\nkind = \"price\"\ntarget = \"F1\"\nshock = -0.05\n",
        );
    let flags = format!(
        "--as-of 2024-01-04 --params {}",
        snapshot.file("what-ifs/fall.toml")
    );
    assert_eq!(
        snapshot.account(&flags)["detail"]["variation_margin"],
        -500.0
    );
}
