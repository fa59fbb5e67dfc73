//! Each option series with its model and its volatility, found once and shared by every account and method.
//!
//! The clearing houses leave the choice of pricing formula to the literature, so these rules are ours.

use std::{collections::BTreeMap, sync::OnceLock};

use crate::{
    domain::*,
    market::{Market, PriceMove},
    math::{
        Bounded,
        option::{Contract, DAYS_PER_YEAR},
        order, vector,
    },
    work::{Cache, Lazy, Stage},
};

/// No shift takes a volatility below this.
pub(crate) const LOWEST_VOLATILITY: f64 = 0.01;
/// What stands for the volatility of an option on its expiry day, where a table needs one above zero.
const NEARLY_NO_VOLATILITY: f64 = 1e-6;
/// An option without a volatility of its own takes that of so many returns of its underlying.
const HISTORICAL_RETURNS: usize = 250;
const CLEARING_DAYS_PER_YEAR: f64 = 260.0;
/// With fewer volatilities in a chain, their median says nothing about what is usual.
const FEWEST_FOR_A_MEDIAN: usize = 3;

words!(
    /// Where an option's volatility is from, best first.
    VolatilitySource {
        Given = "given", Implied = "implied", Neighbour = "nearest strike", Underlying = "underlying",
        Expiry = "expiry day",
    }
);

#[derive(Clone, Copy, Debug)]
struct Volatility {
    yearly: f64,
    source: VolatilitySource,
}

/// An option with all the inputs of its model.
#[derive(Clone, Copy, Debug)]
pub(crate) struct OptionSeries {
    pub contract: Contract,
    pub underlying: InstrumentId,
    /// The price of the underlying.
    pub spot: f64,
    pub volatility: f64,
    pub source: VolatilitySource,
    /// What the model says that it is worth now.
    pub value: f64,
}

impl OptionSeries {
    /// The gain per unit if the underlying moves by a share of itself and the volatility by a factor.
    pub fn gain(&self, relative_move: f64, volatility_factor: f64) -> f64 {
        let pricer = self.contract.at(self.shifted(volatility_factor));
        pricer.value(self.spot * (1.0 + relative_move)) - self.value
    }

    /// Its volatility times a factor.
    pub fn shifted(&self, factor: f64) -> f64 {
        if factor == 1.0 {
            self.volatility
        } else {
            (self.volatility * factor).at_least(LOWEST_VOLATILITY)
        }
    }
}

/// The options on one underlying with one expiry.
#[derive(Default)]
struct Chain {
    options: Vec<InstrumentId>,
    usual_volatility: OnceLock<Option<f64>>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct ChainKey {
    underlying: Option<InstrumentId>,
    expiry: Option<Day>,
}

/// All the options of one market.
pub(crate) struct Options {
    pub market: Market,
    own_volatilities: Lazy<Option<Volatility>>,
    series: Lazy<Result<OptionSeries, Unvalued>>,
    chains: OnceLock<BTreeMap<ChainKey, Chain>>,
}

impl Stage for Options {
    type Inputs = Market;

    fn compute(market: &Market, _: &Cache) -> Self {
        Self::new(market)
    }
}

impl Options {
    pub fn new(market: &Market) -> Self {
        let options = market
            .instrument_ids()
            .filter(|id| market[*id].kind == Kind::Option);
        let slots = options.last().map_or(0, |last| last.index() + 1);
        Self {
            market: market.clone(),
            own_volatilities: Lazy::new(slots),
            series: Lazy::new(slots),
            chains: OnceLock::new(),
        }
    }

    /// `id` must be an option.
    pub fn get(&self, id: InstrumentId) -> Result<&OptionSeries, Unvalued> {
        let series = self.series.get(id.index(), || self.price(id));
        series.as_ref().map_err(Unvalued::clone)
    }

    /// The series of an instrument that is an option and can be valued.
    pub fn find(&self, id: InstrumentId) -> Option<&OptionSeries> {
        self.market[id].option?;
        self.get(id).ok()
    }

    /// The price of any instrument after a relative move. Of an option, that is the move of what it is on.
    pub fn moved(
        &self,
        id: InstrumentId,
        price: f64,
        relative: f64,
        volatility_factor: f64,
    ) -> Result<f64, Unvalued> {
        if self.market[id].kind == Kind::Option {
            let gain = self.get(id)?.gain(relative, volatility_factor);
            return Ok((price + gain).at_least(0.0));
        }
        Ok(price + price.abs() * relative)
    }

    /// The market with the day's prices times `factors`, one for each instrument.
    ///
    /// An option is repriced on its factor, at `volatility_factor` times the volatility that it had.
    pub fn shocked_market(
        &self,
        factors: &[f64],
        volatility_factor: impl Fn(InstrumentId) -> f64,
    ) -> Market {
        let mut moves = Vec::new();
        for (id, factor) in self.market.instrument_ids().zip(factors) {
            let shift = if self.market[id].option.is_some() {
                volatility_factor(id)
            } else {
                1.0
            };
            if *factor == 1.0 && shift == 1.0 {
                continue;
            }
            let volatility = self.find(id).map(|series| series.shifted(shift));
            moves.push(PriceMove {
                instrument: id,
                // An option that cannot be valued stays where it is, and makes its accounts incomplete by itself.
                new_price: Box::new(move |price| {
                    self.moved(id, price, factor - 1.0, shift).unwrap_or(price)
                }),
                volatility: volatility.map(|volatility| volatility.at_least(NEARLY_NO_VOLATILITY)),
            });
        }
        self.market.with_moved_prices(moves)
    }

