//! Back-tests of what the models set per instrument, product and hour: risk factors, scan ranges and price buffers; and of haircuts.

use std::sync::Arc;

use rayon::prelude::*;

use super::{
    accounts::tested_inputs,
    haircuts::Haircuts,
    record::{Count, Observation, PriceSide, Record, test_days},
    verdict::Summary,
};
use crate::{
    domain::*,
    engine::{Analysis, Engine, Halt, RunInputs},
    market::Market,
    math::order::Confidence,
    models::{
        derivatives::{Estimator, price_scan, product_terms},
        method::{LEGAL_CONFIDENCE, Standard},
        pamp::RiskFactors,
        power::buffers::{PeriodBuffer, price_variation},
    },
    params::{DerivativesParams, PampParams, PriceBuffer},
    snapshot::{Asset, Period},
    work::{Cache, Job, Stop},
};

/// A spread of two prices is rounded to this many decimals, so that one equal to its buffer is no breach.
const SPREAD_DECIMALS: usize = 6;

words!(
    /// A kind of [`Part`].
    Family { Instruments = "risk factors", Products = "scan ranges", Buffers = "price buffers", Haircuts = "haircuts" }
);

/// One thing that is back-tested by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Part {
    Instrument(InstrumentId),
    Product(ProductId),
    /// A zone's place among the market's, and a period.
    Buffer(usize, Period),
    Haircut(Asset),
}

impl Family {
    /// All of its parts that a run has.
    pub fn parts(self, inputs: &RunInputs) -> Vec<Part> {
        PartTestInputs::new(inputs, self).parts()
    }
}

impl Part {
    pub fn family(self) -> Family {
        match self {
            Self::Instrument(_) => Family::Instruments,
            Self::Product(_) => Family::Products,
            Self::Buffer(..) => Family::Buffers,
            Self::Haircut(_) => Family::Haircuts,
        }
    }

    /// The days of its back-test.
    pub fn record(self, inputs: &RunInputs, cache: &Cache) -> Record {
        let periods = PartTestInputs::by_period(inputs, self.family());
        joined(&periods, |then| then.record(self, cache))
    }
}

/// The parameters that one family's back-tests depend on.
#[derive(PartialEq)]
enum FamilyParams {
    /// With `rbm.buffer`.
    Instruments(Box<PampParams>, f64),
    Products(DerivativesParams),
    Buffers(PriceBuffer),
    Haircuts(Haircuts),
}

#[derive(PartialEq)]
pub(crate) struct PartTestInputs {
    market: Market,
    params: FamilyParams,
    /// How many days are tested.
    days: usize,
}

/// The days of each period from the record under that period's parameters. They are judged by the standard of the last.
fn joined<T>(periods: &ByPeriod<T>, record_of: impl Fn(&T) -> Record) -> Record {
    let mut record = record_of(&periods.today);
    let Some(first_day) = record.observations.first().map(|first| first.day) else {
        return record;
    };
    let mut earlier = periods.periods();
    earlier.pop();
    for (days, then) in earlier
        .into_iter()
        .filter(|(days, _)| *days.end() >= first_day)
    {
        record
            .observations
            .retain(|observation| !days.contains(&observation.day));
        let of_period = record_of(then);
        let own = of_period.observations.into_iter();
        record
            .observations
            .extend(own.filter(|observation| days.contains(&observation.day)));
        record
            .observations
            .sort_by_key(|observation| observation.day);
        if record
            .observations
            .last()
            .is_some_and(|last| days.contains(&last.day))
        {
            record.standard = of_period.standard;
        }
    }
    record
}

impl PartTestInputs {
    fn by_period(inputs: &RunInputs, family: Family) -> ByPeriod<Self> {
        let days = inputs.params.backtest.days;
        tested_inputs(inputs).by_period(|then| Self {
            days,
            ..Self::new(then, family)
        })
    }

