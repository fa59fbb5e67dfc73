//! Results → pages, one file or folder a screen. Every figure links to the page that explains it.

pub(crate) mod account;
pub(crate) mod accounts;
pub(crate) mod coh;
pub(crate) mod data;
pub(crate) mod derivatives;
pub(crate) mod fund;
pub(crate) mod lab;
mod overview;
pub(crate) mod pamp;
pub(crate) mod parameters;
mod position;
pub(crate) mod power;
mod prices;
mod rbm;

use super::page::*;
use crate::{
    analysis::Analyses,
    domain::*,
    engine::{Halt, Job, Run},
    snapshot::{Market, Snapshot},
};

/// What a page is made from.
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

    /// What this run does not have, such as a position closed since, gives a page that says so.
    pub fn page(self, link: &Link) -> Result<Page, Halt> {
        match self.build(link) {
            Err(Halt::Refused(why)) => Ok(Page::message("Not available", why)),
            page => page,
        }
    }

    pub fn build(self, link: &Link) -> Result<Page, Halt> {
        match *link {
            Link::Overview | Link::Report(_) => overview::page(self),
            Link::Accounts => Ok(accounts::all(self)),
            Link::OfModel(model) => Ok(accounts::of_model(self, model)),
            Link::Member(member) => Ok(accounts::member(self, member)),
            Link::Account(account) => account::page(self, account),
            Link::Positions(account) => position::list(self, account),
            Link::Position(account, instrument) => position::page(self, account, instrument),
            Link::Collateral(account) => account::collateral(self, account),
            Link::Pamp => Ok(pamp::list(self)),
            Link::Instrument(instrument) => Ok(pamp::instrument(self, instrument)),
            Link::Closes(instrument, span) => Ok(prices::closes(self, instrument, span)),
            Link::Tick(instrument, t, _) => Ok(prices::closes(self, instrument, Some((t - 1, t)))),
            Link::Pooled(kind) => pamp::pooled(self, kind),
            Link::Coh => Ok(coh::list(self)),
            Link::Grid(account, underlying) => coh::grid(self, account, underlying),
            Link::GridRow(account, underlying, row) => {
                coh::grid_row(self, account, underlying, row)
            }
            Link::Returns(underlying) => coh::returns(self, underlying),
            Link::Reference(account, group) => coh::reference(self, account, group),
            Link::Scenario(account, group, cell) => coh::scenario(self, account, group, cell),
            Link::Spreads(account) => coh::spreads(self, account),
            Link::Liquidity(account) => coh::liquidity(self, account),
            Link::Rates(currency) => Ok(prices::rates(self, currency)),
            Link::LargePosition(account) => coh::large_position(self, account),
            Link::Power => Ok(power::page(self)),
            Link::PowerTrades(account, day) => Ok(power::trades(self, account, day)),
            Link::Buffer(zone, hour) => power::buffers::hour(self, zone, hour),
            Link::Limit(account) => power::limits::page(self, account),
            Link::Derivatives => Ok(derivatives::page(self)),
            Link::Product(product) => derivatives::product(self, product),
            Link::Scan(account, product) => derivatives::account::scan(self, account, product),
            Link::Fund => fund::page(self),
            Link::FundMember(member) => fund::member::page(self, member),
            Link::FundLoss(member, ref scenario, t) => {
                fund::stress::loss(self, member, scenario, t)
            }
            Link::Waterfall(ref scenario, ref defaulters) => {
                fund::waterfall::page(self, scenario, defaulters)
            }
            Link::Stress(account) => fund::stress::all(self, Some(account)),
            Link::StressPositions(account, ref scenario) => {
                fund::stress::account(self, account, scenario)
            }
            Link::Validation => lab::page(self),
            Link::AccountTests(model) => Ok(Page {
                topic: model_topic(model).into(),
                ..Page::of_table(model_name(model), lab::accounts(self, Some(model))?)
            }),
            Link::AccountTest(account, model) => lab::backtest::account(self, account, model),
            Link::Breach(account, model, day) => lab::backtest::breach(self, account, model, day),
            Link::PartTests(family) => lab::parts(self, family),
            Link::PartTest(part) => Ok(lab::backtest::part(self, part)),
            Link::Challengers => lab::challenger::list(self),
            Link::Challenger(account) => lab::challenger::page(self, account),
            Link::History => lab::history::page(self),
            Link::Concentration => Ok(lab::concentration::page(self)),
            Link::WhatIf | Link::Reason(_) => lab::what_if::page(self),
            Link::Compare(ref other) => lab::what_if::compare(self, other),
            Link::DayOnDay(from) => lab::what_if::day_on_day(self, from),
            Link::Sweep(ref axes) => lab::sweep::page(self, axes),
            Link::Seek(ref key, goal) => lab::sweep::seek(self, key, goal),
            Link::Simulate(account, trade) => lab::simulator::page(self, account, trade),
            Link::Data => Ok(data::page(self)),
            Link::Line(ref file, line) => Ok(data::line(&self.snapshot().folder, file, line)),
            Link::Parameter(_) | Link::Adopt(_) => Ok(parameters::page(&self.run.case)),
        }
    }

    pub fn snapshot(self) -> &'a Snapshot {
        self.run.snapshot()
    }

    pub fn market(self) -> &'a Market {
        self.run.market()
    }

    /// The row to give a preview of, beside a page's first table. That page then follows the cursor.
    fn previewed(self, page: &mut Page) -> Option<Link> {
        let Body::Table(table) = &page.panels.first()?.body else {
            return None;
        };
        let link = self.row?.or(table.rows.first()?.link.as_ref()).cloned();
        page.previewed.clone_from(&link);
        link
    }

    /// The model whose parameters are offered first on a page about all of them: rbm if there are shares for its
    /// confidence to act on, else the one that margins most.
    fn main_model(self) -> Model {
        let used = Model::ALL
            .iter()
            .copied()
            .filter(|model| self.snapshot().has_model(*model));
        let has_shares = self
            .snapshot()
            .instruments
            .iter()
            .any(|instrument| instrument.kind == Kind::Equity);
        used.max_by_key(|model| {
            (
                *model == Model::Rbm && has_shares,
                self.run.model_total(*model),
            )
        })
        .unwrap_or(Model::Rbm)
    }

    fn main_topic(self) -> &'static str {
        model_topic(self.main_model())
    }

    fn member_name(self, member: MemberId) -> &'a Name {
        self.snapshot()[member].name(self.market().day())
    }

    /// A clearing day on a chart's axis.
    fn x(self, t: usize) -> f64 {
        self.snapshot().prices.days[t].0.into()
    }

    fn line_link(self, origin: Origin) -> Option<Link> {
        let file = self
            .snapshot()
            .files
            .get(origin.file as usize)
            .filter(|_| origin.line > 0)?;
        Some(Link::Line(file.name.clone(), origin.line))
    }

    /// Where a price comes from, in words and as a link.
    fn price_source(self, id: InstrumentId) -> (String, Link) {
        let market = self.market();
        let close = market
            .t
            .and_then(|t| market.history(id).last_own(t))
            .map(|t| format!("close of {}", market.days()[t]));
        let source = market
            .mark(id)
            .map(|(time, _)| format!("mark of {time}"))
            .or(close)
            .unwrap_or_default();
        (
            format!("{source}, in {}", self.snapshot()[id].currency),
            Link::Closes(id, None),
        )
    }

    pub fn notices(self, notices: &[Notice]) -> Table {
        let mut table = Table::new([col("Notice").wraps()]);
        for notice in notices {
            let link = match notice.subject {
                Subject::None => None,
                Subject::Instrument(id) => Some(Link::Instrument(id)),
                Subject::Account(id) => Some(Link::Account(id)),
                Subject::Product(id) => Some(Link::Product(id)),
                Subject::Line(origin) => self.line_link(origin),
            };
            let grave =
                [NoticeCode::IncompleteAccount, NoticeCode::LegalMinimum].contains(&notice.code);
            table.push(
                vec![Cell::from(notice.message.as_str()).tone_if(grave, Tone::Warn)],
                link,
            );
        }
        table
    }
}

