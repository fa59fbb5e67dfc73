//! How far a figure of a run can be trusted, by the accounts, instruments or tables that it rests on.

use std::{cmp::Reverse, collections::BTreeSet};

use super::{
    halt::Halt,
    inputs::RunInputs,
    results::Results,
    run::Run,
    service::{Analysis, Engine},
};
use crate::{
    domain::*,
    doubts::{Checks, Verdict},
    snapshot::schema::TableSchema,
    work::{Cache, Job},
};

/// A doubt, with what some accounts have at stake in it.
#[derive(Clone, Copy)]
pub(crate) struct DoubtAtStake<'a> {
    pub doubt: &'a Doubt,
    /// None where the figure in question is no account's.
    pub amount: Option<Money>,
}

/// Figures that rest on accounts.
impl Run {
    pub fn verdict(&self, account: AccountId) -> &Verdict {
        &self.trust().verdicts[account.index()]
    }

    /// That of a figure which rests on some accounts: the worst of theirs.
    pub fn certainty_of(&self, accounts: impl IntoIterator<Item = AccountId>) -> Certainty {
        let each = accounts.into_iter().map(|id| self.verdict(id).certainty);
        each.max().unwrap_or(Certainty::Firm)
    }

    pub fn member_certainty(&self, member: MemberId) -> Certainty {
        self.certainty_of(self.of_member(member).map(|account| account.id))
    }

    /// That of the total.
    pub fn certainty(&self) -> Certainty {
        self.certainty_of(self.market().account_ids())
    }

    /// What a doubtful account could otherwise be given back; 0 for a firm one, and none for an incomplete one.
    pub fn held_back(&self, account: AccountId) -> Option<Money> {
        let releasable = self.account(account).call?.releasable;
        let is_firm = self.verdict(account).certainty.is_firm();
        Some(if is_firm { Money::ZERO } else { releasable })
    }

    /// The open doubts of those among `accounts` that are not firm, with the largest amount first.
    pub fn material_doubts(&self, accounts: &[AccountId]) -> Vec<DoubtAtStake<'_>> {
        let concerned: BTreeSet<AccountId> = accounts
            .iter()
            .copied()
            .filter(|id| !self.verdict(*id).certainty.is_firm())
            .collect();
        let mut doubts = Vec::new();
        for found in self.trust().doubts.iter().filter(|found| found.is_material) {
            let amounts = found.accounts.iter();
            let own = amounts.filter(|(id, _)| concerned.contains(id));
            if let Some(amount) = own
                .map(|(_, amount)| *amount)
                .reduce(|sum, next| sum + next)
            {
                doubts.push(DoubtAtStake {
                    doubt: &found.doubt,
                    amount: Some(amount),
                });
            }
        }
        doubts.sort_by_key(|found| Reverse(found.amount));
        doubts
    }
}

/// Figures that belong to no account. Nothing measures their materiality, so any open doubt makes them doubtful.
impl Run {
    /// The doubts that concern whoever holds an instrument, settled or not.
    pub fn doubts_of_holding(&self, id: InstrumentId) -> impl Iterator<Item = &Doubt> {
        self.checks.of_instrument(id)
    }

    /// The open doubts about an instrument's own closes, from which its risk factor comes.
    pub fn doubts_about_instrument(&self, id: InstrumentId) -> impl Iterator<Item = &Doubt> {
        self.open_doubts_of(id, Subject::Instrument(id))
    }

    /// The open doubts about a product's terms, and about the closes of its underlying.
    pub fn doubts_about_product(&self, product: ProductId) -> Vec<&Doubt> {
        let market = self.market();
        let mut doubts: Vec<&Doubt> = Vec::new();
        if let Some(terms) = market.product_row(product) {
            doubts.extend(self.doubts_about_instrument(terms.underlying));
        }
        let contracts = market.instrument_ids();
        for contract in contracts.filter(|id| market[*id].product == Some(product)) {
            for doubt in self.open_doubts_of(contract, Subject::Product(product)) {
                if !doubts.contains(&doubt) {
                    doubts.push(doubt);
                }
            }
        }
        doubts
    }

    /// The open doubts about a whole table, or about one of its files.
    pub fn doubts_about_table(&self, table: &'static TableSchema) -> Vec<Doubt> {
        let mut doubts = self.checks.of_table(table);
        doubts.retain(|doubt| self.market().confirmation(doubt).is_none());
        doubts
    }

    fn open_doubts_of(&self, held: InstrumentId, about: Subject) -> impl Iterator<Item = &Doubt> {
        self.doubts_of_holding(held)
            .filter(move |doubt| doubt.about == about)
            .filter(|doubt| self.market().confirmation(doubt).is_none())
    }
}

/// Each account's certainty in the run of another day, in the order of their ids.
pub(crate) struct Certainties(pub Vec<Certainty>);

impl Certainties {
    pub fn new(inputs: &RunInputs, results: &Results, cache: &Cache) -> Self {
        let checks = Checks::new(&inputs.ledger, &inputs.params, cache);
        let accounts = results.accounts.iter();
        let each = accounts.map(|account| checks.verdict(account.holdings()).certainty);
        Self(each.collect())
    }
}

impl Analysis for Certainties {
    type Inputs = RunInputs;

    fn compute(inputs: &RunInputs, engine: &Engine, job: &Job) -> Result<Self, Halt> {
        let results = engine.other_results(inputs, job)?;
        // These checks are of no use to another day, so they stay out of the engine's cache.
        Ok(Self::new(inputs, &results, &Cache::default()))
    }
}
