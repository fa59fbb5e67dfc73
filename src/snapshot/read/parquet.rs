//! Parquet files, streamed a few row groups at a time.

use std::{fs::File, ops::Range, path::PathBuf, sync::Arc};

use polars::prelude::{
    ArrowDataType, ArrowSchema, DataType, FileMetadata, ParallelStrategy, ParquetReader,
    PolarsError, PolarsResult, SerReader,
};
use polars_parquet::parquet::schema::types::PhysicalType;
use rayon::prelude::*;

use super::{
    FileSource,
    file::FrameSink,
    header::{self, FileHeader},
    native::{self, NativeColumns},
    sheet::RawSheet,
    sheets,
    wide::names,
};
use crate::{
    domain::{Notice, TimeZone},
    snapshot::{Folder, Problem, limits, schema::PricesTable},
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
    let file = ParquetFile::open(source.folder, source.name)?;
    let header = FileHeader::new(source, file.titles.clone());
    if !header.is_complete() {
        // It may be wide, or have its dates in an index without a name.
        let sheet = file.to_sheet().map_err(failed)?;
        if sheets::fits(source, &sheet) {
            sink(
                sheets::to_frame(source, &sheet, notices)?
                    .into_iter()
                    .collect(),
            );
            return Ok(());
        }
    }
    // The titles stand on no row.
    let checked = header.check(source.name, FIRST_ROW);
    checked.map_err(|problem| Problem {
        line: None,
        ..problem
    })?;

    let places = file.places_to_read(source, &header);
    if file.keeps_figures_as_text(&header) {
        // Text has conventions, which only the whole file can decide.
        let data = file
            .read_groups(file.all_groups(), &places)
            .map_err(failed)?;
        let source = source.with_conventions(native::conventions(source, &header, &data)?);
        sink(vec![data.to_frame(source, &header, FIRST_ROW)]);
        return Ok(());
    }
    let wave_size = BATCHES_PER_THREAD * rayon::current_num_threads();
    for wave in file.batches().chunks(wave_size) {
        let frames = wave.par_iter().map(|batch| {
            let data = file
                .read_groups(batch.groups.clone(), &places)
                .map_err(failed)?;
            let mut frame = data.to_frame(source, &header, FIRST_ROW + batch.rows_before as u32);
            frame.file_rows = file.metadata.num_rows;
            Ok(frame)
        });
        sink(frames.collect::<Result<_, Problem>>()?);
    }
    Ok(())
}

/// A whole file as rows of raw cells.
pub(super) fn to_sheet(folder: &Folder, name: &str) -> Result<RawSheet, Problem> {
    let file = ParquetFile::open(folder, name)?;
    file.to_sheet().map_err(|error| unreadable(name, &error))
}

fn unreadable(file: &str, error: &PolarsError) -> Problem {
    Problem::new(file, format!("cannot be read as Parquet: {error}"))
}

/// A Parquet file whose footer has been read.
struct ParquetFile {
    path: PathBuf,
    /// The types that Parquet itself states.
    schema: Arc<ArrowSchema>,
    titles: Vec<String>,
    /// For each column of instants, the zone that they were written in.
    zones: Vec<Option<TimeZone>>,
    /// The columns of pandas' daily periods, which are stored as plain days since 1970.
    periods: Vec<String>,
    metadata: Arc<FileMetadata>,
    /// The metadata without its row groups, which is cheap to copy.
    outline: FileMetadata,
}

/// Row groups that are read as one frame.
struct GroupBatch {
    groups: Range<usize>,
    rows_before: usize,
}

/// The zone of a column of instants. One that is not known is taken as UTC, which the instants are stored in.
fn zone_of(dtype: &ArrowDataType) -> Option<TimeZone> {
    match dtype {
        ArrowDataType::Timestamp(_, Some(zone)) => Some(zone.parse().unwrap_or(TimeZone::UTC)),
        _ => None,
    }
}

/// A period of any other length is no day, and its number would pass for one.
fn daily_periods(metadata: &FileMetadata) -> PolarsResult<Vec<String>> {
    let entries = metadata.key_value_metadata.iter().flatten();
    let of_pandas = entries
        .filter(|entry| entry.key == "pandas")
        .find_map(|entry| entry.value.as_deref());
    let description: serde_json::Value = of_pandas
        .and_then(|text| serde_json::from_str(text).ok())
        .unwrap_or_default();
    let mut titles = Vec::new();
    for column in description["columns"].as_array().into_iter().flatten() {
        let title = column["field_name"].as_str().unwrap_or_default();
        let could_be_dates = title.starts_with("__index") || names(PricesTable::DATE, title);
        match column["numpy_type"].as_str().unwrap_or_default() {
            "period[D]" => titles.push(title.into()),
            other if other.starts_with("period[") && could_be_dates => {
                return Err(PolarsError::ComputeError(
                    format!("`{title}` is a {other}; save it as dates").into(),
                ));
            }
            _ => {}
        }
    }
    Ok(titles)
}

