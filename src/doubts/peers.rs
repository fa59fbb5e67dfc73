//! The market's move, against which one instrument's is judged.

use crate::{domain::*, market::Market, snapshot::Relation};

/// In a large house this many instruments, spread evenly over its list, stand for the market.
const SAMPLE: usize = 101;

/// In a house with fewer shares and indices than this, bonds and futures stand beside them.
const FEWEST: usize = 3;

/// The instruments that stand for the market.
pub(super) struct Peers(Vec<InstrumentId>);

impl Peers {
    pub fn new(market: &Market) -> Self {
        let mut all = of_kinds(market, &[Kind::Equity, Kind::Index]);
        if all.len() < FEWEST {
            all.extend(of_kinds(market, &[Kind::Bond, Kind::Future]));
        }
        let step = all.len().div_ceil(SAMPLE).max(1);
        Self(all.into_iter().step_by(step).collect())
    }

    /// Those that an event in `id` would leave alone.
    fn others<'a>(
        &'a self,
        market: &'a Market,
        id: InstrumentId,
    ) -> impl Iterator<Item = InstrumentId> + 'a {
        let own = family(market, id);
        let peers = self.0.iter().copied();
        peers.filter(move |peer| family(market, *peer) != own)
    }

    /// Close ÷ previous close on day `t`, for each of the others that has both.
    pub fn moves(&self, market: &Market, id: InstrumentId, t: usize) -> Vec<f64> {
        let others = self.others(market, id);
        others
            .filter_map(|peer| daily_move(market, peer, t))
            .collect()
    }

    /// The median of those; 1 if there is none.
    pub fn median_move(&self, market: &Market, id: InstrumentId, t: usize) -> f64 {
        median(self.moves(market, id, t))
    }

    /// The median of mark ÷ last close among the others; 1 if none has a mark.
    pub fn median_mark_move(&self, market: &Market, id: InstrumentId) -> f64 {
        let others = self.others(market, id);
        median(others.filter_map(|peer| mark_move(market, peer)).collect())
    }
}

/// One that is listed later plays no part, not even in the choice of the others.
fn of_kinds(market: &Market, kinds: &[Kind]) -> Vec<InstrumentId> {
    let ids = market.instrument_ids();
    ids.filter(|id| {
        kinds.contains(&market[*id].kind) && market.history(*id).first() < market.days().len()
    })
    .collect()
}

/// The instrument that `id` is on or is tied to; else itself.
fn family(market: &Market, id: InstrumentId) -> InstrumentId {
    let root = market.root(id);
    market[root].relation.map_or(root, Relation::primary)
}

fn daily_move(market: &Market, id: InstrumentId, t: usize) -> Option<f64> {
    let history = market.history(id);
    let before = history.close_on(t.checked_sub(1)?)?;
    let after = history.close_on(t)?;
    (history.is_own(t) && before > 0.0 && after > 0.0).then(|| after / before)
}

/// Mark ÷ the close of the day before.
pub(super) fn mark_move(market: &Market, id: InstrumentId) -> Option<f64> {
    let (_, mark) = market.mark(id)?;
    let close = market
        .history(id)
        .close_on(market.t_of(market.day() - 1)?)?;
    (close > 0.0 && mark > 0.0).then(|| mark / close)
}

fn median(mut moves: Vec<f64>) -> f64 {
    if moves.is_empty() {
        return 1.0;
    }
    moves.sort_unstable_by(f64::total_cmp);
    (moves[(moves.len() - 1) / 2] + moves[moves.len() / 2]) / 2.0
}
