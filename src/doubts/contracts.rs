//! Doubts about futures, options, and instruments that are tied to another.

use std::ops::Range;

use super::{
    closes::about_instrument,
    concern::{Concern, Reach, Remedy},
    stale::{has_expired, unchanged_since},
};
use crate::{
    domain::*,
    market::Market,
    math::{Bounded, is_near},
    models::options::{OptionSeries, Options, VolatilitySource},
    params::DoubtParams,
    snapshot::Relation,
};

/// A close under this share of the intrinsic value is below it by more than rounding.
const INTRINSIC_SHARE: f64 = 0.99;
/// A close is far from its model value only if it also differs by this share of the underlying.
const FAR_SHARE: f64 = 0.01;
/// An option that would have moved by less than this share of its underlying may rightly stand still.
const TICK_SHARE: f64 = 0.000_05;
/// Units that net one for one should have a ratio of prices within this.
const EQUAL_PRICES: Range<f64> = 0.8..1.25;

/// The doubts about an instrument's own terms, and about its price beside that of what it is on.
pub(super) fn concerns(options: &Options, params: &DoubtParams, id: InstrumentId) -> Vec<Concern> {
    let market = &options.market;
    let mut concerns = Vec::new();
    if let (Some(series), Ok(price)) = (options.find(id), market.price(id)) {
        let option = PricedOption {
            options,
            params,
            id,
            series,
            price,
        };
        concerns.extend(option.stands_still().or_else(|| option.mispriced()));
    }
    concerns.extend(far_from_underlying(market, params, id));
    concerns.extend(other_currency(market, id));
    concerns.extend(unequal_prices(market, id));
    concerns
}

/// An option with its price of the day.
struct PricedOption<'a> {
    options: &'a Options,
    params: &'a DoubtParams,
    id: InstrumentId,
    series: &'a OptionSeries,
    price: f64,
}

impl PricedOption<'_> {
    fn concern(&self, code: NoticeCode, finding: &str, mended_price: f64) -> Concern {
        let market = &self.options.market;
        let doubt = about_instrument(market, self.id, code, market.day(), finding);
        Concern::new(doubt).mended_by(Remedy::Price(mended_price))
    }

    /// Its close is that of an earlier day, since when its underlying has moved enough to change it.
    fn stands_still(&self) -> Option<Concern> {
        let market = &self.options.market;
        let history = market.history(self.id);
        let today = market.t()?;
        let since = unchanged_since(history)?;
        if since >= today || !history.is_own(today) || market.mark(self.id).is_some() {
            return None;
        }
        let underlying = market.history(self.series.underlying);
        let moved = underlying.close_on(today)? / underlying.close_on(since)? - 1.0;
        let change = self.series.gain(moved, 1.0);
        if !(moved.abs() > self.params.option_move && change.abs() > TICK_SHARE * self.series.spot)
        {
            return None;
        }
        let finding = format!(
            "its close of {} is that of {}, while {} has moved by {}",
            text::number(self.price),
            market.days()[since],
            market[self.series.underlying].id,
            text::percent(moved)
        );
        Some(self.concern(NoticeCode::OptionStandsStill, &finding, self.price + change))
    }

    fn mispriced(&self) -> Option<Concern> {
        let series = self.series;
        match series.source {
            VolatilitySource::Expiry => None,
            VolatilitySource::Given
            | VolatilitySource::Neighbour
            | VolatilitySource::Underlying => self
                .below_intrinsic()
                .or_else(|| self.far_from(series.value)),
            VolatilitySource::Implied => {
                // The model fits any close, so it is the volatility that gives a bad one away.
                let usual = self.options.usual_volatility(self.id)?;
                if is_near(series.volatility, usual, self.params.option_factor) {
                    return None;
                }
                self.far_from(series.contract.at(usual).value(series.spot))
            }
        }
    }

    /// A European option can rightly be worth less than its intrinsic value, so the model value bounds the test.
    fn below_intrinsic(&self) -> Option<Concern> {
        let series = self.series;
        let least = series.contract.intrinsic(series.spot).at_most(series.value);
        if self.price >= least * INTRINSIC_SHARE {
            return None;
        }
        let finding = format!(
            "its close of {} is below its intrinsic value",
            text::number(self.price)
        );
        Some(self.concern(NoticeCode::BelowIntrinsicValue, &finding, series.value))
    }

    /// A close that is too high is credited as value, and no history of it tells a bad tick from a real move.
    fn far_from(&self, fair_value: f64) -> Option<Concern> {
        if (self.price - fair_value).abs() <= FAR_SHARE * self.series.spot
            || is_near(self.price, fair_value, self.params.option_factor)
        {
            return None;
        }
        let finding = format!(
            "its close of {} is far from its model value of about {}: a bad tick?",
            text::number(self.price),
            text::cents(fair_value)
        );
        Some(self.concern(NoticeCode::SuspectedOptionPrice, &finding, fair_value))
    }
}

