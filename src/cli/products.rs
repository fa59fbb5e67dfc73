//! `margindesk products`

use super::{
    invocation::Invocation,
    outcome::{Failure, Outcome},
};
use crate::report::{json, page::Page, pages::derivatives};

pub(super) fn command(invocation: &Invocation) -> Result<Outcome, Failure> {
    let case = &invocation.case;
    if case.snapshot().products.is_empty() {
        return Err(Failure::NoProducts);
    }
    let run = invocation.run()?;
    let view = invocation.view(&run);
    let notices = [case.notices(), case.product_notices()].concat();
    invocation.emit(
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
