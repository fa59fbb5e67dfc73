//! The accounts' trades, as far as a run knows them.

use std::sync::Arc;

use super::view::Market;
use crate::{
    domain::*,
    snapshot::{Green, Lot, Order, Trade, Trades},
    work::Shared,
};

/// A market, and the trades that were made up to its moment.
#[derive(Clone, PartialEq)]
pub(crate) struct Blotter {
    market: Market,
    pub(super) trades: Shared<Trades>,
}

impl Blotter {
    pub(super) fn new(market: Market, trades: &Arc<Trades>) -> Self {
        Self {
            market,
            trades: Shared::new(trades),
        }
    }

    pub(super) fn on(&self, market: Market) -> Self {
        Self::new(market, self.trades.arc())
    }

    pub fn market(&self) -> &Market {
        &self.market
    }

    /// An account's trades so far, settled or not, in order of instrument and in the units of the day.
    pub fn trades(&self, account: AccountId) -> impl Iterator<Item = Trade> + Clone {
        let all = self.trades.by_account[account.index()].iter();
        all.filter(|trade| trade.is_traded(self.market.moment))
            .map(|trade| self.market.restated_trade(trade, trade.row_day()))
    }

    /// The latest of them in one instrument.
    pub fn last_trade(&self, account: AccountId, id: InstrumentId) -> Option<Trade> {
        let all = &self.trades.by_account[account.index()];
        let start = all.partition_point(|trade| trade.instrument < id);
        let own = all[start..]
            .iter()
            .take_while(|trade| trade.instrument == id);
        let made = own.filter(|trade| trade.is_traded(self.market.moment));
        let last = made.max_by_key(|trade| trade.row_day())?;
        Some(self.market.restated_trade(last, last.row_day()))
    }

    /// Those that the run margins, likewise.
    pub fn open_trades(&self, account: AccountId) -> impl Iterator<Item = Trade> + Clone {
        self.open_rows(account)
            .map(|trade| self.market.restated_trade(trade, trade.row_day()))
    }

    /// The same trades as their rows have them, each in the units of its own date.
    pub fn open_rows(&self, account: AccountId) -> impl Iterator<Item = &Trade> + Clone {
        let all = self.trades.by_account[account.index()].iter();
        all.filter(|trade| self.market.is_open(trade))
    }

    /// Those that the run's positions are made of, in order of instrument; see [`Market::is_booked`].
    pub fn booked_trades(&self, account: AccountId) -> impl Iterator<Item = Trade> + Clone {
        self.booked_rows(account)
            .map(|trade| self.market.restated_trade(trade, trade.row_day()))
    }

    /// The same trades as their rows have them.
    pub fn booked_rows(&self, account: AccountId) -> impl Iterator<Item = &Trade> + Clone {
        let all = self.trades.by_account[account.index()].iter();
        all.filter(|trade| self.market.is_booked(trade))
    }

    /// The days of an account's lists of positions, up to the run's. Each comes once for each of its rows.
    pub fn list_days(&self, account: AccountId) -> impl Iterator<Item = Day> {
        let all = self
            .trades
            .has_lists
            .then(|| &self.trades.by_account[account.index()]);
        all.into_iter()
            .flatten()
            .filter_map(|trade| Some(trade.listing?.day))
            .filter(|day| *day <= self.market.day())
    }

    /// Those dated after the last day of the files, as seen from that day: they can only be misdated.
    pub fn trades_after_the_last_day(&self, account: AccountId) -> impl Iterator<Item = &Trade> {
        let all = self
            .market
            .is_latest()
            .then(|| &self.trades.by_account[account.index()]);
        let day = self.market.day();
        all.into_iter()
            .flatten()
            .filter(move |trade| trade.date > Some(day) && trade.removed_on.is_none())
    }

    /// For each instrument, whether any of `accounts` has traded it by the end of the day.
    pub fn ever_traded(&self, accounts: &[AccountId]) -> Vec<bool> {
        let end_of_day = Moment::end_of(self.market.day());
        let mut traded = vec![false; self.market.instrument_count()];
        for account in accounts {
            for trade in &self.trades.by_account[account.index()] {
                let was_listed = trade
                    .listing
                    .is_some_and(|listing| listing.day <= end_of_day.day);
                traded[trade.instrument.index()] |= was_listed || trade.is_traded(end_of_day);
            }
        }
        traded
    }

    /// The power trades so far, in order of delivery.
    pub fn lots(&self, account: AccountId) -> impl DoubleEndedIterator<Item = &Lot> + Clone {
        let all = self.market.loaded.power.accounts[account.index()]
            .lots
            .iter();
        all.filter(|lot| lot.is_traded(self.market.moment))
    }

    /// The power orders, in order of entry.
    ///
    /// They have no date of entry. All of them stand on the snapshot's own day; an earlier day has those that it can.
    pub fn orders(&self, account: AccountId) -> impl Iterator<Item = &Order> {
        let day = self.market.day();
        let is_past = day < self.market.loaded.as_of;
        let all = &self.market.loaded.power.accounts[account.index()].orders;
        all.iter()
            .filter(move |order| !is_past || order.can_exist_on(day))
    }

    /// The row of the `green` table that is valid on the day.
    pub fn green(&self, account: AccountId) -> Option<Green> {
        let rows = &self.market.loaded.power.accounts[account.index()].green;
        rows.on(self.market.day()).copied()
    }
}

impl Market {
    /// Whether a trade has been made and is still at risk. A future or an option is until it ends, paid for or not.
    pub fn is_open(&self, trade: &Trade) -> bool {
        if self.is_removed(trade) {
            return false;
        }
        if self.kind(trade.instrument).is_derivative() {
            trade.is_traded(self.moment) && !self.has_ended(trade.instrument)
        } else {
            trade.is_open(self.moment)
        }
    }

    /// Whether a trade is open, or in a future that this run settles for the last time.
    pub fn is_booked(&self, trade: &Trade) -> bool {
        if self.is_final_settlement(trade.instrument) {
            trade.is_traded(self.moment) && !self.is_removed(trade)
        } else {
            self.is_open(trade)
        }
    }

    fn is_removed(&self, trade: &Trade) -> bool {
        trade.removed_on.is_some_and(|day| day <= self.day())
    }
}
