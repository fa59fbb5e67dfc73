//! The lock that lets one process at a time write to a snapshot. The system frees it when that process ends.
//!
//! This file needs only the standard library, so its tests can be built alone for another system.

use std::{fs::File, path::Path};

/// Another process holds the lock.
#[derive(Debug)]
pub(super) struct Locked;

/// Holds the lock until it is dropped.
pub(super) struct FolderLock {
    /// None on a file system that has no locks.
    _handle: Option<File>,
}

impl FolderLock {
    /// The folder itself is locked.
    #[cfg(not(windows))]
    pub fn take(root: &Path) -> Result<Self, Locked> {
        let folder = File::open(root).ok();
        match folder.as_ref().map(File::try_lock) {
            Some(Err(std::fs::TryLockError::WouldBlock)) => Err(Locked),
            _ => Ok(Self { _handle: folder }),
        }
    }

    /// Windows cannot lock a folder. A hidden file is opened for this process alone, and goes when it is closed.
    #[cfg(windows)]
    pub fn take(root: &Path) -> Result<Self, Locked> {
        use std::os::windows::fs::OpenOptionsExt;

        const FILE_FLAG_DELETE_ON_CLOSE: u32 = 0x0400_0000;
        const ERROR_SHARING_VIOLATION: i32 = 32;

        let mut options = File::options();
        options
            .write(true)
            .create(true)
            .share_mode(0)
            .custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
        match options.open(root.join(".import-lock")) {
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => Err(Locked),
            opened => Ok(Self {
                _handle: opened.ok(),
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::{
        env, fs,
        io::{self, BufRead, BufReader, Read},
        process::{self, Command, Stdio},
    };

    use super::*;

    /// Names the folder that a copy of the test is to lock.
    const TO_HOLD: &str = "MARGINDESK_TEST_LOCK";
    const IS_HELD: &str = "the lock is held";

    #[test]
    fn another_process_is_kept_out_until_the_holder_is_killed() {
        if let Some(root) = env::var_os(TO_HOLD) {
            let _lock = FolderLock::take(Path::new(&root)).unwrap();
            println!("{IS_HELD}");
            io::stdin().read_to_end(&mut Vec::new()).unwrap();
            return;
        }
        let root = env::temp_dir().join(format!("margindesk-lock-{}", process::id()));
        fs::create_dir_all(&root).unwrap();
        let mut holder = Command::new(env::current_exe().unwrap())
            .args(["another_process_is_kept_out", "--nocapture"])
            .env(TO_HOLD, &root)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(holder.stdout.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().contains(IS_HELD)));
        assert!(FolderLock::take(&root).is_err());

        holder.kill().unwrap();
        holder.wait().unwrap();
        drop(FolderLock::take(&root).unwrap());
        // This fails unless the lock has left nothing behind.
        fs::remove_dir(&root).unwrap();
    }
}
