//! A defaulter's collateral against its losses.

use std::iter::Sum;

use crate::domain::Money;

/// One account in one scenario.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct AccountLoss {
    /// What closing it costs, and at least 0.
    pub loss: Money,
    /// What its collateral is worth.
    pub posted: Money,
    /// Its collateral is a client's.
    pub is_client: bool,
}

/// Some accounts after they are closed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Closed {
    pub loss: Money,
    pub posted: Money,
    /// The part of the collateral that goes to cover the loss.
    pub margin: Money,
}

impl Closed {
    /// One member's accounts. A client's collateral covers its own loss alone, and the member's covers all that is left.
    pub fn of_member(accounts: impl IntoIterator<Item = AccountLoss>) -> Self {
        let mut loss = Money::ZERO;
        let mut posted = Money::ZERO;
        let mut from_clients = Money::ZERO;
        let mut house_collateral = Money::ZERO;
        for account in accounts {
            loss = loss + account.loss;
            posted = posted + account.posted;
            if account.is_client {
                from_clients = from_clients + account.posted.min(account.loss);
            } else {
                house_collateral = house_collateral + account.posted;
            }
        }
        let from_house = house_collateral.min(loss - from_clients);
        Self {
            loss,
            posted,
            margin: from_clients + from_house,
        }
    }

    pub fn beyond_margin(&self) -> Money {
        self.loss - self.margin
    }
}

/// Of several members, none of whose collateral covers another's loss.
impl Sum for Closed {
    fn sum<I: Iterator<Item = Self>>(members: I) -> Self {
        members.fold(Self::default(), |all, one| Self {
            loss: all.loss + one.loss,
            posted: all.posted + one.posted,
            margin: all.margin + one.margin,
        })
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::domain::tests::{cents, seeded};

    fn accounts() -> impl Strategy<Value = Vec<AccountLoss>> {
        let account =
            (0..1000_i64, 0..1000_i64, any::<bool>()).prop_map(|(loss, posted, is_client)| {
                AccountLoss {
                    loss: cents(loss),
                    posted: cents(posted),
                    is_client,
                }
            });
        prop::collection::vec(account, 1..6)
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn posting_less_never_helps(mut accounts in accounts(), less in 0..1000_i64) {
            let before = Closed::of_member(accounts.clone());
            accounts[0].posted = (accounts[0].posted - cents(less)).max(Money::ZERO);
            let after = Closed::of_member(accounts);
            prop_assert!(after.beyond_margin() >= before.beyond_margin());
            prop_assert!(after.margin <= after.posted.min(after.loss));
        }

        #[test]
        fn a_clients_collateral_never_pays_anothers_loss(accounts in accounts(), own_loss in 0..1000_i64, spare in 0..1000_i64) {
            let client = AccountLoss { loss: cents(own_loss), posted: cents(own_loss + spare), is_client: true };
            let without = Closed::of_member(accounts.clone());
            let with = Closed::of_member(accounts.into_iter().chain([client]));
            prop_assert_eq!(with.beyond_margin(), without.beyond_margin());
        }
    }
}
