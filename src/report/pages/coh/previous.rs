//! An account's haircuts on the clearing day before, which its report shows beside today's.

use std::collections::BTreeMap;

use crate::{
    domain::*,
    models::{
        book::Book,
        coh::{CohMargin, Underlying},
    },
    report::pages::view::View,
};

/// Each underlying's haircut on that day. There are none if there is no such day, or the account cannot be valued on it.
pub(super) fn haircuts(view: View<'_>, account: AccountId) -> BTreeMap<Underlying, f64> {
    known_haircuts(view, account).unwrap_or_default()
}

fn known_haircuts(view: View<'_>, account: AccountId) -> Option<BTreeMap<Underlying, f64>> {
    let then = view.run.case.inputs.on(view.market().previous()?);
    let book = Book::open(then.ledger.blotter(), account).ok()?;
    // A page that is kept must not lack the column because a newer request came while it was made.
    let margin = view
        .analyses
        .engine
        .margin(&then, Model::Coh, &book, &Default::default());
    Some(margin.ok()?.downcast::<CohMargin>()?.haircuts())
}
