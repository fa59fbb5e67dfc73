//! Reports for people outside the workstation: which pages they hold, and writing them as one file.

mod committee;
mod html;
mod svg;
mod workbook;

use std::path::Path;

use super::{
    output::write_atomically,
    page::*,
    pages::{View, account, accounts, fund},
};
use crate::{domain::*, engine::Halt};

#[derive(Clone, Copy)]
pub(crate) enum Form {
    Html,
    Workbook,
}

impl Form {
    pub fn of(path: &Path) -> Result<Self, String> {
        match path
            .extension()
            .and_then(|extension| extension.to_str())
            .map(str::to_lowercase)
            .as_deref()
        {
            Some("html" | "htm") => Ok(Self::Html),
            Some("xlsx") => Ok(Self::Workbook),
            _ => Err(format!(
                "a report's name ends in .html or .xlsx, found {}",
                path.display()
            )),
        }
    }
}

pub(crate) struct Pack {
    pub title: String,
    fingerprint: String,
    /// What identifies the run.
    facts: Vec<(&'static str, String)>,
    chapters: Vec<Chapter>,
}

/// A page, followed by those that explain it.
struct Chapter {
    /// The account that it is about.
    account: Option<Name>,
    pages: Vec<Page>,
}

impl From<Page> for Chapter {
    fn from(page: Page) -> Self {
        Self {
            account: None,
            pages: vec![page],
        }
    }
}

impl Pack {
    /// A member's statement; else the committee's pack if there are edits; else the report of the run.
    pub fn new(view: View<'_>, member: Option<MemberId>) -> Result<Self, Halt> {
        let (case, snapshot, moment) = (&view.run.case, view.snapshot(), view.market().moment);
        let hypothetical = !case.what_if.edits.is_empty();
        let (title, chapters) = match member {
            Some(id) => (
                format!("Margin statement for {}", snapshot[id].name(moment.day)),
                statement(view, id)?,
            ),
            None if hypothetical => (
                "What-if for the Risk Committee".into(),
                committee::pages(view)?
                    .into_iter()
                    .map(Chapter::from)
                    .collect(),
            ),
            None => ("Margin report".into(), house(view)?),
        };
        let mut facts = vec![
            ("Snapshot", snapshot.name.to_string()),
            ("Run", format!("{}, {}", moment.day, moment.run)),
            ("Amounts in", snapshot.base.to_string()),
            ("Fingerprint", case.fingerprint_text()),
        ];
        facts.extend(
            case.what_if
                .name
                .clone()
                .filter(|_| member.is_none())
                .map(|name| ("What-if", name)),
        );
        facts.extend(
            hypothetical.then(|| ("Status", "a what-if; these figures are not a call".into())),
        );
        Ok(Self {
            title,
            fingerprint: case.fingerprint_text(),
            facts,
            chapters,
        })
    }

    pub fn write(&self, path: &Path) -> Result<(), String> {
        let bytes = match Form::of(path)? {
            Form::Html => html::document(self).into_bytes(),
            Form::Workbook => workbook::bytes(self)
                .map_err(|error| format!("cannot write {}: {error}", path.display()))?,
        };
        write_atomically(path, &bytes)
    }
}

fn statement(view: View<'_>, member: MemberId) -> Result<Vec<Chapter>, Halt> {
    let mut own = accounts::member(view, member);
    if let Some(contribution) = fund::member::contribution(view, member)? {
        own.add(Place::Beside, "Default fund", contribution);
    }
    let mut chapters = vec![own.into()];
    for result in view.run.of_member(member) {
        chapters.push(of_account(
            view,
            result.id,
            account::explained(view, result.id)?,
        ));
    }
    Ok(chapters)
}

fn house(view: View<'_>) -> Result<Vec<Chapter>, Halt> {
    let mut chapters = vec![
        view.page(&Link::Overview)?.into(),
        accounts::all(view).into(),
    ];
    if view.snapshot().has_model(Model::Rbm) {
        chapters.push(
            Page {
                title: "Default fund".into(),
                ..view.page(&Link::Fund)?
            }
            .into(),
        );
    }
    chapters.push(view.page(&Link::History)?.into());
    view.job.plan(view.run.accounts.len())?;
    for result in &view.run.accounts {
        chapters.push(of_account(
            view,
            result.id,
            vec![account::page(view, result.id)?],
        ));
        view.job.step()?;
    }
    Ok(chapters)
}

fn of_account(view: View<'_>, id: AccountId, pages: Vec<Page>) -> Chapter {
    Chapter {
        account: Some(view.snapshot()[id].id.clone()),
        pages,
    }
}
