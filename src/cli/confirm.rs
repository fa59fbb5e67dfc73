//! `margindesk confirm`

use std::sync::Arc;

use super::{
    args::Confirm,
    outcome::{Failure, Outcome},
    streams,
};
use crate::{
    analysis::doubt_list::{ListedDoubt, Weight, all_doubts},
    domain::{Day, Doubt, Moment, text::printable},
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
    Several(Vec<Day>),
    #[error("an incomplete account cannot be confirmed; supply what it lacks")]
    Incomplete,
    #[error("this doubt offers no split; add the row to the table actions yourself")]
    NoSplit,
}

fn listed(days: &[Day]) -> String {
    let days: Vec<String> = days.iter().map(Day::to_string).collect();
    days.join(", ")
}

pub(super) fn command(args: &Confirm) -> Result<Outcome, Failure> {
    let folder = Folder::Disk(args.snapshot.clone());
    let snapshot = Arc::new(Snapshot::load(folder.clone())?);
    let moment = Moment {
        day: args.as_of.unwrap_or(snapshot.as_of),
        run: args.run,
    };
    let engine = Engine::default();
    let case = engine.case(&snapshot, &WhatIf::default(), moment)?;
    let run = engine.run(&case, &Job::default())?;

    let listed = chosen(all_doubts(&run), args)?;
    let words = if listed.weight == Weight::Confirmed && !args.split {
        "Confirmed already; nothing was added".into()
    } else {
        let settlement = settlement(&listed.doubt, args)?;
        settlement.write(&folder)?;
        settlement.to_string()
    };
    streams::print(format!("{}\n", printable(&words)).as_bytes())?;
    Ok(Outcome::Done)
}

/// The one doubt that the flags name.
fn chosen(mut doubts: Vec<ListedDoubt>, args: &Confirm) -> Result<ListedDoubt, NotConfirmed> {
    doubts.retain(|ListedDoubt { doubt, .. }| {
        doubt.code == args.code
            && *doubt.subject == args.subject
            && args.date.is_none_or(|date| date == doubt.date)
    });
    if doubts.len() > 1 {
        let mut days: Vec<Day> = doubts.iter().map(|listed| listed.doubt.date).collect();
        days.sort_unstable();
        return Err(NotConfirmed::Several(days));
    }
    doubts.pop().ok_or(NotConfirmed::NoSuchDoubt)
}

fn settlement(doubt: &Doubt, args: &Confirm) -> Result<Settlement, NotConfirmed> {
    if !doubt.can_be_confirmed() {
        return Err(NotConfirmed::Incomplete);
    }
    match &args.reason {
        Some(reason) => Ok(Settlement::confirming(doubt, reason, args.by.as_deref())),
        None => Settlement::accepting(doubt).ok_or(NotConfirmed::NoSplit),
    }
}
