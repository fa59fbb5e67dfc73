//! An account under the risk based margin.

mod json;
mod model;

pub(super) use model::RbmPages;

use super::{View, common, operand};
use crate::{
    domain::{text::rate, *},
    engine::AccountResult,
    models::{
        ModelMargin,
        book::Position,
        rbm::{PositionMargin, RbmMargin},
    },
    params::SurplusOperation,
    report::page::*,
};

pub(super) fn account(view: View<'_>, page: &mut Page, result: &AccountResult, margin: &RbmMargin) {
    let (params, credit) = (&view.run.case.params().rbm, margin.credit);
    let extra = if credit.extra_surplus > 0.0 {
        format!(" + {} extra", rate(credit.extra_surplus))
    } else {
        String::new()
    };
    let surplus = format!(
        "1 + {} for rating {}{extra}",
        rate(credit.rating_surplus),
        credit.rating
    );
    let credit_from = match params.surplus_operation {
        SurplusOperation::Add => format!("{surplus} + {} buffer", rate(params.buffer)),
        SurplusOperation::Multiply => format!("({surplus}) × (1 + {} buffer)", rate(params.buffer)),
    };
    let (sum, factor) = (float(margin.risk_based), float(credit.value));
    let mut terms = Table::terms();
    terms.term(
        "Risk based margin",
        cents(sum),
        format!(
            "Σ margin of {}",
            text::count(margin.book.positions.len(), "position")
        ),
        None,
    );
    terms.term(
        "Credit factor",
        price(factor),
        credit_from,
        Link::parameter("rbm.buffer"),
    );
    terms.result(
        "Requirement",
        cents(margin.requirement().to_f64()),
        format!("{} × {}", text::number(factor), text::cents(sum)),
        None,
    );
    common::call_terms(&mut terms, result);
    page.lead = cells![
        dim("Requirement = "),
        money(sum),
        dim(" × credit factor "),
        price(factor)
    ];
    page.add(Place::Below, "Positions", positions(view, margin));
    page.add(Place::Below, "How it adds up", terms);
}

fn positions(view: View<'_>, margin: &RbmMargin) -> Table {
    let mut table = Table::new([
        col("Instrument"),
        col("Name"),
        col("Quantity"),
        col("Price").extra(),
        col("Initial value").sum().extra(),
        col("Liquidation value").sum().extra(),
        col("Risk factor"),
        col("Additional margin").sum().extra(),
        col("Margin").tracked().sum(),
    ]);
    for position in &margin.book.positions {
        let Some(factor) = view.run.risk_factors.get(position.instrument) else {
            continue;
        };
        let Ok(exact) = factor.exact() else { continue };
        let (instrument, line) = (
            &view.snapshot()[position.instrument],
            PositionMargin::new(position, exact),
        );
        let in_base = |own| money(position.in_base(own));
        let row = cells![
            &instrument.id,
            instrument.name.as_ref(),
            quantity(position.quantity),
            price(position.price),
            in_base(position.initial_value),
            in_base(position.value),
            percent(factor.value, 2),
            in_base(line.additional_margin),
            in_base(line.margin),
        ];
        table.push(
            row,
            Link::Position(margin.book.account, position.instrument),
        );
    }
    table.largest_first("Margin").with_bars("Margin")
}

pub(super) fn position_terms(view: View<'_>, terms: &mut Table, position: &Position) {
    let Some(factor) = view.run.risk_factors.get(position.instrument) else {
        return;
    };
    let Ok(exact) = factor.exact() else { return };
    let line = PositionMargin::new(position, exact);
    let [initial, value, additional] = [
        position.initial_value,
        position.value,
        line.additional_margin,
    ]
    .map(float);
    terms.start = terms.rows.len();
    terms.term(
        "Risk factor",
        percent(factor.value, 2),
        super::common::derivation(factor),
        Link::Instrument(position.instrument),
    );
    terms.term(
        "Additional margin",
        cents(additional),
        format!("−{} × {}", text::cents(value.abs()), rate(factor.value)),
        None,
    );
    let from = format!(
        "max({} − ({} + {}), 0)",
        text::cents(initial),
        text::cents(value),
        operand(text::cents(additional))
    );
    terms.result("Margin", cents(float(line.margin)), from, None);
    common::in_base(view, terms, position, float(line.margin));
}
