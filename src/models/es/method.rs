//! Expected shortfall as a [`Method`].

use std::{ops::Range, sync::Arc};

use rayon::prelude::*;

use super::{
    exposures::{Admission, AllExposures, Exposures, FlatReason},
    losses::{AllLosses, Simulation},
    margin::{EsMargin, FlatCharge, Parts},
    returns::Returns,
    scenarios::{ScenarioInputs, ScenarioSet, Scenarios, Shape},
    volatility::{Decay, Volatilities},
};
use crate::{
    domain::*,
    market::{Blotter, Market},
    math::{Bounded, order::Confidence},
    models::{
        book::{Book, Books},
        calls::CallRule,
        closing::{Closing, Settlement},
        method::{Context, Margins, Method, Standard},
        pamp::RiskFactors,
        replay::{PastRequirement, Replay, StandingDay},
    },
    params::{EsParams, PampParams, Params},
    work::{Cache, Shared, Stop},
};

#[derive(Clone, PartialEq)]
pub(crate) struct Es {
    es: EsParams,
    /// Flat positions pay their risk factor.
    pamp: PampParams,
}

/// Some accounts in both sets of one day.
struct Simulated {
    scenarios: Arc<Scenarios>,
    exposures: Arc<AllExposures>,
    filtered: Arc<AllLosses>,
    stressed: Arc<AllLosses>,
    factors: Arc<RiskFactors>,
}

impl Es {
    /// The volatilities for the scenarios of clearing day `first`, and of each later day of the market.
    fn volatilities(&self, cache: &Cache, market: &Market, first: usize) -> Arc<Volatilities> {
        let returns = cache.stage::<Returns>(market.unmixed());
        let first_day = Shape::new(&self.es).first_filtered_day(first);
        cache.stage((Shared::new(&returns), Decay::new(&self.es), first_day))
    }

    /// None if a set has no scenario on the day of `context`.
    fn scenarios(
        &self,
        context: Context<'_>,
        volatilities: &Arc<Volatilities>,
    ) -> Option<Arc<Scenarios>> {
        let scenarios = context.cache.stage::<Scenarios>(ScenarioInputs {
            volatilities: Shared::new(volatilities),
            shape: Shape::new(&self.es),
            today: context
                .market()
                .t()
                .filter(|today| *today >= self.es.holding_days)?,
        });
        (!scenarios.ends(ScenarioSet::Stressed).is_empty()).then_some(scenarios)
    }

    fn margins_by(
        &self,
        volatilities: &Arc<Volatilities>,
        context: Context<'_>,
        books: &Books,
    ) -> Result<Margins<EsMargin>, Stop> {
        let Some(scenarios) = self.scenarios(context, volatilities) else {
            return context.each_book(books, |_, _| Err(Unvalued::NoScenario));
        };
        let inputs = (
            context.market().clone(),
            books.shared(),
            Admission::new(&self.es),
        );
        let exposures = books.derived.stage::<AllExposures>(inputs);
        let simulated = self.simulate(context, &books.derived, scenarios, exposures)?;
        context.each_book(books, |place, book| self.margin(&simulated, place, book))
    }

    /// The losses are kept in `cache`.
    fn simulate(
        &self,
        context: Context<'_>,
        cache: &Cache,
        scenarios: Arc<Scenarios>,
        exposures: Arc<AllExposures>,
    ) -> Result<Simulated, Stop> {
        let losses_in = |set| {
            context.job.check()?;
            Ok(cache.stage::<AllLosses>(Simulation {
                exposures: Shared::new(&exposures),
                scenarios: Shared::new(&scenarios),
                set,
                confidence: Confidence::new(self.es.confidence),
            }))
        };
        Ok(Simulated {
            filtered: losses_in(ScenarioSet::Filtered)?,
            stressed: losses_in(ScenarioSet::Stressed)?,
            factors: context
                .cache
                .stage((context.market().unmixed(), self.pamp.clone())),
            scenarios,
            exposures,
        })
    }

    /// That of the account at `place` among those that were simulated.
    fn margin(
        &self,
        simulated: &Simulated,
        place: usize,
        book: &Arc<Book>,
    ) -> Result<EsMargin, Unvalued> {
        let exposures = simulated.exposures.0[place]
            .as_ref()
            .map_err(Unvalued::clone)?;
        let parts = Parts {
            book,
            exposures,
            scenarios: &simulated.scenarios,
            filtered: &simulated.filtered.0[place],
            stressed: &simulated.stressed.0[place],
            flat_charges: self.flat_charges(&simulated.factors, exposures)?,
        };
        EsMargin::new(parts, &self.es)
    }

