//! What each doubtful close does to its risk factor.

use std::sync::Arc;

use crate::{
    engine::Run,
    snapshot::{Doubt, History, Suspicion},
};

pub(crate) struct Finding {
    pub doubt: Doubt,
    /// As it is, and as it would be if the suspicion is right and the data were mended.
    pub risk_factors: Option<[f64; 2]>,
}

pub(crate) fn findings(run: &Run) -> Vec<Finding> {
    let market = run.market();
    let effect = |doubt: &Doubt| {
        let (mut basis, now) = (
            run.risk_factors.basis(doubt.instrument)?,
            run.risk_factors.get(doubt.instrument)?.value,
        );
        let history = &basis.history;
        basis.history = Arc::new(match doubt.suspicion {
            Suspicion::Stale => return None,
            Suspicion::Tick(days) => {
                history.without(&(doubt.t..doubt.t + days).collect::<Vec<_>>())
            }
            _ => {
                let factor = history.close(doubt.t)? / history.close(doubt.t - 1)?;
                let adjusted = (history.first..)
                    .zip(&history.closes)
                    .map(|(t, close)| if t < doubt.t { close * factor } else { *close });
                History::new(history.first, adjusted.collect(), Vec::new(), Vec::new())
            }
        });
        Some([now, basis.on(market.t?).value])
    };
    run.snapshot()
        .instrument_ids()
        .flat_map(|id| market.doubts(id, 0))
        .map(|doubt| Finding {
            risk_factors: effect(&doubt),
            doubt,
        })
        .collect()
}
