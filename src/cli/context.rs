//! What every command does: load the snapshot, layer the parameters, and write the result in the chosen format.

use std::{
    cell::Cell,
    io::{self, Write},
    path::PathBuf,
    sync::{Arc, mpsc},
    time::{Duration, Instant},
};

use super::{
    Failure,
    args::{Common, Format, RunChoice},
    note,
};
use crate::{
    analysis::Analyses,
    domain::{Moment, Notice, NoticeCode, text::printable},
    engine::{Case, Change, Halt, Job, Run, WhatIf},
    params::Key,
    report::{self, json, output::write_atomically, page::Page, pages::View},
    sample,
    snapshot::{Folder, Snapshot},
};

pub(super) struct Context {
    pub common: Common,
    /// With the what-if applied.
    pub case: Case,
    /// Never freed: the process ends first, and freeing a large snapshot takes a noticeable time.
    pub analyses: &'static Analyses,
    pub job: Job,
    lap: Cell<Instant>,
}

pub(super) fn folder(snapshot: Option<PathBuf>) -> Folder {
    snapshot.map_or_else(sample::built_in, Folder::Disk)
}

impl RunChoice {
    /// `--params`, then each `--set`.
    pub(super) fn what_if(&self) -> Result<WhatIf, Failure> {
        let mut what_if = self
            .params
            .as_deref()
            .map(WhatIf::open)
            .transpose()?
            .unwrap_or_default();
        for setting in &self.set {
            if !setting.contains('=') {
                return Err(Failure::Usage(format!(
                    "--set takes KEY=VALUE, found `{setting}`"
                )));
            }
            let (key, value) = Key::read_setting(setting)?;
            what_if.push(Change::Parameter { key, value });
        }
        Ok(what_if)
    }
}

impl Context {
    pub fn open(common: Common) -> Result<Self, Failure> {
        let started = Instant::now();
        let what_if = common.scenario.what_if()?;
        let snapshot = Arc::new(Snapshot::load(folder(common.snapshot.clone()))?);
        std::mem::forget(snapshot.clone());
        let moment = Moment {
            day: common.scenario.as_of.unwrap_or(snapshot.as_of),
            run: common.scenario.run,
        };
        let analyses: &Analyses = Box::leak(Box::default());
        let case = analyses.engine.case(&snapshot, &what_if, moment)?;
        let context = Self {
            common,
            case,
            analyses,
            job: Job::default(),
            lap: Cell::new(started),
        };
        context.lap("load");
        Ok(context)
    }

    /// Ends a stage of `--timings`.
    pub fn lap(&self, stage: &str) {
        let took = self.lap.replace(Instant::now()).elapsed();
        if self.common.timings {
            note(&format!("{stage:<14}{:>10.1} ms", took.as_secs_f64() * 1e3));
        }
    }

    pub fn run(&self) -> Result<Arc<Run>, Failure> {
        let run = self.analyses.engine.run(&self.case, &self.job)?;
        self.lap("margins");
        Ok(run)
    }

    /// One stage of long work, with a progress bar while standard error is a terminal.
    pub fn long<T>(
        &self,
        stage: &str,
        work: impl FnOnce(&Job) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        let (job, (sender, finished)) = (&Job::default(), mpsc::channel::<()>());
        let bar = indicatif::ProgressBar::no_length();
        let outcome = std::thread::scope(|scope| {
            let bar = &bar;
            scope.spawn(move || {
                while finished.recv_timeout(Duration::from_millis(200))
                    == Err(mpsc::RecvTimeoutError::Timeout)
                {
                    let (done, planned) = job.progress();
                    bar.set_length(planned as u64);
                    bar.set_position(done as u64);
                }
            });
            let _running = sender;
            work(job)
        });
        bar.finish_and_clear();
        self.lap(stage);
        outcome
    }

    pub fn view<'a>(&'a self, run: &'a Run) -> View<'a> {
        View::new(self.analyses, run, &self.job)
    }

    /// Writes the result. CSV is the first page's main table; notices go into JSON, else to standard error.
    pub fn emit(
        &self,
        notices: &[Notice],
        body: impl FnOnce() -> serde_json::Value,
        pages: impl FnOnce() -> Result<Vec<Page>, Halt>,
    ) -> Result<(), Failure> {
        let bytes = match self.common.format {
            Format::Json => {
                format!("{:#}\n", json::document(&self.case, notices, body())).into_bytes()
            }
            Format::Csv => csv(pages()?.first())?,
            Format::Table => {
                let (snapshot, moment) = (self.case.snapshot(), self.case.market.moment);
                let heading = format!(
                    "{} · {} · {} run · amounts in {}\n",
                    printable(&snapshot.name),
                    moment.day,
                    moment.run,
                    snapshot.base
                );
                std::iter::once(heading)
                    .chain(pages()?.iter().map(report::text::page))
                    .collect::<Vec<_>>()
                    .join("\n")
                    .into_bytes()
            }
        };
        write(&self.common, &bytes)?;
        for notice in notices.iter().filter(|notice| {
            self.common.format != Format::Json || notice.code == NoticeCode::LegalMinimum
        }) {
            note(&format!(
                "{}: {}",
                if notice.code == NoticeCode::LegalMinimum {
                    "warning"
                } else {
                    "notice"
                },
                printable(&notice.message)
            ));
        }
        self.lap("output");
        Ok(())
    }
}

pub(super) fn csv(page: Option<&Page>) -> Result<Vec<u8>, String> {
    page.and_then(Page::main_table)
        .map_or(Ok(Vec::new()), |table| {
            report::csv::write(table, table.rows.iter(), b',')
        })
}

pub(super) fn write(common: &Common, bytes: &[u8]) -> Result<(), String> {
    common
        .output
        .as_ref()
        .map_or_else(|| print(bytes), |path| write_atomically(path, bytes))
}

/// A reader that has had enough, like `head`, is no error.
pub(super) fn print(bytes: &[u8]) -> Result<(), String> {
    match io::stdout()
        .write_all(bytes)
        .and_then(|()| io::stdout().flush())
    {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}"))
        }
        _ => Ok(()),
    }
}
