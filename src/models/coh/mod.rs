//! EuroCCP's Correlation Haircut.
//!
//! The source is EuroCCP, Margin Model User Manual, version 2.1 of 3 November 2017. Each module imports only those
//! above it:
//!
//! | Module | Job |
//! |---|---|
//! | [`grid`], [`underlying`] | the 21 × 5 shape, and what a grid is of |
//! | [`yields`], [`ewma`], [`background`] | what an underlying's history says |
//! | [`range`] | the volatility used, and the prices that a grid spans |
//! | [`derivatives`], [`greeks`] | futures and options in a grid |
//! | [`universe`] | every underlying's range on one day |
//! | [`portfolio`], [`exposure`] | an account's positions by underlying, and their P/L grids |
//! | [`fit`], [`reference`] | the two-factor model that picks a cell from each grid |
//! | [`addons`], [`calendar`], [`large_position`] | the charges on top |
//! | [`line`], [`margin`] | an underlying's share, and the account's requirement |
//! | [`stages`], [`method`] | what is cached, and the model as the engine sees it |

pub(crate) mod addons;
mod background;
mod calendar;
mod derivatives;
mod ewma;
mod exposure;
mod fit;
mod greeks;
mod grid;
mod large_position;
mod line;
mod margin;
mod method;
mod portfolio;
mod range;
mod reference;
mod stages;
#[cfg(test)]
mod tests;
mod underlying;
mod universe;
mod yields;

pub(crate) use calendar::{CalendarSpread, ChargeBasis};
pub(crate) use fit::Loading;
pub(crate) use greeks::{Greeks, TIME_DECAY_DAYS};
pub(crate) use grid::{CENTRE, COLUMNS, Grid, GridCell, ROWS};
pub(crate) use large_position::LargePosition;
pub(crate) use line::{GroupMargin, UnderlyingMargin};
pub(crate) use margin::CohMargin;
pub(crate) use method::Coh;
pub(crate) use portfolio::{Holding, LegRole};
pub(crate) use range::{ScanningRange, VolatilityType};
pub(crate) use reference::{Interval, IntervalEnd};
pub(crate) use underlying::{Underlying, group_of};
pub(crate) use universe::Universe;
pub(crate) use yields::YieldGrid;
