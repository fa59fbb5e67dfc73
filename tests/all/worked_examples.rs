//! The example that each method's page works by hand. Its figures must be both the page's and the program's.

use std::fs;

use serde_json::Value;

use crate::support::*;

/// The section "Example" of a page under docs/, with single spaces between its words.
struct Example(String);

impl Example {
    fn on(page: &str) -> Self {
        let path = format!("{}/docs/{page}.md", env!("CARGO_MANIFEST_DIR"));
        let text = fs::read_to_string(path).unwrap();
        let (_, rest) = text.split_once("\n## Example\n").unwrap();
        let section = rest.split("\n## ").next().unwrap();
        Self(section.split_whitespace().collect::<Vec<_>>().join(" "))
    }

    /// Checks that the page has these passages, which give the inputs of the test.
    #[track_caller]
    fn states(&self, passages: &[&str]) {
        for passage in passages {
            assert!(self.0.contains(passage), "the page lacks `{passage}`");
        }
    }

    /// Checks that the page names these settings, and gives them as flags.
    #[track_caller]
    fn flags(&self, settings: &[&str]) -> String {
        self.states(settings);
        format!("--set {}", settings.join(" --set "))
    }

    /// Checks that the page prints `figure` as a whole word, and that `got` agrees with it.
    ///
    /// A figure with decimals agrees to its last digit. One without is exact to the cent.
    #[track_caller]
    fn shows(&self, got: &Value, figure: &str) {
        let mut words = self.0.split(' ');
        assert!(
            words.any(|word| word.trim_matches(['*', '(', ')', ',', '.', ';', ':']) == figure),
            "the page lacks {figure}"
        );
        let scale = if figure.ends_with('%') { 0.01 } else { 1.0 };
        let digits = figure.replace([',', '%'], "").replace('−', "-");
        let decimals = digits.split_once('.').map_or(2, |(_, after)| after.len());
        let tolerance = 0.5 / 10_f64.powf(decimals as f64);
        near(
            got,
            digits.parse::<f64>().unwrap() * scale,
            tolerance * scale,
        );
    }

    /// Checks a row of a table, which has the figure under `key` of each object in `list`.
    #[track_caller]
    fn shows_row(&self, list: &Value, key: &str, figures: [&str; 3]) {
        self.states(&[&figures.join(" | ")]);
        for (at, figure) in figures.into_iter().enumerate() {
            self.shows(&list[at][key], figure);
        }
    }
}

#[test]
fn cash_margin() {
    let page = Example::on("cash-margin");
    page.states(&[
        "100, 100, 100, 100, 104, 96 and 92",
        "rating 3",
        "bought 1,000 at 95",
        "20,000 of collateral",
    ]);
    let flags = page.flags(&["pamp.equity.lookbacks=[4]", "pamp.equity.min_history=5"]);
    let prices = closes("S", &[100.0, 100.0, 100.0, 100.0, 104.0, 96.0, 92.0]);
    let snapshot = Snapshot::small()
        .with("instruments.csv", "instrument\nS\n")
        .with("prices.csv", format!("date,instrument,close\n{prices}"))
        .with(
            "trades.csv",
            "account,instrument,quantity,price\nA,S,1000,95\n",
        )
        .with("collateral.csv", "account,asset,amount\nA,EUR,20000\n");

    let pamp = snapshot.json(&format!("pamp {flags}"));
    let set = &pamp["instruments"][0]["sets"][0];
    page.shows(&set["outside"], "1");
    page.shows(&set["max_mar"], "8%");
    page.shows(&set["min_mar"], "4%");
    page.shows(&set["nor_mar"], "13.30%");

    let account = snapshot.json(&format!("explain --account A {flags}"));
    let position = &account["positions"][0];
    page.shows(&position["risk_factor"], "13.30%");
    page.shows(&position["initial_value"], "95,000");
    page.shows(&position["liquidation_value"], "92,000");
    page.shows(&position["additional_margin"], "−12,236");
    page.shows(&position["margin"], "15,236");
    page.shows(&account["detail"]["credit_factor"], "1.35");
    page.shows(&account["requirement"], "20,568.60");
    page.shows(&account["call"], "568.60");
}

