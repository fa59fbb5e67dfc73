//! Notices about how futures and options were valued.

use crate::{
    domain::*,
    engine::results::AccountResult,
    models::options::{Options, VolatilitySource},
};

/// Those about the contracts that some accounts hold, in order of instrument.
pub(super) fn notices(options: &Options, accounts: &[AccountResult]) -> Vec<Notice> {
    let market = &options.market;
    let mut is_held = vec![false; market.instrument_count()];
    for book in accounts.iter().filter_map(|account| account.book.as_ref()) {
        for position in &book.positions {
            is_held[position.instrument.index()] = true;
        }
    }
    let held = market.instrument_ids().filter(|id| is_held[id.index()]);
    held.filter(|id| market[*id].kind.is_derivative())
        .filter_map(|id| Some(notice(options, id)?.named(&market[id].id, Subject::Instrument(id))))
        .collect()
}

fn notice(options: &Options, id: InstrumentId) -> Option<Notice> {
    let price = options.market.price(id).ok()?;
    let Some(series) = options.find(id) else {
        let message = format!("its price is {}", text::number(price));
        return (price < 0.0).then(|| Notice::new(NoticeCode::NegativePrice, message));
    };
    match series.source {
        VolatilitySource::Expiry => {
            let message = "it expires today, and is valued at its intrinsic value";
            Some(Notice::new(NoticeCode::ExpiryDay, message))
        }
        VolatilitySource::Neighbour | VolatilitySource::Underlying => {
            let message = format!(
                "no volatility fits its close of {}, so it takes the {}'s {}",
                text::number(price),
                series.source,
                text::percent(series.volatility)
            );
            Some(Notice::new(NoticeCode::VolatilityBorrowed, message))
        }
        VolatilitySource::Given | VolatilitySource::Implied => None,
    }
}
