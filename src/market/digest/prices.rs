//! The facts of prices and FX rates. Each counts from its own day.

use rayon::prelude::*;
use xxhash_rust::xxh3::{xxh3_64, xxh3_64_with_seed};

use super::facts::Facts;
use crate::{
    domain::*,
    market::Market,
    snapshot::{History, Prices},
};

pub(super) fn add(facts: &mut Facts, market: &Market) {
    // Margins take a what-if's prices, and doubts those of the files.
    let edited = sums_by_day(market, &market.prices);
    let is_edited = !std::ptr::eq(&*market.prices, &*market.loaded.prices);
    let loaded = if is_edited {
        sums_by_day(market, &market.loaded.prices)
    } else {
        edited.clone()
    };
    for ((day, edited), loaded) in market.prices.days.iter().zip(edited).zip(loaded) {
        facts.add_hashed(*day, ("closes", day, edited, loaded));
    }
    add_single_prices(facts, market, "edited", &market.prices);
    add_single_prices(facts, market, "loaded", &market.loaded.prices);
    for (currency, rates) in &market.loaded.fx.rates {
        facts.add(None, ("currency", currency));
        for (day, rate) in rates {
            facts.add_hashed(*day, ("rate", currency, day, rate.to_bits()));
        }
    }
}

fn add_single_prices(facts: &mut Facts, market: &Market, source: &str, prices: &Prices) {
    let Prices {
        marks,
        implied_vols,
        unshocked,
        days: _,
        histories: _,
        digest: _,
    } = prices;
    for ((id, day, time), mark) in marks {
        facts.add_hashed(
            *day,
            ("mark", source, &market[*id].id, day, time, mark.to_bits()),
        );
    }
    for ((id, day), volatility) in implied_vols {
        facts.add_hashed(
            *day,
            (
                "volatility",
                source,
                &market[*id].id,
                day,
                volatility.to_bits(),
            ),
        );
    }
    for ((id, day, time), price) in unshocked {
        facts.add_hashed(
            *day,
            (
                "unshocked",
                source,
                &market[*id].id,
                day,
                time,
                price.to_bits(),
            ),
        );
    }
}

/// For each clearing day, the sum of the hashes of all instruments' closes and volumes.
fn sums_by_day(market: &Market, prices: &Prices) -> Vec<u64> {
    let zeros = || vec![0_u64; prices.days.len()];
    let histories = prices.histories.par_iter().enumerate();
    let partial_sums = histories.fold(zeros, |mut sums, (id, history)| {
        add_history(&mut sums, &market[InstrumentId::from(id)].id, history);
        sums
    });
    partial_sums.reduce(zeros, |mut sums, others| {
        for (sum, other) in sums.iter_mut().zip(others) {
            *sum = sum.wrapping_add(other);
        }
        sums
    })
}

fn add_history(sums: &mut [u64], id: &str, history: &History) {
    let seed = xxh3_64(id.as_bytes());
    for (place, close) in history.closes.iter().enumerate() {
        let t = history.first + place;
        let own_close = if history.is_repeat(t) {
            f64::NAN
        } else {
            *close
        };
        let volume = history.volumes.get(place).copied().unwrap_or(f64::NAN);
        if !(own_close.is_nan() && volume.is_nan()) {
            let hash = xxh3_64_with_seed(bytemuck::bytes_of(&[own_close, volume]), seed);
            sums[t] = sums[t].wrapping_add(hash);
        }
    }
}
