//! What a power trade or order is for.

use std::fmt;

use super::Period;
use crate::{
    domain::{Day, Name, TimeZone},
    params::STANDARD_BLOCKS,
    snapshot::{
        read::{
            TableRow,
            period::{HOURS_PER_DAY, PeriodLabel, QUARTERS_PER_HOUR},
        },
        schema::{SnapshotTable, TableColumn, Text},
    },
};

const MINUTES_PER_QUARTER: usize = 15;

/// The part of a day for which electricity is delivered.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum PowerProduct {
    /// A named set of hours, such as `peak`.
    Block(Name),
    Period(Period),
}

/// The day that a product is for, which decides how its hours and quarter-hours are counted.
#[derive(Clone, Copy)]
pub(super) struct DeliveryDay {
    pub day: Day,
    pub zone: TimeZone,
}

impl DeliveryDay {
    /// The quarter-hour that has so many before it; none if the day is over by then.
    fn quarter_after(self, quarters: usize) -> Option<Period> {
        let start = self
            .zone
            .after_midnight(self.day, quarters * MINUTES_PER_QUARTER)?;
        (start.day == self.day).then_some(Period {
            hour: start.time.hour() as usize + 1,
            quarter: Some(start.time.minute() as usize / MINUTES_PER_QUARTER + 1),
        })
    }

    /// Quarter-hours are counted from midnight, and hours by the clock. The autumn's hour 25 is its last.
    fn period(self, label: PeriodLabel) -> Option<Period> {
        match label {
            PeriodLabel::Quarter(number) => {
                let by_the_clock = Period {
                    hour: (number - 1) / QUARTERS_PER_HOUR + 1,
                    quarter: Some((number - 1) % QUARTERS_PER_HOUR + 1),
                };
                self.quarter_after(number - 1)
                    .or(Some(by_the_clock).filter(|period| period.hour <= HOURS_PER_DAY))
            }
            PeriodLabel::Hour {
                number: hour @ 1..=HOURS_PER_DAY,
                quarter,
                ..
            } => Some(Period { hour, quarter }),
            PeriodLabel::Hour {
                number, quarter, ..
            } => {
                let start = self.quarter_after(number.checked_sub(1)? * QUARTERS_PER_HOUR)?;
                Some(Period { quarter, ..start })
            }
        }
    }
}

impl PowerProduct {
    /// `blocks` are the user's, which come before the standard ones.
    fn parse(text: &str, blocks: &[&str], delivery: DeliveryDay) -> Option<Self> {
        let word = compact(text);
        for block in blocks.iter().chain(&STANDARD_BLOCKS) {
            let name = compact(block);
            if word == name || word == name + "load" {
                return Some(Self::Block((*block).into()));
            }
        }
        // A plain number is an hour.
        let label = PeriodLabel::parse(text)
            .filter(|label| word.contains('q') || !matches!(label, PeriodLabel::Quarter(_)))?;
        delivery.period(label).map(Self::Period)
    }

    /// Whether every day has it, so that its spelling need be checked only once.
    pub(super) fn is_on_every_day(&self) -> bool {
        !matches!(self, Self::Period(period) if period.hour >= HOURS_PER_DAY)
    }
}

/// Text in lower case, without what separates words.
fn compact(text: &str) -> String {
    text.to_lowercase().replace([' ', '_', '-'], "")
}

impl fmt::Display for PowerProduct {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Block(name) => f.write_str(name),
            Self::Period(period) => period.fmt(f),
        }
    }
}

/// The product in a cell. An unknown one is a problem.
pub(super) fn read<T: SnapshotTable>(
    row: &mut TableRow<'_, T>,
    column: TableColumn<T, Text>,
    blocks: &[&str],
    delivery: DeliveryDay,
) -> Option<PowerProduct> {
    let product = PowerProduct::parse(row.text(column)?, blocks, delivery);
    if product.is_none() {
        let expected = "base, peak, offpeak, a block under power.blocks in params.toml, an hour from H1 to H24, \
                        or a quarter such as H7Q2; H25 and Q97 to Q100 only when the clocks go back";
        row.refuse(column, expected);
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str, day: &str) -> Option<PowerProduct> {
        let delivery = DeliveryDay {
            day: Day::from_iso(day).unwrap(),
            zone: TimeZone::default(),
        };
        PowerProduct::parse(text, &["night"], delivery)
    }

    #[test]
    fn the_autumn_day_has_25_hours_and_100_quarters() {
        for (text, product) in [
            ("H25", "H24"),
            ("Q12", "H03Q4"),
            ("Q13", "H03Q1"),
            ("Q17", "H04Q1"),
            ("Q100", "H24Q4"),
            ("2B", "H03"),
        ] {
            assert_eq!(
                parse(text, "2025-10-26").unwrap().to_string(),
                product,
                "{text}"
            );
        }
    }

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
            let parsed = parse(text, "2025-01-15").unwrap();
            assert_eq!(parsed.to_string(), product, "{text}");
        }
        for text in [
            "0", "H25", "H7Q5", "Q0", "Q97", "1-2", "-1", "4a", "evening",
        ] {
            assert_eq!(parse(text, "2025-01-15"), None, "{text}");
        }
    }
}
