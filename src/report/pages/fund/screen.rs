//! The first page of the Fund screen.

use super::{
    figures::{cover_cell, has_covered_accounts},
    losses, size, stress,
};
use crate::{
    analysis::fund::{Fund, FundMember, LARGEST_MULTIPLE},
    domain::*,
    engine::Halt,
    report::{
        page::*,
        pages::{
            common::{awaited, lacking},
            view::View,
        },
    },
};

/// The fund's size, who contributes what, and what it withstands.
pub(crate) fn page(view: View<'_>) -> Result<Page, Halt> {
    if !has_covered_accounts(view) {
        return page_without_fund(view);
    }
    let fund = &*view.analyses.fund(&view.run.case, view.job)?;
    let mut page = Page::new("Fund", "fund");
    add_tiles(&mut page, fund, fund.certainty(view.run));
    page.lead = cells![dim(
        "The fund covers the cash market alone: the accounts of the model rbm."
    )];
    page.add_panel(
        "contributions",
        Place::Below,
        "Contributions",
        contributions(view, fund),
    );
    page.add_panel("need", Place::Beside, "Need by day", need_by_day(fund));
    page.add_panel(
        "terms",
        Place::Band,
        "How it adds up",
        size::terms(view, fund),
    );
    page.add_panel(
        "scenarios",
        Place::Beside,
        "Waterfall and reverse stress",
        awaited(scenarios(view, fund))?,
    );
    page.add_panel_if_filled(
        "notices",
        Place::Band,
        "Notices",
        view.notices(&fund.notices),
    );
    if let Some(map) = losses::heat_map(view, fund) {
        page.add_panel("losses", Place::Band, "Losses by scenario", map);
    }
    add_todays_stress(view, &mut page, Place::Band)?;
    Ok(page)
}

/// Says what is lacking. The accounts of other models can be stressed all the same.
fn page_without_fund(view: View<'_>) -> Result<Page, Halt> {
    let mut page = lacking(
        "Fund",
        "account of the model rbm, which is what the fund covers",
        "one to the table accounts, and the table stress",
    );
    let market = view.market();
    if market
        .account_ids()
        .any(|id| market[id].model.holds_instruments())
    {
        add_todays_stress(view, &mut page, Place::Below)?;
    }
    Ok(page)
}

fn add_todays_stress(view: View<'_>, page: &mut Page, place: Place) -> Result<(), Halt> {
    page.add_panel(
        "stress",
        place,
        "Today's stress",
        awaited(stress::today(view))?,
    );
    Ok(())
}

fn add_tiles(page: &mut Page, fund: &Fund, certainty: Certainty) {
    let size = Cell::from(fund.sizes.size).certain_as(certainty);
    // A partial size is another figure than a whole one, and is not compared with it.
    if fund.partial {
        page.add_tile("partial size", "Size (partial)", size);
    } else {
        page.add_tile("size", "Size", size);
    }
    for cover in fund.covers() {
        let label = format!("Article {} cover", cover.article);
        page.add_tile(
            size::identity_of(&cover),
            label,
            cover_cell(&cover).certain_as(certainty),
        );
    }
    page.add_tile("norm size", "Norm size", fund.sizes.norm);
    page.add_tile("minimum size", "Minimum", fund.sizes.minimum);
}

/// The members by their largest loss. The losses that make up the norm size stand out.
fn contributions(view: View<'_>, fund: &Fund) -> Table {
    let mut table = Table::list();
    table.add_column("member", "Member");
    table.add_column("name", "Name").extra();
    table.add_column("max_loss", "Max loss");
    table.add_column("scenario", "Scenario").extra();
    table.add_column("fixed", "Fixed").sum();
    table.add_column("dynamic", "Dynamic").sum();
    table
        .add_column("contribution", "Contribution")
        .tracked()
        .sum();
    table.add_column("since_last", "Since last").sum();
    table.add_certainty_column();
    // Each member's share depends on the figures of all.
    let certainty = fund.certainty(view.run);
    for (rank, member) in fund.ranked().into_iter().enumerate() {
        let id = member.member;
        let cells = cells![
            view.market().member_code(id),
            view.member_name(id),
            Cell::from(member.max_loss.amount).tone_if(rank < fund.params.cover, Tone::Strong),
            dim(worst_scenario(fund, member)),
            member.fixed,
            member.dynamic,
            Cell::from(member.contribution()).certain_as(certainty),
            Cell::from(member.change()).signed(),
            certainty,
        ];
        table.add_row(id, cells, Link::FundMember(id));
    }
    table.partial = fund.partial;
    table
}

/// None for a member that loses nothing beyond its margin in any scenario.
fn worst_scenario<'a>(fund: &'a Fund, member: &FundMember) -> Option<&'a Name> {
    if member.max_loss.amount > Money::ZERO {
        fund.scenarios.get(member.max_loss.scenario)
    } else {
        None
    }
}

/// The size that each day alone would ask for, against the fund's.
fn need_by_day(fund: &Fund) -> Chart {
    let name = format!("the day's {} largest losses", fund.params.cover);
    let needs = fund
        .days
        .iter()
        .map(|day| (day.day().0.into(), fund.needed_on(day).to_f64()));
    Chart::new(Unit::Day, Unit::Money)
        .bars(&name, Tone::Accent, needs)
        .level("fund", Tone::Warn, fund.sizes.size.to_f64())
}

/// Each scenario, with today's two largest defaults in it.
fn scenarios(view: View<'_>, fund: &Fund) -> Result<Table, Halt> {
    let reverse = view.analyses.reverse_stress(&view.run.case, view.job)?;
    let mut table = Table::list();
    table.add_column("scenario", "Scenario");
    table.add_column("two_largest", "Two largest");
    let their_loss = table
        .add_column("their_loss_today", "Their loss today")
        .tracked()
        .handle();
    table.add_column("exhausts_at_×", "Exhausts at ×").main();
    let mut repeats = Repeats::default();
    for (scenario, (name, multiple)) in fund.scenarios.iter().zip(&reverse.multiples).enumerate() {
        let defaulters = fund.two_largest(scenario);
        let mut total = Money::ZERO;
        let mut losers: Vec<&str> = Vec::new();
        for &member in &defaulters {
            let loss = fund.today().loss(member, scenario);
            total = total + loss;
            if loss > Money::ZERO {
                losers.push(view.market().member_code(member));
            }
        }
        let cells = cells![name, losers.join(", "), total, multiple_cell(*multiple)];
        let identity = repeats.distinguish(Identity::Scenario(name.clone()));
        table.add_row(identity, cells, Link::Waterfall(name.clone(), defaulters));
    }
    table.note = cells![dim(
        "× is the multiple of the scenario that uses up all resources."
    )];
    Ok(table.largest_first(their_loss))
}

/// A multiple up to 1 is bad: the scenario as it stands uses up all resources.
fn multiple_cell(multiple: Option<f64>) -> Cell {
    match multiple {
        Some(multiple) => fixed(multiple, 2).tone_if(multiple <= 1.0, Tone::Bad),
        None => dim(format!("over {LARGEST_MULTIPLE}")),
    }
}
