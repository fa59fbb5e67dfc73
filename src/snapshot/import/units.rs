//! The units that titles state.

use super::recognise::Recogniser;
use crate::{
    domain::{Currency, Notice, NoticeCode, text},
    snapshot::{
        read::{
            Frame,
            header::{self, FileHeader},
        },
        schema::{PricesTable, TradesTable, vocabulary::fold},
    },
};

/// The folded words of a title that scale its figures, with their power of ten.
const SCALES: [(&[&str], i32); 4] = [
    (
        &[
            "000",
            "000s",
            "1000",
            "1000s",
            "thousand",
            "thousands",
            "tausend",
            "tsd",
            "teur",
            "keur",
            "ezer",
            "tis",
            "tys",
            "milliers",
        ],
        3,
    ),
    (
        &[
            "million",
            "millions",
            "millionen",
            "mio",
            "mn",
            "mln",
            "mm",
            "meur",
            "millio",
        ],
        6,
    ),
    (&["billion", "billions", "bn", "mrd"], 9),
    (&["cent", "cents", "ct"], -2),
];

/// Units of things that are no price.
const OTHER_UNITS: [&str; 12] = [
    "MW", "GW", "kW", "MWh", "GWh", "kWh", "TWh", "°C", "t", "m3", "m/s", "Hz",
];

/// The price per MWh of one unit, by how it is written in lower case.
const PER_KWH: [(&str, f64); 4] = [
    ("ct/kwh", 10.0),
    ("cent/kwh", 10.0),
    ("c/kwh", 10.0),
    ("/kwh", 1000.0),
];

/// The unit of a heading, if it is that of something other than a price.
pub(super) fn no_price(heading: &str) -> Option<&'static str> {
    let lower = heading.to_lowercase();
    if currency(heading).is_some() || lower.contains("/mwh") || lower.contains("/kwh") {
        return None;
    }
    let words: Vec<&str> = heading.split(['(', ')', '[', ']', ' ', '_', ',']).collect();
    let is_stated = |unit: &&str| match unit.len() {
        1 => heading.contains(&format!("[{unit}]")) || heading.contains(&format!("({unit})")),
        _ => words.len() > 1 && words.iter().any(|word| word.eq_ignore_ascii_case(unit)),
    };
    OTHER_UNITS.into_iter().find(is_stated)
}

/// The first currency that some text names.
pub(super) fn currency(text: &str) -> Option<Currency> {
    let signs = [
        ("€", "EUR"),
        ("£", "GBP"),
        ("zł", "PLN"),
        ("Kč", "CZK"),
        // The same two in Windows-1250, where too few other letters show that encoding.
        ("z³", "PLN"),
        ("Kè", "CZK"),
        ("Ft/", "HUF"),
    ];
    let by_sign = signs
        .into_iter()
        .find(|(sign, _)| text.contains(sign))
        .map(|(_, code)| code);
    let apart = header::with_words_apart(text);
    let mut words = apart.split(|letter: char| !letter.is_alphabetic());
    Currency::parse(by_sign.or_else(|| words.find_map(Currency::usual_code))?)
}

/// What a price under this heading is multiplied by to be per MWh.
pub(super) fn to_per_mwh(heading: &str) -> f64 {
    let lower = heading.to_lowercase().replace(' ', "").replace('_', "/");
    let stated = PER_KWH.into_iter().find(|(unit, _)| lower.contains(unit));
    stated.map_or(1.0, |(_, factor)| factor)
}

/// The power of ten that a title such as `Nominal (000s)` or `Betrag in Tsd.` gives its figures.
fn scale(title: &str) -> Option<i32> {
    let words: Vec<String> = title
        .split([' ', '(', ')', '[', ']', '_'])
        .map(fold)
        .collect();
    // A price per thousand, or one in per cent, is no multiple.
    if words
        .iter()
        .any(|word| ["per", "pro", "je"].contains(&word.as_str()))
        || title.contains('/')
    {
        return None;
    }
    let mut scales = SCALES.into_iter();
    let (_, power) = scales.find(|(names, _)| {
        words
            .iter()
            .skip(1)
            .any(|word| names.contains(&word.as_str()))
    })?;
    Some(power)
}

impl Recogniser<'_> {
    /// A title that has given way to a role still says what its figures are in.
    pub fn apply_scales(&mut self, frame: &mut Frame) {
        for (place, column) in frame.used_places.clone() {
            let Some(title) = self.header.get(place).filter(|_| column.kind.is_numeric()) else {
                continue;
            };
            if let Some(power) = scale(title) {
                frame.shift_decimals(column, power);
                let message = format!(
                    "{}: the figures under `{title}` are multiplied by {}",
                    self.name,
                    text::number(10_f64.powi(power))
                );
                self.notices.push(Notice::new(NoticeCode::Added, message));
            }
        }
    }

    /// Likewise for the currency in the title of prices.
    pub fn give_currency_of_title(&mut self, header: &FileHeader) {
        let place = header
            .place_of(PricesTable::CLOSE.name())
            .or(header.place_of(TradesTable::PRICE.name()));
        let title = place.and_then(|place| self.header.get(place));
        if let Some((_, code)) = title.and_then(|title| header::split_currency(title)) {
            self.given
                .push((PricesTable::CURRENCY.name().into(), code.into()));
        }
    }
}
