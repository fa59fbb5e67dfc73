//! The `products` and `spreads` tables.

use std::collections::BTreeMap;

use super::{
    Instrument,
    ids::{self, IdIndex},
    read::{Reader, TableRow},
    schema::{InstrumentsTable, ProductsTable, SnapshotTable, SpreadsTable, TableColumn, Text},
};
use crate::domain::{
    Dated, InstrumentId, Name, Notice, NoticeCode, Origin, ProductClass, ProductId, Subject, text,
};

/// The futures and options on one underlying, which are margined together.
#[derive(Clone, Debug)]
pub(crate) struct Product {
    pub id: Name,
    pub terms: Dated<ProductTerms>,
}

/// One row of `products`. [`ProductsTable`] says what each field means. Charges are in price points per unit.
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

/// One row of `spreads`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpreadRule {
    pub priority: i32,
    /// Each leg's product and ratio.
    pub legs: [(ProductId, f64); 2],
    pub credit: f64,
    pub origin: Origin,
}

/// The products in order of id, and their index. Also gives each future and option its product.
pub(super) fn load(
    reader: &mut Reader<'_>,
    instrument_ids: &IdIndex<InstrumentId>,
    instruments: &mut [Instrument],
) -> (Vec<Product>, IdIndex<ProductId>) {
    let mut versions_by_id = BTreeMap::<Name, Dated<ProductTerms>>::new();
    let mut proxies = Vec::new();
    reader.rows(|row| {
        let Some(id) = row.name(ProductsTable::PRODUCT) else {
            return;
        };
        // The product is known even if its row is refused, which spares the user further problems.
        let versions = versions_by_id.entry(id).or_default();
        let Some(terms) = read_terms(row, instrument_ids) else {
            return;
        };
        if let Some(proxy) = &terms.proxy {
            proxies.push((proxy.clone(), terms.origin));
        }
        if !versions.insert(row.day(ProductsTable::VALID_FROM), terms) {
            row.refuse(ProductsTable::PRODUCT, ids::UNIQUE_OR_DATED);
        }
    });

    let ids = IdIndex::new(reader, ProductsTable::SCHEMA, versions_by_id.keys());
    // A COH account can hold futures and options without a products table.
    let must_be_known =
        reader.has(ProductsTable::SCHEMA) && !reader.is_broken(ProductsTable::SCHEMA);
    for instrument in instruments.iter_mut() {
        if let Some(name) = &instrument.product_name {
            instrument.product = ids.get(name);
            if must_be_known && instrument.product.is_none() {
                reader.refuse_id(instrument.origin, InstrumentsTable::PRODUCT, name, || {
                    ids.expected(name)
                });
            }
        }
    }
    for (proxy, origin) in proxies {
        if must_be_known && ids.get(&proxy).is_none() {
            reader.refuse_id(origin, ProductsTable::PROXY, &proxy, || {
                ids.expected(&proxy)
            });
        }
    }
    for (position, name) in versions_by_id.keys().enumerate() {
        if let Some(notice) = question_blank_expiries(position.into(), name, instruments) {
            reader.notices.push(notice);
        }
    }
    let products = versions_by_id
        .into_iter()
        .map(|(id, terms)| Product { id, terms });
    (products.collect(), ids)
}

fn read_terms(
    row: &mut TableRow<'_, ProductsTable>,
    instruments: &IdIndex<InstrumentId>,
) -> Option<ProductTerms> {
    Some(ProductTerms {
        underlying: instruments.resolve(row, ProductsTable::UNDERLYING)?,
        name: row.name(ProductsTable::NAME),
        class: row.word(ProductsTable::CLASS),
        price_scan: row.number(ProductsTable::PRICE_SCAN),
        vol_scan: row.number(ProductsTable::VOL_SCAN),
        calendar_charge: row.number(ProductsTable::CALENDAR_CHARGE),
        short_option_minimum: row
            .number(ProductsTable::SHORT_OPTION_MINIMUM)
            .unwrap_or(0.0),
        rate: row.number(ProductsTable::RATE).unwrap_or(0.0),
        dividend_yield: row.number(ProductsTable::DIVIDEND_YIELD).unwrap_or(0.0),
        proxy: row.name(ProductsTable::PROXY),
        delivery_days: row.whole(ProductsTable::DELIVERY_DAYS).unwrap_or(0) as usize,
        delivery_charge: row.number(ProductsTable::DELIVERY_CHARGE).unwrap_or(0.0),
        origin: row.origin(),
    })
}

/// A notice if several of a product's futures have no expiry.
fn question_blank_expiries(
    product: ProductId,
    name: &str,
    instruments: &[Instrument],
) -> Option<Notice> {
    let undated: Vec<&str> = instruments
        .iter()
        .filter(|future| future.product == Some(product) && future.expiry.is_none())
        .map(|future| &*future.id)
        .collect();
    if undated.len() < 2 {
        return None;
    }
    let message = format!(
        "{name}: {} have no expiry, so no calendar charge applies between them",
        text::some_of(&undated)
    );
    Some(Notice::new(NoticeCode::BlankExpiry, message).about(Subject::Product(product)))
}

/// The spreads, in order of priority.
pub(super) fn load_spreads(
    reader: &mut Reader<'_>,
    products: &IdIndex<ProductId>,
) -> Vec<Dated<SpreadRule>> {
    let mut spreads = BTreeMap::<i32, Dated<SpreadRule>>::new();
    reader.rows(|row| {
        let Some(rule) = read_spread(row, products) else {
            return;
        };
        let versions = spreads.entry(rule.priority).or_default();
        if !versions.insert(row.day(SpreadsTable::VALID_FROM), rule) {
            row.refuse(SpreadsTable::PRIORITY, ids::UNIQUE_OR_DATED);
        }
    });
    spreads.into_values().collect()
}

fn read_spread(
    row: &mut TableRow<'_, SpreadsTable>,
    products: &IdIndex<ProductId>,
) -> Option<SpreadRule> {
    let leg_a = read_leg(
        row,
        products,
        SpreadsTable::PRODUCT_A,
        SpreadsTable::RATIO_A,
    );
    let leg_b = read_leg(
        row,
        products,
        SpreadsTable::PRODUCT_B,
        SpreadsTable::RATIO_B,
    );
    let rule = SpreadRule {
        priority: row.whole(SpreadsTable::PRIORITY)?,
        legs: [leg_a?, leg_b?],
        credit: row.number(SpreadsTable::CREDIT)?,
        origin: row.origin(),
    };
    let [(product_a, _), (product_b, _)] = rule.legs;
    if product_a == product_b {
        row.refuse(SpreadsTable::PRODUCT_B, "another product than product_a");
        return None;
    }
    Some(rule)
}

fn read_leg(
    row: &mut TableRow<'_, SpreadsTable>,
    products: &IdIndex<ProductId>,
    product: TableColumn<SpreadsTable, Text>,
    ratio: TableColumn<SpreadsTable, f64>,
) -> Option<(ProductId, f64)> {
    Some((
        products.resolve(row, product)?,
        row.number(ratio).unwrap_or(1.0),
    ))
}
