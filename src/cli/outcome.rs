//! How a command ends, and the exit status that says so.

use std::{io, path::PathBuf};

use super::confirm::NotConfirmed;
use crate::{
    analysis::{fund::FundError, remedy::RemedyError, sweep::SweepError},
    domain::{Certainty, Unvalued, text::printable},
    engine::{EditError, Halt, NotAdopted},
    params::ParameterError,
    report::{output::WriteError, pack::PackError},
    sample::SampleError,
    snapshot::{Problems, UnknownId},
};

const BAD_INPUT: u8 = 1;
const WRONG_USAGE: u8 = 2;
const INCOMPLETE: u8 = 3;
const DOUBTFUL: u8 = 4;
/// A shell adds this to the number of the signal that ended a program.
const SIGNALLED: u8 = 128;
/// What Rust itself exits with after a panic.
pub(super) const INTERNAL_ERROR: u8 = 101;

/// How a command that ran to its end went.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Done,
    /// The result is the list of what is wrong with the input.
    BadInput,
    /// The result leaves out accounts that cannot be valued.
    Incomplete,
    /// The result rests on doubtful data, and `--strict` was given.
    Doubtful,
    Signal(u8),
}

impl Outcome {
    pub fn of(certainty: Certainty, is_strict: bool) -> Self {
        match certainty {
            Certainty::Incomplete => Self::Incomplete,
            Certainty::Doubtful if is_strict => Self::Doubtful,
            Certainty::Doubtful | Certainty::Firm => Self::Done,
        }
    }

    pub fn status(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::BadInput => BAD_INPUT,
            Self::Incomplete => INCOMPLETE,
            Self::Doubtful => DOUBTFUL,
            Self::Signal(signal) => SIGNALLED + signal,
        }
    }
}

/// Flags that do not go together, or a command that cannot work where it was started.
#[derive(Debug, thiserror::Error)]
pub(super) enum Usage {
    #[error("--set takes KEY=VALUE, found `{0}`")]
    NotASetting(String),
    #[error("give each --param its --values, or give a --coverage to search for")]
    SweepFlags,
    #[error(
        "--instrument names one file's prices; import the files one by one, or let their names be the ids"
    )]
    OneInstrumentManyFiles,
    #[error(
        "a review starts from the values in force, so it takes neither --params nor --set nor --model"
    )]
    ReviewOfWhatIf,
    #[error("report needs --output FILE.html or FILE.xlsx")]
    NoReportFile,
    #[error(transparent)]
    ReportForm(PackError),
    #[error("`{found}` is neither a folder nor a command; did you mean `{nearest}`?")]
    MisspeltCommand { found: String, nearest: String },
    #[error(
        "the workstation needs a terminal; in a script use a command, such as `margindesk run SNAPSHOT --format json`"
    )]
    NoTerminal,
}

/// Why a command has no result.
#[derive(Debug, thiserror::Error)]
pub(super) enum Failure {
    #[error(transparent)]
    Usage(#[from] Usage),
    #[error(transparent)]
    Files(#[from] Problems),

    #[error("price buffers need the table power_prices")]
    NoPowerPrices,
    #[error("this snapshot has no products table")]
    NoProducts,
    #[error("found `{0}`, expected a three-letter currency code")]
    NotACurrency(String),
    #[error("{} is not empty, and init never writes over a file", .0.display())]
    FolderNotEmpty(PathBuf),
    #[error("cannot create {}: {cause}", folder.display())]
    CreateFolder { folder: PathBuf, cause: io::Error },
    #[error("cannot write to standard output: {0}")]
    StandardOutput(io::Error),
    #[error("the terminal failed: {0}")]
    Terminal(io::Error),

    #[error(transparent)]
    NotConfirmed(#[from] NotConfirmed),
    #[error(transparent)]
    NotAdopted(#[from] NotAdopted),
    #[error(transparent)]
    Toml(#[from] toml::ser::Error),
    #[error(transparent)]
    Halt(#[from] Halt),
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    #[error(transparent)]
    UnknownId(#[from] UnknownId),
    #[error(transparent)]
    Unvalued(#[from] Unvalued),
    #[error(transparent)]
    Fund(#[from] FundError),
    #[error(transparent)]
    Sweep(#[from] SweepError),
    #[error(transparent)]
    Remedy(#[from] RemedyError),
    #[error(transparent)]
    Sample(#[from] SampleError),
    #[error(transparent)]
    Pack(#[from] PackError),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error(transparent)]
    Csv(#[from] csv::Error),
    #[error(transparent)]
    Json(#[from] serde_json::Error),
}

impl Failure {
    pub fn status(&self) -> u8 {
        match self {
            Self::Usage(_) => WRONG_USAGE,
            _ => BAD_INPUT,
        }
    }

    /// What to print. A list of problems has its own lines, and has made the user's text printable itself.
    pub fn message(&self) -> String {
        match self {
            Self::Files(problems) => problems.to_string(),
            other => printable(&other.to_string()).into_owned(),
        }
    }
}
