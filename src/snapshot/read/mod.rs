//! The one reader behind every table: files in any form → checked frames.
//!
//! Parquet and clean CSV stream in as polars columns. Any other file becomes a [`sheet::RawSheet`] of raw cells, whose header,
//! decimal mark and date order are worked out before a cell is read. All of them end in [`build`].

mod build;
mod cell_format;
mod clean_csv;
pub(super) mod conventions;
pub(super) mod convert;
pub(super) mod date;
pub(super) mod encoding;
pub(super) mod file;
mod frame;
pub(super) mod header;
pub(super) mod layout;
mod levels;
pub(super) mod names;
mod native;
pub(super) mod number;
pub(super) mod parquet;
pub(super) mod period;
mod questions;
mod reader;
mod row;
pub(super) mod series;
pub(super) mod sheet;
pub(super) mod sheets;
mod split;
pub(super) mod stamp;
pub(super) mod strays;
pub(super) mod text;
pub(super) mod unused;
pub(super) mod wide;
mod workbook;

pub(crate) use conventions::Conventions;
pub(super) use file::FileSource;
pub(super) use frame::{Frame, TableFrame};
pub(crate) use levels::RowChoice;
pub(crate) use questions::{RowQuestion, RowQuestions};
pub(crate) use reader::FileInfo;
pub(super) use reader::{Breadth, Reader};
pub(super) use row::TableRow;
