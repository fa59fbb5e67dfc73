//! The faults of other terminal programs that need no real terminal. `tests/all/terminal.rs` has the rest.

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use super::small;
use crate::{
    domain::AccountId,
    report::page::Link,
    sample,
    tui::work::{Answer, Awaited, Lanes, PageRequest, Task, WorkOrder},
};

#[test]
fn wide_characters_keep_columns_and_control_characters_stay_out() {
    let mut user = small("銀行\u{1b}[31m銀行");
    let screen = user.keys("2").screen();
    assert!(!screen.contains('\u{1b}'));
    let columns: Vec<_> = screen
        .lines()
        .filter_map(|line| Some(line[..line.find("rbm")?].chars().count()))
        .collect();
    assert!(columns.len() == 2 && columns[0] == columns[1], "{screen}");
}

#[test]
fn a_name_stays_text_on_the_clipboard() {
    let mut user = small("=cmd\u{1b}]52;c;x\u{7}");
    let copied = &user.keys("2Y").copied;
    assert!(
        copied.contains("\t'=cmd") && !copied.contains(['\u{1b}', '\u{7}']),
        "{copied:?}"
    );
}

#[test]
fn collateral_use_above_100_percent_or_without_collateral_is_drawn() {
    let mut user = small("Bank");
    user.size = (170, 50);
    user.shows("33,750%  ━")
        .keys(":collateral A -1\n")
        .shows("Collateral use")
        .lacks("33,750%")
        .lacks("NaN");
}

#[test]
fn key_releases_are_ignored_and_altgr_types() {
    let mut user = small("Bank");
    user.send(Event::Key(KeyEvent::new_with_kind(
        KeyCode::Char('q'),
        KeyModifiers::NONE,
        KeyEventKind::Release,
    )));
    assert!(!user.quit);
    user.keys("/a")
        .send(Event::Key(KeyEvent::new(
            KeyCode::Char('@'),
            KeyModifiers::CONTROL | KeyModifiers::ALT,
        )))
        .shows("Filter: a@");
}

/// The sample's prices go through polars, which panics if it is called from an async task.
#[tokio::test]
async fn the_lanes_call_polars_safely_and_outlive_a_workers_panic() {
    let (sender, mut replies) = tokio::sync::mpsc::unbounded_channel();
    let mut lanes = Lanes::start(sender);
    let mut awaited = Awaited::default();
    let app = small("Bank").app;
    let mut request = PageRequest {
        setting: app.setting().unwrap(),
        address: app.pane().address(),
        yardstick: None,
    };
    request.address.link = Link::Account(AccountId::from(99));
    lanes.submit(WorkOrder::new(Task::Page(Box::new(request)), &mut awaited));
    let answer = awaited.open(replies.recv().await.unwrap());
    assert!(matches!(answer, Some(Answer::Failed(_))));

    lanes.submit(WorkOrder::new(Task::Load(sample::built_in()), &mut awaited));
    let answer = awaited.open(replies.recv().await.unwrap());
    assert!(matches!(
        answer,
        Some(Answer::Loaded { outcome: Ok(_), .. })
    ));
}
