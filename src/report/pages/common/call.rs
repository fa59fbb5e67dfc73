//! How every model's calculation ends: from the requirement to a call or a surplus.

use crate::{
    domain::*,
    engine::AccountResult,
    models::calls::Call,
    report::{page::*, pages::view::View},
};

/// The parameter behind a threshold. Only the cash market has one.
const THRESHOLD_KEY: &str = "rbm.threshold_amount";

/// The end of an account's headline formula, where a credit is taken off `gross`.
pub(crate) fn less(name: &str, credit: f64, gross: f64) -> Vec<Cell> {
    let floor = if credit > gross { ", at least 0" } else { "" };
    if credit < 0.0 {
        cells![
            dim(format!(" − {name} (")),
            money(credit),
            dim(format!("){floor}"))
        ]
    } else {
        cells![dim(format!(" − {name} ")), money(credit), dim(floor)]
    }
}

/// Adds the collateral, and the call or the surplus that it leaves. An incomplete account has neither.
pub(crate) fn call_terms(view: View<'_>, terms: &mut Table, result: &AccountResult) {
    let (Some(call), Some(collateral), Some(required)) =
        (result.call, &result.collateral, result.requirement)
    else {
        return;
    };
    let held = collateral.total;
    let holdings = text::count(collateral.pledges.len(), "holding");
    terms.add_term(
        "collateral",
        "Collateral",
        cents(held.to_f64()),
        format!("{holdings}, after haircuts"),
        Link::Collateral(result.id),
    );

    let amount = cents(call.shortfall.to_f64().abs());
    match call.status {
        Status::Surplus => {
            let release = release_in_words(call, view.run.verdict(result.id).certainty);
            let from = format!("{held} − {required}, {release}");
            terms.add_result("surplus", "Surplus", amount, from, None);
        }
        Status::Deficit => {
            let from = format!(
                "{required} − {held}, within the threshold of {}",
                call.threshold
            );
            terms.add_result("deficit", "Deficit", amount, from, threshold_link(call));
        }
        Status::PreliminaryCall => {
            let from = format!("{required} − {held}, final after the second run");
            terms.add_result("preliminary call", "Preliminary call", amount, from, None);
        }
        Status::Call => {
            let from = match result.due {
                Some(due) => format!("{required} − {held}, due {due}"),
                None => format!("{required} − {held}"),
            };
            terms.add_result("call", "Call", amount, from, threshold_link(call));
        }
        Status::Incomplete => {}
    }
}

fn release_in_words(call: Call, certainty: Certainty) -> &'static str {
    if !certainty.is_firm() {
        "held back until the doubts are settled"
    } else if call.releasable > Money::ZERO {
        "releasable"
    } else {
        "not releasable after this run"
    }
}

/// The way to the threshold's parameter, if a threshold applies.
fn threshold_link(call: Call) -> Option<Link> {
    if call.threshold > Money::ZERO {
        Link::parameter(THRESHOLD_KEY)
    } else {
        None
    }
}
