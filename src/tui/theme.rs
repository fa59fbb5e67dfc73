//! Colours, from `assets/themes.toml`. Colour never carries meaning alone, so the monochrome theme sets none at all.

use std::collections::BTreeMap;

use ratatui::style::{Color, Style};
use serde::Deserialize;

use crate::{domain::words, report::page::Tone};

words!(ThemeName { Dark = "dark", Light = "light", Mono = "mono" });

impl ThemeName {
    /// The theme for a user who has chosen none: light if the terminal says that its background is white or grey.
    pub(super) fn suggested() -> Self {
        let colours = variable("COLORFGBG");
        if colours.ends_with(";15") || colours.ends_with(";7") {
            Self::Light
        } else {
            Self::Dark
        }
    }

    pub(super) fn next(self) -> Self {
        match self {
            Self::Dark => Self::Light,
            Self::Light => Self::Mono,
            Self::Mono => Self::Dark,
        }
    }
}

/// Which colours the terminal shows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ColourSupport {
    /// The user wants none.
    None,
    /// The usual 256.
    Indexed,
    TrueColour,
}

impl ColourSupport {
    pub fn detect() -> Self {
        if !variable("NO_COLOR").is_empty() {
            Self::None
        } else if matches!(variable("COLORTERM").as_str(), "truecolor" | "24bit") {
            Self::TrueColour
        } else {
            Self::Indexed
        }
    }
}

fn variable(name: &str) -> String {
    std::env::var(name).unwrap_or_default()
}

/// What a colour is for.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Ink {
    Background,
    Text,
    Strong,
    Dim,
    Rule,
    Bar,
    Cursor,
    Accent,
    Good,
    Warn,
    Bad,
    Changed,
    Loss,
    Gain,
}

/// A colour as the file gives it: `#rrggbb`, and its stand-in among 256 colours.
#[derive(Deserialize)]
struct WrittenColour(String, u8);

impl WrittenColour {
    fn colour(&self, support: ColourSupport) -> Color {
        let Self(hex, index) = self;
        match hex.parse() {
            Ok(exact) if support == ColourSupport::TrueColour => exact,
            _ => Color::Indexed(*index),
        }
    }
}

/// A theme as the file gives it.
#[derive(Deserialize)]
struct WrittenTheme {
    losses: Vec<u8>,
    gains: Vec<u8>,
    #[serde(flatten)]
    inks: BTreeMap<Ink, WrittenColour>,
}

/// The styles that everything is drawn in. The default is monochrome.
#[derive(Default)]
pub(super) struct Theme {
    inks: BTreeMap<Ink, Color>,
    /// A heat map's shades among 256 colours, from faint to strong. True colour blends them instead.
    losses: Vec<u8>,
    gains: Vec<u8>,
}

impl Theme {
    pub fn new(name: ThemeName, support: ColourSupport) -> Self {
        let mut themes: BTreeMap<ThemeName, WrittenTheme> =
            toml::from_str(include_str!("../../assets/themes.toml")).unwrap_or_default();
        let Some(written) = themes.remove(&name) else {
            return Self::default();
        };
        let inks = written
            .inks
            .iter()
            .map(|(ink, colour)| (*ink, colour.colour(support)));
        Self {
            inks: inks.collect(),
            losses: written.losses,
            gains: written.gains,
        }
    }

    pub fn is_mono(&self) -> bool {
        self.inks.is_empty()
    }

    fn colour(&self, ink: Ink) -> Color {
        self.inks.get(&ink).copied().unwrap_or(Color::Reset)
    }

    /// Text on a background of its own, so that no terminal's colours can hide it.
    pub fn base(&self) -> Style {
        Style::reset()
            .fg(self.colour(Ink::Text))
            .bg(self.colour(Ink::Background))
    }

    pub fn tone_colour(&self, tone: Tone) -> Color {
        self.colour(match tone {
            Tone::Plain => Ink::Text,
            Tone::Dim => Ink::Dim,
            Tone::Strong => Ink::Strong,
            Tone::Good => Ink::Good,
            Tone::Warn => Ink::Warn,
            Tone::Bad => Ink::Bad,
            Tone::Accent => Ink::Accent,
            Tone::Changed => Ink::Changed,
        })
    }

    /// Text in a tone. Without colours, what should catch the eye is bold.
    pub fn tone(&self, tone: Tone) -> Style {
        let style = Style::new().fg(self.tone_colour(tone));
        match tone {
            Tone::Strong => style.bold(),
            Tone::Bad | Tone::Warn | Tone::Changed if self.is_mono() => style.bold(),
            _ => style,
        }
    }

    /// The lines under titles and along axes.
    pub fn rule(&self) -> Style {
        Style::new().fg(self.colour(Ink::Rule))
    }

    /// The strip behind the title and the footer.
    pub fn bar(&self) -> Style {
        Style::new().bg(self.colour(Ink::Bar))
    }

    /// The background of the row under the cursor.
    pub fn cursor(&self) -> Style {
        if self.is_mono() {
            Style::new().reversed()
        } else {
            Style::new().bg(self.colour(Ink::Cursor))
        }
    }

    /// Dark on a bright tone, for what must be seen first.
    pub fn badge(&self, tone: Tone) -> Style {
        let style = Style::new().bold();
        if self.is_mono() {
            style.reversed()
        } else {
            style
                .fg(self.colour(Ink::Background))
                .bg(self.tone_colour(tone))
        }
    }

    /// The background of a heat map's cell, for a shade from −1 to 1.
    pub fn heat(&self, shade: f64) -> Style {
        let strength = shade.abs().min(1.0);
        let (ink, ramp) = if shade > 0.0 {
            (Ink::Gain, &self.gains)
        } else {
            (Ink::Loss, &self.losses)
        };
        let background = match (self.colour(Ink::Bar), self.colour(ink)) {
            (Color::Rgb(r0, g0, b0), Color::Rgb(r1, g1, b1)) => Color::Rgb(
                blend(r0, r1, strength),
                blend(g0, g1, strength),
                blend(b0, b1, strength),
            ),
            _ if ramp.is_empty() => Color::Reset,
            _ => Color::Indexed(ramp[(strength * (ramp.len() - 1) as f64).round() as usize]),
        };
        Style::new().bg(background)
    }
}

/// The value of a colour's channel a fraction of the way from one value to another.
fn blend(from: u8, to: u8, fraction: f64) -> u8 {
    (f64::from(from) + (f64::from(to) - f64::from(from)) * fraction) as u8
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A file that did not parse would quietly leave every theme monochrome.
    #[test]
    fn both_colour_themes_have_every_ink() {
        for name in [ThemeName::Dark, ThemeName::Light] {
            let theme = Theme::new(name, ColourSupport::Indexed);
            assert_eq!(theme.inks.len(), Ink::Gain as usize + 1);
        }
    }
}
