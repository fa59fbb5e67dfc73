//! The fast path for large CSV files in the plain form: UTF-8, commas, no quotes, the header on the first line.
//!
//! Without quotes a cell is whatever stands between two commas. At the first doubt the file is handed to the careful
//! reader, which also words the problems.

use std::{
    collections::BTreeSet,
    io::{BufRead, BufReader, Read},
};

use rayon::prelude::*;

use super::{
    FileSource, Frame,
    file::{FrameSink, ReadStop},
    header::FileHeader,
    native::{NativeColumn, NativeColumns},
    split::SplitLines,
};
use crate::snapshot::{Problem, limits};

/// The careful reader takes a smaller file in a few milliseconds.
const SMALLEST_BYTES: u64 = 200_000;
/// What one thread parses at a time.
const CHUNK_BYTES: u64 = 4_000_000;
const HEADER_LINE: u32 = 1;

/// A file whose size and header suit the fast path.
pub(super) struct CleanCsv<'a> {
    /// The file after its header.
    body: BufReader<Box<dyn Read + Send + 'a>>,
    size: u64,
    parser: ChunkParser<'a>,
}

/// All that a thread needs to turn lines into a frame.
struct ChunkParser<'a> {
    source: FileSource<'a>,
    header: FileHeader,
}

/// Whole lines of the file.
struct Chunk<'a> {
    bytes: &'a [u8],
    first_line: u32,
}

impl<'a> CleanCsv<'a> {
    /// None if the file is not for this path.
    pub fn open(source: FileSource<'a>) -> Result<Option<Self>, Problem> {
        let file = source.folder.open(source.name)?;
        if file.size < SMALLEST_BYTES || source.conventions.are_given() {
            return Ok(None);
        }
        let mut body = BufReader::new(file.contents);
        let Some(titles) = read_titles(&mut body) else {
            return Ok(None);
        };
        let header = FileHeader::new(source, titles);
        if !has_plain_titles(&header) || header.check(source.name, HEADER_LINE).is_err() {
            return Ok(None);
        }

        Ok(Some(Self {
            body,
            size: file.size,
            parser: ChunkParser { source, header },
        }))
    }

    /// Parses the rows in waves of one chunk for each thread.
    pub fn stream(mut self, sink: FrameSink<'_>) -> Result<(), ReadStop> {
        let threads = rayon::current_num_threads();
        let chunk_bytes = CHUNK_BYTES.min(self.size.div_ceil(threads as u64));
        let mut buffers = vec![Vec::new(); threads];
        let mut line = HEADER_LINE + 1;
        loop {
            let mut wave = Vec::new();
            for buffer in &mut buffers {
                let rows =
                    read_lines(&mut self.body, chunk_bytes, buffer).ok_or(ReadStop::NotClean)?;
                if rows > 0 {
                    wave.push(Chunk {
                        bytes: buffer,
                        first_line: line,
                    });
                }
                line += rows as u32;
            }
            if wave.is_empty() {
                return Ok(());
            }
            let frames = wave.par_iter().map(|chunk| self.parser.parse(chunk));
            sink(frames.collect::<Option<_>>().ok_or(ReadStop::NotClean)?);
        }
    }
}

/// The titles on the first line, if that is plain.
fn read_titles(file: &mut impl BufRead) -> Option<Vec<String>> {
    let mut line = String::new();
    file.take(limits::CELL_BYTES).read_line(&mut line).ok()?;
    if !line.ends_with('\n') || line.contains('"') {
        return None;
    }
    let line = line
        .trim_start_matches('\u{feff}')
        .trim_end_matches(['\r', '\n']);
    Some(line.split(',').map(str::to_owned).collect())
}

/// Whether no title repeats, and the last is not blank.
fn has_plain_titles(header: &FileHeader) -> bool {
    let titles = &header.titles;
    let distinct: BTreeSet<&String> = titles.iter().collect();
    distinct.len() == titles.len() && !titles.last().is_some_and(String::is_empty)
}

/// Fills `buffer` with about `bytes` of whole lines, and counts them. None if that fails, or a line is too long.
fn read_lines(file: &mut impl BufRead, bytes: u64, buffer: &mut Vec<u8>) -> Option<usize> {
    buffer.clear();
    file.take(bytes).read_to_end(buffer).ok()?;
    let rest_of_line = file
        .take(limits::LINE_BYTES)
        .read_until(b'\n', buffer)
        .ok()?;
    if rest_of_line as u64 >= limits::LINE_BYTES {
        return None;
    }
    let at_end = file.fill_buf().ok()?.is_empty();
    if at_end {
        buffer.truncate(buffer.trim_ascii_end().len());
    }
    if buffer.last().is_some_and(|last| *last != b'\n') {
        buffer.push(b'\n');
    }
    Some(memchr::memchr_iter(b'\n', buffer).count())
}

impl ChunkParser<'_> {
    /// None at any doubt about the chunk.
    fn parse(&self, chunk: &Chunk<'_>) -> Option<Frame> {
        let width = self.header.titles.len();
        let lines = SplitLines::new(chunk.bytes, width)?;
        let mut columns = Vec::with_capacity(width);
        for place in 0..width {
            let mut own = self.header.columns();
            columns.push(
                if own.any(|(column, at)| at == place && column.kind.is_numeric()) {
                    NativeColumn::Numbers(lines.numbers(place)?)
                } else {
                    NativeColumn::Texts(lines.texts(place))
                },
            );
        }
        let columns = NativeColumns::of(columns, lines.height());
        let frame = columns.to_frame(self.source, &self.header, chunk.first_line);
        frame.problems.is_empty().then_some(frame)
    }
}
