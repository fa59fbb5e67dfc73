//! The columns of a file that were not read. Each is known to be harmless, is named, or is evidence of a wrong reading.

mod meanings;

use std::collections::BTreeSet;

pub(crate) use meanings::FIELD_TITLES;

use super::{
    FileSource, Frame,
    build::FileColumns,
    convert,
    frame::Cells,
    header::{self, FileHeader, IGNORE, role_title},
    sheet::RawCell,
    wide::is_sure_date,
};
use crate::{
    domain::{Currency, Notice, NoticeCode, Side, Word, text},
    snapshot::{
        schema::{
            CellType, CollateralTable, FxTable, InstrumentsTable, PricesTable, TradesTable,
            vocabulary::fold,
        },
        trade_status::TradeStatus,
    },
};

/// So many filled cells say what kind of column it is, before all of them are looked at.
const FIRST_CELLS: usize = 20;
/// The columns that no margin depends on.
const LABEL_COLUMNS: [&str; 3] = ["name", "category", "trade_id"];

// Parts of folded titles and cells.
const MULTIPLIER_STEMS: [&str; 7] = [
    "multipl",
    "contractsize",
    "lotsize",
    "pointvalue",
    "factor",
    "faktor",
    "kontraktgr",
];
pub(super) const PRICE_STEMS: [&str; 7] = ["price", "preis", "kurs", "prix", "prijs", "cena", "px"];
const SHORT_STEMS: [&str; 4] = ["short", "sell", "sold", "verkauf"];
const BUY_STEMS: [&str; 4] = ["buy", "bought", "kauf", "purchase"];
pub(crate) const UNIT_TITLES: [&str; 10] = [
    "liczbajednostek",
    "eenheid",
    "amount",
    "unit",
    "units",
    "einheit",
    "egyseg",
    "mnozstvi",
    "jednostka",
    "quantite",
];

/// What an unused column seems to say.
struct Evidence {
    /// What it holds, in words.
    holds: String,
    /// The column of the table that it would be; none if the table has no place for it.
    role: Option<&'static str>,
}

impl Evidence {
    fn new(holds: impl Into<String>, role: impl Into<Option<&'static str>>) -> Option<Self> {
        Some(Self {
            holds: holds.into(),
            role: role.into(),
        })
    }
}

/// `level_place` is that of the marks of totals and lots, which are read although the table has no column for them.
pub(super) fn account_for(
    source: FileSource<'_>,
    header: &FileHeader,
    columns: &impl FileColumns,
    frame: &Frame,
    level_place: Option<usize>,
) -> Vec<Notice> {
    let mut notices = Vec::new();
    let mut named = Vec::new();
    for (place, title) in header.titles.iter().enumerate() {
        if *title == role_title(IGNORE)
            || level_place == Some(place)
            || frame.used_places.iter().any(|(used, _)| *used == place)
        {
            continue;
        }
        let column = UnusedColumn {
            source,
            columns,
            frame,
            place,
            title,
        };
        if let Some(evidence) = column.evidence() {
            notices.push(column.objection(&evidence));
        } else if let Some(meant) = header
            .absent_column_like(title)
            .filter(|_| !column.is_harmless())
        {
            notices.push(column.misspelling(meant.name));
        } else if !column.is_harmless() && !title.is_empty() {
            named.push(title.as_str());
        }
    }
    notices.extend(unit_of_power_prices(source, header));
    if !named.is_empty() {
        let message = format!("{}: not used: {}", source.name, named.join(", "));
        notices.push(Notice::new(NoticeCode::UnusedColumn, message));
    }
    notices
}

/// Power is in the base currency per MWh, whatever the title of its prices says.
fn unit_of_power_prices(source: FileSource<'_>, header: &FileHeader) -> Option<Notice> {
    if !source.table.name.starts_with("power") {
        return None;
    }
    let mut titles = header.columns().map(|(_, place)| &header.titles[place]);
    let title = titles.find(|title| {
        let stated = header::split_currency(title);
        fold(title).contains("kwh")
            || stated.is_some_and(|(_, code)| !source.base.is_stated_by(code))
    })?;
    let message = format!(
        "{}: `{title}` is read as {} per MWh",
        source.name, source.base
    );
    Some(source.doubt(NoticeCode::ContradictedTerm, title, message))
}

