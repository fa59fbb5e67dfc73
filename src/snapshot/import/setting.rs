//! The flags of `import` one by one, for the workstation to show and change.

use super::{Hints, Quoting, RowChoice, Survey};
use crate::{
    domain::{Auction, Currency, Model, NotADay, UnknownZone, Word, words},
    snapshot::read::{date::DateOrder, number::DecimalMark},
};

words!(
    /// A hint, by the name of its flag.
    Setting {
        Instrument = "instrument",
        Account = "account",
        Date = "date",
        Currency = "currency",
        Replace = "replace",
        Sheet = "sheet",
        Model = "model",
        Rows = "rows",
        Sell = "sell",
        Rates = "rates",
        Wide = "wide",
        Zone = "zone",
        Auction = "auction",
        TimeZone = "time-zone",
        HeaderRow = "header-row",
        Decimal = "decimal",
        DateOrder = "date-order",
    }
);

/// Why some text is no value of a setting.
#[derive(Debug, thiserror::Error)]
pub(crate) enum NotASetting {
    #[error(transparent)]
    Day(#[from] NotADay),
    #[error(transparent)]
    Zone(#[from] UnknownZone),
    #[error("found `{0}`, expected a three-letter currency code")]
    Currency(String),
    #[error("found `{0}`, expected the number of a line")]
    Line(String),
}

impl Setting {
    pub fn about(self) -> &'static str {
        match self {
            Self::Instrument => "whose prices they are",
            Self::Account => "whose rows they are",
            Self::Date => "the day of all rows",
            Self::Currency => "of the prices",
            Self::Replace => "let it replace what differs",
            Self::Sheet => "the sheet to take",
            Self::Model => "of new accounts",
            Self::Rows => "totals or lots",
            Self::Sell => "the code of a sale",
            Self::Rates => "which way round",
            Self::Wide => "a column per instrument",
            Self::Zone => "the bidding zone",
            Self::Auction => "10:15 or 12:00",
            Self::TimeZone => "of the file's times",
            Self::HeaderRow => "the line of the titles",
            Self::Decimal => "the decimal mark",
            Self::DateOrder => "day or month first",
        }
    }

    /// Whether it can bear on a file. All can while its table is unknown.
    pub fn applies_to(self, survey: &Survey) -> bool {
        let is_of = |tables: &[&str]| {
            !survey.is_recognised || survey.table.is_none_or(|table| tables.contains(&table))
        };
        match self {
            Self::Sheet => survey.sheets.len() > 1,
            Self::Instrument | Self::Wide => is_of(&["prices", "fx"]),
            Self::Account => is_of(&[
                "trades",
                "positions",
                "collateral",
                "power_trades",
                "power_orders",
            ]),
            Self::Model | Self::Rows | Self::Sell => is_of(&["trades", "positions"]),
            Self::Rates => survey.table == Some("fx"),
            Self::Zone | Self::Auction => survey.table == Some("power_prices"),
            _ => true,
        }
    }

    /// Its value in words; empty if it is not set.
    pub fn value(self, hints: &Hints) -> String {
        let switch = |is_on: bool| is_on.then(|| "yes".into());
        let value = match self {
            Self::Instrument => hints.instrument.clone(),
            Self::Account => hints.account.clone(),
            Self::Date => hints.date.map(|day| day.to_string()),
            Self::Currency => hints.currency.map(|currency| currency.to_string()),
            Self::Replace => switch(hints.replace),
            Self::Sheet => hints.sheet.clone(),
            Self::Model => word(hints.model),
            Self::Rows => word(hints.rows),
            Self::Sell => hints.sell.clone(),
            Self::Rates => word(hints.rates),
            Self::Wide => switch(hints.is_wide),
            Self::Zone => hints.zone.clone(),
            Self::Auction => word(hints.auction),
            Self::TimeZone => hints.conventions.time_zone.map(|zone| zone.to_string()),
            Self::HeaderRow => hints.header_row.map(|line| line.to_string()),
            Self::Decimal => hints
                .conventions
                .decimal
                .map(|mark| format!("{mark:?}").to_lowercase()),
            Self::DateOrder => hints
                .conventions
                .date_order
                .map(|order| format!("{order:?}").to_lowercase()),
        };
        value.unwrap_or_default()
    }

    /// The hints with the next of its few values; none for one that is typed.
    pub fn next_value(self, hints: &Hints, survey: &Survey) -> Option<Hints> {
        let mut next = hints.clone();
        let conventions = &mut next.conventions;
        match self {
            Self::Replace => next.replace = !hints.replace,
            Self::Wide => next.is_wide = !hints.is_wide,
            Self::Sheet => next.sheet = after(hints.sheet.clone(), &survey.sheets),
            Self::Model => next.model = after(hints.model, Model::ALL),
            Self::Rows => next.rows = after(hints.rows, RowChoice::ALL),
            Self::Rates => next.rates = after(hints.rates, Quoting::ALL),
            Self::Auction => next.auction = after(hints.auction, Auction::ALL),
            Self::Decimal => {
                conventions.decimal = after(
                    conventions.decimal,
                    &[DecimalMark::Point, DecimalMark::Comma],
                )
            }
            Self::DateOrder => {
                conventions.date_order =
                    after(conventions.date_order, &[DateOrder::Dmy, DateOrder::Mdy])
            }
            _ => return None,
        }
        Some(next)
    }

    /// The hints with a typed value. No text takes it away.
    pub fn with_text(self, hints: &Hints, text: &str) -> Result<Hints, NotASetting> {
        let mut next = hints.clone();
        let typed = Some(text).filter(|text| !text.is_empty());
        match self {
            Self::Instrument => next.instrument = typed.map(String::from),
            Self::Account => next.account = typed.map(String::from),
            Self::Sell => next.sell = typed.map(String::from),
            Self::Zone => next.zone = typed.map(String::from),
            Self::Date => next.date = typed.map(str::parse).transpose()?,
            Self::TimeZone => next.conventions.time_zone = typed.map(str::parse).transpose()?,
            Self::Currency => {
                next.currency = typed
                    .map(|code| Currency::parse(code).ok_or(NotASetting::Currency(code.into())))
                    .transpose()?
            }
            Self::HeaderRow => {
                next.header_row = typed
                    .map(|line| line.parse().map_err(|_| NotASetting::Line(line.into())))
                    .transpose()?
            }
            _ => {}
        }
        Ok(next)
    }
}

fn word<W: Word>(value: Option<W>) -> Option<String> {
    value.map(|value| value.word().into())
}

/// The value after `current`. After the last there is none, and after none the first.
fn after<T: Clone + PartialEq>(current: Option<T>, values: &[T]) -> Option<T> {
    let next = current
        .and_then(|current| values.iter().position(|value| *value == current))
        .map_or(0, |place| place + 1);
    values.get(next).cloned()
}
