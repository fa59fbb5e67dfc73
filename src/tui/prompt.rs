//! The line at the bottom that takes typed text, and questions that take yes or no.

use crossterm::event::{KeyCode, KeyEvent};
use tui_input::{Input, InputRequest};

use super::{
    app::{App, Effect},
    keys,
    palette::Choice,
    store::Orphan,
};
use crate::{params::Key, report::page::Tone};

/// A paste is cut off here.
const LONGEST_INPUT: usize = 2000;

pub(super) enum Purpose {
    Palette,
    Filter,
    Value(Key),
    /// For the what-if's edit at this place.
    Reason(usize),
}

pub(super) struct Prompt {
    pub purpose: Purpose,
    pub input: Input,
    pub choices: Vec<Choice>,
    /// The completion that the arrows have picked.
    pub picked: Option<usize>,
    /// From this byte on the text is only a suggestion, which typing replaces.
    pub offered_from: Option<usize>,
}

impl Prompt {
    pub fn new(purpose: Purpose, text: &str) -> Self {
        Self {
            purpose,
            input: Input::new(text.into()),
            choices: Vec::new(),
            picked: None,
            offered_from: None,
        }
    }

    fn drop_offer(&mut self) {
        if let Some(from) = self.offered_from.take() {
            self.input = Input::new(self.input.value()[..from].into());
        }
    }

    pub fn label(&self) -> String {
        match &self.purpose {
            Purpose::Palette => ":".into(),
            Purpose::Filter => "Filter: ".into(),
            Purpose::Value(key) => format!("{key} = "),
            Purpose::Reason(_) => "Reason: ".into(),
        }
    }
}

pub(super) struct Question {
    pub text: String,
    pub deed: Deed,
}

/// What yes does.
pub(super) enum Deed {
    Quit,
    CancelReport,
    Restore(Orphan),
    /// Repeats a command, which may now replace its file.
    Replace(String),
}

impl Deed {
    pub fn keys(&self) -> &'static str {
        match self {
            Self::Quit => "q quit   w save first   Esc stay",
            Self::CancelReport => "y cancel it   Esc let it finish",
            Self::Restore(_) => "y restore   n discard   Esc decide next time",
            Self::Replace(_) => "y replace   Esc keep",
        }
    }
}

impl App {
    pub fn open_palette(&mut self, text: &str) {
        self.prompt = Some(Prompt::new(Purpose::Palette, text));
        self.prompt_changed();
    }

    /// Opens the palette on a command with a suggestion for its argument.
    pub fn offer(&mut self, command: &str, argument: &str) {
        self.open_palette(&format!("{command} {argument}"));
        self.prompt
            .iter_mut()
            .for_each(|prompt| prompt.offered_from = Some(command.len() + 1));
    }

    pub fn answer(&mut self, question: Question, key: KeyEvent) {
        match (keys::name(key).as_str(), question.deed) {
            ("q" | "y" | "Ctrl-c", Deed::Quit) => {
                self.store.drop_draft();
                self.effects.push(Effect::Quit);
            }
            ("y", Deed::CancelReport) => self.effects.push(Effect::CancelReport),
            ("w", Deed::Quit) => self.open_palette("save "),
            ("y" | "Enter", Deed::Restore(orphan)) => {
                self.edit(|what_if| what_if.clone_from(&orphan.what_if));
                orphan.discard();
            }
            ("n", Deed::Restore(orphan)) => orphan.discard(),
            ("y", Deed::Replace(line)) => {
                let outcome = self.command(&line, true);
                self.complain(outcome);
            }
            ("Esc" | "n" | "q" | "Ctrl-c", _) => {}
            (_, deed) => self.question = Some(Question { deed, ..question }),
        }
    }

    pub fn paste(&mut self, text: &str) {
        let Some(prompt) = &mut self.prompt else {
            return self.message = Some((
                "Pasted text goes into a prompt: press : or / first".into(),
                Tone::Warn,
            ));
        };
        prompt.drop_offer();
        for letter in text
            .trim()
            .chars()
            .take(LONGEST_INPUT.saturating_sub(prompt.input.value().len()))
        {
            prompt
                .input
                .handle(InputRequest::InsertChar(if letter.is_control() {
                    ' '
                } else {
                    letter
                }));
        }
        self.prompt_changed();
    }

