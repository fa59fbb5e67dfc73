//! The whole workstation, driven by keys and read from its screen. Work is done on the spot, not on threads.

use std::sync::{Arc, LazyLock, Mutex};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::IndexedRandom};
use ratatui::{Terminal, backend::TestBackend, buffer::Buffer};

use super::{
    app::{App, Display, Effect, SCREENS, Start},
    draw,
    store::Store,
    work::{Reply, Session, Task},
};
use crate::{
    domain::RunName,
    engine::{Job, WhatIf},
    report::page::{Body, Link},
    sample,
    snapshot::Folder,
};

struct Desk {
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
    LazyLock::new(|| match perform(&Task::Load(sample::built_in()), &Job::default()).pop() {
        Some(Reply::Loaded(_, Ok(session))) => session,
        _ => panic!("the sample does not load"),
    });

impl Desk {
    fn open(folder: Folder) -> Self {
        let home = tempfile::tempdir().unwrap();
        let start = Start { folder, what_if: WhatIf::default(), day: None, run: RunName::Final };
        let app = App::new(start, Store::at(home.path()), Display { colour: true, true_colour: true });
        let mut desk = Self { app, size: (80, 24), copied: String::new(), quit: false, patient: true, home };
        desk.settle();
        desk
    }

    fn sample() -> Self {
        Self::open(sample::built_in())
    }

