//! `pooled`.

use serde::Serialize;

use crate::{
    analysis::pooled::{Pool, PooledPeriod, Pools},
    domain::*,
};

#[derive(Serialize)]
pub(crate) struct PooledJson<'a> {
    pools: Vec<PoolJson<'a>>,
}

#[derive(Serialize)]
struct PoolJson<'a> {
    kind: Kind,
    category: Option<&'a str>,
    instruments: usize,
    confidence: f64,
    holding_days: usize,
    flat_rate: Option<f64>,
    periods: Vec<PeriodJson>,
}

#[derive(Serialize)]
struct PeriodJson {
    days: usize,
    variations: usize,
    quantile: Option<f64>,
    by_factor: Option<f64>,
    with_buffer: Option<f64>,
    /// From rating 1 on.
    with_rating: Vec<Option<f64>>,
}

pub(crate) fn pooled(pools: &Pools) -> PooledJson<'_> {
    PooledJson {
        pools: pools
            .pools
            .iter()
            .map(|own| pool(own, pools.loadings.len()))
            .collect(),
    }
}

fn pool(pool: &Pool, loadings: usize) -> PoolJson<'_> {
    PoolJson {
        kind: pool.kind,
        category: pool.category.as_deref(),
        instruments: pool.instruments,
        confidence: pool.confidence,
        holding_days: pool.holding_days,
        flat_rate: pool.flat_rate,
        periods: pool
            .periods
            .iter()
            .map(|own| period(own, loadings))
            .collect(),
    }
}

fn period(period: &PooledPeriod, loadings: usize) -> PeriodJson {
    let mut reached = (0..loadings).map(|loading| period.confidence_reached(loading));
    PeriodJson {
        days: period.days,
        variations: period.variations,
        quantile: period.quantile,
        by_factor: reached.next().flatten(),
        with_buffer: reached.next().flatten(),
        with_rating: reached.collect(),
    }
}
