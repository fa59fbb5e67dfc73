//! The cells and columns that sum up a back-test.

use crate::{
    analysis::backtest::{Count, Summary, Verdict},
    domain::*,
    math::coverage::Light,
    models::method::LEGAL_CONFIDENCE,
    report::page::*,
};

/// The share of days without a breach, which stands out if it is under the legal minimum.
pub(crate) fn coverage(count: &Count) -> Cell {
    percent(count.coverage(), 2).tone_if(is_under_the_minimum(count), Tone::Bad)
}

/// Whether a coverage meets the legal minimum, in words.
pub(crate) fn aim(count: &Count) -> Cell {
    // In fewer days, a margin that just meets the aim would not be expected to show one breach.
    let days_per_breach = (1.0 / (1.0 - LEGAL_CONFIDENCE)).round();
    if is_under_the_minimum(count) {
        formula(format!("under {}", text::rate(LEGAL_CONFIDENCE))).tone(Tone::Bad)
    } else if (count.observations as f64) < days_per_breach {
        Cell::from("few days").tone(Tone::Warn)
    } else {
        dim("met")
    }
}

fn is_under_the_minimum(count: &Count) -> bool {
    count
        .coverage()
        .is_some_and(|coverage| coverage < LEGAL_CONFIDENCE)
}

/// A traffic light, in its own colour.
pub(super) fn light_cell(light: Light) -> Cell {
    let tone = match light {
        Light::Green => Tone::Good,
        Light::Yellow => Tone::Warn,
        Light::Red => Tone::Bad,
    };
    Cell::from(light.word()).tone(tone)
}

/// Adds the columns that [`summary_cells`] fills, and gives that of the breaches.
pub(super) fn add_summary_columns(table: &mut Table) -> ColumnHandle {
    table.add_column("days", "Days");
    let breaches = table.add_column("breaches", "Breaches").main().handle();
    table.add_column("coverage", "Coverage").tracked();
    table.add_column("without_buffer", "Without buffer").extra();
    table.add_column("light", "Light");
    table.add_column("kupiec", "Kupiec");
    breaches
}

/// A back-test's counts and verdicts.
pub(super) fn summary_cells(summary: &Summary) -> Vec<Cell> {
    let count = &summary.count;
    let verdict = match summary.tests {
        Some(tests) => {
            dim(tests.verdict.word()).tone_if(tests.verdict == Verdict::Failed, Tone::Bad)
        }
        None => dim("too few days"),
    };
    cells![
        count.observations,
        Cell::from(count.breaches).tone_if(count.breaches == 0, Tone::Dim),
        coverage(count),
        count.without_buffer,
        summary.tests.map(|tests| light_cell(tests.light)),
        verdict,
    ]
}
