//! A derivatives account: its products, their 16 scenarios, the spreads formed, and each option's value.

use super::points;
use crate::{
    domain::{text::number, *},
    engine::{AccountResult, Halt},
    models::{
        ModelMargin,
        derivatives::{DerivativesMargin, ProductMargin, ScanRanges, ScanScenario},
        options::VolatilitySource,
    },
    report::{
        page::*,
        pages::{
            View,
            absent::Absent,
            common::{call_terms, less},
            operand,
        },
    },
};

pub(crate) fn page(
    view: View<'_>,
    page: &mut Page,
    result: &AccountResult,
    margin: &DerivativesMargin,
) {
    let mut products = Table::new([
        col("Product"),
        col("Scan risk").sum(),
        col("Calendar").sum(),
        col("Credit").sum(),
        col("Minimum").extra(),
        col("Delivery").sum().extra(),
        col("Risk").tracked().sum(),
        col("Option value").sum(),
    ]);
    for (id, product) in &margin.products {
        let figures = [
            product.scan_risk(),
            product.calendar_charge,
            product.spread_credit,
            product.short_option_minimum,
            product.delivery_charge,
            product.risk(),
            product.net_liquidation_value,
        ];
        products.push(
            cells![&view.snapshot()[*id].id]
                .into_iter()
                .chain(figures.map(money))
                .collect(),
            Link::Scan(result.id, *id),
        );
    }
    let (risk, value) = (margin.risk(), margin.net_liquidation_value());
    let mut terms = Table::terms();
    terms.term(
        "Risk",
        cents(risk),
        format!("Σ over {}", text::count(margin.products.len(), "product")),
        None,
    );
    terms.term(
        "Net liquidation value",
        cents(value),
        "Σ units × price, over options",
        Link::Positions(result.id),
    );
    terms.result(
        "Requirement",
        cents(margin.requirement().to_f64()),
        format!(
            "max(0, {} − {})",
            text::cents(risk),
            operand(text::cents(value))
        ),
        None,
    );
    call_terms(&mut terms, result);
    terms.term(
        "Variation margin",
        cents(margin.variation_margin),
        "the day's gain on futures; settled in cash",
        None,
    );
    terms.term(
        "Premium",
        cents(margin.premium),
        "owed for the day's options; settled in cash",
        None,
    );
    page.lead = [
        cells![dim("Requirement = risk "), money(risk)],
        less("option value", value, risk),
    ]
    .concat();
    page.add(Place::Below, "Products", products.largest_first("Risk"));
    page.add(Place::Below, "How it adds up", terms);
    if let Some((id, product)) = margin
        .products
        .iter()
        .max_by(|a, b| a.1.risk().total_cmp(&b.1.risk()))
    {
        page.add(
            Place::Beside,
            format!("Scenarios of {}", view.snapshot()[*id].id),
            bars(product),
        );
    }
    page.add_filled(Place::Band, "Series", series(view, margin, None));
    page.add_filled(Place::Beside, "Spreads formed", spreads(view, margin, None));
}

fn bars(product: &ProductMargin) -> Chart {
    let (worst, point) = (product.losses.worst(), |at: ScanScenario| {
        (at.number() as f64, product.losses[at])
    });
    Chart::new(Unit::Number, Unit::Money)
        .bars(
            "loss",
            Tone::Accent,
            ScanScenario::all().filter(|at| *at != worst).map(point),
        )
        .bars(
            &format!("worst, number {}", worst.number()),
            Tone::Bad,
            [point(worst)],
        )
}

pub(crate) fn scan(view: View<'_>, account: AccountId, id: ProductId) -> Result<Page, Halt> {
    let margin = view
        .run
        .account(account)
        .margin_as::<DerivativesMargin>()
        .ok_or(Absent::Margin)?;
    let (product, ranges) = (
        margin.products.get(&id).ok_or(Absent::Product)?,
        margin.scan.ranges(id)?,
    );
    let mut table = Table::new([
        col("#"),
        col("Price"),
        col("Vol"),
        col("Counts").extra(),
        col("Loss").tracked(),
        col("Mark").main(),
    ]);
    let params = &margin.scan.params;
    for scenario in ScanScenario::all() {
        let (worst, volatility) = (
            scenario == product.losses.worst(),
            scenario.volatility_move().sign() * ranges.vol_scan,
        );
        let (moved, loss) = (
            points(scenario.price_move(params) * ranges.price_scan).signed(),
            money(product.losses[scenario]).tone_if(worst, Tone::Bad),
        );
        let part = (scenario.weight(params) != 1.0).then(|| {
            dim(formula(format!(
                "× {}",
                text::rate(scenario.weight(params))
            )))
        });
        let mark = worst
            .then(|| Cell::from("◆ worst").tone(Tone::Bad))
            .or(part);
        table.push(
            cells![
                dim(scenario.number()),
                moved,
                percent(volatility, 0).signed(),
                percent(scenario.weight(params), 0),
                loss,
                mark
            ],
            Link::Product(id),
        );
    }
    table.start = product.losses.worst().number() - 1;
    let name = &view.snapshot()[id].id;
    let mut page = Page::new(format!("{name} scan"), "derivatives");
    page.subject = Some(("derivatives.product", name.to_string()));
    page.add(Place::Below, "16 scenarios", table.with_bars("Loss"));
    page.add(Place::Beside, "Losses", bars(product));
    page.add(Place::Beside, "How it adds up", terms(id, product, ranges));
    page.add(Place::Band, "Series", series(view, margin, Some(id)));
    let mut deltas = Table::new([col("Expiry"), col("Net delta").tracked().sum()]);
    product
        .deltas
        .iter()
        .for_each(|(expiry, delta)| deltas.push(cells![*expiry, fixed(*delta, 1)], None));
    page.add(Place::Beside, "Across expiries", deltas);
    page.add_filled(
        Place::Band,
        "Spreads formed",
        spreads(view, margin, Some(id)),
    );
    Ok(page)
}

