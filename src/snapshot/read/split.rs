//! Lines without quotes, split at their commas.

use polars::prelude::{Float64Chunked, StringChunked};

/// Lines that all have the same number of cells.
pub(super) struct SplitLines<'a> {
    text: &'a str,
    width: usize,
    /// Where each cell starts, row by row, and then where the text ends.
    starts: Vec<u32>,
}

impl<'a> SplitLines<'a> {
    /// `bytes` are whole lines. None unless they are UTF-8 without quotes or zero bytes, and each has `width` cells.
    pub fn new(bytes: &'a [u8], width: usize) -> Option<Self> {
        if memchr::memchr2(b'"', 0, bytes).is_some() {
            return None;
        }
        let starts = cell_starts(bytes);
        let rows = memchr::memchr_iter(b'\n', bytes).count();
        let mut later_rows = starts.iter().step_by(width).skip(1);
        let is_even = starts.len() == rows * width + 1
            && later_rows.all(|start| bytes[*start as usize - 1] == b'\n');
        let text = std::str::from_utf8(bytes).ok().filter(|_| is_even)?;
        Some(Self {
            text,
            width,
            starts,
        })
    }

    pub fn height(&self) -> usize {
        (self.starts.len() - 1) / self.width
    }

    /// None for an empty cell.
    #[inline]
    fn cell(&self, row: usize, place: usize) -> Option<&'a str> {
        let index = row * self.width + place;
        let cell = &self.text[self.starts[index] as usize..self.starts[index + 1] as usize - 1];
        Some(cell.strip_suffix('\r').unwrap_or(cell)).filter(|cell| !cell.is_empty())
    }

    pub fn texts(&self, place: usize) -> StringChunked {
        (0..self.height())
            .map(|row| self.cell(row, place))
            .collect()
    }

    /// None if a cell is neither empty nor a plain number.
    pub fn numbers(&self, place: usize) -> Option<Float64Chunked> {
        let mut numbers = Vec::with_capacity(self.height());
        for row in 0..self.height() {
            let number = self
                .cell(row, place)
                .map(|cell| cell.trim_ascii().parse::<f64>());
            numbers.push(number.transpose().ok()?);
        }
        Some(numbers.into_iter().collect())
    }
}

/// 0, and the offset after each comma and line end.
fn cell_starts(bytes: &[u8]) -> Vec<u32> {
    let is_separator = |byte: u8| byte == b',' || byte == b'\n';
    let cells = bytes.iter().filter(|byte| is_separator(**byte)).count();
    // Every offset is written, and only one after a separator is kept: a branch would be guessed wrong for each cell.
    let mut starts = vec![0; cells + 2];
    let mut next = 1;
    for (after, byte) in (1..).zip(bytes) {
        starts[next] = after;
        next += usize::from(is_separator(*byte));
    }
    starts.truncate(next);
    starts
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_what_stands_between_the_commas() {
        let lines = SplitLines::new("Ö,1.5\r\n,\nb c, -2e3\n".as_bytes(), 2).unwrap();
        let texts = lines.texts(0);
        assert_eq!(Vec::from_iter(texts.iter()), [Some("Ö"), None, Some("b c")]);
        let numbers = lines.numbers(1).unwrap();
        assert_eq!(
            Vec::from_iter(numbers.iter()),
            [Some(1.5), None, Some(-2000.0)]
        );
        assert!(lines.numbers(0).is_none());
    }

    #[test]
    fn lines_that_are_not_plain_are_declined() {
        let uneven: [&[u8]; 3] = [b"a,b,c\nd\n", b"a,b\n\n", b"a\nb\n"];
        let odd_bytes: [&[u8]; 3] = [b"\"a\",b\n", b"a\0,b\n", b"\xff,b\n"];
        for bytes in uneven.into_iter().chain(odd_bytes) {
            assert!(SplitLines::new(bytes, 2).is_none(), "{bytes:?}");
        }
    }
}
