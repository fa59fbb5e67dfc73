//! The `trades` table, and which of its rows are open.

use foldhash::HashMap;
use rayon::prelude::*;

use super::{
    Instrument,
    ids::{self, Ids},
    read::{Reader, Row},
    schema,
};
use crate::domain::*;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trade {
    pub instrument: InstrumentId,
    pub quantity: f64,
    /// None stands for the day's close.
    pub price: Option<f64>,
    pub date: Option<Day>,
    pub time: Option<Time>,
    pub settlement: Option<Day>,
    pub cycle: Option<u8>,
    /// A what-if has taken it out, from this day on.
    pub removed_on: Option<Day>,
    pub origin: Origin,
}

impl Trade {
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
            removed_on: None,
            origin: Origin::default(),
        }
    }

    pub fn is_traded(&self, Moment { day, run }: Moment) -> bool {
        self.date < Some(day)
            || (self.date == Some(day)
                && run
                    .cut_off()
                    .is_none_or(|cut_off| self.time <= Some(cut_off)))
    }

    pub fn is_settled(&self, Moment { day, run }: Moment) -> bool {
        let settled_today = match run {
            RunName::Im01 => self.cycle == Some(1),
            RunName::Im02 => self.cycle.is_some(),
            RunName::Final => true,
        };
        self.settlement
            .is_some_and(|settlement| settlement < day || (settlement == day && settled_today))
    }

    pub fn is_open(&self, moment: Moment) -> bool {
        self.is_traded(moment) && !self.is_settled(moment)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trades {
    /// Each account's trades, in order of instrument.
    pub by_account: Vec<Vec<Trade>>,
    pub digest: u64,
}

impl Trades {
    /// A trade with a mistyped year would wait for its day, unmargined.
    pub(super) fn question_dates_after(&self, last: Day, reader: &mut Reader<'_>) {
        let later = || {
            self.by_account
                .iter()
                .flatten()
                .filter(|trade| trade.date > Some(last))
        };
        if let Some(first) = later().map(|trade| trade.origin).min() {
            let (count, place) = (text::count(later().count(), "trade"), reader.place(first));
            let message = format!(
                "{count} dated after {last}, and so in no margin up to that day (the first: {place})"
            );
            reader.notices.push(
                Notice::new(NoticeCode::TradeAfterLastDay, message).about(Subject::Line(first)),
            );
        }
    }
}

pub(super) fn load(
    reader: &mut Reader<'_>,
    accounts: (&Ids, usize),
    instruments: (&Ids, &[Instrument]),
) -> Trades {
    let mut by_account = vec![Vec::new(); accounts.1];
    let mut trade_ids = HashMap::<Name, u32>::default();
    reader.rows(&schema::TRADES, |row| {
        if let Some(first) = row
            .name("trade_id")
            .and_then(|id| trade_ids.insert(id, row.origin().line))
        {
            row.refuse::<()>("trade_id", &ids::unique(first));
        }
        if let (Some(account), Some(trade)) = (
            accounts.0.resolve::<usize>(row, "account"),
            read(row, instruments),
        ) {
            by_account[account].push(trade);
        }
    });
    by_account
        .par_iter_mut()
        .for_each(|trades: &mut Vec<Trade>| trades.sort_by_key(|trade| trade.instrument));
    let all = || by_account.iter().flatten();
    if let Some(first) = all()
        .filter(|trade| trade.price.is_none())
        .map(|trade| trade.origin)
        .min()
        && all().any(|trade| trade.price.is_some())
    {
        let blank = text::count(all().filter(|trade| trade.price.is_none()).count(), "trade");
        let message = format!(
            "{blank} without a price, taken at the day's close (the first: {})",
            reader.place(first)
        );
        reader
            .notices
            .push(Notice::new(NoticeCode::BlankTradePrice, message).about(Subject::Line(first)));
    }
    Trades {
        by_account,
        digest: reader
            .digests
            .get(schema::TRADES.name)
            .copied()
            .unwrap_or_default(),
    }
}

fn read(row: &mut Row<'_>, (ids, instruments): (&Ids, &[Instrument])) -> Option<Trade> {
    let trade = Trade {
        instrument: ids.resolve(row, "instrument")?,
        quantity: row.signed("quantity")?,
        price: row.number("price"),
        date: row.day("trade_date"),
        time: row.time("trade_time"),
        settlement: row.day("settlement_date"),
        cycle: row.whole("settlement_cycle").map(|cycle| cycle as u8),
        removed_on: None,
        origin: row.origin(),
    };
    if trade.settlement.is_some() && trade.settlement < trade.date {
        return row.refuse("settlement_date", "a date on or after the trade date");
    }
    if let Some(expiry) = instruments[trade.instrument.index()]
        .expiry
        .filter(|expiry| trade.date > Some(*expiry))
    {
        return row.refuse(
            "trade_date",
            &format!("a date up to the contract's expiry, {expiry}"),
        );
    }
    if trade.price.is_some_and(|price| price < 0.0)
        && instruments[trade.instrument.index()].kind != Kind::Future
    {
        return row.refuse(
            "price",
            "a price of zero or more; the quantity carries the sign",
        );
    }
    Some(trade)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_run_sees_its_own_trades() {
        let day = Day(20_000);
        let open = |trade: Trade| {
            RunName::ALL
                .iter()
                .map(|&run| trade.is_open(Moment { day, run }))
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
