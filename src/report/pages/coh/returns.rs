//! The returns behind an underlying's volatility.

use crate::{
    engine::Halt,
    models::coh::{Underlying, Universe},
    report::{page::*, pages::View},
};

pub(crate) fn returns(view: View<'_>, underlying: Underlying) -> Result<Page, Halt> {
    let universe = view
        .analyses
        .engine
        .cache
        .stage::<Universe>((view.market().clone(), view.run.case.params().coh.clone()));
    let (ewma, returns) = (
        universe.ewmas.get(underlying),
        universe.ewmas.returns(underlying),
    );
    let first = view.market().days().len() - returns.len();
    let mut table = Table::new([
        col("Date"),
        col("Return").main(),
        col("Weight"),
        col("Share of variance"),
    ]);
    for ((t, value), weight) in (first..first + returns.len())
        .zip(&*returns)
        .zip(universe.ewmas.weights(returns.len()))
        .rev()
    {
        let share = ewma
            .sigma
            .map(|sigma| weight * ((value - ewma.mean) / sigma).powi(2));
        let link = match underlying {
            Underlying::Instrument(id) => Link::Closes(id, Some((t - 1, t))),
            Underlying::Currency(currency) => Link::Rates(currency),
        };
        table.push(
            cells![
                view.market().days()[t],
                percent(*value, 3).signed(),
                percent(*weight, 3),
                percent(share, 1)
            ],
            link,
        );
    }
    let mut page = Page::new("EWMA", "coh.lambda");
    page.tile(
        "Yearly σ",
        percent(ewma.sigma.map(|sigma| sigma * universe.params.yearly()), 2),
    );
    page.tile("Daily σ", percent(ewma.sigma, 4));
    page.tile("Weighted mean", percent(ewma.mean, 4));
    page.lead = cells![dim(
        "σ = √Σ weight × (return − weighted mean)², with weight = (1 − λ) λ^age"
    )];
    page.add(
        Place::Below,
        "Returns",
        table.with_bars("Share of variance"),
    );
    let points = (first..)
        .zip(&*returns)
        .map(|(t, value)| (view.x(t), *value));
    page.add(
        Place::Beside,
        "Over time",
        Chart::new(Unit::Day, Unit::Rate).bars("", Tone::Accent, points),
    );
    Ok(page)
}
