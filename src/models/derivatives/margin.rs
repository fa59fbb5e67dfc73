//! An account's risk and requirement. Amounts are in the base currency.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    product::ProductMargin,
    scan::Scan,
    spreads::{self, ProductSpread},
};
use crate::{
    domain::*,
    market::Ledger,
    math::Bounded,
    models::{
        book::{Book, Position},
        method::ModelMargin,
    },
};

/// The initial margin, max(0, risk − net liquidation value): what options are worth is due to their buyer.
///
/// KELER CCP, Margining methodology on the derivative markets, "Definition of margin types".
fn initial_margin(risk: f64, net_liquidation_value: f64) -> Result<Money, Unvalued> {
    Money::from_f64((risk - net_liquidation_value).at_least(0.0))
}

/// An account's margin.
#[derive(Clone)]
pub(crate) struct DerivativesMargin {
    pub scan: Arc<Scan>,
    pub book: Arc<Book>,
    pub products: BTreeMap<ProductId, ProductMargin>,
    pub spreads: Vec<ProductSpread>,
    /// The day's gain on futures. It is settled in cash, and so is no part of the requirement.
    pub variation_margin: f64,
    /// What is owed for the day's options, likewise.
    pub premium: f64,
    requirement: Money,
}

impl DerivativesMargin {
    pub fn new(scan: &Arc<Scan>, book: &Arc<Book>) -> Result<Self, Unvalued> {
        let mut margin = Self {
            scan: scan.clone(),
            book: book.clone(),
            products: BTreeMap::new(),
            spreads: Vec::new(),
            variation_margin: 0.0,
            premium: 0.0,
            requirement: Money::ZERO,
        };
        for position in &book.positions {
            margin.add(position)?;
        }
        for (id, product) in &mut margin.products {
            product.charge(scan.ranges(*id)?);
        }
        margin.spreads = spreads::form(&mut margin.products, scan.market().spread_rules());

        let risk = Unvalued::check(margin.risk(), || Unvalued::MarginTooLarge)?;
        for loss in margin
            .products
            .values()
            .flat_map(|product| product.losses.iter())
        {
            Unvalued::check(loss, || Unvalued::MarginTooLarge)?;
        }
        margin.requirement = initial_margin(risk, margin.net_liquidation_value())?;
        Ok(margin)
    }

    /// Adds a position to its product.
    fn add(&mut self, position: &Position) -> Result<(), Unvalued> {
        let market = self.scan.market();
        let instrument = &market[position.instrument];
        let risk = self.scan.risk(position.instrument)?;
        let ranges = self.scan.ranges(risk.product)?;
        let per_point = position.units / ranges.rate;

        let product = self.products.entry(risk.product).or_default();
        product.losses.add(per_point, &risk.losses);
        *product.deltas.entry(risk.expiry).or_default() += position.units * risk.delta;
        if instrument.kind == Kind::Option {
            product.short_units += (-position.units).at_least(0.0);
            product.net_liquidation_value += per_point * position.price;
            self.premium += position.day_cash / ranges.rate;
        } else {
            if instrument
                .expiry
                .is_some_and(|expiry| ranges.is_in_delivery(market, expiry))
            {
                product.delivery_units += position.units.abs();
            }
            self.variation_margin += position.day_cash / ranges.rate;
        }
        Ok(())
    }

    /// The sum of its products' risks.
    pub fn risk(&self) -> f64 {
        self.products.values().map(ProductMargin::risk).sum()
    }

    pub fn net_liquidation_value(&self) -> f64 {
        self.products
            .values()
            .map(|product| product.net_liquidation_value)
            .sum()
    }
}

impl ModelMargin for DerivativesMargin {
    fn requirement(&self) -> Money {
        self.requirement
    }

    /// Whatever it pays beyond its scan risk.
    fn add_ons(&self) -> Result<Money, Unvalued> {
        let products = self.products.values();
        Money::from_f64(
            products
                .map(|product| product.risk() - product.scan_risk())
                .sum(),
        )
    }

    /// The notices of this model are about products, not accounts.
    fn notices(&self, _: &Ledger) -> Vec<Notice> {
        Vec::new()
    }
}
