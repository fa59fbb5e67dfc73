//! `margindesk pamp`

use super::{
    args::Format,
    invocation::{Headline, Invocation, add_notices},
    outcome::{Failure, Outcome},
};
use crate::{
    domain::{Certainty, Doubt, InstrumentId},
    engine::{Halt, Run, cap_checks},
    params::LegalCheck,
    report::{
        json,
        page::{Link, Page},
        pages::{View, pamp},
    },
    snapshot::schema::{PricesTable, SnapshotTable},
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
    let doubts = doubts(&run, only);
    let mut notices = case.notices();
    notices.extend(
        cap_checks(&case.inputs, &run.risk_factors)
            .iter()
            .filter_map(LegalCheck::notice),
    );
    add_notices(&mut notices, &doubts);
    invocation.emit(
        Headline::Of(Certainty::doubtful_if(!doubts.is_empty())),
        &notices,
        || json::pamp(&run, only),
        || {
            Ok(vec![page(
                invocation.view(&run),
                only,
                invocation.common.format,
            )?])
        },
    )
}

/// The open doubts about the closes that the risk factors are from.
pub(super) fn doubts(run: &Run, only: Option<InstrumentId>) -> Vec<Doubt> {
    let market = run.market();
    let mut doubts = run.doubts_about_table(PricesTable::SCHEMA);
    for id in market.instrument_ids() {
        if market[id].kind.is_cash() && only.is_none_or(|only| only == id) {
            doubts.extend(run.doubts_about_instrument(id).cloned());
        }
    }
    doubts
}

fn page(view: View<'_>, only: Option<InstrumentId>, format: Format) -> Result<Page, Halt> {
    match only {
        None => view.build(&Link::Pamp),
        Some(id) if format == Format::Csv => {
            Ok(Page::of_table("Variations", pamp::variations(view, id)))
        }
        Some(id) => view.build(&Link::Instrument(id)),
    }
}