    fn new(inputs: &RunInputs, family: Family) -> Self {
        let all = &inputs.params;
        Self {
            market: inputs.market().clone(),
            params: match family {
                Family::Instruments => {
                    FamilyParams::Instruments(Box::new(all.pamp.clone()), all.rbm.buffer)
                }
                Family::Products => FamilyParams::Products(all.derivatives.clone()),
                Family::Buffers => FamilyParams::Buffers(all.power.price_buffer.clone()),
                Family::Haircuts => {
                    FamilyParams::Haircuts(Haircuts::new(&inputs.ledger, &all.collateral))
                }
            },
            days: all.backtest.days,
        }
    }

    fn parts(&self) -> Vec<Part> {
        let market = &self.market;
        match self.params {
            FamilyParams::Instruments(..) => market
                .instrument_ids()
                .filter(|id| market[*id].kind.is_cash() && market.close(*id).is_some())
                .map(Part::Instrument)
                .collect(),
            FamilyParams::Haircuts(ref haircuts) => haircuts.assets().map(Part::Haircut).collect(),
            FamilyParams::Products(_) => market.product_ids().map(Part::Product).collect(),
            FamilyParams::Buffers(_) => (0..)
                .zip(market.zones())
                .flat_map(|(place, zone)| {
                    zone.periods()
                        .into_iter()
                        .map(move |period| Part::Buffer(place, period))
                })
                .collect(),
        }
    }

    /// The record of one part, with its family's stages from `cache`.
    fn record(&self, part: Part, cache: &Cache) -> Record {
        self.record_with(part, self.risk_factors(cache).as_deref())
    }

    fn risk_factors(&self, cache: &Cache) -> Option<Arc<RiskFactors>> {
        match &self.params {
            FamilyParams::Instruments(pamp, _) => {
                Some(cache.stage((self.market.clone(), PampParams::clone(pamp))))
            }
            FamilyParams::Products(_) | FamilyParams::Buffers(_) | FamilyParams::Haircuts(_) => {
                None
            }
        }
    }

    /// A part that the market does not have, or that is of another family, has no days.
    fn record_with(&self, part: Part, factors: Option<&RiskFactors>) -> Record {
        let record = match (part, &self.params, factors) {
            (Part::Instrument(id), FamilyParams::Instruments(_, buffer), Some(factors)) => {
                self.risk_factor_record(id, factors, *buffer)
            }
            (Part::Haircut(asset), FamilyParams::Haircuts(haircuts), _) => {
                haircuts.record(&self.market, asset, self.days)
            }
            (Part::Product(id), FamilyParams::Products(params), _) => {
                Some(self.scan_range_record(id, params))
            }
            (Part::Buffer(zone, hour), FamilyParams::Buffers(params), _) => {
                self.price_buffer_record(zone, hour, params)
            }
            _ => None,
        };
        record.unwrap_or(Record {
            standard: Standard {
                holding_days: 1,
                confidence: LEGAL_CONFIDENCE,
            },
            observations: Vec::new(),
        })
    }

    /// Each day's risk factor against the size of the price variation that followed, over its kind's holding period.
    fn risk_factor_record(
        &self,
        id: InstrumentId,
        factors: &RiskFactors,
        buffer: f64,
    ) -> Option<Record> {
        let basis = factors.basis(id)?;
        let holding_days = basis.kind.holding_days;
        let history = self.market.history(id);
        let days = test_days(self.market.days().len(), holding_days, self.days);
        let days = days.start.max(history.first())..days.end;
        let observations = days
            .clone()
            .zip(basis.path(days))
            .filter_map(|(t, factor)| {
                Some(Observation {
                    day: self.market.days()[t],
                    cover: factor,
                    buffered: factor * (1.0 + buffer),
                    unbuffered: factor,
                    loss: (history.close_on(t + holding_days)? / history.close_on(t)? - 1.0).abs(),
                    side: None,
                })
            });
        Some(Record {
            standard: Standard {
                holding_days,
                confidence: basis.kind.confidence,
            },
            observations: observations.collect(),
        })
    }

