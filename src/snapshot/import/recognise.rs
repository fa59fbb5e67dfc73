//! Telling from its features what a sheet is: one of the snapshot's own tables, or a download of prices or rates.

use std::{path::Path, sync::LazyLock};

use super::{
    Hints, Survey,
    house::House,
    power,
    prepare::{LONG, SHORT, TitledSheet, places_titled},
    rates,
    survey::ColumnUse,
};
use crate::{
    domain::{Day, Notice, NoticeCode},
    snapshot::{
        Folder, Problem, Problems,
        read::{
            Conventions, FileSource, Frame,
            header::{FileHeader, IGNORE, role_title},
            layout::{self, HeadedSheet, TITLE_ROWS},
            names::partition_values,
            sheet::RawSheet,
            wide::DatedSheet,
        },
        schema::*,
    },
};

/// A title that makes a list one of positions.
const LIST_DATE: &str = "report_date";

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
    /// Those of the flags and the house, and what the kind of file adds to them.
    pub conventions: Conventions,
    pub survey: Survey,
    pub notices: Vec<Notice>,
}

impl<'a> Recogniser<'a> {
    pub fn new(name: &'a str, sheet_name: &'a str, hints: &'a Hints, house: &'a House) -> Self {
        let mut given = partition_values(name);
        // A workbook with a sheet for each day.
        given.extend(
            Day::from_iso(sheet_name)
                .filter(|_| hints.date.is_none() && hints.sheet.is_some())
                .map(|day| (LIST_DATE.into(), day.to_string())),
        );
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
            conventions: Conventions {
                house_zone: house.time_zone,
                rows: hints.rows,
                ..hints.conventions
            },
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
        let sheet = sheet.with_days_in_rows().unwrap_or(sheet);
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
        let sheet = if self.hints.is_wide || self.hints.column.is_some() {
            sheet
        } else {
            sheet.respelt()
        };
        self.give_terms_of_heading(&sheet);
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
            self.check_is_no_other_data(download)?;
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
            return match self
                .with_its_day(&sheet)
                .filter(|dated| DatedSheet::find(&dated.cells).is_some())
            {
                Some(dated) => self.recognise(dated),
                None => self.refuse_what_is_lacking(&sheet.cells),
            };
        };
        if let Some(table) = self.lacking_only_quantities(&sheet.cells) {
            return self.own_table(table, sheet);
        }
        let is_power = |table: &TableSchema| {
            table.is::<PowerPricesTable>() || table.is::<PowerQuartersTable>()
        };
        if wanted.map_or_else(|| power::is_power(&dated, self.hints), is_power) {
            self.power_prices(&dated)
        } else if let Some(long) = self.with_date_titled(&sheet, &dated) {
            self.own_table(PricesTable::SCHEMA, long)
        } else {
            self.series(&dated, wanted)
        }
    }

    pub fn show_roles(&mut self, table: &'static TableSchema, header: &FileHeader) {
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
        if table.is::<PricesTable>()
            && let Some((closes, field)) = sheet.with_closes_only()
        {
            self.notices.push(Notice::new(
                NoticeCode::SkippedRow,
                format!("{}: only the rows of {field} are read", self.name),
            ));
            sheet = closes;
        }
        if table.column(TradesTable::SIDE.name()).is_some() {
            sheet = self.as_plain_list(table, sheet)?;
        } else if table.is::<FxTable>() {
            sheet = self.with_units_in_codes(sheet);
            self.conventions.decimal = self
                .conventions
                .decimal
                .or_else(|| rates::decimal_mark(&sheet.cells));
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
        self.give_currency_of_title(&header);
        let mut notices = Vec::new();
        let frame = layout::to_frame(self.source(table), &sheet.cells, &mut notices)?;
        self.notices.extend(notices);
        let Some(mut frame) = frame else {
            return Ok(Vec::new());
        };
        self.apply_scales(&mut frame);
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

    /// The sheet without rows of sums, and with words for its sides.
    fn as_plain_list(
        &mut self,
        table: &'static TableSchema,
        sheet: TitledSheet,
    ) -> Result<TitledSheet, Problem> {
        let Some(HeadedSheet {
            header,
            header_rows,
            ..
        }) = layout::find_header(self.source(table), &sheet.cells)
        else {
            return Ok(sheet);
        };
        let mut sheet = TitledSheet {
            title_row: header_rows.end - 1,
            ..sheet
        };
        if table.holds_instruments() {
            sheet = self.without_subtotals(&sheet, &header)?.unwrap_or(sheet);
        }
        Ok(self.with_side_words(&sheet, &header)?.unwrap_or(sheet))
    }

    /// The title that the file has at a place, where `header` may have a role.
    fn title_at<'s>(&'s self, place: usize, header: &'s FileHeader) -> &'s str {
        match self.header.get(place) {
            Some(title) if header.titles[place].starts_with(&role_title("")) => title,
            _ => &header.titles[place],
        }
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
            conventions: self.conventions,
            base: self.house.base,
            given: &self.given,
            is_import: true,
            is_first_sheet_only: false,
        }
    }
}
