//! Proposing a recurring decision, and recording one: its days, its author and its reason are asked for in turn.

use super::{requests, route, settling, what_if};
use crate::{
    analysis::proposals::Review,
    domain::{Day, Word},
    engine::{NotAdopted, WhatIf},
    params::{Decision, KeyPrefix},
    report::page::{Link, Page, Tone},
    snapshot::import::login,
    tui::{
        complaint::Complaint,
        screen::Screen,
        state::{Adopted, App, DecisionTerm, Pane, Prompt, Purpose, Question},
        work::Setting,
    },
};

/// Opens a review, whose values go into the what-if once they are there.
pub(super) fn propose(app: &mut App, review: Review) -> Result<(), Complaint> {
    app.snapshot()?;
    route::go(
        app,
        Screen::Validation,
        [Pane::titled(Link::Proposal(review), review.word())],
    );
    app.awaited_review = Some(review);
    Ok(())
}

/// Takes the values of the review that was asked for, if `page` is that.
pub(super) fn take_awaited_proposal(app: &mut App, page: &Page) {
    if app.awaited_review.take().map(Link::Proposal).as_ref() != Some(&app.pane().link) {
        return;
    }
    let tables = page.panels.iter().filter_map(|panel| panel.body.as_table());
    let mut proposals = tables
        .flat_map(|table| &table.rows)
        .filter_map(|row| match &row.link {
            Some(Link::Propose(values)) => Some(values.clone()),
            _ => None,
        });
    match proposals.next() {
        Some(values) => what_if::take_proposal(app, values),
        None => app.tell(Tone::Accent, "This review proposes no change"),
    }
}

/// Shows what the what-if would do from next Monday, and asks for its days.
pub(super) fn adopt(app: &mut App) -> Result<(), Complaint> {
    let as_of = app.snapshot()?.as_of;
    if app.edits.current().adoptable()?.is_empty() {
        return Err(Complaint::NothingToAdopt);
    }
    let next_monday = as_of.next_monday();
    app.show_baseline = false;
    app.editor = None;
    show_effect(app, next_monday);
    settling::check_writable(app)?;
    ask(
        app,
        Decision {
            effective: next_monday,
            ..Decision::default()
        },
        DecisionTerm::Days,
    );
    Ok(())
}

fn show_effect(app: &mut App, effective: Day) {
    route::go(
        app,
        Screen::Validation,
        [Pane::titled(Link::Adoption(effective, None), "Adopt")],
    );
}

/// Asks for the terms of a review that changes nothing.
pub(super) fn confirm_values(app: &mut App, reviewed: Vec<KeyPrefix>) -> Result<(), Complaint> {
    settling::check_writable(app)?;
    let effective = app.snapshot()?.as_of;
    ask(
        app,
        Decision {
            effective,
            reviewed,
            ..Decision::default()
        },
        DecisionTerm::Days,
    );
    Ok(())
}

/// Each prompt starts with a suggestion, which typing replaces.
pub(super) fn ask(app: &mut App, draft: Decision, term: DecisionTerm) {
    let suggestion = match term {
        DecisionTerm::Days => draft.effective.to_string(),
        DecisionTerm::By => last_author(app).unwrap_or_else(login),
        DecisionTerm::Reason if draft.reviewed.is_empty() => noted_reasons(app.edits.current()),
        DecisionTerm::Reason => String::new(),
    };
    let mut prompt = Prompt::new(Purpose::Decision(Box::new(draft), term), &suggestion);
    prompt.offered_from = Some(0);
    app.prompt = Some(prompt);
}

fn last_author(app: &App) -> Option<String> {
    let snapshot = app.snapshot().ok()?;
    let last = snapshot
        .params
        .decisions()
        .iter()
        .max_by_key(|decision| decision.number)?;
    Some(last.by.clone())
}

fn noted_reasons(what_if: &WhatIf) -> String {
    let mut reasons: Vec<&str> = what_if
        .edits
        .iter()
        .filter_map(|edit| edit.reason.as_deref())
        .collect();
    reasons.dedup();
    reasons.join("; ")
}

/// Takes one term, and asks for the next. The last records the decision.
pub(super) fn answer(
    app: &mut App,
    mut draft: Decision,
    term: DecisionTerm,
    text: &str,
) -> Result<(), Complaint> {
    match term {
        DecisionTerm::Days => take_days(app, draft, text)?,
        _ if text.is_empty() => return Err(NotAdopted::Unsigned.into()),
        DecisionTerm::By => {
            draft.by = text.into();
            ask(app, draft, DecisionTerm::Reason);
        }
        DecisionTerm::Reason => {
            draft.reason = text.into();
            let mut setting: Setting = app.setting().ok_or(Complaint::NoSnapshot)?;
            if !draft.reviewed.is_empty() {
                setting.what_if = WhatIf::default();
            }
            requests::decide(app, setting, draft);
        }
    }
    Ok(())
}

/// `DATE`, or `DATE to DATE`.
fn take_days(app: &mut App, mut draft: Decision, text: &str) -> Result<(), Complaint> {
    let (first, last) = text
        .split_once(" to ")
        .map_or((text, None), |(first, last)| (first, Some(last)));
    draft.effective = first.parse()?;
    draft.until = last.map(str::parse::<Day>).transpose()?;
    let as_of = app.snapshot()?.as_of;
    draft.check_days(as_of, true)?;
    if draft.reviewed.is_empty() {
        show_effect(app, draft.effective);
    }
    if draft.effective < as_of {
        app.question = Some(Question::Backdate(Box::new(draft)));
    } else {
        ask(app, draft, DecisionTerm::By);
    }
    Ok(())
}

/// The values are the snapshot's now. Left in the what-if, they would hold on earlier days too.
pub(super) fn recorded(app: &mut App, decision: &Decision) {
    let is_still_ahead = app
        .moment()
        .is_some_and(|moment| moment.day < decision.effective);
    app.just_adopted = (is_still_ahead && !decision.set.is_empty()).then(|| Adopted {
        what_if: app.edits.current().clone(),
        effective: decision.effective,
    });
    if !decision.set.is_empty() {
        what_if::drop_all_edits(app);
    }
    route::go(
        app,
        Screen::Validation,
        [Pane::titled(Link::Register, "Register")],
    );
    let next = if app.just_adopted.is_some() {
        "; X writes its pack"
    } else {
        ""
    };
    app.confirm(format!(
        "Recorded as decision {}, {}{next}",
        decision.number,
        decision.span()
    ));
}
