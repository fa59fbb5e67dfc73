//! One product of an account: its 16 scenarios, and the charges on top of the worst.

use super::{
    positions::{series, spreads},
    product::own_parameters,
};
use crate::{
    domain::*,
    engine::Halt,
    models::derivatives::{DerivativesMargin, ProductMargin, ScanRanges, ScanScenario},
    params::DerivativesParams,
    report::{
        page::*,
        pages::{
            absent::Absent,
            common::{conversion, points},
            view::View,
        },
    },
};

/// The page of an account's scan of one product.
pub(crate) fn scan(view: View<'_>, account: AccountId, id: ProductId) -> Result<Page, Halt> {
    let margin = view
        .run
        .account(account)
        .margin_as::<DerivativesMargin>()
        .ok_or(Absent::Margin)?;
    let product = margin.products.get(&id).ok_or(Absent::Product)?;
    let ranges = margin.scan.ranges(id)?;

    let title = format!("{} scan", view.market().product_code(id));
    let mut page = Page::new(title, "derivatives");
    page.own_parameters = Some(own_parameters(view, id));
    let scenarios = scenarios(&margin.scan.params, id, product, ranges);
    page.add_panel("scenarios", Place::Below, "16 scenarios", scenarios);
    page.add_panel("losses", Place::Beside, "Losses", loss_chart(product));
    page.add_panel(
        "terms",
        Place::Beside,
        "How it adds up",
        terms(id, product, ranges),
    );
    page.add_panel(
        "series",
        Place::Band,
        "Series",
        series(view, margin, Some(id)),
    );
    page.add_panel(
        "expiries",
        Place::Beside,
        "Across expiries",
        deltas(product),
    );
    page.add_panel_if_filled(
        "spreads",
        Place::Band,
        "Spreads formed",
        spreads(view, margin, Some(id)),
    );
    Ok(page)
}

/// Each scenario's moves and loss. The cursor starts on the worst.
fn scenarios(
    params: &DerivativesParams,
    id: ProductId,
    product: &ProductMargin,
    ranges: &ScanRanges,
) -> Table {
    let mut table = Table::list();
    table.add_column("#", "#");
    table.add_column("price", "Price");
    table.add_column("vol", "Vol");
    table.add_column("counts", "Counts").extra();
    let loss = table.add_column("loss", "Loss").tracked().handle();
    table.add_column("mark", "Mark").main();
    let worst = product.losses.worst();
    for scenario in ScanScenario::all() {
        let is_worst = scenario == worst;
        if is_worst {
            table.start = table.rows.len();
        }
        let weight = scenario.weight(params);
        let cells = cells![
            dim(scenario.number()),
            points(scenario.price_move(params) * ranges.price_scan).signed(),
            percent(scenario.volatility_move().sign() * ranges.vol_scan, 0).signed(),
            percent(weight, 0),
            money(product.losses[scenario]).tone_if(is_worst, Tone::Bad),
            mark(is_worst, weight)
        ];
        table.add_row(
            Identity::Ordinal(scenario.number()),
            cells,
            Link::Product(id),
        );
    }
    table.with_bars(loss)
}

/// Points out the worst scenario, and any other of which only a part counts.
fn mark(is_worst: bool, weight: f64) -> Cell {
    if is_worst {
        Cell::from("◆ worst").tone(Tone::Bad)
    } else if weight != 1.0 {
        dim(formula(format!("× {}", text::rate(weight))))
    } else {
        Cell::default()
    }
}

/// One bar for each scenario's loss. The worst stands out.
pub(super) fn loss_chart(product: &ProductMargin) -> Chart {
    let worst = product.losses.worst();
    let others = ScanScenario::all().filter(|scenario| *scenario != worst);
    let worst_name = format!("worst, number {}", worst.number());
    Chart::new(Unit::Number, Unit::Money)
        .bars(
            "loss",
            Tone::Accent,
            others.map(|scenario| loss_point(product, scenario)),
        )
        .bars(&worst_name, Tone::Bad, [loss_point(product, worst)])
}

fn loss_point(product: &ProductMargin, scenario: ScanScenario) -> (f64, f64) {
    (scenario.number() as f64, product.losses[scenario])
}

/// The steps from the worst scenario to the product's risk.
fn terms(id: ProductId, product: &ProductMargin, ranges: &ScanRanges) -> Table {
    let link = Link::Product(id);
    let converted = conversion(ranges.rate);
    let mut terms = Table::terms();

    let from = format!("scenario {}", product.losses.worst().number());
    terms.add_term(
        "scan risk",
        "Scan risk",
        cents(product.scan_risk()),
        from,
        link.clone(),
    );

    let from = format!(
        "{} units × {}{}{converted}",
        text::fixed(product.expiry_spreads.other_units, 2),
        text::number(ranges.calendar_charge),
        product.expiry_spreads.pairs_in_words()
    );
    terms.add_term(
        "calendar charge",
        "Calendar charge",
        cents(product.calendar_charge),
        from,
        link.clone(),
    );

    let from = format!(
        "from a price risk of {} on a net delta of {}",
        text::cents(product.price_risk()),
        text::fixed(product.net_delta(), 1)
    );
    terms.add_term(
        "spread credit",
        "Spread credit",
        cents(product.spread_credit),
        from,
        None,
    );

    let from = format!(
        "{} short units × {}{converted}",
        text::number(product.short_units),
        text::number(ranges.terms.short_option_minimum)
    );
    terms.add_term(
        "short option minimum",
        "Short option minimum",
        cents(product.short_option_minimum),
        from,
        link.clone(),
    );

    let from = format!(
        "{} units in delivery × {}{converted}",
        text::number(product.delivery_units),
        text::number(ranges.terms.delivery_charge)
    );
    terms.add_term(
        "delivery charge",
        "Delivery charge",
        cents(product.delivery_charge),
        from,
        link,
    );

    let from = "max(scan + calendar − credit, minimum) + delivery";
    terms.add_result("risk", "Risk", cents(product.risk()), from, None);
    terms
}

/// The net delta of each expiry, from which the calendar charge follows.
fn deltas(product: &ProductMargin) -> Table {
    let mut table = Table::list();
    table.add_column("expiry", "Expiry");
    table.add_column("net_delta", "Net delta").tracked().sum();
    for (&expiry, &delta) in &product.deltas {
        let identity = expiry.map_or(Identity::Term("no expiry"), Identity::Day);
        table.add_row(identity, cells![expiry, fixed(delta, 1)], None);
    }
    table
}
