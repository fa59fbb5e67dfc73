//! Booked money, and the bridge between floating point and decimals.

use std::{fmt, iter::Sum, ops};

use rust_decimal::{Decimal, RoundingStrategy, prelude::FromPrimitive};
use serde::{Serialize, Serializer};

use super::Unvalued;

/// An amount in whole cents of the base currency.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Money(Decimal);

impl Money {
    pub const ZERO: Self = Self(Decimal::ZERO);
    /// The largest value of one position or margin. It leaves decimal sums and products far from overflow.
    pub const LIMIT: f64 = 1e15;

    /// Rounds half away from zero.
    pub fn round(amount: Decimal) -> Self {
        let rounded = amount.round_dp_with_strategy(2, RoundingStrategy::MidpointAwayFromZero);
        if rounded.is_zero() {
            Self::ZERO
        } else {
            Self(rounded)
        }
    }

    /// Books a calculated amount. NaN, and what is beyond [`Self::LIMIT`], are no figure.
    pub fn from_f64(amount: f64) -> Result<Self, Unvalued> {
        let amount = Unvalued::check(amount, || Unvalued::MarginTooLarge)?;
        Ok(Self::round(decimal(round_to(amount, 2))))
    }

    /// Books an amount from a file or a parameter, which was bounded when it was read.
    pub fn from_input(amount: f64) -> Self {
        Self::round(decimal(amount))
    }

    /// Shares in proportion to `weights`, or equal ones if all are 0. Left-over cents go to the largest remainders.
    pub fn split(self, weights: &[Self]) -> Vec<Self> {
        let weights: Vec<i128> = if weights.iter().all(|weight| *weight == Self::ZERO) {
            vec![1; weights.len()]
        } else {
            weights.iter().map(|weight| weight.cents()).collect()
        };
        let whole = self.cents();
        let total: i128 = weights.iter().sum();
        let mut shares: Vec<i128> = weights
            .iter()
            .map(|weight| whole * weight / total)
            .collect();

        let mut by_remainder: Vec<usize> = (0..weights.len()).collect();
        by_remainder.sort_by_key(|place| std::cmp::Reverse(whole * weights[*place] % total));
        let left_over = (whole - shares.iter().sum::<i128>()) as usize;
        for place in by_remainder.into_iter().take(left_over) {
            shares[place] += 1;
        }
        shares
            .into_iter()
            .map(|cents| Self(Decimal::from_i128_with_scale(cents, 2)))
            .collect()
    }

    fn cents(self) -> i128 {
        (self.0 * Decimal::ONE_HUNDRED).trunc().mantissa()
    }

    pub fn exact(self) -> Decimal {
        self.0
    }

    pub fn to_f64(self) -> f64 {
        float(self.0)
    }
}

impl fmt::Display for Money {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&super::text::cents(self.to_f64()))
    }
}

impl ops::Add for Money {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl ops::Sub for Money {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Sum for Money {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::ZERO, ops::Add::add)
    }
}

impl Serialize for Money {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_f64(self.to_f64())
    }
}

const POWERS_OF_TEN: [f64; 29] = {
    let mut powers = [1.0; 29];
    let mut exponent = 1;
    while exponent < powers.len() {
        powers[exponent] = 10_u128.pow(exponent as u32) as f64;
        exponent += 1;
    }
    powers
};

/// The decimal of a calculated number, which may have turned out as NaN or too large.
pub(crate) fn checked_decimal(value: f64) -> Result<Decimal, Unvalued> {
    Unvalued::check(value, || Unvalued::MarginTooLarge).map(decimal)
}

/// The decimal that a number was written as: 0.1 gives exactly 0.1.
///
/// It is for inputs, which are bounded when they are read. A calculated number takes [`checked_decimal`].
#[inline]
pub(crate) fn decimal(value: f64) -> Decimal {
    debug_assert!(value.is_finite(), "an unchecked {value} reached a decimal");
    for scale in [0, 2, 4, 6, 9] {
        let scaled = value * POWERS_OF_TEN[scale];
        let whole = (scaled + 0.5_f64.copysign(scaled)) as i64;
        if scaled.abs() < 9e15 && whole as f64 / POWERS_OF_TEN[scale] == value {
            return Decimal::new(whole, scale as u32);
        }
    }
    Decimal::from_f64(value).unwrap_or_default()
}

/// The floating point number nearest to a decimal.
#[inline]
pub(crate) fn float(value: Decimal) -> f64 {
    let mantissa = value.mantissa();
    i64::try_from(mantissa).map_or_else(|_| wide_to_float(mantissa), |small| small as f64)
        / POWERS_OF_TEN[value.scale() as usize]
}

/// Kept apart, or the optimiser would make this slow conversion for every decimal.
#[cold]
#[inline(never)]
fn wide_to_float(mantissa: i128) -> f64 {
    mantissa as f64
}

/// Rounds half away from zero. A value within 1e-12 of a half, or a rounding error short of it, counts as the half.
pub(crate) fn round_to(value: f64, decimals: usize) -> f64 {
    let scale = POWERS_OF_TEN[decimals];
    let scaled = value.abs() * scale;
    let slack = (1e-12 * scale + 2.0 * f64::EPSILON * scaled).min(0.01);
    // Adding zero turns a negative zero into a plain one.
    ((scaled + 0.5 + slack).floor() / scale).copysign(value) + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halves_round_away_from_zero_even_where_binary_falls_short() {
        assert_eq!(Money::from_f64(1.005).unwrap().to_string(), "1.01");
        assert_eq!(Money::from_f64(-2.675).unwrap().to_string(), "−2.68");
        assert_eq!(
            Money::from_f64(143_825.625).unwrap().to_string(),
            "143,825.63"
        );
        assert_eq!(Money::from_f64(-0.004).unwrap().to_f64().to_bits(), 0);
        assert_eq!(round_to(0.121_749_999_999_5, 4), 0.1218);
        assert_eq!(round_to(0.121_749_999, 4), 0.1217);
    }

    #[test]
    fn what_is_no_number_is_no_money() {
        assert_eq!(Money::from_f64(f64::NAN), Err(Unvalued::NotANumber));
        assert_eq!(checked_decimal(f64::NAN), Err(Unvalued::NotANumber));
        for huge in [f64::INFINITY, f64::NEG_INFINITY, 1e30] {
            assert_eq!(Money::from_f64(huge), Err(Unvalued::MarginTooLarge));
        }
    }

    #[test]
    fn decimals_are_the_digits_as_written() {
        for text in [
            "0.1",
            "52.2846",
            "-1234567.891",
            "0.000000123",
            "14069.259765625",
            "99999999999999",
        ] {
            assert_eq!(
                decimal(text.parse().unwrap()),
                text.parse::<Decimal>().unwrap()
            );
            assert_eq!(float(text.parse().unwrap()), text.parse::<f64>().unwrap());
        }
    }
}
