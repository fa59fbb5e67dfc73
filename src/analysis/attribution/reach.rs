//! Which of the differences between two days can change an account's requirement.

use super::split::DayCause;
use crate::{domain::*, market::Ledger};

pub(super) struct Reach {
    have_rates_changed: bool,
    /// For each account, whether its positions or those of its member's other accounts may have.
    have_positions_changed: Vec<bool>,
}

impl Reach {
    pub fn new(earlier: &Ledger, today: &Ledger) -> Self {
        let market = today.market();
        let mut by_member = vec![false; market.member_ids().count()];
        for account in market.account_ids() {
            by_member[market[account].member.index()] |=
                !has_same_positions(earlier, today, account);
        }
        let mut currencies = market.foreign_currencies();
        Self {
            have_rates_changed: currencies
                .any(|currency| market.rate(currency).ok() != earlier.market().rate(currency).ok()),
            have_positions_changed: market
                .account_ids()
                .map(|account| by_member[market[account].member.index()])
                .collect(),
        }
    }

    /// Those of the causes that apply which the account can feel. `applies` is in the order of [`DayCause::ALL`].
    pub fn felt(&self, account: AccountId, applies: &[bool]) -> Vec<bool> {
        let mut felt = applies.to_vec();
        felt[DayCause::Positions as usize] &= self.have_positions_changed[account.index()];
        felt[DayCause::Fx as usize] &= self.have_rates_changed;
        felt
    }
}

/// The same rows make the same positions, unless they are in futures or options, which are paid for as days pass.
fn has_same_positions(earlier: &Ledger, today: &Ledger, account: AccountId) -> bool {
    let market = today.market();
    let rows_before = earlier.blotter().booked_rows(account);
    let mut rows = today.blotter().booked_rows(account);
    market[account].model.holds_instruments()
        && rows_before
            .map(std::ptr::from_ref)
            .eq(rows.clone().map(std::ptr::from_ref))
        && rows.all(|trade| !market.kind(trade.instrument).is_derivative())
}
