//! A stress scenario as a shock for each instrument, and what it does to a position.

use std::collections::BTreeMap;

use super::book::{Book, Position};
use crate::{
    domain::*,
    math::{order, vector},
    snapshot::{Market, Scenario, Size, Target, WORST_MOVE},
};

/// Per instrument, where they are lists. A factor that the scenario leaves alone has an empty list.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shocks {
    pub name: Name,
    /// Relative. Where `for_shorts` is filled, only for long positions.
    prices: Vec<f64>,
    for_shorts: Vec<f64>,
    /// Absolute.
    yields: Vec<f64>,
    /// Of a currency's value, relative.
    currencies: Vec<(Currency, f64)>,
    /// Instruments that a replay has nothing for, not even in their kind.
    pub unshocked: Vec<InstrumentId>,
}

/// One position in one scenario.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stressed {
    pub price: f64,
    /// Units of its currency per one of the base.
    pub rate: f64,
}

impl Stressed {
    /// What closing the position costs against its trade prices, in the base currency. Negative for a gain.
    pub fn close_out(&self, position: &Position) -> f64 {
        (float(position.initial_value) - position.units * self.price) / self.rate
    }

    /// Its loss from the day's price, in the base currency.
    pub fn loss(&self, position: &Position) -> f64 {
        position.units * (position.price - self.price) / self.rate
    }
}

impl Shocks {
    /// The scenarios of the table that exist on the day.
    pub fn of_table(market: &Market) -> Vec<Self> {
        market
            .snapshot
            .scenarios
            .iter()
            .filter(|scenario| scenario.exists_on(market.day()))
            .map(|scenario| Self::new(market, scenario))
            .collect()
    }

    fn new(market: &Market, scenario: &Scenario) -> Self {
        let (snapshot, mut unshocked) = (&market.snapshot, Vec::new());
        let mut per_instrument = |factor: Factor| {
            if !scenario.rows.keys().any(|(known, _)| *known == factor) {
                return Vec::new();
            }
            let mut medians = BTreeMap::new();
            let mut shock = |id: InstrumentId| {
                let kind = snapshot[id].kind;
                let (from, to) = match scenario.row(factor, &[Target::Instrument(id), Target::Kind(kind), Target::All])
                {
                    None => return Some(0.0),
                    Some(_) if factor == Factor::Yield && kind != Kind::Bond => return Some(0.0),
                    Some(Size::Fixed(shock)) => return Some(shock),
                    Some(Size::Replay(from, to)) => (from, to),
                };
                let peers = || snapshot.instrument_ids().filter(|peer| snapshot[*peer].kind == kind);
                let median =
                    || order::median(peers().filter_map(|peer| replay(market, factor, peer, from, to)).collect());
                replay(market, factor, id, from, to).or_else(|| *medians.entry((kind, from, to)).or_insert_with(median))
            };
            snapshot
                .instrument_ids()
                .map(|id| {
                    shock(id).unwrap_or_else(|| {
                        unshocked.push(id);
                        0.0
                    })
                })
                .collect()
        };
        let currency =
            |currency: Currency| match scenario.row(Factor::Fx, &[Target::Currency(currency), Target::All])? {
                Size::Fixed(shock) => Some((currency, shock)),
                Size::Replay(from, to) => {
                    Some((currency, snapshot.fx.on(currency, from)?.1 / snapshot.fx.on(currency, to)?.1 - 1.0))
                }
            };
        Self {
            name: scenario.name.clone(),
            prices: per_instrument(Factor::Price),
            yields: per_instrument(Factor::Yield),
            currencies: snapshot.fx.rates.iter().filter_map(|(code, _)| currency(*code)).collect(),
            for_shorts: Vec::new(),
            unshocked,
        }
    }

