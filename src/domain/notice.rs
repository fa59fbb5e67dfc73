//! What there is to say about a result, short of stopping the run.

use serde::Serialize;

use super::{AccountId, InstrumentId, Name, Origin, ProductId};

/// Something that the reader of a result should know.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Notice {
    pub code: NoticeCode,
    pub message: String,
    pub subject: Subject,
    /// Set if the notice is about a whole file, and can mean that a margin is too low.
    pub file: Option<DoubtedFile>,
}

/// A file, or a column of one, that may not have been read as it was meant.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct DoubtedFile {
    pub name: Name,
    /// The table that it is of, or seems meant for; none for a file of settings.
    pub table: Option<&'static str>,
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
            file: None,
        }
    }

    pub fn about(self, subject: Subject) -> Self {
        Self { subject, ..self }
    }

    /// The same as a doubt about a file.
    pub fn doubting(self, name: &str, table: Option<&'static str>) -> Self {
        let name = name.into();
        Self {
            file: Some(DoubtedFile { name, table }),
            ..self
        }
    }

    /// The same about `subject`, with its id before the message.
    pub fn named(self, id: &str, subject: Subject) -> Self {
        Self::new(self.code, format!("{id}: {}", self.message)).about(subject)
    }
}

/// The kind of a notice. Programs read its name in snake case, so a released variant keeps its name.
///
/// Each variant's comment is its line in docs/notices.md. Those with a message are the kinds of doubt, and the message
/// says what to check.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Serialize,
    strum::Display,
    strum::EnumMessage,
    strum::EnumString,
)]
#[cfg_attr(test, derive(strum::EnumIter))]
#[serde(rename_all = "snake_case")]
#[strum(serialize_all = "snake_case", ascii_case_insensitive)]
pub(crate) enum NoticeCode {
    /// `import` added members, accounts or instruments that the files name.
    Added,
    /// A pledged asset's id is both an instrument's and a currency's. It is valued as the instrument.
    #[strum(message = "Check whether cash or the instrument was pledged.")]
    AmbiguousAsset,
    /// Nobody has entered what the members have paid into the fund, or the dedicated resources, so they are assumed.
    AssumedResources,
    /// An option that has an `implied_vol` has a close below its intrinsic value.
    #[strum(message = "Check the option's close, strike and right.")]
    BelowIntrinsicValue,
    /// Futures of one product have no expiries, so their months cannot be told apart.
    #[strum(message = "Enter the futures' expiries.")]
    BlankExpiry,
    /// An instrument has no multiplier, although others of its product have one; or it has a bond's terms and no kind.
    #[strum(message = "Enter its multiplier and its kind.")]
    BlankTerm,
    /// A member has no rating, which counts as the worst.
    BlankRating,
    /// A row has no side, although other rows of its file have one.
    #[strum(message = "Check whether it is a purchase or a sale.")]
    BlankSide,
    /// A trade has no price, although other trades have one. It takes the day's close.
    #[strum(message = "Enter the price, or its loss so far goes unmargined.")]
    BlankTradePrice,
    /// A cash instrument has a close of zero or less, or an option a negative one. It is taken as missing.
    CloseNotPositive,
    /// A file states a currency, a multiplier or a unit other than the one that it is read with.
    #[strum(message = "Check which of the two is right.")]
    ContradictedTerm,
    /// A future or an option is in another currency than its product's underlying.
    #[strum(message = "Check both currencies.")]
    CurrencyMismatch,
    /// An account was doubtful on some days of a history.
    DoubtfulDays,
    /// Rows of `trades`, `power_trades` or `collateral` stand in two files.
    #[strum(message = "Check whether a file was delivered twice.")]
    DuplicateFile,
    /// A row of `trades`, `power_trades` or `collateral` equals another of its file in every cell.
    #[strum(
        message = "Check whether both rows are real; trades with a `trade_id` are never doubted."
    )]
    DuplicateRow,
    /// A file is empty, or `trades` or `power_trades` has a header and no rows.
    #[strum(message = "Check whether its export failed.")]
    EmptyFile,
    /// The base currency is not the euro, and amounts among the parameters still have their defaults in euros.
    EuroDefaults,
    /// An intraday run values instruments without a mark at the close of that evening.
    EveningClose,
    /// An undated position is in a contract that has expired, and has no margin.
    #[strum(message = "Check whether the position list is today's.")]
    ExpiredPosition,
    /// An option expires on the day, and is valued at its intrinsic value.
    ExpiryDay,
    /// A PAMP floor is above its cap. The floor holds.
    FloorAboveCap,
    /// A future's price is far from its underlying's.
    #[strum(message = "Check that both are quoted in the same unit.")]
    FutureFarFromUnderlying,
    /// An account cannot be valued, and is left out of the totals.
    #[strum(message = "Supply what is missing.")]
    IncompleteAccount,
    /// A pledged future, option, index or matured bond counts as no collateral.
    IneligibleCollateral,
    /// An id looks like an ISIN, but its check digit is wrong.
    IsinCheckDigit,
    /// A close is far from the one before, and has not come back.
    #[strum(message = "Check whether the move is real.")]
    LargeMove,
    /// A parameter or a spread credit is past a limit of Regulation (EU) 153/2013.
    LegalMinimum,
    /// A power account's trades and orders use more than its position limit.
    LimitExceeded,
    /// COH's liquidity add-on leaves out instruments that have no volumes.
    LiquidityNotAssessed,
    /// A risk factor would be higher without the days that only repeat a close.
    #[strum(message = "Supply the missing closes, or give the instrument a floor.")]
    LoweredRiskFactor,
    /// An instrument lacks the day's close, although others have theirs.
    #[strum(message = "Check the feed, or whether its market was closed.")]
    MissingClose,
    /// A table has no rows for a day on which it should have.
    #[strum(message = "Check whether that day's file is missing.")]
    MissingDay,
    /// A holiday of the euro's payment system is near, and `holidays` has no day of its year.
    #[strum(message = "Enter the year's holidays, which lengthen the power margin's horizon.")]
    MissingHolidays,
    /// An instrument has neither a mark nor the day's close, although others have marks; or all marks have stopped.
    #[strum(message = "Check the intraday feed.")]
    MissingMark,
    /// There is no `instruments` table, although the FX rates suggest instruments in other currencies.
    #[strum(message = "Check that every instrument is an equity in the base currency.")]
    MissingTable,
    /// An hour lacks some of its quarter-hours, so `import` took no mean for it.
    MissingQuarters,
    /// `import` added an instrument whose id is nearly that of a known one.
    NearlyKnownId,
    /// A future's price is below zero.
    NegativePrice,
    /// There is no stress scenario for the default fund, or for COH's large position add-on.
    #[strum(message = "Check whether the stress table is missing.")]
    NoScenarios,
    /// A product's look-back has no move half as large as the largest in its history.
    NoStressPeriod,
    /// The table that some accounts' positions come from is missing, or has no rows.
    #[strum(message = "Check whether its export failed.")]
    NoTrades,
    /// A product has no VaR: its history is short, and neither a proxy nor its class has one.
    NoVar,
    /// Closes dated on a weekend or a holiday are left out.
    NotAClearingDay,
    /// A business day has passed since the last close of any instrument.
    #[strum(message = "Check whether the day's prices are missing, or the day is a holiday.")]
    OldPrices,
    /// An option's close has not changed, although its underlying has moved.
    #[strum(message = "Check the feed of option prices.")]
    OptionStandsStill,
    /// Holding periods overlap, so a back-test's statistics take one day of each period, and report the worst such sample.
    OverlappingDays,
    /// A member pledged its own issue, which counts as no collateral.
    OwnIssueCollateral,
    /// An account has both a list of positions and open trades, and both count.
    #[strum(message = "Check whether the positions include those trades.")]
    PositionsAndTrades,
    /// A close is the same day after day, without trading to account for it.
    #[strum(message = "Check the feed, or whether trading is suspended.")]
    RepeatedClose,
    /// A product's scan range is below its VaR.
    #[strum(message = "Check the scan range and its unit.")]
    ScanBelowVar,
    /// A scenario replays days after the run, and is left out.
    ScenarioLeftOut,
    /// A scenario replays days before an instrument's or a currency's history, and leaves it unmoved.
    ScenarioWithoutHistory,
    /// The history has fewer days than a parameter asks for, or starts later than the trades.
    #[strum(message = "Check whether older prices are missing.")]
    ShortHistory,
    /// A further header row, or a total or a footer at the end of a file, was not read as a row.
    SkippedRow,
    /// An instrument's closes are a week or more apart.
    #[strum(message = "Supply daily closes.")]
    SparseCloses,
    /// A currency's FX rate is old, or has stopped moving.
    #[strum(message = "Check the feed of FX rates.")]
    StaleFxRate,
    /// An instrument has had no close for several clearing days.
    #[strum(message = "Check the feed, or whether trading is suspended.")]
    StalePrice,
    /// An intraday mark is far from the last close.
    #[strum(message = "Check the mark, and whether the day is an ex-date.")]
    SuspectedBadMark,
    /// A close leaves its level, and is back within five days.
    #[strum(message = "Check the close against another source.")]
    SuspectedBadTick,
    /// An FX rate jumped and has not come back, or is outside the range that it has had.
    #[strum(message = "Check that the rate is in units of the currency per one of the base.")]
    SuspectedFxRate,
    /// An option's close is far from its model value.
    #[strum(message = "Check the option's close and its terms.")]
    SuspectedOptionPrice,
    /// A close moved for good by the ratio of a usual split.
    #[strum(message = "Check for a split, and enter it in `actions`.")]
    SuspectedSplit,
    /// Prices look to be in another unit, like pence among pounds.
    #[strum(message = "Check the unit of the prices.")]
    SuspectedUnitChange,
    /// A row of a position list equals the sum of the other rows of its instrument, and all count.
    #[strum(message = "Check whether it is their total.")]
    TotalAndLots,
    /// A trade is dated after both `as_of` and the last price, so no run up to then sees it.
    #[strum(message = "Check the trade date, and whether the latest prices are missing.")]
    TradeAfterLastDay,
    /// An open trade's price is far from the close of its day.
    #[strum(
        message = "Check the price, its unit, and whether the closes were adjusted for a split."
    )]
    TradePriceFarFromClose,
    /// A back-test takes rows without a date to have applied on every past day.
    UndatedRows,
    /// A back-test of today's positions takes today's parameters, although past days had others.
    TodaysValues,
    /// A pair of expiries with a charge of its own names a day on which no contract expires, or one day twice.
    #[strum(message = "Check the days in its `calendar_pairs`.")]
    UnknownExpiry,
    /// A decision keeps a product's range or charge under that of a later row of `products`.
    #[strum(message = "Adopt the value `unset`, so that the row holds.")]
    OvertakenDecision,
    /// A spread's credit rests on a correlation under `doubts.spread_correlation`, or on too few prices.
    #[strum(message = "Lower the credit, or confirm why it is sound.")]
    WeakSpread,
    /// An `es` account's stressed scenarios rest mostly on the market's returns, which its shares take before their first close.
    #[strum(
        message = "Add the shares' earlier prices, or confirm that the market stands in for them."
    )]
    BorrowedHistory,
    /// The clearing system's figures differ from ours, or name what we lack, or lack what we have.
    Unreconciled,
    /// Requirements have changed by more than `monitoring.level_change`, or a member's share by more than `monitoring.share_change`.
    UnusualChange,
    /// A product's underlying has expired, so its VaR no longer follows the market.
    #[strum(message = "Give the product a current underlying.")]
    UnderlyingExpired,
    /// Two instruments net one for one through `equal_to`, but their prices are far apart.
    #[strum(message = "Check `equal_to`, and both prices.")]
    UnequalPrices,
    /// A row of `confirmed` has a code that no doubt has.
    UnknownCode,
    /// A column's name is close to that of one which the table lacks.
    #[strum(message = "Check the column's name.")]
    UnknownColumn,
    /// A data file is not named after a table, or a name is close to that of a table or of a settings file.
    #[strum(message = "Check the file's name.")]
    UnknownFile,
    /// A trade's `status` is a word that has no meaning here. The trade settles as its dates say.
    #[strum(message = "Check whether those trades are still open.")]
    UnknownStatus,
    /// A column, a sheet, a cell or a file that was not read looks as if it changes what the others mean.
    #[strum(message = "Check whether it belongs to the table.")]
    UnreadEvidence,
    /// A file has columns or sheets that were not read, and are not known to be harmless.
    UnusedColumn,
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