/// The page of a screen whose model the snapshot lacks.
fn lacking(title: &str, what: &str, tables: &str) -> Page {
    Page::message(
        title,
        format!("This snapshot has no {what}. To fill this screen, add {tables}."),
    )
}

/// The body of a panel that takes long work.
fn awaited<T: Into<Body>>(body: Result<T, Halt>) -> Result<Body, Halt> {
    match body {
        Ok(body) => Ok(body.into()),
        Err(Halt::Pending) => Ok(Body::Pending),
        Err(Halt::Refused(why)) => Ok(Body::Text(why)),
        Err(halt) => Err(halt),
    }
}

pub(crate) fn model_name(model: Model) -> &'static str {
    match model {
        Model::Rbm => "Risk based margin",
        Model::Coh => "Correlation Haircut",
        Model::Power => "Power",
        Model::Derivatives => "Derivatives",
    }
}

/// The parameter that the editor opens at for a model.
fn model_topic(model: Model) -> &'static str {
    match model {
        Model::Rbm => "pamp.equity",
        Model::Coh => "coh",
        Model::Power => "power",
        Model::Derivatives => "derivatives",
    }
}

/// A number as a term of a formula: in brackets if it is negative.
fn operand(number: String) -> String {
    if number.starts_with('−') {
        format!("({number})")
    } else {
        number
    }
}
