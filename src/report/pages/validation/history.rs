//! Margin history, with its monitoring figures.

use std::collections::BTreeSet;

use crate::{
    analysis::{
        history::MarginHistory,
        monitoring::{Monitoring, Period},
    },
    domain::*,
    engine::{Case, Halt},
    report::{page::*, pages::view::View},
};

/// The total requirement on each past day, in one market or in all, with its monitoring figures.
pub(crate) fn page(view: View<'_>, market: Option<Segment>) -> Result<Page, Halt> {
    let history = view.analyses.history(&view.run.case, market, view.job)?;
    let title = market.map_or("Margin history".into(), |market| {
        format!("Margin history: {market}")
    });
    let mut page = Page::new(title, "backtest.days");
    if let Some(first) = first_trade_date(view)
        && history.days.first().is_some_and(|start| start.day < first)
    {
        page.lead = cells![dim(format!(
            "The first dated trade is of {first}; earlier days hold only undated positions and power."
        ))];
    }
    page.add_panel(
        "total",
        Place::Below,
        "Total requirement",
        chart(view, &history),
    );
    page.add_panel("days", Place::Beside, "Day by day", days(view, &history));
    for (period, place, title) in [
        (Period::Month, Place::Band, "By month"),
        (Period::Quarter, Place::Beside, "By quarter"),
        (Period::Rolling, Place::Beside, "Three months"),
    ] {
        if let Some(table) = monitoring(view, &history.monitoring(period, &view.run.case.inputs)) {
            page.add_panel(period.word(), place, title, table);
        }
    }
    page.add_panel_if_filled("markets", Place::Band, "Market", markets(view, market));
    let flags = view
        .notices(&unusual_changes(&view.run.case, &history))
        .aside();
    page.add_panel_if_filled("flags", Place::Beside, "Unusual changes", flags);
    Ok(page)
}

/// The flags of the latest period of each length.
pub(crate) fn unusual_changes(case: &Case, history: &MarginHistory) -> Vec<Notice> {
    let mut notices = Vec::new();
    for period in Period::ALL {
        for latest in history.monitoring(*period, &case.inputs).iter().take(1) {
            let name = if *period == Period::Rolling {
                format!("three months {}", latest.name)
            } else {
                latest.name.clone()
            };
            let flags = latest
                .flags
                .iter()
                .map(|flag| format!("{name}: {}", flag.in_words(case.market())));
            notices.extend(flags.map(|message| Notice::new(NoticeCode::UnusualChange, message)));
        }
    }
    notices
}

/// The ways to the other markets; none in a house of one.
fn markets(view: View<'_>, shown: Option<Segment>) -> Table {
    let has_accounts = |segment: &Segment| {
        Model::ALL
            .iter()
            .any(|model| model.segment() == *segment && view.market().has_model(*model))
    };
    let segments: Vec<Option<Segment>> = Segment::ALL
        .iter()
        .copied()
        .filter(has_accounts)
        .map(Some)
        .collect();
    let mut menu = Table::links();
    if segments.len() > 1 {
        for market in [None].into_iter().chain(segments) {
            let word = market.map_or("all", Word::word);
            menu.add_link(
                word,
                Cell::from(text::title(word)).tone_if(market == shown, Tone::Accent),
                Link::History(market),
            );
        }
    }
    menu
}

/// What was decided from after the day `before` up to `day`, or has ended between them.
fn decided(view: View<'_>, before: Day, day: Day) -> String {
    let is_new = |first: Day| before < first && first <= day;
    let mut words = Vec::new();
    for decision in view.snapshot().params.decisions() {
        if is_new(decision.effective) {
            words.push(format!("decision {}", decision.number));
        } else if decision.until.is_some_and(|until| is_new(until + 1)) {
            words.push(format!("end of {}", decision.number));
        }
    }
    words.join("; ")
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

/// Each decision is marked with its number.
fn chart(view: View<'_>, history: &MarginHistory) -> Chart {
    let points = history
        .days
        .iter()
        .map(|past| (past.day.0.into(), past.total().to_f64()));
    let mut chart = Chart::new(Unit::Day, Unit::Money).line("", Tone::Accent, points);
    for decision in view
        .snapshot()
        .params
        .decisions()
        .iter()
        .filter(|decision| history.spans(decision.effective))
    {
        chart = chart.mark(
            decision.effective.0.into(),
            format!("decision {}", decision.number),
        );
    }
    chart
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

    for (place, past) in history.days.iter().enumerate().rev() {
        let before = place
            .checked_sub(1)
            .map_or(past.day - 1, |before| history.days[before].day);
        let decided = decided(view, before, past.day);
        let note = if past.partial {
            Cell::from("partial").tone(Tone::Warn)
        } else if !decided.is_empty() {
            Cell::from(decided).tone(Tone::Accent)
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
    figures.add("flags", "Unusual changes", |period| {
        Cell::from(period.flags.len()).tone_if(!period.flags.is_empty(), Tone::Warn)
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
