//! The electricity market's tables.

mod prices;
mod product;

use std::collections::BTreeMap;

use foldhash::HashMap;
use rust_decimal::Decimal;

pub(crate) use self::{
    prices::{Auctions, Zone},
    product::PowerProduct,
};
use super::{
    Account,
    ids::{self, Ids},
    mix,
    read::{Reader, Row},
    schema,
};
use crate::domain::*;

/// Days from a spot trade to its delivery. The look-back ends at the latest delivery, so a mistyped year would empty it.
const LONGEST_LEAD: i32 = 14;

/// An account's trades of one auction for one delivery day, summed: no margin needs them one by one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lot {
    pub delivery: Day,
    pub traded: Day,
    pub auction: Auction,
    pub value_date: Option<Day>,
    pub mwh: f64,
    /// Σ MWh × price: what the account pays.
    pub amount: Decimal,
    pub trades: usize,
    /// Of its first trade.
    pub origin: Origin,
}

impl Lot {
    /// The first run of a day comes before that day's coupling auction.
    pub fn is_traded(&self, Moment { day, run }: Moment) -> bool {
        self.traded < day
            || (self.traded == day && (run != RunName::Im01 || self.auction == Auction::Classic))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Order {
    pub delivery: Day,
    pub product: PowerProduct,
    pub mwh: f64,
    pub auction: Auction,
    pub limit_price: Option<f64>,
    pub zone: Option<Name>,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Green {
    pub previous_month_mwh: f64,
    pub average_value: f64,
    pub undelivered_value: f64,
    pub origin: Origin,
}

#[derive(Debug, Default)]
pub(crate) struct PowerAccount {
    /// In order of delivery.
    pub lots: Vec<Lot>,
    /// In order of entry.
    pub orders: Vec<Order>,
    pub green: Dated<Green>,
}

#[derive(Debug, Default)]
pub(crate) struct Power {
    /// By `AccountId`.
    pub accounts: Vec<PowerAccount>,
    pub zones: Vec<Zone>,
}

impl Power {
    /// A blank zone stands for the only one, if there is only one.
    pub fn zone(&self, name: Option<&Name>) -> Option<usize> {
        self.zones
            .iter()
            .position(|zone| zone.name.as_ref() == name)
            .or((name.is_none() && self.zones.len() == 1).then_some(0))
    }
}

/// `blocks` are the names under `power.blocks` in the snapshot's parameters.
pub(super) fn load(
    reader: &mut Reader<'_>,
    (ids, accounts): (&Ids, &[Account]),
    blocks: &[&str],
) -> Power {
    let mut power = Power {
        accounts: accounts.iter().map(|_| PowerAccount::default()).collect(),
        zones: prices::load(reader),
    };
    let account = |row: &mut Row<'_>| {
        let at: usize = ids.resolve(row, "account")?;
        if accounts[at].model == Model::Power {
            Some(at)
        } else {
            row.refuse("account", "an account of the model power")
        }
    };
    for ((at, ..), lot) in load_lots(reader, &account, blocks) {
        power.accounts[at].lots.push(lot);
    }
    let mut sequence = 0;
    reader.rows(&schema::POWER_ORDERS, |row| {
        if let (Some(at), Some(order)) = (account(row), order(row, blocks)) {
            sequence = mix(
                sequence,
                format!("{at} {} {} {}", order.delivery, order.product, order.mwh),
            );
            power.accounts[at].orders.push(order);
        }
    });
    // This is the one table whose order matters.
    reader
        .digests
        .entry(schema::POWER_ORDERS.name)
        .and_modify(|digest| *digest ^= sequence);
    reader.rows(&schema::GREEN, |row| {
        let [previous_month_mwh, average_value, undelivered_value] =
            ["previous_month_mwh", "average_value", "undelivered_value"]
                .map(|column| row.number(column).unwrap_or(0.0));
        let green = Green {
            previous_month_mwh,
            average_value,
            undelivered_value,
            origin: row.origin(),
        };
        if previous_month_mwh > 0.0 && row.number("average_value").is_none() {
            row.refuse::<()>("average_value", "a value, since the row has MWh");
        } else if account(row).is_some_and(|at| {
            !power.accounts[at]
                .green
                .insert(row.day("valid_from"), green)
        }) {
            row.refuse::<()>("account", ids::UNIQUE_OR_DATED);
        }
    });
    power
}

type LotKey = (usize, Day, Day, Auction, Option<Day>);

fn load_lots(
    reader: &mut Reader<'_>,
    account: &dyn Fn(&mut Row<'_>) -> Option<usize>,
    blocks: &[&str],
) -> BTreeMap<LotKey, Lot> {
    let (mut lots, mut trade_ids, mut products) = (
        HashMap::<LotKey, Lot>::default(),
        HashMap::<Name, u32>::default(),
        foldhash::HashSet::<Name>::default(),
    );
    reader.rows(&schema::POWER_TRADES, |row| {
        if let Some(first) = row
            .name("trade_id")
            .and_then(|id| trade_ids.insert(id, row.origin().line))
        {
            row.refuse::<()>("trade_id", &ids::unique(first));
        }
        if row
            .text("product")
            .is_some_and(|name| !products.contains(name))
            && product::read(row, blocks).is_some()
        {
            products.extend(row.name("product"));
        }
        let (Some(at), Some(delivery), Some(mwh), Some(price)) = (
            account(row),
            row.day("delivery_date"),
            row.signed("mwh"),
            row.number("price"),
        ) else {
            return;
        };
        let (traded, value_date) = (
            row.day("trade_date").unwrap_or(delivery - 1),
            row.day("value_date"),
        );
        if delivery - traded > LONGEST_LEAD {
            row.refuse::<()>(
                "delivery_date",
                &format!("a date within {LONGEST_LEAD} days of the trade date"),
            );
        } else if traded > delivery {
            row.refuse::<()>("trade_date", "a date up to the delivery date");
        }
        let (auction, origin) = (
            row.word("auction").unwrap_or(Auction::Coupling),
            row.origin(),
        );
        let empty = Lot {
            delivery,
            traded,
            auction,
            value_date,
            mwh: 0.0,
            amount: Decimal::ZERO,
            trades: 0,
            origin,
        };
        let lot = lots
            .entry((at, delivery, traded, auction, value_date))
            .or_insert(empty);
        (lot.mwh, lot.amount, lot.trades) = (
            lot.mwh + mwh,
            lot.amount + decimal(mwh) * decimal(price),
            lot.trades + 1,
        );
    });
    lots.into_iter().collect()
}

fn order(row: &mut Row<'_>, blocks: &[&str]) -> Option<Order> {
    Some(Order {
        product: product::read(row, blocks)?,
        delivery: row.day("delivery_date")?,
        mwh: row.signed("mwh")?,
        auction: row.word("auction").unwrap_or(Auction::Coupling),
        limit_price: row.number("limit_price"),
        zone: row.name("zone"),
        origin: row.origin(),
    })
}
