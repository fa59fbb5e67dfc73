//! Handles to the rows of a snapshot. Rows are sorted by their id, so handles compare in id order.

use std::{fmt, sync::Arc};

/// An id or a name from the user's files.
pub(crate) type Name = Arc<str>;

/// Declares the position of a row in one table as a type of its own.
macro_rules! handle {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl From<usize> for $name {
            fn from(index: usize) -> Self {
                Self(index as u32)
            }
        }
    };
}

handle!(
    /// A member of a snapshot.
    MemberId
);
handle!(
    /// An account of a snapshot.
    AccountId
);
handle!(
    /// An instrument of a snapshot.
    InstrumentId
);
handle!(
    /// A derivatives product of a snapshot.
    ProductId
);

/// The currencies that are taken for one even where nothing else says so.
const USUAL_CURRENCIES: [&str; 33] = [
    "EUR", "USD", "JPY", "GBP", "CHF", "SEK", "NOK", "DKK", "PLN", "CZK", "HUF", "RON", "BGN",
    "ISK", "HRK", "RUB", "TRY", "AUD", "BRL", "CAD", "CNY", "HKD", "IDR", "ILS", "INR", "KRW",
    "MXN", "MYR", "NZD", "PHP", "SGD", "THB", "ZAR",
];

/// A three-letter currency code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
// Aligned, it is copied in one move rather than in two that overlap, which stalls the processor.
#[repr(align(4))]
pub(crate) struct Currency([u8; 3]);

impl Currency {
    pub const EUR: Self = Self(*b"EUR");
    /// The code that ISO 4217 keeps for no currency.
    pub const UNNAMED: Self = Self(*b"XXX");
    const PENCE: Self = Self(*b"GBX");

    /// Reads any three letters, in either case.
    pub fn parse(text: &str) -> Option<Self> {
        // Folding this one's case would make every such price 100 times too large.
        if text == "GBp" {
            return Some(Self::PENCE);
        }
        let letters: [u8; 3] = text.as_bytes().try_into().ok()?;
        if !letters.iter().all(u8::is_ascii_alphabetic) {
            return None;
        }
        Some(Self(letters.map(|letter| letter.to_ascii_uppercase())))
    }

    /// Whether three capitals are a currency rather than, say, a ticker.
    pub fn is_usual(code: &str) -> bool {
        USUAL_CURRENCIES.contains(&code)
    }

    /// The code of a usual currency that is written in any case.
    pub fn usual_code(text: &str) -> Option<&'static str> {
        USUAL_CURRENCIES
            .iter()
            .copied()
            .find(|code| code.eq_ignore_ascii_case(text))
    }

    /// Whether a file's word for a currency can mean this one. `$` is any dollar.
    pub fn is_stated_by(self, word: &str) -> bool {
        match word {
            "$" => self.code().ends_with('D'),
            _ => Self::of_word(word).is_none_or(|stated| stated == self),
        }
    }

    /// The currency that a file's word or sign most likely means.
    pub fn of_word(word: &str) -> Option<Self> {
        Self::parse(match word {
            "€" => "EUR",
            "$" => "USD",
            "£" => "GBP",
            code => code,
        })
    }

    pub fn code(&self) -> &str {
        std::str::from_utf8(&self.0).unwrap_or_default()
    }
}

impl fmt::Display for Currency {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.code())
    }
}

/// Where a row came from: an index into the snapshot's files, and a line of that file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Origin {
    pub file: u32,
    pub line: u32,
}

impl Origin {
    /// The origin of a row that no file holds. Lines are counted from 1.
    pub const NOWHERE: Self = Self { file: 0, line: 0 };
}
