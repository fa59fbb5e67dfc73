//! The electricity market's tables.

mod lots;
mod prices;
mod product;

use self::product::DeliveryDay;
pub(crate) use self::{
    lots::Lot,
    prices::{Period, Zone, is_counted_through},
    product::PowerProduct,
};
use super::{
    ids::{self, KnownAccounts},
    mix,
    read::{Reader, TableRow},
    schema::{GreenTable, PowerOrdersTable, SnapshotTable, TableColumn, Text},
};
use crate::domain::{AccountId, Auction, Calendar, Dated, Day, Name, Origin, TimeZone};

/// The most days from a spot trade, or an order, to its delivery.
const LONGEST_LEAD_DAYS: i32 = 14;

/// One row of `power_orders`. [`PowerOrdersTable`] says what each field means.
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

impl Order {
    /// Whether its delivery is near enough for it to have been entered by `day`.
    pub fn can_exist_on(&self, day: Day) -> bool {
        self.delivery - day <= LONGEST_LEAD_DAYS
    }
}

/// One row of `green`. [`GreenTable`] says what each field means.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Green {
    pub previous_month_mwh: f64,
    pub average_value: f64,
    pub undelivered_value: f64,
    pub origin: Origin,
}

/// What one account has in the electricity market.
#[derive(Debug, Default)]
pub(crate) struct PowerAccount {
    /// Its trades, in order of delivery.
    pub lots: Vec<Lot>,
    /// Its orders, in order of entry.
    pub orders: Vec<Order>,
    pub green: Dated<Green>,
}

/// The electricity market of a snapshot.
#[derive(Debug, Default)]
pub(crate) struct PowerTables {
    /// One entry for each account of the snapshot, whatever its model.
    pub accounts: Vec<PowerAccount>,
    pub zones: Vec<Zone>,
}

impl PowerTables {
    /// The position of a zone. A blank name stands for the only zone, if there is only one.
    pub fn zone(&self, name: Option<&Name>) -> Option<usize> {
        if name.is_none() && self.zones.len() == 1 {
            return Some(0);
        }
        self.zones
            .iter()
            .position(|zone| zone.name.as_ref() == name)
    }
}

/// `blocks` are the names under `power.blocks` in the snapshot's parameters.
pub(super) fn load(
    reader: &mut Reader<'_>,
    accounts: KnownAccounts<'_>,
    blocks: &[&str],
    calendar: &Calendar,
) -> PowerTables {
    let mut power = PowerTables {
        accounts: accounts
            .rows
            .iter()
            .map(|_| PowerAccount::default())
            .collect(),
        zones: prices::load(reader),
    };
    lots::load(reader, accounts, blocks, calendar, &mut power);
    load_orders(reader, accounts, blocks, &mut power);
    load_green(reader, accounts, &mut power);
    power
}

/// The account that a cell names, which must be of the model `power`.
fn power_account<T: SnapshotTable>(
    row: &mut TableRow<'_, T>,
    column: TableColumn<T, Text>,
    accounts: KnownAccounts<'_>,
) -> Option<AccountId> {
    let id = accounts.ids.resolve(row, column)?;
    if accounts.rows[id.index()].model.holds_instruments() {
        row.refuse(column, "an account of the model power");
        return None;
    }
    Some(id)
}

fn load_orders(
    reader: &mut Reader<'_>,
    accounts: KnownAccounts<'_>,
    blocks: &[&str],
    power: &mut PowerTables,
) {
    let mut sequence = 0;
    let zone = reader.time_zone;
    reader.rows(|row| {
        let account = power_account(row, PowerOrdersTable::ACCOUNT, accounts);
        let order = read_order(row, blocks, zone);
        if let (Some(account), Some(order)) = (account, order) {
            let position = account.index();
            sequence = mix(
                sequence,
                format!(
                    "{position} {} {} {}",
                    order.delivery, order.product, order.mwh
                ),
            );
            power.accounts[position].orders.push(order);
        }
    });
    // This is the one table whose order matters, so its digest takes that in.
    if let Some(digest) = reader.digests.get_mut(PowerOrdersTable::SCHEMA.name) {
        *digest ^= sequence;
    }
}

fn read_order(
    row: &mut TableRow<'_, PowerOrdersTable>,
    blocks: &[&str],
    zone: TimeZone,
) -> Option<Order> {
    let day = row.day(PowerOrdersTable::DELIVERY_DATE)?;
    Some(Order {
        product: product::read(
            row,
            PowerOrdersTable::PRODUCT,
            blocks,
            DeliveryDay { day, zone },
        )?,
        delivery: day,
        mwh: row.signed(PowerOrdersTable::MWH, PowerOrdersTable::SIDE)?,
        auction: row
            .word(PowerOrdersTable::AUCTION)
            .unwrap_or(Auction::Coupling),
        limit_price: row.number(PowerOrdersTable::LIMIT_PRICE),
        zone: row.name(PowerOrdersTable::ZONE),
        origin: row.origin(),
    })
}

fn load_green(reader: &mut Reader<'_>, accounts: KnownAccounts<'_>, power: &mut PowerTables) {
    reader.rows(|row| {
        let Some(green) = read_green(row) else {
            return;
        };
        let Some(account) = power_account(row, GreenTable::ACCOUNT, accounts) else {
            return;
        };
        let versions = &mut power.accounts[account.index()].green;
        if !versions.insert(row.day(GreenTable::VALID_FROM), green) {
            row.refuse(GreenTable::ACCOUNT, ids::UNIQUE_OR_DATED);
        }
    });
}

fn read_green(row: &mut TableRow<'_, GreenTable>) -> Option<Green> {
    let previous_month_mwh = row.number(GreenTable::PREVIOUS_MONTH_MWH).unwrap_or(0.0);
    let average_value = row.number(GreenTable::AVERAGE_VALUE);
    if previous_month_mwh > 0.0 && average_value.is_none() {
        row.refuse(GreenTable::AVERAGE_VALUE, "a value, since the row has MWh");
        return None;
    }
    Some(Green {
        previous_month_mwh,
        average_value: average_value.unwrap_or(0.0),
        undelivered_value: row.number(GreenTable::UNDELIVERED_VALUE).unwrap_or(0.0),
        origin: row.origin(),
    })
}
