//! Option values: Black-Scholes-Merton, which with no carry is Black-76, and Barone-Adesi-Whaley for early exercise.
//!
//! The formulas are as in E. G. Haug, The Complete Guide to Option Pricing Formulas (1998), chapter 1.

use std::ops::Range;

use super::{
    bounded::Bounded,
    normal::{cdf, pdf},
};
use crate::domain::{Right, Style};

/// Time to expiry counts calendar days.
pub(crate) const DAYS_PER_YEAR: f64 = 365.0;
/// The lowest price of an underlying.
const LOWEST_SPOT: f64 = 1e-6;

/// An implied volatility is searched for between these, starting from the first guess.
const VOLATILITIES: Range<f64> = 0.001..10.0;
const FIRST_GUESS: f64 = 0.3;
/// Two guesses this near give a secant that is better than the European vega.
const SECANT_WITHIN: f64 = 0.02;
/// The searches end at this relative error, and after so many steps at the latest.
const TOLERANCE: f64 = 1e-11;
const MOST_VOLATILITY_STEPS: usize = 100;
const MOST_CRITICAL_PRICE_STEPS: usize = 200;
/// The critical price lies within e to this power of the strike.
const CRITICAL_PRICE_REACH: f64 = 30.0;
/// A figure under this counts as zero.
const NEGLIGIBLE: f64 = 1e-12;

/// An option's terms, and the rates that it is priced at.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Contract {
    pub right: Right,
    pub style: Style,
    pub strike: f64,
    /// The time to expiry.
    pub years: f64,
    pub rate: f64,
    /// The cost of carry b: the rate less the dividend yield; 0 on a future.
    pub carry: f64,
}

impl Contract {
    /// φ in the formulas: 1 for a call, −1 for a put.
    fn sign(&self) -> f64 {
        match self.right {
            Right::Call => 1.0,
            Right::Put => -1.0,
        }
    }

    pub fn days_later(self, days: f64) -> Self {
        Self {
            years: (self.years - days / DAYS_PER_YEAR).at_least(0.0),
            ..self
        }
    }

    /// What exercise pays, max(0, φ (S − K)).
    pub fn intrinsic(&self, spot: f64) -> f64 {
        (self.sign() * (spot - self.strike)).at_least(0.0)
    }

    /// Whether exercise before expiry can be worth anything.
    fn pays_early(&self) -> bool {
        let is_rewarded = match self.right {
            Right::Call => self.carry < self.rate,
            Right::Put => self.rate > 0.0,
        };
        self.style == Style::American && is_rewarded
    }

    /// The contract at one volatility.
    pub fn at(self, volatility: f64) -> Pricer {
        let mut pricer = Pricer {
            contract: self,
            deviation: volatility * self.years.sqrt(),
            discount: (-self.rate * self.years).exp(),
            growth: ((self.carry - self.rate) * self.years).exp(),
            early: None,
        };
        if self.pays_early() && pricer.deviation > 0.0 {
            pricer.early = Some(pricer.early_exercise(volatility));
        }
        pricer
    }

    fn at_european(self, volatility: f64) -> Pricer {
        let european = Self {
            style: Style::European,
            ..self
        };
        european.at(volatility)
    }

    /// How far the value at a volatility is above `price`.
    fn miss(self, volatility: f64, spot: f64, price: f64) -> f64 {
        self.at(volatility).value(spot) - price
    }

    /// The volatility that gives this price, by Newton's method within a shrinking bracket.
    ///
    /// None if no volatility from 0.1% to 1,000% does.
    pub fn implied_volatility(self, spot: f64, price: f64) -> Option<f64> {
        let mut bracket = VOLATILITIES;
        if self.years <= 0.0
            || self.miss(bracket.start, spot, price) > -NEGLIGIBLE * self.strike
            || self.miss(bracket.end, spot, price) < 0.0
        {
            return None;
        }
        let mut guess = FIRST_GUESS;
        let mut previous: Option<(f64, f64)> = None;
        for _ in 0..MOST_VOLATILITY_STEPS {
            let error = self.miss(guess, spot, price);
            if error.is_nan() {
                return Some(f64::NAN);
            } else if error < 0.0 {
                bracket.start = guess;
            } else {
                bracket.end = guess;
            }
            let vega = self.at_european(guess).vega(spot);
            if error.abs() <= TOLERANCE * vega || bracket.end - bracket.start < TOLERANCE {
                break;
            }
            let slope = match previous {
                // Near the answer a secant also takes in the premium for early exercise.
                Some((earlier, missed))
                    if self.style == Style::American && (guess - earlier).abs() < SECANT_WITHIN =>
                {
                    (error - missed) / (guess - earlier)
                }
                _ => vega,
            };
            previous = Some((guess, error));
            let step = guess - error / slope;
            let is_inside = step > bracket.start && step < bracket.end;
            guess = if is_inside {
                step
            } else {
                (bracket.start * bracket.end).sqrt()
            };
        }
        Some(guess)
    }
}

