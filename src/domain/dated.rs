//! Rows that change over time.

use super::Day;

/// The versions of one row, in order of `valid_from`.
#[derive(Clone, Debug)]
pub(crate) struct Dated<T>(Vec<Version<T>>);

#[derive(Clone, Debug)]
struct Version<T> {
    /// None comes before every day.
    valid_from: Option<Day>,
    value: T,
}

impl<T> Default for Dated<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Dated<T> {
    /// Adds a version; false if one with that date is there already.
    pub fn insert(&mut self, valid_from: Option<Day>, value: T) -> bool {
        let Err(position) = self.search(valid_from) else {
            return false;
        };
        self.0.insert(position, Version { valid_from, value });
        true
    }

    fn search(&self, valid_from: Option<Day>) -> Result<usize, usize> {
        self.0
            .binary_search_by_key(&valid_from, |version| version.valid_from)
    }

    /// Each version with its `valid_from`, oldest first.
    pub fn versions(&self) -> impl DoubleEndedIterator<Item = (Option<Day>, &T)> {
        let versions = self.0.iter();
        versions.map(|version| (version.valid_from, &version.value))
    }

    /// The earliest version.
    pub fn first(&self) -> Option<&T> {
        Some(&self.0.first()?.value)
    }

    /// The latest version up to `day`.
    pub fn on(&self, day: Day) -> Option<&T> {
        let version = self
            .0
            .iter()
            .rfind(|version| version.valid_from <= Some(day))?;
        Some(&version.value)
    }
}
