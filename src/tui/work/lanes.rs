//! Lanes of background work, each with one running task and one next task that a newer one replaces.
//!
//! The quick lane answers every key. What it declines goes to the slow lane, which has threads of its own, so that a
//! back-test never stands between a key and its answer. Reports have a third lane, which no request for a page touches.
//! Each load has a thread to itself, so that one which hangs on a slow disk and is cancelled holds up nothing.

use std::{collections::BTreeMap, sync::Arc};

use rayon::ThreadPool;
use tokio::sync::{mpsc::UnboundedSender, watch};

use super::{
    request::Remainder,
    task::WorkOrder,
    ticket::{Reply, TaskKind},
};
use crate::work::Job;

/// How far long work has got, in steps.
#[derive(Clone, Copy, Default)]
pub(in crate::tui) struct Progress {
    pub done: usize,
    pub planned: usize,
}

impl Progress {
    /// Whether there are enough steps for a count of them to say anything.
    pub fn is_countable(self) -> bool {
        self.planned > 1
    }

    pub fn percent(self) -> usize {
        100 * self.done.min(self.planned) / self.planned.max(1)
    }
}

/// An order, with the jobs by which it is watched and cancelled.
#[derive(Clone)]
struct Assignment {
    order: WorkOrder,
    jobs: Jobs,
}

/// The jobs under which one order is done.
#[derive(Clone)]
struct Jobs {
    /// The job of a first attempt, which declines long work.
    quick: Arc<Job>,
    full: Arc<Job>,
}

/// Holds a lane's next assignment.
type Lane = watch::Sender<Option<Assignment>>;

/// The workers, as the drawing thread sees them.
pub(in crate::tui) struct Lanes {
    quick: Lane,
    reports: Lane,
    loader: Worker,
    /// The jobs of the latest order of each kind.
    jobs: BTreeMap<TaskKind, Jobs>,
}

impl Lanes {
    /// Must be called inside the runtime.
    pub fn start(replies: UnboundedSender<Reply>) -> Self {
        let on_shared_threads = Worker {
            replies: replies.clone(),
            pool: None,
        };
        let on_own_threads = Worker {
            replies,
            pool: rayon::ThreadPoolBuilder::new().build().ok().map(Arc::new),
        };
        let quick = Lane::new(None);
        let slow = Lane::new(None);
        let reports = Lane::new(None);
        tokio::spawn(serve_in_full(reports.subscribe(), on_own_threads.clone()));
        tokio::spawn(serve_in_full(slow.subscribe(), on_own_threads));
        tokio::spawn(serve_quickly(
            quick.subscribe(),
            on_shared_threads.clone(),
            slow,
        ));
        Self {
            quick,
            reports,
            loader: on_shared_threads,
            jobs: BTreeMap::new(),
        }
    }

    /// Starts an order, and cancels the earlier one of its kind.
    pub fn submit(&mut self, order: WorkOrder) {
        let kind = order.task.kind();
        self.cancel(kind);
        let jobs = Jobs {
            quick: Arc::new(Job::quick()),
            full: Arc::default(),
        };
        self.jobs.insert(kind, jobs.clone());
        let assignment = Assignment { order, jobs };
        match kind {
            TaskKind::Page => drop(self.quick.send_replace(Some(assignment))),
            TaskKind::Report => drop(self.reports.send_replace(Some(assignment))),
            TaskKind::Load => {
                let loader = self.loader.clone();
                tokio::spawn(async move {
                    loader
                        .perform(&assignment.order, &assignment.jobs.full)
                        .await
                });
            }
        }
    }

    pub fn cancel(&self, kind: TaskKind) {
        if let Some(jobs) = self.jobs.get(&kind) {
            jobs.quick.cancel();
            jobs.full.cancel();
        }
    }

    /// How far the long work for the latest page has got.
    pub fn progress(&self) -> Progress {
        let Some(jobs) = self.jobs.get(&TaskKind::Page) else {
            return Progress::default();
        };
        let (done, planned) = jobs.full.progress();
        Progress { done, planned }
    }
}

/// Does what is quick of each assignment, and hands the rest to the slow lane.
async fn serve_quickly(mut lane: watch::Receiver<Option<Assignment>>, worker: Worker, slow: Lane) {
    while let Some(assignment) = next(&mut lane).await {
        if worker
            .perform(&assignment.order, &assignment.jobs.quick)
            .await
            == Remainder::LongWork
        {
            slow.send_replace(Some(assignment));
        }
    }
}

async fn serve_in_full(mut lane: watch::Receiver<Option<Assignment>>, worker: Worker) {
    while let Some(assignment) = next(&mut lane).await {
        worker
            .perform(&assignment.order, &assignment.jobs.full)
            .await;
    }
}

/// Waits for a lane's next assignment; none once the lane has been dropped.
async fn next(lane: &mut watch::Receiver<Option<Assignment>>) -> Option<Assignment> {
    lane.changed().await.ok()?;
    lane.borrow_and_update().clone()
}

/// Where orders are carried out, and where their replies go.
#[derive(Clone)]
struct Worker {
    replies: UnboundedSender<Reply>,
    /// None stands for rayon's global pool.
    pool: Option<Arc<ThreadPool>>,
}

impl Worker {
    /// Carries out an order on a blocking thread, the only kind that may call polars. A panic there becomes a reply.
    async fn perform(&self, order: &WorkOrder, job: &Arc<Job>) -> Remainder {
        let work = {
            let worker = self.clone();
            let order = order.clone();
            let job = job.clone();
            tokio::task::spawn_blocking(move || worker.perform_blocking(&order, &job))
        };
        work.await.unwrap_or_else(|_| {
            self.send(order.reply_to_panic());
            Remainder::Nothing
        })
    }

    fn perform_blocking(&self, order: &WorkOrder, job: &Job) -> Remainder {
        let perform = || order.perform(job, &|reply| self.send(reply));
        match &self.pool {
            Some(pool) => pool.install(perform),
            None => perform(),
        }
    }

    fn send(&self, reply: Reply) {
        // Nobody listens once the workstation is ending.
        let _ = self.replies.send(reply);
    }
}
