//! The workstation's state as a whole.

use std::{collections::VecDeque, sync::Arc};

use crossterm::event::Event;
use ratatui::layout::Rect;

use super::{
    editor::Editor,
    edits::{Adopted, Edits},
    impact::Impact,
    pane::Pane,
    prompt::Prompt,
    question::Question,
    target::MouseTarget,
    trail::{Trail, Trails},
};
use crate::{
    analysis::proposals::Review,
    domain::{Day, Doubt, RunAddress, RunLabel, SuspectedTick},
    engine::WhatIf,
    params::Overrides,
    report::page::{Cell, Link, Tone},
    snapshot::{Folder, Problems, Snapshot},
    tui::{
        complaint::Complaint,
        screen::Screen,
        store::{Preferences, Store},
        theme::{ColourSupport, Theme, ThemeName},
        work::{Awaited, BeforeAndAfter, Progress, Session, Setting, TaskKind, Totals, WorkOrder},
    },
};

/// What the command line asks the workstation to open.
pub(crate) struct Start {
    pub folder: Folder,
    pub what_if: WhatIf,
    /// None stands for the snapshot's own day.
    pub day: Option<Day>,
    pub run: RunLabel,
}

/// What only the event loop can do.
pub(in crate::tui) enum Effect {
    Submit(WorkOrder),
    Cancel(TaskKind),
    /// Sends text to the clipboard.
    Copy(String),
    /// Switches the mouse on or off.
    Mouse(bool),
    Repaint,
    Suspend,
    Quit,
}

/// How current the figures on the screen are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::tui) enum Freshness {
    /// A snapshot is being read.
    Loading,
    /// The quick answer is on its way.
    Asked,
    /// Long work is filling in the rest.
    Working,
    /// The work was cancelled, or has failed.
    Abandoned,
    Current,
}

/// Everything that the workstation knows.
pub(in crate::tui) struct App {
    // The user's own.
    pub store: Store,
    pub preferences: Preferences,
    pub colours: ColourSupport,
    pub theme: Arc<Theme>,

    // Which figures are in view.
    pub folder: Folder,
    pub session: Option<Arc<Session>>,
    /// Why there is no session. With neither, the first load is under way or was cancelled.
    pub problems: Option<Problems>,
    /// None stands for the snapshot's own day.
    pub day: Option<Day>,
    pub run: RunLabel,
    pub edits: Edits,
    pub show_baseline: bool,

    // What is on the screen.
    pub screen: Screen,
    pub trails: Trails,
    pub editor: Option<Editor>,
    pub prompt: Option<Prompt>,
    pub question: Option<Question>,
    /// How many lines the help is scrolled down, while it is open.
    pub help_top: Option<usize>,
    pub message: Option<Cell>,
    /// What the last frame put where, from the back to the front.
    pub targets: Vec<(Rect, MouseTarget)>,

    // The work in hand.
    pub awaited: Awaited,
    /// The review whose values go into the what-if when its page arrives.
    pub awaited_review: Option<Review>,
    pub just_adopted: Option<Adopted>,
    pub freshness: Freshness,
    pub progress: Progress,
    pub totals: Option<Totals>,
    pub impact: Impact,
    /// Keys that came before the page that they are meant for.
    pub typed_ahead: VecDeque<Event>,
    pub effects: Vec<Effect>,
}

impl App {
    /// The state before anything has been asked for.
    pub fn new(start: Start, store: Store, colours: ColourSupport) -> Self {
        let mut app = Self {
            store,
            preferences: Preferences::default(),
            colours,
            theme: Arc::default(),
            folder: start.folder,
            session: None,
            problems: None,
            day: start.day,
            run: start.run,
            edits: Edits::new(start.what_if),
            show_baseline: false,
            screen: Screen::Overview,
            trails: Trails::default(),
            editor: None,
            prompt: None,
            question: None,
            help_top: None,
            message: None,
            targets: Vec::new(),
            awaited: Awaited::default(),
            awaited_review: None,
            just_adopted: None,
            freshness: Freshness::Loading,
            progress: Progress::default(),
            totals: None,
            impact: Impact::new(Editor::USUAL_YARDSTICK),
            typed_ahead: VecDeque::new(),
            effects: Vec::new(),
        };
        match app.store.preferences() {
            Ok(preferences) => app.preferences = preferences,
            Err(error) => app.tell(Tone::Warn, Complaint::PreferencesNotRead(error)),
        }
        app.apply_theme();
        app
    }

