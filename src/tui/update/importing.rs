//! Importing a file: from choosing it, through its plan, to writing it.

use std::{path::PathBuf, sync::Arc};

use super::{prompts, requests};
use crate::{
    report::{
        page::{ImportStep, Link},
        pages::import::plan_for,
    },
    snapshot::{
        Folder,
        import::{ImportRequest, Setting},
    },
    tui::{
        command::PaletteCommand,
        complaint::Complaint,
        screen::Screen,
        state::{App, Pane, Prompt, Purpose},
        store::expand_home,
    },
};

/// `:import [FILE]`, which belongs to the Data screen.
pub(super) fn start(app: &mut App, file: &str) -> Result<(), Complaint> {
    let root = root(app)?;
    let step = match file.trim_matches('"') {
        "" => ImportStep::ChooseFile(root),
        file if expand_home(file).exists() => plan_for(&root, expand_home(file)),
        file => return Err(Complaint::NoSuchFile(file.into())),
    };
    app.screen = Screen::Data;
    app.trail_mut().go_to_top();
    app.focus_editor(false);
    go_down(app, step);
    Ok(())
}

fn root(app: &App) -> Result<PathBuf, Complaint> {
    match &app.folder {
        Folder::Disk(root) => Ok(root.clone()),
        _ => Err(Complaint::NotOnDisk),
    }
}

fn go_down(app: &mut App, step: ImportStep) {
    app.trail_mut().go_down(Pane::new(Link::Import(step)));
    requests::refresh(app);
}

pub(super) fn follow(app: &mut App, step: ImportStep) {
    match step {
        ImportStep::AskForFile => prompts::begin_command(app, PaletteCommand::Import, ""),
        ImportStep::Ask(request, setting) => {
            let value = setting.value(&request.hints);
            app.prompt = Some(Prompt::new(
                Purpose::ImportSetting(request, setting),
                &value,
            ));
        }
        ImportStep::Apply(request) => requests::import(app, request),
        ImportStep::Plan(request) => show_plan(app, request),
        page => go_down(app, page),
    }
}

/// A changed plan takes the place of the one that it was made from, which keeps its cursor.
fn show_plan(app: &mut App, request: Arc<ImportRequest>) {
    if let Link::Import(ImportStep::ChooseRole(..) | ImportStep::ChooseTable(_)) = app.pane().link {
        app.trail_mut().go_up();
    }
    if let Link::Import(ImportStep::Plan(_)) = app.pane().link {
        app.pane_mut().link = Link::Import(ImportStep::Plan(request));
        requests::refresh(app);
    } else {
        go_down(app, ImportStep::Plan(request));
    }
}

pub(super) fn set_typed(
    app: &mut App,
    request: &ImportRequest,
    setting: Setting,
    text: &str,
) -> Result<(), Complaint> {
    let hints = setting.with_text(&request.hints, text)?;
    show_plan(
        app,
        Arc::new(ImportRequest {
            hints,
            ..request.clone()
        }),
    );
    Ok(())
}

/// A folder without any table opens on the files that could fill it.
pub(super) fn offer_for_empty_folder(app: &mut App) {
    if let Ok(root) = root(app)
        && app.folder.has_no_table()
    {
        app.trail_mut()
            .go_down(Pane::new(Link::Import(ImportStep::ChooseFile(root))));
    }
}
