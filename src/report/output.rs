//! Writing a file so that it is either whole or untouched.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

/// The start of the name of a file that is still being written.
const DRAFT_PREFIX: &str = ".margindesk-";

/// A file could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub(crate) struct WriteError {
    path: PathBuf,
    cause: WriteCause,
}

#[derive(Debug, thiserror::Error)]
enum WriteCause {
    #[error("the folder {} does not exist", .0.display())]
    NoFolder(PathBuf),
    #[error(transparent)]
    System(#[from] io::Error),
}

/// Replaces the file at `path` with `bytes`.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    write_whole_with(path, |file| file.write_all(bytes))
}

/// Fills a hidden file beside `path`, and moves it into place once it is on the disk.
pub(crate) fn write_whole_with(
    path: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<(), WriteError> {
    replace(path, fill).map_err(|cause| WriteError {
        path: path.into(),
        cause,
    })
}

fn replace(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), WriteCause> {
    // Through a link the file itself is replaced, not the link.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    if existing
        .as_ref()
        .is_some_and(|existing| !existing.is_file())
    {
        // A pipe or a device is written to where it is.
        let mut device = fs::OpenOptions::new().write(true).open(&target)?;
        return Ok(fill(&mut device)?);
    }
    let folder = match target.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    };
    if !folder.is_dir() {
        return Err(WriteCause::NoFolder(folder.into()));
    }
    let mut draft = tempfile::Builder::new()
        .prefix(DRAFT_PREFIX)
        .make_in(folder, |path| File::create_new(path))?;
    fill(draft.as_file_mut())?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&target).map_err(|failed| failed.error)?;
    Ok(())
}
