//! Closes that are far from the one before.

use std::{fmt, ops::Range};

use super::peers::Peers;
use crate::{
    domain::*,
    market::Market,
    math::{Bounded, vector},
    params::DoubtParams,
};

/// A bad tick is back at its old level after at most this many days.
const TICK_DAYS: usize = 5;
/// It is back once it is this near; after a smaller jump, a third as near.
const BACK_WITHIN: f64 = 0.15;
/// Warrants and options halve and double as a matter of course, so only this factor is doubted.
pub(super) const LIVELY_FACTOR: f64 = 20.0;
/// The factors that are taken for a change of unit: pence and pounds, or units and thousands.
const UNIT_FACTORS: [Range<f64>; 2] = [80.0..125.0, 800.0..1250.0];
/// The ratios of usual splits are this one, and the whole numbers from 2 to `LARGEST_SPLIT`.
const THREE_FOR_TWO: f64 = 1.5;
const LARGEST_SPLIT: f64 = 60.0;
/// An earlier close that moved by less than this is no split, whatever the market did that day.
const SMALLEST_SPLIT_MOVE: f64 = 1.25;
/// The returns that say how much an instrument usually moves.
const USUAL_RETURNS: usize = 60;

/// New shares per old, of a usual split or reverse split.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SplitRatio {
    pub new: u32,
    pub old: u32,
}

impl SplitRatio {
    /// The usual split that moves a price by about `relative`, if there is one.
    fn near(relative: f64, tolerance: f64) -> Option<Self> {
        let factor = size(relative);
        let whole = factor.round().at_least(2.0);
        let (more, fewer) = if (factor / THREE_FOR_TWO - 1.0).abs() <= tolerance {
            (3, 2)
        } else if whole <= LARGEST_SPLIT && (factor / whole - 1.0).abs() <= tolerance {
            (whole as u32, 1)
        } else {
            return None;
        };
        Some(if relative < 1.0 {
            Self {
                new: more,
                old: fewer,
            }
        } else {
            Self {
                new: fewer,
                old: more,
            }
        })
    }

    pub fn value(self) -> f64 {
        f64::from(self.new) / f64::from(self.old)
    }
}

impl fmt::Display for SplitRatio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.new, self.old)
    }
}

/// What a jump looks like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum JumpKind {
    /// The price leaves its level and is back after this many days.
    Tick(usize),
    /// A lasting factor of about this many, like pence among pounds.
    Unit(u32),
    Split(SplitRatio),
    /// A lasting move past `doubts.jump`.
    Large,
    /// A recent move past `doubts.recent_jump`, which neither the market nor the instrument's habits account for.
    Unusual,
}

/// The factor between a price and the one before, whichever is larger. It is infinite if the sign changes.
pub(super) fn size(ratio: f64) -> f64 {
    if ratio <= 0.0 {
        return f64::INFINITY;
    }
    ratio.at_least(ratio.recip())
}

/// The factor that a fall by this share is.
pub(super) fn factor_of(fall: f64) -> f64 {
    (1.0 - fall).recip()
}

/// Whether a move, net of the market's, is large both in itself and for an instrument with these earlier closes.
pub(super) fn is_unusual(relative: f64, earlier: &[f64], params: &DoubtParams) -> bool {
    if size(relative) <= factor_of(params.recent_jump) {
        return false;
    }
    let returns = vector::log_returns(vector::last(earlier, USUAL_RETURNS + 1));
    // The median is not raised by an earlier accident, as a standard deviation would be.
    let mut sizes: Vec<f64> = returns.iter().map(|value| value.abs()).collect();
    sizes.sort_unstable_by(f64::total_cmp);
    let sigma = sizes
        .get(sizes.len() / 2)
        .map_or(0.0, |median| median / MEDIAN_SIZE_IN_SIGMAS);
    size(relative).ln() > params.recent_sigmas * sigma
}

/// Half of all draws from a normal distribution are within this many standard deviations.
const MEDIAN_SIZE_IN_SIGMAS: f64 = 0.6745;

/// Finds and judges the jumps of one instrument.
pub(super) struct JumpFinder<'a> {
    pub market: &'a Market,
    pub params: &'a DoubtParams,
    pub peers: &'a Peers,
    pub instrument: InstrumentId,
}

