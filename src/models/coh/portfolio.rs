//! An account's positions, gathered by underlying.

use std::{collections::BTreeMap, ops, sync::Arc};

use rust_decimal::Decimal;

use super::Underlying;
use crate::{
    domain::*,
    models::book::{Book, Position},
    params::Group,
    snapshot::{Market, Relation},
};

/// How a position takes part in its underlying's grid.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// The underlying itself, or `equal_to` it: netted into its quantity.
    Netted,
    /// `absolute_to` it: moves by the same amount of money.
    Absolute,
    /// A future or an option on it: repriced in each cell.
    Derivative,
}

#[derive(Clone, Debug)]
pub(crate) struct Holding {
    pub underlying: Underlying,
    /// The net of the netted legs; of a currency, the exposure in it.
    pub units: f64,
    /// min(Σ longs, Σ shorts) of the netted legs.
    pub offset_units: f64,
    /// All of its legs are netted, so its P/L is a straight line.
    pub linear: bool,
    /// A share issued by the account's member.
    pub wrong_way: bool,
    legs: ops::Range<u32>,
}

#[derive(Debug)]
pub(crate) struct Portfolio {
    pub book: Arc<Book>,
    /// By `Group`, in id order: the holdings that have a grid.
    pub groups: [Vec<Holding>; 3],
    /// Holdings that net to nothing, and so pay only their spread charge.
    pub netted_out: Vec<Holding>,
    pub variation_margin: f64,
    /// Each leg's underlying, its place in the book and its role, holding by holding.
    legs: Vec<(InstrumentId, u32, Role)>,
}

impl Portfolio {
    pub fn new(market: &Market, book: &Arc<Book>) -> Result<Self, String> {
        let held = (0..)
            .zip(&book.positions)
            .filter(|(_, position)| position.units != 0.0);
        let leg = |(at, position)| {
            place(market, position).map(|(underlying, role)| (underlying, at, role))
        };
        let mut legs = held.map(leg).collect::<Result<Vec<_>, String>>()?;
        legs.sort_by_key(|(underlying, ..)| *underlying);

        let (mut groups, mut netted_out, mut start) =
            (<[Vec<Holding>; 3]>::default(), Vec::new(), 0);
        for legs in legs.chunk_by(|a, b| a.0 == b.0) {
            let holding = gather(market, book, legs, start);
            start = holding.legs.end;
            let has_grid = holding.units != 0.0 || !holding.linear;
            if has_grid {
                &mut groups[holding.underlying.group(&market.snapshot) as usize]
            } else {
                &mut netted_out
            }
            .push(holding);
        }

        let mut gains = BTreeMap::<Currency, Decimal>::new();
        book.positions
            .iter()
            .for_each(|position| *gains.entry(position.currency).or_default() += position.gain());
        let mut variation_margin = 0.0;
        for (currency, gain) in gains {
            variation_margin += float(gain) / market.rate(currency)?;
            if currency != market.snapshot.base && !gain.is_zero() {
                let underlying = Underlying::Currency(currency);
                let holding = Holding {
                    underlying,
                    units: float(gain),
                    offset_units: 0.0,
                    linear: true,
                    wrong_way: false,
                    legs: 0..0,
                };
                groups[Group::Currency as usize].push(holding);
            }
        }
        Ok(Self {
            book: book.clone(),
            groups,
            netted_out,
            variation_margin,
            legs,
        })
    }

    pub fn legs(&self, holding: &Holding) -> impl Iterator<Item = (&Position, Role)> {
        let legs = &self.legs[holding.legs.start as usize..holding.legs.end as usize];
        legs.iter()
            .map(|(_, at, role)| (&self.book.positions[*at as usize], *role))
    }

    pub fn holdings(&self) -> impl Iterator<Item = &Holding> {
        self.groups.iter().flatten().chain(&self.netted_out)
    }
}

/// The underlying whose grid a position joins, and how.
fn place(market: &Market, position: &Position) -> Result<(InstrumentId, Role), String> {
    let instrument = &market.snapshot[position.instrument];
    if instrument.kind.is_derivative() {
        let root = market.root(position.instrument);
        return match (market.snapshot[root].kind, market.snapshot[root].relation) {
            (Kind::Option, _) => Err(format!(
                "{} has no underlying, and no product that names one",
                instrument.id
            )),
            (_, Some(Relation::EqualTo(primary))) => Ok((primary, Role::Derivative)),
            _ => Ok((root, Role::Derivative)),
        };
    }
    Ok(match instrument.relation {
        None => (position.instrument, Role::Netted),
        Some(Relation::EqualTo(primary)) => (primary, Role::Netted),
        Some(Relation::AbsoluteTo(primary)) => (primary, Role::Absolute),
    })
}

fn gather(market: &Market, book: &Book, legs: &[(InstrumentId, u32, Role)], start: u32) -> Holding {
    let positions = || {
        legs.iter()
            .map(|(_, at, role)| (&book.positions[*at as usize], *role))
    };
    let netted = || {
        positions()
            .filter(|(_, role)| *role == Role::Netted)
            .map(|(position, _)| position.units)
    };
    let (longs, shorts): (f64, f64) = (
        netted().map(|units| units.max(0.0)).sum(),
        netted().map(|units| (-units).max(0.0)).sum(),
    );
    let own_share = |id: InstrumentId| {
        market.snapshot[id].kind == Kind::Equity && market.is_own_issue(book.account, id)
    };
    Holding {
        underlying: Underlying::Instrument(legs[0].0),
        // Fractional quantities that net exactly leave a rounding error.
        units: if (longs - shorts).abs() < 1e-13 * longs {
            0.0
        } else {
            longs - shorts
        },
        offset_units: longs.min(shorts),
        linear: positions().all(|(_, role)| role == Role::Netted),
        wrong_way: own_share(legs[0].0)
            || positions().any(|(position, _)| own_share(position.instrument)),
        legs: start..start + legs.len() as u32,
    }
}
