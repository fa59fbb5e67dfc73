//! What the workstation asks of other threads, and what they answer.
//!
//! In the order of their imports: [`session`], [`answer`], [`ticket`], [`request`], [`task`], [`lanes`].

mod answer;
mod lanes;
mod request;
mod session;
mod task;
mod ticket;

pub(super) use answer::{
    Answer, BeforeAndAfter, Measure, PageAnswer, ReportFailure, Totals, Written, WrittenReport,
};
pub(super) use lanes::{Lanes, Progress};
pub(super) use request::{PageRequest, ReportRequest, Setting};
pub(super) use session::{PageAddress, Session};
pub(super) use task::{Task, WorkOrder};
pub(super) use ticket::{Awaited, Reply, TaskKind};
