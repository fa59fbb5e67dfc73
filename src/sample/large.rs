//! A made-up house of any size, to measure speed on: equities that follow one market, and two accounts a member.

use std::{fs::File, ops::Range};

use polars::prelude::{
    Column as PolarsColumn, DataFrame, DataType, Field, ParquetWriter, PolarsResult, Schema,
};
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::index};
use rand_distr::StandardNormal;

use super::{AS_OF, csv_file, manifest, text_file};
use crate::{
    domain::{Day, Kind, Model},
    snapshot::{
        MemoryFile,
        schema::{
            AccountsTable, CollateralTable, InstrumentsTable, MembersTable, PricesTable,
            TradesTable, columns,
        },
    },
};

const README: &str =
    "Every member, instrument, price and trade in this folder is made up, to measure speed.\n";

/// The clearing days of history, ten years.
const HISTORY_DAYS: usize = 2600;
/// The rows in one row group of the prices.
const GROUP_ROWS: usize = 250_000;

/// The models of a member's accounts, each with its usual collateral for one position.
const ACCOUNT_MODELS: [(Model, usize); 2] = [(Model::Rbm, 50_000), (Model::Coh, 8_000)];
const RATINGS: usize = 8;
const LONG_CHANCE: f64 = 0.55;
/// A position is up to `MOST_LOTS` lots.
const LOT: i32 = 10;
const MOST_LOTS: i32 = 200;

const FIRST_CLOSES: Range<f64> = 10.0..200.0;
const BETAS: Range<f64> = 0.4..1.5;
/// The daily volatility of an equity's own moves, and that of the market.
const OWN_VOLATILITIES: Range<f64> = 0.006..0.02;
const MARKET_VOLATILITY: f64 = 0.009;
/// The chance of a day of turmoil, and what all its moves are multiplied by.
const TURMOIL_CHANCE: f64 = 0.03;
const TURMOIL_FACTOR: f64 = 3.0;
/// Closes are rounded up to a tick, so that none is zero.
const TICKS_PER_EURO: f64 = 1e3;
const VOLUMES_IN_HUNDREDS: Range<i32> = 20..2000;

/// The size of a house.
#[derive(Clone, Copy)]
pub(crate) struct House {
    pub equities: usize,
    pub members: usize,
    /// The positions of each account.
    pub positions: usize,
    pub seed: u64,
}

fn equity_id(equity: usize) -> String {
    format!("EQ{equity:05}")
}

fn member_id(member: usize) -> String {
    format!("M{member:03}")
}

struct BedAccount {
    id: String,
    member: String,
    model: Model,
    collateral: usize,
}

/// One equity on its way through the history.
struct BedEquity {
    id: String,
    close: f64,
    beta: f64,
    own_volatility: f64,
}

impl House {
    /// Every file but the prices.
    pub fn tables(self) -> Vec<MemoryFile> {
        let accounts = self.accounts();
        let instrument_rows =
            (0..self.equities).map(|equity| format!("{},{}", equity_id(equity), Kind::Equity));
        let member_rows = (0..self.members)
            .map(|member| format!("{},{}", member_id(member), 1 + member % RATINGS));
        let account_rows = accounts
            .iter()
            .map(|account| format!("{},{},{}", account.id, account.member, account.model));
        let pledge_rows = accounts
            .iter()
            .map(|account| format!("{},EUR,{}", account.id, account.collateral));
        vec![
            text_file("README.md", README.into()),
            manifest("Test bed (made up)"),
            csv_file(
                &columns![InstrumentsTable: INSTRUMENT, KIND],
                instrument_rows,
            ),
            csv_file(&columns![MembersTable: MEMBER, RATING], member_rows),
            csv_file(
                &columns![AccountsTable: ACCOUNT, MEMBER, MODEL],
                account_rows,
            ),
            csv_file(
                &columns![CollateralTable: ACCOUNT, ASSET, AMOUNT],
                pledge_rows,
            ),
            self.trades(&accounts),
        ]
    }

