//! One frame of prices, grouped by instrument. Every row of the table passes through the loops here.

use std::borrow::Cow;

use polars::prelude::{Float64Chunked, StringChunked};

use super::{Arrivals, CollectedPrices, DroppedCloses, is_price};
use crate::{
    domain::{Day, InstrumentId, Time},
    snapshot::{
        Problem, Problems,
        ids::KnownInstruments,
        read::{Frame, TableFrame},
        schema::PricesTable,
        stated_terms::StatedTerms,
    },
};

/// Stands in the place of an instrument's position for a row that is no close.
const SKIPPED: u32 = u32::MAX;

/// A price with a time of day.
struct IntradayMark {
    instrument: InstrumentId,
    day: Day,
    time: Time,
    price: f64,
    line: u32,
}

/// The rows of one frame, ready to be handed to each instrument.
pub(super) struct PriceBatch<'a> {
    frame: &'a Frame,
    days: &'a [i32],
    /// NaN where blank.
    closes: Cow<'a, [f64]>,
    /// NaN where blank, and empty if the file has no such column.
    volumes: Cow<'a, [f64]>,
    grouped: GroupedRows,
    /// The rows that an average instrument has in the whole file, where that is known; else 0.
    expected_rows: usize,
    marks: Vec<IntradayMark>,
    implied_vols: Vec<((InstrumentId, Day), f64)>,
    dropped: DroppedCloses,
    stated: StatedTerms,
    problems: Problems,
}

impl<'a> PriceBatch<'a> {
    /// An unknown instrument is a problem only with `check_ids`. None if the frame lacks a required column.
    pub fn new(
        table: &TableFrame<'a, PricesTable>,
        instruments: KnownInstruments<'_>,
        check_ids: bool,
    ) -> Option<Self> {
        let dates = table.days(PricesTable::DATE)?;
        let mut batch = Self {
            frame: table.frame,
            days: dates.downcast_as_array().values(),
            closes: with_nan_for_blanks(table.numbers(PricesTable::CLOSE)),
            volumes: with_nan_for_blanks(table.numbers(PricesTable::VOLUME)),
            grouped: GroupedRows::default(),
            expected_rows: table.frame.file_rows / instruments.rows.len().max(1),
            marks: Vec::new(),
            implied_vols: Vec::new(),
            dropped: DroppedCloses::default(),
            stated: StatedTerms::default(),
            problems: Problems::default(),
        };
        let mut owners = batch.identify(
            table.texts(PricesTable::INSTRUMENT)?,
            instruments,
            check_ids,
        );
        if dates.null_count() > 0 {
            for (owner, date) in owners.iter_mut().zip(dates.iter()) {
                if date.is_none() {
                    *owner = SKIPPED;
                }
            }
        }
        batch.check_currencies(table, instruments, &owners);
        batch.set_aside(table, instruments, &mut owners);
        batch.grouped = GroupedRows::new(&owners, instruments.rows.len());
        Some(batch)
    }

    /// The position of each row's instrument.
    ///
    /// Files repeat one order of instruments day after day. So a row's id is first compared with the one that followed
    /// the previous row's instrument last time, and is looked up only if it differs. What is compared is the 16-byte view
    /// that polars keeps of a string: equal views are equal strings.
    fn identify(
        &mut self,
        ids: &StringChunked,
        instruments: KnownInstruments<'_>,
        check_ids: bool,
    ) -> Vec<u32> {
        #[derive(Clone, Copy)]
        struct Follower {
            view: u128,
            owner: u32,
        }
        let unseen = Follower {
            view: u128::MAX,
            owner: SKIPPED,
        };
        // One for each instrument, and a last one for the start of the frame.
        let mut followers = vec![unseen; instruments.rows.len() + 1];
        let mut previous = instruments.rows.len();
        // A blank's view may be anything.
        let has_blanks = ids.null_count() > 0;

        let views = ids.downcast_as_array().views();
        let mut owners = vec![SKIPPED; views.len()];
        for (row, (owner, view)) in owners.iter_mut().zip(views.iter()).enumerate() {
            let view = view.as_u128();
            let follower = &mut followers[previous];
            if follower.view != view || has_blanks {
                let Some(found) = self.look_up(ids, row, instruments, check_ids) else {
                    continue;
                };
                *follower = Follower {
                    view,
                    owner: found.index() as u32,
                };
            }
            *owner = follower.owner;
            previous = follower.owner as usize;
        }
        owners
    }

    fn look_up(
        &mut self,
        ids: &StringChunked,
        row: usize,
        instruments: KnownInstruments<'_>,
        check_ids: bool,
    ) -> Option<InstrumentId> {
        let id = ids.get(row)?;
        let found = instruments.ids.get(id);
        if found.is_none() && check_ids {
            let Frame { file, lines, .. } = self.frame;
            self.problems.push_with(|| {
                let expected = instruments.ids.expected(id);
                Problem::cell(
                    file,
                    lines.of(row),
                    PricesTable::INSTRUMENT.name(),
                    id,
                    &expected,
                )
            });
        }
        found
    }

    fn check_currencies(
        &mut self,
        table: &TableFrame<'_, PricesTable>,
        instruments: KnownInstruments<'_>,
        owners: &[u32],
    ) {
        let Some(currencies) = table.texts(PricesTable::CURRENCY) else {
            return;
        };
        for (row, (owner, currency)) in owners.iter().zip(currencies.iter()).enumerate() {
            if *owner != SKIPPED {
                self.stated.check(
                    instruments,
                    InstrumentId::from(*owner as usize),
                    (currency, None),
                    self.frame.origin(row),
                );
            }
        }
    }

