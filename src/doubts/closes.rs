//! Everything that is doubtful in one instrument's closes, and how it is put.

use super::{
    jumps::{JumpFinder, JumpKind},
    peers::Peers,
    stale,
};
use crate::{domain::*, market::Market, params::DoubtParams};

/// What may be wrong with an instrument's closes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Suspicion {
    Jump(JumpKind),
    /// No close has come for `doubts.stale_days`.
    Stale,
    /// The same close keeps coming.
    Repeated,
    /// The closes are typically this many calendar days apart.
    Sparse(i32),
}

/// A doubtful close.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CloseDoubt {
    pub instrument: InstrumentId,
    /// The day of a jump; the last day with a new close; or the first day of a sparse history.
    pub t: usize,
    pub suspicion: Suspicion,
}

/// Examines the closes of a market.
pub(crate) struct Examiner {
    pub(super) market: Market,
    pub(super) params: DoubtParams,
    pub(super) peers: Peers,
}

impl Examiner {
    /// It sees the prices as they were loaded.
    pub fn new(market: &Market, params: &DoubtParams) -> Self {
        let market = market.as_loaded();
        Self {
            peers: Peers::new(&market),
            params: params.clone(),
            market,
        }
    }

    pub fn market(&self) -> &Market {
        &self.market
    }

    /// What is doubtful in an instrument's closes from clearing day `from` up to the day.
    pub fn doubts(&self, instrument: InstrumentId, from: usize) -> Vec<CloseDoubt> {
        let jumps = self.jumps(instrument).since(from).into_iter();
        let found = jumps.map(|(t, kind)| (t, Suspicion::Jump(kind)));
        let all = found
            .chain(self.standstill(instrument))
            .chain(self.sparseness(instrument));
        all.map(|(t, suspicion)| CloseDoubt {
            instrument,
            t,
            suspicion,
        })
        .collect()
    }

    pub(super) fn jumps(&self, instrument: InstrumentId) -> JumpFinder<'_> {
        JumpFinder {
            market: &self.market,
            params: &self.params,
            peers: &self.peers,
            instrument,
        }
    }

    fn standstill(&self, id: InstrumentId) -> Option<(usize, Suspicion)> {
        if stale::has_expired(&self.market, id) {
            return None;
        }
        if self.market.age(id)? >= self.params.stale_days {
            return Some((self.market.history(id).last_own()?, Suspicion::Stale));
        }
        let since = stale::repeated_since(&self.market, &self.params, &self.peers, id)?;
        Some((since, Suspicion::Repeated))
    }

    fn sparseness(&self, id: InstrumentId) -> Option<(usize, Suspicion)> {
        let spacing = stale::sparse_spacing(&self.market, &self.params, id)?;
        Some((self.market.history(id).first(), Suspicion::Sparse(spacing)))
    }
}

impl CloseDoubt {
    pub fn code(&self) -> NoticeCode {
        match self.suspicion {
            Suspicion::Jump(JumpKind::Tick(_)) => NoticeCode::SuspectedBadTick,
            Suspicion::Jump(JumpKind::Unit(_)) => NoticeCode::SuspectedUnitChange,
            Suspicion::Jump(JumpKind::Split(_)) => NoticeCode::SuspectedSplit,
            Suspicion::Jump(JumpKind::Large | JumpKind::Unusual) => NoticeCode::LargeMove,
            Suspicion::Stale => NoticeCode::StalePrice,
            Suspicion::Repeated => NoticeCode::RepeatedClose,
            Suspicion::Sparse(_) => NoticeCode::SparseCloses,
        }
    }

    /// What happened, and what it may mean.
    pub fn describe(&self, market: &Market) -> String {
        let day = market.days()[self.t];
        let since = text::count(market.days().len() - 1 - self.t, "clearing day");
        match self.suspicion {
            Suspicion::Jump(kind) => {
                let before = self.close_text(market, self.t - 1);
                let after = self.close_text(market, self.t);
                format!("{before} → {after} on {day}, {}", cause(kind))
            }
            Suspicion::Stale => format!("no close since {day}, {since} ago"),
            Suspicion::Repeated => {
                let close = self.close_text(market, self.t);
                format!("its close of {close} on {day} has been repeated for {since}")
            }
            Suspicion::Sparse(WEEK_DAYS) => {
                "its closes are a week apart, and are taken as daily".into()
            }
            Suspicion::Sparse(days) => {
                format!("its closes are {days} days apart, and are taken as daily")
            }
        }
    }

    fn close_text(&self, market: &Market, t: usize) -> String {
        let close = market.history(self.instrument).close_on(t);
        close.map(text::number).unwrap_or_default()
    }

    pub fn doubt(&self, market: &Market) -> Doubt {
        let day = match self.suspicion {
            // Each further day without a new close is a doubt of its own, which no earlier confirmation covers.
            Suspicion::Stale | Suspicion::Repeated => market.price_day(),
            Suspicion::Jump(_) | Suspicion::Sparse(_) => market.days()[self.t],
        };
        let mut doubt = about_instrument(
            market,
            self.instrument,
            self.code(),
            day,
            &self.describe(market),
        );
        if let Suspicion::Jump(JumpKind::Split(ratio)) = self.suspicion
            && market[self.instrument].kind.is_cash()
        {
            doubt.offer = Some(SplitOffer {
                instrument: self.instrument,
                ex_date: day,
                ratio: ratio.value(),
            });
        }
        if let Suspicion::Jump(JumpKind::Tick(days)) = self.suspicion {
            doubt.tick = Some(SuspectedTick {
                instrument: self.instrument,
                days: self.t..self.t + days,
            });
        }
        doubt
    }
}

const WEEK_DAYS: i32 = 7;

fn cause(kind: JumpKind) -> String {
    match kind {
        JumpKind::Tick(days) => format!("back after {}: a bad tick?", text::count(days, "day")),
        JumpKind::Unit(100) => "a factor of 100: pence and pounds?".into(),
        JumpKind::Unit(factor) => format!("a factor of {factor}: another unit?"),
        JumpKind::Split(ratio) => format!("a ratio of {ratio}: an unadjusted split?"),
        JumpKind::Large => "a very large move".into(),
        JumpKind::Unusual => "far more than the market or its own habits account for".into(),
    }
}

/// A doubt whose subject is an instrument. `finding` follows its id.
pub(super) fn about_instrument(
    market: &Market,
    id: InstrumentId,
    code: NoticeCode,
    date: Day,
    finding: &str,
) -> Doubt {
    let name = &market[id].id;
    Doubt::new(code, name, date, format!("{name}: {finding}")).about(Subject::Instrument(id))
}
