//! An account under the risk based margin: its positions, and its credit factor.

use super::position::PositionFigures;
use crate::{
    domain::*,
    engine::AccountResult,
    models::{
        ModelMargin,
        book::Book,
        rbm::{CreditFactor, RbmMargin},
    },
    params::{RbmParams, SurplusOperation},
    report::{
        page::*,
        pages::{common::call_terms, view::View},
    },
};

/// Adds the model's sentence and panels to an account's page.
pub(super) fn add_panels(
    view: View<'_>,
    page: &mut Page,
    result: &AccountResult,
    margin: &RbmMargin,
) {
    page.lead = cells![
        dim("Requirement = "),
        money(float(margin.risk_based)),
        dim(" × credit factor "),
        price(float(margin.credit.value))
    ];
    page.add_panel(
        "positions",
        Place::Below,
        "Positions",
        positions(view, &margin.book),
    );
    page.add_panel(
        "terms",
        Place::Below,
        "How it adds up",
        terms(view, result, margin),
    );
}

/// Each position with its margin, in the base currency.
fn positions(view: View<'_>, book: &Book) -> Table {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("name", "Name");
    table.add_column("quantity", "Quantity");
    table.add_column("price", "Price").extra();
    table
        .add_column("initial_value", "Initial value")
        .sum()
        .extra();
    table
        .add_column("liquidation_value", "Liquidation value")
        .sum()
        .extra();
    table.add_column("risk_factor", "Risk factor");
    table
        .add_column("additional_margin", "Additional margin")
        .sum()
        .extra();
    let margin = table
        .add_column("margin", "Margin")
        .tracked()
        .sum()
        .handle();
    for position in &book.positions {
        let Some(figures) = PositionFigures::of(view, position) else {
            continue;
        };
        let id = position.instrument;
        let instrument = &view.market()[id];
        let cells = cells![
            &instrument.id,
            instrument.name.as_ref(),
            quantity(position.quantity),
            price(position.price),
            money(position.in_base(position.initial_value)),
            money(position.in_base(position.value)),
            percent(figures.factor.value, 2),
            money(position.in_base(figures.terms.additional_margin)),
            money(position.in_base(figures.terms.margin)),
        ];
        table.add_row(id, cells, Link::Position(book.account, id));
    }
    table.largest_first(margin).with_bars(margin)
}

/// The steps from the positions' margins to the call.
fn terms(view: View<'_>, result: &AccountResult, margin: &RbmMargin) -> Table {
    let risk_based = float(margin.risk_based);
    let factor = float(margin.credit.value);
    let positions = text::count(margin.book.positions.len(), "position");
    let mut terms = Table::terms();
    terms.add_term(
        "risk based margin",
        "Risk based margin",
        cents(risk_based),
        format!("Σ margin of {positions}"),
        None,
    );
    terms.add_term(
        "credit factor",
        "Credit factor",
        price(factor),
        credit_formula(&view.run.case.params().rbm, margin.credit),
        Link::parameter("rbm.buffer"),
    );
    terms.add_result(
        "requirement",
        "Requirement",
        cents(margin.requirement().to_f64()),
        format!("{} × {}", text::number(factor), text::cents(risk_based)),
        None,
    );
    call_terms(view, &mut terms, result);
    terms
}

/// The credit factor's formula, with the member's figures in it.
fn credit_formula(params: &RbmParams, credit: CreditFactor) -> String {
    let mut surplus = format!(
        "1 + {} for rating {}",
        text::rate(credit.rating_surplus),
        credit.rating
    );
    if credit.extra_surplus > 0.0 {
        surplus += &format!(" + {} extra", text::rate(credit.extra_surplus));
    }
    let buffer = text::rate(params.buffer);
    match params.surplus_operation {
        SurplusOperation::Add => format!("{surplus} + {buffer} buffer"),
        SurplusOperation::Multiply => format!("({surplus}) × (1 + {buffer} buffer)"),
    }
}
