//! A group's reference grid, what each underlying contributes to a cell of it, and the betas.

use super::{
    figures::{account_of, group_of, group_parameter, margin_of, underlying_name, why_unmodelled},
    heat::{cursor_or, shaded, spot},
};
use crate::{
    domain::*,
    engine::Halt,
    models::coh::{COLUMNS, CohMargin, GridCell, GroupMargin, IntervalEnd, ROWS},
    params::Group,
    report::{page::*, pages::view::View},
};

/// The legend names so many of the underlyings that lose most under the cursor.
const LOSERS_IN_LEGEND: usize = 5;

/// The page of a group's reference grid.
pub(crate) fn reference(view: View<'_>, account: AccountId, group: Group) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let figures = group_of(margin, group)?;
    let mut page = Page::new(title(group), format!("coh.{group}.pc1"));
    page.add_panel(
        "grid",
        Place::Below,
        "Profit and loss",
        picture(view, margin, figures),
    );
    let place = if view.cell.is_some() {
        "At the cursor"
    } else {
        "In the worst cell"
    };
    let cursor = cursor_or(view, figures.worst_cell);
    page.add_panel(
        "contributions",
        Place::Beside,
        place,
        contributions(view, margin, figures, cursor),
    );
    page.add_panel("betas", Place::Band, "Betas", betas(view, margin, figures));
    page.add_panel(
        "references",
        Place::Beside,
        "References",
        references(margin, figures),
    );
    Ok(page)
}

/// The page of one cell of a reference grid.
pub(crate) fn scenario(
    view: View<'_>,
    account: AccountId,
    group: Group,
    cell: GridCell,
) -> Result<Page, Halt> {
    let margin = margin_of(view, account)?;
    let figures = group_of(margin, group)?;
    let [r1, r2] = figures
        .axes
        .at(cell)
        .map(|value| text::signed(text::fixed(value, 2)));
    let mut page = Page::new(format!("R1 {r1}, R2 {r2}"), format!("coh.{group}.residual"));
    page.lead = cells![dim(
        "Each underlying takes its worst loss between the two ends of its interval."
    )];
    page.add_panel(
        "contributions",
        Place::Below,
        "Contributions",
        contributions(view, margin, figures, cell),
    );
    Ok(page)
}

/// What a group's reference grid is called.
pub(super) fn title(group: Group) -> String {
    format!("{} reference grid", text::title(group.word()))
}

/// The reference grid as a heat map, with R1 down and R2 across.
pub(super) fn picture(view: View<'_>, margin: &CohMargin, group: &GroupMargin) -> HeatMap {
    let cursor = cursor_or(view, group.worst_cell);
    let mut map = shaded(&group.grid);
    map.corner = Heading::new("r1╲r2", "R1╲R2");
    for row in 0..ROWS {
        let [r1, _] = group.axes.at(GridCell { row, column: 0 });
        map.rows.push(fixed(r1, 2).signed());
    }
    for column in 0..COLUMNS {
        let [_, r2] = group.axes.at(GridCell { row: 0, column });
        map.columns.push(Heading::of_data(fixed(r2, 2).signed()));
    }
    map.chosen = Some(spot(group.worst_cell));
    map.cursor = spot(cursor);
    map.legend = legend(view, margin, group, cursor);
    map.link = Some(Link::Scenario(
        account_of(margin),
        group.group,
        cursor.into(),
    ));
    map
}

/// The haircut, the loss under the cursor, and the underlyings that lose most there.
fn legend(
    view: View<'_>,
    margin: &CohMargin,
    group: &GroupMargin,
    cursor: GridCell,
) -> Vec<LegendEntry> {
    let mut legend = vec![
        LegendEntry::new("Haircut", money(group.haircut).tone(Tone::Strong))
            .explaining(Marker::Chosen),
        LegendEntry::new(
            "Loss here",
            money(-cursor.of(&group.grid)).tone(Tone::Strong),
        ),
    ];
    let mut losers = Vec::new();
    for line in margin.lines_of(group) {
        let id = line.underlying().id(view.market());
        let label = format!("· {}", text::printable(&id));
        losers.push(LegendEntry::new(label, money(line.loss_in(cursor))));
    }
    losers.sort_by(|a, b| b.value.order(&a.value));
    losers.truncate(LOSERS_IN_LEGEND);
    legend.append(&mut losers);
    legend
}

