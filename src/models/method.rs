//! What a margin model has to say about itself.

use std::{ops::Range, sync::Arc};

use rayon::prelude::*;

use super::{
    book::{Book, Books},
    calls::CallRule,
    closing::Closing,
    replay::Replay,
};
use crate::{
    domain::*,
    market::{Blotter, Ledger, Market},
    math::Bounded,
    params::Params,
    work::{Cache, Job, Stop},
};

/// One margin model under one choice of parameters.
///
/// The implementing struct holds the parameters that the model depends on, and its functions are given no others.
/// It is therefore also the key that the model's back-tests are cached under. No function has a default, so that a
/// new model has to answer every question.
pub(crate) trait Method: Sync {
    /// An account's margin, with the terms that explain it.
    type Margin: ModelMargin
    where
        Self: Sized;

    /// Takes the parameters that the model depends on.
    fn new(params: &Params) -> Self
    where
        Self: Sized;

    /// The margin of each of `books`, in their order.
    fn margins(&self, context: Context<'_>, books: &Books) -> Result<Margins<Self::Margin>, Stop>
    where
        Self: Sized;

    /// The other accounts whose positions an account's margin depends on.
    fn peers(&self, market: &Market, account: AccountId) -> Vec<AccountId>;

    /// What a shortfall or a surplus leads to in a run.
    fn call_rule(&self, run: RunName, requirement: Money) -> CallRule;

    /// The holding period and the confidence that its back-tests judge a position of this kind by.
    fn standard(&self, kind: Kind) -> Standard;

    /// What closing an account's positions costs.
    fn closing(&self) -> Closing;

    /// Whether a year of a large house takes it a moment, so that a screen shows its back-test before the others.
    fn replays_quickly(&self) -> bool;

    /// Gets ready to margin `accounts` on each of the clearing days `days`, which are up to that of `today`.
    fn replay(
        &self,
        today: &Blotter,
        accounts: &[AccountId],
        days: Range<usize>,
    ) -> Box<dyn Replay + '_>;
}

/// What every model's result has.
pub(crate) trait ModelMargin {
    fn requirement(&self) -> Money;

    /// The part of the requirement that is charged on top of the model's core figure.
    fn add_ons(&self) -> Result<Money, Unvalued>;

    /// What the reader of this figure should know. The messages do not name the account.
    fn notices(&self, ledger: &Ledger) -> Vec<Notice>;

    /// What the checks of its data have to know beyond its positions and PAMP's look-back.
    fn footing(&self) -> Option<Footing> {
        None
    }
}

/// What one account's margin rests on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Footing {
    /// Stretches of clearing days whose returns it takes, each as its first and its last.
    pub stretches: [(usize, usize); 2],
    /// What makes it doubtful, however sound the data.
    pub doubt: Option<ModelDoubt>,
}

impl Footing {
    pub fn rests_on(&self, day: usize) -> bool {
        self.stretches
            .iter()
            .any(|(first, last)| (*first..=*last).contains(&day))
    }
}

/// A limit of a model that one account has met.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ModelDoubt {
    pub code: NoticeCode,
    /// It follows the account's id.
    pub finding: &'static str,
}

/// One result for each account, or why it has none.
pub(crate) type Margins<T> = Vec<Result<T, Unvalued>>;

/// What a margin promises to cover.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Standard {
    pub holding_days: usize,
    pub confidence: f64,
}

impl Standard {
    /// The longer holding period, and the higher confidence.
    pub fn stricter(self, other: Self) -> Self {
        Self {
            holding_days: self.holding_days.max(other.holding_days),
            confidence: self.confidence.at_least(other.confidence),
        }
    }
}

/// The least confidence that Regulation (EU) 153/2013, article 24, allows for these markets.
pub(crate) const LEGAL_CONFIDENCE: f64 = 0.99;

/// What a model works with.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub ledger: &'a Ledger,
    pub cache: &'a Cache,
    pub job: &'a Job,
}

impl<'a> Context<'a> {
    pub fn market(self) -> &'a Market {
        self.ledger.market()
    }

    /// Applies `margin` to each book that could be opened, with its place among `books`, on all threads.
    pub fn each_book<T: Send>(
        self,
        books: &Books,
        margin: impl Fn(usize, &Arc<Book>) -> Result<T, Unvalued> + Sync,
    ) -> Result<Margins<T>, Stop> {
        let opened = books.opened().par_iter().enumerate().with_max_len(1);
        opened
            .map(|(place, opened)| {
                self.job.check()?;
                Ok(opened.book().and_then(|book| margin(place, book)))
            })
            .collect()
    }
}
