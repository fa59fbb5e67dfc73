//! A COH account: its underlyings, and the way from their haircuts to its call.

use super::{
    figures::{account_of, underlying_name},
    previous,
};
use crate::{
    domain::*,
    engine::AccountResult,
    models::{
        ModelMargin,
        coh::{CohMargin, Underlying},
    },
    params::Group,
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
    margin: &CohMargin,
) {
    page.lead = cells![
        dim("Requirement = haircut "),
        money(margin.hcx()),
        dim(" + add-ons "),
        money(margin.sum_of_add_ons())
    ];
    let variation_margin = margin.portfolio.variation_margin;
    page.lead.extend(less(
        "variation margin",
        variation_margin,
        margin.initial_margin(),
    ));
    page.add_panel(
        "underlyings",
        Place::Below,
        "Underlyings",
        underlyings(view, margin),
    );
    page.add_panel(
        "terms",
        Place::Band,
        "How it adds up",
        terms(view, result, margin),
    );
    page.add_panel_if_filled(
        "fx rates",
        Place::Beside,
        "FX rates",
        fx_rates(view, margin),
    );
}

/// Each underlying that has a grid, with the largest haircut first.
pub(super) fn underlyings(view: View<'_>, margin: &CohMargin) -> Table {
    let mut table = Table::list();
    table.add_column("underlying", "Underlying");
    table.add_column("name", "Name");
    table.add_column("net_units", "Net units").extra();
    let haircut = table
        .add_column("haircut", "Haircut")
        .tracked()
        .sum()
        .handle();
    table.add_column("worst_case", "Worst case").sum();
    table.add_column("previous", "Previous").sum();
    table.add_column("crash", "Crash").sum();
    table.add_column("volatility", "Volatility").extra();
    table.add_column("type", "Type").extra();
    let account = account_of(margin);
    let previous_haircuts = previous::haircuts(view, account);
    for line in margin.lines() {
        let underlying = line.underlying();
        let exposure = &line.exposure;
        let cells = cells![
            underlying.id(view.market()),
            underlying_name(view, underlying),
            fixed(exposure.holding.units, 0),
            money(line.haircut()),
            money(exposure.worst_case()),
            money(previous_haircuts.get(&underlying).copied()),
            money(exposure.crash()),
            percent(exposure.range.sigma * margin.universe.params.yearly(), 2),
            dim(exposure.range.volatility_type.word())
                .tone_if(exposure.holding.wrong_way, Tone::Warn),
        ];
        table.add_row(underlying, cells, Link::Grid(account, underlying));
    }
    table.largest_first(haircut).with_bars(haircut)
}

/// The foreign currencies that the account is exposed to.
fn fx_rates(view: View<'_>, margin: &CohMargin) -> Table {
    let mut table = Table::list();
    table.add_column("currency", "Currency");
    let per_base = format!("Per {}", view.market().base());
    let key = format!("per_{}", key_of(view.market().base().code()));
    table.add_column_for("rate", key, per_base).main();
    table.add_column("exposure", "Exposure");
    for holding in &margin.portfolio.groups[Group::Currency] {
        if let Underlying::Currency(currency) = holding.underlying {
            let rate = view.market().rate(currency).ok();
            let cells = cells![currency.code(), fixed(rate, 4), money(holding.units)];
            table.add_row(currency, cells, Link::Rates(currency));
        }
    }
    table
}

/// The steps from the groups' haircuts to the call.
fn terms(view: View<'_>, result: &AccountResult, margin: &CohMargin) -> Table {
    let mut terms = Table::terms();
    add_haircut_terms(&mut terms, margin);
    add_add_on_terms(&mut terms, margin);
    add_requirement_terms(&mut terms, margin);
    call_terms(view, &mut terms, result);
    let held = result.collateral_value().unwrap_or_default();
    let variation_margin = margin.portfolio.variation_margin;
    terms.add_term(
        "net liquidation",
        "Net liquidation",
        cents(held.to_f64() + variation_margin),
        format!("{held} + {}", operand(text::cents(variation_margin))),
        None,
    );
    terms
}

/// Adds the haircut of each group that holds anything.
fn add_haircut_terms(terms: &mut Table, margin: &CohMargin) {
    for group in &margin.groups {
        let [r1, r2] = group.axes.at(group.worst_cell);
        let from = format!(
            "worst cell of the reference grid: R1 {}, R2 {}",
            text::fixed(r1, 2),
            text::fixed(r2, 2)
        );
        terms.add_term(
            ("haircut", group.group.word()),
            format!("{} haircut", text::title(group.group.word())),
            cents(group.haircut),
            from,
            Link::Reference(account_of(margin), group.group),
        );
    }
}

/// Adds the add-ons; the calendar charge only where futures are spread.
fn add_add_on_terms(terms: &mut Table, margin: &CohMargin) {
    let account = account_of(margin);
    let params = &margin.universe.params;

    let from = format!(
        "{} of what related instruments net away",
        text::rate(params.equal_spread)
    );
    terms.add_term(
        "equal spread",
        "Equal spread",
        cents(margin.equal_spread),
        from,
        Link::Spreads(account),
    );

    if !margin.calendar_spreads.is_empty() {
        terms.add_term(
            "calendar charge",
            "Calendar charge",
            cents(margin.calendar_charge()),
            "futures that are spread across expiries",
            Link::CalendarSpreads(account),
        );
    }

    let from = format!(
        "positions that take over {} days to close",
        params.liquidation_days
    );
    terms.add_term(
        "liquidity",
        "Liquidity",
        cents(margin.liquidity),
        from,
        Link::Liquidity(account),
    );

    let from = format!(
        "max(0, HCU − {} × (HCU − HCD) − haircut {}), where HCU {} is without offsets and HCD {} without residuals",
        text::rate(params.max_offset),
        text::cents(margin.hcx()),
        text::cents(margin.hcu()),
        text::cents(margin.hcd()),
    );
    terms.add_term(
        "portfolio margin limit",
        "Portfolio margin limit",
        cents(margin.portfolio_margin_limit()),
        from,
        Link::parameter("coh.max_offset"),
    );

    let (from, link) = match margin.member_stress {
        Some(_) => (
            "its share of the member's add-on",
            Some(Link::LargePosition(account)),
        ),
        None => (
            "off until the financial resources are set",
            Link::parameter("coh.financial_resources"),
        ),
    };
    terms.add_term(
        "large position",
        "Large position",
        cents(margin.large_position()),
        from,
        link,
    );
}

/// Adds the initial margin, the variation margin, and what the one leaves of the other.
fn add_requirement_terms(terms: &mut Table, margin: &CohMargin) {
    let initial_margin = margin.initial_margin();
    let variation_margin = margin.portfolio.variation_margin;
    terms.add_result(
        "initial margin",
        "Initial margin",
        cents(initial_margin),
        "the sum of the above",
        None,
    );
    let from = if margin
        .portfolio
        .book
        .has_derivatives(&margin.universe.market)
    {
        "Σ unpaid gains: a future's since the previous close, a paid option's whole value"
    } else {
        "Σ quantity × multiplier × (price − trade price)"
    };
    terms.add_term(
        "variation margin",
        "Variation margin",
        cents(variation_margin),
        from,
        Link::Positions(account_of(margin)),
    );
    let from = format!(
        "max(0, {} − {})",
        text::cents(initial_margin),
        operand(text::cents(variation_margin))
    );
    terms.add_result(
        "requirement",
        "Requirement",
        cents(margin.requirement().to_f64()),
        from,
        None,
    );
}
