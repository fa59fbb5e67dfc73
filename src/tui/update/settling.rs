//! Settling a doubt.

use std::{collections::BTreeSet, sync::Arc};

use crate::{
    domain::{Doubt, DoubtName},
    report::page::Link,
    snapshot::Folder,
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
pub(super) fn ask_reason(app: &mut App, doubt: &Doubt) -> Result<(), Complaint> {
    ask_about(app, doubt, vec![doubt.name()])
}

/// The same for all doubts that the panel shows with its code and date, as a foreign holiday raises them.
pub(super) fn ask_reason_for_alike(app: &mut App, doubt: &Doubt) -> Result<(), Complaint> {
    let mut alike = BTreeSet::from([doubt.name()]);
    if let Some((table, list)) = app.pane().table() {
        for row in list.rows(table) {
            if let Some(Link::Doubt(other)) = &row.link
                && other.code == doubt.code
                && other.date == doubt.date
            {
                alike.insert(other.name());
            }
        }
    }
    ask_about(app, doubt, alike.into_iter().collect())
}

/// `names` are of the same kind as `doubt`.
fn ask_about(app: &mut App, doubt: &Doubt, names: Vec<DoubtName>) -> Result<(), Complaint> {
    if !doubt.can_be_confirmed() {
        return Err(Complaint::NotConfirmable);
    }
    check_writable(app)?;
    app.prompt = Some(Prompt::new(Purpose::Confirmation(names), ""));
    Ok(())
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

pub(super) fn check_writable(app: &App) -> Result<(), Complaint> {
    match app.folder {
        Folder::Disk(_) => Ok(()),
        _ => Err(Complaint::NotOnDisk),
    }
}
