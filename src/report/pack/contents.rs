//! Which pages each report holds.

use rayon::prelude::*;

use super::{Form, abridge, committee};
use crate::{
    analysis::drill::{Drill, Waterfall},
    domain::{AccountId, Certainty, Day, MemberId, Name, text},
    engine::Halt,
    report::{
        page::{DOUBT_MARK, Link, Page, Place},
        pages::{View, certainty, fund, register},
    },
};

/// A report, ready to be written in any form.
pub(crate) struct Pack {
    pub title: String,
    /// The worst among the accounts that it is about.
    pub certainty: Certainty,
    /// The run's fingerprint, which stands at the foot of each sheet of paper.
    pub(super) fingerprint: String,
    pub(super) facts: Vec<RunFact>,
    pub(super) chapters: Vec<Chapter>,
}

/// One of the things that identify the run.
pub(super) struct RunFact {
    pub label: &'static str,
    pub value: String,
}

/// A page, followed by those that explain it.
pub(super) struct Chapter {
    /// The id of the account that it is about.
    pub account: Option<Name>,
    pub pages: Vec<Page>,
}

impl Chapter {
    fn of_page(page: Page) -> Self {
        Self {
            account: None,
            pages: vec![page],
        }
    }

    fn of_account(view: View<'_>, account: AccountId, pages: Vec<Page>) -> Self {
        Self {
            account: Some(view.snapshot()[account].id.clone()),
            pages,
        }
    }
}

impl Pack {
    /// A member's statement; else the committee's pack if there are edits; else the report of the run.
    ///
    /// The pack proposes its values from `effective`, or else from the Monday after the run.
    pub fn new(
        view: View<'_>,
        member: Option<MemberId>,
        effective: Option<Day>,
        drill: &Drill,
        form: Form,
    ) -> Result<Self, Halt> {
        let case = &view.run.case;
        let moment = view.market().moment();
        let is_what_if = !case.what_if.edits.is_empty();
        let mut pack = match member {
            Some(member) => statement(view, member)?,
            None if is_what_if => {
                committee_pack(view, effective.unwrap_or(moment.day.next_monday()), drill)?
            }
            None => margin_report(view, drill, form)?,
        };
        pack.add_fact("Snapshot", &view.snapshot().name);
        pack.add_fact("Run", format!("{}, {}", moment.day.in_full(), moment.label));
        pack.add_fact("Amounts in", view.snapshot().base);
        let accounts: Vec<AccountId> = match member {
            Some(member) => view.run.of_member(member).map(|own| own.id).collect(),
            None => view.market().account_ids().collect(),
        };
        pack.certainty = view.run.certainty_of(accounts.iter().copied());
        pack.add_fact("Certainty", certainty_in_words(view, &accounts));
        pack.add_fact("Fingerprint", case.fingerprint_text());
        // A what-if's name is the house's own business.
        if let (Some(name), None) = (&case.what_if.name, member) {
            pack.add_fact("What-if", name);
        }
        if is_what_if {
            pack.add_fact("Status", "a what-if; these figures are not a call");
        }
        Ok(pack)
    }

    /// A decision's notice to members; for one of them, with its own cost.
    pub fn notice(view: View<'_>, number: usize, member: Option<MemberId>) -> Result<Self, Halt> {
        let chapter = Chapter::of_page(register::notice(view, number, member)?);
        let mut pack = Self::of_chapters(view, "Notice to members", vec![chapter]);
        let accounts = member
            .into_iter()
            .flat_map(|member| view.run.of_member(member));
        pack.certainty = view.run.certainty_of(accounts.map(|own| own.id));
        pack.add_fact("Clearing house", &view.snapshot().name);
        pack.add_fact("Decision", number);
        if let Some(member) = member {
            pack.add_fact("To", view.snapshot()[member].name(view.market().day()));
            pack.add_fact("Amounts in", view.snapshot().base);
        }
        Ok(pack)
    }

    fn of_chapters(view: View<'_>, title: &str, chapters: Vec<Chapter>) -> Self {
        Self {
            title: title.into(),
            certainty: view.run.certainty(),
            fingerprint: view.run.case.fingerprint_text(),
            facts: Vec::new(),
            chapters,
        }
    }

