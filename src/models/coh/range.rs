//! The volatility used for an underlying, and the range of prices that its grid spans.

use std::sync::Arc;

use super::{
    CENTRE, COLUMNS, Grid, Underlying,
    ewma::Ewmas,
    yields::{self, YieldGrid},
};
use crate::{
    domain::*,
    math::{order, vector},
    models::{Lazy, options::Options},
    params::{CohGroup, CohParams, Group},
    snapshot::Market,
};

/// Clearing days behind the median volume.
pub(crate) const VOLUME_DAYS: usize = 20;

words!(
    /// In the order in which a tie is settled.
    VolatilityType { Ewma = "ewma", Default = "default", Bottom = "bottom", Minimum = "minimum", WrongWay = "wrong_way" }
);

#[derive(Clone, Debug)]
pub(crate) struct Range {
    /// In the underlying's own currency; a currency's price is in the base.
    pub price: f64,
    /// Units of that currency per one of the base.
    pub rate: f64,
    /// The daily volatility of each type that applies, by `VolatilityType`.
    pub candidates: [Option<f64>; 5],
    pub volatility_type: VolatilityType,
    /// Daily.
    pub sigma: f64,
    pub mean: f64,
    pub move_up: f64,
    pub move_down: f64,
    /// Of a bond, whose moves and volatility are those of its yield.
    pub yields: Option<Box<YieldGrid>>,
}

impl Range {
    /// Takes the largest of the `candidates`.
    pub fn new(
        price: f64,
        rate: f64,
        mean: f64,
        candidates: [Option<f64>; 5],
        params: &CohGroup,
    ) -> Self {
        let (mut volatility_type, mut sigma) = (VolatilityType::Default, 0.0);
        for (kind, candidate) in VolatilityType::ALL.iter().zip(candidates) {
            if let Some(larger) = candidate.filter(|candidate| *candidate > sigma) {
                (volatility_type, sigma) = (*kind, larger);
            }
        }
        let (move_up, move_down) = (
            params.sigmas_up * sigma,
            (params.sigmas_down * sigma).min(1.0),
        );
        Self {
            price,
            rate,
            candidates,
            volatility_type,
            sigma,
            mean,
            move_up,
            move_down,
            yields: None,
        }
    }

    /// The relative move of a grid row.
    pub fn row_move(&self, row: usize) -> f64 {
        let steps = CENTRE as f64 - row as f64;
        (if steps > 0.0 {
            self.move_up
        } else {
            self.move_down
        }) * steps
            / CENTRE as f64
    }

    pub fn row_price(&self, row: usize) -> f64 {
        self.cell_price(row, COLUMNS / 2)
    }

    pub fn cell_price(&self, row: usize, column: usize) -> f64 {
        self.yields.as_ref().map_or_else(
            || self.price * (1.0 + self.row_move(row)),
            |yields| yields.prices[row][column],
        )
    }

    /// The relative move at which the references put the underlying, for a return `r`.
    pub fn relative_move(&self, r: f64) -> f64 {
        if self.yields.is_some() { r } else { r.exp_m1() }
    }

    /// The row nearest to a relative move. A tie goes outward.
    pub fn nearest_row(&self, relative_move: f64) -> usize {
        let reach = if relative_move > 0.0 {
            self.move_up
        } else {
            self.move_down
        };
        (CENTRE as f64
            - (relative_move / reach * CENTRE as f64)
                .round()
                .clamp(-(CENTRE as f64), CENTRE as f64)) as usize
    }
}

/// What an instrument's long history says, which few parameters change.
pub(crate) struct Background {
    market: Market,
    bottom_days: usize,
    deviations: Lazy<Option<f64>>,
    volumes: Lazy<Option<f64>>,
}

impl Background {
    pub fn new(market: &Market, bottom_days: usize) -> Self {
        let instruments = market.snapshot.instruments.len();
        Self {
            market: market.clone(),
            bottom_days,
            deviations: Lazy::new(instruments),
            volumes: Lazy::new(instruments),
        }
    }

    fn deviation(&self, id: InstrumentId) -> Option<f64> {
        let returns = || {
            Some(vector::last(
                self.market.history(id).returns_to(self.market.t?),
                self.bottom_days,
            ))
        };
        *self
            .deviations
            .get(id.index(), || vector::sample_deviation(returns()?))
    }

