//! The electricity margin as a [`Method`].

use std::ops::Range;

use super::margin::PowerMargin;
use crate::{
    domain::*,
    market::{Blotter, Market},
    models::{
        book::Books,
        calls::{CallRule, Release},
        closing::{Closing, Settlement},
        method::{Context, Margins, Method, ModelMargin, Standard},
        replay::{PastRequirement, Replay},
    },
    params::{Params, PowerParams},
    work::Stop,
};

#[derive(Clone, PartialEq)]
pub(crate) struct Power {
    power: PowerParams,
}

impl Method for Power {
    type Margin = PowerMargin;

    fn new(params: &Params) -> Self {
        Self {
            power: params.power.clone(),
        }
    }

    fn margins(&self, context: Context<'_>, books: &Books) -> Result<Margins<PowerMargin>, Stop> {
        context.each_book(books, |_, book| {
            if !book.positions.is_empty() {
                return Err(Unvalued::InstrumentsInPowerAccount);
            }
            PowerMargin::new(context.ledger, &self.power, book.account)
        })
    }

    fn peers(&self, _: &Market, _: AccountId) -> Vec<AccountId> {
        Vec::new()
    }

    /// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, sections 2.2.1 and 2.2.2.
    fn call_rule(&self, run: RunName, _: Money) -> CallRule {
        match run {
            RunName::Im01 => CallRule {
                is_preliminary: true,
                release: Release::None,
                ..CallRule::PLAIN
            },
            RunName::Im02 | RunName::Final => CallRule::PLAIN,
        }
    }

    /// The margin has to last until the next business day's is due.
    fn standard(&self, _: Kind) -> Standard {
        Standard {
            holding_days: 1,
            confidence: self.power.confidence,
        }
    }

    /// A power account has no positions to close: electricity is delivered before it is paid for.
    fn closing(&self) -> Closing {
        Closing {
            settlement: Settlement::OnDelivery,
            gains_offset_losses: false,
        }
    }

    fn replays_quickly(&self) -> bool {
        true
    }

    fn replay(&self, _: &Blotter, _: &[AccountId], _: Range<usize>) -> Box<dyn Replay + '_> {
        Box::new(self.clone())
    }
}

impl Replay for Power {
    fn requirements(
        &self,
        context: Context<'_>,
        books: &Books,
    ) -> Result<Margins<PastRequirement>, Stop> {
        let margins = self.margins(context, books)?.into_iter();
        let requirements = margins.map(|margin| {
            let margin = margin?;
            let buffer_share = self.power.buffer / float(margin.terms.credit_factor);
            Ok(PastRequirement {
                requirement: margin.requirement(),
                unbuffered: margin.requirement().to_f64() * (1.0 - buffer_share),
                footing: None,
            })
        });
        Ok(requirements.collect())
    }
}
