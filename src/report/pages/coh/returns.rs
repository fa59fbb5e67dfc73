//! The returns behind an underlying's volatility.

use crate::{
    engine::Halt,
    models::coh::{Underlying, Universe},
    report::{page::*, pages::view::View},
};

/// One log return, and what it counts for in the EWMA.
struct WeightedReturn {
    /// The clearing day that it ends on.
    t: usize,
    value: f64,
    weight: f64,
    /// Its share of the variance; none if there is no estimate.
    share: Option<f64>,
}

/// The page of an underlying's EWMA.
pub(crate) fn returns(view: View<'_>, underlying: Underlying) -> Result<Page, Halt> {
    let inputs = (view.market().clone(), view.run.case.params().coh.clone());
    let universe = view.analyses.engine.cache.stage::<Universe>(inputs);
    let ewma = universe.ewmas.get(underlying);
    let returns = weighted_returns(&universe, underlying);

    let mut page = Page::new("EWMA", "coh.lambda");
    let yearly_sigma = ewma.sigma.map(|sigma| sigma * universe.params.yearly());
    page.add_tile("yearly sigma", "Yearly σ", percent(yearly_sigma, 2));
    page.add_tile("daily sigma", "Daily σ", percent(ewma.sigma, 4));
    page.add_tile("mean", "Weighted mean", percent(ewma.mean, 4));
    page.lead = cells![dim(
        "σ = √Σ weight × (return − weighted mean)², with weight = (1 − λ) λ^age"
    )];
    page.add_panel(
        "returns",
        Place::Below,
        "Returns",
        table(view, underlying, &returns),
    );
    let points = returns.iter().map(|one| (view.x(one.t), one.value));
    let chart = Chart::new(Unit::Day, Unit::Rate).bars("", Tone::Accent, points);
    page.add_panel("history", Place::Beside, "Over time", chart);
    Ok(page)
}

/// The returns that the estimate is from, oldest first.
fn weighted_returns(universe: &Universe, underlying: Underlying) -> Vec<WeightedReturn> {
    let ewma = universe.ewmas.get(underlying);
    let values = universe.ewmas.returns(underlying);
    let weights = universe.ewmas.weights(values.len());
    let first = universe.market.days().len() - values.len();
    let mut returns = Vec::with_capacity(values.len());
    for (t, (&value, &weight)) in (first..).zip(values.iter().zip(weights)) {
        let share = ewma
            .sigma
            .map(|sigma| weight * ((value - ewma.mean) / sigma).powi(2));
        returns.push(WeightedReturn {
            t,
            value,
            weight,
            share,
        });
    }
    returns
}

/// The returns, newest first. Each leads to the prices that it is from.
fn table(view: View<'_>, underlying: Underlying, returns: &[WeightedReturn]) -> Table {
    let mut table = Table::list();
    table.add_column("date", "Date");
    table.add_column("return", "Return").main();
    table.add_column("weight", "Weight");
    let share = table
        .add_column("share_of_variance", "Share of variance")
        .handle();
    for one in returns.iter().rev() {
        let day = view.market().days()[one.t];
        let link = match underlying {
            Underlying::Instrument(id) => Link::Closes(id, Some((one.t - 1, one.t))),
            Underlying::Currency(currency) => Link::Rates(currency),
        };
        let cells = cells![
            day,
            percent(one.value, 3).signed(),
            percent(one.weight, 3),
            percent(one.share, 1)
        ];
        table.add_row(day, cells, link);
    }
    table.with_bars(share)
}
