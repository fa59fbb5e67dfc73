//! What happens to the sample's shares on its last day: a split, a dividend, and a close that rightly never came.

use super::{AS_OF, csv_file, listings::Listing};
use crate::{
    domain::{NoticeCode, round_to},
    snapshot::{
        MemoryFile,
        schema::{ActionsTable, ConfirmedTable, columns},
    },
};

const SPLIT_SHARE: &str = "BITW";
const SPLIT_RATIO: f64 = 3.0;
const PAYING_SHARE: &str = "POST";
const DIVIDEND: f64 = 0.6;
const UNTRADED_SHARE: &str = "KLEI";

/// Turns a share's smooth closes into those that were traded.
pub(super) fn apply(listing: &mut Listing) {
    let Some((last, earlier)) = listing.closes.split_last_mut() else {
        return;
    };
    let factor = match (listing.id.as_str(), earlier.last()) {
        (SPLIT_SHARE, _) => SPLIT_RATIO,
        (PAYING_SHARE, Some(Some(eve))) => (eve + DIVIDEND) / eve,
        (UNTRADED_SHARE, _) => {
            *last = None;
            return;
        }
        _ => return,
    };
    for close in earlier.iter_mut().flatten() {
        *close = round_to(*close * factor, 2);
    }
}

pub(super) fn actions() -> MemoryFile {
    let rows = [
        format!("{SPLIT_SHARE},{AS_OF},{SPLIT_RATIO},"),
        format!("{PAYING_SHARE},{AS_OF},,{DIVIDEND}"),
    ];
    csv_file(
        &columns![ActionsTable: INSTRUMENT, EX_DATE, RATIO, DIVIDEND],
        rows,
    )
}

pub(super) fn confirmed() -> MemoryFile {
    let code = NoticeCode::MissingClose;
    let row = format!("{code},{UNTRADED_SHARE},{AS_OF},no trade in the closing auction,risk desk");
    csv_file(
        &columns![ConfirmedTable: CODE, SUBJECT, DATE, REASON, BY],
        [row],
    )
}
