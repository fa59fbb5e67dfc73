//! The margin of a position, and of an account.

use std::sync::Arc;

use rust_decimal::Decimal;

use crate::{
    domain::*,
    market::Ledger,
    models::{
        book::{Book, Position},
        method::ModelMargin,
    },
    params::{RbmParams, SurplusOperation},
};

/// The additional margin, AM = −|Q × P| × RF: the move of the price against the position.
///
/// CCP Austria, Margin Calculation Methodology, section 2.1.2.
fn additional_margin(liquidation_value: Decimal, risk_factor: Decimal) -> Decimal {
    -liquidation_value.abs() * risk_factor
}

/// The risk based margin of a position, RBM = max(IV − LC, 0), where the liquidation costs are LC = CLV + AM.
///
/// CCP Austria, Margin Calculation Methodology, section 2.1.2.
fn risk_based_margin(
    initial_value: Decimal,
    liquidation_value: Decimal,
    additional_margin: Decimal,
) -> Decimal {
    let liquidation_costs = liquidation_value + additional_margin;
    let margin = initial_value - liquidation_costs;
    if margin.is_sign_negative() {
        Decimal::ZERO
    } else {
        margin
    }
}

/// The credit risk factor, CF = 1 + surplus + buffer, or (1 + surplus) × (1 + buffer).
///
/// CCP Austria, Margin Calculation Methodology, sections 2.2.5 and 2.2.6.
fn credit_factor(surplus: Decimal, buffer: Decimal, operation: SurplusOperation) -> Decimal {
    match operation {
        SurplusOperation::Add => Decimal::ONE + surplus + buffer,
        SurplusOperation::Multiply => (Decimal::ONE + surplus) * (Decimal::ONE + buffer),
    }
}

/// The initial margin of an account, IM = CF × Σ RBMᵢ.
///
/// CCP Austria, Margin Calculation Methodology, section 2.1.3.
fn initial_margin(credit_factor: Decimal, risk_based: Decimal) -> Money {
    Money::round(credit_factor * risk_based)
}

/// One position's terms, in its own currency.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PositionMargin {
    pub additional_margin: Decimal,
    pub margin: Decimal,
}

impl PositionMargin {
    pub fn new(position: &Position, risk_factor: Decimal) -> Self {
        let additional_margin = additional_margin(position.value, risk_factor);
        Self {
            additional_margin,
            margin: risk_based_margin(position.initial_value, position.value, additional_margin),
        }
    }
}

/// A member's credit risk factor, with its terms.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CreditFactor {
    /// A blank rating counts as the worst.
    pub rating: usize,
    pub rating_surplus: f64,
    pub extra_surplus: f64,
    pub value: Decimal,
    /// What it would be without the buffer against procyclicality.
    pub(super) unbuffered: Decimal,
}

impl CreditFactor {
    pub fn new(params: &RbmParams, rating: Option<usize>, extra_surplus: f64) -> Self {
        let rating = rating.unwrap_or(params.rating_surplus.len());
        let rating_surplus = params.rating_surplus[rating - 1];
        let surplus = decimal(rating_surplus) + decimal(extra_surplus);
        Self {
            rating,
            rating_surplus,
            extra_surplus,
            value: credit_factor(surplus, decimal(params.buffer), params.surplus_operation),
            unbuffered: credit_factor(surplus, Decimal::ZERO, params.surplus_operation),
        }
    }
}

/// An account's margin.
#[derive(Clone, Debug)]
pub(crate) struct RbmMargin {
    pub book: Arc<Book>,
    /// Σ RBM in the base currency, not rounded.
    pub risk_based: Decimal,
    pub credit: CreditFactor,
}

/// The margins of an account's positions in one currency.
struct CurrencySum {
    currency: Currency,
    rate: f64,
    margin: Decimal,
}

impl RbmMargin {
    pub fn new(
        ledger: &Ledger,
        params: &RbmParams,
        book: &Arc<Book>,
        risk_factor: impl Fn(InstrumentId) -> Result<Decimal, Unvalued>,
    ) -> Result<Self, Unvalued> {
        // Summing per currency first leaves one division each.
        let mut sums: Vec<CurrencySum> = Vec::new();
        for position in &book.positions {
            let margin = PositionMargin::new(position, risk_factor(position.instrument)?).margin;
            match sums
                .iter_mut()
                .find(|sum| sum.currency == position.currency)
            {
                Some(sum) => sum.margin += margin,
                None => sums.push(CurrencySum {
                    currency: position.currency,
                    rate: position.rate,
                    margin,
                }),
            }
        }
        let terms = ledger.terms_of(book.account);
        Ok(Self {
            book: book.clone(),
            risk_based: sums.iter().map(|sum| sum.margin / decimal(sum.rate)).sum(),
            credit: CreditFactor::new(params, terms.rating, terms.extra_surplus),
        })
    }

    /// The requirement without the buffer against procyclicality.
    pub(super) fn unbuffered(&self) -> Money {
        initial_margin(self.credit.unbuffered, self.risk_based)
    }
}

impl ModelMargin for RbmMargin {
    fn requirement(&self) -> Money {
        initial_margin(self.credit.value, self.risk_based)
    }

    /// What the credit factor adds.
    fn add_ons(&self) -> Result<Money, Unvalued> {
        Ok(self.requirement() - Money::round(self.risk_based))
    }

    fn notices(&self, ledger: &Ledger) -> Vec<Notice> {
        if ledger.terms_of(self.book.account).rating.is_some() {
            return Vec::new();
        }
        let market = ledger.market();
        let member = market.member_code(market[self.book.account].member);
        let message = format!("member {member} has no rating, which counts as the worst");
        vec![Notice::new(NoticeCode::BlankRating, message)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::params::tests::with;

    fn factor(settings: &[&str], rating: Option<usize>, extra_surplus: f64) -> f64 {
        let params = with(settings).typed().unwrap().rbm;
        float(CreditFactor::new(&params, rating, extra_surplus).value)
    }

    #[test]
    fn credit_factors_are_the_published_ones() {
        assert_eq!(factor(&[], Some(3), 0.0), 1.35);
        assert_eq!(factor(&[], Some(6), 0.0), 1.45);
        assert_eq!(factor(&[], None, 0.05), 1.6);
        assert_eq!(
            factor(&["rbm.surplus_operation=multiply"], Some(3), 0.0),
            1.375
        );
    }
}
