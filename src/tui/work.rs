//! What the workstation asks of its worker threads, and what they answer.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use crate::{
    analysis::{Analyses, sweep::Yardstick},
    domain::{MemberId, Moment, Money},
    engine::{Case, Halt, Job, Memo, Run, WhatIf},
    report::{
        pack::Pack,
        page::{Link, Page},
        pages::View,
    },
    snapshot::{Folder, Problems, Snapshot},
};

type Cursor = Option<(usize, usize)>;

/// A loaded snapshot, and everything worked out from it so far.
pub(super) struct Session {
    pub snapshot: Arc<Snapshot>,
    pub analyses: Analyses,
    baseline_pages: Memo<(u128, Link, Cursor, Option<Link>), Page, 3>,
}

#[derive(Clone)]
pub(super) struct Request {
    pub number: u64,
    pub session: Arc<Session>,
    pub what_if: WhatIf,
    pub moment: Moment,
    pub link: Link,
    pub cell: Cursor,
    pub row: Option<Link>,
    pub show_baseline: bool,
    /// While the parameter panel is open: whose coverage it shows.
    pub yardstick: Option<Yardstick>,
}

#[derive(Clone)]
pub(super) enum Task {
    Load(Folder),
    Page(Box<Request>),
    /// To a file, for one member or for all.
    Report(Box<Request>, PathBuf, Option<MemberId>),
}

/// The headline of a what-if.
#[derive(Clone, Copy, Debug)]
pub(super) struct Totals {
    pub baseline: Money,
    pub what_if: Money,
    pub partial: bool,
    pub below_legal: bool,
}

/// What a what-if does beyond its cost. Each figure is the baseline's, then the what-if's.
#[derive(Clone, Debug)]
pub(super) struct Impact {
    pub yardstick: Yardstick,
    /// Coverage by the yardstick, coverage of all accounts, and peak to trough, in the order in which they arrive.
    pub figures: Vec<[Option<f64>; 2]>,
    /// How many of them are current.
    pub current: usize,
}

impl Impact {
    pub fn new(yardstick: Yardstick) -> Self {
        Self {
            yardstick,
            figures: Vec::new(),
            current: 0,
        }
    }

    /// Older figures stay on show until their turn comes.
    pub fn take_in(&mut self, newer: Self) {
        let older = self
            .figures
            .get(newer.current..)
            .unwrap_or_default()
            .to_vec();
        *self = Self {
            figures: [newer.figures, older].concat(),
            ..newer
        };
    }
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
    Impact(u64, Impact),
    /// Where the report is, and which one it is.
    Reported(Result<String, Halt>),
    Failed(String),
}

impl Task {
    /// True if long work remains, which a job that is not quick will do.
    pub fn perform(&self, job: &Job, reply: &dyn Fn(Reply)) -> bool {
        match self {
            Self::Load(folder) => {
                let session = |snapshot| Session {
                    snapshot: Arc::new(snapshot),
                    analyses: Analyses::default(),
                    baseline_pages: Memo::default(),
                };
                reply(Reply::Loaded(
                    folder.clone(),
                    Snapshot::load(folder.clone()).map(session).map(Arc::new),
                ));
                false
            }
            Self::Page(request) => request.answer(job, reply),
            Self::Report(request, path, member) => {
                reply(Reply::Reported(request.report(path, *member, job)));
                false
            }
        }
    }
}

