//! The three equity grids that the description prints, row by row.
//!
//! Their volatilities are printed to four digits, too few to give prices to five decimals. So each test takes the
//! range from the top row, and checks that the volatility behind it agrees with the printed one. The top row and the
//! row compared are each rounded by up to half a unit of the last digit, so the tolerance is one such unit.

use serde_json::Value;

use crate::support::*;

const PRICE_TOLERANCE: f64 = 0.000_01;
const PROFIT_TOLERANCE: f64 = 1.0;

/// Percentages are printed to two decimals.
const PERCENT_TOLERANCE: f64 = 0.000_05;

/// Besides its own rounding, a volatility carries that of the top price: at most 0.000005 ÷ 1.216 ÷ 5 × √260.
const VOLATILITY_TOLERANCE: f64 = PERCENT_TOLERANCE + 0.000_014;

/// A printed row. Its five columns are equal.
struct Row {
    price: f64,
    profit: i32,
}

const fn row(price: f64, profit: i32) -> Row {
    Row { price, profit }
}

/// Acacia Mining, short 37,337 at 1.786.
const FIGURE_2: [Row; 21] = [
    row(2.11535, -12_297),
    row(2.08241, -11_067),
    row(2.04948, -9_838),
    row(2.01654, -8_608),
    row(1.98361, -7_378),
    row(1.95067, -6_148),
    row(1.91774, -4_919),
    row(1.88480, -3_689),
    row(1.85187, -2_459),
    row(1.81893, -1_230),
    row(1.78600, 0),
    row(1.75307, 1_230),
    row(1.72013, 2_459),
    row(1.68720, 3_689),
    row(1.65426, 4_919),
    row(1.62133, 6_148),
    row(1.58839, 7_378),
    row(1.55546, 8_608),
    row(1.52252, 9_838),
    row(1.48959, 11_067),
    row(1.45665, 12_297),
];

/// Royal Dutch Shell, three listings netted at 24.60.
const FIGURE_4: [Row; 21] = [
    row(27.05946, -2_742_624),
    row(26.81352, -2_468_362),
    row(26.56757, -2_194_099),
    row(26.32162, -1_919_837),
    row(26.07568, -1_645_575),
    row(25.82973, -1_371_312),
    row(25.58379, -1_097_050),
    row(25.33784, -822_787),
    row(25.09189, -548_525),
    row(24.84595, -274_262),
    row(24.60000, 0),
    row(24.35405, 274_262),
    row(24.10811, 548_525),
    row(23.86216, 822_787),
    row(23.61621, 1_097_050),
    row(23.37027, 1_371_312),
    row(23.12432, 1_645_575),
    row(22.87838, 1_919_837),
    row(22.63243, 2_194_099),
    row(22.38648, 2_468_362),
    row(22.14054, 2_742_624),
];

/// Cell Therapeutics, short 17,444 at 1.216.
const FIGURE_30: [Row; 21] = [
    row(1.39607, -3_141),
    row(1.37806, -2_827),
    row(1.36005, -2_513),
    row(1.34205, -2_199),
    row(1.32404, -1_885),
    row(1.30603, -1_571),
    row(1.28803, -1_256),
    row(1.27002, -942),
    row(1.25201, -628),
    row(1.23401, -314),
    row(1.21600, 0),
    row(1.19799, 314),
    row(1.17999, 628),
    row(1.16198, 942),
    row(1.14397, 1_256),
    row(1.12597, 1_571),
    row(1.10796, 1_885),
    row(1.08995, 2_199),
    row(1.07195, 2_513),
    row(1.05394, 2_827),
    row(1.03593, 3_141),
];

#[test]
fn figure_2_equity_grid() {
    let explained = one_share(1.786, -37_337, FIGURE_2[0].price);
    check_grid(&explained, &FIGURE_2, 0.5947, 0.1844);
}

