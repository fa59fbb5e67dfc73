//! TOML files, in any encoding that tables may have, with errors that name the line.

use std::path::Path;

use serde::de::DeserializeOwned;

use super::{Folder, Problem, Problems, limits, read::text};
use crate::params::Overrides;

/// The newest format of snapshots, what-ifs and settings that this version reads, and the one it writes.
pub(crate) const FORMAT: u32 = 1;

pub(crate) struct TomlFile {
    name: String,
    text: String,
}

impl TomlFile {
    pub fn read(folder: &Folder, name: &str) -> Result<Self, Problem> {
        if folder.open(name)?.0 > limits::TOML_BYTES {
            return Err(Problem::new(
                name,
                limits::beyond("bytes in a TOML file", limits::TOML_BYTES),
            ));
        }
        let file = Self {
            name: name.into(),
            text: text::decode(name, &folder.read(name)?)?.into_owned(),
        };
        match file.parse::<toml::Table>()?.get("format") {
            Some(format) if format.as_integer() != Some(FORMAT.into()) => Err(file.problem_at(
                "format",
                format!("found format {format}, expected {FORMAT}; a later format needs a newer margindesk"),
            )),
            _ => Ok(file),
        }
    }

    pub fn open(path: &Path) -> Result<Self, Problem> {
        Self::read(&Folder::Disk("".into()), &path.to_string_lossy())
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, Problem> {
        toml::from_str(&self.text).map_err(|error: toml::de::Error| {
            let line = error.span().map(|span| {
                self.text
                    .bytes()
                    .take(span.start)
                    .filter(|byte| *byte == b'\n')
                    .count()
            });
            let written: String = line
                .and_then(|line| self.text.lines().nth(line))
                .unwrap_or_default()
                .chars()
                .take(60)
                .collect();
            let problem = Problem::new(
                &self.name,
                format!("{} (in `{}`)", error.message().trim(), written.trim()),
            );
            Problem {
                line: line.map(|line| line as u32 + 1),
                ..problem
            }
        })
    }

    /// A problem on the first line that sets `key`.
    pub fn problem_at(&self, key: &str, message: String) -> Problem {
        let sets = |line: &str| {
            line.split('=')
                .next()
                .is_some_and(|left| left.contains(key) && !left.trim_start().starts_with('#'))
        };
        let lines = || (1..).zip(self.text.lines()).filter(|(_, line)| sets(line));
        let value = |line: &str| {
            line.split_once('=')
                .map(|(_, value)| format!("`{}`", value.trim().trim_matches('"')))
        };
        let quoted =
            lines().find(|(_, line)| value(line).is_some_and(|value| message.contains(&value)));
        Problem {
            line: quoted.or(lines().next()).map(|(number, _)| number),
            ..Problem::new(&self.name, message)
        }
    }

    /// The parameters that the file sets. `reserved` are top-level keys that mean something else.
    pub fn overrides(&self, reserved: &[&str]) -> Result<Overrides, Problems> {
        let mut table: toml::Table = self.parse()?;
        table.retain(|key, _| key != "format" && !reserved.contains(&key));
        Overrides::from_table(&table).map_err(|errors| {
            let mut problems = Problems::default();
            errors
                .into_iter()
                .for_each(|(key, message)| problems.push_with(|| self.problem_at(&key, message)));
            problems
        })
    }
}
