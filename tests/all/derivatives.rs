//! Futures and options, against published examples and hand calculations.

use crate::support::*;

const INSTRUMENTS: &str = "instrument,kind,product,expiry,underlying,strike,right,style\nU,index\nV,index\n\
    F1,future,A,2025-03-21\nF2,future,A,2025-06-20\nG1,future,B,2025-03-21\n\
    C,option,A,2025-03-21,F1,100,call\nC2,option,A,2025-03-21,F1,80,call,american\n";

/// On 2025-01-02 everything is at 100; the call at 100 has a volatility of 20%.
fn market(products: &str, trades: &str) -> Snapshot {
    Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,derivatives\n")
        .with("instruments.csv", INSTRUMENTS)
        .with("prices.csv", prices("100", "2025-01-02,C,3.7,0.2\n2025-01-02,C2,19\n"))
        .with("products.csv", format!("product,underlying,price_scan,calendar_charge,rate,short_option_minimum,delivery_days,delivery_charge\n{products}"))
        .with("trades.csv", format!("account,instrument,quantity,price,trade_date\n{trades}"))
}

fn prices(future: &str, more: &str) -> String {
    format!(
        "date,instrument,close,implied_vol\n2025-01-02,U,100\n2025-01-02,V,100\n2025-01-02,F1,{future}\n2025-01-02,F2,100\n2025-01-02,G1,100\n{more}"
    )
}

const PLAIN: &str = "A,U,9\nB,V,9\n";

#[test]
fn the_published_spread_across_products() {
    let spreads = "priority,product_a,product_b,ratio_a,ratio_b,credit\n1,A,B,2,1,55%\n";
    assert_eq!(
        market("A,U,1750\nB,V,2500\n", "A,F1,2\nA,G1,-1\n")
            .with("spreads.csv", spreads)
            .account("")["requirement"],
        2700.0
    );
}

#[test]
fn the_published_spread_across_expiries() {
    let snapshot = market("A,U,1750,200\nB,V,1\n", "A,F1,1\nA,F2,-1\n");
    assert_eq!(snapshot.account("")["requirement"], 200.0);
    assert_eq!(
        snapshot.account("--set derivatives.product.A.calendar_charge=350")["requirement"],
        350.0
    );
}

#[test]
fn variation_margin_and_premium_are_shown_and_not_required() {
    let snapshot = market(
        PLAIN,
        "A,F1,10,90,2024-12-01\nA,F1,5,103,2025-01-02\nA,C,2,4,2025-01-02\nA,C,-2,9,2024-12-01\n",
    );
    let account = snapshot
        .with(
            "prices.csv",
            prices("100", "2024-12-31,F1,98\n2025-01-02,C,3.7\n"),
        )
        .account("");
    assert_eq!(
        [
            &account["detail"]["variation_margin"],
            &account["detail"]["premium"],
            &account["requirement"]
        ],
        [5.0, 8.0, 135.0]
    );
}

#[test]
fn expiry_day_and_delivery() {
    let later = "2025-01-02,C,3.7\n2025-03-21,C,0\n2025-03-24,U,100\n2025-03-25,U,100\n";
    let on = |products: &str, trades: &str, flags: &str| {
        market(products, trades)
            .with("prices.csv", prices("100", later))
            .account(flags)["requirement"]
            .clone()
    };
    // A short call at the money loses the whole scan range on its last day, and is gone in the final run.
    assert_eq!(
        [
            on(PLAIN, "A,C,-1\n", "--as-of 2025-03-21 --run im02"),
            on(PLAIN, "A,C,-1\n", "--as-of 2025-03-21")
        ],
        [9.0, 0.0]
    );
    let delivered = |day: &str| {
        on(
            "A,U,9,,,,2,4\nB,V,9\n",
            "A,F1,1\n",
            &format!("--as-of 2025-03-{day}"),
        )
    };
    assert_eq!(
        ["20", "21", "24", "25"].map(delivered),
        [9.0, 13.0, 13.0, 0.0]
    );
}

