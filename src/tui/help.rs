//! The help: keys, commands and the methods' terms. It is also `docs/keys.md`.

use super::{keys, palette::COMMANDS};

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

/// Headings, each over its entries and what they do or mean.
pub(crate) fn sections() -> Vec<(&'static str, Vec<(String, &'static str)>)> {
    let commands = COMMANDS.iter().map(|command| {
        (
            format!(":{} {}", command.name, command.arguments),
            command.help,
        )
    });
    let terms = TERMS
        .iter()
        .map(|(term, meaning)| ((*term).into(), *meaning));
    keys::help()
        .into_iter()
        .chain([("Terms", terms.collect()), ("Commands", commands.collect())])
        .collect()
}
