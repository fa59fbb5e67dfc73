//! Text files: their encoding, line ends, separator and quotes.

use std::borrow::Cow;

use encoding_rs::Encoding;

use super::{
    encoding::{self, TextEncoding},
    sheet::{RawCell, RawSheet},
};
use crate::snapshot::{Problem, limits};

/// How many lines are looked at to tell the separator.
const SAMPLED_LINES: usize = 200;
/// Of two that fit equally well, the later one wins.
const SEPARATORS: [u8; 4] = [b'|', b',', b';', b'\t'];
/// Ctrl-Z, which ends a file from DOS.
const END_OF_FILE: char = '\u{1a}';

/// UTF-8, UTF-16, Windows-1252 or Windows-1250 as text whose lines end in `\n`.
pub(crate) fn decode<'a>(file: &str, bytes: &'a [u8]) -> Result<Cow<'a, str>, Problem> {
    decode_as(file, bytes, None)
}

/// A byte order mark wins over the encoding that is `given`.
fn decode_as<'a>(
    file: &str,
    bytes: &'a [u8],
    given: Option<TextEncoding>,
) -> Result<Cow<'a, str>, Problem> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| {
        (
            given.map_or_else(|| encoding::guess(bytes), |given| given.0),
            0,
        )
    });
    let (mut text, damaged) = encoding.decode_without_bom_handling(&bytes[mark_length..]);
    if text.contains('\r') {
        text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .into();
    }
    if let Some(offset) = text.find('\0') {
        let message = "is not UTF-8, UTF-16 or Windows-1252 text: it holds a zero byte";
        return Err(Problem::new(file, message).at(line_at(&text, offset)));
    }
    if damaged {
        let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        let message = format!("is marked as {} but holds other bytes", encoding.name());
        return Err(Problem::new(file, message).at(line_at(&text, offset)));
    }
    Ok(text)
}

/// The line, from 1, that holds the byte at `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> u32 {
    let before = &text.as_bytes()[..offset.min(text.len())];
    count_line_ends(before) + 1
}

fn count_line_ends(bytes: &[u8]) -> u32 {
    memchr::memchr_iter(b'\n', bytes).count() as u32
}

pub(super) fn to_sheet(
    file: &str,
    bytes: &[u8],
    encoding: Option<TextEncoding>,
) -> Result<RawSheet, Problem> {
    let decoded = decode_as(file, bytes, encoding)?;
    for (number, line) in (1..).zip(decoded.lines()) {
        if line.len() as u64 > limits::LINE_BYTES {
            let message = limits::beyond("bytes in a line", limits::LINE_BYTES);
            return Err(Problem::new(file, message).at(number));
        }
    }
    let mut text = decoded.trim_end_matches(END_OF_FILE);
    let first_line = text.lines().next().unwrap_or_default();
    let declared = declared_separator(first_line);
    if declared.is_some() {
        // The line's end stays, so that the others keep their numbers.
        text = &text[first_line.len()..];
    }
    let text = unwrap_lines(text);
    let separator = declared.unwrap_or_else(|| likeliest_separator(&text));
    split(file, &tighten_quotes(&text, separator), separator)
}

/// Reads Excel's `sep=;`.
fn declared_separator(line: &str) -> Option<u8> {
    let line = line.trim_matches('"').to_ascii_lowercase();
    line.strip_prefix("sep=")?
        .bytes()
        .next()
        .filter(u8::is_ascii)
}

/// How well a separator fits a file. The better fit is the greater.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct SeparatorFit {
    /// The lines that hold it, plus the most lines that hold it equally often.
    lines: usize,
    /// How often those hold it.
    per_line: usize,
}

impl SeparatorFit {
    fn new(lines: &[&str], separator: u8) -> Self {
        let counts: Vec<usize> = lines
            .iter()
            .map(|line| count_outside_quotes(line, separator))
            .filter(|count| *count > 0)
            .collect();
        let (alike, per_line) = counts
            .iter()
            .map(|count| {
                (
                    counts.iter().filter(|other| *other == count).count(),
                    *count,
                )
            })
            .max()
            .unwrap_or_default();
        Self {
            lines: counts.len() + alike,
            per_line,
        }
    }
}

fn count_outside_quotes(line: &str, separator: u8) -> usize {
    let outside = line.split('"').step_by(2).flat_map(str::bytes);
    outside.filter(|byte| *byte == separator).count()
}