#[test]
fn hard_cases_give_a_sound_figure_or_none() {
    for rate in ["0", "-0.02"] {
        // A close under the intrinsic value of 20 fits no volatility. The short loses the scan range, and owes the close.
        let run = market(&format!("A,U,9,,{rate}\nB,V,9\n"), "A,C2,-1\n").json("run");
        near(&run["accounts"][0]["requirement"], 28.0, 0.2);
        assert!(has_notice(&run, "volatility_borrowed"));
    }
    let negative = |trades: &str| {
        market(PLAIN, trades)
            .with("prices.csv", prices("-37", "2025-01-02,C,1\n"))
            .account("")
    };
    assert!(
        negative("A,F1,1\n")["requirement"] == 9.0
            && negative("A,C,-1\n")["status"] == "incomplete"
    );
    assert_eq!(
        market(PLAIN, "A,C2,-1\n")
            .with("prices.csv", prices("100", "2025-01-02,C2,19\n"))
            .account("")["status"],
        "incomplete"
    );
    assert_eq!(
        market("A,U\nB,V\n", "A,F1,1\n").account("")["status"],
        "incomplete"
    );
}

#[test]
fn var_by_returns_by_proxy_and_by_differences() {
    let snapshot = |path: &[f64]| {
        let prices = format!(
            "date,instrument,close\n{}2024-01-05,V,50\n",
            closes("U", path)
        );
        market("", "")
            .with("prices.csv", prices)
            .with("products.csv", "product,underlying,proxy\nA,U,\nB,V,A\n")
            .json("products --set derivatives.lookback=4")
    };
    // Four returns of ± ln 1.1 have a sample deviation of ln 1.1 × √(4/3).
    let products = snapshot(&[100.0, 110.0, 100.0, 110.0, 100.0]);
    let var1 = 2.326_347_874 * 1.1_f64.ln() * (4.0_f64 / 3.0).sqrt();
    near(
        &products["products"][0]["var2_buffered"],
        var1 * 2_f64.sqrt() * 125.0,
        1e-6,
    );
    assert!(
        products["products"][0]["proposed"] == 45.3
            && products["products"][1]["proposed"] == 22.7
            && has_notice(&products, "var_from_proxy")
    );
    near(
        &snapshot(&[5.0, -5.0, 5.0, -5.0, 5.0])["products"][0]["var2"],
        2.326_347_874 * (800.0_f64 / 3.0).sqrt(),
        1e-6,
    );
}

/// Black-76 at the money with no interest, by the series of the normal distribution.
fn at_the_money(volatility: f64) -> f64 {
    let half = volatility * (78.0_f64 / 365.0).sqrt() / 2.0;
    200.0 * (half - half.powi(3) / 6.0 + half.powi(5) / 40.0) / (2.0 * std::f64::consts::PI).sqrt()
}

#[test]
fn options_in_a_coh_account_fill_the_volatility_columns() {
    let explained = market(PLAIN, "A,C,-1000\n")
        .with("accounts.csv", "account,member,model\nA,M,coh\n")
        .json("explain --account A");
    let underlying = &explained["groups"][0]["underlyings"][0];
    // 78 days to expiry shift the volatility by 70%.
    near(
        &underlying["grid"][10][4],
        -1000.0 * (at_the_money(0.34) - at_the_money(0.2)),
        0.01,
    );
    near(
        &underlying["grid"][10][0],
        -1000.0 * (at_the_money(0.06) - at_the_money(0.2)),
        0.01,
    );
    near(
        &underlying["greeks"]["vega"],
        -1000.0 * (at_the_money(0.21) - at_the_money(0.2)),
        0.01,
    );
    assert_eq!(underlying["underlying"], "U");
}

#[test]
fn stress_reprices_on_the_underlyings_shock_and_on_volatility() {
    let loss = |trades: &str, row: &str| {
        let stress = market(PLAIN, trades)
            .with(
                "stress.csv",
                format!("scenario,target,shock,factor\n{row}\n"),
            )
            .json("stress");
        stress["scenarios"][0]["accounts"][0]["loss"].clone()
    };
    assert_eq!(loss("A,F1,30\nA,F2,-10\n", "x,U,-0.25"), 500.0);
    near(
        &loss("A,C,-1000\n", "x,U,0.5,vol"),
        1000.0 * (3.7 + at_the_money(0.3) - at_the_money(0.2)),
        0.01,
    );
}

#[test]
fn an_option_without_strike_right_or_expiry_is_refused() {
    for (row, column) in [
        ("X,option,A,2025-03-21,F1,,call", "strike"),
        ("X,option,A,2025-03-21,F1,100,", "right"),
        ("X,option,A,,F1,100,put", "expiry"),
        ("X,future,Z", "product"),
    ] {
        market(PLAIN, "")
            .with("instruments.csv", format!("{INSTRUMENTS}{row}\n"))
            .run("run")
            .refused(&[&format!("instruments.csv, line 9, column {column}")]);
    }
}