    pub fn type_key(&mut self, key: KeyEvent) {
        let Some(prompt) = &mut self.prompt else {
            return;
        };
        if keys::typed(key).is_some() {
            prompt.drop_offer();
        }
        prompt.offered_from = None;
        let count = prompt.choices.len();
        let request = match (key.code, keys::name(key).as_str()) {
            (KeyCode::Enter, _) => return self.submit(),
            (_, "Esc" | "Ctrl-c") => {
                prompt.input.reset();
                self.prompt_changed();
                return self.prompt = None;
            }
            (KeyCode::Down, _) if count > 0 => {
                return prompt.picked = Some(prompt.picked.map_or(0, |at| (at + 1) % count));
            }
            (KeyCode::Up, _) if count > 0 => {
                return prompt.picked = Some(
                    prompt
                        .picked
                        .map_or(count - 1, |at| (at + count - 1) % count),
                );
            }
            (KeyCode::Tab, _) if count > 0 => {
                prompt.input = Input::new(prompt.choices[prompt.picked.unwrap_or(0)].line.clone());
                return self.prompt_changed();
            }
            (KeyCode::Backspace, _) | (_, "Ctrl-h") => InputRequest::DeletePrevChar,
            (KeyCode::Delete, _) => InputRequest::DeleteNextChar,
            (KeyCode::Left, _) => InputRequest::GoToPrevChar,
            (KeyCode::Right, _) => InputRequest::GoToNextChar,
            (_, "Home" | "Ctrl-a") => InputRequest::GoToStart,
            (_, "End" | "Ctrl-e") => InputRequest::GoToEnd,
            (_, "Ctrl-w") => InputRequest::DeletePrevWord,
            (_, "Ctrl-u") => InputRequest::DeleteLine,
            _ => match keys::typed(key).filter(|letter| !letter.is_control()) {
                Some(letter) => InputRequest::InsertChar(letter),
                None => return,
            },
        };
        prompt.input.handle(request);
        self.prompt_changed();
    }

    fn prompt_changed(&mut self) {
        let Some(mut prompt) = self.prompt.take() else {
            return;
        };
        match prompt.purpose {
            Purpose::Palette => {
                (prompt.choices, prompt.picked) = (self.complete(prompt.input.value()), None)
            }
            Purpose::Filter => self.set_filter(prompt.input.value()),
            _ => {}
        }
        self.prompt = Some(prompt);
    }

    pub fn set_filter(&mut self, filter: &str) {
        if let Some(editor) = self.editor.as_mut().filter(|editor| editor.focused) {
            editor.set_filter(filter);
        } else if let Some((table, list)) = self.pane_mut().table() {
            (list.filter, list.cursor) = (filter.into(), 0);
            list.arrange(table);
        }
    }

    /// A refused line stays in the prompt, to be corrected.
    fn submit(&mut self) {
        let Some(prompt) = self.prompt.take() else {
            return;
        };
        let text = prompt.input.value().trim();
        let outcome = match &prompt.purpose {
            Purpose::Palette => self.choose(text, &prompt.choices, prompt.picked),
            Purpose::Filter => Ok(()),
            Purpose::Value(_) if text.is_empty() => Ok(()),
            Purpose::Value(key) => key
                .read_typed(text)
                .map_err(String::from)
                .and_then(|value| self.set_parameter(key.clone(), value)),
            Purpose::Reason(at) => {
                let reason = (!text.is_empty()).then(|| text.to_owned());
                self.edit(|what_if| {
                    what_if
                        .edits
                        .get_mut(*at)
                        .into_iter()
                        .for_each(|edit| edit.reason.clone_from(&reason))
                });
                Ok(())
            }
        };
        if outcome.is_err() {
            self.complain(outcome);
            self.prompt = Some(prompt);
        }
    }
}
