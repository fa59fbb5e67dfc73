//! Why an account has no figure. Each reason is worded here, and nowhere else.

use super::{Currency, Day, Kind, Money, Name, text};

/// Why something cannot be valued. An account that depends on it is incomplete.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Unvalued {
    #[error("{instrument} has no price up to {day}")]
    NoPrice { instrument: Name, day: Day },
    #[error("{currency} has no FX rate up to {day}")]
    NoRate { currency: Currency, day: Day },
    #[error("{instrument} needs a coupon and a maturity to be repriced")]
    NoBondTerms { instrument: Name },
    #[error("{instrument} matured on {maturity}, and has no yield")]
    Matured { instrument: Name, maturity: Day },
    #[error("{instrument} is of kind {kind}, which has no risk factor")]
    NoRiskFactor { instrument: Name, kind: Kind },
    #[error("{instrument} is at {price}, and a grid needs a price above zero")]
    NoGrid { instrument: Name, price: f64 },

    #[error("{instrument} has no underlying, and no product that names one")]
    NoUnderlying { instrument: Name },
    #[error(
        "{option} cannot be valued: its underlying is at {spot}, and the option models need a price above zero"
    )]
    UnderlyingNotPositive { option: Name, spot: f64 },
    #[error("{option} has no volatility: none fits its close, and its underlying has no history")]
    NoVolatility { option: Name },
    #[error(
        "{option} is on {underlying}, which splits on {ex_date}: give the option a row in the actions table too, and check its strike"
    )]
    MissedSplit {
        option: Name,
        underlying: Name,
        ex_date: Day,
    },
    #[error(
        "{instrument} is tied to {primary} unit for unit, but the actions table does not split them alike on {ex_date}"
    )]
    SplitApart {
        instrument: Name,
        primary: Name,
        ex_date: Day,
    },
    #[error("{instrument} is not a future or an option of a product in the products table")]
    NoProduct { instrument: Name },
    #[error("the product {product} has no row that is valid on {day}")]
    NoProductTerms { product: Name, day: Day },
    #[error("the product {product} has no price_scan, and no VaR to propose one")]
    NoScanRange { product: Name },
    #[error("it has open rows in the trades table, which the power model does not margin")]
    InstrumentsInPowerAccount,
    #[error("the prices are too few for one scenario of es.holding_days in each set")]
    NoScenario,

    #[error("a trade in {instrument} is worth more than {} ({place})", limit())]
    TradeTooLarge { instrument: Name, place: Name },
    #[error("{place} is worth more than {}", limit())]
    PledgeTooLarge { place: Name },
    #[error("its margin is over the limit of {}", limit())]
    MarginTooLarge,
    #[error("its daily payments are over the limit of {}", limit())]
    PaymentsTooLarge,
    #[error("its loss in {scenario} is over the limit of {}", limit())]
    LossTooLarge { scenario: Name },
    #[error("a step of its calculation gave no number")]
    NotANumber,

    #[error("its collateral cannot be valued: {0}")]
    Collateral(Box<Self>),
    #[error("its member's large position add-on is unknown: {0}")]
    LargePosition(Box<Self>),
}

impl Unvalued {
    /// Passes an amount that can be booked. `too_large` gives the reason for one beyond [`Money::LIMIT`].
    pub fn check(amount: f64, too_large: impl FnOnce() -> Self) -> Result<f64, Self> {
        if amount.is_nan() {
            Err(Self::NotANumber)
        } else if amount.abs() > Money::LIMIT {
            Err(too_large())
        } else {
            Ok(amount)
        }
    }
}

fn limit() -> String {
    text::number(Money::LIMIT)
}