    fn add_fact(&mut self, label: &'static str, value: impl ToString) {
        self.facts.push(RunFact {
            label,
            value: value.to_string(),
        });
    }
}

/// `firm`, or how many of the accounts are not.
fn certainty_in_words(view: View<'_>, accounts: &[AccountId]) -> String {
    let certainty = view.run.certainty_of(accounts.iter().copied());
    if certainty.is_firm() {
        return certainty.to_string();
    }
    let verdicts = accounts.iter().map(|id| view.run.verdict(*id));
    let not_firm = verdicts.filter(|own| !own.certainty.is_firm()).count();
    format!(
        "{certainty}: {not_firm} of {} not firm; {DOUBT_MARK} marks the figures concerned",
        text::count(accounts.len(), "account")
    )
}

/// One member's figures, with all that explains each of its accounts.
fn statement(view: View<'_>, member: MemberId) -> Result<Pack, Halt> {
    let mut summary = view.build(&Link::Member(member))?;
    if let Some(contribution) = fund::member::contribution(view, member)? {
        summary.add_panel(
            "fund contribution",
            Place::Beside,
            "Default fund",
            contribution,
        );
    }
    let mut chapters = vec![Chapter::of_page(summary)];
    for result in view.run.of_member(member) {
        let pages = view.explained(result.id)?;
        chapters.push(Chapter::of_account(view, result.id, pages));
    }
    chapters.push(Chapter::of_page(register::departures(view)));
    let name = view.snapshot()[member].name(view.market().day());
    Ok(Pack::of_chapters(
        view,
        &format!("Margin statement for {name}"),
        chapters,
    ))
}

fn committee_pack(view: View<'_>, effective: Day, drill: &Drill) -> Result<Pack, Halt> {
    let chapters = committee::pages(view, effective, drill_pages(view, drill)?)?
        .into_iter()
        .map(Chapter::of_page)
        .collect();
    Ok(Pack::of_chapters(
        view,
        "What-if for the Risk Committee",
        chapters,
    ))
}

/// The drill and the cash that defaults take; nothing for a house without a fund.
fn drill_pages(view: View<'_>, drill: &Drill) -> Result<Vec<Page>, Halt> {
    let Some(defences) = fund::defences(view)? else {
        return Ok(Vec::new());
    };
    let drill = Waterfall::new(&defences, drill)?.drill(&defences.exposure);
    Ok(vec![
        view.build(&Link::Drill(drill))?,
        view.build(&Link::Cash)?,
    ])
}

/// The whole house, and then each account's first page.
fn margin_report(view: View<'_>, drill: &Drill, form: Form) -> Result<Pack, Halt> {
    let mut pages = vec![view.page(&Link::Overview)?, view.build(&Link::Accounts)?];
    pages.extend(certainty::page(view));
    if fund::has_covered_accounts(view) {
        let mut fund = view.page(&Link::Fund)?;
        fund.title = "Default fund".into();
        pages.push(fund);
    }
    pages.extend(drill_pages(view, drill)?);
    pages.push(view.page(&Link::History(None))?);
    pages.push(register::departures(view));
    pages.extend(register::outlook(view)?);
    pages.push(view.build(&Link::Legal)?);
    pages.extend(committee::spread_credits(view));
    match view.build(&Link::Reconcile) {
        Ok(page) => pages.push(page),
        Err(Halt::Refused(_)) => {}
        Err(halt) => return Err(halt),
    }
    let mut chapters: Vec<Chapter> = pages.into_iter().map(Chapter::of_page).collect();
    view.job.plan(view.run.accounts.len())?;
    let most_rows = abridge::most_rows(view.run, form);
    let accounts = view.run.accounts.par_iter().map(|result| {
        let mut page = view.build(&Link::Account(result.id))?;
        if let Some(most_rows) = most_rows {
            abridge::shorten(&mut page, most_rows);
        }
        view.job.step()?;
        Ok(Chapter::of_account(view, result.id, vec![page]))
    });
    chapters.extend(accounts.collect::<Result<Vec<Chapter>, Halt>>()?);
    Ok(Pack::of_chapters(view, "Margin report", chapters))
}
