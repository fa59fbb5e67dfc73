//! The one table of keys, behind their handling, the footer, the help and `docs/keys.md`.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::screen::Screen;
use crate::analysis::proposals::Review;

/// What a key does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    Move(Motion),
    Across(Direction),
    Open,
    Back,
    Panel(Direction),
    /// Goes to the screen of the digit that was typed.
    ScreenByDigit,
    Screen(Direction),
    Filter,
    Sort,
    ReverseSort,
    CopyRow,
    CopyPanel,
    Export,
    Report,
    ToggleParameters,
    OnParameter(ParameterAction),
    ResetAll,
    Edits,
    Remedy,
    ExcludeTick,
    ConfirmDoubt,
    ConfirmAlike,
    AcceptSplit,
    Undo,
    Redo,
    Baseline,
    Save,
    Adopt,
    Register,
    Propose(Review),
    Palette,
    Theme,
    Help,
    Quit,
    Suspend,
    Repaint,
}

/// What a key does to the parameter under the editor's cursor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum ParameterAction {
    StepDown,
    StepUp,
    TypeValue,
    Reset,
    Reason,
    Sweep,
    Seek,
}

/// Which way to go through columns, panels or screens.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Direction {
    Backward,
    Forward,
}

/// A move up or down a list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Motion {
    Up,
    Down,
    PageUp,
    PageDown,
    Home,
    End,
}

impl Motion {
    /// How many rows it moves down, where a page has `page_rows`.
    pub fn rows(self, page_rows: usize) -> isize {
        match self {
            Self::Up => -1,
            Self::Down => 1,
            Self::PageUp => -(page_rows as isize),
            Self::PageDown => page_rows as isize,
            Self::Home => isize::MIN,
            Self::End => isize::MAX,
        }
    }
}

/// Where a key applies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scope {
    Anywhere,
    Page,
    Editor,
    /// Anywhere, but in the footer only while there is a what-if.
    WhatIf,
}

/// A key and a word about it, in the footer.
#[derive(Clone, Copy)]
pub(super) struct Hint {
    pub key: &'static str,
    pub word: &'static str,
}

/// Some keys, and what they do.
pub(super) struct Binding {
    /// The keys' names, separated by spaces.
    pub keys: &'static str,
    pub action: Action,
    pub scope: Scope,
    /// None if it is only in the help.
    pub hint: Option<Hint>,
    /// None for the second of a pair, which shares the line of the first.
    pub help: Option<&'static str>,
}

const fn bind(keys: &'static str, action: Action, scope: Scope) -> Binding {
    Binding {
        keys,
        action,
        scope,
        hint: None,
        help: None,
    }
}

impl Binding {
    const fn hint(self, key: &'static str, word: &'static str) -> Self {
        Self {
            hint: Some(Hint { key, word }),
            ..self
        }
    }

    const fn help(self, help: &'static str) -> Self {
        Self {
            help: Some(help),
            ..self
        }
    }

    pub fn applies(&self, in_editor: bool) -> bool {
        match self.scope {
            Scope::Anywhere | Scope::WhatIf => true,
            Scope::Page => !in_editor,
            Scope::Editor => in_editor,
        }
    }
}

/// The name of all the digits that lead to a screen.
const DIGITS: &str = "1-9";