fn terms(id: ProductId, product: &ProductMargin, ranges: &ScanRanges) -> Table {
    let (link, converted) = (
        Link::Product(id),
        if ranges.rate == 1.0 {
            String::new()
        } else {
            format!(" ÷ FX rate {}", number(ranges.rate))
        },
    );
    let mut terms = Table::terms();
    terms.term(
        "Scan risk",
        cents(product.scan_risk()),
        format!("scenario {}", product.losses.worst().number()),
        link.clone(),
    );
    let calendar = format!(
        "{} units × {}{converted}",
        text::fixed(product.calendar_units(), 2),
        number(ranges.calendar_charge)
    );
    terms.term(
        "Calendar charge",
        cents(product.calendar_charge),
        calendar,
        link.clone(),
    );
    let unit_risk = format!(
        "from a price risk of {} on a net delta of {}",
        text::cents(product.price_risk()),
        text::fixed(product.net_delta(), 1)
    );
    terms.term(
        "Spread credit",
        cents(product.spread_credit),
        unit_risk,
        None,
    );
    terms.term(
        "Short option minimum",
        cents(product.short_option_minimum),
        format!(
            "{} short units × {}{converted}",
            number(product.short_units),
            number(ranges.terms.short_option_minimum)
        ),
        link.clone(),
    );
    terms.term(
        "Delivery charge",
        cents(product.delivery_charge),
        format!(
            "{} units in delivery × {}{converted}",
            number(product.delivery_units),
            number(ranges.terms.delivery_charge)
        ),
        link,
    );
    terms.result(
        "Risk",
        cents(product.risk()),
        "max(scan + calendar − credit, minimum) + delivery",
        None,
    );
    terms
}

fn series(view: View<'_>, margin: &DerivativesMargin, only: Option<ProductId>) -> Table {
    let columns = [
        col("Series"),
        col("Quantity").main(),
        col("Units"),
        col("Price"),
        col("Model value").extra(),
        col("Volatility"),
        col("Source").extra(),
        col("Delta"),
    ];
    let mut table = Table::new(
        columns
            .into_iter()
            .chain([col("Loss in the worst").tracked()]),
    );
    for position in &margin.book.positions {
        let instrument = &view.snapshot()[position.instrument];
        let Some(risk) = margin
            .scan
            .risk(position.instrument)
            .ok()
            .filter(|risk| only.is_none_or(|only| only == risk.product))
        else {
            continue;
        };
        let series = instrument
            .option
            .and_then(|_| margin.scan.options.get(position.instrument).ok());
        let loss = margin.scan.ranges(risk.product).ok().map(|ranges| {
            position.units * risk.losses[margin.products[&risk.product].losses.worst()]
                / ranges.rate
        });
        let row = cells![
            &instrument.id,
            quantity(position.quantity),
            quantity(position.units),
            price(position.price),
            points(series.map(|series| series.value)),
            percent(series.map(|series| series.volatility), 1),
            series.map(|series| dim(series.source.word())
                .tone_if(series.source > VolatilitySource::Implied, Tone::Warn)),
            fixed(risk.delta, 3),
            money(loss),
        ];
        table.push(
            row,
            Link::Position(margin.book.account, position.instrument),
        );
    }
    table
}

fn spreads(view: View<'_>, margin: &DerivativesMargin, only: Option<ProductId>) -> Table {
    let mut table = Table::new([
        col("Spread"),
        col("Count"),
        col("Ratio").extra(),
        col("Unit risk"),
        col("Rate"),
        col("Credit").tracked().sum(),
    ]);
    for spread in &margin.spreads {
        for (leg, (id, ratio)) in spread
            .rule
            .legs
            .into_iter()
            .enumerate()
            .filter(|(_, (id, _))| only.is_none_or(|only| only == *id))
        {
            let name = format!(
                "{} against {}",
                view.snapshot()[id].id,
                view.snapshot()[spread.rule.legs[1 - leg].0].id
            );
            let row = cells![
                name,
                fixed(spread.count, 2),
                quantity(ratio),
                points(spread.legs[leg].unit_risk),
                percent(spread.rule.credit, 0),
                money(spread.legs[leg].credit)
            ];
            table.push(row, view.line_link(spread.rule.origin));
        }
    }
    table
}
