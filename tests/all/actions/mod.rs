//! Splits and dividends.

mod by_hand;
mod files;
mod twins;
