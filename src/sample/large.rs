//! A made-up house of any size, to measure speed on: equities that follow one market, and two accounts a member.

use std::{fmt::Write, fs::File};

use polars::prelude::*;
use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng, seq::index};
use rand_distr::StandardNormal;

use super::AS_OF;
use crate::{domain::Day, snapshot::MemoryFile};

const DAYS: usize = 2600;
/// Rows in one row group of the prices.
const GROUP: usize = 250_000;

#[derive(Clone, Copy)]
pub(crate) struct House {
    pub equities: usize,
    pub members: usize,
    /// In each account.
    pub positions: usize,
    pub seed: u64,
}

fn id(equity: usize) -> String {
    format!("EQ{equity:05}")
}

impl House {
    /// Every file but the prices.
    pub fn tables(self) -> Vec<MemoryFile> {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let lines = |header: &str, count: usize, line: &dyn Fn(usize) -> String| {
            (0..count).fold(format!("{header}\n"), |text, at| text + &line(at) + "\n")
        };
        let (accounts, model) = (2 * self.members, |at: usize| ["rbm", "coh"][at % 2]);
        let account = |at: usize| format!("M{:03}-{}", at / 2, model(at).to_uppercase());
        let mut trades = String::from("account,instrument,quantity\n");
        for account in (0..accounts).map(account) {
            for equity in index::sample(&mut random, self.equities, self.positions) {
                let sign = if random.random_bool(0.55) { 1 } else { -1 };
                let _ = writeln!(
                    trades,
                    "{account},{},{}",
                    id(equity),
                    sign * 10 * random.random_range(1..=200)
                );
            }
        }
        let pledge = |at: usize| {
            format!(
                "{},EUR,{}",
                account(at),
                self.positions * [50_000, 8_000][at % 2] * (5 + at % 7) / 6
            )
        };
        [
            (
                "README.md",
                "Every member, instrument, price and trade in this folder is made up, to measure speed.\n".into(),
            ),
            (
                "snapshot.toml",
                format!("format = 1\nname = \"Test bed (made up)\"\nas_of = {AS_OF}\nbase_currency = \"EUR\"\n"),
            ),
            ("instruments.csv", lines("instrument,kind", self.equities, &|at| format!("{},equity", id(at)))),
            ("members.csv", lines("member,rating", self.members, &|at| format!("M{at:03},{}", 1 + at % 8))),
            (
                "accounts.csv",
                lines("account,member,model", accounts, &|at| format!("{},M{:03},{}", account(at), at / 2, model(at))),
            ),
            ("collateral.csv", lines("account,asset,amount", accounts, &pledge)),
            ("trades.csv", trades),
        ]
        .map(|(name, text): (&str, String)| (name.to_owned(), text.into_bytes().into()))
        .into()
    }

    /// Closes and volumes as Parquet, day by day.
    pub fn write_prices(self, file: &mut File) -> PolarsResult<()> {
        let mut random = ChaCha8Rng::seed_from_u64(!self.seed);
        let weekday = |day: &Day| (day.0 + 3).rem_euclid(7) < 5;
        let mut days: Vec<Day> = (0..)
            .map(|back| AS_OF - back)
            .filter(weekday)
            .take(DAYS)
            .collect();
        days.reverse();
        let ids: Vec<String> = (0..self.equities).map(id).collect();
        // Each equity's close, beta and own volatility.
        let start = |_| {
            (
                random.random_range(10.0..200.0),
                random.random_range(0.4..1.5),
                random.random_range(0.006..0.02),
            )
        };
        let mut equities: Vec<(f64, f64, f64)> = (0..self.equities).map(start).collect();
        let types = [
            ("date", DataType::Date),
            ("instrument", DataType::String),
            ("close", DataType::Float64),
            ("volume", DataType::Float64),
        ];
        let schema = Schema::from_iter(types.map(|(name, kind)| Field::new(name.into(), kind)));
        let mut writer = ParquetWriter::new(file).batched(&schema)?;
        for days in days.chunks(GROUP.div_ceil(self.equities)) {
            let (mut closes, mut volumes) = (Vec::new(), Vec::new());
            for _ in days {
                let turmoil = if random.random_bool(0.03) { 3.0 } else { 1.0 };
                let market = 0.009 * random.sample::<f64, _>(StandardNormal);
                for (close, beta, volatility) in &mut equities {
                    *close *= (turmoil
                        * (*beta * market + *volatility * random.sample::<f64, _>(StandardNormal)))
                    .exp();
                    closes.push((*close * 1e3).ceil() / 1e3);
                    volumes.push(f64::from(100 * random.random_range(20..2000)));
                }
            }
            let dates: Vec<i32> = days
                .iter()
                .flat_map(|day| std::iter::repeat_n(day.0, ids.len()))
                .collect();
            let names: Vec<&str> = days
                .iter()
                .flat_map(|_| ids.iter().map(String::as_str))
                .collect();
            let columns = vec![
                Column::new("date".into(), dates).cast(&DataType::Date)?,
                Column::new("instrument".into(), &names),
                Column::new("close".into(), closes),
                Column::new("volume".into(), volumes),
            ];
            writer.write_batch(&DataFrame::new(names.len(), columns)?)?;
        }
        writer.finish().map(drop)
    }
}
