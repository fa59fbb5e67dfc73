//! Ordinary accidents to a house's files.

use rand::{RngExt, rngs::ChaCha8Rng, seq::IndexedRandom};

use super::house::{House, Row, Table, date_title};

/// How many days back an accident starts. Most are fresh, since those are the ones that move a margin.
const AGES: [usize; 10] = [0, 0, 0, 0, 1, 1, 2, 4, 15, 120];
const UNITS: [f64; 4] = [100.0, 0.01, 1000.0, 0.001];
const SPLITS: [f64; 7] = [1.5, 2.0, 3.0, 4.0, 10.0, 0.5, 0.1];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accident {
    RowLost(&'static str),
    RowDoubled(&'static str),
    DayLost(&'static str),
    DayDoubled(&'static str),
    FileLost(&'static str),
    FileEmptied(&'static str),
    FileDoubled(&'static str),
    /// One instrument's closes are in another unit from some day on.
    UnitChanged,
    /// All of them are.
    UnitWrong,
    /// A share splits, and no row says so.
    Split,
    /// The rows of one instrument or currency stop.
    FeedStopped(&'static str),
    /// They repeat one day's values.
    FeedFrozen(&'static str),
    /// All rows of the table do.
    AllFeedsFrozen(&'static str),
    /// A currency is quoted the other way round from some day on.
    RateTurned,
    /// It always is.
    RateInverted,
}

impl Accident {
    pub fn all() -> Vec<Self> {
        let mut all = vec![
            Self::UnitChanged,
            Self::UnitWrong,
            Self::Split,
            Self::RateTurned,
            Self::RateInverted,
        ];
        for table in ["prices", "fx"] {
            all.extend(
                [Self::FeedStopped, Self::FeedFrozen, Self::AllFeedsFrozen].map(|kind| kind(table)),
            );
        }
        for table in ["prices", "fx", "trades", "power_trades"] {
            all.extend([Self::DayLost, Self::DayDoubled].map(|kind| kind(table)));
        }
        for table in [
            "prices",
            "fx",
            "trades",
            "power_trades",
            "collateral",
            "instruments",
            "products",
        ] {
            let kinds = [
                Self::RowLost,
                Self::RowDoubled,
                Self::FileLost,
                Self::FileEmptied,
                Self::FileDoubled,
            ];
            all.extend(kinds.map(|kind| kind(table)));
        }
        all
    }

    /// Whether it leaves files that could all be right, as docs/doubts.md lists them. `place` is where it struck.
    pub fn leaves_no_trace(self, clean: &House, place: &str) -> bool {
        match self {
            Self::RowLost("trades" | "power_trades") => true,
            // A day without a close could be a holiday.
            Self::RowLost("prices") => !place.contains(&clean.day),
            Self::DayLost("trades") => !follows_steady_trading(clean, place),
            Self::RateInverted => place.contains("CHF"),
            _ => false,
        }
    }

    /// Whether it can happen in more than one way.
    pub fn is_random(self) -> bool {
        !matches!(
            self,
            Self::FileLost(_) | Self::FileEmptied(_) | Self::FileDoubled(_)
        )
    }

    /// Says where it struck; none if the house has nothing for it to strike.
    pub fn befall(self, house: &mut House, rng: &mut ChaCha8Rng) -> Option<String> {
        match self {
            Self::RowLost(name) => {
                let place = some_row(house, name, rng)?;
                Some(house.tables.get_mut(name)?.rows.remove(place).join(","))
            }
            Self::RowDoubled(name) => {
                let place = some_row(house, name, rng)?;
                let rows = &mut house.tables.get_mut(name)?.rows;
                rows.push(rows[place].clone());
                Some(rows[place].join(","))
            }
            Self::DayLost(name) => {
                let (date, day) = some_day(house, name, rng)?;
                house
                    .tables
                    .get_mut(name)?
                    .rows
                    .retain(|row| row[date] != day);
                Some(day)
            }
            Self::DayDoubled(name) => {
                let (date, day) = some_day(house, name, rng)?;
                let rows = &mut house.tables.get_mut(name)?.rows;
                let again: Vec<Row> = rows
                    .iter()
                    .filter(|row| row[date] == day)
                    .cloned()
                    .collect();
                rows.extend(again);
                Some(day)
            }
            Self::FileLost(name) => house.tables.remove(name).map(|_| String::new()),
            Self::FileEmptied(name) => {
                house.tables.get_mut(name)?.rows.clear();
                Some(String::new())
            }
            Self::FileDoubled(name) => {
                let table = house.tables.remove(name)?;
                house.tables.insert(format!("{name}/export"), table.clone());
                house.tables.insert(format!("{name}/export (1)"), table);
                Some(String::new())
            }
            Self::UnitChanged | Self::UnitWrong => {
                let mut feed = Feed::some(house, "prices", rng)?;
                if self == Self::UnitWrong {
                    feed.from.clear();
                }
                let factor = UNITS.choose(rng)?;
                feed.change(house.tables.get_mut("prices")?, "close", |close| {
                    close * factor
                });
                Some(format!("{feed:?} × {factor}"))
            }
            Self::Split => split(house, rng),
            Self::FeedStopped(name) => {
                let feed = Feed::some(house, name, rng)?;
                let table = house.tables.get_mut(name)?;
                let is_struck = feed.selects(table, "date");
                table.rows.retain(|row| !is_struck(row));
                Some(format!("{feed:?}"))
            }
            Self::FeedFrozen(name) => {
                let feed = Feed::some(house, name, rng)?;
                feed.freeze(house.tables.get_mut(name)?);
                Some(format!("{feed:?}"))
            }
            Self::AllFeedsFrozen(name) => {
                let feed = Feed::some(house, name, rng)?;
                let table = house.tables.get_mut(name)?;
                for id in table.values(feed.key) {
                    Feed { id, ..feed.clone() }.freeze(table);
                }
                Some(feed.from)
            }
            Self::RateTurned | Self::RateInverted => {
                let mut feed = Feed::some(house, "fx", rng)?;
                if self == Self::RateInverted {
                    feed.from.clear();
                }
                feed.change(house.tables.get_mut("fx")?, "rate", f64::recip);
                Some(format!("{feed:?}"))
            }
        }
    }
}

/// Whether each of the ten clearing days before `day` has a trade.
fn follows_steady_trading(house: &House, day: &str) -> bool {
    let trading_days = house.tables["trades"].values("trade_date");
    let mut days = house.tables["prices"].values("date");
    days.retain(|earlier| earlier.as_str() < day);
    days.iter()
        .rev()
        .take(10)
        .all(|earlier| trading_days.contains(earlier))
}

/// The column of a table's dates, and one of its latest days.
fn some_day(house: &House, name: &str, rng: &mut ChaCha8Rng) -> Option<(usize, String)> {
    let table = house.tables.get(name)?;
    let title = date_title(name)?;
    let days = table.values(title);
    let age = (*AGES.choose(rng)?).min(days.len().checked_sub(1)?);
    Some((table.column(title)?, days[days.len() - 1 - age].clone()))
}

fn some_row(house: &House, name: &str, rng: &mut ChaCha8Rng) -> Option<usize> {
    let rows = &house.tables.get(name)?.rows;
    let mut places: Vec<usize> = (0..rows.len()).collect();
    if let Some((date, day)) = some_day(house, name, rng) {
        places.retain(|place| rows[*place][date] == day);
    }
    places.choose(rng).copied()
}

/// The rows of one instrument or currency from a day on.
#[derive(Clone, Debug)]
struct Feed {
    /// The title of the column that has the id.
    key: &'static str,
    id: String,
    from: String,
}

impl Feed {
    fn some(house: &House, name: &str, rng: &mut ChaCha8Rng) -> Option<Self> {
        let key = if name == "fx" {
            "currency"
        } else {
            "instrument"
        };
        let (date, from) = some_day(house, name, rng)?;
        let table = &house.tables[name];
        let rows: Vec<&Row> = table.rows.iter().filter(|row| row[date] == from).collect();
        let id = rows[rng.random_range(0..rows.len())][table.column(key)?].clone();
        Some(Self { key, id, from })
    }

    fn selects(&self, table: &Table, date_title: &str) -> impl Fn(&Row) -> bool + use<'_> {
        let key = table.column(self.key);
        let date = table.column(date_title);
        move |row| {
            key.is_some_and(|key| row[key] == self.id)
                && date.is_some_and(|date| row[date] >= self.from)
        }
    }

    fn change(&self, table: &mut Table, title: &str, change: impl Fn(f64) -> f64) {
        let is_struck = self.selects(table, "date");
        change_cells(table, is_struck, title, change);
    }

    /// Each row takes the cells of the last one before, apart from its date.
    fn freeze(&self, table: &mut Table) {
        let key = table.column(self.key).unwrap();
        let date = table.column("date").unwrap();
        let earlier = table
            .rows
            .iter()
            .filter(|row| row[key] == self.id && row[date] < self.from);
        let Some(last) = earlier.max_by_key(|row| &row[date]).cloned() else {
            return;
        };
        let is_struck = self.selects(table, "date");
        for row in table.rows.iter_mut().filter(|row| is_struck(row)) {
            let day = row[date].clone();
            row.clone_from(&last);
            row[date] = day;
        }
    }
}

fn change_cells(
    table: &mut Table,
    is_struck: impl Fn(&Row) -> bool,
    title: &str,
    change: impl Fn(f64) -> f64,
) {
    let Some(column) = table.column(title) else {
        return;
    };
    for row in table.rows.iter_mut().filter(|row| is_struck(row)) {
        if let Ok(number) = row[column].parse() {
            row[column] = format!("{:.8}", change(number));
        }
    }
}

/// From the ex-date on, closes and trades are in new shares.
fn split(house: &mut House, rng: &mut ChaCha8Rng) -> Option<String> {
    let feed = Feed::some(house, "prices", rng)?;
    let ratio = SPLITS.choose(rng)?;
    let instruments = house.tables.get("instruments")?;
    let id = instruments.column("instrument")?;
    let row = instruments.rows.iter().find(|row| row[id] == feed.id)?;
    if instruments
        .column("kind")
        .is_some_and(|kind| row[kind] != "equity")
    {
        return None;
    }
    feed.change(house.tables.get_mut("prices")?, "close", |close| {
        close / ratio
    });
    let trades = house.tables.get_mut("trades")?;
    let is_new = feed.selects(trades, "trade_date");
    change_cells(trades, &is_new, "quantity", |quantity| quantity * ratio);
    change_cells(trades, &is_new, "price", |price| price / ratio);
    Some(format!("{feed:?} by {ratio}"))
}
