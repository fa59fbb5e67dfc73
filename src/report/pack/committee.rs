//! The pages that put a what-if before the Risk Committee: each figure before it and after.

use crate::{
    analysis::backtest::{
        Count,
        procyclicality::{self, Measures, RISE_DAYS},
    },
    domain::*,
    engine::{AccountResult, Halt, Run, WhatIf},
    report::{
        page::*,
        pages::{
            View, fund,
            lab::{self, what_if},
            model_name,
        },
    },
};

/// The baseline, then the what-if.
type Sides<'a> = [View<'a>; 2];

pub(super) fn pages(view: View<'_>) -> Result<Vec<Page>, Halt> {
    let baseline = what_if::run_of(view, &WhatIf::default())?;
    let sides = [
        View {
            run: &baseline,
            ..view
        },
        view,
    ];
    let mut approval = Table::terms();
    for label in ["Approved by", "Signature", "Date", "To be reviewed on"] {
        approval.term(label, "_".repeat(60), "", None);
    }
    Ok(vec![
        proposal(sides)?,
        impact(sides)?,
        backtests(sides)?,
        procyclicality(sides)?,
        Page::of_table("Approval", approval),
    ])
}

fn both<'a, T>(
    sides: Sides<'a>,
    figure: impl Fn(View<'a>) -> Result<T, Halt>,
) -> Result<[T; 2], Halt> {
    Ok([figure(sides[0])?, figure(sides[1])?])
}

/// One row for each figure, which both sides list in the same order.
/// Figures of different accounts have no change to speak of.
fn side_by_side([before, after]: [Vec<(String, Cell)>; 2], comparable: bool) -> Table {
    let mut table = Table::new(["Figure", "Before", "After", "Change"].map(col));
    for ((name, before), (_, after)) in before.into_iter().zip(after) {
        let change = after.difference(&before).filter(|_| comparable);
        table.push(cells![name, before, after, change], None);
    }
    table
}

/// The accounts that are incomplete on one side only.
fn one_sided(sides: Sides<'_>) -> impl Iterator<Item = AccountId> {
    let pairs = sides[0].run.accounts.iter().zip(&sides[1].run.accounts);
    pairs
        .filter(|(old, new)| old.requirement.is_some() != new.requirement.is_some())
        .map(|(_, new)| new.id)
}

fn proposal(sides: Sides<'_>) -> Result<Page, Halt> {
    let case = &sides[1].run.case;
    let mut page = Page {
        title: "Proposal".into(),
        ..what_if::edits(sides[1])?
    };
    let ids: Vec<&str> = one_sided(sides)
        .map(|id| &*sides[1].snapshot()[id].id)
        .collect();
    if !ids.is_empty() {
        let warning = format!(
            "Before and after do not compare: only one side has a figure for {}. An incomplete account is left out of all \
             totals and of the fund, so a fall is no saving.",
            text::some_of(&ids)
        );
        page.lead = cells![Cell::from(warning).tone(Tone::Bad)];
    }
    let unexplained = case
        .what_if
        .edits
        .iter()
        .filter(|edit| edit.reason.is_none())
        .count();
    page.lead.extend((unexplained > 0).then(|| {
        dim(format!(
            " No reason is given for {}.",
            text::count(unexplained, "edit")
        ))
    }));
    if case.overrides.legal_warnings().is_empty() {
        page.add(
            Place::Below,
            "Legal limits",
            Body::Text("No parameter is past a limit of Regulation (EU) 153/2013.".into()),
        );
    }
    let mut meanings = Table::new([col("Parameter"), col("Meaning").wraps()]);
    for (key, _) in case
        .what_if
        .edits
        .iter()
        .filter_map(|edit| edit.parameter())
    {
        meanings.push(cells![key.to_string(), key.spec().meaning.as_str()], None);
    }
    page.add_filled(Place::Below, "What the parameters mean", meanings);
    page.add(
        Place::Below,
        "The house before and after",
        side_by_side(
            both(sides, house_figures)?,
            one_sided(sides).next().is_none(),
        ),
    );
    let notices = sides[1]
        .run
        .notices()
        .iter()
        .filter(|notice| !case.overrides.legal_warnings().contains(notice));
    page.add_filled(
        Place::Below,
        "Notices of the run",
        sides[1].notices(&notices.cloned().collect::<Vec<_>>()),
    );
    Ok(page)
}

