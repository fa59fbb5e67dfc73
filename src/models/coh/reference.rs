//! The reference model: two principal components, and the grid of their joint scenarios.

use std::sync::OnceLock;

use super::{
    CENTRE, COLUMNS, Grid, ROWS, Underlying, ewma::Ewmas, grid::Exposure, portfolio::Portfolio,
    range::Range,
};
use crate::{
    math::{eigen, vector::vectorised},
    params::{CohGroup, Group, PcaScope},
    snapshot::Market,
};

/// An underlying's place in the reference model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Loading {
    pub beta: [f64; 2],
    pub residual: f64,
}

/// The model fitted to a list of underlyings.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fit {
    pub eigenvalues: [f64; 2],
    /// In the order of that list; none for an unmodelled underlying.
    pub loadings: Vec<Option<Loading>>,
}

impl Fit {
    fn new(ewmas: &Ewmas, underlyings: impl Iterator<Item = Underlying>) -> Self {
        let all: Vec<&[f64]> = underlyings
            .map(|underlying| ewmas.get(underlying).standardised.as_slice())
            .collect();
        let modelled: Vec<&[f64]> = all
            .iter()
            .copied()
            .filter(|series| !series.is_empty())
            .collect();
        let eigen::Components { values, loadings } = eigen::leading_two(&modelled);
        let mut loadings = loadings.into_iter().map(|beta| {
            let explained = values[0] * beta[0].powi(2) + values[1] * beta[1].powi(2);
            Loading {
                beta,
                residual: (1.0 - explained).max(0.0).sqrt(),
            }
        });
        Self {
            eigenvalues: values,
            loadings: all
                .iter()
                .map(|series| {
                    if series.is_empty() {
                        None
                    } else {
                        loadings.next()
                    }
                })
                .collect(),
        }
    }

    /// The correlation of an underlying with each reference.
    pub fn correlations(&self, loading: &Loading) -> [f64; 2] {
        [0, 1].map(|rank| loading.beta[rank] * self.eigenvalues[rank].sqrt())
    }
}

/// Fits each account's groups, to its own underlyings or to the market's.
pub(crate) struct Fitter {
    scope: PcaScope,
    markets: [OnceLock<(Vec<Underlying>, Fit)>; 3],
}

impl Fitter {
    pub fn new(scope: PcaScope) -> Self {
        Self {
            scope,
            markets: Default::default(),
        }
    }

    pub fn fit(&self, market: &Market, ewmas: &Ewmas, portfolio: &Portfolio, group: Group) -> Fit {
        let held = portfolio.groups[group as usize]
            .iter()
            .map(|holding| holding.underlying);
        if self.scope == PcaScope::Account || held.len() == 0 {
            return Fit::new(ewmas, held);
        }
        let (all, fit) = self.markets[group as usize].get_or_init(|| {
            let snapshot = &market.snapshot;
            let primaries = snapshot.instrument_ids().filter(|id| {
                snapshot[*id].relation.is_none() && !snapshot[*id].kind.is_derivative()
            });
            let currencies = snapshot
                .fx
                .rates
                .iter()
                .map(|(currency, _)| Underlying::Currency(*currency));
            let all: Vec<_> = primaries
                .map(Underlying::Instrument)
                .chain(currencies)
                .filter(|one| one.group(snapshot) == group)
                .collect();
            let fit = Fit::new(ewmas, all.iter().copied());
            (all, fit)
        });
        Fit {
            eigenvalues: fit.eigenvalues,
            loadings: held
                .map(|one| fit.loadings[all.binary_search(&one).ok()?])
                .collect(),
        }
    }
}

/// How far each reference goes: R1 in the top row, and R2 in the right column.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axes(pub [f64; 2]);

impl Axes {
    pub fn new(eigenvalues: [f64; 2], params: &CohGroup) -> Self {
        Self([
            params.pc1_sigmas * eigenvalues[0].sqrt(),
            params.pc2_sigmas * eigenvalues[1].sqrt(),
        ])
    }

    /// R1 and R2 in a cell.
    pub fn at(self, (row, column): (usize, usize)) -> [f64; 2] {
        [
            self.0[0] * (1.0 - row as f64 / CENTRE as f64),
            self.0[1] * (column as f64 / 2.0 - 1.0),
        ]
    }
}

/// Where one scenario of the references puts an underlying: the upper end, then the lower.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    /// β1 R1 + β2 R2
    pub centre: f64,
    pub moves: [f64; 2],
    pub rows: [usize; 2],
}

