//! The largest exposures across groups of members, and the positions that are wrong-way risk.

use std::collections::BTreeMap;

use crate::{domain::*, engine::Run, market::Market, models::book::Position};

/// Each group's net amount in one issuer or asset, in the base currency. A member without affiliates is a group.
#[derive(Default)]
pub(crate) struct GroupAmounts(pub BTreeMap<Name, f64>);

impl GroupAmounts {
    fn add(&mut self, group: &Name, amount: f64) {
        *self.0.entry(group.clone()).or_default() += amount;
    }

    /// The sum of the groups' amounts, without their signs.
    pub fn gross(&self) -> f64 {
        self.0.values().map(|amount| amount.abs()).sum()
    }

    /// The group with the largest amount, and that amount without its sign.
    pub fn largest(&self) -> Option<(&Name, f64)> {
        let sizes = self.0.iter().map(|(group, amount)| (group, amount.abs()));
        sizes.max_by(|(_, one), (_, other)| one.total_cmp(other))
    }
}

/// A position in the member's own issue, or in a future or an option on one.
pub(crate) struct WrongWay {
    pub account: AccountId,
    pub instrument: InstrumentId,
    /// In the base currency.
    pub value: f64,
}

#[derive(Default)]
pub(crate) struct Concentration {
    /// The positions in cash instruments, by issuer. An instrument without an issuer stands for itself.
    pub issuers: BTreeMap<Name, GroupAmounts>,
    /// The collateral, by asset.
    pub collateral: BTreeMap<Name, GroupAmounts>,
    pub wrong_way: Vec<WrongWay>,
}

impl Concentration {
    pub fn new(run: &Run) -> Self {
        let mut all = Self::default();
        for account in &run.accounts {
            let group = run.market().group_of(run.market()[account.id].member);
            let positions = account.book.iter().flat_map(|book| &book.positions);
            for position in positions.filter(|position| position.units != 0.0) {
                all.add_position(run.market(), group, account.id, position);
            }

            for valued in account
                .collateral
                .iter()
                .flat_map(|collateral| &collateral.pledges)
            {
                let asset = valued.pledge.asset.name(run.snapshot());
                all.collateral
                    .entry(asset)
                    .or_default()
                    .add(group, float(valued.value));
            }
        }
        all
    }

    fn add_position(
        &mut self,
        market: &Market,
        group: &Name,
        account: AccountId,
        position: &Position,
    ) {
        let instrument = &market[position.instrument];
        let value = position.in_base(position.value);
        if instrument.kind.is_cash() {
            let issuer = instrument.issuer.as_ref().unwrap_or(&instrument.id);
            self.issuers
                .entry(issuer.clone())
                .or_default()
                .add(group, value);
        }
        if market.is_own_issue(account, market.root(position.instrument)) {
            self.wrong_way.push(WrongWay {
                account,
                instrument: position.instrument,
                value,
            });
        }
    }
}
