//! Position limits: an account's unpaid trades and its orders against its collateral.

use std::collections::BTreeMap;

use super::{buffers::ZoneBuffers, calendar, lots, net_by_day};
use crate::{
    domain::*,
    snapshot::{Lot, Market, Order},
};

#[derive(Clone, Debug)]
pub(crate) struct PricedOrder<'a> {
    pub order: &'a Order,
    /// The error says why it has no price.
    pub price: Result<f64, &'static str>,
    pub must_go: bool,
}

impl PricedOrder<'_> {
    pub fn value(&self) -> Option<f64> {
        self.price.ok().map(|price| price * self.order.mwh)
    }
}

pub(crate) struct Limit<'a> {
    pub limit: Money,
    /// Net payments by delivery day: of trades, and of orders.
    pub days: BTreeMap<Day, [f64; 2]>,
    pub orders: Vec<PricedOrder<'a>>,
}

pub(crate) fn value_date(market: &Market, lot: &Lot) -> Day {
    lot.value_date
        .unwrap_or_else(|| calendar::value_date(&market.snapshot.calendar, lot.delivery))
}

fn total(days: &BTreeMap<Day, [f64; 2]>) -> Money {
    Money::from_f64(
        days.values()
            .map(|[trades, orders]| (trades + orders).max(0.0))
            .sum(),
    )
}

impl<'a> Limit<'a> {
    pub fn new(
        market: &'a Market,
        zones: &[ZoneBuffers<'_>],
        account: AccountId,
        limit: Money,
    ) -> Self {
        let unpaid =
            net_by_day(lots(market, account).filter(|lot| value_date(market, lot) >= market.day()));
        let mut days: BTreeMap<Day, [f64; 2]> = unpaid
            .into_iter()
            .map(|(day, net)| (day, [float(net), 0.0]))
            .collect();
        let orders = market.snapshot.power.accounts[account.index()]
            .orders
            .iter();
        let open = orders.filter(|order| {
            calendar::value_date(&market.snapshot.calendar, order.delivery) >= market.day()
        });
        let mut orders: Vec<PricedOrder<'_>> = open
            .map(|order| PricedOrder {
                order,
                price: price(market, zones, order),
                must_go: false,
            })
            .collect();
        for priced in &orders {
            days.entry(priced.order.delivery).or_default()[1] += priced.value().unwrap_or(0.0);
        }
        // The last entered goes first, but not one whose going would free nothing.
        let mut left = days.clone();
        for priced in orders.iter_mut().rev() {
            let (over, day) = (
                total(&left) > limit,
                left.entry(priced.order.delivery).or_default(),
            );
            if let Some(value) = priced
                .value()
                .filter(|value| over && *value > 0.0 && day[0] + day[1] > 0.0)
            {
                (day[1], priced.must_go) = (day[1] - value, true);
            }
        }
        Self {
            limit,
            days,
            orders,
        }
    }

    /// Without the orders that have no price; see `unpriced`.
    pub fn used(&self) -> Money {
        total(&self.days)
    }

    pub fn unpriced(&self) -> impl Iterator<Item = (&Order, &'static str)> {
        self.orders
            .iter()
            .filter_map(|priced| Some((priced.order, priced.price.err()?)))
    }

    /// Unknown while an order has no price.
    pub fn headroom(&self) -> Option<Money> {
        self.unpriced()
            .next()
            .is_none()
            .then(|| self.limit - self.used())
    }
}

fn price(market: &Market, zones: &[ZoneBuffers<'_>], order: &Order) -> Result<f64, &'static str> {
    let zone = market
        .snapshot
        .power
        .zone(order.zone.as_ref())
        .map(|at| &zones[at]);
    let classic = zone.and_then(|zone| zone.classic(&order.product, order.delivery));
    match (order.auction, zone) {
        (Auction::Classic, _) => classic
            .or(order.limit_price)
            .ok_or("it has no classic price and no limit price"),
        (_, None) => Err("its zone has no prices"),
        (_, Some(_)) if classic.is_none() => Err("it has no classic price yet"),
        (_, Some(zone)) => zone
            .estimates(&order.product, order.delivery)
            .map(|prices| prices[usize::from(order.mwh < 0.0)])
            .ok_or("it has no buffer"),
    }
}
