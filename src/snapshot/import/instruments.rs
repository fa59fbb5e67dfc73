//! Adding the instruments that imported rows name, with the terms that their files state.

use std::collections::{BTreeMap, BTreeSet};

use super::{Hints, plain_csv, recognise::Download, references::note_added, staging::Staging};
use crate::{
    domain::{Currency, Kind, Name, Notice, NoticeCode, Origin, Word, text},
    snapshot::{
        Folder, Problem,
        manifest::OpenedFolder,
        prices,
        read::{Frame, convert::word_position},
        schema::{
            InstrumentsTable, PositionsTable, PricesTable, SnapshotTable, TableColumn, TradesTable,
            columns,
        },
    },
};

/// The columns of the rows that an import writes. The last is left out where no row needs it.
const COLUMNS: [TableColumn<InstrumentsTable>; 5] =
    columns![InstrumentsTable: INSTRUMENT, NAME, KIND, CURRENCY, MULTIPLIER];
/// A shorter id is one letter away from too many others.
const SHORTEST_COMPARED_ID: usize = 4;
/// Beyond so many new instruments, those are a new list rather than slips.
const MOST_COMPARED_IDS: usize = 200;

/// What the files and the flags say about one instrument.
#[derive(Default)]
struct Stated {
    /// The first file that says any of it, or else names it.
    file: String,
    /// A code, or a sign such as `$`.
    currency: Option<String>,
    multiplier: Option<f64>,
    kind: Option<Kind>,
}

/// An instrument's row in the snapshot.
#[derive(Clone)]
struct Terms {
    name: Option<Name>,
    kind: Kind,
    currency: Currency,
    multiplier: Option<f64>,
    /// None if it has no row yet.
    origin: Option<Origin>,
}

impl Terms {
    fn equity(currency: Currency) -> Self {
        Self {
            name: None,
            kind: Kind::Equity,
            currency,
            multiplier: None,
            origin: None,
        }
    }

    /// How it differs from what is stated, in words.
    fn contradiction(&self, stated: &Stated) -> Option<String> {
        let multiplier = self.multiplier.unwrap_or(1.0);
        if let Some(word) = stated
            .currency
            .as_ref()
            .filter(|word| !self.currency.is_stated_by(word))
        {
            Some(format!(
                "is in the currency {word}, but the snapshot has it in {}",
                self.currency
            ))
        } else if let Some(other) = stated
            .multiplier
            .filter(|other| *other != multiplier && self.kind != Kind::Bond)
        {
            Some(format!(
                "has a multiplier of {}, but the snapshot has {}",
                text::number(other),
                text::number(multiplier)
            ))
        } else {
            let kind = stated
                .kind
                .filter(|kind| self.kind == Kind::Equity && *kind != Kind::Equity)?;
            Some(format!(
                "is of the kind {kind}, but the snapshot has it as an equity"
            ))
        }
    }

    fn with(self, stated: &Stated) -> Self {
        let kind = stated.kind.unwrap_or(self.kind);
        let currency = stated
            .currency
            .as_deref()
            .filter(|word| !self.currency.is_stated_by(word));
        Self {
            kind,
            currency: currency
                .and_then(Currency::of_word)
                .unwrap_or(self.currency),
            multiplier: stated
                .multiplier
                .filter(|_| kind != Kind::Bond)
                .or(self.multiplier),
            ..self
        }
    }

    fn cells(&self, id: &str) -> Vec<String> {
        vec![
            id.into(),
            self.name.as_deref().unwrap_or_default().into(),
            self.kind.to_string(),
            self.currency.to_string(),
            self.multiplier
                .filter(|multiplier| *multiplier != 1.0)
                .map(|multiplier| multiplier.to_string())
                .unwrap_or_default(),
        ]
    }
}

