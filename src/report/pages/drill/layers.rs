//! The resources in the order in which a default drains them.

use crate::{
    analysis::drill::{Assumption, Defences, Waterfall},
    domain::Money,
    report::page::*,
};

/// One step of the waterfall.
struct Layer {
    identity: &'static str,
    name: &'static str,
    available: Money,
    used: Money,
    /// What it rests on, unless that has been entered.
    assumption: Option<Assumption>,
}

impl Layer {
    /// The share that is left, as a bar.
    fn level(&self) -> Cell {
        if self.used == self.available {
            return bar(0.0);
        }
        let share = 1.0 - self.used.to_f64() / self.available.to_f64();
        bar(share).tone(if self.used > Money::ZERO {
            Tone::Warn
        } else {
            Tone::Good
        })
    }
}

fn layers(defences: &Defences, waterfall: &Waterfall) -> [Layer; 4] {
    [
        Layer {
            identity: "margin",
            name: "Their collateral",
            available: waterfall.of_defaulters(|party| party.closed.posted),
            used: waterfall.of_defaulters(|party| party.closed.margin),
            assumption: None,
        },
        Layer {
            identity: "defaulters",
            name: "Their fund share",
            available: waterfall.of_defaulters(|party| party.held),
            used: waterfall.of_defaulters(|party| party.pays),
            assumption: Some(Assumption::Contributions),
        },
        Layer {
            identity: "house",
            name: "Dedicated",
            available: defences.fund.dedicated(),
            used: waterfall.dedicated,
            assumption: Some(Assumption::DedicatedResources),
        },
        Layer {
            identity: "survivors",
            name: "Survivors",
            available: waterfall.of_survivors(|party| party.held),
            used: waterfall.of_survivors(|party| party.pays),
            assumption: Some(Assumption::Contributions),
        },
    ]
}

pub(super) fn table(defences: &Defences, waterfall: &Waterfall) -> Table {
    let mut table = Table::list();
    table.add_column("layer", "Layer");
    table.add_column("available", "Holds").extra();
    table.add_column("used", "Used").tracked().sum();
    table.add_unwritten_column().main();
    for layer in layers(defences, waterfall) {
        let is_assumed = layer
            .assumption
            .is_some_and(|assumption| defences.assumed.contains(&assumption));
        let name = if is_assumed {
            format!("{} (assumed)", layer.name)
        } else {
            layer.name.into()
        };
        table.add_row(
            layer.identity,
            cells![name, layer.available, layer.used, layer.level()],
            None,
        );
    }
    let uncovered =
        Cell::from(waterfall.uncovered).tone_if(waterfall.uncovered > Money::ZERO, Tone::Bad);
    table.add_row(
        "uncovered",
        cells!["Uncovered", Cell::default(), uncovered, Cell::default()],
        None,
    );
    table
}
