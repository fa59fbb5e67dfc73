//! The Fund screen: size, contributions and cover.

pub(crate) mod member;
pub(crate) mod stress;
pub(crate) mod waterfall;

use super::{View, awaited, lacking};
use crate::{
    analysis::fund::{Cover, Fund, LARGEST_MULTIPLE, Loss},
    domain::*,
    engine::Halt,
    report::page::*,
};

/// None for a snapshot that has no fund.
pub(crate) fn of(view: View<'_>) -> Result<Option<std::sync::Arc<Fund>>, Halt> {
    match view.analyses.fund(&view.run.case, view.job) {
        Err(Halt::Refused(_)) => Ok(None),
        fund => fund.map(Some),
    }
}

pub(crate) fn cover_cell(cover: &Cover) -> Cell {
    let ratio = if cover.needed > Money::ZERO {
        percent(cover.ratio(), 0)
    } else {
        "no loss".into()
    };
    ratio.tone(if cover.holds() { Tone::Good } else { Tone::Bad })
}

/// The fund's headline, for the Overview.
pub(super) fn tiles(view: View<'_>, page: &mut Page) -> Result<(), Halt> {
    let (size, cover) = match view.analyses.fund(&view.run.case, view.job) {
        Ok(fund) => (
            Cell::from(fund.sizes.size).tone_if(fund.partial, Tone::Warn),
            cover_cell(&fund.covers()[1]),
        ),
        Err(Halt::Pending) => (Value::Pending.into(), Value::Pending.into()),
        Err(Halt::Refused(_)) => return Ok(()),
        Err(halt) => return Err(halt),
    };
    page.tile("Cash-market fund", size);
    page.tile("Fund cover", cover);
    Ok(())
}

pub(crate) fn page(view: View<'_>) -> Result<Page, Halt> {
    if !view.snapshot().has_model(Model::Rbm) {
        let mut page = lacking(
            "Fund",
            "account of the model rbm, which is what the fund covers",
            "one to the table accounts, and the table stress",
        );
        if view
            .snapshot()
            .accounts
            .iter()
            .any(|account| account.model.holds_instruments())
        {
            page.add(
                Place::Below,
                "Today's stress",
                awaited(stress::today(view))?,
            );
        }
        return Ok(page);
    }
    let fund = &*view.analyses.fund(&view.run.case, view.job)?;
    let mut page = Page::new("Fund", "fund");
    page.tile(
        if fund.partial {
            "Size (partial)"
        } else {
            "Size"
        },
        fund.sizes.size,
    );
    fund.covers().iter().for_each(|cover| {
        page.tile(
            format!("Article {} cover", cover.article),
            cover_cell(cover),
        )
    });
    page.tile("Norm size", fund.sizes.norm);
    page.tile("Minimum", fund.sizes.minimum);
    page.lead = cells![dim(
        "The fund covers the cash market alone: the accounts of the model rbm."
    )];
    page.add(Place::Below, "Contributions", contributions(view, fund));
    page.add(Place::Beside, "Need by day", need_chart(fund));
    page.add(Place::Band, "How it adds up", terms(view, fund));
    page.add(
        Place::Beside,
        "Waterfall and reverse stress",
        awaited(scenarios(view, fund))?,
    );
    page.add_filled(Place::Band, "Notices", view.notices(&fund.notices));
    if !fund.scenarios.is_empty() && !fund.members.is_empty() {
        page.add(Place::Band, "Losses by scenario", losses(view, fund));
    }
    page.add(Place::Band, "Today's stress", awaited(stress::today(view))?);
    Ok(page)
}

fn contributions(view: View<'_>, fund: &Fund) -> Table {
    let mut table = Table::new([
        col("Member"),
        col("Name").extra(),
        col("Max loss"),
        col("Scenario").extra(),
        col("Fixed").sum(),
        col("Dynamic").sum(),
        col("Contribution").tracked().sum(),
        col("Since last").sum(),
    ]);
    for (rank, member) in fund.ranked().into_iter().enumerate() {
        let row = cells![
            &view.snapshot()[member.member].id,
            view.member_name(member.member),
            Cell::from(member.max_loss.amount).tone_if(rank < fund.params.cover, Tone::Strong),
            dim(fund
                .scenarios
                .get(member.max_loss.scenario)
                .filter(|_| member.max_loss.amount > Money::ZERO)),
            member.fixed,
            member.dynamic,
            member.contribution(),
            Cell::from(member.change()).signed(),
        ];
        table.push(row, Link::FundMember(member.member));
    }
    table.partial = fund.partial;
    table
}

fn loss_link(fund: &Fund, member: MemberId, loss: Loss) -> Option<Link> {
    Some(Link::FundLoss(
        member,
        fund.scenarios.get(loss.scenario)?.clone(),
        fund.days[loss.day].ledger.market().t()?,
    ))
}

