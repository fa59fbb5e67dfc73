//! Results that are kept on disk, from one start of the program to the next.
//!
//! Nothing here can fail: an entry that cannot be read is computed again, and one that cannot be written is not kept.
//! An entry comes into place in one step, so two processes can share the folder.

use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
    sync::OnceLock,
    time::SystemTime,
};

use serde::{Serialize, de::DeserializeOwned};
use xxhash_rust::xxh3::xxh3_128;

/// Beyond this size the entries that were used longest ago are removed.
const MOST_BYTES: u64 = 64 << 20;
/// What even the smallest file takes on a disk.
const BLOCK_BYTES: u64 = 4096;
/// The start of the name of each of our files, finished or not. No other file is ever removed.
const PREFIX: &str = "day-";

static OF_THE_USER: OnceLock<Store> = OnceLock::new();

#[derive(Clone, Debug)]
pub(crate) struct Store {
    folder: PathBuf,
    /// What tells this build of the program from any other, whose results may differ.
    program: String,
}

impl Store {
    pub fn new(folder: PathBuf, program: String) -> Self {
        Self { folder, program }
    }

    /// Lets this process use the user's cache folder.
    pub fn switch_on() {
        if let (Some(folder), Ok(program)) = (users_folder(), this_program()) {
            OF_THE_USER.get_or_init(|| Self::new(folder, program));
        }
    }

    /// None unless it has been switched on.
    pub fn of_the_user() -> Option<Self> {
        OF_THE_USER.get().cloned()
    }

    /// Whether its folder is, or might be made, somewhere in `other`. Nothing says where `..` leads from a missing folder.
    pub fn is_inside(&self, other: &Path) -> bool {
        let absolute = std::path::absolute(&self.folder).unwrap_or_default();
        let mut resolvable = absolute
            .ancestors()
            .take_while(|path| !path.ends_with("..") || path.exists());
        let nearest = resolvable.find_map(|path| path.canonicalize().ok());
        match (nearest, other.canonicalize()) {
            (Some(nearest), Ok(other)) => nearest.starts_with(other),
            _ => true,
        }
    }

    fn name(&self, key: u128) -> String {
        let named = format!("{} {key}", self.program);
        format!("{PREFIX}{:032x}", xxh3_128(named.as_bytes()))
    }

    pub fn get<T: DeserializeOwned>(&self, key: u128) -> Option<T> {
        let name = self.name(key);
        let path = self.folder.join(&name);
        fs::metadata(&path)
            .ok()
            .filter(|found| found.is_file() && found.len() <= MOST_BYTES)?;
        let text = fs::read_to_string(&path).ok()?;
        let (stated, body) = text.split_once('\n')?;
        if stated != checksum(&name, body) {
            return None;
        }
        // Its time is that of its last use.
        _ = File::options()
            .append(true)
            .open(&path)
            .and_then(|file| file.set_modified(SystemTime::now()));
        serde_json::from_str(body).ok()
    }

    pub fn put(&self, key: u128, value: &impl Serialize) {
        _ = self.write(&self.name(key), value);
    }

    fn write(&self, name: &str, value: &impl Serialize) -> io::Result<()> {
        let body = serde_json::to_string(value)?;
        fs::create_dir_all(&self.folder)?;
        let mut file = tempfile::Builder::new()
            .prefix(PREFIX)
            .tempfile_in(&self.folder)?;
        file.write_all(format!("{}\n{body}", checksum(name, &body)).as_bytes())?;
        file.persist(self.folder.join(name))?;
        Ok(())
    }

    /// Brings it back within its size.
    pub fn trim(&self) {
        self.trim_to(MOST_BYTES);
    }

    fn trim_to(&self, most_bytes: u64) {
        let all = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        let ours = all.filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX));
        let mut entries: Vec<(SystemTime, u64, PathBuf)> = ours
            .filter_map(|entry| {
                let found = entry.metadata().ok()?;
                Some((found.modified().ok()?, found.len(), entry.path()))
            })
            .collect();
        entries.sort();
        let mut total = 0;
        for (_, bytes, path) in entries.iter().rev() {
            total += bytes.next_multiple_of(BLOCK_BYTES).max(BLOCK_BYTES);
            if total > most_bytes {
                _ = fs::remove_file(path);
            }
        }
    }
}

/// It covers the name, so that a whole entry under another's name is damaged too.
fn checksum(name: &str, body: &str) -> String {
    format!("{:032x}", xxh3_128(format!("{name}{body}").as_bytes()))
}

fn users_folder() -> Option<PathBuf> {
    match std::env::var_os("MARGINDESK_HOME").filter(|home| !home.is_empty()) {
        Some(home) => Some(PathBuf::from(home).join("cache")),
        None => Some(
            directories::ProjectDirs::from("", "", "margindesk")?
                .cache_dir()
                .into(),
        ),
    }
}

/// The version alone would not do: a build from other sources can have the same.
fn this_program() -> io::Result<String> {
    let file = fs::metadata(std::env::current_exe()?)?;
    Ok(format!(
        "{} {} {:?}",
        env!("CARGO_PKG_VERSION"),
        file.len(),
        file.modified()?
    ))
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    #[test]
    fn only_a_whole_entry_of_this_program_is_read() {
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path().into(), "one".into());
        store.put(1, &1234);
        assert_eq!(store.get(1), Some(1234));
        assert_eq!(
            Store::new(folder.path().into(), "another".into()).get::<i32>(1),
            None
        );

        let path = |key| folder.path().join(store.name(key));
        fs::copy(path(1), path(2)).unwrap();
        assert_eq!(store.get::<i32>(2), None);
        let text = fs::read_to_string(path(1)).unwrap();
        for damaged in [
            &text[..text.len() - 1],
            &text.replace("\n1234", "\n1235"),
            "",
        ] {
            fs::write(path(1), damaged).unwrap();
            assert_eq!(store.get::<i32>(1), None);
        }
    }

    #[test]
    fn the_entries_that_were_used_longest_ago_go_first() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("notes.txt"), "not ours").unwrap();
        let store = Store::new(folder.path().into(), String::new());
        for key in 0..4 {
            store.put(key.into(), &key);
            let file = File::options()
                .append(true)
                .open(folder.path().join(store.name(key.into())));
            file.unwrap()
                .set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(key))
                .unwrap();
        }
        store.get::<u64>(0);
        store.trim_to(2 * BLOCK_BYTES);
        assert_eq!(
            [0, 1, 2, 3].map(|key| store.get(key)),
            [Some(0), None, None, Some(3)]
        );
        assert!(folder.path().join("notes.txt").exists());
    }
}
