//! The tail of a window that moves on by one value at a time.

use std::ops::Range;

use super::order::{self, Confidence, Tail};

pub(crate) struct RollingTail<'a> {
    values: &'a [f64],
    lookback: usize,
    confidence: &'a Confidence,
    window: Range<usize>,
    /// As many as the cut of a full window needs, largest first.
    largest: Vec<f64>,
    kept: usize,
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
        let (before, now) = (self.window.clone(), end.saturating_sub(self.lookback)..end);
        let leaving = (now.start > before.start).then(|| self.values[before.start]);
        self.window = now;
        // Starting afresh whenever a large value leaves also keeps rounding errors from outliving it.
        if end != before.end + 1
            || leaving.is_some_and(|leaving| Some(&leaving.abs()) >= self.largest.last())
        {
            let window = &self.values[self.window.clone()];
            (self.largest, self.sum, self.squares) = (
                order::largest_absolute(window, self.kept),
                window.iter().sum(),
                super::vector::dot(window, window),
            );
        } else {
            let (entering, leaving) = (self.values[end - 1], leaving.unwrap_or(0.0));
            (self.sum, self.squares) = (
                self.sum + entering - leaving,
                self.squares + entering * entering - leaving * leaving,
            );
            order::keep_largest(&mut self.largest, self.kept, entering.abs());
        }
        let count = self.window.len() as f64;
        let spread = self.squares - self.sum * self.sum / count;
        if count < 2.0 || spread < 1e-3 * self.squares {
            return self.exact();
        }
        Tail::from_parts(
            self.window.len(),
            &self.largest,
            (spread / (count - 1.0)).sqrt(),
            self.confidence,
        )
    }

    pub fn exact(&self) -> Tail {
        Tail::of(&self.values[self.window.clone()], self.confidence)
    }
}