impl Request {
    fn answer(&self, job: &Job, reply: &dyn Fn(Reply)) -> bool {
        let runs = self
            .run(&WhatIf::default(), job)
            .and_then(|baseline| Ok((baseline, self.run(&self.what_if, job)?)));
        let totals = runs.as_ref().ok().map(|(baseline, run)| Totals {
            baseline: baseline.total(),
            what_if: run.total(),
            partial: run.is_partial() || baseline.is_partial(),
            below_legal: !run.case.overrides.legal_warnings().is_empty(),
        });
        let page = match runs
            .clone()
            .and_then(|(baseline, run)| self.page(&baseline, &run, job))
        {
            Ok(page) => Some(page),
            Err(Halt::Cancelled) => return false,
            Err(Halt::Pending) => None,
            Err(Halt::Refused(why)) => Some((
                Page::message(
                    "What-if",
                    format!(
                        "The what-if does not fit this snapshot: {why}. Press u to undo, or R to drop it."
                    ),
                ),
                true,
            )),
        };
        let complete = page.as_ref().is_some_and(|(_, complete)| *complete);
        reply(Reply::Page {
            number: self.number,
            page: page.map(|(page, _)| page),
            totals,
            complete,
        });
        let measure = |((baseline, run), yardstick): ((Arc<Run>, Arc<Run>), _)| {
            self.impact([&baseline.case, &run.case], yardstick, &job.part(), reply)
        };
        let impact = runs.ok().zip(self.yardstick).map(measure);
        !complete || impact == Some(Err(Halt::Pending))
    }

    fn report(&self, path: &Path, member: Option<MemberId>, job: &Job) -> Result<String, Halt> {
        let baseline = WhatIf::default();
        let run = self.run(
            if self.show_baseline {
                &baseline
            } else {
                &self.what_if
            },
            job,
        )?;
        let pack = Pack::new(View::new(&self.session.analyses, &run, job), member)?;
        job.check()?;
        pack.write(path)?;
        Ok(format!(
            "{} ({})",
            std::path::absolute(path).unwrap_or(path.into()).display(),
            pack.title
        ))
    }

    fn impact(
        &self,
        cases: [&Case; 2],
        own: Yardstick,
        job: &Job,
        reply: &dyn Fn(Reply),
    ) -> Result<(), Halt> {
        let (analyses, mut impact) = (&self.session.analyses, Impact::new(own));
        for yardstick in [Some(own), Some(Yardstick::Accounts(None)), None] {
            let figure = |case: &Case| match yardstick {
                Some(yardstick) => analyses
                    .coverage(case, yardstick, job)
                    .map(|count| count.coverage()),
                None => analyses
                    .measures(case, job)
                    .map(|measures| measures.peak_to_trough),
            };
            impact.figures.push([figure(cases[0])?, figure(cases[1])?]);
            impact.current += 1;
            reply(Reply::Impact(self.number, impact.clone()));
        }
        Ok(())
    }

    fn run(&self, what_if: &WhatIf, job: &Job) -> Result<Arc<Run>, Halt> {
        let engine = &self.session.analyses.engine;
        engine.run(
            &engine.case(&self.session.snapshot, what_if, self.moment)?,
            job,
        )
    }

    /// The page, and whether all of it is there.
    fn page(&self, baseline: &Run, run: &Run, job: &Job) -> Result<(Page, bool), Halt> {
        let build = |run: &Run, row: Option<&Link>| {
            View {
                cell: self.cell,
                row: Some(row),
                ..View::new(&self.session.analyses, run, job)
            }
            .page(&self.link)
        };
        let mut page = build(
            if self.show_baseline { baseline } else { run },
            self.row.as_ref(),
        )?;
        let mut complete = !page.is_pending();
        if self.show_baseline || self.what_if.edits.is_empty() || !self.link.is_compared() {
            return Ok((page, complete));
        }
        let (mut unfinished, row) = (None, page.previewed.clone());
        let whole = || {
            let page = build(baseline, row.as_ref())?;
            if page.is_pending() {
                unfinished = Some(page);
                return Err(Halt::Pending);
            }
            Ok(page)
        };
        match self.session.baseline_pages.try_get(
            (
                baseline.case.fingerprint,
                self.link.clone(),
                self.cell,
                row.clone(),
            ),
            whole,
        ) {
            Ok(before) => page.compare(&before),
            Err(Halt::Pending) => complete = false,
            Err(halt) => return Err(halt),
        }
        unfinished.iter().for_each(|before| page.compare(before));
        Ok((page, complete))
    }
}