    pub fn theme_name(&self) -> ThemeName {
        match self.colours {
            ColourSupport::None => ThemeName::Mono,
            _ => self.preferences.theme.unwrap_or_else(ThemeName::suggested),
        }
    }

    pub fn apply_theme(&mut self) {
        self.theme = Arc::new(Theme::new(self.theme_name(), self.colours));
    }

    pub fn snapshot(&self) -> Result<Arc<Snapshot>, Complaint> {
        let session = self.session.as_ref().ok_or(Complaint::NoSnapshot)?;
        Ok(session.snapshot.clone())
    }

    /// The day and run in view; none without a snapshot.
    pub fn moment(&self) -> Option<RunAddress> {
        let snapshot = &self.session.as_ref()?.snapshot;
        Some(RunAddress {
            day: self.day.unwrap_or(snapshot.as_of),
            run: self.run,
        })
    }

    /// Which figures are in view; none without a snapshot.
    pub fn setting(&self) -> Option<Setting> {
        Some(Setting {
            session: self.session.clone()?,
            moment: self.moment()?,
            what_if: self.edits.current().clone(),
            show_baseline: self.show_baseline,
        })
    }

    pub fn parameters(&self) -> BeforeAndAfter<Overrides> {
        let baseline = match self.session.as_ref().zip(self.moment()) {
            Some((session, moment)) => session.snapshot.params.on(moment.day),
            None => Overrides::default(),
        };
        BeforeAndAfter {
            what_if: self.edits.current().overrides(&baseline),
            baseline,
        }
    }

    pub fn trail(&self) -> &Trail {
        self.trails.of(self.screen)
    }

    pub fn trail_mut(&mut self) -> &mut Trail {
        self.trails.of_mut(self.screen)
    }

    /// The page on show.
    pub fn pane(&self) -> &Pane {
        self.trail().pane()
    }

    pub fn pane_mut(&mut self) -> &mut Pane {
        self.trail_mut().pane_mut()
    }

    /// The doubt under the cursor, or else the one whose page is on show.
    pub fn doubt(&self) -> Option<&Arc<Doubt>> {
        let pane = self.pane();
        let selected = pane.target().and_then(doubt_of);
        selected.or_else(|| doubt_of(&pane.link))
    }

    /// That doubt, unless it has been confirmed.
    pub fn open_doubt(&self) -> Option<&Arc<Doubt>> {
        let confirmations = &self.session.as_ref()?.snapshot.confirmed;
        self.doubt()
            .filter(|doubt| confirmations.of(doubt).is_none())
    }

    pub fn suspected_tick(&self) -> Option<SuspectedTick> {
        self.doubt()?.tick.clone()
    }

    pub fn is_busy(&self) -> bool {
        matches!(
            self.freshness,
            Freshness::Loading | Freshness::Asked | Freshness::Working
        )
    }

    pub fn is_reporting(&self) -> bool {
        self.awaited.includes(TaskKind::Report)
    }

    pub fn in_editor(&self) -> bool {
        self.editor.as_ref().is_some_and(|editor| editor.focused)
    }

    /// The editor, if keys go to it.
    pub fn focused_editor(&mut self) -> Option<&mut Editor> {
        self.editor.as_mut().filter(|editor| editor.focused)
    }

    /// Gives the editor the focus or takes it away, if it is open.
    pub fn focus_editor(&mut self, focused: bool) {
        if let Some(editor) = &mut self.editor {
            editor.focused = focused;
        }
    }

    /// Shows a message until the next key.
    pub fn tell(&mut self, tone: Tone, message: impl ToString) {
        self.message = Some(Cell::from(message.to_string()).tone(tone));
    }

    /// Says that something has been done.
    pub fn confirm(&mut self, message: impl ToString) {
        self.tell(Tone::Good, message);
    }

    pub fn complain(&mut self, complaint: Complaint) {
        self.tell(Tone::Bad, complaint);
    }

    /// Does something, and shows its complaint if it has one.
    pub fn attempt(&mut self, deed: impl FnOnce(&mut Self) -> Result<(), Complaint>) {
        if let Err(complaint) = deed(self) {
            self.complain(complaint);
        }
    }
}

fn doubt_of(link: &Link) -> Option<&Arc<Doubt>> {
    match link {
        Link::Doubt(doubt) => Some(doubt),
        _ => None,
    }
}
