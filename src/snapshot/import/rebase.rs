//! FX rates per euro as rates per another currency.

use crate::{
    domain::{Currency, round_to},
    snapshot::{
        read::{
            convert,
            sheet::{RawCell, RawSheet},
            wide::{LONG_DATE, LONG_ID, LONG_VALUE, LongSheet},
        },
        schema::CellType,
    },
};

const RATE_DECIMALS: usize = 10;

/// The rates per `base`, which is among them and gives its place to the euro. A day without its rate is left out.
pub(super) fn per_base(per_euro: &LongSheet, base: Currency) -> LongSheet {
    let old = &per_euro.cells;
    let mut cells = RawSheet::default();
    cells.push_row(1, old.row(0));
    let rows: Vec<usize> = (1..old.height()).collect();
    for day in rows.chunk_by(|one, next| old.line(*one) == old.line(*next)) {
        let Some(&base_row) = day
            .iter()
            .find(|row| old.cell(**row, LONG_ID).text() == Some(base.code()))
        else {
            continue;
        };
        let Some(base_per_euro) = rate(per_euro, base_row) else {
            continue;
        };
        for &row in day {
            let (currency, units_per_euro) = if row == base_row {
                (RawCell::Text(Currency::EUR.code()), Some(1.0))
            } else {
                (old.cell(row, LONG_ID), rate(per_euro, row))
            };
            let value = match units_per_euro {
                Some(units) => RawCell::Number(round_to(units / base_per_euro, RATE_DECIMALS)),
                // The reader decides whether this is a missing value or a fault.
                None => old.cell(row, LONG_VALUE),
            };
            cells.push_row(old.line(row), [old.cell(row, LONG_DATE), currency, value]);
        }
    }
    LongSheet {
        cells,
        conventions: per_euro.conventions,
    }
}

fn rate(sheet: &LongSheet, row: usize) -> Option<f64> {
    convert::to_number(
        sheet.cells.cell(row, LONG_VALUE),
        CellType::Price,
        sheet.conventions,
    )
}
