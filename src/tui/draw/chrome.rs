//! The lines above and below every page: title, screens, breadcrumb and footer.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::paint::{Painter, line, span};
use crate::{
    domain::text,
    report::page::{Body, Link, Tone},
    tui::{
        app::{App, SCREENS, State},
        keys::{Action, BINDINGS, Binding, Scope},
        mouse::Target,
    },
};

/// Gives the number of lines taken.
pub(super) fn header(app: &App, painter: &mut Painter<'_>, area: Rect, compact: bool) -> usize {
    let top = line(area, 0);
    painter.tint(top, painter.theme.bar());
    let rest = status(app, painter, top);
    if compact {
        breadcrumb(app, painter, span(rest, 1, usize::MAX));
        return 1;
    }
    title(app, painter, rest);
    screens(app, painter, line(area, 1));
    if app.stacks[app.screen].len() == 1 {
        return 2 + usize::from(area.height > 30);
    }
    breadcrumb(app, painter, span(line(area, 2), 1, usize::MAX));
    3 + usize::from(area.height > 30)
}

fn title(app: &App, painter: &mut Painter<'_>, area: Rect) {
    let (theme, moment) = (
        painter.theme,
        app.moment()
            .map(|moment| format!("{} · {} run ", moment.day, moment.run))
            .unwrap_or_default(),
    );
    let name = app
        .snapshot()
        .map(|snapshot| snapshot.name.clone())
        .unwrap_or_default();
    let mut rest = span(area, 1, usize::MAX);
    if usize::from(rest.width) > moment.width() + 26 {
        rest = painter.left(rest, "margindesk  ", theme.tone(Tone::Accent).bold());
    }
    let room = usize::from(rest.width).saturating_sub(moment.width() + 3);
    if room >= 6 && !name.is_empty() {
        let after = painter.left(span(rest, 0, room), &name, theme.tone(Tone::Strong));
        rest = painter.left(
            span(rest, (after.x - rest.x).into(), usize::MAX),
            " · ",
            theme.tone(Tone::Dim),
        );
    }
    rest = painter.left(rest, &moment, theme.tone(Tone::Plain));
    let currency = app
        .snapshot()
        .map(|snapshot| format!("· {} ", snapshot.base))
        .unwrap_or_default();
    if currency.width() <= rest.width.into() {
        painter.left(rest, &currency, theme.tone(Tone::Plain));
    }
}

/// The what-if's badge and whether the figures are current, from the right. Gives what is left of the line.
fn status(app: &App, painter: &mut Painter<'_>, area: Rect) -> Rect {
    let (theme, what_if) = (painter.theme, app.edits.current());
    let mut rest = area;
    if app.show_baseline {
        rest = painter.right(rest, " BASELINE · b goes back ", theme.badge(Tone::Accent));
    } else if !what_if.edits.is_empty() {
        let mut parts = vec!["WHAT-IF".to_owned()];
        if area.width >= 100 {
            parts.extend(what_if.name.as_ref().map(|name| {
                name.chars().take(24).collect::<String>()
                    + if app.edits.is_unsaved() { "*" } else { "" }
            }));
            parts.push(text::count(what_if.edits.len(), "change"));
        }
        parts.extend(
            app.totals
                .filter(|_| app.state != State::Asked)
                .map(|totals| {
                    let change = (totals.what_if - totals.baseline).to_f64();
                    let share = (totals.baseline.to_f64() > 0.0).then(|| {
                        text::signed(text::fixed(100.0 * change / totals.baseline.to_f64(), 1))
                    });
                    let share = share
                        .map(|share| format!(" ({share}%)"))
                        .unwrap_or_default();
                    painter
                        .styled(format!(
                            "{}{share}{}",
                            text::signed(text::fixed(change, 0)),
                            if totals.partial { " partial" } else { "" }
                        ))
                        .into_owned()
                }),
        );
        rest = painter.right(
            rest,
            &format!(" {} ", parts.join(" · ")),
            theme.badge(Tone::Changed),
        );
    }
    if app.totals.is_some_and(|totals| totals.below_legal) && !app.show_baseline {
        rest = painter.right(
            rest,
            if area.width >= 100 {
                " PAST A LEGAL LIMIT "
            } else {
                " §! "
            },
            theme.badge(Tone::Warn),
        );
    }
    if app.reporting {
        rest = painter.right(rest, " writing a report… ", theme.tone(Tone::Warn));
    }
    let state = match (app.state, app.progress) {
        (State::Current, _) => return rest,
        (State::Loading, _) => " loading… ".into(),
        (State::Cancelled, _) => " not current ".into(),
        (State::Working, (done, planned)) if planned > 1 => {
            format!(" working {}% ", 100 * done.min(planned) / planned)
        }
        (State::Working, _) => " working… ".into(),
        (State::Asked, _) => " updating… ".into(),
    };
    painter.right(rest, &state, theme.tone(Tone::Warn))
}

fn screens(app: &App, painter: &mut Painter<'_>, area: Rect) {
    let full: usize = SCREENS.iter().map(|(name, ..)| name.width() + 4).sum();
    let short: usize = SCREENS.iter().map(|(_, short, _)| short.width() + 3).sum();
    let (wide, theme) = (full <= area.width.into(), painter.theme);
    let mut rest = area;
    for (at, (name, brief, _)) in SCREENS.iter().enumerate() {
        let (start, current) = (rest, at == app.screen);
        let name = if wide {
            name
        } else if short < area.width.into() || current {
            brief
        } else {
            ""
        };
        let style = |tone: Tone| {
            if current {
                theme.badge(Tone::Accent)
            } else {
                theme.tone(tone)
            }
        };
        let (space, padding) = (
            if name.is_empty() { "" } else { " " },
            if wide { " " } else { "" },
        );
        rest = painter.left(
            span(rest, usize::from(!wide), usize::MAX),
            &format!("{padding}{}", at + 1),
            style(Tone::Dim),
        );
        rest = painter.left(rest, &format!("{space}{name}{padding}"), style(Tone::Plain));
        painter.targets.push((
            span(start, 0, (start.width - rest.width).into()),
            Target::Screen(at),
        ));
    }
}

