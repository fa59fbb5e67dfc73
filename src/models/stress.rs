//! A stress scenario as a shock for each instrument, and what it does to a position.

use std::collections::BTreeMap;

use super::{
    book::{Book, Position},
    options::Options,
};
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
    /// Of implied volatilities, relative.
    volatilities: Vec<f64>,
    /// Of a currency's value, relative.
    currencies: Vec<(Currency, f64)>,
    /// Instruments that a replay has nothing for, not even in their kind.
    pub unshocked: Vec<InstrumentId>,
    /// Currencies that had no rate when a replay starts.
    pub unshocked_currencies: Vec<Currency>,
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
                // A future or an option without a row of its own follows what it is on.
                let own_row =
                    |id: &InstrumentId| scenario.row(factor, &[Target::Instrument(*id)]).is_some();
                let kinds_row = |id: &InstrumentId| {
                    scenario
                        .row(factor, &[Target::Kind(snapshot[*id].kind)])
                        .is_some()
                };
                let id = market
                    .chain(id)
                    .find(own_row)
                    .or_else(|| market.chain(id).find(kinds_row))
                    .unwrap_or_else(|| market.root(id));
                let kind = snapshot[id].kind;
                let (from, to) = match scenario.row(
                    factor,
                    &[Target::Instrument(id), Target::Kind(kind), Target::All],
                ) {
                    None => return Some(0.0),
                    Some(_) if factor == Factor::Yield && kind != Kind::Bond => return Some(0.0),
                    Some(Size::Fixed(shock)) => return Some(shock),
                    Some(Size::Replay(from, to)) => (from, to),
                };
                let peers = || {
                    snapshot
                        .instrument_ids()
                        .filter(|peer| snapshot[*peer].kind == kind)
                };
                let median = || {
                    order::median(
                        peers()
                            .filter_map(|peer| replay(market, factor, peer, from, to))
                            .collect(),
                    )
                };
                replay(market, factor, id, from, to)
                    .or_else(|| *medians.entry((kind, from, to)).or_insert_with(median))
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
        let currency = |currency: Currency| match scenario
            .row(Factor::Fx, &[Target::Currency(currency), Target::All])?
        {
            Size::Fixed(shock) => Some((currency, shock)),
            Size::Replay(from, to) => Some((
                currency,
                snapshot.fx.on(currency, from)?.1 / snapshot.fx.on(currency, to)?.1 - 1.0,
            )),
        };
        let unknown = |code: &Currency| {
            scenario
                .row(Factor::Fx, &[Target::Currency(*code), Target::All])
                .is_some()
                && currency(*code).is_none()
        };
        Self {
            name: scenario.name.clone(),
            prices: per_instrument(Factor::Price),
            yields: per_instrument(Factor::Yield),
            volatilities: per_instrument(Factor::Vol),
            currencies: snapshot
                .fx
                .rates
                .iter()
                .filter_map(|(code, _)| currency(*code))
                .collect(),
            for_shorts: Vec::new(),
            unshocked,
            unshocked_currencies: snapshot
                .fx
                .rates
                .iter()
                .map(|(code, _)| *code)
                .filter(unknown)
                .collect(),
        }
    }

    /// The built-in scenario on each of the last `days` clearing days, oldest first.
    pub fn worst_moves(market: &Market, holding_days: usize, days: usize) -> Vec<Self> {
        use rayon::prelude::*;
        let first = market.days().len().saturating_sub(days);
        let path = |id: usize| -> Vec<(f64, f64)> {
            let root = market.root(id.into());
            let (history, closes) = (market.history(root), market.closes(root));
            let (moves, mut seen, mut worst) = (
                vector::variations(closes, holding_days),
                0,
                (0.0_f64, 0.0_f64),
            );
            let up_to = |t: usize| {
                let known = history.length(t).saturating_sub(holding_days);
                let sound = (seen..known)
                    .filter(|at| closes[*at] > 0.0)
                    .map(|at| moves[at]);
                (worst, seen) = (
                    sound.fold(worst, |(fall, rise), change| {
                        (fall.min(change), rise.max(change))
                    }),
                    known,
                );
                worst
            };
            (first..market.days().len()).map(up_to).collect()
        };
        let paths: Vec<_> = (0..market.snapshot.instruments.len())
            .into_par_iter()
            .map(path)
            .collect();
        let on = |day: usize| {
            let (prices, for_shorts) = paths.iter().map(|path| path[day]).unzip();
            Self {
                name: WORST_MOVE.into(),
                prices,
                for_shorts,
                ..Self::default()
            }
        };
        (0..market.days().len() - first).map(on).collect()
    }

    /// An instrument's relative move with every shock taken `multiple` times. `falls` picks the worst move's direction.
    pub fn relative_move(
        &self,
        market: &Market,
        id: InstrumentId,
        multiple: f64,
        falls: bool,
    ) -> Result<f64, String> {
        let shocks = if falls || self.for_shorts.is_empty() {
            &self.prices
        } else {
            &self.for_shorts
        };
        let mut factor = (1.0 + multiple * shocks.get(id.index()).copied().unwrap_or(0.0)).max(0.0);
        if let Some(shift) = self.yields.get(id.index()).filter(|shift| **shift != 0.0) {
            let bond = market.root(id);
            let (flows, price) = (market.flows(bond)?, market.price(bond)?);
            factor *= flows.price(flows.yield_at(price) + multiple * shift) / price;
        }
        Ok(factor - 1.0)
    }

    fn apply(
        &self,
        options: &Options,
        position: &Position,
        multiple: f64,
        falls: bool,
    ) -> Result<Stressed, String> {
        let (market, id) = (&options.market, position.instrument);
        let relative = self.relative_move(market, id, multiple, falls)?;
        let price = options.moved(
            id,
            position.price,
            relative,
            self.volatility_factor(id, multiple),
        )?;
        Ok(Stressed {
            price,
            rate: self.rate(position.currency, position.rate, multiple),
        })
    }

    pub fn volatility_factor(&self, id: InstrumentId, multiple: f64) -> f64 {
        1.0 + multiple * self.volatilities.get(id.index()).copied().unwrap_or(0.0)
    }

    /// An FX rate in this scenario.
    pub fn rate(&self, currency: Currency, rate: f64, multiple: f64) -> f64 {
        let shock = self
            .currencies
            .iter()
            .find(|(shocked, _)| *shocked == currency)
            .map_or(0.0, |(_, shock)| *shock);
        rate / (1.0 + multiple * shock).max(1e-9)
    }

    /// Each position of a book in this scenario.
    pub fn apply_all(
        &self,
        options: &Options,
        book: &Book,
        multiple: f64,
    ) -> Result<Vec<Stressed>, String> {
        let (market, mut lean) = (&options.market, BTreeMap::<InstrumentId, f64>::new());
        // Where futures or options are held, the worst move is the worse direction for all that is on one underlying.
        if !self.for_shorts.is_empty()
            && book
                .positions
                .iter()
                .any(|position| market.snapshot[position.instrument].kind.is_derivative())
        {
            for position in &book.positions {
                let loss = |falls: bool| {
                    self.apply(options, position, multiple, falls)
                        .map(|stressed| stressed.loss(position))
                };
                *lean.entry(market.root(position.instrument)).or_default() +=
                    loss(true)? - loss(false)?;
            }
        }
        let falls = |position: &Position| if lean.is_empty() { position.units } else { lean[&market.root(position.instrument)] } >= 0.0;
        book.positions
            .iter()
            .map(|position| self.apply(options, position, multiple, falls(position)))
            .collect()
    }

    /// A sum over a book's positions, refused if it is too large to be a figure.
    pub fn sum(
        &self,
        options: &Options,
        book: &Book,
        multiple: f64,
        term: impl Fn(&Stressed, &Position) -> f64,
    ) -> Result<f64, String> {
        let sum: f64 = self
            .apply_all(options, book, multiple)?
            .iter()
            .zip(&book.positions)
            .map(|(stressed, position)| term(stressed, position))
            .sum();
        if sum.abs() < Money::LIMIT {
            Ok(sum)
        } else {
            Err(format!(
                "its loss in {} is over the limit of {}",
                self.name,
                text::number(Money::LIMIT)
            ))
        }
    }
}

/// None if the instrument's history starts after `from`.
fn replay(market: &Market, factor: Factor, id: InstrumentId, from: Day, to: Day) -> Option<f64> {
    let (from, to) = (
        market.snapshot.prices.t_of(from)?,
        market.snapshot.prices.t_of(to)?,
    );
    if factor == Factor::Yield {
        let at = |t: usize| {
            market
                .yields(id)
                .get(t.checked_sub(market.history(id).first)?)
                .copied()
        };
        return Some(at(to)? - at(from)?);
    }
    let before = market
        .history(id)
        .close(from)
        .filter(|close| *close > 0.0)?;
    Some(market.history(id).close(to)? / before - 1.0)
}
