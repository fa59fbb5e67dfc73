//! The `collateral` table.

use super::{
    Fx, Instrument, Snapshot,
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

impl Asset {
    pub fn name(self, snapshot: &Snapshot) -> Name {
        match self {
            Self::Cash(currency) => format!("{currency} cash").into(),
            Self::Security(id) => snapshot[id].id.clone(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Pledge {
    pub asset: Asset,
    pub amount: f64,
    pub haircut: Option<f64>,
    pub date: Option<Day>,
    pub origin: Origin,
}

pub(super) fn load(
    reader: &mut Reader<'_>,
    accounts: (&Ids, usize),
    instruments: (&Ids, &[Instrument]),
    fx: &Fx,
) -> Vec<Vec<Pledge>> {
    let mut by_account: Vec<Vec<Pledge>> = vec![Vec::new(); accounts.1];
    reader.rows(&schema::COLLATERAL, |row| {
        if let (Some(account), Some(pledge)) = (
            accounts.0.resolve::<usize>(row, "account"),
            read(row, instruments, fx),
        ) {
            by_account[account].push(pledge);
        }
    });
    for pledge in by_account.iter().flatten() {
        if let Asset::Security(id) = pledge.asset
            && let Some(currency) = as_currency(&instruments.1[id.index()].id, fx)
        {
            let place = reader.place(pledge.origin);
            let message = format!(
                "{place}: {currency} is valued as the instrument of that id, not as cash; for cash, rename the instrument"
            );
            reader.notices.push(
                Notice::new(NoticeCode::AmbiguousAsset, message)
                    .about(Subject::Line(pledge.origin)),
            );
        }
    }
    by_account
}

fn as_currency(name: &str, fx: &Fx) -> Option<Currency> {
    let known = |code: &Currency| {
        *code == fx.base || fx.position(*code).is_some() || Currency::is_usual(code.code())
    };
    Currency::parse(name).filter(known)
}

fn read(row: &mut Row<'_>, (ids, instruments): (&Ids, &[Instrument]), fx: &Fx) -> Option<Pledge> {
    let name = row.text("asset")?;
    // Cash without an FX rate makes its account incomplete; any other unknown code is a mistyped id.
    let asset = match (ids.get::<InstrumentId>(name), as_currency(name, fx)) {
        (None, Some(currency)) => Asset::Cash(currency),
        _ => Asset::Security(ids.resolve(row, "asset")?),
    };
    let haircut = row.number("haircut");
    if haircut.is_none()
        && matches!(asset, Asset::Security(id) if instruments[id.index()].kind != Kind::Bond)
    {
        return row.refuse("haircut", "a haircut: only cash and bonds have a default");
    }
    Some(Pledge {
        asset,
        amount: row.number("amount")?,
        haircut,
        date: row.day("date"),
        origin: row.origin(),
    })
}
