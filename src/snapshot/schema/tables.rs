//! Every table and column. The doc comments here are the text of docs/tables.md.
//!
//! Their other titles are in `assets/titles.toml`.

use super::{
    SnapshotTable, TableColumn, TableSchema,
    column::{
        Declaration, Text, currency, date, flag, hour, number, price, rate, text, time, whole, word,
    },
};
use crate::{
    domain::{
        Auction, Category, Currency, Day, Factor, Kind, Model, ProductClass, Right, Role, Side,
        Style, Time, VolClass,
    },
    snapshot::limits::{AMOUNT, PRICE, SPLIT_RATIO},
};

/// Declares a type for each table, a handle for each of its columns, and the list `TABLES`.
macro_rules! tables {
    ($(
        $(#[doc = $table_doc:literal])+
        $table:ident = $name:literal {
            $($(#[doc = $doc:literal])+ $column:ident: $value:ty = $declaration:expr;)+
        }
    )+) => {
        /// Every table, in the order of docs/tables.md.
        pub(crate) const TABLES: &[&TableSchema] = &[$($table::SCHEMA),+];

        $(
            $(#[doc = $table_doc])+
            pub(crate) enum $table {}

            const _: () = {
                /// Numbers the columns.
                #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
                enum ColumnPosition {
                    $($column),+
                }

                impl SnapshotTable for $table {
                    const SCHEMA: &'static TableSchema = &TableSchema {
                        name: $name,
                        #[cfg(test)]
                        meaning: concat!($($table_doc),+),
                        columns: &[$(
                            Declaration::<$value>::finish($declaration, $name, ColumnPosition::$column as usize, concat!($($doc),+))
                        ),+],
                    };
                }

                impl $table {
                    $(
                        $(#[doc = $doc])+
                        pub const $column: TableColumn<Self, $value> = TableColumn::at(ColumnPosition::$column as usize);
                    )+
                }
            };
        )+
    };
}

/// The lower bound of a number that must be above zero.
const ABOVE_ZERO: f64 = 1e-9;
/// The upper bound of a multiplier or a ratio.
const MAX_FACTOR: f64 = 1e9;
const MAX_RISK_FACTOR: f64 = 10.0;
const MAX_MWH: f64 = 1e9;
const MAX_PER_MWH: f64 = 1e6;

// Columns that several tables have.
const ACCOUNT: Declaration<Text> = text("account");
const MEMBER: Declaration<Text> = text("member");
const INSTRUMENT: Declaration<Text> = text("instrument");
const DATE: Declaration<Day> = date("date");
const NAME: Declaration<Text> = text("name").or("none");
const ISSUER: Declaration<Text> = text("issuer").or("none");
const CURRENCY: Declaration<Currency> = currency("currency");
const PRODUCT: Declaration<Text> = text("product");
const UNDERLYING: Declaration<Text> = text("underlying");
const VALID_FROM: Declaration<Day> = date("valid_from").or("from the start");
const SIDE: Declaration<Side> = word("side").or("the quantity's own sign holds");
const TRADE_ID: Declaration<Text> = text("trade_id").or("none");
const DELIVERY_DATE: Declaration<Day> = date("delivery_date");
const MWH: Declaration<f64> = number("mwh", -MAX_MWH, MAX_MWH);
const AUCTION: Declaration<Auction> = word("auction").or("`coupling`");
const ZONE: Declaration<Text> = text("zone");
const STATED_CURRENCY: Declaration<Text> = text("currency").or("not checked").stated();
const STATED_MULTIPLIER: Declaration<f64> = rate("multiplier", ABOVE_ZERO, MAX_FACTOR)
    .or("not checked")
    .stated();
const STATED_KIND: Declaration<Text> = text("kind").or("`equity`").stated();

tables! {
    /// The clearing members.
    MembersTable = "members" {
        /// The member's id.
        MEMBER: Text = MEMBER;
        /// The member's name.
        NAME: Text = NAME.or("the id");
        /// The kind of membership, which sets the fixed contribution to the default fund.
        ROLE: Role = word("role").or("`direct`");
        /// The credit rating behind the RBM surplus; 1 is the best.
        RATING: i32 = whole("rating", 1, 8).or("the worst");
        /// The credit rating behind the power margin's risk premium; 1 is the best.
        POWER_RATING: i32 = whole("power_rating", 1, 5).or("the worst");
        /// An RBM surplus on top of the rating's.
        EXTRA_SURPLUS: f64 = rate("extra_surplus", 0.0, 5.0).or("0");
        /// Instruments with the same `issuer` are the member's own issues.
        ISSUER: Text = ISSUER;
        /// Whether the member is new, and so pays the mean share of the default fund.
        NEW: bool = flag("new").or("`false`");
        /// The dynamic contribution that the member has paid into the default fund, which [holds](default-drill.md#what-is-held) it.
        PREVIOUS_DYNAMIC: f64 = number("previous_dynamic", 0.0, AMOUNT).or("0, if any member has one");
        /// The first day on which the row applies.
        VALID_FROM: Day = VALID_FROM;
        /// Members with the same group, or with a member's id as theirs, are affiliates, and count as one in the fund's checks.
        GROUP: Text = text("group").or("it stands alone");
    }

    /// The margin accounts.
    AccountsTable = "accounts" {
        /// The account's id.
        ACCOUNT: Text = ACCOUNT;
        /// The member that it belongs to.
        MEMBER: Text = MEMBER;
        /// The method that margins it.
        MODEL: Model = word("model");
        /// Whether it holds the member's own positions or its clients'.
        CATEGORY: Category = word("category").or("`house`; `client` if it is segregated");
        /// The account's name.
        NAME: Text = NAME;
        /// Whether it is one client's own, and so moves to another member if its member defaults. A `house` account never does.
        SEGREGATED: bool = flag("segregated").or("`false`");
    }

    /// What is traded, pledged or used as an underlying. Without this table, every id in `prices` is an equity in the
    /// base currency.
    InstrumentsTable = "instruments" {
        /// The instrument's id.
        INSTRUMENT: Text = INSTRUMENT;
        /// The instrument's name.
        NAME: Text = NAME;
        /// What it is.
        KIND: Kind = word("kind").or("`equity`");
        /// The three-letter code of the currency that it is quoted in.
        CURRENCY: Currency = CURRENCY.or("the base currency");
        /// A position is worth quantity × price × multiplier.
        MULTIPLIER: f64 = rate("multiplier", ABOVE_ZERO, MAX_FACTOR).or("1; for a bond 0.01");
        /// Who issued it. It is the own issue of a member with the same `issuer`.
        ISSUER: Text = ISSUER;
        /// Its yearly [bottom volatility](coh.md) in COH.
        BOTTOM_VOL: f64 = rate("bottom_vol", 0.0, 10.0).or("that of its group");
        /// The primary instrument that COH nets it into.
        EQUAL_TO: Text = text("equal_to").or("none");
        /// The primary instrument with which COH moves it by the same amount of money.
        ABSOLUTE_TO: Text = text("absolute_to").or("none");
        /// A bond's yearly coupon.
        COUPON: f64 = rate("coupon", 0.0, 0.5).or("the bond has no yield");
        /// The day on which a bond is repaid.
        MATURITY: Day = date("maturity").or("the bond has no yield");
        /// A bond's coupons a year: 1, 2, 3, 4, 6 or 12.
        FREQUENCY: i32 = whole("frequency", 1, 12).or("1");
        /// A bond's rating, which picks its row of `coh.fixed_income.bottom_vols`.
        RATING: Text = text("rating").or("none");
        /// A bond's category, which is only shown.
        CATEGORY: Text = text("category").or("none");
        /// The product of a future or an option.
        PRODUCT: Text = PRODUCT.or("none");
        /// The last day of a future or an option. An option needs one.
        EXPIRY: Day = date("expiry").or("none");
        /// The instrument that a future or an option is on.
        UNDERLYING: Text = UNDERLYING.or("the product's");
        /// An option's strike. An option needs one.
        STRIKE: f64 = number("strike", ABOVE_ZERO, PRICE).or("none");
        /// An option's right. An option needs one.
        RIGHT: Right = word("right").or("none");
        /// When an option may be exercised.
        STYLE: Style = word("style").or("`european`");
        /// The class that sets the shift of an option's volatility in COH.
        VOL_CLASS: VolClass = word("vol_class").or("`medium`");
    }

    /// Daily closes, and intraday marks.
    PricesTable = "prices" {
        /// The day of the price.
        DATE: Day = DATE;
        /// The instrument's id.
        INSTRUMENT: Text = INSTRUMENT;
        /// The price, in the instrument's currency. A bond's is clean, in percent.
        CLOSE: f64 = price("close").observed();
        /// The units traded on that day, for COH's liquidity add-on.
        VOLUME: f64 = number("volume", 0.0, AMOUNT).or("missing");
        /// An option's yearly implied volatility.
        IMPLIED_VOL: f64 = rate("implied_vol", 0.0, 20.0).or("implied from the close");
        /// The time of an intraday mark.
        TIME: Time = time("time").or("the row is a close");
        /// The currency of the price, which is checked against the instrument's.
        CURRENCY: Text = STATED_CURRENCY;
    }

    /// Daily FX rates.
    FxTable = "fx" {
        /// The day of the rate.
        DATE: Day = DATE;
        /// A three-letter code. `GBp` is read as `GBX`, and needs its own rate.
        CURRENCY: Currency = CURRENCY;
        /// Units of the currency per one of the base.
        RATE: f64 = number("rate", 1e-10, PRICE).observed();
        /// The currency that the rate is per one of, which is checked against the base.
        PER: Text = text("per").or("the base currency").stated();
    }

    /// Trades in instruments. A plain position list is valid.
    TradesTable = "trades" {
        /// The account's id.
        ACCOUNT: Text = ACCOUNT;
        /// The instrument's id.
        INSTRUMENT: Text = INSTRUMENT;
        /// Units, or a bond's nominal. A positive quantity is bought.
        QUANTITY: f64 = number("quantity", -AMOUNT, AMOUNT);
        /// The trade's price. Only a future's may be below zero.
        PRICE: f64 = price("price").or("the day's close");
        /// Gives the quantity its sign.
        SIDE: Side = SIDE;
        /// An id that no other row has.
        TRADE_ID: Text = TRADE_ID;
        /// The day of the trade.
        TRADE_DATE: Day = date("trade_date").or("before every day");
        /// The time of the trade, which decides the [runs](snapshot.md#days-and-runs) of its day that see it.
        TRADE_TIME: Time = time("trade_time").or("it counts in every run");
        /// The day on which it settles.
        SETTLEMENT_DATE: Day = date("settlement_date").or("it stays open");
        /// The cycle of that day in which it settles.
        SETTLEMENT_CYCLE: i32 = whole("settlement_cycle", 1, 2).or("by the final run");
        /// `pending`, `failed` or `open` keeps the trade open past its settlement date. Any other word changes no figure, and is doubted unless it is one like `settled` or `filled`.
        STATUS: Text = text("status").or("it settles on its date").free_text();
        /// The instrument's currency, which is checked against its row.
        CURRENCY: Text = STATED_CURRENCY;
        /// The instrument's multiplier, likewise.
        MULTIPLIER: f64 = STATED_MULTIPLIER;
        /// What the instrument is, for `import` to add it as.
        KIND: Text = STATED_KIND;
    }

    /// [Positions by day](snapshot.md#positions). An account holds the rows of its latest date up to the day.
    PositionsTable = "positions" {
        /// The day of the list.
        DATE: Day = DATE;
        /// The account's id.
        ACCOUNT: Text = ACCOUNT;
        /// The instrument's id.
        INSTRUMENT: Text = INSTRUMENT;
        /// Units, or a bond's nominal. A short position is negative.
        QUANTITY: f64 = number("quantity", -AMOUNT, AMOUNT);
        /// The price that it was traded at.
        PRICE: f64 = price("price").or("the day's close");
        /// Gives the quantity its sign.
        SIDE: Side = SIDE;
        /// The instrument's currency, which is checked against its row.
        CURRENCY: Text = STATED_CURRENCY;
        /// The instrument's multiplier, likewise.
        MULTIPLIER: f64 = STATED_MULTIPLIER;
        /// What the instrument is, for `import` to add it as.
        KIND: Text = STATED_KIND;
    }

    /// What the accounts have pledged.
    CollateralTable = "collateral" {
        /// The account's id.
        ACCOUNT: Text = ACCOUNT;
        /// A currency, or an instrument's id.
        ASSET: Text = text("asset");
        /// Cash in its own currency, or the instrument's quantity.
        AMOUNT: f64 = number("amount", 0.0, AMOUNT);
        /// The share of the value that does not count. Anything but cash and bonds needs one.
        HAIRCUT: f64 = rate("haircut", 0.0, 1.0).or("0 for base-currency cash, else `collateral.haircut`");
        /// The day from which the row is held, until the account has rows with a later date.
        DATE: Day = date("date").or("always held");
    }

    /// [Splits and dividends](actions.md). A row has a ratio, a dividend or both.
    ActionsTable = "actions" {
        /// The instrument's id.
        INSTRUMENT: Text = INSTRUMENT;
        /// The first day on which it trades split, or without the dividend.
        EX_DATE: Day = date("ex_date");
        /// New shares per old one: 1.5 for a split of 3:2, and 0.1 for a reverse split of 1:10.
        RATIO: f64 = number("ratio", 1.0 / SPLIT_RATIO, SPLIT_RATIO).or("1");
        /// The dividend per old share, in the instrument's currency.
        DIVIDEND: f64 = number("dividend", 0.0, PRICE).or("0");
        /// Whether the instrument's earlier rows in `prices` are adjusted for it already.
        PRICES_ADJUSTED: bool = flag("prices_adjusted").or("`false`");
    }

    /// The days that are not business days, besides weekends.
    HolidaysTable = "holidays" {
        /// The holiday.
        DATE: Day = DATE;
        /// The holiday's name.
        NAME: Text = NAME;
    }

    /// The [stress scenarios](default-fund.md#scenarios). A row has either a `shock`, or `from` and `to`.
    StressTable = "stress" {
        /// The scenario's name, which is not `worst-move`.
        SCENARIO: Text = text("scenario");
        /// An instrument, a kind, a currency, or `*` for all.
        TARGET: Text = text("target");
        /// A relative change; of a yield, an absolute one.
        SHOCK: f64 = rate("shock", -1.0, 10.0).or("a replay");
        /// The day from whose close a move is replayed.
        FROM: Day = date("from").or("no replay");
        /// The day to whose close it is replayed.
        TO: Day = date("to").or("no replay");
        /// What is shocked.
        FACTOR: Factor = word("factor").or("`price`");
    }

    /// Trades in the day-ahead auctions for electricity.
    PowerTradesTable = "power_trades" {
        /// The day of delivery, at most 14 days after the trade.
        DELIVERY_DATE: Day = DELIVERY_DATE;
        /// An account of the model `power`.
        ACCOUNT: Text = ACCOUNT;
        /// The energy. A positive quantity is bought.
        MWH: f64 = MWH;
        /// The price per MWh.
        PRICE: f64 = number("price", -MAX_PER_MWH, MAX_PER_MWH);
        /// Gives the quantity its sign.
        SIDE: Side = SIDE;
        /// The auction of 10:15 or that of 12:00.
        AUCTION: Auction = AUCTION;
        /// The day of the auction.
        TRADE_DATE: Day = date("trade_date").or("the eve of delivery; for `classic`, the last business day before it");
        /// A [block, hour or quarter-hour](power.md#price-buffers).
        PRODUCT: Text = PRODUCT.or("none");
        /// The day on which the trade is paid.
        VALUE_DATE: Day = date("value_date").or("by the [calendar](power.md)");
        /// An id that no other row has.
        TRADE_ID: Text = TRADE_ID;
    }

    /// The hourly results of the auctions. A file needs the column of one auction at least.
    PowerPricesTable = "power_prices" {
        /// The day of delivery.
        DELIVERY_DATE: Day = DELIVERY_DATE;
        /// The [hour of the day](files.md#time), from 1. One is missing when the clocks go forward, and may stand twice when they go back.
        HOUR: i32 = hour("hour");
        /// The price per MWh in the auction of 10:15.
        CLASSIC: f64 = number("classic", -MAX_PER_MWH, MAX_PER_MWH).observed();
        /// The price per MWh in the auction of 12:00.
        COUPLING: f64 = number("coupling", -MAX_PER_MWH, MAX_PER_MWH).observed();
        /// The bidding zone.
        ZONE: Text = ZONE.or("a zone without a name");
    }

    /// The results of the auctions by quarter-hour. Where an auction has none for an hour, its hourly price holds.
    PowerQuartersTable = "power_quarter_prices" {
        /// The day of delivery.
        DELIVERY_DATE: Day = DELIVERY_DATE;
        /// The hour, as in `power_prices`.
        HOUR: i32 = hour("hour");
        /// The quarter of that hour.
        QUARTER: i32 = whole("quarter", 1, 4);
        /// The price per MWh in the auction of 10:15.
        CLASSIC: f64 = number("classic", -MAX_PER_MWH, MAX_PER_MWH).observed();
        /// The price per MWh in the auction of 12:00.
        COUPLING: f64 = number("coupling", -MAX_PER_MWH, MAX_PER_MWH).observed();
        /// The bidding zone.
        ZONE: Text = ZONE.or("a zone without a name");
    }

    /// Open orders for the auctions, in order of entry.
    PowerOrdersTable = "power_orders" {
        /// An account of the model `power`.
        ACCOUNT: Text = ACCOUNT;
        /// The day of delivery.
        DELIVERY_DATE: Day = DELIVERY_DATE;
        /// A [block, hour or quarter-hour](power.md#price-buffers).
        PRODUCT: Text = PRODUCT;
        /// The energy. A positive quantity is bought.
        MWH: f64 = MWH;
        /// Gives the quantity its sign.
        SIDE: Side = SIDE;
        /// The auction of 10:15 or that of 12:00.
        AUCTION: Auction = AUCTION;
        /// The order's limit per MWh.
        LIMIT_PRICE: f64 = number("limit_price", -MAX_PER_MWH, MAX_PER_MWH).or("none");
        /// The bidding zone.
        ZONE: Text = ZONE.or("the zone without a name, or the only one");
    }

    /// The terms of the [power margin](power.md) for green electricity.
    GreenTable = "green" {
        /// An account of the model `power`.
        ACCOUNT: Text = ACCOUNT;
        /// The green electricity of the previous month.
        PREVIOUS_MONTH_MWH: f64 = number("previous_month_mwh", 0.0, MAX_MWH).or("0");
        /// Its average value per MWh. A row with MWh needs one.
        AVERAGE_VALUE: f64 = number("average_value", 0.0, MAX_PER_MWH).or("0");
        /// The value of what is not yet delivered.
        UNDELIVERED_VALUE: f64 = number("undelivered_value", 0.0, AMOUNT).or("0");
        /// The first day on which the row applies.
        VALID_FROM: Day = VALID_FROM;
    }

    /// The products of the [derivatives margin](derivatives.md). Ranges and charges are in price points per unit.
    ProductsTable = "products" {
        /// The product's id.
        PRODUCT: Text = PRODUCT;
        /// The instrument whose history gives the product's VaR.
        UNDERLYING: Text = UNDERLYING;
        /// The product's name.
        NAME: Text = NAME;
        /// The class whose median VaR stands in while the history is short and there is no proxy.
        CLASS: ProductClass = word("class").or("none");
        /// The published scan range.
        PRICE_SCAN: f64 = number("price_scan", ABOVE_ZERO, PRICE).or("the proposed one");
        /// The change of volatility in the scenarios.
        VOL_SCAN: f64 = rate("vol_scan", 0.0, 2.0).or("`derivatives.vol_scan`");
        /// The charge per unit spread across expiries.
        CALENDAR_CHARGE: f64 = number("calendar_charge", 0.0, PRICE).or("`derivatives.calendar_share` of the scan range");
        /// The least risk per unit of short options.
        SHORT_OPTION_MINIMUM: f64 = number("short_option_minimum", 0.0, PRICE).or("0");
        /// The continuous interest rate in the option models.
        RATE: f64 = rate("rate", -0.2, 0.9).or("0");
        /// The continuous dividend yield of a spot underlying.
        DIVIDEND_YIELD: f64 = rate("dividend_yield", -0.2, 0.9).or("0");
        /// The product whose VaR stands in while this one's history is short.
        PROXY: Text = text("proxy").or("none");
        /// The clearing days that a future stays open after its expiry.
        DELIVERY_DAYS: i32 = whole("delivery_days", 0, 1000).or("0");
        /// The charge per unit of a future in delivery.
        DELIVERY_CHARGE: f64 = number("delivery_charge", 0.0, PRICE).or("0");
        /// The first day on which the row applies.
        VALID_FROM: Day = VALID_FROM;
    }

    /// The credits for opposite positions in two products.
    SpreadsTable = "spreads" {
        /// The spread's id and rank: the lowest is formed first.
        PRIORITY: i32 = whole("priority", 0, 1_000_000);
        /// The product of one leg.
        PRODUCT_A: Text = text("product_a");
        /// The product of the other leg.
        PRODUCT_B: Text = text("product_b");
        /// The share of the legs' price risk that is credited.
        CREDIT: f64 = rate("credit", 0.0, 1.0);
        /// The delta of `product_a` in one spread.
        RATIO_A: f64 = number("ratio_a", ABOVE_ZERO, MAX_FACTOR).or("1");
        /// The delta of `product_b` in one spread.
        RATIO_B: f64 = number("ratio_b", ABOVE_ZERO, MAX_FACTOR).or("1");
        /// The first day on which the row applies.
        VALID_FROM: Day = VALID_FROM;
    }

    /// The [doubts](certainty.md#settling-a-doubt) that someone has looked into, and found the data to be right.
    ConfirmedTable = "confirmed" {
        /// The doubt's [code](notices.md).
        CODE: Text = text("code");
        /// The doubt's subject, such as an instrument's id.
        SUBJECT: Text = text("subject");
        /// The doubt's date.
        DATE: Day = date("date");
        /// Why the data is right.
        REASON: Text = text("reason").or("none");
        /// Who says so.
        BY: Text = text("by").or("none");
    }

    /// The requirements that the clearing system gave, to [reconcile](reconcile.md) with. No margin depends on them.
    OfficialMarginsTable = "official_margins" {
        /// The day of the run.
        DATE: Day = DATE;
        /// The account's id.
        ACCOUNT: Text = ACCOUNT;
        /// In the base currency.
        REQUIREMENT: f64 = number("requirement", 0.0, AMOUNT);
        /// `im01`, `im02`, `final`, or a time such as `15:45`.
        RUN: Text = text("run").or("`final`");
    }

    /// The risk factors that the clearing system used.
    OfficialFactorsTable = "official_factors" {
        /// The day that it was used on.
        DATE: Day = DATE;
        /// The instrument's id.
        INSTRUMENT: Text = INSTRUMENT;
        /// A fraction, or with a % sign.
        RISK_FACTOR: f64 = rate("risk_factor", 0.0, MAX_RISK_FACTOR);
    }
}
