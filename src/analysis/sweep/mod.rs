//! What a choice of parameters costs and covers, across values.

mod axes;
mod grid;
mod point;

pub(crate) use axes::{Axes, Choice, SweepError};
pub(crate) use grid::Sweep;
pub(crate) use point::{Bench, Point};
