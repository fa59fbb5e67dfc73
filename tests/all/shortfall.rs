//! Expected shortfall, against a hand calculation, a naive version and its properties.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use serde_json::{Value, json};

use crate::support::*;

const DAYS: usize = 140;
/// Short enough for [`DAYS`].
const SHORT: &str =
    "--set es.lookback=100 --set es.stress_days=30 --set es.seed_days=20 --set es.min_closes=10";

fn house(prices: &str, trades: &str) -> Snapshot {
    Snapshot::small()
        .with("accounts.csv", "account,member,model\nA,M,es\n")
        .with(
            "instruments.csv",
            "instrument,kind,issuer\nS,,\nT,,\nNEW,,\nOWN,,BANK\nW,warrant,\nX,index,\n",
        )
        .with("prices.csv", format!("date,instrument,close\n{prices}"))
        .with(
            "trades.csv",
            format!("account,instrument,quantity,price\n{trades}"),
        )
}

fn amount(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// The example of the manual.
#[test]
fn two_shares_over_five_days_by_hand() {
    let prices = closes("S", &[100.0, 110.0, 99.0, 99.0, 79.2, 99.0])
        + &closes("T", &[50.0, 62.5, 50.0, 50.0, 50.0, 50.0]);
    let house = house(&prices, "A,S,1000,100\nA,T,-1000,50\n");
    let flags = "--set es.holding_days=1 --set es.scaling=0 --set es.confidence=60% --set es.stress_days=2 --set es.min_closes=6";
    let account = house.json(&format!("explain --account A {flags}"));
    let days = weekdays(6);
    assert_eq!(
        account["detail"],
        json!({"filtered": 13180.0, "stressed": 6560.0, "floor": 2475.0, "flat": 0.0, "initial_margin": 13180.0,
            "variation_margin": -1000.0, "stress_from": days[1], "stress_to": days[2], "blended": 11525.0, "decided_by": "filtered"})
    );
    assert_eq!(account["requirement"], 14180.0);
    assert_eq!(
        [0, 1].map(|place| amount(&account["positions"][place]["initial_margin"])),
        [6930.0, 6250.0]
    );
    assert_eq!(
        account["sets"][0]["tail"],
        json!([{"date": days[4], "loss": 19800.0}, {"date": days[1], "loss": 2600.0}])
    );

    let floored = house.json(&format!("explain --account A {flags} --set es.floor=20%"));
    assert_eq!(
        [0, 1].map(|place| amount(&floored["positions"][place]["initial_margin"])),
        [19800.0, 0.0]
    );
}

#[test]
fn what_is_not_simulated_pays_a_flat_rate_or_has_no_figure() {
    let flat = [10.0; 70];
    let prices = ["S", "OWN", "W", "X"].map(|id| closes(id, &flat)).concat()
        + &closes("T", &flat[..60])
        + &closes("NEW", &flat[..59]);
    let requirement =
        |trade: &str, flags: &str| house(&prices, trade).account(flags)["requirement"].clone();
    // Nothing moves, so a simulated position of 1,000 pays the floor of 2.5%.
    for (trade, flags, wanted) in [
        ("A,S,100,10", "", json!(25.0)),
        ("A,OWN,100,10", "", json!(1000.0)),
        ("A,OWN,-100,10", "", json!(25.0)),
        ("A,W,100,10", "", json!(999.9)),
        ("A,T,100,10", "", json!(250.0)),
        ("A,T,100,10", "--set es.stale_days=11", json!(25.0)),
        ("A,NEW,100,10", "--set es.stale_days=20", json!(250.0)),
        ("A,S,100,12\nA,S,-100,10", "", json!(200.0)),
        ("A,X,1,10", "", Value::Null),
        (
            "A,S,100,10",
            &format!("--as-of {}", weekdays(3)[2]),
            Value::Null,
        ),
    ] {
        assert_eq!(requirement(trade, flags), wanted, "{trade} {flags}");
    }
}

/// Closes with gaps, and a storm from day 30 to 55. The third share is listed on day 70.
fn random_closes(seed: u64) -> [Vec<Option<f64>>; 3] {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    [0, 0, 70].map(|first| {
        let mut price = 100.0_f64;
        let mut path = Vec::new();
        for day in 0..DAYS {
            price *= 1.0
                + rng.random_range(-0.02..0.02) * if (30..55).contains(&day) { 3.0 } else { 1.0 };
            let is_gap = first > 0 && day > first && day % 9 == 0;
            path.push((day >= first && !is_gap).then_some((price * 100.0).round() / 100.0));
        }
        path
    })
}

fn random_house(paths: &[Vec<Option<f64>>; 3], quantities: [f64; 3]) -> Snapshot {
    let mut prices = String::new();
    let mut trades = String::new();
    for ((id, path), quantity) in ["S", "T", "NEW"].iter().zip(paths).zip(quantities) {
        for (date, close) in weekdays(DAYS).iter().zip(path) {
            prices.extend(close.map(|close| format!("{date},{id},{close}\n")));
        }
        if quantity != 0.0 {
            trades += &format!("A,{id},{quantity},\n");
        }
    }
    house(&prices, &trades)
}

fn naive_returns(paths: &[Vec<Option<f64>>; 3]) -> (Vec<f64>, Vec<Vec<f64>>) {
    let mut market = Vec::new();
    for day in 1..DAYS {
        let mut own: Vec<f64> = paths
            .iter()
            .filter_map(|path| Some((path[day]? / path[day - 1]?).ln()))
            .collect();
        own.sort_by(f64::total_cmp);
        market.push((own[own.len() / 2] + own[(own.len() - 1) / 2]) / 2.0);
    }
    let of = |path: &Vec<Option<f64>>, day: usize| match path[..day].iter().flatten().last() {
        Some(before) => (path[day].unwrap_or(*before) / before).ln(),
        None => market[day - 1],
    };
    let all = paths
        .iter()
        .map(|path| (1..DAYS).map(|day| of(path, day)).collect())
        .collect();
    (market, all)
}

fn naive_scaled(returns: &[f64], scaling: f64) -> Vec<f64> {
    let mut variance = returns[..20].iter().map(|r| r * r).sum::<f64>() / 20.0;
    let mut sigmas = Vec::new();
    for r in returns {
        variance = 0.97 * variance + 0.03 * r * r;
        sigmas.push(variance.sqrt());
    }
    returns
        .iter()
        .zip(&sigmas)
        .map(|(r, sigma)| r * (1.0 - scaling + scaling * variance.sqrt() / sigma))
        .collect()
}

/// At 95%, for the scenarios whose last returns are at `ends`.
fn naive_margin(returns: &[Vec<f64>], values: &[f64], ends: std::ops::Range<usize>) -> f64 {
    let shortfall = |held: &[usize]| {
        let loss = |end: usize| {
            held.iter()
                .map(|i| -values[*i] * returns[*i][end - 2..=end].iter().sum::<f64>().exp_m1())
                .sum()
        };
        let mut losses: Vec<f64> = ends.clone().map(loss).collect();
        losses.sort_by(|one, other| other.total_cmp(one));
        let tail = losses.len().div_ceil(20);
        losses[..tail].iter().sum::<f64>() / tail as f64
    };
    0.8 * shortfall(&[0, 1, 2]) + 0.2 * (shortfall(&[0]) + shortfall(&[1]) + shortfall(&[2]))
}

#[test]
fn both_sets_equal_a_naive_version() {
    for (seed, scaling) in [(1, 1.0), (2, 0.5)] {
        let paths = random_closes(seed);
        let quantities = [900.0, -400.0, 300.0];
        let values = [0, 1, 2].map(|i| quantities[i] * paths[i].iter().flatten().last().unwrap());
        let (market, returns) = naive_returns(&paths);
        let scaled: Vec<Vec<f64>> = returns
            .iter()
            .map(|own| naive_scaled(own, scaling))
            .collect();
        let squares = |start: &usize| {
            market[*start..start + 30]
                .iter()
                .map(|r| r * r)
                .sum::<f64>()
        };
        let start = (0..DAYS - 30)
            .max_by(|one, other| squares(one).total_cmp(&squares(other)))
            .unwrap();

        let flags = format!("{SHORT} --set es.confidence=95% --set es.scaling={scaling}");
        let detail = &random_house(&paths, quantities).account(&flags)["detail"];
        near(
            &detail["filtered"],
            naive_margin(&scaled, &values, DAYS - 101..DAYS - 1),
            0.0051,
        );
        near(
            &detail["stressed"],
            naive_margin(&returns, &values, start..start + 30),
            0.0051,
        );
        assert_eq!(detail["stress_from"], weekdays(DAYS)[start + 1]);
    }
}

#[test]
fn margins_scale_rise_with_the_confidence_keep_the_cap_and_add_up() {
    for seed in 0..4 {
        let paths = random_closes(seed);
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let quantities = [0; 3].map(|_| f64::from(rng.random_range(-1000..1000)));
        let house = random_house(&paths, quantities);
        let account = house.json(&format!("explain --account A {SHORT}"));
        let requirement = amount(&account["requirement"]);

        let tripled = random_house(&paths, quantities.map(|quantity| 3.0 * quantity));
        near(
            &tripled.account(SHORT)["requirement"],
            3.0 * requirement,
            0.021,
        );

        let at = |level| {
            amount(&house.account(&format!("{SHORT} --set es.confidence={level}"))["requirement"])
        };
        assert!([at(0.6), at(0.9), at(0.97), requirement, at(0.999)].is_sorted());

        for (set, name) in account["sets"]
            .as_array()
            .unwrap()
            .iter()
            .zip(["filtered", "stressed"])
        {
            let offset = amount(&set["alone"]) - amount(&account["detail"][name]);
            assert!(
                (-0.01..=0.8 * (amount(&set["alone"]) - amount(&set["shortfall"])) + 0.02)
                    .contains(&offset)
            );
        }
        for name in ["filtered", "stressed", "initial_margin"] {
            let shares = account["positions"]
                .as_array()
                .unwrap()
                .iter()
                .map(|own| amount(&own[name]));
            near(&account["detail"][name], shares.sum(), 1e-6);
        }
    }
}

#[test]
fn nothing_dated_later_changes_a_margin_in_a_run_or_in_the_history() {
    let paths = random_closes(3);
    let whole = random_house(&paths, [900.0, -400.0, 0.0]);
    let history = whole.json(&format!("history {SHORT}"));
    // Before the variance's seed is complete, in the storm, and after it.
    for days in [15, 40, 120] {
        let date = &weekdays(DAYS)[days - 1];
        let cut = random_house(
            &paths.clone().map(|path| path[..days].to_vec()),
            [900.0, -400.0, 0.0],
        );

        let wanted = &cut.account(SHORT)["requirement"];
        assert!(amount(wanted) > 0.0);
        assert_eq!(
            &whole.account(&format!("{SHORT} --as-of {date}"))["requirement"],
            wanted
        );
        let day = history["days"]
            .as_array()
            .unwrap()
            .iter()
            .find(|day| day["date"] == *date);
        assert_eq!(&day.unwrap()["total_requirement"], wanted);
    }
}

#[test]
fn an_account_that_borrows_most_of_its_stress_is_doubtful() {
    let paths = random_closes(0);
    let [old, new] = [0, 2].map(|i| paths[i][DAYS - 1].unwrap());
    for (times, is_doubtful) in [(0.95, false), (1.05, true)] {
        let house = random_house(&paths, [1000.0, 0.0, (1000.0 * times * old / new).round()]);
        let doubts = house.account(SHORT)["doubts"].to_string();
        assert_eq!(doubts.contains("borrowed_history"), is_doubtful, "{doubts}");
    }
}

#[test]
fn a_split_before_the_look_back_of_the_risk_factors_is_a_doubt_while_it_is_in_a_scenario() {
    let mut paths = random_closes(1);
    for close in paths[0][..80].iter_mut().flatten() {
        *close *= 4.0;
    }
    let house = random_house(&paths, [900.0, -400.0, 0.0]);
    let short_pamp = ["equity", "bond", "certificate", "warrant"]
        .map(|kind| format!("--set pamp.{kind}.lookbacks=[20]"))
        .join(" ");
    let is_doubted = |model| {
        house.account(&format!("{short_pamp} --model {model}"))["doubts"]
            .to_string()
            .contains("suspected_split")
    };
    assert!(is_doubted("es") && !is_doubted("rbm"));
}

#[test]
fn a_back_test_has_the_requirements_of_its_days_run_alone() {
    let house = random_house(&random_closes(2), [900.0, -400.0, 0.0]);
    let result = house.json(&format!("challenger {SHORT} --set backtest.days=125"));
    let days = result["models"][2]["days"].as_array().unwrap();
    assert!(days.len() > 100);
    for day in days.iter().step_by(25) {
        let alone = house.account(&format!(
            "{SHORT} --as-of {}",
            day["date"].as_str().unwrap()
        ));
        assert_eq!(day["requirement"], alone["requirement"]);
    }
}