    /// Takes out the rows that are not plain closes: marks, missing values and closes that are no price.
    fn set_aside(
        &mut self,
        table: &TableFrame<'_, PricesTable>,
        instruments: KnownInstruments<'_>,
        owners: &mut [u32],
    ) {
        let implied_vols = with_nan_for_blanks(table.numbers(PricesTable::IMPLIED_VOL));
        let times = table.times(PricesTable::TIME);
        if implied_vols.is_empty() && times.is_none() && all_positive(&self.closes) {
            return;
        }
        for (row, owner) in owners.iter_mut().enumerate() {
            if *owner == SKIPPED {
                continue;
            }
            let instrument = InstrumentId::from(*owner as usize);
            let day = Day(self.days[row]);
            let price = self.closes[row];
            let time = times.and_then(|times| times.get(row)).map(Time);
            if let Some(&implied_vol) = implied_vols.get(row)
                && implied_vol > 0.0
                && time.is_none()
            {
                self.implied_vols.push(((instrument, day), implied_vol));
            }
            if price.is_nan() {
                *owner = SKIPPED;
            } else if !is_price(instruments.row(instrument).kind, price) {
                let first = Some(self.frame.origin(row));
                self.dropped.add(DroppedCloses { count: 1, first });
                *owner = SKIPPED;
            } else if let Some(time) = time {
                let line = self.frame.lines.of(row);
                self.marks.push(IntradayMark {
                    instrument,
                    day,
                    time,
                    price,
                    line,
                });
                *owner = SKIPPED;
            }
        }
    }

    /// Adds the closes of the instrument at a position to those that it has.
    pub fn append_to(&self, instrument: usize, arrivals: &mut Arrivals) {
        let rows = self.grouped.of(instrument);
        if rows.is_empty() {
            return;
        }
        let rows = rows.iter().map(|row| *row as usize);
        let has_volumes = !self.volumes.is_empty();
        if arrivals.days.is_empty() {
            arrivals.days.reserve_exact(self.expected_rows);
            arrivals.closes.reserve_exact(self.expected_rows);
            if has_volumes {
                arrivals.volumes.reserve_exact(self.expected_rows);
            }
        }
        if has_volumes {
            arrivals.volumes.resize(arrivals.closes.len(), f64::NAN);
            arrivals
                .volumes
                .extend(rows.clone().map(|row| self.volumes[row]));
        }
        arrivals.days.extend(rows.clone().map(|row| self.days[row]));
        arrivals.closes.extend(rows.map(|row| self.closes[row]));
    }

    /// Moves everything but the closes into the table's totals.
    pub fn hand_over(self, collected: &mut CollectedPrices) {
        collected.problems.append(self.problems);
        collected.dropped.add(self.dropped);
        collected.stated.append(self.stated);
        for (key, implied_vol) in self.implied_vols {
            // Of two volatilities for one close, the larger: the order of rows must not matter.
            let known = collected.implied_vols.entry(key).or_insert(implied_vol);
            *known = known.max(implied_vol);
        }
        for mark in self.marks {
            let earlier = collected
                .marks
                .insert((mark.instrument, mark.day, mark.time), mark.price);
            if earlier.is_some_and(|earlier| earlier != mark.price) {
                collected.problems.push(Problem::cell(
                    &self.frame.file,
                    mark.line,
                    PricesTable::CLOSE.name(),
                    &mark.price.to_string(),
                    "one mark for each time",
                ));
            }
        }
    }
}

/// The rows that are closes, sorted by instrument with a counting sort. Each instrument's keep their order.
#[derive(Default)]
struct GroupedRows {
    rows: Vec<u32>,
    /// Where each instrument's rows end, and the next one's start.
    ends: Vec<u32>,
}

impl GroupedRows {
    fn new(owners: &[u32], instruments: usize) -> Self {
        let mut counts = vec![0_u32; instruments];
        for &owner in owners {
            if owner != SKIPPED {
                counts[owner as usize] += 1;
            }
        }
        // Each instrument's end begins at its start, and moves on as its rows are placed.
        let mut ends = Vec::with_capacity(instruments);
        let mut total = 0;
        for count in counts {
            ends.push(total);
            total += count;
        }
        let mut rows = vec![0; total as usize];
        for (row, &owner) in (0..).zip(owners) {
            if owner != SKIPPED {
                let end = &mut ends[owner as usize];
                rows[*end as usize] = row;
                *end += 1;
            }
        }
        Self { rows, ends }
    }

    fn of(&self, instrument: usize) -> &[u32] {
        let start = if instrument == 0 {
            0
        } else {
            self.ends[instrument - 1]
        };
        &self.rows[start as usize..self.ends[instrument] as usize]
    }
}

/// Folds with `&` rather than stop at the first failure, so that it compiles to vector instructions.
fn all_positive(closes: &[f64]) -> bool {
    closes.iter().fold(true, |all, close| all & (*close > 0.0))
}

/// Borrows a column that has no blanks. An absent column is empty.
fn with_nan_for_blanks(column: Option<&Float64Chunked>) -> Cow<'_, [f64]> {
    let Some(column) = column else {
        return Cow::default();
    };
    match column.cont_slice() {
        Ok(values) => Cow::Borrowed(values),
        Err(_) => column
            .iter()
            .map(|value| value.unwrap_or(f64::NAN))
            .collect(),
    }
}
