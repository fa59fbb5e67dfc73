//! Breaking text into lines, so that what is measured for the layout is what is then drawn.

use std::borrow::Cow;

use textwrap::{Options, WordSplitter};

use crate::report::page::Cell;

/// A column this narrow has no room for an indent.
const TOO_NARROW_TO_INDENT: usize = 8;

/// How many lines some cells take, written one after the other.
pub(super) fn sentence_lines(cells: &[Cell], width: usize) -> usize {
    let words: String = cells.iter().map(|cell| cell.text(false)).collect();
    if words.is_empty() {
        return 0;
    }
    let options = Options::new(width.max(1)).word_splitter(WordSplitter::NoHyphenation);
    textwrap::wrap(&words, options).len()
}

/// The lines of a table's cell. In the first column further lines are indented, so that it is clear where a row starts.
pub(super) fn cell_lines(text: &str, column: usize, width: usize) -> Vec<Cow<'_, str>> {
    let indent = if column == 0 && width > TOO_NARROW_TO_INDENT {
        "  "
    } else {
        ""
    };
    textwrap::wrap(text, Options::new(width).subsequent_indent(indent))
}
