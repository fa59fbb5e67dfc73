//! The whole workstation, driven by keys and read from its screen. Work is done on the spot, not on threads.

mod browsing;
mod deciding;
mod drill;
mod faults;
mod importing;
mod late_replies;
mod marks;
mod pinned;
mod pointing;
mod settling;
mod sweeps;
mod what_ifs;

use std::sync::{Arc, LazyLock, Mutex};

use crossterm::event::{Event, KeyCode};
use ratatui::{Terminal, backend::TestBackend, buffer::Buffer};

use super::{
    draw,
    state::{App, Effect, Start},
    store::Store,
    theme::ColourSupport,
    update,
    work::{Answer, Awaited, Reply, Session, Task, WorkOrder},
};
use crate::{domain::RunLabel, engine::WhatIf, sample, snapshot::Folder, work::Job};

/// A user at the workstation.
struct User {
    app: App,
    size: (u16, u16),
    copied: String,
    quit: bool,
    /// Whether long work is done, or left pending.
    patient: bool,
    /// While this is some, orders are put here and not carried out.
    held: Option<Vec<WorkOrder>>,
    home: tempfile::TempDir,
}

fn perform(order: &WorkOrder, job: &Job) -> Vec<Reply> {
    let replies = Mutex::new(Vec::new());
    order.perform(job, &|reply| replies.lock().unwrap().push(reply));
    replies.into_inner().unwrap()
}

/// Loaded once for all tests.
static SAMPLE: LazyLock<Arc<Session>> = LazyLock::new(|| {
    let mut awaited = Awaited::default();
    let order = WorkOrder::new(Task::Load(sample::built_in()), &mut awaited);
    match awaited.open(perform(&order, &Job::default()).remove(0)) {
        Some(Answer::Loaded { outcome, .. }) => outcome.unwrap(),
        _ => panic!("the sample does not load"),
    }
});

impl User {
    /// A user whose snapshot has been asked for, but has not loaded yet.
    fn starting(folder: Folder) -> Self {
        let home = tempfile::tempdir().unwrap();
        let start = Start {
            folder,
            what_if: WhatIf::default(),
            day: None,
            run: RunLabel::FINAL,
        };
        Self {
            app: update::start(start, Store::at(home.path()), ColourSupport::TrueColour),
            size: (80, 24),
            copied: String::new(),
            quit: false,
            patient: true,
            held: None,
            home,
        }
    }

    fn open(folder: Folder) -> Self {
        let mut user = Self::starting(folder);
        user.settle();
        user
    }

    fn sample() -> Self {
        Self::open(sample::built_in())
    }

    fn with(files: &[(&str, &str)]) -> Self {
        Self::open(Folder::Memory(
            files
                .iter()
                .map(|(name, text)| ((*name).into(), text.as_bytes().to_vec().into()))
                .collect(),
        ))
    }

    /// Carries out all effects, and those that they bring about, and draws a frame.
    fn settle(&mut self) {
        while !self.app.effects.is_empty() {
            match self.app.effects.remove(0) {
                Effect::Submit(order) => match &mut self.held {
                    Some(held) => held.push(order),
                    None => self.carry_out(&order),
                },
                Effect::Copy(text) => self.copied = text,
                Effect::Quit => self.quit = true,
                _ => {}
            }
        }
        self.buffer();
    }

    fn carry_out(&mut self, order: &WorkOrder) {
        let replies = match &order.task {
            Task::Load(folder) if *folder == sample::built_in() => {
                vec![order.reply(Answer::Loaded {
                    folder: folder.clone(),
                    outcome: Ok(SAMPLE.clone()),
                    written: None,
                })]
            }
            Task::Report(_) if !self.patient => Vec::new(),
            _ if self.patient => perform(order, &Job::default()),
            _ => perform(order, &Job::quick()),
        };
        for reply in replies {
            update::receive(&mut self.app, reply);
        }
    }

    fn send(&mut self, event: Event) -> &mut Self {
        update::step(&mut self.app, event);
        self.settle();
        self
    }

    fn key(&mut self, code: KeyCode) -> &mut Self {
        self.send(Event::Key(code.into()))
    }

    /// `\n` is Enter, `\t` Tab and `\x1b` Esc.
    fn keys(&mut self, keys: &str) -> &mut Self {
        for letter in keys.chars() {
            self.key(match letter {
                '\n' => KeyCode::Enter,
                '\t' => KeyCode::Tab,
                '\x1b' => KeyCode::Esc,
                letter => KeyCode::Char(letter),
            });
        }
        self
    }

    fn buffer(&mut self) -> Buffer {
        let mut terminal = Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        terminal
            .draw(|frame| draw::frame(&mut self.app, frame))
            .unwrap()
            .buffer
            .clone()
    }

    fn screen(&mut self) -> String {
        let buffer = self.buffer();
        buffer
            .content
            .chunks(usize::from(self.size.0).max(1))
            .map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>() + "\n")
            .collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(
            screen.contains(text),
            "`{text}` is not on the screen:\n{screen}"
        );
        self
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(
            !screen.contains(text),
            "`{text}` is on the screen:\n{screen}"
        );
        self
    }
}

/// 100 shares bought at 10 and closing at 10, with the default risk factor: 250 × 1.35 = 337.50.
fn small(name: &str) -> User {
    User::with(&[
        (
            "members.csv",
            &format!("member,name,rating\nM,{name},3\nN,Plain,3\n"),
        ),
        ("accounts.csv", "account,member,model\nA,M,rbm\nB,N,rbm\n"),
        ("prices.csv", "date,instrument,close\n2025-01-02,S,10\n"),
        (
            "trades.csv",
            "account,instrument,quantity,price\nA,S,100,10\nB,S,4000,10\n",
        ),
        (
            "collateral.csv",
            "account,asset,amount\nA,EUR,1\nB,EUR,20000\n",
        ),
        ("params.toml", "[doubts]\nmin_history = 0\n"),
    ])
}