/// An option's value, and its slope in the price of the underlying.
#[derive(Clone, Copy, Debug)]
struct Valuation {
    value: f64,
    delta: f64,
}

/// Beyond the critical price the option is exercised. Before it, it is worth A × (S ÷ S*)^q more than a European one.
#[derive(Clone, Copy, Debug)]
struct EarlyExercise {
    /// S*
    critical_price: f64,
    /// A
    premium: f64,
    /// q
    power: f64,
}

/// A contract at one volatility, ready to be valued at any price of its underlying.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pricer {
    contract: Contract,
    /// σ √T
    deviation: f64,
    /// e^(−rT)
    discount: f64,
    /// e^((b − r) T)
    growth: f64,
    early: Option<EarlyExercise>,
}

impl Pricer {
    pub fn value(&self, spot: f64) -> f64 {
        self.valuation(spot).value
    }

    pub fn delta(&self, spot: f64) -> f64 {
        self.valuation(spot).delta
    }

    fn valuation(&self, spot: f64) -> Valuation {
        let spot = spot.at_least(LOWEST_SPOT);
        let exercised = self.exercised(spot);
        let is_beyond_critical =
            |early: EarlyExercise| self.contract.sign() * (spot - early.critical_price) >= 0.0;
        if self.deviation <= 0.0 || self.early.is_some_and(is_beyond_critical) {
            return exercised;
        }
        let mut held = self.european(spot);
        if let Some(early) = self.early {
            let premium = early.premium * (spot / early.critical_price).powf(early.power);
            held.value += premium;
            held.delta += premium * early.power / spot;
        }
        // With a negative rate the European value can fall under what exercise pays.
        if self.contract.style == Style::American && held.value < exercised.value {
            return exercised;
        }
        held.value = held.value.at_least(0.0);
        held
    }

    fn exercised(&self, spot: f64) -> Valuation {
        let value = self.contract.intrinsic(spot);
        let chance = if spot == self.contract.strike {
            0.5
        } else {
            f64::from(value > 0.0)
        };
        Valuation {
            value,
            delta: chance * self.contract.sign(),
        }
    }

    /// d₁ = (ln(S ÷ K) + b T) ÷ σ√T + σ√T ÷ 2
    fn d1(&self, spot: f64) -> f64 {
        let contract = &self.contract;
        ((spot / contract.strike).ln() + contract.carry * contract.years) / self.deviation
            + self.deviation / 2.0
    }

    /// The generalised Black-Scholes formula, φ S e^((b − r) T) N(φ d₁) − φ K e^(−rT) N(φ d₂), with d₂ = d₁ − σ√T.
    fn european(&self, spot: f64) -> Valuation {
        let sign = self.contract.sign();
        let d1 = self.d1(spot);
        let d2 = d1 - self.deviation;
        let delta = sign * self.growth * cdf(sign * d1);
        Valuation {
            value: spot * delta - sign * self.contract.strike * self.discount * cdf(sign * d2),
            delta,
        }
    }

    /// The European value's slope in the volatility, S e^((b − r) T) n(d₁) √T.
    fn vega(&self, spot: f64) -> f64 {
        spot * self.growth * pdf(self.d1(spot)) * self.contract.years.sqrt()
    }

    /// The exponent q = (−(N − 1) + φ √((N − 1)² + 4 M ÷ K)) ÷ 2, with N = 2b ÷ σ², M = 2r ÷ σ² and K = 1 − e^(−rT).
    fn early_exercise_power(&self, volatility: f64) -> f64 {
        let Contract {
            years, rate, carry, ..
        } = self.contract;
        let variance = volatility * volatility;
        // r ÷ K tends to 1 ÷ T at a rate of zero.
        let annuity = if (rate * years).abs() < NEGLIGIBLE {
            1.0 / years
        } else {
            -rate / (-rate * years).exp_m1()
        };
        let drift = 2.0 * carry / variance - 1.0;
        (-drift + self.contract.sign() * (drift * drift + 8.0 * annuity / variance).sqrt()) / 2.0
    }

