//! The what-if in hand, with its undo history.

use crate::{
    domain::Day,
    engine::{Edit, WhatIf},
};

/// The what-if as it is, as it was before each edit, and as it was before each undo.
pub(in crate::tui) struct Edits {
    current: WhatIf,
    earlier: Vec<WhatIf>,
    undone: Vec<WhatIf>,
    /// The edits as they were last saved or loaded.
    saved: Vec<Edit>,
}

impl Edits {
    pub fn new(what_if: WhatIf) -> Self {
        Self {
            saved: what_if.edits.clone(),
            current: what_if,
            earlier: Vec::new(),
            undone: Vec::new(),
        }
    }

    pub fn current(&self) -> &WhatIf {
        &self.current
    }

    /// Whether the what-if is the baseline.
    pub fn is_empty(&self) -> bool {
        self.current.edits.is_empty()
    }

    pub fn is_unsaved(&self) -> bool {
        !self.is_empty() && self.current.edits != self.saved
    }

    pub fn mark_saved(&mut self, name: Option<String>) {
        self.current.name = name;
        self.saved = self.current.edits.clone();
    }

    /// Changes the what-if as one step that can be undone. False if that leaves it as it was.
    pub fn apply(&mut self, change: impl FnOnce(&mut WhatIf)) -> bool {
        let mut next = self.current.clone();
        change(&mut next);
        if next.edits.is_empty() {
            next.name = None;
        }
        if next == self.current {
            return false;
        }
        self.earlier
            .push(std::mem::replace(&mut self.current, next));
        self.undone.clear();
        true
    }

    pub fn can_undo(&self) -> bool {
        !self.earlier.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.undone.is_empty()
    }

    /// False if there is nothing to undo.
    pub fn undo(&mut self) -> bool {
        let Some(earlier) = self.earlier.pop() else {
            return false;
        };
        self.undone
            .push(std::mem::replace(&mut self.current, earlier));
        true
    }

    /// False if there is nothing to redo.
    pub fn redo(&mut self) -> bool {
        let Some(undone) = self.undone.pop() else {
            return false;
        };
        self.earlier
            .push(std::mem::replace(&mut self.current, undone));
        true
    }
}

/// The what-if that was adopted last, whose committee pack can still be written.
pub(in crate::tui) struct Adopted {
    pub what_if: WhatIf,
    pub effective: Day,
}
