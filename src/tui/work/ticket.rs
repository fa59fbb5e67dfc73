//! Telling the answers that are still wanted from those that are not.
//!
//! An answer travels sealed in a [`Reply`], and only [`Awaited::open`] takes it out again. So nothing that a
//! replaced or cancelled task says, be it a page, a snapshot, a failure or a panic, can reach the state.

use std::collections::BTreeMap;

use super::answer::Answer;

/// The kinds of task. At most one of each is awaited.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::tui) enum TaskKind {
    Load,
    Page,
    Report,
}

/// Names one task among all that the workstation has ever asked for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Ticket {
    kind: TaskKind,
    serial: u64,
}

impl Ticket {
    pub fn seal(self, answer: Answer) -> Reply {
        Reply {
            ticket: self,
            answer,
        }
    }
}

/// An answer on its way from a worker.
pub(in crate::tui) struct Reply {
    ticket: Ticket,
    answer: Answer,
}

/// The tasks whose answers are wanted.
#[derive(Default)]
pub(in crate::tui) struct Awaited {
    tickets_issued: u64,
    latest: BTreeMap<TaskKind, Ticket>,
}

impl Awaited {
    /// A ticket for a new task, which takes the place of any earlier one of its kind.
    pub(super) fn issue(&mut self, kind: TaskKind) -> Ticket {
        self.tickets_issued += 1;
        let ticket = Ticket {
            kind,
            serial: self.tickets_issued,
        };
        self.latest.insert(kind, ticket);
        ticket
    }

    /// Wants no more answers to the task of a kind.
    pub fn withdraw(&mut self, kind: TaskKind) {
        self.latest.remove(&kind);
    }

    pub fn includes(&self, kind: TaskKind) -> bool {
        self.latest.contains_key(&kind)
    }

    /// The answer in a reply, if its task is still awaited. A load and a report answer once, and are then done.
    pub fn open(&mut self, reply: Reply) -> Option<Answer> {
        let Reply { ticket, answer } = reply;
        if self.latest.get(&ticket.kind) != Some(&ticket) {
            return None;
        }
        if ticket.kind != TaskKind::Page {
            self.withdraw(ticket.kind);
        }
        Some(answer)
    }
}
