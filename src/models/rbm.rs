//! CCP Austria's risk based margin: each position's cost of liquidation, times the member's credit factor.

use std::sync::Arc;

use rust_decimal::Decimal;

use super::book::{Book, Position};
use crate::{
    domain::*,
    params::{RbmParams, SurplusOperation},
    snapshot::Market,
};

#[derive(Clone, Copy, Debug)]
pub(crate) struct CreditFactor {
    /// A blank rating counts as the worst.
    pub rating: usize,
    pub rating_surplus: f64,
    pub extra_surplus: f64,
    pub value: Decimal,
}

impl CreditFactor {
    pub fn new(params: &RbmParams, rating: Option<usize>, extra_surplus: f64) -> Self {
        let rating = rating.unwrap_or(params.rating_surplus.len());
        let rating_surplus = params.rating_surplus[rating - 1];
        let (surplus, buffer) = (
            decimal(rating_surplus) + decimal(extra_surplus),
            decimal(params.buffer),
        );
        let value = match params.surplus_operation {
            SurplusOperation::Add => Decimal::ONE + surplus + buffer,
            SurplusOperation::Multiply => (Decimal::ONE + surplus) * (Decimal::ONE + buffer),
        };
        Self {
            rating,
            rating_surplus,
            extra_surplus,
            value,
        }
    }
}

/// One position's terms, in its own currency.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Line {
    /// −|Q| × P × RF
    pub additional_margin: Decimal,
    /// max(IV − (CLV + AM), 0)
    pub margin: Decimal,
}

impl Line {
    pub fn new(position: &Position, risk_factor: Decimal) -> Self {
        let additional_margin = -position.value.abs() * risk_factor;
        let margin = position.initial_value - (position.value + additional_margin);
        Self {
            additional_margin,
            margin: if margin.is_sign_negative() {
                Decimal::ZERO
            } else {
                margin
            },
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Margin {
    pub book: Arc<Book>,
    /// Σ RBM in the base currency, not rounded.
    pub risk_based: Decimal,
    pub credit: CreditFactor,
    pub requirement: Money,
}

pub(crate) fn margin(
    market: &Market,
    params: &RbmParams,
    book: &Arc<Book>,
    risk_factor: impl Fn(InstrumentId) -> Option<Decimal>,
) -> Result<Margin, String> {
    // Summing per currency first leaves one division each.
    let mut sums: Vec<(Currency, f64, Decimal)> = Vec::new();
    for position in &book.positions {
        let risk_factor = risk_factor(position.instrument).ok_or_else(|| {
            let instrument = &market.snapshot[position.instrument];
            format!(
                "{} is of kind {}, which has no risk factor",
                instrument.id, instrument.kind
            )
        })?;
        let margin = Line::new(position, risk_factor).margin;
        match sums
            .iter_mut()
            .find(|(currency, ..)| *currency == position.currency)
        {
            Some((.., sum)) => *sum += margin,
            None => sums.push((position.currency, position.rate, margin)),
        }
    }
    let risk_based: Decimal = sums
        .into_iter()
        .map(|(_, rate, sum)| sum / decimal(rate))
        .sum();
    let terms = market.terms(book.account);
    let credit = CreditFactor::new(params, terms.rating, terms.extra_surplus);
    Ok(Margin {
        book: book.clone(),
        risk_based,
        credit,
        requirement: Money::round(credit.value * risk_based),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::tests::with;

    #[test]
    fn credit_factors_are_the_published_ones() {
        let factor = |settings, rating, extra| {
            float(CreditFactor::new(&with(settings).typed().unwrap().rbm, rating, extra).value)
        };
        assert_eq!(factor(&[], Some(3), 0.0), 1.35);
        assert_eq!(factor(&[], Some(6), 0.0), 1.45);
        assert_eq!(factor(&[], None, 0.05), 1.6);
        assert_eq!(
            factor(&["rbm.surplus_operation=multiply"], Some(3), 0.0),
            1.375
        );
    }
}
