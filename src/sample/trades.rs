//! Six months of the sample's trades, and the daily position lists of the account that has those instead.

use std::ops::Range;

use rand::{RngExt, rngs::ChaCha8Rng, seq::IndexedRandom};

use super::{
    AS_OF, csv_file,
    house::{ACCOUNTS, SampleAccount, TradingStyle},
    listings::{self, Listing},
    market::{SimulatedMarket, shock},
    shares::MISTYPED,
    stream,
};
use crate::{
    domain::{Day, Kind, Model, Time, round_to},
    snapshot::{
        MemoryFile,
        schema::{InstrumentsTable, PositionsTable, TradesTable, columns},
    },
};

/// The clearing days on which an account trades. The new member's has fewer.
const TRADING_DAYS: usize = 125;
const NEW_MEMBER: &str = "NOV";
const NEW_MEMBER_DAYS: usize = 24;
const CASH_TRADES_PER_DAY: Range<i32> = 9..13;
/// The market is open from 09:00 to 17:30.
const OPENING_HOUR: i32 = 9;
const OPEN_MINUTES: Range<i32> = 0..510;

/// The median trade in euros, for each thousand of an account's ticket.
const EUROS_PER_TICKET: f64 = 600.0;
/// The deviation of the logarithm of a trade's size, and the largest shock that makes a trade larger.
const SIZE_NOISE: f64 = 0.35;
const LARGEST_SIZE_SHOCK: f64 = 2.0;
/// The chance that a trade of a buyer is a purchase. For all other accounts it is even.
const BUYER_CHANCE: f64 = 0.8;
/// The part of a trade that a pairs trader hedges in the related share.
const PAIR_HEDGE: f64 = 0.9;
/// An account trades this many options where it would trade one future.
const OPTIONS_PER_FUTURE: f64 = 2.0;

/// The chance that a universal account trades a cash instrument at all, and that a broker or a buyer trades a share.
const UNIVERSAL_REACH: f64 = 0.8;
const SHARE_REACH: f64 = 0.6;
/// The daily turnovers of thin shares. A turnover of 0 is merely not reported.
const THIN_TURNOVERS: Range<f64> = 1.0..5e6;
/// What has been listed for fewer clearing days than this is left to accounts with a ticket up to `SMALL_TICKET`.
const NEW_LISTING_DAYS: usize = 300;
const SMALL_TICKET: f64 = 250.0;

/// Each failed delivery's account, instrument, value in the instrument's currency, and age in clearing days.
const FAILED_DELIVERIES: [(&str, &str, f64, usize); 6] = [
    ("ALD-EQ", "ALDB", 4e6, 3),
    ("HEL-EQ", "KLEI", 1.6e6, 6),
    ("HEL-EQ", "TEXT", 4e5, 14),
    ("BRU-EQ", "ALSZ", -3e6, 4),
    ("BRU-EQ", "ALST", 5e6, 4),
    ("FAL-H", MISTYPED, 9e5, 5),
];
const FAILED_DELIVERY_LOT: f64 = 100.0;
/// The clearing days after which those deliveries were due.
const SETTLEMENT_DAYS: usize = 2;

/// A line of the table. Lines sort by their moment.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct TradeLine {
    day: Day,
    time: Time,
    /// The account, the instrument, the quantity and the price.
    holding: String,
    /// The day and the cycle; none for a trade that stays open.
    settlement: Option<(Day, i32)>,
    has_failed: bool,
}

impl TradeLine {
    /// A trade that stays open.
    fn open(
        account: &str,
        instrument: &str,
        quantity: f64,
        price: f64,
        day: Day,
        time: Time,
    ) -> Self {
        Self {
            day,
            time,
            holding: format!("{account},{instrument},{quantity},{price}"),
            settlement: None,
            has_failed: false,
        }
    }

    fn settling(self, day: Day, cycle: i32) -> Self {
        Self {
            settlement: Some((day, cycle)),
            ..self
        }
    }

    /// It was due on `day`, and is still open.
    fn failing(self, day: Day) -> Self {
        Self {
            has_failed: true,
            ..self.settling(day, 1)
        }
    }

    fn row(&self) -> String {
        let settlement = match self.settlement {
            Some((day, cycle)) => format!("{day},{cycle}"),
            None => ",".into(),
        };
        let status = if self.has_failed { "failed" } else { "" };
        format!(
            "{},{},{},{settlement},{status}",
            self.holding, self.day, self.time
        )
    }

    fn is_open_after(&self, day: Day) -> bool {
        self.day <= day && self.settlement.is_none_or(|(settled, _)| day < settled)
    }
}

