//! Parquet files, streamed a few row groups at a time.

use std::{fs::File, ops::Range, path::PathBuf, sync::Arc};

use polars::prelude::{
    ArrowSchema, DataFrame, DataType, FileMetadata, ParallelStrategy, ParquetReader, PolarsError,
    PolarsResult, SerReader,
};
use rayon::prelude::*;

use super::{
    FileSource, Frame,
    file::{FrameSink, as_wide},
    header::FileHeader,
    native,
};
use crate::{
    domain::Notice,
    snapshot::{Problem, limits},
};

/// Smaller row groups are read together.
const BATCH_ROWS: usize = 100_000;
/// How many batches a wave has for each thread.
const BATCHES_PER_THREAD: usize = 2;
/// Rows are numbered from 1, like lines.
const FIRST_ROW: u32 = 1;

pub(super) fn read(
    source: FileSource<'_>,
    notices: &mut Vec<Notice>,
    sink: FrameSink<'_>,
) -> Result<(), Problem> {
    let failed = |error| unreadable(source.name, &error);
    // This refuses what is missing or no ordinary file, in the words used for every format.
    source.folder.open(source.name)?;
    let file = ParquetFile::open(source).map_err(failed)?;
    if file.metadata.num_rows as u64 > limits::HISTORY_CELLS {
        let message = limits::beyond("rows", limits::HISTORY_CELLS);
        return Err(Problem::new(source.name, message));
    }

    if !file.header.is_complete() && source.table.may_be_wide() {
        let data = file.reader().and_then(SerReader::finish).map_err(failed)?;
        let sheet = native::to_sheet(&data).map_err(failed)?;
        if let Some(dated) = as_wide(source.table, &sheet) {
            sink(dated.wide_to_frame(source, notices)?.into_iter().collect());
            return Ok(());
        }
    }
    // The titles stand on no row.
    let checked = file.header.check(source.name, FIRST_ROW, notices);
    checked.map_err(|problem| Problem {
        line: None,
        ..problem
    })?;

    if file.keeps_figures_as_text() {
        // Text has conventions, which only the whole file can decide.
        let data = file
            .read_groups(0..file.metadata.row_groups.len())
            .map_err(failed)?;
        let source = source.with_conventions(native::conventions(source, &file.header, &data)?);
        sink(vec![native::to_frame(
            source,
            &file.header,
            &data,
            FIRST_ROW,
        )?]);
        return Ok(());
    }
    let wave_size = BATCHES_PER_THREAD * rayon::current_num_threads();
    for wave in file.batches().chunks(wave_size) {
        let frames = wave.par_iter().map(|batch| file.read_batch(source, batch));
        sink(frames.collect::<Result<_, _>>()?);
    }
    Ok(())
}

fn unreadable(file: &str, error: &PolarsError) -> Problem {
    Problem::new(file, format!("cannot be read as Parquet: {error}"))
}

/// A Parquet file whose footer has been read.
struct ParquetFile {
    path: PathBuf,
    schema: Arc<ArrowSchema>,
    header: FileHeader,
    metadata: Arc<FileMetadata>,
    /// The metadata without its row groups, which is cheap to copy.
    outline: FileMetadata,
}

/// Row groups that are read as one frame.
struct GroupBatch {
    groups: Range<usize>,
    rows_before: usize,
}

impl ParquetFile {
    fn open(source: FileSource<'_>) -> PolarsResult<Self> {
        let path = source.folder.path(source.name).unwrap_or_default();
        let mut reader = ParquetReader::new(File::open(&path)?);
        let schema = reader.schema()?;
        let metadata = reader.get_metadata()?.clone();
        let titles = schema.iter_names().map(|name| name.to_string()).collect();
        let outline = FileMetadata {
            row_groups: Vec::new(),
            ..FileMetadata::clone(&metadata)
        };
        Ok(Self {
            path,
            schema,
            header: FileHeader::new(source.table, titles),
            metadata,
            outline,
        })
    }

    fn reader(&self) -> PolarsResult<ParquetReader<File>> {
        Ok(ParquetReader::new(File::open(&self.path)?))
    }

    /// Whether a column of numbers or dates is stored as text.
    fn keeps_figures_as_text(&self) -> bool {
        self.header
            .columns()
            .filter(|(column, _)| column.kind.is_date() || column.kind.is_numeric())
            .filter_map(|(_, place)| self.schema.get_at_index(place))
            .any(|(_, field)| DataType::from_arrow_field(field).is_string())
    }

    fn batches(&self) -> Vec<GroupBatch> {
        let mut batches: Vec<GroupBatch> = Vec::new();
        let mut rows_before = 0;
        for (position, group) in self.metadata.row_groups.iter().enumerate() {
            match batches.last_mut() {
                Some(last) if rows_before - last.rows_before < BATCH_ROWS => last.groups.end += 1,
                _ => batches.push(GroupBatch {
                    groups: position..position + 1,
                    rows_before,
                }),
            }
            rows_before += group.num_rows();
        }
        batches
    }

    fn read_batch(&self, source: FileSource<'_>, batch: &GroupBatch) -> Result<Frame, Problem> {
        let data = self
            .read_groups(batch.groups.clone())
            .map_err(|error| unreadable(source.name, &error))?;
        let first_row = FIRST_ROW + batch.rows_before as u32;
        let mut frame = native::to_frame(source, &self.header, &data, first_row)?;
        frame.file_rows = self.metadata.num_rows;
        Ok(frame)
    }

    /// The table's columns in some row groups.
    fn read_groups(&self, groups: Range<usize>) -> PolarsResult<DataFrame> {
        let mut projection: Vec<usize> = self.header.columns().map(|(_, place)| place).collect();
        projection.sort_unstable();
        let mut reader = self
            .reader()?
            .read_parallel(ParallelStrategy::None)
            .with_projection(Some(projection));
        // Asked for a slice, polars still decodes every other row group's dictionary; so it is told of these only.
        let row_groups = self.metadata.row_groups[groups].to_vec();
        let num_rows = row_groups.iter().map(|group| group.num_rows()).sum();
        reader.set_metadata(Arc::new(FileMetadata {
            row_groups,
            num_rows,
            ..self.outline.clone()
        }));
        reader.finish()
    }
}
