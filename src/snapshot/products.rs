//! The `products` and `spreads` tables.

use std::collections::BTreeMap;

use super::{
    Instrument, Problem, Snapshot,
    ids::{self, Ids},
    mix,
    read::Reader,
    schema,
};
use crate::{domain::*, params::ProductOverride};

#[derive(Clone, Debug)]
pub(crate) struct Product {
    pub id: Name,
    pub terms: Dated<ProductTerms>,
}

/// Charges are in price points per unit.
#[derive(Clone, Debug)]
pub(crate) struct ProductTerms {
    pub name: Option<Name>,
    pub underlying: InstrumentId,
    pub class: Option<ProductClass>,
    pub price_scan: Option<f64>,
    pub vol_scan: Option<f64>,
    pub calendar_charge: Option<f64>,
    pub short_option_minimum: f64,
    pub rate: f64,
    pub dividend_yield: f64,
    pub proxy: Option<Name>,
    pub delivery_days: usize,
    pub delivery_charge: f64,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SpreadRule {
    pub priority: i32,
    /// Each leg's product and ratio.
    pub legs: [(ProductId, f64); 2],
    pub credit: f64,
    pub origin: Origin,
}

/// Also gives each future and option its product. The spreads are in order of priority.
pub(super) fn load(
    reader: &mut Reader<'_>,
    ids: &Ids,
    instruments: &mut [Instrument],
) -> (Vec<Product>, Vec<Dated<SpreadRule>>) {
    let (mut products, mut proxies) = (BTreeMap::<Name, Dated<ProductTerms>>::new(), Vec::new());
    reader.rows(&schema::PRODUCTS, |row| {
        let Some(versions) = row
            .name("product")
            .map(|id| products.entry(id).or_default())
        else {
            return;
        };
        let Some(underlying) = ids.resolve(row, "underlying") else {
            return;
        };
        let or_zero = |column: &str| row.number(column).unwrap_or(0.0);
        let terms = ProductTerms {
            name: row.name("name"),
            underlying,
            class: row.word("class"),
            price_scan: row.number("price_scan"),
            vol_scan: row.number("vol_scan"),
            calendar_charge: row.number("calendar_charge"),
            short_option_minimum: or_zero("short_option_minimum"),
            rate: or_zero("rate"),
            dividend_yield: or_zero("dividend_yield"),
            proxy: row.name("proxy"),
            delivery_days: row.whole("delivery_days").unwrap_or(0) as usize,
            delivery_charge: or_zero("delivery_charge"),
            origin: row.origin(),
        };
        proxies.extend(
            row.name("proxy")
                .map(|proxy| ("proxy", proxy, row.origin())),
        );
        if !versions.insert(row.day("valid_from"), terms) {
            row.refuse::<()>("product", ids::UNIQUE_OR_DATED);
        }
    });
    let product_ids = Ids::new(reader, &schema::PRODUCTS, products.keys());
    instruments.iter_mut().for_each(|one| {
        one.product = one
            .product_name
            .as_ref()
            .and_then(|name| product_ids.get(name))
    });
    let named = instruments
        .iter()
        .filter_map(|one| Some(("product", one.product_name.clone()?, one.origin)));
    // A COH account can hold futures and options without a products table.
    if reader.has(&schema::PRODUCTS) && !reader.is_broken(&schema::PRODUCTS) {
        for (column, name, origin) in named
            .chain(proxies)
            .filter(|(_, name, _)| !products.contains_key(name))
        {
            let file = &reader.files[origin.file as usize].name;
            reader.problems.push_with(|| {
                Problem::cell(
                    file,
                    origin.line,
                    column,
                    &name,
                    &product_ids.expected(&name),
                )
            });
        }
    }
    for (id, name) in products.keys().enumerate() {
        let undated = instruments
            .iter()
            .filter(|one| one.product == Some(id.into()) && one.expiry.is_none());
        let ids: Vec<&str> = undated.map(|future| &*future.id).collect();
        if ids.len() > 1 {
            let message = format!(
                "{name}: {} have no expiry, so no calendar charge applies between them",
                text::some_of(&ids)
            );
            reader.notices.push(
                Notice::new(NoticeCode::BlankExpiry, message).about(Subject::Product(id.into())),
            );
        }
    }
    (
        products
            .into_iter()
            .map(|(id, terms)| Product { id, terms })
            .collect(),
        load_spreads(reader, &product_ids),
    )
}

fn load_spreads(reader: &mut Reader<'_>, products: &Ids) -> Vec<Dated<SpreadRule>> {
    let mut spreads = BTreeMap::<i32, Dated<SpreadRule>>::new();
    reader.rows(&schema::SPREADS, |row| {
        let legs = [("product_a", "ratio_a"), ("product_b", "ratio_b")].map(|(product, ratio)| {
            Some((
                products.resolve(row, product)?,
                row.number(ratio).unwrap_or(1.0),
            ))
        });
        let (Some(priority), Some(credit), [Some(a), Some(b)]) =
            (row.whole("priority"), row.number("credit"), legs)
        else {
            return;
        };
        if a.0 == b.0 {
            row.refuse::<()>("product_b", "another product than product_a");
        } else if !spreads.entry(priority).or_default().insert(
            row.day("valid_from"),
            SpreadRule {
                priority,
                legs: [a, b],
                credit,
                origin: row.origin(),
            },
        ) {
            row.refuse::<()>("priority", ids::UNIQUE_OR_DATED);
        }
    });
    spreads.into_values().collect()
}

impl Snapshot {
    /// The snapshot with `derivatives.product."ID"` written into its products, so that every model sees one set of terms.
    pub fn with_product_overrides(
        &self,
        overrides: &BTreeMap<String, ProductOverride>,
    ) -> Result<Self, super::UnknownId> {
        let mut products = self.products.to_vec();
        for (id, own) in overrides {
            let proxy = own
                .proxy
                .as_ref()
                .map(|proxy| self.find_product(proxy).map(|found| self[found].id.clone()))
                .transpose()?;
            for terms in products[self.find_product(id)?.index()]
                .terms
                .versions_mut()
            {
                *terms = ProductTerms {
                    class: own.class.or(terms.class),
                    price_scan: own.price_scan.or(terms.price_scan),
                    vol_scan: own.vol_scan.or(terms.vol_scan),
                    calendar_charge: own.calendar_charge.or(terms.calendar_charge),
                    short_option_minimum: own
                        .short_option_minimum
                        .unwrap_or(terms.short_option_minimum),
                    rate: own.rate.unwrap_or(terms.rate),
                    dividend_yield: own.dividend_yield.unwrap_or(terms.dividend_yield),
                    proxy: proxy.clone().or(terms.proxy.clone()),
                    delivery_days: own.delivery_days.unwrap_or(terms.delivery_days),
                    delivery_charge: own.delivery_charge.unwrap_or(terms.delivery_charge),
                    ..terms.clone()
                };
            }
        }
        // Only these terms reach beyond the scan, into positions and option values.
        let reaching = overrides.iter().filter(|(_, own)| {
            own.rate.is_some() || own.dividend_yield.is_some() || own.delivery_days.is_some()
        });
        let pricing_digest = reaching.fold(0, |digest, (id, own)| {
            mix(
                digest,
                format!(
                    "{id} {:?} {:?} {:?}",
                    own.rate, own.dividend_yield, own.delivery_days
                ),
            )
        });
        Ok(Self {
            products: products.into(),
            pricing_digest,
            ..self.clone()
        })
    }
}
