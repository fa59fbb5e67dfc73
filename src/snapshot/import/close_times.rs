//! Daily prices that are stamped with a time: whether they are closes, and of which day.

use std::collections::{BTreeMap, BTreeSet};

use super::recognise::{Download, Recogniser};
use crate::{
    domain::{Day, Name},
    snapshot::{
        Problem, Problems,
        prices::are_closes,
        read::{stamp::Stamp, wide::DatedSheet},
        schema::PricesTable,
    },
};

const FRIDAY: usize = 4;
const SUNDAY: usize = 6;

impl Recogniser<'_> {
    /// Stamps in an exchange's own evening, far to the west, belong to the day that they show. Their weekdays tell them
    /// from midnight in UTC, shown there.
    pub fn closes_after_our_midnight(&self, dated: &DatedSheet<'_>) -> bool {
        let conventions = self.conventions;
        let mut stamps = dated
            .rows
            .clone()
            .filter_map(|row| Stamp::of(dated.sheet.cell(row, dated.date_place), conventions));
        stamps.clone().all(|stamp| {
            stamp.is_in_the_west() && stamp.day.is_some_and(|day| day.weekday() <= FRIDAY)
        }) && stamps.any(|stamp| {
            stamp
                .house_day(conventions)
                .is_some_and(|day| day.weekday() > FRIDAY)
        })
    }

    /// Prices with a time are marks, unless they are each day's only ones and the user has not mapped that column.
    pub fn with_closes(&self, mut download: Download) -> Download {
        let Some(prices) = download
            .frame
            .of::<PricesTable>()
            .filter(|prices| prices.has_values(PricesTable::TIME))
        else {
            return download;
        };
        let mut by_instrument = BTreeMap::<Name, Vec<_>>::new();
        let mut has_untimed = false;
        prices.visit_rows(&mut Problems::default(), |row| {
            match (
                row.name(PricesTable::INSTRUMENT),
                row.day(PricesTable::DATE),
                row.time(PricesTable::TIME),
            ) {
                (Some(id), Some(day), Some(time)) => {
                    by_instrument.entry(id).or_default().push((day, time))
                }
                _ => has_untimed = true,
            }
        });
        let mut each = by_instrument.into_values();
        let all_are_closes = each.all(|mut moments| {
            moments.sort_unstable();
            are_closes(&moments)
        });
        if all_are_closes && !has_untimed && !self.hints.maps(PricesTable::TIME.name()) {
            download.frame.columns[PricesTable::TIME.position()] = None;
            download.layout += ", each day's only price being its close";
        } else {
            download.layout += ", with intraday marks";
        }
        download
    }

    /// Midnight far to the east, written in UTC, lands on the evening before.
    pub fn check_weekdays(
        &self,
        dated: &DatedSheet<'_>,
        download: &Download,
    ) -> Result<(), Problem> {
        let first = Stamp::of(
            dated.sheet.cell(dated.rows.start, dated.date_place),
            self.conventions,
        );
        let days = download
            .frame
            .of::<PricesTable>()
            .and_then(|prices| prices.days(PricesTable::DATE));
        let Some(days) = days.filter(|_| {
            first.is_some_and(Stamp::has_time_of_day) && self.hints.conventions.time_zone.is_none()
        }) else {
            return Ok(());
        };
        let weekdays: BTreeSet<usize> = days
            .iter()
            .flatten()
            .map(|day| Day(day).weekday())
            .collect();
        if weekdays.contains(&SUNDAY) && !weekdays.contains(&FRIDAY) {
            let message = format!(
                "in {} its closes fall on Sundays and never on a Friday; give the exchange's zone with --time-zone",
                self.house.time_zone
            );
            return Err(Problem::new(self.name, message));
        }
        Ok(())
    }
}
