//! Finding a column by the words of its title.

use crate::snapshot::read::{header, wide::DatedSheet};

pub(super) fn place_where(dated: &DatedSheet<'_>, test: impl Fn(&str) -> bool) -> Option<usize> {
    dated
        .columns()
        .find(|(_, title)| test(title))
        .map(|(place, _)| place)
}

pub(super) fn place_titled(dated: &DatedSheet<'_>, titles: &[&str]) -> Option<usize> {
    place_where(dated, |title| {
        titles.contains(&header::folded(title).as_str())
    })
}

/// In lower case, with a space before and after each word.
pub(super) fn spaced(text: &str) -> String {
    format!(
        " {} ",
        header::with_words_apart(text)
            .to_lowercase()
            .replace(['_', '(', ')', '[', ']', '=', '-'], " ")
    )
}