struct UnusedColumn<'a, C> {
    source: FileSource<'a>,
    columns: &'a C,
    frame: &'a Frame,
    place: usize,
    title: &'a str,
}

impl<C: FileColumns> UnusedColumn<'_, C> {
    /// Another title of a column that is used counts too, like `Symbol` beside `ISIN`.
    fn is_harmless(&self) -> bool {
        let table = self.source.table;
        header::is_harmless(table, self.title)
            || header::meaning(table.name, self.title)
                .is_some_and(|found| self.frame.columns[found.column].is_some())
    }

    /// Whether the table has a column of this name, and the frame does not.
    fn lacks(&self, name: &str) -> bool {
        let column = self.source.table.column(name);
        column.is_some_and(|column| self.frame.columns[column.position].is_none())
    }

    /// The filled cells, each with its row.
    fn cells(&self) -> impl Iterator<Item = (usize, RawCell<'_>)> + Clone {
        let all = (0..self.frame.height).map(|row| (row, self.columns.cell(row, self.place)));
        all.filter(|(_, cell)| !cell.is_blank())
    }

    fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells().filter_map(|(_, cell)| cell.text())
    }

    /// Whether at least half of the first cells are text that passes a test.
    fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        let first = self.cells().take(FIRST_CELLS);
        let passing = first
            .clone()
            .filter(|(_, cell)| cell.text().is_some_and(&test))
            .count();
        passing > 0 && 2 * passing >= first.count()
    }

    /// Whether it has a number other than `neutral`.
    fn has_number_but(&self, neutral: f64) -> bool {
        let mut numbers = self.cells().filter_map(|(_, cell)| {
            convert::to_number(cell, CellType::Price, self.source.conventions)
        });
        numbers.any(|number| number != neutral)
    }

    fn title_has(&self, stems: &[&str]) -> bool {
        let folded = fold(self.title);
        stems.iter().any(|stem| folded.contains(stem))
    }

    fn evidence(&self) -> Option<Evidence> {
        if let Some(evidence) = self
            .other_meaning()
            .or_else(|| self.sides())
            .or_else(|| self.tickers())
            .or_else(|| self.accounts())
        {
            return Some(evidence);
        }
        if self.is_harmless() {
            return None;
        }
        self.currencies()
            .or_else(|| self.statuses())
            .or_else(|| self.side_codes())
            .or_else(|| self.days_of_lists())
            .or_else(|| self.figures())
    }

    fn sides(&self) -> Option<Evidence> {
        let side = TradesTable::SIDE.name();
        if self.source.table.is::<PricesTable>() {
            let is_word = |text: &str| text.len() > 1 && side_of(text).is_some();
            return self.mostly(is_word).then(|| {
                Evidence::new(
                    "buy and sell words, so these look like trades rather than prices",
                    None,
                )
            })?;
        }
        if !self.lacks(side)
            || !self.mostly(|text| side_of(text).is_some())
            || self.texts().all(|text| text == "-")
        {
            return None;
        }
        // Where every sale is negative already, the column adds nothing.
        let quantities = self
            .frame
            .present_columns()
            .find_map(|(column, cells)| match cells {
                Cells::Number(numbers) if ["quantity", "mwh"].contains(&column.name) => {
                    Some(numbers)
                }
                _ => None,
            })?;
        let mut sales = self
            .cells()
            .filter(|(_, cell)| cell.text().and_then(side_of) == Some(Side::Sell));
        sales
            .any(|(row, _)| quantities.get(row) > Some(0.0))
            .then(|| Evidence::new("buy and sell words", side))?
    }

    /// All rows are taken as one instrument's, but this column tells them apart.
    fn tickers(&self) -> Option<Evidence> {
        let instrument = PricesTable::INSTRUMENT.name();
        let is_from_file = self
            .frame
            .used_places
            .iter()
            .any(|(_, column)| column.name == instrument);
        let is_name = header::rank(InstrumentsTable::NAME.schema(), self.title).is_some();
        if !self.source.table.is::<PricesTable>()
            || is_from_file
            || !(is_name || (!self.is_harmless() && self.mostly(is_like_an_id)))
        {
            return None;
        }
        let ids: BTreeSet<&str> = self.texts().collect();
        let ids: Vec<&str> = ids.into_iter().collect();
        (ids.len() > 1).then(|| {
            Evidence::new(
                format!("several tickers or names ({})", text::some_of(&ids)),
                instrument,
            )
        })?
    }

    /// No download of prices has a column of accounts.
    fn accounts(&self) -> Option<Evidence> {
        let is_account = header::rank(TradesTable::ACCOUNT.schema(), self.title).is_some();
        let is_download = self.source.is_import && self.source.table.is::<PricesTable>();
        (is_account && is_download).then(|| {
            Evidence::new(
                "accounts, so these look like positions rather than prices",
                None,
            )
        })?
    }

    fn currencies(&self) -> Option<Evidence> {
        let name = InstrumentsTable::CURRENCY.name();
        let table = self.source.table;
        let has_no_place = table.name.starts_with("power");
        let is_code = |text: &str| Currency::is_usual(text) || text == "GBp";
        if !(self.lacks(name) || has_no_place || table.is::<CollateralTable>())
            || !self.mostly(is_code)
        {
            return None;
        }
        if table.is::<CollateralTable>() {
            return self.currency_of_cash();
        }
        let foreign = self
            .texts()
            .find(|code| is_code(code) && !self.source.base.is_stated_by(code))?;
        Evidence::new(
            format!("currencies such as {foreign}"),
            (!has_no_place).then_some(name),
        )
    }

    /// Beside a security it is harmless, but cash has to be in the currency that it is read as.
    fn currency_of_cash(&self) -> Option<Evidence> {
        let assets = self
            .frame
            .of::<CollateralTable>()?
            .texts(CollateralTable::ASSET)?;
        let mut pairs = self
            .cells()
            .filter_map(|(row, cell)| Some((assets.get(row)?, cell.text()?)));
        let (asset, stated) =
            pairs.find(|(asset, stated)| Currency::is_usual(asset) && asset != stated)?;
        Evidence::new(format!("{stated} for cash that is read as {asset}"), None)
    }

    fn statuses(&self) -> Option<Evidence> {
        let name = TradesTable::STATUS.name();
        let keeps_open = |text: &str| {
            matches!(
                TradeStatus::of(text),
                Some(TradeStatus::Pending | TradeStatus::Failed)
            )
        };
        let settles = !self.lacks(TradesTable::SETTLEMENT_DATE.name());
        (self.lacks(name) && settles && self.texts().any(keeps_open))
            .then(|| Evidence::new("pending or failed trades", name))?
    }

    /// Two codes that take turns, in a list without sides and without any sale.
    fn side_codes(&self) -> Option<Evidence> {
        let side = TradesTable::SIDE.name();
        let could_be_side =
            self.source.table.holds_instruments() && self.lacks(side) && self.has_side_codes();
        could_be_side.then(|| {
            Evidence::new(
                "two codes that may be sides, while no quantity is negative",
                side,
            )
        })?
    }

    /// Undated trades in which one position stands on several days are lists that would add up.
    fn days_of_lists(&self) -> Option<Evidence> {
        let date = TradesTable::TRADE_DATE.name();
        let key = [TradesTable::ACCOUNT.name(), TradesTable::INSTRUMENT.name()];
        let is_day = |(_, cell): (usize, RawCell<'_>)| is_sure_date(cell);
        let are_lists = self.source.table.is::<TradesTable>()
            && self.lacks(date)
            && self.lacks(TradesTable::TRADE_ID.name())
            && self.lacks(TradesTable::SETTLEMENT_DATE.name())
            && self.cells().take(FIRST_CELLS).all(is_day)
            && self.varies_within(&key);
        let holds = "several days for one position, which would add up (for lists give --table positions and map it as `date`)";
        are_lists.then(|| Evidence::new(holds, date))?
    }

    /// Numbers whose title says that they change what the others mean.
    fn figures(&self) -> Option<Evidence> {
        let table = self.source.table;
        let multiplier = InstrumentsTable::MULTIPLIER.name();
        let price = TradesTable::PRICE.name();
        if self.lacks(multiplier) && self.title_has(&MULTIPLIER_STEMS) && self.has_number_but(1.0) {
            Evidence::new("multipliers", multiplier)
        } else if table.holds_instruments()
            && self.title_has(&SHORT_STEMS)
            && !self.title_has(&PRICE_STEMS)
            && self.has_number_but(0.0)
        {
            Evidence::new("short quantities", None)
        } else if table.is::<TradesTable>()
            && self.lacks(price)
            && !self.lacks(TradesTable::TRADE_DATE.name())
            && self.title_has(&PRICE_STEMS)
            && self.has_number_but(0.0)
        {
            Evidence::new("prices, while the trades have none", price)
        } else if table.is::<FxTable>() && self.holds_units_of_rates() {
            Evidence::new("the units that the rates are for", None)
        } else {
            None
        }
    }

    /// Statistical offices give the units as a power of ten.
    fn holds_units_of_rates(&self) -> bool {
        match fold(self.title).as_str() {
            "unitmult" => self.has_number_but(0.0),
            folded => {
                (UNIT_TITLES.contains(&folded)
                    || self.title_has(&["ratio", "factor", "faktor", "nominal"]))
                    && self.has_number_but(1.0)
            }
        }
    }

    /// The title, or the number of a column without one.
    fn name(&self) -> String {
        match self.title {
            "" => (self.place + 1).to_string(),
            title => title.into(),
        }
    }

    fn objection(&self, evidence: &Evidence) -> Notice {
        let name = self.name();
        let message = format!(
            "{}: the column `{name}` is not used, but holds {}; {}",
            self.source.name,
            evidence.holds,
            self.source.remedy(&name, evidence.role)
        );
        self.source
            .doubt(NoticeCode::UnreadEvidence, &name, message)
    }

    fn misspelling(&self, meant: &'static str) -> Notice {
        let mut message = format!(
            "{}: the column `{}` is ignored; did you mean `{meant}`?",
            self.source.name, self.title
        );
        if LABEL_COLUMNS.contains(&meant) {
            return Notice::new(NoticeCode::UnknownColumn, message);
        }
        if self.source.is_import {
            message = format!("{message} {}", self.source.remedy(self.title, Some(meant)));
        }
        self.source
            .doubt(NoticeCode::UnknownColumn, self.title, message)
    }
}

/// Also reads words such as `Sell to close` and `YOU BOUGHT`.
pub(crate) fn side_of(text: &str) -> Option<Side> {
    if let Some(position) = convert::word_position(text, Side::WORDS) {
        return Side::ALL.get(position).copied();
    }
    let lower = text.to_lowercase();
    let has = |stems: &[&str]| {
        lower
            .split([' ', '_', '-'])
            .take(2)
            .any(|word| stems.contains(&word))
    };
    if has(&SHORT_STEMS) {
        Some(Side::Sell)
    } else {
        has(&BUY_STEMS).then_some(Side::Buy)
    }
}

/// Capitals and digits without a space, as tickers and ISINs are.
fn is_like_an_id(text: &str) -> bool {
    text.len() > 1
        && text.starts_with(|letter: char| letter.is_ascii_uppercase() || letter == '^')
        && !text.contains(|letter: char| letter.is_lowercase() || letter == ' ')
        && !Currency::is_usual(text)
}
