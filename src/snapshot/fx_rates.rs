//! Loading the `fx` table.

use std::collections::BTreeMap;

use super::{Fx, read::Reader, schema::FxTable};
use crate::domain::{Currency, Day};

/// A rate, and the line that gives it.
struct WrittenRate {
    rate: f64,
    line: u32,
}

pub(super) fn load(reader: &mut Reader<'_>, base: Currency) -> Fx {
    let mut written = BTreeMap::<Currency, BTreeMap<Day, WrittenRate>>::new();
    reader.rows(|row| {
        let currency = row.currency(FxTable::CURRENCY);
        let (Some(currency), Some(day), Some(rate)) =
            (currency, row.day(FxTable::DATE), row.number(FxTable::RATE))
        else {
            return;
        };
        if currency == base {
            if rate != 1.0 {
                row.refuse(
                    FxTable::RATE,
                    "1, since this is the base currency; rates are units per one of the base",
                );
            }
            return;
        }
        let line = row.origin().line;
        let earlier = written
            .entry(currency)
            .or_default()
            .insert(day, WrittenRate { rate, line });
        if let Some(earlier) = earlier.filter(|earlier| earlier.rate != rate) {
            let expected = format!(
                "one rate for {currency} on {day}; line {} has {}",
                earlier.line, earlier.rate
            );
            row.refuse(FxTable::RATE, &expected);
        }
    });
    let mut rates = Vec::new();
    for (currency, by_day) in written {
        let series = by_day.into_iter().map(|(day, written)| (day, written.rate));
        rates.push((currency, series.collect()));
    }
    Fx { base, rates }
}
