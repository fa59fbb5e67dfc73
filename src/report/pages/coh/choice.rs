//! How the worst scenario of the references picks a cell from an underlying's grid.

use super::figures::{account_of, group_parameter, row_name, why_unmodelled};
use crate::{
    domain::*,
    models::coh::{CohMargin, Interval, IntervalEnd, Loading, UnderlyingMargin},
    report::{
        page::*,
        pages::common::{conversion, operand},
    },
};

/// The decimals of betas, correlations and standardised returns.
const DECIMALS: usize = 3;

/// The steps from an underlying's betas to its haircut.
pub(super) fn choice_terms(margin: &CohMargin, line: &UnderlyingMargin<'_>) -> Table {
    let worst = line.group.worst_cell;
    let mut terms = Table::terms();
    if let (Some(loading), Some(interval)) = (&line.loading, line.interval(worst)) {
        add_loading_terms(&mut terms, margin, line, loading);
        add_interval_terms(&mut terms, margin, line, loading, interval);
    } else {
        let why = why_unmodelled(margin, line.underlying()).unwrap_or_default();
        let from = format!("{why}: it takes its worst case in every scenario");
        terms.add_term(
            "unmodelled",
            "Unmodelled",
            Cell::default(),
            from,
            reference_link(margin, line),
        );
    }
    let converted = conversion(line.exposure.range.rate);
    terms.add_result(
        "haircut",
        "Haircut",
        cents(line.haircut()),
        format!("the worst loss in the interval{converted}; a gain is negative"),
        Link::GridRow(
            account_of(margin),
            line.underlying(),
            line.chosen_cell(worst).row,
        ),
    );
    terms.add_term(
        "crash",
        "Crash",
        cents(line.exposure.crash()),
        "the loss in the lower right cell",
        None,
    );
    terms
}

/// Adds the correlation with each reference, and the residual that the two leave.
fn add_loading_terms(
    terms: &mut Table,
    margin: &CohMargin,
    line: &UnderlyingMargin<'_>,
    loading: &Loading,
) {
    let fit = &margin.fits[line.group.group];
    let [beta_1, beta_2] = loading.beta.map(factor);
    let [lambda_1, lambda_2] = fit.eigenvalues.map(factor);
    let [correlation_1, correlation_2] = fit.correlations(loading);
    terms.add_term(
        "correlation 1",
        "Correlation 1",
        fixed(correlation_1, DECIMALS),
        format!("β1 {beta_1} × √(λ1 {lambda_1})"),
        reference_link(margin, line),
    );
    terms.add_term(
        "correlation 2",
        "Correlation 2",
        fixed(correlation_2, DECIMALS),
        format!("β2 {beta_2} × √(λ2 {lambda_2})"),
        reference_link(margin, line),
    );
    let from = format!(
        "√(1 − {}² − {}²)",
        factor(correlation_1),
        factor(correlation_2)
    );
    terms.add_term(
        "residual",
        "Residual",
        fixed(loading.residual, DECIMALS),
        from,
        None,
    );
}

/// Adds the return that the worst scenario predicts, and the two ends of the interval around it.
fn add_interval_terms(
    terms: &mut Table,
    margin: &CohMargin,
    line: &UnderlyingMargin<'_>,
    loading: &Loading,
    interval: Interval,
) {
    let [beta_1, beta_2] = loading.beta.map(factor);
    let [r1, r2] = line.group.axes.at(line.group.worst_cell).map(factor);
    terms.add_term(
        "predicted",
        "Predicted z",
        fixed(interval.centre, DECIMALS),
        format!("{beta_1} × R1 {r1} + {beta_2} × R2 {r2}"),
        reference_link(margin, line),
    );
    let link = group_parameter(line.group.group, "residual_sigmas");
    terms.add_term(
        "upper end",
        "Upper end",
        percent(interval.upper.relative_move, 2).signed(),
        end_formula(margin, line, '+', interval.upper),
        link.clone(),
    );
    terms.add_term(
        "lower end",
        "Lower end",
        percent(interval.lower.relative_move, 2).signed(),
        end_formula(margin, line, '−', interval.lower),
        link,
    );
}

/// The formula of the end that lies on the side of `sign`. A yield moves by the return itself.
fn end_formula(
    margin: &CohMargin,
    line: &UnderlyingMargin<'_>,
    sign: char,
    end: IntervalEnd,
) -> String {
    let range = &line.exposure.range;
    let sigmas = margin.universe.params.of(line.group.group).residual_sigmas;
    let log_return = format!(
        "daily σ × (z {sign} {sigmas} × residual + mean {})",
        factor(range.mean)
    );
    let row = row_name(end.row);
    if range.yields.is_some() {
        format!("{log_return}; nearest row {row}")
    } else {
        format!("exp({log_return}) − 1; nearest row {row}")
    }
}

/// A figure as it stands in these formulas.
fn factor(value: f64) -> String {
    operand(text::fixed(value, DECIMALS))
}

fn reference_link(margin: &CohMargin, line: &UnderlyingMargin<'_>) -> Link {
    Link::Reference(account_of(margin), line.group.group)
}
