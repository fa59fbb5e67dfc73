//! The foot of the parameter editor: cost, coverage and procyclicality together.

use ratatui::layout::Rect;

use super::{area::Slices, paint::Painter};
use crate::{
    analysis::{backtest::Yardstick, backtest::parameters::Family},
    report::{
        page::{Cell, Tone, fixed, percent},
        pages::models,
    },
    tui::{
        state::Impact,
        work::{BeforeAndAfter, Measure, Totals},
    },
};

/// The total requirement, and each measure.
pub(super) const LINES: usize = 1 + Measure::ALL.len();
/// From this width on, the figures have their long labels.
const WIDTH_FOR_LONG_LABELS: usize = 40;

/// What a figure is called where space is short, and where it is not.
struct Label {
    short: &'static str,
    long: &'static str,
}

const fn label(short: &'static str, long: &'static str) -> Label {
    Label { short, long }
}

pub(super) fn draw(painter: &mut Painter<'_>, area: Rect, totals: Option<Totals>, impact: &Impact) {
    painter.tint(area, painter.theme.bar());
    let requirement = totals.map(|totals| totals.requirement.map(Cell::from));
    figure_line(
        painter,
        area.line(0),
        label("Total", "Requirement"),
        requirement,
        true,
    );
    for (line, measure) in (1..).zip(Measure::ALL) {
        let reading = impact.reading(measure);
        let figure = reading.map(|reading| reading.figure.map(|value| cell_of(measure, value)));
        let is_current = reading.is_some_and(|reading| reading.is_current);
        figure_line(
            painter,
            area.line(line),
            label_of(measure, impact.yardstick),
            figure,
            is_current,
        );
    }
}

fn cell_of(measure: Measure, value: Option<f64>) -> Cell {
    match measure {
        Measure::OwnCoverage | Measure::AccountsCoverage => percent(value, 2),
        Measure::PeakToTrough => fixed(value, 2),
    }
}

fn label_of(measure: Measure, own: Yardstick) -> Label {
    match measure {
        Measure::OwnCoverage => coverage_label(own),
        Measure::AccountsCoverage => coverage_label(Yardstick::Accounts(None)),
        Measure::PeakToTrough => label("Peak/trough", "Peak to trough"),
    }
}

fn coverage_label(yardstick: Yardstick) -> Label {
    match yardstick {
        Yardstick::Parts(Family::Instruments) => label("PAMP covers", "Risk factor coverage"),
        Yardstick::Parts(Family::Products) => label("Scans cover", "Scan range coverage"),
        Yardstick::Parts(Family::Buffers) => label("Buffers cover", "Price buffer coverage"),
        Yardstick::Accounts(Some(model)) => {
            let words = models::words(model);
            label(words.coverage_short, words.coverage_long)
        }
        Yardstick::Parts(Family::Haircuts) => label("Haircuts cover", "Haircut coverage"),
        Yardstick::Accounts(None) => label("All accounts", "All accounts' coverage"),
        Yardstick::Part(_) | Yardstick::Account(_) => label("Coverage", "Coverage"),
    }
}

/// A label, and at the right the what-if's figure, after the baseline's if that differs.
fn figure_line(
    painter: &mut Painter<'_>,
    line: Rect,
    label: Label,
    figure: Option<BeforeAndAfter<Cell>>,
    is_current: bool,
) {
    let label = if line.cells() >= WIDTH_FOR_LONG_LABELS {
        label.long
    } else {
        label.short
    };
    let mut rest = painter.write(line, label, Tone::Dim);
    if !is_current {
        rest = painter.write_right(rest, " …", Tone::Warn);
    }
    let Some(BeforeAndAfter { baseline, what_if }) = figure else {
        return;
    };
    let differs = baseline.text(true) != what_if.text(true);
    let tone = if !is_current {
        Tone::Dim
    } else if differs {
        Tone::Changed
    } else {
        Tone::Plain
    };
    rest = painter.write_right(rest, &painter.text_of(&what_if), tone);
    if differs {
        painter.write_right(
            rest,
            &format!(" {} → ", painter.text_of(&baseline)),
            Tone::Dim,
        );
    }
}
