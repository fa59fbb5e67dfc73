//! A loaded snapshot, and everything worked out from it so far.

use std::sync::Arc;

use crate::{
    analysis::Analyses,
    domain::RunAddress,
    engine::{Halt, Run, WhatIf},
    report::{
        page::{Link, Page, Spot},
        pages::View,
    },
    snapshot::Snapshot,
    work::{Job, Recent, Store},
};

/// How many of the baseline's pages are kept: enough to go down two levels and back.
const BASELINE_PAGES_KEPT: usize = 3;

/// A page, with the cursors that its content follows.
#[derive(Clone, PartialEq)]
pub(in crate::tui) struct PageAddress {
    pub link: Link,
    /// The cursor of its heat map, once that has been moved.
    pub spot: Option<Spot>,
    /// Where the row leads that it gives a preview of, once it has been shown.
    pub previewed_row: Option<Link>,
}

/// All that a page of the baseline depends on, besides the session's snapshot.
#[derive(PartialEq)]
struct BaselinePageKey {
    moment: RunAddress,
    address: PageAddress,
}

/// One load of a snapshot, with its caches. A reload starts a new one.
pub(in crate::tui) struct Session {
    pub snapshot: Arc<Snapshot>,
    pub analyses: Analyses,
    baseline_pages: Recent<BaselinePageKey, Page>,
}

/// Why a page of the baseline is not kept.
enum NotKept {
    /// Parts of it wait for long work.
    Unfinished(Box<Page>),
    Halted(Halt),
}

impl Session {
    pub(super) fn new(snapshot: Snapshot) -> Self {
        Self {
            snapshot: Arc::new(snapshot),
            analyses: Analyses::storing(Store::of_the_user()),
            baseline_pages: Recent::default(),
        }
    }

    pub(super) fn run(
        &self,
        what_if: &WhatIf,
        moment: RunAddress,
        job: &Job,
    ) -> Result<Arc<Run>, Halt> {
        let engine = &self.analyses.engine;
        engine.run(&engine.case(&self.snapshot, what_if, moment)?, job)
    }

    pub(super) fn page(&self, run: &Run, address: &PageAddress, job: &Job) -> Result<Page, Halt> {
        let mut view = View::new(&self.analyses, run, job);
        view.cell = address.spot.map(Into::into);
        view.row = Some(address.previewed_row.as_ref());
        view.page(&address.link)
    }

    /// A page without any edit. Once it is whole it is kept, since each edit is compared with it again.
    pub(super) fn baseline_page(
        &self,
        moment: RunAddress,
        address: PageAddress,
        job: &Job,
    ) -> Result<Arc<Page>, Halt> {
        let key = BaselinePageKey {
            moment,
            address: address.clone(),
        };
        let kept = self
            .baseline_pages
            .find_or_compute(key, BASELINE_PAGES_KEPT, |_| {
                let run = self
                    .run(&WhatIf::default(), moment, job)
                    .map_err(NotKept::Halted)?;
                let page = self.page(&run, &address, job).map_err(NotKept::Halted)?;
                if page.is_pending() {
                    return Err(NotKept::Unfinished(Box::new(page)));
                }
                Ok(page)
            });
        match kept {
            Ok(page) => Ok(page),
            Err(NotKept::Unfinished(page)) => Ok(page.into()),
            Err(NotKept::Halted(halt)) => Err(halt),
        }
    }
}
