//! Writing a file so that it is either whole or untouched.

use std::{
    fs,
    io::{self, Write},
    path::Path,
};

pub(crate) fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), String> {
    write_with(path, |file| file.write_all(bytes))
}

/// Fills a hidden file beside `path`, and moves it into place once it is on the disk.
pub(crate) fn write_with(
    path: &Path,
    fill: impl FnOnce(&mut fs::File) -> io::Result<()>,
) -> Result<(), String> {
    let write = || -> io::Result<()> {
        // Through a link the file itself is replaced, not the link.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&target).ok();
        if existing
            .as_ref()
            .is_some_and(|existing| !existing.is_file())
        {
            return fill(&mut fs::OpenOptions::new().write(true).open(&target)?);
        }
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        if !folder.is_dir() {
            return Err(io::Error::other(format!(
                "the folder {} does not exist",
                folder.display()
            )));
        }
        let create = |path: &Path| fs::File::create_new(path);
        let mut draft = tempfile::Builder::new()
            .prefix(".margindesk-")
            .make_in(folder, create)?;
        fill(draft.as_file_mut())?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        draft.as_file().sync_all()?;
        draft
            .persist(&target)
            .map(drop)
            .map_err(|error| error.error)
    };
    write().map_err(|error| format!("cannot write {}: {error}", path.display()))
}
