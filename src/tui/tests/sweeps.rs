//! Every page, and thousands of random keys.

use crossterm::event::{Event, KeyCode, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::IndexedRandom};

use super::User;
use crate::{
    report::page::{Body, Link},
    tui::app::SCREENS,
};

/// Follows a few links of each kind from every screen, at both sizes and through every tab.
#[test]
fn every_page_opens_and_no_figure_is_broken() {
    let mut user = User::sample();
    user.keys(":set backtest.days 12\n:set fund.margin_days 21\n");
    let mut waiting: Vec<Link> = SCREENS.iter().map(|(.., link)| link.clone()).collect();
    let mut seen: Vec<Link> = waiting.clone();
    while let Some(link) = waiting.pop() {
        user.app
            .go(&Link::Overview, vec![(link.clone(), String::new())]);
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
        for panel in &user.app.pane().page.as_ref().unwrap().panels {
            let links: Vec<&Link> = match &panel.body {
                Body::Table(table) => table
                    .rows
                    .iter()
                    .inspect(|row| assert_eq!(row.cells.len(), table.columns.len(), "{link:?}"))
                    .flat_map(|row| &row.link)
                    .collect(),
                Body::HeatMap(heat) => heat.link.iter().collect(),
                _ => Vec::new(),
            };
            for next in links {
                let alike = seen
                    .iter()
                    .filter(|known| std::mem::discriminant(*known) == std::mem::discriminant(next))
                    .count();
                if !seen.contains(next)
                    && !matches!(
                        next,
                        Link::Parameter(_)
                            | Link::Adopt(_)
                            | Link::Reason(_)
                            | Link::Report(_)
                            | Link::Seek(..)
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
    let (mut user, mut rng) = (User::sample(), ChaCha8Rng::seed_from_u64(9));
    let named = [
        Enter, Enter, Enter, Enter, Esc, Esc, Tab, Tab, BackTab, Up, Down, Down, Down, Left, Right,
        Right, PageDown, PageUp, End, Home, Backspace,
    ];
    // Without `x` and `:`, whose commands could write files anywhere.
    let letters: Vec<char> = "ppuUbrRsSyYt/?nefv[]0123456789%,.é銀 ".chars().collect();
    let mut visited = vec![false; SCREENS.len()];
    // Long work is done once for each screen, and after that stays pending.
    user.keys("2345678").patient = false;
    for _ in 0..3000 {
        match rng.random_range(0..20) {
            0 => {
                user.size = *[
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
                let kind = *[
                    MouseEventKind::Down(MouseButton::Left),
                    MouseEventKind::ScrollDown,
                    MouseEventKind::ScrollUp,
                ]
                .choose(&mut rng)
                .unwrap();
                let (column, row) = (
                    rng.random_range(0..=user.size.0),
                    rng.random_range(0..=user.size.1),
                );
                user.send(Event::Mouse(MouseEvent {
                    kind,
                    column,
                    row,
                    modifiers: KeyModifiers::NONE,
                }));
            }
            3..8 => _ = user.key(Char(*letters.choose(&mut rng).unwrap())),
            _ => _ = user.key(*named.choose(&mut rng).unwrap()),
        }
        visited[user.app.screen] = true;
    }
    assert!(!visited.contains(&false) && !user.quit);
}
