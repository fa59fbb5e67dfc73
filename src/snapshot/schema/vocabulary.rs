//! The other titles of columns, and the other spellings of words, from `assets/titles.toml`.

use std::{collections::BTreeMap, sync::LazyLock};

use foldhash::{HashMap, HashSet};
use serde::Deserialize;

use super::{
    ColumnSchema, PositionsTable, PricesTable, SnapshotTable, TABLES, TableSchema, TradesTable,
};

/// The section that holds for every table.
const ANY: &str = "any";
/// Before a title that is taken only if every cell fits.
const LOOSE: char = '?';
/// Before the name of a list of the section [`ANY`].
const INCLUDE: char = '@';

type Lists = BTreeMap<String, Vec<String>>;

#[derive(Deserialize)]
struct VocabularyFile {
    columns: BTreeMap<String, Lists>,
    harmless: Lists,
    words: Lists,
    spelling: Spelling,
    other_data: Lists,
}

#[derive(Deserialize)]
struct Spelling {
    qualifiers: Vec<String>,
    abbreviations: BTreeMap<String, String>,
}

/// A column that a title names.
#[derive(Clone, Copy, Debug)]
pub(crate) struct TitleMeaning {
    /// The column's position in its table.
    pub column: usize,
    /// The title's place in the column's list. The lowest wins.
    pub rank: usize,
    /// The title could mean something else, so it holds only if every cell fits the column.
    pub is_loose: bool,
}

#[derive(Default)]
struct TableTitles {
    meanings: HashMap<String, TitleMeaning>,
    harmless: HashSet<String>,
}

#[expect(
    clippy::expect_used,
    reason = "the file is built in, and a test reads it"
)]
static FILE: LazyLock<VocabularyFile> = LazyLock::new(|| {
    toml::from_str(include_str!("../../../assets/titles.toml")).expect("titles.toml is valid")
});

static BY_TABLE: LazyLock<HashMap<&str, TableTitles>> = LazyLock::new(|| {
    let tables = TABLES.iter();
    tables
        .map(|table| (table.name, TableTitles::new(table)))
        .collect()
});

/// The titles of the tables that `import` recognises, by their [`word_set`].
static BY_WORDS: LazyLock<HashMap<Vec<String>, &str>> = LazyLock::new(|| {
    let mut titles = HashMap::default();
    let tables = [
        PricesTable::SCHEMA,
        TradesTable::SCHEMA,
        PositionsTable::SCHEMA,
    ];
    for title in tables
        .iter()
        .flat_map(|table| table.columns)
        .flat_map(ranked_titles)
    {
        titles
            .entry(word_set(title))
            .or_insert(title.trim_start_matches(LOOSE));
    }
    titles
});

/// A title's folded words in alphabetical order, spelt out, and without qualifiers.
fn word_set(title: &str) -> Vec<String> {
    let Spelling {
        qualifiers,
        abbreviations,
    } = &FILE.spelling;
    let bare = title.strip_suffix('1').unwrap_or(title);
    let words = bare
        .split(|letter: char| !letter.is_alphanumeric() && letter != '%')
        .map(fold);
    let mut words: Vec<String> = words
        .filter(|word| !word.is_empty() && qualifiers.iter().all(|other| fold(other) != *word))
        .map(|word| abbreviations.get(&word).cloned().unwrap_or(word))
        .collect();
    words.sort_unstable();
    words
}

/// The known title that has the same words as an unknown one: `close_price` for `PX_CLOSE`.
pub(crate) fn respelt(title: &str) -> Option<&'static str> {
    let folded = fold(title);
    let is_known = |titles: &TableTitles| {
        titles.meanings.contains_key(&folded) || titles.harmless.contains(&folded)
    };
    let words = word_set(title);
    if words.is_empty() || BY_TABLE.values().any(is_known) {
        return None;
    }
    BY_WORDS.get(&words).copied()
}

impl TableTitles {
    fn new(table: &TableSchema) -> Self {
        let mut titles = Self::default();
        for column in table.columns {
            for (rank, title) in ranked_titles(column).into_iter().enumerate() {
                titles.meanings.entry(fold(title)).or_insert(TitleMeaning {
                    column: column.position,
                    rank,
                    is_loose: title.starts_with(LOOSE),
                });
            }
        }
        for section in [ANY, table.name] {
            let listed = expanded(FILE.harmless.get(section));
            titles.harmless.extend(listed.into_iter().map(fold));
        }
        titles
    }
}

