//! Numbers as people write them.

use serde::Deserialize;

#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
pub(crate) enum Mark {
    #[serde(rename = ".")]
    Point,
    #[serde(rename = ",")]
    Comma,
}

impl Mark {
    fn symbol(self) -> char {
        if self == Self::Point { '.' } else { ',' }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Number {
    pub value: f64,
    /// It had a percent sign, and this is its value as a fraction.
    pub fraction: Option<f64>,
}

const GROUP_MARKS: [char; 7] = ['\'', '’', ' ', '\u{a0}', '\u{202f}', '\u{2009}', '`'];
const CURRENCY_SIGNS: [&str; 21] = [
    "€", "US$", "$", "£", "¥", "₹", "EUR", "USD", "GBP", "CHF", "SEK", "NOK", "DKK", "JPY", "HUF",
    "PLN", "CZK", "Fr.", "kr", "zł", "Ft",
];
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

pub(crate) fn parse(text: &str, mark: Mark) -> Option<Number> {
    let plain =
        |byte: u8| byte.is_ascii_digit() || byte == b'-' || (byte == b'.' && mark == Mark::Point);
    if text.bytes().all(plain)
        && let Ok(value) = text.parse()
    {
        return Some(Number {
            value,
            fraction: None,
        });
    }
    let (body, negative, percent) = strip_signs(text)?;
    let scale = SCALES
        .iter()
        .find_map(|(suffix, power)| Some((body.strip_suffix(suffix)?.trim_end(), *power)));
    let (body, power) = match (scale, body.split_once(['e', 'E'])) {
        (Some(scaled), _) => scaled,
        (None, Some((body, power))) => (body, power.parse::<i16>().ok()?.into()),
        (None, None) => (body, 0),
    };
    let (whole, decimals) = body.split_once(mark.symbol()).unwrap_or((body, ""));
    let whole = ungroup(whole)?;
    if !decimals.bytes().all(|byte| byte.is_ascii_digit())
        || (whole.is_empty() && decimals.is_empty())
    {
        return None;
    }
    // Scaling the text rather than the value keeps 44.24K and 9.5% exact.
    let sign = if negative { "-" } else { "" };
    let scaled = |power: i32| {
        format!("{sign}0{whole}.{decimals}0e{power}")
            .parse::<f64>()
            .ok()
    };
    Some(Number {
        value: scaled(power)?,
        fraction: if percent { scaled(power - 2) } else { None },
    })
}

/// Takes off currency, percent and minus signs in any order. Gives the rest, and whether it is negative and in percent.
fn strip_signs(text: &str) -> Option<(&str, bool, bool)> {
    let (mut rest, mut signs, mut minus, mut percent) =
        (text.trim_start_matches('\''), 0, false, false);
    for _ in 0..5 {
        rest = rest.trim();
        let dashes = ['-', '−', '–'];
        let bracketed = rest
            .strip_prefix('(')
            .and_then(|inner| inner.strip_suffix(')'));
        if let Some(inner) = bracketed
            .or(rest.strip_prefix(dashes))
            .or(rest.strip_suffix(dashes))
        {
            (rest, signs, minus) = (inner, signs + 1, true);
        } else if let Some(inner) = rest.strip_prefix('+') {
            (rest, signs) = (inner, signs + 1);
        } else if let Some(inner) = rest.strip_suffix('%').filter(|_| !percent) {
            (rest, percent) = (inner, true);
        } else if rest.starts_with(|c: char| c.is_ascii_digit())
            && rest.ends_with(|c: char| c.is_ascii_digit())
        {
            break;
        } else if let Some(inner) = CURRENCY_SIGNS
            .iter()
            .find_map(|sign| rest.strip_prefix(sign).or(rest.strip_suffix(sign)))
        {
            rest = inner;
        }
    }
    (signs <= 1).then_some((rest, minus, percent))
}

/// The digits of a whole number, whose thousands marks must be all alike and three digits apart.
fn ungroup(whole: &str) -> Option<String> {
    let Some(mark) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return Some(whole.into());
    };
    let groups: Vec<&str> = whole.split(mark).collect();
    let regular = (GROUP_MARKS.contains(&mark) || mark == ',' || mark == '.')
        && (1..=3).contains(&groups[0].len())
        && !whole.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
        && groups
            .iter()
            .all(|group| group.bytes().all(|byte| byte.is_ascii_digit()));
    regular.then(|| groups.concat())
}

/// What one cell says about its file's decimal mark.
pub(crate) enum Evidence {
    None,
    For(Mark),
    /// It has a different value under each mark, like `1.299`.
    Ambiguous,
}

pub(crate) fn evidence(text: &str) -> Evidence {
    if !text.contains([',', '.']) {
        return Evidence::None;
    }
    match (parse(text, Mark::Point), parse(text, Mark::Comma)) {
        (Some(point), Some(comma)) if point != comma => Evidence::Ambiguous,
        (Some(_), None) => Evidence::For(Mark::Point),
        (None, Some(_)) => Evidence::For(Mark::Comma),
        _ => Evidence::None,
    }
}

/// `#N/A`, `#REF!` and the like, in any language.
pub(crate) fn is_spreadsheet_error(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else {
        return text.starts_with("Err:");
    };
    let shouted = rest.ends_with(['!', '?']) && !rest.chars().any(char::is_lowercase);
    shouted
        || rest.starts_with("N/A")
        || rest.starts_with("###")
        || ["NV", "N/V", "N/D", "N/B", "GETTING_DATA"].contains(&rest)
}

/// A word that market data uses for "no value".
pub(crate) fn is_missing(text: &str) -> bool {
    let words = [
        "null", "n/a", "na", "nan", "none", "n/e", "n.a.", "nd", "-", "--", "–", "—", ".",
    ];
    words.iter().any(|word| word.eq_ignore_ascii_case(text)) || is_spreadsheet_error(text)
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
        for (mark, cases) in [(Mark::Point, point.as_slice()), (Mark::Comma, &comma)] {
            for (text, value) in cases {
                assert_eq!(
                    parse(text, mark).map(|number| number.value),
                    Some(*value),
                    "{text}"
                );
            }
        }
        assert_eq!(
            parse("-3,63 %", Mark::Comma).unwrap().fraction,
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
            assert_eq!(parse(text, Mark::Point), None, "{text}");
        }
    }
}
