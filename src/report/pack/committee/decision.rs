//! The committee's first page, which is enough to decide on.

use std::cmp::Reverse;

use super::{alternatives::Background, proposal::incomparable_warning, sides::Sides, wording};
use crate::{
    analysis::{backtest::Count, remedy::Holdout},
    domain::*,
    engine::Halt,
    params::{Key, LegalFinding},
    report::{
        page::*,
        pages::{
            View, fund,
            validation::{
                failing::{Failing, Outcome},
                legal,
                mended::{BothWays, breaches_in_words},
                remedy::already_decided,
            },
        },
    },
};

/// The page names so many failing tests and so many members, and counts the others.
const NAMED_TESTS: usize = 3;
const NAMED_MEMBERS: usize = 4;

pub(super) fn page(sides: Sides<View<'_>>, effective: Day) -> Result<Page, Halt> {
    let background = Background::new(sides)?;
    let mut page = Page::new("For decision", "");
    page.lead = cells![proposal(sides, effective)];
    let edits = sides.after.run.case.what_if.edits.iter();
    let keys: Vec<Key> = edits
        .filter_map(|edit| Some(edit.parameter()?.0.clone()))
        .collect();
    for sentence in already_decided(sides.before, &keys) {
        page.lead
            .push(Cell::from(format!(" {sentence}")).tone(Tone::Warn));
    }
    page.add_panel(
        "fails",
        Place::Below,
        "What fails",
        Body::Text(what_fails(sides, &background)?),
    );
    page.add_panel(
        "cost",
        Place::Below,
        "What it costs, and whom",
        cost(sides)?,
    );
    page.add_panel(
        "coverage",
        Place::Below,
        "What it achieves",
        evidence(sides, &background)?,
    );
    page.add_panel(
        "alternatives",
        Place::Below,
        "Alternatives that were rejected",
        background.rejected(sides),
    );
    page.add_panel(
        "legal",
        Place::Below,
        "Legal limits, after the change",
        Body::Text(legal_limits(sides.after)),
    );
    Ok(page)
}

fn proposal(sides: Sides<View<'_>>, effective: Day) -> String {
    let what_if = &sides.after.run.case.what_if;
    let edits: Vec<String> = what_if
        .edits
        .iter()
        .map(|edit| wording::edit(sides.before, &edit.change))
        .collect();
    let edits = text::all_of(&edits);
    if what_if.adoptable().is_err() {
        return format!("This is a supposition, and cannot be adopted as it is: {edits}.");
    }
    let mut reasons: Vec<&str> = what_if
        .edits
        .iter()
        .filter_map(|edit| edit.reason.as_deref())
        .collect();
    reasons.dedup();
    let reason = if reasons.is_empty() {
        String::new()
    } else {
        format!(" The reason given: {}.", reasons.join("; "))
    };
    format!(
        "The committee is asked to {edits}, with effect from {}.{reason}",
        effective.in_full()
    )
}

/// The test in question first, then the gravest others, and how many are left after the change.
fn what_fails(sides: Sides<View<'_>>, background: &Background) -> Result<String, Halt> {
    let view = sides.before;
    let Sides { mut before, after } = sides.compute(Failing::new)?;
    let day = view.market().day().in_full();
    if before.tests == 0 {
        return Ok("The history is too short for any back-test.".into());
    }
    let afterwards = afterwards(sides.after, &before, &after);
    if before.outcomes.is_empty() {
        return Ok(format!(
            "None of the {} back-tests up to {day} fails. After the change {afterwards}.",
            before.tests
        ));
    }
    before
        .outcomes
        .sort_by_key(|outcome| outcome.test != background.test);
    let named: Vec<String> = before
        .outcomes
        .iter()
        .take(NAMED_TESTS)
        .map(|outcome| failure(view, outcome))
        .collect();
    Ok(format!(
        "A back-test counts the past days on which a loss went beyond its cover; each is a breach. {} of the {} back-tests up to {day} fail; after the change {afterwards}. {}",
        before.outcomes.len(),
        before.tests,
        named.join(" ")
    ))
}

/// How many tests would fail after the change, with the names of the first few. Those that pass today come first.
fn afterwards(view: View<'_>, before: &Failing, after: &Failing) -> String {
    let fails_today =
        |outcome: &&Outcome| before.outcomes.iter().any(|own| own.test == outcome.test);
    let mut outcomes: Vec<&Outcome> = after.outcomes.iter().collect();
    outcomes.sort_by_key(fails_today);
    let mut names = Vec::new();
    for outcome in outcomes.iter().take(NAMED_TESTS) {
        let remark = if fails_today(outcome) {
            ""
        } else {
            " (which passes today)"
        };
        names.push(format!(
            "the {}{remark}",
            wording::test_name(view, outcome.test)
        ));
    }
    if outcomes.len() > NAMED_TESTS {
        names.push(format!("{} more", outcomes.len() - NAMED_TESTS));
    }
    match outcomes.len() {
        0 => "none would".into(),
        count => format!("{count} would: {}", text::all_of(&names)),
    }
}

