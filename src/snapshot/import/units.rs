//! The units that titles state.

use crate::domain::Currency;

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
    let mut words = text.split(|letter: char| !letter.is_alphabetic());
    Currency::parse(by_sign.or_else(|| words.find_map(Currency::usual_code))?)
}

/// What a price under this heading is multiplied by to be per MWh.
pub(super) fn to_per_mwh(heading: &str) -> f64 {
    let lower = heading.to_lowercase().replace(' ', "").replace('_', "/");
    let stated = PER_KWH.into_iter().find(|(unit, _)| lower.contains(unit));
    stated.map_or(1.0, |(_, factor)| factor)
}
