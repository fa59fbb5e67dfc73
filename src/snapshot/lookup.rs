//! Finding a row of a snapshot by the id that a user gives.

use std::fmt;

use super::Snapshot;
use crate::{
    domain::{AccountId, InstrumentId, MemberId, Name, ProductId, text},
    params::{Key, KeySubject},
};

/// A shorter word is part of too many names to point at one member.
const SHORTEST_NAME_PART: usize = 3;

/// What an id is of.
#[derive(Clone, Copy, Debug, PartialEq, strum::Display)]
#[strum(serialize_all = "lowercase")]
pub(crate) enum IdKind {
    Member,
    Account,
    Instrument,
    Category,
    Product,
}

/// An id that the snapshot does not have.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("unknown {kind} `{id}`{hint}")]
pub(crate) struct UnknownId {
    pub kind: IdKind,
    pub id: String,
    pub hint: IdHint,
}

/// What an unknown id was probably meant to be.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum IdHint {
    None,
    /// This id is spelt much like it.
    Similar(Name),
    /// It is part of this member's name.
    NameOfMember {
        name: Name,
        id: Name,
    },
}

impl fmt::Display for IdHint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => Ok(()),
            Self::Similar(id) => write!(f, "; did you mean `{id}`?"),
            Self::NameOfMember { name, id } => write!(f, "; {name} has the id `{id}`"),
        }
    }
}

/// Why the id in a parameter's key does not fit the snapshot.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum KeyIdError {
    #[error("{key}: {unknown}")]
    Unknown { key: Key, unknown: UnknownId },
    /// The letter case differs. The models match a key's id exactly.
    #[error("{key}: the id is written `{written}`")]
    WrittenOtherwise { key: Key, written: Name },
}

impl Snapshot {
    pub fn find_member(&self, id: &str) -> Result<MemberId, UnknownId> {
        find(IdKind::Member, id, &self.members, |member| &member.id).map_err(|unknown| UnknownId {
            hint: self.member_named(id).unwrap_or(unknown.hint),
            ..unknown
        })
    }

    pub fn find_account(&self, id: &str) -> Result<AccountId, UnknownId> {
        find(IdKind::Account, id, &self.accounts, |account| &account.id)
    }

    pub fn find_instrument(&self, id: &str) -> Result<InstrumentId, UnknownId> {
        find(IdKind::Instrument, id, &self.instruments, |instrument| {
            &instrument.id
        })
    }

    pub fn find_product(&self, id: &str) -> Result<ProductId, UnknownId> {
        find(IdKind::Product, id, &self.products, |product| &product.id)
    }

    /// A category as some instrument has it.
    fn find_category(&self, name: &str) -> Result<&Name, UnknownId> {
        let mut categories: Vec<&Name> = self
            .instruments
            .iter()
            .filter_map(|instrument| instrument.category.as_ref())
            .collect();
        categories.sort_unstable();
        categories.dedup();
        let place: usize = find(IdKind::Category, name, &categories, |category| category)?;
        Ok(categories[place])
    }

    /// The first member whose name holds `part`.
    fn member_named(&self, part: &str) -> Option<IdHint> {
        if part.len() < SHORTEST_NAME_PART {
            return None;
        }
        let part = part.to_lowercase();
        let member = self
            .members
            .iter()
            .find(|member| member.name(self.as_of).to_lowercase().contains(&part))?;
        Some(IdHint::NameOfMember {
            name: member.name(self.as_of).clone(),
            id: member.id.clone(),
        })
    }

    /// Refuses a key whose id is not there, since its value would quietly do nothing.
    pub fn check_key(&self, key: &Key) -> Result<(), KeyIdError> {
        let found = match key.subject() {
            Some(KeySubject::Instrument(id)) => self.find_instrument(id).map(|id| &self[id].id),
            Some(KeySubject::Product(id)) => self.find_product(id).map(|id| &self[id].id),
            Some(KeySubject::Category(name)) => self.find_category(name),
            Some(KeySubject::PowerBlock(_)) | None => return Ok(()),
        };
        match found {
            Ok(written) if Some(&**written) == key.id() => Ok(()),
            Ok(written) => Err(KeyIdError::WrittenOtherwise {
                key: key.clone(),
                written: written.clone(),
            }),
            Err(unknown) => Err(KeyIdError::Unknown {
                key: key.clone(),
                unknown,
            }),
        }
    }
}

/// Finds a row among rows sorted by id. The letter case may differ if only one row then fits.
fn find<T, Id: From<usize>>(
    kind: IdKind,
    id: &str,
    rows: &[T],
    id_of: impl Fn(&T) -> &Name,
) -> Result<Id, UnknownId> {
    if let Ok(position) = rows.binary_search_by(|row| (**id_of(row)).cmp(id)) {
        return Ok(position.into());
    }
    let in_any_case: Vec<usize> = (0..rows.len())
        .filter(|position| id_of(&rows[*position]).eq_ignore_ascii_case(id))
        .collect();
    if let [only] = in_any_case[..] {
        return Ok(only.into());
    }
    let hint = match text::nearest(id, rows.iter().map(&id_of)) {
        Some(similar) => IdHint::Similar(similar.clone()),
        None => IdHint::None,
    };
    let id = id.into();
    Err(UnknownId { kind, id, hint })
}
