//! The headline figures and the table of any set of accounts.

use crate::{
    domain::*,
    engine::{AccountResult, Run},
    report::{page::*, pages::view::View},
};

/// An account that uses more than this share of its collateral is close to a call.
const NEARLY_USED_UP: f64 = 0.9;

/// The first of the tiles that are about collateral. Those about the requirement come before it.
pub(crate) const COLLATERAL_TILE: Identity = Identity::Term("collateral");

/// Adds the headline figures of some accounts to a page.
pub(crate) fn account_tiles<'a>(
    view: View<'_>,
    page: &mut Page,
    accounts: impl Iterator<Item = &'a AccountResult>,
) {
    let totals = Totals::of(view.run, accounts);
    let certainty = Certainty::doubtful_if(totals.doubtful > 0);
    let requirement = Cell::from(totals.requirement).certain_as(certainty);
    // A partial sum is another figure than a whole one: their difference is no change of the requirement.
    if totals.incomplete > 0 {
        page.add_tile("partial requirement", "Requirement (partial)", requirement);
    } else {
        page.add_tile("requirement", "Requirement", requirement);
    }
    let has_calls = totals.calls > 0;
    let called = Cell::from(totals.called).tone_if(has_calls, Tone::Bad);
    page.add_tile("called", "Called", called.certain_as(certainty));
    let calls = Cell::from(totals.calls).tone_if(has_calls, Tone::Bad);
    page.add_tile("calls", "Calls", calls);
    if totals.incomplete > 0 {
        let incomplete = Cell::from(totals.incomplete).tone(Tone::Bad);
        page.add_tile("incomplete", "Incomplete", incomplete);
    }
    if totals.doubtful > 0 {
        let doubtful = Cell::from(totals.doubtful).tone(Tone::Warn);
        page.add_tile("doubtful", "Doubtful", doubtful);
    }
    page.add_tile(COLLATERAL_TILE, "Collateral", totals.collateral);
    page.add_tile("releasable", "Releasable", totals.releasable);
    if totals.held_back > Money::ZERO {
        let held_back = Cell::from(totals.held_back).tone(Tone::Warn);
        page.add_tile("held back", "Held back", held_back);
    }
}

/// Sums and counts over some accounts. A figure that an account lacks is left out of its sum.
#[derive(Default)]
pub(crate) struct Totals {
    pub accounts: usize,
    pub incomplete: usize,
    pub doubtful: usize,
    pub calls: usize,
    pub requirement: Money,
    pub called: Money,
    pub collateral: Money,
    /// What firm accounts can be given back.
    pub releasable: Money,
    /// What doubtful accounts could be, if they were firm.
    pub held_back: Money,
}

impl Totals {
    pub fn of<'a>(run: &Run, accounts: impl Iterator<Item = &'a AccountResult>) -> Self {
        let mut totals = Self::default();
        for account in accounts {
            totals.add(run, account);
        }
        totals
    }

    fn add(&mut self, run: &Run, account: &AccountResult) {
        self.accounts += 1;
        match run.verdict(account.id).certainty {
            Certainty::Incomplete => self.incomplete += 1,
            Certainty::Doubtful => self.doubtful += 1,
            Certainty::Firm => {}
        }
        if account.is_called() {
            self.calls += 1;
        }
        self.requirement = self.requirement + account.requirement.unwrap_or_default();
        self.collateral = self.collateral + account.collateral_value().unwrap_or_default();
        if let Some(call) = account.call {
            self.called = self.called + call.amount;
            let held_back = run.held_back(account.id).unwrap_or_default();
            self.releasable = self.releasable + call.releasable - held_back;
            self.held_back = self.held_back + held_back;
        }
    }
}

/// Accounts of any model, with the largest requirement first.
pub(crate) fn account_table<'a>(
    view: View<'_>,
    accounts: impl Iterator<Item = &'a AccountResult>,
) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("member", "Member");
    table.add_column("model", "Model");
    table.add_column("category", "Category").extra();
    let requirement = table
        .add_column("requirement", "Requirement")
        .tracked()
        .sum()
        .handle();
    table.add_column("collateral", "Collateral").sum().extra();
    table.add_column("used", "Used");
    table.add_column("status", "Status").main();
    table.add_column("call", "Call").sum();
    table.add_column("releasable", "Releasable").sum().extra();
    table.add_certainty_column();
    for result in accounts {
        let account = &view.market()[result.id];
        let cells = cells![
            &account.id,
            view.member_name(account.member),
            dim(account.model.word()),
            dim(account.category.word()),
            result.requirement,
            result.collateral_value(),
            used(result),
            result.status(),
            quiet_zero(result.called()),
            releasable(view, result),
            view.run.verdict(result.id).certainty,
        ];
        table.partial |= result.requirement.is_none();
        table.add_row(result.id, cells, Link::Account(result.id));
    }
    table.largest_first(requirement).with_bars(requirement)
}

fn releasable(view: View<'_>, result: &AccountResult) -> Cell {
    match view.run.held_back(result.id) {
        Some(amount) if amount > Money::ZERO => {
            Cell::from(Value::HeldBack(amount.to_f64())).tone(Tone::Warn)
        }
        _ => quiet_zero(result.call.map(|call| call.releasable)),
    }
}

/// An amount that is dim if it is 0.
pub(crate) fn quiet_zero(amount: Option<Money>) -> Cell {
    Cell::from(amount).tone_if(amount == Some(Money::ZERO), Tone::Dim)
}

/// An account's requirement as a share of its collateral.
pub(crate) fn used(account: &AccountResult) -> Cell {
    let share = match (account.requirement, account.collateral_value()) {
        (Some(required), Some(held)) => Some(required.to_f64() / held.to_f64()),
        _ => None,
    };
    percent(share, 0)
        .tone_if(share > Some(NEARLY_USED_UP), Tone::Warn)
        .tone_if(account.status() != Status::Surplus, Tone::Bad)
}
