//! What a choice of parameters costs and covers: across values, and in search of a goal.

mod axes;
mod grid;
mod point;
mod seek;
mod yardstick;

pub(crate) use axes::{Axes, SweepError, read_goal};
pub(crate) use grid::Sweep;
pub(crate) use point::Point;
pub(crate) use seek::Seek;
pub(crate) use yardstick::Yardstick;
