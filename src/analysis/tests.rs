//! Properties of the engine and the analyses, on the sample and on random histories.

use std::sync::{Arc, LazyLock};

use proptest::prelude::*;

use super::*;
use crate::{
    domain::{tests::seeded, *},
    engine::{
        Case, Change, Engine, Halt, WhatIf,
        tests::{case, house, run},
    },
    models::pamp::RiskFactors,
    params::Key,
    report::json,
    sample,
    snapshot::{Folder, Snapshot},
    work::Job,
};

static SAMPLE: LazyLock<Arc<Snapshot>> =
    LazyLock::new(|| Arc::new(Snapshot::load(sample::built_in()).unwrap()));

/// One edit of each kind, and of each stage of the engine.
fn changes() -> Vec<Change> {
    let settings = [
        "pamp.equity.confidence=0.995",
        "pamp.equity.floor=0.12",
        "rbm.buffer=0.3",
        "coh.lambda=0.97",
        "coh.equity.sigmas_down=6",
        "coh.bottom_days=300",
        "coh.pca_scope=market",
        "coh.stale_days=20",
        "coh.financial_resources=1000",
        "coh.fixed_income.yield_floor=0.04",
        "power.base_horizon=4",
        "derivatives.buffer=0.5",
        "derivatives.product.IX.rate=0.06",
        "collateral.haircut=0.2",
    ];
    let parameter = |setting| {
        Key::read_setting(setting)
            .map(|(key, value)| Change::Parameter { key, value })
            .unwrap()
    };
    let data = [
        Change::Price {
            target: "*".into(),
            shock: -0.1,
        },
        Change::Price {
            target: "ALST".into(),
            shock: 0.25,
        },
        Change::Trade {
            account: "ALD-EQ".into(),
            instrument: "ALDB".into(),
            quantity: 5e4,
            price: None,
        },
        Change::Remove {
            account: "ALD-EQ".into(),
            instrument: "ALDB".into(),
            line: None,
        },
        Change::Rating {
            member: "BRU".into(),
            rating: 8,
        },
        Change::PowerRating {
            member: "KAR".into(),
            rating: 5,
        },
        Change::Collateral {
            account: "HEL-EQ".into(),
            amount: -1e6,
        },
    ];
    settings.map(parameter).into_iter().chain(data).collect()
}

fn with(engine: &Engine, changes: &[Change]) -> Case {
    let mut what_if = WhatIf::default();
    changes
        .iter()
        .for_each(|change| _ = what_if.push(change.clone()));
    engine
        .case(&SAMPLE, &what_if, Moment::end_of(SAMPLE.as_of))
        .unwrap()
}

fn figures(run: &crate::engine::Run) -> serde_json::Value {
    serde_json::to_value(json::run(run)).unwrap()
}

