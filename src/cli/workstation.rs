//! `margindesk [SNAPSHOT]`

use std::{
    io::{self, IsTerminal},
    path::{Path, PathBuf},
};

use clap::CommandFactory;

use super::{
    args::{Cli, RunChoice},
    invocation,
    outcome::{Failure, Outcome, Usage},
};
use crate::{
    domain::text,
    snapshot::Problems,
    tui::{self, Ending, Start},
    work::Store,
};

pub(super) fn open(snapshot: Option<PathBuf>, scenario: &RunChoice) -> Result<Outcome, Failure> {
    if let Some(usage) = snapshot.as_deref().and_then(misspelt_command) {
        return Err(usage.into());
    }
    if !scenario.no_cache {
        Store::switch_on();
    }
    let start = Start {
        folder: invocation::folder(snapshot),
        what_if: invocation::what_if(scenario)?,
        day: scenario.as_of,
        run: scenario.run,
    };
    // A folder that cannot be read is said so here, where a script can see it.
    start.folder.list(|_| false).map_err(Problems::from)?;
    if !has_terminal() {
        return Err(Usage::NoTerminal.into());
    }
    match tui::run(start).map_err(Failure::Terminal)? {
        Ending::Quit => Ok(Outcome::Done),
        Ending::NotLoaded(problems) => Err(problems.into()),
        Ending::Signal(signal) => Ok(Outcome::Signal(signal)),
    }
}

/// A word that is no command is taken for a folder. If there is no such folder, it may have been meant as one.
fn misspelt_command(path: &Path) -> Option<Usage> {
    if path.exists() {
        return None;
    }
    let found = path.to_str()?;
    let cli = Cli::command();
    let nearest = text::nearest(found, cli.get_subcommands().map(clap::Command::get_name))?;
    Some(Usage::MisspeltCommand {
        found: found.to_owned(),
        nearest: nearest.to_owned(),
    })
}

fn has_terminal() -> bool {
    let is_dumb = std::env::var("TERM").is_ok_and(|term| term == "dumb");
    io::stdin().is_terminal() && io::stdout().is_terminal() && !is_dumb
}
