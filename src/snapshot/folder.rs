//! Where a snapshot's files are: on disk, or in memory like the built-in sample.

use std::{
    borrow::Cow,
    fs,
    io::{self, Cursor, Read},
    path::{Path, PathBuf},
    sync::Arc,
};

use super::{
    Problem, limits,
    read::{
        file::{GZIP_SIGNATURE, unzipped},
        text::decode,
    },
};
use crate::domain::text;

/// A file's name within its folder, and its contents.
pub(crate) type MemoryFile = (String, Cow<'static, [u8]>);

/// The hidden folder of the files that an import is writing.
pub(super) const DRAFT: &str = ".import-draft";
/// The hidden folder of the files of an import that count already, but are not yet in place.
pub(super) const READY: &str = ".import-ready";

/// How hidden files start, and the lock files that Excel keeps beside an open workbook.
pub(super) const HIDDEN_PREFIXES: [char; 2] = ['.', '~'];
/// What Windows leaves in a folder.
const SYSTEM_FILES: [&str; 2] = ["Thumbs.db", "desktop.ini"];

/// How many levels of folders are followed within a table's own.
const DEEPEST_FOLDER: usize = 6;
/// The ending of an empty file in a hidden folder of an import, which stands for the removal of its namesake.
pub(super) const REMOVED: &str = ".import-removed";

/// An excerpt is made only of a file smaller than this, since the whole file is read for it.
const EXCERPT_FILE_BYTES: u64 = 200_000_000;
const EXCERPT_LINE_CHARS: usize = 500;

/// The files of a snapshot.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Folder {
    Disk(PathBuf),
    /// A folder on disk as it will be once the import in hand is done.
    Draft(PathBuf),
    Memory(Arc<[MemoryFile]>),
}

/// A file that is ready to be read.
pub(crate) struct OpenFile<'a> {
    pub size: u64,
    pub contents: Box<dyn Read + Send + 'a>,
}

impl Folder {
    /// For files that belong to no snapshot: each name is a path of its own.
    pub(super) fn anywhere() -> Self {
        Self::Disk(PathBuf::new())
    }

    /// The folder's own name; empty if it has none.
    pub(super) fn title(&self) -> String {
        let path = self.path("").and_then(|path| path.canonicalize().ok());
        let name = path.as_deref().and_then(Path::file_name);
        name.unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The names of the files in the folder, and in those subfolders that `descend` accepts, in order.
    pub fn list(&self, descend: impl Fn(&str) -> bool) -> Result<Vec<String>, Problem> {
        let mut names = match self {
            Self::Memory(files) => files.iter().map(|(name, _)| name.clone()).collect(),
            Self::Disk(root) | Self::Draft(root) => files_under(root, &descend)?,
        };
        if let Some(overlay) = self.overlay().filter(|overlay| overlay.is_dir()) {
            names.extend(files_under(&overlay, &descend)?);
        }
        let removed: Vec<String> = names
            .iter()
            .filter_map(|name| Some(name.strip_suffix(REMOVED)?.into()))
            .collect();
        names.retain(|name| !name.ends_with(REMOVED) && !removed.contains(name));
        names.sort();
        names.dedup();
        Ok(names)
    }

    /// The hidden folder whose files take the place of those of the same name.
    fn overlay(&self) -> Option<PathBuf> {
        match self {
            Self::Disk(root) if root.as_os_str().is_empty() => None,
            Self::Disk(root) => Some(root.join(READY)),
            Self::Draft(root) => Some(root.join(DRAFT)),
            Self::Memory(_) => None,
        }
    }

    /// Where a file is or would be on disk; none for a folder in memory.
    pub fn path(&self, name: &str) -> Option<PathBuf> {
        let (Self::Disk(root) | Self::Draft(root)) = self else {
            return None;
        };
        match self.overlay().map(|overlay| overlay.join(name)) {
            Some(overlaid) if overlaid.is_file() => Some(overlaid),
            _ => Some(root.join(name)),
        }
    }

    pub fn open(&self, name: &str) -> Result<OpenFile<'_>, Problem> {
        let opened = match self {
            Self::Memory(files) => open_in_memory(files, name),
            Self::Disk(_) | Self::Draft(_) => open_on_disk(&self.path(name).unwrap_or_default()),
        };
        opened.map_err(|error| unreadable(name, &error))
    }

