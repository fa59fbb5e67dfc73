//! Doubts about the prices of what is held or pledged.

use std::{collections::BTreeSet, ops::Range};

use super::{options, rates};
use crate::{
    domain::*,
    engine::{case::RunInputs, results::AccountResult},
    market::Market,
    models::{options::Options, pamp},
    snapshot::{Asset, Relation},
};

/// Units that net one for one should have a ratio of prices within this.
const EQUAL_PRICES: Range<f64> = 0.8..1.25;

pub(super) fn notices(
    inputs: &RunInputs,
    options: &Options,
    accounts: &[AccountResult],
) -> Vec<Notice> {
    let market = inputs.market();
    let sources = PriceSources::of(market, accounts);
    let lookback_start = pamp::lookback_start(market, &inputs.params.pamp);
    let mut notices = Vec::new();
    for id in sources.instruments {
        notices.extend(options::notice(options, id));
        notices.extend(market.doubtful_mark(id));
        notices.extend(other_currency(market, id).or_else(|| unequal_prices(market, id)));
        notices.extend(
            market
                .doubts(id, lookback_start)
                .iter()
                .map(|doubt| doubt.notice(market)),
        );
    }
    for currency in sources.currencies {
        notices.extend(rates::notice(market, currency));
    }
    notices
}

/// The instruments and currencies whose prices some accounts' figures rest on, in order.
struct PriceSources {
    instruments: Vec<InstrumentId>,
    currencies: BTreeSet<Currency>,
}

impl PriceSources {
    fn of(market: &Market, accounts: &[AccountResult]) -> Self {
        let mut held = vec![false; market.instrument_count()];
        let mut currencies = BTreeSet::new();
        for account in accounts {
            for position in account.book.iter().flat_map(|book| &book.positions) {
                held[position.instrument.index()] = true;
            }
            for valued in account
                .collateral
                .iter()
                .flat_map(|collateral| &collateral.pledges)
            {
                match valued.pledge.asset {
                    Asset::Security(id) => held[id.index()] = true,
                    Asset::Cash(currency) => {
                        currencies.insert(currency);
                    }
                }
            }
        }
        let mut needed = held.clone();
        for id in market.instrument_ids().filter(|id| held[id.index()]) {
            for source in behind(market, id) {
                needed[source.index()] = true;
            }
        }
        let instruments: Vec<InstrumentId> = market
            .instrument_ids()
            .filter(|id| needed[id.index()])
            .collect();
        currencies.extend(instruments.iter().map(|id| market[*id].currency));
        Self {
            instruments,
            currencies,
        }
    }
}

/// What an instrument is on, what its product is scanned by, and what it is related to.
fn behind(market: &Market, id: InstrumentId) -> impl Iterator<Item = InstrumentId> {
    let scanned = market.contract_terms(id).map(|terms| terms.underlying);
    let primary = market[market.root(id)].relation.map(Relation::primary);
    market.chain(id).chain(scanned).chain(primary)
}

fn other_currency(market: &Market, id: InstrumentId) -> Option<Notice> {
    let own = &market[id];
    let underlying = &market[market.contract_terms(id)?.underlying];
    if !own.kind.is_derivative() || own.currency == underlying.currency {
        return None;
    }
    let message = format!(
        "{} is in {}, but the scan converts it from {}, the currency of {}",
        own.id, own.currency, underlying.currency, underlying.id
    );
    Some(Notice::new(NoticeCode::CurrencyMismatch, message).about(Subject::Instrument(id)))
}

fn unequal_prices(market: &Market, id: InstrumentId) -> Option<Notice> {
    let Relation::EqualTo(primary) = market[id].relation? else {
        return None;
    };
    let ratio = price_in_base(market, id)? / price_in_base(market, primary)?;
    if EQUAL_PRICES.contains(&ratio) {
        return None;
    }
    let own = &market[id].id;
    let other = &market[primary].id;
    let message = format!(
        "{own} counts as equal to {other}, but its price is {ratio:.2} times that of {other}"
    );
    Some(Notice::new(NoticeCode::UnequalPrices, message).about(Subject::Instrument(id)))
}

fn price_in_base(market: &Market, id: InstrumentId) -> Option<f64> {
    Some(market.price(id).ok()? / market.rate(market[id].currency).ok()?)
}
