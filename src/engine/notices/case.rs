//! Notices about the parameters and the files, which hold for any result.

use crate::{
    domain::*,
    doubts::{no_scenarios, old_prices},
    engine::case::Case,
    market::Market,
    models::derivatives,
    params::PampParams,
};

impl Case {
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = self.overrides.legal_warnings();
        notices.extend(floors_above_caps(&self.params().pamp));
        let doubts = [
            no_scenarios(self.market(), self.params()),
            old_prices(self.market()),
        ];
        for doubt in doubts.into_iter().flatten() {
            if self.market().confirmation(&doubt).is_none() {
                notices.push(doubt.notice());
            }
        }
        notices.extend(self.euro_defaults());
        notices.extend(evening_closes(self.market()));
        notices.extend(self.snapshot().notices.iter().cloned());
        notices
    }

    /// The built-in amounts are the sources', in euros, and are not converted.
    fn euro_defaults(&self) -> Option<Notice> {
        let base = self.market().base();
        if base == Currency::EUR {
            return None;
        }
        let keys: Vec<String> = self
            .overrides
            .default_amounts()
            .map(|key| key.to_string())
            .collect();
        if keys.is_empty() {
            return None;
        }
        let keys: Vec<&str> = keys.iter().map(String::as_str).collect();
        let message = format!(
            "the base currency is {base}, but the defaults of {} are sized in euros; set them in params.toml",
            text::some_of(&keys)
        );
        Some(Notice::new(NoticeCode::EuroDefaults, message))
    }

    /// Notices about the derivatives products and their spreads.
    pub fn product_notices(&self) -> Vec<Notice> {
        let market = self.market();
        let mut notices = Vec::new();
        for product in market.product_ids() {
            notices.extend(derivatives::product_notices(
                market,
                &self.params().derivatives,
                product,
            ));
        }
        notices.extend(derivatives::spread_notices(market));
        notices
    }
}

fn floors_above_caps(params: &PampParams) -> Vec<Notice> {
    let mut notices = Vec::new();
    for kind in Kind::CASH {
        if let Some(own) = params.of(kind)
            && own.floor > own.cap
        {
            let message = format!(
                "pamp.{kind}.floor is above the cap of {}; the floor holds",
                text::rate(own.cap)
            );
            notices.push(Notice::new(NoticeCode::FloorAboveCap, message));
        }
    }
    notices
}

/// An intraday run of a past day finds that day's closes, which were not known at its time.
fn evening_closes(market: &Market) -> Option<Notice> {
    let cut_off = market.moment().cut_off?;
    let today = market.t().filter(|_| market.price_day() == market.day())?;
    let unmarked = market
        .instrument_ids()
        .filter(|id| market.history(*id).is_own(today) && market.mark(*id).is_none())
        .count();
    if unmarked == 0 {
        return None;
    }
    let message = format!(
        "{} without a mark by {cut_off} took the close of that evening, which the run could not have known",
        text::count(unmarked, "instrument")
    );
    Some(Notice::new(NoticeCode::EveningClose, message))
}
