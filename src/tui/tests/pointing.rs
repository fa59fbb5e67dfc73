//! The mouse.

use crossterm::event::{Event, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::{User, small};

impl User {
    /// Does something with the mouse where a text first stands on the screen.
    #[track_caller]
    fn point_at(&mut self, text: &str, kind: MouseEventKind) -> &mut Self {
        let screen = self.shows(text).screen();
        let before = &screen[..screen.find(text).unwrap()];
        self.send(Event::Mouse(MouseEvent {
            kind,
            column: before.rsplit('\n').next().unwrap().chars().count() as u16,
            row: before.matches('\n').count() as u16,
            modifiers: KeyModifiers::NONE,
        }))
    }

    #[track_caller]
    fn click(&mut self, text: &str) -> &mut Self {
        self.point_at(text, MouseEventKind::Down(MouseButton::Left))
    }
}

#[test]
fn a_click_chooses_a_screen_sorts_selects_and_opens() {
    let mut user = small("Bank");
    user.click("Accounts").shows("▶ B ");
    user.click("Member ").shows("Member ▲").shows("▶ A ");
    user.click("Plain").shows("▶ B ").lacks("Accounts ›");
    user.click("Plain").shows("Accounts › B Plain");
}

#[test]
fn the_wheel_moves_the_cursor() {
    let mut user = small("Bank");
    user.keys("2")
        .point_at("Plain", MouseEventKind::ScrollDown)
        .shows("▶ A ");
    user.point_at("Plain", MouseEventKind::ScrollUp)
        .shows("▶ B ");
}
