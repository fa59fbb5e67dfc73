//! The line at the bottom that takes typed text.

use std::sync::Arc;

use tui_input::{Input, InputRequest};

use crate::{
    domain::{DoubtName, Word},
    params::{Decision, Key},
    snapshot::import::{ImportRequest, Setting},
    tui::keys::Direction,
};

/// A paste is cut off where the line would have more bytes than this.
const LONGEST_INPUT: usize = 2000;

/// What the typed text is for.
pub(in crate::tui) enum Purpose {
    Palette,
    Filter,
    /// The value of a parameter.
    Value(Key),
    /// The reason for the edit at this place in the what-if.
    Reason(usize),
    /// The reason why these doubts' data is right.
    Confirmation(Vec<DoubtName>),
    ImportSetting(Arc<ImportRequest>, Setting),
    /// One term of a decision that is being drawn up.
    Decision(Box<Decision>, DecisionTerm),
}

/// What is asked about a decision, in this order.
#[derive(Clone, Copy)]
pub(in crate::tui) enum DecisionTerm {
    Days,
    By,
    Reason,
}

/// One completion in the palette.
pub(in crate::tui) struct Choice {
    /// The whole line, once it is taken.
    pub line: String,
    /// What the list shows, and beside it a few words about that.
    pub word: String,
    pub about: String,
    /// No further argument is needed.
    pub is_complete: bool,
    /// Enter may take it in place of text that names nothing.
    pub may_be_guessed: bool,
}

/// A line that is being typed.
pub(in crate::tui) struct Prompt {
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

    /// What stands before the text.
    pub fn label(&self) -> String {
        match &self.purpose {
            Purpose::Palette => ":".into(),
            Purpose::Filter => "Filter: ".into(),
            Purpose::Value(key) => format!("{key} = "),
            Purpose::ImportSetting(_, setting) => {
                format!("--{} ({}): ", setting.word(), setting.about())
            }
            Purpose::Decision(draft, term) => match term {
                DecisionTerm::Days if draft.reviewed.is_empty() => {
                    "From (DATE, or DATE to DATE): ".into()
                }
                DecisionTerm::Days => "Reviewed on: ".into(),
                DecisionTerm::By => "Decided by: ".into(),
                DecisionTerm::Reason => "Reason (Enter records it): ".into(),
            },
            Purpose::Reason(_) => "Reason: ".into(),
            Purpose::Confirmation(doubts) => match doubts.as_slice() {
                [doubt] => format!("{} is right, because: ", doubt.subject),
                several => format!("All {} are right, because: ", several.len()),
            },
        }
    }

    /// Takes the suggested part off the line.
    pub fn drop_offer(&mut self) {
        if let Some(from) = self.offered_from.take() {
            self.input = Input::new(self.input.value()[..from].into());
        }
    }

    /// Inserts text, with spaces for its control characters, so that a line break in it runs nothing.
    pub fn paste(&mut self, text: &str) {
        self.drop_offer();
        let room = LONGEST_INPUT.saturating_sub(self.input.value().len());
        for letter in text.trim().chars().take(room) {
            let letter = if letter.is_control() { ' ' } else { letter };
            self.input.handle(InputRequest::InsertChar(letter));
        }
    }

    /// Picks the completion before or after, going round at the ends.
    pub fn pick(&mut self, direction: Direction) {
        let Some(last) = self.choices.len().checked_sub(1) else {
            return;
        };
        self.picked = Some(match (direction, self.picked) {
            (Direction::Forward, Some(picked)) if picked < last => picked + 1,
            (Direction::Forward, _) => 0,
            (Direction::Backward, Some(picked)) if picked > 0 => picked - 1,
            (Direction::Backward, _) => last,
        });
    }

    /// Puts the picked completion into the line, or else the best one.
    pub fn complete(&mut self) {
        if let Some(choice) = self.choices.get(self.picked.unwrap_or(0)) {
            self.input = Input::new(choice.line.clone());
        }
    }
}