/// What each underlying loses in one cell, and the interval that the cell puts it in.
fn contributions(view: View<'_>, margin: &CohMargin, group: &GroupMargin, cell: GridCell) -> Table {
    let mut table = Table::list();
    table.add_column("underlying", "Underlying");
    table.add_column("name", "Name").extra();
    let loss = table.add_column("loss", "Loss").tracked().sum().handle();
    table.add_column("lower_end", "Lower end");
    table.add_column("upper_end", "Upper end");
    for line in margin.lines_of(group) {
        let underlying = line.underlying();
        let interval = line.interval(cell);
        let cells = cells![
            underlying.id(view.market()),
            underlying_name(view, underlying),
            money(line.loss_in(cell)),
            interval_end(interval.map(|interval| interval.lower)),
            interval_end(interval.map(|interval| interval.upper)),
        ];
        table.add_row(
            underlying,
            cells,
            Link::Grid(account_of(margin), underlying),
        );
    }
    table.largest_first(loss).with_bars(loss)
}

/// The move at one end of an interval. An unmodelled underlying has no interval, and can make any move.
fn interval_end(end: Option<IntervalEnd>) -> Cell {
    match end {
        Some(end) => percent(end.relative_move, 1).signed(),
        None => dim("any"),
    }
}

/// Each underlying's place in the two-factor model, or why it has none.
fn betas(view: View<'_>, margin: &CohMargin, group: &GroupMargin) -> Table {
    let mut table = Table::list();
    table.add_column("underlying", "Underlying");
    table.add_column("beta_1", "Beta 1");
    table.add_column("beta_2", "Beta 2");
    table.add_column("residual", "Residual");
    table.add_column("correlation_1", "Correlation 1");
    table.add_column("correlation_2", "Correlation 2");
    table.add_column("unmodelled", "Unmodelled").extra();
    let fit = &margin.fits[group.group];
    for line in margin.lines_of(group) {
        let underlying = line.underlying();
        let betas = line.loading.map(|loading| loading.beta);
        let correlations = line.loading.map(|loading| fit.correlations(&loading));
        let cells = cells![
            underlying.id(view.market()),
            fixed(betas.map(|[first, _]| first), 3),
            fixed(betas.map(|[_, second]| second), 3),
            fixed(line.loading.map(|loading| loading.residual), 3),
            fixed(correlations.map(|[first, _]| first), 3),
            fixed(correlations.map(|[_, second]| second), 3),
            dim(why_unmodelled(margin, underlying)),
        ];
        table.add_row(
            underlying,
            cells,
            Link::Grid(account_of(margin), underlying),
        );
    }
    table
}

/// One of the two references, which are the first principal components.
struct Component {
    /// 1 or 2.
    rank: usize,
    eigenvalue: f64,
    /// How far the grid goes along it, in standard deviations and as a value.
    sigmas: f64,
    reach: f64,
}

/// How far the two references reach, and the three haircuts that follow.
fn references(margin: &CohMargin, group: &GroupMargin) -> Table {
    let params = margin.universe.params.of(group.group);
    let [eigenvalue_1, eigenvalue_2] = margin.fits[group.group].eigenvalues;
    let [reach_1, reach_2] = group.axes.0;
    let components = [
        Component {
            rank: 1,
            eigenvalue: eigenvalue_1,
            sigmas: params.pc1_sigmas,
            reach: reach_1,
        },
        Component {
            rank: 2,
            eigenvalue: eigenvalue_2,
            sigmas: params.pc2_sigmas,
            reach: reach_2,
        },
    ];
    let mut terms = Table::terms();
    for Component {
        rank,
        eigenvalue,
        sigmas,
        reach,
    } in components
    {
        terms.add_term(
            ("eigenvalue", Identity::Ordinal(rank)),
            format!("Eigenvalue λ{rank}"),
            fixed(eigenvalue, 4),
            format!(
                "of the {}'s correlation matrix",
                margin.universe.params.pca_scope
            ),
            Link::parameter("coh.pca_scope"),
        );
        terms.add_term(
            ("reach", Identity::Ordinal(rank)),
            format!("Reach of R{rank}"),
            fixed(reach, 2),
            format!("{sigmas} × √λ{rank}"),
            group_parameter(group.group, &format!("pc{rank}_sigmas")),
        );
    }
    terms.add_result(
        "hcx",
        "Haircut, HCX",
        cents(group.haircut),
        "the loss in the worst cell",
        None,
    );
    terms.add_term(
        "hcd",
        "HCD",
        cents(group.direct_haircut),
        "the same with no residual interval",
        None,
    );
    terms.add_term(
        "hcu",
        "HCU",
        cents(group.worst_cases),
        "Σ each underlying's own worst case",
        None,
    );
    terms
}
