//! The whole workstation, driven by keys and read from its screen. Work is done on the spot, not on threads.

mod browsing;
mod faults;
mod pinned;
mod sweeps;
mod what_ifs;

use std::sync::{Arc, LazyLock, Mutex};

use crossterm::event::{Event, KeyCode};
use ratatui::{Terminal, backend::TestBackend, buffer::Buffer};

use super::{
    app::{App, Display, Effect, Start},
    draw,
    store::Store,
    work::{Reply, Session, Task},
};
use crate::{
    domain::RunName,
    engine::{Job, WhatIf},
    sample,
    snapshot::Folder,
};

/// A user at the workstation.
struct User {
    app: App,
    size: (u16, u16),
    copied: String,
    quit: bool,
    /// Whether long work is done, or left pending.
    patient: bool,
    home: tempfile::TempDir,
}

fn perform(task: &Task, job: &Job) -> Vec<Reply> {
    let replies = Mutex::new(Vec::new());
    task.perform(job, &|reply| replies.lock().unwrap().push(reply));
    replies.into_inner().unwrap()
}

/// Loaded once for all tests.
static SAMPLE: LazyLock<Arc<Session>> =
    LazyLock::new(
        || match perform(&Task::Load(sample::built_in()), &Job::default()).pop() {
            Some(Reply::Loaded(_, Ok(session))) => session,
            _ => panic!("the sample does not load"),
        },
    );

impl User {
    fn open(folder: Folder) -> Self {
        let home = tempfile::tempdir().unwrap();
        let start = Start {
            folder,
            what_if: WhatIf::default(),
            day: None,
            run: RunName::Final,
        };
        let app = App::new(
            start,
            Store::at(home.path()),
            Display {
                colour: true,
                true_colour: true,
            },
        );
        let mut user = Self {
            app,
            size: (80, 24),
            copied: String::new(),
            quit: false,
            patient: true,
            home,
        };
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

    fn settle(&mut self) {
        while !self.app.effects.is_empty() {
            match self.app.effects.remove(0) {
                Effect::Submit(Task::Load(folder)) if folder == sample::built_in() => {
                    self.app.receive(Reply::Loaded(folder, Ok(SAMPLE.clone())))
                }
                Effect::Submit(Task::Report(..)) if !self.patient => {}
                Effect::Submit(task) => {
                    let job = if self.patient {
                        Job::default()
                    } else {
                        Job::quick()
                    };
                    perform(&task, &job)
                        .into_iter()
                        .for_each(|reply| self.app.receive(reply));
                }
                Effect::Copy(text) => self.copied = text,
                Effect::Quit => self.quit = true,
                _ => {}
            }
        }
        self.buffer();
    }

    fn send(&mut self, event: Event) -> &mut Self {
        self.app.step(event);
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
    ])
}
