//! The made-up clearing house: the copy that is built into the program, and the seeded generator that wrote it.

mod bonds;
mod collateral;
mod derivatives;
mod events;
mod fund;
mod governance;
mod house;
pub(crate) mod large;
mod listings;
mod market;
mod power;
mod scenarios;
mod shares;
mod trades;

use std::collections::BTreeMap;

use rand::{SeedableRng, rngs::ChaCha8Rng};

use self::market::SimulatedMarket;
use crate::{
    domain::Day,
    engine::Halt,
    snapshot::{
        Folder, MemoryFile, Problems, UnknownId, mix,
        schema::{SnapshotTable, TableColumn},
    },
};

/// The sample's day: 2025-12-19, a Friday.
const AS_OF: Day = Day(20_441);

/// Why a seed gives no sample. Its collateral is sized from its margins, so it has to load and run first.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SampleError {
    #[error(transparent)]
    Load(#[from] Problems),
    #[error(transparent)]
    Run(#[from] Halt),
    #[error(transparent)]
    UnknownId(#[from] UnknownId),
    #[error("the sample has no price for {asset}")]
    Unpriced { asset: &'static str },
}

/// The named files of `sample-data`, as part of the program.
macro_rules! embedded {
    ($($name:literal),*) => {
        vec![$(($name.to_owned(), include_bytes!(concat!("../../sample-data/", $name)).as_slice().into())),*]
    };
}

/// The files of the built-in sample.
pub(crate) fn files() -> Vec<MemoryFile> {
    embedded!(
        "README.md",
        "accounts.csv",
        "actions.csv",
        "collateral.csv",
        "confirmed.csv",
        "decisions.toml",
        "fx.csv",
        "green.csv",
        "holidays.csv",
        "instruments.csv",
        "members.csv",
        "official_factors.csv",
        "official_margins.csv",
        "params.toml",
        "positions.csv",
        "power_orders.csv",
        "power_prices.csv",
        "power_quarter_prices.csv",
        "power_trades.csv",
        "prices.csv",
        "products.csv",
        "snapshot.toml",
        "spreads.csv",
        "stress.csv",
        "trades.csv"
    )
}

/// The built-in sample as a folder.
pub(crate) fn built_in() -> Folder {
    Folder::Memory(files().into())
}

const README: &str = "\
# A made-up clearing house

Every member, account, instrument, price, rate and trade in this folder is made up, by `margindesk init DIR --seed N`.
Any likeness to a real company is by chance. Edit the tables, or replace them with your own.

The final run has calls and surpluses. The first run of the day (`--run im01`) has the other statuses too: a deficit, a
preliminary call, and an account that is incomplete because it holds an allotment of a share that has no price yet.

Two accounts are doubtful: one holds GLAS, which has a bad tick, and one holds TEXT, which is suspended. KLEI lacks the
day's close, and a row of `confirmed` settles that. BITW splits three for one on the last day, and POST pays a dividend.

NOV-H has a list of positions for each day in place of trades. Power has quarter-hour prices from October.

The default fund holds what it was sized at on 30 September. COR and FAL are one group, and ALD-C is segregated.

`decisions.toml` has two past decisions and a coming one. The official figures differ from ours in one account, by one risk factor.
";

/// The files of a sample, in order of name. Seed 1 gives the built-in one.
pub(crate) fn generate(seed: u64) -> Result<Vec<MemoryFile>, SampleError> {
    let market = SimulatedMarket::new(seed);
    let listings = listings::all(&market);
    let mut files = vec![
        text_file("README.md", README.into()),
        manifest("Sample CCP (made up)"),
        fund::params(),
        governance::decisions(),
        house::accounts(),
        market.holidays(),
        market.fx(),
        listings::instruments(&listings),
        listings::prices(&market, &listings),
        events::actions(),
        events::confirmed(),
        scenarios::table(),
        derivatives::products(),
        derivatives::spreads(),
    ];
    files.extend(trades::tables(&market, &listings));
    files.extend(power::tables(seed));
    let unpaid = [files.clone(), vec![house::members(&BTreeMap::new())]].concat();
    files.push(house::members(&fund::last_contributions(&unpaid)?));
    files.push(collateral::table(&files)?);
    files.extend(governance::official_figures(&files)?);
    files.sort();
    Ok(files)
}

/// Each part of the sample draws from a stream of its own, so that adding one leaves the others as they are.
///
/// Within a stream the order of the draws decides every figure.
fn stream(seed: u64, name: &str) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(mix(seed, name))
}

fn text_file(name: &str, text: String) -> MemoryFile {
    (name.into(), text.into_bytes().into())
}

fn manifest(name: &str) -> MemoryFile {
    let text = format!("format = 1\nname = \"{name}\"\nas_of = {AS_OF}\nbase_currency = \"EUR\"\n");
    text_file("snapshot.toml", text)
}

/// The CSV file of a table. Each of `lines` has the cells of `columns`, separated by commas.
fn csv_file<T: SnapshotTable>(
    columns: &[TableColumn<T>],
    lines: impl IntoIterator<Item = impl AsRef<str>>,
) -> MemoryFile {
    let header: Vec<&str> = columns.iter().map(|column| column.name()).collect();
    let mut text = header.join(",") + "\n";
    for line in lines {
        text += line.as_ref();
        text.push('\n');
    }
    text_file(&T::SCHEMA.csv_name(), text)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_built_in_sample_is_what_the_generator_writes() {
        let generated = super::generate(1).unwrap();
        let built_in = super::files();
        assert_eq!(generated.len(), built_in.len());
        for (generated, built_in) in generated.iter().zip(&built_in) {
            assert!(
                generated == built_in,
                "{} differs: write sample-data again with `init --seed 1`",
                generated.0
            );
        }
    }
}
