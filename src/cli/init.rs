//! `margindesk init`

use std::fs;

use super::{
    Failure, Outcome,
    args::{Init, Size},
    note,
};
use crate::{
    report::output::{write_atomically, write_with},
    sample::{self, large::House},
};

pub(super) fn command(init: &Init) -> Result<Outcome, Failure> {
    let folder = &init.folder;
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(format!(
            "{} is not empty, and init never writes over a file",
            folder.display()
        )
        .into());
    }
    fs::create_dir_all(folder)
        .map_err(|error| format!("cannot create {}: {error}", folder.display()))?;
    let house = |equities, members| House {
        equities,
        members,
        positions: 1000,
        seed: init.seed.unwrap_or(1),
    };
    let bed = match init.size {
        Size::Sample => None,
        Size::Medium => Some(house(1000, 25)),
        Size::Large => Some(house(10_000, 250)),
    };
    let files = match bed {
        Some(bed) => {
            write_with(&folder.join("prices.parquet"), |file| {
                bed.write_prices(file).map_err(std::io::Error::other)
            })?;
            bed.tables()
        }
        None => init
            .seed
            .map_or_else(|| Ok(sample::files()), sample::generate)?,
    };
    for (name, bytes) in files {
        write_atomically(&folder.join(name), &bytes)?;
    }
    note(&format!(
        "Wrote a made-up clearing house to {0}. Edit its tables, then open it with: margindesk {0}",
        folder.display()
    ));
    Ok(Outcome::Done)
}
