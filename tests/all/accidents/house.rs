//! A snapshot of plain CSV files, in memory, where an accident can befall it.

use std::{collections::BTreeMap, fs, path::Path};

use crate::support::Snapshot;

pub type Row = Vec<String>;

/// The column that dates the rows of each table.
const DATE_COLUMNS: [(&str, &str); 4] = [
    ("prices", "date"),
    ("fx", "date"),
    ("trades", "trade_date"),
    ("power_trades", "delivery_date"),
];

#[derive(Clone)]
pub struct Table {
    header: Row,
    pub rows: Vec<Row>,
}

impl Table {
    fn parse(text: &str) -> Self {
        let mut lines = text
            .lines()
            .map(|line| line.split(',').map(String::from).collect());
        let header: Row = lines.next().unwrap();
        let mut rows: Vec<Row> = lines.collect();
        for row in &mut rows {
            row.resize(row.len().max(header.len()), String::new());
        }
        Self { header, rows }
    }

    pub fn column(&self, title: &str) -> Option<usize> {
        self.header.iter().position(|own| own == title)
    }

    /// The different cells of a column, in order.
    pub fn values(&self, title: &str) -> Vec<String> {
        let Some(column) = self.column(title) else {
            return Vec::new();
        };
        let mut values: Vec<String> = self.rows.iter().map(|row| row[column].clone()).collect();
        values.retain(|value| !value.is_empty());
        values.sort();
        values.dedup();
        values
    }

    fn text(&self) -> String {
        let lines = [&self.header].into_iter().chain(&self.rows);
        lines.map(|row| row.join(",") + "\n").collect()
    }
}

#[derive(Clone)]
pub struct House {
    /// By their paths, without the extension.
    pub tables: BTreeMap<String, Table>,
    settings: Vec<(String, String)>,
    /// The day of its runs.
    pub day: String,
}

impl House {
    /// The house as its files would have been on the evening of `day`.
    pub fn read(folder: &Path, day: &str) -> Self {
        let mut house = Self {
            tables: BTreeMap::new(),
            settings: Vec::new(),
            day: day.into(),
        };
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_name().unwrap().to_str().unwrap();
            if let Some(table) = name.strip_suffix(".csv") {
                let text = fs::read_to_string(&path).unwrap();
                house.tables.insert(table.into(), Table::parse(&text));
            } else if name.ends_with(".toml") {
                let text = fs::read_to_string(&path).unwrap();
                let undated = text.lines().filter(|line| !line.starts_with("as_of"));
                let undated = undated.map(|line| format!("{line}\n")).collect();
                house.settings.push((name.into(), undated));
            }
        }
        house.drop_later_rows();
        house
    }

    /// Power is traded a day ahead.
    fn drop_later_rows(&mut self) {
        let today: chrono::NaiveDate = self.day.parse().unwrap();
        for (name, table) in &mut self.tables {
            let days_ahead = u64::from(name == "power_trades");
            let last = (today + chrono::Days::new(days_ahead)).to_string();
            if let Some(date) = date_title(name).and_then(|title| table.column(title)) {
                table.rows.retain(|row| row[date] <= last);
            }
        }
    }

    /// Replaces the accounts by one for each share, which holds it on every day, and has pledged nothing.
    pub fn hold_for_ever(&mut self, shares: &[String]) {
        let mut accounts = String::from("account,member,model\n");
        let mut trades = String::from("account,instrument,quantity\n");
        for share in shares {
            accounts += &format!("{share},M,rbm\n");
            trades += &format!("{share},{share},1000\n");
        }
        let market_data = [
            "instruments",
            "products",
            "prices",
            "fx",
            "holidays",
            "actions",
        ];
        self.tables
            .retain(|name, _| market_data.contains(&name.as_str()));
        for (name, text) in [
            ("members", "member,rating\nM,3\n"),
            ("accounts", &accounts),
            ("trades", &trades),
        ] {
            self.tables.insert(name.into(), Table::parse(text));
        }
    }

    pub fn on_disk(&self) -> Snapshot {
        let mut snapshot = Snapshot::empty();
        for (name, table) in &self.tables {
            snapshot = snapshot.with(&format!("{name}.csv"), table.text());
        }
        for (name, text) in &self.settings {
            snapshot = snapshot.with(name, text);
        }
        snapshot
    }
}

pub fn date_title(table: &str) -> Option<&'static str> {
    let (_, title) = DATE_COLUMNS.into_iter().find(|(name, _)| *name == table)?;
    Some(title)
}
