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
    snapshot::{Folder, Snapshot, import::Settlement},
    work::Job,
};

/// Something that must not hold up the drawing thread.
#[derive(Clone)]
pub(in crate::tui) enum Task {
    Load(Folder),
    /// Adds a row to a snapshot, and loads it.
    Settle(Folder, Settlement),
    Page(Box<PageRequest>),
    Report(Box<ReportRequest>),
}

impl Task {
    pub fn kind(&self) -> TaskKind {
        match self {
            Self::Load(_) | Self::Settle(..) => TaskKind::Load,
            Self::Page(_) => TaskKind::Page,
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
                Ok(()) => load(folder, Some(settlement), job, &reply),
                Err(problems) => reply(Answer::NotSettled(problems)),
            },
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
            Task::Load(_) | Task::Settle(..) | Task::Page(_) => Answer::Failed(fault),
            Task::Report(_) => Answer::Reported(Err(ReportFailure::Fault(fault))),
        })
    }
}

/// Reads a snapshot. One that is no longer wanted is given up and freed here, so that the drawing thread is spared the time.
fn load(folder: &Folder, after: Option<&Settlement>, job: &Job, reply: &dyn Fn(Answer)) {
    if let Ok(outcome) = Snapshot::load_unless_cancelled(folder.clone(), job) {
        reply(Answer::Loaded {
            folder: folder.clone(),
            after: after.cloned(),
            outcome: outcome.map(|snapshot| Arc::new(Session::new(snapshot))),
        });
    }
}
