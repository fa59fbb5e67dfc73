//! What a reviewer should know about products and spreads.

use super::{
    expiries::expiry_pairs,
    terms::product_terms,
    var::{Estimator, Standing, Var, VarBasis},
};
use crate::{
    domain::*,
    market::Market,
    math::{Bounded, vector},
    params::{DerivativesParams, LegalCheck, LegalFinding, LegalRule},
};

/// The largest credit that Regulation (EU) 153/2013, article 27, allows.
const LEGAL_CREDIT: f64 = 0.8;
/// A look-back has no period of stress if its largest move is under this share of the largest ever.
const STRESS_SHARE: f64 = 0.5;

/// The notices about one product's VaR and scan range.
pub(crate) fn product_notices(
    market: &Market,
    params: &DerivativesParams,
    product: ProductId,
) -> Vec<Notice> {
    let (Some(terms), Some(_)) = (product_terms(market, params, product), market.t()) else {
        return Vec::new();
    };
    let mut notices = match Estimator::new(market, params).today(product) {
        None => {
            let message = "its history is shorter than the look-back, and it has neither a proxy nor a class with a VaR";
            vec![Notice::new(NoticeCode::NoVar, message)]
        }
        Some(var) => {
            let basis = basis_notice(market, terms.underlying, &var);
            let scan = terms.price_scan.and_then(|scan| scan_notice(scan, &var));
            basis.into_iter().chain(scan).collect()
        }
    };
    notices.extend(unknown_expiry(market, params, product));
    let code = market.product_code(product);
    let named = notices
        .into_iter()
        .map(|notice| notice.named(code, Subject::Product(product)));
    named.collect()
}

/// A pair with a mistyped day would never be formed, and its charge never made.
pub(crate) fn unknown_expiry(
    market: &Market,
    params: &DerivativesParams,
    product: ProductId,
) -> Option<Notice> {
    let is_expiry = |day: Day| {
        market
            .instrument_ids()
            .any(|id| market[id].product == Some(product) && market[id].expiry == Some(day))
    };
    let pairs = expiry_pairs(market, params, product);
    if let Some(pair) = pairs.iter().find(|pair| pair.first == pair.second) {
        let message = format!("its calendar_pairs set {} against itself", pair.first);
        return Some(Notice::new(NoticeCode::UnknownExpiry, message));
    }
    let mut days = pairs.into_iter().flat_map(|pair| [pair.first, pair.second]);
    let day = days.find(|day| *day >= market.day() && !is_expiry(*day))?;
    Some(Notice::new(
        NoticeCode::UnknownExpiry,
        format!("its calendar_pairs name {day}, on which none of its contracts expires"),
    ))
}

fn basis_notice(market: &Market, underlying: InstrumentId, var: &Var) -> Option<Notice> {
    Some(match var.basis {
        VarBasis::Returns => {
            return stress_notice(market.history(underlying).returns(), var.window);
        }
        VarBasis::Proxy(proxy) => Notice::new(
            NoticeCode::VarFromProxy,
            format!(
                "its history is short, so its VaR is that of its proxy {}",
                market.product_code(proxy)
            ),
        ),
        VarBasis::ClassMedian => Notice::new(
            NoticeCode::VarFromClass,
            "its history is short, so its VaR is the median of its class",
        ),
        VarBasis::Differences => Notice::new(
            NoticeCode::VarFromDifferences,
            "it has prices of zero or less, so its VaR is from price differences",
        ),
    })
}

/// The source asks for a look-back that includes a period of stress.
fn stress_notice(returns: &[f64], window: usize) -> Option<Notice> {
    let recent = largest_move(vector::last(returns, window));
    let ever = largest_move(returns);
    if recent >= ever * STRESS_SHARE {
        return None;
    }
    let message = format!(
        "the look-back has no period of stress: its largest move is {}, against {} before",
        text::percent(recent),
        text::percent(ever)
    );
    Some(Notice::new(NoticeCode::NoStressPeriod, message))
}

fn largest_move(returns: &[f64]) -> f64 {
    returns
        .iter()
        .map(|value| value.abs())
        .fold(0.0, f64::at_least)
}

/// The VaR of a product whose published scan range is under it.
pub(crate) fn range_under_its_var(
    market: &Market,
    params: &DerivativesParams,
    product: ProductId,
) -> Option<f64> {
    let price_scan = product_terms(market, params, product)?.price_scan?;
    let var = Estimator::new(market, params).today(product)?;
    (var.standing(price_scan) == Standing::Below).then_some(var.var2)
}

fn scan_notice(price_scan: f64, var: &Var) -> Option<Notice> {
    if var.standing(price_scan) != Standing::Below {
        return None;
    }
    let message = format!(
        "its scan range of {} is below its VaR of {}, which needs an explanation",
        text::number(price_scan),
        text::fixed(var.var2, 4)
    );
    Some(Notice::new(NoticeCode::ScanBelowVar, message))
}

/// A warning for each spread whose credit is past the legal limit.
pub(crate) fn spread_notices(market: &Market) -> Vec<Notice> {
    let checked = market.spread_rules().zip(spread_checks(market));
    checked
        .filter_map(|(rule, check)| Some(check.notice()?.about(Subject::Line(rule.origin))))
        .collect()
}

/// Each spread's credit against the legal limit.
pub(crate) fn spread_checks(market: &Market) -> impl Iterator<Item = LegalCheck> {
    market.spread_rules().map(|spread| {
        let rule = LegalRule::Offset;
        let is_met = spread.credit <= LEGAL_CREDIT;
        let finding = format!(
            "{} has a credit of {}",
            spread.priority,
            text::rate(spread.credit)
        );
        let asked = rule.asks_for(&format!("at most {}", text::rate(LEGAL_CREDIT)));
        LegalCheck {
            rule,
            key: None,
            found: format!("Spread {finding}"),
            finding: if is_met {
                LegalFinding::Met
            } else {
                LegalFinding::Past
            },
            warning: (!is_met).then(|| format!("spread {finding}. {asked}")),
        }
    })
}
