//! Back-tests of what the models set per instrument, product and hour: risk factors, scan ranges and price buffers.

use rayon::prelude::*;

use super::{Count, Observation, Series, Summary, test_days};
use crate::{
    domain::*,
    engine::{Case, Halt, Job},
    math::order::Confidence,
    models::{
        derivatives::var::{Estimator, price_scan},
        pamp::RiskFactors,
        power::buffers::{self, HourBuffer},
    },
};

/// One thing that is back-tested by itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Part {
    Instrument(InstrumentId),
    Product(ProductId),
    /// A zone's place, and an hour.
    Buffer(usize, usize),
}

words!(Family { Instruments = "risk factors", Products = "scan ranges", Buffers = "price buffers" });

pub(crate) struct Parts(pub Vec<(Part, Summary)>);

impl Parts {
    pub fn new(case: &Case, family: Family, job: &Job) -> Result<Self, Halt> {
        let (market, snapshot) = (&case.market, case.snapshot());
        let parts: Vec<Part> = match family {
            Family::Instruments => snapshot
                .instrument_ids()
                .filter(|id| snapshot[*id].kind.is_cash() && market.close(*id).is_some())
                .map(Part::Instrument)
                .collect(),
            Family::Products => snapshot.product_ids().map(Part::Product).collect(),
            Family::Buffers => (0..snapshot.power.zones.len())
                .flat_map(|zone| (1..=24).map(move |hour| Part::Buffer(zone, hour)))
                .collect(),
        };
        job.plan(parts.len())?;
        let factors = RiskFactors::new(market, &case.params.pamp);
        parts
            .into_par_iter()
            .map(|part| {
                job.step()
                    .map(|()| (part, part.series(case, &factors).summary()))
            })
            .collect::<Result<_, _>>()
            .map(Self)
    }

    pub fn count(&self) -> Count {
        Count::total(self.0.iter().map(|(_, summary)| summary.count))
    }
}

impl Part {
    pub fn series(self, case: &Case, factors: &RiskFactors) -> Series {
        let series = match self {
            Self::Instrument(id) => instrument(case, factors, id),
            Self::Product(id) => product(case, id),
            Self::Buffer(zone, hour) => buffer(case, zone, hour),
        };
        series.unwrap_or(Series {
            holding_days: 1,
            confidence: 0.99,
            observations: Vec::new(),
        })
    }
}

fn instrument(case: &Case, factors: &RiskFactors, id: InstrumentId) -> Option<Series> {
    let (market, basis, holding_days) = (
        &case.market,
        factors.basis(id)?,
        case.params.pamp.equity.holding_days,
    );
    let (history, days) = (
        market.history(id),
        test_days(market.days().len(), holding_days, case.params.backtest.days),
    );
    let (days, with_buffer) = (
        days.start.max(history.first)..days.end,
        1.0 + case.params.rbm.buffer,
    );
    let observe = |(t, factor): (usize, f64)| {
        let loss = (history.close(t + holding_days)? / history.close(t)? - 1.0).abs();
        Some(Observation {
            day: market.days()[t],
            cover: factor,
            buffered: factor * with_buffer,
            unbuffered: factor,
            loss,
        })
    };
    Some(Series {
        holding_days,
        confidence: basis.kind.confidence,
        observations: days
            .clone()
            .zip(basis.path(days))
            .filter_map(observe)
            .collect(),
    })
}

fn product(case: &Case, id: ProductId) -> Option<Series> {
    let (market, params, product) = (&case.market, &case.params.derivatives, &case.snapshot()[id]);
    let observe = |t: usize| {
        let (then, terms) = (market.at(t), product.terms.on(market.days()[t])?);
        let (var, history) = (
            Estimator::new(&then, params).today(id),
            market.history(terms.underlying),
        );
        let cover = price_scan(terms.price_scan, || var, params)?;
        let loss = (history.close(t + params.liquidation_days)? - history.close(t)?).abs();
        Some(Observation {
            day: then.day(),
            cover,
            buffered: cover,
            unbuffered: var.map_or(cover, |var| var.var2.min(cover)),
            loss,
        })
    };
    let observations = test_days(
        market.days().len(),
        params.liquidation_days,
        case.params.backtest.days,
    )
    .filter_map(observe)
    .collect();
    Some(Series {
        holding_days: params.liquidation_days,
        confidence: params.confidence,
        observations,
    })
}

fn buffer(case: &Case, zone: usize, hour: usize) -> Option<Series> {
    let (zone, params, today) = (
        case.snapshot().power.zones.get(zone)?,
        &case.params.power,
        case.market.day(),
    );
    let confidence = Confidence::new(params.price_buffer.confidence);
    let observe = |spread: buffers::Spread| {
        let cover = HourBuffer::new(zone, hour, spread.delivery - 1, params, &confidence).buffer?;
        Some(Observation {
            day: spread.delivery - 1,
            cover,
            buffered: cover,
            unbuffered: cover,
            loss: round_to(spread.value().abs(), 6),
        })
    };
    let observations = buffers::spreads(zone, hour, today, case.params.backtest.days as i32)
        .filter_map(observe)
        .collect();
    Some(Series {
        holding_days: 1,
        confidence: confidence.level,
        observations,
    })
}
