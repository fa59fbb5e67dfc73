//! Every doubt of a run in one list: those that accounts have a stake in, and those about prices that nobody holds.

use std::{collections::BTreeMap, sync::Arc};

use super::doubts::{MendedFactor, findings};
use crate::{
    domain::*,
    doubts::HouseDoubt,
    engine::Run,
    snapshot::schema::{PowerPricesTable, PricesTable, ProductsTable, SnapshotTable},
};

words!(
    /// How much a doubt matters to a run, the gravest first. A `small` one is in firm accounts only.
    Weight { Material = "material", Small = "small", Unheld = "unheld", Confirmed = "confirmed" }
);

/// A doubt, with all that a run knows about it.
pub(crate) struct ListedDoubt {
    pub doubt: Arc<Doubt>,
    pub weight: Weight,
    /// The accounts that it belongs to, each with its amount.
    pub accounts: Vec<(AccountId, Money)>,
    /// Their sum; none if there is no such account.
    pub amount: Option<Money>,
    pub effect: Option<MendedFactor>,
}

impl ListedDoubt {
    fn held(found: &HouseDoubt) -> Self {
        let weight = match found.confirmation {
            Some(_) => Weight::Confirmed,
            None if found.is_material => Weight::Material,
            None => Weight::Small,
        };
        Self {
            doubt: found.doubt.clone(),
            weight,
            accounts: found.accounts.clone(),
            amount: Some(found.amount),
            effect: None,
        }
    }

    fn unheld(run: &Run, doubt: &Doubt) -> Self {
        let weight = match run.market().confirmation(doubt) {
            Some(_) => Weight::Confirmed,
            None => Weight::Unheld,
        };
        Self {
            doubt: doubt.clone().into(),
            weight,
            accounts: Vec::new(),
            amount: None,
            effect: None,
        }
    }

    /// How far mending would move a risk factor, up or down.
    fn risk_factor_at_stake(&self) -> f64 {
        self.effect
            .map_or(0.0, |effect| (effect.risk_factor - effect.if_mended).abs())
    }
}

/// By weight, then by amount, then by their effect on a risk factor.
pub(crate) fn all_doubts(run: &Run) -> Vec<ListedDoubt> {
    let mut by_name = BTreeMap::<DoubtName, ListedDoubt>::new();
    for found in &run.trust().doubts {
        by_name.insert(found.doubt.name(), ListedDoubt::held(found));
    }
    for finding in findings(run) {
        listed(&mut by_name, run, &finding.doubt).effect = finding.effect;
    }
    for id in run.market().instrument_ids() {
        for doubt in run.doubts_of_holding(id) {
            listed(&mut by_name, run, doubt);
        }
    }
    for table in [
        PricesTable::SCHEMA,
        PowerPricesTable::SCHEMA,
        ProductsTable::SCHEMA,
    ] {
        for doubt in run.doubts_about_table(table) {
            listed(&mut by_name, run, &doubt);
        }
    }

    let mut doubts: Vec<ListedDoubt> = by_name.into_values().collect();
    doubts.sort_by(|one, other| {
        let by_weight = one.weight.cmp(&other.weight);
        let by_amount = other.amount.cmp(&one.amount);
        let by_effect = other
            .risk_factor_at_stake()
            .total_cmp(&one.risk_factor_at_stake());
        by_weight.then(by_amount).then(by_effect)
    });
    doubts
}

/// A doubt's entry, which is added as unheld if it has none yet.
fn listed<'a>(
    by_name: &'a mut BTreeMap<DoubtName, ListedDoubt>,
    run: &Run,
    doubt: &Doubt,
) -> &'a mut ListedDoubt {
    by_name
        .entry(doubt.name())
        .or_insert_with(|| ListedDoubt::unheld(run, doubt))
}
