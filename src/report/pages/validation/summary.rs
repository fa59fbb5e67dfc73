//! The cells and columns that sum up a back-test.

use crate::{
    analysis::backtest::{Count, Summary, Verdict},
    domain::*,
    math::coverage::Light,
    report::page::*,
};

/// The share of days without a breach, which stands out if it is under the aim.
pub(crate) fn coverage(count: &Count) -> Cell {
    percent(count.coverage(), 2).tone_if(count.is_under_its_aim(), Tone::Bad)
}

/// Whether a coverage meets its aim, in words.
pub(crate) fn aim(count: &Count) -> Cell {
    match count.aim() {
        Some(aim) if count.is_under_its_aim() => {
            formula(format!("under {}", text::rate(round_to(aim, 4)))).tone(Tone::Bad)
        }
        // On so few days a margin that just meets the aim would not be expected to show one breach.
        _ if round_to(count.allowed, 6) < 1.0 => Cell::from("few days").tone(Tone::Warn),
        _ => dim("met"),
    }
}

/// What stands under every table with verdicts.
pub(crate) fn verdict_note() -> Vec<Cell> {
    cells![dim(
        "A verdict is that of the worst interleaved sample of days."
    )]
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
    table
        .add_column("with_buffer", "With buffer")
        .extra()
        .later();
    table.add_column("without_buffer", "Without buffer").extra();
    table.add_column("light", "Light");
    table.add_column("kupiec", "Kupiec");
    table.note = verdict_note();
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
        count.with_buffer,
        count.without_buffer,
        summary.tests.map(|tests| light_cell(tests.light)),
        verdict,
    ]
}
