//! Members that belong to one group, and so fail together.

use std::collections::BTreeMap;

use super::view::Market;
use crate::domain::{MemberId, Name};

/// The members of one group, or a member that stands alone.
///
/// Regulation (EU) 153/2013, article 53.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Affiliates {
    /// The group's name, or the member's id.
    pub name: Name,
    pub members: Vec<MemberId>,
}

impl Market {
    /// All members by group, in the order of the groups' names.
    pub fn affiliates(&self) -> Vec<Affiliates> {
        let mut by_name = BTreeMap::<Name, Vec<MemberId>>::new();
        for member in self.member_ids() {
            by_name
                .entry(self.group_of(member).clone())
                .or_default()
                .push(member);
        }
        let groups = by_name.into_iter();
        groups
            .map(|(name, members)| Affiliates { name, members })
            .collect()
    }

    /// A group that is a member's id leads on to that member's own group. A circle goes by its first name.
    pub fn group_of(&self, member: MemberId) -> &Name {
        let mut name = self.member_code(member);
        let mut passed = Vec::new();
        while let Some(parent) = self.parent_of(name) {
            if let Some(start) = passed.iter().position(|earlier| *earlier == name) {
                return passed[start..].iter().copied().min().unwrap_or(name);
            }
            passed.push(name);
            name = parent;
        }
        name
    }

    fn parent_of(&self, name: &Name) -> Option<&Name> {
        let members = &self.loaded.members;
        let place = members
            .binary_search_by(|member| member.id.cmp(name))
            .ok()?;
        members[place].on(self.day()).group.as_ref()
    }
}
