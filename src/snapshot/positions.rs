//! The `positions` table: each account's whole book, day by day.

use std::collections::{BTreeMap, BTreeSet};

use super::{
    Trade,
    ids::{KnownAccounts, KnownInstruments},
    read::{Reader, RowQuestion, TableRow},
    schema::PositionsTable,
    stated_terms::StatedTerms,
    trades::Listing,
};
use crate::domain::{Day, Kind};

/// A total takes at least two lots to be told from a row that stands twice.
const FEWEST_ROWS_WITH_TOTAL: usize = 3;

/// Each account's rows, as trades that hold from the day of their list until its next one.
pub(super) fn load(
    reader: &mut Reader<'_>,
    accounts: KnownAccounts<'_>,
    instruments: KnownInstruments<'_>,
    stated: &mut StatedTerms,
) -> Vec<Vec<Trade>> {
    let mut by_account: Vec<Vec<Trade>> = vec![Vec::new(); accounts.rows.len()];
    reader.rows(|row| {
        let account = accounts.ids.resolve(row, PositionsTable::ACCOUNT);
        if let (Some(account), Some(position)) = (account, read_position(row, instruments)) {
            let terms = (
                row.text(PositionsTable::CURRENCY),
                row.number(PositionsTable::MULTIPLIER),
            );
            stated.check(instruments, position.instrument, terms, position.origin);
            by_account[account.index()].push(position);
        }
    });
    for positions in &mut by_account {
        end_each_list_at_the_next(positions);
    }
    by_account
}

fn read_position(
    row: &mut TableRow<'_, PositionsTable>,
    instruments: KnownInstruments<'_>,
) -> Option<Trade> {
    let instrument = instruments.ids.resolve(row, PositionsTable::INSTRUMENT)?;
    let quantity = row.signed(PositionsTable::QUANTITY, PositionsTable::SIDE)?;
    let price = row.number(PositionsTable::PRICE);
    if price.is_some_and(|price| price < 0.0) && instruments.row(instrument).kind != Kind::Future {
        row.refuse(
            PositionsTable::PRICE,
            "a price of zero or more; the quantity carries the sign",
        );
        return None;
    }
    Some(Trade {
        price,
        listing: Some(Listing {
            day: row.day(PositionsTable::DATE)?,
            last_day: Day::LAST,
        }),
        origin: row.origin(),
        ..Trade::position(instrument, quantity)
    })
}

fn end_each_list_at_the_next(positions: &mut [Trade]) {
    let days: BTreeSet<Day> = positions.iter().filter_map(Trade::row_day).collect();
    for listing in positions
        .iter_mut()
        .filter_map(|position| position.listing.as_mut())
    {
        if let Some(next) = days.range(listing.day + 1..).next() {
            listing.last_day = *next - 1;
        }
    }
}

/// Of one instrument's quantities in one list, the place of one that is the sum of the others.
pub(super) fn total_among(quantities: &[f64]) -> Option<usize> {
    const TOLERANCE: f64 = 1e-6;
    if quantities.len() < FEWEST_ROWS_WITH_TOTAL {
        return None;
    }
    let half = quantities.iter().sum::<f64>() / 2.0;
    quantities
        .iter()
        .position(|quantity| *quantity != 0.0 && (quantity - half).abs() < TOLERANCE)
}

/// Questions the totals in every list, with a date or without. Each account's rows are in order of instrument.
pub(super) fn question_totals(by_account: &[Vec<Trade>], reader: &mut Reader<'_>) {
    let each_instrument = by_account
        .iter()
        .flat_map(|rows| rows.chunk_by(|one, next| one.instrument == next.instrument));
    for rows in each_instrument.filter(|rows| rows.len() >= FEWEST_ROWS_WITH_TOTAL) {
        let mut lists = BTreeMap::<Option<Day>, Vec<&Trade>>::new();
        for row in rows
            .iter()
            .filter(|row| row.date.is_none() && row.settlement.is_none())
        {
            lists.entry(row.row_day()).or_default().push(row);
        }
        for list in lists.values() {
            let quantities: Vec<f64> = list.iter().map(|row| row.quantity).collect();
            if let Some(total) = total_among(&quantities) {
                reader
                    .questions
                    .add(list[total].origin, RowQuestion::TotalOfLots);
            }
        }
    }
}
