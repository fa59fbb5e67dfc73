//! The sample's collateral, sized from its margins so that every status occurs.

use std::sync::Arc;

use super::{AS_OF, SampleError, csv_file, house::ACCOUNTS};
use crate::{
    domain::{AccountId, Currency, RunAddress, RunLabel, RunName},
    engine::{Engine, Halt, Run, WhatIf},
    snapshot::{
        Folder, MemoryFile, Snapshot,
        schema::{CollateralTable, columns},
    },
    work::Job,
};

/// This account is just short in the first run, within the threshold: it has this much of that run's requirement.
const JUST_SHORT_ACCOUNT: &str = "IST-H";
const JUST_SHORT_COVER: f64 = 0.97;

/// What the accounts pledge besides euros, in turn, each with its haircut.
const OTHER_ASSETS: [Option<(&str, f64)>; 5] = [
    Some(("USD", 0.12)),
    Some(("CHF", 0.08)),
    Some(("ENNS", 0.30)),
    Some(("GV31", 0.06)),
    None,
];
/// An account with no more collateral than this pledges only euros.
const EUROS_ONLY_UP_TO: f64 = 1e6;
/// The other asset's share of the collateral, before its haircut.
const OTHER_SHARE: f64 = 0.25;
/// Amounts are multiples of this.
const ROUND_AMOUNT: f64 = 1e3;

/// `files` are all other files of the sample.
pub(super) fn table(files: &[MemoryFile]) -> Result<MemoryFile, SampleError> {
    let snapshot = Arc::new(Snapshot::load(Folder::Memory(files.into()))?);
    let first_run = run(&snapshot, RunName::Im01)?;
    let final_run = run(&snapshot, RunName::Final)?;
    let mut rows = Vec::new();
    for (account, other) in ACCOUNTS.iter().zip(OTHER_ASSETS.into_iter().cycle()) {
        let id = snapshot.find_account(account.id)?;
        let mut wanted = if account.id == JUST_SHORT_ACCOUNT {
            requirement(&first_run, id) * JUST_SHORT_COVER
        } else {
            requirement(&final_run, id) * account.cover
        };
        if let Some((asset, haircut)) = other
            && wanted > EUROS_ONLY_UP_TO
        {
            let unit_value =
                unit_value(&snapshot, &final_run, asset).ok_or(SampleError::Unpriced { asset })?;
            let amount = rounded(wanted * OTHER_SHARE / unit_value);
            rows.push(format!("{},{asset},{amount},{haircut}", account.id));
            wanted -= amount * unit_value * (1.0 - haircut);
        }
        rows.push(format!("{},EUR,{},", account.id, rounded(wanted)));
    }
    Ok(csv_file(
        &columns![CollateralTable: ACCOUNT, ASSET, AMOUNT, HAIRCUT],
        rows,
    ))
}

fn run(snapshot: &Arc<Snapshot>, run: RunName) -> Result<Arc<Run>, Halt> {
    let engine = Engine::default();
    let case = engine.case(
        snapshot,
        &WhatIf::default(),
        RunAddress {
            day: AS_OF,
            run: RunLabel::Named(run),
        },
    )?;
    engine.run(&case, &Job::default())
}

fn requirement(run: &Run, account: AccountId) -> f64 {
    run.account(account)
        .requirement
        .unwrap_or_default()
        .to_f64()
}

/// The value in euros of one unit of a currency, or of an instrument that is quoted in euros.
fn unit_value(snapshot: &Snapshot, run: &Run, asset: &str) -> Option<f64> {
    if let Some(currency) = Currency::parse(asset) {
        return Some(run.market().rate(currency).ok()?.recip());
    }
    let id = snapshot.find_instrument(asset).ok()?;
    Some(run.market().price(id).ok()? * snapshot[id].multiplier)
}

fn rounded(amount: f64) -> f64 {
    (amount / ROUND_AMOUNT).round() * ROUND_AMOUNT
}
