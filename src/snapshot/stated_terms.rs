//! The currencies and multipliers that files of prices and trades state, checked against `instruments`.

use std::collections::BTreeMap;

use super::{
    ids::KnownInstruments,
    read::Reader,
    schema::{InstrumentsTable, SnapshotTable},
};
use crate::domain::{InstrumentId, Kind, Notice, NoticeCode, Origin, Subject, text};

/// For each instrument, the first row that contradicts it, and how.
#[derive(Default)]
pub(super) struct StatedTerms(BTreeMap<InstrumentId, (Origin, String)>);

impl StatedTerms {
    /// A bond's multiplier only turns percent into a fraction, so what a file states for it says nothing.
    #[inline]
    pub fn check(
        &mut self,
        instruments: KnownInstruments<'_>,
        id: InstrumentId,
        (currency, multiplier): (Option<&str>, Option<f64>),
        row: Origin,
    ) {
        let instrument = instruments.row(id);
        if let Some(stated) = currency.filter(|word| !instrument.currency.is_stated_by(word)) {
            let finding = || {
                (
                    row,
                    format!(
                        "has it in {stated}, but it is valued in {}",
                        instrument.currency
                    ),
                )
            };
            self.0.entry(id).or_insert_with(finding);
        } else if let Some(stated) = multiplier
            .filter(|stated| *stated != instrument.multiplier && instrument.kind != Kind::Bond)
        {
            let own = text::number(instrument.multiplier);
            let finding = || {
                (
                    row,
                    format!(
                        "has a multiplier of {}, but it is valued with {own}",
                        text::number(stated)
                    ),
                )
            };
            self.0.entry(id).or_insert_with(finding);
        }
    }

    pub fn append(&mut self, later: Self) {
        for (id, finding) in later.0 {
            self.0.entry(id).or_insert(finding);
        }
    }

    pub fn question(self, reader: &mut Reader<'_>, instruments: KnownInstruments<'_>) {
        for (id, (row, finding)) in self.0 {
            let name = &instruments.row(id).id;
            let notice = Notice::new(
                NoticeCode::ContradictedTerm,
                format!("{name}: {} {finding}", reader.place(row)),
            );
            let doubted = notice.doubting(name, Some(InstrumentsTable::SCHEMA.name));
            reader.notices.push(doubted.about(Subject::Instrument(id)));
        }
    }
}
