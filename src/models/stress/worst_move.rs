//! The built-in scenario: each instrument's worst move so far, against the position.

use std::ops::Range;

use rayon::prelude::*;

use super::shocks::Shocks;
use crate::{
    domain::*,
    market::{Market, PriceHistory},
    math::{Bounded, vector},
    snapshot::WORST_MOVE,
    work::{Cache, Stage},
};

/// The scenario as it stood on each of the last few clearing days, oldest first.
pub(crate) struct WorstMoves(pub Vec<Shocks>);

#[derive(PartialEq)]
pub(crate) struct WorstMoveInputs {
    market: Market,
    holding_days: usize,
    days: usize,
}

impl WorstMoves {
    /// The worst moves over `holding_days`, on each of the last `days` clearing days.
    pub fn get(
        cache: &Cache,
        market: &Market,
        holding_days: usize,
        days: usize,
    ) -> std::sync::Arc<Self> {
        cache.stage(WorstMoveInputs {
            market: market.clone(),
            holding_days,
            days,
        })
    }
}

impl Stage for WorstMoves {
    type Inputs = WorstMoveInputs;

    fn compute(inputs: &WorstMoveInputs, _: &Cache) -> Self {
        let market = &inputs.market;
        let end = market.days().len();
        let days = end.saturating_sub(inputs.days)..end;
        let paths: Vec<Vec<Extremes>> = (0..market.instrument_count())
            .into_par_iter()
            .map(|id| market.history(market.root(InstrumentId::from(id))))
            .map(|history| extremes_so_far(history, inputs.holding_days, days.clone()))
            .collect();
        let by_day = (0..days.len()).map(|day| Shocks {
            name: WORST_MOVE.into(),
            prices: paths.iter().map(|path| path[day].fall).collect(),
            rises: paths.iter().map(|path| path[day].rise).collect(),
            ..Shocks::default()
        });
        Self(by_day.collect())
    }
}

/// The largest relative moves to either side.
#[derive(Clone, Copy, Default)]
struct Extremes {
    fall: f64,
    rise: f64,
}

/// For each of `days`, the extremes of all moves over `holding_days` up to it.
fn extremes_so_far(
    history: PriceHistory<'_>,
    holding_days: usize,
    days: Range<usize>,
) -> Vec<Extremes> {
    let closes = history.closes();
    let moves = vector::variations(closes, holding_days);
    let mut extremes = Extremes::default();
    let mut seen = 0;
    let mut path = Vec::with_capacity(days.len());
    for t in days {
        let known = history.up_to(t).closes().len().saturating_sub(holding_days);
        for (from, change) in closes[seen..known].iter().zip(&moves[seen..known]) {
            // A move from a price of zero or less is no share of anything.
            if *from <= 0.0 {
                continue;
            }
            extremes.fall = extremes.fall.at_most(*change);
            extremes.rise = extremes.rise.at_least(*change);
        }
        seen = known;
        path.push(extremes);
    }
    path
}
