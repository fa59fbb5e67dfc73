//! Questions that take more than one run to answer.

use crate::engine::Engine;

/// The engine, and the answers worth keeping between one screen and the next.
#[derive(Default)]
pub(crate) struct Desk {
    pub engine: Engine,
}
