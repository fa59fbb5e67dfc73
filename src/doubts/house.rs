//! Doubts about whole tables and files.

use std::sync::Arc;

use super::{
    exposure::Holdings,
    marks,
    stake::{Claim, Holding},
};
use crate::{
    domain::*,
    market::{Ledger, Market},
    math::Bounded,
    models::pamp::lookback_start,
    params::Params,
    snapshot::{Asset, schema::*},
};

/// No market closes for this many business days in a row.
const LONG_GAP_DAYS: usize = 8;
/// A holiday lengthens the power margin's horizon from about this many days before it.
const HOLIDAY_NOTICE_DAYS: i32 = 4;

/// The accounts that a doubt can affect.
#[derive(Clone, Copy, PartialEq)]
enum Audience {
    All,
    /// Those whose business is in the `trades` table.
    Trading,
    /// Those whose business is in the `power_trades` table.
    Power,
    Of(Model),
}

impl Audience {
    /// Whose margin can be too low if rows or a column of a table go unread. A file of settings has no table.
    fn of_table(table: Option<&str>) -> Option<Self> {
        let Some(table) = table else {
            return Some(Self::All);
        };
        let trading = [
            TradesTable::SCHEMA,
            PositionsTable::SCHEMA,
            InstrumentsTable::SCHEMA,
            PricesTable::SCHEMA,
            FxTable::SCHEMA,
            ProductsTable::SCHEMA,
            ActionsTable::SCHEMA,
        ];
        let power = [
            PowerTradesTable::SCHEMA,
            GreenTable::SCHEMA,
            HolidaysTable::SCHEMA,
        ];
        let all = [CollateralTable::SCHEMA, MembersTable::SCHEMA];
        let groups = [
            (&trading[..], Self::Trading),
            (&power, Self::Power),
            (&all, Self::All),
        ];
        let (_, audience) = groups
            .into_iter()
            .find(|(tables, _)| tables.iter().any(|known| known.name == table))?;
        Some(audience)
    }

    fn includes(self, model: Model) -> bool {
        match self {
            Self::All => true,
            Self::Trading => model.holds_instruments(),
            Self::Power => !model.holds_instruments(),
            Self::Of(only) => model == only,
        }
    }
}

/// What a doubt puts at stake in each account of its audience.
#[derive(Clone, Copy)]
enum Extent {
    /// Rows are missing, so nothing is known: even an account without positions may have some.
    Unknown,
    Positions,
    /// Positions, and pledged securities.
    Priced,
}

struct HouseConcern {
    doubt: Arc<Doubt>,
    audience: Audience,
    extent: Extent,
}

/// The doubts that are about no one holding.
pub(super) struct HouseConcerns(Vec<HouseConcern>);

impl HouseConcerns {
    pub fn new(ledger: &Ledger, params: &Params) -> Self {
        let market = ledger.market();
        let mut house = Self(Vec::new());
        house.add_tables_without_rows(ledger);
        house.add_files(market);
        house.add(old_prices(market), Audience::All, Extent::Priced);
        house.add(marks::stopped_feed(market), Audience::All, Extent::Priced);
        for gap in gaps_in_prices(ledger, params) {
            house.add(Some(gap), Audience::Trading, Extent::Positions);
        }
        house.add(
            short_history(market, params),
            Audience::Trading,
            Extent::Positions,
        );
        house.add(no_instruments(ledger), Audience::All, Extent::Priced);
        house.add(no_holidays(market), Audience::Power, Extent::Unknown);
        house.add(
            no_scenarios(market, params),
            Audience::Of(Model::Coh),
            Extent::Positions,
        );
        house
    }

    fn add(&mut self, doubt: Option<Doubt>, audience: Audience, extent: Extent) {
        if let Some(doubt) = doubt {
            self.0.push(HouseConcern {
                doubt: Arc::new(doubt),
                audience,
                extent,
            });
        }
    }