fn failure(view: View<'_>, outcome: &Outcome) -> String {
    let count = outcome.summary.count;
    let caveat = if outcome.passes_if_mended() {
        ", but only because of a doubtful price"
    } else {
        ""
    };
    format!(
        "The {} covered {} of days against an aim of {}, with {}{caveat}.",
        wording::test_name(view, outcome.test),
        text::percent(count.coverage().unwrap_or_default()),
        text::rate(round_to(count.aim().unwrap_or_default(), 4)),
        breaches_in_words(count.breaches)
    )
}

/// The members that it moves most, above the total and the calls.
fn cost(sides: Sides<View<'_>>) -> Result<Body, Halt> {
    let view = sides.after;
    let one_sided = sides.one_sided_accounts();
    if !one_sided.is_empty() {
        return Ok(Body::Text(
            incomparable_warning(view, &one_sided).text(true).into(),
        ));
    }
    let further = calls(sides) + &fund_change(sides)?;
    let totals_of = |member| sides.map(|side| side.run.member_total(member));
    let mut members: Vec<(MemberId, Sides<Money>)> = view
        .market()
        .member_ids()
        .map(|id| (id, totals_of(id)))
        .collect();
    members.retain(|(_, totals)| totals.after != totals.before);
    if members.is_empty() {
        return Ok(Body::Text(format!(
            "No member's margin changes today. {further}"
        )));
    }
    members.sort_by_key(|(_, totals)| Reverse((totals.after - totals.before).exact().abs()));

    name_the_hardest_hit(&mut members);

    let mut table = Table::list();
    table.add_column("member", "Member").wraps();
    table.add_column("today", format!("Margin today, {}", view.snapshot().base));
    table.add_column("change", "Change");
    table.add_column("in_percent", "In percent");
    // One further member takes no more room than a line for the rest.
    let named = if members.len() <= NAMED_MEMBERS + 1 {
        members.len()
    } else {
        NAMED_MEMBERS
    };
    let (largest, others) = members.split_at(named);
    for (id, totals) in largest {
        let name = view.snapshot()[*id].name(view.market().day());
        table.add_row(
            *id,
            cost_cells(name, *totals, view.run.member_certainty(*id)),
            None,
        );
    }
    if !others.is_empty() {
        let before = others.iter().map(|(_, totals)| totals.before).sum();
        let after = others.iter().map(|(_, totals)| totals.after).sum();
        let certainty = others
            .iter()
            .map(|(id, _)| view.run.member_certainty(*id))
            .max()
            .unwrap_or(Certainty::Firm);
        table.add_row(
            "others",
            cost_cells(
                &text::count(others.len(), "other member"),
                Sides { before, after },
                certainty,
            ),
            None,
        );
    }
    let house = cost_cells(
        "All members",
        sides.map(|side| side.run.total()),
        view.run.certainty(),
    );
    table.add_row(
        "house",
        house
            .into_iter()
            .map(|cell| cell.tone(Tone::Strong))
            .collect(),
        None,
    );
    table.note = cells![further];
    Ok(table.into())
}

/// Gives the last named place to the member with the largest change in percent, unless it has one already.
fn name_the_hardest_hit(members: &mut [(MemberId, Sides<Money>)]) {
    let share = |place: &usize| {
        let (_, totals) = members[*place];
        ((totals.after - totals.before).to_f64() / totals.before.to_f64()).abs()
    };
    let hardest = (0..members.len()).max_by(|one, other| share(one).total_cmp(&share(other)));
    if let Some(place) = hardest.filter(|place| *place >= NAMED_MEMBERS) {
        members[NAMED_MEMBERS - 1..=place].rotate_right(1);
    }
}

/// A further sentence; empty if the default fund keeps its size.
fn fund_change(sides: Sides<View<'_>>) -> Result<String, Halt> {
    let sizes = sides
        .compute(fund::of)?
        .map(|fund| fund.as_ref().map_or(Money::ZERO, |fund| fund.sizes.size));
    if sizes.before == sizes.after {
        return Ok(String::new());
    }
    let Sides { before, after } = sizes.map(|size| wording::amount(sides.after, *size));
    Ok(format!(
        " The default fund would go from {before} to {after}."
    ))
}

fn cost_cells(name: &str, totals: Sides<Money>, certainty: Certainty) -> Vec<Cell> {
    let change = totals.after - totals.before;
    cells![
        name,
        round_money(totals.before),
        round_money(change).signed().certain_as(certainty),
        percent(change.to_f64() / totals.before.to_f64(), 1).signed(),
    ]
}

