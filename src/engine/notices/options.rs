//! Doubts about the prices of futures and options.

use crate::{
    domain::*,
    math::{Bounded, is_near},
    models::options::{OptionSeries, Options, VolatilitySource},
};

/// A close under this share of the intrinsic value is below it by more than rounding.
const INTRINSIC_SHARE: f64 = 0.99;
/// A close is far from its model value beyond this factor, if it also differs by `FAR_SHARE` of the underlying.
const FAR_FACTOR: f64 = 2.0;
const FAR_SHARE: f64 = 0.01;

pub(super) fn notice(options: &Options, id: InstrumentId) -> Option<Notice> {
    let instrument = &options.market[id];
    let price = options.market.price(id).ok()?;
    let notice = match options.find(id) {
        Some(series) => of_option(options, id, series, price)?,
        None if instrument.kind == Kind::Future && price < 0.0 => Notice::new(
            NoticeCode::NegativePrice,
            format!("its price is {}", text::number(price)),
        ),
        None => return None,
    };
    Some(notice.named(&instrument.id, Subject::Instrument(id)))
}

fn of_option(
    options: &Options,
    id: InstrumentId,
    series: &OptionSeries,
    price: f64,
) -> Option<Notice> {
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
        VolatilitySource::Given => {
            below_intrinsic(series, price).or_else(|| far_from(series.value, series, price))
        }
        VolatilitySource::Implied => {
            // The model fits any close, so it is the volatility that gives a bad one away.
            let usual = options.usual_volatility(id)?;
            if is_near(series.volatility, usual, FAR_FACTOR) {
                return None;
            }
            far_from(series.contract.at(usual).value(series.spot), series, price)
        }
    }
}

/// A European option can rightly be worth less than its intrinsic value, so the model value bounds the test.
fn below_intrinsic(series: &OptionSeries, price: f64) -> Option<Notice> {
    let least = series.contract.intrinsic(series.spot).at_most(series.value);
    if price >= least * INTRINSIC_SHARE {
        return None;
    }
    let message = format!(
        "its close of {} is below its intrinsic value",
        text::number(price)
    );
    Some(Notice::new(NoticeCode::BelowIntrinsicValue, message))
}

/// A close that is too high is credited as value, and no history of it tells a bad tick from a real move.
fn far_from(fair_value: f64, series: &OptionSeries, price: f64) -> Option<Notice> {
    if (price - fair_value).abs() <= FAR_SHARE * series.spot
        || is_near(price, fair_value, FAR_FACTOR)
    {
        return None;
    }
    let message = format!(
        "its close of {} is far from its model value of about {}: a bad tick?",
        text::number(price),
        text::cents(fair_value)
    );
    Some(Notice::new(NoticeCode::SuspectedOptionPrice, message))
}
