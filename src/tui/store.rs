//! The user's own files: settings, saved what-ifs, and the unsaved one that is offered again after a crash.

use std::{
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use super::theme::ThemeName;
use crate::{
    domain::words,
    engine::WhatIf,
    report::output::{WriteError, write_whole},
    snapshot::{FORMAT, Folder, Problem, Problems, TomlFile, mix},
};

const SETTINGS_FILE: &str = "settings.toml";
const WHAT_IFS_FOLDER: &str = "what-ifs";
const DRAFTS_FOLDER: &str = "unsaved";

words!(NumberStyle { Commas = "1,234.5", Points = "1.234,5" });

/// What `settings.toml` holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Preferences {
    pub format: u32,
    pub theme: Option<ThemeName>,
    pub numbers: NumberStyle,
    pub mouse: bool,
}

impl Default for Preferences {
    fn default() -> Self {
        Self {
            format: FORMAT,
            theme: None,
            numbers: NumberStyle::Commas,
            mouse: true,
        }
    }
}

/// Why one of the user's own files could not be read or written.
#[derive(Debug, thiserror::Error)]
pub(super) enum StoreError {
    #[error("{0}")]
    BadSettings(Box<Problem>),
    #[error("{0}")]
    BadWhatIf(Problems),
    #[error("No what-if is saved as `{name}`")]
    NoSuchWhatIf { name: String },
    #[error("cannot create {}: {cause}", folder.display())]
    NoFolder { folder: PathBuf, cause: io::Error },
    #[error("cannot keep the unsaved what-if in {}: {cause}", folder.display())]
    NoDraft { folder: PathBuf, cause: io::Error },
    #[error(transparent)]
    NotToml(#[from] toml::ser::Error),
    #[error(transparent)]
    Write(#[from] WriteError),
}

/// Where the user's own files are.
pub(super) struct Store {
    config: PathBuf,
    data: PathBuf,
    draft: Option<OwnDraft>,
}

/// The file of this process's unsaved what-if.
struct OwnDraft {
    path: PathBuf,
    /// While it is held, other processes know that the draft's owner is alive.
    _lock: File,
}

/// An unsaved what-if whose process has gone.
pub(super) struct Orphan {
    pub what_if: WhatIf,
    path: PathBuf,
}

impl Orphan {
    pub fn discard(self) {
        remove_draft(&self.path);
    }
}

impl Store {
    /// In `MARGINDESK_HOME` if that is set, else in the system's usual folders.
    pub fn locate() -> Self {
        if let Some(home) = std::env::var_os("MARGINDESK_HOME").filter(|home| !home.is_empty()) {
            return Self::at(Path::new(&home));
        }
        match directories::ProjectDirs::from("", "", "margindesk") {
            Some(usual) => Self {
                config: usual.config_dir().into(),
                data: usual.data_dir().into(),
                draft: None,
            },
            None => Self::at(Path::new(".margindesk")),
        }
    }

    /// With everything in one folder.
    pub fn at(home: &Path) -> Self {
        Self {
            config: home.into(),
            data: home.into(),
            draft: None,
        }
    }

    pub fn preferences(&self) -> Result<Preferences, StoreError> {
        let path = self.config.join(SETTINGS_FILE);
        if !path.exists() {
            return Ok(Preferences::default());
        }
        TomlFile::open(&path)
            .and_then(|file| file.parse())
            .map_err(|problem| StoreError::BadSettings(Box::new(problem)))
    }

    /// A file that cannot be read is left as it is, since it may hold a later version's settings.
    pub fn save_preferences(&self, preferences: &Preferences) -> Result<(), StoreError> {
        self.preferences()?;
        create(&self.config)?;
        let text = toml::to_string(preferences)?;
        Ok(write_whole(
            &self.config.join(SETTINGS_FILE),
            text.as_bytes(),
        )?)
    }

    /// A name stands for a file among the saved what-ifs; anything that looks like a path is one.
    pub fn what_if_path(&self, name: &str) -> PathBuf {
        if name.contains(['/', '\\']) || name.ends_with(".toml") {
            expand_home(name)
        } else {
            self.data.join(WHAT_IFS_FOLDER).join(format!("{name}.toml"))
        }
    }

    /// The what-if that is saved under a name, which it takes if its file gives none.
    pub fn what_if(&self, name: &str) -> Result<WhatIf, StoreError> {
        let path = self.what_if_path(name);
        if !path.exists() {
            return Err(StoreError::NoSuchWhatIf { name: name.into() });
        }
        let mut what_if = WhatIf::open(&path).map_err(StoreError::BadWhatIf)?;
        what_if.name.get_or_insert_with(|| name.into());
        Ok(what_if)
    }

    /// Gives the path of the file.
    pub fn save_what_if(&self, name: &str, what_if: &WhatIf) -> Result<PathBuf, StoreError> {
        let path = self.what_if_path(name);
        if path.starts_with(&self.data) {
            create(&self.data.join(WHAT_IFS_FOLDER))?;
        }
        write_whole(&path, what_if.to_toml()?.as_bytes())?;
        Ok(path)
    }

    pub fn saved_names(&self) -> Vec<String> {
        toml_files(&self.data.join(WHAT_IFS_FOLDER))
            .iter()
            .filter_map(|path| Some(path.file_stem()?.to_str()?.into()))
            .collect()
    }

    /// Keeps an unsaved what-if on a snapshot where it outlives this process.
    pub fn keep_draft(&mut self, snapshot: &Folder, what_if: &WhatIf) -> Result<(), StoreError> {
        let path = self.draft_path(&draft_prefix(snapshot))?;
        // A rename is enough to survive a kill, and spares every key press the wait for the disk.
        let next = path.with_extension("next");
        fs::write(&next, what_if.to_toml()?)
            .and_then(|()| fs::rename(&next, path))
            .map_err(|cause| self.no_draft(cause))
    }

    /// The path of this process's draft, which is begun anew when the snapshot is another.
    fn draft_path(&mut self, prefix: &str) -> Result<PathBuf, StoreError> {
        if let Some(draft) = &self.draft
            && is_named(&draft.path, prefix)
        {
            return Ok(draft.path.clone());
        }
        self.drop_draft();
        let folder = self.data.join(DRAFTS_FOLDER);
        create(&folder)?;
        let draft = begin_draft(&folder, prefix).map_err(|cause| self.no_draft(cause))?;
        Ok(self.draft.insert(draft).path.clone())
    }

    fn no_draft(&self, cause: io::Error) -> StoreError {
        StoreError::NoDraft {
            folder: self.data.join(DRAFTS_FOLDER),
            cause,
        }
    }

    pub fn drop_draft(&mut self) {
        if let Some(draft) = self.draft.take() {
            remove_draft(&draft.path);
        }
    }

    /// An unsaved what-if on this snapshot that a process has left behind.
    pub fn orphan(&self, snapshot: &Folder) -> Option<Orphan> {
        let prefix = draft_prefix(snapshot);
        for path in toml_files(&self.data.join(DRAFTS_FOLDER)) {
            if is_named(&path, &prefix)
                && is_abandoned(&path)
                && let Ok(what_if) = WhatIf::open(&path)
            {
                return Some(Orphan { what_if, path });
            }
        }
        None
    }
}

/// What the names of a snapshot's drafts start with: a hash of where the snapshot is.
fn draft_prefix(snapshot: &Folder) -> String {
    let place = snapshot
        .path("")
        .and_then(|path| path.canonicalize().ok())
        .unwrap_or_default();
    format!("{:016x}-", mix(0, place.as_os_str().as_encoded_bytes()))
}

fn is_named(path: &Path, prefix: &str) -> bool {
    path.file_name()
        .is_some_and(|name| name.to_string_lossy().starts_with(prefix))
}

/// Makes and takes a lock file of a new name, beside which the draft is written.
fn begin_draft(folder: &Path, prefix: &str) -> io::Result<OwnDraft> {
    let file = tempfile::Builder::new()
        .prefix(prefix)
        .suffix(".lock")
        .tempfile_in(folder)?;
    let (lock, lock_path) = file.keep()?;
    lock.lock()?;
    Ok(OwnDraft {
        path: lock_path.with_extension("toml"),
        _lock: lock,
    })
}

fn is_abandoned(draft: &Path) -> bool {
    match File::open(draft.with_extension("lock")) {
        Ok(lock) => lock.try_lock().is_ok(),
        Err(_) => true,
    }
}

/// Failure does no harm: a draft that stays is only offered once more.
fn remove_draft(draft: &Path) {
    let _ = fs::remove_file(draft);
    let _ = fs::remove_file(draft.with_extension("lock"));
}

fn create(folder: &Path) -> Result<(), StoreError> {
    fs::create_dir_all(folder).map_err(|cause| StoreError::NoFolder {
        folder: folder.into(),
        cause,
    })
}

/// The TOML files in a folder, sorted; none if it cannot be read.
fn toml_files(folder: &Path) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(folder) else {
        return Vec::new();
    };
    let mut files: Vec<PathBuf> = entries
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|ending| ending == "toml"))
        .collect();
    files.sort();
    files
}

/// A typed path. No shell stands between the palette and it, so quotes and `~/` are ours to deal with.
pub(super) fn expand_home(path: &str) -> PathBuf {
    let path = path.trim_matches(['"', '\'']);
    if let Some(rest) = path.strip_prefix("~/")
        && let Some(folders) = directories::BaseDirs::new()
    {
        return folders.home_dir().join(rest);
    }
    path.into()
}
