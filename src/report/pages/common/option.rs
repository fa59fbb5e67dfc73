//! An option's value, which is the same under every model that margins it.

use crate::{
    domain::*,
    math::option::DAYS_PER_YEAR,
    report::{page::*, pages::view::View},
};

/// A figure under this many price points gets four decimals, and any other two.
const FEW_POINTS: f64 = 10.0;

/// Price points, to about four digits.
pub(crate) fn points(value: impl Into<Option<f64>>) -> Cell {
    match value.into() {
        Some(value) if value.abs() < FEW_POINTS => fixed(value, 4),
        value => fixed(value, 2),
    }
}

/// Adds the inputs and the result of the pricing model, if the instrument is an option that can be valued.
pub(crate) fn option_terms(view: View<'_>, terms: &mut Table, id: InstrumentId) {
    let instrument = &view.market()[id];
    let (Some(option), Some(series)) = (instrument.option, view.run.options.find(id)) else {
        return;
    };
    let underlying = &view.market()[series.underlying];
    terms.add_term(
        "underlying",
        "Underlying",
        price(series.spot),
        underlying.id.to_string(),
        Link::Closes(series.underlying, None),
    );
    terms.add_term(
        "volatility",
        "Volatility",
        percent(series.volatility, 2),
        series.source.word(),
        None,
    );
    let contract = series.contract;
    let from = format!(
        "{} {}, strike {}, {} days, rate {}, carry {}",
        pricing_model(contract.style, underlying.kind),
        option.right,
        text::number(contract.strike),
        text::number(contract.years * DAYS_PER_YEAR),
        text::rate(contract.rate),
        text::rate(contract.carry),
    );
    terms.add_term(
        "model value",
        "Model value",
        points(series.value),
        from,
        view.line_link(instrument.origin),
    );
}

/// The name of the model that prices an option of this style on this kind of underlying.
fn pricing_model(style: Style, underlying: Kind) -> &'static str {
    if style == Style::American {
        "Barone-Adesi-Whaley"
    } else if underlying == Kind::Future {
        "Black-76"
    } else {
        "Black-Scholes-Merton"
    }
}
