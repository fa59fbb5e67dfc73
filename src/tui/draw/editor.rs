//! The parameter panel: each parameter's baseline and what-if value, and the meaning of the selected one.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::paint::{Painter, below, line, span};
use crate::{
    analysis::{backtest::parameters::Family, sweep::Yardstick},
    domain::{Model, text},
    params::{Key, Overrides},
    report::page::{Cell, Tone, dim, fixed, formula, percent},
    tui::{
        app::App,
        editor::Editor,
        list::sentence_lines,
        mouse::Target,
        work::{Impact, Totals},
    },
};

pub(super) fn draw(app: &mut App, painter: &mut Painter<'_>, area: Rect) {
    let (baseline, edited) = app.parameters();
    let Some(editor) = &mut app.editor else {
        return;
    };
    painter.targets.push((area, Target::Editor(None)));
    painter.fill(span(area, 0, 1), "│", painter.theme.rule());
    let area = span(area, 2, usize::from(area.width).saturating_sub(3));
    let remark = if editor.filter.is_empty() {
        dim(" baseline → what-if")
    } else {
        Cell::from(format!(" /{}", editor.filter)).tone(Tone::Warn)
    };
    painter.heading(area, "Parameters", &[remark], editor.focused);

    let what_if = app.edits.current();
    let reason = |key: &Key| what_if.edits[what_if.find(key)?].reason.clone();
    let about = editor
        .selected()
        .map(|key| about(key, &baseline, reason(key)))
        .unwrap_or_default();
    let area = Rect {
        height: area.height - impact(painter, area, app.totals, &app.impact),
        ..area
    };
    let lines = |cell: &Cell| sentence_lines(std::slice::from_ref(cell), area.width.into());
    let needed = (1 + about.iter().map(lines).sum::<usize>())
        .min(usize::from(area.height).saturating_sub(6));
    let about_lines = (usize::from(area.height) * 2 / 5).min(9).max(needed);
    let list = Rect {
        height: area.height.saturating_sub(1 + about_lines as u16),
        ..below(area, 1)
    };
    rows(painter, list, editor, &baseline, &edited);
    let mut rest = below(area, 1 + usize::from(list.height));
    painter.heading(rest, "", &[], false);
    rest = below(rest, 1);
    for cell in about {
        let taken = lines(&cell);
        painter.sentence(rest, &[cell]);
        rest = below(rest, taken);
    }
}

/// Cost, coverage and procyclicality together, at the foot of the panel. Gives the lines taken.
fn impact(painter: &mut Painter<'_>, area: Rect, totals: Option<Totals>, impact: &Impact) -> u16 {
    const LINES: u16 = 4;
    if area.height < 16 {
        return 0;
    }
    let area = below(area, (area.height - LINES).into());
    painter.tint(area, painter.theme.bar());
    let cost = totals.map(|totals| [totals.baseline, totals.what_if].map(Cell::from));
    let formats: [fn(Option<f64>) -> Cell; 3] = [
        |share| percent(share, 2),
        |share| percent(share, 2),
        |ratio| fixed(ratio, 2),
    ];
    let tested = (0..3).map(|at| {
        (
            impact.figures.get(at).map(|pair| pair.map(formats[at])),
            at < impact.current,
        )
    });
    let own = match impact.yardstick {
        Yardstick::Parts(Family::Instruments) => ["PAMP covers", "Risk factor coverage"],
        Yardstick::Parts(Family::Products) => ["Scans cover", "Scan range coverage"],
        Yardstick::Parts(Family::Buffers) => ["Buffers cover", "Price buffer coverage"],
        Yardstick::Accounts(Some(Model::Coh)) => ["COH covers", "COH accounts' coverage"],
        Yardstick::Accounts(Some(Model::Power)) => ["Power covers", "Power accounts' coverage"],
        Yardstick::Accounts(Some(Model::Derivatives)) => ["Deriv. covers", "Derivatives coverage"],
        Yardstick::Accounts(_) => ["RBM covers", "RBM accounts' coverage"],
    };
    let names = [
        ["Total", "Requirement"],
        own,
        ["All accounts", "All accounts' coverage"],
        ["Peak/trough", "Peak to trough"],
    ]
    .map(|names| names[usize::from(area.width >= 40)]);
    for (y, (name, (pair, current))) in names
        .into_iter()
        .zip(std::iter::once((cost, true)).chain(tested))
        .enumerate()
    {
        let mut rest = painter.left(line(area, y), name, painter.theme.tone(Tone::Dim));
        if !current {
            rest = painter.right(rest, " …", painter.theme.tone(Tone::Warn));
        }
        let Some([before, now]) = pair else { continue };
        let differs = before.text(true) != now.text(true);
        let tone = if !current {
            Tone::Dim
        } else if differs {
            Tone::Changed
        } else {
            Tone::Plain
        };
        rest = painter.right(rest, &painter.text_of(&now), painter.theme.tone(tone));
        if differs {
            painter.right(
                rest,
                &format!(" {} → ", painter.text_of(&before)),
                painter.theme.tone(Tone::Dim),
            );
        }
    }
    LINES
}

