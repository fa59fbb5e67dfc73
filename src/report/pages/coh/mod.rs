//! The COH screen: its accounts, and one account's report.

mod json;
mod model;
mod previous;

pub(super) use model::CohPages;

mod addons;
mod grid;
mod reference;
mod returns;

pub(super) use addons::{large_position, liquidity, spreads};
pub(super) use grid::{grid, grid_row};
pub(super) use reference::{reference, scenario};
pub(super) use returns::returns;

use super::{
    View,
    absent::Absent,
    common,
    common::{call_terms, less},
    lacking, operand,
};
use crate::{
    domain::*,
    engine::AccountResult,
    models::{
        ModelMargin,
        coh::{CohMargin, Grid, Underlying},
    },
    params::Group,
    report::page::*,
};

pub(super) fn list(view: View<'_>) -> Page {
    if !view.snapshot().has_model(Model::Coh) {
        return lacking(
            "COH",
            "account of the model coh",
            "one to the table accounts",
        );
    }
    let mut table = Table::new([
        col("Account"),
        col("Member").extra(),
        col("Haircut").sum(),
        col("Add-ons").sum(),
        col("Var. margin").sum(),
        col("Requirement").tracked().sum(),
        col("Worst case").sum().extra(),
        col("Offset").extra(),
        col("Used").extra(),
        col("Status").main(),
        col("Call").sum(),
    ]);
    for result in view.run.of_model(Model::Coh) {
        let (account, figure) = (&view.snapshot()[result.id], |of: fn(&CohMargin) -> f64| {
            result.margin_as::<CohMargin>().map(of)
        });
        let row = cells![
            &account.id,
            view.member_name(account.member),
            money(figure(CohMargin::hcx)),
            money(figure(CohMargin::sum_of_add_ons)),
            money(figure(|margin| margin.portfolio.variation_margin)),
            result.requirement,
            money(figure(CohMargin::hcu)),
            percent(figure(|margin| 1.0 - margin.hcx() / margin.hcu()), 0),
            common::used(result),
            result.status(),
            common::quiet_zero(result.called()),
        ];
        table.partial |= result.requirement.is_none();
        table.push(row, Link::Account(result.id));
    }
    let mut page = Page::new("COH", "coh");
    common::account_tiles(&mut page, view.run.of_model(Model::Coh));
    page.add(
        Place::Below,
        "Accounts",
        table.largest_first("Requirement").with_bars("Requirement"),
    );
    if let Some(Link::Account(id)) = view.previewed(&mut page)
        && let Some(margin) = view.run.account(id).margin_as::<CohMargin>()
        && let Some(largest) = margin
            .groups
            .iter()
            .max_by(|a, b| a.haircut.total_cmp(&b.haircut))
    {
        let account = &view.snapshot()[id].id;
        page.add(
            Place::Band,
            format!("Underlyings of {account}"),
            underlyings(view, id, margin),
        );
        let title = format!("{} reference grid", text::title(largest.group.word()));
        page.add(
            Place::Beside,
            title,
            reference::picture(view, id, margin, largest),
        );
    }
    page
}

pub(super) fn account(view: View<'_>, page: &mut Page, result: &AccountResult, margin: &CohMargin) {
    let initial = cells![
        dim("Requirement = haircut "),
        money(margin.hcx()),
        dim(" + add-ons "),
        money(margin.sum_of_add_ons())
    ];
    page.lead = [
        initial,
        less(
            "variation margin",
            margin.portfolio.variation_margin,
            margin.initial_margin(),
        ),
    ]
    .concat();
    page.add(
        Place::Below,
        "Underlyings",
        underlyings(view, result.id, margin),
    );
    page.add(Place::Band, "How it adds up", terms(result, margin));
    let mut rates = Table::new([
        col("Currency"),
        col(format!("Per {}", view.snapshot().base)).main(),
        col("Exposure"),
    ]);
    for holding in &margin.portfolio.groups[Group::Currency] {
        if let Underlying::Currency(currency) = holding.underlying {
            rates.push(
                cells![
                    currency.code(),
                    fixed(view.market().rate(currency).ok(), 4),
                    money(holding.units)
                ],
                Link::Rates(currency),
            );
        }
    }
    page.add_filled(Place::Beside, "FX rates", rates);
}

