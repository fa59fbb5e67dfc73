//! The columns of `instruments` that name another instrument. It may stand further down, so they are resolved last.

use super::{
    Instrument, Relation,
    ids::IdIndex,
    read::{Reader, TableRow},
    schema::{InstrumentsTable, TableColumn, Text},
};
use crate::domain::{InstrumentId, Kind, Name};

#[derive(Clone, Copy, PartialEq)]
enum LinkKind {
    EqualTo,
    AbsoluteTo,
    Underlying,
}

impl LinkKind {
    const ALL: [Self; 3] = [Self::EqualTo, Self::AbsoluteTo, Self::Underlying];

    fn column(self) -> TableColumn<InstrumentsTable, Text> {
        match self {
            Self::EqualTo => InstrumentsTable::EQUAL_TO,
            Self::AbsoluteTo => InstrumentsTable::ABSOLUTE_TO,
            Self::Underlying => InstrumentsTable::UNDERLYING,
        }
    }
}

/// Why a link is refused, worded as what was expected instead.
#[derive(Debug, thiserror::Error)]
enum BadLink {
    #[error("another instrument, and not an option")]
    UnfitUnderlying,
    #[error("nothing, since the row has equal_to")]
    SecondRelation,
    #[error("a primary, which has no equal_to or absolute_to itself")]
    NotAPrimary,
    #[error("a relation between two bonds, or between two other cash instruments")]
    UnlikeKinds,
}

/// The ids that one row names.
pub(super) struct WrittenLinks([Option<Name>; 3]);

impl WrittenLinks {
    pub fn read(row: &TableRow<'_, InstrumentsTable>) -> Self {
        Self(LinkKind::ALL.map(|kind| row.name(kind.column())))
    }

    fn get(&self, kind: LinkKind) -> Option<&Name> {
        self.0[kind as usize].as_ref()
    }

    /// Whether the row of the instrument `own_id` ties it to no other.
    fn is_primary(&self, own_id: &Name) -> bool {
        [LinkKind::EqualTo, LinkKind::AbsoluteTo]
            .into_iter()
            .all(|kind| self.get(kind).is_none_or(|named| named == own_id))
    }
}

/// Gives each instrument its relation and its underlying. `written` is in the order of `instruments`.
pub(super) fn resolve(
    reader: &mut Reader<'_>,
    ids: &IdIndex<InstrumentId>,
    instruments: &mut [Instrument],
    written: &[WrittenLinks],
) {
    for (position, links) in written.iter().enumerate() {
        let origin = instruments[position].origin;
        for kind in LinkKind::ALL {
            let Some(name) = links.get(kind) else {
                continue;
            };
            // What a warrant or a certificate is on plays no part, and need not be in the table.
            if kind == LinkKind::Underlying && !instruments[position].kind.is_derivative() {
                continue;
            }
            let Some(id) = ids.get(name) else {
                reader.refuse_id(origin, kind.column(), name, || ids.expected(name));
                continue;
            };
            let target = LinkTarget {
                id,
                kind: instruments[id.index()].kind,
                is_itself: id.index() == position,
                is_primary: written[id.index()].is_primary(name),
            };
            let instrument = &mut instruments[position];
            let linked = match kind {
                LinkKind::EqualTo => set_relation(instrument, Relation::EqualTo(id), target),
                LinkKind::AbsoluteTo => set_relation(instrument, Relation::AbsoluteTo(id), target),
                LinkKind::Underlying => set_underlying(instrument, target),
            };
            if let Err(fault) = linked {
                reader.refuse_id(origin, kind.column(), name, || fault.to_string());
            }
        }
    }
}

/// The instrument that a link names.
#[derive(Clone, Copy)]
struct LinkTarget {
    id: InstrumentId,
    kind: Kind,
    /// It is the instrument whose row has the link.
    is_itself: bool,
    is_primary: bool,
}

fn set_underlying(instrument: &mut Instrument, target: LinkTarget) -> Result<(), BadLink> {
    if target.kind == Kind::Option || target.is_itself {
        return Err(BadLink::UnfitUnderlying);
    }
    instrument.underlying = Some(target.id);
    Ok(())
}

fn set_relation(
    instrument: &mut Instrument,
    relation: Relation,
    target: LinkTarget,
) -> Result<(), BadLink> {
    if target.is_itself {
        // Lists often name each primary as its own.
        return Ok(());
    }
    if instrument.relation.is_some() {
        return Err(BadLink::SecondRelation);
    }
    if !target.is_primary {
        return Err(BadLink::NotAPrimary);
    }
    let has_derivative = instrument.kind.is_derivative() || target.kind.is_derivative();
    let has_one_bond = (instrument.kind == Kind::Bond) != (target.kind == Kind::Bond);
    if has_derivative || has_one_bond {
        return Err(BadLink::UnlikeKinds);
    }
    instrument.relation = Some(relation);
    Ok(())
}
