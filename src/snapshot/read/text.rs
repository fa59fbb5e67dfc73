//! Text files: their encoding, line ends, separator and quotes.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::sheet::{Raw, Sheet};
use crate::snapshot::{Problem, limits};

/// UTF-8, UTF-16 or Windows-1252 as text whose lines end in `\n`.
pub(crate) fn decode<'a>(file: &str, bytes: &'a [u8]) -> Result<Cow<'a, str>, Problem> {
    let head = &bytes[..bytes.len().min(400)];
    let zeros = |offset: usize| {
        head.iter()
            .skip(offset)
            .step_by(2)
            .filter(|byte| **byte == 0)
            .count()
            * 4
            > head.len()
    };
    let (encoding, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => (encoding, &bytes[mark..]),
        None if zeros(1) => (UTF_16LE, bytes),
        None if zeros(0) => (UTF_16BE, bytes),
        None if std::str::from_utf8(bytes).is_ok() => (UTF_8, bytes),
        None => (WINDOWS_1252, bytes),
    };
    let (mut text, damaged) = encoding.decode_without_bom_handling(body);
    if text.contains('\r') {
        text = text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n")
            .into();
    }
    let line_of = |at: usize| text[..at].matches('\n').count() as u32 + 1;
    if let Some(at) = text.find('\0') {
        return Err(Problem::new(
            file,
            "is not UTF-8, UTF-16 or Windows-1252 text: it holds a zero byte",
        )
        .at(line_of(at)));
    }
    if damaged {
        let line = line_of(text.find('\u{fffd}').unwrap_or(0));
        return Err(Problem::new(
            file,
            format!("is marked as {} but holds other bytes", encoding.name()),
        )
        .at(line));
    }
    Ok(text)
}

pub(crate) fn to_sheet(file: &str, bytes: &[u8]) -> Result<Sheet, Problem> {
    let decoded = decode(file, bytes)?;
    if let Some(at) = decoded
        .lines()
        .position(|line| line.len() as u64 > limits::LINE_BYTES)
    {
        return Err(
            Problem::new(file, limits::beyond("bytes in a line", limits::LINE_BYTES))
                .at(at as u32 + 1),
        );
    }
    // Ctrl-Z ends a file from DOS.
    let text = decoded.trim_end_matches('\u{1a}');
    let first = text.lines().next().unwrap_or_default();
    let declared = match first.trim_matches('"').to_ascii_lowercase().as_bytes() {
        [b's', b'e', b'p', b'=', separator, ..] if separator.is_ascii() => Some(*separator),
        _ => None,
    };
    let text = unwrap_lines(if declared.is_some() {
        &text[first.len()..]
    } else {
        text
    });
    split(file, &text, declared.unwrap_or_else(|| separator(&text)))
}

const SEPARATORS: [u8; 4] = [b'|', b',', b';', b'\t'];

/// How often a separator stands outside quotes.
fn count_in(line: &str, separator: u8) -> usize {
    line.split('"')
        .step_by(2)
        .map(|outside| outside.bytes().filter(|byte| *byte == separator).count())
        .sum()
}

/// The separator that splits the most lines alike. A decimal comma loses, since the header has none.
fn separator(text: &str) -> u8 {
    let lines: Vec<&str> = text
        .lines()
        .filter(|line| !line.trim().is_empty())
        .take(200)
        .collect();
    let score = |separator: &u8| {
        let counts: Vec<usize> = lines
            .iter()
            .map(|line| count_in(line, *separator))
            .filter(|count| *count > 0)
            .collect();
        let alike = counts
            .iter()
            .map(|count| {
                (
                    counts.iter().filter(|other| *other == count).count(),
                    *count,
                )
            })
            .max();
        let (alike, fields) = alike.unwrap_or_default();
        (counts.len() + alike, fields)
    };
    SEPARATORS
        .into_iter()
        .max_by_key(score)
        .filter(|best| score(best).0 > 0)
        .unwrap_or(b',')
}

