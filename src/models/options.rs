//! Each option series with its model and its volatility, found once and shared by every account and method.

use std::{collections::BTreeMap, sync::OnceLock};

use super::Lazy;
use crate::{
    domain::*,
    math::{option::Contract, order, vector},
    snapshot::Market,
};

/// No shift takes a volatility below this.
pub(crate) const LOWEST_VOLATILITY: f64 = 0.01;
/// How an option without a volatility of its own gets one from its underlying.
const HISTORICAL_RETURNS: usize = 250;
const DAYS_A_YEAR: f64 = 260.0;

words!(VolatilitySource {
    Given = "given", Implied = "implied", Neighbour = "nearest strike", Underlying = "underlying", Expiry = "expiry day",
});

#[derive(Clone, Copy, Debug)]
pub(crate) struct Series {
    pub contract: Contract,
    pub underlying: InstrumentId,
    pub spot: f64,
    pub volatility: f64,
    pub source: VolatilitySource,
    /// By the model, now.
    pub value: f64,
}

impl Series {
    /// The gain per unit if the underlying moves by a share of itself and the volatility by a factor.
    pub fn gain(&self, relative_move: f64, volatility_factor: f64) -> f64 {
        self.contract
            .at(self.shifted(volatility_factor))
            .value(self.spot * (1.0 + relative_move))
            - self.value
    }

    pub fn shifted(&self, factor: f64) -> f64 {
        if factor == 1.0 {
            self.volatility
        } else {
            (self.volatility * factor).max(LOWEST_VOLATILITY)
        }
    }
}

#[derive(Default)]
struct Chain {
    options: Vec<InstrumentId>,
    usual: OnceLock<Option<f64>>,
}

/// By underlying and expiry.
type Chains = BTreeMap<(Option<InstrumentId>, Option<Day>), Chain>;

pub(crate) struct Options {
    pub market: Market,
    own: Lazy<Option<(f64, VolatilitySource)>>,
    series: Lazy<Result<Series, String>>,
    chains: OnceLock<Chains>,
}

impl Options {
    pub fn new(market: &Market) -> Self {
        let slots = market
            .snapshot
            .instruments
            .iter()
            .rposition(|instrument| instrument.kind == Kind::Option)
            .map_or(0, |last| last + 1);
        Self {
            market: market.clone(),
            own: Lazy::new(slots),
            series: Lazy::new(slots),
            chains: OnceLock::new(),
        }
    }

    /// `id` must be an option.
    pub fn get(&self, id: InstrumentId) -> Result<&Series, String> {
        let price = || {
            let (contract, underlying, spot) = self.contract(id)?;
            let found = self
                .own_volatility(id)
                .or_else(|| self.nearest(id, &contract))
                .or_else(|| self.historical(id));
            let missing = || {
                format!(
                    "{} has no volatility: none fits its close, and its underlying has no history",
                    self.market.snapshot[id].id
                )
            };
            let (volatility, source) = if contract.years > 0.0 {
                found.ok_or_else(missing)?
            } else {
                (0.0, VolatilitySource::Expiry)
            };
            Ok(Series {
                contract,
                underlying,
                spot,
                volatility,
                source,
                value: contract.at(volatility).value(spot),
            })
        };
        self.series
            .get(id.index(), price)
            .as_ref()
            .map_err(String::clone)
    }

    /// The price of any instrument after a relative move. Of an option, that is the move of what it is on.
    pub fn moved(
        &self,
        id: InstrumentId,
        price: f64,
        relative: f64,
        volatility_factor: f64,
    ) -> Result<f64, String> {
        Ok(match self.market.snapshot[id].kind {
            Kind::Option => (price + self.get(id)?.gain(relative, volatility_factor)).max(0.0),
            _ => price + price.abs() * relative,
        })
    }

