//! Properties of the engine and the analyses, on the sample and on random histories.

use std::sync::{Arc, LazyLock};

use proptest::prelude::*;

use crate::{
    analysis::{
        Analyses,
        attribution::{Attribution, Cause},
        backtest::Observation,
        simulator,
    },
    domain::{tests::seeded, *},
    engine::{
        Case, Change, Engine, Halt, Run, WhatIf,
        tests::{case, edited, house, run, what_if},
    },
    models::pamp::RiskFactors,
    params::Key,
    report::json,
    sample,
    snapshot::{Folder, MemoryFile, Snapshot},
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
        "es.lambda=0.9",
        "es.confidence=0.975",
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
        Change::Model {
            account: "BRU-H".into(),
            model: Model::Es,
        },
        Change::Collateral {
            account: "HEL-EQ".into(),
            amount: -1e6,
        },
    ];
    settings.map(parameter).into_iter().chain(data).collect()
}

fn with(engine: &Engine, changes: &[Change]) -> Case {
    engine
        .case(&SAMPLE, &edited(changes), Moment::end_of(SAMPLE.as_of))
        .unwrap()
}

fn figures(run: &Run) -> serde_json::Value {
    serde_json::to_value(json::run(run)).unwrap()
}

fn some_changes(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Change>> {
    prop::sample::subsequence(changes(), count).prop_shuffle()
}

/// The sample without any row of market data or trades from after `day`.
fn sample_up_to(day: Day) -> Arc<Snapshot> {
    let files = sample::files()
        .into_iter()
        .map(|file| file_up_to(file, day));
    Arc::new(Snapshot::load(Folder::Memory(files.collect())).unwrap())
}

fn file_up_to((name, bytes): MemoryFile, day: Day) -> MemoryFile {
    let (date_column, last) = match name.as_str() {
        "prices.csv" | "fx.csv" => (0, day),
        "trades.csv" => (4, day),
        // Power is traded on the day before its delivery, or in the classic auction on the business day before.
        "power_trades.csv" => (1, day + 1),
        _ => return (name, bytes),
    };
    let mut kept = String::new();
    for line in std::str::from_utf8(&bytes).unwrap().lines() {
        let date = line.split(',').nth(date_column).and_then(Day::from_iso);
        let last = if line.contains(",classic,") {
            SAMPLE.calendar.next_business_day(day)
        } else {
            last
        };
        if date.is_none_or(|date| date <= last) {
            kept += line;
            kept.push('\n');
        }
    }
    (name, kept.into_bytes().into())
}

/// Log returns: mostly small, some zero, and a few huge.
fn log_returns() -> impl Strategy<Value = Vec<f64>> {
    let one = prop_oneof![8 => -0.03..0.03_f64, 3 => Just(0.0), 1 => -4.0..4.0_f64];
    prop::collection::vec(one, 5..160)
}

/// A house with the one share `S`.
fn house_of(log_returns: &[f64]) -> Arc<Snapshot> {
    let days = (19_000..).map(Day).filter(|day| !day.is_weekend());
    let mut prices = String::from("date,instrument,close\n");
    let mut level = 0.0_f64;
    for (day, step) in days.zip(log_returns) {
        level = (level + step).clamp(-4.0, 9.0);
        prices += &format!("{day},S,{:.4}\n", level.exp());
    }
    house("rbm", &[("prices.csv", prices)])
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_rolled_day_equals_that_day_run_alone(
        returns in log_returns(),
        lookback in 2..90_usize,
        holding in 1..6_usize,
        rounding in 0..7_usize,
        confidence in prop::sample::select(vec![0.5, 0.9, 0.99]),
    ) {
        let settings = [
            &format!("pamp.equity.lookbacks=[{lookback},40]"),
            &format!("pamp.equity.holding_days={holding}"),
            &format!("pamp.equity.confidence={confidence}"),
            &format!("pamp.rounding={rounding}"),
            "pamp.equity.min_history=0",
            "pamp.equity.floor=0",
            "pamp.equity.cap=10",
        ];
        let case = case(&house_of(&returns), &settings);
        let share = InstrumentId::from(0);
        let params = &case.params().pamp;
        let today = RiskFactors::new(case.market(), params);
        let path = today.basis(share).unwrap().path(2..returns.len());
        for (t, rolled) in (2..).zip(path) {
            let alone = RiskFactors::new(&case.market().at(t), params);
            prop_assert_eq!(rolled, alone.get(share).unwrap().value);
        }
    }
}

/// What a day's run, its back-tests and its fund come to.
#[derive(Debug, PartialEq)]
struct DayFigures {
    run: serde_json::Value,
    tests: Vec<Vec<Observation>>,
    fund: Money,
}

fn day_figures(snapshot: &Arc<Snapshot>, moment: Moment) -> DayFigures {
    let analyses = Analyses::default();
    let job = Job::default();
    let short = what_if(&[
        "backtest.days=6",
        "fund.margin_days=5",
        "fund.stress_days=3",
    ]);
    let case = analyses.engine.case(snapshot, &short, moment).unwrap();
    let models = analyses.all_accounts(&case, &job).unwrap();
    let tests = models.iter().flat_map(|tests| &tests.0);
    DayFigures {
        run: figures(&run(&case)),
        tests: tests.map(|test| test.record.observations.clone()).collect(),
        fund: analyses.fund(&case, &job).unwrap().sizes.size,
    }
}

fn by_edit(edits: &[Change]) -> Arc<Attribution> {
    let analyses = Analyses::default();
    let case = with(&analyses.engine, edits);
    analyses.attribution(&case, &Job::default()).unwrap()
}

fn fresh_run(edits: &[Change]) -> Arc<Run> {
    run(&with(&Engine::default(), edits))
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn later_data_never_changes_an_earlier_day(back in 1..160_i32) {
        let moment = Moment::end_of(SAMPLE.as_of - back);
        let without = sample_up_to(moment.day);
        prop_assert_eq!(day_figures(&SAMPLE, moment), day_figures(&without, moment));
    }

    #[test]
    fn attribution_adds_up_in_any_order_of_edits(
        edits in prop_oneof![some_changes(2..5), some_changes(9..11)],
    ) {
        let reversed: Vec<Change> = edits.iter().rev().cloned().collect();
        let split = by_edit(&edits);
        prop_assert_eq!(split.total(), fresh_run(&edits).total() - fresh_run(&[]).total());
        for (one, other) in split.causes.iter().zip(&by_edit(&reversed).causes) {
            prop_assert_eq!(one.cause.to_string(), other.cause.to_string());
            prop_assert_eq!(&one.changes, &other.changes);
            prop_assert!(!matches!(one.cause, Cause::IncompleteAccounts));
        }
    }

    #[test]
    fn any_sequence_of_edits_equals_a_fresh_run_on_any_number_of_threads(
        edits in some_changes(12..21),
        threads in 1..6_usize,
    ) {
        let engine = Engine::default();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let made_one_by_one = (0..edits.len()).map(|last| &edits[..=last]);
        let undone_from_the_first = (1..edits.len()).map(|first| &edits[first..]);
        for edits in made_one_by_one.chain(undone_from_the_first) {
            let cached = engine.run(&with(&engine, edits), &Job::default()).unwrap();
            prop_assert_eq!(figures(&cached), pool.install(|| figures(&fresh_run(edits))));
        }
    }
}

#[test]
fn a_back_tests_day_equals_that_days_run_under_every_model() {
    let case = case(&SAMPLE, &["backtest.positions=actual", "backtest.days=8"]);
    let analyses = Analyses::default();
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
    assert_eq!(compared.len(), Model::ALL.len());
}

#[test]
fn day_on_day_adds_up_to_the_two_runs() {
    let today = case(&SAMPLE, &[]);
    let from = SAMPLE.as_of - 9;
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
    let folder = tempfile::tempdir().unwrap();
    let what_if = with(&Engine::default(), &changes()).what_if;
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
            .history(&case(&SAMPLE, &[]), None, &job.part())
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
