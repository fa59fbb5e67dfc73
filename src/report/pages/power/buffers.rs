//! Price buffers by hour and block, and one hour's sorted spreads.

use crate::{
    domain::*,
    engine::Halt,
    math::order::{self, Confidence},
    models::power::buffers::{self, ZoneBuffers},
    report::{
        page::*,
        pages::{View, absent::Absent},
    },
    snapshot::PowerProduct,
};

pub(crate) fn table(view: View<'_>) -> Table {
    let zones = ZoneBuffers::all(view.market(), &view.run.case.params().power);
    let columns = [
        col("Product"),
        col("Buffer").tracked(),
        col("Max spread"),
        col("Min spread").extra(),
        col("Normal"),
        col("Observations").extra(),
    ];
    let mut table = Table::new(
        columns
            .into_iter()
            .chain([col("Buy price"), col("Sell price")]),
    );
    for (at, zone) in zones.iter().enumerate() {
        for product in zone.products() {
            let hour = if let PowerProduct::Hour(hour, _) = product {
                Some(zone.hours[hour - 1])
            } else {
                None
            };
            let (tail, estimates) = (
                hour.map(|hour| hour.tail)
                    .filter(|tail| tail.observations > 0),
                zone.estimates(&product, view.market().day() + 1),
            );
            let row = cells![
                zone.zone
                    .name()
                    .map_or(product.to_string(), |name| format!("{name} {product}")),
                cents(zone.buffer(&product)),
                cents(tail.map(|tail| tail.max)),
                cents(tail.map(|tail| tail.min)),
                cents(tail.map(|tail| tail.normal)),
                hour.map(|hour| hour.tail.observations),
                cents(estimates.map(|prices| prices.buy)),
                cents(estimates.map(|prices| prices.sell)),
            ];
            table.push(row, hour.map(|hour| Link::Buffer(at, hour.hour)));
        }
    }
    table.note = cells![dim(format!(
        "Per MWh, for delivery on {}. A block has the mean of its hours.",
        view.market().day() + 1
    ))];
    table.with_bars("Buffer")
}

pub(super) fn add_panels(view: View<'_>, page: &mut Page) {
    if view.snapshot().power.zones.is_empty() {
        return page.add(
            Place::Band,
            "Price buffers",
            Body::Text("Add the table power_prices for price buffers.".into()),
        );
    }
    page.add(Place::Beside, "Price buffers", table(view));
}

pub(crate) fn hour(view: View<'_>, zone: usize, hour: usize) -> Result<Page, Halt> {
    let (params, zones) = (
        &view.run.case.params().power,
        ZoneBuffers::all(view.market(), &view.run.case.params().power),
    );
    let zone = zones.get(zone).ok_or(Absent::Zone)?;
    let (figures, confidence) = (
        zone.hours[hour - 1],
        Confidence::new(params.price_buffer.confidence),
    );
    let spreads: Vec<_> = zone
        .zone
        .spreads(hour, view.market().day(), figures.lookback)
        .collect();
    let values: Vec<f64> = spreads.iter().map(buffers::price_variation).collect();
    let (ranked, tail) = (order::ranked(&values), figures.tail);
    let mut table = Table::new([
        col("#"),
        col("Delivery"),
        col("Classic"),
        col("Coupling"),
        col("Spread").main(),
        col(""),
        col("Cut").main(),
    ]);
    for (rank, spread) in (1..).zip(ranked.iter().map(|at| &spreads[*at])) {
        let label = [
            (tail.outside, "Max spread"),
            (tail.outside + 1, "Min spread"),
        ]
        .into_iter()
        .find(|(at, _)| *at == rank)
        .map(|(_, label)| label);
        let size = bar(buffers::price_variation(spread).abs() / values[ranked[0]].abs())
            .tone_if(rank <= tail.outside, Tone::Bad);
        let row = cells![
            dim(rank),
            spread.delivery,
            cents(spread.classic),
            cents(spread.coupling),
            cents(buffers::price_variation(spread)).signed(),
            size,
            label
        ];
        table.push(row, view.line_link(spread.origin));
    }
    (table.cut, table.start) = (
        Some((tail.outside, text::rate(confidence.level))),
        tail.outside.saturating_sub(1),
    );
    table.note = cells![
        "Normal ",
        cents(tail.normal),
        dim(formula(format!(
            " = {} × σ {}",
            confidence.z,
            text::fixed(tail.deviation, 3)
        )))
    ];
    let mut page = Page::new(
        format!(
            "{} hour {hour}",
            zone.zone.name().map_or("Buffer of", |name| name)
        ),
        "power.price_buffer",
    );
    let from = format!(
        " = the larger of max spread {} and normal {}, within floor and cap",
        text::cents(tail.max),
        text::cents(tail.normal)
    );
    page.lead = cells![
        "Buffer ",
        cents(figures.buffer).tone(Tone::Strong),
        dim(formula(from))
    ];
    page.add(
        Place::Below,
        format!("{} days · {} outside", figures.lookback, tail.outside),
        table,
    );
    let chart = Chart::new(Unit::Day, Unit::Number).line(
        "",
        Tone::Accent,
        spreads
            .iter()
            .map(|spread| (spread.delivery.0.into(), buffers::price_variation(spread))),
    );
    let band = figures
        .buffer
        .filter(|_| !spreads.is_empty())
        .unwrap_or(f64::NAN);
    page.add(
        Place::Beside,
        "Classic − coupling",
        chart
            .level("buffer", Tone::Warn, band)
            .level("", Tone::Warn, -band),
    );
    Ok(page)
}
