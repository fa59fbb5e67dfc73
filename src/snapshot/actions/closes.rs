//! Putting each of an instrument's closes into the units of its own day, and finding its actions' factors.

use std::sync::Arc;

use super::{Action, Restatement};
use crate::{
    domain::{Day, InstrumentId, Time},
    snapshot::{History, Prices},
};

/// What earlier closes are multiplied by: (1 − dividend ÷ the last close before) ÷ ratio.
fn close_factor(action: &Action, last_close: f64) -> f64 {
    if action.dividend == 0.0 {
        return action.ratio.recip();
    }
    (1.0 - action.dividend / last_close) / action.ratio
}

/// A dividend that would leave nothing of the share.
pub(super) struct ExcessiveDividend {
    pub action: Action,
    pub last_close: f64,
}

/// Gives an instrument its closes as they were traded, and each of its `actions` its factor.
pub(super) fn settle(
    prices: &mut Prices,
    id: InstrumentId,
    actions: &mut [Action],
) -> Result<(), ExcessiveDividend> {
    let days = prices.days.clone();
    let mut draft = HistoryDraft::new(prices.of(id), &days);
    for action in actions.iter().rev() {
        if action.prices_adjusted {
            let factor = draft.restore(action);
            restore_marks(prices, id, action.ex_date, factor);
        }
    }
    for place in 0..actions.len() {
        let action = actions[place];
        let Some(last_close) = draft.last_close_before(action.ex_date, &actions[..place]) else {
            continue;
        };
        if action.dividend > 0.0 && action.dividend >= last_close {
            return Err(ExcessiveDividend { action, last_close });
        }
        let factor = close_factor(&action, last_close);
        actions[place].close_factor = factor;
        draft.repeat_from(action.ex_date, last_close * factor);
    }
    prices.histories[id.index()] = Arc::new(draft.finish());
    Ok(())
}

/// Divides the marks before an ex-date by the factor that the file has in them.
fn restore_marks(prices: &mut Prices, id: InstrumentId, ex_date: Day, factor: f64) {
    let earlier = (id, Day::FIRST, Time(0))..(id, ex_date, Time(0));
    for (_, mark) in prices.marks.range_mut(earlier) {
        *mark /= factor;
    }
}

/// A history that is being changed.
struct HistoryDraft<'a> {
    first: usize,
    /// The clearing days from that of the first close on.
    days: &'a [Day],
    closes: Vec<f64>,
    /// One for each close.
    repeated: Vec<bool>,
    volumes: Vec<f64>,
}

impl<'a> HistoryDraft<'a> {
    fn new(history: &History, all_days: &'a [Day]) -> Self {
        let mut repeated = history.repeated.clone();
        repeated.resize(history.closes.len(), false);
        Self {
            first: history.first,
            days: &all_days[history.first..],
            closes: history.closes.clone(),
            repeated,
            volumes: history.volumes.clone(),
        }
    }

    fn days_before(&self, day: Day) -> usize {
        self.days.partition_point(|known| *known < day)
    }

    fn closes_before(&self, day: Day) -> usize {
        self.days_before(day).min(self.closes.len())
    }

    /// Takes an action out of the closes and volumes before its ex-date. Gives the factor that the closes had.
    ///
    /// The file's last close before is (traded − dividend) ÷ ratio, which tells what was traded.
    fn restore(&mut self, action: &Action) -> f64 {
        let count = self.closes_before(action.ex_date);
        let Some(adjusted) = self.closes[..count].last() else {
            return action.ratio.recip();
        };
        let factor = close_factor(action, adjusted * action.ratio + action.dividend);
        for close in &mut self.closes[..count] {
            *close /= factor;
        }
        for volume in self.volumes.iter_mut().take(count) {
            *volume /= action.ratio;
        }
        factor
    }

    /// The last close before an ex-date, in the units that the `earlier` actions have left.
    fn last_close_before(&self, ex_date: Day, earlier: &[Action]) -> Option<f64> {
        let last = self.closes_before(ex_date).checked_sub(1)?;
        let since = Restatement::new(earlier, self.days[last], ex_date);
        Some(since.close(self.closes[last]))
    }

    /// Gives `close` to the days from an ex-date until the next close of the instrument's own.
    fn repeat_from(&mut self, ex_date: Day, close: f64) {
        let start = self.days_before(ex_date);
        // An option's history ends with its last close, which stands for all later days. It has to reach the new units.
        if start < self.days.len()
            && start >= self.closes.len()
            && let Some(&last) = self.closes.last()
        {
            self.closes.resize(start + 1, last);
            self.repeated.resize(start + 1, true);
        }
        let from_the_ex_date = self.closes.iter_mut().zip(&self.repeated).skip(start);
        for (repeat, _) in from_the_ex_date.take_while(|(_, is_repeat)| **is_repeat) {
            *repeat = close;
        }
    }

    fn finish(mut self) -> History {
        if !self.repeated.contains(&true) {
            self.repeated.clear();
        }
        if !self.volumes.is_empty() {
            self.volumes.resize(self.closes.len(), f64::NAN);
        }
        History::new(self.first, self.closes, self.repeated, self.volumes)
    }
}
