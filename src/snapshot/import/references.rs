//! Adding the accounts and members that imported rows name, so that a first import already gives a run.

use std::collections::{BTreeMap, BTreeSet};

use super::{Hints, plain_csv, recognise::Download, staging::Staging};
use crate::{
    domain::{Model, Name, Notice, NoticeCode, text},
    snapshot::{
        Problem,
        manifest::OpenedFolder,
        schema::{
            AccountsTable, MembersTable, PowerTradesTable, SnapshotTable, TableSchema, columns,
        },
    },
};

/// Each new account is that of a member with the same id.
pub(super) fn add(
    staging: &Staging,
    downloads: &[Download],
    hints: &Hints,
    notices: &mut Vec<Notice>,
) -> Result<(), Problem> {
    let folder = staging.folder();
    let mut reader = OpenedFolder::open(&folder)?.reader;
    let mut known = BTreeMap::new();
    reader.rows(|row| {
        known.extend(
            row.name(AccountsTable::ACCOUNT)
                .zip(row.word(AccountsTable::MODEL)),
        )
    });
    let mut members = BTreeSet::new();
    reader.rows(|row| members.extend(row.name(MembersTable::MEMBER)));

    let mut new = BTreeMap::<Model, BTreeSet<Name>>::new();
    for frame in downloads.iter().map(|download| &download.frame) {
        let Some(column) = frame
            .table
            .column(AccountsTable::ACCOUNT.name())
            .filter(|_| frame.table.holds_trades())
        else {
            continue;
        };
        let ids: BTreeSet<Name> = (0..frame.height)
            .map(|row| frame.written(row, column).into())
            .collect();
        let unknown: Vec<&Name> = ids.iter().filter(|id| !known.contains_key(*id)).collect();
        if let Some(model) = hints.model.filter(|_| unknown.is_empty())
            && let Some(id) = ids.iter().find(|id| known[*id] != model)
        {
            let message = format!(
                "its account {id} is under {} already, and --model is for new ones; change it in the table accounts",
                known[id]
            );
            return Err(Problem::new(&frame.file, message));
        }
        let model = if frame.table.is::<PowerTradesTable>() {
            Model::Power
        } else {
            hints.model.unwrap_or(Model::Rbm)
        };
        new.entry(model)
            .or_default()
            .extend(unknown.into_iter().cloned());
    }

    let mut accounts = Vec::new();
    for (model, ids) in &new {
        notices.extend(note_added(
            AccountsTable::SCHEMA,
            ids,
            &format!("under the model {model}"),
        ));
        accounts.extend(
            ids.iter()
                .map(|id| vec![id.to_string(), id.to_string(), model.to_string()]),
        );
    }
    plain_csv::append(
        staging,
        &columns![AccountsTable: ACCOUNT, MEMBER, MODEL],
        accounts,
    )?;

    let new_members: BTreeSet<Name> = new
        .into_values()
        .flatten()
        .filter(|id| !members.contains(id))
        .collect();
    notices.extend(note_added(
        MembersTable::SCHEMA,
        &new_members,
        "one for each new account, without a rating",
    ));
    let rows = new_members
        .iter()
        .map(|id| vec![id.to_string(), String::new(), String::new()]);
    plain_csv::append(
        staging,
        &columns![MembersTable: MEMBER, NAME, RATING],
        rows.collect(),
    )
}

pub(super) fn note_added(table: &TableSchema, added: &BTreeSet<Name>, how: &str) -> Option<Notice> {
    let ids: Vec<&str> = added.iter().map(|id| &**id).collect();
    let message = format!("added to {}, {how}: {}", table.name, text::some_of(&ids));
    (!added.is_empty()).then(|| Notice::new(NoticeCode::Added, message))
}
