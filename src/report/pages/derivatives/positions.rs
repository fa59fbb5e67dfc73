//! What a derivatives account holds: its series, and the spreads that they form across products.

use crate::{
    domain::*,
    models::{
        book::Position,
        derivatives::{DerivativesMargin, UnitRisk},
        options::{OptionSeries, VolatilitySource},
    },
    report::{
        page::*,
        pages::{common::points, view::View},
    },
};

/// The account's futures and options; or those of `only` one product.
pub(super) fn series(view: View<'_>, margin: &DerivativesMargin, only: Option<ProductId>) -> Table {
    let mut table = Table::list();
    table.add_column("series", "Series");
    table.add_column("quantity", "Quantity").main();
    table.add_column("units", "Units");
    table.add_column("price", "Price");
    table.add_column("model_value", "Model value").extra();
    table.add_column("volatility", "Volatility");
    table.add_column("source", "Source").extra();
    table.add_column("delta", "Delta");
    table
        .add_column("loss_in_the_worst", "Loss in the worst")
        .tracked();
    for position in &margin.book.positions {
        let id = position.instrument;
        let Ok(risk) = margin.scan.risk(id) else {
            continue;
        };
        if only.is_some_and(|product| product != risk.product) {
            continue;
        }
        let option = margin.scan.options.find(id);
        let cells = cells![
            &view.market()[id].id,
            quantity(position.quantity),
            quantity(position.units),
            price(position.price),
            points(option.map(|option| option.value)),
            percent(option.map(|option| option.volatility), 1),
            option.map(volatility_source),
            fixed(risk.delta, 3),
            money(loss_in_the_worst(margin, position, risk)),
        ];
        table.add_row(id, cells, Link::Position(margin.book.account, id));
    }
    table
}

/// Where an option's volatility is from, as a warning if that is not the option itself.
fn volatility_source(option: &OptionSeries) -> Cell {
    dim(option.source.word()).tone_if(option.source > VolatilitySource::Implied, Tone::Warn)
}

/// What a position loses in the worst scenario of its product, in the base currency.
fn loss_in_the_worst(
    margin: &DerivativesMargin,
    position: &Position,
    risk: &UnitRisk,
) -> Option<f64> {
    let worst = margin.products.get(&risk.product)?.losses.worst();
    let rate = margin.scan.ranges(risk.product).ok()?.rate;
    Some(position.units * risk.losses[worst] / rate)
}

/// One row for each leg of each spread; or for the legs in `only` one product.
pub(super) fn spreads(
    view: View<'_>,
    margin: &DerivativesMargin,
    only: Option<ProductId>,
) -> Table {
    let mut table = Table::list();
    table.add_column("spread", "Spread");
    table.add_column("count", "Count");
    table.add_column("ratio", "Ratio").extra();
    table.add_column("unit_risk", "Unit risk");
    table.add_column("rate", "Rate");
    table.add_column("credit", "Credit").tracked().sum();
    let market = view.market();
    // Two rules may name the same products.
    let mut repeats = Repeats::default();
    for spread in &margin.spreads {
        let [first, second] = spread.legs;
        for (leg, other) in [(first, second), (second, first)] {
            if only.is_some_and(|product| product != leg.product) {
                continue;
            }
            let cells = cells![
                format!(
                    "{} against {}",
                    market.product_code(leg.product),
                    market.product_code(other.product)
                ),
                fixed(spread.count, 2),
                quantity(leg.ratio),
                points(leg.unit_risk),
                percent(spread.rule.credit, 0),
                money(leg.credit)
            ];
            let identity = repeats.distinguish((leg.product, other.product));
            table.add_row(identity, cells, view.line_link(spread.rule.origin));
        }
    }
    table
}
