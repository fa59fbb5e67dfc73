//! What every command does: load the snapshot, layer the parameters, and write the result in the chosen format.

use std::{
    cell::Cell,
    collections::BTreeSet,
    path::PathBuf,
    sync::{
        Arc,
        mpsc::{self, Receiver, RecvTimeoutError},
    },
    time::{Duration, Instant},
};

use indicatif::ProgressBar;
use serde::Serialize;

use super::{
    args::{Common, Format, RunChoice},
    outcome::{Failure, Outcome, Usage},
    streams,
};
use crate::{
    analysis::Analyses,
    domain::{AccountId, Certainty, Doubt, Notice, RunAddress, text::printable},
    engine::{Case, Change, EVERYTHING, Halt, Run, WhatIf},
    params::Key,
    report::{
        self,
        json::Document,
        output::write_whole,
        page::{DOUBT_MARK, Page},
        pages::View,
    },
    sample,
    snapshot::{Folder, Problems, Snapshot},
    work::{Job, Store},
};

/// How often the progress bar moves.
const PROGRESS_PERIOD: Duration = Duration::from_millis(200);

pub(super) struct Invocation {
    pub common: Common,
    /// The snapshot with the what-if applied.
    pub case: Case,
    /// Never freed: the process ends first, and freeing a large snapshot takes a noticeable time.
    pub analyses: &'static Analyses,
    pub job: Job,
    /// When the last stage of `--timings` ended.
    lap: Cell<Instant>,
}

/// How far a command's result can be trusted, and where its JSON says so.
#[derive(Clone, Copy)]
pub(super) enum Headline {
    /// In the key `certainty`, beside the result.
    Of(Certainty),
    /// The result is one account, which has that key itself.
    OfAccount(Certainty),
    /// Nowhere, since the result has no figures.
    NoFigures,
}

impl Headline {
    fn certainty(self) -> Certainty {
        match self {
            Self::Of(certainty) | Self::OfAccount(certainty) => certainty,
            Self::NoFigures => Certainty::Firm,
        }
    }

    fn beside_the_body(self) -> Option<Certainty> {
        match self {
            Self::Of(certainty) => Some(certainty),
            Self::OfAccount(_) | Self::NoFigures => None,
        }
    }
}

/// The folder that the user named, or else the built-in sample.
pub(super) fn folder(snapshot: Option<PathBuf>) -> Folder {
    snapshot.map_or_else(sample::built_in, Folder::Disk)
}

/// The what-if of `--params`, then each `--set`, then `--model`.
pub(super) fn what_if(choice: &RunChoice) -> Result<WhatIf, Failure> {
    let mut what_if = match &choice.params {
        Some(path) => WhatIf::open(path)?,
        None => WhatIf::default(),
    };
    for setting in &choice.set {
        if !setting.contains('=') {
            return Err(Usage::NotASetting(setting.clone()).into());
        }
        let (key, value) = Key::read_setting(setting)?;
        what_if.push(Change::Parameter { key, value });
    }
    if let Some(model) = choice.model {
        what_if.push(Change::Model {
            account: EVERYTHING.into(),
            model,
        });
    }
    Ok(what_if)
}

impl Invocation {
    pub fn open(common: Common) -> Result<Self, Failure> {
        let started = Instant::now();
        let what_if = what_if(&common.scenario)?;
        let snapshot = Arc::new(Snapshot::load(folder(common.snapshot.clone()))?);
        std::mem::forget(snapshot.clone());
        let moment = RunAddress {
            day: common.scenario.as_of.unwrap_or(snapshot.as_of),
            run: common.scenario.run,
        };
        if !common.scenario.no_cache {
            Store::switch_on();
        }
        let analyses: &Analyses = Box::leak(Box::new(Analyses::storing(Store::of_the_user())));
        let case = analyses.engine.case(&snapshot, &what_if, moment);
        if let (Err(_), Some(path)) = (&case, &common.scenario.params)
            && let Some(problem) = WhatIf::misfit(path, &snapshot)
        {
            return Err(Problems::from(problem).into());
        }
        let invocation = Self {
            common,
            case: case?,
            analyses,
            job: Job::default(),
            lap: Cell::new(started),
        };
        invocation.lap("load");
        Ok(invocation)
    }

