//! `margindesk init`

use std::{fs, io, path::Path};

use super::{
    args::{Init, Size},
    outcome::{Failure, Outcome},
    streams::note,
};
use crate::{
    report::output::{write_whole, write_whole_with},
    sample::{self, large::House},
    snapshot::MemoryFile,
};

/// The seed of the built-in sample.
const USUAL_SEED: u64 = 1;

const LARGE: House = House {
    equities: 10_000,
    members: 250,
    positions: 1000,
    seed: USUAL_SEED,
};
const MEDIUM: House = House {
    equities: LARGE.equities / 10,
    members: LARGE.members / 10,
    ..LARGE
};

pub(super) fn command(init: &Init) -> Result<Outcome, Failure> {
    let folder = &init.folder;
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(Failure::FolderNotEmpty(folder.clone()));
    }
    fs::create_dir_all(folder).map_err(|cause| Failure::CreateFolder {
        folder: folder.clone(),
        cause,
    })?;
    let seed = init.seed.unwrap_or(USUAL_SEED);
    let files = match init.size {
        Size::Sample if init.seed.is_none() => sample::files(),
        Size::Sample => sample::generate(seed)?,
        Size::Medium => test_bed(folder, House { seed, ..MEDIUM })?,
        Size::Large => test_bed(folder, House { seed, ..LARGE })?,
    };
    for (name, bytes) in files {
        write_whole(&folder.join(name), &bytes)?;
    }
    note(&format!(
        "Wrote a made-up clearing house to {0}. Edit its tables, then open it with: margindesk {0}",
        folder.display()
    ));
    Ok(Outcome::Done)
}

/// Writes a house's prices, which are too many to hold in memory, and gives its other tables.
fn test_bed(folder: &Path, house: House) -> Result<Vec<MemoryFile>, Failure> {
    write_whole_with(&folder.join("prices.parquet"), |file| {
        house.write_prices(file).map_err(io::Error::other)
    })?;
    Ok(house.tables())
}