fn house_figures(view: View<'_>) -> Result<Vec<(String, Cell)>, Halt> {
    let (run, mut figures) = (view.run, Vec::new());
    for &model in Model::ALL
        .iter()
        .filter(|model| view.snapshot().has_model(**model))
    {
        figures.push((model_name(model).into(), run.model_total(model).into()));
    }
    let (calls, called) = run.calls();
    figures.extend([
        (
            "Total requirement".into(),
            Cell::from(run.total()).tone(Tone::Strong),
        ),
        (
            "Incomplete accounts, left out".into(),
            run.count(Status::Incomplete).into(),
        ),
        ("Calls".into(), calls.into()),
        ("Called".into(), called.into()),
    ]);
    if let Some(fund) = fund::of(view)? {
        figures.push((
            "Default fund of the cash market".into(),
            fund.sizes.size.into(),
        ));
        figures.extend(fund.covers().map(|cover| {
            (
                format!("Its cover, EMIR article {}", cover.article),
                fund::cover_cell(&cover),
            )
        }));
    }
    Ok(figures)
}

fn impact(sides: Sides<'_>) -> Result<Page, Halt> {
    let mut page = Page::new("Impact", "");
    page.add(Place::Below, "Impact by member", by_member(sides)?);
    let calls = new_calls(sides[0].run, sides[1].run);
    let calls = if calls.rows.is_empty() {
        Body::Text("No call is new or larger.".into())
    } else {
        calls.into()
    };
    page.add(Place::Below, "New and larger calls", calls);
    page.add_filled(
        Place::Below,
        "Attribution, for the accounts that change",
        what_if::changed_accounts(sides[1])?,
    );
    Ok(page)
}

fn by_member(sides: Sides<'_>) -> Result<Table, Halt> {
    let (funds, after) = (both(sides, fund::of)?, sides[1]);
    let mut table = Table::new([
        col("Member"),
        col("Name"),
        col("Before").sum(),
        col("After").sum(),
        col("Change").sum(),
        col("In percent"),
        col("Change of its fund contribution").sum(),
    ]);
    for id in after.snapshot().member_ids() {
        let [old, new] = sides.map(|side| side.run.member_total(id));
        let [paid, to_pay] = funds
            .each_ref()
            .map(|fund| Some(fund.as_ref()?.member(id)?.contribution()));
        let member = &after.snapshot()[id];
        let comparable = !one_sided(sides).any(|account| after.snapshot()[account].member == id);
        let row = cells![
            &member.id,
            member.name(after.market().day()),
            old,
            new,
            Cell::from(comparable.then(|| new - old)).signed(),
            if comparable {
                percent((new - old).to_f64() / old.to_f64(), 2).signed()
            } else {
                Status::Incomplete.into()
            },
            Cell::from(
                to_pay
                    .filter(|_| one_sided(sides).next().is_none())
                    .map(|to_pay| to_pay - paid.unwrap_or_default())
            )
            .signed(),
        ];
        table.push(row, None);
    }
    table.partial = sides.iter().any(|side| side.run.is_partial());
    Ok(table.furthest_first("Change").with_bars("Change"))
}

fn new_calls(before: &Run, after: &Run) -> Table {
    let short = |result: &AccountResult| result.call.map(|call| call.shortfall.max(Money::ZERO));
    let worse = |(old, new): &(&AccountResult, &AccountResult)| {
        short(new).map_or(short(old).is_some(), |now| {
            now > short(old).unwrap_or_default()
        })
    };
    let mut table = Table::new([
        col("Account"),
        col("Status before"),
        col("Status after"),
        col("Short before").sum(),
        col("Short after").sum(),
    ]);
    for (old, new) in before.accounts.iter().zip(&after.accounts).filter(worse) {
        table.push(
            cells![
                &after.snapshot()[new.id].id,
                old.status(),
                new.status(),
                short(old),
                short(new)
            ],
            None,
        );
    }
    table.partial = after.is_partial();
    table.largest_first("Short after")
}

