//! Option values: Black-Scholes-Merton, which with no carry is Black-76, and Barone-Adesi-Whaley for early exercise.

use super::normal::{cdf, pdf};

/// The lowest price of an underlying.
pub(crate) const LOWEST_SPOT: f64 = 1e-6;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Contract {
    /// 1 for a call, −1 for a put.
    pub sign: f64,
    pub american: bool,
    pub strike: f64,
    pub years: f64,
    pub rate: f64,
    /// The rate less the dividend yield; 0 on a future.
    pub carry: f64,
}

/// A contract at one volatility, ready to be valued at any price of its underlying.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pricer {
    contract: Contract,
    /// σ √T
    spread: f64,
    discount: f64,
    growth: f64,
    early: Option<Early>,
}

/// Beyond the critical price the option is exercised; before it, it is worth `premium × (spot ÷ critical)^power` more.
#[derive(Clone, Copy, Debug)]
struct Early {
    critical: f64,
    premium: f64,
    power: f64,
}

impl Contract {
    pub fn days_later(self, days: f64) -> Self {
        Self {
            years: (self.years - days / 365.0).max(0.0),
            ..self
        }
    }

    pub fn intrinsic(&self, spot: f64) -> f64 {
        (self.sign * (spot - self.strike)).max(0.0)
    }

    pub fn at(self, volatility: f64) -> Pricer {
        let (discount, growth) = (
            (-self.rate * self.years).exp(),
            ((self.carry - self.rate) * self.years).exp(),
        );
        let european = Pricer {
            contract: self,
            spread: volatility * self.years.sqrt(),
            discount,
            growth,
            early: None,
        };
        let pays_early = if self.sign > 0.0 {
            self.carry < self.rate
        } else {
            self.rate > 0.0
        };
        Pricer {
            early: (self.american && pays_early && european.spread > 0.0)
                .then(|| european.early(volatility)),
            ..european
        }
    }

    /// None if no volatility from 0.1% to 1,000% gives this price.
    pub fn implied_volatility(self, spot: f64, price: f64) -> Option<f64> {
        let (mut low, mut high) = (0.001, 10.0);
        let miss = |volatility: f64| self.at(volatility).value(spot) - price;
        if self.years <= 0.0 || miss(low) > -1e-12 * self.strike || miss(high) < 0.0 {
            return None;
        }
        let (mut guess, mut before) = (0.3, None);
        for _ in 0..100 {
            let error = miss(guess);
            (low, high) = if error < 0.0 {
                (guess, high)
            } else {
                (low, guess)
            };
            let vega = self.at_european(guess).vega(spot);
            if error.abs() <= 1e-11 * vega || high - low < 1e-11 {
                break;
            }
            // Near the answer a secant also takes in the premium for early exercise.
            let near =
                before.filter(|(vol, _): &(f64, f64)| self.american && (guess - vol).abs() < 0.02);
            let step =
                guess - error / near.map_or(vega, |(vol, missed)| (error - missed) / (guess - vol));
            (before, guess) = (
                Some((guess, error)),
                if step > low && step < high {
                    step
                } else {
                    (low * high).sqrt()
                },
            );
        }
        Some(guess)
    }

    fn at_european(self, volatility: f64) -> Pricer {
        Self {
            american: false,
            ..self
        }
        .at(volatility)
    }
}

impl Pricer {
    fn d1(&self, spot: f64) -> f64 {
        ((spot / self.contract.strike).ln() + self.contract.carry * self.contract.years)
            / self.spread
            + self.spread / 2.0
    }

    /// The European value and delta.
    fn european(&self, spot: f64) -> (f64, f64) {
        let (sign, d1) = (self.contract.sign, self.d1(spot));
        let delta = sign * self.growth * cdf(sign * d1);
        (
            spot * delta
                - sign * self.contract.strike * self.discount * cdf(sign * (d1 - self.spread)),
            delta,
        )
    }

    fn vega(&self, spot: f64) -> f64 {
        spot * self.growth * pdf(self.d1(spot)) * self.contract.years.sqrt()
    }

