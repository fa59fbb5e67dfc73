//! Why a key or a command did nothing, in the words that the user reads.

use super::{command::PaletteCommand, store::StoreError, work::ReportFailure};
use crate::{
    analysis::{remedy::RemedyError, sweep::SweepError},
    domain::UnknownWord,
    domain::{NotADay, NotARun, text, typed_number::NumberError},
    engine::{EditError, NotAdopted},
    params::ParameterError,
    report::{output::WriteError, pack::PackError},
    snapshot::{KeyIdError, Problems, UnknownId, import::NotASetting},
};

/// Why the workstation refuses a key or a command, or could not carry it out.
#[derive(Debug, thiserror::Error)]
pub(super) enum Complaint {
    #[error("Unknown command `{name}`")]
    UnknownCommand { name: String },
    #[error("Usage: {}", .0.usage())]
    Usage(PaletteCommand),
    #[error("found `{found}`, expected on or off")]
    NotASwitch { found: String },
    #[error("Pasted text goes into a prompt: press : or / first")]
    PasteWithoutPrompt,

    #[error("No snapshot is loaded")]
    NoSnapshot,
    #[error("Not opened ({}): {}", text::count(.0.count, "problem"), first_problem(.0))]
    NotOpened(Problems),

    #[error("Nothing lies below this row")]
    NothingBelow,
    #[error("There is nothing here yet")]
    NoPanel,
    #[error("This panel has no figures")]
    NoFigures,
    #[error("Only a table can be filtered")]
    NotFilterable,
    #[error("Only a list can be sorted")]
    NotSortable,
    #[error("Choose a suspected bad tick on the Data screen first")]
    NoTick,
    #[error("Choose a back-test on the Validation screen first")]
    NoTest,
    #[error("Choose a doubt on the Data screen first")]
    NoDoubt,
    #[error("This doubt is confirmed already")]
    ConfirmedAlready,
    #[error("An incomplete account cannot be confirmed: supply what it lacks")]
    NotConfirmable,
    #[error("This doubt offers no split")]
    NoSplit,
    #[error("The built-in sample cannot be changed. `margindesk init DIR` writes a copy.")]
    NotOnDisk,
    #[error("Nothing was written: {}", first_problem(.0))]
    NotWritten(Problems),
    #[error("There is no file {0}")]
    NoSuchFile(String),

    #[error("This is the baseline: press p to change a parameter")]
    AlreadyBaseline,
    #[error("There is no change to save: press p and change a parameter")]
    NothingToSave,
    #[error("There is no change to adopt: press p and change a parameter")]
    NothingToAdopt,
    #[error("Nothing to undo")]
    NothingToUndo,
    #[error("Nothing to redo")]
    NothingToRedo,
    #[error("This one has no steps: press Enter and type a value")]
    NoSteps,
    #[error("A reason goes with a change: change the value first")]
    ReasonWithoutChange,

    #[error("NO_COLOR is set, so the theme stays monochrome")]
    ColoursAreOff,
    #[error("Settings not used: {0}")]
    PreferencesNotRead(StoreError),
    #[error("Changed, but not saved: {0}")]
    PreferencesNotSaved(StoreError),

    #[error("Another report is still being written. Esc on a screen's first page cancels it.")]
    ReportUnderWay,
    #[error("No report was written: {0}")]
    NoReport(ReportFailure),

    #[error(transparent)]
    Setting(#[from] NotASetting),
    #[error(transparent)]
    Number(#[from] NumberError),
    #[error(transparent)]
    Day(#[from] NotADay),
    #[error(transparent)]
    Run(#[from] NotARun),
    #[error(transparent)]
    Id(#[from] UnknownId),
    #[error(transparent)]
    Parameter(#[from] ParameterError),
    #[error(transparent)]
    KeyId(#[from] KeyIdError),
    #[error(transparent)]
    Store(#[from] StoreError),
    #[error(transparent)]
    Pack(#[from] PackError),
    #[error(transparent)]
    Csv(#[from] csv::Error),
    #[error(transparent)]
    Write(#[from] WriteError),
    #[error(transparent)]
    Word(#[from] UnknownWord),
    #[error(transparent)]
    Edit(#[from] EditError),
    #[error(transparent)]
    Adoption(#[from] NotAdopted),
    #[error(transparent)]
    Sweep(#[from] SweepError),
    #[error(transparent)]
    Remedy(#[from] RemedyError),
}

fn first_problem(problems: &Problems) -> String {
    problems
        .listed
        .first()
        .map(ToString::to_string)
        .unwrap_or_default()
}
