//! The waterfall for chosen defaulters.

use crate::{
    analysis::fund::Waterfall,
    domain::*,
    engine::Halt,
    report::{page::*, pages::View},
};

pub(crate) fn page(view: View<'_>, scenario: &Name, defaulters: &[MemberId]) -> Result<Page, Halt> {
    let fund = view.analyses.fund(&view.run.case, view.job)?;
    let fall = Waterfall::new(&fund, fund.find_scenario(scenario)?, defaulters);
    let mut page = Page::new(
        format!("Waterfall in {scenario}"),
        "fund.dedicated_resources",
    );
    page.tile("Defaulters", defaulters.len());
    page.tile("Loss", fall.of_defaulters(|party| party.loss));
    page.tile(
        "Uncovered",
        Cell::from(fall.uncovered).tone(if fall.uncovered > Money::ZERO {
            Tone::Bad
        } else {
            Tone::Good
        }),
    );

    let mut members = Table::new([
        col("Member"),
        col("Defaults").main(),
        col("Cost to close"),
        col("Beyond margin").extra(),
        col("Contribution").sum(),
        col("Pays").tracked().sum(),
    ]);
    for party in &fall.parties {
        let mut toggled: Vec<MemberId> = defaulters
            .iter()
            .copied()
            .filter(|member| *member != party.member)
            .collect();
        toggled.extend((!party.defaults).then_some(party.member));
        let mark = if party.defaults {
            Cell::from("[x] yes").tone(Tone::Bad)
        } else {
            dim("[ ] no")
        };
        let row = cells![
            view.member_name(party.member),
            mark,
            party.loss,
            party.loss - party.margin,
            party.contribution,
            party.pays
        ];
        members.push(row, Link::Waterfall(scenario.clone(), toggled));
    }
    page.add(
        Place::Below,
        "Members, Enter chooses who defaults",
        members.largest_first("Beyond margin"),
    );

    let margins: Money = defaulters
        .iter()
        .map(|member| fund.today().requirement(*member))
        .sum();
    let layers = [
        (
            "Their margin",
            Some(margins),
            fall.of_defaulters(|party| party.margin),
        ),
        (
            "Their contributions",
            Some(fall.of_defaulters(|party| party.contribution)),
            fall.of_defaulters(|party| party.pays),
        ),
        (
            "Dedicated resources",
            Some(fund.dedicated()),
            fall.dedicated,
        ),
        (
            "Survivors' contributions",
            Some(fall.of_survivors(|party| party.contribution)),
            fall.of_survivors(|party| party.pays),
        ),
        ("Uncovered", None, fall.uncovered),
    ];
    let mut table = Table::new([
        col("Layer"),
        col("Available"),
        col("Used").tracked().sum(),
        col(""),
    ]);
    for (layer, available, used) in layers {
        let share = used.to_f64() / available.unwrap_or(used).to_f64();
        table.push(
            cells![
                layer,
                available,
                used,
                bar(share).tone_if(share >= 1.0, Tone::Bad)
            ],
            None,
        );
    }
    page.add(Place::Beside, "Layers", table);
    Ok(page)
}
