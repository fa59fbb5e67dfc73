//! An account's haircuts, add-ons and requirement.

use std::{collections::BTreeMap, sync::Arc};

use super::{
    addons::{self, Liquidity},
    calendar::{self, CalendarSpread},
    exposure::Exposure,
    fit::Fit,
    greeks::Greeks,
    grid::{self, ALL_ROWS},
    large_position::LargePosition,
    line::{GroupMargin, UnderlyingMargin},
    portfolio::{LegRole, Portfolio},
    reference::{ReferenceAxes, ReferenceGrid},
    underlying::{PerGroup, Underlying},
    universe::Universe,
};
use crate::{
    domain::*,
    market::Ledger,
    math::Bounded,
    models::{derivatives::Scan, method::ModelMargin},
    params::Group,
};

/// The total margin, max(0, initial margin − variation margin).
///
/// EuroCCP, Margin Model User Manual, section 4.
fn total_margin(initial_margin: f64, variation_margin: f64) -> Result<Money, Unvalued> {
    Money::from_f64((initial_margin - variation_margin).at_least(0.0))
}

/// An account's margin. Amounts are in the base currency, and only the requirement is rounded.
#[derive(Clone)]
pub(crate) struct CohMargin {
    pub universe: Arc<Universe>,
    pub portfolio: Arc<Portfolio>,
    pub fits: PerGroup<Arc<Fit>>,
    /// The groups that hold anything.
    pub groups: Vec<GroupMargin>,
    pub equal_spread: f64,
    pub calendar_spreads: Vec<CalendarSpread>,
    pub liquidity: f64,
    /// Instruments that never had a volume, so that their liquidity was not assessed.
    unassessed: Vec<InstrumentId>,
    /// The member's large position add-on, once `financial_resources` is set.
    pub member_stress: Option<Arc<LargePosition>>,
    requirement: Money,
}

impl CohMargin {
    /// The margin without the calendar charge and the large position add-on.
    pub(super) fn new(
        universe: &Arc<Universe>,
        portfolio: &Arc<Portfolio>,
        fits: &PerGroup<Arc<Fit>>,
    ) -> Result<Self, Unvalued> {
        let spread_bases = portfolio
            .holdings()
            .map(|holding| addons::spread_base(universe, holding));
        let spread_base = spread_bases.sum::<Result<f64, Unvalued>>()?;
        let mut margin = Self {
            universe: universe.clone(),
            portfolio: portfolio.clone(),
            fits: fits.clone(),
            groups: Vec::new(),
            equal_spread: spread_base * universe.params.equal_spread,
            calendar_spreads: Vec::new(),
            liquidity: 0.0,
            unassessed: Vec::new(),
            member_stress: None,
            requirement: Money::ZERO,
        };
        for &group in Group::ALL {
            if !portfolio.groups[group].is_empty() {
                margin.add_group(group)?;
            }
        }
        margin.settled()
    }

    /// The margin with the charge on its futures' spreads across expiries.
    pub(super) fn with_calendar_spreads(mut self, scan: &Scan) -> Result<Self, Unvalued> {
        self.calendar_spreads = calendar::spreads(&self.universe, scan, &self.portfolio)?;
        self.settled()
    }

    /// The margin with its share of the member's add-on.
    pub(super) fn with_large_position(
        mut self,
        member_stress: Arc<LargePosition>,
    ) -> Result<Self, Unvalued> {
        self.member_stress = Some(member_stress);
        self.settled()
    }

    /// Fills in the requirement, unless a term is no figure.
    fn settled(mut self) -> Result<Self, Unvalued> {
        let initial_margin = Unvalued::check(self.initial_margin(), || Unvalued::MarginTooLarge)?;
        Unvalued::check(self.hcu(), || Unvalued::MarginTooLarge)?;
        self.requirement = total_margin(initial_margin, self.portfolio.variation_margin)?;
        Ok(self)
    }

