//! `buffers`, and a power account's part of `explain`.

use serde_json::{Value, json};

use super::{amount, list};
use crate::{
    domain::*,
    engine::{Case, Run},
    models::power::{self, buffers::ZoneBuffers},
    snapshot::PowerProduct,
};

pub(crate) fn buffers(case: &Case) -> Value {
    let (mut hours, mut blocks, delivery) = (Vec::new(), Vec::new(), case.market.day() + 1);
    for zone in ZoneBuffers::all(&case.market, &case.params.power) {
        for product in zone.products() {
            let estimate = |side: usize| {
                zone.estimates(&product, delivery)
                    .map(|prices| amount(prices[side]))
            };
            let common = json!({ "zone": zone.zone.name.as_deref(), "buffer": zone.buffer(&product), "buy_price": estimate(0), "sell_price": estimate(1) });
            let PowerProduct::Hour(hour, _) = product else {
                blocks.push(super::merge(
                    json!({ "block": product.to_string() }),
                    common,
                ));
                continue;
            };
            let (lookback, tail) = (zone.hours[hour - 1].lookback, zone.hours[hour - 1].tail);
            let [max, min, normal] = [tail.max, tail.min, tail.normal]
                .map(|figure| (tail.observations > 0).then_some(figure));
            let own = json!({ "hour": hour, "lookback": lookback, "observations": tail.observations, "max_spread": max, "min_spread": min, "normal": normal });
            hours.push(super::merge(own, common));
        }
    }
    json!({ "delivery_date": delivery, "hours": hours, "blocks": blocks })
}

pub(super) fn detail(margin: &power::Margin) -> Value {
    json!({
        "mean": amount(margin.mean),
        "sigma": amount(margin.sigma),
        "horizon_days": margin.horizon_days,
        "rounded_margin": Money::round(margin.rounded(margin.horizon_days)),
        "green": Money::round(margin.green),
        "account_margin": Money::round(margin.account_margin(margin.horizon_days)),
        "credit_factor": float(margin.credit_factor),
    })
}

pub(super) fn explain(run: &Run, id: AccountId, margin: &power::Margin) -> Value {
    let limit = run.limits().into_iter().find(|(account, _)| *account == id).map(|(_, limit)| {
        let orders = limit.orders.iter().map(|priced| {
            let order = priced.order;
            json!({
                "delivery_date": order.delivery,
                "product": order.product.to_string(),
                "mwh": order.mwh,
                "price": priced.price.ok().map(amount),
                "value": priced.value().map(amount),
                "must_go": priced.must_go,
                "reason": priced.price.err(),
            })
        });
        json!({ "limit": limit.limit, "use": limit.used(), "partial": limit.headroom().is_none(), "headroom": limit.headroom(), "orders": list(orders) })
    });
    let payments = margin
        .payments
        .iter()
        .map(|(day, paid)| json!({ "delivery_date": day, "payment": amount(*paid) }));
    json!({ "position_limit": limit, "payments": list(payments) })
}
