//! An account's haircuts, add-ons and requirement.

use std::sync::Arc;

use super::{
    COLUMNS, Grid, ROWS, Underlying,
    addons::{self, Liquidity},
    grid::{Exposure, lowest_cell},
    large_position::LargePosition,
    portfolio::{Portfolio, Role},
    range::Universe,
    reference::{self, Axes, Fit, Interval, Loading, Sums},
};
use crate::{domain::*, params::Group};

#[derive(Clone, Debug)]
pub(crate) struct GroupMargin {
    pub group: Group,
    pub axes: Axes,
    /// The reference grid, in the base currency.
    pub grid: Grid,
    pub worst_cell: (usize, usize),
    pub haircut: f64,
    /// The haircut with no residual interval.
    pub direct_haircut: f64,
    pub worst_cases: f64,
    pub crash: f64,
}

/// Amounts are in the base currency, and not rounded.
#[derive(Clone)]
pub(crate) struct Margin {
    pub universe: Arc<Universe>,
    pub portfolio: Arc<Portfolio>,
    /// By `Group`.
    pub fits: Arc<[Fit; 3]>,
    /// The groups that hold anything.
    pub groups: Vec<GroupMargin>,
    pub equal_spread: f64,
    pub liquidity: f64,
    /// Instruments that never had a volume, so that their liquidity was not assessed.
    pub unassessed: Vec<InstrumentId>,
    /// The member's, once `financial_resources` is set.
    pub member_stress: Option<Arc<LargePosition>>,
}

/// One underlying of an account, as a report shows it.
pub(crate) struct Line<'a> {
    pub group: &'a GroupMargin,
    pub exposure: Exposure<'a>,
    pub loading: Option<Loading>,
    residual_sigmas: f64,
}

impl Margin {
    pub fn new(
        universe: &Arc<Universe>,
        portfolio: &Arc<Portfolio>,
        fits: &Arc<[Fit; 3]>,
    ) -> Result<Self, String> {
        let spread_bases = portfolio
            .holdings()
            .map(|holding| addons::spread_base(universe, holding));
        let mut margin = Self {
            universe: universe.clone(),
            portfolio: portfolio.clone(),
            fits: fits.clone(),
            groups: Vec::new(),
            equal_spread: spread_bases.sum::<Result<f64, String>>()? * universe.params.equal_spread,
            liquidity: 0.0,
            unassessed: Vec::new(),
            member_stress: None,
        };
        for &group in Group::ALL
            .iter()
            .filter(|group| !portfolio.groups[**group as usize].is_empty())
        {
            margin.add_group(group)?;
        }
        // Written so that NaN fails too.
        let sound = margin.initial_margin() < Money::LIMIT && margin.hcu() < Money::LIMIT;
        if sound {
            Ok(margin)
        } else {
            Err(format!(
                "its margin is over the limit of {}",
                text::number(Money::LIMIT)
            ))
        }
    }

    fn add_group(&mut self, group: Group) -> Result<(), String> {
        let (params, fit) = (self.universe.params.of(group), &self.fits[group as usize]);
        let axes = Axes::new(fit.eigenvalues, params);
        let (mut sums, mut worst_cases, mut crash) = ([Sums::default(); 2], 0.0, 0.0);
        for (holding, loading) in self.portfolio.groups[group as usize]
            .iter()
            .zip(&fit.loadings)
        {
            let exposure = Exposure::new(&self.universe, &self.portfolio, holding)?;
            reference::contribute(
                &mut sums,
                &exposure,
                loading.as_ref(),
                axes,
                params.residual_sigmas,
            );
            worst_cases += exposure.worst_case();
            crash += exposure.crash();
            for liquidity in Liquidity::of(&self.universe, &self.portfolio, &exposure, group) {
                self.liquidity += liquidity.charge;
                self.unassessed.extend(
                    liquidity
                        .daily_volume
                        .is_none()
                        .then_some(liquidity.position.instrument),
                );
            }
        }
        let [grid, direct] = sums.map(|sums| sums.grid());
        let loss = |grid: &Grid| -grid.as_flattened().iter().copied().fold(0.0, f64::min);
        let (worst_cell, haircut, direct_haircut) =
            (lowest_cell(&grid, 0..=ROWS - 1), loss(&grid), loss(&direct));
        self.groups.push(GroupMargin {
            group,
            axes,
            grid,
            worst_cell,
            haircut,
            direct_haircut,
            worst_cases,
            crash,
        });
        Ok(())
    }

    pub fn group(&self, group: Group) -> Option<&GroupMargin> {
        self.groups.iter().find(|margin| margin.group == group)
    }

    pub fn haircut(&self, group: Group) -> f64 {
        self.group(group).map_or(0.0, |group| group.haircut)
    }

    pub fn hcx(&self) -> f64 {
        self.groups.iter().map(|group| group.haircut).sum()
    }

