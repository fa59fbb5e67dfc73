//! The chart of an instrument's closes.

use crate::{
    domain::InstrumentId,
    report::{
        page::{Chart, Tone, Unit},
        pages::view::View,
    },
};

/// An instrument's closes on its last `days` clearing days, with the ex-dates among them.
pub(crate) fn price_chart(view: View<'_>, id: InstrumentId, days: usize) -> Chart {
    let history = view.market().history(id);
    let too_old = history.closes().len().saturating_sub(days);
    let closes = history.days().zip(history.closes()).skip(too_old);
    let points = closes.map(|(t, close)| (view.x(t), *close));
    let mut chart = Chart::new(Unit::Day, Unit::Number).line("", Tone::Accent, points);
    let shown = chart.x_extent();
    for action in view.market().actions(id) {
        let x = f64::from(action.ex_date.0);
        if x > shown.low {
            // An ex-date that has no close yet stands at the edge.
            chart = chart.mark(x.min(shown.high), action.label());
        }
    }
    chart
}
