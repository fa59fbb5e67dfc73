//! One instrument's closes, as far as a run knows them.

use std::borrow::Cow;

use crate::snapshot::{History, Landmarks};

/// A history that ends on a clearing day. Whatever is asked about a later day gets the answer for that one.
#[derive(Clone, Copy)]
pub(crate) struct PriceHistory<'a> {
    whole: &'a History,
    /// None before the first clearing day.
    last_day: Option<usize>,
}

impl<'a> PriceHistory<'a> {
    pub(super) fn new(whole: &'a History, last_day: Option<usize>) -> Self {
        Self { whole, last_day }
    }

    /// The history as it was on clearing day `t`.
    pub fn up_to(self, t: usize) -> Self {
        Self {
            last_day: self.last_day.min(Some(t)),
            ..self
        }
    }

    /// The clearing day of the first close; without a close so far, the day after the last.
    pub fn first(self) -> usize {
        self.whole.first.min(self.last_day.map_or(0, |t| t + 1))
    }

    /// Oldest first. A day without a close repeats the one before.
    pub fn closes(self) -> &'a [f64] {
        self.last_day.map_or(&[], |t| self.whole.closes_to(t))
    }

    pub fn close_on(self, t: usize) -> Option<f64> {
        self.up_to(t).closes().last().copied()
    }

    /// Log returns, oldest first.
    pub fn returns(self) -> &'a [f64] {
        self.last_day.map_or(&[], |t| self.whole.returns_to(t))
    }

    /// The sample deviation of the last `count` of them.
    pub fn deviation(self, count: usize) -> Option<f64> {
        self.whole.deviation_to(self.last_day?, count)
    }

    /// The places among [`Self::closes`], from `start` on, that may be a factor of `least` from the close before.
    pub fn possible_jumps(self, start: usize, least: f64) -> Vec<usize> {
        if least < Landmarks::LEAP {
            return (start..self.closes().len()).collect();
        }
        self.places_from(&self.whole.landmarks().leaps, start)
            .to_vec()
    }

    /// How many of the last `count` closes, after the first of them, equal the one before.
    pub fn standstills(self, count: usize) -> usize {
        let first = self.closes().len().saturating_sub(count);
        self.places_from(&self.whole.landmarks().standstills, first + 1)
            .len()
    }

    fn places_from(self, places: &[usize], start: usize) -> &[usize] {
        let known = &places[..places.partition_point(|place| *place < self.closes().len())];
        &known[known.partition_point(|place| *place < start)..]
    }

    /// NaN on a blank day. Empty if the instrument has no volume at all.
    pub fn volumes(self) -> &'a [f64] {
        self.last_day.map_or(&[], |t| self.whole.volumes_to(t))
    }

    /// The clearing days that [`Self::closes`] are of.
    pub fn days(self) -> std::ops::Range<usize> {
        self.first()..self.first() + self.closes().len()
    }

    /// Whether the instrument had a close of its own on day `t`.
    pub fn is_own(self, t: usize) -> bool {
        self.days().contains(&t) && !self.whole.is_repeat(t)
    }

    /// The last day on which it had a close of its own.
    pub fn last_own(self) -> Option<usize> {
        self.days().rev().find(|t| !self.whole.is_repeat(*t))
    }

    /// How many closes of its own it has.
    pub fn own_closes(self) -> usize {
        let length = self.closes().len();
        let repeats = self.whole.repeated.iter().take(length);
        length - repeats.filter(|is_repeat| **is_repeat).count()
    }

    /// The closes as they would be, had the `excluded` days brought none.
    pub fn without(self, excluded: &[usize]) -> Closes<'a> {
        if excluded.is_empty() {
            return Closes {
                first: self.first(),
                values: self.closes().into(),
            };
        }
        let mut values: Vec<f64> = Vec::new();
        for (t, close) in self.days().zip(self.closes()) {
            if self.is_own(t) && !excluded.contains(&t) {
                values.push(*close);
            } else if let Some(before) = values.last() {
                values.push(*before);
            }
        }
        Closes {
            first: self.days().end - values.len(),
            values: values.into(),
        }
    }
}

/// Closes on consecutive clearing days, which may have been mended.
#[derive(Clone, Debug)]
pub(crate) struct Closes<'a> {
    /// The clearing day of the first.
    pub first: usize,
    pub values: Cow<'a, [f64]>,
}

impl Closes<'_> {
    /// Those up to and including day `t`.
    pub fn up_to(&self, t: usize) -> &[f64] {
        let length = (t + 1).saturating_sub(self.first);
        &self.values[..length.min(self.values.len())]
    }

    pub fn on(&self, t: usize) -> Option<f64> {
        self.up_to(t).last().copied()
    }
}