    /// Each day's scan range against the size of the underlying's move that followed. The VaR is one-sided.
    fn scan_range_record(&self, id: ProductId, params: &DerivativesParams) -> Record {
        let days = test_days(self.market.days().len(), params.liquidation_days, self.days);
        let unbuffered = DerivativesParams {
            buffer: 0.0,
            ..params.clone()
        };
        Record {
            standard: Standard {
                holding_days: params.liquidation_days,
                confidence: params.confidence,
            },
            observations: days
                .filter_map(|t| self.scan_range_day(id, [params, &unbuffered], t))
                .collect(),
        }
    }

    fn scan_range_day(
        &self,
        id: ProductId,
        [params, unbuffered]: [&DerivativesParams; 2],
        t: usize,
    ) -> Option<Observation> {
        let then = self.market.at(t);
        let terms = product_terms(&then, params, id)?;
        let range_under = |params| {
            price_scan(
                terms.price_scan,
                || Estimator::new(&then, params).today(id),
                params,
            )
        };
        let cover = range_under(params)?;
        let history = self.market.history(terms.underlying);
        let later_move = history.close_on(t + params.liquidation_days)? - history.close_on(t)?;
        let units = then.units_from(terms.underlying, Some(self.market.day()));
        Some(Observation {
            day: then.day(),
            cover,
            buffered: cover,
            unbuffered: range_under(unbuffered)?,
            side: Some(if later_move > 0.0 {
                PriceSide::Rise
            } else {
                PriceSide::Fall
            }),
            loss: units.close(later_move).abs(),
        })
    }

    /// The buffer of each delivery's eve against the size of that delivery's spread.
    ///
    /// CCP Austria, Margin Calculation Methodology, Electricity Spot Market, chapter 4.
    fn price_buffer_record(
        &self,
        zone: usize,
        period: Period,
        params: &PriceBuffer,
    ) -> Option<Record> {
        let zone = *self.market.zones().get(zone)?;
        let confidence = Confidence::new(params.confidence);
        let spreads = zone.spreads(period, self.market.day(), self.days as i32);
        let observations = spreads.filter_map(|spread| {
            let eve = spread.delivery - 1;
            let cover = PeriodBuffer::new(zone, period, eve, params, &confidence).buffer?;
            Some(Observation {
                day: eve,
                cover,
                buffered: cover,
                unbuffered: cover,
                loss: round_to(price_variation(&spread).abs(), SPREAD_DECIMALS),
                side: None,
            })
        });
        Some(Record {
            standard: Standard {
                holding_days: 1,
                confidence: params.confidence,
            },
            observations: observations.collect(),
        })
    }
}

/// The outcome for each part of one family.
#[derive(Debug, PartialEq)]
pub(crate) struct PartTests(pub Vec<(Part, Summary)>);

impl Analysis for PartTests {
    type Inputs = ByPeriod<PartTestInputs>;

    const KEPT: usize = 8 * Family::ALL.len();

    fn compute(periods: &Self::Inputs, _: &Engine, job: &Job) -> Result<Self, Halt> {
        let parts = periods.today.parts();
        job.plan(parts.len())?;
        // A sweep tries many parameters, whose stages must not crowd today's out of the engine's cache.
        let staged = periods.map(|then| (then, then.risk_factors(&Cache::default())));
        let summaries = parts.into_par_iter().map(|part| {
            job.step()?;
            let record = joined(&staged, |(then, factors)| {
                then.record_with(part, factors.as_deref())
            });
            Ok((part, record.summary()))
        });
        Ok(Self(summaries.collect::<Result<_, Stop>>()?))
    }
}

impl PartTests {
    pub fn of(
        engine: &Engine,
        inputs: &RunInputs,
        family: Family,
        job: &Job,
    ) -> Result<Arc<Self>, Halt> {
        engine.analyse(PartTestInputs::by_period(inputs, family), job)
    }

    pub fn count(&self) -> Count {
        self.0.iter().map(|(_, summary)| summary.count).sum()
    }
}
