//! Everything that a run knows: the market, the trades, the members' ratings and the collateral.

use std::sync::Arc;

use super::{blotter::Blotter, view::Market};
use crate::{
    domain::*,
    snapshot::{Asset, MemberTerms, Pledge, Trades},
};

/// One of a member's two ratings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rating {
    Cash(usize),
    Power(usize),
}

/// A what-if's rating for a member. It changes that rating, and nothing else about the member.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RatingEdit {
    pub member: MemberId,
    pub rating: Rating,
}

/// Cash in the base currency that a what-if adds to an account's collateral, on all days.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CashEdit {
    pub account: AccountId,
    pub amount: f64,
}

/// A clearing house at one moment. Two ledgers are equal only if everything that can be read from them is.
#[derive(Clone, PartialEq)]
pub(crate) struct Ledger {
    market: Market,
    blotter: Blotter,
    /// Each with the first day on which it holds.
    pub(super) rating_edits: Arc<[(Day, RatingEdit)]>,
    pub(super) cash_edits: Arc<[CashEdit]>,
}

impl Ledger {
    /// `trades` is the snapshot's own table, or a what-if's copy of it. `ratings` hold from the market's day on.
    pub fn new(
        market: Market,
        trades: &Arc<Trades>,
        ratings: Vec<RatingEdit>,
        cash: Vec<CashEdit>,
    ) -> Self {
        Self {
            blotter: Blotter::new(market.clone(), trades),
            rating_edits: ratings
                .into_iter()
                .map(|edit| (market.day(), edit))
                .collect(),
            cash_edits: cash.into(),
            market,
        }
    }

    /// The same house in another market, as far as that market's moment knows it.
    pub fn on(&self, market: Market) -> Self {
        Self {
            blotter: self.blotter.on(market.clone()),
            market,
            rating_edits: self.rating_edits.clone(),
            cash_edits: self.cash_edits.clone(),
        }
    }

    /// The house at an earlier moment.
    pub fn back_to(&self, moment: Moment) -> Self {
        self.on(self.market.back_to(moment))
    }

    /// The house at the final run of an earlier clearing day.
    pub fn at(&self, t: usize) -> Self {
        self.on(self.market.at(t))
    }

    /// This ledger with the trades that another day knew. They stay in that day's units.
    pub fn with_trades_of(&self, other: &Self) -> Self {
        Self {
            blotter: other.blotter.clone(),
            ..self.clone()
        }
    }

    pub fn market(&self) -> &Market {
        &self.market
    }

    pub fn blotter(&self) -> &Blotter {
        &self.blotter
    }

    /// A member's row on the day. Before its first row a member has no rating, which counts as the worst.
    pub fn member_terms(&self, member: MemberId) -> MemberTerms {
        let mut terms = self.market.loaded[member].on(self.market.day()).clone();
        for (from, edit) in self.rating_edits.iter() {
            if edit.member != member || *from > self.market.day() {
                continue;
            }
            match edit.rating {
                Rating::Cash(rating) => terms.rating = Some(rating),
                Rating::Power(rating) => terms.power_rating = Some(rating),
            }
            terms.origin = Origin::default();
        }
        terms
    }

    /// The row of an account's member.
    pub fn terms_of(&self, account: AccountId) -> MemberTerms {
        self.member_terms(self.market[account].member)
    }

    /// The date of each of an account's dated pledges up to the day.
    pub fn pledge_dates(&self, account: AccountId) -> impl Iterator<Item = Day> {
        let rows = self.market.loaded.collateral[account.index()].iter();
        rows.filter_map(|pledge| pledge.date)
            .filter(|date| *date <= self.market.day())
    }

    /// What an account has pledged: its undated rows, and those of its latest date up to the day, in its units.
    pub fn pledges(&self, account: AccountId) -> impl Iterator<Item = Pledge> {
        let rows = &self.market.loaded.collateral[account.index()];
        let dates = rows.iter().filter_map(|pledge| pledge.date);
        let latest = dates.filter(|date| *date <= self.market.day()).max();
        let held = rows
            .iter()
            .filter(move |pledge| pledge.date.is_none() || pledge.date == latest);
        let edits = self
            .cash_edits
            .iter()
            .filter(move |edit| edit.account == account);
        let held = held.map(|pledge| self.market.restated_pledge(pledge));
        held.chain(edits.map(|edit| Pledge {
            asset: Asset::Cash(self.market.base()),
            amount: edit.amount,
            haircut: None,
            date: None,
            origin: Origin::default(),
        }))
    }
}
