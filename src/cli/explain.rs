//! `margindesk explain`

use super::{Context, Failure, Outcome};
use crate::{
    domain::{Notice, Subject},
    report::{
        json,
        pages::{account, coh},
    },
};

pub(super) fn command(context: &Context, account: &str) -> Result<Outcome, Failure> {
    let id = context.case.snapshot().find_account(account)?;
    let run = context.run()?;
    let (view, result) = (context.view(&run), run.account(id));
    let own = run.account_notices(id);
    let concerns = |notice: &&Notice| match notice.subject {
        Subject::Account(other) => other == id,
        Subject::Instrument(instrument) => {
            own.contains(notice)
                || result
                    .book
                    .as_ref()
                    .is_some_and(|book| book.find(instrument).is_some())
        }
        Subject::Product(product) => result
            .derivatives()
            .is_some_and(|margin| margin.products.contains_key(&product)),
        Subject::None | Subject::Line(_) => true,
    };
    let notices: Vec<Notice> = run.all_notices().iter().filter(concerns).cloned().collect();
    context.emit(
        &notices,
        || json::explain(&run, id, coh::previous(view, id).as_ref()),
        || account::explained(view, id),
    )?;
    Ok(Outcome::partial_if(result.requirement.is_none()))
}
