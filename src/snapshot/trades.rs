//! The `trades` table, and which of its rows are open.

use rayon::prelude::*;

use super::{
    ids::{KnownAccounts, KnownInstruments, TradeIds},
    positions,
    read::{Reader, TableRow},
    schema::TradesTable,
    stated_terms::StatedTerms,
    trade_status::{StatusReader, TradeStatus},
};
use crate::domain::{Day, InstrumentId, Kind, Moment, NoticeCode, Origin, RunName, Time, text};

/// One row of `trades` or `positions`, or a trade that a what-if adds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Trade {
    pub instrument: InstrumentId,
    /// Above zero if bought.
    pub quantity: f64,
    /// None stands for the day's close.
    pub price: Option<f64>,
    /// None comes before every day.
    pub date: Option<Day>,
    /// None comes before every time of its day.
    pub time: Option<Time>,
    /// Without a day of settlement a trade stays open.
    pub settlement: Option<Day>,
    /// The cycle of that day in which it settles: 1 or 2.
    pub cycle: Option<u8>,
    /// With a status it stays open past that day.
    pub status: Option<TradeStatus>,
    /// Set for a row of `positions`, which has no dates of its own.
    pub listing: Option<Listing>,
    /// A what-if has taken it out, from this day on.
    pub removed_on: Option<Day>,
    pub origin: Origin,
}

/// The days on which a list of positions holds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Listing {
    pub day: Day,
    /// The day before the account's next list.
    pub last_day: Day,
}

impl Trade {
    /// The day in whose units its row is; none stands for the snapshot's own.
    pub fn row_day(&self) -> Option<Day> {
        self.date.or(self.listing.map(|listing| listing.day))
    }

    /// A row of a plain position list: always open, at the day's close.
    pub fn position(instrument: InstrumentId, quantity: f64) -> Self {
        Self {
            instrument,
            quantity,
            price: None,
            date: None,
            time: None,
            settlement: None,
            cycle: None,
            status: None,
            listing: None,
            removed_on: None,
            origin: Origin::NOWHERE,
        }
    }

    /// Whether the trade was made by the cut-off of the run; for a position, whether its list is the one that holds.
    pub fn is_traded(&self, Moment { day, cut_off, .. }: Moment) -> bool {
        if let Some(listing) = self.listing {
            (listing.day..=listing.last_day).contains(&day)
        } else if self.date == Some(day) {
            cut_off.is_none_or(|cut_off| self.time <= Some(cut_off))
        } else {
            self.date < Some(day)
        }
    }

    /// Whether the trade settled before the run. Cycle 1 comes before the first run, and cycle 2 before the second.
    pub fn is_settled(&self, moment: Moment) -> bool {
        let Moment { day, run, .. } = moment;
        match self.settlement {
            None => false,
            Some(_) if self.status.is_some() => false,
            Some(settlement) if settlement != day => settlement < day,
            Some(_) if moment.is_before_the_runs => false,
            Some(_) => match run {
                RunName::Im01 => self.cycle == Some(1),
                RunName::Im02 => self.cycle.is_some(),
                RunName::Final => true,
            },
        }
    }

    pub fn is_open(&self, moment: Moment) -> bool {
        self.is_traded(moment) && !self.is_settled(moment)
    }
}

/// All trades of a snapshot.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trades {
    /// Each account's trades, in order of instrument.
    pub by_account: Vec<Vec<Trade>>,
    /// Whether any of them is a row of `positions`.
    pub has_lists: bool,
}

/// Some of the trades, as a notice speaks of them.
struct TradeTally {
    count: usize,
    /// Where the first of them stands in the files.
    first: Origin,
}

impl Trades {
    fn all(&self) -> impl Iterator<Item = &Trade> {
        self.by_account.iter().flatten()
    }

    /// None if no trade is wanted.
    fn tally(&self, wanted: impl Fn(&Trade) -> bool) -> Option<TradeTally> {
        let origins = || {
            self.all()
                .filter(|trade| wanted(trade))
                .map(|trade| trade.origin)
        };
        Some(TradeTally {
            first: origins().min()?,
            count: origins().count(),
        })
    }

    /// A trade with a mistyped year would wait for its day, unmargined.
    pub(super) fn question_dates_after(&self, last: Day, reader: &mut Reader<'_>) {
        if let Some(later) = self.tally(|trade| trade.date > Some(last)) {
            let message = format!(
                "{} dated after {last}, and so in no margin up to that day (the first: {})",
                text::count(later.count, "trade"),
                reader.place(later.first)
            );
            reader.note_line(NoticeCode::TradeAfterLastDay, later.first, message);
        }
    }

    /// A position list has no prices at all. Where other trades have one, a blank is more likely a slip.
    fn question_blank_prices(&self, reader: &mut Reader<'_>) {
        if self
            .all()
            .any(|trade| trade.listing.is_none() && trade.price.is_some())
            && let Some(blank) =
                self.tally(|trade| trade.listing.is_none() && trade.price.is_none())
        {
            let message = format!(
                "{} without a price, taken at the day's close (the first: {})",
                text::count(blank.count, "trade"),
                reader.place(blank.first)
            );
            reader.note_line(NoticeCode::BlankTradePrice, blank.first, message);
        }
    }
}

