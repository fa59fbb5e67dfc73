//! The variations of each kind and category together: their quantiles, and the confidence that the risk factors reach.

use crate::{
    analysis::pooled::{HOLDING_PERIODS, Loading, Pool, PooledPeriod, Pools},
    domain::*,
    engine::Halt,
    report::{
        page::*,
        pages::{absent::Absent, view::View},
    },
};

const BASIS: &str = "All variations between two real closes, each against the risk factor that its instrument had on its first day.";

/// A loading, or a run of ratings that share one.
struct LoadingColumn {
    /// Its place among [`Pools::loadings`].
    place: usize,
    key: String,
    title: String,
}

fn loading_columns(pools: &Pools) -> Vec<LoadingColumn> {
    let is_alike = |one: &(Loading, f64), next: &(Loading, f64)| {
        matches!(one.0, Loading::Rating(_)) && one.1 == next.1
    };
    let mut columns = Vec::new();
    let mut place = 0;
    for alike in pools.loadings.chunk_by(is_alike) {
        let (key, title) = match alike[0].0 {
            Loading::None => ("by_factor".into(), "By factor".into()),
            Loading::Buffer => ("with_buffer".into(), "With buffer".into()),
            Loading::Rating(first) if alike.len() == 1 => {
                (format!("rating_{first}"), format!("Rating {first}"))
            }
            Loading::Rating(first) => (
                format!("rating_{first}"),
                format!("Ratings {first}–{}", first + alike.len() - 1),
            ),
        };
        columns.push(LoadingColumn { place, key, title });
        place += alike.len();
    }
    columns
}

/// Every pool over its own holding period, and the quantiles of all periods.
pub(crate) fn pooled(view: View<'_>) -> Result<Page, Halt> {
    let pools = view.analyses.pooled(&view.run.case, view.job)?;
    if pools.pools.is_empty() {
        return Ok(Page::message(
            "Pooled variations",
            "No share, bond, certificate or warrant has a close.",
        ));
    }
    let mut page = Page::new("Pooled variations", "pamp.equity");
    page.lead = cells![dim(BASIS)];
    page.add_panel(
        "reached",
        Place::Below,
        "Confidence reached, over each kind's holding period",
        by_pool(&pools),
    );
    page.add_panel(
        "quantiles",
        Place::Below,
        "Pooled quantile, by holding period",
        quantiles(&pools),
    );
    Ok(page)
}

/// One pool over each holding period.
pub(crate) fn pool(view: View<'_>, kind: Kind, category: Option<&Name>) -> Result<Page, Halt> {
    let pools = view.analyses.pooled(&view.run.case, view.job)?;
    let own = pools
        .pools
        .iter()
        .find(|pool| pool.kind == kind && pool.category.as_ref() == category);
    let pool = own.ok_or(Absent::Pool)?;
    let floor = match category {
        Some(name) => format!("pamp.category.\"{name}\".floor"),
        None => format!("pamp.{kind}.floor"),
    };
    let loadings = loading_columns(&pools);
    let mut table = Table::list();
    table.add_column("holding_period", "Holding period");
    table.add_column("variations", "Variations").extra();
    table
        .add_column(
            "quantile",
            format!("{} quantile", text::rate(pool.confidence)),
        )
        .main();
    add_loading_columns(&mut table, &loadings);
    for period in &pool.periods {
        let name = Cell::from(text::count(period.days, "day"))
            .tone_if(period.days == pool.holding_days, Tone::Strong);
        let mut cells = cells![name, period.variations, percent(period.quantile, 2)];
        cells.extend(reached(pool, Some(period), &loadings));
        table.add_row(
            Identity::Ordinal(period.days),
            cells,
            Link::parameter(&floor),
        );
    }
    let mut page = Page::new(
        format!("Pooled: {}", name(pool)),
        format!("pamp.{kind}.floor"),
    );
    page.add_tile("instruments", "Instruments", pool.instruments);
    page.add_tile("factor", "Risk factor", factor(pool));
    page.add_tile(
        "holding period",
        "Holding period",
        text::count(pool.holding_days, "day"),
    );
    page.lead = cells![dim(BASIS)];
    page.add_panel("confidence", Place::Below, "Confidence reached", table);
    Ok(page)
}

fn name(pool: &Pool) -> String {
    match &pool.category {
        Some(category) => format!("{}: {category}", pool.kind),
        None => pool.kind.to_string(),
    }
}

fn factor(pool: &Pool) -> Cell {
    formula(pool.flat_rate.map_or_else(|| "own".into(), text::rate))
}

fn add_pool_row(table: &mut Table, pool: &Pool, cells: Vec<Cell>) {
    let link = Link::Pool(pool.kind, pool.category.clone());
    table.add_row(Identity::Named(name(pool).into()), cells, link);
}

/// The first is the one that a what-if follows.
fn add_loading_columns(table: &mut Table, loadings: &[LoadingColumn]) {
    for (place, loading) in loadings.iter().enumerate() {
        let column = table.add_column_for(
            ("loading", Identity::Ordinal(loading.place)),
            loading.key.clone(),
            loading.title.as_str(),
        );
        if place == 0 {
            column.tracked();
        }
    }
}

fn reached(pool: &Pool, period: Option<&PooledPeriod>, loadings: &[LoadingColumn]) -> Vec<Cell> {
    let shares = loadings
        .iter()
        .map(|loading| period?.confidence_reached(loading.place));
    shares
        .map(|share| {
            percent(share, 3).tone_if(
                share.is_some_and(|share| share < pool.confidence),
                Tone::Bad,
            )
        })
        .collect()
}

fn by_pool(pools: &Pools) -> Table {
    let loadings = loading_columns(pools);
    let mut table = Table::list();
    table.add_column("pool", "Pool");
    table.add_column("instruments", "Instruments").extra();
    table.add_column("risk_factor", "Factor");
    table.add_column("holding_days", "Days");
    table.add_column("variations", "Variations").extra();
    table.add_column("quantile", "Quantile").extra();
    add_loading_columns(&mut table, &loadings);
    for pool in &pools.pools {
        let period = pool.over(pool.holding_days);
        let mut cells = cells![
            name(pool),
            pool.instruments,
            factor(pool),
            pool.holding_days,
            period.map(|period| period.variations),
            percent(period.and_then(|period| period.quantile), 2),
        ];
        cells.extend(reached(pool, period, &loadings));
        add_pool_row(&mut table, pool, cells);
    }
    table
}

fn quantiles(pools: &Pools) -> Table {
    let mut table = Table::list();
    table.add_column("pool", "Pool");
    table.add_column("confidence", "Confidence");
    for days in HOLDING_PERIODS {
        let title = text::count(days, "day");
        table
            .add_column_for(Identity::Ordinal(days), key_of(&title), title)
            .main();
    }
    for pool in &pools.pools {
        let mut cells = cells![name(pool), percent(pool.confidence, 2)];
        cells.extend(
            HOLDING_PERIODS
                .map(|days| percent(pool.over(days).and_then(|period| period.quantile), 2)),
        );
        add_pool_row(&mut table, pool, cells);
    }
    table
}
