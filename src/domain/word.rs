//! Enums whose variants each have one spelling, used for reading and writing alike.

use super::text;

/// Declares such an enum. strum and serde get the same spelling, so files, flags and JSON cannot disagree.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($variant:ident = $word:literal),* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(serde::Serialize, serde::Deserialize)]
        #[derive(strum::Display, strum::IntoStaticStr, strum::VariantArray, strum::VariantNames)]
        pub(crate) enum $name {
            $(
                #[serde(rename = $word)]
                #[strum(serialize = $word)]
                $variant
            ),*
        }

        impl $crate::domain::Word for $name {
            const ALL: &'static [Self] = <Self as strum::VariantArray>::VARIANTS;
            const WORDS: &'static [&'static str] = <Self as strum::VariantNames>::VARIANTS;

            fn word(self) -> &'static str {
                self.into()
            }
        }
    };
}
pub(crate) use words;

/// An enum that [`words`] declared.
pub(crate) trait Word: Copy + 'static {
    const ALL: &'static [Self];
    /// The spellings, in the order of `ALL`.
    const WORDS: &'static [&'static str];

    fn word(self) -> &'static str;

    /// Reads a spelling in any letter case.
    fn from_word(word: &str) -> Result<Self, UnknownWord> {
        let mut variants = Self::ALL.iter().copied();
        let found = variants.find(|known| known.word().eq_ignore_ascii_case(word));
        found.ok_or_else(|| UnknownWord {
            found: word.to_owned(),
            expected: Self::WORDS,
        })
    }
}

/// A word that is none of an enum's spellings.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("found `{found}`, expected {}", text::one_of(expected))]
pub(crate) struct UnknownWord {
    found: String,
    expected: &'static [&'static str],
}