/// The closes that end at 100 after these log returns, which are in percent.
fn closes_ending_at_100(returns: [f64; 4]) -> [f64; 5] {
    let mut closes = [100.0; 5];
    for day in (0..returns.len()).rev() {
        closes[day] = closes[day + 1] / (returns[day] / 100.0).exp();
    }
    closes
}

#[test]
fn correlation_haircut() {
    let page = Example::on("coh");
    page.states(&[
        "close at 100",
        "| X | 1, −1, 1, −1 | long 1,000 | 99 |",
        "| Y | 1.24, −0.68, 0.68, −1.24 | short 1,000 | 100 |",
        "| Z | 1, −1, −1, 1 | long 200 | 100 |",
    ]);
    let flags = page.flags(&["coh.min_returns=4", "coh.pca_weighting=equal"]);
    let prices = [
        closes("X", &closes_ending_at_100([1.0, -1.0, 1.0, -1.0])),
        closes("Y", &closes_ending_at_100([1.24, -0.68, 0.68, -1.24])),
        closes("Z", &closes_ending_at_100([1.0, -1.0, -1.0, 1.0])),
    ];
    let account = Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,coh\n")
        .with("instruments.csv", "instrument\nX\nY\nZ\n")
        .with(
            "prices.csv",
            format!("date,instrument,close\n{}", prices.concat()),
        )
        .with(
            "trades.csv",
            "account,instrument,quantity,price\nA,X,1000,99\nA,Y,-1000,100\nA,Z,200,100\n",
        )
        .json(&format!("explain --account A {flags}"));

    let group = &account["groups"][0];
    let [x, y, z] = [0, 1, 2].map(|at| &group["underlyings"][at]);
    for share in [x, y, z] {
        assert_eq!(share["volatility_type"], "minimum");
        page.shows(&share["move_down"], "10%");
    }
    page.shows(&group["eigenvalues"][0], "1.96");
    page.shows(&group["eigenvalues"][1], "1");
    for share in [x, y] {
        page.shows(&share["beta"][0], "0.7071");
        page.shows(&share["beta"][1], "0");
        page.shows(&share["residual"], "0.1414");
        page.shows(&share["worst_case"], "10,000");
    }
    page.shows(&z["beta"][1], "1");
    page.shows(&z["residual"], "0");
    page.shows(&z["worst_case"], "2,000");
    // The middle row has R1 = 0, and the first column R2 = −5.
    page.shows(&group["grid"][10][0], "−4,000");

    let detail = &account["detail"];
    page.shows(&detail["equity"], "4,000");
    page.shows(&detail["hcd"], "2,000");
    page.shows(&detail["hcu"], "22,000");
    page.shows(&detail["portfolio_margin_limit"], "2,000");
    page.shows(&detail["initial_margin"], "6,000");
    page.shows(&detail["variation_margin"], "1,000");
    page.shows(&account["requirement"], "5,000");
}

#[test]
fn electricity() {
    let page = Example::on("power");
    page.states(&[
        "Wednesday, 8 January 2025",
        "power rating 4",
        "at 100 per MWh",
        "bought 300 MWh for Tuesday, sold 50 for Wednesday and bought 600 for Thursday",
        "1,000 MWh of green electricity at an average value of 2",
        "100 is still undelivered",
    ]);
    let trades = "P,2025-01-07,300,100\nP,2025-01-08,-50,100\nP,2025-01-09,600,100\n";
    let account = Snapshot::empty()
        .with("snapshot.toml", "as_of = 2025-01-08\n")
        .with("members.csv", "member,power_rating\nM,4\n")
        .with("accounts.csv", "account,member,model\nP,M,power\n")
        .with(
            "power_trades.csv",
            format!("account,delivery_date,mwh,price\n{trades}"),
        )
        .with(
            "green.csv",
            "account,previous_month_mwh,average_value,undelivered_value\nP,1000,2,100\n",
        )
        .json("explain --account P");

    for (day, payment) in ["30,000", "0", "60,000"].into_iter().enumerate() {
        page.shows(&account["payments"][day]["payment"], payment);
    }
    let detail = &account["detail"];
    page.shows(&detail["mean"], "30,000");
    page.shows(&detail["sigma"], "42,426.41");
    page.shows(&detail["horizon_days"], "3");
    page.shows(&detail["rounded_margin"], "279,500");
    page.shows(&detail["green"], "2,500");
    page.shows(&detail["account_margin"], "282,000");
    page.shows(&detail["credit_factor"], "1.30");
    page.shows(&account["requirement"], "366,600");
}