fn expanded(list: Option<&'static Vec<String>>) -> Vec<&'static str> {
    let mut titles = Vec::new();
    for title in list.into_iter().flatten() {
        match title.strip_prefix(INCLUDE) {
            Some(name) => titles.extend(shared_list(name)),
            None => titles.push(title.as_str()),
        }
    }
    titles
}

fn shared_list(name: &str) -> Vec<&'static str> {
    expanded(FILE.columns.get(ANY).and_then(|lists| lists.get(name)))
}

/// A column's titles besides its name, as the file has them.
#[cfg(test)]
pub(crate) fn other_titles(column: &ColumnSchema) -> Vec<&'static str> {
    let mut titles = ranked_titles(column);
    titles.retain(|title| *title != column.name);
    titles
}

/// A column's name and its other titles, the best first.
fn ranked_titles(column: &ColumnSchema) -> Vec<&'static str> {
    let own = FILE
        .columns
        .get(column.table)
        .and_then(|lists| lists.get(column.name));
    let mut titles = match own {
        Some(_) => expanded(own),
        None => shared_list(column.name),
    };
    if !titles.contains(&column.name) {
        titles.insert(0, column.name);
    }
    titles
}

/// Text without case, accents, spaces and punctuation. A percent sign changes what a title means, so it stays.
pub(crate) fn fold(text: &str) -> String {
    let mut folded = deunicode::deunicode(text);
    folded.retain(|letter| letter.is_ascii_alphanumeric() || letter == '%');
    folded.make_ascii_lowercase();
    folded
}

/// The column of a table that a folded title names.
pub(crate) fn meaning(table: &str, folded: &str) -> Option<TitleMeaning> {
    BY_TABLE.get(table)?.meanings.get(folded).copied()
}

/// Whether a folded title is that of a column which no figure of the table depends on.
pub(crate) fn is_harmless(table: &str, folded: &str) -> bool {
    BY_TABLE
        .get(table)
        .is_some_and(|titles| titles.harmless.contains(folded))
}

/// Whether a folded title says that its file is the positions of a day, rather than trades.
pub(crate) fn dates_a_list(folded: &str) -> bool {
    shared_list("list_date")
        .into_iter()
        .any(|title| fold(title) == folded)
}

/// Whether a folded title is that of an exchange's settlement price.
pub(crate) fn is_settlement_price(folded: &str) -> bool {
    let mut titles = shared_list("settlement_price").into_iter();
    titles.any(|title| fold(title) == folded)
}

/// Whether the folded title of a quantity says that it is held, rather than traded.
pub(crate) fn is_a_balance(folded: &str) -> bool {
    let mut stems = shared_list("balance").into_iter();
    stems.any(|stem| folded.contains(&fold(stem)))
}

/// The first phrase of a list under `other_data` whose words stand side by side in a text.
pub(crate) fn sign_of_other_data(list: &str, text: &str) -> Option<&'static str> {
    let words = |text: &str| -> Vec<String> {
        text.split(|letter: char| !letter.is_alphanumeric())
            .map(fold)
            .filter(|word| !word.is_empty())
            .collect()
    };
    let written = words(text);
    let mut phrases = FILE.other_data.get(list)?.iter().map(String::as_str);
    phrases.find(|phrase| {
        let wanted = words(phrase);
        written.windows(wanted.len()).any(|some| some == wanted)
    })
}

/// Other spellings of a word in a cell.
pub(crate) fn synonyms(word: &str) -> &'static [String] {
    FILE.words.get(word).map_or(&[], Vec::as_slice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_title_names_two_columns_of_a_table() {
        for table in TABLES {
            for column in table.columns {
                for title in [column.name].into_iter().chain(other_titles(column)) {
                    let found = meaning(table.name, &fold(title)).unwrap();
                    assert_eq!(found.column, column.position, "{}: {title}", table.name);
                }
            }
        }
    }

    #[test]
    fn every_list_is_of_a_column_that_exists() {
        for (section, lists) in FILE.columns.iter().filter(|(section, _)| *section != ANY) {
            let table = TableSchema::named(section).unwrap();
            for name in lists.keys() {
                assert!(table.column(name).is_some(), "{section}.{name}");
            }
        }
    }
}
