//! What positions are valued at.

use rust_decimal::Decimal;

use crate::{domain::*, market::Market, work::Lazy};

/// All that a position needs to know of its instrument on one day.
pub(super) struct Quote {
    pub kind: Kind,
    pub currency: Currency,
    pub multiplier: f64,
    pub price: f64,
    /// The same as a decimal.
    pub exact_price: Decimal,
    /// What a trade without a price was made at: the price before any shock of a what-if.
    pub unshocked_price: f64,
    /// Units of its currency per one of the base.
    pub rate: f64,
}

impl Quote {
    pub fn new(market: &Market, id: InstrumentId) -> Result<Self, Unvalued> {
        let instrument = &market[id];
        let price = market.price(id)?;
        Ok(Self {
            kind: instrument.kind,
            currency: instrument.currency,
            multiplier: instrument.multiplier,
            price,
            // A price that is too large for this makes its trades too large as well.
            exact_price: checked_decimal(price).unwrap_or_default(),
            unshocked_price: market.unshocked(id).unwrap_or(price),
            rate: market.rate(instrument.currency)?,
        })
    }
}

/// A market's quotes.
pub(crate) struct Quotes<'a> {
    pub market: &'a Market,
    kept: Option<Lazy<Option<Quote>>>,
}

impl<'a> Quotes<'a> {
    /// Each is looked up when it is needed, and forgotten.
    pub fn for_one_book(market: &'a Market) -> Self {
        Self { market, kept: None }
    }

    /// Each is looked up once.
    pub fn for_many_books(market: &'a Market) -> Self {
        Self {
            market,
            kept: Some(Lazy::new(market.instrument_count())),
        }
    }

    /// None for one book, and for an instrument that has no quote.
    #[inline]
    pub(super) fn kept(&self, id: InstrumentId) -> Option<&Quote> {
        self.kept
            .as_ref()?
            .get(id.index(), || Quote::new(self.market, id).ok())
            .as_ref()
    }
}
