//! Colours, from `assets/themes.toml`. Colour never carries meaning alone, so the monochrome theme sets none at all.

use std::collections::BTreeMap;

use ratatui::style::{Color, Modifier, Style};
use serde::Deserialize;

use crate::{domain::words, report::page::Tone};

words!(ThemeName { Dark = "dark", Light = "light", Mono = "mono" });

/// `#rrggbb`, and its stand-in among 256 colours.
type Ink = (String, u8);

#[derive(Deserialize)]
struct Palette {
    losses: Vec<u8>,
    gains: Vec<u8>,
    #[serde(flatten)]
    inks: BTreeMap<String, Ink>,
}

#[derive(Default)]
pub(super) struct Theme {
    inks: BTreeMap<String, Color>,
    /// Losses, then gains. Empty in true colour, which blends.
    ramps: [Vec<u8>; 2],
}

impl Theme {
    pub fn new(name: ThemeName, true_colour: bool) -> Self {
        let palettes: BTreeMap<ThemeName, Palette> =
            toml::from_str(include_str!("../../assets/themes.toml")).unwrap_or_default();
        let Some(palette) = palettes.get(&name) else {
            return Self::default();
        };
        let colour = |(hex, index): &Ink| {
            hex.parse()
                .ok()
                .filter(|_| true_colour)
                .unwrap_or(Color::Indexed(*index))
        };
        Self {
            inks: palette
                .inks
                .iter()
                .map(|(name, ink)| (name.clone(), colour(ink)))
                .collect(),
            ramps: if true_colour {
                Default::default()
            } else {
                [palette.losses.clone(), palette.gains.clone()]
            },
        }
    }

    /// The theme for a user who has chosen none.
    pub fn suggested() -> ThemeName {
        let light = std::env::var("COLORFGBG")
            .is_ok_and(|pair| pair.ends_with(";15") || pair.ends_with(";7"));
        if light {
            ThemeName::Light
        } else {
            ThemeName::Dark
        }
    }

    pub fn is_mono(&self) -> bool {
        self.inks.is_empty()
    }

    pub fn colour(&self, ink: &str) -> Color {
        self.inks.get(ink).copied().unwrap_or(Color::Reset)
    }

    /// A background of its own, so that no terminal's colours can hide the text.
    pub fn base(&self) -> Style {
        Style::reset()
            .fg(self.colour("text"))
            .bg(self.colour("background"))
    }

    pub fn tone_colour(&self, tone: Tone) -> Color {
        self.colour(match tone {
            Tone::Plain => "text",
            Tone::Dim => "dim",
            Tone::Strong => "strong",
            Tone::Good => "good",
            Tone::Warn => "warn",
            Tone::Bad => "bad",
            Tone::Accent => "accent",
            Tone::Changed => "changed",
        })
    }

    pub fn tone(&self, tone: Tone) -> Style {
        let bold = tone == Tone::Strong
            || (self.is_mono() && matches!(tone, Tone::Bad | Tone::Warn | Tone::Changed));
        Style::new()
            .fg(self.tone_colour(tone))
            .add_modifier(if bold {
                Modifier::BOLD
            } else {
                Modifier::empty()
            })
    }

    pub fn rule(&self) -> Style {
        Style::new().fg(self.colour("rule"))
    }

    /// The strip behind the title and the footer.
    pub fn bar(&self) -> Style {
        Style::new().bg(self.colour("bar"))
    }

    pub fn cursor(&self) -> Style {
        if self.is_mono() {
            Style::new().reversed()
        } else {
            Style::new().bg(self.colour("cursor"))
        }
    }

    /// Dark on a bright tone, for what must be seen first.
    pub fn badge(&self, tone: Tone) -> Style {
        let style = Style::new().bold();
        if self.is_mono() {
            style.reversed()
        } else {
            style
                .fg(self.colour("background"))
                .bg(self.tone_colour(tone))
        }
    }

    /// A heat map's cell, from −1 to 1.
    pub fn heat(&self, shade: f64) -> Style {
        let (strength, gain) = (shade.abs().min(1.0), shade > 0.0);
        let ramp = &self.ramps[usize::from(gain)];
        let background = match (
            self.colour("bar"),
            self.colour(if gain { "gain" } else { "loss" }),
        ) {
            (Color::Rgb(r0, g0, b0), Color::Rgb(r1, g1, b1)) => {
                let blend = |from: u8, to: u8| {
                    (f64::from(from) + (f64::from(to) - f64::from(from)) * strength) as u8
                };
                Color::Rgb(blend(r0, r1), blend(g0, g1), blend(b0, b1))
            }
            _ if self.is_mono() => Color::Reset,
            _ => Color::Indexed(ramp[(strength * (ramp.len() - 1) as f64).round() as usize]),
        };
        Style::new().bg(background)
    }
}