/// `trades`, and `positions` for the new member.
pub(super) fn tables(market: &SimulatedMarket, listings: &[Listing]) -> [MemoryFile; 2] {
    let mut lines = Vec::new();
    let mut listed = Vec::new();
    for account in ACCOUNTS
        .iter()
        .filter(|account| account.model != Model::Power)
    {
        let trader = Trader {
            market,
            listings,
            account,
            rng: stream(market.seed, account.id),
            lines: if account.member() == NEW_MEMBER {
                &mut listed
            } else {
                &mut lines
            },
        };
        trader.trade_every_day();
    }
    lines.extend(failed_deliveries(market, listings));
    // An allotment of a share without a price, which settles between the first two runs.
    lines.push(
        TradeLine::open("LIM-H", "ERST", 20_000.0, 18.5, AS_OF, Time::at(9, 0)).settling(AS_OF, 2),
    );
    lines.sort();
    let header = columns![
        TradesTable: ACCOUNT, INSTRUMENT, QUANTITY, PRICE, TRADE_DATE, TRADE_TIME, SETTLEMENT_DATE, SETTLEMENT_CYCLE, STATUS
    ];
    let trades = csv_file(&header, lines.iter().map(TradeLine::row));
    [trades, positions(market, &listed)]
}

/// What is open at the end of each clearing day.
fn positions(market: &SimulatedMarket, lines: &[TradeLine]) -> MemoryFile {
    let mut rows = Vec::new();
    for day in &market.days[market.days.len() - NEW_MEMBER_DAYS..] {
        let open = lines.iter().filter(|line| line.is_open_after(*day));
        rows.extend(open.map(|line| format!("{day},{}", line.holding)));
    }
    let header = columns![PositionsTable: DATE, ACCOUNT, INSTRUMENT, QUANTITY, PRICE];
    csv_file(&header, rows)
}

/// Makes the trades of one account.
struct Trader<'a> {
    market: &'a SimulatedMarket,
    listings: &'a [Listing],
    account: &'a SampleAccount,
    rng: ChaCha8Rng,
    lines: &'a mut Vec<TradeLine>,
}

impl<'a> Trader<'a> {
    fn trade_every_day(mut self) {
        let universe = self.draw_universe();
        let days = if self.account.member() == NEW_MEMBER {
            NEW_MEMBER_DAYS
        } else {
            TRADING_DAYS
        };
        let end = self.market.days.len();
        for t in end - days..end {
            let trades = match self.account.style {
                // Futures and options stay open, so few trades make a book.
                TradingStyle::Products(_) => 1,
                _ => self.rng.random_range(CASH_TRADES_PER_DAY),
            };
            for _ in 0..trades {
                if let Some(listing) = universe.choose(&mut self.rng) {
                    self.trade_and_hedge(listing, t);
                }
            }
        }
    }

