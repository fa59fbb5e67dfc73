//! The sample's instruments, and the two tables that are written from them.

use super::{
    bonds, csv_file, derivatives, events,
    market::{SimulatedMarket, shock},
    shares, stream,
};
use crate::{
    domain::{Kind, round_to},
    snapshot::{
        MemoryFile,
        schema::{InstrumentsTable, PricesTable, TableColumn, columns},
    },
};

/// The last clearing days that have volumes. Older ones would only make the file larger.
const VOLUME_DAYS: usize = 330;
/// The deviation of the logarithm of a day's volume.
const VOLUME_NOISE: f64 = 0.3;

/// An instrument with its closes.
pub(super) struct Listing {
    pub id: String,
    pub name: String,
    pub kind: Kind,
    pub currency: &'static str,
    /// Further cells of its row in `instruments`.
    terms: Vec<(TableColumn<InstrumentsTable>, String)>,
    /// One entry for each clearing day.
    pub closes: Vec<Option<f64>>,
    /// A usual day's turnover in its currency; 0 if it reports no volume.
    pub turnover: f64,
}

impl Listing {
    /// An instrument in euros that reports no volume.
    pub fn new(id: &str, name: &str, kind: Kind, closes: impl IntoIterator<Item = f64>) -> Self {
        Self {
            id: id.into(),
            name: name.into(),
            kind,
            currency: "EUR",
            terms: Vec::new(),
            closes: closes
                .into_iter()
                .map(|close| Some(round_to_tick(close, kind)))
                .collect(),
            turnover: 0.0,
        }
    }

    pub fn quoted_in(self, currency: &'static str) -> Self {
        Self { currency, ..self }
    }

    pub fn traded(self, turnover: f64) -> Self {
        Self { turnover, ..self }
    }

    /// Fills one more cell of its row in `instruments`.
    pub fn with<V>(
        mut self,
        column: TableColumn<InstrumentsTable, V>,
        value: impl ToString,
    ) -> Self {
        self.terms.push((column.untyped(), value.to_string()));
        self
    }

    /// Leaves only the closes of the last `days` clearing days.
    pub fn listed_for(mut self, days: usize) -> Self {
        let first = self.closes.len().saturating_sub(days);
        self.closes[..first].fill(None);
        self
    }

    /// A cell that [`Listing::with`] filled.
    pub fn term<V>(&self, column: TableColumn<InstrumentsTable, V>) -> Option<&str> {
        let (_, value) = self
            .terms
            .iter()
            .find(|(filled, _)| *filled == column.untyped())?;
        Some(value)
    }

    /// The same for a column of numbers.
    pub fn number(&self, column: TableColumn<InstrumentsTable, f64>) -> Option<f64> {
        self.term(column)?.parse().ok()
    }

    /// The close of each clearing day, or 0 where there is none.
    pub fn path(&self) -> impl Iterator<Item = f64> {
        self.closes.iter().map(|close| close.unwrap_or(0.0))
    }
}

/// The lower a price, the more decimals it is quoted with.
fn round_to_tick(close: f64, kind: Kind) -> f64 {
    let decimals = match close {
        ..2.0 if kind != Kind::Warrant => 4,
        ..10.0 => 3,
        _ => 2,
    };
    round_to(close, decimals)
}

pub(super) fn find<'a>(listings: &'a [Listing], id: &str) -> Option<&'a Listing> {
    listings.iter().find(|listing| listing.id == id)
}

pub(super) fn all(market: &SimulatedMarket) -> Vec<Listing> {
    let mut listings = shares::all(market);
    for share in &mut listings {
        events::apply(share);
    }
    listings.extend(bonds::all(market));
    listings.extend(derivatives::underlyings(market));
    listings.extend(derivatives::contracts(market, &listings));
    listings
}

pub(super) fn instruments(listings: &[Listing]) -> MemoryFile {
    let mut further_columns = Vec::new();
    for (column, _) in listings.iter().flat_map(|listing| &listing.terms) {
        if !further_columns.contains(column) {
            further_columns.push(*column);
        }
    }
    let mut rows = Vec::new();
    for listing in listings {
        let Listing {
            id,
            name,
            kind,
            currency,
            ..
        } = listing;
        let further: Vec<&str> = further_columns
            .iter()
            .map(|column| listing.term(*column).unwrap_or_default())
            .collect();
        rows.push(format!(
            "{id},{name},{kind},{currency},{}",
            further.join(",")
        ));
    }
    let mut header = columns![InstrumentsTable: INSTRUMENT, NAME, KIND, CURRENCY].to_vec();
    header.extend(further_columns);
    csv_file(&header, rows)
}

pub(super) fn prices(market: &SimulatedMarket, listings: &[Listing]) -> MemoryFile {
    let mut rows = Vec::new();
    for listing in listings {
        let mut rng = stream(market.seed, &format!("{} volume", listing.id));
        for (t, close) in listing.closes.iter().enumerate() {
            let Some(close) = close else {
                continue;
            };
            let volume =
                listing.turnover / close * market.mood[t] * (VOLUME_NOISE * shock(&mut rng)).exp();
            let mut row = format!("{},{},{close},", market.days[t], listing.id);
            if listing.turnover > 0.0 && t + VOLUME_DAYS >= market.days.len() {
                row += &format!("{volume:.0}");
            }
            rows.push(row);
        }
    }
    // ISO dates sort as text.
    rows.sort();
    csv_file(
        &columns![PricesTable: DATE, INSTRUMENT, CLOSE, VOLUME],
        rows,
    )
}
