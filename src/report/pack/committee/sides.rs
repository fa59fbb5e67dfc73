//! Anything as it is in the baseline and in the what-if.

use crate::{
    domain::AccountId,
    engine::Halt,
    report::{
        page::{Cell, Identity, Table, cells},
        pages::View,
    },
};

/// One thing in the baseline, and the same thing in the what-if.
#[derive(Clone, Copy)]
pub(super) struct Sides<T> {
    pub before: T,
    pub after: T,
}

impl<T> Sides<T> {
    pub fn map<U>(&self, figure: impl Fn(&T) -> U) -> Sides<U> {
        Sides {
            before: figure(&self.before),
            after: figure(&self.after),
        }
    }
}

impl<'a> Sides<View<'a>> {
    /// Works something out on each side.
    pub fn compute<U>(self, work: impl Fn(View<'a>) -> Result<U, Halt>) -> Result<Sides<U>, Halt> {
        Ok(Sides {
            before: work(self.before)?,
            after: work(self.after)?,
        })
    }

    /// The accounts that are incomplete on one side only. A total that should hold one of them does not compare.
    pub fn one_sided_accounts(self) -> Vec<AccountId> {
        let pairs = self
            .before
            .run
            .accounts
            .iter()
            .zip(&self.after.run.accounts);
        pairs
            .filter(|(before, after)| before.requirement.is_some() != after.requirement.is_some())
            .map(|(_, after)| after.id)
            .collect()
    }
}

/// A named figure of one side.
pub(super) struct Figure {
    identity: Identity,
    name: String,
    value: Cell,
}

impl Figure {
    pub fn new(
        identity: impl Into<Identity>,
        name: impl Into<String>,
        value: impl Into<Cell>,
    ) -> Self {
        Self {
            identity: identity.into(),
            name: name.into(),
            value: value.into(),
        }
    }
}

/// One row for each figure that both sides have. Its change is given only if they are `comparable`.
pub(super) fn side_by_side(figures: Sides<Vec<Figure>>, comparable: bool) -> Table {
    let mut table = Table::list();
    table.add_column("figure", "Figure");
    table.add_column("before", "Before");
    table.add_column("after", "After");
    table.add_column("change", "Change");
    for before in figures.before {
        let Some(after) = figures
            .after
            .iter()
            .find(|after| after.identity == before.identity)
        else {
            continue;
        };
        let change = if comparable {
            after.value.difference(&before.value)
        } else {
            None
        };
        let cells = cells![before.name, before.value, after.value.clone(), change];
        table.add_row(before.identity, cells, None);
    }
    table
}
