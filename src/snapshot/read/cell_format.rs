//! What the format of a workbook's cell adds to its number.

use calamine::Style;

use super::number::currency_sign;
use crate::domain::Currency;

/// The built-in formats `0%` and `0.00%`.
const PERCENT_FORMATS: [u32; 2] = [9, 10];
/// The formats before this one are built in. Their currency is that of whoever opens the workbook.
const FIRST_OWN_FORMAT: u32 = 164;

/// A percent sign in quotes or after a backslash is only a label, and scales nothing.
pub(super) fn shows_percent(style: &Style) -> bool {
    style.number_format.as_ref().is_some_and(|format| {
        let mut unquoted = format.format_code.split('"').step_by(2);
        format
            .format_id
            .is_some_and(|id| PERCENT_FORMATS.contains(&id))
            || unquoted.any(|part| part.replace("\\%", "").replace("_%", "").contains('%'))
    })
}

pub(super) fn shown_currency(style: &Style) -> Option<&'static str> {
    let format = style.number_format.as_ref()?;
    if format.format_id.is_some_and(|id| id < FIRST_OWN_FORMAT) {
        return None;
    }
    currency_in(&format.format_code)
}

/// In `[$£-809]0.00` the first `$` is only syntax, and `[$-407]` is a language.
fn currency_in(format_code: &str) -> Option<&'static str> {
    let shown = format_code.replace("[$", "[").replace('\\', "");
    let mut words = shown.split(|letter: char| !letter.is_alphabetic());
    let code = words.find_map(|word| match word {
        "p" | "GBp" | "GBX" => Some("GBX"),
        word => Currency::usual_code(word),
    });
    code.or_else(|| currency_sign(&format!("[{shown}]")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_shows_a_currency_or_none() {
        for (format_code, currency) in [
            ("[$USD] #,##0.00", Some("USD")),
            ("[$£-809]#,##0.00", Some("GBP")),
            ("#,##0.00\\ [$€-407]", Some("EUR")),
            ("0.00 \"CHF\"", Some("CHF")),
            ("#,##0.00\\ \"Kč\"", Some("CZK")),
            ("[$$-409]0.00", Some("$")),
            ("[$-407]0.00", None),
            ("#,##0.00;[Red]-#,##0.00", None),
        ] {
            assert_eq!(currency_in(format_code), currency, "{format_code}");
        }
    }
}
