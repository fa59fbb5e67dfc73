//! Floors and caps that let a NaN through.
//!
//! `f64::max(NaN, 0.0)` is 0: a calculation that has gone wrong would come out as no margin at all. These keep the
//! NaN, which `Money` then refuses, so that the account is incomplete.

pub(crate) trait Bounded {
    /// The larger of the two; NaN if either is.
    fn at_least(self, floor: Self) -> Self;
    /// The smaller of the two; NaN if either is.
    fn at_most(self, cap: Self) -> Self;
}

impl Bounded for f64 {
    #[inline]
    fn at_least(self, floor: f64) -> f64 {
        if self > floor || self.is_nan() {
            self
        } else {
            floor
        }
    }

    #[inline]
    fn at_most(self, cap: f64) -> f64 {
        if self < cap || self.is_nan() {
            self
        } else {
            cap
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_nan_survives_on_either_side() {
        assert_eq!([1.0.at_least(2.0), 3.0.at_least(2.0)], [2.0, 3.0]);
        assert_eq!([1.0.at_most(2.0), 3.0.at_most(2.0)], [1.0, 2.0]);
        for (one, other) in [(f64::NAN, 1.0), (1.0, f64::NAN)] {
            assert!(one.at_least(other).is_nan() && one.at_most(other).is_nan());
        }
    }
}
