//! Lanes of background work, each with one running task and one next task that a newer one replaces.
//!
//! The quick lane answers every key. What it declines goes to the slow lane, which has threads of its own, so that a
//! back-test never stands between a key and its answer. Reports have a third lane, which no request for a page touches.

use std::sync::Arc;

use tokio::sync::{mpsc::UnboundedSender, watch};

use super::work::{Reply, Task};
use crate::engine::Job;

/// A task with its quick job and its slow one.
type Ticket = Option<(Task, [Arc<Job>; 2])>;

pub(super) struct Lanes {
    quick: watch::Sender<Ticket>,
    reports: watch::Sender<Ticket>,
}

impl Lanes {
    pub fn start(replies: &UnboundedSender<Reply>) -> Self {
        let [quick, slow, reports] = [(); 3].map(|()| watch::Sender::new(None));
        let pool = rayon::ThreadPoolBuilder::new().build().ok().map(Arc::new);
        tokio::spawn(serve(
            reports.subscribe(),
            replies.clone(),
            pool.clone(),
            None,
        ));
        tokio::spawn(serve(slow.subscribe(), replies.clone(), pool, None));
        tokio::spawn(serve(quick.subscribe(), replies.clone(), None, Some(slow)));
        Self { quick, reports }
    }

    pub fn submit(&self, task: Task) {
        let lane = if matches!(task, Task::Report(..)) {
            &self.reports
        } else {
            &self.quick
        };
        cancel(lane);
        lane.send_replace(Some((task, [Job::quick(), Job::default()].map(Arc::new))));
    }

    pub fn cancel(&self) {
        cancel(&self.quick);
    }

    pub fn cancel_report(&self) {
        cancel(&self.reports);
    }

    /// Of the long work in hand.
    pub fn progress(&self) -> (usize, usize) {
        self.quick
            .borrow()
            .as_ref()
            .map_or((0, 0), |(_, jobs)| jobs[1].progress())
    }
}

fn cancel(lane: &watch::Sender<Ticket>) {
    lane.borrow()
        .iter()
        .flat_map(|(_, jobs)| jobs)
        .for_each(|job| job.cancel());
}

async fn serve(
    mut tickets: watch::Receiver<Ticket>,
    replies: UnboundedSender<Reply>,
    pool: Option<Arc<rayon::ThreadPool>>,
    slower: Option<watch::Sender<Ticket>>,
) {
    while tickets.changed().await.is_ok() {
        let Some((task, jobs)) = tickets.borrow_and_update().clone() else {
            continue;
        };
        let (work, job, sender, pool) = (
            task.clone(),
            jobs[usize::from(slower.is_none())].clone(),
            replies.clone(),
            pool.clone(),
        );
        // polars must only be called from a blocking thread.
        let outcome = tokio::task::spawn_blocking(move || {
            let perform = || work.perform(&job, &|reply| drop(sender.send(reply)));
            pool.map_or_else(perform, |pool| pool.install(perform))
        });
        match (outcome.await, &slower) {
            (Ok(true), Some(slower)) => drop(slower.send_replace(Some((task, jobs)))),
            (Err(_), _) if matches!(task, Task::Report(..)) => {
                drop(replies.send(Reply::Reported(Err(crate::fault::last().into()))))
            }
            (Err(_), _) => drop(replies.send(Reply::Failed(crate::fault::last()))),
            _ => {}
        }
    }
}