pub(super) fn load(
    reader: &mut Reader<'_>,
    accounts: KnownAccounts<'_>,
    instruments: KnownInstruments<'_>,
) -> Trades {
    let mut by_account: Vec<Vec<Trade>> = vec![Vec::new(); accounts.rows.len()];
    let mut trade_ids = TradeIds::default();
    let mut statuses = StatusReader::default();
    let mut stated = StatedTerms::default();
    reader.rows(|row| {
        trade_ids.check(row, TradesTable::TRADE_ID);
        let account = accounts.ids.resolve(row, TradesTable::ACCOUNT);
        let trade = read_trade(row, instruments, &mut statuses);
        if let (Some(account), Some(trade)) = (account, trade) {
            let terms = (
                row.text(TradesTable::CURRENCY),
                row.number(TradesTable::MULTIPLIER),
            );
            stated.check(instruments, trade.instrument, terms, trade.origin);
            by_account[account.index()].push(trade);
        }
    });
    for (trades, listed) in
        by_account
            .iter_mut()
            .zip(positions::load(reader, accounts, instruments, &mut stated))
    {
        trades.extend(listed);
    }
    stated.question(reader, instruments);
    by_account
        .par_iter_mut()
        .for_each(|trades| trades.sort_by_key(|trade| trade.instrument));

    let has_lists = by_account
        .iter()
        .flatten()
        .any(|trade| trade.listing.is_some());
    let trades = Trades {
        by_account,
        has_lists,
    };
    positions::question_totals(&trades.by_account, reader);
    trades.question_blank_prices(reader);
    statuses.question_unknown_words(reader);
    trades
}

fn read_trade(
    row: &mut TableRow<'_, TradesTable>,
    instruments: KnownInstruments<'_>,
    statuses: &mut StatusReader,
) -> Option<Trade> {
    let trade = Trade {
        instrument: instruments.ids.resolve(row, TradesTable::INSTRUMENT)?,
        quantity: row.signed(TradesTable::QUANTITY, TradesTable::SIDE)?,
        price: row.number(TradesTable::PRICE),
        date: row.day(TradesTable::TRADE_DATE),
        time: row.time(TradesTable::TRADE_TIME),
        settlement: row.day(TradesTable::SETTLEMENT_DATE),
        cycle: row
            .whole(TradesTable::SETTLEMENT_CYCLE)
            .map(|cycle| cycle as u8),
        status: statuses.read(row),
        listing: None,
        removed_on: None,
        origin: row.origin(),
    };
    let instrument = instruments.row(trade.instrument);
    if trade.settlement.is_some() && trade.settlement < trade.date {
        row.refuse(
            TradesTable::SETTLEMENT_DATE,
            "a date on or after the trade date",
        );
        return None;
    }
    if let Some(expiry) = instrument.expiry
        && trade.date > Some(expiry)
    {
        row.refuse(
            TradesTable::TRADE_DATE,
            &format!("a date up to the contract's expiry, {expiry}"),
        );
        return None;
    }
    if trade.price.is_some_and(|price| price < 0.0) && instrument.kind != Kind::Future {
        row.refuse(
            TradesTable::PRICE,
            "a price of zero or more; the quantity carries the sign",
        );
        return None;
    }
    Some(trade)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domain::Word;

    #[test]
    fn each_run_sees_its_own_trades() {
        let day = Day(20_000);
        let open = |trade: Trade| {
            RunName::ALL
                .iter()
                .map(|&run| trade.is_open(Moment::named(day, run)))
                .collect::<Vec<_>>()
        };
        let plain = Trade::position(0.into(), 1.0);
        let at = |hour, minute| Trade {
            date: Some(day),
            time: Some(Time::at(hour, minute)),
            ..plain
        };
        let settling = |cycle| Trade {
            settlement: Some(day),
            cycle,
            ..plain
        };
        assert_eq!(open(plain), [true, true, true]);
        assert_eq!(
            open(Trade {
                date: Some(day),
                ..plain
            }),
            [true, true, true]
        );
        assert_eq!(open(at(11, 0)), [true, true, true]);
        assert_eq!(open(at(11, 1)), [false, true, true]);
        assert_eq!(open(at(14, 31)), [false, false, true]);
        assert_eq!(
            open(Trade {
                date: Some(day + 1),
                ..plain
            }),
            [false, false, false]
        );
        assert_eq!(open(settling(Some(1))), [false, false, false]);
        assert_eq!(open(settling(Some(2))), [true, false, false]);
        assert_eq!(open(settling(None)), [true, true, false]);
        assert_eq!(
            open(Trade {
                settlement: Some(day - 1),
                ..plain
            }),
            [false, false, false]
        );
    }
}
