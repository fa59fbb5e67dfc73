//! Where a snapshot's files are: on disk, or in memory like the built-in sample.

use std::{
    borrow::Cow,
    fs, io,
    io::{Cursor, Read},
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{Problem, limits};

/// A file's name within its folder, and its contents.
pub(crate) type MemoryFile = (String, Cow<'static, [u8]>);

/// Hidden folders of an import: the files that it is writing, and those that count already but are not yet in place.
pub(super) const DRAFT: &str = ".import-draft";
pub(super) const READY: &str = ".import-ready";

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Folder {
    Disk(PathBuf),
    /// A folder on disk as it will be once the import in hand is done.
    Draft(PathBuf),
    Memory(Arc<[MemoryFile]>),
}

impl Folder {
    /// The names of the files in the folder, and in those subfolders that `descend` accepts, in order.
    pub fn list(&self, descend: impl Fn(&str) -> bool) -> Result<Vec<String>, Problem> {
        let mut names = Vec::new();
        match self {
            Self::Memory(files) => names.extend(files.iter().map(|(name, _)| name.clone())),
            Self::Disk(root) | Self::Draft(root) => {
                for layer in std::iter::once(root.clone())
                    .chain(self.overlay().filter(|overlay| overlay.is_dir()))
                {
                    for name in entries(&layer)? {
                        if !layer.join(&name).is_dir() {
                            names.push(name);
                        } else if descend(&name) {
                            names.extend(
                                entries(&layer.join(&name))?
                                    .iter()
                                    .map(|inner| format!("{name}/{inner}")),
                            );
                        }
                    }
                }
            }
        }
        names.sort();
        names.dedup();
        Ok(names)
    }

    fn overlay(&self) -> Option<PathBuf> {
        match self {
            Self::Disk(root) => Some(root.join(READY)).filter(|_| !root.as_os_str().is_empty()),
            Self::Draft(root) => Some(root.join(DRAFT)),
            Self::Memory(_) => None,
        }
    }

    pub fn path(&self, name: &str) -> Option<PathBuf> {
        let (Self::Disk(root) | Self::Draft(root)) = self else {
            return None;
        };
        self.overlay()
            .map(|overlay| overlay.join(name))
            .filter(|path| path.is_file())
            .or_else(|| Some(root.join(name)))
    }

    /// A file's size, and a reader of it.
    pub fn open(&self, name: &str) -> Result<(u64, Box<dyn Read + Send + '_>), Problem> {
        let opened = || -> io::Result<(u64, Box<dyn Read + Send>)> {
            match self {
                Self::Memory(files) => {
                    let (_, bytes) = files
                        .iter()
                        .find(|(known, _)| known == name)
                        .ok_or(io::ErrorKind::NotFound)?;
                    Ok((bytes.len() as u64, Box::new(Cursor::new(bytes.as_ref()))))
                }
                Self::Disk(_) | Self::Draft(_) => {
                    let path = self.path(name).unwrap_or_default();
                    let about = fs::metadata(&path)?;
                    // A pipe or a device would be read for ever.
                    if !about.is_file() {
                        return Err(io::Error::other("it is not an ordinary file"));
                    }
                    Ok((about.len(), Box::new(fs::File::open(path)?)))
                }
            }
        };
        opened().map_err(|error| unreadable(name, &error))
    }

    /// The first line of a text file and those within `reach` of `line`, with their numbers.
    pub fn excerpt(&self, name: &str, line: u32, reach: u32) -> Option<Vec<(u32, String)>> {
        self.open(name)
            .ok()
            .filter(|(size, _)| *size < 200_000_000)?;
        let bytes = self.read(name).ok()?;
        let text = super::read::text::decode(name, &bytes).ok()?;
        let near = |(number, _): &(u32, &str)| *number == 1 || number.abs_diff(line) <= reach;
        Some(
            (1..=line + reach)
                .zip(text.lines())
                .filter(near)
                .map(|(number, line)| (number, line.chars().take(500).collect()))
                .collect(),
        )
    }

    pub fn read(&self, name: &str) -> Result<Vec<u8>, Problem> {
        let (size, mut file) = self.open(name)?;
        if size > limits::FILE_BYTES {
            return Err(Problem::new(
                name,
                limits::beyond(
                    "bytes in a file that is not clean CSV or Parquet",
                    limits::FILE_BYTES,
                ),
            ));
        }
        let mut bytes = Vec::with_capacity(size as usize);
        file.read_to_end(&mut bytes)
            .map_err(|error| unreadable(name, &error))?;
        Ok(bytes)
    }
}

fn unreadable(name: &str, error: &io::Error) -> Problem {
    Problem::new(name, format!("cannot be read: {error}"))
}

/// Leaves out hidden files and the lock files that Excel keeps beside an open workbook.
fn entries(folder: &Path) -> Result<Vec<String>, Problem> {
    let names = || -> io::Result<Vec<String>> {
        fs::read_dir(folder)?
            .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
            .collect()
    };
    let mut names = names().map_err(|error| {
        let hint = if folder.is_file() {
            "a snapshot is a folder, and this is a file".into()
        } else {
            error.to_string()
        };
        Problem::new(
            &folder.display().to_string(),
            format!("cannot be opened: {hint}"),
        )
    })?;
    names.retain(|name| {
        !name.starts_with(['.', '~']) && !["Thumbs.db", "desktop.ini"].contains(&name.as_str())
    });
    Ok(names)
}
