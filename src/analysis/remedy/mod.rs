//! The cheapest remedy: the values of some parameters that reach a coverage at the least margin.
//!
//! | Module | Job |
//! |---|---|
//! | [`question`] | what is asked |
//! | [`levers`] | the values that each parameter may take |
//! | [`trials`] | what one choice of them costs and covers |
//! | [`bounds`] | the search along the levers that only ever raise margins |
//! | [`search`] | the search across all levers |
//! | [`candidates`] | the best few choices side by side, and the same search one period earlier |

mod bounds;
mod candidates;
mod levers;
mod question;
mod search;
mod trials;

pub(crate) use candidates::{Candidate, Holdout, Remedies, Role};
pub(crate) use question::{
    Goal, Question, RemedyError, find_test, read_coverage, read_peak_to_trough,
};
