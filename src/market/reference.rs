//! What a market knows besides prices: instruments, accounts, the calendar and the stress scenarios.

use std::ops::Index;

use super::view::Market;
use crate::{
    domain::*,
    snapshot::{Account, Instrument, Scenario},
};

impl Index<InstrumentId> for Market {
    type Output = Instrument;

    fn index(&self, id: InstrumentId) -> &Instrument {
        &self.loaded[id]
    }
}

impl Index<AccountId> for Market {
    type Output = Account;

    fn index(&self, id: AccountId) -> &Account {
        self.migrated.get(&id).unwrap_or(&self.loaded[id])
    }
}

impl Market {
    pub fn instrument_count(&self) -> usize {
        self.loaded.instruments.len()
    }

    /// The same as that of its row, and quicker to reach.
    #[inline]
    pub fn kind(&self, id: InstrumentId) -> Kind {
        self.loaded.outlines[id.index()].kind
    }

    pub fn instrument_ids(&self) -> impl Iterator<Item = InstrumentId> + use<> {
        self.loaded.instrument_ids()
    }

    pub fn account_ids(&self) -> impl Iterator<Item = AccountId> + use<> {
        self.loaded.account_ids()
    }

    /// The accounts that a model margins, in the order of their ids.
    pub fn accounts_of(&self, model: Model) -> Vec<AccountId> {
        self.account_ids()
            .filter(|id| self[*id].model == model)
            .collect()
    }

    pub fn has_model(&self, model: Model) -> bool {
        self.account_ids().any(|id| self[id].model == model)
    }

    /// The accounts that any model of the cash market can margin.
    pub fn cash_accounts(&self) -> Vec<AccountId> {
        self.account_ids()
            .filter(|id| self[*id].model.segment() == Segment::Cash)
            .collect()
    }

    /// An account's model in the `accounts` table, whatever a what-if has moved it to.
    pub fn model_on_file(&self, id: AccountId) -> Model {
        self.loaded[id].model
    }

    pub fn member_ids(&self) -> impl Iterator<Item = MemberId> + use<> {
        self.loaded.member_ids()
    }

    /// A member's id as its table spells it.
    pub fn member_code(&self, member: MemberId) -> &Name {
        &self.loaded[member].id
    }

    /// Whether the `members` table has a row for the member that is valid by the day.
    pub fn has_joined(&self, member: MemberId) -> bool {
        self.loaded[member].terms.on(self.day()).is_some()
    }

    /// Whether the account's member issued an instrument.
    ///
    /// Letter case plays no part, and before the member's first row that row's issuer id holds: to miss an own issue
    /// would lower a margin. This is the one fact that is read from a row dated after the day.
    pub fn is_own_issue(&self, account: AccountId, instrument: InstrumentId) -> bool {
        if !self.loaded.outlines[instrument.index()].has_issuer {
            return false;
        }
        let rows = &self.loaded[self[account].member].terms;
        let terms = rows.on(self.day()).or(rows.first());
        let own = terms.and_then(|terms| terms.issuer.as_ref());
        let both = own.zip(self[instrument].issuer.as_ref());
        both.is_some_and(|(own, issuer)| lower_case(own).eq(lower_case(issuer)))
    }

    /// The holidays, which are published in advance.
    pub fn calendar(&self) -> &Calendar {
        &self.loaded.calendar
    }

    /// The scenarios of the `stress` table that exist on the day: a replay does not before its last day.
    pub fn scenarios(&self) -> impl Iterator<Item = &Scenario> {
        let all = self.loaded.scenarios.iter();
        all.filter(|scenario| scenario.exists_on(self.day()))
    }

    /// The names of the scenarios that replay days after the run.
    pub fn later_scenarios(&self) -> impl Iterator<Item = &Name> {
        let all = self.loaded.scenarios.iter();
        all.filter(|scenario| !scenario.exists_on(self.day()))
            .map(|scenario| &scenario.name)
    }

    /// Where a row is from, in words: `trades.csv, line 12`.
    pub fn place(&self, origin: Origin) -> String {
        self.loaded.place(origin)
    }
}

fn lower_case(text: &str) -> impl Iterator<Item = char> {
    text.chars().flat_map(char::to_lowercase)
}