    fn with(files: &[(&str, &str)]) -> Self {
        Self::open(Folder::Memory(
            files.iter().map(|(name, text)| ((*name).into(), text.as_bytes().to_vec().into())).collect(),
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
                    let job = if self.patient { Job::default() } else { Job::quick() };
                    perform(&task, &job).into_iter().for_each(|reply| self.app.receive(reply));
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
        terminal.draw(|frame| draw::frame(&mut self.app, frame)).unwrap().buffer.clone()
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
        assert!(screen.contains(text), "`{text}` is not on the screen:\n{screen}");
        self
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(!screen.contains(text), "`{text}` is on the screen:\n{screen}");
        self
    }
}

/// 100 shares bought at 10 and closing at 10, with the default risk factor: 250 × 1.35 = 337.50.
fn small(name: &str) -> Desk {
    Desk::with(&[
        ("members.csv", &format!("member,name,rating\nM,{name},3\nN,Plain,3\n")),
        ("accounts.csv", "account,member,model\nA,M,rbm\nB,N,rbm\n"),
        ("prices.csv", "date,instrument,close\n2025-01-02,S,10\n"),
        ("trades.csv", "account,instrument,quantity,price\nA,S,100,10\nB,S,4000,10\n"),
        ("collateral.csv", "account,asset,amount\nA,EUR,1\nB,EUR,20000\n"),
    ])
}

#[test]
fn a_figure_opens_down_to_its_formula_and_its_line() {
    let mut desk = small("Bank");
    desk.shows("CALL").shows("33,750%").keys("\n").shows("1.35 × 250.00").keys("\n").shows("−1,000.00 × 25%");
    desk.keys("\t\n")
        .shows("trades.csv, line 2")
        .shows("A,S,100,10")
        .keys("\x1b\x1b\x1b\x1b\x1b")
        .shows("Short of collateral");
    assert!(!desk.quit);
}

#[test]
fn an_edit_shows_its_difference_and_can_be_flipped_undone_and_redone() {
    // 41,000 × 1.35 × (30% − 25%) = 2,767.50
    let mut desk = small("Bank");
    desk.keys("2:set pamp.equity.default 30\n").shows("WHAT-IF · +2,768 (+20.0%)").shows("+2,700");
    desk.keys("b").shows("BASELINE").lacks("+2,700").keys("bu").lacks("WHAT-IF").keys("U").shows("+2,700");
    desk.keys("p/default\n\n0,25\n").lacks("WHAT-IF").keys("\n1200\n").shows("expected 0% to 1,000%");
}

#[test]
fn a_what_if_is_saved_loaded_and_guarded_on_quit() {
    let mut desk = small("Bank");
    desk.keys("p").key(KeyCode::Right).keys("nboard asked\nq").shows("is not saved");
    assert!(!desk.keys("\x1b").quit);
    desk.keys("wtight\nR").lacks("WHAT-IF").keys(":load tight\n").shows("99% → 99.1%");
    let saved = WhatIf::open(&desk.home.path().join("what-ifs/tight.toml")).unwrap();
    assert_eq!(saved.edits[0].reason.as_deref(), Some("board asked"));
    assert!(desk.keys("q").quit);
}

#[test]
fn the_lab_edits_data_sweeps_simulates_and_compares() {
    let mut desk = small("Bank");
    // 1,000 more of S costs 2,500 and 35% on top.
    desk.keys(":simulate A S 1000\n").shows("+3,375").shows("+2,500").shows("+875");
    desk.keys(":shock S -10%\n:rating M 8\ne")
        .shows("price of S −10%")
        .shows("rating of M = 8")
        .keys("\nboard\n")
        .shows("board");
    desk.keys("wboth\nR:compare both\n")
        .shows("Compared with both")
        .keys(":trade A S 1.000\n")
        .shows("without thousands marks");
    desk.keys("\x1bp/rbm.buffer\nv").shows("Sweep of rbm.buffer").shows("now").keys("j\n").shows("WHAT-IF · +103");
    desk.keys("p").shows("Peak/trough").keys("\x1b:sweep rbm.buffer 30,900\n").shows("expected 0% to 500%");
}

#[test]
fn one_key_excludes_a_bad_tick_with_a_reason() {
    let mut desk = Desk::sample();
    desk.keys("9").shows("i ignore tick").shows("99.00%").keys("i, per vendor\n").lacks("99.00%").shows("WHAT-IF");
    desk.keys(":pamp GLAS\n").shows("close excluded: suspected bad tick").shows("per vendor");
}

#[test]
fn tables_filter_sort_by_number_copy_and_export() {
    let mut desk = small("=1+2");
    desk.keys("2SY");
    let order = |desk: &Desk| desk.copied.lines().skip(1).map(|line| line[..1].to_owned()).collect::<Vec<_>>();
    assert_eq!(order(&desk), ["A", "B"], "337.5 comes before 13500, though not as text");
    assert!(desk.copied.contains("A\t'=1+2\trbm\thouse\t337.5\t"));
    let file = desk.home.path().join("out.csv");
    desk.keys("/plain\n").shows("1 of 2").keys(&format!(":export {}\n", file.display()));
    assert_eq!(std::fs::read_to_string(&file).unwrap().lines().count(), 2);
    desk.keys(&format!(":export {}\n", file.display())).shows("Replace it?");
    desk.keys("\x1b\x1b:numbers 1.234,5\n").shows("13.500").shows("2025-01-02");
}

#[test]
fn the_palette_completes_names_and_a_whole_grid_fits_80_by_24() {
    let mut desk = Desk::sample();
    desk.keys(":pamp alpen stahl\n")
        .shows("Alpen Stahl")
        .keys(":pamp ALST\n")
        .shows("253 days")
        .shows("600 days")
        .shows("╌ 99% ╌");
    let screen = desk.keys(":grid ALD-EQ ALDB\n").shows("wrong way").shows("◆").screen();
    assert_eq!(
        screen.lines().skip(2).filter(|line| line.trim_start().starts_with(|c: char| c.is_ascii_digit())).count(),
        21
    );
}

#[test]
fn wide_characters_keep_columns_and_control_characters_stay_out() {
    let mut desk = small("銀行\u{1b}[31m銀行");
    let screen = desk.keys("2").screen();
    assert!(!screen.contains('\u{1b}'));
    let columns: Vec<_> = screen.lines().filter_map(|line| Some(line[..line.find("rbm")?].chars().count())).collect();
    assert!(columns.len() == 2 && columns[0] == columns[1], "{screen}");
}

#[test]
fn a_name_stays_text_on_the_clipboard() {
    let mut desk = small("=cmd\u{1b}]52;c;x\u{7}");
    let copied = &desk.keys("2Y").copied;
    assert!(copied.contains("\t'=cmd") && !copied.contains(['\u{1b}', '\u{7}']), "{copied:?}");
}

#[test]
fn collateral_use_above_100_percent_or_without_collateral_is_drawn() {
    let mut desk = small("Bank");
    desk.size = (170, 50);
    desk.shows("33,750%  ━").keys(":collateral A -1\n").shows("Collateral use").lacks("33,750%").lacks("NaN");
}

#[test]
fn a_list_previews_the_row_under_its_cursor() {
    let mut desk = Desk::sample();
    desk.size = (170, 50);
    desk.keys("3").shows("Price of AL30").keys("j").shows("Price of ALDB").keys("/stahl zur\n").shows("Price of ALSZ");
    desk.keys("4j").shows("Underlyings of HEL-EQ").keys("6jj").shows("VaR band of IX");
}

#[test]
fn the_parameters_follow_the_screen_unless_an_edit_is_being_watched() {
    let mut desk = Desk::sample();
    desk.patient = false;
    desk.keys("p").shows("▶Confidence").shows("PAMP covers").keys("4").shows("▶Lambda").shows("COH covers");
    desk.key(KeyCode::Right).keys("5").shows("Position limits").shows("▶Lambda");
}

#[test]
fn typing_replaces_a_suggested_name_but_never_a_statements_member() {
    let mut desk = small("Bank");
    desk.keys("p").key(KeyCode::Right).keys("wtight\n").key(KeyCode::Right).keys("wloose\n");
    assert_eq!(desk.app.store.saved_names(), ["loose", "tight"]);
    desk.keys("X").shows(":report committee-pack-2025-01-02.html").keys("a").shows(":report a ");
    desk.keys("\x1b:member M\nX").shows(":report whatif-statement-m-2025-01-02.html M").keys("x").shows(".html Mx");
    desk.keys("\x1b:committee").shows("report FILE");
}

#[test]
fn a_report_is_of_the_figures_in_view_and_esc_asks_before_it_cancels_one() {
    let mut desk = small("Bank");
    let file = desk.home.path().join("own.html");
    desk.keys(&format!(":set rbm.buffer 100\nb:report {} M\n", file.display())).shows("Wrote");
    let page = std::fs::read_to_string(&file).unwrap();
    assert!(page.contains("337.50") && !page.contains("525.00"));
    desk.patient = false;
    desk.keys("X\n").shows("writing a report").keys("\x1b").shows("Cancel it?").keys("\x1b").shows("writing a report");
}

/// B's 13,500 becomes 21,000 against collateral of 20,000, and A's 337.50 becomes 525.
#[test]
fn the_total_change_counts_a_new_call() {
    let mut desk = small("Bank");
    desk.size = (170, 50);
    desk.keys(":set rbm.buffer 100\n").shows("+1,000").shows("+1,188");
}

#[test]
fn without_colours_the_series_of_a_chart_differ_in_their_signs() {
    let mut desk = Desk::sample();
    desk.size = (170, 50);
    desk.keys(":theme mono\n6").shows("[1] buffered [2] VaR [3] scan range").keys("5").shows("■ usual ▒ holidays");
}

#[test]
fn key_releases_are_ignored_and_altgr_types() {
    let mut desk = small("Bank");
    desk.send(Event::Key(KeyEvent::new_with_kind(KeyCode::Char('q'), KeyModifiers::NONE, KeyEventKind::Release)));
    assert!(!desk.quit);
    desk.keys("/a")
        .send(Event::Key(KeyEvent::new(KeyCode::Char('@'), KeyModifiers::CONTROL | KeyModifiers::ALT)))
        .shows("Filter: a@");
}

#[test]
fn a_snapshot_that_does_not_load_leads_to_its_lines() {
    let mut desk = Desk::with(&[("prices.csv", "date,instrument,close\n2025-01-02,S,ten\n")]);
    desk.shows("does not load").shows("found `ten`").keys("\n").shows("2025-01-02,S,ten");
}

#[test]
fn a_screen_without_its_model_names_the_table_to_add() {
    small("Bank").keys("4").shows("no account of the model coh").shows("the table accounts");
}

/// Follows a few links of each kind from every screen, at both sizes and through every tab.
#[test]
fn every_page_opens_and_no_figure_is_broken() {
    let mut desk = Desk::sample();
    desk.keys(":set backtest.days 12\n:set fund.margin_days 21\n");
    let mut waiting: Vec<Link> = SCREENS.iter().map(|(.., link)| link.clone()).collect();
    let mut seen: Vec<Link> = waiting.clone();
    while let Some(link) = waiting.pop() {
        desk.app.go(&Link::Overview, vec![(link.clone(), String::new())]);
        desk.settle();
        for size in [(80, 24), (170, 50)] {
            desk.size = size;
            desk.buffer();
            for _ in 0..desk.app.pane().stops.len() {
                desk.keys("\t").lacks("NaN").lacks("inf ").lacks("Not available");
            }
        }
        for panel in &desk.app.pane().page.as_ref().unwrap().panels {
            let links: Vec<&Link> = match &panel.body {
                Body::Table(table) => table
                    .rows
                    .iter()
                    .inspect(|row| assert_eq!(row.cells.len(), table.columns.len(), "{link:?}"))
                    .flat_map(|row| &row.link)
                    .collect(),
                Body::Heat(heat) => heat.link.iter().collect(),
                _ => Vec::new(),
            };
            for next in links {
                let alike =
                    seen.iter().filter(|known| std::mem::discriminant(*known) == std::mem::discriminant(next)).count();
                if !seen.contains(next)
                    && !matches!(
                        next,
                        Link::Parameter(_) | Link::Adopt(_) | Link::Reason(_) | Link::Report(_) | Link::Seek(..)
                    )
                    && (alike < 2 || matches!(next, Link::Account(_)))
                {
                    seen.push(next.clone());
                    waiting.push(next.clone());
                }
            }
        }
    }
    assert!(seen.len() > 50);
}

#[test]
fn thousands_of_random_keys_clicks_and_sizes_never_panic() {
    use KeyCode::*;
    let (mut desk, mut rng) = (Desk::sample(), ChaCha8Rng::seed_from_u64(9));
    let named = [
        Enter, Enter, Enter, Enter, Esc, Esc, Tab, Tab, BackTab, Up, Down, Down, Down, Left, Right, Right, PageDown,
        PageUp, End, Home, Backspace,
    ];
    // Without `x` and `:`, whose commands could write files anywhere.
    let letters: Vec<char> = "ppuUbrRsSyYt/?nefv[]0123456789%,.é銀 ".chars().collect();
    let mut visited = vec![false; SCREENS.len()];
    // Long work is done once for each screen, and after that stays pending.
    desk.keys("2345678").patient = false;
    for _ in 0..3000 {
        match rng.random_range(0..20) {
            0 => {
                desk.size = *[
                    (0, 0),
                    (1, 1),
                    (20, 5),
                    (33, 9),
                    (80, 24),
                    (80, 24),
                    (170, 50),
                    (rng.random_range(0..200), rng.random_range(0..60)),
                ]
                .choose(&mut rng)
                .unwrap()
            }
            1 | 2 => {
                let kind =
                    *[MouseEventKind::Down(MouseButton::Left), MouseEventKind::ScrollDown, MouseEventKind::ScrollUp]
                        .choose(&mut rng)
                        .unwrap();
                let (column, row) = (rng.random_range(0..=desk.size.0), rng.random_range(0..=desk.size.1));
                desk.send(Event::Mouse(MouseEvent { kind, column, row, modifiers: KeyModifiers::NONE }));
            }
            3..8 => _ = desk.key(Char(*letters.choose(&mut rng).unwrap())),
            _ => _ = desk.key(*named.choose(&mut rng).unwrap()),
        }
        visited[desk.app.screen] = true;
    }
    assert!(!visited.contains(&false) && !desk.quit);
}
