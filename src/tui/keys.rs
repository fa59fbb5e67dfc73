//! The one table of keys, behind their handling, the footer, the help and `docs/keys.md`.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Action {
    Up,
    Down,
    Left,
    Right,
    PageUp,
    PageDown,
    Home,
    End,
    Open,
    Back,
    NextPanel,
    PreviousPanel,
    Screen,
    NextScreen,
    PreviousScreen,
    Filter,
    Sort,
    ReverseSort,
    CopyRow,
    CopyTable,
    Export,
    Report,
    Parameters,
    TypeValue,
    Reset,
    ResetAll,
    Reason,
    Sweep,
    Seek,
    Edits,
    Exclude,
    Undo,
    Redo,
    Baseline,
    Save,
    Palette,
    Theme,
    Help,
    Quit,
    Suspend,
    Repaint,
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

pub(super) struct Binding {
    /// Separated by spaces, as `name` spells them.
    pub keys: &'static str,
    pub action: Action,
    pub scope: Scope,
    /// Its key and word in the footer; empty if it is only in the help.
    pub hint: &'static str,
    /// Empty for the second of a pair, which shares the line before.
    pub help: &'static str,
}

const fn bind(
    keys: &'static str,
    action: Action,
    scope: Scope,
    hint: &'static str,
    help: &'static str,
) -> Binding {
    Binding {
        keys,
        action,
        scope,
        hint,
        help,
    }
}

/// The first match wins, and the footer keeps this order.
pub(super) const BINDINGS: &[Binding] = {
    use Action::*;
    use Scope::*;
    &[
        bind(
            "← h",
            Left,
            Editor,
            "←→ adjust",
            "Step the value down or up",
        ),
        bind("→ l", Right, Editor, "", ""),
        bind(
            "Enter",
            TypeValue,
            Editor,
            "Enter type",
            "Type a value, such as 99.5% or 99,5",
        ),
        bind(
            "v",
            Sweep,
            Editor,
            "v sweep",
            "Sweep this parameter: cost against coverage",
        ),
        bind(
            "f",
            Seek,
            Editor,
            "",
            "Find its cheapest value for a coverage",
        ),
        bind(
            "r Delete",
            Reset,
            Editor,
            "",
            "Put this parameter back to its baseline",
        ),
        bind("n", Reason, Editor, "", "Note the reason for this change"),
        bind(
            "Enter",
            Open,
            Page,
            "Enter open",
            "Go one level down: to the formula, then to its rows",
        ),
        bind(
            "i",
            Exclude,
            Page,
            "i ignore tick",
            "Exclude a suspected bad tick from PAMP, with a reason",
        ),
        bind(
            "Esc Backspace",
            Back,
            Anywhere,
            "Esc back",
            "Go back; clear a filter; cancel long work",
        ),
        bind(
            "p",
            Parameters,
            Anywhere,
            "p parameters",
            "Open or close the parameters beside the screen",
        ),
        bind("u", Undo, WhatIf, "u undo", "Undo or redo an edit"),
        bind("U Ctrl-r", Redo, WhatIf, "U redo", ""),
        bind(
            "b",
            Baseline,
            WhatIf,
            "b baseline",
            "Flip between the what-if and the baseline",
        ),
        bind(
            "e",
            Edits,
            WhatIf,
            "e edits",
            "Show the edits, with what each costs; Enter notes a reason",
        ),
        bind("w", Save, WhatIf, "w save", "Save the what-if under a name"),
        bind(
            "Tab",
            NextPanel,
            Anywhere,
            "Tab panel",
            "Next or previous panel, also those behind a tab",
        ),
        bind("Shift-Tab", PreviousPanel, Anywhere, "", ""),
        bind("/", Filter, Anywhere, "/ filter", "Filter the rows"),
        bind(
            "s",
            Sort,
            Page,
            "s sort",
            "Sort by the next column; reverse the order",
        ),
        bind("S", ReverseSort, Page, "", ""),
        bind(
            ":",
            Palette,
            Anywhere,
            ": commands",
            "Open the command palette",
        ),
        bind(
            "R",
            ResetAll,
            WhatIf,
            "",
            "Drop all edits (undo brings them back)",
        ),
        bind("x", Export, Page, "x export", "Export the panel as CSV"),
        bind(
            "X",
            Report,
            Anywhere,
            "X report",
            "Write the run's report, or the what-if's committee pack",
        ),
        bind(
            "y",
            CopyRow,
            Page,
            "y copy",
            "Copy the row, or the whole panel",
        ),
        bind("Y", CopyTable, Page, "", ""),
        bind(
            "1-9",
            Screen,
            Anywhere,
            "",
            "Go to a screen; again, to its top",
        ),
        bind("[", PreviousScreen, Anywhere, "", "Previous or next screen"),
        bind("]", NextScreen, Anywhere, "", ""),
        bind("↑ k", Up, Anywhere, "", "Move up or down"),
        bind("↓ j", Down, Anywhere, "", ""),
        bind(
            "← h",
            Left,
            Page,
            "",
            "Further columns of a table; across a grid",
        ),
        bind("→ l", Right, Page, "", ""),
        bind("PgUp", PageUp, Anywhere, "", "Move a page up or down"),
        bind("PgDn", PageDown, Anywhere, "", ""),
        bind("Home g", Home, Anywhere, "", "First or last row"),
        bind("End G", End, Anywhere, "", ""),
        bind("t", Theme, Anywhere, "", "Next theme: dark, light, mono"),
        bind("Ctrl-l", Repaint, Anywhere, "", "Repaint the screen"),
        bind("Ctrl-z", Suspend, Anywhere, "", "Suspend to the shell"),
        bind("? F1", Help, Anywhere, "? help", "This help"),
        bind(
            "q Ctrl-c",
            Quit,
            Anywhere,
            "q quit",
            "Quit; asks first if a what-if is unsaved",
        ),
    ]
};

