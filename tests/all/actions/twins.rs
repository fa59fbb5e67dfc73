//! A house with splits and their rows, against its twin in which nothing ever split.

use serde_json::Value;

use crate::support::*;

/// The weekdays with prices. The last is the snapshot's day.
const DAYS: usize = 300;
/// Trades are made on these days, and stay open.
const TRADE_DAYS: [usize; 6] = [270, 284, 289, 290, 294, 298];
/// The share has no close of its own on these days.
const GAP: [usize; 2] = [294, 295];
/// Nothing has a close on this day.
const HOLIDAY: usize = 292;
/// Everything that splits: a share, its second listing, a right that moves with it, a future and an option.
const SPLITTING: [&str; 5] = ["X", "X2", "R", "F", "C"];
const STRIKE: f64 = 100.0;

/// A house whose share X splits by each ratio from each weekday on.
#[derive(Clone, Copy)]
struct House {
    splits: &'static [(usize, f64)],
    prices_adjusted: bool,
}

const PLAIN: House = House::with(&[]);

impl House {
    const fn with(splits: &'static [(usize, f64)]) -> Self {
        Self {
            splits,
            prices_adjusted: false,
        }
    }

    /// How many shares one of the first day has become by `day`.
    fn shares(self, id: &str, day: usize) -> f64 {
        if !SPLITTING.contains(&id) {
            return 1.0;
        }
        let past = self.splits.iter().filter(|(ex_day, _)| *ex_day <= day);
        past.map(|(_, ratio)| ratio).product()
    }

    fn prices(self, dates: &[String]) -> String {
        let mut rows = String::from("date,instrument,close,volume,time\n");
        for day in (0..DAYS).filter(|day| *day != HOLIDAY) {
            for id in ["X", "X2", "R", "F", "C", "Y"] {
                let units_day = if self.prices_adjusted {
                    usize::MAX
                } else {
                    day
                };
                let shares = self.shares(id, units_day);
                let close = close(id, day) / shares;
                let date = &dates[day];
                let is_missing = id != "Y" && GAP.contains(&day);
                if !is_missing {
                    rows += &format!("{date},{id},{close},{},\n", 900.0 * shares);
                }
                if day == 289 || day == 290 {
                    rows += &format!("{date},{id},{},,10:00\n", close * 1.02);
                }
            }
        }
        rows
    }

    fn trades(self, dates: &[String]) -> String {
        let held = [
            ("RBM", "X", -4000.0),
            ("RBM", "Y", 1000.0),
            ("COH", "X", 9000.0),
            ("COH", "X2", -2000.0),
            ("COH", "R", -500.0),
            ("COH", "Y", -3000.0),
            ("COH", "F", -10.0),
            ("COH", "C", -20.0),
            ("DER", "F", 30.0),
            ("DER", "C", -40.0),
            ("DER", "G", -20.0),
        ];
        let mut rows = String::from("account,instrument,quantity,price,trade_date\n");
        for (account, id, quantity) in held {
            for day in TRADE_DAYS {
                let shares = self.shares(id, day);
                let price = close(id, day) * 1.001 / shares;
                rows += &format!(
                    "{account},{id},{},{price},{}\n",
                    quantity * shares,
                    dates[day]
                );
            }
        }
        let shares = self.shares("X", DAYS - 1);
        rows += &format!("LIST,X,{},,\n", 700.0 * shares);
        rows + &format!("LIST,X2,{},{},\n", -600.0 * shares, 90.0 / shares)
    }

    fn actions(self, dates: &[String]) -> String {
        let mut rows = String::from("instrument,ex_date,ratio,prices_adjusted\n");
        for (day, ratio) in self.splits {
            // The future follows by itself.
            for id in SPLITTING.iter().filter(|id| **id != "F") {
                rows += &format!("{id},{},{ratio},{}\n", dates[*day], self.prices_adjusted);
            }
        }
        rows
    }

    fn snapshot(self) -> Snapshot {
        let dates = weekdays(DAYS + 10);
        let today = self.shares("X", DAYS - 1);
        let instruments = format!(
            "instrument,kind,multiplier,equal_to,absolute_to,product,expiry,strike,right\n\
            X\nX2,,,X\nR,,,,X\nY\nF,future,100,,,P,2025-06-20\nG,future,100,,,Q,2025-06-20\n\
            C,option,100,,,P,2025-06-20,{},call\n",
            STRIKE / today
        );
        let then = self.shares("X", 286);
        let products = format!(
            "product,underlying,price_scan,short_option_minimum,valid_from\nP,X,{},{},\nP,X,{},{},{}\nQ,Y,5,,\n",
            9.0 / today,
            1.0 / today,
            11.0 / then,
            20.0 / then,
            dates[286]
        );
        let collateral = format!(
            "account,asset,amount,haircut,date\nRBM,X,{},0.3,{}\nRBM,X,{},0.3,{}\nCOH,X,{},0.3,\n",
            1000.0 * self.shares("X", 280),
            dates[280],
            1200.0 * self.shares("X", 296),
            dates[296],
            800.0 * today
        );
        let futures_of_y: String = (0..DAYS)
            .filter(|day| *day != HOLIDAY)
            .map(|day| format!("{},G,{}\n", dates[day], close("G", day)))
            .collect();
        Snapshot::small()
            .with(
                "accounts.csv",
                "account,member,model\nRBM,M,rbm\nCOH,M,coh\nDER,M,derivatives\nLIST,M,rbm\n",
            )
            .with("instruments.csv", instruments)
            .with("holidays.csv", format!("date\n{}\n", dates[HOLIDAY]))
            .with("prices.csv", self.prices(&dates))
            .with(
                "prices/g.csv",
                format!("date,instrument,close\n{futures_of_y}"),
            )
            .with("trades.csv", self.trades(&dates))
            .with("collateral.csv", collateral)
            .with("products.csv", products)
            .with(
                "spreads.csv",
                format!("priority,product_a,product_b,credit,ratio_a\n1,P,Q,0.5,{today}\n"),
            )
            .with(
                "stress.csv",
                format!(
                    "scenario,target,from,to\nreplay,*,{},{}\n",
                    dates[283], dates[296]
                ),
            )
            .with("params.toml", "backtest.days = 25\n")
            .with("actions.csv", self.actions(&dates))
    }
}

