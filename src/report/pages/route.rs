//! The way from a link to its page.

use super::{
    account, accounts, coh, data, derivatives, drill, es, fund, import,
    models::{self, model_name, model_topic},
    overview, pamp, parameters, position, power, prices, reconcile, register, validation,
    view::View,
};
use crate::{
    domain::AccountId,
    engine::Halt,
    report::page::{Link, Page},
};

impl View<'_> {
    /// What this run does not have, such as a position closed since, gives a page that says so.
    pub fn page(self, link: &Link) -> Result<Page, Halt> {
        match self.build(link) {
            Err(Halt::Refused(why)) => Ok(Page::message("Not available", why.to_string())),
            page => page,
        }
    }

    /// The page that a link leads to, with what is not firm marked.
    pub fn build(self, link: &Link) -> Result<Page, Halt> {
        Ok(self.with_certainty(link, self.unmarked(link)?))
    }

    fn unmarked(self, link: &Link) -> Result<Page, Halt> {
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
            Link::Pooled => pamp::pooled(self),
            Link::Pool(kind, ref category) => pamp::pool(self, kind, category.as_ref()),
            Link::Coh => Ok(coh::list(self)),
            Link::Grid(account, underlying) => coh::grid(self, account, underlying),
            Link::GridRow(account, underlying, row) => {
                coh::grid_row(self, account, underlying, row)
            }
            Link::Returns(underlying) => coh::returns(self, underlying),
            Link::Reference(account, group) => coh::reference(self, account, group),
            Link::Scenario(account, group, cell) => {
                coh::scenario(self, account, group, cell.into())
            }
            Link::Spreads(account) => coh::spreads(self, account),
            Link::CalendarSpreads(account) => coh::calendar_spreads(self, account),
            Link::Liquidity(account) => coh::liquidity(self, account),
            Link::Rates(currency) => Ok(prices::rates(self, currency)),
            Link::LargePosition(account) => coh::large_position(self, account),
            Link::Shortfall(account, set) => es::set(self, account, set),
            Link::ShortfallScenario(account, set, day) => es::scenario(self, account, set, day),
            Link::Power => Ok(power::page(self)),
            Link::PowerTrades(account, day) => Ok(power::trades(self, account, day)),
            Link::Buffer(zone, hour) => power::buffer(self, zone, hour),
            Link::Limit(account) => power::limit(self, account),
            Link::Derivatives => Ok(derivatives::page(self)),
            Link::Product(product) => derivatives::product(self, product),
            Link::Scan(account, product) => derivatives::scan(self, account, product),
            Link::Fund => fund::page(self),
            Link::FundMember(member) => fund::member::page(self, member),
            Link::FundLoss(member, ref scenario, t) => {
                fund::positions::of_member(self, member, scenario, t)
            }
            Link::Drill(ref choices) => drill::page(self, choices),
            Link::DefaultLoss(account, ref scenario) => {
                drill::account::page(self, account, scenario)
            }
            Link::Cash => drill::cash::page(self),
            Link::Stress(account) => fund::stress::all(self, Some(account)),
            Link::StressPositions(account, ref scenario) => {
                fund::positions::of_account(self, account, scenario)
            }
            Link::Validation => validation::page(self),
            Link::AccountTests(model) => Ok(Page {
                topic: model_topic(model).into(),
                ..Page::of_table(model_name(model), validation::accounts(self, Some(model))?)
            }),
            Link::AccountTest(account, model) => {
                validation::backtest::account(self, account, model)
            }
            Link::Breach(account, model, day) => {
                validation::breach::page(self, account, model, day)
            }
            Link::PartTests(family) => validation::parts(self, family),
            Link::PartTest(part) => validation::backtest::part(self, part),
            Link::Challengers => validation::challenger::list(self),
            Link::Challenger(account) => validation::challenger::page(self, account),
            Link::History(market) => validation::history::page(self, market),
            Link::Concentration => Ok(validation::concentration::page(self)),
            Link::WhatIf | Link::Reason(_) | Link::Decide | Link::TakeRemedy(..) => {
                validation::what_if::page(self)
            }
            Link::Compare(ref other) => validation::comparison::page(self, other),
            Link::DayOnDay(from) => validation::what_if::day_on_day(self, from),
            Link::Sweep(ref axes) => validation::sweep::page(self, axes),
            Link::Remedy(ref question) => validation::remedy::page(self, question),
            Link::RemedyFor(test) => {
                validation::remedy::page(self, &validation::levers::question(self, test)?)
            }
            Link::Sensitivity(ref only) => validation::sensitivity::page(self, only),
            Link::Legal => Ok(validation::legal::page(self)),
            Link::Simulate(account, trade) => validation::simulator::page(self, account, trade),
            Link::Register | Link::ConfirmValues(_) | Link::Propose(_) => register::page(self),
            Link::Timeline(ref key) => Ok(register::timeline(self, key)),
            Link::Decision(number) | Link::Announce(number) => register::decision(self, number),
            Link::Adoption(effective, until) => register::adoption(self, effective, until),
            Link::Proposal(review) => register::proposal(self, review),
            Link::Reconcile => reconcile::page(self),
            Link::Data => Ok(data::page(self)),
            Link::Doubt(ref doubt) | Link::Confirm(ref doubt) | Link::AcceptSplit(ref doubt) => {
                Ok(data::doubt(self, doubt))
            }
            Link::Import(ref step) => Ok(import::page(step)),
            Link::Line(ref file, line) => Ok(data::line(&self.snapshot().folder, file, line)),
            Link::Parameter(_) | Link::Try(_) => Ok(parameters::page(&self.run.case)),
        }
    }

    /// All the pages that explain an account, its own first.
    pub fn explained(self, account: AccountId) -> Result<Vec<Page>, Halt> {
        let mut links = vec![Link::Account(account)];
        if let Ok(margin) = &self.run.account(account).margin {
            links.extend(models::explaining_pages(account, margin));
        }
        links.iter().map(|link| self.build(link)).collect()
    }
}
