//! The `power_prices` table.

use std::collections::BTreeMap;

use crate::{
    domain::{Auction, Day, Name, Origin, Word},
    snapshot::{
        read::Reader,
        schema::{PowerPricesTable, TableColumn},
    },
};

/// The results of both auctions for one hour.
#[derive(Clone, Debug, Default)]
pub(crate) struct Auctions {
    /// The prices of each [`Auction`]: one or none, but two in the doubled hour of autumn.
    pub prices: [Vec<f64>; 2],
    /// The first row for this hour.
    pub origin: Origin,
}

/// The prices of one bidding zone.
#[derive(Debug)]
pub(crate) struct Zone {
    pub name: Option<Name>,
    /// The results by hour, from 1 to 24, and delivery day.
    pub hours: BTreeMap<(usize, Day), Auctions>,
}

fn price_column(auction: Auction) -> TableColumn<PowerPricesTable, f64> {
    match auction {
        Auction::Classic => PowerPricesTable::CLASSIC,
        Auction::Coupling => PowerPricesTable::COUPLING,
    }
}

/// The zones, in order of name.
pub(super) fn load(reader: &mut Reader<'_>) -> Vec<Zone> {
    let mut zones = BTreeMap::<Option<Name>, BTreeMap<(usize, Day), Auctions>>::new();
    reader.rows(|row| {
        let (Some(day), Some(hour)) = (
            row.day(PowerPricesTable::DELIVERY_DATE),
            row.whole(PowerPricesTable::HOUR),
        ) else {
            return;
        };
        let hour = hour as usize;
        let hours = zones.entry(row.name(PowerPricesTable::ZONE)).or_default();
        let known = hours.entry((hour, day)).or_insert_with(|| Auctions {
            origin: row.origin(),
            ..Auctions::default()
        });
        let occurrences = day.times_of_hour(hour);
        for &auction in Auction::ALL {
            let Some(price) = row.number(price_column(auction)) else {
                continue;
            };
            let prices = &mut known.prices[auction as usize];
            if occurrences == 0 {
                let expected = format!("no hour 3 on {day}, when the clocks go forward");
                row.refuse(PowerPricesTable::HOUR, &expected);
            } else if prices.len() < occurrences {
                prices.push(price);
            } else if !prices.contains(&price) {
                let expected = format!(
                    "one price for hour {hour} of {day}; line {} has {}",
                    known.origin.line, prices[0]
                );
                row.refuse(price_column(auction), &expected);
            }
        }
    });
    zones
        .into_iter()
        .map(|(name, hours)| Zone { name, hours })
        .collect()
}
