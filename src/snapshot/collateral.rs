//! The `collateral` table.

use super::{
    Fx, Instrument,
    ids::Ids,
    read::{Reader, Row},
    schema,
};
use crate::domain::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Asset {
    Cash(Currency),
    Security(InstrumentId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pledge {
    pub asset: Asset,
    pub amount: f64,
    pub haircut: Option<f64>,
    pub date: Option<Day>,
    pub origin: Origin,
}

/// Cash in one of these without an FX rate makes its account incomplete; any other unknown code is a mistyped id.
const CURRENCIES: &str = "EUR USD GBP CHF JPY SEK NOK DKK PLN CZK HUF RON CAD AUD NZD HKD SGD CNY";

pub(super) fn load(
    reader: &mut Reader<'_>,
    accounts: (&Ids, usize),
    instruments: (&Ids, &[Instrument]),
    fx: &Fx,
) -> Vec<Vec<Pledge>> {
    let mut by_account = vec![Vec::new(); accounts.1];
    reader.rows(&schema::COLLATERAL, |row| {
        if let (Some(account), Some(pledge)) = (accounts.0.resolve::<usize>(row, "account"), read(row, instruments, fx))
        {
            by_account[account].push(pledge);
        }
    });
    by_account
}

fn read(row: &mut Row<'_>, (ids, instruments): (&Ids, &[Instrument]), fx: &Fx) -> Option<Pledge> {
    let name = row.text("asset")?;
    let known = |currency: &Currency| {
        *currency == fx.base || fx.position(*currency).is_some() || CURRENCIES.contains(currency.code())
    };
    let asset = match (ids.get::<InstrumentId>(name), Currency::parse(name).filter(known)) {
        (None, Some(currency)) => Asset::Cash(currency),
        _ => Asset::Security(ids.resolve(row, "asset")?),
    };
    let haircut = row.number("haircut");
    if haircut.is_none() && matches!(asset, Asset::Security(id) if instruments[id.index()].kind != Kind::Bond) {
        return row.refuse("haircut", "a haircut: only cash and bonds have a default");
    }
    Some(Pledge { asset, amount: row.number("amount")?, haircut, date: row.day("date"), origin: row.origin() })
}
