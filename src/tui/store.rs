//! The user's own files: settings, saved what-ifs, and the unsaved one that is offered again after a crash.

use std::{
    fs::{self, File},
    path::{Path, PathBuf},
};

use serde::{Deserialize, Serialize};

use super::theme::ThemeName;
use crate::{
    domain::words,
    engine::WhatIf,
    report::output::write_atomically,
    snapshot::{FORMAT, Folder, TomlFile, mix},
};

words!(NumberStyle { Commas = "1,234.5", Points = "1.234,5" });

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct Settings {
    pub format: u32,
    pub theme: Option<ThemeName>,
    pub numbers: NumberStyle,
    pub mouse: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            format: FORMAT,
            theme: None,
            numbers: NumberStyle::Commas,
            mouse: true,
        }
    }
}

pub(super) struct Store {
    config: PathBuf,
    data: PathBuf,
    /// This process's unsaved what-if, and the lock that tells other processes that it is alive.
    draft: Option<(PathBuf, File)>,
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

fn remove_draft(path: &Path) {
    // Best effort: a draft that stays is only offered once more.
    let _ = (
        fs::remove_file(path),
        fs::remove_file(path.with_extension("lock")),
    );
}

fn create(folder: &Path) -> Result<(), String> {
    fs::create_dir_all(folder)
        .map_err(|error| format!("cannot create {}: {error}", folder.display()))
}

impl Store {
    /// In `MARGINDESK_HOME` if that is set, else in the system's usual folders.
    pub fn locate() -> Self {
        let usual = directories::ProjectDirs::from("", "", "margindesk");
        match (
            std::env::var_os("MARGINDESK_HOME").filter(|home| !home.is_empty()),
            usual,
        ) {
            (None, Some(usual)) => Self {
                config: usual.config_dir().into(),
                data: usual.data_dir().into(),
                draft: None,
            },
            (home, _) => Self::at(Path::new(&home.unwrap_or_else(|| ".margindesk".into()))),
        }
    }

    pub fn at(home: &Path) -> Self {
        Self {
            config: home.into(),
            data: home.into(),
            draft: None,
        }
    }

    pub fn settings(&self) -> Result<Settings, String> {
        let path = self.config.join("settings.toml");
        if !path.exists() {
            return Ok(Settings::default());
        }
        TomlFile::open(&path)
            .and_then(|file| file.parse())
            .map_err(|problem| problem.to_string())
    }

    /// A file that cannot be read is left as it is, since it may hold a later version's settings.
    pub fn save_settings(&self, settings: &Settings) -> Result<(), String> {
        self.settings()?;
        create(&self.config)?;
        let text = toml::to_string(settings).map_err(|error| error.to_string())?;
        write_atomically(&self.config.join("settings.toml"), text.as_bytes())
    }

    /// A name stands for a file among the saved what-ifs; anything that looks like a path is one.
    pub fn what_if_path(&self, name: &str) -> PathBuf {
        let is_path = name.contains(['/', '\\']) || name.ends_with(".toml");
        if is_path {
            expand_home(name)
        } else {
            self.data.join("what-ifs").join(format!("{name}.toml"))
        }
    }

    pub fn save_what_if(&self, name: &str, what_if: &WhatIf) -> Result<PathBuf, String> {
        let path = self.what_if_path(name);
        if path.starts_with(&self.data) {
            create(&self.data.join("what-ifs"))?;
        }
        write_atomically(&path, what_if.to_toml()?.as_bytes()).map(|()| path)
    }

    pub fn saved_names(&self) -> Vec<String> {
        toml_files(&self.data.join("what-ifs"))
            .iter()
            .filter_map(|path| Some(path.file_stem()?.to_str()?.into()))
            .collect()
    }

    fn draft_prefix(folder: &Folder) -> String {
        let place = folder
            .path("")
            .and_then(|path| path.canonicalize().ok())
            .unwrap_or_default();
        format!("{:016x}-", mix(0, place.as_os_str().as_encoded_bytes()))
    }

    /// Keeps an unsaved what-if where it outlives this process.
    pub fn keep_draft(&mut self, folder: &Folder, what_if: &WhatIf) -> Result<(), String> {
        let (drafts, prefix) = (self.data.join("unsaved"), Self::draft_prefix(folder));
        let failed = |error: std::io::Error| {
            format!(
                "cannot keep the unsaved what-if in {}: {error}",
                drafts.display()
            )
        };
        let is_current = |(path, _): &(PathBuf, File)| {
            path.file_name()
                .is_some_and(|name| name.to_string_lossy().starts_with(&prefix))
        };
        if !self.draft.as_ref().is_some_and(is_current) {
            self.drop_draft();
            create(&drafts)?;
            let (lock, path) = tempfile::Builder::new()
                .prefix(&prefix)
                .suffix(".lock")
                .tempfile_in(&drafts)
                .and_then(|file| Ok(file.keep()?))
                .map_err(failed)?;
            lock.lock().map_err(failed)?;
            self.draft = Some((path.with_extension("toml"), lock));
        }
        let Some((path, _)) = &self.draft else {
            return Ok(());
        };
        // A rename is enough to survive a kill, and spares every key press the wait for the disk.
        let next = path.with_extension("next");
        fs::write(&next, what_if.to_toml()?)
            .and_then(|()| fs::rename(&next, path))
            .map_err(failed)
    }

    pub fn drop_draft(&mut self) {
        if let Some((path, _)) = self.draft.take() {
            remove_draft(&path);
        }
    }

    pub fn orphan(&self, folder: &Folder) -> Option<Orphan> {
        let prefix = Self::draft_prefix(folder);
        let ours = |path: &PathBuf| {
            path.file_name()
                .is_some_and(|name| name.to_string_lossy().starts_with(&prefix))
        };
        let abandoned = |path: &PathBuf| {
            File::open(path.with_extension("lock")).map_or(true, |lock| lock.try_lock().is_ok())
        };
        let mut drafts = toml_files(&self.data.join("unsaved"))
            .into_iter()
            .filter(ours)
            .filter(abandoned);
        drafts.find_map(|path| {
            Some(Orphan {
                what_if: WhatIf::open(&path).ok()?,
                path,
            })
        })
    }
}

fn toml_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path());
    let mut files: Vec<PathBuf> = paths
        .filter(|path| path.extension().is_some_and(|ending| ending == "toml"))
        .collect();
    files.sort();
    files
}

/// No shell stands between the palette and a path, so `~/` is ours to expand.
pub(super) fn expand_home(path: &str) -> PathBuf {
    let path = path.trim_matches(['"', '\'']);
    let home = path.strip_prefix("~/").zip(directories::BaseDirs::new());
    home.map_or_else(
        || path.into(),
        |(rest, folders)| folders.home_dir().join(rest),
    )
}
