//! The drill of a default: who pays, what each account loses, and the cash that it takes.

pub(super) mod account;
pub(super) mod cash;
mod closing;
mod layers;
mod screen;

pub(super) use screen::page;