/// The scan range is in the underlying's points, so a future in other units is margined by the wrong measure.
fn far_from_underlying(market: &Market, params: &DoubtParams, id: InstrumentId) -> Option<Concern> {
    if market[id].kind != Kind::Future {
        return None;
    }
    let scanned = market.contract_terms(id).map(|terms| terms.underlying);
    let price = market.price(id).ok().filter(|price| *price > 0.0)?;
    for underlying in scanned.into_iter().chain(market.underlying(id)) {
        let spot = market.price(underlying).ok().filter(|spot| *spot > 0.0)?;
        if is_near(price, spot, params.future_factor) {
            continue;
        }
        let finding = format!(
            "its price of {} is far from that of {}, {}",
            text::number(price),
            market[underlying].id,
            text::number(spot)
        );
        let since = far_since(market, params, id, underlying);
        let doubt = about_instrument(
            market,
            id,
            NoticeCode::FutureFarFromUnderlying,
            since,
            &finding,
        );
        return Some(Concern::new(doubt).mended_by(Remedy::Price(spot)));
    }
    None
}

/// The first of the latest days on which two closes were far apart; the run's day if only the marks are.
fn far_since(market: &Market, params: &DoubtParams, id: InstrumentId, other: InstrumentId) -> Day {
    let pairs = market
        .closes(id)
        .iter()
        .rev()
        .zip(market.closes(other).iter().rev());
    let far = pairs.take_while(|(own, other)| !is_near(**own, **other, params.future_factor));
    match far.count() {
        0 => market.day(),
        days => market.days()[market.days().len() - days],
    }
}

/// The doubt about a contract whose product is scanned by an instrument that has expired.
pub(super) fn expired_underlying(market: &Market, id: InstrumentId) -> Option<Concern> {
    let underlying = market.contract_terms(id)?.underlying;
    let expiry = market[underlying].expiry?;
    if underlying == id || !has_expired(market, underlying) {
        return None;
    }
    let product = market[id].product?;
    let code = market.product_code(product);
    let finding = format!(
        "{code}: its underlying {} expired on {expiry}",
        market[underlying].id
    );
    let doubt = Doubt::new(NoticeCode::UnderlyingExpired, code, expiry, finding);
    Some(Concern::new(doubt.about(Subject::Product(product))).reaching(Reach::Positions))
}

fn other_currency(market: &Market, id: InstrumentId) -> Option<Concern> {
    let own = &market[id];
    let underlying = &market[market.contract_terms(id)?.underlying];
    if !own.kind.is_derivative() || own.currency == underlying.currency {
        return None;
    }
    let finding = format!(
        "{} is in {}, but the scan converts it from {}, the currency of {}",
        own.id, own.currency, underlying.currency, underlying.id
    );
    let doubt = Doubt::new(NoticeCode::CurrencyMismatch, &own.id, market.day(), finding);
    Some(Concern::new(
        doubt.about(Subject::Instrument(id)).standing(),
    ))
}

fn unequal_prices(market: &Market, id: InstrumentId) -> Option<Concern> {
    let Relation::EqualTo(primary) = market[id].relation? else {
        return None;
    };
    let ratio = price_in_base(market, id)? / price_in_base(market, primary)?;
    if EQUAL_PRICES.contains(&ratio) {
        return None;
    }
    let own = &market[id].id;
    let other = &market[primary].id;
    let finding = format!(
        "{own} counts as equal to {other}, but its price is {ratio:.2} times that of {other}"
    );
    let doubt = Doubt::new(NoticeCode::UnequalPrices, own, market.day(), finding);
    Some(Concern::new(doubt.about(Subject::Instrument(id))).mended_by(Remedy::Scale(ratio.recip())))
}

fn price_in_base(market: &Market, id: InstrumentId) -> Option<f64> {
    Some(market.price(id).ok()? / market.rate(market[id].currency).ok()?)
}
