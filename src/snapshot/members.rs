//! The `members` and `accounts` tables.

use std::collections::BTreeMap;

use super::{
    ids::{self, Ids},
    read::Reader,
    schema,
};
use crate::domain::*;

#[derive(Clone, Debug)]
pub(crate) struct Member {
    pub id: Name,
    pub terms: Dated<MemberTerms>,
}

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
    pub origin: Origin,
}

impl Member {
    /// Before its first row a member has no rating, which counts as the worst.
    pub fn on(&self, day: Day) -> &MemberTerms {
        static BLANK: MemberTerms = MemberTerms {
            name: None,
            role: Role::Direct,
            rating: None,
            power_rating: None,
            extra_surplus: 0.0,
            issuer: None,
            new: false,
            previous_dynamic: None,
            origin: Origin { file: 0, line: 0 },
        };
        self.terms.on(day).unwrap_or(&BLANK)
    }

    pub fn name(&self, day: Day) -> &Name {
        self.on(day).name.as_ref().unwrap_or(&self.id)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Account {
    pub id: Name,
    pub name: Option<Name>,
    pub member: MemberId,
    pub model: Model,
    pub category: Category,
    pub origin: Origin,
}

pub(super) fn load_members(reader: &mut Reader<'_>) -> Vec<Member> {
    let mut members = BTreeMap::<Name, Dated<MemberTerms>>::new();
    reader.rows(&schema::MEMBERS, |row| {
        let Some(id) = row.name("member") else { return };
        let terms = MemberTerms {
            name: row.name("name"),
            role: row.word("role").unwrap_or(Role::Direct),
            rating: row.whole("rating").map(|rating| rating as usize),
            power_rating: row.whole("power_rating").map(|rating| rating as usize),
            extra_surplus: row.number("extra_surplus").unwrap_or(0.0),
            issuer: row.name("issuer"),
            new: row.flag("new"),
            previous_dynamic: row.number("previous_dynamic"),
            origin: row.origin(),
        };
        if !members
            .entry(id)
            .or_default()
            .insert(row.day("valid_from"), terms)
        {
            row.refuse::<()>("member", ids::UNIQUE_OR_DATED);
        }
    });
    members
        .into_iter()
        .map(|(id, terms)| Member { id, terms })
        .collect()
}

pub(super) fn load_accounts(reader: &mut Reader<'_>, members: &Ids) -> Vec<Account> {
    let mut accounts = BTreeMap::<Name, Account>::new();
    reader.rows(&schema::ACCOUNTS, |row| {
        let Some(id) = row.name("account") else {
            return;
        };
        // A refused cell stops the load; the stand-ins only spare the user follow-up problems in other tables.
        let account = Account {
            id: id.clone(),
            name: row.name("name"),
            member: members.resolve(row, "member").unwrap_or(MemberId::from(0)),
            model: row.word("model").unwrap_or(Model::Power),
            category: row.word("category").unwrap_or(Category::House),
            origin: row.origin(),
        };
        if let Some(first) = accounts.insert(id, account) {
            row.refuse::<()>("account", &ids::unique(first.origin.line));
        }
    });
    accounts.into_values().collect()
}
