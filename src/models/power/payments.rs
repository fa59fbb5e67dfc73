//! What an account pays for each delivery day, and when.

use rust_decimal::Decimal;

use super::calendar;
use crate::{domain::*, market::Blotter, math::Bounded, snapshot::Lot};

/// No delivery waits longer than this for its payment, so older trades are not searched for unpaid ones.
const LONGEST_UNPAID_DAYS: i32 = 60;

/// An amount that belongs to a day.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Payment {
    pub day: Day,
    pub amount: f64,
}

/// Σ MWh × price for each delivery day of `lots`, which are in order of delivery. A net sale is negative.
pub(super) fn net_by_day<'a>(lots: impl Iterator<Item = &'a Lot>) -> Vec<Payment> {
    let mut sums: Vec<(Day, Decimal)> = Vec::new();
    for lot in lots {
        match sums.last_mut() {
            Some((day, sum)) if *day == lot.delivery => *sum += lot.amount,
            _ => sums.push((lot.delivery, lot.amount)),
        }
    }
    let payments = sums.into_iter().map(|(day, sum)| Payment {
        day,
        amount: float(sum),
    });
    payments.collect()
}

/// The net payment of each delivery day, Sᵢ = max(0, Σ MWh × price): a net sale earns no credit.
///
/// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, section 1.2.1.
pub(crate) fn net_payments<'a>(lots: impl Iterator<Item = &'a Lot>) -> Vec<Payment> {
    let mut payments = net_by_day(lots);
    for payment in &mut payments {
        payment.amount = payment.amount.at_least(0.0);
    }
    payments
}

/// The day on which a lot is paid: as its trades say, else by the calendar.
pub(crate) fn value_date(calendar: &Calendar, lot: &Lot) -> Day {
    lot.value_date
        .unwrap_or_else(|| calendar::value_date(calendar, lot.delivery))
}

/// The most that is unpaid at once, from a business day until the next one's margin is due; and the day of that.
///
/// This is what the margin is back-tested against: CCP Austria, Margin Calculation Methodology, Electricity Spot
/// Market, chapter 4.
pub(crate) fn peak_unpaid(blotter: &Blotter, account: AccountId, from: Day) -> Payment {
    let until = blotter.market().calendar().next_business_day(from);
    let mut peak = unpaid(blotter, account, from);
    for day in (from.0 + 1..=until.0).map(Day) {
        let later = unpaid(blotter, account, day);
        if later.amount >= peak.amount {
            peak = later;
        }
    }
    peak
}

/// The net payments that are traded and not yet paid at the end of a day.
pub(crate) fn unpaid(blotter: &Blotter, account: AccountId, day: Day) -> Payment {
    let calendar = blotter.market().calendar();
    let recent = blotter
        .lots(account)
        .rev()
        .take_while(|lot| lot.delivery + LONGEST_UNPAID_DAYS > day);
    let open = recent.filter(|lot| lot.traded <= day && value_date(calendar, lot) > day);
    Payment {
        day,
        amount: net_payments(open)
            .iter()
            .map(|payment| payment.amount)
            .sum(),
    }
}
