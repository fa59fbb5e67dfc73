//! Helpers that other modules' tests share.

use super::*;
use crate::{
    domain::*,
    models::coh,
    params::Key,
    snapshot::{Folder, Snapshot},
};

/// A house with one member, whose issuer id is BANK, and one account `A` of the given model.
pub(crate) fn house(model: &str, files: &[(&str, String)]) -> Arc<Snapshot> {
    let fixed = [
        ("members.csv", "member,rating,issuer\nM,3,BANK\n".into()),
        ("accounts.csv", format!("account,member,model\nA,M,{model}\n")),
    ];
    let files = fixed.iter().chain(files).map(|(name, text)| ((*name).to_owned(), text.clone().into_bytes().into()));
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
    Engine::default().case(snapshot, &what_if(settings), Moment::end_of(snapshot.as_of)).unwrap()
}

pub(crate) fn run(case: &Case) -> Arc<Run> {
    Engine::default().run(case, &Job::default()).unwrap()
}

pub(crate) fn coh_margin(snapshot: &Arc<Snapshot>, settings: &[&str]) -> coh::account::Margin {
    let run = run(&case(snapshot, settings));
    run.accounts[0].coh().unwrap_or_else(|| panic!("{:?}", run.accounts[0].margin.as_ref().err())).clone()
}
