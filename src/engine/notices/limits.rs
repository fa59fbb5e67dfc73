//! Notices about the position limits of power accounts.

use crate::{
    domain::*,
    engine::{inputs::RunInputs, results::Results},
    market::Market,
    models::power::limits::PositionLimit,
};

pub(super) fn notices(inputs: &RunInputs, results: &Results) -> Vec<Notice> {
    let market = inputs.market();
    let mut notices = Vec::new();
    for (account, limit) in results.position_limits(inputs) {
        let own = match limit {
            Ok(limit) => of_limit(market, &limit),
            Err(reason) => {
                let message = format!("the use of its position limit is unknown: {reason}");
                vec![Notice::new(NoticeCode::LimitExceeded, message)]
            }
        };
        let subject = Subject::Account(account);
        notices.extend(
            own.into_iter()
                .map(|notice| notice.named(&market[account].id, subject)),
        );
    }
    notices
}

fn of_limit(market: &Market, limit: &PositionLimit<'_>) -> Vec<Notice> {
    let mut notices = Vec::new();
    for (order, reason) in limit.unpriced() {
        let message = format!(
            "the order for {} on {} ({}) is left out of the limit's use: {reason}",
            order.product,
            order.delivery,
            market.place(order.origin)
        );
        notices.push(Notice::new(NoticeCode::UnpricedOrder, message));
    }
    if limit.used > limit.limit {
        let message = format!(
            "trades and orders use {} of a position limit of {}",
            limit.used, limit.limit
        );
        notices.push(Notice::new(NoticeCode::LimitExceeded, message));
    }
    notices
}
