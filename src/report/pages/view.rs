//! What a page is made from.

use std::collections::BTreeMap;

use crate::{
    analysis::Analyses, domain::*, engine::Run, market::Market, report::page::*,
    snapshot::Snapshot, work::Job,
};

/// A run with its analyses, and the cursors that a page's content follows.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    pub analyses: &'a Analyses,
    pub run: &'a Run,
    pub job: &'a Job,
    /// The cursor in the page's heat map, once it has been moved.
    pub cell: Option<(usize, usize)>,
    /// Only in the workstation: where the row under the first table's cursor leads, if the page has been shown.
    pub row: Option<Option<&'a Link>>,
}

impl<'a> View<'a> {
    pub fn new(analyses: &'a Analyses, run: &'a Run, job: &'a Job) -> Self {
        Self {
            analyses,
            run,
            job,
            cell: None,
            row: None,
        }
    }

    /// The data as loaded, for names and files. It has no edit of the what-if, and it has rows of later days.
    pub fn snapshot(self) -> &'a Snapshot {
        self.run.snapshot()
    }

    pub fn market(self) -> &'a Market {
        self.run.market()
    }

    pub(super) fn member_name(self, member: MemberId) -> &'a Name {
        self.snapshot()[member].name(self.market().day())
    }

    /// The kind of instrument that some accounts hold the most value of.
    pub(super) fn main_kind(self, accounts: &[AccountId]) -> Kind {
        let mut values = BTreeMap::<Kind, f64>::new();
        let books = accounts
            .iter()
            .filter_map(|id| self.run.account(*id).book.as_ref());
        for position in books.flat_map(|book| &book.positions) {
            *values
                .entry(self.market().kind(position.instrument))
                .or_default() += position.in_base(position.value).abs();
        }
        let largest = values
            .into_iter()
            .max_by(|(_, one), (_, other)| one.total_cmp(other));
        largest.map_or(Kind::Equity, |(kind, _)| kind)
    }

    /// A clearing day on a chart's axis.
    pub(super) fn x(self, t: usize) -> f64 {
        self.market().days()[t].0.into()
    }

    /// The link to a row in its file; none for a row that an edit made.
    pub(super) fn line_link(self, origin: Origin) -> Option<Link> {
        if origin.line == 0 {
            return None;
        }
        let file = self.snapshot().files.get(origin.file as usize)?;
        Some(Link::Line(file.name.clone(), origin.line))
    }

    /// Where a price comes from, in words and as a link.
    pub(super) fn price_source(self, id: InstrumentId) -> (String, Link) {
        let market = self.market();
        let source = match (market.mark(id), market.history(id).last_own()) {
            (Some((time, _)), _) => format!("mark of {time}"),
            (None, Some(t)) => format!("close of {}", market.days()[t]),
            (None, None) => String::new(),
        };
        let currency = market[id].currency;
        (format!("{source}, in {currency}"), Link::Closes(id, None))
    }

    /// A table of notices, each of which leads to its subject.
    pub fn notices(self, notices: &[Notice]) -> Table {
        let mut table = Table::list();
        table.add_column("notice", "Notice").wraps();
        let mut repeats = Repeats::default();
        for notice in notices {
            let is_grave = matches!(
                notice.code,
                NoticeCode::IncompleteAccount | NoticeCode::LegalMinimum
            );
            let message = Cell::from(notice.message.as_str()).tone_if(is_grave, Tone::Warn);
            table.add_row(
                repeats.distinguish(Identity::Named(notice.message.as_str().into())),
                vec![message],
                self.subject_link(notice.subject),
            );
        }
        table
    }

    pub(super) fn subject_link(self, subject: Subject) -> Option<Link> {
        match subject {
            Subject::None => None,
            Subject::Instrument(id) => Some(Link::Instrument(id)),
            Subject::Account(id) => Some(Link::Account(id)),
            Subject::Product(id) => Some(Link::Product(id)),
            Subject::Line(origin) => self.line_link(origin),
        }
    }
}