    /// Their claims on one account, whose gross value is `gross`.
    pub fn claims(&self, market: &Market, holdings: Holdings<'_>, gross: f64) -> Vec<Claim> {
        let model = market[holdings.account].model;
        let mut claims = Vec::new();
        for concern in self
            .0
            .iter()
            .filter(|concern| concern.audience.includes(model))
        {
            let positions = if model.holds_instruments() {
                gross
            } else {
                0.0
            };
            let (holding, value) = match concern.extent {
                Extent::Unknown => (
                    Holding::Unknown,
                    gross.at_least(holdings.collateral_value()),
                ),
                Extent::Positions => (Holding::Everything, positions),
                Extent::Priced => (
                    Holding::Everything,
                    positions + holdings.pledged_securities(),
                ),
            };
            claims.push(Claim::new(concern.doubt.clone(), holding, value));
        }
        claims
    }

    fn add_tables_without_rows(&mut self, ledger: &Ledger) {
        let market = ledger.market();
        let trades = without_rows(market, TradesTable::SCHEMA)
            .filter(|_| !has_rows(market, PositionsTable::SCHEMA));
        self.add(trades, Audience::Trading, Extent::Unknown);
        // Green electricity alone is business enough for an account.
        let mut power_accounts = market
            .account_ids()
            .filter(|id| !market[*id].model.holds_instruments());
        if !power_accounts.all(|id| ledger.blotter().green(id).is_some()) {
            let power_trades = without_rows(market, PowerTradesTable::SCHEMA);
            self.add(power_trades, Audience::Power, Extent::Unknown);
        }
    }

    fn add_files(&mut self, market: &Market) {
        for notice in market.file_notices() {
            // One about an instrument concerns only its holders.
            if matches!(notice.subject, Subject::Instrument(_)) {
                continue;
            }
            let Some(file) = &notice.file else {
                continue;
            };
            let Some(audience) = Audience::of_table(file.table) else {
                continue;
            };
            if notice.code == NoticeCode::EmptyFile && self.is_beside_the_point(market, file) {
                continue;
            }
            let doubt = about_file(market, notice, file);
            self.add(Some(doubt), audience, Extent::Unknown);
        }
    }

    /// Whether an empty file adds nothing: its whole table is doubted already, or it can only raise a call.
    fn is_beside_the_point(&self, market: &Market, file: &DoubtedFile) -> bool {
        let is_doubted = self
            .0
            .iter()
            .any(|known| Some(&*known.doubt.subject) == file.table);
        // An empty table of trades is in order beside lists of positions, and the other way round.
        let is_unused_table = [TradesTable::SCHEMA, PositionsTable::SCHEMA]
            .into_iter()
            .any(|table| Some(table.name) == file.table && !has_rows(market, table));
        is_doubted || is_unused_table || file.table == Some(CollateralTable::SCHEMA.name)
    }
}

fn about_file(market: &Market, notice: &Notice, file: &DoubtedFile) -> Doubt {
    let doubt = Doubt::new(
        notice.code,
        &file.name,
        market.day(),
        notice.message.clone(),
    );
    doubt.about(notice.subject).standing()
}

/// The doubts about a table or one of its files, whether or not any account rests on it.
pub(super) fn of_table(ledger: &Ledger, house: &HouseConcerns, table: &TableSchema) -> Vec<Doubt> {
    let market = ledger.market();
    let all = house.0.iter().map(|concern| &*concern.doubt);
    let mut doubts: Vec<Doubt> = all
        .filter(|doubt| &*doubt.subject == table.name)
        .cloned()
        .collect();
    for notice in market.file_notices() {
        if let Some(file) = &notice.file
            && file.table == Some(table.name)
        {
            doubts.push(about_file(market, notice, file));
        }
    }
    doubts
}

fn has_rows(market: &Market, table: &TableSchema) -> bool {
    let mut files = market.files().iter();
    files.any(|file| file.table == table.name && file.rows > 0)
}

fn without_rows(market: &Market, table: &TableSchema) -> Option<Doubt> {
    let finding = format!(
        "the table {} has no row, so nothing is margined",
        table.name
    );
    (!has_rows(market, table))
        .then(|| Doubt::new(NoticeCode::NoTrades, table.name, market.day(), finding))
}

fn about_prices(code: NoticeCode, date: Day, finding: String) -> Doubt {
    Doubt::new(code, PricesTable::SCHEMA.name, date, finding)
}

