//! What HTML and SVG share: escaping, and the style sheet's classes.

use crate::{domain::text::printable, report::page::Tone};

/// Text that can stand between tags or in a quoted attribute.
pub(super) fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// A tone's class in `assets/report.css`.
pub(super) fn class(tone: Tone) -> &'static str {
    match tone {
        Tone::Plain => "plain",
        Tone::Dim => "dim",
        Tone::Strong => "strong",
        Tone::Good => "good",
        Tone::Warn => "warn",
        Tone::Bad => "bad",
        Tone::Accent | Tone::Changed => "accent",
    }
}
