//! The command line. Results go to standard output, everything else to standard error.

mod adopt;
mod args;
mod backtest;
mod buffers;
mod challenger;
mod check;
mod confirm;
mod diff;
mod explain;
mod fund;
mod history;
mod import;
mod init;
mod invocation;
mod manual;
mod outcome;
mod pamp;
mod params;
mod pooled;
mod products;
mod propose;
mod reconcile;
mod remedy;
mod report;
mod run;
mod sensitivity;
mod streams;
mod stress;
mod sweep;
mod workstation;

use std::process::ExitCode;

use args::{Cli, Command};
use clap::Parser;
use invocation::Invocation;
use outcome::{Failure, INTERNAL_ERROR, Outcome};

use crate::fault::{self, Fault};

/// Runs the `margindesk` program on this process's arguments.
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    fault::record_panics();
    let status = match std::panic::catch_unwind(|| dispatch(cli)) {
        Ok(Ok(outcome)) => outcome.status(),
        Ok(Err(failure)) => {
            streams::note(&format!("error: {}", failure.message()));
            failure.status()
        }
        Err(_) => {
            streams::note(&format!("error: {}", Fault::last()));
            INTERNAL_ERROR
        }
    };
    ExitCode::from(status)
}

fn dispatch(cli: Cli) -> Result<Outcome, Failure> {
    match cli.command {
        None => workstation::open(cli.snapshot, &cli.scenario),
        Some(Command::Run(common)) => run::command(&Invocation::open(common)?),
        Some(Command::Explain { common, account }) => {
            explain::command(&Invocation::open(common)?, &account)
        }
        Some(Command::Pamp { common, instrument }) => {
            pamp::command(&Invocation::open(common)?, instrument.as_deref())
        }
        Some(Command::Buffers(common)) => buffers::command(&Invocation::open(common)?),
        Some(Command::Products(common)) => products::command(&Invocation::open(common)?),
        Some(Command::Stress(common)) => stress::command(&Invocation::open(common)?),
        Some(Command::Fund { common, drill }) => fund::command(&Invocation::open(common)?, &drill),
        Some(Command::Backtest(common)) => backtest::command(&Invocation::open(common)?),
        Some(Command::History { common, market }) => {
            history::command(&Invocation::open(common)?, market)
        }
        Some(Command::Adopt(args)) => adopt::command(args),
        Some(Command::Propose {
            common,
            review,
            save,
        }) => propose::command(&Invocation::open(common)?, review, save.as_deref()),
        Some(Command::Reconcile(common)) => reconcile::command(&Invocation::open(common)?),
        Some(Command::Sweep(args)) if args.values.is_empty() => remedy::command(args),
        Some(Command::Sweep(args)) => sweep::command(args),
        Some(Command::Sensitivity { common, param }) => sensitivity::command(common, &param),
        Some(Command::Challenger { common, account }) => {
            challenger::command(&Invocation::open(common)?, account.as_deref())
        }
        Some(Command::Pooled(common)) => pooled::command(&Invocation::open(common)?),
        Some(Command::Diff { common, from }) => diff::command(&Invocation::open(common)?, from),
        Some(Command::Report {
            common,
            member,
            decision,
            effective,
            drill,
        }) => report::command(common, member.as_deref(), decision, effective, &drill),
        Some(Command::Completions { shell }) => manual::completions(shell),
        Some(Command::Man) => manual::man(),
        Some(Command::Params(common)) => params::command(&Invocation::open(common)?),
        Some(Command::Check(common)) => check::command(common),
        Some(Command::Confirm(args)) => confirm::command(&args),
        Some(Command::Import(args)) => import::command(args),
        Some(Command::Init(init)) => init::command(&init),
    }
}
