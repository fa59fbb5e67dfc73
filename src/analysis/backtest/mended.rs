//! The back-tests as they would be if the doubtful closes were mended.
//!
//! One bad tick makes a false breach, and lifts the margins for as long as it is in their look-back.

use std::sync::Arc;

use rayon::prelude::*;

use super::{
    accounts::{AccountTest, AccountTests},
    parameters::Part,
};
use crate::{
    domain::*,
    doubts::{CloseDoubt, Examiner, JumpKind, Suspicion},
    engine::{Analysis, Engine, Halt, RunInputs},
    market::{Market, Mend},
    params::{DoubtParams, Positions},
    snapshot::Asset,
    work::Job,
};

/// A market without the suspected ticks, splits and changes of unit that nobody has confirmed.
pub(crate) struct MendedCloses {
    market: Market,
    /// Each with its instrument.
    doubts: Vec<(InstrumentId, Doubt)>,
}

impl Analysis for MendedCloses {
    type Inputs = (Market, DoubtParams, Positions);

    fn compute(
        (market, params, positions): &Self::Inputs,
        _: &Engine,
        job: &Job,
    ) -> Result<Self, Halt> {
        job.plan(0)?;
        let examiner = Examiner::new(market, params);
        let found: Vec<CloseDoubt> = (0..market.instrument_count())
            .into_par_iter()
            .flat_map_iter(|id| examiner.doubts(id.into(), 0))
            .collect();
        let mut mends = Vec::new();
        let mut doubts = Vec::new();
        for close in found {
            let doubt = close.doubt(examiner.market());
            if let Some(mend) =
                mend_of(&close, *positions).filter(|_| market.confirmation(&doubt).is_none())
            {
                mends.push(mend);
                doubts.push((close.instrument, doubt));
            }
        }
        Ok(Self {
            market: market.with_mended_closes(&mends),
            doubts,
        })
    }
}

/// A large move may well be real. And each day's own trades stay in their old units, so under them a split stays too.
fn mend_of(close: &CloseDoubt, positions: Positions) -> Option<Mend> {
    match close.suspicion {
        Suspicion::Jump(JumpKind::Tick(days)) => {
            Some(Mend::Drop(close.instrument, close.t..close.t + days))
        }
        Suspicion::Jump(JumpKind::Unit(_) | JumpKind::Split(_))
            if positions == Positions::Current =>
        {
            Some(Mend::Level(close.instrument, close.t))
        }
        _ => None,
    }
}

/// A run's inputs with mended closes.
pub(crate) struct Mended {
    pub inputs: RunInputs,
    closes: Arc<MendedCloses>,
}

impl Mended {
    /// None if no close is in doubt.
    pub fn of(engine: &Engine, inputs: &RunInputs, job: &Job) -> Result<Option<Self>, Halt> {
        let params = &inputs.params;
        let key = (
            inputs.market().clone(),
            params.doubts.clone(),
            params.backtest.positions,
        );
        let closes = engine.analyse::<MendedCloses>(key, job)?;
        Ok((!closes.doubts.is_empty()).then(|| Self {
            inputs: inputs.on(closes.market.clone()),
            closes,
        }))
    }

    /// The doubts about the instruments that are wanted.
    fn doubts(&self, is_wanted: impl Fn(InstrumentId) -> bool) -> Vec<&Doubt> {
        let own = self.closes.doubts.iter().filter(|(id, _)| is_wanted(*id));
        own.map(|(_, doubt)| doubt).collect()
    }

    /// The doubts about what some accounts have traded, or what that is a contract on.
    pub fn doubts_of_accounts(&self, accounts: &[AccountId]) -> Vec<&Doubt> {
        let market = self.inputs.market();
        let mut rests_on = self.inputs.ledger.blotter().ever_traded(accounts);
        let traded: Vec<InstrumentId> = market
            .instrument_ids()
            .filter(|id| rests_on[id.index()])
            .collect();
        for underlying in traded.into_iter().flat_map(|id| market.chain(id)) {
            rests_on[underlying.index()] = true;
        }
        self.doubts(|id| rests_on[id.index()])
    }

    pub fn doubts_of_part(&self, part: Part) -> Vec<&Doubt> {
        let own = match part {
            Part::Instrument(id) | Part::Haircut(Asset::Security(id)) => Some(id),
            Part::Product(id) => self
                .inputs
                .market()
                .product_row(id)
                .map(|terms| terms.underlying),
            Part::Buffer(..) | Part::Haircut(Asset::Cash(_)) => None,
        };
        self.doubts(|id| Some(id) == own)
    }

    /// The tests `as_given`, with those of the accounts that rest on a mended close made again.
    pub fn accounts(
        &self,
        engine: &Engine,
        as_given: &Arc<AccountTests>,
        job: &Job,
    ) -> Result<Arc<AccountTests>, Halt> {
        let Some(model) = as_given.0.first().map(|test| test.model) else {
            return Ok(as_given.clone());
        };
        let method = self.inputs.method(model);
        let mut touched = Vec::new();
        for test in &as_given.0 {
            if !self.doubts_of_accounts(&[test.account]).is_empty() {
                touched.push(test.account);
                touched.extend(method.peers(self.inputs.market(), test.account));
            }
        }
        touched.sort_unstable();
        touched.dedup();
        if touched.is_empty() {
            return Ok(as_given.clone());
        }
        let again = AccountTests::of(engine, &self.inputs, model, touched, job)?;
        let tests = as_given
            .0
            .iter()
            .map(|test| AccountTest::clone(again.find(test.account).unwrap_or(test)));
        Ok(AccountTests(tests.collect()).into())
    }
}
