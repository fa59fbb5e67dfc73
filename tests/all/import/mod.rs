//! `import`: a file is read right or not at all.

mod codes;
mod evidence;
mod first_run;
mod formats;
mod lists;
mod rates;
mod time;

use serde_json::Value;

use crate::support::*;

/// Keeps a house of one day from being doubtful for that alone.
const ANY_HISTORY: &str = "--set doubts.min_history=0";

/// A snapshot, and a folder of files to import into it.
struct Importer {
    house: Snapshot,
    downloads: Snapshot,
}

impl Importer {
    fn new() -> Self {
        Self {
            house: Snapshot::empty(),
            downloads: Snapshot::empty(),
        }
    }

    /// Account A has no position yet. Each 100 of S cost it 337.50.
    fn with_account() -> Self {
        Self {
            house: Snapshot::small().without("trades.csv"),
            downloads: Snapshot::empty(),
        }
    }

    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        Self {
            downloads: self.downloads.with(name, contents),
            ..self
        }
    }

    /// `line` has names of downloads and flags, separated by spaces.
    fn import(&self, line: &str) -> Output {
        let as_path = |word: &str| {
            if self.downloads.path().join(word).exists() {
                self.downloads.file(word)
            } else {
                word.into()
            }
        };
        let mut words = vec!["import".into(), self.house.file("")];
        words.extend(line.split(' ').map(as_path));
        margindesk(&words.iter().map(String::as_str).collect::<Vec<_>>())
    }

    #[track_caller]
    fn takes(&self, line: &str) -> String {
        let output = self.import(line);
        assert_eq!(output.status, 0, "{}", output.stderr);
        output.stdout + &output.stderr
    }

    /// The message has all of `words`, and nothing is written.
    #[track_caller]
    fn refuses(&self, line: &str, words: &[&str]) {
        let before = self.entries();
        self.import(line).refused(words);
        assert_eq!(self.entries(), before);
    }

    fn entries(&self) -> Vec<(String, u64)> {
        let entries = std::fs::read_dir(self.house.path())
            .unwrap()
            .map(Result::unwrap);
        let mut entries: Vec<_> = entries
            .map(|entry| {
                (
                    entry.path().display().to_string(),
                    entry.metadata().unwrap().len(),
                )
            })
            .collect();
        entries.sort();
        entries
    }

    /// The lines of a table's file, without its header.
    #[track_caller]
    fn rows(&self, table: &str) -> Vec<String> {
        let text = std::fs::read_to_string(self.house.file(&format!("{table}.csv"))).unwrap();
        text.lines().skip(1).map(String::from).collect()
    }

    /// The net quantity of the first position of account A.
    #[track_caller]
    fn quantity(&self, flags: &str) -> Value {
        self.house
            .json(format!("explain --account A {flags}").trim())["positions"][0]["quantity"]
            .clone()
    }
}

fn doubt_codes(account: &Value) -> Vec<&str> {
    let doubts = account["doubts"].as_array().unwrap().iter();
    doubts
        .map(|doubt| doubt["code"].as_str().unwrap())
        .collect()
}
