//! The workstation's state, and moving between its pages.

use std::{collections::VecDeque, sync::Arc};

use crossterm::event::Event;
use ratatui::layout::Rect;

use super::{
    editor::Editor,
    edits::Edits,
    mouse::Target,
    pane::Pane,
    prompt::{Prompt, Question},
    store::{Settings, Store},
    theme::{Theme, ThemeName},
    work::{Impact, Session, Task, Totals},
};
use crate::{
    domain::*,
    engine::WhatIf,
    report::page::{Link, Tone},
    snapshot::{Folder, Problems, Snapshot},
};

/// Each screen's name, its short name, and its first page.
pub(super) const SCREENS: &[(&str, &str, Link)] = &[
    ("Overview", "Overview", Link::Overview),
    ("Accounts", "Accounts", Link::Accounts),
    ("PAMP", "PAMP", Link::Pamp),
    ("COH", "COH", Link::Coh),
    ("Power", "Power", Link::Power),
    ("Derivatives", "Deriv.", Link::Derivatives),
    ("Fund", "Fund", Link::Fund),
    ("Validation", "Valid.", Link::Validation),
    ("Data", "Data", Link::Data),
];

/// What the command line asks the workstation to open.
pub(crate) struct Start {
    pub folder: Folder,
    pub what_if: WhatIf,
    pub day: Option<Day>,
    pub run: RunName,
}

/// What the terminal can show.
#[derive(Clone, Copy)]
pub(super) struct Display {
    pub colour: bool,
    pub true_colour: bool,
}

impl Display {
    pub fn detect() -> Self {
        let variable = |name: &str| std::env::var(name).unwrap_or_default();
        Self {
            colour: variable("NO_COLOR").is_empty(),
            true_colour: ["truecolor", "24bit"].contains(&variable("COLORTERM").as_str()),
        }
    }
}

/// What only the event loop can do.
pub(super) enum Effect {
    Submit(Task),
    Cancel,
    CancelReport,
    Copy(String),
    Mouse(bool),
    Repaint,
    Suspend,
    Quit,
}

/// How current the figures on the screen are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum State {
    Loading,
    /// The quick answer is on its way.
    Asked,
    /// Long work is filling in the rest.
    Working,
    Cancelled,
    Current,
}

pub(super) struct App {
    pub store: Store,
    pub settings: Settings,
    pub display: Display,
    pub theme: Theme,

    pub folder: Folder,
    pub session: Option<Arc<Session>>,
    /// Why there is no session.
    pub problems: Option<Problems>,
    /// None stands for the snapshot's own day.
    pub day: Option<Day>,
    pub run: RunName,
    pub edits: Edits,
    pub show_baseline: bool,

    pub screen: usize,
    /// Each screen's pages, from its first to the one on show.
    pub stacks: Vec<Vec<Pane>>,
    pub editor: Option<Editor>,
    pub prompt: Option<Prompt>,
    pub question: Option<Question>,
    /// How far the help is scrolled, while it is open.
    pub help: Option<usize>,
    pub message: Option<(String, Tone)>,

    pub state: State,
    /// A report is being written.
    pub reporting: bool,
    pub totals: Option<Totals>,
    /// The what-if's effect, for the parameter panel, as far as it has arrived.
    pub impact: Impact,
    pub progress: (usize, usize),
    /// The number of the latest request.
    pub requests: u64,
    /// Keys that came before the page that they are meant for.
    pub typed_ahead: VecDeque<Event>,
    pub effects: Vec<Effect>,
    /// What the last frame put where, for the mouse.
    pub targets: Vec<(Rect, Target)>,
}