    /// The built-in scenario on each of the last `days` clearing days, oldest first.
    pub fn worst_moves(market: &Market, holding_days: usize, days: usize) -> Vec<Self> {
        use rayon::prelude::*;
        let first = market.days().len().saturating_sub(days);
        let path = |id: usize| -> Vec<(f64, f64)> {
            let (history, closes) = (market.history(id.into()), market.closes(id.into()));
            let (moves, mut seen, mut worst) = (vector::variations(closes, holding_days), 0, (0.0_f64, 0.0_f64));
            let up_to = |t: usize| {
                let known = history.length(t).saturating_sub(holding_days);
                let sound = (seen..known).filter(|at| closes[*at] > 0.0).map(|at| moves[at]);
                (worst, seen) = (sound.fold(worst, |(fall, rise), change| (fall.min(change), rise.max(change))), known);
                worst
            };
            (first..market.days().len()).map(up_to).collect()
        };
        let paths: Vec<_> = (0..market.snapshot.instruments.len()).into_par_iter().map(path).collect();
        let on = |day: usize| {
            let (prices, for_shorts) = paths.iter().map(|path| path[day]).unzip();
            Self { name: WORST_MOVE.into(), prices, for_shorts, ..Self::default() }
        };
        (0..market.days().len() - first).map(on).collect()
    }

    /// The relative shock to an instrument's price, for a long or a short position.
    pub fn price_shock(&self, id: InstrumentId, long: bool) -> f64 {
        let shocks = if long || self.for_shorts.is_empty() { &self.prices } else { &self.for_shorts };
        shocks.get(id.index()).copied().unwrap_or(0.0)
    }

    /// A position with every shock taken `multiple` times. No price falls below zero.
    pub fn apply(&self, market: &Market, position: &Position, multiple: f64) -> Result<Stressed, String> {
        let (id, mut price) = (position.instrument, position.price);
        if let Some(shift) = self.yields.get(id.index()).filter(|shift| **shift != 0.0) {
            let flows = market.flows(id)?;
            price = flows.price(flows.yield_at(price) + multiple * shift);
        }
        price *= (1.0 + multiple * self.price_shock(id, position.units >= 0.0)).max(0.0);
        Ok(Stressed { price, rate: self.rate(position, multiple) })
    }

    fn rate(&self, position: &Position, multiple: f64) -> f64 {
        let shock = self
            .currencies
            .iter()
            .find(|(currency, _)| *currency == position.currency)
            .map_or(0.0, |(_, shock)| *shock);
        position.rate / (1.0 + multiple * shock).max(1e-9)
    }

    /// Each position of a book in this scenario.
    pub fn apply_all(&self, market: &Market, book: &Book, multiple: f64) -> Result<Vec<Stressed>, String> {
        book.positions.iter().map(|position| self.apply(market, position, multiple)).collect()
    }

    /// A sum over a book's positions, refused if it is too large to be a figure.
    pub fn sum(
        &self,
        market: &Market,
        book: &Book,
        multiple: f64,
        term: impl Fn(&Stressed, &Position) -> f64,
    ) -> Result<f64, String> {
        let sum: f64 = self
            .apply_all(market, book, multiple)?
            .iter()
            .zip(&book.positions)
            .map(|(stressed, position)| term(stressed, position))
            .sum();
        if sum.abs() < Money::LIMIT {
            Ok(sum)
        } else {
            Err(format!("its loss in {} is over the limit of {}", self.name, text::number(Money::LIMIT)))
        }
    }
}

/// None if the instrument's history starts after `from`.
fn replay(market: &Market, factor: Factor, id: InstrumentId, from: Day, to: Day) -> Option<f64> {
    let (from, to) = (market.snapshot.prices.t_of(from)?, market.snapshot.prices.t_of(to)?);
    if factor == Factor::Yield {
        let at = |t: usize| market.yields(id).get(t.checked_sub(market.history(id).first)?).copied();
        return Some(at(to)? - at(from)?);
    }
    let before = market.history(id).close(from).filter(|close| *close > 0.0)?;
    Some(market.history(id).close(to)? / before - 1.0)
}
