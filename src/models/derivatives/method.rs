//! The derivatives margin as a [`Method`].

use std::ops::Range;

use super::{margin::DerivativesMargin, scan::Scan};
use crate::{
    domain::*,
    market::{Blotter, Market},
    models::{
        book::Books,
        calls::CallRule,
        closing::{Closing, Settlement},
        method::{Context, Margins, Method, ModelMargin, Standard},
        replay::{PastRequirement, Replay},
    },
    params::{DerivativesParams, Params},
    work::Stop,
};

#[derive(Clone, PartialEq)]
pub(crate) struct Derivatives {
    derivatives: DerivativesParams,
}

impl Method for Derivatives {
    type Margin = DerivativesMargin;

    fn new(params: &Params) -> Self {
        Self {
            derivatives: params.derivatives.clone(),
        }
    }

    fn margins(
        &self,
        context: Context<'_>,
        books: &Books,
    ) -> Result<Margins<DerivativesMargin>, Stop> {
        let inputs = (context.market().clone(), self.derivatives.clone());
        let scan = context.cache.stage::<Scan>(inputs);
        context.each_book(books, |_, book| DerivativesMargin::new(&scan, book))
    }

    fn peers(&self, _: &Market, _: AccountId) -> Vec<AccountId> {
        Vec::new()
    }

    fn call_rule(&self, _: RunName, _: Money) -> CallRule {
        CallRule::PLAIN
    }

    /// KELER CCP, Margining methodology on the derivative markets, "VaR calculation".
    fn standard(&self, _: Kind) -> Standard {
        Standard {
            holding_days: self.derivatives.liquidation_days,
            confidence: self.derivatives.confidence,
        }
    }

    /// KELER CCP, Margining methodology on the derivative markets, "Definition of margin types".
    fn closing(&self) -> Closing {
        Closing {
            settlement: Settlement::Daily,
            gains_offset_losses: true,
        }
    }

    fn replays_quickly(&self) -> bool {
        false
    }

    fn replay(&self, _: &Blotter, _: &[AccountId], _: Range<usize>) -> Box<dyn Replay + '_> {
        let mut unbuffered = self.clone();
        unbuffered.derivatives.buffer = 0.0;
        Box::new(WithAndWithoutBuffer {
            buffered: self,
            unbuffered,
        })
    }
}

/// The buffer is inside the scan ranges, so leaving it out takes a second scan.
struct WithAndWithoutBuffer<'a> {
    buffered: &'a Derivatives,
    unbuffered: Derivatives,
}

impl Replay for WithAndWithoutBuffer<'_> {
    fn requirements(
        &self,
        context: Context<'_>,
        books: &Books,
    ) -> Result<Margins<PastRequirement>, Stop> {
        let buffered = self.buffered.margins(context, books)?;
        let unbuffered = self.unbuffered.margins(context, books)?;
        let requirements = buffered
            .into_iter()
            .zip(unbuffered)
            .map(|(buffered, unbuffered)| {
                let requirement = buffered?.requirement();
                Ok(PastRequirement {
                    requirement,
                    unbuffered: unbuffered
                        .map_or(requirement, |margin| margin.requirement())
                        .to_f64(),
                    footing: None,
                })
            });
        Ok(requirements.collect())
    }
}
