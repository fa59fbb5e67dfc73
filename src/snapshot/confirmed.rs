//! The `confirmed` table: doubts that someone has looked into, and found the data to be right.

use std::collections::BTreeMap;

use super::{read::Reader, schema::ConfirmedTable};
use crate::domain::{Day, Doubt, Name, NoticeCode, Origin};

/// One row of `confirmed`. [`ConfirmedTable`] says what each field means.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Confirmation {
    pub date: Day,
    pub reason: Option<Name>,
    pub by: Option<Name>,
    pub origin: Origin,
}

/// The rows by code and subject, in the order of the files.
#[derive(Debug, Default)]
pub(crate) struct Confirmations(BTreeMap<(NoticeCode, Name), Vec<Confirmation>>);

impl Confirmations {
    /// Each row's code, subject and date.
    pub fn all(&self) -> impl Iterator<Item = (NoticeCode, &Name, Day)> {
        self.0.iter().flat_map(|((code, subject), rows)| {
            rows.iter().map(move |row| (*code, subject, row.date))
        })
    }

    /// The row that settles a doubt.
    pub fn of(&self, doubt: &Doubt) -> Option<&Confirmation> {
        if !doubt.can_be_confirmed() {
            return None;
        }
        let rows = self.0.get(&(doubt.code, doubt.subject.clone()))?;
        rows.iter()
            .find(|row| row.date == doubt.date || (doubt.is_standing && row.date < doubt.date))
    }
}

/// A row with an unknown code settles nothing, so it need not stop the load.
pub(super) fn load(reader: &mut Reader<'_>) -> Confirmations {
    let mut confirmations = Confirmations::default();
    let mut unknown = Vec::new();
    reader.rows(|row| {
        let (Some(code), Some(subject), Some(date)) = (
            row.text(ConfirmedTable::CODE),
            row.name(ConfirmedTable::SUBJECT),
            row.day(ConfirmedTable::DATE),
        ) else {
            return;
        };
        let Ok(code) = code.parse() else {
            unknown.push((row.origin(), code.to_owned()));
            return;
        };
        let rows = confirmations.0.entry((code, subject)).or_default();
        rows.push(Confirmation {
            date,
            reason: row.name(ConfirmedTable::REASON),
            by: row.name(ConfirmedTable::BY),
            origin: row.origin(),
        });
    });
    for (origin, code) in unknown {
        let message = format!(
            "{}: `{code}` is not the code of a doubt, so the row confirms nothing",
            reader.place(origin)
        );
        reader.note_line(NoticeCode::UnknownCode, origin, message);
    }
    confirmations
}
