//! The register of parameters: its values, their timelines, the decisions, and those that are proposed.

mod decision;
mod effect;
mod proposal;
mod screen;
mod timeline;

pub(crate) use decision::{adoption, decision, notice};
pub(crate) use proposal::proposal;
pub(crate) use screen::{departures, outlook, page};
pub(crate) use timeline::timeline;
