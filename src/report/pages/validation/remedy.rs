//! The cheapest remedies side by side: what each costs and whom, and what it covers.

use super::{
    mended::house_sentence,
    summary::coverage,
    sweep::{against_now, label},
};
use crate::{
    analysis::{
        proposals::ProposedValue,
        remedy::{Candidate, Holdout, Question, Remedies, Role},
        sweep::{Choice, Point},
    },
    domain::*,
    engine::Halt,
    params::Key,
    report::{page::*, pages::view::View},
};

pub(crate) fn page(view: View<'_>, question: &Question) -> Result<Page, Halt> {
    let remedies = view.analyses.remedies(&view.run.case, question, view.job)?;
    let mut page = Page::new("Remedies", question.keys[0].to_string());
    if let Some(cheapest) = remedies.cheapest() {
        let since = remedies
            .holdout
            .as_ref()
            .and_then(|holdout| holdout.since?.coverage());
        page.add_tile("requirement", "Requirement", cheapest.point.score.total);
        page.add_tile("change", "Against now", against_now(view, &cheapest.point));
        page.add_tile(
            "coverage",
            "Coverage",
            percent(cheapest.point.score.count.coverage(), 2),
        );
        page.add_tile(
            "holdout",
            "Out of sample",
            percent(since, 2).tone_if(since < Some(question.goal.coverage), Tone::Bad),
        );
    }
    page.lead = finding(view, question, &remedies);
    page.add_panel(
        "values",
        Place::Below,
        "Candidates",
        candidates(view, question, &remedies),
    );
    page.add_panel_if_filled(
        "members",
        Place::Band,
        "Who pays",
        who_pays(view, &remedies),
    );
    page.add_panel(
        "cautions",
        Place::Beside,
        "Before you decide",
        cautions(view, question, &remedies)?,
    );
    Ok(page)
}

fn finding(view: View<'_>, question: &Question, remedies: &Remedies) -> Vec<Cell> {
    let goal = question.in_words(view.market());
    let Some(cheapest) = remedies.cheapest() else {
        let counts = remedies
            .candidates
            .iter()
            .filter_map(|own| own.point.score.count.coverage());
        let most = counts
            .reduce(f64::max)
            .map_or("unknown, for lack of history".into(), text::percent);
        return cells![
            formula(format!(
                "The search found no legal values that reach {goal}. The most coverage is {most}."
            ))
            .tone(Tone::Warn)
        ];
    };
    let way = if cheapest.changes.is_empty() {
        "change nothing".into()
    } else {
        in_short(&cheapest.changes)
    };
    cells![
        dim(formula(format!("Cheapest for {goal}: "))),
        formula(format!("{way}."))
    ]
}

/// The last word of a key, such as `Floor`.
fn short_name(key: &Key) -> String {
    text::title(key.path().last().copied().unwrap_or_default())
}

/// `floor 11.35% and confidence 99.2%`
fn in_short(choice: &Choice) -> String {
    let each = choice.iter().map(|(key, value)| {
        format!(
            "{} {}",
            short_name(key).to_lowercase(),
            key.show(Some(value))
        )
    });
    text::all_of(&each.collect::<Vec<_>>())
}

fn role_name(role: &Role) -> String {
    match role {
        Role::Cheapest => "cheapest".into(),
        Role::Alone(key) => format!("{} alone", short_name(key).to_lowercase()),
        Role::WithRoom => "with room".into(),
        Role::Nearest => "nearest".into(),
        Role::InForce => "now".into(),
    }
}

