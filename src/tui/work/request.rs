//! Working out a page or a report.

use std::{path::PathBuf, sync::Arc};

use super::{
    answer::{Answer, BeforeAndAfter, Measure, PageAnswer, ReportFailure, Totals, WrittenReport},
    session::{PageAddress, Session},
};
use crate::{
    analysis::{backtest::Yardstick, drill::Drill},
    domain::{Day, MemberId, RunAddress},
    engine::{Halt, Run, WhatIf},
    report::{
        pack::{Form, Pack},
        page::{Link, Page},
        pages::View,
    },
    work::Job,
};

/// Which figures the user is looking at.
#[derive(Clone)]
pub(in crate::tui) struct Setting {
    pub session: Arc<Session>,
    pub moment: RunAddress,
    pub what_if: WhatIf,
    /// The baseline is on show, though there is a what-if.
    pub show_baseline: bool,
}

type Runs = BeforeAndAfter<Arc<Run>>;

impl Setting {
    fn runs(&self, job: &Job) -> Result<Runs, Halt> {
        Ok(Runs {
            baseline: self.session.run(&WhatIf::default(), self.moment, job)?,
            what_if: self.session.run(&self.what_if, self.moment, job)?,
        })
    }
}

/// How far a job has got with a task.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::tui) enum Remainder {
    Nothing,
    /// The job was a quick one, and declined some of the work.
    LongWork,
}

/// A request for the page on show.
#[derive(Clone)]
pub(in crate::tui) struct PageRequest {
    pub setting: Setting,
    pub address: PageAddress,
    /// While the parameter editor is open: the back-test that judges its selected parameter.
    pub yardstick: Option<Yardstick>,
}

impl PageRequest {
    /// Answers with the page, and then with each of the editor's measures.
    pub(super) fn answer(&self, job: &Job, reply: &dyn Fn(Answer)) -> Remainder {
        let runs = self.setting.runs(job);
        let outcome = match &runs {
            Ok(runs) => self
                .answer_in_instalments(runs, job, reply)
                .and_then(|()| self.page(runs, job)),
            Err(halt) => Err(halt.clone()),
        };
        let (page, remainder) = match outcome {
            Ok((page, remainder)) => (Some(page), remainder),
            Err(Halt::Cancelled) => return Remainder::Nothing,
            Err(Halt::Pending) => (None, Remainder::LongWork),
            Err(refusal @ Halt::Refused(_)) => (Some(misfit(&refusal)), Remainder::Nothing),
        };
        reply(Answer::Page(Box::new(PageAnswer {
            page,
            totals: runs.as_ref().ok().map(totals),
            is_complete: remainder == Remainder::Nothing,
        })));
        if let Ok(runs) = &runs
            && let Some(yardstick) = self.yardstick
            && let Err(Halt::Pending) = self.answer_measures(runs, yardstick, &job.part(), reply)
        {
            return Remainder::LongWork;
        }
        remainder
    }

    /// Works out Validation's back-tests, the quick ones first, and answers with the page as it is after each.
    fn answer_in_instalments(
        &self,
        runs: &Runs,
        job: &Job,
        reply: &dyn Fn(Answer),
    ) -> Result<(), Halt> {
        if self.address.link != Link::Validation || job.is_quick() {
            return Ok(());
        }
        let shown = if self.setting.show_baseline {
            &runs.baseline
        } else {
            &runs.what_if
        };
        let mut yardsticks = Yardstick::groups(shown.market());
        yardsticks.sort_by_key(|yardstick| !yardstick.is_quick(&shown.case.inputs));

        for yardstick in yardsticks {
            self.setting
                .session
                .analyses
                .coverage(&shown.case, yardstick, job)?;
            if let Ok((page, _)) = self.page(runs, &Job::quick()) {
                reply(Answer::Page(Box::new(PageAnswer {
                    page: Some(page),
                    totals: Some(totals(runs)),
                    is_complete: false,
                })));
            }
        }
        Ok(())
    }

