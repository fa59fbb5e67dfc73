//! The `members` and `accounts` tables.

use std::collections::BTreeMap;

use super::{
    ids::{self, IdIndex},
    read::{Reader, TableRow},
    schema::{AccountsTable, MembersTable},
};
use crate::domain::{Category, Dated, Day, MemberId, Model, Name, Origin, Role};

/// A clearing member.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub id: Name,
    pub terms: Dated<MemberTerms>,
}

/// One row of `members`. [`MembersTable`] says what each field means.
#[derive(Clone, Debug)]
pub(crate) struct MemberTerms {
    pub name: Option<Name>,
    pub role: Role,
    pub rating: Option<usize>,
    pub power_rating: Option<usize>,
    pub extra_surplus: f64,
    pub issuer: Option<Name>,
    pub new: bool,
    pub previous_dynamic: Option<f64>,
    pub group: Option<Name>,
    pub origin: Origin,
}

/// The terms of a member before its first row.
static BLANK_TERMS: MemberTerms = MemberTerms {
    name: None,
    role: Role::Direct,
    rating: None,
    power_rating: None,
    extra_surplus: 0.0,
    issuer: None,
    new: false,
    previous_dynamic: None,
    group: None,
    origin: Origin::NOWHERE,
};

impl Member {
    /// The terms that apply on a day. Before its first row a member has no rating, which counts as the worst.
    pub fn on(&self, day: Day) -> &MemberTerms {
        self.terms.on(day).unwrap_or(&BLANK_TERMS)
    }

    /// The member's name on a day, or else its id.
    pub fn name(&self, day: Day) -> &Name {
        self.on(day).name.as_ref().unwrap_or(&self.id)
    }
}

/// A margin account.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Account {
    pub id: Name,
    pub name: Option<Name>,
    pub member: MemberId,
    pub model: Model,
    pub category: Category,
    pub is_segregated: bool,
    pub origin: Origin,
}

/// The members, in order of id.
pub(super) fn load_members(reader: &mut Reader<'_>) -> Vec<Member> {
    let mut members = BTreeMap::<Name, Dated<MemberTerms>>::new();
    reader.rows(|row| {
        let Some(id) = row.name(MembersTable::MEMBER) else {
            return;
        };
        let versions = members.entry(id).or_default();
        if !versions.insert(row.day(MembersTable::VALID_FROM), read_terms(row)) {
            row.refuse(MembersTable::MEMBER, ids::UNIQUE_OR_DATED);
        }
    });
    members
        .into_iter()
        .map(|(id, terms)| Member { id, terms })
        .collect()
}

fn read_terms(row: &TableRow<'_, MembersTable>) -> MemberTerms {
    MemberTerms {
        name: row.name(MembersTable::NAME),
        role: row.word(MembersTable::ROLE).unwrap_or(Role::Direct),
        rating: row
            .whole(MembersTable::RATING)
            .map(|rating| rating as usize),
        power_rating: row
            .whole(MembersTable::POWER_RATING)
            .map(|rating| rating as usize),
        extra_surplus: row.number(MembersTable::EXTRA_SURPLUS).unwrap_or(0.0),
        issuer: row.name(MembersTable::ISSUER),
        new: row.flag(MembersTable::NEW),
        previous_dynamic: row.number(MembersTable::PREVIOUS_DYNAMIC),
        group: row.name(MembersTable::GROUP),
        origin: row.origin(),
    }
}

/// The accounts, in order of id.
pub(super) fn load_accounts(reader: &mut Reader<'_>, members: &IdIndex<MemberId>) -> Vec<Account> {
    let mut accounts = BTreeMap::<Name, Account>::new();
    reader.rows(|row| {
        let Some(id) = row.name(AccountsTable::ACCOUNT) else {
            return;
        };
        let is_marked = row.flag(AccountsTable::SEGREGATED);
        let usual = if is_marked {
            Category::Client
        } else {
            Category::House
        };
        let category = row.word(AccountsTable::CATEGORY).unwrap_or(usual);
        // A refused member or model stops the load. The stand-ins only spare the user further problems in other tables.
        let account = Account {
            id: id.clone(),
            name: row.name(AccountsTable::NAME),
            member: members
                .resolve(row, AccountsTable::MEMBER)
                .unwrap_or(MemberId::from(0)),
            model: row.word(AccountsTable::MODEL).unwrap_or(Model::Power),
            category,
            is_segregated: is_marked && category == Category::Client,
            origin: row.origin(),
        };
        if let Some(earlier) = accounts.insert(id, account) {
            row.refuse(AccountsTable::ACCOUNT, &ids::unique(earlier.origin.line));
        }
    });
    accounts.into_values().collect()
}