    /// 0 if trading has dried up; none if the instrument never had a volume.
    pub fn median_volume(&self, id: InstrumentId) -> Option<f64> {
        *self.volumes.get(id.index(), || {
            let volumes = self.market.history(id).volumes_to(self.market.t?);
            let recent = vector::last(volumes, VOLUME_DAYS)
                .iter()
                .copied()
                .filter(|volume| !volume.is_nan());
            order::median(recent.collect())
                .or_else(|| volumes.iter().any(|volume| !volume.is_nan()).then_some(0.0))
        })
    }
}

/// Every underlying's range, for one run and one set of parameters.
pub(crate) struct Universe {
    pub market: Market,
    pub params: CohParams,
    pub ewmas: Arc<Ewmas>,
    pub background: Arc<Background>,
    pub options: Arc<Options>,
    ranges: Lazy<Result<Range, String>>,
    unit_grids: Lazy<Result<Box<Grid>, String>>,
}

impl Universe {
    pub fn new(
        options: Arc<Options>,
        params: &CohParams,
        ewmas: Arc<Ewmas>,
        background: Arc<Background>,
    ) -> Self {
        let (market, slots) = (options.market.clone(), Underlying::slots(&options.market));
        Self {
            market,
            params: params.clone(),
            ewmas,
            background,
            options,
            ranges: Lazy::new(slots),
            unit_grids: Lazy::new(slots),
        }
    }

    /// One unit of a future or an option across its underlying's own `range`, priced once for all accounts.
    pub fn unit_grid(&self, id: InstrumentId, range: &Range) -> Result<&Grid, String> {
        self.unit_grids
            .get(id.index(), || {
                super::derivatives::unit_grid(&self.options, id, range).map(Box::new)
            })
            .as_deref()
            .map_err(String::clone)
    }

    pub fn range(&self, underlying: Underlying) -> Result<&Range, String> {
        self.ranges
            .get(underlying.slot(&self.market), || self.measure(underlying))
            .as_ref()
            .map_err(String::clone)
    }

    /// The range of a share in the hands of its own issuer.
    pub fn wrong_way(&self, range: &Range) -> Range {
        let mut candidates = range.candidates;
        candidates[VolatilityType::WrongWay as usize] =
            Some(self.params.wrong_way_vol / self.params.yearly());
        Range::new(
            range.price,
            range.rate,
            range.mean,
            candidates,
            &self.params.equity,
        )
    }

    fn measure(&self, underlying: Underlying) -> Result<Range, String> {
        let (market, group) = (&self.market, underlying.group(&self.market.snapshot));
        let (params, daily) = (self.params.of(group), |yearly: f64| {
            yearly / self.params.yearly()
        });
        let range = |price: f64, rate: f64, bottom: Option<f64>, minimum: f64| {
            let ewma = self.ewmas.get(underlying);
            let default = ewma.sigma.is_none().then(|| daily(params.default_vol));
            Range::new(
                price,
                rate,
                ewma.mean,
                [ewma.sigma, default, bottom, Some(minimum), None],
                params,
            )
        };
        let spanning = |min_range: f64| min_range / params.sigmas_up.min(params.sigmas_down);
        let id = match underlying {
            Underlying::Instrument(id) => id,
            Underlying::Currency(currency) => {
                return Ok(range(
                    market.rate(currency)?.recip(),
                    1.0,
                    params.bottom_vol.map(daily),
                    spanning(params.min_range),
                ));
            }
        };
        let instrument = &market.snapshot[id];
        let (price, rate) = (market.price(id)?, market.rate(instrument.currency)?);
        if price <= 0.0 {
            return Err(format!(
                "{} is at {price}, and a grid needs a price above zero",
                instrument.id
            ));
        }
        if group == Group::FixedIncome {
            let flows = market.flows(id)?;
            let bottom = instrument
                .bottom_vol
                .or_else(|| yields::bucket_vol(instrument, market.day(), params))
                .or(params.bottom_vol);
            let mut range = range(
                price,
                rate,
                bottom.map(daily),
                yields::minimum_sigma(&flows, price, params),
            );
            // Unlike a price, a yield may fall below zero.
            range.move_down = params.sigmas_down * range.sigma;
            range.yields = Some(Box::new(YieldGrid::new(&flows, &range, params)));
            return Ok(range);
        }
        let min_range = match instrument.kind {
            Kind::Certificate => params.min_range_certificate,
            Kind::Warrant => params.min_range_warrant,
            _ => params.min_range,
        };
        let bottom = instrument
            .bottom_vol
            .map(daily)
            .or_else(|| self.background.deviation(id));
        Ok(range(price, rate, bottom, spanning(min_range)))
    }
}
