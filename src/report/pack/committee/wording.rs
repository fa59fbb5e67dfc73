//! Figures and changes as they are said to a committee: names in place of keys, and round amounts.

use toml::Value;

use crate::{
    analysis::{backtest::Yardstick, effect::value_or_published},
    domain::*,
    engine::{Change, EVERYTHING},
    params::Key,
    report::pages::{View, models::model_name},
};

/// `EUR 1.62 million`, whatever its sign.
pub(super) fn amount(view: View<'_>, money: Money) -> String {
    format!(
        "{} {}",
        view.snapshot().base,
        text::round_amount(money.to_f64().abs())
    )
}

/// `raise the floor under the risk factors of equities from 5% to 11.35%`. `before` is the baseline.
pub(super) fn new_value(before: View<'_>, key: &Key, value: &Value) -> String {
    let name = key.name();
    let to = key.show(Some(value));
    let Some(in_force) = value_or_published(&before.run.case.overrides, key, before.market())
    else {
        return format!("set the {name} to {to}");
    };
    let [old, new] = [&in_force, value].map(|value| key.spec().numbers(value));
    let verb = match (&old[..], &new[..]) {
        ([old], [new]) if new > old => "raise",
        ([old], [new]) if new < old => "lower",
        _ => "change",
    };
    format!(
        "{verb} the {name} from {} to {to}",
        key.show(Some(&in_force))
    )
}

pub(super) fn edit(before: View<'_>, change: &Change) -> String {
    match change {
        Change::Parameter { key, value } => new_value(before, key, value),
        Change::Model { account, model } if account == EVERYTHING => format!(
            "margin all cash accounts by the {} model",
            model_name(*model)
        ),
        Change::Model { account, model } => format!(
            "margin the account {account} by the {} model",
            model_name(*model)
        ),
        other => other.to_string(),
    }
}

/// What is tested, to follow "the".
pub(super) fn test_name(view: View<'_>, test: Yardstick) -> String {
    match test {
        Yardstick::Accounts(Some(model)) => {
            format!("accounts under the {} model", model_name(model))
        }
        Yardstick::Account(id) => {
            let account = &view.market()[id];
            format!(
                "account {} of {}",
                account.id,
                view.snapshot()[account.member].name(view.market().day())
            )
        }
        _ => test.name(view.market()),
    }
}
