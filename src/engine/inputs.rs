//! What the figures of a run depend on, and those of its past days.

use std::sync::Arc;

use super::edits::EditError;
use crate::{
    domain::*,
    market::{Ledger, Market},
    models::AnyMethod,
    params::{Overrides, Params, Timeline},
};

/// The house at one moment, and the parameters: that day's, and those that each earlier day had.
#[derive(Clone, PartialEq)]
pub(crate) struct RunInputs {
    pub ledger: Ledger,
    pub params: Arc<Params>,
    /// The earlier stretches of days, oldest first. The run's own parameters hold after the last of them.
    earlier: Arc<[Stretch]>,
}

/// The days up to `last_day` on which the parameters stayed the same.
#[derive(Clone, PartialEq)]
struct Stretch {
    last_day: Day,
    params: Arc<Params>,
}

impl RunInputs {
    pub fn new(ledger: &Ledger, timeline: &Timeline) -> Result<Self, EditError> {
        let day = ledger.market().day();
        let mut inputs = Self::constant(ledger, &timeline.on(day))?;
        let mut earlier: Vec<Stretch> = Vec::new();
        for turn in timeline.turning_days().range(..=day).rev() {
            let params = Arc::new(timeline.on(*turn - 1).typed()?);
            if params != *earlier.last().map_or(&inputs.params, |later| &later.params) {
                earlier.push(Stretch {
                    last_day: *turn - 1,
                    params,
                });
            }
        }
        inputs.earlier = earlier.into_iter().rev().collect();
        Ok(inputs)
    }

    /// With the same values on all days.
    pub fn constant(ledger: &Ledger, values: &Overrides) -> Result<Self, EditError> {
        let params = values.typed()?;
        let market = ledger
            .market()
            .with_product_overrides(&params.derivatives.product)?;
        Ok(Self {
            ledger: ledger.on(market),
            params: Arc::new(params),
            earlier: Arc::default(),
        })
    }

    pub fn market(&self) -> &Market {
        self.ledger.market()
    }

    /// The same house under other parameters, which hold on all days. Their products have been checked.
    pub fn under(&self, params: Arc<Params>) -> Self {
        let market = self
            .market()
            .with_product_overrides(&params.derivatives.product);
        Self {
            ledger: market.map_or_else(|_| self.ledger.clone(), |market| self.ledger.on(market)),
            params,
            earlier: Arc::default(),
        }
    }

    /// The same with today's parameters on all days.
    pub fn with_todays_values(&self) -> Self {
        Self {
            earlier: Arc::default(),
            ..self.clone()
        }
    }

    /// The same house in another market, under the parameters of that market's day.
    pub fn on(&self, market: Market) -> Self {
        let ended = self
            .earlier
            .partition_point(|stretch| stretch.last_day < market.day());
        let moved = Self {
            ledger: self.ledger.on(market),
            ..self.clone()
        };
        match self.earlier.get(ended) {
            Some(own) => Self {
                earlier: self.earlier[..ended].into(),
                ..moved.under(own.params.clone())
            },
            None => moved,
        }
    }

    /// The parameters of the run's day, or of an earlier one.
    pub fn params_on(&self, day: Day) -> &Params {
        let own = self.earlier.iter().find(|stretch| day <= stretch.last_day);
        own.map_or(&self.params, |stretch| &stretch.params)
    }

    /// The same run of an earlier day, at that day's cut-off.
    pub fn on_day(&self, day: Day) -> Self {
        let moment = self.params_on(day).runs.moment(RunAddress {
            day,
            run: self.market().moment().label,
        });
        self.on(self.market().back_to(moment))
    }

    /// What `take` makes of today's house under the parameters of each stretch of days.
    pub fn by_period<T: PartialEq>(&self, take: impl Fn(&Self) -> T) -> ByPeriod<T> {
        let mut periods = ByPeriod::constant(take(&self.with_todays_values()));
        for stretch in self.earlier.iter().rev() {
            periods.add_earlier(stretch.last_day, take(&self.under(stretch.params.clone())));
        }
        periods
    }

    /// A model under these parameters.
    pub fn method(&self, model: Model) -> AnyMethod {
        AnyMethod::new(model, &self.params)
    }
}