    /// The page, with its differences from the baseline's if it is of a what-if.
    fn page(&self, runs: &Runs, job: &Job) -> Result<(Page, Remainder), Halt> {
        let Setting {
            session,
            moment,
            what_if,
            show_baseline,
        } = &self.setting;
        let shown = if *show_baseline {
            &runs.baseline
        } else {
            &runs.what_if
        };
        let mut page = session.page(shown, &self.address, job)?;
        let mut is_pending = page.is_pending();
        if !show_baseline && !what_if.edits.is_empty() && self.address.link.is_compared() {
            // The baseline's list may start with another row, but its preview has to be of the same one.
            let address = PageAddress {
                previewed_row: page.preview.as_ref().map(|preview| preview.row.clone()),
                ..self.address.clone()
            };
            match session.baseline_page(*moment, address, job) {
                Ok(baseline) => {
                    page.compare(&baseline);
                    is_pending |= baseline.is_pending();
                }
                Err(Halt::Pending) => is_pending = true,
                Err(halt) => return Err(halt),
            }
        }
        let remainder = if is_pending {
            Remainder::LongWork
        } else {
            Remainder::Nothing
        };
        Ok((page, remainder))
    }

    fn answer_measures(
        &self,
        runs: &Runs,
        own: Yardstick,
        job: &Job,
        reply: &dyn Fn(Answer),
    ) -> Result<(), Halt> {
        for measure in Measure::ALL {
            let figure = BeforeAndAfter {
                baseline: self.measure(measure, own, &runs.baseline, job)?,
                what_if: self.measure(measure, own, &runs.what_if, job)?,
            };
            reply(Answer::Measured { measure, figure });
        }
        Ok(())
    }

    fn measure(
        &self,
        measure: Measure,
        own: Yardstick,
        run: &Run,
        job: &Job,
    ) -> Result<Option<f64>, Halt> {
        let analyses = &self.setting.session.analyses;
        let all_accounts = Yardstick::Accounts(None);
        Ok(match measure {
            Measure::OwnCoverage => analyses.coverage(&run.case, own, job)?.coverage(),
            Measure::AccountsCoverage => {
                analyses.coverage(&run.case, all_accounts, job)?.coverage()
            }
            Measure::PeakToTrough => analyses.measures(&run.case, job)?.peak_to_trough,
        })
    }
}

fn totals(runs: &Runs) -> Totals {
    Totals {
        requirement: runs.clone().map(|run| run.total()),
        is_partial: runs.baseline.is_partial() || runs.what_if.is_partial(),
        is_past_legal_limit: runs
            .what_if
            .legal_checks()
            .iter()
            .any(|check| check.warning.is_some()),
    }
}

/// The page that stands for any other while the what-if cannot be applied.
fn misfit(refusal: &Halt) -> Page {
    let words = format!(
        "The what-if does not fit this snapshot: {refusal}. Press u to undo, or R to drop it."
    );
    Page::message("What-if", words)
}

/// A request to write a report of the figures in view.
#[derive(Clone)]
pub(in crate::tui) struct ReportRequest {
    pub setting: Setting,
    pub path: PathBuf,
    /// The member whose statement it is; none for a report of the whole house.
    pub member: Option<MemberId>,
    /// The decision whose notice it is.
    pub decision: Option<usize>,
    /// The day from which a committee pack proposes its values.
    pub effective: Option<Day>,
    pub drill: Drill,
}

impl ReportRequest {
    pub(super) fn write(&self, job: &Job) -> Result<WrittenReport, ReportFailure> {
        let Setting {
            session,
            moment,
            what_if,
            show_baseline,
        } = &self.setting;
        let shown = if *show_baseline || self.decision.is_some() {
            &WhatIf::default()
        } else {
            what_if
        };
        let run = session.run(shown, *moment, job)?;
        let view = View::new(&session.analyses, &run, job);
        let pack = match self.decision {
            Some(number) => Pack::notice(view, number, self.member)?,
            None => Pack::new(
                view,
                self.member,
                self.effective,
                &self.drill,
                Form::of_path(&self.path)?,
            )?,
        };
        job.check().map_err(Halt::from)?;
        pack.save(&self.path)?;
        Ok(WrittenReport {
            path: self.path.clone(),
            title: pack.title,
        })
    }
}