/// At 20% the call is worth 3.69.
#[test]
fn an_option_close_far_from_its_model_value_is_doubted() {
    let doubted = |rows: &str, command: &str| {
        let more = "C3,option,A,2025-03-21,F1,100,put\n";
        let snapshot =
            market(PLAIN, "A,C,1\n").with("instruments.csv", format!("{INSTRUMENTS}{more}"));
        let rest = "2025-01-02,C2,20.1,0.2\n2025-01-02,C3,3.7\n";
        has_notice(
            &snapshot
                .with("prices.csv", prices("100", &format!("{rows}\n{rest}")))
                .json(command),
            "suspected_option_price",
        )
    };
    for command in ["run", "explain --account A"] {
        let closes = ["3.7", "3.7,0.2", "37", "37,0.2", "0.37"]
            .map(|close| doubted(&format!("2025-01-02,C,{close}"), command));
        assert_eq!(closes, [false, false, true, true, true]);
    }
}

#[test]
fn futures_that_have_expired_or_have_no_expiry_are_pointed_out() {
    let snapshot = market(PLAIN, "A,F1,1\nA,F2,-1\n");
    assert!(
        !has_notice(&snapshot.json("run"), "expired_position")
            && !has_notice(&snapshot.json("run"), "blank_expiry")
    );
    assert!(has_notice(
        &snapshot.json("run --as-of 2025-03-24"),
        "expired_position"
    ));
    let undated = INSTRUMENTS
        .replace("future,A,2025-03-21", "future,A")
        .replace("future,A,2025-06-20", "future,A");
    assert!(has_notice(
        &snapshot.with("instruments.csv", undated).json("run"),
        "blank_expiry"
    ));
}

#[test]
fn a_charge_in_points_is_not_guessed_at() {
    let snapshot = market(PLAIN, "A,F1,1\nA,F2,-1\n");
    let key = "--set derivatives.product.A.calendar_charge";
    snapshot
        .run(&format!("run {key}=1,750"))
        .refused(&["1.750 or 1750"]);
    snapshot
        .run(&format!("run {key}=10%"))
        .refused(&["not a percentage"]);
    assert_eq!(
        snapshot.account(&format!("{key}=1,75"))["requirement"],
        1.75
    );
}

#[test]
fn explain_names_a_stale_underlying() {
    let later: String = ["03", "06", "07"]
        .map(|day| format!("2025-01-{day},F1,100\n"))
        .concat();
    let snapshot = market(PLAIN, "A,F1,1\n").with("prices.csv", prices("100", &later));
    assert!(has_notice(
        &snapshot.json("explain --account A"),
        "stale_price"
    ));
}

#[test]
fn a_pair_of_expiries_pays_its_own_charge_and_the_rest_the_products() {
    let snapshot = market("A,U,9,2\nB,V,9\n", "A,F1,5\nA,F2,-3\nA,F3,-2\n")
        .with(
            "instruments.csv",
            format!("{INSTRUMENTS}F3,future,A,2025-09-19\n"),
        )
        .with("prices.csv", prices("100", "2025-01-02,F3,100\n"));
    let pair = |second: &str| {
        format!(
            "run --set derivatives.product.A.calendar_pairs=[{{first=2025-03-21,second={second},charge=7}}]"
        )
    };
    // 2 × 7 for the new crop, and 3 × 2.
    assert_eq!(
        snapshot.json(&pair("2025-09-19"))["accounts"][0]["requirement"],
        20.0
    );
    assert!(has_notice(
        &snapshot.json(&pair("2025-09-18")),
        "unknown_expiry"
    ));
    let under_coh = snapshot.with("accounts.csv", "account,member,model\nA,M,coh\n");
    assert_eq!(
        under_coh.json(&pair("2025-09-19"))["accounts"][0]["detail"]["calendar_charge"],
        20.0
    );
}

#[test]
fn the_delivery_charge_can_start_some_business_days_before_expiry() {
    // The future expires on Friday 21 March, and its scan risk is 9.
    let snapshot = market("A,U,9,,,,2,50\nB,V,9\n", "A,F1,1\n");
    let on = |day: &str| {
        snapshot.account(&format!(
            "--as-of {day} --set derivatives.product.A.delivery_lead_days=5"
        ))["requirement"]
            .clone()
    };
    assert_eq!([on("2025-03-13"), on("2025-03-14")], [9.0, 59.0]);
}