fn terms(view: View<'_>, fund: &Fund) -> Table {
    let (sizes, ranked, exact) = (fund.sizes, fund.ranked(), |amount: Money| {
        cents(amount.to_f64())
    });
    let largest = ranked.iter().take(fund.params.cover).map(|member| {
        format!(
            "{} {}",
            view.snapshot()[member.member].id,
            member.max_loss.amount
        )
    });
    let mut terms = Table::terms();
    let first = ranked
        .first()
        .and_then(|member| loss_link(fund, member.member, member.max_loss));
    let norm = format!(
        "{}, each on its own worst day",
        largest.collect::<Vec<_>>().join(" + ")
    );
    terms.term("Norm size", exact(sizes.norm), norm, first);
    terms.term(
        "Minimum size",
        exact(sizes.minimum),
        "Σ fixed contributions",
        Link::parameter("fund.fixed_direct"),
    );
    terms.term(
        "Dynamic size",
        exact(sizes.dynamic),
        "max(0, norm size − minimum size)",
        None,
    );
    terms.term(
        "New members",
        exact(sizes.size - sizes.minimum - sizes.dynamic),
        "each pays the mean share, on top",
        None,
    );
    terms.result(
        "Size",
        exact(sizes.size),
        format!(
            "minimum + dynamic + new members, from {} of stress",
            text::count(fund.days.len(), "day")
        ),
        Link::parameter("fund.stress_days"),
    );
    let largest_alone = ranked
        .first()
        .is_some_and(|member| member.max_loss.amount == fund.covers()[0].needed);
    let rules = [
        (
            "the fund",
            if largest_alone {
                "the largest loss"
            } else {
                "the second and third largest losses"
            },
        ),
        ("fund and dedicated resources", "the two largest losses"),
    ];
    for (cover, (available, needed)) in fund.covers().iter().zip(rules) {
        let from = match (
            cover.needed > Money::ZERO,
            if cover.holds() { "holds" } else { "FAILS" },
        ) {
            (true, verdict) => format!(
                "{verdict}: {available} {} ÷ {needed} {}",
                cover.available, cover.needed
            ),
            (false, verdict) => format!("{verdict}: no member's loss is beyond its margin"),
        };
        terms.term(
            format!("EMIR article {}", cover.article),
            cover_cell(cover),
            from,
            Link::parameter("fund.dedicated_resources"),
        );
    }
    terms
}

fn need_chart(fund: &Fund) -> Chart {
    let needs = fund
        .days
        .iter()
        .map(|day| (day.day().0.into(), fund.needed_on(day).to_f64()));
    Chart::new(Unit::Day, Unit::Money)
        .bars(
            &format!("the day's {} largest losses", fund.params.cover),
            Tone::Accent,
            needs,
        )
        .level("fund", Tone::Warn, fund.sizes.size.to_f64())
}

fn scenarios(view: View<'_>, fund: &Fund) -> Result<Table, Halt> {
    let reverse = view.analyses.reverse_stress(&view.run.case, view.job)?;
    let mut table = Table::new([
        col("Scenario"),
        col("Two largest"),
        col("Their loss today").tracked(),
        col("Exhausts at ×").main(),
    ]);
    for (at, (name, multiple)) in fund
        .scenarios
        .iter()
        .zip(reverse.multiples.iter())
        .enumerate()
    {
        let largest = fund.two_largest(at);
        let losing = largest
            .iter()
            .filter(|member| fund.today().loss(**member, at) > Money::ZERO);
        let ids: Vec<&str> = losing.map(|member| &*view.snapshot()[*member].id).collect();
        let loss: Money = largest
            .iter()
            .map(|member| fund.today().loss(*member, at))
            .sum();
        let multiple = multiple.map_or(dim(format!("over {LARGEST_MULTIPLE}")), |multiple| {
            fixed(multiple, 2).tone_if(multiple <= 1.0, Tone::Bad)
        });
        table.push(
            cells![name, ids.join(", "), loss, multiple],
            Link::Waterfall(name.clone(), largest),
        );
    }
    table.note = cells![dim(
        "× is the multiple of the scenario that uses up all resources."
    )];
    Ok(table.largest_first("Their loss today"))
}

/// Each member's worst day in each scenario.
fn losses(view: View<'_>, fund: &Fund) -> Heat {
    let ranked = fund.ranked();
    let (worst, largest) = (
        (0, ranked[0].max_loss.scenario),
        ranked[0].max_loss.amount.to_f64().max(1.0),
    );
    let cursor = view
        .cell
        .filter(|(row, column)| *row < ranked.len() && *column < fund.scenarios.len())
        .unwrap_or(worst);
    let (member, loss) = (ranked[cursor.0].member, ranked[cursor.0].losses[cursor.1]);
    Heat {
        corner: "Member".into(),
        rows: ranked
            .iter()
            .map(|member| Cell::from(&view.snapshot()[member.member].id))
            .collect(),
        columns: fund.scenarios.iter().map(Cell::from).collect(),
        cells: ranked
            .iter()
            .map(|member| {
                member
                    .losses
                    .iter()
                    .map(|loss| loss.amount.into())
                    .collect()
            })
            .collect(),
        shades: ranked
            .iter()
            .map(|member| {
                member
                    .losses
                    .iter()
                    .map(|loss| -loss.amount.to_f64() / largest)
                    .collect()
            })
            .collect(),
        chosen: Some(worst),
        cursor,
        legend: vec![
            ("Member".into(), view.member_name(member).into()),
            ("Worst day".into(), fund.days[loss.day].day().into()),
        ],
        link: loss_link(fund, member, loss),
        interval: None,
    }
}
