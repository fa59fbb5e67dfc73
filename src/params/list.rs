//! The one splitter of typed lists: the entries of a parameter, and the values of a sweep.
//!
//! In a list a comma always separates, although in a lone number it may mark decimals or thousands. A list whose items
//! show that a number was cut is refused, since its parts would pass for other numbers.

use super::{ValueType, error::ValueFault};
use crate::domain::typed_number;

/// What a list holds, which decides what separates its items.
#[derive(Clone, Copy, Debug)]
pub(super) enum ListOf {
    /// The entries of one value. Commas, semicolons, spaces and brackets all separate them.
    Entries,
    /// Whole values, which may be lists themselves. Only a comma outside brackets separates them.
    Values,
}

const ENTRY_SEPARATORS: [char; 5] = [',', ';', ' ', '[', ']'];

/// The items of a list, trimmed and without the empty ones.
pub(super) fn split(text: &str, list: ListOf, kind: ValueType) -> Result<Vec<&str>, ValueFault> {
    let mut items = Vec::new();
    let mut start = 0;
    let mut before_comma = None;
    for end in item_ends(text, list) {
        let untrimmed = &text[start..end];
        let item = untrimmed.trim();
        // A whole number is cut only into groups of three, so an hour such as `08` is no part of one.
        let is_padded_whole = kind == ValueType::Whole && item.len() == 2;
        if kind.is_numeric() && !is_padded_whole {
            typed_number::check_uncut(item).map_err(ValueFault::Ambiguous)?;
        }
        if kind == ValueType::Rate
            && let Some(before) = before_comma
            && could_be_one_percentage(before, untrimmed)
        {
            return Err(ValueFault::CutPercentage {
                whole: before.into(),
                decimals: item.into(),
            });
        }
        if !item.is_empty() {
            items.push(item);
        }
        before_comma = if text[end..].starts_with(',') {
            Some(item)
        } else {
            None
        };
        // Every separator is one byte long.
        start = end + 1;
    }
    Ok(items)
}

/// Where each item ends: at a separator, or with the text.
fn item_ends(text: &str, list: ListOf) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut depth = 0;
    for (place, letter) in text.char_indices() {
        match letter {
            '[' | '{' => depth += 1,
            ']' | '}' => depth -= 1,
            _ => {}
        }
        let separates = match list {
            ListOf::Entries => ENTRY_SEPARATORS.contains(&letter),
            ListOf::Values => letter == ',' && depth == 0,
        };
        if separates {
            ends.push(place);
        }
    }
    ends.push(text.len());
    ends
}

/// Whether the texts on either side of a comma read like `2,5%`. A zero needs no percent sign, so `0,5%` is two rates.
fn could_be_one_percentage(before: &str, after: &str) -> bool {
    let is_whole = before.parse::<i64>().is_ok_and(|whole| whole != 0);
    is_whole && !after.starts_with(char::is_whitespace) && after.trim_end().ends_with('%')
}
