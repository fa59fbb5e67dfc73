//! The Correlation Haircut as a [`Method`].

use std::{collections::BTreeMap, ops::Range, sync::Arc};

use super::{
    large_position::{Assessment, LargePosition},
    margin::CohMargin,
    stages::Haircuts,
    universe::Universe,
};
use crate::{
    domain::*,
    market::{Blotter, Market},
    models::{
        book::{Book, Books, Opened},
        calls::CallRule,
        closing::{Closing, Settlement},
        derivatives::Scan,
        method::{Context, Margins, Method, Standard},
        replay::{PastRequirement, Replay},
        stress::TableScenarios,
    },
    params::{CohParams, CollateralParams, DerivativesParams, Params},
    work::{Shared, Stop},
};

#[derive(Clone, PartialEq)]
pub(crate) struct Coh {
    coh: CohParams,
    /// The large position add-on counts a member's collateral.
    collateral: CollateralParams,
    /// Futures pay their product's calendar charge.
    derivatives: DerivativesParams,
}

impl Coh {
    /// Adds the calendar charge to each margin with futures or options. The others need no scan.
    fn with_calendar_spreads(
        &self,
        context: Context<'_>,
        margins: Margins<CohMargin>,
    ) -> Margins<CohMargin> {
        let mut valued = margins.iter().flatten();
        if !valued.any(|margin| margin.portfolio.has_derivatives) {
            return margins;
        }
        let inputs = (context.market().clone(), self.derivatives.clone());
        let scan = context.cache.stage::<Scan>(inputs);
        let margins = margins.into_iter();
        margins
            .map(|margin| margin?.with_calendar_spreads(&scan))
            .collect()
    }
}

impl Method for Coh {
    type Margin = CohMargin;

    fn new(params: &Params) -> Self {
        Self {
            coh: params.coh.clone(),
            collateral: params.collateral.clone(),
            derivatives: params.derivatives.clone(),
        }
    }

    fn margins(&self, context: Context<'_>, books: &Books) -> Result<Margins<CohMargin>, Stop> {
        let market = context.market();
        let universe = context
            .cache
            .stage::<Universe>((market.clone(), self.coh.clone()));
        let haircuts = books
            .derived
            .stage::<Haircuts>((Shared::new(&universe), books.shared()));
        // The fits read so much that they would drive the grids' tables out of the processor's cache, so they go first.
        context.each_book(books, |place, _| haircuts.fit(place))?;
        let margins = context.each_book(books, |place, _| haircuts.get(place))?;
        let margins = self.with_calendar_spreads(context, margins);
        let Some(resources) = self.coh.financial_resources else {
            return Ok(margins);
        };
        let assessment = Assessment {
            ledger: context.ledger,
            options: &universe.options,
            scenarios: &context.cache.stage::<TableScenarios>(market.clone()).0,
            collateral: &self.collateral,
            allowance: self.coh.resources_share * resources,
        };
        Ok(with_large_positions(&assessment, books, margins))
    }

    /// With the large position add-on, the member's other COH accounts.
    fn peers(&self, market: &Market, account: AccountId) -> Vec<AccountId> {
        if self.coh.financial_resources.is_none() {
            return Vec::new();
        }
        let mut peers = market.accounts_of(Model::Coh);
        peers.retain(|other| *other != account && market[*other].member == market[account].member);
        peers
    }

    fn call_rule(&self, _: RunName, _: Money) -> CallRule {
        CallRule::PLAIN
    }

    fn standard(&self, _: Kind) -> Standard {
        Standard {
            holding_days: self.coh.liquidation_days,
            confidence: self.coh.confidence,
        }
    }

    fn closing(&self) -> Closing {
        Closing {
            settlement: Settlement::OnDelivery,
            gains_offset_losses: true,
        }
    }

    fn replays_quickly(&self) -> bool {
        false
    }

    fn replay(&self, _: &Blotter, _: &[AccountId], _: Range<usize>) -> Box<dyn Replay + '_> {
        Box::new(self.clone())
    }
}

impl Replay for Coh {
    /// COH has no buffer: its bottom volatility is what limits procyclicality.
    fn requirements(
        &self,
        context: Context<'_>,
        books: &Books,
    ) -> Result<Margins<PastRequirement>, Stop> {
        let margins = self.margins(context, books)?.into_iter();
        Ok(margins
            .map(|margin| Ok(PastRequirement::without_a_buffer(&margin?)))
            .collect())
    }
}

/// Gives each account its share of its member's add-on. If one of them cannot be valued, none has a figure.
fn with_large_positions(
    assessment: &Assessment<'_>,
    books: &Books,
    margins: Margins<CohMargin>,
) -> Margins<CohMargin> {
    let market = assessment.ledger.market();
    let mut by_member = BTreeMap::<MemberId, Vec<&Opened>>::new();
    for opened in books.opened() {
        by_member
            .entry(market[opened.account].member)
            .or_default()
            .push(opened);
    }
    let mut add_ons = BTreeMap::new();
    for (member, own) in by_member {
        let add_on = large_position(assessment, &own)
            .map_err(|reason| Unvalued::LargePosition(Box::new(reason)));
        add_ons.insert(member, add_on.map(Arc::new));
    }
    let accounts = books.opened().iter().zip(margins);
    accounts
        .map(|(opened, margin)| {
            margin?.with_large_position(add_ons[&market[opened.account].member].clone()?)
        })
        .collect()
}

fn large_position(assessment: &Assessment<'_>, own: &[&Opened]) -> Result<LargePosition, Unvalued> {
    let mut books: Vec<&Book> = Vec::with_capacity(own.len());
    for opened in own {
        books.push(opened.book()?);
    }
    assessment.of_member(&books)
}
