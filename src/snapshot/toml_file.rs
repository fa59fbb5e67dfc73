//! TOML files, in any encoding that tables may have, with errors that name the line.

use std::{fmt::Display, path::Path};

use serde::de::DeserializeOwned;
use toml::{
    Table, Value,
    de::{DeTable, DeValue},
};

use super::{
    Folder, Problem, Problems, limits,
    read::text::{decode, line_at},
};
use crate::{
    domain::text,
    params::{Key, Overrides, ParameterError},
};

/// The newest format of snapshots, what-ifs and settings that this version reads, and the one it writes.
pub(crate) const FORMAT: u32 = 1;
const FORMAT_KEY: &str = "format";

/// How much of a line a problem quotes.
const QUOTED_CHARS: usize = 60;

/// One step on the way to a value of a TOML file. `edit[2].value` takes three.
#[derive(Clone, Copy, Debug)]
pub(crate) enum TomlStep<'a> {
    Key(&'a str),
    /// A position in an array, or among the tables of `[[name]]`, from 0.
    Index(usize),
}

/// A file that is valid TOML, and of a format that this version reads.
pub(crate) struct TomlFile {
    name: String,
    text: String,
}

/// A value of a parameter file, with the keys that lead to it as the file writes them.
struct WrittenSetting<'a> {
    path: Vec<&'a str>,
    value: &'a Value,
}

impl WrittenSetting<'_> {
    fn key(&self) -> Result<Key, ParameterError> {
        Key::parse(&self.path.join("."))
    }

    fn checked(&self) -> Result<(Key, Value), ParameterError> {
        let key = self.key()?;
        let value = key.check(self.value)?;
        Ok((key, value))
    }
}

impl TomlFile {
    /// Reads a file of a snapshot.
    pub fn read(folder: &Folder, name: &str) -> Result<Self, Problem> {
        if folder.open(name)?.size > limits::TOML_BYTES {
            let message = limits::beyond("bytes in a TOML file", limits::TOML_BYTES);
            return Err(Problem::new(name, message));
        }
        let file = Self {
            name: name.into(),
            text: decode(name, &folder.read(name)?)?.into_owned(),
        };
        file.check_format()?;
        Ok(file)
    }

    /// Reads a file that stands alone.
    pub fn open(path: &Path) -> Result<Self, Problem> {
        Self::read(&Folder::anywhere(), &path.to_string_lossy())
    }

