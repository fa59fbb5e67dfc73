//! From one day's units of an instrument to another's.

use super::Action;
use crate::domain::Day;

/// The actions between two days, to be applied or, on the way back in time, undone.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Restatement<'a> {
    /// In order of ex-date.
    actions: &'a [Action],
    is_backward: bool,
}

impl<'a> Restatement<'a> {
    /// `all` are one instrument's actions, in order of ex-date. An ex-date is the first day of the new units.
    #[inline]
    pub(super) fn new(all: &'a [Action], from: Day, to: Day) -> Self {
        let start = all.partition_point(|action| action.ex_date <= from.min(to));
        let end = all.partition_point(|action| action.ex_date <= from.max(to));
        Self {
            actions: &all[start..end],
            is_backward: to < from,
        }
    }

    /// The way back.
    pub fn reversed(self) -> Self {
        Self {
            is_backward: !self.is_backward,
            ..self
        }
    }

    /// The actions between the two days, in order of ex-date.
    pub fn actions(self) -> &'a [Action] {
        self.actions
    }

    /// Whether both days have the same units.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.actions.is_empty()
    }

    /// A quantity or a volume: quantity × ratio.
    pub fn quantity(self, quantity: f64) -> f64 {
        self.apply(
            quantity,
            |quantity, action| quantity * action.ratio,
            |quantity, action| quantity / action.ratio,
        )
    }

    /// The price of a trade: (price − dividend) ÷ ratio, since the dividend is due to the buyer.
    pub fn trade_price(self, price: f64) -> f64 {
        self.apply(
            price,
            |price, action| (price - action.dividend) / action.ratio,
            |price, action| price * action.ratio + action.dividend,
        )
    }

    /// A close or a mark: close × (1 − dividend ÷ the last close before) ÷ ratio, which leaves returns as they are.
    pub fn close(self, close: f64) -> f64 {
        self.apply(
            close,
            |close, action| close * action.close_factor,
            |close, action| close / action.close_factor,
        )
    }

    /// A strike, or a range or a charge in price points: points ÷ ratio. A dividend changes no contract.
    pub fn points(self, points: f64) -> f64 {
        self.apply(
            points,
            |points, action| points / action.ratio,
            |points, action| points * action.ratio,
        )
    }

    /// Takes `step` for each action, or on the way back `undo`, from the latest to the earliest.
    #[inline]
    fn apply(
        self,
        value: f64,
        step: impl Fn(f64, &Action) -> f64,
        undo: impl Fn(f64, &Action) -> f64,
    ) -> f64 {
        if self.is_backward {
            self.actions.iter().rfold(value, undo)
        } else {
            self.actions.iter().fold(value, step)
        }
    }
}
