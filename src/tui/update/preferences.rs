//! The palette's commands that change how the workstation looks, and are remembered.

use crate::{
    domain::Word,
    tui::{
        complaint::Complaint,
        state::{App, Effect},
        store::NumberStyle,
        theme::{ColourSupport, ThemeName},
    },
};

pub(super) fn set_theme(app: &mut App, word: &str) -> Result<(), Complaint> {
    if app.colours == ColourSupport::None {
        return Err(Complaint::ColoursAreOff);
    }
    let theme = ThemeName::from_word(word)?;
    app.preferences.theme = Some(theme);
    app.apply_theme();
    remember(app, "Theme", word);
    Ok(())
}

pub(super) fn next_theme(app: &mut App) -> Result<(), Complaint> {
    set_theme(app, app.theme_name().next().word())
}

pub(super) fn set_numbers(app: &mut App, word: &str) -> Result<(), Complaint> {
    app.preferences.numbers = NumberStyle::from_word(word)?;
    remember(app, "Numbers", word);
    Ok(())
}

pub(super) fn set_mouse(app: &mut App, word: &str) -> Result<(), Complaint> {
    app.preferences.mouse = match word {
        "on" => true,
        "off" => false,
        _ => return Err(Complaint::NotASwitch { found: word.into() }),
    };
    app.effects.push(Effect::Mouse(app.preferences.mouse));
    remember(app, "Mouse", word);
    Ok(())
}

/// Saves the preferences, and says what has changed. The change holds even if it cannot be saved.
fn remember(app: &mut App, label: &str, value: &str) {
    match app.store.save_preferences(&app.preferences) {
        Ok(()) => app.confirm(format!("{label}: {value}")),
        Err(error) => app.complain(Complaint::PreferencesNotSaved(error)),
    }
}
