//! Numbers as files write them.

use serde::{Deserialize, Serialize};

/// What stands between a number's whole part and its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
pub(crate) enum DecimalMark {
    #[serde(rename = ".")]
    Point,
    #[serde(rename = ",")]
    Comma,
}

impl DecimalMark {
    fn symbol(self) -> char {
        match self {
            Self::Point => '.',
            Self::Comma => ',',
        }
    }
}

/// The number in a cell. Its column decides what a percent sign means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct WrittenNumber {
    /// The value without regard to a percent sign.
    pub value: f64,
    /// The value as a fraction, if it has a percent sign.
    pub fraction: Option<f64>,
}

const GROUP_MARKS: [char; 9] = [
    ',', '.', '\'', '’', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '`',
];
const DIGITS_PER_GROUP: usize = 3;
const MINUS_SIGNS: [char; 3] = ['-', '−', '–'];
const CURRENCY_SIGNS: [&str; 22] = [
    "€", "US$", "$", "£", "¥", "₹", "EUR", "USD", "GBP", "CHF", "SEK", "NOK", "DKK", "JPY", "HUF",
    "PLN", "CZK", "Fr.", "kr", "zł", "Ft", "Kč",
];
/// Each suffix with the power of ten that it stands for.
const SCALES: [(&str, i32); 9] = [
    ("K", 3),
    ("k", 3),
    ("Tsd.", 3),
    ("M", 6),
    ("Mio.", 6),
    ("Mio", 6),
    ("B", 9),
    ("Mrd.", 9),
    ("Mrd", 9),
];
/// How many signs of any kind are taken off a number.
const MOST_SIGNS: usize = 5;

/// What market data writes for "no value", besides spreadsheet errors.
const MISSING_WORDS: [&str; 13] = [
    "null", "n/a", "na", "nan", "none", "n/e", "n.a.", "nd", "-", "--", "–", "—", ".",
];
/// What follows the `#` in those spreadsheet errors that end in neither `!` nor `?`.
const QUIET_ERRORS: [&str; 5] = ["NV", "N/V", "N/D", "N/B", "GETTING_DATA"];

pub(super) fn parse(text: &str, mark: DecimalMark) -> Option<WrittenNumber> {
    if is_plain(text, mark)
        && let Ok(value) = text.parse()
    {
        return Some(WrittenNumber {
            value,
            fraction: None,
        });
    }
    let unsigned = Unsigned::new(text)?;
    let (digits, power) = split_power(unsigned.body)?;
    let (whole, decimals) = digits.split_once(mark.symbol()).unwrap_or((digits, ""));
    let whole = ungroup(whole)?;
    if !all_digits(decimals) || (whole.is_empty() && decimals.is_empty()) {
        return None;
    }
    // Scaling the text rather than the value keeps 44.24K and 9.5% exact.
    let sign = if unsigned.negative { "-" } else { "" };
    let scaled = |power: i32| format!("{sign}0{whole}.{decimals}0e{power}").parse().ok();
    Some(WrittenNumber {
        value: scaled(power)?,
        fraction: if unsigned.percent {
            scaled(power - 2)
        } else {
            None
        },
    })
}

fn is_plain(text: &str, mark: DecimalMark) -> bool {
    text.bytes().all(|byte| {
        byte.is_ascii_digit() || byte == b'-' || (byte == b'.' && mark == DecimalMark::Point)
    })
}

fn all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A number without its currency, percent, plus and minus signs.
struct Unsigned<'a> {
    body: &'a str,
    negative: bool,
    percent: bool,
}

impl<'a> Unsigned<'a> {
    /// Takes the signs off in any order. None if there is more than one plus or minus.
    fn new(text: &'a str) -> Option<Self> {
        let mut body = text.trim_start_matches('\'');
        let mut minuses = 0;
        let mut pluses = 0;
        let mut percent = false;
        for _ in 0..MOST_SIGNS {
            body = body.trim();
            if let Some(inner) = without_minus(body) {
                body = inner;
                minuses += 1;
            } else if let Some(inner) = body.strip_prefix('+') {
                body = inner;
                pluses += 1;
            } else if let Some(inner) = body.strip_suffix('%').filter(|_| !percent) {
                body = inner;
                percent = true;
            } else if has_digits_at_both_ends(body) {
                break;
            } else if let Some(inner) = without_currency(body) {
                body = inner;
            }
        }
        if minuses + pluses > 1 {
            return None;
        }
        let negative = minuses > 0;
        Some(Self {
            body,
            negative,
            percent,
        })
    }
}

/// `(500)`, `-500` and `500-` are all negative.
fn without_minus(text: &str) -> Option<&str> {
    let bracketed = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    bracketed
        .or(text.strip_prefix(MINUS_SIGNS))
        .or(text.strip_suffix(MINUS_SIGNS))
}

fn without_currency(text: &str) -> Option<&str> {
    CURRENCY_SIGNS
        .iter()
        .find_map(|sign| text.strip_prefix(sign).or(text.strip_suffix(sign)))
}

