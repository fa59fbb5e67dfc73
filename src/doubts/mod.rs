//! What looks wrong in the input, and how far each account's figures can be trusted.
//!
//! Doubts are pointed out and never repaired: a share can really double in a day. They are about the files, so prices
//! are examined as they were loaded, without a what-if's shocks.
//!
//! | Module | Doubts about |
//! |---|---|
//! | [`jumps`], [`stale`], [`closes`] | one instrument's closes, with the market's move from [`peers`] |
//! | [`marks`] | intraday marks |
//! | [`contracts`] | futures, options and related instruments |
//! | [`products`] | the parameters of a product |
//! | [`spreads`] | credits that the legs' correlation does not bear out |
//! | [`rates`] | FX rates |
//! | [`prices`] | all of these, for whatever a holding's value rests on |
//! | [`rows`] | single trades and pledges |
//! | [`activity`] | days without trades or pledges |
//! | [`house`] | whole tables and files |
//!
//! A doubt about a price is a [`concern`], which says what it can reach. [`exposure`] values what an account has at
//! [`stake`], and [`trust`] turns that into each account's certainty.

mod activity;
mod closes;
mod concern;
mod contracts;
mod exposure;
mod house;
mod jumps;
mod marks;
mod peers;
mod prices;
mod products;
mod rates;
mod rows;
mod spreads;
mod stake;
mod stale;
mod trust;

pub(crate) use closes::{CloseDoubt, Examiner, Suspicion};
pub(crate) use exposure::Holdings;
pub(crate) use house::{no_scenarios, old_prices};
pub(crate) use jumps::JumpKind;
pub(crate) use spreads::weak_spread;
pub(crate) use stake::Stake;
pub(crate) use stale::without_repeats;
pub(crate) use trust::{Checks, HouseDoubt, Trust, Verdict};
