//! What the workstation asks of its worker threads, and what they answer.

use std::sync::Arc;

use crate::{
    analysis::Desk,
    domain::{Moment, Money},
    engine::{Case, Halt, Job, Memo, Run, WhatIf},
    report::{
        page::{Link, Page},
        pages::View,
    },
    snapshot::{Folder, Problems, Snapshot},
};

type Cursor = Option<(usize, usize)>;

/// A loaded snapshot, and everything worked out from it so far.
pub(super) struct Session {
    pub snapshot: Arc<Snapshot>,
    pub desk: Desk,
    baseline_pages: Memo<(u128, Link, Cursor), Page, 3>,
}

#[derive(Clone)]
pub(super) struct Request {
    pub number: u64,
    pub session: Arc<Session>,
    pub what_if: WhatIf,
    pub moment: Moment,
    pub link: Link,
    pub cell: Cursor,
    pub show_baseline: bool,
}

#[derive(Clone)]
pub(super) enum Task {
    Load(Folder),
    Page(Request),
}

/// The headline of a what-if.
#[derive(Clone, Copy, Debug)]
pub(super) struct Totals {
    pub baseline: Money,
    pub what_if: Money,
    pub partial: bool,
    pub below_legal: bool,
}

pub(super) enum Reply {
    Loaded(Folder, Result<Arc<Session>, Problems>),
    /// No page means that all of it takes long.
    Page {
        number: u64,
        page: Option<Page>,
        totals: Option<Totals>,
        complete: bool,
    },
    Failed(String),
}

impl Task {
    /// True if long work remains, which a job that is not quick will do.
    pub fn perform(&self, job: &Job, reply: &dyn Fn(Reply)) -> bool {
        match self {
            Self::Load(folder) => {
                let session = |snapshot| Session {
                    snapshot: Arc::new(snapshot),
                    desk: Desk::default(),
                    baseline_pages: Memo::default(),
                };
                reply(Reply::Loaded(folder.clone(), Snapshot::load(folder.clone()).map(session).map(Arc::new)));
                false
            }
            Self::Page(request) => request.answer(job, reply),
        }
    }
}

impl Request {
    fn answer(&self, job: &Job, reply: &dyn Fn(Reply)) -> bool {
        let runs = self.run(&WhatIf::default(), job).and_then(|baseline| Ok((baseline, self.run(&self.what_if, job)?)));
        let totals = runs.as_ref().ok().map(|(baseline, run)| Totals {
            baseline: baseline.total(),
            what_if: run.total(),
            partial: run.is_partial() || baseline.is_partial(),
            below_legal: !run.case.overrides.legal_warnings().is_empty(),
        });
        let page = match runs.and_then(|(baseline, run)| self.page(&baseline, &run, job)) {
            Ok(page) => Some(page),
            Err(Halt::Cancelled) => return false,
            Err(Halt::Pending) => None,
            Err(Halt::Refused(why)) => Some((
                Page::message(
                    "What-if",
                    format!("The what-if does not fit this snapshot: {why}. Press u to undo, or R to drop it."),
                ),
                true,
            )),
        };
        let complete = page.as_ref().is_some_and(|(_, complete)| *complete);
        reply(Reply::Page { number: self.number, page: page.map(|(page, _)| page), totals, complete });
        !complete
    }

    fn run(&self, what_if: &WhatIf, job: &Job) -> Result<Arc<Run>, Halt> {
        self.session.desk.engine.run(&Case::new(&self.session.snapshot, what_if, self.moment)?, job)
    }

    /// The page, and whether all of it is there.
    fn page(&self, baseline: &Run, run: &Run, job: &Job) -> Result<(Page, bool), Halt> {
        let build = |run: &Run| View { cell: self.cell, ..View::new(&self.session.desk, run, job) }.page(&self.link);
        let mut page = build(if self.show_baseline { baseline } else { run })?;
        let mut complete = !page.is_pending();
        if self.show_baseline || self.what_if.edits.is_empty() {
            return Ok((page, complete));
        }
        let mut unfinished = None;
        let whole = || {
            let page = build(baseline)?;
            if page.is_pending() {
                unfinished = Some(page);
                return Err(Halt::Pending);
            }
            Ok(page)
        };
        match self.session.baseline_pages.try_get((baseline.case.fingerprint, self.link.clone(), self.cell), whole) {
            Ok(before) => page.compare(&before),
            Err(Halt::Pending) => complete = false,
            Err(halt) => return Err(halt),
        }
        unfinished.iter().for_each(|before| page.compare(before));
        Ok((page, complete))
    }
}
