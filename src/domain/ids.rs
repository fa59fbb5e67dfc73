//! Handles to the rows of a snapshot. Rows are sorted by their id, so handles compare in id order.

use std::{fmt, sync::Arc};

/// An id or a name from the user's files.
pub(crate) type Name = Arc<str>;

macro_rules! handles {
    ($($name:ident),*) => {$(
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
    )*};
}

handles!(MemberId, AccountId, InstrumentId, ProductId);

/// A three-letter currency code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Currency([u8; 3]);

impl Currency {
    pub const EUR: Self = Self(*b"EUR");

    pub fn parse(text: &str) -> Option<Self> {
        // `GBp` is pence: folding its case would make every such price 100 times too large.
        let text = if text == "GBp" { "GBX" } else { text };
        let code: [u8; 3] = text.as_bytes().try_into().ok()?;
        code.iter()
            .all(u8::is_ascii_alphabetic)
            .then(|| Self(code.map(|letter| letter.to_ascii_uppercase())))
    }

    /// Whether three capitals are a currency rather than, say, a ticker.
    pub fn is_usual(code: &str) -> bool {
        const USUAL: &str = "EUR USD JPY GBP CHF SEK NOK DKK PLN CZK HUF RON BGN ISK HRK RUB TRY AUD BRL CAD CNY HKD IDR ILS \
            INR KRW MXN MYR NZD PHP SGD THB ZAR";
        USUAL.split(' ').any(|usual| usual == code)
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
