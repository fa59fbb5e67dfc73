//! The tail of a window that moves on by one value at a time.

use std::ops::Range;

use super::{
    order::{self, Confidence, Tail},
    vector,
};

/// If taking the mean out leaves less than this share of the squares, too few of their digits are left.
pub(super) const LEAST_KEPT_SHARE: f64 = 1e-3;

pub(crate) struct RollingTail<'a> {
    values: &'a [f64],
    lookback: usize,
    confidence: &'a Confidence,
    window: Range<usize>,
    /// The largest absolute values in the window, largest first.
    largest: Vec<f64>,
    /// How many of them the cut of a full window needs.
    kept: usize,
    /// The sums of the values in the window, and of their squares.
    sum: f64,
    squares: f64,
}

impl<'a> RollingTail<'a> {
    pub fn new(values: &'a [f64], lookback: usize, confidence: &'a Confidence) -> Self {
        Self {
            values,
            lookback,
            confidence,
            window: 0..0,
            largest: Vec::new(),
            kept: confidence.outside(lookback) + 1,
            sum: 0.0,
            squares: 0.0,
        }
    }

    /// The tail of the window that ends before `end`. The deviation may be a rounding error off that of `exact`.
    pub fn advance(&mut self, end: usize) -> Tail {
        let window = end.saturating_sub(self.lookback)..end;
        let is_next = end == self.window.end + 1;
        let leaving = (window.start > self.window.start).then(|| self.values[self.window.start]);
        self.window = window;

        // Starting afresh whenever a large value leaves also keeps rounding errors from outliving it.
        let large_one_leaves =
            leaving.is_some_and(|leaving| Some(&leaving.abs()) >= self.largest.last());
        if is_next && !large_one_leaves && !self.sum.is_nan() {
            self.exchange(self.values[end - 1], leaving.unwrap_or(0.0));
        } else {
            self.start_afresh();
        }

        let count = self.window.len() as f64;
        let squares_about_mean = self.squares - self.sum * self.sum / count;
        if count < 2.0 || squares_about_mean < LEAST_KEPT_SHARE * self.squares {
            return self.exact();
        }
        let deviation = (squares_about_mean / (count - 1.0)).sqrt();
        Tail::from_parts(self.window.len(), &self.largest, deviation, self.confidence)
    }

    fn exchange(&mut self, entering: f64, leaving: f64) {
        self.sum = self.sum + entering - leaving;
        self.squares = self.squares + entering * entering - leaving * leaving;
        order::keep_largest(&mut self.largest, self.kept, entering.abs());
    }

    fn start_afresh(&mut self) {
        let values = &self.values[self.window.clone()];
        self.largest = order::largest_absolute(values, self.kept);
        self.sum = values.iter().sum();
        self.squares = vector::dot(values, values);
    }

    /// The tail of the current window, worked out from its values alone.
    pub fn exact(&self) -> Tail {
        Tail::of(&self.values[self.window.clone()], self.confidence)
    }
}
