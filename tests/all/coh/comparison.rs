//! `explain` against the naive version, on seeded portfolios.

use serde_json::Value;

use super::{
    naive::{Group, Margin},
    portfolio::{Portfolio, Recipe},
};
use crate::support::near;

/// Amounts are reported to the cent, so they are off by up to half of one.
const HALF_A_CENT: f64 = 0.0051;

/// The tolerance of volatilities, eigenvalues, betas and residuals.
const FIT: f64 = 1e-7;

/// The program finds eigenpairs one way up to 24 underlyings, and another way from 25 on.
const SHARE_COUNTS: [usize; 4] = [6, 24, 25, 40];

#[test]
fn mostly_long_portfolios_with_large_residuals() {
    for share_count in SHARE_COUNTS {
        let margin = compare(&Recipe {
            seed: 1,
            share_count,
            noise: 1.0,
            hedged: false,
        });
        let shares = &margin.equity.underlyings;
        assert!(shares.iter().any(|share| share.residual > 0.5));
        assert_eq!(margin.portfolio_margin_limit(), 0.0);
    }
}

#[test]
fn hedged_portfolios_pay_the_portfolio_margin_limit() {
    for share_count in SHARE_COUNTS {
        let margin = compare(&Recipe {
            seed: 2,
            share_count,
            noise: 0.1,
            hedged: true,
        });
        assert!(margin.portfolio_margin_limit() > 0.01 * margin.hcx());
    }
}

/// Checks every figure of a portfolio, and that the portfolio puts the model to work.
fn compare(recipe: &Recipe) -> Margin {
    let portfolio = Portfolio::draw(recipe);
    let want = Margin::of(&portfolio);
    assert_eq!(want.equity.underlyings.len(), recipe.share_count);
    assert_eq!(want.currency.underlyings.len(), 3);
    assert!(want.currency.haircut() > 100.0);
    assert!(0.0 < want.hcd() && want.hcd() < want.hcx() && want.hcx() < want.hcu());
    assert!(want.variation_margin.abs() > 100.0 && want.requirement() > 0.0);

    let got = portfolio.snapshot().json("explain --account A");
    compare_group(find(&got["groups"], "group", "equity"), &want.equity);
    compare_group(find(&got["groups"], "group", "currency"), &want.currency);

    let detail = &got["detail"];
    near(&detail["equity"], want.equity.haircut(), HALF_A_CENT);
    near(&detail["currency"], want.currency.haircut(), HALF_A_CENT);
    near(&detail["hcd"], want.hcd(), HALF_A_CENT);
    near(&detail["hcu"], want.hcu(), HALF_A_CENT);
    near(
        &detail["portfolio_margin_limit"],
        want.portfolio_margin_limit(),
        HALF_A_CENT,
    );
    near(
        &detail["initial_margin"],
        want.initial_margin(),
        HALF_A_CENT,
    );
    near(
        &detail["variation_margin"],
        want.variation_margin,
        HALF_A_CENT,
    );
    near(&got["requirement"], want.requirement(), HALF_A_CENT);
    want
}

/// Checks a group's fit, its whole reference grid, and each underlying's grid and haircut.
fn compare_group(got: &Value, want: &Group) {
    near(&got["eigenvalues"][0], want.eigenvalues[0], FIT);
    near(&got["eigenvalues"][1], want.eigenvalues[1], FIT);

    let lines = &got["underlyings"];
    assert_eq!(lines.as_array().unwrap().len(), want.underlyings.len());
    for underlying in &want.underlyings {
        let line = find(lines, "underlying", &underlying.id);
        assert!(underlying.ewma_decides(), "{}", underlying.id);
        assert_eq!(line["volatility_type"], "ewma");
        near(&line["volatility"], underlying.yearly_volatility(), FIT);
        near(&line["beta"][0], underlying.beta[0], FIT);
        near(&line["beta"][1], underlying.beta[1], FIT);
        near(&line["residual"], underlying.residual, FIT);
        near(&line["worst_case"], underlying.worst_case(), HALF_A_CENT);
        near(&line["haircut"], want.haircut_of(underlying), HALF_A_CENT);
        for (row, profit) in underlying.profits().into_iter().enumerate() {
            for column in 0..5 {
                near(
                    &line["grid"][row][column],
                    profit * underlying.grid_rate,
                    HALF_A_CENT,
                );
            }
        }
    }

    for (row, cells) in want.grid().into_iter().enumerate() {
        for (column, profit) in cells.into_iter().enumerate() {
            near(&got["grid"][row][column], profit, HALF_A_CENT);
        }
    }
    near(&got["haircut"], want.haircut(), HALF_A_CENT);
}

/// The object of a list whose `key` is `name`.
fn find<'a>(list: &'a Value, key: &str, name: &str) -> &'a Value {
    let mut objects = list.as_array().unwrap().iter();
    objects.find(|object| object[key] == name).unwrap()
}
