//! Telling from its features what a sheet is: one of the snapshot's own tables, or a download of prices or rates.

use std::{path::Path, sync::LazyLock};

use super::{
    Hints, Survey,
    house::House,
    power,
    prepare::{LONG, SHORT, TitledSheet, places_titled},
    survey::ColumnUse,
};
use crate::{
    domain::{Notice, NoticeCode, text},
    snapshot::{
        Folder, Problem, Problems,
        read::{
            Conventions, FileSource, Frame,
            header::{self, FileHeader, IGNORE, role_title},
            layout::{self, HeadedSheet, TITLE_ROWS},
            names::partition_values,
            sheet::RawSheet,
            wide::DatedSheet,
        },
        schema::*,
    },
};

/// The tables that are recognised by their columns alone, in the order in which they are tried.
const USUAL_TABLES: [&TableSchema; 6] = [
    TradesTable::SCHEMA,
    PowerQuartersTable::SCHEMA,
    PowerPricesTable::SCHEMA,
    PricesTable::SCHEMA,
    FxTable::SCHEMA,
    ActionsTable::SCHEMA,
];
/// Tables that look like trades but for one column, each with the titles that tell it apart.
const TELLING_COLUMNS: [(&TableSchema, &str); 3] = [
    (CollateralTable::SCHEMA, "haircut"),
    (CollateralTable::SCHEMA, "asset"),
    (PowerTradesTable::SCHEMA, "mwh"),
];

/// Each name is a path of its own.
static ANYWHERE: LazyLock<Folder> = LazyLock::new(Folder::anywhere);

/// Rows of one table, read from an outside file.
pub(super) struct Download {
    /// What the file was taken for, in words.
    pub layout: String,
    /// The columns that were taken, in words.
    pub column: String,
    pub frame: Frame,
    /// What a file of the snapshot is named after, if it becomes one.
    pub stem: String,
    /// It is a further sheet of the download before it.
    pub continues: bool,
}

/// All that bears on what one sheet is.
pub(super) struct Recogniser<'a> {
    pub name: &'a str,
    pub sheet_name: &'a str,
    pub hints: &'a Hints,
    pub house: &'a House,
    /// What flags and folders give all rows.
    pub given: Vec<(String, String)>,
    /// The sheet's titles, as it has them.
    pub header: Vec<String>,
    pub survey: Survey,
    pub notices: Vec<Notice>,
}

impl<'a> Recogniser<'a> {
    pub fn new(name: &'a str, sheet_name: &'a str, hints: &'a Hints, house: &'a House) -> Self {
        let mut given = partition_values(name);
        given.extend(
            hints
                .account
                .clone()
                .map(|account| (TradesTable::ACCOUNT.name().into(), account)),
        );
        given.extend(
            hints
                .date
                .map(|day| (PositionsTable::DATE.name().into(), day.to_string())),
        );
        Self {
            name,
            sheet_name,
            hints,
            house,
            given,
            header: Vec::new(),
            survey: Survey {
                file: name.into(),
                ..Survey::default()
            },
            notices: Vec::new(),
        }
    }

    /// No download for a sheet that holds nothing to import.
    pub fn read(&mut self, raw: &RawSheet) -> Result<Vec<Download>, Problems> {
        let sheet = self.titled(raw)?;
        self.header = sheet.titles();
        self.survey = Survey::new(self.name, &sheet.cells, &self.header, sheet.title_row + 1);
        self.survey.mappings.clone_from(&self.hints.map);
        let roles = sheet.roles(self.name, self.hints)?;
        for (place, role) in &roles {
            if let Some(column) = self.survey.columns.get_mut(*place) {
                column.used_as = if role == IGNORE {
                    ColumnUse::Ignored
                } else {
                    ColumnUse::Role(role.clone())
                };
            }
        }
        let sheet = if roles.is_empty() {
            sheet
        } else {
            sheet.with_roles(self.name, &roles)?
        };
        let preamble = self.check_preamble(&sheet);
        let downloads = self.recognise(sheet)?;
        for (place, role) in roles
            .iter()
            .filter(|(_, role)| role == LONG || role == SHORT)
        {
            self.survey.columns[*place].used_as = ColumnUse::Role(role.clone());
        }
        if let Some(download) = downloads.first() {
            self.check_roles_are_used(&roles, download.frame.table)?;
            self.check_flags_apply(download)?;
            if download.frame.table.holds_instruments() {
                preamble?;
            }
            if download.frame.table.is::<TradesTable>() {
                self.check_trades_are_no_lists(&download.frame)?;
            }
        }
        Ok(downloads)
    }

