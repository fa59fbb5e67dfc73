//! Changing several files of a snapshot in one step.
//!
//! New files are written to a hidden draft folder. One rename makes that the ready folder, which every reader lays over
//! the snapshot, and its files are then moved into place. So wherever a process dies, the snapshot reads as it was or
//! as it will be, and the next import clears up.

use std::{
    fs::{self, File, TryLockError},
    io::{self, Write},
    path::{Path, PathBuf},
};

use crate::snapshot::{
    Folder, Problem,
    folder::{DRAFT, READY},
};

/// An import in progress. Dropping it without [`Staging::commit`] leaves the snapshot as it was.
pub(super) struct Staging {
    root: PathBuf,
    /// This import made the snapshot's folder.
    created: bool,
    /// Keeps other imports out, where a folder can be locked.
    _lock: Option<File>,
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
        let lock = File::open(root).ok();
        if let Some(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return Err(Problem::new(
                &root.display().to_string(),
                "another import is writing to it",
            ));
        }
        let staging = Self {
            root: root.into(),
            created,
            _lock: lock,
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
        write_to_disk(&self.root.join(DRAFT).join(name), bytes)
            .map_err(|error| unwritable(&self.root.join(name), &error))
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
        for name in Folder::Disk(ready.clone())
            .list(|_| true)
            .unwrap_or_default()
        {
            let target = self.root.join(&name);
            create_parent(&target)?;
            fs::rename(ready.join(name), target)?;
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

fn create_parent(path: &Path) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)
}
