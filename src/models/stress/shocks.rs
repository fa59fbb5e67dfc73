//! One scenario's shocks, applied to positions.

use std::collections::BTreeMap;

use crate::{
    domain::*,
    market::Market,
    math::Bounded,
    models::{
        book::{Book, Position},
        closing::{CloseOut, Closing},
        options::Options,
    },
};

/// However large its shock, a currency keeps this share of its value, so that its rate stays finite.
const LEAST_CURRENCY_VALUE: f64 = 1e-9;

/// The side of the worst move that a position is given. A scenario of the table has only one side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ShockDirection {
    Fall,
    Rise,
}

/// A scenario on one day. Each list has one shock for each instrument, or is empty if that factor is left alone.
#[derive(Clone, Debug, Default)]
pub(crate) struct Shocks {
    pub name: Name,
    /// Relative moves of prices.
    pub(super) prices: Vec<f64>,
    /// Only in the worst move: the rises, beside the falls in `prices`.
    pub(super) rises: Vec<f64>,
    /// Absolute changes of yields.
    pub(super) yields: Vec<f64>,
    /// Relative changes of implied volatilities.
    pub(super) volatilities: Vec<f64>,
    /// Relative changes of currencies' values.
    pub(super) currencies: Vec<(Currency, f64)>,
    /// Instruments that a replay has nothing for, not even in their kind.
    pub unshocked: Vec<InstrumentId>,
    /// Currencies that had no rate when a replay starts.
    pub unshocked_currencies: Vec<Currency>,
}

fn shock_of(shocks: &[f64], id: InstrumentId) -> f64 {
    shocks.get(id.index()).copied().unwrap_or(0.0)
}

impl Shocks {
    /// A scenario that moves nothing.
    pub fn none(name: Name) -> Self {
        Self {
            name,
            ..Self::default()
        }
    }

    /// An instrument's relative move with every shock taken `multiple` times.
    pub fn relative_move(
        &self,
        market: &Market,
        id: InstrumentId,
        multiple: f64,
        direction: ShockDirection,
    ) -> Result<f64, Unvalued> {
        let shocks = match direction {
            ShockDirection::Rise if !self.rises.is_empty() => &self.rises,
            _ => &self.prices,
        };
        let mut factor = (1.0 + multiple * shock_of(shocks, id)).at_least(0.0);
        let yield_shift = shock_of(&self.yields, id);
        if yield_shift != 0.0 {
            let bond = market.root(id);
            let flows = market.flows(bond)?;
            let price = market.price(bond)?;
            factor *= flows.price(flows.yield_at(price) + multiple * yield_shift) / price;
        }
        Ok(factor - 1.0)
    }

    /// What an option's volatility is multiplied by.
    pub fn volatility_factor(&self, id: InstrumentId, multiple: f64) -> f64 {
        1.0 + multiple * shock_of(&self.volatilities, id)
    }

    /// What an FX rate becomes.
    pub fn rate(&self, currency: Currency, rate: f64, multiple: f64) -> f64 {
        let shocked = self
            .currencies
            .iter()
            .find(|(shocked, _)| *shocked == currency);
        let shock = shocked.map_or(0.0, |(_, shock)| *shock);
        rate / (1.0 + multiple * shock).at_least(LEAST_CURRENCY_VALUE)
    }

    fn close_out(
        &self,
        options: &Options,
        position: &Position,
        multiple: f64,
        direction: ShockDirection,
    ) -> Result<CloseOut, Unvalued> {
        let id = position.instrument;
        let relative = self.relative_move(&options.market, id, multiple, direction)?;
        Ok(CloseOut {
            price: options.moved(
                id,
                position.price,
                relative,
                self.volatility_factor(id, multiple),
            )?,
            rate: self.rate(position.currency, position.rate, multiple),
        })
    }

    /// The price and FX rate of each position of a book in this scenario.
    pub fn close_outs(
        &self,
        options: &Options,
        book: &Book,
        multiple: f64,
    ) -> Result<Vec<CloseOut>, Unvalued> {
        let leanings = self.leanings(options, book, multiple)?;
        let mut close_outs = Vec::with_capacity(book.positions.len());
        for position in &book.positions {
            let leaning = match &leanings {
                Some(by_root) => by_root[&options.market.root(position.instrument)],
                None => position.units,
            };
            let direction = if leaning >= 0.0 {
                ShockDirection::Fall
            } else {
                ShockDirection::Rise
            };
            close_outs.push(self.close_out(options, position, multiple, direction)?);
        }
        Ok(close_outs)
    }

    /// For each underlying, how much more a book loses in the worst fall than in the worst rise.
    ///
    /// Where futures or options are held, all that is on one underlying has to move the same way. Otherwise, and in
    /// any other scenario, there is no such list: each position takes the side that it loses on.
    fn leanings(
        &self,
        options: &Options,
        book: &Book,
        multiple: f64,
    ) -> Result<Option<BTreeMap<InstrumentId, f64>>, Unvalued> {
        let market = &options.market;
        if self.rises.is_empty() || !book.has_derivatives(market) {
            return Ok(None);
        }
        let mut leanings = BTreeMap::<InstrumentId, f64>::new();
        for position in &book.positions {
            let fall = self.close_out(options, position, multiple, ShockDirection::Fall)?;
            let rise = self.close_out(options, position, multiple, ShockDirection::Rise)?;
            let leaning =
                fall.loss_from_the_days_price(position) - rise.loss_from_the_days_price(position);
            if leaning.is_nan() {
                return Err(Unvalued::NotANumber);
            }
            *leanings
                .entry(market.root(position.instrument))
                .or_default() += leaning;
        }
        Ok(Some(leanings))
    }

    /// What closing an account costs in this scenario: the figure that its requirement has to cover.
    pub fn cost_of_closing(
        &self,
        options: &Options,
        book: &Book,
        closing: Closing,
        multiple: f64,
    ) -> Result<f64, Unvalued> {
        self.sum(options, book, multiple, |position, at| {
            closing.counted_cost(options.market.kind(position.instrument), position, at)
        })
    }

    /// What a book loses from the day's prices.
    pub fn loss(&self, options: &Options, book: &Book) -> Result<f64, Unvalued> {
        self.sum(options, book, 1.0, |position, at| {
            at.loss_from_the_days_price(position)
        })
    }

    fn sum(
        &self,
        options: &Options,
        book: &Book,
        multiple: f64,
        term: impl Fn(&Position, CloseOut) -> f64,
    ) -> Result<f64, Unvalued> {
        let close_outs = self.close_outs(options, book, multiple)?;
        let terms = book
            .positions
            .iter()
            .zip(close_outs)
            .map(|(position, at)| term(position, at));
        Unvalued::check(terms.sum(), || Unvalued::LossTooLarge {
            scenario: self.name.clone(),
        })
    }
}
