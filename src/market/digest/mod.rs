//! For each past day, a digest of all the data that its final run can read, and of little else.
//!
//! Two ledgers with the same digest of a day have the same requirements, collateral and certainties on it. The next
//! morning's files leave the digests of earlier days as they were, so an instrument goes by its id and not by its
//! place, and a row without its line.

mod facts;
mod instruments;
mod prices;
mod rows;

use facts::Facts;

use super::Ledger;
use crate::{domain::*, snapshot::Snapshot};

pub(crate) struct PastDigests {
    facts: Facts,
    /// From this day on a run also reads what comes after it, such as trades that can only be misdated.
    first_unfinished: Day,
}

impl PastDigests {
    pub fn new(ledger: &Ledger) -> Self {
        let market = ledger.market();
        // Every field is named, so that a new one has to be given its place.
        let Snapshot {
            as_of,
            base,
            time_zone,
            calendar,
            // In `prices`:
            prices: _,
            fx: _,
            // In `instruments`:
            instruments: _,
            outlines: _,
            actions: _,
            products: _,
            spreads: _,
            scenarios: _,
            // In `rows`. Of the parameters that is only the decisions' dates, and of power only trades and `green`.
            params: _,
            members: _,
            accounts: _,
            trades: _,
            collateral: _,
            power: _,
            files: _,
            notices: _,
            questions: _,
            confirmed: _,
            // No margin and no doubt rests on these.
            name: _,
            folder: _,
            official: _,
            digest: _,
        } = &*market.loaded;

        let mut facts = Facts::default();
        facts.add(None, ("house", base, time_zone, calendar));
        prices::add(&mut facts, market);
        instruments::add(&mut facts, ledger);
        rows::add(&mut facts, ledger);
        Self {
            facts,
            first_unfinished: market.day().min(*as_of),
        }
    }

    /// None for a day that is not over yet.
    pub fn of(&self, day: Day) -> Option<u128> {
        (day < self.first_unfinished).then(|| self.facts.up_to(day))
    }
}
