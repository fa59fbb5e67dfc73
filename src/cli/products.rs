//! `margindesk products`

use super::{Context, Failure, Outcome};
use crate::report::{json, page::Page, pages::derivatives};

pub(super) fn command(context: &Context) -> Result<Outcome, Failure> {
    if context.case.snapshot().products.is_empty() {
        return Err(Failure::Input("this snapshot has no products table".into()));
    }
    let run = context.run()?;
    let notices = [context.case.notices(), context.case.product_notices()].concat();
    context.emit(
        &notices,
        || json::products(&context.case),
        || {
            Ok(vec![Page::of_table(
                "Products",
                derivatives::products(context.view(&run)),
            )])
        },
    )?;
    Ok(Outcome::Done)
}
