//! Loading a folder: every table in the order of their references.

use std::sync::Arc;

use super::{
    Account, Folder, Outline, Prices, Problem, Problems, Snapshot, TomlFile, TomlStep, actions,
    confirmed, decisions,
    ids::{IdIndex, KnownAccounts, KnownInstruments},
    instruments,
    manifest::{MANIFEST, OpenedFolder},
    members, mix, official, power, products,
    read::{Breadth, Reader},
    schema::{
        AccountsTable, HolidaysTable, MembersTable, PositionsTable, PowerPricesTable,
        PowerTradesTable, SnapshotTable, TABLES, TableSchema, TradesTable,
    },
    securities::Securities,
};
use crate::{
    domain::{Calendar, Currency, Day, Notice, NoticeCode},
    params::{self, Key, KeySubject, Overrides, Timeline},
    work::{Job, Stop},
};

impl Snapshot {
    /// Reads and checks every file. A fault in one does not stop the others from being checked.
    pub fn load(folder: Folder) -> Result<Self, Problems> {
        Self::read(folder, &Job::default())
    }

    /// As [`Self::load`], but it stops before the next file once `job` is cancelled.
    pub fn load_unless_cancelled(
        folder: Folder,
        job: &Job,
    ) -> Result<Result<Self, Problems>, Stop> {
        job.check()?;
        let outcome = Self::read(folder, job);
        job.check()?;
        Ok(outcome)
    }

    /// If `job` is cancelled meanwhile, the outcome lacks files and must not be used.
    ///
    /// A subfolder or a further sheet may not be meant for the table at all. If the snapshot loads only without them,
    /// they are doubted instead.
    fn read(folder: Folder, job: &Job) -> Result<Self, Problems> {
        // The table of parameters is parsed on its first use, which another thread can take on meanwhile.
        rayon::spawn(|| _ = params::specs());
        let mut has_read_widely = false;
        match Self::read_to(Breadth::Whole, &folder, job, &mut has_read_widely) {
            Err(problems) if has_read_widely => {
                let mut snapshot =
                    Self::read_to(Breadth::Narrow, &folder, job, &mut has_read_widely)
                        .map_err(|_| problems.clone())?;
                let message = format!(
                    "subfolders and further sheets are left out, since with them the load fails: {}",
                    problems.listed[0]
                );
                Arc::make_mut(&mut snapshot.notices)
                    .push(Notice::new(NoticeCode::UnknownFile, message));
                Ok(snapshot)
            }
            outcome => outcome,
        }
    }

    fn read_to(
        breadth: Breadth,
        folder: &Folder,
        job: &Job,
        has_read_widely: &mut bool,
    ) -> Result<Self, Problems> {
        let OpenedFolder {
            mut reader,
            base,
            manifest,
            params_file,
            decisions_file,
        } = OpenedFolder::open(folder)?;
        reader.stop_with(job);
        reader.set_breadth(breadth);
        let title = folder.title();
        if !TABLES.iter().any(|table| reader.has(table)) && reader.problems.is_empty() {
            let message = "holds no table such as prices.csv; `margindesk init DIR` writes a snapshot to start from";
            return Err(Problem::new(&title, message).into());
        }

        let calendar = load_calendar(&mut reader);
        let members = members::load_members(&mut reader);
        let member_ids = IdIndex::new(
            &reader,
            MembersTable::SCHEMA,
            members.iter().map(|member| &member.id),
        );
        let accounts = members::load_accounts(&mut reader, &member_ids);
        let account_ids = IdIndex::new(
            &reader,
            AccountsTable::SCHEMA,
            accounts.iter().map(|account| &account.id),
        );
        let known_accounts = KnownAccounts {
            ids: &account_ids,
            rows: &accounts,
        };

        let (mut instruments, instrument_ids) = instruments::load(&mut reader, base);
        let (mut products, product_ids) =
            products::load(&mut reader, &instrument_ids, &mut instruments);
        let mut spreads = products::load_spreads(&mut reader, &product_ids);
        let known_instruments = KnownInstruments {
            ids: &instrument_ids,
            rows: &instruments,
        };

        let params = load_params(&mut reader, params_file.as_ref(), decisions_file.as_ref());
        let keys = params.keys();
        let blocks = power_blocks(&keys);
        let (securities, power) = reader.side_by_side(
            &Securities::TABLES,
            |reader| {
                Securities::load(
                    reader,
                    known_accounts,
                    known_instruments,
                    &products,
                    &calendar,
                )
            },
            |reader| power::load(reader, known_accounts, &blocks, &calendar),
        );
        let Securities {
            prices,
            fx,
            trades,
            actions,
            collateral,
            scenarios,
        } = securities;

        let confirmed = confirmed::load(&mut reader);
        let official = official::load(&mut reader);

        note_absent_trades(&mut reader, &accounts);
        let last_price = last_price_day(&prices);
        let as_of = manifest
            .as_of
            .or(last_price)
            .or_else(|| last_day_without_prices(&reader));
        if as_of.is_none() && reader.problems.is_empty() {
            let message = "no table has a price, so the day is unknown; add prices or set as_of";
            reader.problems.push(Problem::new(MANIFEST, message));
        }
        if let Some(last) = as_of.max(last_price) {
            trades.question_dates_after(last, &mut reader);
        }

        let as_of = as_of.unwrap_or_default();
        actions::restate_products(&mut products, &actions, as_of);
        actions::restate_spreads(&mut spreads, &products, &actions, as_of);

        *has_read_widely = reader.has_read_widely;
        let digest = digest(&reader, &prices, base);
        let mut problems = reader.problems;
        let mut snapshot = Self {
            name: manifest.name.unwrap_or(title),
            as_of,
            base,
            time_zone: reader.time_zone,
            params,
            members: members.into(),
            accounts: accounts.into(),
            outlines: instruments.iter().map(Outline::of).collect(),
            instruments: instruments.into(),
            calendar: calendar.into(),
            prices: prices.into(),
            actions: actions.into(),
            fx: fx.into(),
            trades: trades.into(),
            collateral: collateral.into(),
            power: power.into(),
            products: products.into(),
            spreads: spreads.into(),
            scenarios: scenarios.into(),
            files: Arc::new(reader.files),
            notices: Arc::new(reader.notices),
            questions: Arc::new(reader.questions),
            confirmed: confirmed.into(),
            official: official.into(),
            digest,

            folder: folder.clone(),
        };
        if let Some(file) = &params_file {
            snapshot.check_parameter_ids(file, &mut problems);
        }
        if let Some(file) = &decisions_file {
            snapshot.check_decisions(file, &mut problems);
            snapshot.params = snapshot.restated_params();
        }
        problems.into_result(snapshot)
    }