    /// The whole of a file.
    pub fn read(&self, name: &str) -> Result<Vec<u8>, Problem> {
        let mut file = self.open(name)?;
        if file.size > limits::FILE_BYTES {
            let message = limits::beyond(
                "bytes in a file that is not clean CSV or Parquet",
                limits::FILE_BYTES,
            );
            return Err(Problem::new(name, message));
        }
        let mut bytes = Vec::with_capacity(file.size as usize);
        file.contents
            .read_to_end(&mut bytes)
            .map_err(|error| unreadable(name, &error))?;
        Ok(bytes)
    }

    /// The first line of a text file and those within `reach` of `line`, with their numbers.
    pub fn excerpt(&self, name: &str, line: u32, reach: u32) -> Option<Vec<(u32, String)>> {
        if self.open(name).ok()?.size >= EXCERPT_FILE_BYTES {
            return None;
        }
        let mut bytes = self.read(name).ok()?;
        if bytes.starts_with(GZIP_SIGNATURE) {
            bytes = unzipped(name, &bytes).ok()?;
        }
        let contents = decode(name, &bytes).ok()?;
        let mut excerpt = Vec::new();
        for (number, written) in (1..=line + reach).zip(contents.lines()) {
            if number == 1 || number.abs_diff(line) <= reach {
                excerpt.push((
                    number,
                    text::first_chars(written, EXCERPT_LINE_CHARS).into(),
                ));
            }
        }
        Some(excerpt)
    }
}

fn open_in_memory<'a>(files: &'a [MemoryFile], name: &str) -> io::Result<OpenFile<'a>> {
    let (_, bytes) = files
        .iter()
        .find(|(known, _)| known == name)
        .ok_or(io::ErrorKind::NotFound)?;
    Ok(OpenFile {
        size: bytes.len() as u64,
        contents: Box::new(Cursor::new(bytes.as_ref())),
    })
}

fn open_on_disk(path: &Path) -> io::Result<OpenFile<'static>> {
    let metadata = fs::metadata(path)?;
    // A pipe or a device would be read for ever.
    if !metadata.is_file() {
        return Err(io::Error::other("it is not an ordinary file"));
    }
    Ok(OpenFile {
        size: metadata.len(),
        contents: Box::new(fs::File::open(path)?),
    })
}

fn unreadable(name: &str, error: &io::Error) -> Problem {
    Problem::new(name, format!("cannot be read: {error}"))
}

/// The files in a folder, and all those within the subfolders that `descend` accepts.
pub(super) fn files_under(
    folder: &Path,
    descend: impl Fn(&str) -> bool,
) -> Result<Vec<String>, Problem> {
    let mut names = Vec::new();
    for name in visible_entries(folder)? {
        let path = folder.join(&name);
        if !path.is_dir() {
            names.push(name);
        } else if descend(&name) {
            add_files_within(&path, &name, DEEPEST_FOLDER, &mut names)?;
        }
    }
    Ok(names)
}

/// A folder that lies too deep is listed as if it were a file, so that it is named too.
fn add_files_within(
    folder: &Path,
    prefix: &str,
    levels: usize,
    names: &mut Vec<String>,
) -> Result<(), Problem> {
    for entry in visible_entries(folder)? {
        let path = folder.join(&entry);
        let name = format!("{prefix}/{entry}");
        if levels > 0 && path.is_dir() {
            add_files_within(&path, &name, levels - 1, names)?;
        } else {
            names.push(name);
        }
    }
    Ok(())
}

fn visible_entries(folder: &Path) -> Result<Vec<String>, Problem> {
    let mut names = entries(folder).map_err(|error| {
        let message = if folder.is_file() {
            "cannot be opened: a snapshot is a folder, and this is a file".into()
        } else {
            format!("cannot be opened: {error}")
        };
        Problem::new(&folder.display().to_string(), message)
    })?;
    names.retain(|name| {
        !name.starts_with(HIDDEN_PREFIXES) && !SYSTEM_FILES.contains(&name.as_str())
    });
    Ok(names)
}

fn entries(folder: &Path) -> io::Result<Vec<String>> {
    fs::read_dir(folder)?
        .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
        .collect()
}