/// `before` is the snapshot without this import.
pub(super) fn add(
    staging: &Staging,
    before: &Folder,
    downloads: &[Download],
    hints: &Hints,
    notices: &mut Vec<Notice>,
) -> Result<(), Problem> {
    let mut stated = BTreeMap::new();
    for download in downloads {
        gather(&download.frame, hints, &mut stated)?;
    }
    if stated.is_empty() {
        return Ok(());
    }
    let folder = staging.folder();
    let mut reader = OpenedFolder::open(&folder)?.reader;
    let base = reader.base;
    let priced_before =
        || OpenedFolder::open(before).map(|opened| prices::instrument_ids(&opened.reader));
    let mut known = BTreeMap::<Name, Terms>::new();
    reader.rows(|row| {
        use InstrumentsTable as Table;
        let terms = Terms {
            name: row.name(Table::NAME),
            kind: row.word(Table::KIND).unwrap_or(Kind::Equity),
            currency: row.currency(Table::CURRENCY).unwrap_or(base),
            multiplier: row.number(Table::MULTIPLIER),
            origin: Some(row.origin()),
        };
        known.extend(row.name(Table::INSTRUMENT).map(|id| (id, terms)));
    });
    let mut written = BTreeMap::<Name, Terms>::new();
    if !reader.has(InstrumentsTable::SCHEMA) {
        // Without the table every id in prices was an instrument, and has to stay one.
        known.extend(
            priced_before()?
                .into_iter()
                .map(|id| (id, Terms::equity(base))),
        );
        written.clone_from(&known);
    }
    let new: Vec<Name> = stated
        .keys()
        .filter(|id| !known.contains_key(*id))
        .cloned()
        .collect();
    note_near_ids(&new, &known, notices);

    let mut priced = None;
    let mut changed = BTreeSet::new();
    for (id, stated) in &mut stated {
        let Some(terms) = known.get(id) else {
            if stated.kind == Some(Kind::Option) {
                let message = format!(
                    "{id} is an option, which needs a strike, a right and an expiry; add it first, with --table instruments"
                );
                return Err(Problem::new(&stated.file, message));
            }
            written.insert(
                id.clone(),
                Terms::equity(hints.currency.unwrap_or(base)).with(stated),
            );
            continue;
        };
        // In a list the flag is for new instruments, so it can be meant for the known ones only if there is none.
        if new.is_empty() && stated.currency.is_none() {
            stated.currency = hints.currency.map(|currency| currency.to_string());
        }
        let Some(contradiction) = terms.contradiction(stated) else {
            continue;
        };
        if priced.is_none() {
            priced = Some(priced_before()?);
        }
        let was_assumed = terms.name.is_none()
            && terms.currency == base
            && terms.multiplier.is_none()
            && priced.as_ref().is_some_and(|priced| !priced.contains(id));
        if !was_assumed && !hints.replace {
            return Err(Problem::new(
                &stated.file,
                format!("{id} {contradiction}; --replace changes its row in instruments"),
            ));
        }
        notices.push(Notice::new(
            NoticeCode::Added,
            format!(
                "changed in instruments: {id} {}",
                contradiction.split(", but").next().unwrap_or_default()
            ),
        ));
        changed.extend(terms.origin);
        written.insert(id.clone(), terms.clone().with(stated));
    }
    note_new(&written, &known, notices);
    plain_csv::drop_rows(staging, &reader.files, &COLUMNS, &changed)?;
    let mut rows: Vec<Vec<String>> = written.iter().map(|(id, terms)| terms.cells(id)).collect();
    let width =
        COLUMNS.len() - usize::from(rows.iter().all(|cells| cells[COLUMNS.len() - 1].is_empty()));
    for cells in &mut rows {
        cells.truncate(width);
    }
    plain_csv::append(staging, &COLUMNS[..width], rows)
}

