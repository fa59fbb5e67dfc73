//! The positions behind an underlying's grid, and their sensitivities.

use super::figures::account_of;
use crate::{
    domain::*,
    models::{
        book::Position,
        coh::{CohMargin, Greeks, LegRole, TIME_DECAY_DAYS, Underlying, UnderlyingMargin},
    },
    report::{page::*, pages::view::View},
};

/// The positions in an underlying's grid, and how each joins it. Those in a currency join its grid with their gain.
pub(super) fn legs(view: View<'_>, margin: &CohMargin, line: &UnderlyingMargin<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("instrument", "Instrument");
    table.add_column("name", "Name").extra();
    table.add_column("quantity", "Quantity").main();
    table.add_column("price", "Price");
    table.add_column("ccy", "Ccy");
    table.add_column("joins", "Joins");
    let account = account_of(margin);
    let underlying = line.underlying();
    for (position, role) in margin.portfolio.legs(line.exposure.holding) {
        add_leg(
            view,
            &mut table,
            account,
            position,
            role_in_words(underlying, position, role),
        );
    }
    for position in &margin.portfolio.book.positions {
        if underlying == Underlying::Currency(position.currency) {
            let joins = format!("gain of {}", text::cents(float(position.gain())));
            add_leg(view, &mut table, account, position, &joins);
        }
    }
    table
}

fn add_leg(
    view: View<'_>,
    table: &mut Table,
    account: AccountId,
    position: &Position,
    joins: &str,
) {
    let id = position.instrument;
    let instrument = &view.market()[id];
    let cells = cells![
        &instrument.id,
        instrument.name.as_ref(),
        quantity(position.quantity),
        price(position.price),
        position.currency.code(),
        dim(formula(joins))
    ];
    table.add_row(id, cells, Link::Position(account, id));
}

fn role_in_words(underlying: Underlying, position: &Position, role: LegRole) -> &'static str {
    match role {
        LegRole::Netted if underlying == Underlying::Instrument(position.instrument) => "as itself",
        LegRole::Netted => "equal_to",
        LegRole::Derivative => "repriced",
        LegRole::Absolute => "absolute_to",
    }
}

/// The sensitivities, each with the change that it is for.
pub(super) fn greek_terms(greeks: &Greeks) -> Table {
    let mut terms = Table::terms();
    add_greek(
        &mut terms,
        "delta",
        "Delta",
        greeks.delta,
        "per point of the underlying",
    );
    add_greek(
        &mut terms,
        "gamma",
        "Gamma",
        greeks.gamma,
        "change of delta per point",
    );
    add_greek(
        &mut terms,
        "vega",
        "Vega",
        greeks.vega,
        "for one point more of volatility",
    );
    add_greek(&mut terms, "theta", "Theta", greeks.theta, "for one day");
    add_greek(
        &mut terms,
        "rho",
        "Rho",
        greeks.rho,
        "for one point more of interest",
    );
    add_greek(
        &mut terms,
        "epsilon",
        "Epsilon",
        greeks.epsilon,
        "for one point more of dividend yield",
    );
    add_greek(
        &mut terms,
        "time decay",
        "Time decay",
        greeks.time_decay,
        &format!("over {TIME_DECAY_DAYS} days"),
    );
    terms
}

fn add_greek(terms: &mut Table, identity: &'static str, name: &str, value: f64, change: &str) {
    terms.add_term(identity, name, fixed(value, 2), change, None);
}
