//! A past day is the same to the cent, whether it is replayed, taken from the store, or run alone.

use std::sync::Arc;

use proptest::prelude::*;

use crate::{
    analysis::{
        Analyses,
        backtest::positions::{TestedPositions, cost_later},
    },
    domain::{tests::seeded, *},
    engine::{
        Case, Certainties, Engine, Results,
        tests::{FIXED_HOUSE, case, house},
    },
    models::quotes::Quotes,
    snapshot::{Folder, MemoryFile, Snapshot},
    work::{Cache, Job, Store},
};

const DAYS: &str = "backtest.days=5";

/// Each day with each member's requirement and certainty.
type Figures = Vec<(Day, Vec<(Money, Certainty)>)>;

fn history(case: &Case, store: Option<&Store>) -> Figures {
    let history = Analyses::storing(store.cloned()).history(case, None, &Job::default());
    let days = history.unwrap().days.into_iter();
    days.map(|past| {
        (
            past.day,
            past.members.into_iter().zip(past.certainties).collect(),
        )
    })
    .collect()
}

fn run_alone(case: &Case, day: Day) -> Vec<(Money, Certainty)> {
    let then = case.inputs.on_day(day);
    let results = Results::new(&then, &Cache::default(), &Job::default()).unwrap();
    let Certainties(certainties) = Certainties::new(&then, &results, &Cache::default());
    let mut members = vec![(Money::ZERO, Certainty::Firm); then.market().member_ids().count()];
    for (account, certainty) in results.accounts.iter().zip(certainties) {
        let (sum, worst) = &mut members[then.market()[account.id].member.index()];
        *sum = *sum + account.requirement.unwrap_or_default();
        *worst = certainty.max(*worst);
    }
    members
}

#[derive(Clone, Copy, Debug)]
enum RowEdit {
    Remove,
    Repeat,
    /// Triples each of its numbers that has decimals or is large, and so is no rating or code.
    Triple,
}

impl RowEdit {
    fn apply(self, row: &str) -> String {
        let tripled = |cell: &str| match cell.parse::<f64>() {
            Ok(number) if cell.contains('.') || number.abs() > 24.0 => (3.0 * number).to_string(),
            _ => cell.to_owned(),
        };
        match self {
            Self::Remove => String::new(),
            Self::Repeat => format!("{row}\n{row}\n"),
            Self::Triple => row.split(',').map(tripled).collect::<Vec<_>>().join(",") + "\n",
        }
    }
}

/// The fixed house with one table's rows edited: every second of those that name `day`, or of all if none does.
fn edited_house(table: &str, edit: RowEdit, day: Day) -> Option<Arc<Snapshot>> {
    let mut files: Vec<MemoryFile> = Vec::new();
    for entry in std::fs::read_dir(FIXED_HOUSE.folder.path("")?).unwrap() {
        let entry = entry.unwrap();
        let name = entry.file_name().into_string().unwrap();
        let mut text = std::fs::read_to_string(entry.path()).unwrap();
        if name == table {
            let mark = Some(day.to_string())
                .filter(|day| text.contains(day))
                .unwrap_or_default();
            let rows = text.lines().enumerate().map(|(line, row)| {
                if line % 2 == 1 && row.contains(&mark) {
                    edit.apply(row)
                } else {
                    format!("{row}\n")
                }
            });
            text = rows.collect();
        }
        files.push((name, text.into_bytes().into()));
    }
    Snapshot::load(Folder::Memory(files.into()))
        .ok()
        .map(Arc::new)
}

fn tables() -> Vec<String> {
    let names = FIXED_HOUSE.files.iter().map(|file| file.name.clone());
    names.filter(|name| name.ends_with(".csv")).collect()
}

