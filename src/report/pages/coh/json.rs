//! A `coh` account's part of `run` and `explain`.

use std::collections::BTreeMap;

use serde::Serialize;

use super::previous;
use crate::{
    engine::AccountResult,
    models::coh::{
        COLUMNS, CalendarSpread, CohMargin, Greeks, Grid, GroupMargin, ROWS, Underlying,
        UnderlyingMargin, VolatilityType,
    },
    params::Group,
    report::{
        amount::{Amount, amount},
        pages::view::View,
    },
};

/// An account's `detail` in `run`.
#[derive(Serialize)]
pub(crate) struct CohDetail {
    initial_margin: Amount,
    variation_margin: Amount,
    net_liquidation: Amount,
    equity: Amount,
    fixed_income: Amount,
    currency: Amount,
    hcu: Amount,
    hcd: Amount,
    crash: Amount,
    equal_spread: Amount,
    liquidity: Amount,
    portfolio_margin_limit: Amount,
    large_position: Amount,
    calendar_charge: Amount,
}

/// The keys that `explain` adds.
#[derive(Serialize)]
pub(crate) struct CohExplanation {
    groups: Vec<GroupJson>,
    calendar_spreads: Vec<CalendarSpreadJson>,
}

/// The futures of one product that are spread across expiries. `per_unit` is in price points.
#[derive(Serialize)]
struct CalendarSpreadJson {
    underlying: String,
    product: Option<String>,
    units: f64,
    per_unit: f64,
    charge: Amount,
}

/// Profits and losses, row by row from the largest move up.
type GridJson = [[Amount; COLUMNS]; ROWS];

/// One group, with its reference grid.
#[derive(Serialize)]
struct GroupJson {
    group: Group,
    haircut: Amount,
    eigenvalues: [f64; 2],
    /// Row and column, from 0.
    worst_cell: (usize, usize),
    grid: GridJson,
    underlyings: Vec<UnderlyingJson>,
}

/// One underlying. `prices` and `grid` are in the underlying's own currency.
#[derive(Serialize)]
struct UnderlyingJson {
    underlying: String,
    quantity: f64,
    volatility: f64,
    volatility_type: VolatilityType,
    move_up: f64,
    move_down: f64,
    beta: Option<[f64; 2]>,
    residual: Option<f64>,
    worst_case: Amount,
    haircut: Amount,
    previous_haircut: Amount,
    crash: Amount,
    greeks: Option<Greeks>,
    chosen_cell: (usize, usize),
    prices: [f64; ROWS],
    grid: GridJson,
}

pub(super) fn detail(result: &AccountResult, margin: &CohMargin) -> CohDetail {
    let variation_margin = margin.portfolio.variation_margin;
    CohDetail {
        initial_margin: amount(margin.initial_margin()),
        variation_margin: amount(variation_margin),
        net_liquidation: result
            .collateral_value()
            .and_then(|held| amount(held.to_f64() + variation_margin)),
        equity: amount(margin.haircut(Group::Equity)),
        fixed_income: amount(margin.haircut(Group::FixedIncome)),
        currency: amount(margin.haircut(Group::Currency)),
        hcu: amount(margin.hcu()),
        hcd: amount(margin.hcd()),
        crash: amount(margin.crash()),
        equal_spread: amount(margin.equal_spread),
        liquidity: amount(margin.liquidity),
        portfolio_margin_limit: amount(margin.portfolio_margin_limit()),
        large_position: amount(margin.large_position()),
        calendar_charge: amount(margin.calendar_charge()),
    }
}

pub(super) fn explanation(view: View<'_>, margin: &CohMargin) -> CohExplanation {
    let before = previous::haircuts(view, margin.portfolio.book.account);
    let groups = margin.groups.iter().map(|group| GroupJson {
        group: group.group,
        haircut: amount(group.haircut),
        eigenvalues: margin.fits[group.group].eigenvalues,
        worst_cell: group.worst_cell.into(),
        grid: grid(&group.grid),
        underlyings: underlyings(margin, group, &before),
    });
    let spreads = margin.calendar_spreads.iter();
    CohExplanation {
        groups: groups.collect(),
        calendar_spreads: spreads
            .map(|spread| calendar_spread(view, spread))
            .collect(),
    }
}

fn calendar_spread(view: View<'_>, spread: &CalendarSpread) -> CalendarSpreadJson {
    let market = view.market();
    CalendarSpreadJson {
        underlying: spread.underlying.id(market).to_string(),
        product: spread
            .product
            .map(|product| market.product_code(product).to_string()),
        units: spread.units(),
        per_unit: spread.unit_charge.points,
        charge: amount(spread.charge()),
    }
}

fn underlyings(
    margin: &CohMargin,
    group: &GroupMargin,
    before: &BTreeMap<Underlying, f64>,
) -> Vec<UnderlyingJson> {
    let lines = margin.lines_of(group);
    lines
        .map(|line| underlying(margin, &line, before.get(&line.underlying()).copied()))
        .collect()
}

fn underlying(
    margin: &CohMargin,
    line: &UnderlyingMargin<'_>,
    previous_haircut: Option<f64>,
) -> UnderlyingJson {
    let range = &line.exposure.range;
    UnderlyingJson {
        underlying: line.underlying().id(&margin.universe.market).to_string(),
        quantity: line.exposure.holding.units,
        volatility: range.sigma * margin.universe.params.yearly(),
        volatility_type: range.volatility_type,
        move_up: range.move_up,
        move_down: range.move_down,
        beta: line.loading.map(|loading| loading.beta),
        residual: line.loading.map(|loading| loading.residual),
        worst_case: amount(line.exposure.worst_case()),
        haircut: amount(line.haircut()),
        previous_haircut: previous_haircut.and_then(amount),
        crash: amount(line.exposure.crash()),
        greeks: margin.greeks(line),
        chosen_cell: line.chosen_cell(line.group.worst_cell).into(),
        prices: std::array::from_fn(|row| range.row_price(row)),
        grid: grid(&line.exposure.grid()),
    }
}

fn grid(grid: &Grid) -> GridJson {
    grid.map(|row| row.map(amount))
}