    /// The row of titles is the one that the user names or maps from, else the likeliest.
    fn titled(&self, raw: &RawSheet) -> Result<TitledSheet, Problem> {
        if let Some(line) = self.hints.header_row {
            return TitledSheet::from_line(self.name, raw, line);
        }
        let top = 0..raw.height().min(TITLE_ROWS);
        let named = self
            .hints
            .map
            .iter()
            .filter(|mapping| mapping.column.parse::<usize>().is_err());
        let mapped = top.clone().find(|row| {
            let titles = raw.titles(*row);
            named.clone().next().is_some()
                && named
                    .clone()
                    .all(|mapping| !places_titled(&titles, &mapping.column).is_empty())
        });
        let headed = self
            .nearest_header(raw)
            .filter(|(_, found)| found.header.is_complete() || found.header.columns().count() > 2);
        let title_row = mapped
            .or(headed
                .as_ref()
                .filter(|(_, found)| found.header.is_complete())
                .map(|(_, found)| found.header_rows.end - 1))
            .or_else(|| Some(DatedSheet::find(raw)?.title_row))
            .or(headed.map(|(_, found)| found.header_rows.end - 1))
            .or_else(|| top.rev().max_by_key(|row| raw.width(*row)))
            .unwrap_or(0);
        Ok(TitledSheet {
            cells: raw.clone(),
            title_row,
        })
    }

