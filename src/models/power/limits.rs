//! Position limits: an account's unpaid trades and its orders against its collateral.
//!
//! CCP Austria, Margin Calculation Methodology, Electricity Spot Market, sections 3.1 and 3.2.

use std::collections::BTreeMap;

use super::{buffers::ZoneBuffers, calendar, payments};
use crate::{
    domain::*,
    market::{Blotter, Market},
    math::Bounded,
    snapshot::Order,
};

words!(
    /// Why an order has no price.
    Unpriced {
        NeitherPrice = "it has no classic price and no limit price",
        NoZone = "its zone has no prices",
        NoClassicPrice = "it has no classic price yet",
        NoBuffer = "it has no buffer",
    }
);

words!(
    /// Why what an order would earn cannot be counted on.
    Unsure {
        NoClassicPrice = "its hours have no classic price yet",
        OutsideLimit = "its limit keeps it from trading at this price",
    }
);

/// A limit this near to a price is level with it: the difference is a rounding error.
const LEVEL_WITHIN: f64 = 1e-9;

#[derive(Clone, Debug)]
pub(crate) struct PricedOrder<'a> {
    pub order: &'a Order,
    pub price: Result<f64, Unpriced>,
    /// Why it frees none of the limit, although it would earn money at its price.
    pub frees_nothing: Option<Unsure>,
    /// The exchange would delete it, to bring the account within its limit.
    pub must_go: bool,
}

impl<'a> PricedOrder<'a> {
    fn new(market: &Market, zones: &[ZoneBuffers<'_>], order: &'a Order) -> Self {
        let zone = market
            .find_zone(order.zone.as_ref())
            .map(|place| &zones[place]);
        let classic = zone.and_then(|zone| zone.classic(&order.product, order.delivery));
        let price = price(zone, classic, order);
        Self {
            order,
            price,
            frees_nothing: price
                .ok()
                .and_then(|price| why_unsure(order, classic, price)),
            must_go: false,
        }
    }

    /// What the account would pay for it; negative for what it can count on earning.
    pub fn value(&self) -> Option<f64> {
        if self.frees_nothing.is_some() {
            return Some(0.0);
        }
        Some(self.price.ok()? * self.order.mwh)
    }
}

/// What an account would pay on balance for one delivery day.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct DayUse {
    pub trades: f64,
    pub orders: f64,
}

impl DayUse {
    /// A net sale frees nothing for other days.
    pub fn used(&self) -> f64 {
        (self.trades + self.orders).at_least(0.0)
    }
}

fn total(days: &BTreeMap<Day, DayUse>) -> Result<Money, Unvalued> {
    Money::from_f64(days.values().map(DayUse::used).sum())
}

/// An account's position limit, and what uses it.
pub(crate) struct PositionLimit<'a> {
    pub account: AccountId,
    /// The value of its collateral.
    pub limit: Money,
    /// Without the orders that have no price; see [`Self::unpriced`].
    pub used: Money,
    pub days: BTreeMap<Day, DayUse>,
    /// In order of entry.
    pub orders: Vec<PricedOrder<'a>>,
}

impl<'a> PositionLimit<'a> {
    pub fn new(
        blotter: &'a Blotter,
        zones: &[ZoneBuffers<'_>],
        account: AccountId,
        limit: Money,
    ) -> Result<Self, Unvalued> {
        let market = blotter.market();
        let mut days = BTreeMap::<Day, DayUse>::new();
        let unpaid = blotter
            .lots(account)
            .filter(|lot| payments::value_date(market.calendar(), lot) >= market.day());
        for payment in payments::net_by_day(unpaid) {
            days.entry(payment.day).or_default().trades = payment.amount;
        }

        let mut orders = Vec::new();
        for order in blotter.orders(account) {
            if calendar::value_date(market.calendar(), order.delivery) < market.day() {
                continue;
            }
            let priced = PricedOrder::new(market, zones, order);
            days.entry(order.delivery).or_default().orders += priced.value().unwrap_or(0.0);
            orders.push(priced);
        }
        mark_those_that_must_go(&mut orders, days.clone(), limit)?;
        Ok(Self {
            account,
            limit,
            used: total(&days)?,
            days,
            orders,
        })
    }

    pub fn unpriced(&self) -> impl Iterator<Item = (&Order, Unpriced)> {
        self.orders
            .iter()
            .filter_map(|priced| Some((priced.order, priced.price.err()?)))
    }

    /// What is left of the limit; unknown while an order has no price.
    pub fn headroom(&self) -> Option<Money> {
        match self.unpriced().next() {
            Some(_) => None,
            None => Some(self.limit - self.used),
        }
    }
}

/// Orders go until the rest fits the limit: the last entered first, but not one whose going would free nothing.
fn mark_those_that_must_go(
    orders: &mut [PricedOrder<'_>],
    mut left: BTreeMap<Day, DayUse>,
    limit: Money,
) -> Result<(), Unvalued> {
    for priced in orders.iter_mut().rev() {
        if total(&left)? <= limit {
            break;
        }
        let day = left.entry(priced.order.delivery).or_default();
        if let Some(value) = priced.value()
            && value > 0.0
            && day.used() > 0.0
        {
            day.orders -= value;
            priced.must_go = true;
        }
    }
    Ok(())
}

/// In the classic auction that auction's price, or the order's limit before it. In the coupling auction, an estimate.
fn price(
    zone: Option<&ZoneBuffers<'_>>,
    classic: Option<f64>,
    order: &Order,
) -> Result<f64, Unpriced> {
    if order.auction == Auction::Classic {
        return classic.or(order.limit_price).ok_or(Unpriced::NeitherPrice);
    }
    let zone = zone.ok_or(Unpriced::NoZone)?;
    if classic.is_none() {
        return Err(Unpriced::NoClassicPrice);
    }
    let estimates = zone
        .estimates(&order.product, order.delivery)
        .ok_or(Unpriced::NoBuffer)?;
    Ok(if order.mwh < 0.0 {
        estimates.sell
    } else {
        estimates.buy
    })
}

/// Why an order that would earn money at `price` may not trade there; none if it would, or if it earns nothing.
///
/// A sale earns at a price above zero, and a purchase at one below. The source is silent, so this rule is ours.
fn why_unsure(order: &Order, classic: Option<f64>, price: f64) -> Option<Unsure> {
    let earns = price * order.mwh < 0.0;
    if !earns {
        return None;
    }
    if classic.is_none() {
        return Some(Unsure::NoClassicPrice);
    }
    (!limit_allows(order, price)).then_some(Unsure::OutsideLimit)
}

/// A sale trades at its limit or above, and a purchase at its limit or below.
fn limit_allows(order: &Order, price: f64) -> bool {
    match order.limit_price {
        None => true,
        Some(limit) if order.mwh < 0.0 => price >= limit - LEVEL_WITHIN,
        Some(limit) => price <= limit + LEVEL_WITHIN,
    }
}
