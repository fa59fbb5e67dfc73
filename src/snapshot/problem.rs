//! Faults in the input that stop a load.

use std::fmt;

use serde::Serialize;

use crate::domain::text;

/// How many problems are listed; the rest are counted.
const LISTED: usize = 50;
/// How much of a cell a problem quotes.
const QUOTED_CHARS: usize = 60;
/// The endings of the files that have rows rather than lines.
const BINARY_ENDINGS: [&str; 2] = [".parquet", ".xlsx"];

/// One fault, and where it is.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Problem {
    pub file: String,
    pub line: Option<u32>,
    pub column: Option<String>,
    /// The start of the cell at fault.
    pub found: Option<String>,
    pub message: String,
}

impl Problem {
    /// A fault of a file as a whole.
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
        let mut quoted = text::first_chars(found, QUOTED_CHARS).to_owned();
        if quoted.len() < found.len() {
            quoted.push('…');
        }
        let message = if quoted.is_empty() {
            format!("found nothing, expected {expected}")
        } else {
            format!("found `{quoted}`, expected {expected}")
        };
        Self {
            file: file.into(),
            line: Some(line),
            column: Some(column.into()),
            found: Some(quoted),
            message,
        }
    }
}

/// `trades.csv, line 12`, or `trades.xlsx, row 12`.
pub(crate) fn place(file: &str, line: u32) -> String {
    let name = file.to_lowercase();
    let is_binary = BINARY_ENDINGS
        .iter()
        .any(|ending| name.ends_with(ending) || name.contains(&format!("{ending} [")));
    let unit = if is_binary { "row" } else { "line" };
    format!("{file}, {unit} {line}")
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut location = match self.line {
            Some(line) => place(&self.file, line),
            None => self.file.clone(),
        };
        if let Some(column) = &self.column {
            location += &format!(", column {column}");
        }
        f.write_str(&text::printable(&format!("{location}: {}", self.message)))
    }
}

/// All faults of a load.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Problems {
    /// The first of them.
    pub listed: Vec<Problem>,
    /// How many there are, listed or not.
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
        let room = LISTED - self.listed.len();
        self.listed.extend(other.listed.into_iter().take(room));
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The value, unless there are problems.
    pub fn into_result<T>(self, value: T) -> Result<T, Self> {
        if self.is_empty() {
            Ok(value)
        } else {
            Err(self)
        }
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
        let unlisted = self.count - self.listed.len();
        if unlisted > 0 {
            write!(f, "\n  and {} more", text::fixed(unlisted as f64, 0))?;
        }
        Ok(())
    }
}

impl std::error::Error for Problems {}
