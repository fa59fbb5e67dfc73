//! An account's margin, from its daily payments.

use rust_decimal::Decimal;

use super::{calendar, lookback::Lookback, payments::Payment};
use crate::{
    domain::*,
    market::Ledger,
    math::{Bounded, normal},
    models::method::ModelMargin,
    params::PowerParams,
    snapshot::Green,
};

/// The trading volume fluctuation, σ = √(Σ δSᵢ² ÷ n) with δSᵢ = Sᵢ − Sᵢ₋₁; 0 without payments.
///
/// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 1.2.1.
/// `before` is S₀, the payment of the last delivery day before the look-back.
fn fluctuation(before: f64, payments: &[Payment]) -> f64 {
    let mut previous = before;
    let mut squares = 0.0;
    for payment in payments {
        squares += (payment.amount - previous).powi(2);
        previous = payment.amount;
    }
    (squares / payments.len().max(1) as f64).sqrt()
}

/// The trading volume mean value, μ = Σ Sᵢ ÷ n; 0 without payments.
///
/// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 1.2.1.
fn mean_value(payments: &[Payment]) -> f64 {
    let sum: f64 = payments.iter().map(|payment| payment.amount).sum();
    sum / payments.len().max(1) as f64
}

/// The initial margin, IM = μ × T + z × σ × √T, over a horizon of T days.
///
/// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 1.2.1.
fn initial_margin(mean: f64, sigma: f64, z: f64, horizon_days: i32) -> f64 {
    let days = f64::from(horizon_days);
    mean * days + z * sigma * days.sqrt()
}

/// The rounded margin, IMr = ⌊(IM + 500) ÷ 500⌋ × 500, with `step` for the 500. An exact multiple goes up too.
///
/// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 1.2.1.
fn rounded_margin(initial_margin: f64, step: f64) -> Result<Decimal, Unvalued> {
    let steps = ((initial_margin + step) / step).floor();
    Ok(checked_decimal(steps)? * decimal(step))
}

/// The margin for green electricity: last month's average value × 1.2 × its MWh, plus what is still undelivered.
///
/// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 1.2.2.
fn green_margin(green: &Green, factor: f64) -> Decimal {
    decimal(green.average_value) * decimal(factor) * decimal(green.previous_month_mwh)
        + decimal(green.undelivered_value)
}

/// The margin of an account, max(IMr + green margin, minimum).
///
/// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, sections 1.2.2 and 1.3.2.
fn account_margin(rounded: Decimal, green: Decimal, minimum: f64) -> Decimal {
    (rounded + green).max(decimal(minimum))
}

/// What the account's margin is multiplied by: 1 + the rating's risk premium + the buffer.
///
/// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, sections 1.2.3, 1.3.3 and 1.3.4.
fn credit_factor(params: &PowerParams, rating: usize) -> Decimal {
    Decimal::ONE + decimal(params.risk_premium[rating - 1]) + decimal(params.buffer)
}

/// The steps from the mean and the fluctuation to the requirement, under one horizon.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HorizonMargin {
    pub horizon_days: i32,
    pub initial: f64,
    pub rounded: Decimal,
    pub account_margin: Decimal,
    pub requirement: Money,
}

/// What an account's margin is made of, whatever the horizon.
#[derive(Clone, Debug)]
pub(crate) struct PowerTerms {
    /// S for each delivery day of the look-back that is in the series.
    pub payments: Vec<Payment>,
    /// The mean and the fluctuation before their minimums.
    pub observed_mean: f64,
    pub observed_sigma: f64,
    pub mean: f64,
    pub sigma: f64,
    /// The normal quantile of the confidence.
    pub z: f64,
    pub green_row: Option<Green>,
    pub green: Decimal,
    /// A blank rating counts as the worst.
    pub rating: usize,
    pub credit_factor: Decimal,
}

impl PowerTerms {
    fn new(ledger: &Ledger, params: &PowerParams, account: AccountId) -> Result<Self, Unvalued> {
        let Lookback { before, payments } = Lookback::new(ledger.blotter(), account, params);
        let observed_mean = Unvalued::check(mean_value(&payments), || Unvalued::PaymentsTooLarge)?;
        let observed_sigma = Unvalued::check(fluctuation(before, &payments), || {
            Unvalued::PaymentsTooLarge
        })?;
        let green_row = ledger.blotter().green(account);
        let rating = ledger
            .terms_of(account)
            .power_rating
            .unwrap_or(params.risk_premium.len());
        Ok(Self {
            payments,
            observed_mean,
            observed_sigma,
            mean: observed_mean.at_least(params.min_mean),
            sigma: observed_sigma.at_least(params.min_sigma),
            z: normal::two_sided_z(params.confidence),
            green_row,
            green: green_row.map_or(Decimal::ZERO, |row| green_margin(&row, params.green_factor)),
            rating,
            credit_factor: credit_factor(params, rating),
        })
    }

    /// What these terms come to under a horizon.
    pub fn over(&self, horizon_days: i32, params: &PowerParams) -> Result<HorizonMargin, Unvalued> {
        let initial = initial_margin(self.mean, self.sigma, self.z, horizon_days);
        let rounded = rounded_margin(initial, params.rounding)?;
        let account_margin = account_margin(rounded, self.green, params.min_margin);
        Ok(HorizonMargin {
            horizon_days,
            initial,
            rounded,
            account_margin,
            requirement: Money::round(account_margin * self.credit_factor),
        })
    }
}

/// An account's margin.
#[derive(Clone, Debug)]
pub(crate) struct PowerMargin {
    pub account: AccountId,
    pub terms: PowerTerms,
    /// Under the horizon of the run's day.
    pub today: HorizonMargin,
}

impl PowerMargin {
    pub(super) fn new(
        ledger: &Ledger,
        params: &PowerParams,
        account: AccountId,
    ) -> Result<Self, Unvalued> {
        let market = ledger.market();
        let terms = PowerTerms::new(ledger, params, account)?;
        let today = terms.over(
            calendar::horizon(market.calendar(), market.day(), params),
            params,
        )?;
        Ok(Self {
            account,
            terms,
            today,
        })
    }
}

impl ModelMargin for PowerMargin {
    fn requirement(&self) -> Money {
        self.today.requirement
    }

    fn add_ons(&self) -> Result<Money, Unvalued> {
        Ok(Money::ZERO)
    }

    fn notices(&self, ledger: &Ledger) -> Vec<Notice> {
        if ledger.terms_of(self.account).power_rating.is_some() {
            return Vec::new();
        }
        let market = ledger.market();
        let member = market.member_code(market[self.account].member);
        let message = format!("member {member} has no power rating, which counts as the worst");
        vec![Notice::new(NoticeCode::BlankRating, message)]
    }
}
