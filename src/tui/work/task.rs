//! The tasks that workers do, each under its ticket.

use std::sync::Arc;

use super::{
    answer::{Answer, ReportFailure, Written},
    request::{PageRequest, Remainder, ReportRequest, Setting},
    session::Session,
    ticket::{Awaited, Reply, TaskKind, Ticket},
};
use crate::{
    fault::Fault,
    params::Decision,
    report::{page::ImportStep, pages},
    snapshot::{
        DECISIONS, Folder, Problem, Problems, Snapshot,
        import::{ImportRequest, Mode, Settlement, record_decision},
    },
    work::Job,
};

/// Something that must not hold up the drawing thread.
#[derive(Clone)]
pub(in crate::tui) enum Task {
    Load(Folder),
    /// Adds a row to a snapshot, and loads it.
    Settle(Folder, Settlement),
    /// Records a what-if as a decision on some terms, and loads its snapshot.
    Decide(Box<(Setting, Decision)>),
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
            Self::Load(_) | Self::Settle(..) | Self::Decide(_) | Self::Import(_) => TaskKind::Load,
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
                Ok(()) => load(
                    folder,
                    Some(Written::Rows(settlement.to_string())),
                    job,
                    &reply,
                ),
                Err(problems) => reply(Answer::NotWritten(problems)),
            },
            Task::Decide(order) => {
                let (setting, terms) = &**order;
                match record(setting, terms.clone()) {
                    Ok(decision) => load(
                        &setting.session.snapshot.folder,
                        Some(Written::Decision(Box::new(decision))),
                        job,
                        &reply,
                    ),
                    Err(problems) => reply(Answer::NotWritten(problems)),
                }
            }
            Task::Import(request) => match request.run(Mode::Apply).outcome {
                Ok(results) => {
                    let added: Vec<String> = results.iter().map(pages::import::summary).collect();
                    let words =
                        format!("Imported {}. :import adds another file.", added.join("; "));
                    load(
                        &Folder::Disk(request.root.clone()),
                        Some(Written::Rows(words)),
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

/// Gives the decision as it was recorded.
fn record(setting: &Setting, terms: Decision) -> Result<Decision, Problems> {
    let Session {
        snapshot, analyses, ..
    } = &*setting.session;
    let refusal = |cause: String| Problem::new(DECISIONS, cause);
    let case = analyses
        .engine
        .case(snapshot, &setting.what_if, setting.moment);
    let case = case.map_err(|cause| refusal(cause.to_string()))?;
    let decision = case
        .decision(terms)
        .map_err(|cause| refusal(cause.to_string()))?;
    let Folder::Disk(root) = &snapshot.folder else {
        return Err(refusal("the snapshot is no folder on disk".into()).into());
    };
    Ok(Decision {
        number: record_decision(root, &decision, Mode::Apply)?,
        ..decision
    })
}

/// Reads a snapshot. One that is no longer wanted is given up and freed here, so that the drawing thread is spared the time.
fn load(folder: &Folder, written: Option<Written>, job: &Job, reply: &dyn Fn(Answer)) {
    if let Ok(outcome) = Snapshot::load_unless_cancelled(folder.clone(), job) {
        reply(Answer::Loaded {
            folder: folder.clone(),
            written,
            outcome: outcome.map(|snapshot| Arc::new(Session::new(snapshot))),
        });
    }
}
