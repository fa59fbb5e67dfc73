//! Notices about the parameters and the files, which hold for any result.

use crate::{
    domain::*, engine::case::Case, market::Market, models::derivatives, params::PampParams,
};

impl Case {
    pub fn notices(&self) -> Vec<Notice> {
        let mut notices = self.overrides.legal_warnings();
        notices.extend(floors_above_caps(&self.params().pamp));
        if self.params().coh.financial_resources.is_some()
            && self.market().scenarios().next().is_none()
        {
            let message = "the large position add-on was not assessed, since the stress table has no scenario";
            notices.push(Notice::new(NoticeCode::NoScenarios, message));
        }
        notices.extend(old_prices(self.market()));
        notices.extend(self.snapshot().notices.iter().cloned());
        notices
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

/// Says so if a business day has passed without any close.
fn old_prices(market: &Market) -> Option<Notice> {
    // Before the end of the day, its own closes cannot be there yet.
    let last_due = match market.moment().run {
        RunName::Im01 | RunName::Im02 => market.day() - 1,
        RunName::Final => market.day(),
    };
    if market.calendar().next_business_day(market.price_day()) > last_due {
        return None;
    }
    let message = format!(
        "the last prices up to {} are from {}",
        market.day(),
        market.price_day()
    );
    Some(Notice::new(NoticeCode::OldPrices, message))
}