fn calls(sides: Sides<View<'_>>) -> String {
    let accounts = sides
        .before
        .run
        .accounts
        .iter()
        .zip(&sides.after.run.accounts);
    let new = accounts
        .filter(|(before, after)| after.is_called() && !before.is_called())
        .count();
    let Sides { before, after } = sides.map(|side| side.run.calls().1);
    let newly_called = match new {
        0 => "No further account would be called".into(),
        _ => format!("{} would be called", text::count(new, "further account")),
    };
    if before == after {
        return format!("{newly_called}.");
    }
    let [before, after] = [before, after].map(|called| wording::amount(sides.after, called));
    format!("{newly_called}. All calls would come to {after}, against {before} today.")
}

/// Coverage in the back-test's period and in the one before it, procyclicality, and the search's own record.
fn evidence(sides: Sides<View<'_>>, background: &Background) -> Result<Table, Halt> {
    let test = background.test;
    let view = sides.before;
    let day = view.market().day();
    let name = wording::test_name(view, test);
    let mut table = Table::list();
    table.add_column("figure", "").wraps();
    table.add_column("before", "Before");
    table.add_column("after", "After");

    let counts_until = |day| {
        sides.compute(|side| {
            test.count_until(&side.analyses.engine, &side.run.case.inputs, day, side.job)
        })
    };
    let now = counts_until(day)?;
    let aim = background
        .search
        .as_ref()
        .map(|(question, _)| question.goal.coverage)
        .or(now.before.aim());
    let cell = |count: Count| {
        percent(count.coverage(), 2).tone_if(aim.is_some_and(|aim| !count.reaches(aim)), Tone::Bad)
    };
    let label = format!(
        "Coverage of the {name}, in the period up to {}",
        day.in_full()
    );
    table.add_row(
        "now",
        cells![label, cell(now.before), cell(now.after)],
        None,
    );
    let holdout = background
        .search
        .as_ref()
        .and_then(|(_, remedies)| remedies.holdout.as_ref());
    if let Some(Holdout {
        as_of,
        since: Some(since),
        ..
    }) = holdout
    {
        let label = format!(
            "Out of sample: the same period, under what the search would have chosen on {}",
            as_of.in_full()
        );
        table.add_row(
            "holdout",
            cells![label, cell(now.before), cell(*since)],
            None,
        );
    }
    if let Some(earlier) = test.one_period_earlier(&view.run.case.inputs)
        && let then = counts_until(earlier)?
        && then.before.observations > 0
    {
        let label = format!("Coverage in the period before, up to {}", earlier.in_full());
        table.add_row(
            "earlier",
            cells![label, cell(then.before), cell(then.after)],
            None,
        );
    }
    let house = sides.compute(BothWays::of_house)?;
    let label = "Procyclicality: the highest total margin of the period over the lowest";
    table.add_row(
        "swing",
        cells![
            label,
            house.before.peak_to_trough(),
            house.after.peak_to_trough()
        ],
        None,
    );

    if background.search.is_some() {
        table.note.extend(lesson_of(holdout, aim));
    }
    if let Some(new_aim) = now
        .after
        .aim()
        .filter(|new_aim| Some(*new_aim) > aim && !now.after.reaches(*new_aim))
    {
        let warning = format!(
            " The change lifts the test's own aim to {}, which it would miss.",
            text::percent(new_aim)
        );
        table.note.push(Cell::from(warning).tone(Tone::Warn));
    }
    let accounts: Vec<AccountId> = view.market().account_ids().collect();
    table.note.extend(
        house
            .after
            .sentence_about(sides.after, &accounts, Day::in_full)?,
    );
    Ok(table)
}

/// What the row of the search out of sample leaves unsaid.
fn lesson_of(holdout: Option<&Holdout>, aim: Option<f64>) -> Option<Cell> {
    let Some(holdout) = holdout else {
        return Some("The history is too short to try the search out of sample.".into());
    };
    let Some(coverage) = holdout.since.and_then(|since| since.coverage()) else {
        let day = holdout.as_of.in_full();
        return Some(
            format!("Out of sample: on {day} the same search would have found no remedy.").into(),
        );
    };
    let lesson = "Out of sample the search missed its aim, so values that just fit one period may not hold in the next.";
    (Some(coverage) < aim).then(|| Cell::from(lesson).tone(Tone::Warn))
}

fn legal_limits(view: View<'_>) -> String {
    let checks = view.run.legal_checks();
    let mut sentences = vec![legal::summary(&checks).text(true).into_owned()];
    for check in checks
        .iter()
        .filter(|check| check.finding != LegalFinding::Met)
    {
        sentences.push(format!(
            "{}; article {} asks for {}.",
            check.found,
            check.rule.article(),
            check.rule.in_words()
        ));
    }
    sentences.join(" ")
}