/// The character that a key types. AltGr arrives as Ctrl and Alt together.
pub(super) fn typed(key: KeyEvent) -> Option<char> {
    let plain =
        key.modifiers.contains(KeyModifiers::CONTROL) == key.modifiers.contains(KeyModifiers::ALT);
    key.code.as_char().filter(|_| plain)
}

pub(super) fn name(key: KeyEvent) -> String {
    let named = match key.code {
        KeyCode::Char(letter) if typed(key).is_some() => return letter.into(),
        KeyCode::Char(letter) if key.modifiers.contains(KeyModifiers::CONTROL) => {
            return format!("Ctrl-{letter}");
        }
        KeyCode::F(number) => return format!("F{number}"),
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
        _ => "",
    };
    named.into()
}

impl Binding {
    pub fn applies(&self, in_editor: bool) -> bool {
        self.scope
            != if in_editor {
                Scope::Page
            } else {
                Scope::Editor
            }
    }
}

pub(super) fn action(key: KeyEvent, in_editor: bool) -> Option<Action> {
    let name = name(key);
    let digit = typed(key).is_some_and(|letter| ('1'..='9').contains(&letter));
    let matches = |known: &str| known == name || (digit && known.ends_with("-9"));
    BINDINGS
        .iter()
        .find(|binding| binding.applies(in_editor) && binding.keys.split(' ').any(matches))
        .map(|binding| binding.action)
}

/// The keys and what they do, under headings.
pub(crate) fn help() -> Vec<(&'static str, Vec<(String, &'static str)>)> {
    let section = |scopes: &[Scope]| {
        let mut lines: Vec<(String, &str)> = Vec::new();
        for binding in BINDINGS
            .iter()
            .filter(|binding| scopes.contains(&binding.scope))
        {
            match lines.last_mut() {
                Some((keys, _)) if binding.help.is_empty() => {
                    *keys += &format!(" · {}", binding.keys)
                }
                _ => lines.push((binding.keys.into(), binding.help)),
            }
        }
        lines
    };
    vec![
        ("Looking around", section(&[Scope::Page, Scope::Anywhere])),
        ("In the parameters", section(&[Scope::Editor])),
        ("The what-if", section(&[Scope::WhatIf])),
    ]
}