    fn contract(&self, id: InstrumentId) -> Result<(Contract, InstrumentId, f64), String> {
        let (market, instrument) = (&self.market, &self.market.snapshot[id]);
        let found = instrument
            .option
            .zip(instrument.expiry)
            .zip(market.underlying(id));
        let ((terms, expiry), underlying) = found.ok_or_else(|| {
            format!(
                "{} has no underlying, and no product that names one",
                instrument.id
            )
        })?;
        let spot = market.price(underlying)?;
        if spot <= 0.0 {
            return Err(format!(
                "{} cannot be valued: its underlying is at {spot}, and the option models need a price above zero",
                instrument.id
            ));
        }
        let (rate, dividend_yield) = market
            .product_of(id)
            .map_or((0.0, 0.0), |product| (product.rate, product.dividend_yield));
        let contract = Contract {
            sign: if terms.right == Right::Call {
                1.0
            } else {
                -1.0
            },
            american: terms.style == Style::American,
            strike: terms.strike,
            years: f64::from((expiry - market.pricing(id).day()).max(0)) / 365.0,
            rate,
            carry: if market.snapshot[underlying].kind == Kind::Future {
                0.0
            } else {
                rate - dividend_yield
            },
        };
        Ok((contract, underlying, spot))
    }

    fn own_volatility(&self, id: InstrumentId) -> Option<(f64, VolatilitySource)> {
        *self.own.get(id.index(), || {
            let given = self
                .market
                .snapshot
                .prices
                .implied_vols
                .get(&(id, self.market.pricing(id).price_day()))
                .map(|vol| (*vol, VolatilitySource::Given));
            given.or_else(|| {
                let (contract, _, spot) = self.contract(id).ok()?;
                Some((
                    contract.implied_volatility(spot, self.market.price(id).ok()?)?,
                    VolatilitySource::Implied,
                ))
            })
        })
    }

    /// The options on the same underlying and expiry, `id` among them.
    fn chain(&self, id: InstrumentId) -> Option<&Chain> {
        let (market, snapshot) = (&self.market, &self.market.snapshot);
        let key = |id: InstrumentId| (market.underlying(id), snapshot[id].expiry);
        let chains = self.chains.get_or_init(|| {
            let mut chains = Chains::new();
            snapshot
                .instrument_ids()
                .filter(|id| snapshot[*id].kind == Kind::Option)
                .for_each(|id| chains.entry(key(id)).or_default().options.push(id));
            chains
        });
        chains.get(&key(id))
    }

    /// Of two strikes equally near, the higher volatility.
    fn nearest(&self, id: InstrumentId, contract: &Contract) -> Option<(f64, VolatilitySource)> {
        let candidate = |other: &InstrumentId| {
            let strike = self.market.snapshot[*other].option?.strike;
            Some((
                (strike - contract.strike).abs(),
                self.own_volatility(*other)?.0,
            ))
        };
        let best = self
            .chain(id)?
            .options
            .iter()
            .filter_map(candidate)
            .min_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
        best.map(|(_, volatility)| (volatility, VolatilitySource::Neighbour))
    }

    /// The median of its chain; with fewer than three volatilities there, that of its underlying.
    pub fn usual_volatility(&self, id: InstrumentId) -> Option<f64> {
        let chain = self.chain(id)?;
        *chain.usual.get_or_init(|| {
            let own: Vec<f64> = chain
                .options
                .iter()
                .filter_map(|other| Some(self.own_volatility(*other)?.0))
                .collect();
            if own.len() < 3 {
                Some(self.historical(id)?.0)
            } else {
                order::median(own)
            }
        })
    }

    /// From the last year of the longest history among what the option is on.
    fn historical(&self, id: InstrumentId) -> Option<(f64, VolatilitySource)> {
        let longest = self
            .market
            .chain(id)
            .skip(1)
            .max_by_key(|underlying| self.market.closes(*underlying).len())?;
        let deviation = vector::sample_deviation(vector::last(
            self.market.history(longest).returns_to(self.market.t?),
            HISTORICAL_RETURNS,
        ))?;
        (deviation > 0.0).then(|| (deviation * DAYS_A_YEAR.sqrt(), VolatilitySource::Underlying))
    }
}
