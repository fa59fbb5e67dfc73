//! The margin of standing positions on many days at once.
//!
//! A position that is bought at the day's close has IV = CLV, so its RBM is |Q × P| × RF. That is summed in floating
//! point. A day whose cent the rounding errors could tip is left to the decimals of [`super::margin`].

use rust_decimal::Decimal;

use super::margin::CreditFactor;
use crate::{
    domain::*,
    math::{Bounded, vector::vectorised},
    models::{
        pamp::Paths,
        replay::{PastRequirement, StandingBook},
    },
    params::RbmParams,
};

/// More roundings than any one term of the sum has been through.
const ROUNDINGS_PER_TERM: usize = 64;
/// More than the slack that [`Money::from_f64`] gives a half.
const LEAST_ERROR: f64 = 1e-9;

/// None if an instrument has no risk factor.
pub(super) fn requirements(
    params: &RbmParams,
    factors: &Paths,
    book: StandingBook<'_>,
) -> Option<Vec<Option<PastRequirement>>> {
    let mut sums = vec![0.0; book.days.len()];
    for position in book.positions {
        let unit_values = &book.unit_values[position.instrument.index()];
        add_margins(
            &mut sums,
            position.quantity,
            unit_values,
            factors.path(position.instrument)?,
        );
    }
    // No term is negative, so each addition adds at most one rounding error of the whole sum.
    let relative_error = (book.positions.len() + ROUNDINGS_PER_TERM) as f64 * f64::EPSILON;
    let days = book.days.iter().zip(sums).map(|(ledger, risk_based)| {
        let terms = ledger.terms_of(book.account);
        let credit = CreditFactor::new(params, terms.rating, terms.extra_surplus);
        Some(PastRequirement {
            requirement: sure_margin(credit.value, risk_based, relative_error)?,
            unbuffered: sure_margin(credit.unbuffered, risk_based, relative_error)?.to_f64(),
            footing: None,
        })
    });
    Some(days.collect())
}

vectorised! {
    /// Adds one position's RBM to the sum of each day.
    fn add_margins(sums: &mut [f64], quantity: f64, unit_values: &[f64], risk_factors: &[f64]) {
        for ((sum, unit_value), risk_factor) in sums.iter_mut().zip(unit_values).zip(risk_factors) {
            *sum += (quantity * unit_value).abs() * risk_factor;
        }
    }
}

/// CF × Σ RBM, if it comes to the same cent at both ends of its error.
fn sure_margin(credit_factor: Decimal, risk_based: f64, relative_error: f64) -> Option<Money> {
    let margin = float(credit_factor) * risk_based;
    let error = (margin * relative_error).at_least(LEAST_ERROR);
    let lowest = Money::from_f64(margin - error).ok()?;
    let highest = Money::from_f64(margin + error).ok()?;
    (lowest == highest).then_some(highest)
}
