//! Faults in the input that stop a load.

use std::fmt;

use serde::Serialize;

use crate::domain::text;

/// How many problems are listed; the rest are counted.
const LISTED: usize = 50;

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Problem {
    pub file: String,
    pub line: Option<u32>,
    pub column: Option<String>,
    pub found: Option<String>,
    pub message: String,
}

impl Problem {
    pub fn new(file: &str, message: impl Into<String>) -> Self {
        Self {
            file: file.into(),
            message: message.into(),
            ..Self::default()
        }
    }

    pub fn at(self, line: u32) -> Self {
        Self {
            line: Some(line),
            ..self
        }
    }

    /// A cell that does not hold what its column needs.
    pub fn cell(file: &str, line: u32, column: &str, found: &str, expected: &str) -> Self {
        let mut shown: String = found.chars().take(60).collect();
        if shown.len() < found.len() {
            shown.push('…');
        }
        let what = if shown.is_empty() {
            "nothing".into()
        } else {
            format!("`{shown}`")
        };
        let problem = Self::new(file, format!("found {what}, expected {expected}"));
        Self {
            column: Some(column.into()),
            found: Some(shown),
            ..problem.at(line)
        }
    }
}

/// `trades.csv, line 12`; a binary file has rows rather than lines.
pub(crate) fn place(file: &str, line: u32) -> String {
    let binary = [".parquet", ".xlsx"]
        .iter()
        .any(|ending| file.to_lowercase().ends_with(ending));
    format!("{file}, {} {line}", if binary { "row" } else { "line" })
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self
            .line
            .map_or_else(|| self.file.clone(), |line| place(&self.file, line));
        let column = self
            .column
            .as_ref()
            .map(|column| format!(", column {column}"))
            .unwrap_or_default();
        f.write_str(&text::printable(&format!(
            "{place}{column}: {}",
            self.message
        )))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Problems {
    pub listed: Vec<Problem>,
    pub count: usize,
}

impl Problems {
    pub fn push(&mut self, problem: Problem) {
        self.push_with(|| problem);
    }

    /// Words a problem only if it will be listed, so that a million bad rows cost no more than good ones.
    pub fn push_with(&mut self, problem: impl FnOnce() -> Problem) {
        self.count += 1;
        if self.listed.len() < LISTED {
            self.listed.push(problem());
        }
    }

    pub fn append(&mut self, other: Self) {
        self.count += other.count;
        self.listed
            .extend(other.listed.into_iter().take(LISTED - self.listed.len()));
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }
}

impl From<Problem> for Problems {
    fn from(problem: Problem) -> Self {
        Self {
            listed: vec![problem],
            count: 1,
        }
    }
}

impl fmt::Display for Problems {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let [only] = self.listed.as_slice() {
            return only.fmt(f);
        }
        write!(f, "{}:", text::count(self.count, "problem"))?;
        for problem in &self.listed {
            write!(f, "\n  {problem}")?;
        }
        match self.count - self.listed.len() {
            0 => Ok(()),
            more => write!(f, "\n  and {} more", text::fixed(more as f64, 0)),
        }
    }
}

impl std::error::Error for Problems {}