/// The figure prints a delta of 17,444 without its minus sign: its rows lose as the price rises.
#[test]
fn figure_30_scanning_range() {
    let explained = one_share(1.216, -17_444, FIGURE_30[0].price);
    check_grid(&explained, &FIGURE_30, 0.4775, 0.1481);
}

/// Two printed numbers do not fit the rest of the figure. Its delta is −1,155,078, where its positions and its rows
/// give −1,115,131. Its spread base is 3,081,215, where 161,838 × 24.60 and its charge give 3,981,215.
///
/// Its range is printed as 10.00% but is 9.998%, just under our minimum range, which is therefore turned off.
#[test]
fn figure_4_equal_spread() {
    // With so large a position, the top row's loss has more digits than its price.
    let range = f64::from(FIGURE_4[0].profit) / (-1_115_131.0 * 24.6);
    let instruments = format!(
        "instrument,currency,equal_to,bottom_vol\nA-NL,EUR,,{}\nA-GB,GBP,A-NL,\nB-GB,GBP,A-NL,\n",
        yearly_volatility(range)
    );
    let prices = [
        closes("A-NL", &[24.6]),
        closes("A-GB", &[20.56466]),
        closes("B-GB", &[21.39988]),
    ];
    let snapshot = account(
        &instruments,
        &prices.concat(),
        "A,A-GB,-318510\nA,A-NL,161838\nA,B-GB,-958459\n",
    )
    .with("fx.csv", "date,currency,rate\n2024-01-01,GBP,0.835\n");

    let explained = snapshot.json("explain --account A --set coh.equity.min_range=0");
    check_grid(&explained, &FIGURE_4, 0.3224, 0.1000);
    assert_eq!(underlying(&explained)["quantity"], -1_115_131.0);
    near(&explained["detail"]["equal_spread"], 39_812.0, 0.5);

    // The minimum range itself gives 1,115,131 × 2.46.
    let by_default = snapshot.json("explain --account A");
    assert_eq!(underlying(&by_default)["worst_case"], 2_743_222.26);
}

/// The yearly volatility whose five daily deviations span `range`.
fn yearly_volatility(range: f64) -> f64 {
    range / 5.0 * 260_f64.sqrt()
}

/// A `coh` account. Its shares have one close each, so their `bottom_vol` is their volatility.
fn account(instruments: &str, prices: &str, trades: &str) -> Snapshot {
    Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,coh\n")
        .with("instruments.csv", instruments)
        .with("prices.csv", format!("date,instrument,close\n{prices}"))
        .with(
            "trades.csv",
            format!("account,instrument,quantity\n{trades}"),
        )
}

/// Explains a position in a share whose grid reaches up to `top_price`.
fn one_share(close: f64, quantity: i32, top_price: f64) -> Value {
    let volatility = yearly_volatility(top_price / close - 1.0);
    let instruments = format!("instrument,bottom_vol\nS,{volatility}\n");
    account(
        &instruments,
        &closes("S", &[close]),
        &format!("A,S,{quantity}\n"),
    )
    .json("explain --account A")
}

/// The account's only underlying of the equity group.
fn underlying(explained: &Value) -> &Value {
    &explained["groups"][0]["underlyings"][0]
}

/// Checks the printed volatility and range, all 21 prices and all 105 cells.
fn check_grid(explained: &Value, printed: &[Row; 21], volatility: f64, range: f64) {
    let got = underlying(explained);
    near(&got["volatility"], volatility, VOLATILITY_TOLERANCE);
    near(&got["move_up"], range, PERCENT_TOLERANCE);
    near(&got["move_down"], range, PERCENT_TOLERANCE);
    for (at, row) in printed.iter().enumerate() {
        near(&got["prices"][at], row.price, PRICE_TOLERANCE);
        for column in 0..5 {
            near(
                &got["grid"][at][column],
                row.profit.into(),
                PROFIT_TOLERANCE,
            );
        }
    }
}