impl JumpFinder<'_> {
    /// The doubtful jumps from clearing day `from` on, each with its day.
    pub fn since(&self, from: usize) -> Vec<(usize, JumpKind)> {
        if self.market[self.instrument].kind == Kind::Option {
            return Vec::new();
        }
        let history = self.market.history(self.instrument);
        let closes = history.closes();
        // A few days earlier, so that the way back from a tick before `from` is known for what it is.
        let start = from.saturating_sub(history.first() + TICK_DAYS).max(1);
        let least = self.smallest_doubted();

        let mut jumps = Vec::new();
        let mut explained_to = 0;
        for place in history.possible_jumps(start, least) {
            let before = closes[place - 1];
            let after = closes[place];
            let is_far = after * least < before || after > before * least;
            if !is_far || before <= 0.0 || place <= explained_to {
                continue;
            }
            let t = history.first() + place;
            let (earlier, later) = closes.split_at(place);
            let kind = match self.days_until_back(before, later) {
                Some(days) => {
                    explained_to = place + days;
                    self.tick(t, after / before, days)
                }
                None => self.lasting(t, after / before, earlier),
            };
            if let Some(kind) = kind.filter(|_| t >= from) {
                jumps.push((t, kind));
            }
        }
        jumps
    }

    fn smallest_doubted(&self) -> f64 {
        if self.market[self.instrument].kind == Kind::Warrant {
            return LIVELY_FACTOR;
        }
        let fall = self.params.recent_jump.at_most(self.params.jump);
        factor_of(fall).at_most(SMALLEST_SPLIT_MOVE)
    }

    fn is_large(&self, ratio: f64) -> bool {
        size(ratio) > factor_of(self.params.jump)
    }

    fn days_until_back(&self, before: f64, later: &[f64]) -> Option<usize> {
        let within =
            if size(later[0] / before) > THREE_FOR_TWO * (1.0 - self.params.split_tolerance) {
                BACK_WITHIN
            } else {
                BACK_WITHIN / 3.0
            };
        let mut soon = later.iter().take(TICK_DAYS + 1);
        soon.position(|close| (close / before - 1.0).abs() < within)
            .filter(|days| *days > 0)
    }

    /// A small tick that is over matters only as a future's previous close, which the day's variation margin is from.
    fn tick(&self, t: usize, ratio: f64, days: usize) -> Option<JumpKind> {
        let is_previous_close =
            self.market[self.instrument].kind == Kind::Future && Some(t + days) == self.market.t();
        (self.is_large(ratio) || is_previous_close).then_some(JumpKind::Tick(days))
    }

    fn lasting(&self, t: usize, ratio: f64, earlier: &[f64]) -> Option<JumpKind> {
        let is_recent = t + self.params.recent_days >= self.market.days().len();
        if !is_recent && !self.is_large(ratio) && size(ratio) < SMALLEST_SPLIT_MOVE {
            return None;
        }
        if let Some(unit) = UNIT_FACTORS.iter().find(|unit| unit.contains(&size(ratio))) {
            return Some(JumpKind::Unit((unit.start * unit.end).sqrt().round() as u32));
        }
        let relative = ratio / self.peers.median_move(self.market, self.instrument, t);
        let can_split = self.market[self.instrument].kind != Kind::Bond;
        let is_same_way = (relative < 1.0) == (ratio < 1.0);
        match SplitRatio::near(relative, self.params.split_tolerance) {
            Some(split) if can_split && is_same_way => Some(JumpKind::Split(split)),
            _ if self.is_large(ratio) => Some(JumpKind::Large),
            _ if is_recent && is_unusual(relative, earlier, self.params) => Some(JumpKind::Unusual),
            _ => None,
        }
    }

    /// Whether a large jump came shortly before day `t`. Then there was no level for a tick to leave.
    pub fn follows_a_jump(&self, t: usize) -> bool {
        let closes = self.market.history(self.instrument).up_to(t - 1).closes();
        let mut days = vector::last(closes, TICK_DAYS + 1).windows(2);
        days.any(|pair| self.is_large(pair[1] / pair[0]))
    }
}
