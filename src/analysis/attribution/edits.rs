//! A what-if against its baseline, edit by edit.

use std::sync::Arc;

use super::split::{self, Attribution, Cause, Requirements};
use crate::{
    engine::{Analysis, Case, Edit, Engine, Halt, WhatIf},
    work::Job,
};

pub(crate) struct ByEdit(pub Arc<Attribution>);

impl Analysis for ByEdit {
    type Inputs = Case;

    fn compute(case: &Case, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        // A fixed order keeps the rounding of the shares from depending on when the edits were made.
        let mut edits = case.what_if.edits.clone();
        edits.sort_by_cached_key(|edit| (edit.change.to_string(), edit.change.canonical()));
        let causes = edits.iter().cloned().map(Cause::Edit).collect();
        let attribution = Attribution::new(causes, job, |applies| {
            let chosen = edits.iter().zip(applies).filter(|(_, applies)| **applies);
            requirements(
                engine,
                case,
                chosen.map(|(edit, _)| edit.clone()).collect(),
                job,
            )
        })?;
        Ok(Self(Arc::new(attribution)))
    }
}

/// The requirements under only some of a case's edits.
fn requirements(
    engine: &Engine,
    case: &Case,
    edits: Vec<Edit>,
    job: &Job,
) -> Result<Requirements, Halt> {
    let what_if = WhatIf {
        edits,
        ..WhatIf::default()
    };
    let partial_case = engine.case(case.snapshot(), &what_if, case.market().moment())?;
    let results = engine.results(&partial_case.inputs, job)?;
    Ok(split::requirements_of(&results))
}
