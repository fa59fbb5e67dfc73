//! `margindesk products`

use super::{
    context::Context,
    outcome::{Failure, Outcome},
};
use crate::report::{json, page::Page, pages::derivatives};

pub(super) fn command(context: &Context) -> Result<Outcome, Failure> {
    let case = &context.case;
    if case.snapshot().products.is_empty() {
        return Err(Failure::NoProducts);
    }
    let run = context.run()?;
    let view = context.view(&run);
    let notices = [case.notices(), case.product_notices()].concat();
    context.emit(
        &notices,
        || json::products(case),
        || {
            Ok(vec![Page::of_table(
                "Products",
                derivatives::products(view),
            )])
        },
    )?;
    Ok(Outcome::Done)
}