    /// The table that lacks the fewest columns, and then has the most, with its header.
    fn nearest_header<'s>(
        &self,
        sheet: &'s RawSheet,
    ) -> Option<(&'static TableSchema, HeadedSheet<'s>)> {
        let wanted = self.wanted().ok().flatten();
        let tables = USUAL_TABLES
            .into_iter()
            .filter(|_| wanted.is_none())
            .chain(wanted);
        let headers = tables
            .filter_map(|table| Some((table, layout::find_header(self.source(table), sheet)?)));
        headers.min_by_key(|(_, found)| {
            (
                !found.header.is_complete(),
                std::cmp::Reverse(found.header.columns().count()),
            )
        })
    }

    /// The table that the user named.
    pub fn wanted(&self) -> Result<Option<&'static TableSchema>, Problem> {
        let Some(name) = &self.hints.table else {
            return Ok(None);
        };
        let names: Vec<&str> = TABLES.iter().map(|table| table.name).collect();
        let unknown = || {
            Problem::new(
                self.name,
                format!(
                    "there is no table `{name}`; expected {}",
                    text::one_of(&names)
                ),
            )
        };
        TableSchema::named(name).ok_or_else(unknown).map(Some)
    }

    fn recognise(&mut self, sheet: TitledSheet) -> Result<Vec<Download>, Problems> {
        let wanted = self.wanted()?;
        if let Some(table) = self.table_of(&sheet.cells, wanted) {
            return self.own_table(table, sheet);
        }
        if let Some((table, renamed)) = self.with_chosen_column(&sheet, wanted) {
            return self.own_table(table, renamed);
        }
        if let Some((table, found)) = self.nearest_header(&sheet.cells) {
            self.show_roles(table, &found.header);
            self.survey.table = None;
        }
        self.refuse_list_without_account(&sheet.cells, wanted)?;
        let Some(dated) = DatedSheet::find(&sheet.cells) else {
            return self.refuse_what_is_lacking(&sheet.cells);
        };
        let is_power = |table: &TableSchema| {
            table.is::<PowerPricesTable>() || table.is::<PowerQuartersTable>()
        };
        if wanted.map_or_else(|| power::is_power(&dated, self.hints), is_power) {
            self.power_prices(&dated)
        } else {
            self.series(&dated, wanted)
        }
    }

    /// The table that the sheet has all the columns of.
    fn table_of(
        &self,
        sheet: &RawSheet,
        wanted: Option<&'static TableSchema>,
    ) -> Option<&'static TableSchema> {
        let picks_a_series = self.hints.instrument.is_some() || self.hints.column.is_some();
        let header_of = |table: &'static TableSchema| {
            let header = layout::find_header(self.source(table), sheet)?.header;
            (header.is_complete() && !(table.is_market_data() && picks_a_series)).then_some(header)
        };
        if let Some(table) = wanted {
            // A table that the user named has no other reading, so the reader is left to say what it lacks.
            return (!table.is_market_data() || header_of(table).is_some()).then_some(table);
        }
        let by_name = TableSchema::named(&self.stem().to_lowercase())
            .filter(|table| !table.is::<PositionsTable>());
        if let Some(table) = by_name.filter(|table| header_of(table).is_some()) {
            return Some(table);
        }
        for (table, title) in TELLING_COLUMNS {
            let is_told = |header: FileHeader| {
                header
                    .place_of(title)
                    .is_some_and(|place| header::folded(&header.titles[place]) == title)
            };
            if header_of(table).is_some_and(is_told) {
                return Some(table);
            }
        }
        let has_trade_dates = header_of(TradesTable::SCHEMA)
            .is_some_and(|header| header.place_of(TradesTable::TRADE_DATE.name()).is_some());
        if let Some(header) = header_of(PositionsTable::SCHEMA) {
            let date = header.place_of(PositionsTable::DATE.name());
            let is_dated_list = date.is_some_and(|place| {
                vocabulary::dates_a_list(&header::folded(&header.titles[place]))
            });
            let is_dated_part = self
                .given
                .iter()
                .any(|(title, _)| vocabulary::dates_a_list(&header::folded(title)));
            if self.hints.date.is_some() || ((is_dated_list || is_dated_part) && !has_trade_dates) {
                return Some(PositionsTable::SCHEMA);
            }
        }
        USUAL_TABLES
            .into_iter()
            .find(|table| header_of(table).is_some())
    }

    /// A long table of prices or rates, with the column that `--column` names as its values.
    fn with_chosen_column(
        &self,
        sheet: &TitledSheet,
        wanted: Option<&'static TableSchema>,
    ) -> Option<(&'static TableSchema, TitledSheet)> {
        let column = self
            .hints
            .column
            .as_ref()
            .filter(|_| self.hints.instrument.is_none())?;
        let place = sheet.place_of(self.name, column).ok()?;
        let tables = [
            (PricesTable::SCHEMA, PricesTable::CLOSE.name()),
            (FxTable::SCHEMA, FxTable::RATE.name()),
        ];
        let mut allowed = tables.into_iter().filter(|(table, _)| {
            wanted.map_or(table.is::<PricesTable>(), |wanted| {
                wanted.name == table.name
            })
        });
        allowed.find_map(|(table, role)| {
            let renamed = sheet.retitled(&[(place, role_title(role))]);
            let is_complete = layout::find_header(self.source(table), &renamed.cells)?
                .header
                .is_complete();
            is_complete.then_some((table, renamed))
        })
    }

    /// Quantities of instruments without an account are a list of someone's trades or positions, and no prices.
    fn refuse_list_without_account(
        &mut self,
        sheet: &RawSheet,
        wanted: Option<&TableSchema>,
    ) -> Result<(), Problem> {
        let Some(HeadedSheet { header, .. }) =
            layout::find_header(self.source(TradesTable::SCHEMA), sheet)
        else {
            return Ok(());
        };
        let is_dated = DatedSheet::find(sheet).is_some();
        if wanted.is_none()
            && header.missing() == [TradesTable::ACCOUNT.name()]
            && (!is_dated || looks_like_trades(&header))
        {
            self.show_roles(TradesTable::SCHEMA, &header);
            let message = "has trades or positions, but no column of accounts; give one with --account ID or --map account=COLUMN";
            return Err(Problem::new(self.name, message));
        }
        Ok(())
    }

    /// For a sheet without dates that comes near to a table, says what it lacks.
    fn refuse_what_is_lacking(&mut self, sheet: &RawSheet) -> Result<Vec<Download>, Problems> {
        match self.nearest_header(sheet) {
            Some((table, found))
                if found.header.columns().count() >= 2 && found.header.missing().len() == 1 =>
            {
                self.survey.table = Some(table.name);
                Err(self.lacking(table, &found.header).into())
            }
            _ => Ok(Vec::new()),
        }
    }

    fn lacking(&self, table: &TableSchema, header: &FileHeader) -> Problem {
        let missing = header.missing();
        let flags: Vec<String> = missing
            .iter()
            .map(|&name| match name {
                "account" | "date" => format!("--map {name}=COLUMN or --{name}"),
                _ => format!("--map {name}=COLUMN"),
            })
            .collect();
        let message = format!(
            "as {}, the header lacks the column {}; give {}",
            table.name,
            missing.join(" and the column "),
            flags.join(", and ")
        );
        Problem::new(self.name, message)
    }

    fn show_roles(&mut self, table: &'static TableSchema, header: &FileHeader) {
        self.survey.set_roles(
            table,
            header
                .columns()
                .map(|(column, place)| (place, column.name.into())),
        );
    }

    pub fn own_table(
        &mut self,
        table: &'static TableSchema,
        mut sheet: TitledSheet,
    ) -> Result<Vec<Download>, Problems> {
        if table.is::<PricesTable>() && !self.hints.maps(PricesTable::INSTRUMENT.name()) {
            self.refuse_trades_as_prices(&sheet.cells)?;
        }
        if table.holds_instruments()
            && let Some((kept, note)) = sheet.without_double_rows(self.hints.rows)
        {
            self.notices.push(Notice::new(
                NoticeCode::SkippedRow,
                format!("{}: {note}", self.name),
            ));
            sheet = kept;
        }
        let Some(HeadedSheet { header, .. }) =
            layout::find_header(self.source(table), &sheet.cells)
        else {
            return Ok(Vec::new());
        };
        self.show_roles(table, &header);
        if !header.is_complete() {
            return Err(self.lacking(table, &header).into());
        }
        let mut notices = Vec::new();
        let frame = layout::to_frame(self.source(table), &sheet.cells, &mut notices)?;
        self.notices.extend(notices);
        let Some(frame) = frame else {
            return Ok(Vec::new());
        };
        self.survey.set_roles(
            table,
            frame
                .used_places
                .iter()
                .map(|(place, column)| (*place, column.name.into())),
        );
        let taken = frame
            .used_places
            .iter()
            .map(|(place, _)| self.title_at(*place, &header));
        let column = taken.collect::<Vec<&str>>().join(", ");
        let download = self.download(frame, format!("a {} table", table.name), column)?;
        self.check_given(&download.frame)?;
        Ok(vec![if table.is::<FxTable>() {
            self.per_base(download)?
        } else {
            self.with_closes(download)
        }])
    }

    /// The title that the file has at a place, where `header` may have a role.
    fn title_at<'s>(&'s self, place: usize, header: &'s FileHeader) -> &'s str {
        match self.header.get(place) {
            Some(title) if header.titles[place].starts_with(&role_title("")) => title,
            _ => &header.titles[place],
        }
    }

    fn refuse_trades_as_prices(&mut self, sheet: &RawSheet) -> Result<(), Problem> {
        let wanted = self.wanted()?;
        self.refuse_list_without_account(sheet, wanted)
    }

    /// Refuses a frame with faults, or without rows.
    pub fn download(
        &mut self,
        mut frame: Frame,
        layout: String,
        column: String,
    ) -> Result<Download, Problems> {
        self.survey.is_recognised = true;
        self.notices.append(&mut frame.notices);
        if !frame.problems.is_empty() {
            return Err(frame.problems);
        }
        if frame.height == 0 {
            return Err(Problem::new(self.name, "has titles, but no rows").into());
        }
        let mut stem = self.stem();
        let parts = [self.hints.sheet.as_ref(), self.hints.account.as_ref()]
            .into_iter()
            .flatten();
        let partitions = partition_values(self.name);
        for part in parts.chain(partitions.iter().map(|(_, value)| value)) {
            stem += &format!(" {part}");
        }
        Ok(Download {
            layout,
            column,
            frame,
            stem,
            continues: false,
        })
    }

    /// The name of the file, without its folder and endings.
    pub fn stem(&self) -> String {
        let path = Path::new(self.name.strip_suffix(".gz").unwrap_or(self.name));
        path.file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    pub fn source(&self, table: &'static TableSchema) -> FileSource<'_> {
        FileSource {
            folder: &ANYWHERE,
            name: self.name,
            index: 0,
            table,
            conventions: self.conventions(),
            base: self.house.base,
            given: &self.given,
            is_import: true,
            is_first_sheet_only: false,
        }
    }

    pub fn conventions(&self) -> Conventions {
        Conventions {
            house_zone: self.house.time_zone,
            ..self.hints.conventions
        }
    }
}

/// It has a side, or else a price and a quantity whose title no volume has.
fn looks_like_trades(header: &FileHeader) -> bool {
    let is_volume =
        |place: usize| header::rank(PricesTable::VOLUME.schema(), &header.titles[place]).is_some();
    let side = header.place_of(TradesTable::SIDE.name());
    let is_sure_side = |place: usize| {
        header::meaning(TradesTable::SCHEMA.name, &header.titles[place])
            .is_some_and(|found| !found.is_loose)
    };
    let has_close = header.titles.iter().any(|title| {
        header::rank(PricesTable::CLOSE.schema(), title).is_some()
            && header::rank(TradesTable::PRICE.schema(), title).is_none()
    });
    side.is_some_and(is_sure_side)
        || (!has_close
            && header
                .place_of(TradesTable::QUANTITY.name())
                .is_some_and(|place| !is_volume(place)))
}