    /// Newton's method for the critical price, kept within a bracket that shrinks.
    fn early(&self, volatility: f64) -> Early {
        let Contract {
            sign,
            strike,
            years,
            rate,
            carry,
            ..
        } = self.contract;
        let variance = volatility * volatility;
        // r ÷ (1 − e^(−rT)), which tends to 1 ÷ T at a rate of zero.
        let annuity = if (rate * years).abs() < 1e-12 {
            1.0 / years
        } else {
            -rate / (-rate * years).exp_m1()
        };
        let drift = 2.0 * carry / variance - 1.0;
        let power = (-drift + sign * (drift * drift + 8.0 * annuity / variance).sqrt()) / 2.0;
        let (mut inner, mut outer) = (strike, strike * (sign * 30.0).exp());
        let (mut critical, mut premium) = (strike * (sign * 2.0 * self.spread.min(2.0)).exp(), 0.0);
        for _ in 0..200 {
            let (value, delta) = self.european(critical);
            premium = (sign - delta) * critical / power;
            let gap = sign * (critical - strike) - value - premium;
            let slope = (sign - delta) * (1.0 - 1.0 / power)
                + self.growth * pdf(self.d1(critical)) / (self.spread * power);
            (inner, outer) = if gap < 0.0 {
                (critical, outer)
            } else {
                (inner, critical)
            };
            let step = critical - gap / slope;
            if (step - critical).abs() < 1e-11 * critical || (outer / inner - 1.0).abs() < 1e-11 {
                break;
            }
            critical = if (step - inner) * (outer - step) > 0.0 {
                step
            } else {
                (inner * outer).sqrt()
            };
        }
        Early {
            critical,
            premium: premium.max(0.0),
            power,
        }
    }

    pub fn value_and_delta(&self, spot: f64) -> (f64, f64) {
        let (contract, spot) = (&self.contract, spot.max(LOWEST_SPOT));
        let exercised = (
            contract.intrinsic(spot),
            if spot == contract.strike {
                0.5
            } else {
                f64::from(contract.intrinsic(spot) > 0.0)
            } * contract.sign,
        );
        if self.spread <= 0.0
            || self
                .early
                .is_some_and(|early| contract.sign * (spot - early.critical) >= 0.0)
        {
            return exercised;
        }
        let (value, delta) = self.european(spot);
        let (extra, power) = self.early.map_or((0.0, 0.0), |early| {
            (
                early.premium * (spot / early.critical).powf(early.power),
                early.power,
            )
        });
        // With a negative rate the European value can fall under what exercise pays.
        if contract.american && value + extra < exercised.0 {
            exercised
        } else {
            ((value + extra).max(0.0), delta + extra * power / spot)
        }
    }

    pub fn value(&self, spot: f64) -> f64 {
        self.value_and_delta(spot).0
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::domain::tests::seeded;

    /// From Haug, The Complete Guide to Option Pricing Formulas (1998).
    #[test]
    fn the_published_values() {
        for (sign, american, [spot, strike, dividend, rate, years, volatility], value, tolerance) in [
            (
                1.0,
                false,
                [60.0, 65.0, 0.0, 0.08, 0.25, 0.30],
                2.1334,
                0.00005,
            ),
            (
                -1.0,
                false,
                [100.0, 95.0, 0.05, 0.10, 0.5, 0.20],
                2.4648,
                0.00005,
            ),
            (
                1.0,
                false,
                [19.0, 19.0, 0.10, 0.10, 0.75, 0.28],
                1.7011,
                0.00005,
            ),
            (
                1.0,
                true,
                [100.0, 100.0, 0.10, 0.10, 0.5, 0.25],
                6.8015,
                0.003,
            ),
            (
                -1.0,
                true,
                [90.0, 100.0, 0.10, 0.10, 0.5, 0.25],
                12.4419,
                0.003,
            ),
            (
                -1.0,
                true,
                [110.0, 100.0, 0.10, 0.10, 0.5, 0.35],
                5.8823,
                0.003,
            ),
        ] {
            let got = Contract {
                sign,
                american,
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
                        sign: if call { 1.0 } else { -1.0 },
                        american,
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
            let [call, put] = [1.0, -1.0].map(|sign| Contract { sign, ..contract }.at_european(volatility).value(spot));
            let forward = spot * (contract.carry * contract.years).exp();
            prop_assert!((call - put - (forward - 100.0) * (-contract.rate * contract.years).exp()).abs() < 1e-8);
        }

        #[test]
        fn american_is_at_least_european_and_intrinsic((contract, spot, volatility) in contracts()) {
            let american = Contract { american: true, ..contract }.at(volatility).value(spot);
            prop_assert!(american >= contract.at_european(volatility).value(spot).max(contract.intrinsic(spot)) - 1e-8);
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
            prop_assert!(((pricer.value(spot + 1e-3) - pricer.value(spot - 1e-3)) / 2e-3 - pricer.value_and_delta(spot).1).abs() < 1e-4);
        }
    }
}