fn underlyings(view: View<'_>, id: AccountId, margin: &CohMargin) -> Table {
    let mut table = Table::new([
        col("Underlying"),
        col("Name"),
        col("Net units").extra(),
        col("Haircut").tracked().sum(),
        col("Worst case").sum(),
        col("Previous").sum(),
        col("Crash").sum(),
        col("Volatility").extra(),
        col("Type").extra(),
    ]);
    let before = previous::haircuts(view, id);
    for line in margin.lines() {
        let (underlying, exposure) = (line.underlying(), &line.exposure);
        let row = cells![
            underlying.id(view.snapshot()),
            name(view, underlying),
            fixed(exposure.holding.units, 0),
            money(line.haircut()),
            money(exposure.worst_case()),
            money(before.get(&underlying).copied()),
            money(exposure.crash()),
            percent(exposure.range.sigma * margin.universe.params.yearly(), 2),
            dim(exposure.range.volatility_type.word())
                .tone_if(exposure.holding.wrong_way, Tone::Warn),
        ];
        table.push(row, Link::Grid(id, underlying));
    }
    table.largest_first("Haircut").with_bars("Haircut")
}

fn terms(result: &AccountResult, margin: &CohMargin) -> Table {
    let (id, params, amount) = (result.id, &margin.universe.params, text::cents);
    let mut terms = Table::terms();
    for group in &margin.groups {
        let [r1, r2] = group
            .axes
            .at(group.worst_cell)
            .map(|reference| text::fixed(reference, 2));
        let from = format!("worst cell of the reference grid: R1 {r1}, R2 {r2}");
        terms.term(
            text::title(group.group.word()) + " haircut",
            cents(group.haircut),
            from,
            Link::Reference(id, group.group),
        );
    }
    terms.term(
        "Equal spread",
        cents(margin.equal_spread),
        format!(
            "{} of what related instruments net away",
            text::rate(params.equal_spread)
        ),
        Link::Spreads(id),
    );
    terms.term(
        "Liquidity",
        cents(margin.liquidity),
        format!(
            "positions that take over {} days to close",
            params.liquidation_days
        ),
        Link::Liquidity(id),
    );
    let (hcu, hcd, hcx) = (
        amount(margin.hcu()),
        amount(margin.hcd()),
        amount(margin.hcx()),
    );
    let limit = format!(
        "max(0, HCU − {} × (HCU − HCD) − haircut {hcx}), where HCU {hcu} is without offsets and HCD {hcd} without residuals",
        text::rate(params.max_offset)
    );
    terms.term(
        "Portfolio margin limit",
        cents(margin.portfolio_margin_limit()),
        limit,
        Link::parameter("coh.max_offset"),
    );
    match margin.member_stress {
        Some(_) => terms.term(
            "Large position",
            cents(margin.large_position()),
            "its share of the member's add-on",
            Link::LargePosition(id),
        ),
        None => terms.term(
            "Large position",
            cents(0.0),
            "off until the financial resources are set",
            Link::parameter("coh.financial_resources"),
        ),
    }
    terms.result(
        "Initial margin",
        cents(margin.initial_margin()),
        "the sum of the above",
        None,
    );
    let variation = margin.portfolio.variation_margin;
    terms.term(
        "Variation margin",
        cents(variation),
        "Σ quantity × multiplier × (price − trade price)",
        Link::Positions(id),
    );
    let from = format!(
        "max(0, {} − {})",
        amount(margin.initial_margin()),
        operand(amount(variation))
    );
    terms.result(
        "Requirement",
        cents(margin.requirement().to_f64()),
        from,
        None,
    );
    call_terms(&mut terms, result);
    let held = result.collateral_value().unwrap_or_default();
    terms.term(
        "Net liquidation",
        cents(held.to_f64() + variation),
        format!("{held} + {}", operand(amount(variation))),
        None,
    );
    terms
}

fn name(view: View<'_>, underlying: Underlying) -> Cell {
    match underlying {
        Underlying::Instrument(id) => view.snapshot()[id].name.as_ref().into(),
        Underlying::Currency(_) => dim("currency"),
    }
}

fn margin_of<'a>(view: View<'a>, id: AccountId) -> Result<&'a CohMargin, Absent> {
    view.run
        .account(id)
        .margin_as::<CohMargin>()
        .ok_or_else(|| Absent::CohMargin(view.snapshot()[id].id.clone()))
}

/// A P/L grid's cells and shades.
fn heat(grid: &Grid) -> Heat {
    let largest = grid
        .as_flattened()
        .iter()
        .fold(0.0, |largest, cell| cell.abs().max(largest));
    // A grid of nothing but losses still spans the whole range of shades.
    let least = -grid
        .as_flattened()
        .iter()
        .fold(f64::NEG_INFINITY, |best, cell| cell.max(best))
        .min(0.0)
        * 0.9;
    let amount = |cell: &f64| {
        if largest < 100.0 {
            cents(*cell)
        } else {
            money(*cell)
        }
    };
    Heat {
        cells: grid
            .iter()
            .map(|row| row.iter().map(amount).collect())
            .collect(),
        shades: grid
            .iter()
            .map(|row| {
                row.iter()
                    .map(|cell| (cell + least) / (largest - least).max(f64::MIN_POSITIVE))
                    .collect()
            })
            .collect(),
        ..Heat::default()
    }
}
