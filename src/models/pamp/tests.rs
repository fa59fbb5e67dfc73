//! The figures that CCP Austria's description prints.

use super::{
    factor::{Bounds, FactorBasis},
    set::ParameterSet,
    *,
};
use crate::{
    market::Closes,
    math::order::{Confidence, Tail},
    params::{PampOverride, tests::with},
};

/// CCP Austria's worked example, section 2.2.2.
#[test]
fn the_published_variations_give_the_published_risk_factor() {
    let mut variations = vec![0.01; 600];
    for (at, percent) in [16.00, -15.40, 12.18, -11.95, 11.45, -11.02, 10.44]
        .into_iter()
        .enumerate()
    {
        variations[590 - 7 * at] = percent / 100.0;
    }
    // Closes whose three-day variations these are.
    let mut closes = vec![100.0; 3];
    for (at, variation) in variations.iter().enumerate() {
        closes.push(closes[at] * (1.0 + variation));
    }
    let kind = &with(&[]).typed().unwrap().pamp.equity;
    let basis = FactorBasis {
        kind,
        sets: &ParameterSet::all(kind),
        bounds: Bounds::new(kind, None, None),
        rounding: 2,
        closes: Closes {
            first: 0,
            values: closes.into(),
        },
    };
    let factor = basis.risk_factor();
    let cuts: Vec<_> = factor
        .sets
        .iter()
        .map(|figures| (figures.tail.outside, figures.max_mar, figures.min_mar))
        .collect();
    assert_eq!(cuts, [(3, 0.1218, 0.1195), (6, 0.1102, 0.1044)]);
    assert_eq!(
        (factor.value, factor.source),
        (0.1218, FactorSource::Calculated)
    );
}

/// The source prints 7.71%, a slip: 2.57583 × 0.02798 = 0.07207.
#[test]
fn the_published_deviation_gives_a_normar_of_7_21() {
    let set = ParameterSet {
        lookback: 600,
        holding_days: 3,
        confidence: Confidence::new(0.99),
    };
    let step = 0.02798 * (599.0_f64 / 600.0).sqrt();
    let variations: Vec<f64> = (0..600)
        .map(|at| if at % 2 == 0 { step } else { -step })
        .collect();
    assert_eq!(
        SetFigures::new(set, Tail::of(&variations, &set.confidence), 2).nor_mar,
        0.0721
    );
}

#[test]
fn the_equity_cap_is_99_percent_and_an_instruments_own_limit_wins() {
    let params = with(&[]).typed().unwrap().pamp;
    let own = |floor, cap| PampOverride {
        floor,
        cap,
        exclude: Vec::new(),
        reason: None,
    };
    let apply = |kind, own: PampOverride, value| {
        Bounds::new(kind, None, Some(&own)).apply(value, FactorSource::Calculated)
    };
    assert_eq!(
        apply(&params.equity, own(None, None), 1.47),
        (0.99, FactorSource::Cap)
    );
    assert_eq!(
        apply(&params.equity, own(None, None), 0.05),
        (0.05, FactorSource::Calculated)
    );
    assert_eq!(
        apply(&params.bond, own(Some(0.2), None), 0.03),
        (0.2, FactorSource::Floor)
    );
    assert_eq!(
        apply(&params.bond, own(None, Some(0.04)), 0.07),
        (0.04, FactorSource::Cap)
    );
}
