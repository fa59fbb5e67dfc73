//! The notices of a run.

use super::{AccountResult, Case, Margin, Run};
use crate::{
    domain::*,
    models::{collateral::Bar, derivatives::var::Estimator, options::VolatilitySource},
    snapshot::{Asset, Market, Relation},
};

/// Further notices of one kind are counted.
const PER_CODE: usize = 25;
/// Prices or FX rates this many calendar days older than the run get a notice.
const OLD_DAYS: i32 = 5;

impl Case {
    /// Notices about the parameters and the files, which hold for any result.
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = self.overrides.legal_warnings();
        for kind in Kind::CASH {
            if let Some(params) = self.params.pamp.of(kind).filter(|params| params.floor > params.cap) {
                let message =
                    format!("pamp.{kind}.floor is above the cap of {}; the floor holds", text::rate(params.cap));
                notices.push(Notice::new("floor_above_cap", message));
            }
        }
        if self.params.coh.financial_resources.is_some()
            && !self.snapshot().scenarios.iter().any(|one| one.exists_on(self.market.day()))
        {
            notices.push(Notice::new(
                "no_scenarios",
                "the large position add-on was not assessed, since the stress table has no scenario",
            ));
        }
        let (market, price_day) = (&self.market, self.market.price_day());
        if market.day() - price_day > OLD_DAYS {
            notices.push(Notice::new(
                "old_prices",
                format!("the last prices up to {} are from {price_day}", market.day()),
            ));
        }
        notices.extend(self.snapshot().notices.iter().cloned());
        notices
    }

    pub fn product_notices(&self) -> Vec<Notice> {
        let estimator = Estimator::new(&self.market, &self.params.derivatives);
        let generous = self
            .snapshot()
            .spreads
            .iter()
            .filter_map(|rule| rule.on(self.market.day()))
            .filter(|rule| rule.credit > 0.8)
            .map(|rule| {
                let message = format!(
                    "spread {} has a credit of {}. Regulation (EU) 153/2013, article 27, asks for at most 80%.",
                    rule.priority,
                    text::rate(rule.credit)
                );
                Notice::new("legal_minimum", message).about(Subject::Line(rule.origin))
            });
        self.snapshot().product_ids().flat_map(|product| estimator.notices(product)).chain(generous).collect()
    }

    /// The first clearing day that a PAMP set of any kind reaches back to.
    pub fn lookback_start(&self) -> usize {
        let kinds = Kind::CASH.into_iter().filter_map(|kind| self.params.pamp.of(kind));
        let own = kinds.clone().flat_map(|kind| kind.lookbacks.iter().map(|lookback| lookback + kind.holding_days));
        let extra = kinds.flat_map(|kind| kind.extra_sets.iter().map(|set| set.lookback + set.holding_days));
        self.market.days().len().saturating_sub(own.chain(extra).max().unwrap_or(0))
    }
}

pub(super) fn of_run(run: &Run) -> Vec<Notice> {
    let mut notices = Vec::new();
    for account in &run.accounts {
        if let Err(reason) = &account.margin {
            let message =
                format!("{} is incomplete and left out of all totals: {reason}", run.snapshot()[account.id].id);
            notices.push(Notice::new("incomplete_account", message).about(Subject::Account(account.id)));
        }
    }
    notices.extend(run.case.notices());
    notices.extend(run.accounts.iter().flat_map(|account| of_account(run, account)));
    notices.extend(run.case.product_notices());
    notices.extend(of_limits(run));
    notices.extend(of_holdings(run));
    notices
}

impl Run {
    /// What one account says about its own figures.
    pub fn account_notices(&self, account: AccountId) -> Vec<Notice> {
        of_account(self, self.account(account))
    }
}

fn of_account(run: &Run, account: &AccountResult) -> Vec<Notice> {
    let (snapshot, terms) = (run.snapshot(), run.market().terms(account.id));
    let mut found: Vec<(&str, String)> = Vec::new();
    let member = &snapshot[snapshot[account.id].member].id;
    match &account.margin {
        Ok(Margin::Rbm(_)) if terms.rating.is_none() => {
            found.push(("blank_rating", format!("member {member} has no rating, which counts as the worst")));
        }
        Ok(Margin::Power(_)) if terms.power_rating.is_none() => {
            found.push(("blank_rating", format!("member {member} has no power rating, which counts as the worst")));
        }
        Ok(Margin::Coh(margin)) if !margin.unassessed.is_empty() => {
            let ids: Vec<&str> = margin.unassessed.iter().map(|id| &*snapshot[*id].id).collect();
            found.push((
                "liquidity_not_assessed",
                format!("liquidity was not assessed for {}, for lack of volumes", text::some_of(&ids)),
            ));
        }
        _ => {}
    }
    for holding in account.collateral.iter().flat_map(|collateral| &collateral.holdings) {
        if let (Asset::Security(id), Some(bar)) = (holding.pledge.asset, holding.barred) {
            let code = if bar == Bar::OwnIssue { "own_issue_collateral" } else { "ineligible_collateral" };
            found.push((code, format!("{} is {}, and counts as no collateral", snapshot[id].id, bar.words())));
        }
    }
    let notice = |(code, text)| {
        Notice::new(code, format!("{}: {text}", snapshot[account.id].id)).about(Subject::Account(account.id))
    };
    found.into_iter().map(notice).collect()
}

