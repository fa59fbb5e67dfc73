//! The lines above every page: the title with the status, the screens, and the breadcrumb.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::{area::Slices, paint::Painter};
use crate::{
    domain::text,
    report::page::Tone,
    tui::{
        screen::Screen,
        state::{App, Freshness, MouseTarget},
        work::Totals,
    },
};

/// With more lines than this, a blank one follows the header.
const SPACIOUS_HEIGHT: usize = 30;
/// From this width on, the status is written out.
const SPACIOUS_WIDTH: usize = 100;
/// The program is named only if so many cells are left beside the day and the run.
const ROOM_FOR_PROGRAM_NAME: usize = 26;
/// A snapshot's name is left out before it is cut shorter than this.
const SHORTEST_SNAPSHOT_NAME: usize = 6;
const LONGEST_WHAT_IF_NAME: usize = 24;
const DOT: &str = " · ";
const STEP: &str = " › ";

/// How much there is around a page.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Chrome {
    Full,
    /// One line for the breadcrumb and the status, and neither headline nor tabs.
    Compact,
}

/// Draws the header at the top of an area, and gives the rest.
pub(super) fn draw(app: &App, painter: &mut Painter<'_>, area: Rect, chrome: Chrome) -> Rect {
    let top = area.line(0);
    painter.tint(top, painter.theme.bar());
    let beside_status = status(app, painter, top).after(1);
    if chrome == Chrome::Compact {
        breadcrumb(app, painter, beside_status);
        return area.below(1);
    }
    title(app, painter, beside_status);
    screens(app, painter, area.line(1));
    let mut rest = area.below(2);
    if !app.trail().is_at_top() {
        breadcrumb(app, painter, rest.line(0).after(1));
        rest = rest.below(1);
    }
    if area.lines() > SPACIOUS_HEIGHT {
        rest.below(1)
    } else {
        rest
    }
}

/// The program, the snapshot, the day and run, and the currency. The day and run are the last to give way.
fn title(app: &App, painter: &mut Painter<'_>, area: Rect) {
    let moment = app
        .moment()
        .map(|moment| format!("{}{DOT}{} run ", moment.day, moment.run))
        .unwrap_or_default();
    let mut rest = area;
    if rest.cells() > moment.width() + ROOM_FOR_PROGRAM_NAME {
        rest = painter.left(
            rest,
            "margindesk  ",
            painter.theme.tone(Tone::Accent).bold(),
        );
    }
    let Ok(snapshot) = app.snapshot() else {
        return;
    };
    let room_for_name = rest.cells().saturating_sub(DOT.width() + moment.width());
    if room_for_name >= SHORTEST_SNAPSHOT_NAME && !snapshot.name.is_empty() {
        let unused = painter.write(rest.span(0, room_for_name), &snapshot.name, Tone::Strong);
        rest = painter.write(rest.after(room_for_name - unused.cells()), DOT, Tone::Dim);
    }
    rest = painter.write(rest, &moment, Tone::Plain);
    let currency = format!("· {} ", snapshot.base);
    if currency.width() <= rest.cells() {
        painter.write(rest, &currency, Tone::Plain);
    }
}

/// The what-if's badge and whether the figures are current, from the right. Gives what is left of the line.
fn status(app: &App, painter: &mut Painter<'_>, area: Rect) -> Rect {
    let theme = painter.theme;
    let is_spacious = area.cells() >= SPACIOUS_WIDTH;
    let mut rest = area;
    if app.show_baseline {
        rest = painter.right(rest, " BASELINE · b goes back ", theme.badge(Tone::Accent));
    } else {
        if !app.edits.is_empty() {
            rest = painter.right(
                rest,
                &what_if_badge(app, painter, is_spacious),
                theme.badge(Tone::Changed),
            );
        }
        if app.totals.is_some_and(|totals| totals.is_past_legal_limit) {
            let warning = if is_spacious {
                " PAST A LEGAL LIMIT "
            } else {
                " §! "
            };
            rest = painter.right(rest, warning, theme.badge(Tone::Warn));
        }
    }
    if app.is_reporting() {
        rest = painter.write_right(rest, " writing a report… ", Tone::Warn);
    }
    let freshness = match app.freshness {
        Freshness::Current => return rest,
        Freshness::Loading => " loading… ".into(),
        Freshness::Asked => " updating… ".into(),
        Freshness::Working if app.progress.is_countable() => {
            format!(" working {}% ", app.progress.percent())
        }
        Freshness::Working => " working… ".into(),
        Freshness::Abandoned => " not current ".into(),
    };
    painter.write_right(rest, &freshness, Tone::Warn)
}