/// Two searched keys can end in the same word, so a candidate is known by its place.
fn candidates(view: View<'_>, question: &Question, remedies: &Remedies) -> Table {
    let names: Vec<String> = question.keys.iter().map(short_name).collect();
    let mut table = Table::list();
    table.add_column("value", names.join(" · "));
    table.add_column("requirement", "Requirement").extra();
    table.add_column("against_now", "Against now").main();
    table.add_column("coverage", "Coverage").main();
    table.add_column("new_calls", "New calls").later();
    table.add_column("mark", "Candidate").main();
    table.add_column("calls", "Calls").extra();
    table.add_column("peak_to_trough", "Peak/trough");
    table.add_column("fund", "Fund").extra();
    table
        .add_column("account_coverage", "Account coverage")
        .extra();
    table.add_certainty_column();
    for (place, candidate) in remedies.candidates.iter().enumerate() {
        let score = &candidate.point.score;
        let certainty = view.run.certainty().of_result(score.partial);
        let cells = cells![
            formula(label(&candidate.point)),
            Cell::from(score.total).certain_as(certainty),
            against_now(view, &candidate.point),
            percent(score.count.coverage(), 2)
                .tone_if(!score.count.reaches(question.goal.coverage), Tone::Bad),
            new_calls(view, &candidate.point),
            Cell::from(role_name(&candidate.role)).tone(if candidate.role == Role::Cheapest {
                Tone::Good
            } else {
                Tone::Dim
            }),
            score.calls,
            fixed(score.peak_to_trough, 2),
            score.fund,
            coverage(&score.accounts),
            certainty,
        ];
        let link = (!candidate.changes.is_empty()).then(|| {
            Link::TakeRemedy(
                proposed_values(view, question, candidate),
                question.note(view.market()),
            )
        });
        table.add_row(Identity::Ordinal(place), cells, link);
    }
    table
}

/// A candidate's changes, each with the goal as its reason.
pub(crate) fn proposed_values(
    view: View<'_>,
    question: &Question,
    candidate: &Candidate,
) -> Vec<ProposedValue> {
    let verb = if candidate.meets_the_goal {
        "reach"
    } else {
        "come nearer to"
    };
    let reason = format!("to {verb} {}", question.in_words(view.market()));
    let changes = candidate.changes.iter().cloned();
    changes
        .map(|(key, value)| ProposedValue {
            key,
            value,
            reason: reason.clone(),
        })
        .collect()
}

/// How many accounts would be called that are not called now.
pub(crate) fn new_calls(view: View<'_>, point: &Point) -> usize {
    let accounts = view.run.accounts.iter().zip(&point.score.accounts_today);
    accounts
        .filter(|(now, then)| then.is_called && !now.is_called())
        .count()
}

/// What each member's requirement would change by; none where an account of it has a figure only now, or only then.
pub(crate) fn member_changes(view: View<'_>, point: &Point) -> Vec<Option<Money>> {
    let mut changes: Vec<Option<Money>> = view
        .market()
        .member_ids()
        .map(|_| Some(Money::ZERO))
        .collect();
    for (now, then) in view.run.accounts.iter().zip(&point.score.accounts_today) {
        let sum = &mut changes[view.market()[now.id].member.index()];
        *sum = match (now.requirement, then.requirement) {
            (Some(now), Some(then)) => sum.map(|sum| sum + then - now),
            (None, None) => *sum,
            _ => None,
        };
    }
    changes
}

/// A column for each candidate that changes anything, and a row for each member that any of them touches.
fn who_pays(view: View<'_>, remedies: &Remedies) -> Table {
    let mut table = Table::list();
    table.add_column("member", "Member");
    let mut columns = Vec::new();
    let mut changes = Vec::new();
    for (place, candidate) in remedies
        .candidates
        .iter()
        .enumerate()
        .filter(|(_, own)| !own.changes.is_empty())
    {
        let name = role_name(&candidate.role);
        columns.push(
            table
                .add_column_for(
                    Identity::Ordinal(place),
                    key_of(&name),
                    text::capitalised(&name),
                )
                .sum()
                .handle(),
        );
        changes.push(member_changes(view, &candidate.point));
    }
    for member in view.market().member_ids() {
        let own = changes
            .iter()
            .map(|of_candidate| of_candidate[member.index()]);
        if own.clone().any(|change| change != Some(Money::ZERO)) {
            let mut cells = cells![view.member_name(member)];
            cells.extend(own.map(|change| Cell::from(change).signed()));
            table.add_row(member, cells, Link::Member(member));
        }
    }
    match columns.first() {
        Some(first) => table.furthest_first(*first),
        None => table,
    }
}

