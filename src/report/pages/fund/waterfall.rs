//! The waterfall for chosen defaulters.

use crate::{
    analysis::fund::{Fund, Waterfall},
    domain::*,
    engine::Halt,
    report::{page::*, pages::view::View},
};

/// Who pays if some members default in a scenario today.
pub(crate) fn page(view: View<'_>, scenario: &Name, defaulters: &[MemberId]) -> Result<Page, Halt> {
    let fund = view.analyses.fund(&view.run.case, view.job)?;
    let waterfall = Waterfall::new(&fund, fund.find_scenario(scenario)?, defaulters);
    let verdict = if waterfall.uncovered > Money::ZERO {
        Tone::Bad
    } else {
        Tone::Good
    };

    let mut page = Page::new(
        format!("Waterfall in {scenario}"),
        "fund.dedicated_resources",
    );
    page.add_tile("defaulters", "Defaulters", defaulters.len());
    page.add_tile("loss", "Loss", waterfall.of_defaulters(|party| party.loss));
    page.add_tile(
        "uncovered",
        "Uncovered",
        Cell::from(waterfall.uncovered).tone(verdict),
    );
    page.add_panel(
        "members",
        Place::Below,
        "Members, Enter chooses who defaults",
        members(view, &waterfall, scenario, defaulters),
    );
    page.add_panel(
        "layers",
        Place::Beside,
        "Layers",
        layers(&fund, &waterfall, defaulters),
    );
    Ok(page)
}

/// Each row leads to the waterfall in which that member does the opposite.
fn members(
    view: View<'_>,
    waterfall: &Waterfall,
    scenario: &Name,
    defaulters: &[MemberId],
) -> Table {
    let mut table = Table::list();
    table.add_column("member", "Member");
    table.add_column("defaults", "Defaults").main();
    table.add_column("cost_to_close", "Cost to close");
    let beyond_margin = table
        .add_column("beyond_margin", "Beyond margin")
        .extra()
        .handle();
    table.add_column("contribution", "Contribution").sum();
    table.add_column("pays", "Pays").tracked().sum();
    for party in &waterfall.parties {
        let mut toggled = defaulters.to_vec();
        let check_box = if party.defaults {
            toggled.retain(|member| *member != party.member);
            Cell::from("[x] yes").tone(Tone::Bad)
        } else {
            toggled.push(party.member);
            dim("[ ] no")
        };
        let cells = cells![
            view.member_name(party.member),
            check_box,
            party.loss,
            party.loss - party.margin,
            party.contribution,
            party.pays,
        ];
        table.add_row(
            party.member,
            cells,
            Link::Waterfall(scenario.clone(), toggled),
        );
    }
    table.largest_first(beyond_margin)
}

/// The resources in the order in which they are used.
fn layers(fund: &Fund, waterfall: &Waterfall, defaulters: &[MemberId]) -> Table {
    let mut table = Table::list();
    table.add_column("layer", "Layer");
    table.add_column("available", "Available");
    table.add_column("used", "Used").tracked().sum();
    table.add_unwritten_column();
    let margins = defaulters
        .iter()
        .map(|member| fund.today().requirement(*member));
    let layers = [
        Layer {
            identity: "margin",
            name: "Their margin",
            available: Some(margins.sum()),
            used: waterfall.of_defaulters(|party| party.margin),
        },
        Layer {
            identity: "defaulters",
            name: "Their contributions",
            available: Some(waterfall.of_defaulters(|party| party.contribution)),
            used: waterfall.of_defaulters(|party| party.pays),
        },
        Layer {
            identity: "house",
            name: "Dedicated resources",
            available: Some(fund.dedicated()),
            used: waterfall.dedicated,
        },
        Layer {
            identity: "survivors",
            name: "Survivors' contributions",
            available: Some(waterfall.of_survivors(|party| party.contribution)),
            used: waterfall.of_survivors(|party| party.pays),
        },
        Layer {
            identity: "uncovered",
            name: "Uncovered",
            available: None,
            used: waterfall.uncovered,
        },
    ];
    for layer in layers {
        let cells = cells![layer.name, layer.available, layer.used, layer.gauge()];
        table.add_row(layer.identity, cells, None);
    }
    table
}

/// One step of the waterfall.
struct Layer {
    identity: &'static str,
    name: &'static str,
    /// None for what is left when everything is used up.
    available: Option<Money>,
    used: Money,
}

impl Layer {
    /// The share that is used, as a bar.
    fn gauge(&self) -> Cell {
        let share = self.used.to_f64() / self.available.unwrap_or(self.used).to_f64();
        bar(share).tone_if(share >= 1.0, Tone::Bad)
    }
}