impl App {
    pub fn new(start: Start, store: Store, display: Display) -> Self {
        let settings = store.settings();
        let mut app = Self {
            message: settings
                .as_ref()
                .err()
                .map(|why| (format!("Settings not used: {why}"), Tone::Warn)),
            settings: settings.unwrap_or_default(),
            store,
            display,
            theme: Theme::default(),
            folder: start.folder.clone(),
            session: None,
            problems: None,
            day: start.day,
            run: start.run,
            edits: Edits::new(start.what_if),
            show_baseline: false,
            screen: 0,
            stacks: Self::first_pages(),
            editor: None,
            prompt: None,
            question: None,
            help: None,
            state: State::Loading,
            reporting: false,
            totals: None,
            impact: Impact::new(Editor::USUAL_YARDSTICK),
            progress: (0, 0),
            requests: 0,
            typed_ahead: VecDeque::new(),
            effects: Vec::new(),
            targets: Vec::new(),
        };
        app.apply_theme();
        app.load(start.folder);
        app
    }

    pub fn first_pages() -> Vec<Vec<Pane>> {
        SCREENS
            .iter()
            .map(|(.., link)| vec![Pane::new(link.clone())])
            .collect()
    }

    pub fn theme_name(&self) -> ThemeName {
        if self.display.colour {
            self.settings.theme.unwrap_or_else(Theme::suggested)
        } else {
            ThemeName::Mono
        }
    }

    pub fn apply_theme(&mut self) {
        self.theme = Theme::new(self.theme_name(), self.display.true_colour);
    }

    pub fn snapshot(&self) -> Result<Arc<Snapshot>, String> {
        self.session
            .as_ref()
            .map(|session| session.snapshot.clone())
            .ok_or_else(|| "No snapshot is loaded".into())
    }

    pub fn moment(&self) -> Option<Moment> {
        Some(Moment {
            day: self.day.unwrap_or(self.session.as_ref()?.snapshot.as_of),
            run: self.run,
        })
    }

    pub fn pane(&self) -> &Pane {
        let stack = &self.stacks[self.screen];
        &stack[stack.len() - 1]
    }

    pub fn pane_mut(&mut self) -> &mut Pane {
        let stack = &mut self.stacks[self.screen];
        let top = stack.len() - 1;
        &mut stack[top]
    }

    pub fn is_busy(&self) -> bool {
        matches!(self.state, State::Loading | State::Asked | State::Working)
    }

    pub fn in_editor(&self) -> bool {
        self.editor.as_ref().is_some_and(|editor| editor.focused)
    }

    pub fn say(&mut self, message: impl Into<String>) {
        self.message = Some((message.into(), Tone::Good));
    }

    /// Shows the error, if there is one.
    pub fn complain(&mut self, outcome: Result<(), String>) {
        if let Err(why) = outcome {
            self.message = Some((why, Tone::Bad));
        }
    }

    /// Also ends the long work that only the panel was waiting for.
    pub fn close_editor(&mut self) {
        if self.editor.take().is_some() && self.state == State::Current {
            self.effects.push(Effect::Cancel);
        }
    }

    pub fn open(&mut self, link: Link) {
        match link {
            Link::Parameter(key) => self.open_editor(Some(&key)),
            Link::Reason(edit) => self.ask_reason(edit),
            Link::Report(member) => self.offer_report(member),
            Link::Adopt(values) => {
                let baseline = self.parameters().0;
                self.say("Adopted in the what-if; u undoes it");
                self.edit(|what_if| {
                    values
                        .into_iter()
                        .for_each(|(key, value)| what_if.set(&baseline, key, value))
                });
            }
            link if link.replaces(&self.pane().link) => {
                self.pane_mut().link = link;
                self.refresh();
            }
            link => {
                self.stacks[self.screen].push(Pane::new(link));
                self.refresh();
            }
        }
    }

    /// Goes to the screen whose first page is `root`, and from there down `path`.
    pub fn go(&mut self, root: &Link, path: Vec<(Link, String)>) {
        self.screen = SCREENS
            .iter()
            .position(|(.., link)| link == root)
            .unwrap_or(0);
        self.stacks[self.screen].truncate(1);
        self.stacks[self.screen].extend(
            path.into_iter()
                .map(|(link, title)| Pane::titled(link, title)),
        );
        self.editor
            .iter_mut()
            .for_each(|editor| editor.focused = false);
        self.refresh();
    }
}
