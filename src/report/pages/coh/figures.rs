//! From a link to the figures that it is about, and the names that they go by.

use crate::{
    domain::*,
    models::coh::{CENTRE, CohMargin, GroupMargin, Underlying, UnderlyingMargin},
    params::Group,
    report::{
        page::*,
        pages::{absent::Absent, view::View},
    },
};

/// An account's margin, if it has one under this model.
pub(super) fn margin_of(view: View<'_>, account: AccountId) -> Result<&CohMargin, Absent> {
    let margin = view.run.account(account).margin_as();
    margin.ok_or_else(|| Absent::CohMargin(view.market()[account].id.clone()))
}

/// One of an account's groups, if it holds anything of it.
pub(super) fn group_of(margin: &CohMargin, group: Group) -> Result<&GroupMargin, Absent> {
    margin
        .group(group)
        .ok_or_else(|| Absent::Group(account_name(margin)))
}

/// One of an account's underlyings, if it has a grid.
pub(super) fn line_of(
    margin: &CohMargin,
    underlying: Underlying,
) -> Result<UnderlyingMargin<'_>, Absent> {
    margin.line(underlying).ok_or_else(|| Absent::Grid {
        account: account_name(margin),
        underlying: underlying.id(&margin.universe.market),
    })
}

/// The account that a margin is of.
pub(super) fn account_of(margin: &CohMargin) -> AccountId {
    margin.portfolio.book.account
}

fn account_name(margin: &CohMargin) -> Name {
    margin.universe.market[account_of(margin)].id.clone()
}

/// What stands beside an underlying's id in a table.
pub(super) fn underlying_name(view: View<'_>, underlying: Underlying) -> Cell {
    match underlying {
        Underlying::Instrument(id) => view.market()[id].name.as_ref().into(),
        Underlying::Currency(_) => dim("currency"),
    }
}

/// The currency that an underlying's grid is in.
pub(super) fn currency_of(view: View<'_>, underlying: Underlying) -> Currency {
    match underlying {
        Underlying::Instrument(id) => view.market()[id].currency,
        Underlying::Currency(_) => view.market().base(),
    }
}

/// Why the reference model leaves an underlying out; none if it does not.
pub(super) fn why_unmodelled(margin: &CohMargin, underlying: Underlying) -> Option<&'static str> {
    margin
        .universe
        .ewmas
        .get(underlying)
        .unmodelled
        .map(Word::word)
}

/// How many rows a row lies above the unchanged price: from +10 at the top to −10 at the bottom.
pub(super) fn steps_of(row: usize) -> f64 {
    CENTRE as f64 - row as f64
}

/// A row as the reader counts it, such as `+3`.
pub(super) fn row_name(row: usize) -> String {
    text::signed(text::number(steps_of(row)))
}

/// The way to one of a group's parameters.
pub(super) fn group_parameter(group: Group, name: &str) -> Option<Link> {
    Link::parameter(&format!("coh.{group}.{name}"))
}
