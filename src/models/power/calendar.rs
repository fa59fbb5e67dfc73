//! The horizon of the margin, and the days on which deliveries are paid.
//!
//! CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 1.3.6, gives both by example, in its
//! tables 2 and 3. The rules here are ours, and reproduce those tables.

use crate::{domain::*, params::PowerParams};

/// Counted from Monday, which is 0.
const FRIDAY: usize = 4;
/// So many holidays before a Friday join it to the weekend, since six deliveries are then unpaid at once.
const HOLIDAYS_THAT_BRIDGE: i32 = 3;

/// The horizon T = 3 days + the holiday adjustment, unless that is set as a parameter.
///
/// It is one more than the longest stretch of days off that is under way, or starts by the day after the next business
/// day. So the margin rises while there is still a business day to pay it on.
pub(crate) fn horizon(calendar: &Calendar, day: Day, params: &PowerParams) -> i32 {
    if let Some(adjustment) = params.holiday_adjustment {
        return params.base_horizon + adjustment;
    }
    let last_start = calendar.next_business_day(day) + 1;
    let stretches = (day.0..=last_start.0).map(|inside| days_off_around(calendar, Day(inside)));
    let longest = stretches.max().unwrap_or(0);
    (1 + longest)
        .min(params.max_horizon)
        .max(params.base_horizon)
}

/// The length of the unbroken stretch of days off that `day` is in; 0 if it is no day off.
fn days_off_around(calendar: &Calendar, day: Day) -> i32 {
    let from_the_day = (0..)
        .take_while(|days| is_off(calendar, day + *days))
        .count();
    if from_the_day == 0 {
        return 0;
    }
    let before_it = (1..)
        .take_while(|days| is_off(calendar, day - *days))
        .count();
    (before_it + from_the_day) as i32
}

fn is_off(calendar: &Calendar, day: Day) -> bool {
    let follows_holidays =
        || (1..=HOLIDAYS_THAT_BRIDGE).all(|days| !calendar.is_business_day(day - days));
    !calendar.is_business_day(day) || (day.weekday() == FRIDAY && follows_holidays())
}

/// The day on which a delivery is paid: the business day after the first one from its eve on.
pub(crate) fn value_date(calendar: &Calendar, delivery: Day) -> Day {
    let eve = delivery - 1;
    let cleared = calendar.next_business_day(eve - 1);
    calendar.next_business_day(cleared)
}

/// How many delivery days are traded and not yet paid after a day's auctions.
pub(crate) fn unpaid(calendar: &Calendar, day: Day) -> usize {
    let deliveries = (0..).map(|days| day + 1 - days);
    deliveries
        .take_while(|delivery| value_date(calendar, *delivery) > day)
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