impl ParquetFile {
    fn open(folder: &Folder, name: &str) -> Result<Self, Problem> {
        // This refuses what is missing or no ordinary file, in the words used for every format.
        folder.open(name)?;
        let file = Self::read_footer(folder.path(name).unwrap_or_default())
            .map_err(|error| unreadable(name, &error))?;
        if file.metadata.num_rows as u64 > limits::HISTORY_CELLS {
            return Err(Problem::new(
                name,
                limits::beyond("rows", limits::HISTORY_CELLS),
            ));
        }
        Ok(file)
    }

    /// A writer may add the types that its columns had in memory. Of those only the zones are taken: polars would read a
    /// time in seconds, which Parquet stores in milliseconds, by that type and so as blank.
    fn read_footer(path: PathBuf) -> PolarsResult<Self> {
        let mut reader = ParquetReader::new(File::open(&path)?);
        let as_written = reader.schema()?;
        let metadata = reader.get_metadata()?.clone();
        let outline = FileMetadata {
            row_groups: Vec::new(),
            key_value_metadata: None,
            ..FileMetadata::clone(&metadata)
        };
        let mut reader = ParquetReader::new(File::open(&path)?);
        reader.set_metadata(Arc::new(outline.clone()));
        let schema = reader.schema()?;

        let mut zones = Vec::new();
        for (title, field) in schema.iter() {
            let written = as_written
                .get(title)
                .and_then(|field| zone_of(field.dtype()));
            // Spark and Hive store instants as INT96, without saying so.
            let mut leaves = metadata.schema_descr.columns().iter();
            let is_int96 = leaves.any(|leaf| {
                leaf.path_in_schema.first() == Some(title)
                    && leaf.descriptor.primitive_type.physical_type == PhysicalType::Int96
            });
            zones.push(
                written
                    .or(zone_of(field.dtype()))
                    .or(is_int96.then_some(TimeZone::UTC)),
            );
        }
        Ok(Self {
            path,
            titles: schema.iter_names().map(|name| name.to_string()).collect(),
            schema,
            zones,
            periods: daily_periods(&metadata)?,
            metadata,
            outline,
        })
    }

    fn dtype(&self, place: usize) -> Option<DataType> {
        let (_, field) = self.schema.get_at_index(place)?;
        (!field.dtype().is_nested()).then(|| DataType::from_arrow_field(field))
    }

    /// The table's columns, and the others that could be evidence of a wrong reading.
    fn places_to_read(&self, source: FileSource<'_>, header: &FileHeader) -> Vec<usize> {
        let mut places: Vec<usize> = header.columns().map(|(_, place)| place).collect();
        places.extend(
            header
                .unused_places()
                .filter(|place| match self.dtype(*place) {
                    Some(dtype) if dtype.is_string() => true,
                    Some(dtype) => {
                        dtype.is_primitive_numeric()
                            && !header::is_harmless(source.table, &self.titles[*place])
                    }
                    None => false,
                }),
        );
        places.extend(header.place_of_second_close());
        places.sort_unstable();
        places.dedup();
        places
    }

    fn all_groups(&self) -> Range<usize> {
        0..self.metadata.row_groups.len()
    }

    fn to_sheet(&self) -> PolarsResult<RawSheet> {
        let mut places: Vec<usize> = (0..self.titles.len()).collect();
        places.retain(|place| self.dtype(*place).is_some());
        Ok(self
            .read_groups(self.all_groups(), &places)?
            .to_sheet(&self.titles))
    }

    /// Whether a column of numbers or dates is stored as text.
    fn keeps_figures_as_text(&self, header: &FileHeader) -> bool {
        header
            .columns()
            .filter(|(column, _)| column.kind.is_date() || column.kind.is_numeric())
            .any(|(_, place)| self.dtype(place).is_some_and(|dtype| dtype.is_string()))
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

    /// Some columns of some row groups.
    fn read_groups(&self, groups: Range<usize>, places: &[usize]) -> PolarsResult<NativeColumns> {
        let mut reader = ParquetReader::new(File::open(&self.path)?)
            .read_parallel(ParallelStrategy::None)
            .with_projection(Some(places.to_vec()));
        // Asked for a slice, polars still decodes every other row group's dictionary; so it is told of these only.
        let row_groups = self.metadata.row_groups[groups].to_vec();
        let num_rows = row_groups.iter().map(|group| group.num_rows()).sum();
        reader.set_metadata(Arc::new(FileMetadata {
            row_groups,
            num_rows,
            ..self.outline.clone()
        }));
        let mut frame = reader.finish()?;
        for title in &self.periods {
            if let Ok(days) = frame.column(title) {
                frame.with_column(days.cast(&DataType::Int32)?.cast(&DataType::Date)?)?;
            }
        }
        NativeColumns::new(&frame, &self.titles, &self.zones)
    }
}
