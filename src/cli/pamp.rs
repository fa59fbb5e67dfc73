//! `margindesk pamp`

use super::{Context, Failure, Outcome, args::Format};
use crate::report::{json, page::Page, pages::pamp};

pub(super) fn command(context: &Context, instrument: Option<&str>) -> Result<Outcome, Failure> {
    let (case, snapshot) = (&context.case, context.case.snapshot());
    let only = instrument
        .map(|id| snapshot.find_instrument(id))
        .transpose()?;
    if let Some(id) = only {
        case.market.price(id)?;
        if !snapshot[id].kind.is_cash() {
            return Err(format!(
                "{} is of kind {}, which has no risk factor",
                snapshot[id].id, snapshot[id].kind
            )
            .into());
        }
    }
    let run = context.run()?;
    let shown = snapshot
        .instrument_ids()
        .filter(|id| snapshot[*id].kind.is_cash() && only.is_none_or(|only| only == *id));
    let from = crate::models::pamp::lookback_start(&case.market, &case.params.pamp);
    let mut notices = case.notices();
    notices.extend(
        shown
            .flat_map(|id| case.market.doubts(id, from))
            .map(|doubt| doubt.notice(&case.market)),
    );
    let page = || match only {
        None => pamp::list(context.view(&run)),
        Some(id) if context.common.format == Format::Csv => {
            Page::of_table("Variations", pamp::variations(context.view(&run), id))
        }
        Some(id) => pamp::instrument(context.view(&run), id),
    };
    context.emit(
        &notices,
        || json::pamp(case, &run.risk_factors, only),
        || Ok(vec![page()]),
    )?;
    Ok(Outcome::Done)
}
