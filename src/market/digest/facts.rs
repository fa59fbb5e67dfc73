//! A sum of hashes for each day, from facts that each count from some day on.

use std::{
    collections::BTreeMap,
    fmt::Debug,
    hash::{Hash, Hasher},
};

use xxhash_rust::xxh3::xxh3_128;

use crate::domain::Day;

/// The order of the facts plays no part, and one that is there twice counts twice.
#[derive(Default)]
pub(super) struct Facts {
    /// The sum of the hashes of those that count from each day.
    by_first_day: BTreeMap<Day, u128>,
    bytes: Bytes,
}

impl Facts {
    /// A fact as it prints, so that a new field of its type is part of it. Without a day it counts on all.
    pub fn add(&mut self, from: impl Into<Option<Day>>, fact: impl Debug) {
        self.add_hashed(from, format!("{fact:?}"));
    }

    /// For the rows of long tables, which would take too long to print.
    pub fn add_hashed(&mut self, from: impl Into<Option<Day>>, fact: impl Hash) {
        self.bytes.0.clear();
        fact.hash(&mut self.bytes);
        let sum = self
            .by_first_day
            .entry(from.into().unwrap_or(Day::FIRST))
            .or_default();
        *sum = sum.wrapping_add(xxh3_128(&self.bytes.0));
    }

    pub fn up_to(&self, day: Day) -> u128 {
        let sums = self.by_first_day.range(..=day).map(|(_, sum)| *sum);
        sums.fold(0, u128::wrapping_add)
    }
}

#[derive(Default)]
struct Bytes(Vec<u8>);

impl Hasher for Bytes {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        xxh3_128(&self.0) as u64
    }
}
