//! Rows that change over time.

use super::Day;

/// The versions of one row, in order of `valid_from`. An undated version comes first.
#[derive(Clone, Debug)]
pub(crate) struct Dated<T>(Vec<(Option<Day>, T)>);

impl<T> Default for Dated<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Dated<T> {
    /// Adds a version; false if one with that date is there already.
    pub fn insert(&mut self, valid_from: Option<Day>, value: T) -> bool {
        let Err(at) = self.0.binary_search_by_key(&valid_from, |(from, _)| *from) else {
            return false;
        };
        self.0.insert(at, (valid_from, value));
        true
    }

    pub fn replace(&mut self, valid_from: Option<Day>, value: T) {
        self.0.retain(|(from, _)| *from != valid_from);
        self.insert(valid_from, value);
    }

    pub fn versions_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.0.iter_mut().map(|(_, value)| value)
    }

    pub fn first(&self) -> Option<&T> {
        self.0.first().map(|(_, value)| value)
    }

    /// The latest version up to `day`.
    pub fn on(&self, day: Day) -> Option<&T> {
        self.0
            .iter()
            .rev()
            .find(|(from, _)| *from <= Some(day))
            .map(|(_, value)| value)
    }
}
