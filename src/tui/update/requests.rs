//! Asking the workers for a snapshot or a page, and cancelling that.

use std::sync::Arc;

use crate::{
    analysis::backtest::Yardstick,
    params::Decision,
    report::{
        page::{Link, Page, Tone},
        pages::data,
    },
    snapshot::{
        Folder,
        import::{ImportRequest, Settlement},
    },
    tui::{
        state::{App, Editor, Effect, Freshness, Impact},
        work::{PageRequest, Setting, Task, TaskKind, WorkOrder},
    },
};

/// Hands a task to the workers. From now on no answer to an earlier one of its kind is taken in.
pub(super) fn submit(app: &mut App, task: Task) {
    let order = WorkOrder::new(task, &mut app.awaited);
    app.effects.push(Effect::Submit(order));
}

/// Stops the task of a kind, and takes in nothing more that it says.
pub(super) fn abandon(app: &mut App, kind: TaskKind) {
    app.awaited.withdraw(kind);
    app.effects.push(Effect::Cancel(kind));
}

/// Asks for a snapshot. The one in hand stays until that has loaded.
pub(super) fn load(app: &mut App, folder: Folder) {
    abandon(app, TaskKind::Page);
    app.freshness = Freshness::Loading;
    submit(app, Task::Load(folder));
}

/// Has a row added to the snapshot, which is then read again.
pub(super) fn settle(app: &mut App, settlement: Settlement) {
    abandon(app, TaskKind::Page);
    app.freshness = Freshness::Loading;
    submit(app, Task::Settle(app.folder.clone(), settlement));
}

/// Has the what-if of `setting` recorded on these terms, and the snapshot read again.
pub(super) fn decide(app: &mut App, setting: Setting, terms: Decision) {
    abandon(app, TaskKind::Page);
    app.freshness = Freshness::Loading;
    submit(app, Task::Decide(Box::new((setting, terms))));
}

/// Has files added to the snapshot, which is then read again.
pub(super) fn import(app: &mut App, request: Arc<ImportRequest>) {
    abandon(app, TaskKind::Page);
    app.freshness = Freshness::Loading;
    submit(app, Task::Import(request));
}

pub(super) fn reload(app: &mut App) {
    load(app, app.folder.clone());
}

/// Gives up the load under way, with the keys that were typed for its snapshot.
pub(super) fn cancel_load(app: &mut App) {
    abandon(app, TaskKind::Load);
    app.typed_ahead.clear();
    app.freshness = Freshness::Current;
    if app.session.is_some() {
        app.tell(
            Tone::Warn,
            "Load cancelled: these are still the figures from before",
        );
    } else if app.problems.is_some() {
        app.tell(
            Tone::Warn,
            "Load cancelled: these are still the problems from before",
        );
    }
    refresh(app);
}

/// Asks for the page on show, under the day, run and what-if as they now are.
pub(super) fn refresh(app: &mut App) {
    if app.freshness == Freshness::Loading {
        return;
    }
    if let Link::Import(step) = app.pane().link.clone() {
        app.freshness = Freshness::Asked;
        submit(app, Task::ImportPage(step));
        return;
    }
    let Some(setting) = app.setting() else {
        let page = page_without_snapshot(app);
        app.pane_mut().show(page);
        return;
    };
    match changed_yardstick(app) {
        Some(yardstick) => app.impact = Impact::new(yardstick),
        None => app.impact.mark_outdated(),
    }
    app.freshness = Freshness::Asked;
    let request = PageRequest {
        setting,
        address: app.pane().address(),
        yardstick: app.editor.as_ref().map(Editor::yardstick),
    };
    submit(app, Task::Page(Box::new(request)));
}

/// What every screen shows while there is no snapshot: why not.
fn page_without_snapshot(app: &App) -> Page {
    match (&app.pane().link, &app.problems) {
        (Link::Line(file, line), _) => data::line(&app.folder, file, *line),
        (_, Some(problems)) => data::problems(problems),
        (_, None) => Page::message(
            "No snapshot",
            "No snapshot is loaded. :reload reads it again, :open PATH reads another, and q quits.",
        ),
    }
}

/// Asks again where what is shown depends on a cursor that has moved.
pub(super) fn follow_cursors(app: &mut App) {
    // While a page is on its way, its arrival brings the question up again.
    let has_page = matches!(app.freshness, Freshness::Current | Freshness::Working);
    if matches!(app.pane().link, Link::Import(_)) {
        return;
    }
    if (has_page && app.pane().preview_is_stale()) || changed_yardstick(app).is_some() {
        refresh(app);
    }
}

/// The back-test that the editor's cursor calls for, if it is not the one on show.
fn changed_yardstick(app: &App) -> Option<Yardstick> {
    let wanted = app.editor.as_ref().map(Editor::yardstick);
    wanted.filter(|wanted| *wanted != app.impact.yardstick)
}
