//! `margindesk adopt`

use super::{
    args::Adopt,
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
    streams,
};
use crate::{
    analysis::effect::Effect,
    domain::text::printable,
    params::{Decision, KeyPrefix},
    report::{json, page::Link},
    snapshot::{
        DECISIONS,
        import::{Mode, record_decision},
    },
};

/// The decision is checked, then its effect is shown, and only then is it written.
pub(super) fn command(args: Adopt) -> Result<Outcome, Failure> {
    let reviewed = args.reviewed.iter().map(|words| KeyPrefix::parse(words));
    let terms = Decision {
        effective: args.effective,
        until: args.until,
        by: args.by,
        reason: args.reason,
        reviewed: reviewed.collect::<Result<_, _>>()?,
        ..Decision::default()
    };
    let invocation = Invocation::open(args.common)?;
    let snapshot = invocation.case.snapshot();
    terms.check_days(snapshot.as_of, args.backdate)?;
    let mut decision = invocation.case.decision(terms)?;
    let root = invocation.common.snapshot.as_deref();
    decision.number = match root {
        Some(root) => record_decision(root, &decision, Mode::DryRun)?,
        None => snapshot.params.decisions().len() + 1,
    };

    let run = invocation.run()?;
    let effect = Effect::of_adopting(
        &invocation.analyses.engine,
        &run,
        decision.effective,
        &invocation.job,
    )?;
    let outcome = invocation.emit(
        Headline::Of(effect.certainty()),
        &decision.set.legal_warnings(),
        || json::adoption(run.market(), &decision, &effect, args.dry_run),
        || {
            Ok(vec![invocation.view(&run).build(&Link::Adoption(
                decision.effective,
                decision.until,
            ))?])
        },
    )?;
    let Some(root) = root.filter(|_| !args.dry_run) else {
        streams::note("This was a dry run: nothing was written.");
        return Ok(outcome);
    };
    if invocation.common.strict && outcome != Outcome::Done {
        streams::note("The effect is not firm, so under --strict nothing was written.");
        return Ok(outcome);
    }
    let number = record_decision(root, &decision, Mode::Apply)?;
    streams::note(&printable(&format!(
        "Added to {DECISIONS} as decision {number}, {}: {}",
        decision.span(),
        decision.summary()
    )));
    Ok(Outcome::Done)
}
