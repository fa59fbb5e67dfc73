//! A group's reference grid, what each underlying contributes to a cell of it, and the betas.

use super::{heat, margin_of, name};
use crate::{
    domain::*,
    engine::Halt,
    models::coh::{COLUMNS, CohMargin, GridCell, GroupMargin, ROWS},
    params::Group,
    report::{
        page::*,
        pages::{View, absent::Absent},
    },
};

fn group_of<'a>(
    view: View<'a>,
    account: AccountId,
    group: Group,
) -> Result<(&'a CohMargin, &'a GroupMargin), Absent> {
    let margin = margin_of(view, account)?;
    Ok((
        margin,
        margin
            .group(group)
            .ok_or_else(|| Absent::Group(view.snapshot()[account].id.clone()))?,
    ))
}

pub(super) fn picture(
    view: View<'_>,
    account: AccountId,
    margin: &CohMargin,
    result: &GroupMargin,
) -> Heat {
    let (group, cursor) = (
        result.group,
        view.cell.map_or(result.worst_cell, GridCell::from),
    );
    let contributions = contributions(view, account, margin, group, cursor);
    let mut legend = vec![(
        "◆ Haircut".to_owned(),
        money(result.haircut).tone(Tone::Strong),
    )];
    legend.push((
        "Loss here".into(),
        money(-cursor.of(&result.grid)).tone(Tone::Strong),
    ));
    legend.extend(contributions.rows.iter().take(5).map(|row| {
        (
            format!("· {}", row.cells[0].text(true)),
            row.cells[2].clone(),
        )
    }));
    Heat {
        corner: "R1╲R2".into(),
        rows: (0..ROWS)
            .map(|row| fixed(result.axes.at((row, 0).into())[0], 2).signed())
            .collect(),
        columns: (0..COLUMNS)
            .map(|column| fixed(result.axes.at((0, column).into())[1], 2).signed())
            .collect(),
        chosen: Some(result.worst_cell.into()),
        cursor: cursor.into(),
        legend,
        link: Some(Link::Scenario(account, group, cursor.into())),
        ..heat(&result.grid)
    }
}

pub(crate) fn reference(view: View<'_>, account: AccountId, group: Group) -> Result<Page, Halt> {
    let (margin, result) = group_of(view, account, group)?;
    let contributions = contributions(
        view,
        account,
        margin,
        group,
        view.cell.map_or(result.worst_cell, GridCell::from),
    );
    let mut page = Page::new(
        format!("{} reference grid", text::title(group.word())),
        format!("coh.{group}.pc1"),
    );
    page.add(
        Place::Below,
        "Profit and loss",
        picture(view, account, margin, result),
    );
    page.add(
        Place::Beside,
        if view.cell.is_some() {
            "At the cursor"
        } else {
            "In the worst cell"
        },
        contributions,
    );
    page.add(Place::Band, "Betas", betas(view, account, margin, group));
    page.add(Place::Beside, "References", references(margin, result));
    Ok(page)
}

pub(crate) fn scenario(
    view: View<'_>,
    account: AccountId,
    group: Group,
    cell: GridCell,
) -> Result<Page, Halt> {
    let (margin, result) = group_of(view, account, group)?;
    let [r1, r2] = result
        .axes
        .at(cell)
        .map(|reference| text::signed(text::fixed(reference, 2)));
    let mut page = Page::new(format!("R1 {r1}, R2 {r2}"), format!("coh.{group}.residual"));
    page.lead = cells![dim(
        "Each underlying takes its worst loss between the two ends of its interval."
    )];
    page.add(
        Place::Below,
        "Contributions",
        contributions(view, account, margin, group, cell),
    );
    Ok(page)
}

fn contributions(
    view: View<'_>,
    account: AccountId,
    margin: &CohMargin,
    group: Group,
    cell: GridCell,
) -> Table {
    let mut table = Table::new([
        col("Underlying"),
        col("Name").extra(),
        col("Loss").tracked().sum(),
        col("Lower end"),
        col("Upper end"),
    ]);
    for line in margin.lines().filter(|line| line.group.group == group) {
        let end = |at: usize| {
            line.interval(cell).map_or(dim("any"), |interval| {
                percent([interval.upper, interval.lower][at].relative_move, 1).signed()
            })
        };
        let row = cells![
            line.underlying().id(view.snapshot()),
            name(view, line.underlying()),
            money(line.loss_in(cell)),
            end(1),
            end(0)
        ];
        table.push(row, Link::Grid(account, line.underlying()));
    }
    table.largest_first("Loss").with_bars("Loss")
}

fn betas(view: View<'_>, account: AccountId, margin: &CohMargin, group: Group) -> Table {
    let titles = [
        "Underlying",
        "Beta 1",
        "Beta 2",
        "Residual",
        "Correlation 1",
        "Correlation 2",
    ];
    let mut table = Table::new(
        titles
            .map(col)
            .into_iter()
            .chain([col("Unmodelled").extra()]),
    );
    for line in margin.lines().filter(|line| line.group.group == group) {
        let figures = line.loading.map(|loading| {
            let [first, second] = margin.fits[group].correlations(&loading);
            [
                loading.beta[0],
                loading.beta[1],
                loading.residual,
                first,
                second,
            ]
        });
        let mut row = cells![line.underlying().id(view.snapshot())];
        row.extend((0..5).map(|at| fixed(figures.map(|figures| figures[at]), 3)));
        row.push(dim(margin
            .universe
            .ewmas
            .get(line.underlying())
            .unmodelled
            .map(Word::word)));
        table.push(row, Link::Grid(account, line.underlying()));
    }
    table
}

fn references(margin: &CohMargin, result: &GroupMargin) -> Table {
    let (group, all) = (result.group, &margin.universe.params);
    let (eigenvalues, params) = (margin.fits[group].eigenvalues, all.of(group));
    let mut terms = Table::terms();
    for (at, sigmas) in [params.pc1_sigmas, params.pc2_sigmas]
        .into_iter()
        .enumerate()
    {
        let (rank, from) = (
            at + 1,
            format!("of the {}'s correlation matrix", all.pca_scope),
        );
        terms.term(
            format!("Eigenvalue λ{rank}"),
            fixed(eigenvalues[at], 4),
            from,
            Link::parameter("coh.pca_scope"),
        );
        let link = Link::parameter(&format!("coh.{group}.pc{rank}_sigmas"));
        terms.term(
            format!("Reach of R{rank}"),
            fixed(result.axes.0[at], 2),
            format!("{sigmas} × √λ{rank}"),
            link,
        );
    }
    terms.result(
        "Haircut, HCX",
        cents(result.haircut),
        "the loss in the worst cell",
        None,
    );
    terms.term(
        "HCD",
        cents(result.direct_haircut),
        "the same with no residual interval",
        None,
    );
    terms.term(
        "HCU",
        cents(result.worst_cases),
        "Σ each underlying's own worst case",
        None,
    );
    terms
}