    pub fn hcd(&self) -> f64 {
        self.groups.iter().map(|group| group.direct_haircut).sum()
    }

    pub fn hcu(&self) -> f64 {
        self.groups.iter().map(|group| group.worst_cases).sum()
    }

    pub fn crash(&self) -> f64 {
        self.groups.iter().map(|group| group.crash).sum()
    }

    pub fn portfolio_margin_limit(&self) -> f64 {
        addons::portfolio_margin_limit(
            self.hcu(),
            self.hcd(),
            self.hcx(),
            self.universe.params.max_offset,
        )
    }

    pub fn large_position(&self) -> f64 {
        self.member_stress.as_ref().map_or(0.0, |stress| {
            stress.add_on() * stress.share(self.portfolio.book.account)
        })
    }

    pub fn add_ons(&self) -> f64 {
        self.equal_spread + self.liquidity + self.portfolio_margin_limit() + self.large_position()
    }

    pub fn initial_margin(&self) -> f64 {
        self.hcx() + self.add_ons()
    }

    pub fn requirement(&self) -> Money {
        Money::from_f64((self.initial_margin() - self.portfolio.variation_margin).max(0.0))
    }

    /// Every underlying that has a grid, group by group.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.groups.iter().flat_map(move |group| {
            let (at, residual_sigmas) = (
                group.group as usize,
                self.universe.params.of(group.group).residual_sigmas,
            );
            self.portfolio.groups[at]
                .iter()
                .zip(&self.fits[at].loadings)
                .filter_map(move |(holding, loading)| {
                    let exposure = Exposure::new(&self.universe, &self.portfolio, holding).ok()?;
                    Some(Line {
                        group,
                        exposure,
                        loading: *loading,
                        residual_sigmas,
                    })
                })
        })
    }

    pub fn haircuts(&self) -> std::collections::BTreeMap<Underlying, f64> {
        self.lines()
            .map(|line| (line.underlying(), line.haircut()))
            .collect()
    }

    pub fn line(&self, underlying: Underlying) -> Option<Line<'_>> {
        self.lines().find(|line| line.underlying() == underlying)
    }

    /// In the order of `derivatives::GREEKS`; none without a future or an option.
    pub fn greeks(&self, line: &Line<'_>) -> Option<[f64; 7]> {
        let legs = || self.portfolio.legs(line.exposure.holding);
        let mut sums = legs()
            .any(|(_, role)| role == Role::Derivative)
            .then_some([0.0; 7])?;
        for (position, role) in legs() {
            match role {
                Role::Derivative => {
                    let greeks = super::derivatives::greeks(
                        &self.universe.options,
                        position,
                        &line.exposure.range,
                    )
                    .ok()?;
                    sums.iter_mut()
                        .zip(greeks)
                        .for_each(|(sum, greek)| *sum += greek);
                }
                Role::Netted | Role::Absolute => sums[0] += position.units,
            }
        }
        Some(sums)
    }

    pub fn liquidity_of<'a>(
        &'a self,
        line: &Line<'a>,
    ) -> impl Iterator<Item = Liquidity<'a>> + use<'a> {
        Liquidity::of(
            &self.universe,
            &self.portfolio,
            &line.exposure,
            line.group.group,
        )
    }
}

impl Line<'_> {
    pub fn underlying(&self) -> Underlying {
        self.exposure.holding.underlying
    }

    /// None for an unmodelled underlying, which can be anywhere in its grid.
    pub fn interval(&self, reference_cell: (usize, usize)) -> Option<Interval> {
        let references = self.group.axes.at(reference_cell);
        self.loading.map(|loading| {
            Interval::new(
                &self.exposure.range,
                &loading,
                references,
                self.residual_sigmas,
            )
        })
    }

    /// The cell of its own grid that it contributes to a cell of the reference grid.
    pub fn chosen_cell(&self, reference_cell: (usize, usize)) -> (usize, usize) {
        let [upper, lower] = self
            .interval(reference_cell)
            .map_or([0, ROWS - 1], |interval| interval.rows);
        let grid = self.exposure.grid();
        let (row, column) = lowest_cell(&grid, upper..=lower);
        // Where volatility makes no difference, the unshifted column stands for the row.
        (
            row,
            if grid[row][COLUMNS / 2] == grid[row][column] {
                COLUMNS / 2
            } else {
                column
            },
        )
    }

    /// Its loss in a cell of the reference grid, in the base currency; negative for a gain.
    pub fn loss_in(&self, reference_cell: (usize, usize)) -> f64 {
        let mut sums = [Sums::default(); 2];
        reference::contribute(
            &mut sums,
            &self.exposure,
            self.loading.as_ref(),
            self.group.axes,
            self.residual_sigmas,
        );
        -sums[0].grid()[reference_cell.0][reference_cell.1]
    }

    pub fn haircut(&self) -> f64 {
        self.loss_in(self.group.worst_cell)
    }
}
