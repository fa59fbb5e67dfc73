//! Price buffers by hour and block, and one hour's sorted spreads.

use crate::{
    domain::*,
    engine::Halt,
    market::AuctionSpread,
    math::order::{self, Confidence, Tail},
    models::power::buffers::{PeriodBuffer, ZoneBuffers, price_variation},
    report::{
        page::*,
        pages::{absent::Absent, view::View},
    },
    snapshot::{Period, PowerProduct},
};

/// The buffer of each hour and block in each zone, with the prices that it gives for the next delivery day.
pub(crate) fn buffer_table(view: View<'_>) -> Table {
    let mut table = Table::list();
    table.add_column("product", "Product");
    let buffer = table.add_column("buffer", "Buffer").tracked().handle();
    table.add_column("max_spread", "Max spread");
    table.add_column("min_spread", "Min spread").extra();
    table.add_column("normal", "Normal");
    table.add_column("observations", "Observations").extra();
    table.add_column("buy_price", "Buy price");
    table.add_column("sell_price", "Sell price");
    let delivery = view.market().day() + 1;
    let zones = ZoneBuffers::all(view.market(), &view.run.case.params().power);
    for (zone_number, zone) in zones.iter().enumerate() {
        for product in zone.products() {
            let hour = match product {
                PowerProduct::Period(period) => Some(zone.period(period)),
                PowerProduct::Block(_) => None,
            };
            let tail = hour
                .map(|hour| hour.tail)
                .filter(|tail| tail.observations > 0);
            let estimates = zone.estimates(&product, delivery);
            let cells = cells![
                product_name(zone, &product),
                cents(zone.buffer(&product)),
                cents(tail.map(|tail| tail.max)),
                cents(tail.map(|tail| tail.min)),
                cents(tail.map(|tail| tail.normal)),
                hour.map(|hour| hour.tail.observations),
                cents(estimates.map(|prices| prices.buy)),
                cents(estimates.map(|prices| prices.sell)),
            ];
            let link = hour.map(|hour| Link::Buffer(zone_number, hour.period));
            table.add_row(product_identity(zone, &product), cells, link);
        }
    }
    table.note = cells![dim(format!(
        "Per MWh, for delivery on {delivery}. A block has the mean of its hours."
    ))];
    table.with_bars(buffer)
}

/// A product's name, after that of its zone if the zone has one.
fn product_name(zone: &ZoneBuffers<'_>, product: &PowerProduct) -> String {
    match zone.zone.name() {
        Some(name) => format!("{name} {product}"),
        None => product.to_string(),
    }
}

fn product_identity(zone: &ZoneBuffers<'_>, product: &PowerProduct) -> Identity {
    let product = match product {
        PowerProduct::Period(period) => Identity::Named(period.to_string().into()),
        PowerProduct::Block(name) => Identity::Named(name.clone()),
    };
    match zone.zone.name() {
        Some(name) => (Identity::Named(name.clone()), product).into(),
        None => product,
    }
}

/// The page of one hour's buffer: the spreads of the look-back that sets it.
pub(crate) fn buffer(view: View<'_>, zone_number: usize, period: Period) -> Result<Page, Halt> {
    let zones = ZoneBuffers::all(view.market(), &view.run.case.params().power);
    let zone = zones.get(zone_number).ok_or(Absent::Zone)?;
    let figures = zone.period(period);
    let tail = figures.tail;
    let spreads: Vec<AuctionSpread> = zone
        .zone
        .spreads(period, view.market().day(), figures.lookback)
        .collect();

    let hour = match period.quarter {
        Some(quarter) => format!("{}, quarter {quarter}", period.hour),
        None => period.hour.to_string(),
    };
    let title = match zone.zone.name() {
        Some(name) => format!("{name} hour {hour}"),
        None => format!("Buffer of hour {hour}"),
    };
    let mut page = Page::new(title, "power.price_buffer");
    let with_hour = if period.quarter.is_some() {
        "; with few spreads, at least its hour's"
    } else {
        ""
    };
    let from = format!(
        " = the larger of max spread {} and normal {}, within floor and cap{with_hour}",
        text::cents(tail.max),
        text::cents(tail.normal)
    );
    page.lead = cells![
        "Buffer ",
        cents(figures.buffer).tone(Tone::Strong),
        dim(formula(from))
    ];
    let title = format!("{} days · {} outside", figures.lookback, tail.outside);
    page.add_panel(
        "spreads",
        Place::Below,
        title,
        sorted_spreads(view, &spreads, tail),
    );
    page.add_panel(
        "history",
        Place::Beside,
        "Classic − coupling",
        spread_chart(&spreads, figures),
    );
    Ok(page)
}

/// The spreads by size, with a line where the confidence level cuts them.
fn sorted_spreads(view: View<'_>, spreads: &[AuctionSpread], tail: Tail) -> Table {
    let mut table = Table::list();
    table.add_column("#", "#");
    table.add_column("delivery", "Delivery");
    table.add_column("classic", "Classic");
    table.add_column("coupling", "Coupling");
    table.add_column("spread", "Spread").main();
    table.add_unwritten_column();
    table.add_column("cut", "Cut").main();

    let variations: Vec<f64> = spreads.iter().map(price_variation).collect();
    let ranked = order::ranked(&variations);
    let largest = ranked.first().map_or(0.0, |place| variations[*place].abs());
    // The hour that autumn doubles has two spreads on one day.
    let mut repeats = Repeats::default();
    for (rank, place) in (1..).zip(ranked) {
        let spread = &spreads[place];
        let variation = price_variation(spread);
        let cells = cells![
            dim(rank),
            spread.delivery,
            cents(spread.classic),
            cents(spread.coupling),
            cents(variation).signed(),
            bar(variation.abs() / largest).tone_if(rank <= tail.outside, Tone::Bad),
            label_at_cut(rank, tail)
        ];
        table.add_row(
            repeats.distinguish(spread.delivery),
            cells,
            view.line_link(spread.origin),
        );
    }

    let confidence = Confidence::new(view.run.case.params().power.price_buffer.confidence);
    table.divide_after(tail.outside, text::rate(confidence.level));
    table.start = tail.outside.saturating_sub(1);
    let from = format!(" = {} × σ {}", confidence.z, text::fixed(tail.deviation, 3));
    table.note = cells!["Normal ", cents(tail.normal), dim(formula(from))];
    table
}

/// The name of the spread on either side of the cut. Ranks count from 1.
fn label_at_cut(rank: usize, tail: Tail) -> Option<&'static str> {
    if rank == tail.outside {
        Some("Max spread")
    } else if rank == tail.outside + 1 {
        Some("Min spread")
    } else {
        None
    }
}

/// The spreads over time, with the buffer to either side of zero.
fn spread_chart(spreads: &[AuctionSpread], figures: &PeriodBuffer) -> Chart {
    let points = spreads
        .iter()
        .map(|spread| (f64::from(spread.delivery.0), price_variation(spread)));
    let chart = Chart::new(Unit::Day, Unit::Number).line("", Tone::Accent, points);
    match figures.buffer {
        Some(buffer) if !spreads.is_empty() => {
            chart
                .level("buffer", Tone::Warn, buffer)
                .level("", Tone::Warn, -buffer)
        }
        _ => chart,
    }
}
