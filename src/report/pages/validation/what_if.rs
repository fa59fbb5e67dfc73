//! A change of requirements by its causes: the what-if's edits, or what moved between two days.

use crate::{
    analysis::attribution::Attribution,
    domain::*,
    engine::{Halt, Run, WhatIf},
    report::{page::*, pages::View},
};

/// The first column of changes in the table by account.
const CHANGE: usize = 3;

pub(crate) fn page(view: View<'_>) -> Result<Page, Halt> {
    let case = &view.run.case;
    if case.what_if.edits.is_empty() {
        return Ok(Page::message(
            "What-if",
            "There is no edit. Press p to change a parameter, or use :shock, :trade, :remove, :rating or :collateral.",
        ));
    }
    let mut page = edits(view)?;
    page.add(
        Place::Beside,
        "Next",
        Table::menu([("Write the committee pack", Some(Link::Report(None)))]),
    );
    page.add(
        Place::Band,
        "By account",
        by_account(view, &*view.analyses.attribution(case, view.job)?),
    );
    Ok(page)
}

pub(crate) fn changed_accounts(view: View<'_>) -> Result<Table, Halt> {
    let mut table = by_account(view, &*view.analyses.attribution(&view.run.case, view.job)?);
    table.rows.retain(|row| {
        row.cells[CHANGE..]
            .iter()
            .any(|change| change.number() != Some(0.0))
    });
    Ok(table)
}

/// The edits with what each costs, and the legal limits that they pass.
pub(crate) fn edits(view: View<'_>) -> Result<Page, Halt> {
    let case = &view.run.case;
    let split = view.analyses.attribution(case, view.job)?;
    let mut edits = Table::new([
        col("Edit").wraps(),
        col("Baseline"),
        col("What-if").main(),
        col("Change").main().sum(),
        col("Reason").wraps(),
    ]);
    for cause in &split.causes {
        let parameter = cause.cause.edit().and_then(|edit| edit.parameter());
        let (before, after) = parameter
            .map(|(key, value)| {
                (
                    formula(key.show(case.snapshot().params.get(key))),
                    formula(key.show(Some(value))),
                )
            })
            .unzip();
        let (at, reason) = (
            case.what_if
                .edits
                .iter()
                .position(|edit| Some(edit) == cause.cause.edit()),
            cause.cause.edit().and_then(|edit| edit.reason.as_deref()),
        );
        edits.push(
            cells![
                cause.cause.to_string(),
                before,
                after,
                Cell::from(cause.total()).signed(),
                reason
            ],
            at.map(Link::Reason),
        );
    }
    let mut page = Page::new(case.what_if.name.as_deref().unwrap_or("What-if"), "");
    tiles(&mut page, &split);
    page.add(Place::Below, "By edit", edits);
    page.add_filled(
        Place::Below,
        "Legal limits",
        view.notices(&case.overrides.legal_warnings()),
    );
    Ok(page)
}

pub(crate) fn day_on_day(view: View<'_>, from: Day) -> Result<Page, Halt> {
    let split = view.analyses.day_on_day(&view.run.case, from, view.job)?;
    let mut causes = Table::new([col("Cause"), col("Change").main().sum()]);
    split.causes.iter().for_each(|cause| {
        causes.push(
            cells![
                heading(&cause.cause.to_string()),
                Cell::from(cause.total()).signed()
            ],
            None,
        )
    });
    causes.note = cells![dim(
        "Risk factors include volatilities, scan ranges, ratings and the horizon."
    )];
    let mut page = Page::new(format!("Since {from}"), "");
    tiles(&mut page, &split);
    page.add(Place::Below, "By cause", causes.with_bars("Change"));
    page.add(Place::Band, "By account", by_account(view, &split));
    Ok(page)
}

fn heading(cause: &str) -> String {
    match cause {
        "fx" => "FX rates".into(),
        _ if cause.contains('.') => cause.into(),
        _ => text::title(cause),
    }
}

fn tiles(page: &mut Page, split: &Attribution) {
    let [before, after] =
        [&split.before, &split.after].map(|side| side.iter().flatten().copied().sum::<Money>());
    page.tile(
        if split.is_partial() {
            "Change (partial)"
        } else {
            "Change"
        },
        Cell::from(split.total()).signed(),
    );
    page.tile(
        "In percent",
        percent(split.total().to_f64() / before.to_f64(), 2).signed(),
    );
    page.tile("Before", before);
    page.tile("After", after);
}

fn by_account(view: View<'_>, split: &Attribution) -> Table {
    let causes = split.causes.iter().filter(|_| split.causes.len() > 1);
    let mut table = Table::new(
        [
            col("Account"),
            col("Before").sum().extra(),
            col("After").sum(),
            col("Change").main().sum(),
        ]
        .into_iter()
        .chain(
            causes
                .clone()
                .map(|cause| col(heading(&cause.cause.to_string())).sum()),
        ),
    );
    for (at, account) in view.snapshot().accounts.iter().enumerate() {
        let change = |amount: Money| {
            Cell::from(amount)
                .signed()
                .tone_if(amount == Money::ZERO, Tone::Dim)
        };
        let own = cells![
            &account.id,
            split.before[at],
            split.after[at],
            change(split.causes.iter().map(|cause| cause.changes[at]).sum())
        ];
        table.push(
            own.into_iter()
                .chain(causes.clone().map(|cause| change(cause.changes[at])))
                .collect(),
            Link::Account(at.into()),
        );
    }
    table.partial = split.is_partial();
    table.furthest_first("Change")
}

pub(crate) fn run_of(view: View<'_>, what_if: &WhatIf) -> Result<std::sync::Arc<Run>, Halt> {
    let engine = &view.analyses.engine;
    engine.run(
        &engine.case(&view.run.case.snapshot(), what_if, view.market().moment())?,
        view.job,
    )
}

/// The what-if in hand beside a saved one.
pub(crate) fn compare(view: View<'_>, other: &WhatIf) -> Result<Page, Halt> {
    let (baseline, theirs, name) = (
        run_of(view, &WhatIf::default())?,
        run_of(view, other)?,
        other.name.as_deref().unwrap_or("Saved"),
    );
    let mut members = Table::new([
        col("Member"),
        col("Baseline").sum(),
        col("In hand").main().sum(),
        col(name).main().sum(),
        col("Difference").sum(),
    ]);
    for id in view.snapshot().member_ids() {
        let [before, ours, theirs] =
            [&*baseline, view.run, &theirs].map(|run| run.member_total(id));
        members.push(
            cells![
                view.member_name(id),
                before,
                ours,
                theirs,
                Cell::from(ours - theirs).signed()
            ],
            Link::Member(id),
        );
    }
    members.partial = view.run.is_partial() || theirs.is_partial();
    let mut edits = Table::new([col("Edit").wraps(), col("In").main()]);
    for (what_if, label) in [(&*view.run.case.what_if, "in hand"), (other, name)] {
        what_if
            .edits
            .iter()
            .for_each(|edit| edits.push(cells![edit.change.to_string(), label], None));
    }
    let mut page = Page::new(format!("Compared with {name}"), "");
    page.add(
        Place::Below,
        "Requirement by member",
        members.largest_first("In hand"),
    );
    page.add(Place::Beside, "Edits", edits);
    Ok(page)
}
