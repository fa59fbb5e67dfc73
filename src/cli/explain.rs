//! `margindesk explain`

use super::{
    invocation::{Headline, Invocation},
    outcome::{Failure, Outcome},
};
use crate::{
    domain::{Notice, Segment, Subject},
    engine::{AccountResult, Run},
    report::json,
};

pub(super) fn command(invocation: &Invocation, account: &str) -> Result<Outcome, Failure> {
    let id = invocation.case.snapshot().find_account(account)?;
    let run = invocation.run()?;
    let view = invocation.view(&run);
    let result = run.account(id);
    invocation.emit(
        Headline::OfAccount(run.verdict(id).certainty),
        &notices(&run, result),
        || json::explain(view, id),
        || view.explained(id),
    )
}

/// The run's notices, less those about other accounts and about what this one does not hold.
fn notices(run: &Run, account: &AccountResult) -> Vec<Notice> {
    let mut own = run.account_notices(account.id);
    let doubts = run.verdict(account.id).open.iter();
    own.extend(doubts.map(|stake| stake.doubt.notice()));
    let positions = account
        .book
        .as_ref()
        .map_or(&[][..], |book| &book.positions);
    let is_scanned =
        account.margin.is_ok() && run.market()[account.id].model.segment() == Segment::Derivatives;
    let general = [run.case.notices(), run.case.product_notices()].concat();
    let mut notices = run.all_notices();
    notices.retain(|notice| match notice.subject {
        Subject::Account(other) => other == account.id,
        Subject::Instrument(id) => {
            own.contains(notice) || positions.iter().any(|position| position.instrument == id)
        }
        Subject::Product(id) => {
            is_scanned
                && positions
                    .iter()
                    .any(|position| run.market()[position.instrument].product == Some(id))
        }
        Subject::None | Subject::Line(_) => own.contains(notice) || general.contains(notice),
    });
    notices
}
