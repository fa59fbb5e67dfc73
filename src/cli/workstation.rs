//! `margindesk [SNAPSHOT]`

use std::{
    io::{self, IsTerminal},
    path::PathBuf,
};

use clap::CommandFactory;

use super::{
    Failure, Outcome,
    args::{Cli, RunChoice},
    context,
};
use crate::{
    domain::text,
    snapshot::Problems,
    tui::{self, Ending, Start},
};

pub(super) fn open(snapshot: Option<PathBuf>, scenario: &RunChoice) -> Result<Outcome, Failure> {
    if let Some(word) = snapshot
        .as_ref()
        .filter(|path| !path.exists())
        .and_then(|path| path.to_str())
        && let Some(command) = text::nearest(
            word,
            Cli::command()
                .get_subcommands()
                .map(|command| command.get_name().to_owned()),
        )
    {
        return Err(Failure::Usage(format!(
            "`{word}` is neither a folder nor a command; did you mean `{command}`?"
        )));
    }
    let start = Start {
        folder: context::folder(snapshot),
        what_if: scenario.what_if()?,
        day: scenario.as_of,
        run: scenario.run,
    };
    start.folder.list(|_| false).map_err(Problems::from)?;
    if !io::stdin().is_terminal()
        || !io::stdout().is_terminal()
        || std::env::var("TERM").is_ok_and(|term| term == "dumb")
    {
        let hint = "the workstation needs a terminal; in a script use a command, such as `margindesk run SNAPSHOT --format json`";
        return Err(Failure::Usage(hint.into()));
    }
    match tui::run(start).map_err(|error| format!("the terminal failed: {error}"))? {
        Ending::Quit => Ok(Outcome::Done),
        Ending::NotLoaded(problems) => Err(problems.into()),
        Ending::Signal(signal) => Ok(Outcome::Signal(signal)),
    }
}
