//! Doing work once, and stopping it: caches, progress and cancellation. Nothing here knows about margins.

mod cache;
mod job;
mod lazy;
mod recent;
mod shared;
mod store;

pub(crate) use cache::{Cache, Stage};
pub(crate) use job::{Job, Stop};
pub(crate) use lazy::Lazy;
pub(crate) use recent::Recent;
pub(crate) use shared::Shared;
pub(crate) use store::Store;
