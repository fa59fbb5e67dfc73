//! `diff`.

use serde::Serialize;

use crate::{analysis::attribution::Attribution, domain::*, market::Market};

#[derive(Serialize)]
pub(crate) struct DiffJson<'a> {
    total_change: Money,
    partial: bool,
    causes: Vec<CauseJson<'a>>,
    accounts: Vec<AccountChangeJson<'a>>,
}

#[derive(Serialize)]
struct CauseJson<'a> {
    cause: String,
    change: Money,
    reason: Option<&'a str>,
}

#[derive(Serialize)]
struct AccountChangeJson<'a> {
    account: &'a str,
    before: Option<Money>,
    after: Option<Money>,
    causes: Vec<AccountCauseJson>,
    /// Why it had no figure on the day of `--from`.
    before_reason: Option<String>,
    certainty: Certainty,
}

#[derive(Serialize)]
struct AccountCauseJson {
    cause: String,
    change: Money,
}

/// `certainties` are those of the data behind each account's change.
pub(crate) fn diff<'a>(
    market: &'a Market,
    split: &'a Attribution,
    certainties: &[Certainty],
) -> DiffJson<'a> {
    let causes = split.causes.iter().map(|share| CauseJson {
        cause: share.cause.to_string(),
        change: share.total(),
        reason: share.cause.edit().and_then(|edit| edit.reason.as_deref()),
    });
    DiffJson {
        total_change: split.total(),
        partial: split.is_partial(),
        causes: causes.collect(),
        accounts: market
            .account_ids()
            .map(|id| account(market, split, id, certainties[id.index()]))
            .collect(),
    }
}

fn account<'a>(
    market: &'a Market,
    split: &Attribution,
    id: AccountId,
    of_data: Certainty,
) -> AccountChangeJson<'a> {
    let causes = split.causes.iter().map(|share| AccountCauseJson {
        cause: share.cause.to_string(),
        change: share.changes[id.index()],
    });
    AccountChangeJson {
        account: &market[id].id,
        before: split.before[id.index()],
        after: split.after[id.index()],
        causes: causes.collect(),
        before_reason: split.incomplete_before.get(&id).map(Unvalued::to_string),
        certainty: split.certainty(id, of_data),
    }
}
