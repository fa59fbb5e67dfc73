//! Helpers that other modules' tests share.

mod edits;
mod guards;
mod not_a_number;

use std::sync::{Arc, LazyLock};

use super::*;
use crate::{
    domain::*,
    models::coh::CohMargin,
    params::Key,
    snapshot::{Folder, Snapshot},
    work::Job,
};

/// The small made-up house in `tests/house`, which has accounts of every model.
pub(crate) static FIXED_HOUSE: LazyLock<Arc<Snapshot>> = LazyLock::new(|| {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/house");
    Arc::new(Snapshot::load(Folder::Disk(folder.into())).unwrap())
});

/// A house with one member, whose issuer id is BANK, and one account `A` of the given model.
pub(crate) fn house(model: &str, files: &[(&str, String)]) -> Arc<Snapshot> {
    let fixed = [
        ("members.csv", "member,rating,issuer\nM,3,BANK\n".into()),
        (
            "accounts.csv",
            format!("account,member,model\nA,M,{model}\n"),
        ),
    ];
    let files = fixed
        .iter()
        .chain(files)
        .map(|(name, text)| ((*name).to_owned(), text.clone().into_bytes().into()));
    Arc::new(Snapshot::load(Folder::Memory(files.collect())).unwrap())
}

pub(crate) fn what_if(settings: &[&str]) -> WhatIf {
    let mut what_if = WhatIf::default();
    for setting in settings {
        let (key, value) = Key::read_setting(setting).unwrap();
        what_if.push(Change::Parameter { key, value });
    }
    what_if
}

pub(crate) fn case(snapshot: &Arc<Snapshot>, settings: &[&str]) -> Case {
    Engine::default()
        .case(snapshot, &what_if(settings), Moment::end_of(snapshot.as_of))
        .unwrap()
}

/// A what-if of these edits.
pub(crate) fn edited(changes: &[Change]) -> WhatIf {
    let mut what_if = WhatIf::default();
    for change in changes {
        what_if.push(change.clone());
    }
    what_if
}

pub(crate) fn run(case: &Case) -> Arc<Run> {
    Engine::default().run(case, &Job::default()).unwrap()
}

pub(crate) fn coh_margin(snapshot: &Arc<Snapshot>, settings: &[&str]) -> CohMargin {
    let run = run(&case(snapshot, settings));
    run.accounts[0]
        .margin_as::<CohMargin>()
        .unwrap_or_else(|| panic!("{:?}", run.accounts[0].margin.as_ref().err()))
        .clone()
}
