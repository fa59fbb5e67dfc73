//! Fixed-coupon bonds: ACT/ACT ICMA, compounded at the coupon frequency. Prices are clean, in percent.

use crate::domain::Day;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Bond {
    pub coupon: f64,
    pub maturity: Day,
    /// Coupons a year; it divides 12.
    pub frequency: i32,
}

/// What is left of a bond on one day.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Flows {
    /// Per period, in percent.
    coupon: f64,
    frequency: f64,
    remaining: i32,
    /// The part of a period until the next coupon.
    to_next: f64,
}

/// A period's growth, 1 + yield ÷ frequency, is kept above this: at zero a price is infinite.
const LOWEST_GROWTH: f64 = 0.01;

impl Bond {
    /// None from maturity on.
    pub fn on(&self, day: Day) -> Option<Flows> {
        let date = |periods_back: i32| {
            self.maturity
                .add_months(-periods_back * (12 / self.frequency))
        };
        let too_few = ((self.maturity - day) * self.frequency / 366 - 1).max(1);
        let remaining = (too_few..)
            .find(|back| date(*back) <= day)
            .filter(|_| day < self.maturity)?;
        let (last, next, frequency) = (
            date(remaining),
            date(remaining - 1),
            f64::from(self.frequency),
        );
        Some(Flows {
            coupon: 100.0 * self.coupon / frequency,
            frequency,
            remaining,
            to_next: f64::from(next - day) / f64::from(next - last),
        })
    }
}

impl Flows {
    fn accrued(&self) -> f64 {
        self.coupon * (1.0 - self.to_next)
    }

    /// The dirty price at a log growth per period, and its duration in periods.
    fn dirty(&self, log_growth: f64) -> (f64, f64) {
        let discount = (-log_growth).exp();
        let (mut value, mut weighted) = (100.0 + self.coupon, 0.0);
        for _ in 1..self.remaining {
            (value, weighted) = (
                self.coupon + discount * value,
                discount * (weighted + value),
            );
        }
        (
            value * (-log_growth * self.to_next).exp(),
            self.to_next + weighted / value,
        )
    }

    pub fn price(&self, yield_rate: f64) -> f64 {
        self.dirty((1.0 + yield_rate / self.frequency).max(LOWEST_GROWTH).ln())
            .0
            - self.accrued()
    }

    /// Newton's method on the log of the price, which is convex and nearly straight, so it converges from anywhere.
    pub fn yield_at(&self, clean: f64) -> f64 {
        let (target, mut log_growth) = (clean + self.accrued(), 0.0);
        for _ in 0..50 {
            let (dirty, duration) = self.dirty(log_growth);
            let step = (dirty / target).ln() / duration;
            log_growth += step;
            if step.abs() < 1e-14 {
                break;
            }
        }
        self.frequency * log_growth.clamp(LOWEST_GROWTH.ln(), 50.0).exp_m1()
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
