//! Adding the instruments, accounts and members that imported rows name, so that a first import already gives a run.

use std::collections::BTreeSet;

use super::{Hints, plain_csv, recognise::Download, staging::Staging};
use crate::{
    domain::{Currency, Kind, Model, Name, Notice, NoticeCode, text},
    snapshot::{
        Problem,
        manifest::OpenedFolder,
        read::Reader,
        schema::{
            AccountsTable, InstrumentsTable, MembersTable, PricesTable, SnapshotTable, TableColumn,
            TableSchema, Text, TradesTable, columns,
        },
    },
};

pub(super) fn add(
    staging: &Staging,
    downloads: &[Download],
    hints: &Hints,
    notices: &mut Vec<Notice>,
) -> Result<(), Problem> {
    let folder = staging.folder();
    let opened = OpenedFolder::open(&folder)?;
    let mut references = References {
        staging,
        downloads,
        reader: opened.reader,
        notices,
    };
    references.add_instruments(hints.currency.unwrap_or(opened.base), opened.base)?;
    let accounts = references.add_accounts(hints.model.unwrap_or(Model::Rbm))?;
    references.add_members(&accounts)
}

struct References<'a> {
    staging: &'a Staging,
    downloads: &'a [Download],
    /// Reads the snapshot with the downloads in it.
    reader: Reader<'a>,
    notices: &'a mut Vec<Notice>,
}

impl References<'_> {
    /// Adds the instruments of the downloads as equities in `currency`.
    fn add_instruments(&mut self, currency: Currency, base: Currency) -> Result<(), Problem> {
        let imported = &self.downloaded_ids(PricesTable::INSTRUMENT)
            | &self.downloaded_ids(TradesTable::INSTRUMENT);
        if imported.is_empty() {
            return Ok(());
        }
        let new = if self.reader.has(InstrumentsTable::SCHEMA) {
            &imported - &self.snapshot_ids(InstrumentsTable::INSTRUMENT)
        } else {
            // Without the table every id in prices was an instrument, and has to stay one.
            &imported | &self.snapshot_ids(PricesTable::INSTRUMENT)
        };
        let how = format!("as equities in {currency} (edit the table if that is wrong)");
        self.note(InstrumentsTable::SCHEMA, &new, &how);
        let rows = new.iter().map(|id| {
            let currency = if imported.contains(id) {
                currency
            } else {
                base
            };
            vec![
                id.to_string(),
                String::new(),
                Kind::Equity.to_string(),
                currency.to_string(),
            ]
        });
        let header = columns![InstrumentsTable: INSTRUMENT, NAME, KIND, CURRENCY];
        plain_csv::append(self.staging, &header, rows.collect())
    }

    /// Adds the accounts of the downloads, each as that of a member with the same id. Gives their ids.
    fn add_accounts(&mut self, model: Model) -> Result<BTreeSet<Name>, Problem> {
        let new =
            &self.downloaded_ids(TradesTable::ACCOUNT) - &self.snapshot_ids(AccountsTable::ACCOUNT);
        self.note(
            AccountsTable::SCHEMA,
            &new,
            &format!("under the model {model}"),
        );
        let rows = new
            .iter()
            .map(|id| vec![id.to_string(), id.to_string(), model.to_string()]);
        let header = columns![AccountsTable: ACCOUNT, MEMBER, MODEL];
        plain_csv::append(self.staging, &header, rows.collect())?;
        Ok(new)
    }

    fn add_members(&mut self, new_accounts: &BTreeSet<Name>) -> Result<(), Problem> {
        let new = new_accounts - &self.snapshot_ids(MembersTable::MEMBER);
        self.note(
            MembersTable::SCHEMA,
            &new,
            "one for each new account, without a rating",
        );
        let rows = new
            .iter()
            .map(|id| vec![id.to_string(), String::new(), String::new()]);
        let header = columns![MembersTable: MEMBER, NAME, RATING];
        plain_csv::append(self.staging, &header, rows.collect())
    }

    fn downloaded_ids<T: SnapshotTable>(&self, column: TableColumn<T, Text>) -> BTreeSet<Name> {
        self.downloads
            .iter()
            .filter_map(|download| download.frame.of::<T>()?.texts(column))
            .flat_map(|ids| ids.iter().flatten())
            .map(Name::from)
            .collect()
    }

    fn snapshot_ids<T: SnapshotTable>(&mut self, column: TableColumn<T, Text>) -> BTreeSet<Name> {
        let mut ids = BTreeSet::new();
        self.reader.rows(|row| {
            if let Some(id) = row.text(column)
                && !ids.contains(id)
            {
                ids.insert(Name::from(id));
            }
        });
        ids
    }

    fn note(&mut self, table: &TableSchema, added: &BTreeSet<Name>, how: &str) {
        if !added.is_empty() {
            let ids: Vec<&str> = added.iter().map(|id| &**id).collect();
            let message = format!("added to {}, {how}: {}", table.name, text::some_of(&ids));
            self.notices.push(Notice::new(NoticeCode::Added, message));
        }
    }
}
