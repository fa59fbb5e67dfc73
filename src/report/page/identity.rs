//! What a row, a column, a panel or a tile is about.

use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use crate::{
    domain::{
        AccountId, Currency, Day, Doubt, DoubtName, InstrumentId, MemberId, Model, Name, Origin,
        ProductId,
    },
    models::coh::Underlying,
    params::Key,
};

/// Tells one part of a page from its neighbours, and is the same in the baseline and in every what-if.
///
/// It is never shown. A pair converts into one, so `(account, instrument)` is the identity of a position.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Identity {
    /// A fixed word for a fixed part: a term of a calculation, a column, a panel, a tile.
    Term(&'static str),
    Member(MemberId),
    Account(AccountId),
    Instrument(InstrumentId),
    Product(ProductId),
    Currency(Currency),
    Model(Model),
    Day(Day),
    /// A pledge of collateral, by the line that it is read from. Those that a what-if adds have none: see [`Repeats`].
    Pledge(Origin),
    /// A trade or an order, by the line that it is read from. Those that a what-if adds have none: see [`Repeats`].
    Trade(Origin),
    /// A stress scenario, by its name.
    Scenario(Name),
    /// A parameter, by its key.
    Parameter(Name),
    Doubt(Arc<DoubtName>),
    /// Anything else that the user's files name, such as a zone, a period or a file.
    Named(Name),
    /// A number that is itself what the row is about: a rank, a line, an hour, one of the scan's scenarios.
    Ordinal(usize),
    /// What takes two things to tell apart.
    Pair(Arc<[Identity; 2]>),
}

/// Tells apart rows that can be alike in everything, such as two trades that a what-if adds, by counting them.
#[derive(Default)]
pub(crate) struct Repeats {
    seen: HashMap<Identity, usize>,
}

impl Repeats {
    /// The identity itself when it first comes, and after that paired with how often it has come before.
    pub fn distinguish(&mut self, identity: impl Into<Identity>) -> Identity {
        let identity = identity.into();
        let count = self.seen.entry(identity.clone()).or_default();
        let earlier = *count;
        *count += 1;
        if earlier == 0 {
            identity
        } else {
            (identity, Identity::Ordinal(earlier)).into()
        }
    }
}

/// In a debug build, and so in every test, panics if two `parts` of one whole have the same identity.
pub(super) fn debug_assert_distinct<'a>(
    parts: &str,
    identities: impl Iterator<Item = &'a Identity>,
) {
    if cfg!(debug_assertions) {
        let mut seen = HashSet::default();
        for identity in identities {
            assert!(seen.insert(identity), "two {parts} are both {identity:?}");
        }
    }
}

/// Lets each of these types stand for the variant that holds it.
macro_rules! identities_from {
    ($($type:ty => $variant:ident),* $(,)?) => {$(
        impl From<$type> for Identity {
            fn from(subject: $type) -> Self {
                Self::$variant(subject)
            }
        }
    )*};
}

identities_from! {
    &'static str => Term,
    MemberId => Member,
    AccountId => Account,
    InstrumentId => Instrument,
    ProductId => Product,
    Currency => Currency,
    Model => Model,
    Day => Day,
}

impl From<Underlying> for Identity {
    fn from(underlying: Underlying) -> Self {
        match underlying {
            Underlying::Instrument(instrument) => Self::Instrument(instrument),
            Underlying::Currency(currency) => Self::Currency(currency),
        }
    }
}

impl From<&Doubt> for Identity {
    fn from(doubt: &Doubt) -> Self {
        Self::Doubt(doubt.name().into())
    }
}

impl From<&Key> for Identity {
    fn from(key: &Key) -> Self {
        Self::Parameter(key.to_string().into())
    }
}

impl<A: Into<Identity>, B: Into<Identity>> From<(A, B)> for Identity {
    fn from((first, second): (A, B)) -> Self {
        Self::Pair(Arc::new([first.into(), second.into()]))
    }
}
