//! `margindesk products`

use super::{
    invocation::{Headline, Invocation, add_notices},
    outcome::{Failure, Outcome},
};
use crate::{
    domain::Certainty,
    doubts::weak_spread,
    report::{
        json,
        page::{Page, Place},
        pages::derivatives,
    },
    snapshot::schema::{PricesTable, SnapshotTable},
};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let case = &invocation.case;
    if case.snapshot().products.is_empty() {
        return Err(Failure::NoProducts);
    }
    let run = invocation.run()?;
    let view = invocation.view(&run);
    let mut doubts = run.doubts_about_table(PricesTable::SCHEMA);
    for id in run.market().product_ids() {
        doubts.extend(run.doubts_about_product(id).into_iter().cloned());
    }
    let market = run.market();
    let weak = market
        .spread_rules()
        .filter_map(|rule| weak_spread(market, case.params(), rule));
    doubts.extend(weak.filter(|doubt| market.confirmation(doubt).is_none()));
    let mut notices = [case.notices(), case.product_notices()].concat();
    add_notices(&mut notices, &doubts);
    invocation.emit(
        Headline::Of(Certainty::doubtful_if(!doubts.is_empty())),
        &notices,
        || json::products(case),
        || {
            let mut page = Page::of_table("Products", derivatives::products(view));
            page.add_panel_if_filled(
                "credits",
                Place::Below,
                derivatives::CREDITS_TITLE,
                derivatives::credits(view),
            );
            Ok(vec![view.marked(page)])
        },
    )
}
