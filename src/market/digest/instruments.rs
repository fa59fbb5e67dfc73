//! The facts of instruments, their actions, products, spreads and scenarios.

use std::collections::BTreeSet;

use super::facts::Facts;
use crate::{
    domain::*,
    market::{Ledger, Market},
    snapshot::{Action, Asset, Relation, ScenarioTarget},
};

/// How the other tables use one instrument.
#[derive(Clone, Copy)]
struct Usage {
    /// The day of its first close or row. Until then no run reads its terms.
    first_day: Day,
    /// Something about it has no date, and so is in the units of the snapshot's own day: later splits restate it.
    has_undated_units: bool,
    /// That is a trade's price, which later dividends restate as well.
    has_undated_price: bool,
}

impl Usage {
    fn add_row(&mut self, day: Option<Day>) {
        self.first_day = self.first_day.min(day.unwrap_or(Day::FIRST));
        self.has_undated_units |= day.is_none();
    }

    fn is_restated_by(self, action: &Action) -> bool {
        self.has_undated_price || (self.has_undated_units && action.is_split())
    }
}

fn usages(ledger: &Ledger) -> Vec<Usage> {
    let market = ledger.market();
    let mut usages: Vec<Usage> = market
        .instrument_ids()
        .map(|id| own_usage(market, id))
        .collect();
    for trade in ledger.blotter().trades.by_account.iter().flatten() {
        let usage = &mut usages[trade.instrument.index()];
        usage.add_row(trade.row_day());
        usage.has_undated_price |= trade.row_day().is_none() && trade.price.is_some();
    }
    for pledge in market.loaded.collateral.iter().flatten() {
        if let Asset::Security(id) = pledge.asset {
            usages[id.index()].add_row(pledge.date);
        }
    }
    for id in referred_to(market) {
        usages[id.index()].add_row(None);
    }
    usages
}

fn own_usage(market: &Market, id: InstrumentId) -> Usage {
    let history = market.prices.of(id);
    let first_close = history
        .closes
        .first()
        .map(|_| market.prices.days[history.first]);
    Usage {
        first_day: first_close.unwrap_or(Day::LAST),
        has_undated_units: market[id].kind.is_derivative() || market[id].relation.is_some(),
        has_undated_price: false,
    }
}

/// What other instruments and products are on, or are tied to.
fn referred_to(market: &Market) -> impl Iterator<Item = InstrumentId> {
    let instruments = market.loaded.instruments.iter();
    let links = instruments.flat_map(|row| [row.underlying, row.relation.map(Relation::primary)]);
    let rows = market
        .loaded
        .products
        .iter()
        .flat_map(|product| product.terms.versions());
    links
        .flatten()
        .chain(rows.map(|(_, terms)| terms.underlying))
}

pub(super) fn add(facts: &mut Facts, ledger: &Ledger) {
    let market = ledger.market();
    for (id, usage) in market.instrument_ids().zip(usages(ledger)) {
        add_terms(facts, market, id, usage);
        add_actions(facts, market, id, usage);
    }
    // A pair of expiries is checked against all contracts, listed yet or not.
    let instruments = market.loaded.instruments.iter();
    let expiries: BTreeSet<(ProductId, Day)> = instruments
        .filter_map(|row| row.product.zip(row.expiry))
        .collect();
    facts.add(None, ("expiries", expiries));
    add_products(facts, market);
    add_scenarios(facts, market);
}

fn add_terms(facts: &mut Facts, market: &Market, id: InstrumentId, usage: Usage) {
    let mut terms = market[id].clone();
    terms.origin = Origin::NOWHERE;
    let underlying = terms.underlying.take().map(|id| &market[id].id);
    let relation = terms
        .relation
        .take()
        .map(|tie| (std::mem::discriminant(&tie), &market[tie.primary()].id));
    facts.add(usage.first_day, (terms, underlying, relation));
}

fn add_actions(facts: &mut Facts, market: &Market, id: InstrumentId, usage: Usage) {
    let as_of = market.loaded.as_of;
    let name = &market[id].id;
    for action in market.loaded.actions.of(id) {
        let is_read_before = action.ex_date <= as_of && usage.is_restated_by(action);
        let from = if is_read_before {
            usage.first_day.min(action.ex_date)
        } else {
            action.ex_date
        };
        facts.add(
            from,
            (
                name,
                Action {
                    origin: Origin::NOWHERE,
                    ..*action
                },
            ),
        );
    }
    if let Some(missed) = market.loaded.actions.missed_split(id) {
        let ex_date = missed.split.ex_date;
        facts.add(
            usage.first_day,
            ("missed split", name, ex_date, ex_date <= as_of),
        );
    }
}

fn add_products(facts: &mut Facts, market: &Market) {
    for product in market.loaded.products.iter() {
        facts.add(None, ("product", &product.id));
        for (valid_from, terms) in product.terms.versions() {
            let mut terms = terms.clone();
            terms.origin = Origin::NOWHERE;
            let underlying = std::mem::replace(&mut terms.underlying, 0.into());
            facts.add(
                valid_from,
                (&product.id, valid_from, terms, &market[underlying].id),
            );
        }
    }
    for (valid_from, rule) in market.loaded.spreads.iter().flat_map(Dated::versions) {
        let mut rule = *rule;
        rule.origin = Origin::NOWHERE;
        facts.add(valid_from, (valid_from, rule));
    }
}

fn add_scenarios(facts: &mut Facts, market: &Market) {
    for scenario in market.loaded.scenarios.iter() {
        for ((factor, target), (size, _)) in &scenario.rows {
            match target {
                ScenarioTarget::Instrument(id) => facts.add(
                    None,
                    ("scenario", &scenario.name, factor, &market[*id].id, size),
                ),
                other => facts.add(None, ("scenario", &scenario.name, factor, other, size)),
            }
        }
    }
}
