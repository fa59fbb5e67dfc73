//! Doubts that do not stop a run.

use serde::Serialize;

use super::{AccountId, InstrumentId, Origin, ProductId};

/// Something that the reader of a result should know.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Notice {
    pub code: NoticeCode,
    pub message: String,
    pub subject: Subject,
}

/// What a notice leads to in the workstation.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Subject {
    None,
    Instrument(InstrumentId),
    Account(AccountId),
    Product(ProductId),
    Line(Origin),
}

impl Notice {
    pub fn new(code: NoticeCode, message: impl Into<String>) -> Self {
        Self {
            code,
            message: message.into(),
            subject: Subject::None,
        }
    }

    pub fn about(self, subject: Subject) -> Self {
        Self { subject, ..self }
    }

    /// The same about `subject`, with its id before the message.
    pub fn named(self, id: &str, subject: Subject) -> Self {
        Self::new(self.code, format!("{id}: {}", self.message)).about(subject)
    }
}

/// The kind of a notice. Programs read its name in snake case, so a released variant keeps its name.
///
/// Each variant's comment is its line in docs/notices.md.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, strum::Display)]
#[cfg_attr(test, derive(strum::EnumIter, strum::EnumMessage))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case")]
pub(crate) enum NoticeCode {
    /// `import` added members, accounts or instruments that the files name.
    Added,
    /// A pledged asset's id is both an instrument's and a currency's. It is valued as the instrument.
    AmbiguousAsset,
    /// An option that has an `implied_vol` has a close below its intrinsic value.
    BelowIntrinsicValue,
    /// Futures of one product have no expiries, so their months cannot be told apart.
    BlankExpiry,
    /// A member has no rating, which counts as the worst.
    BlankRating,
    /// A row has no side, although other rows of its file have one.
    BlankSide,
    /// A trade has no price, although other trades have one. It takes the day's close.
    BlankTradePrice,
    /// A cash instrument has a close of zero or less, or an option a negative one. It is taken as missing.
    CloseNotPositive,
    /// A future or an option is in another currency than its product's underlying.
    CurrencyMismatch,
    /// A file is empty, or `trades` or `power_trades` has a header and no rows.
    EmptyFile,
    /// An undated position is in a contract that has expired, and has no margin.
    ExpiredPosition,
    /// An option expires on the day, and is valued at its intrinsic value.
    ExpiryDay,
    /// A PAMP floor is above its cap. The floor holds.
    FloorAboveCap,
    /// An account cannot be valued, and is left out of the totals.
    IncompleteAccount,
    /// A pledged future, option, index or matured bond counts as no collateral.
    IneligibleCollateral,
    /// An id looks like an ISIN, but its check digit is wrong.
    IsinCheckDigit,
    /// A close is very far from the one before, and does not come back.
    LargeMove,
    /// A parameter or a spread credit is past a limit of Regulation (EU) 153/2013.
    LegalMinimum,
    /// A power account's trades and orders use more than its position limit.
    LimitExceeded,
    /// COH's liquidity add-on leaves out instruments that have no volumes.
    LiquidityNotAssessed,
    /// A future's price is below zero.
    NegativePrice,
    /// There is no stress scenario for the default fund, or for COH's large position add-on.
    NoScenarios,
    /// A product's look-back has no move half as large as the largest in its history.
    NoStressPeriod,
    /// The table of trades that some accounts need is missing.
    NoTrades,
    /// A product has no VaR: its history is short, and neither a proxy nor its class has one.
    NoVar,
    /// Closes dated on a weekend or a holiday are left out.
    NotAClearingDay,
    /// A business day has passed since the last close of any instrument.
    OldPrices,
    /// Holding periods overlap, so a back-test's statistics take one day of each period.
    OverlappingDays,
    /// A member pledged its own issue, which counts as no collateral.
    OwnIssueCollateral,
    /// A product's scan range is below its VaR.
    ScanBelowVar,
    /// A scenario replays days after the run, and is left out.
    ScenarioLeftOut,
    /// A scenario replays days before an instrument's or a currency's history, and leaves it unmoved.
    ScenarioWithoutHistory,
    /// The history has fewer days than a parameter asks for.
    ShortHistory,
    /// A further header row, or a total or a footer at the end of a file, was not read as a row.
    SkippedRow,
    /// A currency's last FX rate is more than five days older than the prices.
    StaleFxRate,
    /// An instrument has had no close for three clearing days or more.
    StalePrice,
    /// An intraday mark is far from the last close.
    SuspectedBadMark,
    /// A close leaves its level, and is back within five days.
    SuspectedBadTick,
    /// An FX rate jumped, and has not come back.
    SuspectedFxRate,
    /// An option's close is far from its model value.
    SuspectedOptionPrice,
    /// A close moved for good by a factor near a whole number.
    SuspectedSplit,
    /// A close moved for good by a factor of about 100, like pence among pounds.
    SuspectedUnitChange,
    /// A trade is dated after both `as_of` and the last price, so no run up to then sees it.
    TradeAfterLastDay,
    /// An open trade's price is far from the close of its day.
    TradePriceFarFromClose,
    /// A back-test takes rows without a date to have applied on every past day.
    UndatedRows,
    /// Two instruments net one for one through `equal_to`, but their prices are far apart.
    UnequalPrices,
    /// A column's name is close to that of one which the table lacks.
    UnknownColumn,
    /// A data file is not named after a table, or a name is close to that of a table or of a settings file.
    UnknownFile,
    /// A trade's `status` is a word that has no meaning here. The trade settles as its dates say.
    UnknownStatus,
    /// A power order has no estimated price, and is left out of its limit's use.
    UnpricedOrder,
    /// A product's history is short, so its VaR is the median of its class.
    VarFromClass,
    /// A product has prices of zero or less, so its VaR is from price differences.
    VarFromDifferences,
    /// A product's history is short, so its VaR is that of its proxy.
    VarFromProxy,
    /// No volatility fits an option's close, so it takes a neighbour's or its underlying's.
    VolatilityBorrowed,
}
