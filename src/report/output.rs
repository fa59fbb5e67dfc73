//! Writing a file so that it is either whole or untouched.

use std::{
    fs::File,
    io::{self, Write},
    path::{Path, PathBuf},
};

use crate::disk;

/// A file could not be written.
#[derive(Debug, thiserror::Error)]
#[error("cannot write {}: {cause}", path.display())]
pub(crate) struct WriteError {
    path: PathBuf,
    cause: io::Error,
}

/// Replaces the file at `path` with `bytes`.
pub(crate) fn write_whole(path: &Path, bytes: &[u8]) -> Result<(), WriteError> {
    write_whole_with(path, |file| file.write_all(bytes))
}

/// The same with what `fill` writes.
pub(crate) fn write_whole_with(
    path: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> Result<(), WriteError> {
    disk::replace(path, fill).map_err(|cause| WriteError {
        path: path.into(),
        cause,
    })
}
