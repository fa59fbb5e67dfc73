//! The parameter editor, which stands beside the page.

use crate::{
    analysis::{backtest::Yardstick, backtest::parameters::Family},
    params::Key,
};

/// A list of parameters, with a cursor and a filter.
pub(in crate::tui) struct Editor {
    /// Keys go to it, and not to the page.
    pub focused: bool,
    all_keys: Vec<Key>,
    /// The keys that pass the filter.
    keys: Vec<Key>,
    filter: String,
    cursor: usize,
    /// The first line in sight; none until the first frame puts the cursor's section at the top.
    pub top: Option<usize>,
    /// The topic of the page that it last stood beside.
    pub topic: String,
}

impl Editor {
    /// The back-test that judges a parameter which sets no margin of its own.
    pub const USUAL_YARDSTICK: Yardstick = Yardstick::Parts(Family::Instruments);

    /// An editor of some keys, with its cursor on `wanted`, or else on the first that starts with `topic`.
    pub fn new(mut keys: Vec<Key>, wanted: Option<&Key>, topic: &str) -> Self {
        keys.extend(wanted.cloned());
        keys.sort_by_cached_key(|key| (key.section_order(), key.clone()));
        keys.dedup();
        let cursor = keys.iter().position(|key| match wanted {
            Some(wanted) => key == wanted,
            None => key.to_string().starts_with(topic),
        });
        Self {
            focused: true,
            all_keys: keys.clone(),
            keys,
            filter: String::new(),
            cursor: cursor.unwrap_or(0),
            top: None,
            topic: topic.into(),
        }
    }

    /// The keys that pass the filter.
    pub fn keys(&self) -> &[Key] {
        &self.keys
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn selected(&self) -> Option<&Key> {
        self.keys.get(self.cursor)
    }

    /// Puts the cursor on a place, or on the last key if there are not that many.
    pub fn select(&mut self, place: usize) {
        self.cursor = place.min(self.keys.len().saturating_sub(1));
    }

    pub fn move_by(&mut self, rows: isize) {
        self.select(self.cursor.saturating_add_signed(rows));
    }

    /// The back-test that judges the selected parameter.
    pub fn yardstick(&self) -> Yardstick {
        match self.selected().map(|key| Yardstick::of(&[key])) {
            // All accounts' coverage has a line of its own already.
            None | Some(Yardstick::Accounts(None)) => Self::USUAL_YARDSTICK,
            Some(own) => own,
        }
    }

    pub fn filter(&self) -> &str {
        &self.filter
    }

    /// Keeps the keys that hold every word of the filter; if none does, those whose meaning helps to.
    pub fn set_filter(&mut self, filter: &str) {
        self.filter = filter.into();
        self.keys = self.matching(Key::to_string);
        if self.keys.is_empty() {
            self.keys = self.matching(|key| format!("{key} {}", key.spec().meaning));
        }
        self.cursor = 0;
        self.top = None;
    }

    fn matching(&self, text_of: impl Fn(&Key) -> String) -> Vec<Key> {
        let filter = self.filter.to_lowercase();
        let mut keys = self.all_keys.clone();
        keys.retain(|key| {
            let text = text_of(key).to_lowercase();
            filter.split_whitespace().all(|word| text.contains(word))
        });
        keys
    }
}
