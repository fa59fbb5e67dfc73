//! Each spread's credit beside its legs' correlation.

use crate::{
    domain::*,
    doubts::weak_spread,
    models::derivatives::LegCorrelation,
    report::{page::*, pages::view::View},
};

pub(crate) const CREDITS_TITLE: &str = "Spread credits against correlations";

/// One row for each row of `spreads`.
pub(crate) fn credits(view: View<'_>) -> Table {
    let market = view.market();
    let params = view.run.case.params();
    let mut table = Table::list();
    table.add_column("spread", "Spread");
    table.add_column("credit", "Credit").main();
    table.add_column("correlation", "Correlation").main();
    table.add_column("in_stress", "In stress").main();
    table.add_column("earned", "Earned");
    table.add_column("finding", "Finding").main();
    table.add_column("stress_from", "Stress from").extra();
    table.add_column("stress_to", "To").extra();
    for (place, rule) in market.spread_rules().enumerate() {
        let legs = LegCorrelation::new(&market.as_loaded(), &params.derivatives, rule);
        let [first, second] = rule.legs.map(|(product, _)| market.product_code(product));
        let doubt = weak_spread(market, params, rule);
        let finding = match &doubt {
            None => dim("holds"),
            Some(doubt) if market.confirmation(doubt).is_some() => dim("weak, confirmed"),
            Some(_) => Cell::from("weak").tone(Tone::Warn),
        };
        let cells = cells![
            format!("{first} against {second}"),
            percent(rule.credit, 0),
            fixed(legs.over_lookback, 2),
            fixed(legs.in_stress, 2),
            percent(legs.earned_credit(), 0),
            finding,
            legs.stress_period.map(|(from, _)| from),
            legs.stress_period.map(|(_, to)| to),
        ];
        table.add_row(Identity::Ordinal(place), cells, view.line_link(rule.origin));
    }
    table.note = cells![dim(formula(format!(
        "Weak is under {}. Earned is what two legs of equal risk save at the lower correlation.",
        text::number(params.doubts.spread_correlation)
    )))];
    table
}
