//! What each doubtful close does to its risk factor.

use crate::{
    domain::*,
    doubts::{CloseDoubt, Examiner, JumpKind, Suspicion, without_repeats},
    engine::Run,
    market::{Closes, Market},
    models::pamp::RiskFactors,
};

/// A doubtful close, with what is at stake.
pub(crate) struct Finding {
    pub close: CloseDoubt,
    pub doubt: Doubt,
    pub is_confirmed: bool,
    /// None for closes that are not there, which cannot be mended, and for a kind that has no risk factor.
    pub effect: Option<MendedFactor>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MendedFactor {
    pub risk_factor: f64,
    /// What it would be if the suspicion is right, and the closes were mended.
    pub if_mended: f64,
}

/// All doubtful closes of a run's market, held or not, in order of instrument.
pub(crate) fn findings(run: &Run) -> Vec<Finding> {
    let examiner = Examiner::new(run.market(), &run.case.params().doubts);
    let loaded = examiner.market();
    let mut findings: Vec<Finding> = Vec::new();
    for id in loaded.instrument_ids() {
        let first = findings.len();
        for close in examiner.doubts(id, 0) {
            let doubt = close.doubt(loaded);
            findings.push(Finding {
                is_confirmed: loaded.confirmation(&doubt).is_some(),
                effect: None,
                close,
                doubt,
            });
        }
        let own = &mut findings[first..];
        let open = own.iter().filter(|finding| !finding.is_confirmed);
        let open: Vec<CloseDoubt> = open.map(|finding| finding.close).collect();
        for finding in own.iter_mut().filter(|finding| !finding.is_confirmed) {
            finding.effect = effect(run.market(), &run.risk_factors, &finding.close, &open);
        }
    }
    findings
}

/// Mends `doubt` together with all of its instrument's ticks, splits and changes of unit, which are among `all`.
///
/// One by one they would hide each other: any tick that is left still decides the risk factor.
fn effect(
    market: &Market,
    factors: &RiskFactors,
    doubt: &CloseDoubt,
    all: &[CloseDoubt],
) -> Option<MendedFactor> {
    if matches!(doubt.suspicion, Suspicion::Stale | Suspicion::Sparse(_)) {
        return None;
    }
    let id = doubt.instrument;
    let history = market.history(id);
    let mut basis = factors.basis(id)?;
    let mut excluded = factors.excluded_days(id);
    for other in all {
        if let Suspicion::Jump(JumpKind::Tick(days)) = other.suspicion {
            excluded.extend(other.t..other.t + days);
        }
    }
    basis.closes = history.without(&excluded);
    for other in all {
        let is_mended = match other.suspicion {
            Suspicion::Jump(JumpKind::Unit(_) | JumpKind::Split(_)) => true,
            Suspicion::Jump(JumpKind::Large | JumpKind::Unusual) => other == doubt,
            _ => false,
        };
        if is_mended {
            basis.closes = adjusted(&basis.closes, other.t)?;
        }
    }
    if doubt.suspicion == Suspicion::Repeated {
        basis.closes = without_repeats(history, &basis.closes);
    }
    Some(MendedFactor {
        risk_factor: factors.get(id)?.value,
        if_mended: basis.risk_factor().value,
    })
}

/// The closes with those before day `t` scaled by that day's jump, as for a split.
fn adjusted(closes: &Closes<'_>, t: usize) -> Option<Closes<'static>> {
    let factor = closes.on(t)? / closes.on(t - 1)?;
    let mut values = closes.values.to_vec();
    for close in &mut values[..closes.up_to(t - 1).len()] {
        *close *= factor;
    }
    Some(Closes {
        first: closes.first,
        values: values.into(),
    })
}
