//! `cargo bench [-- WORD…]` prints the table in `docs/performance.md`, or the parts that the words name.
//!
//! Everything is measured on the release binary as a user meets it: commands from start to exit, and edits from the
//! key to the finished screen in a pseudo-terminal.

#![allow(
    clippy::unwrap_used,
    reason = "a benchmark that cannot run should stop"
)]

mod beds;
mod large;
mod measure;
mod parts;
#[allow(dead_code, reason = "the tests use the rest of it")]
#[path = "../../tests/all/pty.rs"]
mod pty;
mod year;

fn main() {
    let words: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    println!("| | Measured | Target |\n|---|---|---|");
    for (name, part) in parts::ALL {
        if words.is_empty() || words.iter().any(|word| word == name) {
            part();
        }
    }
}
