//! Days without trades or pledges, after weeks with them on each.

use std::{collections::BTreeMap, sync::Arc};

use crate::{
    domain::*,
    market::{Blotter, Ledger, Market},
    math::vector,
    params::DoubtParams,
    snapshot::schema::{
        CollateralTable, PositionsTable, PowerTradesTable, SnapshotTable, TradesTable,
    },
};

/// The days that are searched: about a year of clearing days, or of deliveries.
const CLEARING_DAYS: usize = 260;
const DELIVERY_DAYS: i32 = 365;
/// With this many rows a day, an empty day cannot be chance, however long ago it was.
const BUSY_ROWS: usize = 10;
/// So many days without deliveries change a power margin, however long ago they were.
const LONG_POWER_GAP: usize = 7;
/// One account may well pause, so its empty day is doubted only while trades of that day would be open, by T+2.
const ACCOUNT_RECENT_DAYS: usize = 2;

/// One model's accounts are doubted for so many days after their last row.
const MODEL_STOP_DAYS: usize = 60;

/// How many rows each of some days has.
#[derive(Clone)]
struct Counts(Vec<usize>);

/// Consecutive days without rows, after a streak of days with them.
struct Gap {
    /// The place of its first day.
    start: usize,
    length: usize,
    /// How many days of the search come after its first.
    age: usize,
    /// The fewest rows on a day of the streak.
    fewest_rows: usize,
}

impl Gap {
    fn has_ended(&self) -> bool {
        self.length <= self.age
    }
}

impl Counts {
    fn of(days: &[Day], dates: impl Iterator<Item = Day>) -> Self {
        let mut counts = vec![0; days.len()];
        for date in dates {
            if Some(&date) >= days.first()
                && let Ok(place) = days.binary_search(&date)
            {
                counts[place] += 1;
            }
        }
        Self(counts)
    }

    fn add(&mut self, other: &Self) {
        for (own, other) in self.0.iter_mut().zip(&other.0) {
            *own += other;
        }
    }

    fn gaps(&self, streak_days: usize) -> Vec<Gap> {
        let counts = &self.0;
        let mut gaps = Vec::new();
        for start in (streak_days..counts.len()).filter(|place| counts[*place] == 0) {
            let streak = &counts[start - streak_days..start];
            let fewest_rows = streak.iter().copied().min().unwrap_or(0);
            if fewest_rows > 0 {
                gaps.push(Gap {
                    start,
                    length: counts[start..]
                        .iter()
                        .take_while(|rows| **rows == 0)
                        .count(),
                    age: counts.len() - 1 - start,
                    fewest_rows,
                });
            }
        }
        gaps
    }
}

/// The doubts about missing days, for each account.
pub(super) struct MissingDays(Vec<Vec<Arc<Doubt>>>);

impl MissingDays {
    pub fn new(ledger: &Ledger, params: &DoubtParams) -> Self {
        let market = ledger.market();
        let mut missing = Self(vec![Vec::new(); market.account_ids().count()]);
        for table in [Business::Trades, Business::Power] {
            let search = Search::new(ledger.blotter(), params, table);
            search.run(&mut missing);
        }
        missing.add_pledges(ledger, params);
        missing.add_lists(ledger.blotter(), params);
        missing
    }

    pub fn of(&self, account: AccountId) -> &[Arc<Doubt>] {
        &self.0[account.index()]
    }

    /// A day that the whole table lacks is not doubted again for a model or an account.
    fn add(&mut self, account: AccountId, doubt: &Arc<Doubt>) {
        let known = &mut self.0[account.index()];
        if !known.iter().any(|other| other.date == doubt.date) {
            known.push(doubt.clone());
        }
    }

