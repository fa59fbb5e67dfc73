//! What the snapshot that is imported into says about how files are to be read.

use std::{collections::BTreeSet, path::Path};

use super::layouts::Layouts;
use crate::{
    domain::{Currency, Name, TimeZone},
    snapshot::{Folder, Problem, manifest::OpenedFolder, schema::InstrumentsTable},
};

pub(super) struct House {
    pub base: Currency,
    pub time_zone: TimeZone,
    pub layouts: Layouts,
    /// The ids of its table `instruments`.
    pub instruments: BTreeSet<Name>,
}

impl House {
    /// A folder that is not there yet has the defaults.
    pub fn open(root: &Path) -> Result<Self, Problem> {
        let mut house = Self {
            base: Currency::EUR,
            time_zone: TimeZone::default(),
            layouts: Layouts::default(),
            instruments: BTreeSet::new(),
        };
        if root.exists() {
            let folder = Folder::Disk(root.into());
            let mut reader = OpenedFolder::open(&folder)?.reader;
            reader.rows(|row| {
                house
                    .instruments
                    .extend(row.name(InstrumentsTable::INSTRUMENT))
            });
            house.base = reader.base;
            house.time_zone = reader.time_zone;
            house.layouts = Layouts::read(&folder)?;
        }
        Ok(house)
    }
}