fn some_changes(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Change>> {
    prop::sample::subsequence(changes(), count).prop_shuffle()
}

/// The sample without any row of market data or trades from after `day`.
fn sample_up_to(day: Day) -> Arc<Snapshot> {
    let date_column = |name: &str| {
        [("prices.csv", 0), ("fx.csv", 0), ("trades.csv", 4)]
            .into_iter()
            .find(|(file, _)| *file == name)
            .map(|(_, at)| at)
    };
    let cut = |(name, bytes): crate::snapshot::MemoryFile| {
        let (column, last) = match name.as_str() {
            "power_trades.csv" => (Some(1), day + 1),
            name => (date_column(name), day),
        };
        let kept = |line: &&str| {
            column
                .and_then(|at| Day::from_iso(line.split(',').nth(at)?))
                .is_none_or(|date| date <= last)
        };
        (
            name,
            std::str::from_utf8(&bytes)
                .unwrap()
                .lines()
                .filter(kept)
                .collect::<Vec<_>>()
                .join("\n")
                .into_bytes()
                .into(),
        )
    };
    Arc::new(
        Snapshot::load(Folder::Memory(
            sample::files().into_iter().map(cut).collect(),
        ))
        .unwrap(),
    )
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_rolled_day_equals_that_day_run_alone(
        steps in prop::collection::vec(prop_oneof![8 => -0.03..0.03_f64, 3 => Just(0.0), 1 => -4.0..4.0_f64], 5..160),
        (lookback, holding, rounding) in (2..90_usize, 1..6_usize, 0..7_usize),
        confidence in prop::sample::select(vec![0.5, 0.9, 0.99]),
    ) {
        let (days, mut level) = ((19_000..).map(Day).filter(|day| !day.is_weekend()), 0.0_f64);
        let rows = days.zip(&steps).map(|(day, step)| { level = (level + step).clamp(-4.0, 9.0); format!("{day},S,{:.4}\n", level.exp()) });
        let snapshot = house("rbm", &[("prices.csv", format!("date,instrument,close\n{}", rows.collect::<String>()))]);
        let equity = [format!("lookbacks=[{lookback},40]"), format!("holding_days={holding}"), format!("confidence={confidence}"), "min_history=0".into(), "floor=0".into(), "cap=10".into()];
        let settings: Vec<String> = equity.map(|setting| format!("pamp.equity.{setting}")).into_iter().chain([format!("pamp.rounding={rounding}")]).collect();
        let case = case(&snapshot, &settings.iter().map(String::as_str).collect::<Vec<_>>());
        let rolled = RiskFactors::new(case.market(), &case.params().pamp).basis(0.into()).unwrap().path(2..steps.len());
        for (t, rolled) in (2..).zip(rolled) {
            prop_assert_eq!(rolled, RiskFactors::new(&case.market().at(t), &case.params().pamp).get(0.into()).unwrap().value);
        }
    }
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn later_data_never_changes_an_earlier_day(back in 1..160_i32) {
        let moment = Moment::end_of(SAMPLE.as_of - back);
        let results = [SAMPLE.clone(), sample_up_to(moment.day)].map(|snapshot| {
            let (analyses, job) = (Analyses::default(), Job::default());
            let case = analyses.engine.case(&snapshot, &crate::engine::tests::what_if(&["backtest.days=6", "fund.margin_days=5", "fund.stress_days=3"]), moment).unwrap();
            let tests: Vec<_> = analyses.all_accounts(&case, &job).unwrap().iter().flat_map(|tests| &tests.0).map(|test| test.record.observations.clone()).collect();
            (figures(&run(&case)), tests, analyses.fund(&case, &job).unwrap().sizes.size)
        });
        prop_assert_eq!(&results[0], &results[1]);
    }

    #[test]
    fn attribution_adds_up_in_any_order_of_edits(edits in prop_oneof![some_changes(2..5), some_changes(9..11)]) {
        let (engine, reversed) = (Engine::default(), edits.iter().rev().cloned().collect::<Vec<_>>());
        let [one, other] = [&edits, &reversed].map(|edits| Analyses::default().attribution(&with(&engine, edits), &Job::default()).unwrap());
        let [before, after] = [&[][..], &edits].map(|edits| run(&with(&engine, edits)));
        prop_assert_eq!(one.total(), after.total() - before.total());
        prop_assert!(one.causes.iter().zip(&other.causes).all(|(a, b)| a.cause.to_string() == b.cause.to_string() && a.changes == b.changes));
        prop_assert!(one.causes.iter().all(|cause| !matches!(cause.cause, attribution::Cause::IncompleteAccounts)));
    }

    #[test]
    fn any_sequence_of_edits_equals_a_fresh_run_on_any_number_of_threads(edits in some_changes(12..21), threads in 1..6_usize) {
        let (engine, pool) = (Engine::default(), rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
        // The edits are made one by one, and then undone from the first on.
        for edits in (0..edits.len()).map(|end| &edits[..=end]).chain((1..edits.len()).map(|start| &edits[start..])) {
            let cached = engine.run(&with(&engine, edits), &Job::default()).unwrap();
            prop_assert_eq!(figures(&cached), pool.install(|| figures(&run(&with(&Engine::default(), edits)))));
        }
    }
}

#[test]
fn a_back_tests_day_equals_that_days_run_under_every_model() {
    let (case, analyses) = (
        case(&SAMPLE, &["backtest.positions=actual", "backtest.days=8"]),
        Analyses::default(),
    );
    let mut compared = std::collections::BTreeSet::new();
    for test in analyses
        .all_accounts(&case, &Job::default())
        .unwrap()
        .iter()
        .flat_map(|tests| &tests.0)
    {
        for observation in &test.record.observations {
            let then = analyses
                .engine
                .run(
                    &analyses
                        .engine
                        .case(&SAMPLE, &case.what_if, Moment::end_of(observation.day))
                        .unwrap(),
                    &Job::default(),
                )
                .unwrap();
            assert_eq!(
                Some(observation.cover),
                then.account(test.account).requirement.map(Money::to_f64)
            );
            compared.insert(test.model);
        }
    }
    assert_eq!(compared.len(), 4);
}

#[test]
fn day_on_day_adds_up_to_the_two_runs() {
    let (today, from) = (case(&SAMPLE, &[]), SAMPLE.as_of - 9);
    let split = Analyses::default()
        .day_on_day(&today, from, &Job::default())
        .unwrap();
    let then = run(&Engine::default()
        .case(&SAMPLE, &today.what_if, Moment::end_of(from))
        .unwrap());
    assert_eq!(
        (split.causes.len(), split.total()),
        (4, run(&today).total() - then.total())
    );
}

#[test]
fn a_what_if_of_every_kind_survives_its_file() {
    let (folder, what_if) = (
        tempfile::tempdir().unwrap(),
        with(&Engine::default(), &changes()).what_if,
    );
    std::fs::write(folder.path().join("all.toml"), what_if.to_toml().unwrap()).unwrap();
    assert_eq!(
        WhatIf::open(&folder.path().join("all.toml")).unwrap(),
        *what_if
    );
}

#[test]
fn cancelled_work_gives_no_result() {
    let job = Job::default();
    job.cancel();
    assert_eq!(
        Analyses::default()
            .history(&case(&SAMPLE, &[]), &job.part())
            .err(),
        Some(Halt::Cancelled)
    );
}

/// Black-76 gives a call at the money, 78 days out, 3.69 at a volatility of 20% and 7.37 at 40%. Its seller owes that.
#[test]
fn the_simulator_takes_a_scenarios_volatility() {
    let files = [
        (
            "instruments.csv",
            "instrument,kind,product,expiry,strike,right\nF,future,P,2025-03-21\nC,option,P,2025-03-21,100,call\n",
        ),
        (
            "products.csv",
            "product,underlying,price_scan,vol_scan\nP,F,0.000001,0\n",
        ),
        (
            "prices.csv",
            "date,instrument,close,implied_vol\n2025-01-02,F,100\n2025-01-02,C,3.69,0.2\n",
        ),
        (
            "stress.csv",
            "scenario,target,shock,factor\nnervous,*,1,vol\n",
        ),
    ];
    let snapshot = house(
        "derivatives",
        &files.map(|(name, text)| (name, text.to_owned())),
    );
    let trade = simulator::NewTrade {
        account: 0.into(),
        instrument: snapshot.find_instrument("C").unwrap(),
        quantity: -1.0,
    };
    let outcomes = simulator::simulate(
        &Engine::default(),
        &case(&snapshot, &[]).inputs,
        trade,
        &Job::default(),
    )
    .unwrap();
    let required: Vec<f64> = outcomes
        .iter()
        .map(|one| one.effect.as_ref().unwrap().after.requirement.to_f64())
        .collect();
    assert_eq!(required, [3.69, 7.37]);
}
