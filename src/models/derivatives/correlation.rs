//! How closely the two legs of a spread have moved together.
//!
//! Regulation (EU) 153/2013, article 27, allows an offset only where the correlation is significant, and has held over
//! the look-back and in stress.

use super::terms::product_terms;
use crate::{
    domain::*,
    market::{Market, PriceHistory},
    math::{Bounded, vector},
    params::{DerivativesParams, TEN_YEARS},
    snapshot::SpreadRule,
};

/// The length of the period of stress, which is a quarter. Fewer common days give no correlation at all.
const STRESS_DAYS: usize = 63;

/// The correlations of the daily moves of a spread's two underlyings.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LegCorrelation {
    pub over_lookback: Option<f64>,
    /// In the most volatile quarter of the last ten years.
    pub in_stress: Option<f64>,
    /// The first and last day of that quarter.
    pub stress_period: Option<(Day, Day)>,
}

impl LegCorrelation {
    pub fn new(market: &Market, params: &DerivativesParams, rule: &SpreadRule) -> Self {
        let legs = rule
            .legs
            .map(|(product, _)| product_terms(market, params, product));
        let [Some(first), Some(second)] = legs else {
            return Self::default();
        };
        let moves = CommonMoves::new([first, second].map(|terms| market.history(terms.underlying)));
        if moves.days.len() < STRESS_DAYS {
            return Self::default();
        }
        let lookback = params.lookback.max(STRESS_DAYS);
        let start = moves.start_of_stress();
        let end = start + STRESS_DAYS;
        let [one, other] = &moves.legs;
        Self {
            over_lookback: correlation(vector::last(one, lookback), vector::last(other, lookback)),
            in_stress: correlation(&one[start..end], &other[start..end]),
            stress_period: Some((
                market.days()[moves.days[start]],
                market.days()[moves.days[end - 1]],
            )),
        }
    }

    /// The lower of the two; none unless both are known.
    pub fn lower(&self) -> Option<f64> {
        Some(self.over_lookback?.at_most(self.in_stress?))
    }

    /// One that cannot be shown is weak too.
    pub fn is_weak(&self, least: f64) -> bool {
        self.lower().is_none_or(|lower| lower < least)
    }

    /// Two legs of equal risk leave √(2 (1 − ρ)) of one leg's. So they earn a credit of 1 − √((1 − ρ) ÷ 2).
    pub fn earned_credit(&self) -> Option<f64> {
        Some(1.0 - ((1.0 - self.lower()?).at_least(0.0) / 2.0).sqrt())
    }
}

/// Pearson's coefficient; none if a series never moves.
fn correlation(one: &[f64], other: &[f64]) -> Option<f64> {
    let [one, other] = [one, other].map(deviations);
    let lengths = (vector::dot(&one, &one) * vector::dot(&other, &other)).sqrt();
    (lengths > 0.0).then(|| vector::dot(&one, &other) / lengths)
}

fn deviations(values: &[f64]) -> Vec<f64> {
    let mean = vector::mean(values);
    values.iter().map(|value| value - mean).collect()
}

/// The relative moves of both legs between the days on which both have a close of their own, oldest first.
#[derive(Default)]
struct CommonMoves {
    /// The clearing day that each move ends on.
    days: Vec<usize>,
    legs: [Vec<f64>; 2],
}

impl CommonMoves {
    fn new(histories: [PriceHistory<'_>; 2]) -> Self {
        let all = histories[0].days();
        let recent = all.start.max(all.end.saturating_sub(TEN_YEARS))..all.end;
        let common: Vec<usize> = recent
            .filter(|t| histories.iter().all(|history| history.is_own(*t)))
            .collect();
        let mut moves = Self::default();
        for pair in common.windows(2) {
            if let [Some(one), Some(other)] =
                histories.map(|history| relative_move(history, pair[0], pair[1]))
            {
                moves.days.push(pair[1]);
                moves.legs[0].push(one);
                moves.legs[1].push(other);
            }
        }
        moves
    }

    /// The first move of the quarter that holds the largest shares of the two legs' squared moves.
    fn start_of_stress(&self) -> usize {
        let mut shares = vec![0.0; self.days.len()];
        for leg in &self.legs {
            let total = vector::dot(leg, leg).at_least(f64::MIN_POSITIVE);
            for (share, value) in shares.iter_mut().zip(leg) {
                *share += value * value / total;
            }
        }
        let quarters = shares.windows(STRESS_DAYS).map(vector::mean).enumerate();
        quarters
            .max_by(|(_, one), (_, other)| one.total_cmp(other))
            .map_or(0, |(start, _)| start)
    }
}

/// A price may be negative, so the move is a share of its size.
fn relative_move(history: PriceHistory<'_>, from: usize, to: usize) -> Option<f64> {
    let before = history.close_on(from).filter(|close| *close != 0.0)?;
    Some((history.close_on(to)? - before) / before.abs())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_correlation_by_hand() {
        // The deviations are (−1, 0, 1) and (−1, 1, 0): 1 ÷ √(2 × 2).
        assert_eq!(correlation(&[1.0, 2.0, 3.0], &[4.0, 6.0, 5.0]), Some(0.5));
        assert_eq!(correlation(&[1.0, 2.0, 3.0], &[4.0; 3]), None);
    }

    #[test]
    fn the_lower_correlation_decides_what_is_earned() {
        let legs = LegCorrelation {
            over_lookback: Some(0.9),
            in_stress: Some(0.5),
            stress_period: None,
        };
        assert_eq!(legs.earned_credit(), Some(0.5));
        assert!(legs.is_weak(0.6) && !legs.is_weak(0.5));
        assert!(LegCorrelation::default().is_weak(-1.0));
    }
}
