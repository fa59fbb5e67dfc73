//! The palette's commands that open a page of the Validation screen: comparisons, sweeps, remedies and simulations.
//!
//! Each reads its command's words into the [`Link`] of that page.

use super::route;
use crate::{
    analysis::{
        remedy::{Goal, Question, read_coverage, read_peak_to_trough},
        sweep::Axes,
    },
    domain::{text, typed_number},
    params::{Key, KeyPrefix},
    report::page::Link,
    snapshot::limits::AMOUNT,
    tui::{
        command::{PaletteCommand, words},
        complaint::Complaint,
        screen::Screen,
        state::{App, Pane},
    },
};

/// How many steps a sweep takes to either side of a parameter's value, where no values are given: if it is swept
/// alone, and if it is one side of a grid.
pub(super) const STEPS_ALONE: i32 = 5;
const STEPS_IN_GRID: i32 = 2;

/// Reads a command's words into the link of its page.
type LinkReader = fn(&App, &[&str]) -> Result<Link, Complaint>;

/// Goes to the page that a command's arguments describe.
pub(super) fn open(
    app: &mut App,
    command: PaletteCommand,
    arguments: &str,
    read: LinkReader,
) -> Result<(), Complaint> {
    if app.session.is_none() {
        return Err(Complaint::NoSnapshot);
    }
    let link = read(app, &words(arguments))?;
    route::go(
        app,
        Screen::Validation,
        [Pane::titled(link, text::title(command.name()))],
    );
    Ok(())
}

/// No arguments.
pub(super) fn edits(_: &App, words: &[&str]) -> Result<Link, Complaint> {
    if !words.is_empty() {
        return Err(Complaint::Usage(PaletteCommand::WhatIf));
    }
    Ok(Link::WhatIf)
}

/// `NAME`, which may hold spaces.
pub(super) fn compare(app: &App, words: &[&str]) -> Result<Link, Complaint> {
    Ok(Link::Compare(app.store.what_if(&words.join(" "))?))
}

/// `[KEY]`
pub(super) fn register(_: &App, words: &[&str]) -> Result<Link, Complaint> {
    if words.is_empty() {
        return Ok(Link::Register);
    }
    Ok(Link::Timeline(Key::parse(&words.join(" "))?))
}

/// `DATE`
pub(super) fn since(_: &App, words: &[&str]) -> Result<Link, Complaint> {
    let [day] = *words else {
        return Err(Complaint::Usage(PaletteCommand::Since));
    };
    Ok(Link::DayOnDay(day.parse()?))
}

/// `[ACCOUNT]`
pub(super) fn challenger(app: &App, words: &[&str]) -> Result<Link, Complaint> {
    match *words {
        [] => Ok(Link::Challengers),
        [account] => Ok(Link::Challenger(app.snapshot()?.find_account(account)?)),
        _ => Err(Complaint::Usage(PaletteCommand::Challenger)),
    }
}

/// `ACCOUNT [INSTRUMENT QUANTITY]`
pub(super) fn simulate(app: &App, words: &[&str]) -> Result<Link, Complaint> {
    let snapshot = app.snapshot()?;
    match *words {
        [account] => Ok(Link::Simulate(snapshot.find_account(account)?, None)),
        [account, instrument, quantity] => {
            let quantity = typed_number::number(quantity)?.clamp(-AMOUNT, AMOUNT);
            let account = snapshot.find_account(account)?;
            let instrument = snapshot.find_instrument(instrument)?;
            Ok(Link::Simulate(account, Some((instrument, quantity))))
        }
        _ => Err(Complaint::Usage(PaletteCommand::Simulate)),
    }
}

/// `KEY… COVERAGE [PEAK_TO_TROUGH]`
pub(super) fn seek(_: &App, words: &[&str]) -> Result<Link, Complaint> {
    let is_figure = |word: &&str| word.starts_with(|first: char| first.is_ascii_digit());
    let (keys, figures) = words.split_at(words.iter().position(is_figure).unwrap_or(words.len()));
    if keys.is_empty() || !(1..=2).contains(&figures.len()) {
        return Err(Complaint::Usage(PaletteCommand::Seek));
    }
    let keys = keys.iter().map(|key| Key::parse(key));
    let goal = Goal {
        coverage: read_coverage(figures[0])?,
        peak_to_trough: figures
            .get(1)
            .map(|most| read_peak_to_trough(most))
            .transpose()?,
    };
    Ok(Link::Remedy(Question::new(
        keys.collect::<Result<_, _>>()?,
        None,
        goal,
    )?))
}

/// `[KEY]`, which may be the first words of some keys.
pub(super) fn sensitivity(_: &App, words: &[&str]) -> Result<Link, Complaint> {
    let prefixes = words.iter().map(|word| KeyPrefix::parse(word));
    Ok(Link::Sensitivity(prefixes.collect::<Result<_, _>>()?))
}

/// Keys, each followed by its values or left to take some steps around its current one.
pub(super) fn sweep(app: &App, words: &[&str]) -> Result<Link, Complaint> {
    let mut axes: Vec<(Key, Vec<toml::Value>)> = Vec::new();
    for word in words {
        match (Key::parse(word), axes.last_mut()) {
            (Ok(key), _) => axes.push((key, Vec::new())),
            (Err(_), Some((key, values))) => values.extend(key.read_typed_values(word)?),
            (Err(unknown), None) => return Err(unknown.into()),
        }
    }
    let current = app.parameters().what_if;
    let steps = if axes.len() > 1 {
        STEPS_IN_GRID
    } else {
        STEPS_ALONE
    };
    for (key, values) in &mut axes {
        if values.is_empty() {
            *values = Axes::around(key, current.get(key), steps);
        }
    }
    Ok(Link::Sweep(Axes::new(axes)?))
}