/// Adds what one download says about its instruments. `--currency` is that of all the prices in a file.
fn gather(frame: &Frame, hints: &Hints, all: &mut BTreeMap<Name, Stated>) -> Result<(), Problem> {
    let table = frame.table;
    let Some(ids) = table
        .column(InstrumentsTable::INSTRUMENT.name())
        .filter(|_| table.holds_instruments() || table.is::<PricesTable>())
    else {
        return Ok(());
    };
    let cell = |row: usize, name: &str| {
        table
            .column(name)
            .map(|column| frame.written(row, column))
            .filter(|cell| !cell.is_empty())
    };
    let stated_kinds = [TradesTable::KIND.schema(), PositionsTable::KIND.schema()];
    let kinds = stated_kinds
        .into_iter()
        .find(|column| column.table == table.name);
    for row in 0..frame.height {
        let id = frame.written(row, ids);
        let refusal = |message: String| {
            Problem::new(&frame.file, format!("{id} {message}")).at(frame.lines.of(row))
        };
        let mut currency = cell(row, InstrumentsTable::CURRENCY.name())
            .filter(|word| Currency::of_word(word).is_some());
        if let Some(flag) = hints.currency {
            if let Some(word) = currency.as_ref().filter(|word| !flag.is_stated_by(word)) {
                return Err(refusal(format!(
                    "is in the currency {word}, but --currency says {flag}; leave it out"
                )));
            }
            currency = (table.is::<PricesTable>() || currency.is_some()).then(|| flag.to_string());
        }
        let stated = all.entry(id.as_str().into()).or_insert_with(|| Stated {
            file: frame.file.clone(),
            ..Stated::default()
        });
        if let (Some(first), Some(word)) = (
            stated
                .currency
                .as_deref()
                .filter(|first| *first != "$")
                .and_then(Currency::of_word),
            &currency,
        ) && !first.is_stated_by(word)
        {
            return Err(refusal(format!(
                "is in the currency {word} here, and in {first} before; each listing needs an id of its own"
            )));
        }
        if currency.is_some() && stated.currency.as_ref().is_none_or(|word| word == "$") {
            stated.currency = currency;
            stated.file.clone_from(&frame.file);
        }
        stated.multiplier = stated
            .multiplier
            .or_else(|| cell(row, InstrumentsTable::MULTIPLIER.name())?.parse().ok());
        stated.kind = stated.kind.or_else(|| {
            Kind::ALL
                .get(word_position(&frame.written(row, kinds?), Kind::WORDS)?)
                .copied()
        });
    }
    Ok(())
}

fn note_new(
    written: &BTreeMap<Name, Terms>,
    known: &BTreeMap<Name, Terms>,
    notices: &mut Vec<Notice>,
) {
    let mut by_terms = BTreeMap::<String, BTreeSet<Name>>::new();
    for (id, terms) in written
        .iter()
        .filter(|(id, _)| known.get(*id).is_none_or(|known| known.origin.is_none()))
    {
        let kinds = match terms.kind {
            Kind::Equity => "equities".into(),
            kind => format!("{kind}s"),
        };
        by_terms
            .entry(format!(
                "as {kinds} in {} (edit the table if that is wrong)",
                terms.currency
            ))
            .or_default()
            .insert(id.clone());
    }
    for (how, ids) in by_terms {
        notices.extend(note_added(InstrumentsTable::SCHEMA, &ids, &how));
    }
}

fn note_near_ids(new: &[Name], known: &BTreeMap<Name, Terms>, notices: &mut Vec<Notice>) {
    for id in new.iter().take(MOST_COMPARED_IDS) {
        if let Some(similar) = known.keys().find(|other| is_nearly(id, other)) {
            let message = format!("{id} is new to the snapshot; did you mean `{similar}`?");
            notices.push(Notice::new(NoticeCode::NearlyKnownId, message));
        }
    }
}

/// The same but for case, leading zeros, an exchange's suffix, or one slip.
fn is_nearly(id: &str, other: &str) -> bool {
    let core = |id: &str| {
        id.split(['.', ' ', ':'])
            .next()
            .unwrap_or(id)
            .trim_start_matches('0')
            .to_lowercase()
    };
    let is_slip = id.len() >= SHORTEST_COMPARED_ID
        && id.len().abs_diff(other.len()) <= 1
        && strsim::osa_distance(id, other) == 1;
    is_slip || core(id) == core(other)
}
