//! The fund's size, and its split among the members.

use rust_decimal::Decimal;

use super::members::FundMember;
use crate::domain::Money;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Sizes {
    pub norm: Money,
    pub minimum: Money,
    pub dynamic: Money,
    /// The sum of all contributions, with what new members pay on top.
    pub size: Money,
}

/// NormSize: the sum of the `cover` largest of the members' maximum losses.
///
/// CCP Austria, Public Information on Default Fund Calculation, section 1.1, steps 2 to 4.
pub(super) fn norm_size(losses: impl Iterator<Item = Money>, cover: usize) -> Money {
    let mut losses: Vec<Money> = losses.collect();
    losses.sort();
    losses.into_iter().rev().take(cover).sum()
}

/// MinSize = Σ FixCon.
///
/// CCP Austria, Public Information on Default Fund Calculation, section 1.2.
fn minimum_size(members: &[FundMember]) -> Money {
    members.iter().map(|member| member.fixed).sum()
}

/// DynSize = max(0, NormSize − MinSize).
///
/// CCP Austria, Public Information on Default Fund Calculation, section 1.3.2, step 1.
fn dynamic_size(norm: Money, minimum: Money) -> Money {
    (norm - minimum).max(Money::ZERO)
}

/// DyCon: DynSize in proportion to the members' average requirements. A new member pays the mean of those shares.
///
/// CCP Austria, Public Information on Default Fund Calculation, section 1.3.2, steps 2 and 3.
fn set_dynamic_contributions(members: &mut [FundMember], dynamic: Money) {
    // If every member is new they share it all the same: someone has to.
    let all_new = members.iter().all(|member| member.new);
    let (sharing, newcomers): (Vec<&mut FundMember>, Vec<_>) = members
        .iter_mut()
        .partition(|member| all_new || !member.new);
    let weights: Vec<Money> = sharing.iter().map(|member| member.requirements).collect();
    for (member, share) in sharing.into_iter().zip(dynamic.split(&weights)) {
        member.dynamic = share;
    }
    let mean = Money::round(dynamic.exact() / Decimal::from(weights.len().max(1)));
    for member in newcomers {
        member.dynamic = mean;
    }
}

/// Sizes the fund, and fills in each member's dynamic contribution.
pub(super) fn allocate(members: &mut [FundMember], cover: usize) -> Sizes {
    let norm = norm_size(members.iter().map(|member| member.max_loss.amount), cover);
    let minimum = minimum_size(members);
    let dynamic = dynamic_size(norm, minimum);
    set_dynamic_contributions(members, dynamic);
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

    use super::{super::members::Loss, *};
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
