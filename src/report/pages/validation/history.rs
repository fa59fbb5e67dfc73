//! Margin history, with its monitoring figures.

use std::collections::BTreeSet;

use crate::{
    analysis::history::{MarginHistory, Monitoring, Period},
    engine::Halt,
    report::{page::*, pages::View},
};

pub(crate) fn page(view: View<'_>) -> Result<Page, Halt> {
    let history = view.analyses.history(&view.run.case, view.job)?;
    let members = view
        .snapshot()
        .members
        .iter()
        .map(|member| col(&*member.id).extra());
    let mut days = Table::new(
        [col("Date"), col("Total").tracked(), col("Note")]
            .into_iter()
            .chain(members),
    );
    for day in history.days.iter().rev() {
        let own = cells![
            day.day,
            day.total(),
            day.partial.then(|| Cell::from("partial").tone(Tone::Warn))
        ];
        days.push(
            own.into_iter()
                .chain(day.members.iter().map(|required| Cell::from(*required)))
                .collect(),
            Some(Link::DayOnDay(day.day)).filter(|_| day.day < view.market().day()),
        );
    }
    let mut page = Page::new("Margin history", "backtest.days");
    let first_trade = view
        .snapshot()
        .trades
        .by_account
        .iter()
        .flat_map(|trades| trades.iter())
        .filter_map(|trade| trade.date)
        .min();
    if let Some(first) =
        first_trade.filter(|first| history.days.first().is_some_and(|start| start.day < *first))
    {
        page.lead = cells![dim(format!(
            "The first dated trade is of {first}; earlier days hold only undated positions and power."
        ))];
    }
    page.add(Place::Below, "Total requirement", chart(&history));
    page.add(Place::Beside, "Day by day", days.daily());
    add_monitoring(view, &mut page, &history);
    Ok(page)
}

fn chart(history: &MarginHistory) -> Chart {
    Chart::new(Unit::Day, Unit::Money).line(
        "",
        Tone::Accent,
        history
            .days
            .iter()
            .map(|day| (day.day.0.into(), day.total().to_f64())),
    )
}

fn add_monitoring(view: View<'_>, page: &mut Page, history: &MarginHistory) {
    for (period, place) in [
        (Period::Month, Place::Band),
        (Period::Quarter, Place::Beside),
    ] {
        let periods = history.monitoring(period);
        let Some(latest) = periods.first() else {
            continue;
        };
        let mut table = Table::new(
            std::iter::once(col("Figure")).chain(periods.iter().map(|one| col(&one.name).main())),
        );
        let mut add = |name: String, figure: &dyn Fn(&Monitoring) -> Cell| {
            table.push(
                std::iter::once(name.into())
                    .chain(periods.iter().map(figure))
                    .collect(),
                None,
            )
        };
        add("Days".into(), &|one| one.days.into());
        add("Average daily total".into(), &|one| {
            money(one.average_total)
        });
        add("Average per member".into(), &|one| {
            money(one.average_per_member)
        });
        add("Largest member's maximum".into(), &|one| {
            one.maximum.map(|maximum| maximum.requirement).into()
        });
        add("Ten largest members".into(), &|one| {
            percent(one.shares.iter().map(|(_, share)| share).sum::<f64>(), 1)
        });
        for (member, _) in &latest.shares {
            add(format!("· {}", view.member_name(*member)), &|one| {
                percent(
                    one.shares
                        .iter()
                        .find(|(id, _)| id == member)
                        .map(|(_, share)| *share),
                    1,
                )
            });
        }
        for kind in periods
            .iter()
            .flat_map(|one| one.collateral.keys())
            .collect::<BTreeSet<_>>()
        {
            add(format!("Collateral: {kind}"), &|one| {
                percent(one.collateral.get(kind).copied(), 1)
            });
        }
        page.add(place, format!("By {period}"), table);
    }
}
