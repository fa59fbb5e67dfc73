//! What a new trade would add to an account's margin, and what closing each position would release.

use crate::{
    domain::*,
    engine::{Engine, Halt, RunInputs},
    market::Market,
    math::Bounded,
    models::{
        book::Book,
        options::Options,
        quotes::Quotes,
        stress::{ShockDirection, Shocks, TableScenarios},
    },
    snapshot::{Relation, Trade},
    work::Job,
};

/// A scenario leaves a price at least this share of itself, so that a margin can still be calculated on it.
const LEAST_PRICE_SHARE: f64 = 1e-4;

/// A trade that an account might make, at today's price.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NewTrade {
    pub account: AccountId,
    pub instrument: InstrumentId,
    pub quantity: f64,
}

/// A requirement, and the part of it that is not the model's core figure.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SplitRequirement {
    pub requirement: Money,
    pub add_ons: Money,
}

/// An account's margin without the trade and with it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TradeEffect {
    pub before: SplitRequirement,
    pub after: SplitRequirement,
}

/// The trade's effect today, or after a scenario.
pub(crate) struct Simulated {
    pub scenario: Option<Name>,
    /// None if the account cannot be valued in the scenario.
    pub effect: Option<TradeEffect>,
}

/// An account's open trades, without the new one and with it. Each list is in order of instrument.
struct TradeLists {
    account: AccountId,
    before: Vec<Trade>,
    after: Vec<Trade>,
}

impl TradeLists {
    fn new(inputs: &RunInputs, new: NewTrade) -> Result<Self, Unvalued> {
        let before: Vec<Trade> = inputs.ledger.blotter().booked_trades(new.account).collect();
        let trade = Trade {
            price: Some(inputs.market().price(new.instrument)?),
            date: Some(inputs.market().day()),
            ..Trade::position(new.instrument, new.quantity)
        };
        let mut after = before.clone();
        after.insert(
            before.partition_point(|known| known.instrument <= new.instrument),
            trade,
        );
        Ok(Self {
            account: new.account,
            before,
            after,
        })
    }

    fn effect(&self, engine: &Engine, inputs: &RunInputs, job: &Job) -> Result<TradeEffect, Halt> {
        Ok(TradeEffect {
            before: self.requirement(&self.before, engine, inputs, job)?,
            after: self.requirement(&self.after, engine, inputs, job)?,
        })
    }

    fn requirement(
        &self,
        trades: &[Trade],
        engine: &Engine,
        inputs: &RunInputs,
        job: &Job,
    ) -> Result<SplitRequirement, Halt> {
        let quotes = Quotes::for_one_book(inputs.market());
        let book = Book::of(&quotes, self.account, trades.iter().copied())?;
        let margin = engine.margin(inputs, inputs.market()[self.account].model, &book, job)?;
        Ok(SplitRequirement {
            requirement: margin.requirement(),
            add_ons: margin.add_ons()?,
        })
    }

    /// The effect once a scenario has moved prices and FX rates.
    fn effect_in(
        &self,
        shocks: &Shocks,
        options: &Options,
        inputs: &RunInputs,
        job: &Job,
    ) -> Result<TradeEffect, Halt> {
        let moved = moved_market(options, shocks, &self.after)?;
        // No other question can use the stages of this market, so they stay out of the engine's cache.
        self.effect(&Engine::default(), &inputs.on(moved), job)
    }
}

/// The effect of a trade today, and then in each scenario of the table, where the margin is calculated anew.
pub(crate) fn simulate(
    engine: &Engine,
    inputs: &RunInputs,
    trade: NewTrade,
    job: &Job,
) -> Result<Vec<Simulated>, Halt> {
    let lists = TradeLists::new(inputs, trade)?;
    let scenarios = engine
        .cache
        .stage::<TableScenarios>(inputs.market().clone());
    let options = engine.cache.stage::<Options>(inputs.market().clone());
    job.plan(scenarios.0.len())?;
    let mut outcomes = vec![Simulated {
        scenario: None,
        effect: Some(lists.effect(engine, inputs, job)?),
    }];
    for shocks in &scenarios.0 {
        outcomes.push(Simulated {
            scenario: Some(shocks.name.clone()),
            effect: lists.effect_in(shocks, &options, inputs, job).ok(),
        });
        job.step()?;
    }
    Ok(outcomes)
}

/// The market in which a scenario has moved all FX rates, and all that `trades` are in, on or related to.
///
/// The price at which a future has been settled for the last time stays as it is.
fn moved_market(options: &Options, shocks: &Shocks, trades: &[Trade]) -> Result<Market, Unvalued> {
    let market = &options.market;
    let mut factors = vec![1.0; market.instrument_count()];
    for on in trades
        .iter()
        .filter(|trade| !market.is_final_settlement(trade.instrument))
        .flat_map(|trade| market.chain(trade.instrument))
    {
        let primary = market[on].relation.map(Relation::primary);
        for id in std::iter::once(on).chain(primary) {
            let relative = shocks.relative_move(market, id, 1.0, ShockDirection::Fall)?;
            factors[id.index()] = (1.0 + relative).at_least(LEAST_PRICE_SHARE);
        }
    }
    let shocked = options.shocked_market(&factors, |id| {
        let is_held = trades
            .binary_search_by_key(&id, |trade| trade.instrument)
            .is_ok();
        if is_held {
            shocks.volatility_factor(id, 1.0)
        } else {
            1.0
        }
    });
    Ok(
        shocked
            .with_rates(|currency| Some(shocks.rate(currency, market.rate(currency).ok()?, 1.0))),
    )
}

/// Each position with what the requirement falls by if it is closed at today's price; negative if it was a hedge.
pub(crate) fn releases(
    engine: &Engine,
    inputs: &RunInputs,
    book: &Book,
    job: &Job,
) -> Result<Vec<(InstrumentId, Money)>, Halt> {
    let model = inputs.market()[book.account].model;
    let now = engine.margin(inputs, model, book, job)?.requirement();
    let open = book
        .positions
        .iter()
        .enumerate()
        .filter(|(_, position)| position.units != 0.0);
    job.plan(open.clone().count())?;
    let mut releases = Vec::new();
    for (place, position) in open {
        let mut without = book.clone();
        without.positions[place] = position.closed();
        let left = engine.margin(inputs, model, &without, job)?.requirement();
        releases.push((position.instrument, now - left));
        job.step()?;
    }
    Ok(releases)
}
