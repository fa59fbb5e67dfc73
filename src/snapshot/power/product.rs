//! What a power trade or order is for.

use std::fmt;

use crate::{domain::Name, params::STANDARD_BLOCKS, snapshot::read::Row};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PowerProduct {
    Block(Name),
    /// From 1 to 24, with the quarter of it if there is one.
    Hour(usize, Option<usize>),
}

impl PowerProduct {
    fn parse(text: &str, blocks: &[&str]) -> Option<Self> {
        let bare = |text: &str| text.to_lowercase().replace([' ', '_', '-'], "");
        let word = bare(text);
        if let Some(block) = blocks
            .iter()
            .chain(&STANDARD_BLOCKS)
            .find(|block| [bare(block), bare(block) + "load"].contains(&word))
        {
            return Some(Self::Block((*block).into()));
        }
        // `3A` and `3B` are the two third hours of the autumn clock change.
        let number = |text: &str| {
            text.strip_suffix(['a', 'b'])
                .filter(|hour| hour.trim_start_matches('0') == "3")
                .unwrap_or(text)
                .parse::<usize>()
                .ok()
        };
        let hour = |text: &str| {
            number(
                text.strip_prefix("hour")
                    .or(text.strip_prefix('h'))
                    .unwrap_or(text),
            )
        };
        let (hour, quarter) = match word.split_once('q') {
            _ if text.starts_with('-')
                || text
                    .split('-')
                    .filter(|part| part.trim().parse::<u32>().is_ok())
                    .count()
                    > 1 =>
            {
                return None;
            }
            Some(("", of_day)) => number(of_day.trim_start_matches('h'))?
                .checked_sub(1)
                .map(|at| (at / 4 + 1, Some(at % 4 + 1)))?,
            Some((before, quarter)) => (hour(before)?, Some(number(quarter)?)),
            None => (hour(&word)?, None),
        };
        ((1..=24).contains(&hour) && quarter.is_none_or(|quarter| (1..=4).contains(&quarter)))
            .then_some(Self::Hour(hour, quarter))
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

pub(super) fn read(row: &mut Row<'_>, blocks: &[&str]) -> Option<PowerProduct> {
    let expected = "base, peak, offpeak, a block under power.blocks in params.toml, an hour from H1 to H24, or a quarter such as H7Q2";
    PowerProduct::parse(row.text("product")?, blocks).or_else(|| row.refuse("product", expected))
}