/// The currency that a number is written with: its code, or `$` for any dollar. None for a sign that several share.
pub(super) fn currency_sign(text: &str) -> Option<&'static str> {
    if has_digits_at_both_ends(text) {
        return None;
    }
    let sign = CURRENCY_SIGNS
        .into_iter()
        .find(|sign| text.contains(sign))?;
    match sign {
        "€" => Some("EUR"),
        "US$" => Some("USD"),
        "£" => Some("GBP"),
        "₹" => Some("INR"),
        "Fr." => Some("CHF"),
        "zł" => Some("PLN"),
        "Ft" => Some("HUF"),
        "Kč" => Some("CZK"),
        "¥" | "kr" => None,
        code => Some(code),
    }
}

fn has_digits_at_both_ends(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit()) && text.ends_with(|c: char| c.is_ascii_digit())
}

/// Splits `1.2M` or `1.2E+06` into the digits and their power of ten.
fn split_power(text: &str) -> Option<(&str, i32)> {
    for (suffix, power) in SCALES {
        if let Some(digits) = text.strip_suffix(suffix) {
            return Some((digits.trim_end(), power));
        }
    }
    match text.split_once(['e', 'E']) {
        Some((digits, power)) => Some((digits, power.parse::<i16>().ok()?.into())),
        None => Some((text, 0)),
    }
}

/// The digits of a whole number, whose thousands marks must be all alike and three digits apart.
fn ungroup(whole: &str) -> Option<String> {
    let Some(mark) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return Some(whole.into());
    };
    let groups: Vec<&str> = whole.split(mark).collect();
    let regular = GROUP_MARKS.contains(&mark)
        && (1..=DIGITS_PER_GROUP).contains(&groups[0].len())
        && !whole.starts_with('0')
        && groups[1..]
            .iter()
            .all(|group| group.len() == DIGITS_PER_GROUP)
        && groups.iter().all(|group| all_digits(group));
    regular.then(|| groups.concat())
}

/// What one cell says about its file's decimal mark.
pub(super) enum Evidence {
    None,
    For(DecimalMark),
    /// It has a different value under each mark, like `1.299`.
    Ambiguous,
}

pub(super) fn evidence(text: &str) -> Evidence {
    if !text.contains([',', '.']) {
        return Evidence::None;
    }
    match (
        parse(text, DecimalMark::Point),
        parse(text, DecimalMark::Comma),
    ) {
        (Some(point), Some(comma)) if point != comma => Evidence::Ambiguous,
        (Some(_), None) => Evidence::For(DecimalMark::Point),
        (None, Some(_)) => Evidence::For(DecimalMark::Comma),
        _ => Evidence::None,
    }
}

/// `#N/A`, `#REF!` and the like, in any language, and LibreOffice's `Err:502`.
pub(super) fn is_spreadsheet_error(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else {
        return text.starts_with("Err:");
    };
    let shouted = rest.ends_with(['!', '?']) && !rest.chars().any(char::is_lowercase);
    shouted || rest.starts_with("N/A") || rest.starts_with("###") || QUIET_ERRORS.contains(&rest)
}

/// Whether the text is one that market data uses for "no value".
pub(crate) fn is_missing(text: &str) -> bool {
    MISSING_WORDS
        .iter()
        .any(|word| word.eq_ignore_ascii_case(text))
        || is_spreadsheet_error(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_written_form_gives_its_value() {
        let point = [
            ("1,234.5", 1234.5),
            ("1'234'567", 1_234_567.0),
            ("$1,299", 1299.0),
            ("(500)", -500.0),
            ("500-", -500.0),
            ("−500", -500.0),
            ("1.5E+06", 1.5e6),
            ("1.2M", 1.2e6),
            ("-€ 3.5", -3.5),
            ("($1,000.00)", -1000.0),
            (".5", 0.5),
            ("12.5 EUR", 12.5),
            ("+7", 7.0),
            ("1e-3", 0.001),
            ("100 SEK", 100.0),
        ];
        let comma = [
            ("1.234,5", 1234.5),
            ("44,24K", 44_240.0),
            ("1 234,56 €", 1234.56),
            ("1,5E+06", 1.5e6),
            ("1.299", 1299.0),
        ];
        for (mark, cases) in [
            (DecimalMark::Point, point.as_slice()),
            (DecimalMark::Comma, &comma),
        ] {
            for (text, value) in cases {
                assert_eq!(
                    parse(text, mark).map(|number| number.value),
                    Some(*value),
                    "{text}"
                );
            }
        }
        assert_eq!(
            parse("-3,63 %", DecimalMark::Comma).unwrap().fraction,
            Some(-0.0363)
        );
    }

    #[test]
    fn malformed_numbers_are_refused() {
        for text in [
            "1,23",
            "12,34,567",
            "0,123",
            "--5",
            "(-5)",
            "1.2.3",
            "inf",
            "NaN",
            "1O0",
            "",
            "-",
            ".",
            "5 6",
            "1e",
            "%",
        ] {
            assert_eq!(parse(text, DecimalMark::Point), None, "{text}");
        }
    }
}
