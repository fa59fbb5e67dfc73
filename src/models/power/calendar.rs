//! The horizon of the margin, and the days on which deliveries are paid.

use crate::{domain::*, params::PowerParams};

/// A Friday after three holidays joins them to the weekend, since six deliveries are then unpaid at once.
fn is_off(calendar: &Calendar, day: Day) -> bool {
    !calendar.is_business_day(day)
        || (day.weekday() == 4 && (1..=3).all(|back| !calendar.is_business_day(day - back)))
}

/// One more than the longest stretch of days off that is under way, or starts by the day after the next business day.
pub(crate) fn horizon(calendar: &Calendar, day: Day, params: &PowerParams) -> i32 {
    if let Some(adjustment) = params.holiday_adjustment {
        return params.base_horizon + adjustment;
    }
    let run = |from: Day, step: i32| {
        (0..)
            .take_while(|count| is_off(calendar, from + count * step))
            .count() as i32
    };
    let stretch = |inside: Day| run(inside, 1) + (run(inside, -1) - 1).max(0);
    let longest = (day.0..=calendar.next_business_day(day).0 + 1)
        .map(|inside| stretch(Day(inside)))
        .max()
        .unwrap_or(0);
    (1 + longest)
        .min(params.max_horizon)
        .max(params.base_horizon)
}

pub(crate) fn value_date(calendar: &Calendar, delivery: Day) -> Day {
    calendar.next_business_day(calendar.next_business_day(delivery - 2))
}

/// The delivery days that are traded and not yet paid after a day's auctions.
pub(crate) fn unpaid(calendar: &Calendar, day: Day) -> usize {
    (-1..)
        .take_while(|back| value_date(calendar, day - *back) > day)
        .count()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::tests::with;

    fn december(day: u32) -> Day {
        Day::from_ymd(2025, 12, day).unwrap()
    }

    /// Rows of trade day, delivery day, value date and horizon.
    fn assert_table(holidays: &[u32], rows: &[(u32, u32, u32, i32)]) {
        let calendar = Calendar {
            holidays: holidays
                .iter()
                .map(|day| (december(*day), String::new()))
                .collect(),
        };
        let params = with(&[]).typed().unwrap().power;
        for &(traded, delivery, paid, days) in rows {
            assert_eq!(
                (
                    value_date(&calendar, december(delivery)),
                    horizon(&calendar, december(traded), &params)
                ),
                (december(paid), days),
                "traded on the {traded}."
            );
        }
    }

    /// The source's table 2, on the week of Monday the 1st: the coupling auction's rows, then Friday's classic ones.
    #[test]
    fn the_published_regular_week() {
        assert_table(
            &[],
            &[
                (1, 2, 2, 3),
                (2, 3, 3, 3),
                (3, 4, 4, 3),
                (4, 5, 5, 3),
                (5, 6, 8, 3),
                (6, 7, 9, 3),
                (7, 8, 9, 3),
                (8, 9, 9, 3),
            ],
        );
        assert_table(&[], &[(5, 7, 9, 3), (5, 8, 9, 3)]);
        assert_eq!(
            [5, 6, 7, 8, 9].map(|day| unpaid(&Calendar::default(), december(day))),
            [1, 2, 3, 3, 1]
        );
    }

    /// The source's table 3, likewise.
    #[test]
    fn the_published_christmas() {
        let coupling = [
            (22, 23, 23, 6),
            (23, 24, 29, 6),
            (24, 25, 30, 6),
            (25, 26, 30, 6),
            (26, 27, 30, 6),
            (27, 28, 30, 6),
            (28, 29, 30, 6),
            (29, 30, 30, 3),
        ];
        assert_table(&[24, 25, 26], &coupling);
        assert_table(
            &[24, 25, 26],
            &[
                (23, 25, 30, 6),
                (23, 26, 30, 6),
                (23, 27, 30, 6),
                (23, 28, 30, 6),
                (23, 29, 30, 6),
            ],
        );
        assert_table(&[24, 25, 26], &[(19, 20, 22, 3), (21, 22, 23, 3)]);
    }

    #[test]
    fn three_holidays_from_a_tuesday_reach_to_the_weekend() {
        assert_table(
            &[9, 10, 11],
            &[
                (4, 5, 5, 3),
                (5, 6, 8, 6),
                (8, 9, 12, 6),
                (12, 13, 15, 6),
                (15, 16, 16, 3),
            ],
        );
    }
}
