//! What each doubtful close does to its risk factor.

use crate::{
    market::{Closes, Market, PriceDoubt, Suspicion},
    models::pamp::RiskFactors,
};

/// A doubtful close, with what is at stake.
pub(crate) struct Finding {
    pub doubt: PriceDoubt,
    /// None for a stale price, which cannot be mended, and for a kind that has no risk factor.
    pub effect: Option<MendedFactor>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct MendedFactor {
    pub risk_factor: f64,
    /// What it would be if the suspicion is right and the closes were mended.
    pub if_mended: f64,
}

/// All doubtful closes of a market, in order of instrument.
pub(crate) fn findings(market: &Market, factors: &RiskFactors) -> Vec<Finding> {
    let doubts = market.instrument_ids().flat_map(|id| market.doubts(id, 0));
    let findings = doubts.map(|doubt| Finding {
        effect: effect(market, factors, &doubt),
        doubt,
    });
    findings.collect()
}

fn effect(market: &Market, factors: &RiskFactors, doubt: &PriceDoubt) -> Option<MendedFactor> {
    let mut basis = factors.basis(doubt.instrument)?;
    basis.closes = match doubt.suspicion {
        Suspicion::Stale => return None,
        Suspicion::Tick(days) => {
            let mut excluded = factors.excluded_days(doubt.instrument);
            excluded.extend(doubt.t..doubt.t + days);
            market.history(doubt.instrument).without(&excluded)
        }
        Suspicion::Unit | Suspicion::Split(_) | Suspicion::Jump => {
            adjusted(&basis.closes, doubt.t)?
        }
    };
    Some(MendedFactor {
        risk_factor: factors.get(doubt.instrument)?.value,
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
