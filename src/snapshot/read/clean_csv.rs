//! The fast path for large CSV files in the plain form: UTF-8, commas, no quotes, the header on the first line.
//!
//! polars guesses types and can drop rows after a stray quote, so it gets a schema, sees no quote, and has its row
//! count checked. At the first doubt the file is handed to the careful reader, which also words the problems.

use std::{
    io::{BufRead, BufReader, Cursor, Read},
    sync::Arc,
};

use polars::prelude::{CsvReadOptions, DataType, Schema, SerReader};
use rayon::prelude::*;

use super::{Conventions, Frame, Sink, Source, Stop, header::Header, native};
use crate::{domain::Notice, snapshot::limits};

/// The careful reader takes a smaller file in a few milliseconds.
const SMALLEST_BYTES: u64 = 200_000;
const CHUNK_BYTES: u64 = 4_000_000;

/// False if the file is not for this path, and nothing was read.
pub(super) fn read(
    source: Source<'_>,
    notices: &mut Vec<Notice>,
    sink: Sink<'_>,
) -> Result<bool, Stop> {
    let (size, file) = source.folder.open(source.name)?;
    let mut file = BufReader::new(file);
    let mut first = String::new();
    let readable = (&mut file)
        .take(limits::CELL_BYTES)
        .read_line(&mut first)
        .is_ok()
        && first.ends_with('\n');
    if size < SMALLEST_BYTES
        || !readable
        || first.contains('"')
        || source.conventions != Conventions::default()
    {
        return Ok(false);
    }
    let titles = first
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\r', '\n'])
        .split(',')
        .map(str::to_owned);
    let header = Header::new(source.table, titles.collect());
    let mut schema: Schema = header
        .titles
        .iter()
        .map(|title| (title.into(), DataType::String))
        .collect();
    if schema.len() < header.titles.len()
        || header.titles.last().is_some_and(String::is_empty)
        || header.check(source.name, 1, notices).is_err()
    {
        return Ok(false);
    }
    for (_, place) in header
        .columns()
        .filter(|(column, _)| column.kind.bounds().is_some())
    {
        schema.set_dtype_at_index(place, DataType::Float64);
    }
    let schema = Arc::new(schema);

    let chunk_bytes = CHUNK_BYTES.min(size.div_ceil(rayon::current_num_threads() as u64));
    let mut chunks = vec![Vec::new(); rayon::current_num_threads()];
    let mut line = 2;
    loop {
        let mut wave = Vec::new();
        for chunk in &mut chunks {
            let rows = next_chunk(&mut file, chunk_bytes, chunk).ok_or(Stop::NotClean)?;
            wave.extend((rows > 0).then_some((chunk.as_slice(), line, rows)));
            line += rows as u32;
        }
        if wave.is_empty() {
            return Ok(true);
        }
        let frames = wave
            .par_iter()
            .map(|&(chunk, line, rows)| parse(source, &header, &schema, chunk, line, rows));
        sink(frames.collect::<Option<_>>().ok_or(Stop::NotClean)?);
    }
}

/// Fills `chunk` with whole lines, and counts them.
fn next_chunk(file: &mut impl BufRead, bytes: u64, chunk: &mut Vec<u8>) -> Option<usize> {
    chunk.clear();
    file.take(bytes).read_to_end(chunk).ok()?;
    let rest = file
        .take(limits::LINE_BYTES)
        .read_until(b'\n', chunk)
        .ok()?;
    while chunk.last().is_some_and(u8::is_ascii_whitespace) && file.fill_buf().ok()?.is_empty() {
        chunk.pop();
    }
    if chunk.last().is_some_and(|last| *last != b'\n') {
        chunk.push(b'\n');
    }
    ((rest as u64) < limits::LINE_BYTES).then(|| memchr::memchr_iter(b'\n', chunk).count())
}

fn parse(
    source: Source<'_>,
    header: &Header,
    schema: &Arc<Schema>,
    chunk: &[u8],
    line: u32,
    rows: usize,
) -> Option<Frame> {
    let commas = memchr::memchr_iter(b',', chunk).count();
    if commas != rows * (schema.len() - 1) || memchr::memchr2(b'"', 0, chunk).is_some() {
        return None;
    }
    let options = CsvReadOptions::default()
        .with_has_header(false)
        .with_schema(Some(schema.clone()))
        .with_n_threads(Some(1));
    let options = options.map_parse_options(|parse| parse.with_quote_char(None));
    let data = options
        .into_reader_with_file_handle(Cursor::new(chunk))
        .finish()
        .ok()
        .filter(|data| data.height() == rows)?;
    native::to_frame(source, header, &data, line)
        .ok()
        .filter(|frame| frame.problems.is_empty())
}
