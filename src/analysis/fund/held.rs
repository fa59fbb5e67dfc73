//! What the members have paid into the fund, against what it requires of them.

use super::{members::FundMember, result::Fund};
use crate::domain::Money;

impl Fund {
    /// Its fixed contribution and the dynamic one that it last paid; or what is required, if that is assumed paid.
    pub fn held_by(&self, member: &FundMember) -> Money {
        if self.is_assumed_paid {
            member.contribution()
        } else {
            member.fixed + member.previous_dynamic.unwrap_or_default()
        }
    }

    /// What a member has to pay in; negative for what it gets back.
    pub fn top_up_of(&self, member: &FundMember) -> Money {
        member.contribution() - self.held_by(member)
    }

    pub fn held(&self) -> Money {
        self.members.iter().map(|member| self.held_by(member)).sum()
    }

    pub fn top_up(&self) -> Money {
        self.sizes.size - self.held()
    }
}