    /// Sums a group's reference grid, and its holdings' liquidity add-ons.
    fn add_group(&mut self, group: Group) -> Result<(), Unvalued> {
        let params = self.universe.params.of(group);
        let fit = &self.fits[group];
        let axes = ReferenceAxes::new(fit.eigenvalues, params);
        let mut reference = ReferenceGrid::new(axes, params.residual_sigmas);
        let mut worst_cases = 0.0;
        let mut crash = 0.0;
        for (holding, loading) in self.portfolio.groups[group].iter().zip(&fit.loadings) {
            let exposure = Exposure::new(&self.universe, &self.portfolio, holding)?;
            reference.add(&exposure, loading.as_ref());
            worst_cases += exposure.worst_case();
            crash += exposure.crash();
            for liquidity in Liquidity::of(&self.universe, &self.portfolio, &exposure, group) {
                self.liquidity += liquidity.charge;
                if liquidity.daily_volume.is_none() {
                    self.unassessed.push(liquidity.position.instrument);
                }
            }
        }

        let grid = reference.with_residuals();
        self.groups.push(GroupMargin {
            group,
            axes,
            residual_sigmas: params.residual_sigmas,
            grid,
            worst_cell: grid::lowest_cell(&grid, ALL_ROWS),
            haircut: grid::largest_loss(&grid),
            direct_haircut: grid::largest_loss(&reference.without_residuals()),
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

    /// HCX, the haircut: the sum of the groups' losses in their worst cells.
    ///
    /// EuroCCP, Margin Model User Manual, sections 4.2 and 5.3.
    pub fn hcx(&self) -> f64 {
        self.groups.iter().map(|group| group.haircut).sum()
    }

    /// HCD: the haircut with a residual range of 0 standard deviations.
    ///
    /// EuroCCP, Margin Model User Manual, section 5.3.
    pub fn hcd(&self) -> f64 {
        self.groups.iter().map(|group| group.direct_haircut).sum()
    }

    /// HCU: the sum of every underlying's own worst case.
    ///
    /// EuroCCP, Margin Model User Manual, section 5.3.
    pub fn hcu(&self) -> f64 {
        self.groups.iter().map(|group| group.worst_cases).sum()
    }

    /// The loss if every underlying is in the lower right cell of its grid.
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

    /// Its share of the member's large position add-on.
    pub fn large_position(&self) -> f64 {
        match &self.member_stress {
            Some(stress) => stress.add_on() * stress.share(self.portfolio.book.account),
            None => 0.0,
        }
    }

    /// The sum of the charges on its spreads across expiries.
    pub fn calendar_charge(&self) -> f64 {
        let charges = self.calendar_spreads.iter().map(CalendarSpread::charge);
        charges.sum()
    }

    pub fn sum_of_add_ons(&self) -> f64 {
        self.equal_spread
            + self.calendar_charge()
            + self.liquidity
            + self.portfolio_margin_limit()
            + self.large_position()
    }

    /// The haircut plus the add-ons.
    ///
    /// EuroCCP, Margin Model User Manual, sections 5 and 6.1.1.
    pub fn initial_margin(&self) -> f64 {
        self.hcx() + self.sum_of_add_ons()
    }

    /// Every underlying that has a grid, group by group.
    pub fn lines(&self) -> impl Iterator<Item = UnderlyingMargin<'_>> {
        self.groups.iter().flat_map(|group| self.lines_of(group))
    }

    /// The underlyings of one group.
    pub fn lines_of<'a>(
        &'a self,
        group: &'a GroupMargin,
    ) -> impl Iterator<Item = UnderlyingMargin<'a>> {
        let holdings = self.portfolio.groups[group.group].iter();
        holdings
            .zip(&self.fits[group.group].loadings)
            .filter_map(move |(holding, loading)| {
                Some(UnderlyingMargin {
                    group,
                    exposure: Exposure::new(&self.universe, &self.portfolio, holding).ok()?,
                    loading: *loading,
                })
            })
    }

    pub fn line(&self, underlying: Underlying) -> Option<UnderlyingMargin<'_>> {
        self.lines().find(|line| line.underlying() == underlying)
    }

    /// Each underlying's loss in the worst cell of its group.
    pub fn haircuts(&self) -> BTreeMap<Underlying, f64> {
        self.lines()
            .map(|line| (line.underlying(), line.haircut()))
            .collect()
    }

    /// The sensitivities of an underlying's positions; none without a future or an option among them.
    pub fn greeks(&self, line: &UnderlyingMargin<'_>) -> Option<Greeks> {
        let mut greeks = Greeks::default();
        let mut has_derivative = false;
        for (position, role) in self.portfolio.legs(line.exposure.holding) {
            match role {
                LegRole::Netted | LegRole::Absolute => greeks.delta += position.units,
                LegRole::Derivative => {
                    has_derivative = true;
                    let added = greeks.add_derivative(
                        &self.universe.options,
                        position,
                        &line.exposure.range,
                    );
                    added.ok()?;
                }
            }
        }
        has_derivative.then_some(greeks)
    }

    /// The liquidity add-on of each of an underlying's positions.
    pub fn liquidity_of<'a>(
        &'a self,
        line: &UnderlyingMargin<'a>,
    ) -> impl Iterator<Item = Liquidity<'a>> + use<'a> {
        Liquidity::of(
            &self.universe,
            &self.portfolio,
            &line.exposure,
            line.group.group,
        )
    }
}

impl ModelMargin for CohMargin {
    fn requirement(&self) -> Money {
        self.requirement
    }

    fn add_ons(&self) -> Result<Money, Unvalued> {
        Money::from_f64(self.sum_of_add_ons())
    }

    fn notices(&self, ledger: &Ledger) -> Vec<Notice> {
        if self.unassessed.is_empty() {
            return Vec::new();
        }
        let ids: Vec<&str> = self
            .unassessed
            .iter()
            .map(|id| &*ledger.market()[*id].id)
            .collect();
        let message = format!(
            "liquidity was not assessed for {}, for lack of volumes",
            text::some_of(&ids)
        );
        vec![Notice::new(NoticeCode::LiquidityNotAssessed, message)]
    }
}
