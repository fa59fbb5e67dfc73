//! The encoding of a text file without a byte order mark.

use std::str::FromStr;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1252};
use serde::{Deserialize, Serialize};

/// How much of a file is looked at to tell UTF-16.
const SAMPLED_BYTES: usize = 400;

/// Letters in Windows-1250 (Ť ť Ź, Ł Ą Ż ł ą Ľ ľ ż) that are nothing, or signs, in Windows-1252.
const ONLY_EASTERN: [u8; 11] = [
    0x8d, 0x9d, 0x8f, 0xa3, 0xa5, 0xaf, 0xb3, 0xb9, 0xbc, 0xbe, 0xbf,
];
/// Ő and ő. As Õ and õ they stand before an e in Portuguese.
const HUNGARIAN_O: [u8; 2] = [0xd5, 0xf5];
/// Ű and ű. As Û and û they are French.
const HUNGARIAN_U: [u8; 2] = [0xdb, 0xfb];
/// á í ó ú ý š ž, which are the same in both, and which French, Italian and Danish lack.
const SHARED_ACCENTS: [u8; 7] = [0xe1, 0xed, 0xf3, 0xfa, 0xfd, 0x9a, 0x9e];
/// ě ř ů č Č Ř, which are ì ø ù è È Ø in Windows-1252.
const CZECH: [u8; 6] = [0xec, 0xf8, 0xf9, 0xe8, 0xc8, 0xd8];
/// ě. As ì it is Italian, and ends its word.
const CZECH_E: u8 = 0xec;
/// à ã å ð þ, which speak against all of those languages.
const WESTERN: [u8; 5] = [0xe0, 0xe3, 0xe5, 0xf0, 0xfe];

/// An encoding that the user names, such as `windows-1250`.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct TextEncoding(pub(super) &'static Encoding);

#[derive(Debug, thiserror::Error)]
#[error("found `{0}`, expected an encoding such as windows-1250, windows-1252 or utf-8")]
pub(crate) struct UnknownEncoding(String);

impl FromStr for TextEncoding {
    type Err = UnknownEncoding;

    fn from_str(label: &str) -> Result<Self, UnknownEncoding> {
        let encoding = Encoding::for_label_no_replacement(label.as_bytes());
        encoding
            .map(Self)
            .ok_or_else(|| UnknownEncoding(label.into()))
    }
}

impl TryFrom<String> for TextEncoding {
    type Error = UnknownEncoding;

    fn try_from(label: String) -> Result<Self, UnknownEncoding> {
        label.parse()
    }
}

impl From<TextEncoding> for String {
    fn from(encoding: TextEncoding) -> Self {
        encoding.0.name().to_lowercase()
    }
}

pub(super) fn guess(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(SAMPLED_BYTES)];
    if mostly_zero_in_pairs(sample, 1) {
        UTF_16LE
    } else if mostly_zero_in_pairs(sample, 0) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else if is_eastern(bytes) {
        WINDOWS_1250
    } else {
        WINDOWS_1252
    }
}

/// Whether most pairs of bytes have a zero at `offset`, as Latin letters do in UTF-16.
fn mostly_zero_in_pairs(bytes: &[u8], offset: usize) -> bool {
    let zeros = bytes
        .iter()
        .skip(offset)
        .step_by(2)
        .filter(|byte| **byte == 0)
        .count();
    zeros * 4 > bytes.len()
}

/// Whether some word has letters that make sense only as Hungarian, Czech or Polish.
fn is_eastern(bytes: &[u8]) -> bool {
    let has_any = |wanted: &[u8]| bytes.iter().any(|byte| wanted.contains(byte));
    if has_any(&WESTERN) {
        return false;
    }
    let is_letter = |byte: u8| byte.is_ascii_alphabetic() || byte >= 0xc0;
    let has_telling_pair = bytes.windows(2).any(|pair| {
        (ONLY_EASTERN.contains(&pair[0]) && is_letter(pair[1]))
            || (pair[0] == CZECH_E && pair[1].is_ascii_lowercase())
            || (HUNGARIAN_O.contains(&pair[0]) && !pair[1].eq_ignore_ascii_case(&b'e'))
    });
    let mut words = bytes.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    has_telling_pair || words.any(mixes_accents)
}

/// A western name is in one language, so it does not mix á with è, ø or û.
fn mixes_accents(word: &[u8]) -> bool {
    let has_any = |wanted: &[u8]| word.iter().any(|byte| wanted.contains(byte));
    has_any(&SHARED_ACCENTS) && (has_any(&CZECH) || has_any(&HUNGARIAN_U))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_letters_tell_the_two_windows_encodings_apart() {
        for name in [
            "Győri Tőkeház",
            "Spółka Akcyjna",
            "Komerční banka",
            "Česká spořitelna",
            "Bank Śląski",
            "Směr;Počet",
        ] {
            assert_eq!(guess(&WINDOWS_1250.encode(name).0), WINDOWS_1250, "{name}");
        }
        for name in [
            "Grünwerth",
            "Société Générale, Hermès",
            "Ações",
            "Ørsted, Telefónica",
            "Stückumsatz¹;£5",
            "août",
            "Forlì, Italia",
        ] {
            assert_eq!(guess(&WINDOWS_1252.encode(name).0), WINDOWS_1252, "{name}");
        }
    }
}
