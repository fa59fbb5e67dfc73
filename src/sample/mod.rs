//! The made-up clearing house: the copy that is built into the program, and the seeded generator that wrote it.

mod bonds;
mod collateral;
mod derivatives;
mod house;
pub(crate) mod large;
mod listings;
mod market;
mod power;
mod trades;

use std::fmt::Write;

use rand::{SeedableRng, rngs::ChaCha8Rng};

use crate::{
    domain::Day,
    snapshot::{Folder, MemoryFile, mix},
};

/// 2025-12-19, a Friday.
const AS_OF: Day = Day(20_441);

macro_rules! embedded {
    ($($name:literal),*) => {
        vec![$(($name.to_owned(), include_bytes!(concat!("../../sample-data/", $name)).as_slice().into())),*]
    };
}

pub(crate) fn files() -> Vec<MemoryFile> {
    embedded!(
        "README.md",
        "accounts.csv",
        "collateral.csv",
        "fx.csv",
        "green.csv",
        "holidays.csv",
        "instruments.csv",
        "members.csv",
        "power_orders.csv",
        "power_prices.csv",
        "power_trades.csv",
        "prices.csv",
        "products.csv",
        "snapshot.toml",
        "spreads.csv",
        "stress.csv",
        "trades.csv"
    )
}

pub(crate) fn built_in() -> Folder {
    Folder::Memory(files().into())
}

const README: &str = "\
# A made-up clearing house

Every member, account, instrument, price, rate and trade in this folder is made up, by `margindesk init DIR --seed N`.
Any likeness to a real company is by chance. Edit the tables, or replace them with your own.

The final run has calls and surpluses. The first run of the day (`--run im01`) has the other statuses too: a deficit, a
preliminary call, and an account that is incomplete because it holds an allotment of a share that has no price yet.
";

/// Seed 1 gives the built-in sample.
pub(crate) fn generate(seed: u64) -> Result<Vec<MemoryFile>, String> {
    let market = market::Market::simulate(seed);
    let listings = listings::all(&market);
    let manifest = format!(
        "format = 1\nname = \"Sample CCP (made up)\"\nas_of = {AS_OF}\nbase_currency = \"EUR\"\n"
    );
    let mut files: Vec<MemoryFile> = [
        ("README.md", README.into()),
        ("snapshot.toml", manifest),
        ("members.csv", house::members()),
        ("accounts.csv", house::accounts()),
        ("holidays.csv", market.holidays()),
        ("fx.csv", market.fx()),
        ("instruments.csv", listings::instruments(&listings)),
        ("prices.csv", listings::prices(&market, &listings)),
        ("stress.csv", bonds::scenarios()),
        ("trades.csv", trades::table(&market, &listings)),
    ]
    .into_iter()
    .chain(power::tables(seed))
    .chain(derivatives::tables())
    .map(|(name, text): (&str, String)| (name.to_owned(), text.into_bytes().into()))
    .collect();
    files.push((
        "collateral.csv".into(),
        collateral::table(&files)?.into_bytes().into(),
    ));
    files.sort();
    Ok(files)
}

/// Each part of the sample draws from a stream of its own, so that adding one leaves the others as they are.
fn stream(seed: u64, name: &str) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(mix(seed, name))
}

fn csv(header: &str, rows: impl IntoIterator<Item = String>) -> String {
    rows.into_iter()
        .fold(format!("{header}\n"), |mut text, row| {
            let _ = writeln!(text, "{row}");
            text
        })
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_built_in_sample_is_what_the_generator_writes() {
        let (generated, built_in) = (super::generate(1).unwrap(), super::files());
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
