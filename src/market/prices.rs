//! A market's prices.

use super::{history::PriceHistory, view::Market};
use crate::{domain::*, math::bond::Flows, snapshot::Prices};

impl Market {
    /// An instrument's closes and volumes so far, in the units of the day.
    pub fn history(&self, instrument: InstrumentId) -> PriceHistory<'_> {
        let actions = self.loaded.actions.of(instrument);
        let as_traded = self.prices.of(instrument);
        let adjusted = as_traded.in_units_of(self.day(), actions, &self.prices.days);
        PriceHistory::new(adjusted, self.t())
    }

    pub fn closes(&self, instrument: InstrumentId) -> &[f64] {
        self.history(instrument).closes()
    }

    pub fn close(&self, instrument: InstrumentId) -> Option<f64> {
        self.closes(instrument).last().copied()
    }

    /// The last close before the day, in the units of the day.
    ///
    /// A what-if's shock is a move of the day, even where it has to stand in that close.
    pub fn previous_close(&self, instrument: InstrumentId) -> Option<f64> {
        let t = self.t_of(self.day() - 1)?;
        let before_a_shock = self
            .prices
            .unshocked
            .get(&(instrument, self.days()[t], None));
        match before_a_shock {
            Some(close) if Some(t) == self.t() => Some(
                self.units_from(instrument, Some(self.days()[t]))
                    .close(*close),
            ),
            _ => self.history(instrument).close_on(t),
        }
    }

    /// In an intraday run, the day's latest mark up to the cut-off.
    pub fn mark(&self, instrument: InstrumentId) -> Option<(Time, f64)> {
        let cut_off = self.moment.cut_off?;
        let so_far = (instrument, self.day(), Time(0))..=(instrument, self.day(), cut_off);
        let ((.., time), mark) = self.prices.marks.range(so_far).next_back()?;
        Some((*time, *mark))
    }

    /// What a position is valued at: the mark where there is one, else the close.
    pub fn price(&self, instrument: InstrumentId) -> Result<f64, Unvalued> {
        self.check_units(instrument)?;
        let market = self.pricing(instrument);
        match market.own_price(instrument) {
            Some(price) if price.is_nan() => Err(Unvalued::NotANumber),
            Some(price) => Ok(self.units_from(instrument, Some(market.day())).close(price)),
            None => Err(Unvalued::NoPrice {
                instrument: self[instrument].id.clone(),
                day: self.day(),
            }),
        }
    }

    fn own_price(&self, instrument: InstrumentId) -> Option<f64> {
        let mark = self.mark(instrument).map(|(_, mark)| mark);
        mark.or_else(|| self.close(instrument))
    }

    /// The market that an instrument's price comes from: this one, unless it is valued like another day.
    pub fn pricing(&self, instrument: InstrumentId) -> &Self {
        let mut others = self.valued_on.iter();
        let priced = others.find(|market| market.own_price(instrument).is_some());
        priced.map_or(self, |market| market)
    }

    /// The price before a what-if's shock, if there was one.
    pub fn unshocked(&self, instrument: InstrumentId) -> Option<f64> {
        if self.prices.unshocked.is_empty() {
            return None;
        }
        let market = self.pricing(instrument);
        let key = match market.mark(instrument) {
            Some((time, _)) => (instrument, market.day(), Some(time)),
            None => (instrument, market.price_day(), None),
        };
        let (_, day, _) = key;
        let price = self.prices.unshocked.get(&key)?;
        Some(self.units_from(instrument, Some(day)).close(*price))
    }

    /// The volatility that the `prices` table gives for an option, on the day of its price.
    pub fn given_volatility(&self, option: InstrumentId) -> Option<f64> {
        let day = self.pricing(option).price_day();
        self.prices.implied_vols.get(&(option, day)).copied()
    }

    /// Clearing days since the instrument last had a close of its own.
    pub fn age(&self, instrument: InstrumentId) -> Option<usize> {
        Some(self.t()? - self.history(instrument).last_own()?)
    }

    /// What is left of a bond on the day of its price.
    pub fn flows(&self, instrument: InstrumentId) -> Result<Flows, Unvalued> {
        let id = &self[instrument].id;
        let Some(bond) = self[instrument].bond else {
            return Err(Unvalued::NoBondTerms {
                instrument: id.clone(),
            });
        };
        let market = self.pricing(instrument);
        let day = match market.mark(instrument) {
            Some(_) => market.day(),
            None => market.price_day(),
        };
        bond.on(day).ok_or_else(|| Unvalued::Matured {
            instrument: id.clone(),
            maturity: bond.maturity,
        })
    }

    /// A bond's yield on each day of its history; nothing for any other instrument.
    pub fn yields(&self, instrument: InstrumentId) -> &[f64] {
        let (Some(t), Some(bond)) = (self.t(), &self[instrument].bond) else {
            return &[];
        };
        self.prices
            .of(instrument)
            .yields_to(t, bond, &self.prices.days)
    }

    /// A copy of this market as it would be if its closes were mended.
    pub fn with_mended_closes(&self, mends: &[Mend]) -> Self {
        let mut prices = Prices::clone(&self.prices);
        for mend in mends {
            match *mend {
                Mend::Drop(id, ref days) => prices.drop_closes(id, days.clone()),
                Mend::Level(id, t) => {
                    let history = self.history(id);
                    if let (Some(before), Some(after)) =
                        (history.close_on(t - 1), history.close_on(t))
                    {
                        prices.scale_closes_before(id, t, after / before);
                    }
                }
            }
        }
        self.with_prices(&prices.into())
    }

    /// A copy of this market in which each of `moves` has changed the day's marks and close.
    pub fn with_moved_prices<'a>(&self, moves: impl IntoIterator<Item = PriceMove<'a>>) -> Self {
        let Some(t) = self.t() else {
            return self.clone();
        };
        let mut prices = self.prices.arc().clone();
        for PriceMove {
            instrument,
            new_price,
            volatility,
        } in moves
        {
            let prices = std::sync::Arc::make_mut(&mut prices);
            if let Some(volatility) = volatility {
                prices
                    .implied_vols
                    .insert((instrument, self.price_day()), volatility);
            }
            let since_close = self.units_from(instrument, Some(self.price_day()));
            prices.shock(instrument, self.day(), t, since_close, new_price);
        }
        self.with_prices(&prices)
    }
}

/// What would be done to an instrument's closes if a doubt about them were right. It is never about the first.
pub(crate) enum Mend {
    /// The closes of these clearing days are taken as missing.
    Drop(InstrumentId, std::ops::Range<usize>),
    /// The jump on this clearing day is taken out of all earlier closes, as for a split.
    Level(InstrumentId, usize),
}

/// What a what-if or a scenario does to one instrument.
pub(crate) struct PriceMove<'a> {
    pub instrument: InstrumentId,
    /// From each of the day's prices to the one that takes its place.
    pub new_price: Box<dyn Fn(f64) -> f64 + 'a>,
    /// An option's volatility after the move.
    pub volatility: Option<f64>,
}
