//! `buffers`.

use serde::Serialize;

use crate::{
    domain::*,
    engine::Case,
    models::power::buffers::{PeriodBuffer, ZoneBuffers},
    report::amount::{Amount, amount},
    snapshot::PowerProduct,
};

#[derive(Serialize)]
pub(crate) struct BuffersJson<'a> {
    delivery_date: Day,
    hours: Vec<HourJson<'a>>,
    blocks: Vec<BlockJson<'a>>,
    quarters: Vec<HourJson<'a>>,
}

#[derive(Serialize)]
struct HourJson<'a> {
    hour: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    quarter: Option<usize>,
    lookback: i32,
    observations: usize,
    max_spread: Option<f64>,
    min_spread: Option<f64>,
    normal: Option<f64>,
    #[serde(flatten)]
    estimates: EstimatesJson<'a>,
}

#[derive(Serialize)]
struct BlockJson<'a> {
    block: String,
    #[serde(flatten)]
    estimates: EstimatesJson<'a>,
}

#[derive(Serialize)]
struct EstimatesJson<'a> {
    zone: Option<&'a str>,
    buffer: Option<f64>,
    buy_price: Amount,
    sell_price: Amount,
}

/// The estimated prices are for delivery on the next day.
pub(crate) fn buffers(case: &Case) -> BuffersJson<'_> {
    let mut json = BuffersJson {
        delivery_date: case.market().day() + 1,
        hours: Vec::new(),
        blocks: Vec::new(),
        quarters: Vec::new(),
    };
    for zone in ZoneBuffers::all(case.market(), &case.params().power) {
        for product in zone.products() {
            let estimates = estimates(&zone, &product, json.delivery_date);
            match product {
                PowerProduct::Period(period) => {
                    let list = if period.quarter.is_some() {
                        &mut json.quarters
                    } else {
                        &mut json.hours
                    };
                    list.push(hour(zone.period(period), estimates));
                }
                PowerProduct::Block(name) => json.blocks.push(BlockJson {
                    block: name.to_string(),
                    estimates,
                }),
            }
        }
    }
    json
}

fn hour<'a>(buffer: &PeriodBuffer, estimates: EstimatesJson<'a>) -> HourJson<'a> {
    let tail = Some(buffer.tail).filter(|tail| tail.observations > 0);
    HourJson {
        hour: buffer.period.hour,
        quarter: buffer.period.quarter,
        lookback: buffer.lookback,
        observations: buffer.tail.observations,
        max_spread: tail.map(|tail| tail.max),
        min_spread: tail.map(|tail| tail.min),
        normal: tail.map(|tail| tail.normal),
        estimates,
    }
}

fn estimates<'a>(
    zone: &ZoneBuffers<'a>,
    product: &PowerProduct,
    delivery: Day,
) -> EstimatesJson<'a> {
    let prices = zone.estimates(product, delivery);
    EstimatesJson {
        zone: zone.zone.name().map(|name| &**name),
        buffer: zone.buffer(product),
        buy_price: prices.and_then(|prices| amount(prices.buy)),
        sell_price: prices.and_then(|prices| amount(prices.sell)),
    }
}
