//! The largest exposures across members, and the positions that are wrong-way risk.

use std::collections::BTreeMap;

use crate::{domain::*, engine::Run};

/// By member: an amount in the base currency.
#[derive(Default)]
pub(crate) struct Exposure(pub BTreeMap<MemberId, f64>);

impl Exposure {
    /// Each member's net amount, without its sign.
    pub fn gross(&self) -> f64 {
        self.0.values().map(|amount| amount.abs()).sum()
    }

    pub fn largest(&self) -> Option<(MemberId, f64)> {
        self.0
            .iter()
            .map(|(member, amount)| (*member, amount.abs()))
            .max_by(|a, b| a.1.total_cmp(&b.1))
    }
}

#[derive(Default)]
pub(crate) struct Concentration {
    /// Of cash instruments; one without an issuer stands for itself.
    pub issuers: BTreeMap<Name, Exposure>,
    pub collateral: BTreeMap<Name, Exposure>,
    /// Positions in the member's own issues, or in futures and options on them, with their values.
    pub wrong_way: Vec<(AccountId, InstrumentId, f64)>,
}

impl Concentration {
    pub fn new(run: &Run) -> Self {
        let (market, snapshot, mut all) = (run.market(), run.snapshot(), Self::default());
        for account in &run.accounts {
            let member = snapshot[account.id].member;
            let add = |to: &mut BTreeMap<Name, Exposure>, name: Name, amount: f64| {
                *to.entry(name).or_default().0.entry(member).or_default() += amount
            };
            for position in account
                .book
                .iter()
                .flat_map(|book| &book.positions)
                .filter(|position| position.units != 0.0)
            {
                let (root, value) = (
                    &snapshot[market.root(position.instrument)],
                    position.in_base(position.value),
                );
                if snapshot[position.instrument].kind.is_cash() {
                    add(
                        &mut all.issuers,
                        root.issuer.clone().unwrap_or(root.id.clone()),
                        value,
                    );
                }
                if market.is_own_issue(account.id, market.root(position.instrument)) {
                    all.wrong_way.push((account.id, position.instrument, value));
                }
            }
            for holding in account
                .collateral
                .iter()
                .flat_map(|collateral| &collateral.holdings)
            {
                add(
                    &mut all.collateral,
                    holding.pledge.asset.name(snapshot),
                    float(holding.value),
                );
            }
        }
        all
    }
}
