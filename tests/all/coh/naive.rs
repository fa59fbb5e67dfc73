//! The Correlation Haircut of shares and currencies, in plain loops and with the parameters of section 7.
//!
//! It follows the description and docs/readings.md, and shares no code with the program. Amounts are in euros.

use super::{jacobi::eigenpairs, portfolio::Portfolio};

const LAMBDA: f64 = 0.94;
const OBSERVATIONS: usize = 250;
const DAYS_PER_YEAR: f64 = 260.0;
const GRID_SIGMAS: f64 = 5.0;
const REFERENCE_SIGMAS: f64 = 5.0;
const RESIDUAL_SIGMAS: f64 = 2.0;
const MAX_OFFSET: f64 = 0.8;
const EQUITY_MIN_RANGE: f64 = 0.10;
const CURRENCY_MIN_RANGE: f64 = 0.03;
const CURRENCY_BOTTOM_VOLATILITY: f64 = 0.0967;

/// A grid has this many steps on each side of the close.
const STEPS: i32 = 10;

/// The columns of the reference grid, as shares of the second reference's reach.
const COLUMNS: [f64; 5] = [-1.0, -0.5, 0.0, 0.5, 1.0];

/// A share or a currency that the account is exposed to.
pub struct Underlying {
    pub id: String,
    /// The market value of the exposure, negative for a short.
    value: f64,
    /// Units of its grid's currency per euro. A share's grid is in its own currency, as in figure 2.
    pub grid_rate: f64,
    /// The log returns in the EWMA's window, newest first.
    returns: Vec<f64>,
    mean: f64,
    ewma: f64,
    /// The larger of the bottom volatility and that of the minimum range, per day.
    floor: f64,
    pub beta: [f64; 2],
    pub residual: f64,
}

impl Underlying {
    /// Section 4.2.1: r̄ = Σ wₜ rₜ and σ = √Σ wₜ (rₜ − r̄)².
    fn new(id: &str, value: f64, prices: &[f64], floor: f64) -> Self {
        let mut returns = log_returns(prices);
        returns.truncate(OBSERVATIONS - 1);
        let mut mean = 0.0;
        for (age, log_return) in returns.iter().enumerate() {
            mean += weight(age) * log_return;
        }
        let mut variance = 0.0;
        for (age, log_return) in returns.iter().enumerate() {
            variance += weight(age) * (log_return - mean).powi(2);
        }
        Self {
            id: id.into(),
            value,
            grid_rate: 1.0,
            returns,
            mean,
            ewma: variance.sqrt(),
            floor,
            beta: [0.0; 2],
            residual: 0.0,
        }
    }

    /// Whether the EWMA is above every floor.
    pub fn ewma_decides(&self) -> bool {
        self.ewma > self.floor
    }

    /// The daily volatility that the grid uses.
    fn sigma(&self) -> f64 {
        self.ewma.max(self.floor)
    }

    pub fn yearly_volatility(&self) -> f64 {
        self.sigma() * DAYS_PER_YEAR.sqrt()
    }

    /// Section 4.2.2: the relative change of the price at a step from −10 to 10.
    fn change(&self, step: i32) -> f64 {
        GRID_SIGMAS * self.sigma() * f64::from(step) / f64::from(STEPS)
    }

    fn profit(&self, step: i32) -> f64 {
        self.value * self.change(step)
    }

    /// The rows of its grid, from the highest price to the lowest.
    pub fn profits(&self) -> Vec<f64> {
        (-STEPS..=STEPS)
            .rev()
            .map(|step| self.profit(step))
            .collect()
    }

    pub fn worst_case(&self) -> f64 {
        -self.profits().into_iter().fold(0.0, f64::min)
    }

    /// Section 4.2.3: the step whose price is closest to that of the log return σ (z + r̄).
    fn closest_step(&self, z: f64) -> i32 {
        let change = (self.sigma() * (z + self.mean)).exp() - 1.0;
        let mut closest = -STEPS;
        for step in -STEPS..=STEPS {
            if (self.change(step) - change).abs() < (self.change(closest) - change).abs() {
                closest = step;
            }
        }
        closest
    }