    /// Ends a stage of `--timings`.
    fn lap(&self, stage: &str) {
        let took = self.lap.replace(Instant::now()).elapsed();
        if self.common.timings {
            streams::note(&format!("{stage:<14}{:>10.1} ms", took.as_secs_f64() * 1e3));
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
        let job = &Job::default();
        let (running, finished) = mpsc::channel::<()>();
        let outcome = std::thread::scope(|scope| {
            scope.spawn(move || show_progress(job, &finished));
            // Dropping this ends the bar, even after a panic.
            let _running = running;
            work(job)
        });
        self.lap(stage);
        outcome
    }

    pub fn view<'a>(&'a self, run: &'a Run) -> View<'a> {
        View::new(self.analyses, run, &self.job)
    }

    /// How a command ends whose result is so certain.
    pub fn outcome(&self, certainty: Certainty) -> Outcome {
        Outcome::of(certainty, self.common.strict)
    }

    /// Writes the result. CSV is the first page's main table. Notices go into JSON, else to standard error.
    pub fn emit<Body: Serialize>(
        &self,
        headline: Headline,
        notices: &[Notice],
        body: impl FnOnce() -> Body,
        pages: impl FnOnce() -> Result<Vec<Page>, Halt>,
    ) -> Result<Outcome, Failure> {
        let certainty = headline.certainty();
        let bytes = match self.common.format {
            Format::Json => Document::new(&self.case, notices, body())
                .with_certainty(headline.beside_the_body())
                .pretty()?,
            Format::Csv => csv(pages()?.first())?,
            Format::Table => self.text(certainty, &pages()?).into_bytes(),
        };
        write(&self.common, &bytes)?;
        for notice in notices {
            if self.common.format != Format::Json || streams::is_warning(notice) {
                streams::note_notice(notice);
            }
        }
        self.lap("output");
        Ok(self.outcome(certainty))
    }

    /// Pages as plain text, under a line that says what they are of.
    fn text(&self, certainty: Certainty, pages: &[Page]) -> String {
        let snapshot = self.case.snapshot();
        let RunAddress { day, run } = self.case.market().moment().into();
        let name = printable(&snapshot.name);
        let mut heading = format!(
            "{name} · {day} · {run} run · amounts in {}\n",
            snapshot.base
        );
        if !certainty.is_firm() {
            heading += &format!(
                "This result is {certainty}. {DOUBT_MARK} marks a figure that is not firm, and `margindesk check` lists the doubts.\n"
            );
        }
        let mut blocks = vec![heading];
        blocks.extend(pages.iter().map(report::text::page));
        blocks.join("\n")
    }
}

/// Adds the doubts that keep any of some accounts from being firm to notices that lack them.
pub(super) fn add_doubts(notices: &mut Vec<Notice>, run: &Run, accounts: &[AccountId]) {
    let doubts = run.material_doubts(accounts).into_iter();
    let confirmable = doubts.filter(|found| found.doubt.can_be_confirmed());
    add_notices(notices, confirmable.map(|found| found.doubt));
}

/// Adds a notice for each doubt, unless one says the same already.
pub(super) fn add_notices<'a>(
    notices: &mut Vec<Notice>,
    doubts: impl IntoIterator<Item = &'a Doubt>,
) {
    let mut known: BTreeSet<String> = notices
        .iter()
        .map(|notice| notice.message.clone())
        .collect();
    for doubt in doubts {
        if known.insert(doubt.finding.clone()) {
            notices.push(doubt.notice());
        }
    }
}

fn show_progress(job: &Job, finished: &Receiver<()>) {
    let bar = ProgressBar::no_length();
    while finished.recv_timeout(PROGRESS_PERIOD) == Err(RecvTimeoutError::Timeout) {
        let (done, planned) = job.progress();
        bar.set_length(planned as u64);
        bar.set_position(done as u64);
    }
    bar.finish_and_clear();
}

/// A page's main table; nothing if it has none.
pub(super) fn csv(page: Option<&Page>) -> Result<Vec<u8>, Failure> {
    match page.and_then(Page::main_table) {
        Some(table) => Ok(report::csv::comma_separated(table)?),
        None => Ok(Vec::new()),
    }
}

/// Writes a result to `--output`, or else to standard output.
pub(super) fn write(common: &Common, bytes: &[u8]) -> Result<(), Failure> {
    match &common.output {
        Some(path) => Ok(write_whole(path, bytes)?),
        None => streams::print(bytes),
    }
}
