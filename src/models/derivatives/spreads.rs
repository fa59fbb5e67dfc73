//! Credits for positions in two products that offset each other.
//!
//! KELER CCP, Margining methodology on the derivative markets, "Spread across instruments".

use std::collections::BTreeMap;

use super::product::ProductMargin;
use crate::{domain::*, math::Bounded, snapshot::SpreadRule};

/// A spread across two products that was formed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ProductSpread {
    pub rule: SpreadRule,
    /// How many times the rule's ratio was matched.
    pub count: f64,
    pub legs: [SpreadLeg; 2],
}

/// One product's side of a spread.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpreadLeg {
    pub product: ProductId,
    /// The delta that one spread takes.
    pub ratio: f64,
    /// The product's price risk ÷ its net delta.
    pub unit_risk: f64,
    /// Count × ratio × unit risk × the rule's credit.
    pub credit: f64,
}

/// Forms spreads in the order of `rules`, each from the delta that those before it left, and books their credits.
pub(super) fn form<'a>(
    products: &mut BTreeMap<ProductId, ProductMargin>,
    rules: impl Iterator<Item = &'a SpreadRule>,
) -> Vec<ProductSpread> {
    let mut unspread: BTreeMap<ProductId, f64> = products
        .iter()
        .map(|(id, product)| (*id, product.net_delta()))
        .collect();
    let mut spreads = Vec::new();
    for rule in rules {
        let Some(count) = count(rule, &unspread) else {
            continue;
        };
        let legs = rule.legs.map(|(id, ratio)| {
            let product = products.entry(id).or_default();
            let unit_risk = product.price_risk() / product.net_delta().abs();
            let credit = count * ratio * unit_risk * rule.credit;
            product.spread_credit += credit;

            // Written so that a leg that is used up leaves no rounding error to spread again.
            let delta = unspread.entry(id).or_default();
            *delta = ((delta.abs() / ratio - count) * ratio).copysign(*delta);
            SpreadLeg {
                product: id,
                ratio,
                unit_risk,
                credit,
            }
        });
        spreads.push(ProductSpread {
            rule: *rule,
            count,
            legs,
        });
    }
    spreads
}

/// How many spreads a rule finds; none unless one product is long and the other short.
fn count(rule: &SpreadRule, deltas: &BTreeMap<ProductId, f64>) -> Option<f64> {
    let [(first, first_ratio), (second, second_ratio)] = rule.legs;
    let first = deltas.get(&first)?;
    let second = deltas.get(&second)?;
    if first * second >= 0.0 {
        return None;
    }
    Some((first.abs() / first_ratio).at_most(second.abs() / second_ratio))
}
