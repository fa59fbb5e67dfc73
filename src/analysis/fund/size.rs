//! The fund's size, and its split among the members.

use rust_decimal::Decimal;

use super::FundMember;
use crate::domain::Money;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sizes {
    pub norm: Money,
    pub minimum: Money,
    pub dynamic: Money,
    /// With what new members pay on top.
    pub size: Money,
}

pub(super) fn sum_of_largest(amounts: impl Iterator<Item = Money>, count: usize) -> Money {
    let mut amounts: Vec<Money> = amounts.collect();
    amounts.sort();
    amounts.into_iter().rev().take(count).sum()
}

/// Fills in each member's dynamic contribution.
pub(super) fn allocate(members: &mut [FundMember], cover: usize) -> Sizes {
    let norm = sum_of_largest(members.iter().map(|member| member.max_loss.amount), cover);
    let minimum: Money = members.iter().map(|member| member.fixed).sum();
    let dynamic = (norm - minimum).max(Money::ZERO);
    // If every member is new they share it all the same: someone has to.
    let all_new = members.iter().all(|member| member.new);
    let (sharing, newcomers): (Vec<&mut FundMember>, Vec<_>) = members
        .iter_mut()
        .partition(|member| all_new || !member.new);
    let shares = dynamic.split(
        &sharing
            .iter()
            .map(|member| member.requirements)
            .collect::<Vec<_>>(),
    );
    let mean = Money::round(dynamic.exact() / Decimal::from(shares.len().max(1)));
    sharing
        .into_iter()
        .zip(shares)
        .for_each(|(member, share)| member.dynamic = share);
    newcomers
        .into_iter()
        .for_each(|member| member.dynamic = mean);
    Sizes {
        norm,
        minimum,
        dynamic,
        size: members.iter().map(FundMember::contribution).sum(),
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{super::Loss, *};
    use crate::domain::tests::{cents, seeded};

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn contributions_add_up_and_the_fund_is_never_under_its_minimum(
            rows in prop::collection::vec((0..10_i64.pow(11), prop_oneof![Just(0), 0..10_i64.pow(13)], 0..30_000_000_i64, prop::bool::weighted(0.25)), 1..12),
            cover in 1..5_usize,
        ) {
            let member = |(at, &(loss, margin, fixed, new)): (usize, &(i64, i64, i64, bool))| FundMember {
                member: at.into(), losses: Vec::new(), max_loss: Loss { amount: cents(loss), ..Loss::default() }, requirements: cents(margin),
                new, fixed: cents(fixed), dynamic: Money::ZERO, previous_dynamic: None,
            };
            let mut members: Vec<FundMember> = rows.iter().enumerate().map(member).collect();
            let sizes = allocate(&mut members, cover);
            let all_new = rows.iter().all(|row| row.3);
            let on_top: Money = members.iter().filter(|member| member.new && !all_new).map(|member| member.dynamic).sum();
            prop_assert_eq!(members.iter().map(FundMember::contribution).sum::<Money>(), sizes.norm.max(sizes.minimum) + on_top);
            prop_assert_eq!(sizes.size, sizes.minimum + sizes.dynamic + on_top);
            prop_assert!(sizes.size >= cents(rows.iter().map(|row| row.2).sum()) && sizes.size >= cents(rows.iter().map(|row| row.0).max().unwrap()));
            prop_assert!(members.iter().all(|member| member.dynamic >= Money::ZERO));
        }
    }
}
