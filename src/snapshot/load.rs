//! Loading a folder: the manifest, then every table in the order of their references.

use std::{collections::BTreeMap, sync::Arc};

use serde::Deserialize;

use super::{
    Folder, Instrument, Problem, Problems, Snapshot, TomlFile, collateral, fx,
    ids::Ids,
    instruments, members, mix, prices,
    read::{Conventions, Reader, strays},
    schema::{self, TABLES},
    trades,
};
use crate::domain::*;

pub(super) const MANIFEST: &str = "snapshot.toml";
pub(super) const PARAMS: &str = "params.toml";

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields)]
struct Manifest {
    #[serde(rename = "format")]
    _format: Option<u32>,
    name: Option<String>,
    as_of: Option<Day>,
    base_currency: Option<String>,
    #[serde(default)]
    files: BTreeMap<String, Conventions>,
}

/// A folder whose TOML files have been read, ready for its tables.
pub(super) struct Opened<'a> {
    pub reader: Reader<'a>,
    pub base: Currency,
    manifest: Manifest,
    params_file: Option<TomlFile>,
}

pub(super) fn reader(folder: &Folder) -> Result<Opened<'_>, Problem> {
    let names = folder.list(|name| strays::table_like(name).is_some())?;
    let toml = |wanted: &str| {
        names
            .iter()
            .find(|name| name.eq_ignore_ascii_case(wanted))
            .map(|name| TomlFile::read(folder, name))
    };
    let (manifest, base) = toml(MANIFEST)
        .map_or(Ok((Manifest::default(), Currency::EUR)), |file| {
            read_manifest(&file?)
        })?;
    let params_file = toml(PARAMS).transpose()?;
    let conventions = manifest
        .files
        .iter()
        .map(|(name, conventions)| (name.to_lowercase(), *conventions))
        .collect();
    Ok(Opened {
        reader: Reader::new(folder, names, conventions),
        base,
        manifest,
        params_file,
    })
}

