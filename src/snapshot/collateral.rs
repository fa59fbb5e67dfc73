//! The `collateral` table.

use super::{
    Fx, RowQuestion, Snapshot,
    ids::{KnownAccounts, KnownInstruments},
    read::{Reader, TableRow},
    schema::CollateralTable,
};
use crate::domain::{Currency, Day, InstrumentId, Kind, Name, NoticeCode, Origin};

/// What can be pledged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Asset {
    Cash(Currency),
    Security(InstrumentId),
}

impl Asset {
    /// `USD cash`, or the instrument's id.
    pub fn name(self, snapshot: &Snapshot) -> Name {
        match self {
            Self::Cash(currency) => format!("{currency} cash").into(),
            Self::Security(id) => snapshot[id].id.clone(),
        }
    }
}

/// One row of `collateral`. [`CollateralTable`] says what each field means.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pledge {
    pub asset: Asset,
    pub amount: f64,
    pub haircut: Option<f64>,
    pub date: Option<Day>,
    pub origin: Origin,
}

/// The pledges of each account.
pub(super) fn load(
    reader: &mut Reader<'_>,
    accounts: KnownAccounts<'_>,
    instruments: KnownInstruments<'_>,
    fx: &Fx,
) -> Vec<Vec<Pledge>> {
    let mut by_account: Vec<Vec<Pledge>> = vec![Vec::new(); accounts.rows.len()];
    reader.rows(|row| {
        let account = accounts.ids.resolve(row, CollateralTable::ACCOUNT);
        let pledge = read_pledge(row, instruments, fx);
        if let (Some(account), Some(pledge)) = (account, pledge) {
            by_account[account.index()].push(pledge);
        }
    });
    for pledge in by_account.iter().flatten() {
        if let Asset::Security(id) = pledge.asset
            && let Some(currency) = as_currency(&instruments.row(id).id, fx)
        {
            let message = format!(
                "{}: {currency} is valued as the instrument of that id, not as cash; for cash, rename the instrument",
                reader.place(pledge.origin)
            );
            reader.note_line(NoticeCode::AmbiguousAsset, pledge.origin, message);
            reader
                .questions
                .add(pledge.origin, RowQuestion::AmbiguousAsset);
        }
    }
    for pledges in &by_account {
        question_dated_copies(pledges, reader);
    }
    by_account
}

/// A list that is delivered again with a date counts beside the undated one.
fn question_dated_copies(pledges: &[Pledge], reader: &mut Reader<'_>) {
    for undated in pledges.iter().filter(|pledge| pledge.date.is_none()) {
        for dated in pledges.iter().filter(|pledge| pledge.date.is_some()) {
            if dated.origin.file != undated.origin.file
                && (dated.asset, dated.amount) == (undated.asset, undated.amount)
            {
                reader
                    .questions
                    .add(dated.origin, RowQuestion::CopyOf(undated.origin));
            }
        }
    }
}

/// Cash in a usual currency without an FX rate makes its account incomplete. Any other unknown code is a mistyped id.
fn as_currency(name: &str, fx: &Fx) -> Option<Currency> {
    let currency = Currency::parse(name)?;
    let has_rate = currency == fx.base || fx.position(currency).is_some();
    (has_rate || Currency::is_usual(currency.code())).then_some(currency)
}

fn read_pledge(
    row: &mut TableRow<'_, CollateralTable>,
    instruments: KnownInstruments<'_>,
    fx: &Fx,
) -> Option<Pledge> {
    let name = row.text(CollateralTable::ASSET)?;
    let asset = match as_currency(name, fx) {
        Some(currency) if instruments.ids.get(name).is_none() => Asset::Cash(currency),
        _ => Asset::Security(instruments.ids.resolve(row, CollateralTable::ASSET)?),
    };
    let has_default_haircut = match asset {
        Asset::Cash(_) => true,
        Asset::Security(id) => instruments.row(id).kind == Kind::Bond,
    };
    let haircut = row.number(CollateralTable::HAIRCUT);
    if haircut.is_none() && !has_default_haircut {
        row.refuse(
            CollateralTable::HAIRCUT,
            "a haircut: only cash and bonds have a default",
        );
        return None;
    }
    Some(Pledge {
        asset,
        amount: row.number(CollateralTable::AMOUNT)?,
        haircut,
        date: row.day(CollateralTable::DATE),
        origin: row.origin(),
    })
}
