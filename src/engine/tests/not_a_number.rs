//! A NaN, wherever it enters, gives no figure. The reader lets none in, so these tests put it into the market.

use std::collections::BTreeSet;

use super::*;
use crate::market::{Market, PriceMove};

fn results(inputs: &RunInputs, market: Market) -> Arc<Results> {
    let engine = Engine::default();
    engine.results(&inputs.on(market), &Job::default()).unwrap()
}

/// Each account that `is_exposed` has to be incomplete, and any other incomplete or just as it was.
/// Gives the models of the exposed accounts.
fn assert_no_false_figure(
    before: &Run,
    spoiled: Market,
    what: &str,
    is_exposed: impl Fn(&AccountResult) -> bool,
) -> BTreeSet<Model> {
    let after = results(&before.case.inputs, spoiled);
    let mut models = BTreeSet::new();
    for (before, after) in before.accounts.iter().zip(&after.accounts) {
        let account = &FIXED_HOUSE[before.id];
        if is_exposed(before) {
            assert_eq!(
                after.status(),
                Status::Incomplete,
                "{} with {what}",
                account.id
            );
            models.insert(account.model);
        } else if after.status() != Status::Incomplete {
            assert_eq!(after.call, before.call, "{} with {what}", account.id);
        }
    }
    models
}

fn holds(result: &AccountResult, is_it: impl Fn(InstrumentId) -> bool) -> bool {
    let positions = &result.book.as_ref().unwrap().positions;
    positions
        .iter()
        .any(|position| position.quantity != 0.0 && is_it(position.instrument))
}

#[test]
fn a_price_that_is_no_number_makes_its_holders_incomplete() {
    let before = run(&case(&FIXED_HOUSE, &[]));
    let mut models = BTreeSet::new();
    for instrument in before.market().instrument_ids() {
        let spoiled = before.market().with_moved_prices([PriceMove {
            instrument,
            new_price: Box::new(|_| f64::NAN),
            volatility: None,
        }]);
        let is_exposed = |result: &AccountResult| holds(result, |held| held == instrument);
        models.extend(assert_no_false_figure(
            &before,
            spoiled,
            &FIXED_HOUSE[instrument].id,
            is_exposed,
        ));
    }
    assert_eq!(
        models,
        BTreeSet::from([Model::Rbm, Model::Coh, Model::Derivatives])
    );
}

#[test]
fn a_volatility_that_is_no_number_makes_its_holders_incomplete() {
    let before = run(&case(&FIXED_HOUSE, &[]));
    let mut models = BTreeSet::new();
    for instrument in before.market().instrument_ids() {
        if FIXED_HOUSE[instrument].kind != Kind::Option {
            continue;
        }
        let spoiled = before.market().with_moved_prices([PriceMove {
            instrument,
            new_price: Box::new(|price| price),
            volatility: Some(f64::NAN),
        }]);
        let is_exposed = |result: &AccountResult| holds(result, |held| held == instrument);
        models.extend(assert_no_false_figure(
            &before,
            spoiled,
            &FIXED_HOUSE[instrument].id,
            is_exposed,
        ));
    }
    assert_eq!(models, BTreeSet::from([Model::Coh, Model::Derivatives]));
}

#[test]
fn a_rate_that_is_no_number_makes_its_holders_incomplete() {
    let before = run(&case(&FIXED_HOUSE, &[]));
    let market = before.market();
    let mut models = BTreeSet::new();
    for currency in market.foreign_currencies() {
        let spoiled = market.with_rates(|other| match other == currency {
            true => Some(f64::NAN),
            false => market.rate(other).ok(),
        });
        let is_exposed =
            |result: &AccountResult| holds(result, |held| market[held].currency == currency);
        models.extend(assert_no_false_figure(
            &before,
            spoiled,
            currency.code(),
            is_exposed,
        ));
    }
    assert_eq!(models, BTreeSet::from([Model::Rbm, Model::Coh]));
}

#[test]
fn a_floor_does_not_hide_a_power_margin_that_is_no_number() {
    let mut inputs = case(&FIXED_HOUSE, &[]).inputs;
    Arc::make_mut(&mut inputs.params).power.min_sigma = f64::NAN;
    let after = results(&inputs, inputs.market().clone());
    let accounts = inputs.market().accounts_of(Model::Power);
    assert_eq!(accounts.len(), 2);
    for account in accounts {
        assert_eq!(after.account(account).status(), Status::Incomplete);
    }
}