impl Snapshot {
    pub fn load(folder: Folder) -> Result<Self, Problems> {
        let Opened {
            mut reader,
            base,
            manifest,
            params_file,
        } = reader(&folder)?;
        let reader = &mut reader;
        let title = folder.path("").and_then(|path| {
            Some(
                path.canonicalize()
                    .ok()?
                    .file_name()?
                    .to_string_lossy()
                    .into_owned(),
            )
        });
        let title = title.unwrap_or_default();
        if !TABLES.iter().any(|table| reader.has(table)) && reader.problems.is_empty() {
            let message = "holds no table such as prices.csv; `margindesk init DIR` writes a snapshot to start from";
            return Err(Problem::new(&title, message).into());
        }

        let calendar = load_calendar(reader);
        let members = members::load_members(reader);
        let member_ids = Ids::new(
            reader,
            &schema::MEMBERS,
            members.iter().map(|member| &member.id),
        );
        let accounts = members::load_accounts(reader, &member_ids);
        let account_ids = Ids::new(
            reader,
            &schema::ACCOUNTS,
            accounts.iter().map(|account| &account.id),
        );
        let mut instruments = if reader.has(&schema::INSTRUMENTS) {
            instruments::load(reader, base)
        } else {
            prices::instrument_ids(reader)
                .into_iter()
                .map(|id| Instrument::equity(id, base))
                .collect()
        };
        let source = if reader.has(&schema::INSTRUMENTS) {
            &schema::INSTRUMENTS
        } else {
            &schema::PRICES
        };
        let instrument_ids = Ids::new(
            reader,
            source,
            instruments.iter().map(|instrument| &instrument.id),
        );
        let (products, spreads) = super::products::load(reader, &instrument_ids, &mut instruments);
        let (known_accounts, known_instruments) = (
            (&account_ids, accounts.len()),
            (&instrument_ids, instruments.as_slice()),
        );
        let prices = prices::load(reader, known_instruments, &calendar);
        let fx = fx::load(reader, base);
        let trades = trades::load(reader, known_accounts, known_instruments);
        let collateral = collateral::load(reader, known_accounts, known_instruments, &fx);
        let scenarios = super::scenarios::load(reader, known_instruments, &fx);
        let params = params_file
            .as_ref()
            .map(|file| file.overrides(&[]))
            .transpose();
        let params = params
            .unwrap_or_else(|found| {
                reader.problems.append(found);
                None
            })
            .unwrap_or_default();
        let blocks: Vec<&str> = params
            .iter()
            .filter(|(key, _)| key.path()[1] == "blocks")
            .filter_map(|(key, _)| key.id())
            .collect();
        let power = super::power::load(reader, (&account_ids, &accounts), &blocks);

        if !reader.has(&schema::POWER_TRADES)
            && accounts.iter().any(|account| account.model == Model::Power)
        {
            reader.notices.push(Notice::new(
                NoticeCode::NoTrades,
                "there is no power_trades table, so each power account pays the minimum",
            ));
        }
        if !reader.has(&schema::TRADES)
            && accounts.iter().any(|account| account.model != Model::Power)
        {
            reader.notices.push(Notice::new(
                NoticeCode::NoTrades,
                "there is no trades table, so no account has a position",
            ));
        }
        let last_price = prices
            .days
            .last()
            .copied()
            .max(prices.marks.keys().map(|(_, day, _)| *day).max());
        let last_in = |table: &str| {
            reader
                .files
                .iter()
                .filter(|file| file.table.ends_with(table))
                .filter_map(|file| Some(file.span?.1))
                .max()
        };
        let as_of = manifest
            .as_of
            .or(last_price)
            .or_else(|| last_in("power_prices"))
            .or_else(|| last_in("trades"));
        if as_of.is_none() && reader.problems.is_empty() {
            reader.problems.push(Problem::new(
                MANIFEST,
                "no table has a price, so the day is unknown; add prices or set as_of",
            ));
        }
        if let Some(last) = as_of.max(last_price) {
            trades.question_dates_after(last, reader);
        }
        let tables = reader
            .digests
            .iter()
            .fold(prices.digest, |digest, (name, rows)| {
                mix(mix(digest, name), rows.to_le_bytes())
            });
        let snapshot = Self {
            name: manifest.name.unwrap_or(title),
            as_of: as_of.unwrap_or_default(),
            base,
            params,
            members: members.into(),
            accounts: accounts.into(),
            instruments: instruments.into(),
            calendar: calendar.into(),
            prices: prices.into(),
            fx: fx.into(),
            trades: trades.into(),
            collateral: collateral.into(),
            power: power.into(),
            products: products.into(),
            spreads: spreads.into(),
            scenarios: scenarios.into(),
            files: Arc::new(std::mem::take(&mut reader.files)),
            notices: Arc::new(std::mem::take(&mut reader.notices)),
            digest: mix(tables, base.code()),
            pricing_digest: 0,
            folder: folder.clone(),
        };
        let mut problems = std::mem::take(&mut reader.problems);
        for (key, _) in snapshot.params.iter() {
            if let (Err(message), Some(file)) = (snapshot.check_key(key), &params_file) {
                problems.push_with(|| file.problem_with_id(key, message));
            }
        }
        if problems.is_empty() {
            Ok(snapshot)
        } else {
            Err(problems)
        }
    }
}

fn read_manifest(file: &TomlFile) -> Result<(Manifest, Currency), Problem> {
    let manifest: Manifest = file.parse()?;
    let code = manifest.base_currency.as_deref().unwrap_or("EUR");
    let unknown = || {
        file.problem(
            &[super::TomlStep::Key("base_currency")],
            format!("found `{code}`, expected a three-letter currency code"),
        )
    };
    let base = Currency::parse(code.trim()).ok_or_else(unknown)?;
    Ok((manifest, base))
}

fn load_calendar(reader: &mut Reader<'_>) -> Calendar {
    let mut calendar = Calendar::default();
    reader.rows(&schema::HOLIDAYS, |row| {
        calendar.holidays.extend(
            row.day("date")
                .map(|day| (day, row.text("name").unwrap_or_default().to_owned())),
        );
    });
    calendar
}
