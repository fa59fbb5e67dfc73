//! What a power trade or order is for.

use std::fmt;

use crate::{
    domain::Name,
    params::STANDARD_BLOCKS,
    snapshot::{
        read::TableRow,
        schema::{SnapshotTable, TableColumn, Text},
    },
};

const HOURS_PER_DAY: usize = 24;
const QUARTERS_PER_HOUR: usize = 4;

/// The part of a day for which electricity is delivered.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PowerProduct {
    /// A named set of hours, such as `peak`.
    Block(Name),
    /// An hour from 1 to 24, with the quarter of it if there is one.
    Hour(usize, Option<usize>),
}

impl PowerProduct {
    /// `blocks` are the user's, which come before the standard ones.
    fn parse(text: &str, blocks: &[&str]) -> Option<Self> {
        let word = compact(text);
        for block in blocks.iter().chain(&STANDARD_BLOCKS) {
            let name = compact(block);
            if word == name || word == name + "load" {
                return Some(Self::Block((*block).into()));
            }
        }
        // Without its dash, `1-2` would pass for hour 12, and `-1` for hour 1.
        let numbers = text
            .split('-')
            .filter(|part| part.trim().parse::<u32>().is_ok());
        if text.starts_with('-') || numbers.count() > 1 {
            return None;
        }
        match word.split_once('q') {
            None => Self::hour(hour_number(&word)?, None),
            Some(("", of_day)) => {
                let quarters_before = number(of_day.trim_start_matches('h'))?.checked_sub(1)?;
                let hour = quarters_before / QUARTERS_PER_HOUR + 1;
                Self::hour(hour, Some(quarters_before % QUARTERS_PER_HOUR + 1))
            }
            Some((hour, quarter)) => Self::hour(hour_number(hour)?, Some(number(quarter)?)),
        }
    }

    /// None if the day has no such hour or quarter.
    fn hour(hour: usize, quarter: Option<usize>) -> Option<Self> {
        let exists = (1..=HOURS_PER_DAY).contains(&hour)
            && quarter.is_none_or(|quarter| (1..=QUARTERS_PER_HOUR).contains(&quarter));
        exists.then_some(Self::Hour(hour, quarter))
    }
}

/// Text in lower case, without what separates words.
fn compact(text: &str) -> String {
    text.to_lowercase().replace([' ', '_', '-'], "")
}

/// Reads `7`, `h07` or `hour7`.
fn hour_number(word: &str) -> Option<usize> {
    let digits = word.strip_prefix("hour").or(word.strip_prefix('h'));
    number(digits.unwrap_or(word))
}

/// `3a` and `3b` are the two third hours of the autumn clock change.
fn number(word: &str) -> Option<usize> {
    match word.trim_start_matches('0') {
        "3a" | "3b" => Some(3),
        _ => word.parse().ok(),
    }
}

impl fmt::Display for PowerProduct {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Block(name) => f.write_str(name),
            Self::Hour(hour, None) => write!(f, "H{hour:02}"),
            Self::Hour(hour, Some(quarter)) => write!(f, "H{hour:02}Q{quarter}"),
        }
    }
}

/// The product in a cell. An unknown one is a problem.
pub(super) fn read<T: SnapshotTable>(
    row: &mut TableRow<'_, T>,
    column: TableColumn<T, Text>,
    blocks: &[&str],
) -> Option<PowerProduct> {
    let product = PowerProduct::parse(row.text(column)?, blocks);
    if product.is_none() {
        let expected = "base, peak, offpeak, a block under power.blocks in params.toml, an hour from H1 to H24, \
                        or a quarter such as H7Q2";
        row.refuse(column, expected);
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_written_form_gives_its_product() {
        for (text, product) in [
            ("Base Load", "base"),
            ("off-peak", "offpeak"),
            ("NIGHT", "night"),
            ("7", "H07"),
            ("Hour 24", "H24"),
            ("H03B", "H03"),
            ("h7-q2", "H07Q2"),
            ("Q5", "H02Q1"),
            ("QH96", "H24Q4"),
        ] {
            let parsed = PowerProduct::parse(text, &["night"]).unwrap();
            assert_eq!(parsed.to_string(), product, "{text}");
        }
        for text in [
            "0", "H25", "H7Q5", "Q0", "Q97", "1-2", "-1", "4a", "evening",
        ] {
            assert_eq!(PowerProduct::parse(text, &["night"]), None, "{text}");
        }
    }
}