    /// The instruments that the account trades.
    fn draw_universe(&mut self) -> Vec<&'a Listing> {
        let mut universe = Vec::new();
        for listing in self.listings {
            if listing.id != MISTYPED && self.may_hold(listing) && self.draw_interest(listing) {
                universe.push(listing);
            }
        }
        universe
    }

    /// Thin and recent shares stay out of the COH accounts, whose back-tests they would cut short.
    fn may_hold(&self, listing: &Listing) -> bool {
        let is_seasoned =
            listing.closes[0].is_some() && !THIN_TURNOVERS.contains(&listing.turnover);
        is_seasoned || listing.kind.is_derivative() || self.account.model == Model::Rbm
    }

    fn draw_interest(&mut self, listing: &Listing) -> bool {
        match self.account.style {
            TradingStyle::Pairs => listing.term(InstrumentsTable::EQUAL_TO).is_some(),
            TradingStyle::Bonds => listing.kind == Kind::Bond,
            TradingStyle::Products(prefixes) => {
                listing.kind.is_derivative()
                    && prefixes.iter().any(|prefix| listing.id.starts_with(prefix))
            }
            TradingStyle::Universal => {
                listing.kind.is_cash() && self.rng.random_bool(UNIVERSAL_REACH)
            }
            TradingStyle::Broker | TradingStyle::Buyer => {
                listing.kind == Kind::Equity && self.rng.random_bool(SHARE_REACH)
            }
        }
    }

    fn trade_and_hedge(&mut self, listing: &Listing, t: usize) {
        let purchase_chance = if self.account.style == TradingStyle::Buyer {
            BUYER_CHANCE
        } else {
            0.5
        };
        let sign = if self.rng.random_bool(purchase_chance) {
            1.0
        } else {
            -1.0
        };
        let relative_size = (SIZE_NOISE * shock(&mut self.rng).min(LARGEST_SIZE_SHOCK)).exp();
        let value = self.account.ticket * EUROS_PER_TICKET * relative_size * sign;
        self.trade(listing, t, value);
        if self.account.style == TradingStyle::Pairs
            && let Some(primary_id) = listing.term(InstrumentsTable::EQUAL_TO)
            && let Some(primary) = listings::find(self.listings, primary_id)
        {
            self.trade(primary, t, -PAIR_HEDGE * value);
        }
    }

    /// Adds a trade worth about `value` euros, if the listing has a close and that buys anything.
    fn trade(&mut self, listing: &Listing, t: usize, value: f64) {
        let line = if listing.kind.is_derivative() {
            self.derivative_trade(listing, t, value)
        } else {
            self.cash_trade(listing, t, value)
        };
        if let Some(line) = line {
            self.lines.push(line);
        }
    }

    fn derivative_trade(&mut self, listing: &Listing, t: usize, value: f64) -> Option<TradeLine> {
        let close = listing.closes[t]?;
        let multiplier = listing.number(InstrumentsTable::MULTIPLIER)?;
        let quantity = match listing.number(InstrumentsTable::STRIKE) {
            Some(strike) => (value / multiplier / strike).round() * OPTIONS_PER_FUTURE,
            None => (value / multiplier / close).round(),
        };
        let time = self.draw_time();
        if quantity == 0.0 {
            return None;
        }
        Some(TradeLine::open(
            self.account.id,
            &listing.id,
            quantity,
            close,
            self.market.days[t],
            time,
        ))
    }

    /// It settles two business days later.
    fn cash_trade(&mut self, listing: &Listing, t: usize, value: f64) -> Option<TradeLine> {
        let market = self.market;
        let close = listing.closes[t]?;
        let is_new = listing.closes[market.days.len() - NEW_LISTING_DAYS].is_none();
        if is_new && self.account.ticket > SMALL_TICKET {
            return None;
        }
        let habits = CashHabits::of(listing.kind);
        let local_value = value * habits.relative_size * market.rate(listing.currency, t);
        let quantity =
            (local_value / (close / habits.units_per_price) / habits.lot).round() * habits.lot;
        let price = round_to(close * (1.0 + habits.price_noise * shock(&mut self.rng)), 3);
        let time = self.draw_time();
        let cycle = self.rng.random_range(1..=2);
        if quantity == 0.0 {
            return None;
        }
        let day = market.days[t];
        let settlement = market
            .calendar
            .next_business_day(market.calendar.next_business_day(day));
        Some(
            TradeLine::open(self.account.id, &listing.id, quantity, price, day, time)
                .settling(settlement, cycle),
        )
    }

    fn draw_time(&mut self) -> Time {
        Time::at(OPENING_HOUR, self.rng.random_range(OPEN_MINUTES))
    }
}

/// How one kind of cash instrument is traded.
struct CashHabits {
    /// The size of a trade, as a multiple of one in shares.
    relative_size: f64,
    /// The units that a price is for.
    units_per_price: f64,
    /// Quantities are multiples of this.
    lot: f64,
    /// The relative deviation of a trade's price from the close.
    price_noise: f64,
}

impl CashHabits {
    const SHARES: Self = Self {
        relative_size: 1.0,
        units_per_price: 1.0,
        lot: 10.0,
        price_noise: 0.004,
    };

    fn of(kind: Kind) -> Self {
        match kind {
            Kind::Equity => Self::SHARES,
            Kind::Bond => Self {
                relative_size: 1.5,
                units_per_price: 100.0,
                lot: 10_000.0,
                price_noise: 0.0005,
            },
            _ => Self {
                relative_size: 0.08,
                ..Self::SHARES
            },
        }
    }
}

/// Trades in shares that are still open, since they were never delivered.
fn failed_deliveries(market: &SimulatedMarket, listings: &[Listing]) -> Vec<TradeLine> {
    let mut lines = Vec::new();
    for (account, id, value, age) in FAILED_DELIVERIES {
        let t = market.last_day() - age;
        if let Some(close) = listings::find(listings, id).and_then(|listing| listing.closes[t]) {
            let quantity = (value / close / FAILED_DELIVERY_LOT).round() * FAILED_DELIVERY_LOT;
            let line = TradeLine::open(
                account,
                id,
                quantity,
                close,
                market.days[t],
                Time::at(12, 0),
            );
            lines.push(line.failing(market.days[t + SETTLEMENT_DAYS]));
        }
    }
    lines
}
