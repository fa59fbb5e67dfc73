//! The monthly review of published scan ranges.
//!
//! KELER CCP, Margining methodology on the derivative markets, "Integration of protection against procyclical effects"
//! and "Determination of the margin".

use super::ProposedValue;
use crate::{
    domain::*,
    engine::Case,
    models::derivatives::{Estimator, PublishedTerm, Standing, Var, product_terms},
    params::ParameterError,
};

/// A product with a published scan range. Any other follows its VaR from day to day.
pub(crate) struct RangeReview {
    pub product: ProductId,
    pub range: f64,
    pub var: Option<Var>,
    /// The range that its VaR proposes, if the published one is outside the band.
    pub new_range: Option<f64>,
    pub proposed: Option<ProposedValue>,
}

pub(super) fn review(case: &Case) -> Result<Vec<RangeReview>, ParameterError> {
    let market = case.market();
    let params = &case.params().derivatives;
    let estimator = Estimator::new(market, params);
    let mut reviews = Vec::new();
    for product in market.product_ids() {
        let Some((underlying, range)) = product_terms(market, params, product)
            .and_then(|terms| Some((terms.underlying, terms.price_scan?)))
        else {
            continue;
        };
        let var = estimator.today(product);
        let mut review = RangeReview {
            product,
            range,
            var,
            new_range: None,
            proposed: None,
        };
        if let Some(var) = var
            && let Some(finding) = finding(range, &var, var.proposed(params))
        {
            // A parameter's price points are in the units of the snapshot's own day.
            let per_point = market.units_from(underlying, None).points(1.0);
            let key = PublishedTerm::PriceScan.key(market.product_code(product))?;
            review.new_range = Some(var.proposed(params));
            review.proposed = Some(ProposedValue {
                value: key.check(&(var.proposed(params) / per_point).into())?,
                reason: format!("monthly review: {} was {finding}", text::number(range)),
                key,
            });
        }
        reviews.push(review);
    }
    Ok(reviews)
}

/// None for a range from the VaR up to the buffered VaR as it is rounded, and for a VaR of zero, which proposes nothing.
fn finding(range: f64, var: &Var, rounded: f64) -> Option<&'static str> {
    match var.standing(range) {
        Standing::Below => Some("below the VaR"),
        Standing::Above if range > rounded && rounded > 0.0 => Some("above the buffered VaR"),
        Standing::Above | Standing::InBand => None,
    }
}
