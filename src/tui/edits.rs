//! The what-if in hand: its undo history, and keeping it safe while it is unsaved.

use super::app::App;
use crate::{
    domain::InstrumentId,
    engine::{Change, Edit, WhatIf},
    params::{Key, Overrides},
    report::page::{Link, Tone},
};

pub(super) struct Edits {
    history: Vec<WhatIf>,
    at: usize,
    /// As last saved or loaded.
    saved: Vec<Edit>,
}

impl Edits {
    pub fn new(what_if: WhatIf) -> Self {
        Self {
            saved: what_if.edits.clone(),
            history: vec![what_if],
            at: 0,
        }
    }

    pub fn current(&self) -> &WhatIf {
        &self.history[self.at]
    }

    pub fn is_unsaved(&self) -> bool {
        !self.current().edits.is_empty() && self.current().edits != self.saved
    }

    pub fn can_undo(&self) -> bool {
        self.at > 0
    }

    pub fn can_redo(&self) -> bool {
        self.at + 1 < self.history.len()
    }

    pub fn mark_saved(&mut self, name: Option<String>) {
        self.history[self.at].name = name;
        self.saved = self.current().edits.clone();
    }
}

impl App {
    /// The baseline's parameters, and the what-if's.
    pub fn parameters(&self) -> (Overrides, Overrides) {
        let baseline = self
            .snapshot()
            .map(|snapshot| snapshot.params.clone())
            .unwrap_or_default();
        let edited = self.edits.current().overrides(&baseline);
        (baseline, edited)
    }

    /// Changes the what-if as one step that can be undone.
    pub fn edit(&mut self, change: impl FnOnce(&mut WhatIf)) {
        let mut next = self.edits.current().clone();
        change(&mut next);
        if next.edits.is_empty() {
            next.name = None;
        }
        if next != *self.edits.current() {
            self.edits.history.truncate(self.edits.at + 1);
            self.edits.history.push(next);
            self.move_to(self.edits.at + 1);
        }
    }

    pub fn set_parameter(&mut self, key: Key, value: toml::Value) -> Result<(), String> {
        let snapshot = self.snapshot()?;
        snapshot.check_key(&key)?;
        self.message = key
            .legal_warning(&value)
            .map(|warning| (warning, Tone::Warn));
        self.edit(|what_if| what_if.set(&snapshot.params, key, value));
        Ok(())
    }

    /// The suspected tick that the cursor or the page is on.
    pub fn tick(&self) -> Option<(InstrumentId, std::ops::Range<usize>)> {
        let tick = |link: &Link| {
            if let Link::Tick(id, t, days) = *link {
                Some((id, t..t + days))
            } else {
                None
            }
        };
        self.pane()
            .target()
            .and_then(tick)
            .or_else(|| tick(&self.pane().link))
    }

    pub fn exclude_tick(&mut self) -> Result<(), String> {
        let (snapshot, (id, days)) = (
            self.snapshot()?,
            self.tick()
                .ok_or("Choose a suspected bad tick on the Data screen first")?,
        );
        let key = Key::parse(&format!("pamp.instrument.\"{}\".exclude", snapshot[id].id))?;
        let mut dates = self
            .parameters()
            .1
            .get(&key)
            .and_then(|known| known.as_array().cloned())
            .unwrap_or_default();
        let new: Vec<toml::Value> = snapshot.prices.days[days]
            .iter()
            .map(|day| day.to_string().into())
            .filter(|day| !dates.contains(day))
            .collect();
        dates.extend(new);
        self.edit(|what_if| {
            _ = what_if
                .push(Change::Parameter {
                    key: key.clone(),
                    value: dates.into(),
                })
                .reason
                .get_or_insert("suspected bad tick".into())
        });
        let at = self.edits.current().find(&key);
        at.into_iter().for_each(|at| self.ask_reason(at));
        Ok(())
    }

    pub fn undo(&mut self) -> Result<(), String> {
        self.edits
            .at
            .checked_sub(1)
            .map(|before| self.move_to(before))
            .ok_or_else(|| "Nothing to undo".into())
    }

    pub fn redo(&mut self) -> Result<(), String> {
        self.edits
            .can_redo()
            .then(|| self.move_to(self.edits.at + 1))
            .ok_or_else(|| "Nothing to redo".into())
    }

    fn move_to(&mut self, at: usize) {
        self.edits.at = at;
        self.show_baseline = false;
        self.keep_draft();
        self.refresh();
    }

    pub fn keep_draft(&mut self) {
        if self.edits.is_unsaved() {
            let kept = self.store.keep_draft(&self.folder, self.edits.current());
            self.complain(kept);
        } else {
            self.store.drop_draft();
        }
    }
}
