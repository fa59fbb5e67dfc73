//! The closed sets of words that files, flags and results use.

use super::{Day, Time};

/// Declares an enum whose variants each have one spelling, used for reading and writing alike.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $word:literal),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, serde::Serialize, serde::Deserialize)]
        pub(crate) enum $name {
            $(#[serde(rename = $word)] $variant),*
        }

        impl $crate::domain::Word for $name {
            const ALL: &'static [Self] = &[$(Self::$variant),*];
            const WORDS: &'static [&'static str] = &[$($word),*];

            fn word(self) -> &'static str {
                Self::WORDS[self as usize]
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str($crate::domain::Word::word(*self))
            }
        }
    };
}
pub(crate) use words;

pub(crate) trait Word: Copy + 'static {
    const ALL: &'static [Self];
    const WORDS: &'static [&'static str];

    fn word(self) -> &'static str;

    fn from_word(word: &str) -> Result<Self, String> {
        let found = Self::WORDS
            .iter()
            .position(|known| known.eq_ignore_ascii_case(word));
        found.map(|at| Self::ALL[at]).ok_or_else(|| {
            format!(
                "found `{word}`, expected {}",
                super::text::one_of(Self::WORDS)
            )
        })
    }
}

words!(Model { Rbm = "rbm", Coh = "coh", Power = "power", Derivatives = "derivatives" });
words!(Category { House = "house", Client = "client" });
words!(Role { Direct = "direct", General = "general", Both = "direct+general" });
words!(Kind {
    Equity = "equity", Bond = "bond", Certificate = "certificate", Warrant = "warrant",
    Future = "future", Option = "option", Index = "index",
});
words!(
    /// What a row of a stress scenario shocks.
    Factor { Price = "price", Fx = "fx", Yield = "yield", Vol = "vol" }
);
words!(
    /// The day-ahead auctions of 10:15 and 12:00.
    Auction { Classic = "classic", Coupling = "coupling" }
);
words!(Right { Call = "call", Put = "put" });
words!(Style { European = "european", American = "american" });
words!(VolClass { Medium = "medium", Low = "low" });
words!(ProductClass { Index = "index", Equity = "equity", Fx = "fx", Rate = "rate", Grain = "grain", Gas = "gas" });
words!(Side { Buy = "buy", Sell = "sell" });
words!(
    /// One of the day's three margin runs.
    RunName { Im01 = "im01", Im02 = "im02", Final = "final" }
);
words!(
    /// In order of urgency.
    Status {
        Call = "call", PreliminaryCall = "preliminary_call", Incomplete = "incomplete",
        Deficit = "deficit", Surplus = "surplus",
    }
);

impl Kind {
    /// The kinds that have a PAMP risk factor.
    pub const CASH: [Self; 4] = [Self::Equity, Self::Bond, Self::Certificate, Self::Warrant];

    pub fn is_cash(self) -> bool {
        Self::CASH.contains(&self)
    }

    pub fn is_derivative(self) -> bool {
        matches!(self, Self::Future | Self::Option)
    }
}

impl RunName {
    /// The time of the last trade and mark that an intraday run sees.
    pub fn cut_off(self) -> Option<Time> {
        match self {
            Self::Im01 => Some(Time::at(11, 0)),
            Self::Im02 => Some(Time::at(14, 30)),
            Self::Final => None,
        }
    }
}

/// The day and run that a margin is computed for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Moment {
    pub day: Day,
    pub run: RunName,
}

impl Moment {
    pub fn end_of(day: Day) -> Self {
        Self {
            day,
            run: RunName::Final,
        }
    }
}
