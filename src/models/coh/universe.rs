//! Every underlying's range, for one run and one set of parameters.

use std::sync::Arc;

use super::{
    background::Background,
    derivatives,
    ewma::{EwmaSettings, Ewmas},
    fit::Fitter,
    grid::Grid,
    range::{Quote, ScanningRange, Volatilities},
    underlying::{PerUnderlying, Underlying},
    yields,
};
use crate::{
    domain::*,
    market::Market,
    math::{Bounded, bond::Flows},
    models::options::Options,
    params::{CohGroup, CohParams, MinRangeOn},
    work::{Cache, Lazy, Shared, Stage},
};

pub(crate) struct Universe {
    pub market: Market,
    pub params: CohParams,
    pub ewmas: Arc<Ewmas>,
    pub(super) fitter: Arc<Fitter>,
    pub background: Arc<Background>,
    pub options: Arc<Options>,
    ranges: PerUnderlying<Result<ScanningRange, Unvalued>>,
    unit_grids: Lazy<Result<Box<Grid>, Unvalued>>,
}

impl Stage for Universe {
    type Inputs = (Market, CohParams);

    fn compute((market, params): &Self::Inputs, cache: &Cache) -> Self {
        let ewmas = cache.stage((market.unmixed(), EwmaSettings::of(params)));
        Self {
            market: market.clone(),
            params: params.clone(),
            fitter: cache.stage((Shared::new(&ewmas), params.pca_scope)),
            ewmas,
            background: cache.stage((market.unmixed(), params.bottom_days, params.bottom_update)),
            options: cache.stage(market.clone()),
            ranges: PerUnderlying::new(market),
            unit_grids: Lazy::new(market.instrument_count()),
        }
    }
}

/// The floors under an underlying's daily volatility.
struct Floors {
    bottom: Option<f64>,
    minimum: f64,
}

/// What a bond's minimum range asks of its yield.
struct BondMinimum {
    sigma: f64,
    /// The furthest relative fall of the yield that this volatility may cause.
    furthest_fall: f64,
}

impl BondMinimum {
    /// EuroCCP, Margin Model User Manual, section 7, does not say whether the range is of the price or of the yield.
    fn new(flows: &Flows, price: f64, params: &CohGroup) -> Self {
        if params.min_range_on == Some(MinRangeOn::Yield) {
            return Self {
                sigma: minimum_sigma(params.min_range, params),
                furthest_fall: f64::INFINITY,
            };
        }
        Self {
            sigma: yields::minimum_sigma(flows, price, params),
            furthest_fall: yields::furthest_minimum_fall(flows, price, params),
        }
    }
}

impl Universe {
    pub fn range(&self, underlying: Underlying) -> Result<&ScanningRange, Unvalued> {
        let range = self.ranges.get(underlying, || match underlying {
            Underlying::Currency(currency) => self.currency_range(currency),
            Underlying::Instrument(id) if self.market[id].kind == Kind::Bond => self.bond_range(id),
            Underlying::Instrument(id) => self.equity_range(id),
        });
        range.as_ref().map_err(Unvalued::clone)
    }

    /// The range of a share in the hands of its own issuer.
    ///
    /// EuroCCP, Margin Model User Manual, section 5.4.
    pub(super) fn wrong_way_range(&self, range: &ScanningRange) -> Result<ScanningRange, Unvalued> {
        range.with_wrong_way(self.daily(self.params.wrong_way_vol), &self.params.equity)
    }

    /// One unit of a future or an option across its underlying's own `range`, priced once for all accounts.
    pub(super) fn unit_grid(
        &self,
        id: InstrumentId,
        range: &ScanningRange,
    ) -> Result<&Grid, Unvalued> {
        let price = || derivatives::unit_grid(&self.options, id, range).map(Box::new);
        self.unit_grids
            .get(id.index(), price)
            .as_deref()
            .map_err(Unvalued::clone)
    }

    /// A foreign currency is priced at 1 ÷ its rate.
    ///
    /// EuroCCP, Margin Model User Manual, section 4.3.1.
    fn currency_range(&self, currency: Currency) -> Result<ScanningRange, Unvalued> {
        let params = &self.params.currency;
        let quote = Quote {
            price: self.market.rate(currency)?.recip(),
            rate: 1.0,
        };
        let floors = Floors {
            bottom: params.bottom_vol.map(|yearly| self.daily(yearly)),
            minimum: minimum_sigma(params.min_range, params),
        };
        self.range_of(Underlying::Currency(currency), quote, floors, params)
    }

    fn equity_range(&self, id: InstrumentId) -> Result<ScanningRange, Unvalued> {
        let params = &self.params.equity;
        let quote = self.quote(id)?;
        let min_range = match self.market[id].kind {
            Kind::Certificate => params.min_range_certificate,
            Kind::Warrant => params.min_range_warrant,
            _ => params.min_range,
        };
        let own_bottom = self.market[id].bottom_vol.map(|yearly| self.daily(yearly));
        let floors = Floors {
            bottom: own_bottom.or_else(|| self.background.bottom_volatility(id)),
            minimum: minimum_sigma(min_range, params),
        };
        self.range_of(Underlying::Instrument(id), quote, floors, params)
    }

    fn bond_range(&self, id: InstrumentId) -> Result<ScanningRange, Unvalued> {
        let params = &self.params.fixed_income;
        let quote = self.quote(id)?;
        let flows = self.market.flows(id)?;
        let bond = &self.market[id];
        let bottom = bond
            .bottom_vol
            .or_else(|| yields::bucket_vol(bond, self.market.day(), params))
            .or(params.bottom_vol);
        let minimum = BondMinimum::new(&flows, quote.price, params);
        let floors = Floors {
            bottom: bottom.map(|yearly| self.daily(yearly)),
            minimum: minimum.sigma,
        };
        let range = self.range_of(Underlying::Instrument(id), quote, floors, params)?;
        Ok(range.of_yield(&flows, minimum.furthest_fall, params))
    }

    fn quote(&self, id: InstrumentId) -> Result<Quote, Unvalued> {
        let price = self.market.price(id)?;
        let rate = self.market.rate(self.market[id].currency)?;
        if price <= 0.0 {
            let instrument = self.market[id].id.clone();
            return Err(Unvalued::NoGrid { instrument, price });
        }
        Ok(Quote { price, rate })
    }

    fn range_of(
        &self,
        underlying: Underlying,
        quote: Quote,
        floors: Floors,
        params: &CohGroup,
    ) -> Result<ScanningRange, Unvalued> {
        let ewma = self.ewmas.get(underlying);
        let volatilities = Volatilities {
            ewma: ewma.sigma,
            default: ewma.sigma.is_none().then(|| self.daily(params.default_vol)),
            bottom: floors.bottom,
            minimum: floors.minimum,
            wrong_way: None,
        };
        ScanningRange::new(quote, ewma.mean, volatilities, params)
    }

    /// A yearly volatility ÷ √days_per_year.
    fn daily(&self, yearly: f64) -> f64 {
        yearly / self.params.yearly()
    }
}

/// The daily volatility at which the shorter side of the grid spans `min_range`.
///
/// EuroCCP, Margin Model User Manual, section 7, gives the ranges; its reports show them as floors under the volatility.
fn minimum_sigma(min_range: f64, params: &CohGroup) -> f64 {
    min_range / params.sigmas_up.at_most(params.sigmas_down)
}
