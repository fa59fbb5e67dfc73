//! What the sample's house holds: a fund that was last sized a quarter ago, and its own resources.

use std::{collections::BTreeMap, sync::Arc};

use super::{AS_OF, SampleError, text_file};
use crate::{
    analysis::Analyses,
    domain::{Day, Moment, Name},
    engine::{Halt, WhatIf},
    snapshot::{Folder, MemoryFile, Snapshot},
    work::Job,
};

/// 30 September 2025.
const LAST_SIZING: Day = Day(AS_OF.0 - 80);

pub(super) fn params() -> MemoryFile {
    let text = "fund.dedicated_resources = 1_875_000\nfund.liquid_resources = 150_000_000\n";
    text_file("params.toml", text.into())
}

/// The dynamic contributions of that day, by member. `files` are the sample's.
pub(super) fn last_contributions(files: &[MemoryFile]) -> Result<BTreeMap<Name, f64>, SampleError> {
    let snapshot = Arc::new(Snapshot::load(Folder::Memory(files.into()))?);
    let analyses = Analyses::default();
    let case = analyses
        .engine
        .case(&snapshot, &WhatIf::default(), Moment::end_of(LAST_SIZING));
    let fund = analyses.fund(&case.map_err(Halt::from)?, &Job::default())?;
    let members = fund.members.iter();
    Ok(members
        .map(|own| (snapshot[own.member].id.clone(), own.dynamic.to_f64()))
        .collect())
}
