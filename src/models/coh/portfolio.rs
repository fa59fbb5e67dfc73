//! An account's positions, gathered by underlying.

use std::{collections::BTreeMap, ops::Range, sync::Arc};

use rust_decimal::Decimal;

use super::underlying::{PerGroup, Underlying, group_of};
use crate::{
    domain::*,
    market::Market,
    math::Bounded,
    models::book::{Book, Position},
    params::Group,
    snapshot::Relation,
};

/// Fractional quantities that net exactly leave a rounding error, under this share of them.
const NETTING_ERROR: f64 = 1e-13;

/// How a position takes part in its underlying's grid.
///
/// EuroCCP, Margin Model User Manual, sections 6.1 and 6.2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LegRole {
    /// It is the underlying itself, or `equal_to` it, and is netted into its quantity.
    Netted,
    /// It is `absolute_to` the underlying, and moves by the same amount of money.
    Absolute,
    /// It is a future or an option on the underlying, and is repriced in each cell.
    Derivative,
}

/// A position as a part of a holding.
#[derive(Clone, Copy, Debug)]
struct Leg {
    underlying: InstrumentId,
    /// Its place in the book.
    position: u32,
    role: LegRole,
}

/// All that an account has in one underlying.
#[derive(Clone, Debug)]
pub(crate) struct Holding {
    pub underlying: Underlying,
    /// The net of the netted legs; of a currency, the exposure in it.
    pub units: f64,
    /// The overlapping position: min(Σ longs, Σ shorts) of the netted legs.
    pub offset_units: f64,
    /// All of its legs are netted, so its P/L is a straight line.
    pub linear: bool,
    /// It is a share issued by the account's member.
    pub wrong_way: bool,
    /// Its places among the portfolio's legs.
    legs: Range<u32>,
}

#[derive(Debug)]
pub(crate) struct Portfolio {
    pub book: Arc<Book>,
    /// The holdings that have a grid, in the order of their ids.
    pub groups: PerGroup<Vec<Holding>>,
    /// Holdings that net to nothing, and so pay only their spread charge.
    netted_out: Vec<Holding>,
    /// The unpaid gain of all positions, in the base currency.
    pub variation_margin: f64,
    /// Some leg is a future or an option.
    pub(super) has_derivatives: bool,
    /// In order of underlying.
    legs: Vec<Leg>,
}

impl Portfolio {
    pub(super) fn new(market: &Market, book: &Arc<Book>) -> Result<Self, Unvalued> {
        let legs = legs(market, book)?;
        let mut groups = PerGroup::<Vec<Holding>>::default();
        let mut netted_out = Vec::new();
        let mut start = 0;
        for own_legs in legs.chunk_by(|one, next| one.underlying == next.underlying) {
            let holding = gather(market, book, own_legs, start);
            start = holding.legs.end;
            if holding.linear && holding.units == 0.0 {
                netted_out.push(holding);
            } else {
                groups[group_of(market.kind(own_legs[0].underlying))].push(holding);
            }
        }
        let gains = gains_by_currency(book);
        groups[Group::Currency] = currency_holdings(market.base(), &gains);
        Ok(Self {
            book: book.clone(),
            groups,
            netted_out,
            variation_margin: variation_margin(market, &gains)?,
            has_derivatives: legs.iter().any(|leg| leg.role == LegRole::Derivative),
            legs,
        })
    }

    /// The positions that a holding is made of.
    pub fn legs(&self, holding: &Holding) -> impl Iterator<Item = (&Position, LegRole)> + use<'_> {
        let legs = &self.legs[holding.legs.start as usize..holding.legs.end as usize];
        legs.iter()
            .map(|leg| (&self.book.positions[leg.position as usize], leg.role))
    }

    /// All holdings, with a grid or without.
    pub fn holdings(&self) -> impl Iterator<Item = &Holding> {
        self.groups.iter().flatten().chain(&self.netted_out)
    }
}

