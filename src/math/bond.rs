//! Fixed-coupon bonds: ACT/ACT ICMA, compounded at the coupon frequency. Prices are clean, in percent.

use super::bounded::Bounded;
use crate::domain::Day;

const PAR: f64 = 100.0;
const MONTHS_PER_YEAR: i32 = 12;
const MOST_DAYS_PER_YEAR: i32 = 366;
/// A period's growth, 1 + yield ÷ frequency, is kept above this: at zero a price is infinite.
const LOWEST_GROWTH: f64 = 0.01;
/// Its logarithm is kept under this, so that a yield stays finite.
const HIGHEST_LOG_GROWTH: f64 = 50.0;
/// The search for a yield ends at a step this small, and after so many at the latest.
const TOLERANCE: f64 = 1e-14;
const MOST_STEPS: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bond {
    /// A year's coupons, as a fraction of par.
    pub coupon: f64,
    pub maturity: Day,
    /// Coupons a year; it divides 12.
    pub frequency: i32,
}

impl Bond {
    /// What is left of it on a day; none from maturity on.
    pub fn on(&self, day: Day) -> Option<Flows> {
        if day >= self.maturity {
            return None;
        }
        let too_few = ((self.maturity - day) * self.frequency / MOST_DAYS_PER_YEAR - 1).max(1);
        let remaining = (too_few..).find(|periods| self.coupon_date(*periods) <= day)?;
        let last = self.coupon_date(remaining);
        let next = self.coupon_date(remaining - 1);
        let frequency = f64::from(self.frequency);
        Some(Flows {
            coupon: PAR * self.coupon / frequency,
            frequency,
            remaining,
            to_next: f64::from(next - day) / f64::from(next - last),
        })
    }

    fn coupon_date(&self, periods_before_maturity: i32) -> Day {
        let months = periods_before_maturity * (MONTHS_PER_YEAR / self.frequency);
        self.maturity.add_months(-months)
    }
}

/// The payments that a bond still has to make.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flows {
    /// One period's coupon, in percent.
    coupon: f64,
    frequency: f64,
    /// How many coupons are left.
    remaining: i32,
    /// The part of a period until the next coupon.
    to_next: f64,
}

/// The present value of a bond's payments.
struct Discounted {
    dirty_price: f64,
    /// The Macaulay duration, in periods.
    duration: f64,
}

impl Flows {
    /// The clean price at a yield: the payments, discounted, less the accrued interest.
    pub fn price(&self, yield_rate: f64) -> f64 {
        let growth = (1.0 + yield_rate / self.frequency).at_least(LOWEST_GROWTH);
        self.discounted(growth.ln()).dirty_price - self.accrued()
    }

    /// The yield at a clean price.
    ///
    /// Newton's method on the log of the price, which is convex and nearly straight, so it converges from anywhere.
    pub fn yield_at(&self, clean_price: f64) -> f64 {
        let target = clean_price + self.accrued();
        let mut log_growth = 0.0;
        for _ in 0..MOST_STEPS {
            let Discounted {
                dirty_price,
                duration,
            } = self.discounted(log_growth);
            let step = (dirty_price / target).ln() / duration;
            log_growth += step;
            if step.abs() < TOLERANCE {
                break;
            }
        }
        self.frequency
            * log_growth
                .clamp(LOWEST_GROWTH.ln(), HIGHEST_LOG_GROWTH)
                .exp_m1()
    }

    fn accrued(&self) -> f64 {
        self.coupon * (1.0 - self.to_next)
    }

    /// Discounts at a log growth per period, from the last payment back to the next.
    fn discounted(&self, log_growth: f64) -> Discounted {
        let one_period = (-log_growth).exp();
        let mut value = PAR + self.coupon;
        let mut weighted_by_time = 0.0;
        for _ in 1..self.remaining {
            weighted_by_time = one_period * (weighted_by_time + value);
            value = self.coupon + one_period * value;
        }
        Discounted {
            dirty_price: value * (-log_growth * self.to_next).exp(),
            duration: self.to_next + weighted_by_time / value,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flows(coupon: f64, maturity: &str, frequency: i32, day: &str) -> Option<Flows> {
        Bond {
            coupon,
            maturity: maturity.parse().unwrap(),
            frequency,
        }
        .on(day.parse().unwrap())
    }

    /// EuroCCP's figure 6: 2,700,000 of the French 4% of 2055.
    #[test]
    fn the_published_yields_give_the_published_prices() {
        let bond = flows(0.04, "2055-04-25", 1, "2013-10-29").unwrap();
        for (yield_rate, price) in [
            (0.034_079_6, 113.030),
            (0.035_756_3, 109.088),
            (0.032_062_3, 118.057),
        ] {
            assert!((bond.price(yield_rate) - price).abs() < 0.0005);
        }
        assert!((bond.yield_at(113.03) - 0.034_079_6).abs() < 5e-8);
        assert!((27_000.0 * (113.03 - bond.price(0.035_756_3)) - 106_439.0).abs() < 5.0);
    }

    #[test]
    fn closed_forms_negative_yields_and_maturity() {
        assert!(
            (flows(0.05, "2030-08-31", 2, "2024-02-29")
                .unwrap()
                .price(0.05)
                - 100.0)
                .abs()
                < 1e-10
        );
        let zero = flows(0.0, "2030-01-15", 1, "2020-01-15").unwrap();
        assert!((zero.yield_at(100.0 / 0.995_f64.powi(10)) + 0.005).abs() < 1e-13);
        assert!(
            flows(0.05, "2030-08-31", 12, "2030-08-30").is_some()
                && flows(0.05, "2030-08-31", 1, "2030-08-31").is_none()
        );
    }
}