fn backtests(sides: Sides<'_>) -> Result<Page, Halt> {
    let titles = [
        "Days before",
        "Days after",
        "Breaches before",
        "Breaches after",
        "Coverage before",
        "Coverage after",
        "Aim after",
    ];
    let table = |subject: &str| Table::new(std::iter::once(subject).chain(titles).map(col));
    let (mut overall, mut accounts) = (table("Tested"), table("Account"));
    let row = |name: &str, old: &Count, new: &Count| {
        cells![
            name,
            old.observations,
            new.observations,
            old.breaches,
            new.breaches,
            lab::coverage(old),
            lab::coverage(new),
            lab::aim(new)
        ]
    };
    let [before, after] = both(sides, lab::tested)?;
    before
        .iter()
        .zip(&after)
        .for_each(|(old, new)| overall.push(row(&new.name, &old.count, &new.count), None));
    let [before, after] = both(sides, |side| {
        side.analyses.all_accounts(&side.run.case, side.job)
    })?;
    for (old, new) in before
        .iter()
        .zip(&after)
        .flat_map(|(old, new)| old.0.iter().zip(&new.0))
    {
        let (id, old, new) = (
            &sides[1].snapshot()[new.account].id,
            old.series.count(),
            new.series.count(),
        );
        if old.breaches + new.breaches > 0 {
            accounts.push(row(id, &old, &new), None);
        }
    }
    let mut page = Page::new("Back-tests", "");
    page.lead = match both(sides, lab::basis)? {
        [before, after] if before == after => after,
        [before, after] => [cells!["Before: "], before, cells![" After: "], after].concat(),
    };
    page.add(Place::Below, "Before and after", overall);
    page.add_filled(
        Place::Below,
        "Accounts with a breach",
        accounts.largest_first("Breaches after"),
    );
    page.add(
        Place::Below,
        "Notices",
        sides[1].notices(&lab::notices(&sides[1].run.case)),
    );
    Ok(page)
}

fn procyclicality(sides: Sides<'_>) -> Result<Page, Halt> {
    let tests = both(sides, |side| {
        side.analyses.all_accounts(&side.run.case, side.job)
    })?;
    let (counted, paths) = procyclicality::like_for_like(
        tests
            .each_ref()
            .map(|models| models.iter().flat_map(|tests| &tests.0)),
    );
    let figures = |path: &Vec<(Day, f64)>| {
        let measures = Measures::of_total(path);
        let mut figures = vec![
            ("Mean".to_owned(), money(measures.mean)),
            ("Peak to trough".into(), fixed(measures.peak_to_trough, 2)),
        ];
        for (days, rise) in RISE_DAYS.into_iter().zip(measures.rises) {
            figures.push((
                format!("Largest rise in {}", text::count(days, "day")),
                percent(rise.map(|rise| rise.share), 1),
            ));
        }
        figures.push((
            "Deviation of daily changes".into(),
            percent(measures.deviation, 2),
        ));
        figures
    };
    let points = |side: usize| paths[side].iter().map(|(day, sum)| (day.0.into(), *sum));
    let chart = Chart::new(Unit::Day, Unit::Money)
        .line("before", Tone::Dim, points(0))
        .line("after", Tone::Accent, points(1));
    let mut page = Page::new("Procyclicality", "");
    page.lead = cells![dim(
        "Over the accounts and days that are tested on both sides."
    )];
    page.add(Place::Below, lab::path_title(sides[1], counted), chart);
    page.add(
        Place::Below,
        "Before and after",
        side_by_side(paths.each_ref().map(figures), true),
    );
    Ok(page)
}
