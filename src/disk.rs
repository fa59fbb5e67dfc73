//! Replacing a file so that it is either whole or untouched, and stays what it was to the system.

use std::{
    fs::{self, File, Metadata},
    io::{self, Seek},
    path::Path,
};

/// The start of the name of a file that is still being written.
const DRAFT_PREFIX: &str = ".margindesk-";
/// Names that stand for a stream which is open already, and which may be a file that the shell appends to.
const OPEN_STREAMS: [&str; 4] = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"];

/// Fills a hidden file beside `path`, and moves it into place once it is on the disk.
///
/// A file that is there keeps its mode, owner and links. A device or a pipe is appended to.
pub(crate) fn replace(
    path: &Path,
    fill: impl FnOnce(&mut File) -> io::Result<()>,
) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    let is_stream = OPEN_STREAMS.iter().any(|stream| path.starts_with(stream));
    if is_stream
        || existing
            .as_ref()
            .is_some_and(|existing| !existing.is_file())
    {
        return fill(&mut File::options().append(true).open(path)?);
    }
    // Through a link the file itself is replaced, not the link, even where that leads to no file yet.
    let folder_of = |path: &Path| {
        path.parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."))
            .to_owned()
    };
    let target = fs::canonicalize(path)
        .or_else(|_| fs::read_link(path).map(|link| folder_of(path).join(link)))
        .unwrap_or_else(|_| path.to_owned());
    let folder = folder_of(&target);
    if !folder.is_dir() {
        let message = format!("the folder {} does not exist", folder.display());
        return Err(io::Error::new(io::ErrorKind::NotFound, message));
    }
    let mut draft = tempfile::Builder::new()
        .prefix(DRAFT_PREFIX)
        .make_in(folder, |path| File::create_new(path))?;
    fill(draft.as_file_mut())?;
    if let Some(existing) = existing {
        if !take_place_of(draft.as_file(), &existing) {
            return overwrite(&target, draft.as_file_mut());
        }
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&target).map_err(|failed| failed.error)?;
    Ok(())
}

/// Gives a draft the owner and group of the file that it replaces. False if it cannot be the same to everyone: the
/// file has further names, or its group is not one of this user's.
#[cfg(unix)]
fn take_place_of(draft: &File, existing: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    let group = Some(existing.gid());
    existing.nlink() == 1
        && fchown(draft, Some(existing.uid()), group)
            .or_else(|_| fchown(draft, None, group))
            .is_ok()
}

#[cfg(not(unix))]
fn take_place_of(_draft: &File, _existing: &Metadata) -> bool {
    true
}

/// Copies a finished draft into the file itself.
fn overwrite(target: &Path, draft: &mut File) -> io::Result<()> {
    draft.rewind()?;
    let mut file = File::create(target)?;
    io::copy(draft, &mut file)?;
    file.sync_all()
}
