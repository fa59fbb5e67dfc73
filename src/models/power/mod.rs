//! CCP Austria's margin for the electricity spot market: the mean and the fluctuation of an account's daily payments.
//!
//! The source is CCP Austria, Margin Calculation Methodology, Electricity Spot Market, version 1.3 of 18 October 2023.
//! [`margin`] has its chapter 1, with the payments of the [`lookback`] and the horizon from [`calendar`]. [`limits`]
//! has the position limits of its chapter 3, which value orders with the price [`buffers`].

pub(crate) mod buffers;
pub(crate) mod calendar;
pub(crate) mod limits;
mod lookback;
mod margin;
mod method;
pub(crate) mod payments;

pub(crate) use margin::PowerMargin;
pub(crate) use method::Power;