    /// An account keeps its last list of positions, though others have a later one, or its own came daily.
    fn add_lists(&mut self, blotter: &Blotter, params: &DoubtParams) {
        let market = blotter.market();
        let days = vector::last(market.days(), CLEARING_DAYS);
        let latest: Vec<Option<Day>> = market
            .account_ids()
            .map(|account| blotter.list_days(account).max())
            .collect();
        let of_any = latest.iter().copied().max().flatten();
        for (account, own) in market.account_ids().zip(latest) {
            let Some(own) = own else {
                continue;
            };
            // The day's own list may come only after its intraday runs.
            let days_of_grace = usize::from(market.moment().run != RunName::Final);
            let gaps = Counts::of(days, blotter.list_days(account)).gaps(params.streak_days);
            let has_stopped = gaps
                .last()
                .is_some_and(|gap| !gap.has_ended() && gap.length > days_of_grace);
            let is_flat = blotter.trades(account).all(|trade| trade.quantity == 0.0);
            if !is_flat && (has_stopped || Some(own) < of_any) {
                let name = &market[account].id;
                let table = PositionsTable::SCHEMA.name;
                let finding =
                    format!("{name}: no row of {table} since {own}, so those still count");
                let doubt = Doubt::new(
                    NoticeCode::MissingDay,
                    &format!("{name} {table}"),
                    market.day(),
                    finding,
                );
                self.0[account.index()].push(Arc::new(doubt.about(Subject::Account(account))));
            }
        }
    }

    /// An account whose daily rows have stopped keeps its last ones, whatever it has taken out since.
    fn add_pledges(&mut self, ledger: &Ledger, params: &DoubtParams) {
        let market = ledger.market();
        let days = vector::last(market.days(), CLEARING_DAYS);
        let latest = market
            .account_ids()
            .flat_map(|account| ledger.pledge_dates(account))
            .max();
        for account in market.account_ids() {
            let counts = Counts::of(days, ledger.pledge_dates(account));
            let Some(gap) = counts
                .gaps(params.streak_days)
                .pop()
                .filter(|gap| !gap.has_ended())
            else {
                continue;
            };
            let day = days[gap.start];
            // A custodian's file may always be a day behind.
            if gap.length > 1 || latest >= Some(day) {
                let name = &market[account].id;
                let table = CollateralTable::SCHEMA.name;
                let finding = format!(
                    "{name}: no row of {table} since {}, after weeks with rows on each day, so those still count",
                    days[gap.start - 1]
                );
                let doubt = Doubt::new(
                    NoticeCode::MissingDay,
                    &format!("{name} {table}"),
                    day,
                    finding,
                );
                self.0[account.index()].push(Arc::new(doubt.about(Subject::Account(account))));
            }
        }
    }
}

/// The table that an account's business is in.
#[derive(Clone, Copy, PartialEq)]
enum Business {
    Trades,
    Power,
}

/// The search of one table: as a whole, model by model, and account by account.
struct Search<'a> {
    blotter: &'a Blotter,
    params: &'a DoubtParams,
    table: Business,
    /// The days on which rows are to be expected.
    days: Vec<Day>,
}

impl<'a> Search<'a> {
    fn new(blotter: &'a Blotter, params: &'a DoubtParams, table: Business) -> Self {
        let market = blotter.market();
        let is_final = market.moment().run == RunName::Final;
        let days = match table {
            Business::Trades => trading_days(market),
            Business::Power => {
                // Tomorrow's main auction is over by the final run.
                let last = market.day() + i32::from(is_final);
                (0..DELIVERY_DAYS).rev().map(|back| last - back).collect()
            }
        };
        Self {
            blotter,
            params,
            table,
            days,
        }
    }

