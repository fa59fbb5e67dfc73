//! What a new trade would add to an account's margin, and what closing each position would release.

use std::sync::Arc;

use crate::{
    domain::*,
    engine::{Case, Engine, Halt, Job, Margin, shock_prices},
    models::book::{self, Book},
    snapshot::{Market, Snapshot, Trade},
};

/// A requirement, and the part of it that is not the core margin.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Split {
    pub requirement: Money,
    pub add_ons: Money,
}

impl Split {
    /// Add-ons are the credit factor's surplus, COH's add-ons, and whatever derivatives pay beyond their scan risk.
    fn of(margin: &Margin) -> Self {
        let add_ons = match margin {
            Margin::Rbm(rbm) => rbm.requirement - Money::round(rbm.risk_based),
            Margin::Coh(coh) => Money::from_f64(coh.add_ons()),
            Margin::Derivatives(derivatives) => Money::from_f64(
                derivatives
                    .products
                    .values()
                    .map(|product| product.risk() - product.scan_risk())
                    .sum(),
            ),
            Margin::Power(_) => Money::ZERO,
        };
        Self {
            requirement: margin.requirement(),
            add_ons,
        }
    }
}

/// Today, or after a scenario: the account's margin without the trade and with it.
pub(crate) struct Outcome {
    pub scenario: Option<Name>,
    pub margins: Result<[Split; 2], String>,
}

/// The trade is made at today's price; a scenario then moves prices and FX rates, and the margin is computed anew.
pub(crate) fn simulate(
    engine: &Engine,
    case: &Case,
    (account, instrument, quantity): (AccountId, InstrumentId, f64),
    job: &Job,
) -> Result<Vec<Outcome>, Halt> {
    let (market, snapshot) = (&case.market, case.snapshot());
    let before: Vec<Trade> = snapshot.trades.by_account[account.index()]
        .iter()
        .filter(|trade| book::is_open(market, trade))
        .copied()
        .collect();
    let (mut after, trade) = (
        before.clone(),
        Trade {
            price: Some(market.price(instrument)?),
            ..Trade::position(instrument, quantity)
        },
    );
    after.insert(
        after.partition_point(|known| known.instrument <= instrument),
        trade,
    );
    let margins = |engine: &Engine, case: &Case| {
        let split = |trades: &[Trade]| {
            engine
                .margin(
                    case,
                    snapshot[account].model,
                    Book::held(&case.market, account, trades)?,
                )
                .map(|margin| Split::of(&margin))
        };
        Ok([split(&before)?, split(&after)?])
    };
    let scenarios = engine.stages().table_scenarios(market);
    job.plan(scenarios.len())?;
    let mut outcomes = vec![Outcome {
        scenario: None,
        margins: Ok(margins(engine, case).map_err(Halt::Refused)?),
    }];
    for shocks in scenarios.iter() {
        let stressed = || {
            let (mut factors, mut shocked) = (
                vec![1.0; snapshot.instruments.len()],
                Snapshot::clone(snapshot),
            );
            let primary =
                |id: InstrumentId| snapshot[id].relation.map(|relation| relation.primary());
            for id in after
                .iter()
                .flat_map(|trade| market.chain(trade.instrument))
                .flat_map(|id| [Some(id), primary(id)])
                .flatten()
            {
                factors[id.index()] =
                    (1.0 + shocks.relative_move(market, id, 1.0, true)?).max(1e-4);
            }
            let held = |id: InstrumentId| {
                after
                    .binary_search_by_key(&id, |trade| trade.instrument)
                    .is_ok()
            };
            shock_prices(&mut shocked, market, &factors, |id| {
                if held(id) {
                    shocks.volatility_factor(id, 1.0)
                } else {
                    1.0
                }
            });
            let moved = Market::new(Arc::new(shocked), market.moment).with_rates(|currency| {
                Some(shocks.rate(currency, market.rate(currency).ok()?, 1.0))
            });
            margins(&Engine::default(), &case.on(moved))
        };
        outcomes.push(Outcome {
            scenario: Some(shocks.name.clone()),
            margins: stressed(),
        });
        job.step()?;
    }
    Ok(outcomes)
}

/// Each position with what the requirement falls by if it is closed at today's price; negative if it was a hedge.
pub(crate) fn releases(
    engine: &Engine,
    case: &Case,
    book: &Book,
    job: &Job,
) -> Result<Vec<(InstrumentId, Money)>, Halt> {
    let model = case.snapshot()[book.account].model;
    let requirement = |book: Book| {
        engine
            .margin(case, model, book)
            .map(|margin| margin.requirement())
    };
    let (now, open) = (requirement(book.clone())?, || {
        book.positions
            .iter()
            .enumerate()
            .filter(|(_, position)| position.units != 0.0)
    });
    job.plan(open().count())?;
    let close = |(at, position): (usize, &book::Position)| {
        let mut closed = book.clone();
        // A gain or loss against the trade prices stays, locked in.
        closed.positions[at] = book::Position {
            quantity: 0.0,
            units: 0.0,
            initial_value: -position.gain(),
            value: Default::default(),
            ..position.clone()
        };
        job.step()?;
        Ok((position.instrument, now - requirement(closed)?))
    };
    open().map(close).collect()
}
