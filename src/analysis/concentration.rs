//! The largest exposures across members, and the positions that are wrong-way risk.

use std::collections::BTreeMap;

use crate::{domain::*, engine::Run, market::Market, models::book::Position};

/// Each member's net amount in one issuer or asset, in the base currency.
#[derive(Default)]
pub(crate) struct MemberAmounts(pub BTreeMap<MemberId, f64>);

impl MemberAmounts {
    fn add(&mut self, member: MemberId, amount: f64) {
        *self.0.entry(member).or_default() += amount;
    }

    /// The sum of the members' amounts, without their signs.
    pub fn gross(&self) -> f64 {
        self.0.values().map(|amount| amount.abs()).sum()
    }

    /// The member with the largest amount, and that amount without its sign.
    pub fn largest(&self) -> Option<(MemberId, f64)> {
        let sizes = self
            .0
            .iter()
            .map(|(member, amount)| (*member, amount.abs()));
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
    pub issuers: BTreeMap<Name, MemberAmounts>,
    /// The collateral, by asset.
    pub collateral: BTreeMap<Name, MemberAmounts>,
    pub wrong_way: Vec<WrongWay>,
}

impl Concentration {
    pub fn new(run: &Run) -> Self {
        let mut all = Self::default();
        for account in &run.accounts {
            let positions = account.book.iter().flat_map(|book| &book.positions);
            for position in positions.filter(|position| position.units != 0.0) {
                all.add_position(run.market(), account.id, position);
            }
            let member = run.market()[account.id].member;
            for valued in account
                .collateral
                .iter()
                .flat_map(|collateral| &collateral.pledges)
            {
                let asset = valued.pledge.asset.name(run.snapshot());
                all.collateral
                    .entry(asset)
                    .or_default()
                    .add(member, float(valued.value));
            }
        }
        all
    }

    fn add_position(&mut self, market: &Market, account: AccountId, position: &Position) {
        let instrument = &market[position.instrument];
        let value = position.in_base(position.value);
        if instrument.kind.is_cash() {
            let issuer = instrument.issuer.as_ref().unwrap_or(&instrument.id);
            self.issuers
                .entry(issuer.clone())
                .or_default()
                .add(market[account].member, value);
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
