//! The names that vendors and central banks give to FX rates.

use crate::{domain::Currency, snapshot::read::series::SheetSeries};

/// The countries in the Federal Reserve's series, such as `DEXUSEU`.
const FRED_COUNTRIES: [(&str, &str); 20] = [
    ("US", "USD"),
    ("EU", "EUR"),
    ("UK", "GBP"),
    ("SZ", "CHF"),
    ("JP", "JPY"),
    ("CA", "CAD"),
    ("AL", "AUD"),
    ("NZ", "NZD"),
    ("SD", "SEK"),
    ("NO", "NOK"),
    ("DN", "DKK"),
    ("CH", "CNY"),
    ("HK", "HKD"),
    ("SI", "SGD"),
    ("KO", "KRW"),
    ("IN", "INR"),
    ("BZ", "BRL"),
    ("MX", "MXN"),
    ("SF", "ZAR"),
    ("TH", "THB"),
];

/// What a title or a cell says that a rate is of.
pub(super) enum Quoted {
    /// `USD`
    Plain(Currency),
    /// `EURUSD` or `EUR/USD`: units of the second for one of the first.
    Pair(Currency, Currency),
    /// `100 JPY`: the price of so many units.
    Units(f64, Currency),
}

impl Quoted {
    pub fn parse(text: &str) -> Option<Self> {
        if let Some(currency) = Currency::parse(text) {
            return Some(Self::Plain(currency));
        }
        if let Some(pair) = Self::of_series_key(text).or_else(|| Self::of_fred(text)) {
            return Some(pair);
        }
        let digits = text.find(|letter: char| !letter.is_ascii_digit())?;
        if let Ok(units) = text[..digits].parse() {
            return Some(Self::Units(units, capitals(text[digits..].trim())?));
        }
        // Yahoo and Bloomberg add a suffix. Yahoo leaves out the dollar where it comes first.
        let symbol = text
            .trim_start_matches('^')
            .split(['=', ' '])
            .next()?
            .replace(['/', '_', '-', '.'], "");
        match symbol.split_at_checked(3)? {
            (only, "") if text.ends_with("=X") => Some(Self::Pair(usual("USD")?, usual(only)?)),
            (first, second) => Some(Self::Pair(usual(first)?, usual(second)?)),
        }
    }

    /// `DEXUSEU` is dollars for one euro, and `DEXSZUS` francs for one dollar.
    fn of_fred(text: &str) -> Option<Self> {
        let (first, second) = text.strip_prefix("DEX")?.split_at_checked(2)?;
        let currency_of = |country: &str| {
            let (_, code) = FRED_COUNTRIES.iter().find(|(known, _)| *known == country)?;
            usual(code)
        };
        Some(Self::Pair(currency_of(second)?, currency_of(first)?))
    }

    /// The ECB's `EXR.D.USD.EUR.SP00.A` and the Bundesbank's like it are dollars for one euro.
    fn of_series_key(text: &str) -> Option<Self> {
        let mut parts = text.split_once(".D.")?.1.split('.');
        let currency = usual(parts.next()?)?;
        Some(Self::Pair(usual(parts.next()?)?, currency))
    }
}

fn capitals(code: &str) -> Option<Currency> {
    Currency::parse(code).filter(|_| !code.contains(char::is_lowercase))
}

fn usual(code: &str) -> Option<Currency> {
    Currency::parse(Currency::usual_code(code)?)
}

pub(super) fn is_pair(id: &str) -> bool {
    matches!(Quoted::parse(id), Some(Quoted::Pair(..)))
}

/// Whether most columns are titled as currencies, or as pairs that are no instruments.
pub(super) fn are_currencies(series: &[SheetSeries], is_instrument: impl Fn(&str) -> bool) -> bool {
    let is_currency = |title: &str| {
        Currency::is_usual(title)
            || (is_pair(title) && !is_instrument(title))
            || matches!(Quoted::parse(title), Some(Quoted::Units(_, currency)) if Currency::is_usual(currency.code()))
    };
    2 * series
        .iter()
        .filter(|one| is_currency(one.id.as_ref().unwrap_or(&one.title)))
        .count()
        > series.len()
}
