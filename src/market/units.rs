//! The units of a market's day: what splits and dividends up to it make of figures from other days.

use std::collections::BTreeMap;

use super::{ledger::Ledger, view::Market};
use crate::{
    domain::*,
    snapshot::{Action, Asset, Pledge, Relation, Restatement, Trade},
};

/// An action that has changed a trade or a pledge from what its row says.
#[derive(Clone, Copy, Debug)]
pub(crate) struct AppliedAction {
    pub instrument: InstrumentId,
    pub action: Action,
}

impl AppliedAction {
    fn key(&self) -> (InstrumentId, Day) {
        (self.instrument, self.action.ex_date)
    }
}

impl Market {
    /// An instrument's splits and dividends up to the day, in order of ex-date.
    pub fn actions(&self, instrument: InstrumentId) -> &[Action] {
        self.loaded.actions.up_to(instrument, self.day())
    }

    /// The way from an instrument's units on `day` to this market's. What has no day is in the snapshot's own units.
    #[inline]
    pub fn units_from(&self, instrument: InstrumentId, day: Option<Day>) -> Restatement<'_> {
        let from = day.unwrap_or(self.loaded.as_of);
        self.loaded.actions.between(instrument, from, self.day())
    }

    /// The way from an instrument's units on one day to those on another. A later day counts as the market's own.
    pub fn units_between(&self, instrument: InstrumentId, from: Day, to: Day) -> Restatement<'_> {
        let actions = &self.loaded.actions;
        actions.between(instrument, from.min(self.day()), to.min(self.day()))
    }

    /// A trade whose figures are in the units of `day`, in this market's.
    #[inline]
    pub fn restated_trade(&self, trade: &Trade, day: Option<Day>) -> Trade {
        let units = self.units_from(trade.instrument, day);
        if units.is_empty() {
            return *trade;
        }
        Trade {
            quantity: units.quantity(trade.quantity),
            price: trade.price.map(|price| units.trade_price(price)),
            ..*trade
        }
    }

    /// A row of the `collateral` table in this market's units.
    pub(super) fn restated_pledge(&self, pledge: &Pledge) -> Pledge {
        let Asset::Security(id) = pledge.asset else {
            return *pledge;
        };
        Pledge {
            amount: self.units_from(id, pledge.date).quantity(pledge.amount),
            ..*pledge
        }
    }

    /// The actions that restate `rows`, each an instrument with its row's date, in order of instrument and ex-date.
    fn actions_on(
        &self,
        rows: impl Iterator<Item = (InstrumentId, Option<Day>)>,
    ) -> Vec<AppliedAction> {
        let mut applied = BTreeMap::new();
        for (instrument, date) in rows {
            for &action in self.units_from(instrument, date).actions() {
                applied.insert(
                    (instrument, action.ex_date),
                    AppliedAction { instrument, action },
                );
            }
        }
        applied.into_values().collect()
    }

    /// An option's strike on the day; none for any other instrument.
    pub fn strike(&self, option: InstrumentId) -> Option<f64> {
        let terms = self[option].option?;
        Some(self.units_from(option, None).points(terms.strike))
    }

    /// Whether undated terms, or the day's own figures, are from after an ex-date.
    fn may_reflect(&self, ex_date: Day) -> bool {
        ex_date <= self.day().max(self.loaded.as_of)
    }

    /// Refuses an option that has no row for a split of what it is on: its strike and its trades are in unknown units.
    pub(super) fn check_units(&self, instrument: InstrumentId) -> Result<(), Unvalued> {
        match self.loaded.actions.missed_split(instrument) {
            Some(missed) if self.may_reflect(missed.split.ex_date) => Err(Unvalued::MissedSplit {
                option: self[instrument].id.clone(),
                underlying: self[missed.underlying].id.clone(),
                ex_date: missed.split.ex_date,
            }),
            _ => Ok(()),
        }
    }

    /// How COH ties an instrument to a primary. That is unit for unit, so it fails if the two do not split alike.
    pub fn relation(&self, instrument: InstrumentId) -> Result<Option<Relation>, Unvalued> {
        let has_relation = self.loaded.outlines[instrument.index()].has_relation;
        let Some(relation) = has_relation.then(|| self[instrument].relation).flatten() else {
            return Ok(None);
        };
        let primary = relation.primary();
        let unshared = self
            .unshared_split(primary, instrument)
            .or_else(|| self.unshared_split(instrument, primary));
        match unshared {
            None => Ok(Some(relation)),
            Some(split) => Err(Unvalued::SplitApart {
                instrument: self[instrument].id.clone(),
                primary: self[primary].id.clone(),
                ex_date: split.ex_date,
            }),
        }
    }

    /// The first split of an instrument that breaks its tie to `partner` on the day.
    ///
    /// A row of the partner's with another ratio says that the tie holds in the units of the snapshot's own day.
    fn unshared_split(&self, instrument: InstrumentId, partner: InstrumentId) -> Option<&Action> {
        let actions = &self.loaded.actions;
        let mut splits = actions
            .of(instrument)
            .iter()
            .filter(|action| action.is_split());
        splits.find(|split| match actions.on(partner, split.ex_date) {
            Some(own) => {
                let is_in_the_past = split.ex_date <= self.day();
                let is_in_the_snapshot = split.ex_date <= self.loaded.as_of;
                own.ratio != split.ratio && is_in_the_past != is_in_the_snapshot
            }
            None => {
                self.may_reflect(split.ex_date) && self.has_close_before(partner, split.ex_date)
            }
        })
    }

    fn has_close_before(&self, instrument: InstrumentId, day: Day) -> bool {
        let first = self.days().get(self.history(instrument).first());
        first.is_some_and(|first| *first < day)
    }
}

impl Ledger {
    /// The actions that restate an account's open trades.
    pub fn actions_on_trades(&self, account: AccountId) -> Vec<AppliedAction> {
        self.market().actions_on(self.dated_trades(account))
    }

    /// The splits that restate its pledges. A dividend changes no amount.
    pub fn actions_on_pledges(&self, account: AccountId) -> Vec<AppliedAction> {
        let mut applied = self.market().actions_on(self.dated_pledges(account));
        applied.retain(|applied| applied.action.is_split());
        applied
    }

    /// Both, each once.
    pub fn applied_actions(&self, account: AccountId) -> Vec<AppliedAction> {
        let mut applied = self.actions_on_trades(account);
        applied.extend(self.actions_on_pledges(account));
        applied.sort_by_key(AppliedAction::key);
        applied.dedup_by_key(|applied| applied.key());
        applied
    }

    fn dated_trades(
        &self,
        account: AccountId,
    ) -> impl Iterator<Item = (InstrumentId, Option<Day>)> {
        let rows = self.blotter().booked_rows(account);
        rows.map(|trade| (trade.instrument, trade.row_day()))
    }

    fn dated_pledges(
        &self,
        account: AccountId,
    ) -> impl Iterator<Item = (InstrumentId, Option<Day>)> {
        self.pledges(account)
            .filter_map(|pledge| match pledge.asset {
                Asset::Security(id) => Some((id, pledge.date)),
                Asset::Cash(_) => None,
            })
    }
}
