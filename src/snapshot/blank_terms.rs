//! Blank cells in `instruments` whose default the rest of the table contradicts.

use std::collections::BTreeMap;

use super::{
    Instrument,
    ids::IdIndex,
    read::{Reader, TableRow},
    schema::{InstrumentsTable, SnapshotTable},
};
use crate::domain::{InstrumentId, Name, Notice, NoticeCode, Subject, text};

#[derive(Default)]
pub(super) struct BlankTerms {
    /// The contracts without a multiplier, each with its product.
    contracts: Vec<(Name, Name)>,
    /// For each product, a multiplier other than 1 that one of its contracts has.
    multipliers: BTreeMap<Name, f64>,
    /// The instruments with a coupon and a maturity, but no kind.
    bonds: Vec<Name>,
}

impl BlankTerms {
    pub fn visit(&mut self, row: &TableRow<'_, InstrumentsTable>, instrument: &Instrument) {
        let multiplier = row.number(InstrumentsTable::MULTIPLIER);
        match (instrument.product_name.clone(), multiplier) {
            (Some(product), None) => self.contracts.push((instrument.id.clone(), product)),
            (Some(product), Some(given)) if given != 1.0 => {
                self.multipliers.insert(product, given);
            }
            _ => {}
        }
        if multiplier.is_none()
            && row.word(InstrumentsTable::KIND).is_none()
            && row.number(InstrumentsTable::COUPON).is_some()
            && row.day(InstrumentsTable::MATURITY).is_some()
        {
            self.bonds.push(instrument.id.clone());
        }
    }

    pub fn question(self, reader: &mut Reader<'_>, ids: &IdIndex<InstrumentId>) {
        let mut findings = Vec::new();
        for (id, product) in self.contracts {
            if let Some(usual) = self.multipliers.get(&product) {
                let usual = text::number(*usual);
                findings.push((
                    id,
                    format!(
                        "its blank multiplier counts as 1, but others of {product} have {usual}"
                    ),
                ));
            }
        }
        for id in self.bonds {
            findings.push((
                id,
                "it has a coupon and a maturity, but its blank kind makes it an equity".into(),
            ));
        }
        for (id, finding) in findings {
            if let Some(handle) = ids.get(&id) {
                let notice = Notice::new(NoticeCode::BlankTerm, format!("{id}: {finding}"));
                let doubted = notice.doubting(&id, Some(InstrumentsTable::SCHEMA.name));
                reader
                    .notices
                    .push(doubted.about(Subject::Instrument(handle)));
            }
        }
    }
}