/// A business day has passed without any close.
pub(crate) fn old_prices(market: &Market) -> Option<Doubt> {
    // Before the end of the day, its own closes cannot be there yet.
    let last_due = match market.moment().run {
        RunName::Im01 | RunName::Im02 => market.day() - 1,
        RunName::Final => market.day(),
    };
    if market.calendar().next_business_day(market.price_day()) > last_due {
        return None;
    }
    let finding = format!(
        "the last prices up to {} are from {}",
        market.day(),
        market.price_day()
    );
    Some(about_prices(NoticeCode::OldPrices, market.day(), finding))
}

/// Business days without any close, between two clearing days.
///
/// A short gap may be a holiday that nobody entered, unless the year's holidays are there or it has trades.
fn gaps_in_prices(ledger: &Ledger, params: &Params) -> Vec<Doubt> {
    let market = ledger.market();
    let calendar = market.calendar();
    let days = &market.days()[lookback_start(market, &params.pamp)..];
    let mut doubts = Vec::new();
    for (age, pair) in days.windows(2).rev().enumerate() {
        let between = (pair[0].0 + 1..pair[1].0).map(Day);
        let lacking: Vec<Day> = between
            .filter(|day| calendar.is_business_day(*day))
            .collect();
        let Some(&first) = lacking.first() else {
            continue;
        };
        let is_recent = age < params.doubts.recent_days;
        if lacking.len() >= LONG_GAP_DAYS
            || (is_recent && (calendar.knows_year_of(first) || has_trades_on(ledger, &lacking)))
        {
            let finding = format!(
                "no instrument has a close between {} and {}",
                pair[0], pair[1]
            );
            doubts.push(about_prices(NoticeCode::MissingDay, first, finding));
        }
    }
    // Monthly closes are one doubt, not one for each month.
    doubts.truncate(params.doubts.recent_days);
    doubts
}

fn has_trades_on(ledger: &Ledger, days: &[Day]) -> bool {
    let accounts = ledger.market().account_ids();
    let mut trades = accounts.flat_map(|account| ledger.blotter().trades(account));
    trades.any(|trade| trade.date.is_some_and(|date| days.contains(&date)))
}

fn short_history(market: &Market, params: &Params) -> Option<Doubt> {
    let first = *market.days().first()?;
    if market.days().len() >= params.doubts.min_history {
        return None;
    }
    let finding = format!(
        "the house has prices for only {}, from {first}",
        text::count(market.days().len(), "clearing day")
    );
    Some(about_prices(NoticeCode::ShortHistory, first, finding))
}

/// Without the table every id is a share in the base currency, and then only pledged cash needs an FX rate.
fn no_instruments(ledger: &Ledger) -> Option<Doubt> {
    let market = ledger.market();
    let table = InstrumentsTable::SCHEMA;
    if has_rows(market, table) {
        return None;
    }
    let pledges = market
        .account_ids()
        .flat_map(|account| ledger.pledges(account));
    let pledged: Vec<Asset> = pledges.map(|pledge| pledge.asset).collect();
    let mut currencies = market.foreign_currencies();
    let unused = currencies.find(|currency| !pledged.contains(&Asset::Cash(*currency)))?;
    let finding = format!(
        "there are FX rates for {unused}, but no table {} to say what is quoted in it",
        table.name
    );
    Some(Doubt::new(NoticeCode::MissingTable, table.name, market.day(), finding).standing())
}

fn no_holidays(market: &Market) -> Option<Doubt> {
    let mut coming = (0..=HOLIDAY_NOTICE_DAYS).map(|ahead| market.day() + ahead);
    let holiday = coming.find(|day| Calendar::closes_euro_payments(*day))?;
    if market.calendar().knows_year_of(holiday) {
        return None;
    }
    let table = HolidaysTable::SCHEMA.name;
    let finding = format!(
        "{holiday} is taken as a business day, since the table {table} has no day of its year"
    );
    Some(Doubt::new(
        NoticeCode::MissingHolidays,
        table,
        holiday,
        finding,
    ))
}

pub(crate) fn no_scenarios(market: &Market, params: &Params) -> Option<Doubt> {
    if params.coh.financial_resources.is_none() || market.scenarios().next().is_some() {
        return None;
    }
    let finding =
        "the large position add-on was not assessed, since the stress table has no scenario";
    let doubt = Doubt::new(
        NoticeCode::NoScenarios,
        StressTable::SCHEMA.name,
        market.day(),
        finding.into(),
    );
    Some(doubt.standing())
}
