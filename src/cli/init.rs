//! `margindesk init`

use std::fs;

use super::{Failure, Outcome, args::Init, note};
use crate::{report::output::write_atomically, sample};

pub(super) fn command(init: &Init) -> Result<Outcome, Failure> {
    let folder = &init.folder;
    if fs::read_dir(folder).is_ok_and(|mut entries| entries.next().is_some()) {
        return Err(format!("{} is not empty, and init never writes over a file", folder.display()).into());
    }
    fs::create_dir_all(folder).map_err(|error| format!("cannot create {}: {error}", folder.display()))?;
    for (name, bytes) in init.seed.map_or_else(|| Ok(sample::files()), sample::generate)? {
        write_atomically(&folder.join(name), &bytes)?;
    }
    note(&format!(
        "Wrote a made-up clearing house to {0}. Edit its tables, then open it with: margindesk {0}",
        folder.display()
    ));
    Ok(Outcome::Done)
}
