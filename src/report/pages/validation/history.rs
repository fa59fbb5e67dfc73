//! Margin history, with its monitoring figures.

use std::collections::BTreeSet;

use crate::{
    analysis::history::{MarginHistory, Monitoring, Period},
    domain::*,
    engine::Halt,
    report::{page::*, pages::view::View},
};

/// The total requirement on each past day, and its figures by month and by quarter.
pub(crate) fn page(view: View<'_>) -> Result<Page, Halt> {
    let history = view.analyses.history(&view.run.case, view.job)?;
    let mut page = Page::new("Margin history", "backtest.days");
    if let Some(first) = first_trade_date(view)
        && history.days.first().is_some_and(|start| start.day < first)
    {
        page.lead = cells![dim(format!(
            "The first dated trade is of {first}; earlier days hold only undated positions and power."
        ))];
    }
    page.add_panel("total", Place::Below, "Total requirement", chart(&history));
    page.add_panel("days", Place::Beside, "Day by day", days(view, &history));
    for (period, place) in [
        (Period::Month, Place::Band),
        (Period::Quarter, Place::Beside),
    ] {
        if let Some(table) = monitoring(view, &history.monitoring(period)) {
            page.add_panel(period.word(), place, format!("By {period}"), table);
        }
    }
    Ok(page)
}

fn first_trade_date(view: View<'_>) -> Option<Day> {
    let blotter = view.run.case.ledger().blotter();
    let accounts = view.market().account_ids();
    let days = accounts.flat_map(|account| {
        let of_trades = blotter.trades(account).filter_map(|trade| trade.date);
        of_trades.chain(blotter.list_days(account))
    });
    days.min()
}

fn chart(history: &MarginHistory) -> Chart {
    let points = history
        .days
        .iter()
        .map(|past| (past.day.0.into(), past.total().to_f64()));
    Chart::new(Unit::Day, Unit::Money).line("", Tone::Accent, points)
}

/// One row for each day, newest first, and one column for each member.
fn days(view: View<'_>, history: &MarginHistory) -> Table {
    let market = view.market();
    let mut table = Table::list().daily();
    table.add_column("date", "Date");
    table.add_column("total", "Total").tracked();
    table.add_column("note", "Note");
    for member in market.member_ids() {
        let code = market.member_code(member);
        table.add_column_for(member, key_of(code), &**code).extra();
    }
    table.add_certainty_column();
    for past in history.days.iter().rev() {
        let note = if past.partial {
            Cell::from("partial").tone(Tone::Warn)
        } else {
            Cell::default()
        };
        let total = Cell::from(past.total()).certain_as(past.certainty());
        let mut cells = cells![past.day, total, note];
        for (requirement, certainty) in past.members.iter().zip(&past.certainties) {
            cells.push(Cell::from(*requirement).certain_as(*certainty));
        }
        cells.push(past.certainty().into());
        let link = if past.day < market.day() {
            Some(Link::DayOnDay(past.day))
        } else {
            None
        };
        table.add_row(past.day, cells, link);
    }
    table
}

/// One column for each period, newest first, and one row for each figure. None if there is no period.
fn monitoring(view: View<'_>, periods: &[Monitoring]) -> Option<Table> {
    let latest = periods.first()?;
    let mut figures = FiguresByPeriod::new(periods);
    figures.add("days", "Days", |period| period.days.into());
    figures.add("average total", "Average daily total", |period| {
        money(period.average_total).certain_as(period.certainty)
    });
    figures.add("average per member", "Average per member", |period| {
        money(period.average_per_member).certain_as(period.certainty)
    });
    figures.add("maximum", "Largest member's maximum", |period| {
        period.maximum.map(|maximum| maximum.requirement).into()
    });
    figures.add("ten largest", "Ten largest members", |period| {
        percent(period.shares.iter().map(|(_, share)| share).sum::<f64>(), 1)
    });
    for &(member, _) in &latest.shares {
        let name = format!("· {}", view.member_name(member));
        figures.add(member, name, |period| percent(share_of(period, member), 1));
    }
    let classes: BTreeSet<&String> = periods
        .iter()
        .flat_map(|period| period.collateral.keys())
        .collect();
    for class in classes {
        let identity = Identity::Named(class.as_str().into());
        figures.add(identity, format!("Collateral: {class}"), |period| {
            percent(period.collateral.get(class).copied(), 1)
        });
    }
    Some(figures.table)
}

/// None if the member was not among the period's largest.
fn share_of(period: &Monitoring, member: MemberId) -> Option<f64> {
    let (_, share) = period.shares.iter().find(|(id, _)| *id == member)?;
    Some(*share)
}

/// A table that is filled one figure at a time, across all periods.
struct FiguresByPeriod<'a> {
    periods: &'a [Monitoring],
    table: Table,
}

impl<'a> FiguresByPeriod<'a> {
    fn new(periods: &'a [Monitoring]) -> Self {
        let mut table = Table::list();
        table.add_column("figure", "Figure");
        for period in periods {
            let name = period.name.as_str();
            table
                .add_column_for(Identity::Named(name.into()), key_of(name), name)
                .main();
        }
        Self { periods, table }
    }

    fn add(
        &mut self,
        identity: impl Into<Identity>,
        name: impl Into<Cell>,
        figure: impl Fn(&Monitoring) -> Cell,
    ) {
        let mut cells = vec![name.into()];
        cells.extend(self.periods.iter().map(figure));
        self.table.add_row(identity, cells, None);
    }
}