/// The separator that splits the most lines alike. A decimal comma loses, since the header has none.
fn likeliest_separator(text: &str) -> u8 {
    let filled = text.lines().filter(|line| !line.trim().is_empty());
    let lines: Vec<&str> = filled.take(SAMPLED_LINES).collect();
    SEPARATORS
        .into_iter()
        .filter(|separator| {
            lines
                .iter()
                .any(|line| count_outside_quotes(line, *separator) > 0)
        })
        .max_by_key(|separator| SeparatorFit::new(&lines, *separator))
        .unwrap_or(b',')
}

/// Excel wraps each line in quotes when it saves a file whose separator it did not know.
///
/// A line that is one quoted cell has no other reading that fills a table, whether it stands alone or among others.
fn unwrap_lines(text: &str) -> Cow<'_, str> {
    if !text.contains('"') || !text.lines().any(|line| wrapped_row(line).is_some()) {
        return text.into();
    }
    let lines: Vec<Cow<'_, str>> = text
        .lines()
        .map(|line| match wrapped_row(line) {
            Some(row) => row.replace("\"\"", "\"").into(),
            None => line.into(),
        })
        .collect();
    lines.join("\n").into()
}

/// What stands within the quotes, if the line is a single quoted cell that holds a separator.
fn wrapped_row(line: &str) -> Option<&str> {
    let inner = line
        .trim_end_matches([';', ',', '\t', ' '])
        .strip_prefix('"')?
        .strip_suffix('"')?;
    let is_one_cell = inner.split("\"\"").all(|part| !part.contains('"'));
    let has_separator = inner.bytes().any(|byte| SEPARATORS.contains(&byte));
    (is_one_cell && has_separator).then_some(inner)
}

/// Drops spaces between a separator and an opening quote, which would make the quote part of the cell.
fn tighten_quotes(text: &str, separator: u8) -> Cow<'_, str> {
    if !text.contains(" \"") {
        return text.into();
    }
    let mut parts = Vec::new();
    for (position, part) in text.split('"').enumerate() {
        let trimmed = part.trim_end_matches(' ');
        let is_outside_quotes = position % 2 == 0;
        let starts_file = position == 0 && trimmed.is_empty();
        let starts_cell = starts_file || trimmed.ends_with([char::from(separator), '\n']);
        parts.push(if is_outside_quotes && starts_cell {
            trimmed
        } else {
            part
        });
    }
    parts.join("\"").into()
}

fn split(file: &str, text: &str, separator: u8) -> Result<RawSheet, Problem> {
    let bytes = text.as_bytes();
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(bytes);
    let mut sheet = RawSheet::separated_by(separator);
    let mut record = csv::StringRecord::new();
    let mut line = 1;
    let mut previous_start = 0;
    let mut widest = 1;
    loop {
        // The csv crate's own line numbers leave out blank lines before a record.
        let offset = reader.position().byte() as usize;
        let blank_lines = bytes[offset..]
            .iter()
            .take_while(|byte| **byte == b'\n')
            .count();
        let start = offset + blank_lines;
        line += count_line_ends(&bytes[previous_start..start]);
        previous_start = start;

        let read = reader.read_record(&mut record);
        if !read.map_err(|error| Problem::new(file, error.to_string()).at(line))? {
            return Ok(sheet);
        }
        widest = widest.max(record.len());
        check_record(file, &record, separator, widest).map_err(|problem| problem.at(line))?;
        sheet.push_row(line, record.iter().map(RawCell::of));
    }
}

/// `widest` is the most cells that a record has had so far.
fn check_record(
    file: &str,
    record: &csv::StringRecord,
    separator: u8,
    widest: usize,
) -> Result<(), Problem> {
    let spans_lines = record.as_slice().contains('\n');
    let message = if spans_lines
        && record
            .iter()
            .any(|cell| swallows_rows(cell, separator, widest))
    {
        "a quote opens here and is not closed, so the following rows would be lost".into()
    } else if record.len() as u64 > limits::COLUMNS {
        limits::beyond("columns", limits::COLUMNS)
    } else if record
        .iter()
        .any(|cell| cell.len() as u64 > limits::CELL_BYTES)
    {
        limits::beyond("bytes in a cell", limits::CELL_BYTES)
    } else {
        return Ok(());
    };
    Err(Problem::new(file, message))
}

/// A name may run over two lines, but a cell with most of a row's separators on further lines is a stray quote.
fn swallows_rows(cell: &str, separator: u8, width: usize) -> bool {
    let Some((_, rest)) = cell.split_once('\n') else {
        return false;
    };
    let separators = cell.bytes().filter(|byte| *byte == separator).count();
    !rest.is_empty() && (separators + 1 >= width || rest.ends_with('\n'))
}
