//! `margindesk pamp`

use super::{
    args::Format,
    invocation::Invocation,
    outcome::{Failure, Outcome},
};
use crate::{
    domain::{Doubt, InstrumentId, Notice, Subject},
    engine::Run,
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
        &notices(&run, only),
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
fn notices(run: &Run, only: Option<InstrumentId>) -> Vec<Notice> {
    let market = run.market();
    let mut notices = run.case.notices();
    for id in market.instrument_ids() {
        if market[id].kind.is_cash() && only.is_none_or(|only| only == id) {
            let own = run
                .checks
                .of_instrument(id)
                .filter(|doubt| doubt.about == Subject::Instrument(id));
            let open = own.filter(|doubt| market.confirmation(doubt).is_none());
            notices.extend(open.map(Doubt::notice));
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
