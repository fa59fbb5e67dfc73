//! The `power_trades` table, summed into lots.

use std::collections::{BTreeMap, hash_map::Entry};

use foldhash::{HashMap, HashSet};
use rust_decimal::Decimal;

use super::{DeliveryDay, LONGEST_LEAD_DAYS, PowerTables, power_account, product};
use crate::{
    domain::{AccountId, Auction, Calendar, Day, Moment, Name, Origin, RunName, decimal},
    snapshot::{
        ids::{KnownAccounts, TradeIds},
        read::{Reader, TableRow},
        schema::PowerTradesTable,
    },
};

/// An account's trades of one auction for one delivery day, summed: no margin needs them one by one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lot {
    pub delivery: Day,
    /// The day of the auction.
    pub traded: Day,
    pub auction: Auction,
    /// The day of payment, where the trades state one.
    pub value_date: Option<Day>,
    /// Σ MWh, above zero if bought.
    pub mwh: f64,
    /// Σ MWh × price: what the account pays.
    pub amount: Decimal,
    /// How many trades it sums.
    pub trades: usize,
    /// Where the first of them stands.
    pub origin: Origin,
}

impl Lot {
    /// Whether its auction was held before the run. The first run of a day comes before that day's coupling auction.
    pub fn is_traded(&self, moment: Moment) -> bool {
        let Moment { day, run, .. } = moment;
        if self.traded == day {
            !moment.is_before_the_runs && (run != RunName::Im01 || self.auction == Auction::Classic)
        } else {
            self.traded < day
        }
    }

    fn add(&mut self, other: &Self) {
        self.mwh += other.mwh;
        self.amount += other.amount;
        self.trades += other.trades;
    }
}

/// What the trades of one lot have in common. An account's lots sort by delivery.
#[derive(PartialEq, Eq, PartialOrd, Ord, Hash)]
struct LotKey {
    account: AccountId,
    delivery: Day,
    traded: Day,
    auction: Auction,
    value_date: Option<Day>,
}

impl LotKey {
    fn new(account: AccountId, lot: &Lot) -> Self {
        Self {
            account,
            delivery: lot.delivery,
            traded: lot.traded,
            auction: lot.auction,
            value_date: lot.value_date,
        }
    }
}

pub(super) fn load(
    reader: &mut Reader<'_>,
    accounts: KnownAccounts<'_>,
    blocks: &[&str],
    calendar: &Calendar,
    power: &mut PowerTables,
) {
    let mut lots = HashMap::<LotKey, Lot>::default();
    let mut trade_ids = TradeIds::default();
    let zone = reader.time_zone;
    let mut checked_products = HashSet::<Name>::default();
    reader.rows(|row| {
        trade_ids.check(row, PowerTradesTable::TRADE_ID);
        // No margin needs the product, so each spelling is only checked, and once.
        if let Some(name) = row.text(PowerTradesTable::PRODUCT)
            && !checked_products.contains(name)
            && let Some(day) = row.day(PowerTradesTable::DELIVERY_DATE)
            && let Some(product) = product::read(
                row,
                PowerTradesTable::PRODUCT,
                blocks,
                DeliveryDay { day, zone },
            )
            && product.is_on_every_day()
        {
            checked_products.insert(name.into());
        }
        let account = power_account(row, PowerTradesTable::ACCOUNT, accounts);
        let trade = read_trade(row, calendar);
        if let (Some(account), Some(trade)) = (account, trade) {
            match lots.entry(LotKey::new(account, &trade)) {
                Entry::Occupied(mut lot) => lot.get_mut().add(&trade),
                Entry::Vacant(place) => _ = place.insert(trade),
            }
        }
    });
    for (key, lot) in BTreeMap::from_iter(lots) {
        power.accounts[key.account.index()].lots.push(lot);
    }
}

/// A row as a lot of one trade.
fn read_trade(row: &mut TableRow<'_, PowerTradesTable>, calendar: &Calendar) -> Option<Lot> {
    let mwh = row.signed(PowerTradesTable::MWH, PowerTradesTable::SIDE)?;
    let delivery = row.day(PowerTradesTable::DELIVERY_DATE)?;
    let price = row.number(PowerTradesTable::PRICE)?;
    let auction = row
        .word(PowerTradesTable::AUCTION)
        .unwrap_or(Auction::Coupling);
    let trade_date = row.day(PowerTradesTable::TRADE_DATE);
    if let Some(traded) = trade_date {
        check_dates(row, traded, delivery);
    }
    Some(Lot {
        delivery,
        traded: trade_date.unwrap_or_else(|| auction_day(calendar, auction, delivery)),
        auction,
        value_date: row.day(PowerTradesTable::VALUE_DATE),
        // Adding zero turns the negative zero of an empty sale into a plain one.
        mwh: mwh + 0.0,
        amount: decimal(mwh) * decimal(price),
        trades: 1,
        origin: row.origin(),
    })
}

/// The day on which an auction trades a delivery day. The classic auction is held on business days only.
///
/// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, tables 2 and 3.
fn auction_day(calendar: &Calendar, auction: Auction, delivery: Day) -> Day {
    match auction {
        Auction::Classic => calendar.previous_business_day(delivery),
        Auction::Coupling => delivery - 1,
    }
}

/// The look-back ends at the latest delivery, so a mistyped year would empty it.
fn check_dates(row: &mut TableRow<'_, PowerTradesTable>, traded: Day, delivery: Day) {
    if delivery - traded > LONGEST_LEAD_DAYS {
        let expected = format!("a date within {LONGEST_LEAD_DAYS} days of the trade date");
        row.refuse(PowerTradesTable::DELIVERY_DATE, &expected);
    } else if traded > delivery {
        row.refuse(
            PowerTradesTable::TRADE_DATE,
            "a date up to the delivery date",
        );
    }
}