    fn check_parameter_ids(&self, file: &TomlFile, problems: &mut Problems) {
        for (key, _) in self.params.base.iter() {
            if let Err(cause) = self.check_key(key) {
                problems.push_with(|| file.problem_with_id(key, cause));
            }
        }
    }
}

fn load_calendar(reader: &mut Reader<'_>) -> Calendar {
    let mut calendar = Calendar::default();
    reader.rows(|row| {
        if let Some(day) = row.day(HolidaysTable::DATE) {
            let name = row.text(HolidaysTable::NAME).unwrap_or_default();
            calendar.holidays.insert(day, name.into());
        }
    });
    calendar
}

/// The built-in parameters stand in for a file with problems, so that the other files are still checked.
fn load_params(
    reader: &mut Reader<'_>,
    params: Option<&TomlFile>,
    decisions: Option<&TomlFile>,
) -> Timeline {
    let base = or_default(params.map(base_values), &mut reader.problems);
    let decisions = or_default(decisions.map(decisions::read), &mut reader.problems);
    Timeline::new(base, decisions)
}

fn or_default<T: Default>(read: Option<Result<T, Problems>>, problems: &mut Problems) -> T {
    read.transpose()
        .unwrap_or_else(|refused| {
            problems.append(refused);
            None
        })
        .unwrap_or_default()
}

fn base_values(file: &TomlFile) -> Result<Overrides, Problems> {
    let edits = [TomlStep::Key("edit")];
    if file.line_of(&edits).is_some() {
        let message = format!(
            "this is a saved what-if, and {} would change every past day; move it out of the snapshot, and record it from a date with `margindesk adopt SNAPSHOT --params FILE --effective DATE --by TEXT --reason TEXT`",
            file.name()
        );
        return Err(file.problem(&edits, message).into());
    }
    let values = file.overrides(&[])?;
    values
        .typed()
        .map_err(|cause| file.problem(&[TomlStep::Key("runs")], cause))?;
    Ok(values)
}

/// The names under `power.blocks`.
fn power_blocks(keys: &[Key]) -> Vec<&str> {
    keys.iter()
        .filter_map(|key| match key.subject()? {
            KeySubject::PowerBlock(name) => Some(name),
            KeySubject::Instrument(_) | KeySubject::Category(_) | KeySubject::Product(_) => None,
        })
        .collect()
}

fn note_absent_trades(reader: &mut Reader<'_>, accounts: &[Account]) {
    let power_accounts = accounts
        .iter()
        .filter(|account| !account.model.holds_instruments())
        .count();
    if power_accounts > 0 && !reader.has(PowerTradesTable::SCHEMA) {
        let message = "there is no power_trades table, so each power account pays the minimum";
        reader
            .notices
            .push(Notice::new(NoticeCode::NoTrades, message));
    }
    if accounts.len() > power_accounts
        && !reader.has(TradesTable::SCHEMA)
        && !reader.has(PositionsTable::SCHEMA)
    {
        let message = "there is no trades table, so no account has a position";
        reader
            .notices
            .push(Notice::new(NoticeCode::NoTrades, message));
    }
}

/// The last day with a close or an intraday mark.
fn last_price_day(prices: &Prices) -> Option<Day> {
    let last_close = prices.days.last().copied();
    let last_mark = prices.marks.keys().map(|(_, day, _)| *day).max();
    last_close.max(last_mark)
}

/// The day of a snapshot that has no closes: that of its last power price, or else of its last trade.
fn last_day_without_prices(reader: &Reader<'_>) -> Option<Day> {
    let business = [
        TradesTable::SCHEMA,
        PositionsTable::SCHEMA,
        PowerTradesTable::SCHEMA,
    ];
    let last_trade = business
        .into_iter()
        .filter_map(|table| last_day_in(reader, table))
        .max();
    last_day_in(reader, PowerPricesTable::SCHEMA).or(last_trade)
}

fn last_day_in(reader: &Reader<'_>, table: &TableSchema) -> Option<Day> {
    let files = reader.files.iter().filter(|file| file.table == table.name);
    files
        .filter_map(|file| file.span)
        .map(|(_, last)| last)
        .max()
}

/// A hash of all tables and the base currency. The fingerprint rests on it, so its value must not change.
fn digest(reader: &Reader<'_>, prices: &Prices, base: Currency) -> u64 {
    let mut digest = prices.digest;
    for (table, rows) in &reader.digests {
        digest = mix(digest, table);
        digest = mix(digest, rows.to_le_bytes());
    }
    mix(digest, base.code())
}
