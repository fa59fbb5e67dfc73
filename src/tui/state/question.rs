//! Questions that take yes or no.

use std::path::PathBuf;

use crate::{
    domain::{Name, SplitOffer, text},
    params::Decision,
    tui::{command::PaletteCommand, store::Orphan},
};

/// How many of a recovered what-if's edits the question lists.
const EDITS_LISTED: usize = 5;

/// What the workstation asks before it loses, restores or writes something.
pub(in crate::tui) enum Question {
    QuitWithUnsaved {
        changes: usize,
    },
    QuitWithReport,
    CancelReport,
    Restore(Orphan),
    Backdate(Box<Decision>),
    AcceptSplit {
        instrument: Name,
        offer: SplitOffer,
    },
    /// Yes repeats the command, which may then write over the file.
    Replace {
        path: PathBuf,
        command: PaletteCommand,
        arguments: String,
    },
}

impl Question {
    pub fn text(&self) -> String {
        match self {
            Self::QuitWithUnsaved { changes } => {
                let changes = text::count(*changes, "change");
                format!("The what-if ({changes}) is not saved. Quit all the same?")
            }
            Self::QuitWithReport => "A report is still being written. Quit all the same?".into(),
            Self::CancelReport => "A report is being written. Cancel it?".into(),
            Self::Restore(orphan) => {
                let edits = orphan.what_if.edits.iter().take(EDITS_LISTED);
                let changes: Vec<String> = edits.map(|edit| edit.change.to_string()).collect();
                format!(
                    "An unsaved what-if was left when the workstation last ended: {}. Restore it?",
                    changes.join("; ")
                )
            }
            Self::AcceptSplit { instrument, offer } => format!(
                "{instrument}: {}. Add this split to the snapshot's table actions?",
                offer.in_words()
            ),
            Self::Backdate(draft) => format!(
                "{} is in the past, so margins that were called may change. Backdate the decision?",
                draft.effective
            ),
            Self::Replace { path, .. } => format!("{} exists. Replace it?", path.display()),
        }
    }

    /// The keys that answer it.
    pub fn keys(&self) -> &'static str {
        match self {
            Self::QuitWithUnsaved { .. } | Self::QuitWithReport => {
                "q quit   w save first   Esc stay"
            }
            Self::CancelReport => "y cancel it   Esc let it finish",
            Self::Restore(_) => "y restore   n discard   Esc decide next time",
            Self::AcceptSplit { .. } => "y add it   Esc leave it open",
            Self::Backdate(_) => "y backdate it   Esc cancel",
            Self::Replace { .. } => "y replace   Esc keep",
        }
    }
}
