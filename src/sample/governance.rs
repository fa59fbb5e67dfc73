//! What the sample's house has decided, and what its clearing system reports.

use std::sync::Arc;

use super::{AS_OF, SampleError, csv_file, text_file};
use crate::{
    domain::{Day, InstrumentId, Kind, Model, RunAddress, round_to},
    engine::{Change, Engine, Halt, Run, WhatIf},
    params::Key,
    snapshot::{
        DECISIONS, Folder, MemoryFile, Snapshot,
        schema::{OfficialFactorsTable, OfficialMarginsTable, columns},
    },
    work::Job,
};

const DECIDED: &str = r#"# Made up, like all of this house.

[[decision]]
effective = 2024-12-02
by = "Risk Committee"
reason = "annual review"
set = { 'derivatives.product."WH".delivery_lead_days' = 3 }
reviewed = ["collateral", "fund"]

[[decision]]
effective = 2025-08-04
until = 2025-08-29
by = "General Management"
reason = "buffer released after a sharp rise of margins"
set = { "rbm.buffer" = 0.15 }
reviewed = ["pamp", "rbm", "coh", "power", "derivatives", "es"]

[[decision]]
effective = 2026-01-05
by = "Risk Committee"
reason = "risk factors cover less than 99% in the back-test"
set = { "pamp.equity.floor" = 0.08 }
"#;

/// The official figures cover so many calendar days up to the sample's, which is a Friday.
const REPORTED_DAYS: i32 = 5;
/// On the last day the clearing system's risk factor of one instrument is so much higher than ours.
const FACTOR_GAP: f64 = 0.02;
const FACTOR_DECIMALS: usize = 4;

pub(super) fn decisions() -> MemoryFile {
    text_file(DECISIONS, DECIDED.into())
}

/// `files` are all other files of the sample.
pub(super) fn official_figures(files: &[MemoryFile]) -> Result<[MemoryFile; 2], SampleError> {
    let snapshot = Arc::new(Snapshot::load(Folder::Memory(files.into()))?);
    let mut margins = Vec::new();
    for day in (1..REPORTED_DAYS).rev().map(|days| AS_OF - days) {
        margins.extend(margin_rows(&*run(&snapshot, day, &WhatIf::default())?));
    }
    let ours = run(&snapshot, AS_OF, &WhatIf::default())?;
    let official = run(&snapshot, AS_OF, &with_one_factor_raised(&ours)?)?;
    margins.extend(margin_rows(&official));
    let factors = official
        .risk_factors
        .listed()
        .into_iter()
        .map(|(id, factor)| format!("{AS_OF},{},{}", snapshot[id].id, factor.value));
    Ok([
        csv_file(
            &columns![OfficialMarginsTable: DATE, ACCOUNT, REQUIREMENT],
            margins,
        ),
        csv_file(
            &columns![OfficialFactorsTable: DATE, INSTRUMENT, RISK_FACTOR],
            factors,
        ),
    ])
}

fn run(snapshot: &Arc<Snapshot>, day: Day, what_if: &WhatIf) -> Result<Arc<Run>, Halt> {
    let engine = Engine::default();
    engine.run(
        &engine.case(snapshot, what_if, RunAddress::end_of(day))?,
        &Job::default(),
    )
}

fn margin_rows(run: &Run) -> Vec<String> {
    let market = run.market();
    let rows = run.accounts.iter().filter_map(|account| {
        Some(format!(
            "{},{},{:.2}",
            market.day(),
            market[account.id].id,
            account.requirement?.to_f64()
        ))
    });
    rows.collect()
}

/// The floor of the instrument that the fewest accounts under `rbm` hold, and at least one.
fn with_one_factor_raised(run: &Run) -> Result<WhatIf, Halt> {
    let holders = |id: InstrumentId| {
        let books = run
            .of_model(Model::Rbm)
            .filter_map(|account| account.book.as_ref());
        books.filter(|book| book.find(id).is_some()).count()
    };
    let held = run
        .risk_factors
        .listed()
        .into_iter()
        .filter(|(id, _)| holders(*id) > 0 && run.market()[*id].kind != Kind::Warrant);
    let mut what_if = WhatIf::default();
    if let Some((id, factor)) = held.min_by_key(|(id, _)| holders(*id)) {
        what_if.push(Change::Parameter {
            key: Key::parse(&format!("pamp.instrument.{}.floor", run.market()[id].id))?,
            value: round_to(factor.value + FACTOR_GAP, FACTOR_DECIMALS).into(),
        });
    }
    Ok(what_if)
}
