//! What each of the tools against procyclicality would make of an account's requirement.
//!
//! The tools are those of Regulation (EU) 153/2013, article 28. The second and third belong inside a model, so here
//! they are estimated, by scaling the requirement with the portfolio's own volatility.

use super::record::Observation;
use crate::{
    domain::*,
    market::Blotter,
    math::{Bounded, vector},
    models::{book, power::payments},
    params::TEN_YEARS,
};

/// The article's buffer, and its weight of stressed observations.
const BUFFER: f64 = 0.25;
const STRESS_WEIGHT: f64 = 0.25;

const DAYS_PER_WEEK: usize = 5;
const DAYS_PER_QUARTER: usize = 63;
const DAYS_PER_YEAR: usize = 250;
const DAYS_IN_TEN_YEARS: usize = 2600;

words!(
    /// A way to keep a requirement from rising sharply.
    Tool {
        None = "No tool", BufferHeld = "Buffer, held", BufferUsedUp = "Buffer, used up",
        StressedWeight = "Stressed weight", TenYearFloor = "Ten-year floor",
    }
);

impl Tool {
    /// The requirement on each day under this tool, from the requirement without its buffer.
    pub fn requirements(self, observations: &[Observation], moves: &DailyMoves) -> Vec<f64> {
        let days = observations.iter();
        match self {
            Self::None => days.map(|day| day.unbuffered).collect(),
            Self::BufferHeld => days.map(|day| (1.0 + BUFFER) * day.unbuffered).collect(),
            Self::BufferUsedUp => with_buffer_used_up(observations),
            Self::StressedWeight => days.map(|day| with_stressed_weight(day, moves)).collect(),
            Self::TenYearFloor => days.map(|day| with_ten_year_floor(day, moves)).collect(),
        }
    }
}

/// Article 28(1)(a): the requirement stays where it was, as long as that is between no buffer and a full one.
fn with_buffer_used_up(observations: &[Observation]) -> Vec<f64> {
    let mut requirement = f64::INFINITY;
    let mut path = Vec::with_capacity(observations.len());
    for day in observations {
        requirement = requirement
            .at_most((1.0 + BUFFER) * day.unbuffered)
            .at_least(day.unbuffered);
        path.push(requirement);
    }
    path
}

/// Article 28(1)(b): a quarter of the weight is on the most volatile quarter so far.
fn with_stressed_weight(day: &Observation, moves: &DailyMoves) -> f64 {
    let stress = moves.over_last_year(day.day, moves.highest_quarter(day.day));
    day.unbuffered * ((1.0 - STRESS_WEIGHT) + STRESS_WEIGHT * stress)
}

/// Article 28(1)(c): the requirement is at least what the volatility of ten years gives.
fn with_ten_year_floor(day: &Observation, moves: &DailyMoves) -> f64 {
    day.unbuffered * moves.over_last_year(day.day, moves.volatility(day.day, DAYS_IN_TEN_YEARS))
}

/// A portfolio's own daily moves, from which its volatility on any past day follows.
#[derive(Default)]
pub(crate) struct DailyMoves {
    days: Vec<Day>,
    values: Vec<f64>,
}

/// A portfolio's gain on one day, and its gross value the day before.
#[derive(Clone, Copy, Default)]
struct DayResult {
    gain: f64,
    gross: f64,
}

impl DailyMoves {
    pub fn new(blotter: &Blotter, account: AccountId) -> Self {
        if blotter.market()[account].model.holds_instruments() {
            Self::of_positions(blotter, account)
        } else {
            Self::of_payments(blotter, account)
        }
    }

    /// The changes of the daily payments, each on the day of its trades.
    fn of_payments(blotter: &Blotter, account: AccountId) -> Self {
        let mut moves = Self::default();
        for pair in payments::net_payments(blotter.lots(account)).windows(2) {
            moves.days.push(pair[1].day - 1);
            moves.values.push(pair[1].amount - pair[0].amount);
        }
        moves
    }

    /// The gains of today's quantities as a share of their gross value. A future or an option counts as its underlying.
    fn of_positions(blotter: &Blotter, account: AccountId) -> Self {
        let market = blotter.market();
        let mut results = vec![DayResult::default(); market.days().len()];
        for position in book::net_quantities(blotter, account) {
            let instrument = &market[position.instrument];
            let is_put = instrument
                .option
                .is_some_and(|option| option.right == Right::Put);
            let side = if is_put { -1.0 } else { 1.0 };
            let rate = market.rate(instrument.currency).unwrap_or(1.0);
            let units = side * position.quantity * instrument.multiplier / rate;
            let history = market.history(market.root(position.instrument));
            let own_days = results.iter_mut().skip(history.first() + 1);
            for (result, closes) in own_days.zip(history.closes().windows(2)) {
                result.gain += units * (closes[1] - closes[0]);
                result.gross += (units * closes[0]).abs();
            }
        }
        let mut moves = Self::default();
        for (day, result) in market.days().iter().zip(results) {
            if result.gross > 0.0 {
                moves.days.push(*day);
                moves.values.push(result.gain / result.gross);
            }
        }
        moves
    }

    fn up_to(&self, day: Day) -> &[f64] {
        &self.values[..self.days.partition_point(|known| *known <= day)]
    }

    /// The standard deviation of the last `window` moves up to `day`; none if they are all alike.
    pub fn volatility(&self, day: Day, window: usize) -> Option<f64> {
        vector::sample_deviation(vector::last(self.up_to(day), window))
            .filter(|volatility| *volatility > 0.0)
    }

    /// How many years of moves there are up to `day`, if that is less than the ten-year floor needs.
    pub fn years_short_of_ten(&self, day: Day) -> Option<f64> {
        let days = self.up_to(day).len();
        (days < TEN_YEARS).then(|| days as f64 / DAYS_PER_YEAR as f64)
    }

    /// The highest volatility of any quarter up to `day`, looked at week by week.
    fn highest_quarter(&self, day: Day) -> Option<f64> {
        let quarters = self
            .up_to(day)
            .windows(DAYS_PER_QUARTER)
            .step_by(DAYS_PER_WEEK);
        quarters
            .filter_map(vector::sample_deviation)
            .reduce(f64::at_least)
    }

    /// A volatility ÷ that of the last year, and at least 1.
    fn over_last_year(&self, day: Day, volatility: Option<f64>) -> f64 {
        match (volatility, self.volatility(day, DAYS_PER_YEAR)) {
            (Some(volatility), Some(last_year)) => (volatility / last_year).at_least(1.0),
            _ => 1.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_used_up_buffer_by_hand() {
        let observations = [100.0, 110.0, 80.0, 100.0, 160.0, 120.0].map(|cover| Observation {
            day: Day(0),
            cover,
            buffered: cover,
            unbuffered: cover,
            loss: 0.0,
            side: None,
        });
        let path = Tool::BufferUsedUp.requirements(&observations, &DailyMoves::default());
        assert_eq!(path, [125.0, 125.0, 100.0, 100.0, 160.0, 150.0]);
    }
}
