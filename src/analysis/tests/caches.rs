//! Whatever was asked before, an answer is the one that a fresh start gives.

use std::collections::BTreeMap;

use proptest::prelude::*;
use serde::Serialize;
use serde_json::Value;

use crate::{
    analysis::remedy::{Goal, Question},
    analysis::{
        Analyses,
        backtest::parameters::Family,
        drill::{Drill, Waterfall},
        simulator::{self, NewTrade},
        sweep::Axes,
    },
    domain::{tests::seeded, *},
    engine::{
        Case, Change, Halt,
        tests::{FIXED_HOUSE, edited},
    },
    params::Key,
    params::KeyPrefix,
    report::json,
    report::pages::View,
    work::Job,
};

/// Few days, so that each answer is quick.
const SHORT_PERIODS: [&str; 3] = [
    "backtest.days=4",
    "fund.stress_days=3",
    "fund.margin_days=4",
];

/// A parameter of each stage and of each analysis.
const SETTINGS: [&str; 22] = [
    "pamp.equity.confidence=0.995",
    "pamp.equity.floor=0.3",
    "pamp.instrument.ALST.floor=0.4",
    "rbm.buffer=0.3",
    "coh.lambda=0.97",
    "coh.equity.sigmas_down=6",
    "coh.bottom_days=100",
    "coh.pca_scope=market",
    "coh.stale_days=20",
    "coh.financial_resources=1000",
    "coh.fixed_income.yield_floor=0.04",
    "power.base_horizon=4",
    "power.price_buffer.confidence=0.9",
    "derivatives.buffer=0.5",
    "derivatives.confidence=0.999",
    "derivatives.product.IX.rate=0.06",
    "derivatives.product.IX.price_scan=900",
    "collateral.haircut=0.2",
    "fund.cover=1",
    "fund.dedicated_resources=5000000",
    "backtest.positions=actual",
    "backtest.days=6",
];

fn parameter(setting: &str) -> Change {
    let (key, value) = Key::read_setting(setting).unwrap();
    Change::Parameter { key, value }
}

/// An edit of each kind of data.
fn data_edits() -> Vec<Change> {
    vec![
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
            instrument: "ALST".into(),
            quantity: 5e4,
            price: None,
        },
        Change::Trade {
            account: "BRU-H".into(),
            instrument: "ENNS".into(),
            quantity: 9e5,
            price: Some(20.0),
        },
        Change::Remove {
            account: "ALD-H".into(),
            instrument: "ENNS".into(),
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
    ]
}

fn all_edits() -> Vec<Change> {
    SETTINGS
        .map(parameter)
        .into_iter()
        .chain(data_edits())
        .collect()
}

/// Each run of the last day, and an intraday and the final run of the day before.
fn moments() -> Vec<Moment> {
    let day = FIXED_HOUSE.as_of;
    let mut moments: Vec<Moment> = RunName::ALL
        .iter()
        .map(|&run| Moment::named(day, run))
        .collect();
    moments.push(Moment::named(day - 1, RunName::Im01));
    moments.push(Moment::end_of(day - 1));
    moments
}

fn value(answer: impl Serialize) -> Value {
    serde_json::to_value(answer).unwrap()
}

/// The answer to every question that [`Analyses`] and the simulator take.
fn answers(analyses: &Analyses, edits: &[Change], moment: Moment) -> BTreeMap<&'static str, Value> {
    let edits = [&SHORT_PERIODS.map(parameter)[..], edits].concat();
    let case = analyses
        .engine
        .case(&FIXED_HOUSE, &edited(&edits), moment)
        .unwrap();
    let mut answers = BTreeMap::new();
    add_run_and_stress(&mut answers, analyses, &case).unwrap();
    add_past_days(&mut answers, analyses, &case).unwrap();
    add_other_cases(&mut answers, analyses, &case).unwrap();
    answers
}

fn add_run_and_stress(
    answers: &mut BTreeMap<&str, Value>,
    analyses: &Analyses,
    case: &Case,
) -> Result<(), Halt> {
    let job = &Job::default();
    let run = analyses.engine.run(case, job)?;
    answers.insert("run", value(json::run(&run)));
    answers.insert("pamp", value(json::pamp(&run, None)));
    let messages: Vec<&str> = run
        .notices()
        .iter()
        .map(|notice| notice.message.as_str())
        .collect();
    answers.insert("notices", value(messages));
    let stress = analyses.stress(case, job)?;
    answers.insert("stress", value(json::stress(&run, &stress)));
    let defences = analyses.defences(case, job)?;
    let reverse = analyses.reverse_stress(case, job)?;
    let waterfall = Waterfall::new(&defences, &Drill::default())?;
    answers.insert(
        "fund",
        value(json::fund(&run, &defences, &reverse, &waterfall)),
    );
    Ok(())
}

