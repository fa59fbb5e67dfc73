//! Numbers and words as people read them.

use std::borrow::Cow;

use super::round_to;

/// What stands in the place of a number that is not finite.
const NO_NUMBER: &str = "–";
const MINUS: char = '−';
const DIGITS_PER_GROUP: usize = 3;
/// The most decimals of a number that is shown without trailing zeros.
const MOST_DECIMALS: usize = 6;
/// How many entries of a long list are named.
const NAMED_ENTRIES: usize = 5;
/// The words that keep their own spelling in a title.
const ABBREVIATIONS: [&str; 9] = ["PAMP", "RBM", "COH", "ES", "PCA", "PC1", "PC2", "VaR", "FX"];

/// A word is taken for misspelt with one slip for this many letters, but at least one and at most `MOST_SLIPS`.
const LETTERS_PER_SLIP: usize = 4;
const MOST_SLIPS: usize = 2;
/// Only this much of a word is compared, since comparing takes quadratic time.
const COMPARED_CHARS: usize = 100;

/// A number with thousands marks and so many decimals, such as `−1,234.50`.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return NO_NUMBER.into();
    }
    let rounded = round_to(value, decimals);
    let digits = format!("{:.decimals$}", rounded.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let mut text = String::new();
    if rounded < 0.0 {
        text.push(MINUS);
    }
    for (position, digit) in whole.chars().enumerate() {
        if position > 0 && (whole.len() - position).is_multiple_of(DIGITS_PER_GROUP) {
            text.push(',');
        }
        text.push(digit);
    }
    text + fraction
}

/// An amount with two decimals.
pub(crate) fn cents(value: f64) -> String {
    fixed(value, 2)
}

/// A number with up to six decimals, and no trailing zeros.
pub(crate) fn number(value: f64) -> String {
    let padded = fixed(value, MOST_DECIMALS);
    padded.trim_end_matches('0').trim_end_matches('.').into()
}

/// A fraction as `12.18%`.
pub(crate) fn percent(fraction: f64) -> String {
    fixed(fraction * 100.0, 2) + "%"
}

/// A fraction as `99.5%`, without trailing zeros.
pub(crate) fn rate(fraction: f64) -> String {
    number(fraction * 100.0) + "%"
}

/// An amount to three digits, as it is said: `1.62 million`, `432,000`.
pub(crate) fn round_amount(amount: f64) -> String {
    const DIGITS: i32 = 3;
    let last_digit = 10_f64.powi(
        (amount.abs().log10().floor() as i32)
            .saturating_sub(DIGITS - 1)
            .max(0),
    );
    let rounded = (amount / last_digit).round() * last_digit;
    match rounded.abs() {
        1e9.. => number(rounded / 1e9) + " billion",
        1e6.. => number(rounded / 1e6) + " million",
        _ => number(rounded),
    }
}

/// A sentence's first letter as a capital.
pub(crate) fn capitalised(phrase: &str) -> String {
    let initial = first_chars(phrase, 1);
    initial.to_uppercase() + &phrase[initial.len()..]
}

/// Puts a plus before a formatted number that is above zero.
pub(crate) fn signed(text: String) -> String {
    let is_zero = !text.contains(|digit| matches!(digit, '1'..='9'));
    if is_zero || text.starts_with(MINUS) {
        text
    } else {
        format!("+{text}")
    }
}

/// A count with its noun: `1 account`, `2 accounts`.
pub(crate) fn count(count: usize, noun: &str) -> String {
    let plural = if count == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", fixed(count as f64, 0))
}

/// Words as alternatives: `a, b or c`.
pub(crate) fn one_of<S: AsRef<str>>(words: &[S]) -> String {
    joined(words, "or")
}

/// Words that all hold: `a, b and c`.
pub(crate) fn all_of<S: AsRef<str>>(words: &[S]) -> String {
    joined(words, "and")
}

fn joined<S: AsRef<str>>(words: &[S], conjunction: &str) -> String {
    let words: Vec<&str> = words.iter().map(AsRef::as_ref).collect();
    match words.as_slice() {
        [] => String::new(),
        [only] => (*only).into(),
        [others @ .., last] => format!("{} {conjunction} {last}", others.join(", ")),
    }
}

/// The first few of a list, and how many more there are.
pub(crate) fn some_of(words: &[&str]) -> String {
    if words.len() <= NAMED_ENTRIES {
        return words.join(", ");
    }
    let (named, rest) = words.split_at(NAMED_ENTRIES);
    format!("{} and {} more", named.join(", "), rest.len())
}

/// The start of a text, of at most so many characters.
pub(crate) fn first_chars(text: &str, count: usize) -> &str {
    match text.char_indices().nth(count) {
        Some((end, _)) => &text[..end],
        None => text,
    }
}

/// `min_range` as `Min range`, and `pca_scope` as `PCA scope`.
pub(crate) fn title(key: &str) -> String {
    let words: Vec<&str> = key.split('_').map(as_abbreviation).collect();
    capitalised(&words.join(" "))
}

/// The word in the spelling of the abbreviation that it is, or else as it is.
fn as_abbreviation(word: &str) -> &str {
    let mut known = ABBREVIATIONS.into_iter();
    known
        .find(|known| known.eq_ignore_ascii_case(word))
        .unwrap_or(word)
}

/// Replaces whatever a terminal would act on with a space or a visible mark.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(acts_on_terminal) {
        return text.into();
    }
    let shown = text.chars().map(|character| match character {
        '\t' | '\n' | '\r' => ' ',
        _ if acts_on_terminal(character) => char::REPLACEMENT_CHARACTER,
        _ => character,
    });
    Cow::Owned(shown.collect())
}

/// Whether a character is a control code, a line or paragraph separator, or changes the direction of text.
fn acts_on_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The candidate that `word` most likely misspells, if any is close.
pub(crate) fn nearest<S: AsRef<str>>(
    word: &str,
    candidates: impl IntoIterator<Item = S>,
) -> Option<S> {
    let word = word.to_lowercase();
    let allowed = (word.chars().count() / LETTERS_PER_SLIP).clamp(1, MOST_SLIPS);
    let (distance, candidate) = closest(&word, candidates)?;
    (distance <= allowed).then_some(candidate)
}

/// The smallest edit distance from `word` to a candidate in lower case, and that candidate.
pub(crate) fn closest<S: AsRef<str>>(
    word: &str,
    candidates: impl IntoIterator<Item = S>,
) -> Option<(usize, S)> {
    let word = first_chars(word, COMPARED_CHARS);
    candidates
        .into_iter()
        .map(|candidate| {
            let distance = strsim::osa_distance(word, &candidate.as_ref().to_lowercase());
            (distance, candidate)
        })
        .min_by_key(|(distance, _)| *distance)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_grouped_and_signed() {
        assert_eq!(fixed(-1_234_567.891, 2), "−1,234,567.89");
        assert_eq!(fixed(999.5, 0), "1,000");
        assert_eq!(number(100.0), "100");
        assert_eq!(rate(0.995), "99.5%");
        assert_eq!(signed(cents(0.001)), "0.00");
        assert_eq!(signed(cents(12.0)), "+12.00");
    }

    #[test]
    fn escape_codes_become_visible() {
        assert_eq!(printable("a\u{1b}[2J\nb\u{202e}"), "a\u{fffd}[2J b\u{fffd}");
    }
}