proptest! {
    #![proptest_config(seeded(2))]

    #[test]
    fn stored_and_replayed_days_equal_those_run_alone_after_edits_to_any_table(
        edits in prop::collection::vec(prop::sample::select(vec![RowEdit::Remove, RowEdit::Repeat, RowEdit::Triple]), 30),
        days_back in 1..8_usize,
    ) {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path().into(), String::new());
        let unedited = history(&case(&FIXED_HOUSE, &[DAYS]), Some(&store));
        prop_assert_eq!(folder.path().read_dir().unwrap().count(), 4);
        prop_assert_eq!(&history(&case(&FIXED_HOUSE, &[DAYS]), Some(&store)), &unedited);

        let day = *FIXED_HOUSE.prices.days.iter().nth_back(days_back).unwrap();
        let mut changed = 0;
        for (table, edit) in tables().iter().zip(edits) {
            let mut tried = [edit, RowEdit::Remove, RowEdit::Triple].into_iter();
            let Some(snapshot) = tried.find_map(|edit| edited_house(table, edit, day)) else {
                continue;
            };
            let case = case(&snapshot, &[DAYS]);
            let stored = history(&case, Some(&store));
            for (day, members) in &stored {
                prop_assert_eq!(members, &run_alone(&case, *day), "{} on {}", table, day);
            }
            changed += usize::from(stored[..4] != unedited[..4]);
        }
        prop_assert!(changed >= 3, "only {} edits changed a stored day", changed);
    }
}

#[test]
fn other_parameters_do_not_get_the_stored_days() {
    let folder = tempfile::tempdir().unwrap();
    let store = Store::new(folder.path().into(), String::new());
    let usual = history(&case(&FIXED_HOUSE, &[DAYS]), Some(&store));
    for setting in ["rbm.buffer=0.4", "coh.lambda=0.8", "power.buffer=1"] {
        let case = case(&FIXED_HOUSE, &[DAYS, setting]);
        let stored = history(&case, Some(&store));
        assert_eq!(stored, history(&case, None));
        assert_ne!(stored[0], usual[0], "{setting}");
    }
}

/// Compares each tested day of each account with the margin and the loss of its book on that day. Gives their number.
fn compare_with_books(case: &Case) -> usize {
    let job = Job::default();
    let models = Analyses::default().all_accounts(case, &job).unwrap();
    let tests = models.iter().flat_map(|tests| &tests.0);
    let mut compared = 0;
    for test in tests.filter(|test| test.model.holds_instruments()) {
        let positions = TestedPositions::todays(case.ledger().blotter(), test.account);
        for observation in &test.record.observations {
            let then = case.inputs.with_todays_values().on_day(observation.day);
            let market = then.market();
            let book = positions
                .book(
                    &Quotes::for_one_book(market),
                    then.ledger.blotter(),
                    test.account,
                )
                .unwrap();
            let margin = Engine::default()
                .margin(&then, test.model, &book, &job)
                .unwrap();
            assert_eq!(observation.cover, margin.requirement().to_f64());

            let later = case
                .market()
                .at(market.t().unwrap() + test.record.standard.holding_days);
            let closing = then.method(test.model).closing();
            let costs = book
                .positions
                .iter()
                .map(|position| cost_later(market, &later, closing, position).unwrap());
            assert!((observation.loss - costs.sum::<f64>()).abs() < 0.00501);
            compared += 1;
        }
    }
    compared
}

#[test]
fn todays_positions_on_all_days_at_once_equal_each_days_book() {
    assert!(compare_with_books(&case(&FIXED_HOUSE, &["backtest.days=8"])) > 50);
}

/// At 25% × 1.35, every second of these closes gives a margin that ends in exactly half a cent.
#[test]
fn half_a_cent_is_left_to_the_decimals() {
    let days = (19_000..).map(Day).filter(|day| !day.is_weekend());
    let closes = days
        .zip(2500..2560)
        .map(|(day, steps)| format!("{day},S,{}\n", f64::from(steps * 4) / 10.0));
    let files = [
        (
            "prices.csv",
            format!("date,instrument,close\n{}", closes.collect::<String>()),
        ),
        (
            "trades.csv",
            "account,instrument,quantity\nA,S,100003\n".into(),
        ),
    ];
    assert_eq!(compare_with_books(&case(&house("rbm", &files), &[])), 57);
}