fn add_past_days(
    answers: &mut BTreeMap<&str, Value>,
    analyses: &Analyses,
    case: &Case,
) -> Result<(), Halt> {
    let job = &Job::default();
    let market = case.market();
    let run = analyses.engine.run(case, job)?;
    let mut accounts = analyses.all_accounts(case, job)?;
    accounts.push(analyses.account_under(
        case,
        FIXED_HOUSE.find_account("ALD-H")?,
        Model::Coh,
        job,
    )?);
    let mut parts = Vec::new();
    for &family in Family::ALL {
        parts.push(analyses.parts(case, family, job)?);
    }
    let as_given = json::Backtests {
        models: accounts.clone(),
        families: parts,
    };
    let mended_parts = Family::ALL
        .iter()
        .map(|family| analyses.parts_if_mended(case, *family, job));
    let if_mended = json::Backtests {
        models: [
            analyses.all_accounts_if_mended(case, job)?,
            accounts[Model::ALL.len()..].into(),
        ]
        .concat(),
        families: mended_parts.collect::<Result<_, _>>()?,
    };
    answers.insert(
        "backtest",
        value(json::backtest(&run, &as_given, &if_mended)),
    );
    answers.insert("pooled", value(json::pooled(&*analyses.pooled(case, job)?)));
    let tests = accounts.iter().flat_map(|tests| &tests.0);
    let days: Vec<String> = tests
        .map(|test| format!("{:?}", test.record.observations))
        .collect();
    answers.insert("tested days", value(days));
    answers.insert(
        "history",
        value(json::history(
            case,
            &analyses.history(case, None, job)?,
            None,
        )),
    );
    let since = analyses.day_on_day(case, market.day() - 7, job)?;
    let certainties = analyses.certainties_of_change(&run, Some(market.day() - 7), job)?;
    answers.insert(
        "day on day",
        value(json::diff(market, &since, &certainties)),
    );
    Ok(())
}

fn add_other_cases(
    answers: &mut BTreeMap<&str, Value>,
    analyses: &Analyses,
    case: &Case,
) -> Result<(), Halt> {
    let job = &Job::default();
    let by_edit = analyses.attribution(case, job)?;
    let run = analyses.engine.run(case, job)?;
    let certainties = analyses.certainties_of_change(&run, None, job)?;
    answers.insert(
        "attribution",
        value(json::diff(case.market(), &by_edit, &certainties)),
    );

    let (key, buffer) = Key::read_setting("rbm.buffer=0.4")?;
    let sweep = analyses.sweep(case, &Axes::new(vec![(key.clone(), vec![buffer])])?, job)?;
    let view = View::new(analyses, &run, job);
    answers.insert("sweep", value(json::sweep(view, vec![&key], &sweep.points)));
    let sensitivity = analyses.sensitivity(case, &[KeyPrefix::of(&key)], job)?;
    answers.insert("sensitivity", value(json::sensitivity(&run, &sensitivity)));
    let goal = Goal {
        coverage: 0.5,
        peak_to_trough: None,
    };
    let question = Question::new(vec![key], None, goal)?;
    let remedies = analyses.remedies(case, &question, job)?;
    answers.insert(
        "remedies",
        value(json::remedies(view, &question, &remedies)),
    );

    let trade = NewTrade {
        account: FIXED_HOUSE.find_account("ALD-EQ")?,
        instrument: FIXED_HOUSE.find_instrument("ENNS")?,
        quantity: 1e5,
    };
    let outcomes = simulator::simulate(&analyses.engine, &case.inputs, trade, job)?;
    let effects = outcomes.iter().flat_map(|outcome| &outcome.effect);
    let after: Vec<Money> = effects.map(|effect| effect.after.requirement).collect();
    answers.insert("simulator", value(after));
    Ok(())
}

fn assert_as_fresh(warm: &Analyses, edits: &[Change], moment: Moment) {
    let fresh = answers(&Analyses::default(), edits, moment);
    for (question, answer) in answers(warm, edits, moment) {
        assert_eq!(
            answer, fresh[question],
            "{question} at {moment:?} after {edits:?}"
        );
    }
}

#[test]
fn each_edit_alone_is_seen_by_every_analysis() {
    let warm = Analyses::default();
    let moment = Moment::end_of(FIXED_HOUSE.as_of);
    for edit in all_edits() {
        answers(&warm, &[], moment);
        assert_as_fresh(&warm, &[edit], moment);
    }
}

#[test]
fn each_change_of_day_or_run_is_seen_under_a_removed_trade() {
    let warm = Analyses::default();
    let removal = Change::Remove {
        account: "ALD-H".into(),
        instrument: "ENNS".into(),
        line: None,
    };
    for moment in moments() {
        assert_as_fresh(&warm, std::slice::from_ref(&removal), moment);
    }
}

/// One thing that a user does.
#[derive(Clone, Debug)]
enum Step {
    /// Makes an edit, or undoes it.
    Toggle(Change),
    Go(Moment),
}

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let step = prop_oneof![
        prop::sample::select(all_edits()).prop_map(Step::Toggle),
        prop::sample::select(data_edits()).prop_map(Step::Toggle),
        prop::sample::select(moments()).prop_map(Step::Go),
    ];
    prop::collection::vec(step, 6)
}

proptest! {
    #![proptest_config(seeded(3))]

    #[test]
    fn any_sequence_of_edits_days_and_runs_equals_a_fresh_start(steps in steps()) {
        let warm = Analyses::default();
        let mut edits: Vec<Change> = Vec::new();
        let mut moment = Moment::end_of(FIXED_HOUSE.as_of);
        for step in steps {
            match step {
                Step::Toggle(edit) if edits.contains(&edit) => edits.retain(|made| *made != edit),
                Step::Toggle(edit) => edits.push(edit),
                Step::Go(other) => moment = other,
            }
            assert_as_fresh(&warm, &edits, moment);
        }
    }
}
