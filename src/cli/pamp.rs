//! `margindesk pamp`

use super::{
    args::Format,
    invocation::Invocation,
    outcome::{Failure, Outcome},
};
use crate::{
    domain::{InstrumentId, Notice},
    engine::Case,
    models::pamp::lookback_start,
    report::{
        json,
        page::Page,
        pages::{View, pamp},
    },
};

pub(super) fn command(
    invocation: &Invocation,
    instrument: Option<&str>,
) -> Result<Outcome, Failure> {
    let case = &invocation.case;
    let only = instrument
        .map(|id| case.snapshot().find_instrument(id))
        .transpose()?;
    let run = invocation.run()?;
    if let Some(id) = only {
        case.market().price(id)?;
        run.risk_factors.exact(id)?;
    }
    invocation.emit(
        &notices(case, only),
        || json::pamp(&run, only),
        || {
            Ok(vec![page(
                invocation.view(&run),
                only,
                invocation.common.format,
            )])
        },
    )?;
    Ok(Outcome::Done)
}

/// The case's notices, and the doubts about the closes that the risk factors are from.
fn notices(case: &Case, only: Option<InstrumentId>) -> Vec<Notice> {
    let market = case.market();
    let from = lookback_start(market, &case.params().pamp);
    let mut notices = case.notices();
    for id in market.instrument_ids() {
        if market[id].kind.is_cash() && only.is_none_or(|only| only == id) {
            notices.extend(
                market
                    .doubts(id, from)
                    .iter()
                    .map(|doubt| doubt.notice(market)),
            );
        }
    }
    notices
}

fn page(view: View<'_>, only: Option<InstrumentId>, format: Format) -> Page {
    match only {
        None => pamp::list(view),
        Some(id) if format == Format::Csv => {
            Page::of_table("Variations", pamp::variations(view, id))
        }
        Some(id) => pamp::instrument(view, id),
    }
}
