//! Standard output and standard error, either of which may have been closed.

use std::io::{self, Write};

use super::outcome::Failure;
use crate::domain::{Notice, NoticeCode, text::printable};

/// Writes a result. A reader that has had enough, like `head`, is no error.
pub(super) fn print(bytes: &[u8]) -> Result<(), Failure> {
    let mut stdout = io::stdout();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::StandardOutput(error))
        }
        _ => Ok(()),
    }
}

/// Writes a line on standard error.
pub(super) fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

/// Whether a notice is a warning, which goes to standard error even where the JSON has it.
pub(super) fn is_warning(notice: &Notice) -> bool {
    notice.code == NoticeCode::LegalMinimum
}

pub(super) fn note_notice(notice: &Notice) {
    let kind = if is_warning(notice) {
        "warning"
    } else {
        "notice"
    };
    note(&format!("{kind}: {}", printable(&notice.message)));
}
