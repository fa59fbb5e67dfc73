//! The first page of the Fund screen.

use super::{
    figures::{assumptions, cover_cell, cover_name, has_covered_accounts, labelled},
    losses, size, stress,
};
use crate::{
    analysis::{
        drill::{Defences, Drill, LARGEST_MULTIPLE, Liquidity, Porting},
        fund::{Fund, FundMember},
    },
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
    let defences = &view.analyses.defences(&view.run.case, view.job)?;
    let fund = &*defences.fund;
    let mut page = Page::new("Fund", "fund");
    add_tiles(&mut page, defences, defences.certainty(view.run));
    page.lead.extend(assumptions(defences));
    page.lead.push(dim(format!(
        "The fund covers the accounts of {}.",
        covered_models(view)
    )));
    page.add_panel(
        "contributions",
        Place::Below,
        "Contributions",
        contributions(view, fund),
    );
    page.add_panel(
        "questions",
        Place::Below,
        "If members default",
        questions(defences),
    );
    page.add_panel("need", Place::Beside, "Need by day", need_by_day(fund));
    page.add_panel(
        "terms",
        Place::Band,
        "How it adds up",
        size::terms(view, defences),
    );
    page.add_panel(
        "scenarios",
        Place::Beside,
        "Defaults today, and reverse stress",
        awaited(scenarios(view, defences))?,
    );
    page.add_panel_if_filled(
        "notices",
        Place::Band,
        "Notices",
        view.notices(&defences.notices()),
    );
    if let Some(map) = losses::heat_map(view, fund) {
        page.add_panel("losses", Place::Band, "Losses by scenario", map);
    }
    add_todays_stress(view, &mut page, Place::Band)?;
    Ok(page)
}

fn covered_models(view: View<'_>) -> String {
    let models = view.run.case.params().fund.models.iter();
    models
        .map(|model| model.word())
        .collect::<Vec<&str>>()
        .join(" and ")
}

/// Says what is lacking. The accounts of other models can be stressed all the same.
fn page_without_fund(view: View<'_>) -> Result<Page, Halt> {
    let mut page = lacking(
        "Fund",
        &format!(
            "account of {}, which is what the fund covers (fund.models)",
            covered_models(view)
        ),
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

fn add_tiles(page: &mut Page, defences: &Defences, certainty: Certainty) {
    let fund = &defences.fund;
    let size = Cell::from(fund.sizes.size).certain_as(certainty);
    // A partial size is another figure than a whole one, and is not compared with it.
    if fund.partial {
        page.add_tile("partial size", "Size (partial)", size);
    } else {
        page.add_tile("size", "Size", size);
    }
    if !fund.is_assumed_paid {
        page.add_tile("held", "Held", fund.held());
    }
    for cover in defences.covers() {
        let (identity, label) = cover_name(&cover);
        page.add_tile(identity, label, cover_cell(&cover).certain_as(certainty));
    }
    if !fund.is_assumed_paid {
        page.add_tile("top-up", "Top-up", Cell::from(fund.top_up()).signed());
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
    table.add_column("fixed", "Fixed").sum().extra();
    table.add_column("dynamic", "Dynamic").sum().extra();
    table
        .add_column("contribution", "Contribution")
        .tracked()
        .sum();
    let (change, held) = if fund.is_assumed_paid {
        ("Since last", "Held (assumed)")
    } else {
        ("Top-up", "Held")
    };
    table.add_column("since_last", change).sum();
    table.add_column("held", held).sum();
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
            fund.held_by(member),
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

/// Each scenario, with the two groups that lose most in it.
fn scenarios(view: View<'_>, defences: &Defences) -> Result<Table, Halt> {
    let reverse = view.analyses.reverse_stress(&view.run.case, view.job)?;
    let exposure = &defences.exposure;
    let mut table = Table::list();
    table.add_column("scenario", "Scenario");
    table.add_column("two_largest", "Two largest");
    let their_loss = table
        .add_column("their_loss_today", "Beyond collateral")
        .tracked()
        .handle();
    table
        .add_column(
            "exhausts_at_×",
            labelled("Exhausts at ×", &defences.assumed),
        )
        .main();
    let mut repeats = Repeats::default();
    for (scenario, shocks) in exposure.scenarios.iter().enumerate() {
        let groups = exposure.two_largest(scenario, Porting::Off);
        let losers = groups.iter().filter(|(_, loss)| *loss > Money::ZERO);
        let losers: Vec<&str> = losers.map(|(group, _)| &*group.name).collect();
        let cells = cells![
            &shocks.name,
            losers.join(", "),
            exposure.loss_of_two_largest(scenario, Porting::Off),
            reverse
                .multiples
                .get(scenario)
                .copied()
                .map_or_else(Cell::default, multiple_cell),
        ];
        let drill = Drill {
            scenario: Some(shocks.name.clone()),
            defaulters: None,
            porting: Porting::Off,
        };
        table.add_row(
            repeats.distinguish(Identity::Scenario(shocks.name.clone())),
            cells,
            Link::Drill(drill),
        );
    }
    table.note = cells![dim(
        "Without porting. × is the multiple of the scenario that uses up all resources."
    )];
    Ok(table.largest_first(their_loss))
}

/// Where to go from here.
fn questions(defences: &Defences) -> Table {
    let liquidity = Liquidity::new(&defences.exposure, &defences.fund.params);
    let verdict = match liquidity.holds() {
        Some(true) => "within the liquid resources",
        Some(false) => "MORE than the liquid resources",
        None => "fund.liquid_resources is not set",
    };
    let cash =
        Cell::from(liquidity.two_largest()).tone_if(liquidity.holds() == Some(false), Tone::Bad);
    let mut table = Table::terms();
    table.add_term(
        "drill",
        "The drill",
        Cell::default(),
        "choose who defaults, and see who pays",
        Link::Drill(Drill::default()),
    );
    table.add_term(
        "cash",
        "Cash for the two largest",
        cash,
        verdict,
        Link::Cash,
    );
    table
}

/// A multiple up to 1 is bad: the scenario as it stands uses up all resources.
fn multiple_cell(multiple: Option<f64>) -> Cell {
    match multiple {
        Some(multiple) => fixed(multiple, 2).tone_if(multiple <= 1.0, Tone::Bad),
        None => dim(format!("over {LARGEST_MULTIPLE}")),
    }
}