#[test]
fn futures() {
    let page = Example::on("derivatives");
    page.states(&[
        "100, 102, 100, 102 and 100",
        "long 10 March futures and short 4 June futures",
        "multiplier of 100",
    ]);
    let flags = page.flags(&["derivatives.lookback=4"]);
    let instruments = "instrument,kind,product,expiry,multiplier\nU,index,,,\n\
        MAR,future,P,2024-03-15,100\nJUN,future,P,2024-06-21,100\n";
    let index = closes("U", &[100.0, 102.0, 100.0, 102.0, 100.0]);
    let snapshot = Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,derivatives\n")
        .with("instruments.csv", instruments)
        .with("products.csv", "product,underlying\nP,U\n")
        .with(
            "prices.csv",
            format!("date,instrument,close\n{index}2024-01-05,MAR,100\n2024-01-05,JUN,100\n"),
        )
        .with(
            "trades.csv",
            "account,instrument,quantity\nA,MAR,10\nA,JUN,-4\n",
        );

    let review = snapshot.json(&format!("products {flags}"));
    let range = &review["products"][0];
    page.shows(&range["var1"], "5.3195%");
    page.shows(&range["var2"], "7.523");
    page.shows(&range["var2_buffered"], "9.404");
    page.shows(&range["price_scan"], "9.41");

    let account = snapshot.json(&format!("explain --account A {flags}"));
    let product = &account["products"][0];
    for (scenario, loss) in [(13, "5,646"), (14, "5,646"), (16, "3,952.20")] {
        page.shows(&product["losses"][scenario - 1], loss);
    }
    page.shows(&product["scan_risk"], "5,646");
    page.shows(&product["calendar_charge"], "376.40");
    page.shows(&account["requirement"], "6,022.40");
}

#[test]
fn default_fund() {
    let page = Example::on("default-fund");
    page.states(&[
        "rating 3",
        "a fall of 70%",
        "| Role | general | direct | direct |",
        "| Position | 1,200,000 | 600,000 | 200,000 |",
    ]);
    let snapshot = Snapshot::small()
        .with(
            "members.csv",
            "member,role,rating\nK,general,3\nL,direct,3\nM,direct,3\n",
        )
        .with(
            "accounts.csv",
            "account,member,model\nA,K,rbm\nB,L,rbm\nC,M,rbm\n",
        )
        .with(
            "trades.csv",
            "account,instrument,quantity,price\nA,S,120000,10\nB,S,60000,10\nC,S,20000,10\n",
        )
        .with("stress.csv", "scenario,target,shock\ncrash,*,-0.7\n");
    let run = snapshot.json("run");
    let stress = snapshot.json("stress");
    let fund = snapshot.json("fund");

    page.shows_row(
        &run["accounts"],
        "requirement",
        ["405,000", "202,500", "67,500"],
    );
    page.shows_row(
        &stress["scenarios"][0]["accounts"],
        "loss",
        ["840,000", "420,000", "140,000"],
    );
    page.shows_row(
        &fund["members"],
        "max_loss",
        ["435,000", "217,500", "72,500"],
    );
    page.shows_row(&fund["members"], "fixed", ["250,000", "50,000", "50,000"]);
    page.shows_row(
        &fund["members"],
        "dynamic",
        ["225,000", "112,500", "37,500"],
    );
    page.shows_row(
        &fund["members"],
        "contribution",
        ["475,000", "162,500", "87,500"],
    );

    page.shows(&fund["norm_size"], "725,000");
    page.shows(&fund["min_size"], "350,000");
    page.shows(&fund["dynamic_size"], "375,000");
    page.shows(&fund["size"], "725,000");
}
