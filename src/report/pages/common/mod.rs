//! What several screens share. Nothing here knows a screen or a model's pages.

mod wording;

pub(super) use wording::{awaited, lacking, operand};
