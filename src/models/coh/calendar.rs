//! The charge on futures that are long in one expiry and short in another.
//!
//! A grid moves all futures on its underlying by the same share, so such a spread has next to no haircut. EuroCCP's
//! description has no charge for it. We take that of KELER CCP, Margining methodology on the derivative markets,
//! "Spread parameter across expiries".

use std::collections::BTreeMap;

use super::{
    portfolio::{Holding, Portfolio},
    underlying::Underlying,
    universe::Universe,
};
use crate::{
    domain::*,
    math::Bounded,
    models::{
        book::Position,
        derivatives::{ExpirySpreads, Scan, expiry_pairs, product_terms},
    },
};

/// What the charge for one unit is from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ChargeBasis {
    /// The product's own `calendar_charge`.
    Product,
    /// A share of the product's scan range, which is this many price points.
    ScanRange(f64),
    /// Without a product or a scan range, a share of what the grid moves a future by at most: this many points.
    Grid(f64),
}

/// The charge for one unit that is spread across expiries.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UnitCharge {
    pub basis: ChargeBasis,
    /// In price points.
    pub points: f64,
    /// Units of their currency per one of the base.
    pub rate: f64,
}

/// An account's futures of one product on one underlying, where they offset each other.
#[derive(Clone, Debug)]
pub(crate) struct CalendarSpread {
    pub underlying: Underlying,
    /// None for the futures that belong to no product.
    pub product: Option<ProductId>,
    pub futures: Vec<InstrumentId>,
    /// The sums of the net units of the expiries that are long, and of those that are short.
    pub long_units: f64,
    pub short_units: f64,
    pub spreads: ExpirySpreads,
    pub unit_charge: UnitCharge,
}

impl CalendarSpread {
    /// The units that are spread: min(Σ long, Σ short).
    pub fn units(&self) -> f64 {
        self.long_units.at_most(self.short_units)
    }

    /// Units × the charge for one, in the base currency.
    pub fn charge(&self) -> f64 {
        self.spreads.charge(self.unit_charge.points) / self.unit_charge.rate
    }
}

/// All of a portfolio's spreads, in order of underlying and product.
pub(super) fn spreads(
    universe: &Universe,
    scan: &Scan,
    portfolio: &Portfolio,
) -> Result<Vec<CalendarSpread>, Unvalued> {
    let mut spreads = Vec::new();
    for holding in portfolio.holdings().filter(|holding| !holding.linear) {
        for (product, futures) in futures_by_product(universe, portfolio, holding) {
            let nets = units_by_expiry(universe, &futures);
            let long_units: f64 = nets.values().map(|net| net.at_least(0.0)).sum();
            let short_units: f64 = nets.values().map(|net| (-net).at_least(0.0)).sum();
            if long_units == 0.0 || short_units == 0.0 {
                continue;
            }
            let unit_charge = match product.and_then(|product| products_charge(scan, product)) {
                Some(charge) => charge,
                None => grids_charge(universe, scan, holding, &futures)?,
            };
            let pairs = product.map(|product| expiry_pairs(scan.market(), &scan.params, product));
            spreads.push(CalendarSpread {
                spreads: ExpirySpreads::new(&nets, &pairs.unwrap_or_default()),
                underlying: holding.underlying,
                product,
                futures: futures.iter().map(|future| future.instrument).collect(),
                long_units,
                short_units,
                unit_charge,
            });
        }
    }
    Ok(spreads)
}

fn futures_by_product<'a>(
    universe: &Universe,
    portfolio: &'a Portfolio,
    holding: &Holding,
) -> BTreeMap<Option<ProductId>, Vec<&'a Position>> {
    let mut futures = BTreeMap::<Option<ProductId>, Vec<&Position>>::new();
    for (position, _) in portfolio.legs(holding) {
        let instrument = &universe.market[position.instrument];
        if instrument.kind == Kind::Future {
            futures
                .entry(instrument.product)
                .or_default()
                .push(position);
        }
    }
    futures
}

fn units_by_expiry(universe: &Universe, futures: &[&Position]) -> BTreeMap<Option<Day>, f64> {
    let mut nets = BTreeMap::<Option<Day>, f64>::new();
    for future in futures {
        let expiry = universe.market[future.instrument].expiry;
        *nets.entry(expiry).or_default() += future.units;
    }
    nets
}

/// The charge that the model `derivatives` asks; none if the product has neither a charge nor a scan range.
fn products_charge(scan: &Scan, product: ProductId) -> Option<UnitCharge> {
    let market = scan.market();
    let terms = product_terms(market, &scan.params, product)?;
    if let Some(points) = terms.calendar_charge {
        return Some(UnitCharge {
            basis: ChargeBasis::Product,
            points,
            rate: market.rate(market[terms.underlying].currency).ok()?,
        });
    }
    let ranges = scan.ranges(product).ok()?;
    Some(UnitCharge {
        basis: ChargeBasis::ScanRange(ranges.price_scan),
        points: ranges.calendar_charge,
        rate: ranges.rate,
    })
}

/// The same share of the grid's range as a product pays of its scan range, for the future that moves most.
fn grids_charge(
    universe: &Universe,
    scan: &Scan,
    holding: &Holding,
    futures: &[&Position],
) -> Result<UnitCharge, Unvalued> {
    let range = universe.range(holding.underlying)?;
    let mut largest_move = 0.0;
    let mut rate = 1.0;
    for future in futures {
        let grid = universe.unit_grid(future.instrument, range)?;
        let moves = grid.as_flattened().iter().map(|change| change.abs());
        let own_move = moves.fold(0.0, f64::at_least);
        if own_move / future.rate > largest_move / rate {
            largest_move = own_move;
            rate = future.rate;
        }
    }
    Ok(UnitCharge {
        basis: ChargeBasis::Grid(largest_move),
        points: scan.params.calendar_share * largest_move,
        rate,
    })
}