/// The first match wins, and the footer keeps this order.
pub(super) const BINDINGS: &[Binding] = {
    use Action::*;
    use Direction::*;
    use Motion::*;
    use ParameterAction::*;
    use Scope::*;
    &[
        bind("← h", OnParameter(StepDown), Editor)
            .hint("←→", "adjust")
            .help("Step the value down or up"),
        bind("→ l", OnParameter(StepUp), Editor),
        bind("Enter", OnParameter(TypeValue), Editor)
            .hint("Enter", "type")
            .help("Type a value, such as 99.5% or 99,5"),
        bind("v", OnParameter(Sweep), Editor)
            .hint("v", "sweep")
            .help("Sweep this parameter: cost against coverage"),
        bind("f", OnParameter(Seek), Editor).help("Find its cheapest value for a coverage"),
        bind("r Delete", OnParameter(Reset), Editor)
            .help("Put this parameter back to its baseline"),
        bind("n", OnParameter(Reason), Editor).help("Note the reason for this change"),
        bind("Enter", Open, Page)
            .hint("Enter", "open")
            .help("Go one level down: to the formula, then to its rows"),
        bind("f", Remedy, Page)
            .hint("f", "find remedy")
            .help("On a back-test: find the cheapest values that meet its aim"),
        bind("c", ConfirmDoubt, Page)
            .hint("c", "confirm")
            .help("Settle a doubt: record that its data is right, with a reason"),
        bind("C", ConfirmAlike, Page)
            .help("The same for all doubts shown that have its code and date"),
        bind("a", AcceptSplit, Page)
            .hint("a", "accept split")
            .help("Settle a suspected split: add its row to the table actions"),
        bind("i", ExcludeTick, Page)
            .hint("i", "ignore tick")
            .help("Exclude a suspected bad tick from PAMP, with a reason"),
        bind("Esc Backspace", Back, Anywhere)
            .hint("Esc", "back")
            .help("Go back; clear a filter; cancel long work"),
        bind("p", ToggleParameters, Anywhere)
            .hint("p", "parameters")
            .help("Open or close the parameters beside the screen"),
        bind("u", Undo, WhatIf)
            .hint("u", "undo")
            .help("Undo or redo an edit"),
        bind("U Ctrl-r", Redo, WhatIf).hint("U", "redo"),
        bind("b", Baseline, WhatIf)
            .hint("b", "baseline")
            .help("Flip between the what-if and the baseline"),
        bind("e", Edits, WhatIf)
            .hint("e", "edits")
            .help("Show the edits, with what each costs; Enter notes a reason"),
        bind("w", Save, WhatIf)
            .hint("w", "save")
            .help("Save the what-if under a name"),
        bind("A", Adopt, WhatIf)
            .hint("A", "adopt")
            .help("Adopt the what-if's parameters from a date, as a decision"),
        bind("Tab", Panel(Forward), Anywhere)
            .hint("Tab", "panel")
            .help("Next or previous panel, also those behind a tab"),
        bind("Shift-Tab", Panel(Backward), Anywhere),
        bind("/", Filter, Anywhere)
            .hint("/", "filter")
            .help("Filter the rows"),
        bind("s", Sort, Page)
            .hint("s", "sort")
            .help("Sort by the next column; reverse the order"),
        bind("S", ReverseSort, Page),
        bind(":", Palette, Anywhere)
            .hint(":", "commands")
            .help("Open the command palette"),
        bind("R", ResetAll, WhatIf).help("Drop all edits (undo brings them back)"),
        bind("x", Export, Page)
            .hint("x", "export")
            .help("Export the panel as CSV"),
        bind("X", Report, Anywhere)
            .hint("X", "report")
            .help("Write the run's report, or the what-if's committee pack"),
        bind("D", Register, Anywhere).help("Open the register of parameters and decisions"),
        bind("M", Propose(Review::ScanRanges), Anywhere)
            .help("Propose the monthly review's scan ranges, as a what-if"),
        bind("B", Propose(Review::Buffers), Anywhere)
            .help("Propose releasing or rebuilding the buffers, as a what-if"),
        bind("y", CopyRow, Page)
            .hint("y", "copy")
            .help("Copy the row, or the whole panel"),
        bind("Y", CopyPanel, Page),
        bind(DIGITS, ScreenByDigit, Anywhere).help("Go to a screen; again, to its top"),
        bind("[", Screen(Backward), Anywhere).help("Previous or next screen"),
        bind("]", Screen(Forward), Anywhere),
        bind("↑ k", Move(Up), Anywhere).help("Move up or down"),
        bind("↓ j", Move(Down), Anywhere),
        bind("← h", Across(Backward), Page).help("Further columns of a table; across a grid"),
        bind("→ l", Across(Forward), Page),
        bind("PgUp", Move(PageUp), Anywhere).help("Move a page up or down"),
        bind("PgDn", Move(PageDown), Anywhere),
        bind("Home g", Move(Home), Anywhere).help("First or last row"),
        bind("End G", Move(End), Anywhere),
        bind("t", Theme, Anywhere).help("Next theme: dark, light, mono"),
        bind("Ctrl-l", Repaint, Anywhere).help("Repaint the screen"),
        bind("Ctrl-z", Suspend, Anywhere).help("Suspend to the shell"),
        bind("? F1", Help, Anywhere)
            .hint("?", "help")
            .help("This help"),
        bind("q Ctrl-c", Quit, Anywhere)
            .hint("q", "quit")
            .help("Quit; asks first if a what-if is unsaved"),
    ]
};

/// A key, as far as the workstation tells keys apart.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Press {
    /// It types this character.
    Typed(char),
    /// A letter with Ctrl held down.
    Control(char),
    /// Any other key, whatever is held down with it.
    Special(KeyCode),
}

impl From<KeyEvent> for Press {
    fn from(key: KeyEvent) -> Self {
        let control = key.modifiers.contains(KeyModifiers::CONTROL);
        let alt = key.modifiers.contains(KeyModifiers::ALT);
        match key.code {
            // AltGr arrives as Ctrl and Alt together.
            KeyCode::Char(letter) if control == alt => Self::Typed(letter),
            KeyCode::Char(letter) if control => Self::Control(letter),
            code => Self::Special(code),
        }
    }
}

impl Press {
    pub const ENTER: Self = Self::Special(KeyCode::Enter);
    pub const ESC: Self = Self::Special(KeyCode::Esc);

    /// What the key does, with the focus in the parameter editor or on the page.
    pub fn action(self, in_editor: bool) -> Option<Action> {
        let name = self.name()?;
        BINDINGS
            .iter()
            .filter(|binding| binding.applies(in_editor))
            .find(|binding| binding.keys.split(' ').any(|key| key == name))
            .map(|binding| binding.action)
    }

    /// The screen whose digit this is.
    pub fn screen(self) -> Option<Screen> {
        match self {
            Self::Typed(digit) => Screen::of_digit(digit),
            _ => None,
        }
    }

    /// Its name in the table of bindings.
    fn name(self) -> Option<String> {
        let code = match self {
            _ if self.screen().is_some() => return Some(DIGITS.into()),
            Self::Typed(letter) => return Some(letter.into()),
            Self::Control(letter) => return Some(format!("Ctrl-{letter}")),
            Self::Special(code) => code,
        };
        let name = match code {
            KeyCode::F(1) => "F1",
            KeyCode::Up => "↑",
            KeyCode::Down => "↓",
            KeyCode::Left => "←",
            KeyCode::Right => "→",
            KeyCode::PageUp => "PgUp",
            KeyCode::PageDown => "PgDn",
            KeyCode::Home => "Home",
            KeyCode::End => "End",
            KeyCode::Enter => "Enter",
            KeyCode::Esc => "Esc",
            KeyCode::Tab => "Tab",
            KeyCode::BackTab => "Shift-Tab",
            KeyCode::Backspace => "Backspace",
            KeyCode::Delete => "Delete",
            _ => return None,
        };
        Some(name.into())
    }
}