    fn market(&self) -> &'a Market {
        self.blotter.market()
    }

    fn counts(&self, account: AccountId) -> Counts {
        match self.table {
            Business::Trades => {
                let of_files = self
                    .blotter
                    .trades(account)
                    .filter(|trade| trade.origin != Origin::NOWHERE);
                Counts::of(&self.days, of_files.filter_map(|trade| trade.date))
            }
            Business::Power => Counts::of(
                &self.days,
                self.blotter.lots(account).map(|lot| lot.delivery),
            ),
        }
    }

    fn run(&self, missing: &mut MissingDays) {
        let market = self.market();
        let accounts: Vec<(AccountId, Counts)> = market
            .account_ids()
            .filter(|id| market[*id].model.holds_instruments() == (self.table == Business::Trades))
            .map(|id| (id, self.counts(id)))
            .collect();
        let nothing = Counts(vec![0; self.days.len()]);
        let mut whole = nothing.clone();
        let mut by_model = BTreeMap::<Model, Counts>::new();
        for (account, counts) in &accounts {
            whole.add(counts);
            by_model
                .entry(market.model_on_file(*account))
                .or_insert_with(|| nothing.clone())
                .add(counts);
        }

        let all: Vec<AccountId> = accounts.iter().map(|(id, _)| *id).collect();
        self.search_group(&whole, &all, "", missing);
        for (model, counts) in &by_model {
            let scope = format!(" of any {model} account");
            self.search_group(counts, &market.accounts_of(*model), &scope, missing);
        }
        for (account, counts) in &accounts {
            self.search_account(counts, *account, missing);
        }
    }

    fn search_group(
        &self,
        counts: &Counts,
        accounts: &[AccountId],
        scope: &str,
        missing: &mut MissingDays,
    ) {
        let table = match self.table {
            Business::Trades => TradesTable::SCHEMA.name,
            Business::Power => PowerTradesTable::SCHEMA.name,
        };
        for gap in counts.gaps(self.params.streak_days) {
            if self.is_still_filling(&gap) && gap.fewest_rows < BUSY_ROWS {
                continue;
            }
            let finding = format!("{table}: {}", self.describe(&gap, scope));
            let doubt = Arc::new(Doubt::new(
                NoticeCode::MissingDay,
                table,
                self.last_day(&gap),
                finding,
            ));
            // A feed that has stopped stays in doubt, but the business of one model may really have ended.
            let has_stopped = !gap.has_ended() && (scope.is_empty() || gap.age < MODEL_STOP_DAYS);
            for account in accounts {
                if has_stopped
                    || gap.age < self.params.recent_days
                    || self.still_matters(&gap, *account)
                {
                    missing.add(*account, &doubt);
                }
            }
        }
    }

    fn search_account(&self, counts: &Counts, account: AccountId, missing: &mut MissingDays) {
        for gap in counts.gaps(2 * self.params.streak_days) {
            if gap.age < ACCOUNT_RECENT_DAYS && !self.is_still_filling(&gap) {
                let name = &self.market()[account].id;
                let finding = format!("{name}: {}", self.describe(&gap, ""));
                let doubt = Doubt::new(NoticeCode::MissingDay, name, self.last_day(&gap), finding);
                missing.add(account, &Arc::new(doubt.about(Subject::Account(account))));
            }
        }
    }

    /// This dates a gap's doubt, so that confirming it says nothing about further days.
    fn last_day(&self, gap: &Gap) -> Day {
        self.days[gap.start + gap.length - 1]
    }

    /// Whether the gap is only the day of an intraday run, whose trades may be yet to come.
    fn is_still_filling(&self, gap: &Gap) -> bool {
        let Moment { day, run, .. } = self.market().moment();
        self.table == Business::Trades && run != RunName::Final && self.days[gap.start] == day
    }

    /// Whether an older gap in an otherwise steady table can still lower an account's margin.
    fn still_matters(&self, gap: &Gap, account: AccountId) -> bool {
        let day = self.days[gap.start];
        gap.has_ended()
            && match self.table {
                Business::Power => gap.length >= LONG_POWER_GAP,
                Business::Trades => {
                    let mut dates = self
                        .blotter
                        .open_trades(account)
                        .filter_map(|trade| trade.date);
                    gap.fewest_rows >= BUSY_ROWS && dates.any(|date| date < day)
                }
            }
    }

    fn describe(&self, gap: &Gap, scope: &str) -> String {
        let first = self.days[gap.start];
        let when = match gap.length {
            1 => format!("on {first}"),
            _ => format!("from {first} to {}", self.last_day(gap)),
        };
        let what = match self.table {
            Business::Trades => "trade",
            Business::Power => "delivery",
        };
        format!("no {what}{scope} {when}, after weeks with one on each day")
    }
}

/// The latest clearing days, and the day of an intraday run once it has marks.
fn trading_days(market: &Market) -> Vec<Day> {
    let mut days = vector::last(market.days(), CLEARING_DAYS).to_vec();
    if market.price_day() < market.day() && market.has_marks() {
        days.push(market.day());
    }
    days
}
