//! `margindesk confirm`

use std::{collections::BTreeSet, sync::Arc};

use super::{
    args::Confirm,
    outcome::{Failure, Outcome},
    streams,
};
use crate::{
    analysis::doubt_list::{ListedDoubt, Weight, all_doubts},
    domain::{Day, DoubtName, RunAddress, text::printable},
    engine::{Engine, WhatIf},
    snapshot::{Folder, Snapshot, import::Settlement},
    work::Job,
};

/// Why no row was written.
#[derive(Debug, thiserror::Error)]
pub(super) enum NotConfirmed {
    #[error(
        "this run has no such doubt; `margindesk check` gives the code, subject and date of each"
    )]
    NoSuchDoubt,
    #[error("there are several such doubts; choose one with --date: {}", listed(.0))]
    Several(BTreeSet<Day>),
    #[error("an incomplete account cannot be confirmed; supply what it lacks")]
    Incomplete,
    #[error("this doubt offers no split; add the row to the table actions yourself")]
    NoSplit,
}

fn listed(days: &BTreeSet<Day>) -> String {
    let days: Vec<String> = days.iter().map(Day::to_string).collect();
    days.join(", ")
}

pub(super) fn command(args: &Confirm) -> Result<Outcome, Failure> {
    let folder = Folder::Disk(args.snapshot.clone());
    let snapshot = Arc::new(Snapshot::load(folder.clone())?);
    let moment = RunAddress {
        day: args.as_of.unwrap_or(snapshot.as_of),
        run: args.run,
    };
    let engine = Engine::default();
    let case = engine.case(&snapshot, &WhatIf::default(), moment)?;
    let run = engine.run(&case, &Job::default())?;

    let doubts = chosen(all_doubts(&run), args)?;
    let words = match settlement(&doubts, args)? {
        Some(settlement) => {
            settlement.write(&folder)?;
            settlement.to_string()
        }
        None => "Confirmed already; nothing was added".into(),
    };
    streams::print(format!("{}\n", printable(&words)).as_bytes())?;
    Ok(Outcome::Done)
}

/// The doubts that the flags name: at least one, and all of one date.
fn chosen(mut doubts: Vec<ListedDoubt>, args: &Confirm) -> Result<Vec<ListedDoubt>, NotConfirmed> {
    doubts.retain(|ListedDoubt { doubt, .. }| {
        doubt.code == args.code
            && args
                .subject
                .as_ref()
                .is_none_or(|subject| **subject == *doubt.subject)
            && args.date.is_none_or(|date| date == doubt.date)
    });
    let days: BTreeSet<Day> = doubts.iter().map(|listed| listed.doubt.date).collect();
    match days.len() {
        0 => Err(NotConfirmed::NoSuchDoubt),
        1 => Ok(doubts),
        _ => Err(NotConfirmed::Several(days)),
    }
}

/// None if all of them are confirmed already.
fn settlement(doubts: &[ListedDoubt], args: &Confirm) -> Result<Option<Settlement>, NotConfirmed> {
    let Some(reason) = &args.reason else {
        let split = doubts
            .iter()
            .find_map(|listed| Settlement::accepting(&listed.doubt));
        return split.ok_or(NotConfirmed::NoSplit).map(Some);
    };
    if doubts.iter().any(|listed| !listed.doubt.can_be_confirmed()) {
        return Err(NotConfirmed::Incomplete);
    }
    let open = doubts
        .iter()
        .filter(|listed| listed.weight != Weight::Confirmed);
    let names: Vec<DoubtName> = open.map(|listed| listed.doubt.name()).collect();
    Ok((!names.is_empty()).then(|| Settlement::confirming(names, reason, args.by.as_deref())))
}
