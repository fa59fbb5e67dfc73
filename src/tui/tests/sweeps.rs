//! Every page, and thousands of random keys.

use std::{collections::BTreeSet, mem::discriminant};

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::IndexedRandom};

use super::User;
use crate::{
    report::page::{Body, Link, Page},
    tui::{screen::Screen, state::Pane, update},
};

/// How many pages of one kind a crawl opens. It opens every account.
const PAGES_OF_A_KIND: usize = 2;

#[test]
fn every_page_opens_and_no_figure_is_broken() {
    let mut user = User::sample();
    user.keys(":set backtest.days 12\n:set fund.margin_days 21\n");
    assert!(crawl(&mut user).len() > 50);
}

/// Rows that come from no file have no line to tell them apart. A debug build refuses two with one identity.
#[test]
fn every_page_tells_apart_what_a_what_if_adds_twice() {
    let mut user = super::small("Bank");
    user.keys(&":trade A S 5\n:collateral A 5\n:shock S -5\n".repeat(2));
    user.keys(":trade A S 6\n:collateral A 6\n");
    let seen = crawl(&mut user);
    assert!(seen.iter().any(|link| matches!(link, Link::Position(..))));
    assert!(seen.iter().any(|link| matches!(link, Link::Collateral(_))));
}

/// Follows a few links of each kind from every screen, at both sizes and through every tab. Gives the pages opened.
fn crawl(user: &mut User) -> Vec<Link> {
    let mut waiting: Vec<Link> = Screen::ALL
        .iter()
        .map(|screen| screen.first_page())
        .collect();
    let mut seen = waiting.clone();
    while let Some(link) = waiting.pop() {
        update::go(&mut user.app, Screen::Overview, [Pane::new(link)]);
        user.settle();
        for size in [(80, 24), (170, 50)] {
            user.size = size;
            user.buffer();
            for _ in 0..user.app.pane().stops.len() {
                user.keys("\t")
                    .lacks("NaN")
                    .lacks("inf ")
                    .lacks("Not available");
            }
        }
        for next in links_of(user.app.pane().page.as_ref().unwrap()) {
            if is_worth_opening(next, &seen) {
                seen.push(next.clone());
                waiting.push(next.clone());
            }
        }
    }
    seen
}

fn links_of(page: &Page) -> Vec<&Link> {
    let mut links = Vec::new();
    for panel in &page.panels {
        match &panel.body {
            Body::Table(table) => links.extend(table.rows.iter().flat_map(|row| &row.link)),
            Body::HeatMap(map) => links.extend(&map.link),
            _ => {}
        }
    }
    links
}

fn is_worth_opening(link: &Link, seen: &[Link]) -> bool {
    let alike = seen
        .iter()
        .filter(|known| discriminant(*known) == discriminant(link));
    match link {
        _ if seen.contains(link) => false,
        Link::Parameter(_)
        | Link::Try(_)
        | Link::Reason(_)
        | Link::Report(_)
        | Link::TakeRemedy(..) => false,
        Link::Account(_) => true,
        _ => alike.count() < PAGES_OF_A_KIND,
    }
}

#[test]
fn thousands_of_random_keys_clicks_and_sizes_never_panic() {
    use KeyCode::*;
    let named = [
        Enter, Enter, Enter, Enter, Esc, Esc, Tab, Tab, BackTab, Up, Down, Down, Down, Left, Right,
        Right, PageDown, PageUp, End, Home, Backspace,
    ];
    // Without `x` and `:`, whose commands could write files anywhere.
    let letters: Vec<char> = "ppuUbrRsSyYt/?nefv[]0123456789%,.é銀 ".chars().collect();
    let mut rng = ChaCha8Rng::seed_from_u64(9);
    let mut user = User::sample();
    let mut visited = BTreeSet::new();
    // Long work is done once for each screen, and after that stays pending.
    user.keys("2345678").patient = false;
    for _ in 0..3000 {
        let event = match rng.random_range(0..20) {
            0 => {
                user.size = random_size(&mut rng);
                continue;
            }
            1 | 2 => random_mouse_event(&mut rng, user.size),
            3..8 => Event::Key(Char(*letters.choose(&mut rng).unwrap()).into()),
            _ => Event::Key((*named.choose(&mut rng).unwrap()).into()),
        };
        user.send(event);
        visited.insert(user.app.screen);
    }
    assert_eq!(visited.len(), Screen::ALL.len());
    assert!(!user.quit);
}

fn random_size(rng: &mut ChaCha8Rng) -> (u16, u16) {
    let any = (rng.random_range(0..200), rng.random_range(0..60));
    let sizes = [
        (0, 0),
        (1, 1),
        (20, 5),
        (33, 9),
        (80, 24),
        (80, 24),
        (170, 50),
        any,
    ];
    *sizes.choose(rng).unwrap()
}

fn random_mouse_event(rng: &mut ChaCha8Rng, (width, height): (u16, u16)) -> Event {
    let kinds = [
        MouseEventKind::Down(MouseButton::Left),
        MouseEventKind::ScrollDown,
        MouseEventKind::ScrollUp,
    ];
    Event::Mouse(MouseEvent {
        kind: *kinds.choose(rng).unwrap(),
        column: rng.random_range(0..=width),
        row: rng.random_range(0..=height),
        modifiers: KeyModifiers::NONE,
    })
}
