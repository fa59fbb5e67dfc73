//! What each of the palette's commands does.

use std::path::PathBuf;

use super::{
    data_edits, deciding,
    export::{self, ReportArguments},
    importing, navigation, preferences, requests, validation, what_if,
};
use crate::{
    params::Key,
    report::page::Link,
    snapshot::Folder,
    tui::{
        command::{PaletteCommand, split_word},
        complaint::Complaint,
        state::{App, Effect, Question},
        store::expand_home,
    },
};

/// Runs a line of the palette. If that would write over a file, it asks first.
pub(super) fn run_line(app: &mut App, line: &str) -> Result<(), Complaint> {
    let (name, arguments) = split_word(line.trim());
    let Ok(command) = name.parse::<PaletteCommand>() else {
        return Err(Complaint::UnknownCommand { name: name.into() });
    };
    if arguments.is_empty() && command.needs_arguments() {
        return Err(Complaint::Usage(command));
    }
    if let Some(path) = file_at_risk(app, command, arguments)
        && path.exists()
    {
        let arguments = arguments.into();
        app.question = Some(Question::Replace {
            path,
            command,
            arguments,
        });
        return Ok(());
    }
    run(app, command, arguments)
}

/// The file that a command writes, unless that is the what-if's own.
fn file_at_risk(app: &App, command: PaletteCommand, arguments: &str) -> Option<PathBuf> {
    match command {
        PaletteCommand::Save if app.edits.current().name.as_deref() == Some(arguments) => None,
        PaletteCommand::Save => Some(app.store.what_if_path(arguments)),
        PaletteCommand::Export => Some(expand_home(arguments)),
        PaletteCommand::Report => Some(ReportArguments::read(arguments).ok()?.path),
        PaletteCommand::Notice => Some(ReportArguments::of_notice(arguments).ok()?.path),
        _ => None,
    }
}

/// Runs a command without asking anything first.
pub(super) fn run(
    app: &mut App,
    command: PaletteCommand,
    arguments: &str,
) -> Result<(), Complaint> {
    use PaletteCommand::*;
    match command {
        Account => navigation::go_to_account(app, arguments)?,
        Member => navigation::go_to_member(app, arguments)?,
        Pamp => navigation::go_to_instrument(app, arguments)?,
        Grid => navigation::go_to_grid(app, arguments)?,
        Drill => navigation::go_to_drill(app),

        Set => set(app, arguments)?,
        Shock => data_edits::add(app, arguments, data_edits::shock)?,
        Trade => data_edits::add(app, arguments, data_edits::trade)?,
        Remove => data_edits::add(app, arguments, data_edits::remove)?,
        Rating => data_edits::add(app, arguments, data_edits::rating)?,
        Model => data_edits::add(app, arguments, data_edits::model)?,
        PowerRating => data_edits::add(app, arguments, data_edits::power_rating)?,
        Collateral => data_edits::add(app, arguments, data_edits::collateral)?,
        Reset => what_if::drop_all_edits(app),
        Adopt => deciding::adopt(app)?,
        Register => validation::open(app, command, arguments, validation::register)?,
        Reconcile => validation::open(app, command, arguments, |_, _| Ok(Link::Reconcile))?,
        Notice => export::start_report(app, ReportArguments::of_notice(arguments)?)?,
        Save => what_if::save(app, arguments)?,
        Load => what_if::load(app, arguments)?,

        WhatIf => validation::open(app, command, arguments, validation::edits)?,
        Compare => validation::open(app, command, arguments, validation::compare)?,
        Since => validation::open(app, command, arguments, validation::since)?,
        Sweep => validation::open(app, command, arguments, validation::sweep)?,
        Seek => validation::open(app, command, arguments, validation::seek)?,
        Sensitivity => validation::open(app, command, arguments, validation::sensitivity)?,
        Pooled => validation::open(app, command, arguments, |_, _| Ok(Link::Pooled))?,
        Legal => validation::open(app, command, arguments, |_, _| Ok(Link::Legal))?,
        Simulate => validation::open(app, command, arguments, validation::simulate)?,
        Challenger => validation::open(app, command, arguments, validation::challenger)?,

        Date => go_to_day(app, arguments)?,
        Run => go_to_run(app, arguments)?,
        Open => requests::load(app, Folder::Disk(expand_home(arguments))),
        Reload => requests::reload(app),
        Import => importing::start(app, arguments)?,

        Export => export::export(app, &expand_home(arguments))?,
        Report => export::start_report(app, ReportArguments::read(arguments)?)?,

        Theme => preferences::set_theme(app, arguments)?,
        Numbers => preferences::set_numbers(app, arguments)?,
        Mouse => preferences::set_mouse(app, arguments)?,
        Help => app.help_top = Some(0),
        Quit => quit(app),
    }
    Ok(())
}

/// `KEY VALUE` or `KEY=VALUE`. A value may hold `=` itself, as a table does.
fn set(app: &mut App, arguments: &str) -> Result<(), Complaint> {
    let (key, value) = match arguments.split_once('=') {
        Some((key, value)) if !key.trim().contains(' ') => (key, value),
        _ => split_word(arguments),
    };
    what_if::set_typed(app, Key::parse(key)?, value)
}

/// Without a date, goes to the snapshot's own day.
fn go_to_day(app: &mut App, date: &str) -> Result<(), Complaint> {
    app.day = if date.is_empty() {
        None
    } else {
        Some(date.parse()?)
    };
    requests::refresh(app);
    Ok(())
}

fn go_to_run(app: &mut App, word: &str) -> Result<(), Complaint> {
    app.run = word.parse()?;
    requests::refresh(app);
    Ok(())
}

/// Quits, or asks first if something would be lost.
pub(super) fn quit(app: &mut App) {
    if app.edits.is_unsaved() {
        let changes = app.edits.current().edits.len();
        app.question = Some(Question::QuitWithUnsaved { changes });
    } else if app.is_reporting() {
        app.question = Some(Question::QuitWithReport);
    } else {
        app.effects.push(Effect::Quit);
    }
}