    fn check_format(&self) -> Result<(), Problem> {
        match self.parse::<Table>()?.get(FORMAT_KEY) {
            Some(format) if format.as_integer() != Some(FORMAT.into()) => {
                let message = format!(
                    "found format {format}, expected {FORMAT}; a later format needs a newer margindesk"
                );
                Err(self.problem(&[TomlStep::Key(FORMAT_KEY)], message))
            }
            _ => Ok(()),
        }
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, Problem> {
        toml::from_str(&self.text).map_err(|error| self.syntax_problem(&error))
    }

    fn syntax_problem(&self, error: &toml::de::Error) -> Problem {
        let line = error.span().map(|span| line_at(&self.text, span.start));
        let written = line.and_then(|line| self.text.lines().nth(line as usize - 1));
        let quoted = text::first_chars(written.unwrap_or_default(), QUOTED_CHARS);
        let message = format!("{} (in `{}`)", error.message().trim(), quoted.trim());
        Problem {
            line,
            ..Problem::new(&self.name, message)
        }
    }

    /// A problem with the value at the end of `path`.
    pub fn problem(&self, path: &[TomlStep<'_>], cause: impl Display) -> Problem {
        Problem {
            line: self.line_of(path),
            ..Problem::new(&self.name, cause.to_string())
        }
    }

    /// The line on which the parser found the last step of `path`; none if the file has no such value.
    pub fn line_of(&self, path: &[TomlStep<'_>]) -> Option<u32> {
        let root = DeValue::Table(DeTable::parse(&self.text).ok()?.into_inner());
        let mut value = &root;
        let mut offset = None;
        for step in path {
            match *step {
                TomlStep::Key(name) => {
                    let (key, inner) = value.as_table()?.get_key_value(name)?;
                    offset = Some(key.span().start);
                    value = inner.get_ref();
                }
                TomlStep::Index(position) => {
                    let entry = value.as_array()?.get(position)?;
                    offset = Some(entry.span().start);
                    value = entry.get_ref();
                }
            }
        }
        Some(line_at(&self.text, offset?))
    }

    /// The parameters that the file sets. `reserved` are top-level keys that mean something else.
    pub fn overrides(&self, reserved: &[&str]) -> Result<Overrides, Problems> {
        let mut table: Table = self.parse()?;
        table.retain(|key, _| key != FORMAT_KEY && !reserved.contains(&key));
        self.settings(&[], &table)
    }

    /// The parameters that a table sets, which stands at the end of `path`.
    pub fn settings(&self, path: &[TomlStep<'_>], table: &Table) -> Result<Overrides, Problems> {
        let mut overrides = Overrides::default();
        let mut problems = Problems::default();
        for setting in settings_in(table, &[]) {
            let own_path = [path, &steps(&setting.path)].concat();
            match setting.checked() {
                // A plain parameter file has always taken the last of two spellings.
                Ok((key, _)) if overrides.has(&key) && !path.is_empty() => {
                    problems.push_with(|| self.problem(&own_path, format!("{key} stands twice")))
                }
                Ok((key, value)) => overrides.set(key, value),
                Err(cause) => problems.push_with(|| self.problem(&own_path, cause)),
            }
        }
        problems.into_result(overrides)
    }

    /// A problem with one of the parameters of the table at the end of `path`.
    pub fn problem_with_setting(
        &self,
        path: &[TomlStep<'_>],
        key: &Key,
        cause: impl Display,
    ) -> Problem {
        let root: Value = self.parse::<Table>().unwrap_or_default().into();
        let table = path.iter().try_fold(&root, |value, step| match *step {
            TomlStep::Key(name) => value.get(name),
            TomlStep::Index(position) => value.get(position),
        });
        let settings = table
            .and_then(Value::as_table)
            .map(|table| settings_in(table, &[]))
            .unwrap_or_default();
        let own = settings
            .iter()
            .find(|setting| setting.key().is_ok_and(|written| written == *key));
        let own_steps = own.map(|setting| steps(&setting.path)).unwrap_or_default();
        self.problem(&[path, &own_steps].concat(), cause)
    }

    /// The first line of each table of `[[name]]`.
    pub fn lines_of_entries(&self, name: &str) -> Vec<u32> {
        let Ok(root) = DeTable::parse(&self.text) else {
            return Vec::new();
        };
        let entries = root
            .get_ref()
            .get(name)
            .and_then(|value| value.get_ref().as_array());
        let starts = entries
            .into_iter()
            .flat_map(|entries| entries.iter().map(|entry| entry.span().start));
        starts.map(|start| line_at(&self.text, start)).collect()
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// A problem with the id in one of the file's parameters. The id may stand in a heading above the value.
    pub fn problem_with_id(&self, key: &Key, cause: impl Display) -> Problem {
        let table: Table = self.parse().unwrap_or_default();
        let mut path = settings_in(&table, &[])
            .into_iter()
            .find(|setting| setting.key().is_ok_and(|written| written == *key))
            .map(|setting| setting.path)
            .unwrap_or_default();
        // The id is the last word of the key but one.
        if path.len() > 1 && path.last() == key.path().last() {
            path.pop();
        }
        self.problem(&steps(&path), cause)
    }
}

/// Every value in a table and in the tables within it. `parents` are the keys that lead to the table.
fn settings_in<'a>(table: &'a Table, parents: &[&'a str]) -> Vec<WrittenSetting<'a>> {
    let mut settings = Vec::new();
    for (name, value) in table {
        let path = [parents, &[name.as_str()]].concat();
        match value {
            Value::Table(inner) => settings.extend(settings_in(inner, &path)),
            _ => settings.push(WrittenSetting { path, value }),
        }
    }
    settings
}

fn steps<'a>(keys: &[&'a str]) -> Vec<TomlStep<'a>> {
    keys.iter().copied().map(TomlStep::Key).collect()
}

#[cfg(test)]
mod tests {
    use super::{TomlStep::Index, *};

    fn file(lines: &[&str]) -> TomlFile {
        TomlFile {
            name: "params.toml".into(),
            text: lines.join("\n"),
        }
    }

    #[test]
    fn a_refused_parameter_has_its_own_line_whatever_other_lines_hold() {
        let file = file(&[
            "\"rbm.buffer\" = -1",
            "[pamp.equity]",
            "floor = 0.1 # cap = 99",
            "cap = 99",
            "[pamp.instrument.X]",
            "reason = '''",
            "floor = 0.1",
            "'''",
            "[coh]",
            "floor = 0.1",
            "equity = { min_range = 0.1, floor = 0.1 }",
        ]);
        let problems = file.overrides(&[]).unwrap_err().listed;
        let lines: Vec<_> = problems.iter().filter_map(|problem| problem.line).collect();
        assert_eq!(lines, [1, 4, 10, 11]);
    }

    #[test]
    fn each_table_of_an_array_has_its_own_lines() {
        let file = file(&[
            "[[edit]]",
            "value = 1",
            "",
            "[[edit]]",
            "# value",
            "value = 1",
        ]);
        let edit = TomlStep::Key("edit");
        let value = TomlStep::Key("value");
        assert_eq!(file.line_of(&[edit, Index(0), value]), Some(2));
        assert_eq!(file.line_of(&[edit, Index(1)]), Some(4));
        assert_eq!(file.line_of(&[edit, Index(1), value]), Some(6));
        assert_eq!(file.line_of(&[edit, Index(2), value]), None);
    }

    #[test]
    fn an_id_has_the_line_that_names_it() {
        let file = file(&[
            "pamp.instrument.AB.floor = 0.1",
            "[pamp.instrument.A]",
            "floor = 0.1",
            "[pamp.instrument.BRK.B]",
            "floor = 0.1",
        ]);
        let lines = ["AB", "A", "BRK.B"].map(|id| {
            let key = Key::parse(&format!("pamp.instrument.{id}.floor")).unwrap();
            file.problem_with_id(&key, "unknown").line
        });
        assert_eq!(lines, [Some(1), Some(2), Some(4)]);
    }
}
