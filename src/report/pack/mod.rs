//! Reports for people outside the workstation: which pages they hold, and writing them as one file.

mod abridge;
mod committee;
mod contents;
mod html;
mod markup;
mod svg;
mod workbook;

use std::path::{Path, PathBuf};

pub(crate) use contents::Pack;

use super::output::{WriteError, write_whole};

/// The kind of file that a report is written as.
#[derive(Clone, Copy)]
pub(crate) enum Form {
    Html,
    Workbook,
}

/// Why a report's file was not written.
#[derive(Debug, thiserror::Error)]
pub(crate) enum PackError {
    #[error("a report's name ends in .html or .xlsx, found {}", .0.display())]
    UnknownForm(PathBuf),
    #[error("cannot write {}: {cause}", path.display())]
    Workbook {
        path: PathBuf,
        cause: Box<rust_xlsxwriter::XlsxError>,
    },
    #[error(transparent)]
    Write(#[from] WriteError),
}

impl Form {
    /// The form that a file's extension asks for.
    pub fn of_path(path: &Path) -> Result<Self, PackError> {
        let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
        match extension.to_str() {
            Some("html" | "htm") => Ok(Self::Html),
            Some("xlsx") => Ok(Self::Workbook),
            _ => Err(PackError::UnknownForm(path.into())),
        }
    }
}

impl Pack {
    /// Writes the report in the form that the file's extension asks for.
    pub fn save(&self, path: &Path) -> Result<(), PackError> {
        let bytes = match Form::of_path(path)? {
            Form::Html => html::document(self).into_bytes(),
            Form::Workbook => workbook::bytes(self).map_err(|cause| PackError::Workbook {
                path: path.into(),
                cause: Box::new(cause),
            })?,
        };
        Ok(write_whole(path, &bytes)?)
    }
}
