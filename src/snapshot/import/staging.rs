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

use crate::snapshot::{
    Folder, Problem,
    folder::{DRAFT, READY},
};

pub(super) struct Staging {
    root: PathBuf,
    /// This import made the snapshot's folder.
    created: bool,
    _lock: Option<File>,
}

fn failed(path: &Path) -> impl Fn(io::Error) -> Problem {
    move |error| {
        Problem::new(
            &path.display().to_string(),
            format!("cannot be written: {error}"),
        )
    }
}

impl Staging {
    pub fn begin(root: &Path) -> Result<Self, Problem> {
        let created = !root.exists();
        fs::create_dir_all(root).map_err(failed(root))?;
        let lock = File::open(root).ok();
        if lock
            .as_ref()
            .is_some_and(|lock| matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)))
        {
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
        staging.finish().map_err(failed(root))?;
        let _ = fs::remove_dir_all(root.join(DRAFT));
        Ok(staging)
    }

    /// The snapshot as it will be.
    pub fn folder(&self) -> Folder {
        Folder::Draft(self.root.clone())
    }

    pub fn is_empty(&self) -> bool {
        !self.root.join(DRAFT).exists()
    }

    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<(), Problem> {
        let path = self.root.join(DRAFT).join(name);
        let write = || {
            fs::create_dir_all(path.parent().unwrap_or(&self.root))?;
            let mut file = File::create(&path)?;
            file.write_all(bytes).and_then(|()| file.sync_all())
        };
        write().map_err(failed(&self.root.join(name)))
    }

    pub fn commit(self) -> Result<(), Problem> {
        fs::rename(self.root.join(DRAFT), self.root.join(READY))
            .and_then(|()| self.finish())
            .map_err(failed(&self.root))
    }

    fn finish(&self) -> io::Result<()> {
        let ready = self.root.join(READY);
        for name in Folder::Disk(ready.clone())
            .list(|_| true)
            .unwrap_or_default()
        {
            let target = self.root.join(&name);
            fs::create_dir_all(target.parent().unwrap_or(&self.root))?;
            fs::rename(ready.join(name), target)?;
        }
        if ready.exists() {
            fs::remove_dir_all(ready)
        } else {
            Ok(())
        }
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(self.root.join(DRAFT));
        if self.created {
            // This removes only a folder that stayed empty.
            let _ = fs::remove_dir(&self.root);
        }
    }
}