    /// A long own issue pays its whole value. The others pay their risk factor, and an equity at least the default.
    fn flat_charges(
        &self,
        factors: &RiskFactors,
        exposures: &Exposures,
    ) -> Result<Vec<FlatCharge>, Unvalued> {
        let mut charges = Vec::with_capacity(exposures.flat.len());
        for &(exposure, reason) in &exposures.flat {
            let risk_factor = || factors.exact(exposure.instrument).map(float);
            let rate = match reason {
                FlatReason::OwnIssue => 1.0,
                FlatReason::NoEquity => risk_factor()?,
                FlatReason::FewCloses | FlatReason::Stale => {
                    risk_factor()?.at_least(self.pamp.equity.default)
                }
            };
            charges.push(FlatCharge {
                exposure,
                reason,
                rate,
            });
        }
        Ok(charges)
    }
}

impl Method for Es {
    type Margin = EsMargin;

    fn new(params: &Params) -> Self {
        Self {
            es: params.es.clone(),
            pamp: params.pamp.clone(),
        }
    }

    fn margins(&self, context: Context<'_>, books: &Books) -> Result<Margins<EsMargin>, Stop> {
        let market = context.market();
        let volatilities = self.volatilities(context.cache, market, market.t().unwrap_or_default());
        self.margins_by(&volatilities, context, books)
    }

    fn peers(&self, _: &Market, _: AccountId) -> Vec<AccountId> {
        Vec::new()
    }

    fn call_rule(&self, _: RunName, _: Money) -> CallRule {
        CallRule::PLAIN
    }

    fn standard(&self, _: Kind) -> Standard {
        Standard {
            holding_days: self.es.holding_days,
            confidence: self.es.confidence,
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

    fn replay(&self, today: &Blotter, _: &[AccountId], days: Range<usize>) -> Box<dyn Replay + '_> {
        // Before the seed is complete, each day has a variance of its own to start from.
        let days = days.start.max(self.es.seed_days)..days.end;
        let volatilities = self.volatilities(&Cache::default(), today.market(), days.start);
        Box::new(Rolled {
            model: self,
            days,
            volatilities,
        })
    }
}

/// The model with the returns and volatilities of many days, worked out once.
struct Rolled<'a> {
    model: &'a Es,
    days: Range<usize>,
    volatilities: Arc<Volatilities>,
}

impl Rolled<'_> {
    fn has_day(&self, context: Context<'_>) -> bool {
        context
            .market()
            .t()
            .is_some_and(|day| self.days.contains(&day))
    }

    /// None if rounding errors could tip its cent.
    fn sure_requirement(
        &self,
        simulated: &Simulated,
        place: usize,
        account: AccountId,
    ) -> Option<PastRequirement> {
        // Only the pages read a margin's book.
        let book = Arc::new(Book {
            account,
            positions: Vec::new(),
        });
        let requirement = self
            .model
            .margin(simulated, place, &book)
            .ok()?
            .sure_requirement()?;
        Some(PastRequirement {
            requirement,
            unbuffered: requirement.to_f64(),
            footing: None,
        })
    }
}

impl Replay for Rolled<'_> {
    fn of_standing_day(
        &self,
        context: Context<'_>,
        day: StandingDay<'_>,
    ) -> Result<Vec<(AccountId, PastRequirement)>, Stop> {
        let scenarios = self.model.scenarios(context, &self.volatilities);
        let Some(scenarios) = scenarios.filter(|_| self.has_day(context)) else {
            return Ok(Vec::new());
        };
        let exposures =
            AllExposures::of_standing(context.market(), Admission::new(&self.model.es), day);
        let simulated = self
            .model
            .simulate(context, context.cache, scenarios, exposures.into())?;
        let each = day.books.par_iter().enumerate();
        Ok(each
            .filter_map(|(place, (id, _))| {
                Some((*id, self.sure_requirement(&simulated, place, *id)?))
            })
            .collect())
    }

    fn requirements(
        &self,
        context: Context<'_>,
        books: &Books,
    ) -> Result<Margins<PastRequirement>, Stop> {
        let margins = if self.has_day(context) {
            self.model.margins_by(&self.volatilities, context, books)?
        } else {
            self.model.margins(context, books)?
        };
        Ok(margins
            .into_iter()
            .map(|margin| Ok(PastRequirement::without_a_buffer(&margin?)))
            .collect())
    }
}
