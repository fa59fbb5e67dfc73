//! Numbers and words as people read them.

use std::borrow::Cow;

use super::round_to;

/// `−1,234.50`
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    if !value.is_finite() {
        return "–".into();
    }
    let rounded = round_to(value, decimals);
    let digits = format!("{:.decimals$}", rounded.abs());
    let (whole, fraction) = digits.split_at(digits.find('.').unwrap_or(digits.len()));
    let mut text = String::from(if rounded < 0.0 { "−" } else { "" });
    for (at, digit) in whole.chars().enumerate() {
        if at > 0 && (whole.len() - at).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text + fraction
}

pub(crate) fn cents(value: f64) -> String {
    fixed(value, 2)
}

/// Up to six decimals, without trailing zeros.
pub(crate) fn number(value: f64) -> String {
    fixed(value, 6)
        .trim_end_matches('0')
        .trim_end_matches('.')
        .to_owned()
}

/// A fraction as `12.18%`.
pub(crate) fn percent(fraction: f64) -> String {
    fixed(fraction * 100.0, 2) + "%"
}

/// A fraction as `99.5%`, without trailing zeros.
pub(crate) fn rate(fraction: f64) -> String {
    number(fraction * 100.0) + "%"
}

/// Puts a plus before a formatted number that is above zero.
pub(crate) fn signed(text: String) -> String {
    let positive =
        !text.starts_with('−') && text.bytes().any(|digit| (b'1'..=b'9').contains(&digit));
    if positive { format!("+{text}") } else { text }
}

/// `1 account`, `2 accounts`
pub(crate) fn count(n: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        fixed(n as f64, 0),
        if n == 1 { "" } else { "s" }
    )
}

/// `a, b or c`
pub(crate) fn one_of<S: AsRef<str>>(words: &[S]) -> String {
    match words
        .iter()
        .map(AsRef::as_ref)
        .collect::<Vec<_>>()
        .as_slice()
    {
        [rest @ .., last] if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        all => all.concat(),
    }
}

/// The first few of a list, and how many more there are.
pub(crate) fn some_of(words: &[&str]) -> String {
    let more = words
        .len()
        .checked_sub(5)
        .filter(|more| *more > 0)
        .map(|more| format!(" and {more} more"));
    words[..words.len().min(5)].join(", ") + &more.unwrap_or_default()
}

/// `min_range` as `Min range`, and `pca_scope` as `PCA scope`.
pub(crate) fn title(word: &str) -> String {
    const SHORT: [&str; 8] = ["PAMP", "RBM", "COH", "PCA", "PC1", "PC2", "VaR", "FX"];
    let spelt = |word| {
        SHORT
            .into_iter()
            .find(|short| short.eq_ignore_ascii_case(word))
            .unwrap_or(word)
    };
    let words = word.split('_').map(spelt).collect::<Vec<_>>().join(" ");
    let mut letters = words.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// Replaces whatever a terminal would act on (escape codes, line breaks, direction overrides) with a visible mark.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    let acts =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(acts) {
        return text.into();
    }
    let shown = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        _ if acts(c) => '\u{fffd}',
        _ => c,
    };
    text.chars().map(shown).collect::<String>().into()
}

/// The candidate that `word` most likely misspells, if any is close.
pub(crate) fn nearest<S: AsRef<str>>(
    word: &str,
    candidates: impl IntoIterator<Item = S>,
) -> Option<S> {
    let word = word.to_lowercase();
    let allowed = (word.chars().count() / 4).clamp(1, 2);
    closest(&word, candidates)
        .filter(|(distance, _)| *distance <= allowed)
        .map(|(_, candidate)| candidate)
}

/// The candidate with the smallest edit distance to `word`, and that distance.
pub(crate) fn closest<S: AsRef<str>>(
    word: &str,
    candidates: impl IntoIterator<Item = S>,
) -> Option<(usize, S)> {
    let word: String = word.chars().take(100).collect();
    let distance = |candidate: &S| strsim::osa_distance(&word, &candidate.as_ref().to_lowercase());
    candidates
        .into_iter()
        .map(|candidate| (distance(&candidate), candidate))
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