fn of_limits(run: &Run) -> Vec<Notice> {
    let mut notices = Vec::new();
    for (id, limit) in run.limits() {
        let mut note = |code, text: String| {
            notices.push(Notice::new(code, format!("{}: {text}", run.snapshot()[id].id)).about(Subject::Account(id)))
        };
        for (order, why) in limit.unpriced() {
            let (product, place) = (&order.product, run.snapshot().place(order.origin));
            note(
                "unpriced_order",
                format!(
                    "the order for {product} on {} ({place}) is left out of the limit's use: {why}",
                    order.delivery
                ),
            );
        }
        if limit.used() > limit.limit {
            note(
                "limit_exceeded",
                format!("trades and orders use {} of a position limit of {}", limit.used(), limit.limit),
            );
        }
    }
    notices
}

/// Doubts about the prices and FX rates of what is held or pledged.
fn of_holdings(run: &Run) -> Vec<Notice> {
    let (market, snapshot) = (run.market(), run.snapshot());
    let mut held = vec![false; snapshot.instruments.len()];
    let mut currencies = std::collections::BTreeSet::new();
    for account in &run.accounts {
        account
            .book
            .iter()
            .flat_map(|book| &book.positions)
            .for_each(|position| held[position.instrument.index()] = true);
        for holding in account.collateral.iter().flat_map(|collateral| &collateral.holdings) {
            match holding.pledge.asset {
                Asset::Security(id) => held[id.index()] = true,
                Asset::Cash(currency) => drop(currencies.insert(currency)),
            }
        }
    }
    // A margin also rests on the prices of what a holding is on, or is related to.
    for id in snapshot.instrument_ids().filter(|id| held[id.index()]).collect::<Vec<_>>() {
        let scanned = market.product_of(id).map(|terms| terms.underlying);
        let primary = snapshot[market.root(id)].relation.map(Relation::primary);
        market.chain(id).chain(scanned).chain(primary).for_each(|source| held[source.index()] = true);
    }
    let (held, from) = (snapshot.instrument_ids().filter(|id| held[id.index()]), run.case.lookback_start());
    let mut notices = Vec::new();
    for id in held {
        currencies.insert(snapshot[id].currency);
        notices.extend(of_derivative(run, id));
        notices.extend(other_currency(market, id).or_else(|| unequal_prices(market, id)));
        notices.extend(market.doubts(id, from).iter().map(|doubt| doubt.notice(market)));
    }
    for currency in currencies {
        if let Some((date, _)) =
            snapshot.fx.on(currency, market.price_day()).filter(|(date, _)| market.price_day() - *date > OLD_DAYS)
        {
            notices.push(Notice::new("stale_fx_rate", format!("{currency}: no FX rate since {date}")));
        }
    }
    notices
}

fn other_currency(market: &Market, id: InstrumentId) -> Option<Notice> {
    let (own, underlying) = (&market.snapshot[id], &market.snapshot[market.product_of(id)?.underlying]);
    (own.kind.is_derivative() && own.currency != underlying.currency).then(|| {
        let message = format!(
            "{} is in {}, but the scan converts it from {}, the currency of {}",
            own.id, own.currency, underlying.currency, underlying.id
        );
        Notice::new("currency_mismatch", message).about(Subject::Instrument(id))
    })
}

/// Units that net one for one should be worth about the same.
fn unequal_prices(market: &Market, id: InstrumentId) -> Option<Notice> {
    let Relation::EqualTo(primary) = market.snapshot[id].relation? else { return None };
    let in_base = |id: InstrumentId| Some(market.price(id).ok()? / market.rate(market.snapshot[id].currency).ok()?);
    let ratio = in_base(id)? / in_base(primary)?;
    (!(0.8..1.25).contains(&ratio)).then(|| {
        let (own, other) = (&market.snapshot[id].id, &market.snapshot[primary].id);
        let message = format!("{own} counts as equal to {other}, but its price is {ratio:.2} times that of {other}");
        Notice::new("unequal_prices", message).about(Subject::Instrument(id))
    })
}

fn of_derivative(run: &Run, id: InstrumentId) -> Option<Notice> {
    let (instrument, price) = (&run.snapshot()[id], run.market().price(id).ok()?);
    let series = instrument.option.and_then(|_| run.options.get(id).ok());
    let (code, text) = match series.map(|series| (series, series.source)) {
        None if instrument.kind == Kind::Future && price < 0.0 => {
            ("negative_price", format!("its price is {}", text::number(price)))
        }
        Some((_, VolatilitySource::Expiry)) => {
            ("expiry_day", "it expires today, and is valued at its intrinsic value".into())
        }
        Some((series, source @ (VolatilitySource::Neighbour | VolatilitySource::Underlying))) => (
            "volatility_borrowed",
            format!(
                "no volatility fits its close of {}, so it takes the {source}'s {}",
                text::number(price),
                text::percent(series.volatility)
            ),
        ),
        Some((series, VolatilitySource::Given))
            if price < series.contract.intrinsic(series.spot).min(series.value) * 0.99 =>
        {
            ("below_intrinsic_value", format!("its close of {} is below its intrinsic value", text::number(price)))
        }
        _ => return None,
    };
    Some(Notice::new(code, format!("{}: {text}", instrument.id)).about(Subject::Instrument(id)))
}

pub(super) fn abridge(notices: Vec<Notice>) -> Vec<Notice> {
    let mut counts = std::collections::BTreeMap::<&str, usize>::new();
    let within = |notice: &Notice| *counts.entry(notice.code).and_modify(|count| *count += 1).or_insert(1) <= PER_CODE;
    let mut kept: Vec<Notice> = notices.into_iter().filter(within).collect();
    for (code, count) in counts.into_iter().filter(|(_, count)| *count > PER_CODE) {
        kept.push(Notice::new(code, format!("and {} more of the kind {code}", count - PER_CODE)));
    }
    kept
}
