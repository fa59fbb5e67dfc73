//! An account under expected shortfall: what decides, each position's share, and the scenarios behind them.

use super::set;
use crate::{
    domain::*,
    engine::AccountResult,
    models::{
        ModelMargin,
        es::{Decider, EsMargin, PositionShare, ScenarioSet},
    },
    report::{
        page::*,
        pages::{
            common::{call_terms, less, operand},
            view::View,
        },
    },
};

/// Adds the model's sentence and panels to an account's page.
pub(super) fn add_panels(
    view: View<'_>,
    page: &mut Page,
    result: &AccountResult,
    margin: &EsMargin,
) {
    page.lead = cells![
        dim(format!("Requirement = {} ", margin.decider())),
        money(margin.simulated())
    ];
    if !margin.flat_charges.is_empty() {
        page.lead
            .extend(cells![dim(" + flat "), money(margin.flat())]);
    }
    page.lead.extend(less(
        "gain",
        margin.exposures.variation_margin,
        margin.initial_margin(),
    ));

    page.add_panel(
        "terms",
        Place::Below,
        "How it adds up",
        terms(view, result, margin),
    );
    let positions = match margin.shares() {
        Ok(shares) => positions(view, margin, &shares).into(),
        Err(reason) => Body::Text(format!("The shares are unknown: {reason}.")),
    };
    page.add_panel("positions", Place::Below, "Positions", positions);
    if margin.exposures.simulated.is_empty() {
        return;
    }
    page.add_panel(
        "distribution",
        Place::Beside,
        "Filtered losses",
        set::distribution(margin, ScenarioSet::Filtered),
    );
    page.add_panel(
        "tails",
        Place::Below,
        "Worst scenarios",
        set::tails(view, margin),
    );
    page.add_panel(
        "market",
        Place::Below,
        "The market",
        set::market_chart(view, margin, ScenarioSet::Stressed),
    );
}

/// Each position's share of the account's figures, in the base currency.
fn positions(view: View<'_>, margin: &EsMargin, shares: &[PositionShare]) -> Table {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("name", "Name").extra();
    table.add_column("quantity", "Quantity").extra();
    table.add_column("value", "Value").sum();
    table.add_column("filtered", "Filtered").sum();
    table.add_column("stressed", "Stressed").sum();
    let initial = table
        .add_column("initial_margin", "Margin")
        .tracked()
        .sum()
        .handle();
    if !margin.flat_charges.is_empty() {
        table.add_column("flat", "Flat");
    }
    for share in shares {
        let id = share.instrument;
        let instrument = &view.market()[id];
        let if_simulated = |amount: Money| share.flat.is_none().then_some(amount);
        let mut cells = cells![
            &instrument.id,
            instrument.name.as_ref(),
            quantity(margin.book.find(id).map(|position| position.quantity)),
            money(share.value),
            if_simulated(share.filtered),
            if_simulated(share.stressed),
            share.initial_margin,
        ];
        if !margin.flat_charges.is_empty() {
            cells.push(dim(share
                .flat
                .map(|flat| format!("{}, {}", text::rate(flat.rate), flat.reason))));
        }
        table.add_row(id, cells, Link::Position(margin.book.account, id));
    }
    table.note = cells![dim(
        "Shares of the account's figures. That of a hedge is negative."
    )];
    table.largest_first(initial)
}

/// The steps from the two sets to the call.
fn terms(view: View<'_>, result: &AccountResult, margin: &EsMargin) -> Table {
    let mut terms = Table::terms();
    add_candidates(view, &mut terms, margin);
    let mut sum = format!("{} {}", margin.decider(), text::cents(margin.simulated()));
    if !margin.flat_charges.is_empty() {
        let positions = text::count(margin.flat_charges.len(), "position");
        terms.add_term(
            "flat",
            "Flat",
            cents(margin.flat()),
            format!("Σ value × rate of {positions}"),
            None,
        );
        sum += &format!(" + {}", text::cents(margin.flat()));
    }
    let initial = margin.initial_margin();
    let gain = margin.exposures.variation_margin;
    terms.add_result(
        "initial margin",
        "Initial margin",
        cents(initial),
        sum,
        None,
    );
    terms.add_term(
        "variation margin",
        "Variation margin",
        cents(gain),
        "gain of the open trades",
        Link::Positions(result.id),
    );
    let from = format!(
        "max({} − {}, 0)",
        text::cents(initial),
        operand(text::cents(gain))
    );
    terms.add_result(
        "requirement",
        "Requirement",
        cents(margin.requirement().to_f64()),
        from,
        None,
    );
    call_terms(view, &mut terms, result);
    terms
}

/// Adds the figures of which the largest decides.
fn add_candidates(view: View<'_>, terms: &mut Table, margin: &EsMargin) {
    let account = margin.book.account;
    let said = |candidate: Decider, from: String| {
        if margin.decider() == candidate && !margin.exposures.simulated.is_empty() {
            format!("decides: {from}")
        } else {
            from
        }
    };
    let latest = format!(
        "the last {}, scaled",
        text::count(margin.filtered.losses.by_scenario.len(), "scenario")
    );
    terms.add_term(
        "filtered",
        "Filtered",
        cents(margin.filtered.margin),
        said(Decider::Filtered, latest),
        Link::Shortfall(account, ScenarioSet::Filtered),
    );
    let [from, to] = set::first_and_last(view.market(), &margin.scenarios.stress_window);
    terms.add_term(
        "stressed",
        "Stressed",
        cents(margin.stressed.margin),
        format!("{from} to {to}"),
        Link::Shortfall(account, ScenarioSet::Stressed),
    );
    let weight = margin.params.stress_weight;
    let blend = format!(
        "{} × filtered + {} × stressed",
        text::rate(round_to(1.0 - weight, 10)),
        text::rate(weight)
    );
    terms.add_term(
        "blended",
        "Blended",
        cents(margin.blended()),
        said(Decider::Blended, blend),
        Link::parameter("es.stress_weight"),
    );
    let (side, value) = if margin.exposures.long >= margin.exposures.short {
        ("long", margin.exposures.long)
    } else {
        ("short", margin.exposures.short)
    };
    let floor = format!(
        "{} × {} {side}",
        text::rate(margin.params.floor),
        text::cents(value)
    );
    terms.add_term(
        "floor",
        "Floor",
        cents(margin.floor()),
        said(Decider::Floor, floor),
        Link::parameter("es.floor"),
    );
}
