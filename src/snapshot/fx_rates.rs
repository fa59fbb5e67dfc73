//! Loading the `fx` table.

use std::collections::BTreeMap;

use super::{
    Fx,
    read::Reader,
    schema::{FxTable, SnapshotTable},
};
use crate::domain::{Currency, Day, Notice, NoticeCode, Subject};

/// A rate, and the line that gives it.
struct WrittenRate {
    rate: f64,
    line: u32,
}

pub(super) fn load(reader: &mut Reader<'_>, base: Currency) -> Fx {
    let mut written = BTreeMap::<Currency, BTreeMap<Day, WrittenRate>>::new();
    let mut per_another = None;
    reader.rows(|row| {
        let currency = row.currency(FxTable::CURRENCY);
        let (Some(currency), Some(day), Some(rate)) =
            (currency, row.day(FxTable::DATE), row.number(FxTable::RATE))
        else {
            return;
        };
        if let Some(per) = row.text(FxTable::PER).filter(|per| !base.is_stated_by(per)) {
            per_another.get_or_insert((row.origin(), per.to_owned()));
        }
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
    if let Some((origin, per)) = per_another {
        let message = format!(
            "{}: the rates are per {per}, but are read as per {base}; `margindesk import` converts them",
            reader.place(origin)
        );
        let notice =
            Notice::new(NoticeCode::ContradictedTerm, message).about(Subject::Line(origin));
        reader
            .notices
            .push(notice.doubting(FxTable::SCHEMA.name, Some(FxTable::SCHEMA.name)));
    }
    let mut rates = Vec::new();
    for (currency, by_day) in written {
        let series = by_day.into_iter().map(|(day, written)| (day, written.rate));
        rates.push((currency, series.collect()));
    }
    Fx { base, rates }
}