/// Excel wraps each line in quotes when it saves a file whose separator it did not know.
fn unwrap_lines(text: &str) -> Cow<'_, str> {
    fn inside(line: &str) -> Option<&str> {
        let inner = line
            .trim_end_matches([';', ',', '\t', ' '])
            .strip_prefix('"')?
            .strip_suffix('"')?;
        let whole = inner.split("\"\"").all(|part| !part.contains('"'));
        (whole && inner.bytes().any(|byte| SEPARATORS.contains(&byte))).then_some(inner)
    }
    if !text.contains('"') || !text.lines().any(|line| inside(line).is_some()) {
        return text.into();
    }
    // A line that is one quoted cell has no other reading that fills a table, whether it stands alone or among others.
    let unwrapped = |line| {
        inside(line).map_or(Cow::Borrowed(line), |inner| {
            inner.replace("\"\"", "\"").into()
        })
    };
    text.lines()
        .map(unwrapped)
        .collect::<Vec<_>>()
        .join("\n")
        .into()
}

/// Drops spaces between a separator and an opening quote, which would make the quote part of the cell.
fn tighten_quotes(text: &str, separator: u8) -> Cow<'_, str> {
    if !text.contains(" \"") {
        return text.into();
    }
    let tighten = |(at, part): (usize, &'_ str)| {
        let trimmed = part.trim_end_matches(' ');
        let opens = at % 2 == 0
            && (trimmed.ends_with([char::from(separator), '\n'])
                || (at == 0 && trimmed.is_empty()));
        if opens {
            trimmed.to_owned()
        } else {
            part.to_owned()
        }
    };
    text.split('"')
        .enumerate()
        .map(tighten)
        .collect::<Vec<_>>()
        .join("\"")
        .into()
}

fn split(file: &str, text: &str, separator: u8) -> Result<Sheet, Problem> {
    let text = tighten_quotes(text, separator);
    let bytes = text.as_bytes();
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(bytes);
    let (mut sheet, mut record) = (Sheet::default(), csv::StringRecord::new());
    sheet.separator = Some(separator);
    let (mut line, mut counted, mut widest) = (1, 0, 1);
    loop {
        // The csv crate's own line numbers leave out blank lines before a record.
        let position = reader.position().byte() as usize;
        let start = position
            + bytes[position..]
                .iter()
                .take_while(|byte| **byte == b'\n')
                .count();
        line += memchr::memchr_iter(b'\n', &bytes[counted..start]).count() as u32;
        counted = start;
        let refuse = |message: String| Err(Problem::new(file, message).at(line));
        match reader.read_record(&mut record) {
            Ok(true) => widest = widest.max(record.len()),
            Ok(false) => return Ok(sheet),
            Err(error) => return refuse(error.to_string()),
        }
        if record.as_slice().contains('\n')
            && record
                .iter()
                .any(|cell| swallows_rows(cell, separator, widest))
        {
            return refuse(
                "a quote opens here and is not closed, so the following rows would be lost".into(),
            );
        }
        if record.len() as u64 > limits::COLUMNS {
            return refuse(limits::beyond("columns", limits::COLUMNS));
        }
        if record
            .iter()
            .any(|cell| cell.len() as u64 > limits::CELL_BYTES)
        {
            return refuse(limits::beyond("bytes in a cell", limits::CELL_BYTES));
        }
        sheet.push_row(line, record.iter().map(Raw::of));
    }
}

/// A name may run over two lines, but a cell with most of a row's separators on further lines is a stray quote.
fn swallows_rows(cell: &str, separator: u8, width: usize) -> bool {
    let Some((_, rest)) = cell.split_once('\n') else {
        return false;
    };
    let separators = cell.bytes().filter(|byte| *byte == separator).count();
    !rest.is_empty() && (separators + 1 >= width || rest.ends_with('\n'))
}
