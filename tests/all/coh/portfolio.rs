//! Made-up portfolios of shares in four currencies, drawn from a seed.

use rand::{RngExt, SeedableRng, rngs::ChaCha8Rng};
use rand_distr::StandardNormal;

use crate::support::{Snapshot, closes, weekdays};

/// The length of a history. It is longer than the EWMA's 250 closes, so that the window has to be cut.
const DAYS: usize = 300;

/// The length of the first share's history, which does not fill the EWMA's window.
const DAYS_SINCE_LISTING: usize = 90;

/// The last days are this many times as volatile as the others, which lifts the EWMA over every floor.
const TURBULENCE: f64 = 4.0;
const TURBULENT_DAYS: usize = 20;

const BASE_CURRENCY: &str = "EUR";
const FOREIGN_CURRENCIES: [&str; 3] = ["CHF", "GBP", "USD"];

/// A share, and the account's one trade in it.
pub struct Share {
    pub id: String,
    pub currency: &'static str,
    /// The closes, oldest first.
    pub closes: Vec<f64>,
    pub quantity: f64,
    pub trade_price: f64,
}

/// A foreign currency.
pub struct Currency {
    pub id: &'static str,
    /// Its units per euro, oldest first.
    pub rates: Vec<f64>,
}

/// What one `coh` account holds, with the market around it.
pub struct Portfolio {
    pub shares: Vec<Share>,
    pub currencies: Vec<Currency>,
}

/// How a portfolio is drawn.
pub struct Recipe {
    pub seed: u64,
    pub share_count: usize,
    /// The size of a share's own moves, where the market's is 1.
    pub noise: f64,
    /// Whether every second share is short. Otherwise every fifth is.
    pub hedged: bool,
}

impl Portfolio {
    /// Draws shares that follow a market and a sector, and currencies that follow a factor of their own.
    pub fn draw(recipe: &Recipe) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(recipe.seed);
        let market = normal_draws(&mut rng);
        let sector = normal_draws(&mut rng);
        let short_every = if recipe.hedged { 2 } else { 5 };

        let mut shares = Vec::new();
        for i in 0..recipe.share_count {
            let in_sector = rng.random_range(-0.6..0.6);
            let own = normal_draws(&mut rng);
            let mut returns = Vec::new();
            for day in 0..DAYS {
                returns.push(
                    0.012 * (market[day] + in_sector * sector[day] + recipe.noise * own[day]),
                );
            }
            let mut closes = path(rng.random_range(20.0..200.0), &returns);
            if i == 0 {
                closes.drain(..DAYS - DAYS_SINCE_LISTING);
            }
            let close = closes[closes.len() - 1];
            let side = if (i + 1) % short_every == 0 {
                -1.0
            } else {
                1.0
            };
            shares.push(Share {
                id: format!("S{i:02}"),
                currency: FOREIGN_CURRENCIES.get(i % 4).unwrap_or(&BASE_CURRENCY),
                closes,
                quantity: side * (rng.random_range(8e5..12e5) / close).round(),
                trade_price: to_six_decimals(close * rng.random_range(0.98..1.02)),
            });
        }

        let euro = normal_draws(&mut rng);
        let mut currencies = Vec::new();
        for id in FOREIGN_CURRENCIES {
            let own = normal_draws(&mut rng);
            let returns: Vec<f64> = (0..DAYS)
                .map(|day| 0.003 * (euro[day] + own[day]))
                .collect();
            let rates = path(rng.random_range(0.8..1.3), &returns);
            currencies.push(Currency { id, rates });
        }
        Self { shares, currencies }
    }

    /// The portfolio as the tables of account A.
    pub fn snapshot(&self) -> Snapshot {
        let days = weekdays(DAYS);
        let mut instruments = String::from("instrument,currency\n");
        let mut prices = String::from("date,instrument,close\n");
        let mut trades = String::from("account,instrument,quantity,price\n");
        for share in &self.shares {
            instruments += &format!("{},{}\n", share.id, share.currency);
            trades += &format!("A,{},{},{}\n", share.id, share.quantity, share.trade_price);
            let listed = &days[DAYS - share.closes.len()..];
            for (day, close) in listed.iter().zip(&share.closes) {
                prices += &format!("{day},{},{close}\n", share.id);
            }
        }
        let mut fx = String::from("date,currency,rate\n");
        for currency in &self.currencies {
            fx += &closes(currency.id, &currency.rates);
        }
        Snapshot::small()
            .with("accounts.csv", "account,member,model\nA,M,coh\n")
            .with("instruments.csv", instruments)
            .with("prices.csv", prices)
            .with("fx.csv", fx)
            .with("trades.csv", trades)
    }
}

/// One standard normal number for each day.
fn normal_draws(rng: &mut ChaCha8Rng) -> Vec<f64> {
    (0..DAYS).map(|_| rng.sample(StandardNormal)).collect()
}

/// The prices that follow from `start` by log returns, the last of which are made turbulent.
fn path(start: f64, returns: &[f64]) -> Vec<f64> {
    let mut price = start;
    let mut prices = Vec::new();
    for (day, log_return) in returns.iter().enumerate() {
        let turbulent = day >= DAYS - TURBULENT_DAYS;
        let scale = if turbulent { TURBULENCE } else { 1.0 };
        price *= (scale * log_return).exp();
        prices.push(to_six_decimals(price));
    }
    prices
}

fn to_six_decimals(price: f64) -> f64 {
    (price * 1e6).round() / 1e6
}
