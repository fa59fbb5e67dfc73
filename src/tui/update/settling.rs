//! Settling a doubt, which is the one way in which the workstation writes to a snapshot.

use std::sync::Arc;

use super::requests;
use crate::{
    domain::Doubt,
    snapshot::{Folder, import::Settlement},
    tui::{
        complaint::Complaint,
        state::{App, Prompt, Purpose, Question},
    },
};

pub(super) fn doubt_in_view(app: &App) -> Result<Arc<Doubt>, Complaint> {
    app.doubt().ok_or(Complaint::NoDoubt)?;
    app.open_doubt().cloned().ok_or(Complaint::ConfirmedAlready)
}

/// Asks why a doubt's data is right.
pub(super) fn ask_reason(app: &mut App, doubt: Arc<Doubt>) -> Result<(), Complaint> {
    if !doubt.can_be_confirmed() {
        return Err(Complaint::NotConfirmable);
    }
    check_writable(app)?;
    app.prompt = Some(Prompt::new(Purpose::Confirmation(doubt), ""));
    Ok(())
}

pub(super) fn confirm(app: &mut App, doubt: &Doubt, reason: &str) {
    requests::settle(app, Settlement::confirming(doubt, reason, None));
}

/// Asks whether to state the split that a doubt suggests.
pub(super) fn offer_split(app: &mut App, doubt: &Doubt) -> Result<(), Complaint> {
    let offer = doubt.offer.ok_or(Complaint::NoSplit)?;
    check_writable(app)?;
    app.question = Some(Question::AcceptSplit {
        instrument: doubt.subject.clone(),
        offer,
    });
    Ok(())
}

fn check_writable(app: &App) -> Result<(), Complaint> {
    match app.folder {
        Folder::Disk(_) => Ok(()),
        _ => Err(Complaint::NotOnDisk),
    }
}
