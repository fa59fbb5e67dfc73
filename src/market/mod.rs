//! A snapshot as one run sees it.
//!
//! The types here keep the snapshot to themselves and hand out only what was known at the run's moment. A model is
//! given nothing else, so it cannot reach a later day. There are three, so that a result can be cached under no more
//! than it can read:
//!
//! - [`Market`] has prices, FX rates and the terms of instruments;
//! - [`Blotter`] adds the accounts' trades;
//! - [`Ledger`] adds the members' ratings and the collateral.
//!
//! Every close, volume, trade and pledge comes in the units of the run's day: splits and dividends up to that day are
//! in it, and later ones are not. Only what joins the figures of two markets has to restate them.

mod affiliates;
mod auctions;
mod blotter;
mod contracts;
mod digest;
mod fx;
mod history;
mod ledger;
mod prices;
mod provenance;
mod reference;
mod units;
mod view;

pub(crate) use affiliates::Affiliates;
pub(crate) use auctions::{AuctionSpread, ZonePrices};
pub(crate) use blotter::Blotter;
pub(crate) use digest::PastDigests;
pub(crate) use history::{Closes, PriceHistory};
pub(crate) use ledger::{CashEdit, Ledger, Rating, RatingEdit};
pub(crate) use prices::{Mend, PriceMove};
pub(crate) use units::AppliedAction;
pub(crate) use view::Market;
