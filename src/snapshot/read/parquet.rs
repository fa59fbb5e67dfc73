//! Parquet files, streamed a few row groups at a time.

use std::{fs::File, ops::Range, sync::Arc};

use polars::prelude::{self as pl, FileMetadata, ParallelStrategy, ParquetReader, SerReader};
use rayon::prelude::*;

use super::{Frame, Sink, Source, Stop, header::Header, layout, native, wide::DatedSheet};
use crate::{
    domain::Notice,
    snapshot::{Problem, limits, schema::Type},
};

/// Smaller row groups are read together.
const BATCH_ROWS: usize = 100_000;

pub(super) fn read(
    source: Source<'_>,
    notices: &mut Vec<Notice>,
    sink: Sink<'_>,
) -> Result<(), Stop> {
    let failed = |error: pl::PolarsError| {
        Problem::new(source.name, format!("cannot be read as Parquet: {error}"))
    };
    drop(source.folder.open(source.name)?);
    let path = source.folder.path(source.name).unwrap_or_default();
    let open = || {
        File::open(&path)
            .map(ParquetReader::new)
            .map_err(|error| failed(error.into()))
    };
    let mut first = open()?;
    let schema = first.schema().map_err(failed)?;
    let metadata = first.get_metadata().map_err(failed)?.clone();
    if metadata.num_rows as u64 > limits::HISTORY_CELLS {
        return Err(
            Problem::new(source.name, limits::beyond("rows", limits::HISTORY_CELLS)).into(),
        );
    }
    let header = Header::new(
        source.table,
        schema.iter_names().map(|name| name.to_string()).collect(),
    );
    if !header.missing().is_empty() && ["prices", "fx"].contains(&source.table.name) {
        let sheet = native::to_sheet(&first.finish().map_err(failed)?).map_err(failed)?;
        if let Some(dated) = DatedSheet::find(&sheet).filter(|dated| !dated.wide().is_empty()) {
            let (long, conventions) =
                dated.to_long(source.name, source.table, &dated.wide(), source.conventions)?;
            sink(
                layout::to_frame(
                    Source {
                        conventions,
                        ..source
                    },
                    &long,
                    notices,
                )?
                .into_iter()
                .collect(),
            );
            return Ok(());
        }
    }
    header
        .check(source.name, 1, notices)
        .map_err(|problem| Problem {
            line: None,
            ..problem
        })?;
    let mut projection: Vec<usize> = header.columns().map(|(_, place)| place).collect();
    projection.sort_unstable();
    let outline = FileMetadata {
        row_groups: Vec::new(),
        ..FileMetadata::clone(&metadata)
    };

    // Asked for a slice, polars still decodes every other row group's dictionary; so it is told of these groups only.
    let batch = |groups: &Range<usize>| {
        let row_groups = metadata.row_groups[groups.clone()].to_vec();
        let num_rows = row_groups.iter().map(|group| group.num_rows()).sum();
        let mut reader = open()?
            .read_parallel(ParallelStrategy::None)
            .with_projection(Some(projection.clone()));
        reader.set_metadata(Arc::new(FileMetadata {
            row_groups,
            num_rows,
            ..outline.clone()
        }));
        reader.finish().map_err(failed)
    };
    let is_text = |place: usize| {
        schema
            .get_at_index(place)
            .is_some_and(|(_, field)| pl::DataType::from_arrow_field(field).is_string())
    };
    if header.columns().any(|(column, place)| {
        (column.kind == Type::Date || column.kind.bounds().is_some()) && is_text(place)
    }) {
        // Text has conventions, which only the whole file can decide.
        let data = batch(&(0..metadata.row_groups.len()))?;
        let source = Source {
            conventions: native::decide(source, &header, &data)?,
            ..source
        };
        sink(vec![native::to_frame(source, &header, &data, 1)?]);
        return Ok(());
    }

    // Each batch's row groups, and the rows before it.
    let (mut batches, mut before): (Vec<(Range<usize>, usize)>, _) = (Vec::new(), 0);
    for (at, group) in metadata.row_groups.iter().enumerate() {
        match batches.last_mut() {
            Some((groups, start)) if before - *start < BATCH_ROWS => groups.end += 1,
            _ => batches.push((at..at + 1, before)),
        }
        before += group.num_rows();
    }
    for wave in batches.chunks(2 * rayon::current_num_threads()) {
        let frame = |(groups, before): &(Range<usize>, usize)| {
            let frame = native::to_frame(source, &header, &batch(groups)?, *before as u32 + 1)?;
            Ok::<_, Problem>(Frame {
                file_rows: metadata.num_rows,
                ..frame
            })
        };
        sink(wave.par_iter().map(frame).collect::<Result<_, _>>()?);
    }
    Ok(())
}
