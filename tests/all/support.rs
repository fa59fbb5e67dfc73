//! Snapshots in temporary folders, and the binary run on them.

use std::{
    fs,
    path::Path,
    process::{Command, Stdio},
};

use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_margindesk");

/// A small house with every model.
pub const FIXED_HOUSE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/house");

pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Output {
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|_| panic!("exit {}: {}", self.status, self.stderr))
    }

    /// Bad input: status 1, and a message with all of `words`.
    #[track_caller]
    pub fn refused(&self, words: &[&str]) {
        assert!(
            self.status == 1 && words.iter().all(|word| self.stderr.contains(word)),
            "exit {}, wanted {words:?}: {}",
            self.status,
            self.stderr
        );
    }
}

pub fn margindesk(args: &[&str]) -> Output {
    let output = Command::new(BINARY)
        .args(args)
        .env("MARGINDESK_HOME", env!("CARGO_TARGET_TMPDIR"))
        .stdin(Stdio::null())
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Output {
        status: output.status.code().unwrap(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

pub struct Snapshot(tempfile::TempDir);

impl Snapshot {
    pub fn empty() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn copy_of(folder: &str) -> Self {
        let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
        entries.fold(Self::empty(), |copy, entry| {
            copy.with(
                entry.file_name().to_str().unwrap(),
                fs::read(entry.path()).unwrap(),
            )
        })
    }

    /// Account A holds 100 of S, bought at its close of 10. With the default risk factor it owes 250 × 1.35 = 337.50.
    pub fn small() -> Self {
        Self::empty()
            .with("members.csv", "member,rating,issuer\nM,3,BANK\n")
            .with("accounts.csv", "account,member,model\nA,M,rbm\n")
            .with(
                "instruments.csv",
                "instrument,currency,issuer\nS,EUR,\nU,USD,\nOWN,EUR,BANK\n",
            )
            .with(
                "prices.csv",
                "date,instrument,close\n2025-01-02,S,10\n2025-01-02,U,50\n2025-01-02,OWN,5\n",
            )
            .with(
                "trades.csv",
                "account,instrument,quantity,price\nA,S,100,10\n",
            )
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn without(self, name: &str) -> Self {
        fs::remove_file(self.0.path().join(name)).unwrap();
        self
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn file(&self, name: &str) -> String {
        self.path().join(name).to_str().unwrap().into()
    }

    /// `line` is a command and its flags, separated by spaces.
    pub fn run(&self, line: &str) -> Output {
        let mut args: Vec<&str> = line.split(' ').collect();
        args.insert(1, self.path().to_str().unwrap());
        margindesk(&args)
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        self.run(&format!("{line} --format json")).json()
    }

    /// The first account of a run.
    #[track_caller]
    pub fn account(&self, flags: &str) -> Value {
        self.json(format!("run {flags}").trim())["accounts"][0].clone()
    }
}

#[track_caller]
pub fn sample(line: &str) -> Value {
    margindesk(
        &line
            .split(' ')
            .chain(["--sample", "--format", "json"])
            .collect::<Vec<_>>(),
    )
    .json()
}

pub fn has_notice(result: &Value, code: &str) -> bool {
    result["notices"]
        .as_array()
        .unwrap()
        .iter()
        .any(|notice| notice["code"] == code)
}

#[track_caller]
pub fn near(got: &Value, want: f64, tolerance: f64) {
    assert!(
        got.as_f64()
            .is_some_and(|got| (got - want).abs() <= tolerance),
        "got {got}, want {want}"
    );
}

/// The first `count` weekdays from Monday 2024-01-01.
pub fn weekdays(count: usize) -> Vec<String> {
    let days = chrono::NaiveDate::from_ymd_opt(2024, 1, 1)
        .unwrap()
        .iter_days()
        .enumerate();
    days.filter(|(at, _)| at % 7 < 5)
        .map(|(_, day)| day.to_string())
        .take(count)
        .collect()
}

/// Rows of `prices` for one instrument, on `weekdays`.
pub fn closes(instrument: &str, closes: &[f64]) -> String {
    weekdays(closes.len())
        .iter()
        .zip(closes)
        .map(|(day, close)| format!("{day},{instrument},{close}\n"))
        .collect()
}
