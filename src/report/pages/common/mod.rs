//! What several screens share. Nothing here knows a screen or a model's pages.

mod accounts;
mod actions;
mod call;
mod doubts;
mod option;
mod position_steps;
mod price_chart;
mod risk_factor;
mod wording;

pub(super) use accounts::{
    COLLATERAL_TILE, Totals, account_table, account_tiles, quiet_zero, used,
};
pub(super) use actions::add_actions_panel;
pub(super) use call::{call_terms, less};
pub(super) use doubts::{at_stake, confirmed_doubts, open_doubts};
pub(super) use option::{option_terms, points};
pub(super) use position_steps::{conversion, gain_terms, in_base};
pub(super) use price_chart::price_chart;
pub(super) use risk_factor::derivation;
pub(super) use wording::{awaited, lacking, operand};
