//! The one parser of numbers that people type: on the command line, in the editor and in the palette.
//!
//! A comma or a point is the decimal mark, `−` is a minus, and spaces, `_` and `'` are ignored. Only one mark before
//! exactly three digits is in doubt, and what it means depends on what is typed:
//!
//! | Function | `1,750` | `1.750` | `1,500,000` |
//! |---|---|---|---|
//! | [`number`], [`whole`], [`percentage`] | refused | refused | thousands |
//! | [`price`] | refused | 1.75 | thousands |
//! | [`amount`] | 1750 | refused | thousands |
//! | [`ratio`], [`share`] | 1.75 | 1.75 | refused |
//!
//! Every result is finite. Numbers in tables have their own reader, since a whole file decides its decimal mark.

/// Why typed text is not a number.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum NumberError {
    #[error("found `{found}`, expected a number such as 1500 or 12.5")]
    NotANumber { found: String },
    #[error("found `{found}`, expected a whole number")]
    NotWhole { found: String },
    #[error(
        "`{found}` could be a decimal or thousands; write {} for the latter",
        .found.replace(MARKS, "")
    )]
    Ambiguous { found: String },
    #[error(
        "`{found}` could be a decimal or thousands; write {} or {}",
        .found.replace(',', "."),
        .found.replace(',', "")
    )]
    AmbiguousPrice { found: String },
    #[error(
        "`{found}` looks like the end of a number cut at a comma or a space; write numbers like 50000 or 0.05"
    )]
    Cut { found: String },
}

/// The two characters that can mark either decimals or thousands.
const MARKS: [char; 2] = [',', '.'];
/// Characters that only ever group digits.
const SPACERS: [char; 3] = ['_', ' ', '\''];
const DIGITS_PER_GROUP: usize = 3;

/// A plain number, such as a quantity.
pub(crate) fn number(text: &str) -> Result<f64, NumberError> {
    let typed = Typed::new(text);
    match typed.grouping() {
        Grouping::None => typed.as_decimal(),
        Grouping::Certain => typed.as_thousands(),
        Grouping::OneComma | Grouping::OnePoint => Err(typed.ambiguous()),
    }
}

/// A whole number that fits `T`, such as a rating or a line of a file.
pub(crate) fn whole<T: TryFrom<i64>>(text: &str) -> Result<T, NumberError> {
    let not_whole = || NumberError::NotWhole {
        found: text.trim().into(),
    };
    match number(text) {
        Ok(value) if value == (value as i64) as f64 => {
            T::try_from(value as i64).map_err(|_| not_whole())
        }
        Ok(_) | Err(NumberError::NotANumber { .. }) => Err(not_whole()),
        Err(ambiguous) => Err(ambiguous),
    }
}

/// A price. Prices are shown as `1,750`, so typed like that one must not become 1.75; but `52.285` is common.
///
/// It is typed after a quantity, so `1 000` must not become 1 at a price of 0.
pub(crate) fn price(text: &str) -> Result<f64, NumberError> {
    check_uncut(text)?;
    let typed = Typed::new(text);
    match typed.grouping() {
        Grouping::None | Grouping::OnePoint => typed.as_decimal(),
        Grouping::Certain => typed.as_thousands(),
        Grouping::OneComma => Err(NumberError::AmbiguousPrice {
            found: typed.original.into(),
        }),
    }
}

/// A parameter that is money or a count. It may be typed as it is shown, like `50,000`.
pub(crate) fn amount(text: &str) -> Result<f64, NumberError> {
    let typed = Typed::new(text);
    match typed.grouping() {
        Grouping::None => typed.as_decimal(),
        Grouping::Certain | Grouping::OneComma => typed.as_thousands(),
        Grouping::OnePoint => Err(typed.ambiguous()),
    }
}

/// A number that never reaches the thousands, such as a factor or a fraction. `7%` is 0.07.
pub(crate) fn ratio(text: &str) -> Result<f64, NumberError> {
    let typed = Typed::new(text);
    if typed.compact.ends_with('%') {
        typed.as_hundredths()
    } else {
        typed.as_decimal()
    }
}

/// A percentage as a fraction, with or without its sign: `-10` and `-10%` are both −0.1.
pub(crate) fn percentage(text: &str) -> Result<f64, NumberError> {
    let typed = Typed::new(text);
    match typed.grouping() {
        Grouping::None => typed.as_hundredths(),
        Grouping::Certain => Ok(typed.as_thousands()? / 100.0),
        Grouping::OneComma | Grouping::OnePoint => Err(typed.ambiguous()),
    }
}

/// A share of a whole. It cannot exceed 1, so a bare number above 1 is in percent: `99`, `99%` and `0.99` are the same.
pub(crate) fn share(text: &str) -> Result<f64, NumberError> {
    let typed = Typed::new(text);
    match typed.as_decimal() {
        Ok(bare) if bare <= 1.0 => Ok(bare),
        _ => typed.as_hundredths(),
    }
}

/// The text of a rate that is typed where rates are shown in percent, so that [`ratio`] reads it as it was meant.
///
/// A bare number from 1 up gets a percent sign: `7`, `7%` and `0.07` are the same.
pub(crate) fn rate_in_percent(text: &str) -> String {
    let typed = Typed::new(text);
    match typed.as_decimal() {
        Ok(bare) if bare >= 1.0 => format!("{}%", typed.original),
        _ => typed.original.into(),
    }
}

/// Refuses a word that starts with a zero and a further digit, as what is left of `50,000`, `1 050.5` or `0,05` does
/// after a split. It is for numbers that stand beside others.
pub(crate) fn check_uncut(word: &str) -> Result<(), NumberError> {
    let word = word.trim();
    match word.as_bytes() {
        [b'0', b'0'..=b'9', ..] => Err(NumberError::Cut { found: word.into() }),
        _ => Ok(()),
    }
}

