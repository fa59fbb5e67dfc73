//! Spreads across a product's expiries.
//!
//! KELER CCP, Margining methodology on the derivative markets, "Spread parameter across expiries".

use std::collections::BTreeMap;

use crate::{
    domain::*,
    market::Market,
    math::Bounded,
    params::{DerivativesParams, ExpiryPair},
};

/// The units that are long in one expiry and short in another.
#[derive(Clone, Debug, Default)]
pub(crate) struct ExpirySpreads {
    /// Those of each pair of expiries that has a charge of its own.
    pub paired: Vec<(ExpiryPair, f64)>,
    /// Those that are left: min(Σ long, Σ short).
    pub other_units: f64,
}

impl ExpirySpreads {
    /// Forms `pairs` in their order, each from what those before it left. `nets` has the net units of each expiry.
    pub fn new(nets: &BTreeMap<Option<Day>, f64>, pairs: &[ExpiryPair]) -> Self {
        let mut left = nets.clone();
        let mut paired = Vec::new();
        for pair in pairs {
            let legs = [Some(pair.first), Some(pair.second)];
            let [first, second] = legs.map(|expiry| left.get(&expiry).copied().unwrap_or(0.0));
            if first * second < 0.0 {
                let units = first.abs().at_most(second.abs());
                left.insert(legs[0], first - units.copysign(first));
                left.insert(legs[1], second - units.copysign(second));
                paired.push((*pair, units));
            }
        }
        let long: f64 = left.values().map(|net| net.at_least(0.0)).sum();
        let short: f64 = left.values().map(|net| (-net).at_least(0.0)).sum();
        Self {
            paired,
            other_units: long.at_most(short),
        }
    }

    /// Each pair's units × its own charge, and the other units × `usual_charge`. In price points.
    pub fn charge(&self, usual_charge: f64) -> f64 {
        let of_pairs: f64 = self
            .paired
            .iter()
            .map(|(pair, units)| units * pair.charge)
            .sum();
        self.other_units * usual_charge + of_pairs
    }

    /// The pairs' part of that sum, such as ` + 40.00 × 9 (2026-05-15 against 2026-09-18)`.
    pub fn pairs_in_words(&self) -> String {
        let terms = self.paired.iter().map(|(pair, units)| {
            format!(
                " + {} × {} ({} against {})",
                text::fixed(*units, 2),
                text::number(pair.charge),
                pair.first,
                pair.second
            )
        });
        terms.collect()
    }
}

/// A product's `calendar_pairs`, in the market's units.
pub(crate) fn expiry_pairs(
    market: &Market,
    params: &DerivativesParams,
    product: ProductId,
) -> Vec<ExpiryPair> {
    let (Some(own), Some(row)) = (
        params.product.get(&**market.product_code(product)),
        market.product_row(product),
    ) else {
        return Vec::new();
    };
    let units = market.units_from(row.underlying, None);
    let pairs = own.calendar_pairs.iter();
    pairs
        .map(|pair| ExpiryPair {
            charge: units.points(pair.charge),
            ..*pair
        })
        .collect()
}
