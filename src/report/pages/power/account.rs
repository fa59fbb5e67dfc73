//! A power account: its daily payments, and the formula that they go into.

use super::{calendar::Outlook, limits};
use crate::{
    domain::*,
    engine::AccountResult,
    models::{ModelMargin, power::PowerMargin},
    params::{PaymentSeries, PowerParams},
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
    margin: &PowerMargin,
) {
    page.lead = cells![
        dim("Requirement = "),
        money(float(margin.today.account_margin)),
        dim(" × credit factor "),
        price(float(margin.terms.credit_factor))
    ];
    page.add_panel(
        "terms",
        Place::Below,
        "How it adds up",
        terms(view, result, margin),
    );
    page.add_panel(
        "payments",
        Place::Beside,
        "Daily payments",
        payment_chart(margin),
    );
    page.add_panel(
        "calendar",
        Place::Band,
        "Calendar",
        Outlook::new(view, &[margin]).table(),
    );
    page.add_panel(
        "delivery days",
        Place::Beside,
        "Delivery days",
        delivery_days(margin),
    );
}

/// The steps from the payments to the call, and what the account uses of its position limit.
fn terms(view: View<'_>, result: &AccountResult, margin: &PowerMargin) -> Table {
    let params = &view.run.case.params().power;
    let mut terms = Table::terms();
    add_payment_terms(&mut terms, params, margin);
    add_horizon_terms(&mut terms, params, margin);
    add_green_term(view, &mut terms, params, margin);
    add_requirement_terms(&mut terms, params, margin);
    call_terms(view, &mut terms, result);
    if let Some(limit) = view.run.position_limit(result.id) {
        terms.add_term(
            "limit use",
            "Limit use",
            cents(limit.used.to_f64()),
            limits::verdict(&limit).text(true),
            Link::Limit(result.id),
        );
    }
    terms
}

/// Adds the mean and the fluctuation of the payments.
fn add_payment_terms(terms: &mut Table, params: &PowerParams, margin: &PowerMargin) {
    let figures = &margin.terms;
    let trades = Link::PowerTrades(margin.account, None);
    let day = match params.series {
        PaymentSeries::Traded => "delivery day",
        PaymentSeries::Paying => "paying day",
    };
    let mean_of = format!(
        "the mean payment of {}",
        text::count(figures.payments.len(), day)
    );
    let from = observed_or_minimum(&mean_of, figures.observed_mean, figures.mean);
    terms.add_term("mean", "Mean μ", cents(figures.mean), from, trades.clone());
    let from = observed_or_minimum(
        "√mean (payment − the one before)²",
        figures.observed_sigma,
        figures.sigma,
    );
    terms.add_term(
        "fluctuation",
        "Fluctuation σ",
        cents(figures.sigma),
        from,
        trades,
    );
}

/// Where a figure with a minimum is from. `estimate` says how it is observed.
fn observed_or_minimum(estimate: &str, observed: f64, used: f64) -> String {
    if used > observed {
        format!("the minimum; {estimate} is {}", text::cents(observed))
    } else {
        estimate.into()
    }
}

/// Adds the horizon, and the initial margin over it before and after rounding.
fn add_horizon_terms(terms: &mut Table, params: &PowerParams, margin: &PowerMargin) {
    let days = margin.today.horizon_days;
    let source = if params.holiday_adjustment.is_some() {
        "days, as set"
    } else {
        "days, from the calendar"
    };
    terms.add_term(
        "horizon",
        "Horizon T",
        fixed(f64::from(days), 0),
        source,
        Link::parameter("power.holiday_adjustment"),
    );
    terms.add_term(
        "initial margin",
        "Initial margin",
        cents(margin.today.initial),
        format!("μ × {days} + {} × σ × √{days}", margin.terms.z),
        Link::parameter("power.confidence"),
    );
    terms.add_term(
        "rounded",
        "Rounded",
        cents(float(margin.today.rounded)),
        format!("up to the next {}", text::number(params.rounding)),
        Link::parameter("power.rounding"),
    );
}

/// Adds the margin for green electricity, if the account has any.
fn add_green_term(view: View<'_>, terms: &mut Table, params: &PowerParams, margin: &PowerMargin) {
    let Some(green) = margin.terms.green_row else {
        return;
    };
    let from = format!(
        "{} × {} × {} MWh + {}",
        text::number(green.average_value),
        params.green_factor,
        text::number(green.previous_month_mwh),
        text::number(green.undelivered_value),
    );
    terms.add_term(
        "green",
        "Green electricity",
        cents(float(margin.terms.green)),
        from,
        view.line_link(green.origin),
    );
}

/// Adds the account's margin, the member's credit factor, and their product.
fn add_requirement_terms(terms: &mut Table, params: &PowerParams, margin: &PowerMargin) {
    let account_margin = float(margin.today.account_margin);
    terms.add_term(
        "account margin",
        "Account margin",
        cents(account_margin),
        format!(
            "rounded + green, at least {}",
            text::number(params.min_margin)
        ),
        Link::parameter("power.min_margin"),
    );
    let factor = float(margin.terms.credit_factor);
    let rating = margin.terms.rating;
    let from = format!(
        "1 + {} for rating {rating} + {} buffer",
        text::rate(params.risk_premium[rating - 1]),
        text::rate(params.buffer)
    );
    terms.add_term(
        "credit factor",
        "Credit factor",
        price(factor),
        from,
        Link::parameter("power.buffer"),
    );
    terms.add_result(
        "requirement",
        "Requirement",
        cents(margin.requirement().to_f64()),
        format!("{} × {}", text::cents(account_margin), text::number(factor)),
        None,
    );
}

/// The payments of the look-back, against their mean and one fluctuation above it.
fn payment_chart(margin: &PowerMargin) -> Chart {
    let figures = &margin.terms;
    let chart = Chart::new(Unit::Day, Unit::Money);
    if figures.payments.is_empty() {
        return chart;
    }
    let payments = figures
        .payments
        .iter()
        .map(|payment| (f64::from(payment.day.0), payment.amount));
    chart
        .line("paid", Tone::Accent, payments)
        .level("μ", Tone::Good, figures.mean)
        .level("μ + σ", Tone::Warn, figures.mean + figures.sigma)
}

/// The payments of the look-back, newest first.
fn delivery_days(margin: &PowerMargin) -> Table {
    let mut table = Table::list();
    table.add_column("delivery", "Delivery");
    let amount = table.add_column("payment", "Payment").main().handle();
    for payment in margin.terms.payments.iter().rev() {
        let trades = Link::PowerTrades(margin.account, Some(payment.day));
        table.add_row(
            payment.day,
            cells![payment.day, money(payment.amount)],
            trades,
        );
    }
    table.with_bars(amount).daily()
}