/// What the candidates' figures do not say.
fn cautions(view: View<'_>, question: &Question, remedies: &Remedies) -> Result<Table, Halt> {
    let mut lines = vec![out_of_sample(question, remedies.holdout.as_ref())];
    if let Some(cheapest) = remedies.cheapest() {
        lines.extend(
            warnings(view, question, cheapest)
                .into_iter()
                .map(|warning| formula(warning).tone(Tone::Warn)),
        );
    }
    lines.extend(
        already_decided(view, &question.keys)
            .into_iter()
            .map(|line| formula(line).tone(Tone::Warn)),
    );
    for key in &remedies.not_enough_alone {
        lines.push(formula(format!("The {} is not enough alone.", key.name())));
    }
    if remedies.was_cut_short {
        lines.push(
            Cell::from(
                "The search stopped early, so cheaper values may exist. Try fewer parameters.",
            )
            .tone(Tone::Warn),
        );
    }
    let mended: String = house_sentence(view)?
        .iter()
        .map(|cell| cell.text(true))
        .collect();
    if !mended.is_empty() {
        lines.push(Cell::from(format!("Under today's values:{mended}")).tone(Tone::Warn));
    }
    let mut table = Table::list().aside();
    table.add_column("caution", "Caution").wraps();
    for (place, line) in lines.into_iter().enumerate() {
        table.add_row(Identity::Ordinal(place), vec![line], None);
    }
    Ok(table)
}

/// A sentence for each decision that sets one of `keys` from a later day.
pub(crate) fn already_decided(view: View<'_>, keys: &[Key]) -> Vec<String> {
    let decisions = view.run.case.timeline.decisions().iter();
    let mut sentences = Vec::new();
    for decision in decisions.filter(|decision| decision.effective > view.market().day()) {
        for (key, value) in decision.set.iter().filter(|(key, _)| keys.contains(key)) {
            sentences.push(format!(
                "A decision already takes the {} to {} from {}; the costs here are against today's value.",
                key.name(),
                key.show(Some(value)),
                decision.effective.in_full()
            ));
        }
    }
    sentences
}

/// The ways in which the cheapest may fit the past better than it serves the purpose.
fn warnings(view: View<'_>, question: &Question, cheapest: &Candidate) -> Vec<String> {
    let score = &cheapest.point.score;
    let mut warnings = Vec::new();
    if score.total < view.run.total() {
        warnings.push("The cheapest lowers today's margins.".into());
    }
    if score.total == view.run.total() && !cheapest.changes.is_empty() {
        warnings.push(
            "The cheapest leaves today's requirement as it is, so it may only fit the past.".into(),
        );
    }
    for (key, value) in &cheapest.changes {
        let spec = key.spec();
        if spec
            .numbers(value)
            .iter()
            .any(|number| spec.range.contains(number))
        {
            warnings.push(format!(
                "It takes the {} to the end of its range.",
                key.name()
            ));
        }
    }
    if let Some(aim) = score
        .count
        .aim()
        .filter(|aim| *aim > question.goal.coverage && !score.count.reaches(*aim))
    {
        warnings.push(format!(
            "Under it the test itself aims at {}, which it would miss.",
            text::percent(aim)
        ));
    }
    warnings
}

fn out_of_sample(question: &Question, holdout: Option<&Holdout>) -> Cell {
    let Some(Holdout {
        as_of,
        values,
        since,
    }) = holdout
    else {
        return Cell::from("The history is too short to repeat the search one period earlier.")
            .tone(Tone::Warn);
    };
    let (Some(values), Some(since)) = (values, since) else {
        return formula(format!(
            "On {as_of} the same search would have found nothing."
        ))
        .tone(Tone::Warn);
    };
    let covered = since.coverage().map_or("no day".into(), text::percent);
    formula(format!(
        "On {as_of} the same search chose {}, which has covered {covered} since.",
        in_short(values)
    ))
    .tone_if(!since.reaches(question.goal.coverage), Tone::Warn)
}
