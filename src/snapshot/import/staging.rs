//! Changing several files of a snapshot in one step.
//!
//! New files are written to a hidden draft folder. One rename makes that the ready folder, which every reader lays over
//! the snapshot, and its files are then moved into place. So wherever a process dies, the snapshot reads as it was or
//! as it will be, and the next import clears up.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

use super::lock::{FolderLock, Locked};
use crate::{
    disk,
    snapshot::{
        Folder, Problem,
        folder::{DRAFT, READY, REMOVED, files_under},
    },
};

/// An import in progress. Dropping it without [`Staging::commit`] leaves the snapshot as it was.
pub(super) struct Staging {
    root: PathBuf,
    /// This import made the snapshot's folder.
    created: bool,
    /// Keeps other imports out. None only while this one ends.
    lock: Option<FolderLock>,
}

fn unwritable(path: &Path, error: &io::Error) -> Problem {
    Problem::new(
        &path.display().to_string(),
        format!("cannot be written: {error}"),
    )
}

impl Staging {
    /// Also finishes or discards what an earlier import left behind.
    pub fn begin(root: &Path) -> Result<Self, Problem> {
        let created = !root.exists();
        fs::create_dir_all(root).map_err(|error| unwritable(root, &error))?;
        let lock = FolderLock::take(root).map_err(|Locked| {
            Problem::new(
                &root.display().to_string(),
                "another import is writing to it",
            )
        })?;
        let staging = Self {
            root: root.into(),
            created,
            lock: Some(lock),
        };
        staging
            .move_ready_files()
            .map_err(|error| unwritable(root, &error))?;
        staging.discard_draft();
        Ok(staging)
    }

    /// The snapshot as it will be.
    pub fn folder(&self) -> Folder {
        Folder::Draft(self.root.clone())
    }

    /// Whether nothing has been written.
    pub fn is_empty(&self) -> bool {
        !self.root.join(DRAFT).exists()
    }

    /// Writes a file of the snapshot as it will be.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<(), Problem> {
        let draft = self.root.join(DRAFT);
        // There is one only if this import has removed the file before.
        let _ = fs::remove_file(draft.join(format!("{name}{REMOVED}")));
        write_to_disk(&draft.join(name), bytes)
            .map_err(|error| unwritable(&self.root.join(name), &error))
    }

    /// Takes a file out of the snapshot as it will be.
    pub fn remove(&self, name: &str) -> Result<(), Problem> {
        let _ = fs::remove_file(self.root.join(DRAFT).join(name));
        self.write(&format!("{name}{REMOVED}"), &[])
    }

    /// Makes all that was written part of the snapshot.
    pub fn commit(self) -> Result<(), Problem> {
        fs::rename(self.root.join(DRAFT), self.root.join(READY))
            .and_then(|()| self.move_ready_files())
            .map_err(|error| unwritable(&self.root, &error))
    }

    fn move_ready_files(&self) -> io::Result<()> {
        let ready = self.root.join(READY);
        if !ready.exists() {
            return Ok(());
        }
        for name in files_under(&ready, |_| true).unwrap_or_default() {
            let staged = ready.join(&name);
            if let Some(removed) = name.strip_suffix(REMOVED) {
                fs::remove_file(self.root.join(removed)).or_else(ignore_if_absent)?;
                continue;
            }
            let target = self.root.join(&name);
            create_parent(&target)?;
            if fs::symlink_metadata(&target).is_ok() {
                disk::replace(&target, |file| {
                    io::copy(&mut File::open(&staged)?, file).map(drop)
                })?;
                fs::remove_file(staged)?;
            } else {
                fs::rename(staged, target)?;
            }
        }
        fs::remove_dir_all(ready)
    }

    fn discard_draft(&self) {
        // There is usually none.
        let _ = fs::remove_dir_all(self.root.join(DRAFT));
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        self.discard_draft();
        drop(self.lock.take());
        if self.created {
            // This removes only a folder that stayed empty.
            let _ = fs::remove_dir(&self.root);
        }
    }
}

/// Returns once the bytes are on the disk.
fn write_to_disk(path: &Path, bytes: &[u8]) -> io::Result<()> {
    create_parent(path)?;
    let mut file = File::create(path)?;
    file.write_all(bytes)?;
    file.sync_all()
}

fn ignore_if_absent(error: io::Error) -> io::Result<()> {
    if error.kind() == io::ErrorKind::NotFound {
        Ok(())
    } else {
        Err(error)
    }
}

fn create_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}
