//! The help: keys, commands and the methods' terms. It is also `docs/keys.md`.

use super::{
    command::PaletteCommand,
    keys::{BINDINGS, Scope},
};

/// Each term of the methods, with its meaning.
const TERMS: &[(&str, &str)] = &[
    ("rbm", "Risk based margin: CCP Austria's cash-market method"),
    (
        "PAMP",
        "Its risk factors, from each instrument's price history",
    ),
    (
        "MaxMar, MinMar",
        "The variations on either side of the confidence's cut",
    ),
    ("NorMar", "The normal quantile × the variations' deviation"),
    ("COH", "Correlation Haircut: EuroCCP's method"),
    (
        "R1, R2",
        "Its references: the first two principal components",
    ),
    ("EWMA", "A volatility that weighs recent days most"),
    ("Wrong way", "A position in the member's own issue"),
    (
        "Scan range",
        "The price move that a derivative's margin covers",
    ),
    ("Used", "Requirement ÷ collateral"),
    (
        "Deficit",
        "An intraday shortfall that is too small for a call",
    ),
    (
        "Coverage",
        "The share of past days whose loss the margin covered",
    ),
    (
        "Light, Kupiec",
        "Tests of whether there are too many breaches",
    ),
    (
        "Peak to trough",
        "The highest tested requirement ÷ the lowest",
    ),
];

/// One part of the help.
pub(crate) struct HelpTopic {
    pub heading: &'static str,
    pub entries: Vec<HelpEntry>,
}

/// Some keys, a term or a command, with what it does or means.
pub(crate) struct HelpEntry {
    pub subject: String,
    pub meaning: &'static str,
}

/// All of the help.
pub(crate) fn topics() -> Vec<HelpTopic> {
    let terms = TERMS.iter().map(|&(term, meaning)| HelpEntry {
        subject: term.into(),
        meaning,
    });
    let commands = PaletteCommand::ALL.iter().map(|command| HelpEntry {
        subject: format!(":{}", command.usage()),
        meaning: command.help(),
    });
    vec![
        keys("Looking around", &[Scope::Page, Scope::Anywhere]),
        keys("In the parameters", &[Scope::Editor]),
        keys("The what-if", &[Scope::WhatIf]),
        HelpTopic {
            heading: "Terms",
            entries: terms.collect(),
        },
        HelpTopic {
            heading: "Commands",
            entries: commands.collect(),
        },
    ]
}

/// The keys of some scopes. The second of a pair joins the entry of the first.
fn keys(heading: &'static str, scopes: &[Scope]) -> HelpTopic {
    let mut entries = Vec::new();
    for binding in BINDINGS
        .iter()
        .filter(|binding| scopes.contains(&binding.scope))
    {
        if let Some(meaning) = binding.help {
            entries.push(HelpEntry {
                subject: binding.keys.into(),
                meaning,
            });
        } else if let Some(first) = entries.last_mut() {
            first.subject += &format!(" · {}", binding.keys);
        }
    }
    HelpTopic { heading, entries }
}