impl Interval {
    pub fn new(
        range: &Range,
        loading: &Loading,
        references: [f64; 2],
        residual_sigmas: f64,
    ) -> Self {
        let centre = loading.beta[0] * references[0] + loading.beta[1] * references[1];
        let reach = residual_sigmas * loading.residual;
        let moves = [centre + reach, centre - reach]
            .map(|z| range.relative_move(range.sigma * (z + range.mean)));
        Self {
            centre,
            moves,
            rows: moves.map(|relative| range.nearest_row(relative)),
        }
    }
}

/// Rows padded to a whole number of vectors.
const PADDED: usize = 24;

/// The reference grid while it is summed, column by column.
#[derive(Clone, Copy, Default)]
pub(crate) struct Sums([[f64; PADDED]; COLUMNS]);

impl Sums {
    pub fn grid(&self) -> Grid {
        std::array::from_fn(|row| std::array::from_fn(|column| self.0[column][row]))
    }
}

/// Adds a holding's P/L in the base currency to every cell: with the residual interval, and without it.
pub(crate) fn contribute(
    sums: &mut [Sums; 2],
    exposure: &Exposure<'_>,
    loading: Option<&Loading>,
    axes: Axes,
    residual_sigmas: f64,
) {
    let range = &*exposure.range;
    let Some(loading) = loading else {
        let worst_case = exposure.worst_case();
        return sums
            .iter_mut()
            .flat_map(|sums| sums.0.as_flattened_mut())
            .for_each(|cell| *cell -= worst_case);
    };
    let slopes = [0, 1].map(|rank| range.sigma * loading.beta[rank] * axes.0[rank]);
    let reach = range.sigma * residual_sigmas * loading.residual;
    // The short cut multiplies exponentials, which must not overflow.
    match exposure
        .linear_value()
        .filter(|_| slopes[0].abs() + slopes[1].abs() + reach < 200.0)
    {
        Some(value) => contribute_straight(sums, value / range.rate, range, slopes, reach),
        None => contribute_any(sums, exposure, loading, axes, residual_sigmas),
    }
}

/// The method as it is written.
pub(super) fn contribute_any(
    sums: &mut [Sums; 2],
    exposure: &Exposure<'_>,
    loading: &Loading,
    axes: Axes,
    residual_sigmas: f64,
) {
    let worst: [f64; ROWS] =
        std::array::from_fn(|row| exposure.worst_in_row(row) / exposure.range.rate);
    for (sums, residual_sigmas) in sums.iter_mut().zip([residual_sigmas, 0.0]) {
        for (column, cells) in sums.0.iter_mut().enumerate() {
            for (row, cell) in cells.iter_mut().enumerate().take(ROWS) {
                let [upper, lower] = Interval::new(
                    &exposure.range,
                    loading,
                    axes.at((row, column)),
                    residual_sigmas,
                )
                .rows;
                *cell += worst[upper..=lower]
                    .iter()
                    .copied()
                    .fold(f64::INFINITY, f64::min);
            }
        }
    }
}

vectorised! {
    /// The same for a straight P/L. Only the end that loses matters, and exp(a + b) = exp(a) exp(b) leaves four
    /// exponentials in place of 420.
    fn contribute_straight(sums: &mut [Sums; 2], value: f64, range: &Range, slopes: [f64; 2], reach: f64) {
        const STEPS: f64 = CENTRE as f64;
        let (up, across) = ((slopes[0] / STEPS).exp(), (slopes[1] / 2.0).exp());
        let (down, back) = (up.recip(), across.recip());
        let mut by_row = [1.0; PADDED];
        let (mut above, mut below) = (1.0, 1.0);
        for step in 1..=CENTRE {
            (above, below) = (above * up, below * down);
            (by_row[CENTRE - step], by_row[CENTRE + step]) = (above, below);
        }
        let by_column = [back * back, back, 1.0, across, across * across];
        let drift = range.sigma * range.mean;
        let ends = [(drift - reach.copysign(value)).exp(), drift.exp()];
        let (steps_up, steps_down) = (STEPS / range.move_up, STEPS / range.move_down);
        let (gain, loss) = (value * range.move_up / STEPS, -value * range.move_down / STEPS);
        for (sums, end) in sums.iter_mut().zip(ends) {
            for (cells, by_column) in sums.0.iter_mut().zip(by_column) {
                let growth = end * by_column;
                for row in 0..PADDED {
                    let relative = by_row[row] * growth - 1.0;
                    let (scale, step) = if relative > 0.0 { (steps_up, gain) } else { (steps_down, loss) };
                    let steps = (relative.abs() * scale + 0.5).floor();
                    cells[row] += step * if steps < STEPS { steps } else { STEPS };
                }
            }
        }
    }
}
