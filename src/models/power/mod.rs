//! CCP Austria's margin for the electricity spot market: the mean and the fluctuation of an account's daily payments.

pub(crate) mod buffers;
pub(crate) mod calendar;
pub(crate) mod limits;

use rust_decimal::Decimal;

use crate::{
    domain::*,
    math::normal,
    params::PowerParams,
    snapshot::{Green, Lot, Market},
};

/// The trades that a run sees, in order of delivery.
pub(crate) fn lots(
    market: &Market,
    account: AccountId,
) -> impl DoubleEndedIterator<Item = &Lot> + Clone {
    market.snapshot.power.accounts[account.index()]
        .lots
        .iter()
        .filter(|lot| lot.is_traded(market.moment))
}

/// What is paid on balance for each delivery day, negative for a net sale.
pub(crate) fn net_by_day<'a>(amounts: impl Iterator<Item = &'a Lot>) -> Vec<(Day, Decimal)> {
    let mut days: Vec<(Day, Decimal)> = Vec::new();
    for lot in amounts {
        match days.last_mut() {
            Some((day, sum)) if *day == lot.delivery => *sum += lot.amount,
            _ => days.push((lot.delivery, lot.amount)),
        }
    }
    days
}

#[derive(Clone, Debug)]
pub(crate) struct Margin {
    /// S for each traded delivery day of the look-back.
    pub payments: Vec<(Day, f64)>,
    /// Before their minimums.
    pub observed_mean: f64,
    pub observed_sigma: f64,
    pub mean: f64,
    pub sigma: f64,
    pub z: f64,
    pub horizon_days: i32,
    pub green_terms: Option<Green>,
    pub green: Decimal,
    /// A blank rating counts as the worst.
    pub rating: usize,
    pub credit_factor: Decimal,
    rounding: f64,
    minimum: Decimal,
}

impl Margin {
    pub fn new(market: &Market, params: &PowerParams, account: AccountId) -> Result<Self, String> {
        let end = lots(market, account)
            .next_back()
            .map(|lot| lot.delivery)
            .max(Some(market.day() + 1))
            .unwrap_or_default();
        let start = end - params.lookback_days;
        let day_before = lots(market, account)
            .map(|lot| lot.delivery)
            .take_while(|day| *day <= start)
            .last();
        let days = net_by_day(lots(market, account).filter(|lot| Some(lot.delivery) >= day_before));
        let mut payments: Vec<(Day, f64)> = days
            .into_iter()
            .map(|(day, net)| (day, float(net).max(0.0)))
            .collect();
        let mut previous = if day_before.is_some() {
            payments.remove(0).1
        } else {
            0.0
        };
        let squares: f64 = payments
            .iter()
            .map(|(_, paid)| (paid - std::mem::replace(&mut previous, *paid)).powi(2))
            .sum();
        let count = payments.len().max(1) as f64;
        let (observed_mean, observed_sigma) = (
            payments.iter().map(|(_, paid)| paid).sum::<f64>() / count,
            (squares / count).sqrt(),
        );
        if observed_mean.max(observed_sigma) > Money::LIMIT {
            return Err(format!(
                "its daily payments are over the limit of {}",
                text::number(Money::LIMIT)
            ));
        }
        let green_terms = market.snapshot.power.accounts[account.index()]
            .green
            .on(market.day())
            .copied();
        let green = green_terms.map_or(Decimal::ZERO, |green| {
            decimal(green.average_value)
                * decimal(params.green_factor)
                * decimal(green.previous_month_mwh)
                + decimal(green.undelivered_value)
        });
        let rating = market
            .terms(account)
            .power_rating
            .unwrap_or(params.risk_premium.len());
        Ok(Self {
            payments,
            observed_mean,
            observed_sigma,
            mean: observed_mean.max(params.min_mean),
            sigma: observed_sigma.max(params.min_sigma),
            z: normal::two_sided_z(params.confidence),
            horizon_days: calendar::horizon(&market.snapshot.calendar, market.day(), params),
            green_terms,
            green,
            rating,
            credit_factor: Decimal::ONE
                + decimal(params.risk_premium[rating - 1])
                + decimal(params.buffer),
            rounding: params.rounding,
            minimum: decimal(params.min_margin),
        })
    }

    /// These terms and this horizon, on the payments of another day.
    pub fn with_payments_of(&self, other: &Self) -> Self {
        Self {
            horizon_days: self.horizon_days,
            rating: self.rating,
            credit_factor: self.credit_factor,
            ..other.clone()
        }
    }

    /// μ T + z σ √T
    pub fn initial(&self, horizon_days: i32) -> f64 {
        self.mean * f64::from(horizon_days) + self.z * self.sigma * f64::from(horizon_days).sqrt()
    }

    /// An exact multiple goes up too.
    pub fn rounded(&self, horizon_days: i32) -> Decimal {
        decimal(((self.initial(horizon_days) + self.rounding) / self.rounding).floor())
            * decimal(self.rounding)
    }

    pub fn account_margin(&self, horizon_days: i32) -> Decimal {
        (self.rounded(horizon_days) + self.green).max(self.minimum)
    }

    /// What the same payments come to under another horizon.
    pub fn requirement_at(&self, horizon_days: i32) -> Money {
        Money::round(self.account_margin(horizon_days) * self.credit_factor)
    }

    pub fn requirement(&self) -> Money {
        self.requirement_at(self.horizon_days)
    }
}