fn about(key: &Key, baseline: &Overrides, reason: Option<String>) -> Vec<Cell> {
    let spec = key.spec();
    let unit = if spec.unit.is_empty() {
        String::new()
    } else {
        format!(" {}", spec.unit)
    };
    let legal = spec
        .legal_bound()
        .map(|(article, bound)| format!("{} (article {article}). ", text::title(&bound)));
    let facts = format!(
        "{}Baseline {}; range {}{unit}.",
        legal.unwrap_or_default(),
        key.show(baseline.get(key)),
        spec.range_text()
    );
    let mut cells = vec![formula(spec.meaning.as_str()), dim(formula(facts))];
    cells.extend(reason.map(|reason| Cell::from(format!("Reason: {reason}")).tone(Tone::Changed)));
    cells
}

fn rows(
    painter: &mut Painter<'_>,
    area: Rect,
    editor: &mut Editor,
    baseline: &Overrides,
    edited: &Overrides,
) {
    // Each line is a heading, or the parameter at some place in the list.
    let mut lines: Vec<Result<usize, String>> = Vec::new();
    let mut heading = String::new();
    for (at, key) in editor.keys.iter().enumerate() {
        if std::mem::replace(&mut heading, key.section_title()) != heading {
            lines.push(Err(heading.clone()));
        }
        lines.push(Ok(at));
    }
    let (height, selected) = (
        usize::from(area.height),
        lines
            .iter()
            .position(|line| *line == Ok(editor.cursor))
            .unwrap_or(0),
    );
    let section = lines[..selected]
        .iter()
        .rposition(Result::is_err)
        .unwrap_or(0);
    let top = editor
        .top
        .unwrap_or(section)
        .min(selected.saturating_sub(1))
        .max((selected + 1).saturating_sub(height));
    editor.top = Some(top);
    for (y, entry) in lines.iter().skip(top).take(height).enumerate() {
        let place = line(area, y);
        let at = match entry {
            Ok(at) => *at,
            Err(heading) => {
                painter.left(place, heading, painter.theme.tone(Tone::Accent));
                continue;
            }
        };
        parameter(
            painter,
            span(place, 1, usize::MAX),
            &editor.keys[at],
            baseline,
            edited,
        );
        if at == editor.cursor {
            painter.left(
                place,
                if editor.focused { "▶" } else { "▷" },
                painter.theme.tone(Tone::Accent),
            );
            painter.tint(
                if editor.focused {
                    place
                } else {
                    Rect::default()
                },
                painter.theme.cursor(),
            );
        }
        painter.targets.push((place, Target::Editor(Some(at))));
    }
}

fn parameter(
    painter: &mut Painter<'_>,
    area: Rect,
    key: &Key,
    baseline: &Overrides,
    edited: &Overrides,
) {
    let (name, theme) = (text::title(key.path().last().unwrap_or(&"")), painter.theme);
    let [before, now] =
        [baseline, edited].map(|values| painter.styled(key.show(values.get(key))).into_owned());
    let (room, style) = (
        usize::from(area.width).saturating_sub(name.width() + 1),
        if before == now {
            theme.tone(Tone::Plain)
        } else {
            theme.tone(Tone::Changed).bold()
        },
    );
    if now.width() > room.max(14) {
        let rest = painter.left(area, &format!("{name} "), theme.tone(Tone::Plain));
        painter.left(rest, &now, style);
        return;
    }
    let mut rest = painter.right(area, &now, style);
    if before != now && before.width() + now.width() + 3 <= room {
        rest = painter.right(rest, &format!("{before} → "), theme.tone(Tone::Dim));
    }
    painter.left(
        span(rest, 0, usize::from(rest.width).saturating_sub(1)),
        &name,
        theme.tone(Tone::Plain),
    );
}