/// Whether the marks in a number could separate thousands.
enum Grouping {
    /// They cannot, or there are none.
    None,
    /// `1,750`
    OneComma,
    /// `1.750`
    OnePoint,
    /// They can do nothing else, as in `1,500,000`.
    Certain,
}

/// Typed text on its way to a number.
struct Typed<'a> {
    original: &'a str,
    /// The text without spacers, and with an ASCII minus.
    compact: String,
}

impl<'a> Typed<'a> {
    fn new(text: &'a str) -> Self {
        let original = text.trim();
        Self {
            original,
            compact: original.replace(SPACERS, "").replace('−', "-"),
        }
    }

    fn without_percent_sign(&self) -> &str {
        self.compact.strip_suffix('%').unwrap_or(&self.compact)
    }

    fn grouping(&self) -> Grouping {
        let unsigned = self.without_percent_sign().trim_start_matches(['-', '+']);
        let mark = if unsigned.contains(',') { ',' } else { '.' };
        let Some((leading, rest)) = unsigned.split_once(mark) else {
            return Grouping::None;
        };
        let leads_thousands = match leading {
            // `.500` is a usual way to write a half, and `,500` is not.
            "" => mark == ',',
            digits => is_digits(digits) && !digits.starts_with('0'),
        };
        let in_threes = rest
            .split(mark)
            .all(|group| is_digits(group) && group.len() == DIGITS_PER_GROUP);
        if !leads_thousands || !in_threes {
            Grouping::None
        } else if rest.contains(mark) {
            Grouping::Certain
        } else if mark == ',' {
            Grouping::OneComma
        } else {
            Grouping::OnePoint
        }
    }

    fn as_decimal(&self) -> Result<f64, NumberError> {
        self.finite(&self.compact.replace(',', "."))
    }

    fn as_thousands(&self) -> Result<f64, NumberError> {
        self.finite(&self.compact.replace(MARKS, ""))
    }

    /// Moves the decimal mark in the text, since dividing by 100 would leave 99.5% a rounding error away from 0.995.
    fn as_hundredths(&self) -> Result<f64, NumberError> {
        let digits = self.without_percent_sign().replace(',', ".");
        self.finite(&format!("{digits}e-2"))
    }

    fn finite(&self, digits: &str) -> Result<f64, NumberError> {
        match digits.parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(value),
            _ => Err(NumberError::NotANumber {
                found: self.original.into(),
            }),
        }
    }

    fn ambiguous(&self) -> NumberError {
        NumberError::Ambiguous {
            found: self.original.into(),
        }
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    type Parser = fn(&str) -> Result<f64, NumberError>;

    #[test]
    fn either_mark_is_decimal_where_it_cannot_group() {
        for parse in [number as Parser, price, amount, ratio] {
            for (text, value) in [
                ("12.5", 12.5),
                (" 12,5 ", 12.5),
                ("−0,125", -0.125),
                ("1.7500", 1.75),
                (".500", 0.5),
                ("1'500", 1500.0),
                ("1 500_000", 1_500_000.0),
                ("1.5e3", 1500.0),
            ] {
                assert_eq!(parse(text), Ok(value), "{text}");
            }
        }
    }

    #[test]
    fn one_mark_before_three_digits_depends_on_what_is_typed() {
        let read = |parse: Parser| ["1,750", "1.750", "1,500,000"].map(|text| parse(text).ok());
        assert_eq!(read(number), [None, None, Some(1_500_000.0)]);
        assert_eq!(read(percentage), [None, None, Some(15_000.0)]);
        assert_eq!(read(price), [None, Some(1.75), Some(1_500_000.0)]);
        assert_eq!(read(amount), [Some(1750.0), None, Some(1_500_000.0)]);
        assert_eq!(amount(",500"), Ok(500.0));
        assert_eq!(read(ratio), [Some(1.75), Some(1.75), None]);
    }

    #[test]
    fn a_refusal_says_what_to_write() {
        assert_eq!(
            price("1,750").unwrap_err().to_string(),
            "`1,750` could be a decimal or thousands; write 1.750 or 1750"
        );
        assert_eq!(
            number("-50.000").unwrap_err().to_string(),
            "`-50.000` could be a decimal or thousands; write -50000 for the latter"
        );
    }

    #[test]
    fn nothing_but_a_finite_number_is_read() {
        for parse in [number as Parser, price, amount, ratio, percentage, share] {
            for text in [
                "",
                "nan",
                "inf",
                "-infinity",
                "1e999",
                "nan%",
                "%",
                "1.2.3",
                "1O0",
            ] {
                assert!(parse(text).is_err(), "{text}");
            }
        }
        for parse in [number as Parser, price, amount] {
            assert!(parse("10%").is_err());
        }
    }

    #[test]
    fn a_whole_number_fits_its_type() {
        assert_eq!(whole::<u32>("12"), Ok(12));
        for text in ["2.5", "-1", "5000000000", "1e300", "1,750", "nan", "x"] {
            assert!(whole::<u32>(text).is_err(), "{text}");
        }
    }

    #[test]
    fn percentages_are_exact() {
        assert_eq!(percentage("-10"), Ok(-0.1));
        assert_eq!(percentage("0,7 %"), Ok(0.007));
        assert_eq!(ratio("99,975%"), Ok(0.99975));
        assert_eq!(
            ["99.5", "99,5%", "0.995"].map(share),
            [const { Ok(0.995) }; 3]
        );
        assert_eq!(share("1"), Ok(1.0));
        assert_eq!(
            ["7", "7%", "0.07", "1"].map(rate_in_percent),
            ["7%", "7%", "0.07", "1%"]
        );
    }
}