/// Σ (value − initial value), for each currency.
fn gains_by_currency(book: &Book) -> BTreeMap<Currency, Decimal> {
    let mut gains = BTreeMap::<Currency, Decimal>::new();
    for position in &book.positions {
        *gains.entry(position.currency).or_default() += position.gain();
    }
    gains
}

/// The variation margin: the unrealised profit or loss, in the base currency.
///
/// EuroCCP, Margin Model User Manual, section 4.1.
fn variation_margin(market: &Market, gains: &BTreeMap<Currency, Decimal>) -> Result<f64, Unvalued> {
    let mut sum = 0.0;
    for (currency, gain) in gains {
        sum += float(*gain) / market.rate(*currency)?;
    }
    Ok(sum)
}

/// The exposure in each foreign currency: the positions' market value plus their unsettled cash, which is their gain.
///
/// EuroCCP, Margin Model User Manual, section 4.3.1.
fn currency_holdings(base: Currency, gains: &BTreeMap<Currency, Decimal>) -> Vec<Holding> {
    let exposed = gains
        .iter()
        .filter(|(currency, gain)| **currency != base && !gain.is_zero());
    let holdings = exposed.map(|(currency, gain)| Holding {
        underlying: Underlying::Currency(*currency),
        units: float(*gain),
        offset_units: 0.0,
        linear: true,
        wrong_way: false,
        legs: 0..0,
    });
    holdings.collect()
}

/// The positions that have not netted to zero, in order of underlying.
fn legs(market: &Market, book: &Book) -> Result<Vec<Leg>, Unvalued> {
    let mut legs = Vec::with_capacity(book.positions.len());
    for (place, position) in (0..).zip(&book.positions) {
        if position.units != 0.0 {
            let (underlying, role) = grid_of(market, position.instrument)?;
            legs.push(Leg {
                underlying,
                position: place,
                role,
            });
        }
    }
    legs.sort_by_key(|leg| leg.underlying);
    Ok(legs)
}

/// The underlying whose grid an instrument joins, and how.
fn grid_of(market: &Market, id: InstrumentId) -> Result<(InstrumentId, LegRole), Unvalued> {
    if !market.kind(id).is_derivative() {
        return Ok(match market.relation(id)? {
            None => (id, LegRole::Netted),
            Some(Relation::EqualTo(primary)) => (primary, LegRole::Netted),
            Some(Relation::AbsoluteTo(primary)) => (primary, LegRole::Absolute),
        });
    }
    let root = market.root(id);
    if market[root].kind == Kind::Option {
        let instrument = market[id].id.clone();
        return Err(Unvalued::NoUnderlying { instrument });
    }
    Ok(match market.relation(root)? {
        Some(Relation::EqualTo(primary)) => (primary, LegRole::Derivative),
        Some(Relation::AbsoluteTo(_)) | None => (root, LegRole::Derivative),
    })
}

/// One underlying's `legs` as a holding. `start` is the place of the first among the portfolio's legs.
fn gather(market: &Market, book: &Book, legs: &[Leg], start: u32) -> Holding {
    let underlying = legs[0].underlying;
    let mut longs = 0.0;
    let mut shorts = 0.0;
    let mut wrong_way = is_own_share(market, book.account, underlying);
    for leg in legs {
        let position = &book.positions[leg.position as usize];
        wrong_way |= is_own_share(market, book.account, position.instrument);
        if leg.role == LegRole::Netted {
            longs += position.units.at_least(0.0);
            shorts += (-position.units).at_least(0.0);
        }
    }
    let net: f64 = longs - shorts;
    Holding {
        underlying: Underlying::Instrument(underlying),
        units: if net.abs() < NETTING_ERROR * longs {
            0.0
        } else {
            net
        },
        offset_units: longs.at_most(shorts),
        linear: legs.iter().all(|leg| leg.role == LegRole::Netted),
        wrong_way,
        legs: start..start + legs.len() as u32,
    }
}

fn is_own_share(market: &Market, account: AccountId, id: InstrumentId) -> bool {
    market.kind(id) == Kind::Equity && market.is_own_issue(account, id)
}
