//! The command line. Results go to standard output, everything else to standard error.

mod args;
mod backtest;
mod buffers;
mod check;
mod context;
mod diff;
mod explain;
mod fund;
mod history;
mod import;
mod init;
mod manual;
mod pamp;
mod params;
mod products;
mod report;
mod run;
mod stress;
mod sweep;
mod workstation;

use std::{io::Write, process::ExitCode};

use args::{Cli, Command};
use clap::Parser;
use context::Context;

use crate::{domain::text::printable, engine::Halt, fault, snapshot::Problems};

/// How a command that ran to its end went.
#[derive(Clone, Copy, PartialEq)]
enum Outcome {
    Done,
    BadInput,
    Incomplete,
    Signal(u8),
}

impl Outcome {
    fn partial_if(partial: bool) -> Self {
        if partial {
            Self::Incomplete
        } else {
            Self::Done
        }
    }
}

#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Files(#[from] Problems),
    #[error("{}", printable(.0))]
    Input(String),
    #[error("{}", printable(.0))]
    Usage(String),
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self::Input(message)
    }
}

impl From<crate::params::ParameterError> for Failure {
    fn from(error: crate::params::ParameterError) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<crate::snapshot::UnknownId> for Failure {
    fn from(error: crate::snapshot::UnknownId) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<crate::sample::SampleError> for Failure {
    fn from(error: crate::sample::SampleError) -> Self {
        Self::Input(error.to_string())
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        Self::Input(halt.to_string())
    }
}

/// Runs the `margindesk` program on this process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    fault::record_panics();
    let (status, message) = match std::panic::catch_unwind(|| dispatch(cli)) {
        Ok(Ok(Outcome::Done)) => return ExitCode::SUCCESS,
        Ok(Ok(Outcome::BadInput)) => return ExitCode::FAILURE,
        Ok(Ok(Outcome::Incomplete)) => return ExitCode::from(3),
        Ok(Ok(Outcome::Signal(signal))) => return ExitCode::from(128 + signal),
        Ok(Err(failure @ Failure::Usage(_))) => (2, failure.to_string()),
        Ok(Err(failure)) => (1, failure.to_string()),
        Err(_) => (101, fault::last()),
    };
    note(&format!("error: {message}"));
    ExitCode::from(status)
}

fn dispatch(cli: Cli) -> Result<Outcome, Failure> {
    match cli.command {
        None => workstation::open(cli.snapshot, &cli.scenario),
        Some(Command::Run(common)) => run::command(&Context::open(common)?),
        Some(Command::Explain { common, account }) => {
            explain::command(&Context::open(common)?, &account)
        }
        Some(Command::Pamp { common, instrument }) => {
            pamp::command(&Context::open(common)?, instrument.as_deref())
        }
        Some(Command::Buffers(common)) => buffers::command(&Context::open(common)?),
        Some(Command::Products(common)) => products::command(&Context::open(common)?),
        Some(Command::Stress(common)) => stress::command(&Context::open(common)?),
        Some(Command::Fund {
            common,
            scenario,
            default,
        }) => fund::command(&Context::open(common)?, scenario.as_deref(), &default),
        Some(Command::Backtest(common)) => backtest::command(&Context::open(common)?),
        Some(Command::History(common)) => history::command(&Context::open(common)?),
        Some(Command::Sweep(args)) => sweep::command(args),
        Some(Command::Diff { common, from }) => diff::command(&Context::open(common)?, from),
        Some(Command::Report { common, member }) => report::command(common, member.as_deref()),
        Some(Command::Completions { shell }) => manual::completions(shell),
        Some(Command::Man) => manual::man(),
        Some(Command::Params(common)) => params::command(&Context::open(common)?),
        Some(Command::Check(common)) => check::command(common),
        Some(Command::Import(args)) => import::command(args),
        Some(Command::Init(init)) => init::command(&init),
    }
}

/// A line on standard error, which may have been closed.
fn note(line: &str) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
