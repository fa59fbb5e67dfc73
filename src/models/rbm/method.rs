//! The risk based margin as a [`Method`].

use std::{ops::Range, sync::Arc};

use rust_decimal::Decimal;

use super::{margin::RbmMargin, standing};
use crate::{
    domain::*,
    market::{Blotter, Market},
    models::{
        book::Books,
        calls::{CallRule, Release},
        closing::{Closing, Settlement},
        method::{Context, Margins, Method, ModelMargin, Standard},
        pamp::{Paths, RiskFactors, RolledFactors},
        replay::{PastRequirement, Replay, StandingBook},
    },
    params::{PampParams, Params, RbmParams, ThresholdRule},
    work::{Shared, Stop},
};

#[derive(Clone, PartialEq)]
pub(crate) struct Rbm {
    pub pamp: PampParams,
    pub rbm: RbmParams,
}

impl Rbm {
    /// The intraday tolerance: an amount, a share of the requirement, or the lower or higher of the two.
    ///
    /// CCP Austria, Margin Calculation Methodology, section 3.2.1.
    fn threshold(&self, requirement: Money) -> Decimal {
        let amount = decimal(self.rbm.threshold_amount);
        let share = decimal(self.rbm.threshold_share) * requirement.exact();
        match self.rbm.threshold_rule {
            ThresholdRule::Lower => amount.min(share),
            ThresholdRule::Higher => amount.max(share),
            ThresholdRule::Amount => amount,
            ThresholdRule::Share => share,
        }
    }
}

impl Method for Rbm {
    type Margin = RbmMargin;

    fn new(params: &Params) -> Self {
        Self {
            pamp: params.pamp.clone(),
            rbm: params.rbm.clone(),
        }
    }

    fn margins(&self, context: Context<'_>, books: &Books) -> Result<Margins<RbmMargin>, Stop> {
        let inputs = (context.market().unmixed(), self.pamp.clone());
        let factors = context.cache.stage::<RiskFactors>(inputs);
        context.each_book(books, |_, book| {
            RbmMargin::new(context.ledger, &self.rbm, book, |id| factors.exact(id))
        })
    }

    fn peers(&self, _: &Market, _: AccountId) -> Vec<AccountId> {
        Vec::new()
    }

    /// CCP Austria, Margin Calculation Methodology, sections 3.2.1 to 3.2.3.
    fn call_rule(&self, run: RunName, requirement: Money) -> CallRule {
        match run {
            RunName::Im01 => CallRule {
                threshold: self.threshold(requirement),
                is_preliminary: false,
                release: Release::Above(decimal(self.rbm.early_release_above)),
            },
            RunName::Im02 => CallRule {
                threshold: self.threshold(requirement),
                ..CallRule::PLAIN
            },
            RunName::Final => CallRule::PLAIN,
        }
    }

    fn standard(&self, kind: Kind) -> Standard {
        let own = self.pamp.of(kind).unwrap_or(&self.pamp.equity);
        Standard {
            holding_days: own.holding_days,
            confidence: own.confidence,
        }
    }

    /// CCP Austria, Margin Calculation Methodology, sections 2.1.1 and 2.1.4.
    fn closing(&self) -> Closing {
        Closing {
            settlement: Settlement::OnDelivery,
            gains_offset_losses: false,
        }
    }

    fn replays_quickly(&self) -> bool {
        true
    }

    fn replay(
        &self,
        today: &Blotter,
        accounts: &[AccountId],
        days: Range<usize>,
    ) -> Box<dyn Replay + '_> {
        Box::new(Rolled {
            params: &self.rbm,
            factors: Arc::new(Paths::new(today, &self.pamp, accounts, days)),
        })
    }
}

/// The model with the risk factors of many days, rolled forward once.
struct Rolled<'a> {
    params: &'a RbmParams,
    factors: Arc<Paths>,
}

impl Replay for Rolled<'_> {
    fn requirements(
        &self,
        context: Context<'_>,
        books: &Books,
    ) -> Result<Margins<PastRequirement>, Stop> {
        let inputs = (Shared::new(&self.factors), context.market().clone());
        let factors = context.cache.stage::<RolledFactors>(inputs);
        let risk_factor = |id| factors.exact(id);
        context.each_book(books, |_, book| {
            let margin = RbmMargin::new(context.ledger, self.params, book, risk_factor)?;
            Ok(PastRequirement {
                requirement: margin.requirement(),
                unbuffered: margin.unbuffered().to_f64(),
                footing: None,
            })
        })
    }

    fn of_standing(&self, book: StandingBook<'_>) -> Option<Vec<Option<PastRequirement>>> {
        standing::requirements(self.params, &self.factors, book)
    }
}
