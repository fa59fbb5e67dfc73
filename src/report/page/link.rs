//! The address of every page.

use crate::{
    analysis::{
        backtest::parameters::{Family, Part},
        sweep::Axes,
    },
    domain::*,
    engine::WhatIf,
    models::coh::Underlying,
    params::{Group, Key},
};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Link {
    Overview,
    Accounts,
    OfModel(Model),
    Member(MemberId),
    Account(AccountId),
    Positions(AccountId),
    Position(AccountId, InstrumentId),
    Collateral(AccountId),

    Pamp,
    Instrument(InstrumentId),
    /// An instrument's closes, with the first and last clearing day of interest.
    Closes(InstrumentId, Option<(usize, usize)>),
    /// A suspected bad tick: its first clearing day, and how many days it lasts.
    Tick(InstrumentId, usize, usize),
    Pooled(Kind),

    Coh,
    Grid(AccountId, Underlying),
    /// The formulas behind one row of a grid.
    GridRow(AccountId, Underlying, usize),
    Returns(Underlying),
    Reference(AccountId, Group),
    /// What each underlying contributes to one cell of the reference grid.
    Scenario(AccountId, Group, (usize, usize)),
    Spreads(AccountId),
    Liquidity(AccountId),
    LargePosition(AccountId),
    Rates(Currency),

    Power,
    /// An account's trades, or those of one delivery day.
    PowerTrades(AccountId, Option<Day>),
    /// A zone's place, and an hour.
    Buffer(usize, usize),
    Limit(AccountId),

    Derivatives,
    Product(ProductId),
    Scan(AccountId, ProductId),

    Fund,
    FundMember(MemberId),
    /// A member's loss in a scenario on a clearing day.
    FundLoss(MemberId, Name, usize),
    /// A scenario, and who defaults.
    Waterfall(Name, Vec<MemberId>),
    Stress(AccountId),
    StressPositions(AccountId, Name),

    Validation,
    AccountTests(Model),
    AccountTest(AccountId, Model),
    Breach(AccountId, Model, Day),
    PartTests(Family),
    PartTest(Part),
    Challengers,
    Challenger(AccountId),
    History,
    Concentration,
    WhatIf,
    Compare(WhatIf),
    DayOnDay(Day),
    Sweep(Axes),
    /// A parameter, and the coverage to reach.
    Seek(Key, f64),
    /// An account, and a quantity of an instrument.
    Simulate(AccountId, Option<(InstrumentId, f64)>),

    Data,
    /// A file's name, and a line of it.
    Line(String, u32),

    // These are deeds, not pages.
    /// Opens the editor at this parameter.
    Parameter(Key),
    /// Puts these values into the what-if.
    Adopt(Vec<(Key, toml::Value)>),
    /// Asks for the reason of the what-if's edit at this place.
    Reason(usize),
    /// Asks where to write the report, or a member's statement.
    Report(Option<MemberId>),
}

impl Link {
    /// Whether a what-if's page is shown against the baseline's. Some are about the difference already.
    pub fn is_compared(&self) -> bool {
        !matches!(
            self,
            Self::WhatIf | Self::Compare(_) | Self::DayOnDay(_) | Self::Sweep(_) | Self::Seek(..)
        )
    }

    /// Whether this is `current` with another choice made on it, and so takes its place.
    pub fn replaces(&self, current: &Self) -> bool {
        matches!((self, current), (Self::Waterfall(..), Self::Waterfall(..)))
    }

    pub fn parameter(key: &str) -> Option<Self> {
        Key::parse(key).ok().map(Self::Parameter)
    }
}
