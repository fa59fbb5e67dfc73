//! A product's terms: its row of the `products` table, under the parameters `derivatives.product."ID"`.

use crate::{
    domain::*,
    market::Market,
    params::{DerivativesParams, Key, ParameterError},
    snapshot::ProductTerms,
};

words!(
    /// The ranges and charges that both a row and a parameter can give. The larger one is, the larger the margin.
    PublishedTerm {
        PriceScan = "price_scan", VolScan = "vol_scan", CalendarCharge = "calendar_charge",
        ShortOptionMinimum = "short_option_minimum", DeliveryCharge = "delivery_charge",
    }
);

impl PublishedTerm {
    pub fn of(self, terms: &ProductTerms) -> Option<f64> {
        match self {
            Self::PriceScan => terms.price_scan,
            Self::VolScan => terms.vol_scan,
            Self::CalendarCharge => terms.calendar_charge,
            Self::ShortOptionMinimum => Some(terms.short_option_minimum),
            Self::DeliveryCharge => Some(terms.delivery_charge),
        }
    }

    /// The parameter that overrides it for one product.
    pub fn key(self, product: &str) -> Result<Key, ParameterError> {
        Key::parse(&format!("derivatives.product.\"{product}\".{self}"))
    }
}

/// What the `products` table has where the parameter `key` is unset, in that parameter's units.
pub(crate) fn published_value(market: &Market, key: &Key) -> Option<f64> {
    let ["derivatives", "product", id, name] = key.path()[..] else {
        return None;
    };
    let term = PublishedTerm::from_word(name).ok()?;
    let row = market.product_row(market.find_product(id)?)?;
    let value = term.of(row)?;
    if term == PublishedTerm::VolScan {
        return Some(value);
    }
    Some(value / market.units_from(row.underlying, None).points(1.0))
}

/// None before the product's first row.
pub(crate) fn product_terms(
    market: &Market,
    params: &DerivativesParams,
    product: ProductId,
) -> Option<ProductTerms> {
    let row = market.product_row(product)?;
    let Some(own) = params.product.get(&**market.product_code(product)) else {
        return Some(row.clone());
    };
    // A parameter has no date, so its price points are in the units of the snapshot's own day.
    let units = market.units_from(row.underlying, None);
    Some(ProductTerms {
        class: own.class.or(row.class),
        price_scan: own
            .price_scan
            .map(|scan| units.points(scan))
            .or(row.price_scan),
        vol_scan: own.vol_scan.or(row.vol_scan),
        calendar_charge: own
            .calendar_charge
            .map(|charge| units.points(charge))
            .or(row.calendar_charge),
        short_option_minimum: own
            .short_option_minimum
            .map_or(row.short_option_minimum, |minimum| units.points(minimum)),
        rate: own.rate.unwrap_or(row.rate),
        dividend_yield: own.dividend_yield.unwrap_or(row.dividend_yield),
        proxy: own.proxy.as_deref().map(Name::from).or(row.proxy.clone()),
        delivery_days: own.delivery_days.unwrap_or(row.delivery_days),
        delivery_charge: own
            .delivery_charge
            .map_or(row.delivery_charge, |charge| units.points(charge)),
        ..row.clone()
    })
}
