//! From the rows of the `stress` table to a shock for each instrument.

use std::collections::BTreeMap;

use super::shocks::Shocks;
use crate::{
    domain::*,
    market::Market,
    math::order,
    snapshot::{Scenario, ScenarioMove, ScenarioTarget},
    work::{Cache, Stage},
};

/// The scenarios of the table that exist on the day, in the order of their names.
pub(crate) struct TableScenarios(pub Vec<Shocks>);

impl Stage for TableScenarios {
    type Inputs = Market;

    fn compute(market: &Market, _: &Cache) -> Self {
        Self(
            market
                .scenarios()
                .map(|scenario| shocks(market, scenario))
                .collect(),
        )
    }
}

fn shocks(market: &Market, scenario: &Scenario) -> Shocks {
    let mut unshocked = Vec::new();
    let mut shocks = Shocks {
        name: scenario.name.clone(),
        prices: FactorRows::new(market, scenario, Factor::Price).shocks(&mut unshocked),
        yields: FactorRows::new(market, scenario, Factor::Yield).shocks(&mut unshocked),
        volatilities: FactorRows::new(market, scenario, Factor::Vol).shocks(&mut unshocked),
        unshocked,
        ..Shocks::default()
    };
    for currency in market.foreign_currencies() {
        let Some(size) = scenario.row(
            Factor::Fx,
            &[ScenarioTarget::Currency(currency), ScenarioTarget::All],
        ) else {
            continue;
        };
        match currency_shock(market, currency, size) {
            Some(shock) => shocks.currencies.push((currency, shock)),
            None => shocks.unshocked_currencies.push(currency),
        }
    }
    shocks
}

/// The relative change of a currency's value; none if it had no rate when a replay starts.
fn currency_shock(market: &Market, currency: Currency, size: ScenarioMove) -> Option<f64> {
    match size {
        ScenarioMove::Fixed(shock) => Some(shock),
        ScenarioMove::Replay(from, to) => {
            Some(market.rate_on(currency, from)? / market.rate_on(currency, to)? - 1.0)
        }
    }
}

/// A scenario's rows for one factor.
struct FactorRows<'a> {
    market: &'a Market,
    scenario: &'a Scenario,
    factor: Factor,
    /// The median replay of a kind between two days, once it has been needed.
    medians: BTreeMap<(Kind, Day, Day), Option<f64>>,
}

impl<'a> FactorRows<'a> {
    fn new(market: &'a Market, scenario: &'a Scenario, factor: Factor) -> Self {
        Self {
            market,
            scenario,
            factor,
            medians: BTreeMap::new(),
        }
    }

    /// Each instrument's shock; nothing if there are no rows. Those without one get 0, and are added to `unshocked`.
    fn shocks(mut self, unshocked: &mut Vec<InstrumentId>) -> Vec<f64> {
        if !self
            .scenario
            .rows
            .keys()
            .any(|(factor, _)| *factor == self.factor)
        {
            return Vec::new();
        }
        let mut shocks = Vec::with_capacity(self.market.instrument_count());
        for id in self.market.instrument_ids() {
            let shock = self.shock(self.leader(id));
            if shock.is_none() {
                unshocked.push(id);
            }
            shocks.push(shock.unwrap_or(0.0));
        }
        shocks
    }

    /// The instrument whose shock `id` takes: a future or an option without a row follows what it is on.
    fn leader(&self, id: InstrumentId) -> InstrumentId {
        let market = self.market;
        let with_own_row = market
            .chain(id)
            .find(|on| self.has_row(ScenarioTarget::Instrument(*on)));
        with_own_row
            .or_else(|| {
                market
                    .chain(id)
                    .find(|on| self.has_row(ScenarioTarget::Kind(market[*on].kind)))
            })
            .unwrap_or_else(|| market.root(id))
    }

    fn has_row(&self, target: ScenarioTarget) -> bool {
        self.scenario.row(self.factor, &[target]).is_some()
    }

    /// By the most specific row. A replay from before an instrument's history takes the median of its kind.
    fn shock(&mut self, id: InstrumentId) -> Option<f64> {
        let kind = self.market[id].kind;
        if self.factor == Factor::Yield && kind != Kind::Bond {
            return Some(0.0);
        }
        let targets = [
            ScenarioTarget::Instrument(id),
            ScenarioTarget::Kind(kind),
            ScenarioTarget::All,
        ];
        match self.scenario.row(self.factor, &targets) {
            None => Some(0.0),
            Some(ScenarioMove::Fixed(shock)) => Some(shock),
            Some(ScenarioMove::Replay(from, to)) => self
                .replay(id, from, to)
                .or_else(|| self.median(kind, from, to)),
        }
    }

    /// What happened to an instrument between two days; none if its history starts after `from`.
    fn replay(&self, id: InstrumentId, from: Day, to: Day) -> Option<f64> {
        let history = self.market.history(id);
        let from = self.market.t_of(from)?;
        let to = self.market.t_of(to)?;
        if self.factor == Factor::Yield {
            let yields = self.market.yields(id);
            let before = yields.get(from.checked_sub(history.first())?)?;
            let after = yields.get(to.checked_sub(history.first())?)?;
            return Some(after - before);
        }
        let before = history.close_on(from)?;
        if before <= 0.0 {
            return None;
        }
        Some(history.close_on(to)? / before - 1.0)
    }

    fn median(&mut self, kind: Kind, from: Day, to: Day) -> Option<f64> {
        if let Some(known) = self.medians.get(&(kind, from, to)) {
            return *known;
        }
        let peers = self
            .market
            .instrument_ids()
            .filter(|peer| self.market[*peer].kind == kind);
        let median = order::median(
            peers
                .filter_map(|peer| self.replay(peer, from, to))
                .collect(),
        );
        self.medians.insert((kind, from, to), median);
        median
    }
}