    /// Section 4.2.3: the worst profit in the interval β₁ R₁ + β₂ R₂ ± so many residuals.
    fn contribution(&self, references: [f64; 2], residual_sigmas: f64) -> f64 {
        let centre = self.beta[0] * references[0] + self.beta[1] * references[1];
        let lowest = self.closest_step(centre - residual_sigmas * self.residual);
        let highest = self.closest_step(centre + residual_sigmas * self.residual);
        let mut worst = f64::INFINITY;
        for step in lowest..=highest {
            worst = worst.min(self.profit(step));
        }
        worst
    }
}

/// The EWMA weight of the return that is `age` days older than the newest.
fn weight(age: usize) -> f64 {
    (1.0 - LAMBDA) * LAMBDA.powf(age as f64)
}

/// All log returns of a history, newest first.
fn log_returns(prices: &[f64]) -> Vec<f64> {
    let pairs = prices.windows(2).rev();
    pairs.map(|pair| (pair[1] / pair[0]).ln()).collect()
}

fn sample_deviation(values: &[f64]) -> f64 {
    let count = values.len() as f64;
    let mean = values.iter().sum::<f64>() / count;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    (squares / (count - 1.0)).sqrt()
}

/// The EWMA correlation. Days before either history starts add nothing.
fn correlation(a: &Underlying, b: &Underlying) -> f64 {
    let mut covariance = 0.0;
    for age in 0..a.returns.len().min(b.returns.len()) {
        covariance += weight(age) * (a.returns[age] - a.mean) * (b.returns[age] - b.mean);
    }
    covariance / (a.ewma * b.ewma)
}

/// The underlyings of one product group, with their two references.
pub struct Group {
    pub underlyings: Vec<Underlying>,
    pub eigenvalues: [f64; 2],
}

impl Group {
    /// Takes the two leading eigenpairs of the correlation matrix as the references.
    fn fit(mut underlyings: Vec<Underlying>) -> Self {
        let mut matrix = Vec::new();
        for a in &underlyings {
            matrix.push(underlyings.iter().map(|b| correlation(a, b)).collect());
        }
        let pairs = eigenpairs(matrix);
        let eigenvalues = [pairs[0].value, pairs[1].value];
        for (i, underlying) in underlyings.iter_mut().enumerate() {
            let beta = [pairs[0].vector[i], pairs[1].vector[i]];
            let explained = eigenvalues[0] * beta[0].powi(2) + eigenvalues[1] * beta[1].powi(2);
            underlying.beta = beta;
            underlying.residual = (1.0 - explained).max(0.0).sqrt();
        }
        Self {
            underlyings,
            eigenvalues,
        }
    }

    /// R₁ and R₂ in a cell of the reference grid, as in figure 9. Row 0 has the highest R₁.
    fn references(&self, row: usize, column: usize) -> [f64; 2] {
        let row_share = 1.0 - row as f64 / f64::from(STEPS);
        [
            REFERENCE_SIGMAS * self.eigenvalues[0].sqrt() * row_share,
            REFERENCE_SIGMAS * self.eigenvalues[1].sqrt() * COLUMNS[column],
        ]
    }

    /// The group's profit in each of the 21 × 5 cells.
    fn grid_with(&self, residual_sigmas: f64) -> [[f64; 5]; 21] {
        let mut grid = [[0.0; 5]; 21];
        for (row, cells) in grid.iter_mut().enumerate() {
            for (column, cell) in cells.iter_mut().enumerate() {
                for underlying in &self.underlyings {
                    *cell += underlying.contribution(self.references(row, column), residual_sigmas);
                }
            }
        }
        grid
    }

    /// The loss in the worst cell.
    fn haircut_with(&self, residual_sigmas: f64) -> f64 {
        let cells = self.grid_with(residual_sigmas).into_iter().flatten();
        -cells.fold(0.0, f64::min)
    }

