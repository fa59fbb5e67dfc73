//! The series of payments that an account's mean and fluctuation are taken from.
//!
//! CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 1.2.1, counts both the days "for which
//! trading volumes were generated" and the "trading days with net payments". `power.series` chooses between them.

use super::payments::{Payment, net_payments};
use crate::{
    domain::*,
    market::Blotter,
    params::{PaymentSeries, PowerParams},
    snapshot::Lot,
};

/// An account's payments over the look-back.
pub(super) struct Lookback {
    /// S₀, the payment of the series' last day before the look-back; 0 if there is none.
    pub before: f64,
    /// In order of delivery.
    pub payments: Vec<Payment>,
}

impl Lookback {
    /// The look-back ends on the day after the run's, or on the latest delivery that is already traded.
    pub fn new(blotter: &Blotter, account: AccountId, params: &PowerParams) -> Self {
        let tomorrow = blotter.market().day() + 1;
        let lots = blotter.lots(account);
        let latest = lots.clone().next_back().map(|lot| lot.delivery);
        let end = latest.map_or(tomorrow, |latest| latest.max(tomorrow));
        let start = end - params.lookback_days + 1;

        let earlier = lots.clone().rev().filter(|lot| lot.delivery < start);
        let mut payments = net_payments(lots.filter(|lot| lot.delivery >= start));
        payments.retain(|payment| is_in(params.series, payment));
        Self {
            before: latest_payment(earlier, params.series).unwrap_or(0.0),
            payments,
        }
    }
}

fn is_in(series: PaymentSeries, payment: &Payment) -> bool {
    match series {
        PaymentSeries::Traded => true,
        PaymentSeries::Paying => payment.amount > 0.0,
    }
}

/// The payment of the latest delivery day that is in the series.
fn latest_payment<'a>(
    newest_first: impl Iterator<Item = &'a Lot>,
    series: PaymentSeries,
) -> Option<f64> {
    let mut lots = newest_first.peekable();
    while let Some(day) = lots.peek().map(|lot| lot.delivery) {
        let of_the_day = std::iter::from_fn(|| lots.next_if(|lot| lot.delivery == day));
        let payment = net_payments(of_the_day).pop()?;
        if is_in(series, &payment) {
            return Some(payment.amount);
        }
    }
    None
}