/// Where the trail is too long, earlier steps shrink to their first word, and then go.
fn breadcrumb(app: &App, painter: &mut Painter<'_>, area: Rect) {
    let stack = &app.stacks[app.screen];
    let mut steps: Vec<&str> = std::iter::once(SCREENS[app.screen].0)
        .chain(stack[1..].iter().map(|pane| pane.title.as_str()))
        .collect();
    steps.dedup();
    let last = steps.pop().unwrap_or_default();
    let too_long = |steps: &[&str]| {
        steps.iter().map(|step| step.width() + 3).sum::<usize>() + last.width() > area.width.into()
    };
    if too_long(&steps) {
        steps
            .iter_mut()
            .for_each(|step| *step = step.split(' ').next().unwrap_or_default());
    }
    while too_long(&steps) && !steps.is_empty() {
        steps.remove(0);
    }
    let trail: String = steps.iter().map(|step| format!("{step} › ")).collect();
    let rest = painter.left(area, &trail, painter.theme.tone(Tone::Dim));
    painter.left(rest, last, painter.theme.tone(Tone::Strong));
}

/// The prompt, or the keys that matter now. Gives the place of the text cursor.
pub(super) fn footer(app: &App, painter: &mut Painter<'_>, area: Rect) -> Option<(u16, u16)> {
    let theme = painter.theme;
    painter.tint(area, theme.bar());
    let mut rest = span(area, 1, usize::MAX);
    if let Some(prompt) = &app.prompt {
        let after = painter.left(
            span(rest, 0, usize::from(rest.width) * 2 / 3),
            &prompt.label(),
            theme.tone(Tone::Accent).bold(),
        );
        rest = span(area, (after.x - area.x).into(), usize::MAX);
        if prompt.input.value().width() + 16 < rest.width.into() {
            rest = painter.right(rest, " Esc cancels ", theme.tone(Tone::Dim));
        }
        let skipped = prompt
            .input
            .visual_scroll(usize::from(rest.width).saturating_sub(2));
        let mut passed = 0;
        let hidden = |letter: &char| {
            let before = passed;
            passed += unicode_width::UnicodeWidthChar::width(*letter).unwrap_or(0);
            before < skipped
        };
        painter.left(
            rest,
            &prompt
                .input
                .value()
                .chars()
                .skip_while(hidden)
                .collect::<String>(),
            theme.tone(Tone::Strong),
        );
        if let Some(from) = prompt.offered_from.filter(|_| skipped == 0) {
            let (kept, offered) = prompt.input.value().split_at(from);
            painter.tint(span(rest, kept.width(), offered.width()), theme.cursor());
        }
        return Some((
            rest.x
                + prompt
                    .input
                    .visual_cursor()
                    .saturating_sub(skipped)
                    .min(rest.width.into()) as u16,
            rest.y,
        ));
    }
    let mut hints: Vec<&str> = BINDINGS
        .iter()
        .filter(|binding| is_useful(app, binding))
        .map(|binding| hint(app, binding))
        .collect();
    // Help and quit, the last two, always stay.
    while hints.len() > 2
        && hints.iter().map(|hint| hint.width() + 2).sum::<usize>() > area.width.into()
    {
        hints.remove(hints.len() - 3);
    }
    let spacious = hints.iter().map(|hint| hint.width() + 3).sum::<usize>() < area.width.into();
    for (key, word) in hints.iter().filter_map(|hint| hint.split_once(' ')) {
        rest = painter.left(rest, key, theme.tone(Tone::Accent).bold());
        rest = span(
            painter.left(rest, &format!(" {word}"), theme.tone(Tone::Dim)),
            if spacious { 3 } else { 2 },
            usize::MAX,
        );
    }
    None
}

fn hint(app: &App, binding: &Binding) -> &'static str {
    match (binding.action, app.pane().target()) {
        (Action::Open, Some(Link::Parameter(_))) => "Enter parameter",
        (Action::Open, Some(Link::Adopt(_))) => "Enter adopt",
        (Action::Open, Some(Link::Reason(_))) => "Enter reason",
        _ => binding.hint,
    }
}

fn is_useful(app: &App, binding: &Binding) -> bool {
    let (pane, in_editor) = (app.pane(), app.in_editor());
    let in_table = matches!(pane.body(), Some(Body::Table(table)) if !table.is_terms());
    let useful = match binding.action {
        Action::Open => pane.target().is_some(),
        Action::Back => {
            in_editor || app.stacks[app.screen].len() > 1 || app.state == State::Working
        }
        Action::Parameters => !in_editor,
        Action::NextPanel => pane.stops.len() > 1 || app.editor.is_some(),
        Action::Exclude => app.tick().is_some(),
        Action::Export | Action::CopyRow => {
            !matches!(pane.body(), None | Some(Body::Text(_) | Body::Pending))
        }
        Action::Sort => in_table,
        Action::Filter => in_table || in_editor,
        Action::Undo => app.edits.can_undo(),
        Action::Redo => app.edits.can_redo(),
        Action::Save => app.edits.is_unsaved(),
        _ => binding.scope != Scope::WhatIf || !app.edits.current().edits.is_empty(),
    };
    useful && binding.applies(in_editor) && !binding.hint.is_empty()
}
