//! The tasks that workers do, each under its ticket.

use std::sync::Arc;

use super::{
    answer::{Answer, ReportFailure},
    request::{PageRequest, Remainder, ReportRequest},
    session::Session,
    ticket::{Awaited, Reply, TaskKind, Ticket},
};
use crate::{
    fault::Fault,
    report::{page::ImportStep, pages},
    snapshot::{
        Folder, Snapshot,
        import::{ImportRequest, Mode, Settlement},
    },
    work::Job,
};

/// Something that must not hold up the drawing thread.
#[derive(Clone)]
pub(in crate::tui) enum Task {
    Load(Folder),
    /// Adds a row to a snapshot, and loads it.
    Settle(Folder, Settlement),
    /// Adds files to a snapshot, and loads it.
    Import(Arc<ImportRequest>),
    /// A page of an import, which needs no snapshot that loads.
    ImportPage(ImportStep),
    Page(Box<PageRequest>),
    Report(Box<ReportRequest>),
}

impl Task {
    pub fn kind(&self) -> TaskKind {
        match self {
            Self::Load(_) | Self::Settle(..) | Self::Import(_) => TaskKind::Load,
            Self::Page(_) | Self::ImportPage(_) => TaskKind::Page,
            Self::Report(_) => TaskKind::Report,
        }
    }
}

/// A task, with the ticket that all its replies carry.
#[derive(Clone)]
pub(in crate::tui) struct WorkOrder {
    ticket: Ticket,
    pub task: Task,
}

impl WorkOrder {
    /// Makes `task` the one of its kind that is awaited.
    pub fn new(task: Task, awaited: &mut Awaited) -> Self {
        Self {
            ticket: awaited.issue(task.kind()),
            task,
        }
    }

    /// Does as much of the task as the job allows, replying as it goes.
    pub fn perform(&self, job: &Job, send: &dyn Fn(Reply)) -> Remainder {
        let reply = |answer| send(self.reply(answer));
        match &self.task {
            Task::Page(request) => return request.answer(job, &reply),
            Task::Load(folder) => load(folder, None, job, &reply),
            Task::Settle(folder, settlement) => match settlement.write(folder) {
                Ok(()) => load(folder, Some(settlement.to_string()), job, &reply),
                Err(problems) => reply(Answer::NotWritten(problems)),
            },
            Task::Import(request) => match request.run(Mode::Apply).outcome {
                Ok(results) => {
                    let added: Vec<String> = results.iter().map(pages::import::summary).collect();
                    let words =
                        format!("Imported {}. :import adds another file.", added.join("; "));
                    load(
                        &Folder::Disk(request.root.clone()),
                        Some(words),
                        job,
                        &reply,
                    );
                }
                Err(problems) => reply(Answer::NotWritten(problems)),
            },
            Task::ImportPage(step) => {
                reply(Answer::ImportPage(Box::new(pages::import::page(step))))
            }
            Task::Report(request) => reply(Answer::Reported(request.write(job))),
        }
        Remainder::Nothing
    }

    pub fn reply(&self, answer: Answer) -> Reply {
        self.ticket.seal(answer)
    }

    /// The reply that stands in for a worker which has panicked over this task.
    pub fn reply_to_panic(&self) -> Reply {
        let fault = Fault::last();
        self.reply(match self.task {
            Task::Report(_) => Answer::Reported(Err(ReportFailure::Fault(fault))),
            _ => Answer::Failed(fault),
        })
    }
}

/// Reads a snapshot. One that is no longer wanted is given up and freed here, so that the drawing thread is spared the time.
fn load(folder: &Folder, written: Option<String>, job: &Job, reply: &dyn Fn(Answer)) {
    if let Ok(outcome) = Snapshot::load_unless_cancelled(folder.clone(), job) {
        reply(Answer::Loaded {
            folder: folder.clone(),
            written,
            outcome: outcome.map(|snapshot| Arc::new(Session::new(snapshot))),
        });
    }
}