    fn accounts(self) -> Vec<BedAccount> {
        let mut accounts = Vec::new();
        for member in (0..self.members).map(member_id) {
            for (model, usual_per_position) in ACCOUNT_MODELS {
                // From five to eleven sixths of the usual collateral, so that some accounts are short.
                let sixths = 5 + accounts.len() % 7;
                accounts.push(BedAccount {
                    id: format!("{member}-{}", model.to_string().to_uppercase()),
                    member: member.clone(),
                    model,
                    collateral: self.positions * usual_per_position * sixths / 6,
                });
            }
        }
        accounts
    }

    fn trades(self, accounts: &[BedAccount]) -> MemoryFile {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        let mut rows = Vec::new();
        for account in accounts {
            for equity in index::sample(&mut rng, self.equities, self.positions) {
                let sign = if rng.random_bool(LONG_CHANCE) { 1 } else { -1 };
                let quantity = sign * LOT * rng.random_range(1..=MOST_LOTS);
                rows.push(format!("{},{},{quantity}", account.id, equity_id(equity)));
            }
        }
        csv_file(&columns![TradesTable: ACCOUNT, INSTRUMENT, QUANTITY], rows)
    }

    /// Writes closes and volumes as Parquet, day by day.
    pub fn write_prices(self, file: &mut File) -> PolarsResult<()> {
        // The inverted seed gives the prices another stream than the trades.
        let mut rng = ChaCha8Rng::seed_from_u64(!self.seed);
        let mut equities: Vec<BedEquity> = (0..self.equities)
            .map(|equity| BedEquity {
                id: equity_id(equity),
                close: rng.random_range(FIRST_CLOSES),
                beta: rng.random_range(BETAS),
                own_volatility: rng.random_range(OWN_VOLATILITIES),
            })
            .collect();
        let schema = Schema::from_iter([
            Field::new(PricesTable::DATE.name().into(), DataType::Date),
            Field::new(PricesTable::INSTRUMENT.name().into(), DataType::String),
            Field::new(PricesTable::CLOSE.name().into(), DataType::Float64),
            Field::new(PricesTable::VOLUME.name().into(), DataType::Float64),
        ]);
        let mut writer = ParquetWriter::new(file).batched(&schema)?;
        for days in weekdays().chunks(GROUP_ROWS.div_ceil(self.equities)) {
            writer.write_batch(&row_group(days, &mut equities, &mut rng)?)?;
        }
        writer.finish()?;
        Ok(())
    }
}

/// The days of the history, in order. It has no holidays.
fn weekdays() -> Vec<Day> {
    let backwards = (0..).map(|back| AS_OF - back);
    let mut days: Vec<Day> = backwards
        .filter(|day| !day.is_weekend())
        .take(HISTORY_DAYS)
        .collect();
    days.reverse();
    days
}

/// Moves the equities through some days, and gives their prices.
fn row_group(
    days: &[Day],
    equities: &mut [BedEquity],
    rng: &mut ChaCha8Rng,
) -> PolarsResult<DataFrame> {
    let mut dates = Vec::new();
    let mut closes = Vec::new();
    let mut volumes = Vec::new();
    for day in days {
        let turmoil = if rng.random_bool(TURMOIL_CHANCE) {
            TURMOIL_FACTOR
        } else {
            1.0
        };
        let market_move = MARKET_VOLATILITY * rng.sample::<f64, _>(StandardNormal);
        for equity in equities.iter_mut() {
            let own_move = equity.own_volatility * rng.sample::<f64, _>(StandardNormal);
            equity.close *= (turmoil * (equity.beta * market_move + own_move)).exp();
            dates.push(day.0);
            closes.push((equity.close * TICKS_PER_EURO).ceil() / TICKS_PER_EURO);
            volumes.push(f64::from(100 * rng.random_range(VOLUMES_IN_HUNDREDS)));
        }
    }
    let ids: Vec<&str> = days
        .iter()
        .flat_map(|_| equities.iter().map(|equity| equity.id.as_str()))
        .collect();
    let columns = vec![
        PolarsColumn::new(PricesTable::DATE.name().into(), dates).cast(&DataType::Date)?,
        PolarsColumn::new(PricesTable::INSTRUMENT.name().into(), &ids),
        PolarsColumn::new(PricesTable::CLOSE.name().into(), closes),
        PolarsColumn::new(PricesTable::VOLUME.name().into(), volumes),
    ];
    DataFrame::new(ids.len(), columns)
}
