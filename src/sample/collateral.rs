//! The sample's collateral, sized from its margins so that every status occurs.

use std::sync::Arc;

use super::{AS_OF, csv, house::ACCOUNTS};
use crate::{
    domain::*,
    engine::{Engine, Job, WhatIf},
    snapshot::{Folder, MemoryFile, Snapshot},
};

pub(super) fn table(files: &[MemoryFile]) -> Result<String, String> {
    let snapshot = Arc::new(
        Snapshot::load(Folder::Memory(files.into())).map_err(|problems| problems.to_string())?,
    );
    let run = |run: RunName| {
        let case =
            Engine::default().case(&snapshot, &WhatIf::default(), Moment { day: AS_OF, run })?;
        Engine::default()
            .run(&case, &Job::default())
            .map_err(|halt| halt.to_string())
    };
    let (first, last) = (run(RunName::Im01)?, run(RunName::Final)?);
    let mut rows = Vec::new();
    for (at, account) in ACCOUNTS.iter().enumerate() {
        let id = snapshot.find_account(account.id)?;
        let required =
            |run: &crate::engine::Run| run.account(id).requirement.unwrap_or_default().to_f64();
        // One account is just short in the first run, within the threshold.
        let mut wanted = if account.id == "IST-H" {
            required(&first) * 0.97
        } else {
            required(&last) * account.cover
        };
        let others = [("USD", 0.12), ("CHF", 0.08), ("ENNS", 0.30), ("GV31", 0.06)];
        if let Some((asset, haircut)) = others.get(at % 5).filter(|_| wanted > 1e6) {
            let unit = match Currency::parse(asset) {
                Some(currency) => last.market().rate(currency)?.recip(),
                None => {
                    let id = snapshot.find_instrument(asset)?;
                    last.market().price(id)? * snapshot[id].multiplier
                }
            };
            let amount = (wanted * 0.25 / unit / 1e3).round() * 1e3;
            rows.push(format!("{},{asset},{amount},{haircut}", account.id));
            wanted -= amount * unit * (1.0 - haircut);
        }
        rows.push(format!(
            "{},EUR,{},",
            account.id,
            (wanted / 1e3).round() * 1e3
        ));
    }
    Ok(csv("account,asset,amount,haircut", rows))
}
