//! An account's scan risk, spreads and requirement. Amounts are in the base currency.

use std::{collections::BTreeMap, sync::Arc};

use super::scan::{SCENARIOS, Scan};
use crate::{domain::*, models::book::Book, snapshot::SpreadRule};

#[derive(Clone, Debug, Default)]
pub(crate) struct ProductMargin {
    pub losses: [f64; SCENARIOS],
    /// Net units × delta, by expiry.
    pub deltas: BTreeMap<Option<Day>, f64>,
    /// Of options sold, and of futures in delivery.
    pub short_units: f64,
    pub delivery_units: f64,
    pub calendar_charge: f64,
    pub spread_credit: f64,
    pub short_option_minimum: f64,
    pub delivery_charge: f64,
    pub net_liquidation_value: f64,
}

impl ProductMargin {
    /// The first scenario with the largest loss.
    pub fn worst(&self) -> usize {
        (0..SCENARIOS)
            .rev()
            .max_by(|a, b| (self.losses[*a] + 0.0).total_cmp(&(self.losses[*b] + 0.0)))
            .unwrap_or(0)
    }

    pub fn scan_risk(&self) -> f64 {
        self.losses[self.worst()].max(0.0)
    }

    /// The part of the worst loss that is owed to the price, not to volatility or time.
    pub fn price_risk(&self) -> f64 {
        let (worst, losses) = (self.worst(), &self.losses);
        let pair = if worst >= 14 { worst } else { worst ^ 1 };
        (f64::midpoint(losses[worst], losses[pair]) - f64::midpoint(losses[0], losses[1])).max(0.0)
    }

    pub fn net_delta(&self) -> f64 {
        self.deltas.values().sum()
    }

    /// The delta that is long in one expiry and short in another.
    pub fn calendar_units(&self) -> f64 {
        let side = |sign: f64| {
            self.deltas
                .values()
                .map(|delta| (sign * delta).max(0.0))
                .sum::<f64>()
        };
        side(1.0).min(side(-1.0))
    }

    pub fn risk(&self) -> f64 {
        (self.scan_risk() + self.calendar_charge - self.spread_credit)
            .max(self.short_option_minimum)
            + self.delivery_charge
    }
}

/// A spread across two products that was formed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spread {
    pub rule: SpreadRule,
    pub count: f64,
    /// By leg.
    pub unit_risks: [f64; 2],
    pub credits: [f64; 2],
}

#[derive(Clone)]
pub(crate) struct Margin {
    pub scan: Arc<Scan>,
    pub book: Arc<Book>,
    pub products: BTreeMap<ProductId, ProductMargin>,
    pub spreads: Vec<Spread>,
    /// Both are settled in cash, and so are no part of the requirement.
    pub variation_margin: f64,
    pub premium: f64,
}

impl Margin {
    pub fn new(scan: &Arc<Scan>, book: &Arc<Book>) -> Result<Self, String> {
        let market = &scan.market;
        let mut margin = Self {
            scan: scan.clone(),
            book: book.clone(),
            products: BTreeMap::new(),
            spreads: Vec::new(),
            variation_margin: 0.0,
            premium: 0.0,
        };
        for position in &book.positions {
            let (instrument, risk) = (
                &market.snapshot[position.instrument],
                scan.risk(position.instrument)?,
            );
            let (ranges, product) = (
                scan.ranges(risk.product)?,
                margin.products.entry(risk.product).or_default(),
            );
            let per_point = position.units / ranges.rate;
            product
                .losses
                .iter_mut()
                .zip(risk.losses)
                .for_each(|(sum, loss)| *sum += per_point * loss);
            *product.deltas.entry(risk.expiry).or_default() += position.units * risk.delta;
            if instrument.kind == Kind::Option {
                product.short_units += (-position.units).max(0.0);
                product.net_liquidation_value += per_point * position.price;
                margin.premium += position.day_cash / ranges.rate;
            } else {
                let delivering = ranges.terms.delivery_days > 0
                    && instrument
                        .expiry
                        .is_some_and(|expiry| expiry <= market.day());
                product.delivery_units += if delivering {
                    position.units.abs()
                } else {
                    0.0
                };
                margin.variation_margin += position.day_cash / ranges.rate;
            }
        }
        for (id, product) in &mut margin.products {
            let ranges = scan.ranges(*id)?;
            product.short_option_minimum =
                product.short_units * ranges.terms.short_option_minimum / ranges.rate;
            product.delivery_charge =
                product.delivery_units * ranges.terms.delivery_charge / ranges.rate;
            product.calendar_charge =
                product.calendar_units() * ranges.calendar_charge / ranges.rate;
        }
        margin.form_spreads(
            market
                .snapshot
                .spreads
                .iter()
                .filter_map(|rule| rule.on(market.day())),
        );
        // Written so that NaN fails too.
        let sound = margin.risk() < Money::LIMIT
            && margin
                .products
                .values()
                .flat_map(|product| product.losses)
                .all(f64::is_finite);
        if sound {
            Ok(margin)
        } else {
            Err(format!(
                "its margin is over the limit of {}",
                text::number(Money::LIMIT)
            ))
        }
    }

    fn form_spreads<'a>(&mut self, rules: impl Iterator<Item = &'a SpreadRule>) {
        let mut left: BTreeMap<ProductId, f64> = self
            .products
            .iter()
            .map(|(id, product)| (*id, product.net_delta()))
            .collect();
        for rule in rules {
            let deltas = rule
                .legs
                .map(|(product, _)| left.get(&product).copied().unwrap_or(0.0));
            if deltas[0] * deltas[1] >= 0.0 {
                continue;
            }
            let count = (deltas[0].abs() / rule.legs[0].1).min(deltas[1].abs() / rule.legs[1].1);
            let mut spread = Spread {
                rule: *rule,
                count,
                unit_risks: [0.0; 2],
                credits: [0.0; 2],
            };
            for (leg, (id, ratio)) in rule.legs.into_iter().enumerate() {
                let product = self.products.entry(id).or_default();
                spread.unit_risks[leg] = product.price_risk() / product.net_delta().abs();
                spread.credits[leg] = count * ratio * spread.unit_risks[leg] * rule.credit;
                product.spread_credit += spread.credits[leg];
                // A leg that is used up must not leave a rounding error to spread again.
                left.insert(
                    id,
                    ((deltas[leg].abs() / ratio - count) * ratio).copysign(deltas[leg]),
                );
            }
            self.spreads.push(spread);
        }
    }

    pub fn risk(&self) -> f64 {
        self.products.values().map(ProductMargin::risk).sum()
    }

    pub fn net_liquidation_value(&self) -> f64 {
        self.products
            .values()
            .map(|product| product.net_liquidation_value)
            .sum()
    }

    pub fn requirement(&self) -> Money {
        Money::from_f64((self.risk() - self.net_liquidation_value()).max(0.0))
    }
}
