//! A snapshot as one run sees it: nothing dated later is reachable from here.

use std::sync::Arc;

use super::{History, MemberTerms, Snapshot};
use crate::{domain::*, math::bond::Flows};

#[derive(Clone)]
pub(crate) struct Market {
    pub snapshot: Arc<Snapshot>,
    pub moment: Moment,
    /// The last clearing day up to the run's day.
    pub t: Option<usize>,
    rates: Arc<[(Currency, f64)]>,
    /// Other days that positions are valued on: the first that has a price. Histories stay this market's.
    valued_on: Vec<Arc<Self>>,
}

impl Market {
    pub fn new(snapshot: Arc<Snapshot>, moment: Moment) -> Self {
        let t = snapshot.prices.t_of(moment.day);
        let day = t.map_or(moment.day, |t| snapshot.prices.days[t]);
        let currencies = std::iter::once(snapshot.base)
            .chain(snapshot.fx.rates.iter().map(|(currency, _)| *currency));
        let rates = currencies
            .filter_map(|currency| Some((currency, snapshot.fx.on(currency, day)?.1)))
            .collect();
        Self {
            snapshot,
            moment,
            t,
            rates,
            valued_on: Vec::new(),
        }
    }

    /// This market with the prices of another day, and those of `fallback` where that day has none.
    pub fn valued_like(&self, prices: &Self, fallback: Arc<Self>) -> Self {
        Self {
            valued_on: vec![Arc::new(prices.clone()), fallback],
            ..self.clone()
        }
    }

    pub fn with_rates(self, rate: impl Fn(Currency) -> Option<f64>) -> Self {
        let currencies = std::iter::once(self.snapshot.base)
            .chain(self.snapshot.fx.rates.iter().map(|(currency, _)| *currency));
        Self {
            rates: currencies
                .filter_map(|currency| Some((currency, rate(currency)?)))
                .collect(),
            ..self.clone()
        }
    }

    /// The market that an instrument's price comes from.
    pub fn pricing(&self, instrument: InstrumentId) -> &Self {
        self.valued_on
            .iter()
            .find(|market| market.price(instrument).is_ok())
            .map_or(self, |market| market)
    }

    /// The price before a what-if's shock, if there was one.
    pub fn unshocked(&self, instrument: InstrumentId) -> Option<f64> {
        let (market, unshocked) = (self.pricing(instrument), &self.snapshot.prices.unshocked);
        unshocked.first_key_value()?;
        let (day, time) = market
            .mark(instrument)
            .map_or((market.price_day(), None), |(time, _)| {
                (market.day(), Some(time))
            });
        unshocked.get(&(instrument, day, time)).copied()
    }

    /// The final run of clearing day `t`.
    pub fn at(&self, t: usize) -> Self {
        Self::new(
            self.snapshot.clone(),
            Moment::end_of(self.snapshot.prices.days[t]),
        )
    }

    pub fn day(&self) -> Day {
        self.moment.day
    }

    /// The clearing days up to and including the day.
    pub fn days(&self) -> &[Day] {
        &self.snapshot.prices.days[..self.t.map_or(0, |t| t + 1)]
    }

    /// The day that prices are from.
    pub fn price_day(&self) -> Day {
        self.days().last().copied().unwrap_or(self.day())
    }

    /// The clearing day before the one that prices are from. Where only power trades, every day is one.
    pub fn previous(&self) -> Option<Self> {
        if self.snapshot.prices.days.is_empty() {
            return Some(Self::new(
                self.snapshot.clone(),
                Moment::end_of(self.day() - 1),
            ));
        }
        Some(self.at(self.t?.checked_sub(1)?))
    }

    pub fn history(&self, instrument: InstrumentId) -> &History {
        self.snapshot.prices.of(instrument)
    }

    pub fn closes(&self, instrument: InstrumentId) -> &[f64] {
        self.t
            .map_or(&[], |t| self.history(instrument).closes_to(t))
    }

    pub fn close(&self, instrument: InstrumentId) -> Option<f64> {
        self.closes(instrument).last().copied()
    }

    /// In an intraday run, the day's latest mark up to the cut-off.
    pub fn mark(&self, instrument: InstrumentId) -> Option<(Time, f64)> {
        let (day, cut_off) = (self.day(), self.moment.run.cut_off()?);
        let marks = self
            .snapshot
            .prices
            .marks
            .range((instrument, day, Time(0))..=(instrument, day, cut_off));
        marks.map(|((.., time), mark)| (*time, *mark)).next_back()
    }

    /// What a position is valued at: the mark where there is one, else the close.
    pub fn price(&self, instrument: InstrumentId) -> Result<f64, String> {
        let market = self.pricing(instrument);
        let price = market
            .mark(instrument)
            .map(|(_, mark)| mark)
            .or_else(|| market.close(instrument));
        price.ok_or_else(|| {
            format!(
                "{} has no price up to {}",
                self.snapshot[instrument].id,
                self.day()
            )
        })
    }

    /// What is left of a bond on the day of its price.
    pub fn flows(&self, instrument: InstrumentId) -> Result<Flows, String> {
        let id = &self.snapshot[instrument].id;
        let bond = self.snapshot[instrument]
            .bond
            .ok_or_else(|| format!("{id} needs a coupon and a maturity to be repriced"))?;
        let market = self.pricing(instrument);
        let day = if market.mark(instrument).is_some() {
            market.day()
        } else {
            market.price_day()
        };
        bond.on(day)
            .ok_or_else(|| format!("{id} matured on {}, and has no yield", bond.maturity))
    }

    /// A bond's yield on each day of its history; nothing for any other instrument.
    pub fn yields(&self, instrument: InstrumentId) -> &[f64] {
        let (Some(t), Some(bond)) = (self.t, &self.snapshot[instrument].bond) else {
            return &[];
        };
        self.history(instrument)
            .yields_to(t, bond, &self.snapshot.prices.days)
    }

    /// Clearing days since the instrument last had a close of its own.
    pub fn age(&self, instrument: InstrumentId) -> Option<usize> {
        Some(self.t? - self.history(instrument).last_own(self.t?)?)
    }

    /// Units of `currency` per one of the base.
    pub fn rate(&self, currency: Currency) -> Result<f64, String> {
        let rate = self
            .rates
            .iter()
            .find(|(known, _)| *known == currency)
            .map(|(_, rate)| *rate);
        rate.ok_or_else(|| format!("{currency} has no FX rate up to {}", self.price_day()))
    }

    /// Whether the account's member issued an instrument. Letter case plays no part, and before the member's first row
    /// that row's issuer id holds: to miss an own issue would lower a margin.
    pub fn is_own_issue(&self, account: AccountId, instrument: InstrumentId) -> bool {
        let Some(issuer) = &self.snapshot[instrument].issuer else {
            return false;
        };
        let terms = &self.snapshot[self.snapshot[account].member].terms;
        let own = terms
            .on(self.day())
            .or(terms.first())
            .and_then(|terms| terms.issuer.as_ref());
        own.is_some_and(|own| {
            own.chars()
                .flat_map(char::to_lowercase)
                .eq(issuer.chars().flat_map(char::to_lowercase))
        })
    }

    pub fn terms(&self, account: AccountId) -> &MemberTerms {
        self.snapshot[self.snapshot[account].member].on(self.day())
    }
}