    /// The median volatility of an option's chain; with too few volatilities there, that of its underlying.
    pub fn usual_volatility(&self, id: InstrumentId) -> Option<f64> {
        let chain = self.chain(id)?;
        *chain.usual_volatility.get_or_init(|| {
            let own = chain
                .options
                .iter()
                .filter_map(|other| self.own_volatility(*other));
            let own: Vec<f64> = own.map(|volatility| volatility.yearly).collect();
            if own.len() < FEWEST_FOR_A_MEDIAN {
                return Some(self.historical_volatility(id)?.yearly);
            }
            order::median(own)
        })
    }

    fn price(&self, id: InstrumentId) -> Result<OptionSeries, Unvalued> {
        let (contract, underlying, spot) = self.contract(id)?;
        let volatility = self.volatility(id, &contract)?;
        let value = contract.at(volatility.yearly).value(spot);
        if value.is_nan() {
            return Err(Unvalued::NotANumber);
        }
        Ok(OptionSeries {
            contract,
            underlying,
            spot,
            volatility: volatility.yearly,
            source: volatility.source,
            value,
        })
    }

    /// An option's contract, its underlying, and the price of that.
    fn contract(&self, id: InstrumentId) -> Result<(Contract, InstrumentId, f64), Unvalued> {
        let market = &self.market;
        let instrument = &market[id];
        let (Some(option), Some(strike), Some(expiry), Some(underlying)) = (
            instrument.option,
            market.strike(id),
            instrument.expiry,
            market.underlying(id),
        ) else {
            return Err(Unvalued::NoUnderlying {
                instrument: instrument.id.clone(),
            });
        };
        let spot = market.price(underlying)?;
        if spot <= 0.0 {
            return Err(Unvalued::UnderlyingNotPositive {
                option: instrument.id.clone(),
                spot,
            });
        }
        let terms = market.contract_terms(id);
        let rate = terms.map_or(0.0, |terms| terms.rate);
        let dividend_yield = terms.map_or(0.0, |terms| terms.dividend_yield);
        let days_left = (expiry - market.pricing(id).day()).max(0);
        let contract = Contract {
            right: option.right,
            style: option.style,
            strike,
            years: f64::from(days_left) / DAYS_PER_YEAR,
            rate,
            // A future's price already holds interest and dividends.
            carry: if market[underlying].kind == Kind::Future {
                0.0
            } else {
                rate - dividend_yield
            },
        };
        Ok((contract, underlying, spot))
    }

    /// Its own, else that of the nearest strike, else that of its underlying.
    fn volatility(&self, id: InstrumentId, contract: &Contract) -> Result<Volatility, Unvalued> {
        if contract.years <= 0.0 {
            return Ok(Volatility {
                yearly: 0.0,
                source: VolatilitySource::Expiry,
            });
        }
        self.own_volatility(id)
            .or_else(|| self.neighbours_volatility(id, contract.strike))
            .or_else(|| self.historical_volatility(id))
            .ok_or_else(|| Unvalued::NoVolatility {
                option: self.market[id].id.clone(),
            })
    }

    /// As the `prices` table gives it, else as the option's price implies.
    fn own_volatility(&self, id: InstrumentId) -> Option<Volatility> {
        *self.own_volatilities.get(id.index(), || {
            if let Some(yearly) = self.market.given_volatility(id) {
                let source = VolatilitySource::Given;
                return Some(Volatility { yearly, source });
            }
            let (contract, _, spot) = self.contract(id).ok()?;
            Some(Volatility {
                yearly: contract.implied_volatility(spot, self.market.price(id).ok()?)?,
                source: VolatilitySource::Implied,
            })
        })
    }

    /// That of the nearest strike in its chain. Of two strikes equally near, the higher volatility counts.
    fn neighbours_volatility(&self, id: InstrumentId, strike: f64) -> Option<Volatility> {
        let mut nearest: Option<(f64, f64)> = None;
        for other in &self.chain(id)?.options {
            let (Some(other_strike), Some(volatility)) =
                (self.market.strike(*other), self.own_volatility(*other))
            else {
                continue;
            };
            let distance = (other_strike - strike).abs();
            if nearest.is_none_or(|(least, yearly)| {
                distance < least || (distance == least && volatility.yearly > yearly)
            }) {
                nearest = Some((distance, volatility.yearly));
            }
        }
        Some(Volatility {
            yearly: nearest?.1,
            source: VolatilitySource::Neighbour,
        })
    }

    /// From the last year of the longest history among what the option is on.
    fn historical_volatility(&self, id: InstrumentId) -> Option<Volatility> {
        let underlyings = self.market.chain(id).skip(1);
        let longest = underlyings.max_by_key(|underlying| self.market.closes(*underlying).len())?;
        let returns = vector::last(self.market.history(longest).returns(), HISTORICAL_RETURNS);
        let deviation = vector::sample_deviation(returns).filter(|deviation| *deviation > 0.0)?;
        Some(Volatility {
            yearly: deviation * CLEARING_DAYS_PER_YEAR.sqrt(),
            source: VolatilitySource::Underlying,
        })
    }

    /// The options on the same underlying and expiry, `id` among them.
    fn chain(&self, id: InstrumentId) -> Option<&Chain> {
        self.chains
            .get_or_init(|| self.all_chains())
            .get(&self.chain_key(id))
    }

    fn all_chains(&self) -> BTreeMap<ChainKey, Chain> {
        let mut chains = BTreeMap::<ChainKey, Chain>::new();
        for id in self.market.instrument_ids() {
            if self.market[id].kind == Kind::Option {
                chains
                    .entry(self.chain_key(id))
                    .or_default()
                    .options
                    .push(id);
            }
        }
        chains
    }

    fn chain_key(&self, id: InstrumentId) -> ChainKey {
        ChainKey {
            underlying: self.market.underlying(id),
            expiry: self.market[id].expiry,
        }
    }
}