/// An instrument's close in the units of the first day.
fn close(id: &str, day: usize) -> f64 {
    let time = day as f64;
    let x = 100.0 + 9.0 * (time * 0.37).sin() + 4.0 * (time * 1.9).sin();
    let y = 50.0 + 3.0 * (time * 0.41).sin() + 2.0 * (time * 2.3).cos();
    match id {
        "X" => x,
        "X2" => x + 0.1 * time.cos(),
        "R" => x - 60.0,
        "F" => x * 1.01,
        "C" => (x - STRIKE).max(0.0) + 6.0,
        "Y" => y,
        _ => y * 1.01,
    }
}

/// The keys that tell of the files or of units, and so differ between twins.
const NOT_COMPARED: [&str; 3] = ["fingerprint", "notices", "doubts"];

/// Amounts may be a cent or two apart, since they are rounded from other intermediate figures.
#[track_caller]
fn assert_alike(got: &Value, want: &Value, path: &str) {
    match (got, want) {
        (Value::Object(got), Value::Object(want)) => {
            for (key, want) in want {
                if !NOT_COMPARED.contains(&key.as_str()) {
                    assert_alike(&got[key], want, &format!("{path}.{key}"));
                }
            }
        }
        (Value::Array(got), Value::Array(want)) => {
            assert_eq!(got.len(), want.len(), "{path}");
            for (place, (got, want)) in got.iter().zip(want).enumerate() {
                assert_alike(got, want, &format!("{path}[{place}]"));
            }
        }
        (Value::Number(got), Value::Number(want)) => {
            let want = want.as_f64().unwrap();
            let tolerance = if want.abs() > 100.0 { 0.021 } else { 1e-6 };
            let distance = (got.as_f64().unwrap() - want).abs();
            assert!(distance <= tolerance, "{path}: got {got}, want {want}");
        }
        _ => assert_eq!(got, want, "{path}"),
    }
}

/// One split; several, with a reverse one, on a holiday, in a gap and after the last price; the same, adjusted.
fn split_houses() -> [Snapshot; 3] {
    let several = House::with(&[
        (100, 3.0),
        (285, 0.25),
        (HOLIDAY, 2.0),
        (294, 1.5),
        (295, 5.0),
        (DAYS + 1, 4.0),
    ]);
    let adjusted = House {
        prices_adjusted: true,
        ..several
    };
    [House::with(&[(290, 1.5)]), several, adjusted].map(House::snapshot)
}

/// Runs each command on the plain house and on the split ones, and compares the part of the result at `pointer`.
fn compare(commands: &[String], pointer: &str) {
    let plain = PLAIN.snapshot();
    let split = split_houses();
    for command in commands {
        let want = plain.json(command);
        assert_ne!(want["partial"], true, "{command}");
        for (place, house) in split.iter().enumerate() {
            let got = house.json(command);
            let path = format!("house {place}, `{command}`: {pointer}");
            assert_alike(
                got.pointer(pointer).unwrap(),
                want.pointer(pointer).unwrap(),
                &path,
            );
        }
    }
}

#[test]
fn margins_and_collateral_are_the_same_on_days_before_and_after() {
    let dates = weekdays(DAYS + 10);
    let days = [
        284,
        285,
        289,
        290,
        HOLIDAY,
        293,
        294,
        295,
        296,
        DAYS - 1,
        DAYS + 1,
    ];
    let mut commands = days
        .map(|day| format!("run --as-of {}", dates[day]))
        .to_vec();
    for day in [289, 290, 294, DAYS + 1] {
        commands.push(format!("run --as-of {} --run im01", dates[day]));
    }
    compare(&commands, "");

    let today = PLAIN.snapshot().json("run");
    for account in today["accounts"].as_array().unwrap() {
        assert!(
            account["requirement"].as_f64().unwrap() > 1000.0,
            "{account}"
        );
    }
}

#[test]
fn what_looks_across_days_is_the_same() {
    let dates = weekdays(DAYS);
    let commands = [
        "history".into(),
        "fund".into(),
        "stress".into(),
        "backtest".into(),
        "backtest --set backtest.positions=actual".into(),
        format!("diff --from {}", dates[284]),
        format!("diff --from {} --as-of {}", dates[289], dates[290]),
    ];
    compare(&commands, "");
}

#[test]
fn a_shock_is_the_same_on_an_ex_date_without_a_close() {
    let shock = "format = 1\n[[edit]]\nkind = 'price'\ntarget = 'X'\nshock = 0.1\n";
    let what_if = Snapshot::empty().with("shock.toml", shock);
    let dates = weekdays(DAYS + 10);
    let commands = [290, HOLIDAY, 294, DAYS + 1].map(|day| {
        format!(
            "run --as-of {} --params {}",
            dates[day],
            what_if.file("shock.toml")
        )
    });
    compare(&commands, "/accounts");
}
