//! Where a download of power prices has its hours or quarter-hours.

use std::collections::BTreeMap;

use super::titles::{place_titled, place_where, spaced};
use crate::snapshot::{
    read::{
        header::{self, role_title},
        period::PeriodLabel,
        wide::DatedSheet,
    },
    schema::PowerPricesTable,
};

// Titles, folded.
const TIME_TITLES: [&str; 14] = [
    "uhrzeit",
    "time",
    "anfang",
    "start",
    "von",
    "zeit",
    "from",
    "zeitvon",
    "starttime",
    "beginn",
    "tijd",
    "cas",
    "czas",
    "ido",
];
const PERIOD_TITLES: [&str; 11] = [
    "interval",
    "hours",
    "period",
    "periode",
    "perioda",
    "product",
    "produkt",
    "quarter",
    "viertelstunde",
    "hourending",
    "he",
];
const END_WORDS: [&str; 7] = [
    "he",
    "hourending",
    "endtime",
    "ending",
    "end",
    "ende",
    "bis",
];
const START_WORDS: [&str; 4] = ["start", "von", "beginn", "from"];
/// So many titles that are hours make a sheet with a row for each day.
const FEWEST_HOUR_TITLES: usize = 20;

/// Where a download says which period a price is for.
pub(super) enum Periods {
    /// In the times of its dates.
    InDates,
    /// In a column of times.
    Timed(usize),
    /// In a column of hours or quarter-hours.
    Labelled(usize),
    /// In the titles at these places.
    InTitles(BTreeMap<usize, PeriodLabel>),
}

impl Periods {
    pub fn find(dated: &DatedSheet<'_>) -> Self {
        let labels = dated.columns().filter_map(|(place, title)| {
            Some((place, PeriodLabel::parse(&title.replace("EXA", ""))?))
        });
        let labels: BTreeMap<usize, PeriodLabel> = labels.collect();
        if labels.len() >= FEWEST_HOUR_TITLES {
            return Self::InTitles(labels);
        }
        let is_hour = |title: &str| header::rank(PowerPricesTable::HOUR.schema(), title).is_some();
        let is_mapped = |title: &str| {
            title == role_title("time") || title == role_title(PowerPricesTable::HOUR.name())
        };
        let place = place_where(dated, is_mapped)
            .or_else(|| place_where(dated, is_hour))
            .or_else(|| place_titled(dated, &TIME_TITLES))
            .or_else(|| place_titled(dated, &PERIOD_TITLES));
        match place.map(|place| (place, dated.sheet.cell(dated.rows.start, place).to_string())) {
            Some((place, first))
                if !first.contains(':')
                    && PeriodLabel::parse(&first).is_some()
                    && !is_clock_title(dated, place) =>
            {
                Self::Labelled(place)
            }
            Some((place, first)) if first.contains(':') || first.parse::<f64>().is_ok() => {
                Self::Timed(place)
            }
            _ => Self::InDates,
        }
    }

    /// Whether its times end their periods.
    pub fn are_ends(&self, dated: &DatedSheet<'_>) -> bool {
        let title = match *self {
            Self::InDates => dated.title(dated.date_place),
            Self::Timed(place) => dated.title(place),
            Self::Labelled(_) | Self::InTitles(_) => return false,
        };
        let has = |words: &[&str]| spaced(title).split(' ').any(|word| words.contains(&word));
        let is_compound = [
            "intervallende",
            "zeitende",
            "periodenende",
            "intervalend",
            "periodend",
        ]
        .iter()
        .any(|word| header::folded(title).contains(word));
        (has(&END_WORDS) || is_compound) && !has(&START_WORDS)
    }
}

/// Under `Time` a workbook's 0 is midnight, and no label.
fn is_clock_title(dated: &DatedSheet<'_>, place: usize) -> bool {
    TIME_TITLES.contains(&header::folded(dated.title(place)).as_str())
        && dated.sheet.cell(dated.rows.start, place).text().is_none()
}
