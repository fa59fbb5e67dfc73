//! What all models have in common.

use super::{AnyMethod, calls::Call};
use crate::{domain::*, params::tests::with};

fn decide(
    settings: &[&str],
    model: Model,
    run: RunName,
    requirement: f64,
    collateral: f64,
) -> Call {
    let method = AnyMethod::new(model, &with(settings).typed().unwrap());
    let requirement = Money::from_f64(requirement).unwrap();
    let collateral = Money::from_f64(collateral).unwrap();
    method
        .call_rule(run, requirement)
        .decide(requirement, collateral)
}

#[test]
fn the_threshold_holds_intraday_and_to_the_cent() {
    use {Model::*, RunName::*};
    let higher = &["rbm.threshold_rule=higher"][..];
    let cases = [
        (&[][..], Rbm, Im02, 1e6, 950_000.0, Status::Deficit, 0.0),
        (&[], Rbm, Im02, 1e6, 949_999.99, Status::Call, 50_000.01),
        (&[], Rbm, Im02, 1e5, 89_000.0, Status::Call, 11_000.0),
        (higher, Rbm, Im02, 1e6, 900_000.0, Status::Deficit, 0.0),
        (&[], Rbm, Final, 1e6, 999_999.99, Status::Call, 0.01),
        (&[], Coh, Im01, 1e6, 999_999.99, Status::Call, 0.01),
    ];
    for (settings, model, run, requirement, collateral, status, called) in cases {
        let call = decide(settings, model, run, requirement, collateral);
        assert_eq!((call.status, call.amount.to_f64()), (status, called));
        assert_eq!(call.releasable, Money::ZERO);
    }
}

#[test]
fn only_a_large_surplus_is_released_after_the_first_run() {
    let cases = [
        (RunName::Im01, 2e6, 0.0),
        (RunName::Im01, 2_000_001.0, 1_000_001.0),
        (RunName::Im02, 1_000_005.0, 5.0),
    ];
    for (run, collateral, releasable) in cases {
        let call = decide(&[], Model::Rbm, run, 1e6, collateral);
        assert_eq!(call.status, Status::Surplus);
        assert_eq!(call.releasable.to_f64(), releasable);
    }
}