    /// Finds the critical price, at which exercise pays what holding is worth: Newton's method within a bracket.
    ///
    /// G. Barone-Adesi and R. E. Whaley, Efficient Analytic Approximation of American Option Values (1987).
    fn early_exercise(&self, volatility: f64) -> EarlyExercise {
        let sign = self.contract.sign();
        let strike = self.contract.strike;
        let power = self.early_exercise_power(volatility);
        let mut inner = strike;
        let mut outer = strike * (sign * CRITICAL_PRICE_REACH).exp();
        let mut price = strike * (sign * 2.0 * self.deviation.at_most(2.0)).exp();
        let mut premium = 0.0;
        for _ in 0..MOST_CRITICAL_PRICE_STEPS {
            let Valuation { value, delta } = self.european(price);
            premium = (sign - delta) * price / power;
            let gap = sign * (price - strike) - value - premium;
            if gap < 0.0 {
                inner = price;
            } else {
                outer = price;
            }
            let slope = (sign - delta) * (1.0 - 1.0 / power)
                + self.growth * pdf(self.d1(price)) / (self.deviation * power);
            let step = price - gap / slope;
            if (step - price).abs() < TOLERANCE * price || (outer / inner - 1.0).abs() < TOLERANCE {
                break;
            }
            let is_inside = (step - inner) * (outer - step) > 0.0;
            price = if is_inside {
                step
            } else {
                (inner * outer).sqrt()
            };
        }
        EarlyExercise {
            critical_price: price,
            premium: premium.at_least(0.0),
            power,
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::{domain::tests::seeded, math::Bounded};

    /// From Haug, The Complete Guide to Option Pricing Formulas (1998).
    #[test]
    fn the_published_values() {
        for (right, style, [spot, strike, dividend, rate, years, volatility], value, tolerance) in [
            (
                Right::Call,
                Style::European,
                [60.0, 65.0, 0.0, 0.08, 0.25, 0.30],
                2.1334,
                0.00005,
            ),
            (
                Right::Put,
                Style::European,
                [100.0, 95.0, 0.05, 0.10, 0.5, 0.20],
                2.4648,
                0.00005,
            ),
            (
                Right::Call,
                Style::European,
                [19.0, 19.0, 0.10, 0.10, 0.75, 0.28],
                1.7011,
                0.00005,
            ),
            (
                Right::Call,
                Style::American,
                [100.0, 100.0, 0.10, 0.10, 0.5, 0.25],
                6.8015,
                0.003,
            ),
            (
                Right::Put,
                Style::American,
                [90.0, 100.0, 0.10, 0.10, 0.5, 0.25],
                12.4419,
                0.003,
            ),
            (
                Right::Put,
                Style::American,
                [110.0, 100.0, 0.10, 0.10, 0.5, 0.35],
                5.8823,
                0.003,
            ),
        ] {
            let got = Contract {
                right,
                style,
                strike,
                years,
                rate,
                carry: rate - dividend,
            }
            .at(volatility)
            .value(spot);
            assert!((got - value).abs() < tolerance, "got {got}, want {value}");
        }
    }

    fn contracts() -> impl Strategy<Value = (Contract, f64, f64)> {
        let rate = || prop_oneof![Just(0.0), -0.03..0.12];
        (
            any::<[bool; 2]>(),
            0.003..3.0,
            rate(),
            rate(),
            40.0..200.0,
            0.03..1.5,
        )
            .prop_map(|([call, american], years, rate, carry, spot, volatility)| {
                (
                    Contract {
                        right: if call { Right::Call } else { Right::Put },
                        style: if american {
                            Style::American
                        } else {
                            Style::European
                        },
                        strike: 100.0,
                        years,
                        rate,
                        carry,
                    },
                    spot,
                    volatility,
                )
            })
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn put_call_parity((contract, spot, volatility) in contracts()) {
            let [call, put] = [Right::Call, Right::Put].map(|right| Contract { right, ..contract }.at_european(volatility).value(spot));
            let forward = spot * (contract.carry * contract.years).exp();
            prop_assert!((call - put - (forward - 100.0) * (-contract.rate * contract.years).exp()).abs() < 1e-8);
        }

        #[test]
        fn american_is_at_least_european_and_intrinsic((contract, spot, volatility) in contracts()) {
            let american = Contract { style: Style::American, ..contract }.at(volatility).value(spot);
            prop_assert!(american >= contract.at_european(volatility).value(spot).at_least(contract.intrinsic(spot)) - 1e-8);
        }

        #[test]
        fn implied_volatility_gives_the_price_back((contract, spot, volatility) in contracts()) {
            let price = contract.at(volatility).value(spot);
            prop_assume!(price - contract.at(volatility * 0.99).value(spot) > 1e-5);
            prop_assert!((contract.implied_volatility(spot, price).unwrap() - volatility).abs() < 1e-6);
        }

        #[test]
        fn delta_is_the_slope_of_the_value((contract, spot, volatility) in contracts()) {
            let pricer = contract.at(volatility);
            prop_assert!(((pricer.value(spot + 1e-3) - pricer.value(spot - 1e-3)) / 2e-3 - pricer.delta(spot)).abs() < 1e-4);
        }
    }
}