    pub fn grid(&self) -> [[f64; 5]; 21] {
        self.grid_with(RESIDUAL_SIGMAS)
    }

    pub fn haircut(&self) -> f64 {
        self.haircut_with(RESIDUAL_SIGMAS)
    }

    /// An underlying's loss in the worst cell, which is the first in reading order on a tie.
    pub fn haircut_of(&self, underlying: &Underlying) -> f64 {
        let cells = self.grid().concat();
        let worst = cells.iter().copied().fold(f64::INFINITY, f64::min);
        let at = cells.iter().position(|cell| *cell == worst).unwrap();
        let references = self.references(at / COLUMNS.len(), at % COLUMNS.len());
        -underlying.contribution(references, RESIDUAL_SIGMAS)
    }
}

/// The margin of an account without related instruments, volumes or own shares.
pub struct Margin {
    pub equity: Group,
    pub currency: Group,
    pub variation_margin: f64,
}

impl Margin {
    pub fn of(portfolio: &Portfolio) -> Self {
        let mut shares = Vec::new();
        let mut variation_margin = 0.0;
        for share in &portfolio.shares {
            let close = last(&share.closes);
            let rate = rate(portfolio, share.currency);
            let bottom = sample_deviation(&log_returns(&share.closes));
            let floor = bottom.max(EQUITY_MIN_RANGE / GRID_SIGMAS);
            let value = share.quantity * close / rate;
            shares.push(Underlying {
                grid_rate: rate,
                ..Underlying::new(&share.id, value, &share.closes, floor)
            });
            variation_margin += share.quantity * (close - share.trade_price) / rate;
        }

        // Section 4.3.1: a currency's exposure is the positions' market value plus their cash legs.
        let mut currencies = Vec::new();
        for currency in &portfolio.currencies {
            let mut amount = 0.0;
            for share in &portfolio.shares {
                if share.currency == currency.id {
                    amount += share.quantity * (last(&share.closes) - share.trade_price);
                }
            }
            let prices: Vec<f64> = currency.rates.iter().map(|rate| 1.0 / rate).collect();
            let bottom = CURRENCY_BOTTOM_VOLATILITY / DAYS_PER_YEAR.sqrt();
            let floor = bottom.max(CURRENCY_MIN_RANGE / GRID_SIGMAS);
            let value = amount * last(&prices);
            currencies.push(Underlying::new(currency.id, value, &prices, floor));
        }

        Self {
            equity: Group::fit(shares),
            currency: Group::fit(currencies),
            variation_margin,
        }
    }

    /// Section 5.3: the haircut with residuals.
    pub fn hcx(&self) -> f64 {
        self.equity.haircut() + self.currency.haircut()
    }

    /// Section 5.3: the haircut without residuals.
    pub fn hcd(&self) -> f64 {
        self.equity.haircut_with(0.0) + self.currency.haircut_with(0.0)
    }

    /// Section 5.3: the sum of the worst cases.
    pub fn hcu(&self) -> f64 {
        let underlyings = self
            .equity
            .underlyings
            .iter()
            .chain(&self.currency.underlyings);
        underlyings.map(Underlying::worst_case).sum()
    }

    /// Section 5.3: HCU − 80% (HCU − HCD) − HCX, at least zero.
    pub fn portfolio_margin_limit(&self) -> f64 {
        (self.hcu() - MAX_OFFSET * (self.hcu() - self.hcd()) - self.hcx()).max(0.0)
    }

    pub fn initial_margin(&self) -> f64 {
        self.hcx() + self.portfolio_margin_limit()
    }

    /// Section 4: initial margin − variation margin, at least zero.
    pub fn requirement(&self) -> f64 {
        (self.initial_margin() - self.variation_margin).max(0.0)
    }
}

fn last(history: &[f64]) -> f64 {
    history[history.len() - 1]
}

/// Today's units of a currency per euro.
fn rate(portfolio: &Portfolio, id: &str) -> f64 {
    let foreign = portfolio.currencies.iter().find(|one| one.id == id);
    foreign.map_or(1.0, |currency| last(&currency.rates))
}