/// Such as ` WHAT-IF · tighter* · 2 changes · +2,768 (+20.0%) `.
fn what_if_badge(app: &App, painter: &Painter<'_>, is_spacious: bool) -> String {
    let what_if = app.edits.current();
    let mut parts = vec!["WHAT-IF".to_owned()];
    if is_spacious {
        if let Some(name) = &what_if.name {
            let name: String = name.chars().take(LONGEST_WHAT_IF_NAME).collect();
            parts.push(if app.edits.is_unsaved() {
                name + "*"
            } else {
                name
            });
        }
        parts.push(text::count(what_if.edits.len(), "change"));
    }
    // While a page is asked for, the totals in hand may be those of the what-if before.
    if let Some(totals) = app.totals
        && app.freshness != Freshness::Asked
    {
        parts.push(painter.styled(cost(totals)).into_owned());
    }
    format!(" {} ", parts.join(DOT))
}

/// What a what-if adds to the total requirement, as an amount and in percent.
fn cost(totals: Totals) -> String {
    let baseline = totals.requirement.baseline.to_f64();
    let change = (totals.requirement.what_if - totals.requirement.baseline).to_f64();
    let mut cost = text::signed(text::fixed(change, 0));
    if baseline > 0.0 {
        cost += &format!(
            " ({}%)",
            text::signed(text::fixed(100.0 * change / baseline, 1))
        );
    }
    if totals.is_partial {
        cost += " partial";
    }
    cost
}

/// Each screen's digit and name; where that does not fit, its short name; and at last only that of the one on show.
fn screens(app: &App, painter: &mut Painter<'_>, area: Rect) {
    let full_width: usize = Screen::ALL
        .iter()
        .map(|screen| " 1  ".len() + screen.name().width())
        .sum();
    let short_width: usize = Screen::ALL
        .iter()
        .map(|screen| " 1 ".len() + screen.short_name().width())
        .sum();
    let mut rest = area;
    for &screen in Screen::ALL {
        let is_on_show = screen == app.screen;
        let start = rest;
        let mut digit = screen.number().to_string();
        let mut name = String::new();
        if full_width <= area.cells() {
            digit.insert(0, ' ');
            name = format!(" {} ", screen.name());
        } else {
            rest = rest.after(1);
            if short_width < area.cells() || is_on_show {
                name = format!(" {}", screen.short_name());
            }
        }
        if is_on_show {
            rest = painter.left(rest, &(digit + &name), painter.theme.badge(Tone::Accent));
        } else {
            rest = painter.write(rest, &digit, Tone::Dim);
            rest = painter.write(rest, &name, Tone::Plain);
        }
        painter.add_target(
            start.span(0, start.cells() - rest.cells()),
            MouseTarget::Screen(screen),
        );
    }
}

/// The way down to the page on show. Where it is too long, earlier steps shrink to their first word, and then go.
fn breadcrumb(app: &App, painter: &mut Painter<'_>, area: Rect) {
    let mut steps = vec![app.screen.name()];
    steps.extend(app.trail().below().iter().map(|pane| pane.title.as_str()));
    steps.dedup();
    let last = steps.pop().unwrap_or_default();
    let room = area.cells().saturating_sub(last.width());
    if joined(&steps).width() > room {
        for step in &mut steps {
            *step = step.split(' ').next().unwrap_or_default();
        }
    }
    while joined(&steps).width() > room {
        steps.remove(0);
    }
    let rest = painter.write(area, &joined(&steps), Tone::Dim);
    painter.write(rest, last, Tone::Strong);
}

fn joined(steps: &[&str]) -> String {
    steps.iter().flat_map(|step| [*step, STEP]).collect()
}
