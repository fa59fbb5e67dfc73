//! The `power_prices` table.

use std::collections::BTreeMap;

use crate::{
    domain::*,
    snapshot::{read::Reader, schema},
};

/// One hour's prices, by `Auction`. Each has one price or none, but two in the doubled hour of autumn.
#[derive(Clone, Debug, Default)]
pub(crate) struct Auctions {
    pub prices: [Vec<f64>; 2],
    pub origin: Origin,
}

#[derive(Debug)]
pub(crate) struct Zone {
    pub name: Option<Name>,
    /// By hour from 1 to 24, and delivery day.
    pub hours: BTreeMap<(usize, Day), Auctions>,
}

pub(super) fn load(reader: &mut Reader<'_>) -> Vec<Zone> {
    let mut zones = BTreeMap::<Option<Name>, BTreeMap<(usize, Day), Auctions>>::new();
    reader.rows(&schema::POWER_PRICES, |row| {
        let (Some(day), Some(hour)) = (
            row.day("delivery_date"),
            row.whole("hour").map(|hour| hour as usize),
        ) else {
            return;
        };
        let first = Auctions {
            origin: row.origin(),
            ..Auctions::default()
        };
        let known = zones
            .entry(row.name("zone"))
            .or_default()
            .entry((hour, day))
            .or_insert(first);
        for (auction, prices) in Auction::WORDS.iter().zip(&mut known.prices) {
            match (row.number(auction), day.times_of_hour(hour)) {
                (None, _) => {}
                (Some(_), 0) => {
                    _ = row.refuse::<()>(
                        "hour",
                        &format!("no hour 3 on {day}, when the clocks go forward"),
                    )
                }
                (Some(price), times) if prices.len() < times => prices.push(price),
                (Some(price), _) if prices.contains(&price) => {}
                _ => {
                    _ = row.refuse::<()>(
                        auction,
                        &format!(
                            "one price for hour {hour} of {day}; line {} has {}",
                            known.origin.line, prices[0]
                        ),
                    )
                }
            }
        }
    });
    zones
        .into_iter()
        .map(|(name, hours)| Zone { name, hours })
        .collect()
}
