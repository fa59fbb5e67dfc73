//! The parameter panel's state, and what keys do in it.

use super::{
    app::App,
    keys::Action,
    prompt::{Prompt, Purpose},
};
use crate::{
    analysis::{
        backtest::parameters::Family,
        sweep::{Axes, Yardstick},
    },
    params::Key,
    report::page::Link,
};

pub(super) struct Editor {
    pub focused: bool,
    all: Vec<Key>,
    /// Those that pass the filter.
    pub keys: Vec<Key>,
    pub filter: String,
    pub cursor: usize,
    /// The first line on show; none until the first frame puts the cursor's section at the top.
    pub top: Option<usize>,
    /// Of the page that it last stood beside.
    topic: String,
}

impl Editor {
    /// For a parameter that sets no margin of its own.
    pub const USUAL_YARDSTICK: Yardstick = Yardstick::Parts(Family::Instruments);

    /// The back-test that judges the selected parameter.
    pub fn yardstick(&self) -> Yardstick {
        let own = self.selected().map(|key| Yardstick::of(&[key]));
        own.filter(|own| *own != Yardstick::Accounts(None))
            .unwrap_or(Self::USUAL_YARDSTICK)
    }

    pub fn selected(&self) -> Option<&Key> {
        self.keys.get(self.cursor)
    }

    pub fn set_filter(&mut self, filter: &str) {
        let words: Vec<String> = filter
            .to_lowercase()
            .split_whitespace()
            .map(str::to_owned)
            .collect();
        let matches = |text: String| words.iter().all(|word| text.to_lowercase().contains(word));
        self.keys = self
            .all
            .iter()
            .filter(|key| matches(key.to_string()))
            .cloned()
            .collect();
        if self.keys.is_empty() {
            self.keys = self
                .all
                .iter()
                .filter(|key| matches(format!("{key} {}", key.spec().meaning)))
                .cloned()
                .collect();
        }
        (self.filter, self.cursor, self.top) = (filter.into(), 0, None);
    }

    pub fn move_by(&mut self, rows: isize) {
        self.cursor = self
            .cursor
            .saturating_add_signed(rows)
            .min(self.keys.len().saturating_sub(1));
    }
}

impl App {
    /// Opens the panel at `wanted`, or else at what matters on the page.
    pub fn open_editor(&mut self, wanted: Option<&Key>) {
        if let Err(why) = self.snapshot() {
            return self.complain(Err(why));
        }
        let page = self.pane().page.as_ref();
        let own = page
            .and_then(|page| page.own_parameters.as_ref())
            .map(|own| Key::for_id(own.prefix, &own.id))
            .unwrap_or_default();
        let mut all = [
            self.parameters().1.keys(),
            own,
            wanted.into_iter().cloned().collect(),
        ]
        .concat();
        all.sort_by_cached_key(|key| (Key::section_order(key), key.clone()));
        all.dedup();
        let topic = page.map_or("", |page| page.topic.as_str());
        let cursor = all.iter().position(|key| {
            wanted.map_or_else(
                || key.to_string().starts_with(topic),
                |wanted| key == wanted,
            )
        });
        self.editor = Some(Editor {
            focused: true,
            keys: all.clone(),
            all,
            filter: String::new(),
            cursor: cursor.unwrap_or(0),
            top: None,
            topic: topic.into(),
        });
        self.refresh();
    }

    /// The panel goes along to what matters on a new page, unless it stands on an edit whose effect is being watched.
    pub fn follow_topic(&mut self) {
        let topic = self
            .pane()
            .page
            .as_ref()
            .map(|page| page.topic.clone())
            .unwrap_or_default();
        let Some(editor) = self
            .editor
            .as_mut()
            .filter(|editor| !topic.is_empty() && editor.topic != topic)
        else {
            return;
        };
        let (focused, watched) = (
            editor.focused,
            editor
                .selected()
                .and_then(|key| self.edits.current().find(key))
                .is_some(),
        );
        editor.topic = topic;
        if !watched && editor.filter.is_empty() {
            self.open_editor(None);
            self.editor
                .iter_mut()
                .for_each(|editor| editor.focused = focused);
        }
    }

    /// False if the action is not the panel's own.
    pub fn act_in_editor(&mut self, action: Action, typed: Option<char>) -> bool {
        let Some(editor) = &mut self.editor else {
            return false;
        };
        match action {
            Action::Up => editor.move_by(-1),
            Action::Down => editor.move_by(1),
            Action::PageUp => editor.move_by(-10),
            Action::PageDown => editor.move_by(10),
            Action::Home => editor.move_by(isize::MIN),
            Action::End => editor.move_by(isize::MAX),
            Action::Back if !editor.filter.is_empty() => editor.set_filter(""),
            Action::Back => self.close_editor(),
            Action::Left
            | Action::Right
            | Action::TypeValue
            | Action::Reset
            | Action::Reason
            | Action::Sweep
            | Action::Seek => {
                if let Some(key) = editor.selected().cloned() {
                    let outcome = self.change(key, action, typed);
                    self.complain(outcome);
                }
            }
            _ => return false,
        }
        true
    }

    fn change(&mut self, key: Key, action: Action, typed: Option<char>) -> Result<(), String> {
        let value = self.parameters().1.get(&key).cloned();
        match action {
            Action::Left | Action::Right => {
                let stepped = key.step(value.as_ref(), if action == Action::Left { -1 } else { 1 });
                return self.set_parameter(
                    key,
                    stepped.ok_or("This one has no steps: press Enter and type a value")?,
                );
            }
            Action::Sweep => {
                let axes = Axes::new(vec![(key.clone(), Axes::around(&key, value.as_ref(), 5))]);
                let Ok(axes) = axes else {
                    self.open_palette(&format!("sweep {key} "));
                    return Ok(());
                };
                self.editor = None;
                self.open(Link::Sweep(axes));
            }
            Action::Seek => self.open_palette(&format!("seek {key} 99.5%")),
            Action::Reset => self.edit(|what_if| what_if.reset(&key)),
            Action::Reason => {
                let at = self.edits.current().find(&key);
                self.ask_reason(at.ok_or("A reason goes with a change: change the value first")?);
            }
            _ => {
                // A list is usually changed in one place, so it is offered for editing; a number is typed afresh.
                let list = value
                    .filter(|value| value.as_array().is_some_and(|entries| !entries.is_empty()));
                let text = typed
                    .map(String::from)
                    .or(list.map(|list| key.show(Some(&list))));
                self.prompt = Some(Prompt::new(Purpose::Value(key), &text.unwrap_or_default()));
            }
        }
        Ok(())
    }

    pub fn ask_reason(&mut self, edit: usize) {
        let reason = self
            .edits
            .current()
            .edits
            .get(edit)
            .and_then(|edit| edit.reason.clone());
        self.prompt = Some(Prompt::new(
            Purpose::Reason(edit),
            &reason.unwrap_or_default(),
        ));
    }
}
