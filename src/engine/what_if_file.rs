//! Reading a what-if from its TOML file, and finding the line of what is wrong with one.

use std::{fmt::Display, path::Path};

use toml::{Table, Value};

use super::{
    edits::{A_PRICE, EditError},
    what_if::{Change, Edit, WhatIf},
};
use crate::snapshot::{Problem, Problems, Snapshot, TomlFile, TomlStep};

/// The top-level keys that are no parameters.
const RESERVED: [&str; 3] = ["name", "edit", "search"];
/// The field that says which other fields an edit has.
const KIND: &str = "kind";

impl WhatIf {
    /// Reads a saved what-if, a plain parameter file, or a mix of the two.
    pub fn open(path: &Path) -> Result<Self, Problems> {
        let file = TomlFile::open(path)?;
        let saved: Self = file
            .parse()
            .map_err(|problem| unreadable_field(&file).unwrap_or(problem))?;
        let mut what_if = Self {
            name: saved.name,
            search: saved.search,
            edits: Vec::new(),
        };
        for (key, value) in file.overrides(&RESERVED)?.iter() {
            what_if.push(Change::Parameter {
                key: key.clone(),
                value: value.clone(),
            });
        }
        for (place, mut edit) in saved.edits.into_iter().enumerate() {
            match &mut edit.change {
                Change::Parameter { key, value } => {
                    *value = key
                        .check(value)
                        .map_err(|error| field_problem(&file, place, "value", error))?;
                }
                // A file's amounts for one account add up, so that none is lost.
                Change::Collateral { account, amount } => *amount += what_if.added_cash(account),
                _ => {}
            }
            what_if.push(edit.change).reason = edit.reason;
        }
        Ok(what_if)
    }

    fn added_cash(&self, account: &str) -> f64 {
        for edit in &self.edits {
            if let Change::Collateral {
                account: own,
                amount,
            } = &edit.change
                && own == account
            {
                return *amount;
            }
        }
        0.0
    }

    /// The first thing in a what-if's file that does not fit the snapshot, with its line.
    pub fn misfit(path: &Path, snapshot: &Snapshot) -> Option<Problem> {
        let file = TomlFile::open(path).ok()?;
        for (key, _) in file.overrides(&RESERVED).ok()?.iter() {
            if let Err(cause) = snapshot.check_key(key) {
                return Some(file.problem_with_id(key, cause));
            }
        }
        let saved: Self = file.parse().ok()?;
        saved.edits.iter().enumerate().find_map(|(place, edit)| {
            let cause = edit.change.check(snapshot).err()?;
            let field = field_at_fault(&edit.change, &cause, snapshot);
            Some(field_problem(&file, place, field, cause))
        })
    }
}

fn field_problem(file: &TomlFile, place: usize, field: &str, cause: impl Display) -> Problem {
    let path = [
        TomlStep::Key("edit"),
        TomlStep::Index(place),
        TomlStep::Key(field),
    ];
    file.problem(&path, cause)
}

/// The field of an edit that `cause` is about.
fn field_at_fault(change: &Change, cause: &EditError, snapshot: &Snapshot) -> &'static str {
    let is_out_of_range = matches!(cause, EditError::OutOfRange { .. });
    match change {
        Change::Trade { account, .. }
        | Change::Remove { account, .. }
        | Change::Collateral { account, .. }
            if snapshot.find_account(account).is_err() =>
        {
            "account"
        }
        Change::Parameter { .. } => "key",
        Change::Price { .. } if is_out_of_range => "shock",
        Change::Price { .. } => "target",
        Change::Trade { price: Some(_), .. }
            if matches!(cause, EditError::OutOfRange { what: A_PRICE, .. }) =>
        {
            "price"
        }
        Change::Trade { .. } if is_out_of_range => "quantity",
        Change::Trade { .. } | Change::Remove { .. } => "instrument",
        Change::Rating { .. } | Change::PowerRating { .. } if is_out_of_range => "rating",
        Change::Rating { .. } | Change::PowerRating { .. } => "member",
        Change::Collateral { .. } => "amount",
        Change::Model { .. } if matches!(cause, EditError::NoCashModel(_)) => "model",
        Change::Model { .. } => "account",
    }
}

/// The first field of an edit that has an unknown name or a value of the wrong type.
///
/// serde reads an edit whole before it knows its kind, and so can name only the edit's first line. The field at fault is
/// the one without which the error is another.
fn unreadable_field(file: &TomlFile) -> Option<Problem> {
    let root: Table = file.parse().ok()?;
    for (place, edit) in root.get("edit")?.as_array()?.iter().enumerate() {
        let fields = edit.as_table()?;
        let Some(error) = reading_error(fields) else {
            continue;
        };
        if error.starts_with("missing field") {
            return None;
        }
        let is_at_fault = |field: &&String| {
            let mut others = fields.clone();
            others.remove(*field);
            *field != KIND && reading_error(&others).as_ref() != Some(&error)
        };
        let field = fields.keys().find(is_at_fault).map_or(KIND, String::as_str);
        return Some(field_problem(
            file,
            place,
            field,
            format!("{error} (in `{field}`)"),
        ));
    }
    None
}

fn reading_error(fields: &Table) -> Option<String> {
    let error = Value::Table(fields.clone()).try_into::<Edit>().err()?;
    Some(error.message().trim().to_owned())
}
