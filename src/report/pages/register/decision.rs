//! One decision: before it is recorded, afterwards, and as a notice to members.

use super::effect;
use crate::{
    analysis::effect::Effect,
    domain::*,
    engine::{Halt, Reason},
    params::Decision,
    report::{page::*, pages::view::View},
    snapshot::DECISIONS,
};

#[derive(Debug, thiserror::Error)]
#[error("there is no decision {number}; {DECISIONS} has {}", text::count(*.known, "decision"))]
struct UnknownDecision {
    number: usize,
    known: usize,
}

impl Reason for UnknownDecision {}

fn find(view: View<'_>, number: usize) -> Result<(&Decision, Effect), Halt> {
    let timeline = &view.snapshot().params;
    let decision = timeline.decision(number).ok_or(UnknownDecision {
        number,
        known: timeline.decisions().len(),
    })?;
    Ok((
        decision,
        Effect::of_decision(&view.analyses.engine, view.run, decision, view.job)?,
    ))
}

fn add_terms(page: &mut Page, decision: &Decision) {
    page.add_tile("effective", "From", decision.effective);
    if let Some(until) = decision.until {
        page.add_tile("until", "Until", until);
    }
    page.add_tile("by", "Decided by", decision.by.as_str());
    page.lead = cells![dim("Reason: "), decision.reason.as_str()];
}

fn add_reviewed(page: &mut Page, decision: &Decision) {
    if !decision.reviewed.is_empty() {
        page.add_panel(
            "reviewed",
            Place::Band,
            "Confirmed unchanged",
            Body::Text(decision.reviewed_in_words()),
        );
    }
}

pub(crate) fn decision(view: View<'_>, number: usize) -> Result<Page, Halt> {
    let (decision, effect) = find(view, number)?;
    let mut page = Page::new(format!("Decision {number}"), "");
    add_terms(&mut page, decision);
    let mut menu = Table::links();
    menu.add_link(
        "notice",
        "Write the notice to members",
        Link::Announce(number),
    );
    let judged = decision
        .fingerprint
        .as_ref()
        .map(|fingerprint| format!(", judged on {fingerprint}"));
    menu.add_link(
        "line",
        format!("Its entry in {DECISIONS}{}", judged.unwrap_or_default()),
        Link::Line(DECISIONS.into(), decision.line),
    );
    page.add_panel("next", Place::Below, "Go further", menu);
    effect::add_to(view, &mut page, &effect);
    add_reviewed(&mut page, decision);
    Ok(page)
}

/// It has no member's figures, unless it is for that member.
pub(crate) fn notice(
    view: View<'_>,
    number: usize,
    member: Option<MemberId>,
) -> Result<Page, Halt> {
    let (decision, effect) = find(view, number)?;
    let mut page = Page::new(format!("Margin parameters {}", decision.span()), "");
    add_terms(&mut page, decision);
    page.add_panel_if_filled(
        "values",
        Place::Band,
        "What changes",
        effect::values(&effect),
    );
    add_reviewed(&mut page, decision);
    if member.is_some() && !effect.values.is_empty() {
        let title = format!("{}; an estimate, not a call", effect::cost_title(view));
        page.add_panel(
            "members",
            Place::Band,
            title,
            effect::members(view, &effect, member),
        );
    }
    Ok(page)
}

/// The warning that a backdated decision needs.
fn rewritten_days(view: View<'_>, effective: Day, until: Option<Day>) -> Option<Cell> {
    let last = until.unwrap_or(Day::LAST).min(view.market().day() - 1);
    let words = format!(
        " It is backdated: the margins from {effective} to {last} change in the history, in back-tests and in the \
         fund, although they have been called. The cost below is that of one day with these values."
    );
    (effective <= last).then(|| Cell::from(words).tone(Tone::Warn))
}

/// The what-if's values against those that the day would otherwise have.
pub(crate) fn adoption(view: View<'_>, effective: Day, until: Option<Day>) -> Result<Page, Halt> {
    let effect = Effect::of_adopting(&view.analyses.engine, view.run, effective, view.job)?;
    let mut page = Page::new("Adopt", "");
    page.add_tile("effective", "From", effective);
    if let Some(until) = until {
        page.add_tile("until", "Until", until);
    }
    page.lead = cells![dim("Earlier days keep their values.")];
    page.lead.extend(rewritten_days(view, effective, until));
    let later = view
        .snapshot()
        .params
        .decisions()
        .iter()
        .filter(|decision| decision.effective > effective);
    for decision in later {
        for change in effect
            .values
            .iter()
            .filter(|change| decision.set.has(&change.key))
        {
            let words = format!(
                " Decision {} sets {} again from {}.",
                decision.number, change.key, decision.effective
            );
            page.lead.push(Cell::from(words).tone(Tone::Warn));
        }
    }
    effect::add_to(view, &mut page, &effect);
    Ok(page)
}
