//! Doubts about the prices and FX rates of what is held or pledged.

use crate::{
    domain::*,
    engine::{AccountResult, Run},
    math::is_near,
    models::{
        options::{Series, VolatilitySource},
        pamp,
    },
    snapshot::{Asset, Market, Relation},
};

/// An FX rate this many calendar days older than the prices is stale.
const OLD_DAYS: i32 = 5;
/// An FX rate is doubted beyond this factor from the one before, and for so many rates after that.
const FX_JUMP: f64 = 1.15;
const FX_JUMP_DAYS: usize = 20;

pub(super) fn notices(run: &Run, accounts: &[AccountResult]) -> Vec<Notice> {
    let (market, snapshot) = (run.market(), run.snapshot());
    let mut held = vec![false; snapshot.instruments.len()];
    let mut currencies = std::collections::BTreeSet::new();
    for account in accounts {
        account
            .book
            .iter()
            .flat_map(|book| &book.positions)
            .for_each(|position| held[position.instrument.index()] = true);
        for holding in account
            .collateral
            .iter()
            .flat_map(|collateral| &collateral.holdings)
        {
            match holding.pledge.asset {
                Asset::Security(id) => held[id.index()] = true,
                Asset::Cash(currency) => drop(currencies.insert(currency)),
            }
        }
    }
    // A margin also rests on the prices of what a holding is on, or is related to.
    for id in snapshot
        .instrument_ids()
        .filter(|id| held[id.index()])
        .collect::<Vec<_>>()
    {
        let scanned = market.product_of(id).map(|terms| terms.underlying);
        let primary = snapshot[market.root(id)].relation.map(Relation::primary);
        market
            .chain(id)
            .chain(scanned)
            .chain(primary)
            .for_each(|source| held[source.index()] = true);
    }
    let (held, from) = (
        snapshot.instrument_ids().filter(|id| held[id.index()]),
        pamp::lookback_start(market, &run.case.params.pamp),
    );
    let mut notices = Vec::new();
    for id in held {
        currencies.insert(snapshot[id].currency);
        notices.extend(of_derivative(run, id));
        notices.extend(market.doubtful_mark(id));
        notices.extend(other_currency(market, id).or_else(|| unequal_prices(market, id)));
        notices.extend(
            market
                .doubts(id, from)
                .iter()
                .map(|doubt| doubt.notice(market)),
        );
    }
    notices.extend(
        currencies
            .into_iter()
            .filter_map(|currency| of_rate(market, currency)),
    );
    notices
}

fn of_rate(market: &Market, currency: Currency) -> Option<Notice> {
    let fx = &market.snapshot.fx;
    let (date, rate) = fx.on(currency, market.price_day())?;
    if market.price_day() - date > OLD_DAYS {
        return Some(Notice::new(
            NoticeCode::StaleFxRate,
            format!("{currency}: no FX rate since {date}"),
        ));
    }
    // A feed that has turned wrong stays wrong, so a jump counts until it is undone.
    let far = |a: f64, b: f64| !is_near(a, b, FX_JUMP);
    let mut latest = fx.up_to(currency, date).windows(2).rev().take(FX_JUMP_DAYS);
    let jump = latest.find(|pair| far(pair[0].1, pair[1].1) && far(pair[0].1, rate))?;
    let undoes =
        |earlier: &[(Day, f64)]| far(earlier[0].1, earlier[1].1) && !far(earlier[0].1, rate);
    if fx
        .up_to(currency, jump[0].0)
        .windows(2)
        .rev()
        .take(FX_JUMP_DAYS)
        .any(undoes)
    {
        return None;
    }
    let [before, after] = [jump[0].1, jump[1].1].map(text::number);
    let message = format!(
        "{currency}: its FX rate went from {before} to {after} on {}, and is not back: a wrong quote?",
        jump[1].0
    );
    Some(Notice::new(NoticeCode::SuspectedFxRate, message))
}

fn other_currency(market: &Market, id: InstrumentId) -> Option<Notice> {
    let (own, underlying) = (
        &market.snapshot[id],
        &market.snapshot[market.product_of(id)?.underlying],
    );
    (own.kind.is_derivative() && own.currency != underlying.currency).then(|| {
        let message = format!(
            "{} is in {}, but the scan converts it from {}, the currency of {}",
            own.id, own.currency, underlying.currency, underlying.id
        );
        Notice::new(NoticeCode::CurrencyMismatch, message).about(Subject::Instrument(id))
    })
}

/// Units that net one for one should be worth about the same.
fn unequal_prices(market: &Market, id: InstrumentId) -> Option<Notice> {
    let Relation::EqualTo(primary) = market.snapshot[id].relation? else {
        return None;
    };
    let in_base = |id: InstrumentId| {
        Some(market.price(id).ok()? / market.rate(market.snapshot[id].currency).ok()?)
    };
    let ratio = in_base(id)? / in_base(primary)?;
    (!(0.8..1.25).contains(&ratio)).then(|| {
        let (own, other) = (&market.snapshot[id].id, &market.snapshot[primary].id);
        let message = format!(
            "{own} counts as equal to {other}, but its price is {ratio:.2} times that of {other}"
        );
        Notice::new(NoticeCode::UnequalPrices, message).about(Subject::Instrument(id))
    })
}

fn of_derivative(run: &Run, id: InstrumentId) -> Option<Notice> {
    let (instrument, price) = (&run.snapshot()[id], run.market().price(id).ok()?);
    let series = instrument.option.and_then(|_| run.options.get(id).ok());
    let (code, text) = match series.map(|series| (series, series.source)) {
        None if instrument.kind == Kind::Future && price < 0.0 => (
            NoticeCode::NegativePrice,
            format!("its price is {}", text::number(price)),
        ),
        Some((_, VolatilitySource::Expiry)) => (
            NoticeCode::ExpiryDay,
            "it expires today, and is valued at its intrinsic value".into(),
        ),
        Some((series, source @ (VolatilitySource::Neighbour | VolatilitySource::Underlying))) => (
            NoticeCode::VolatilityBorrowed,
            format!(
                "no volatility fits its close of {}, so it takes the {source}'s {}",
                text::number(price),
                text::percent(series.volatility)
            ),
        ),
        Some((series, VolatilitySource::Given))
            if price < series.contract.intrinsic(series.spot).min(series.value) * 0.99 =>
        {
            (
                NoticeCode::BelowIntrinsicValue,
                format!(
                    "its close of {} is below its intrinsic value",
                    text::number(price)
                ),
            )
        }
        Some((series, _)) => {
            let (price, fair) = (
                text::number(price),
                text::cents(fair_value(run, id, series, price)?),
            );
            (
                NoticeCode::SuspectedOptionPrice,
                format!(
                    "its close of {price} is far from its model value of about {fair}: a bad tick?"
                ),
            )
        }
        None => return None,
    };
    Some(Notice::new(code, format!("{}: {text}", instrument.id)).about(Subject::Instrument(id)))
}

/// What an option should be worth, where its close is far from that: by a factor of 2, and by 1% of the underlying.
/// A close that is too high is credited as value, and no history of it tells a bad tick from a real move.
fn fair_value(run: &Run, id: InstrumentId, series: &Series, price: f64) -> Option<f64> {
    let fair = match series.source {
        VolatilitySource::Given => series.value,
        _ => {
            let usual = run.options.usual_volatility(id)?;
            let far = !is_near(series.volatility, usual, 2.0);
            far.then(|| series.contract.at(usual).value(series.spot))?
        }
    };
    ((price - fair).abs() > 0.01 * series.spot && !is_near(price, fair, 2.0)).then_some(fair)
}
