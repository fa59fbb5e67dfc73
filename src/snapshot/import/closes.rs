//! Downloads of daily prices: one instrument's, several side by side, or a column for each.

use std::collections::BTreeSet;

use super::{
    fields::holds_words,
    heading,
    prepare::TitledSheet,
    quoted, rates,
    recognise::{Download, Recogniser},
    units,
};
use crate::{
    domain::{Notice, NoticeCode, text},
    snapshot::{
        Problem, Problems,
        read::{
            file::map_flag,
            header::{IGNORE, folded, role_title},
            series::SheetSeries,
            wide::{DatedSheet, names},
        },
        schema::{FxTable, PricesTable, SnapshotTable, TableSchema, vocabulary},
    },
};

/// What download sites put after an instrument's name in the name of a file.
const NAME_SUFFIXES: [&str; 5] = [
    " Historical",
    " historical",
    " Historische",
    "_historic",
    " (",
];
impl Recogniser<'_> {
    /// A dated sheet that holds no power prices.
    pub fn series(
        &mut self,
        dated: &DatedSheet<'_>,
        wanted: Option<&'static TableSchema>,
    ) -> Result<Vec<Download>, Problems> {
        let column = self.hints.column.as_deref();
        let mut series = dated.downloaded_series(column);
        let mut wide = dated.wide_series();
        if self.hints.is_wide {
            wide = dated.every_column();
        }
        let is_wide =
            !wide.is_empty() && (self.hints.is_wide || series.iter().all(|one| one.id.is_none()));
        if is_wide {
            wide.retain(|one| column.is_none_or(|column| column.eq_ignore_ascii_case(&one.title)));
            series = wide;
        }
        if is_wide && self.hints.instrument.is_none() && self.are_rates(dated, &series, is_wide) {
            self.leave_out_remarks(&mut series);
        }
        if series.is_empty()
            || (is_wide
                && !self.hints.is_wide
                && series.iter().any(|one| holds_words(dated, one.value_place)))
        {
            return Err(self.no_close(dated).into());
        }
        let table = match wanted {
            Some(table) => table,
            None if self.hints.instrument.is_none() && self.are_rates(dated, &series, is_wide) => {
                FxTable::SCHEMA
            }
            None => PricesTable::SCHEMA,
        };
        self.survey.table = Some(table.name);
        if table.is::<FxTable>() {
            rates::add_units_of_row(dated, &mut series);
            self.conventions.decimal = self
                .conventions
                .decimal
                .or_else(|| rates::decimal_mark(dated.sheet));
        }
        self.conventions.keeps_written_dates = self.closes_after_our_midnight(dated);
        self.check_units(dated, &series)?;
        if is_wide && table.is::<PricesTable>() && !self.hints.is_wide {
            self.check_columns_are_instruments(dated, &series)?;
        }
        let download = match series.as_mut_slice() {
            [only] if !is_wide => self.one_download(dated, only, table)?,
            [only] if self.hints.instrument.is_some() => {
                only.id.clone_from(&self.hints.instrument);
                self.several(dated, &series, table)?
            }
            several if self.hints.instrument.is_some() => {
                let message = format!(
                    "has {} series; choose one for --instrument with --column, or leave it out",
                    several.len()
                );
                return Err(Problem::new(self.name, message).into());
            }
            several => self.several(dated, several, table)?,
        };
        self.check_weekdays(dated, &download)?;
        Ok(vec![download])
    }

    /// A pair that the snapshot has as an instrument is what a future is on.
    fn are_rates(&self, dated: &DatedSheet<'_>, series: &[SheetSeries], is_wide: bool) -> bool {
        let is_instrument = |id: &str| self.house.instruments.contains(id);
        let is_rate = |one: &SheetSeries| {
            let id = one
                .id
                .clone()
                .unwrap_or_else(|| self.id_from_heading_or_name(dated));
            quoted::is_pair(&id) && !is_instrument(&id)
        };
        if is_wide {
            quoted::are_currencies(series, is_instrument)
        } else {
            series.iter().all(is_rate)
        }
    }

    /// Beside rates, a column under a phrase such as `table number` is none.
    fn leave_out_remarks(&mut self, series: &mut Vec<SheetSeries>) {
        let is_phrase = |one: &mut SheetSeries| {
            one.title.contains(' ') && !one.title.contains(char::is_uppercase)
        };
        let titles: Vec<String> = series
            .extract_if(.., is_phrase)
            .map(|one| one.title)
            .collect();
        if !titles.is_empty() {
            self.notices.push(Notice::new(
                NoticeCode::UnusedColumn,
                format!("{}: not used: {}", self.name, titles.join(", ")),
            ));
        }
    }

    fn no_close(&mut self, dated: &DatedSheet<'_>) -> Problem {
        self.survey.set_roles(
            PricesTable::SCHEMA,
            [(dated.date_place, PricesTable::DATE.name().into())],
        );
        let titles = self.header.join(", ");
        let message = match &self.hints.column {
            Some(column) => format!("has no column `{column}`; it has {titles}"),
            None => format!(
                "has dates, but no close among {titles}; name it with --map close=COLUMN or --column"
            ),
        };
        Problem::new(self.name, message)
    }

    /// A column that the user has mapped is taken whatever its unit.
    fn check_units(&self, dated: &DatedSheet<'_>, series: &[SheetSeries]) -> Result<(), Problem> {
        for one in series {
            if let Some(unit) = units::no_price(dated.title(one.value_place)) {
                let message = format!(
                    "`{}` is in {unit}, which is no price; {} takes it all the same",
                    one.title,
                    map_flag("close", &one.title)
                );
                return Err(Problem::new(self.name, message));
            }
        }
        Ok(())
    }

    /// One instrument's download is read as a long table, so that each of its other columns is accounted for.
    fn one_download(
        &mut self,
        dated: &DatedSheet<'_>,
        series: &SheetSeries,
        table: &'static TableSchema,
    ) -> Result<Download, Problems> {
        if dated
            .columns()
            .filter(|(_, title)| *title == series.title)
            .count()
            > 1
        {
            let message = format!(
                "has several columns `{}`, and no row of tickers above them; choose one by its number with --map close=NUMBER, and leave out the others",
                series.title
            );
            return Err(Problem::new(self.name, message).into());
        }
        let (id_role, value_role) = if table.is::<FxTable>() {
            (FxTable::CURRENCY.name(), FxTable::RATE.name())
        } else {
            (PricesTable::INSTRUMENT.name(), PricesTable::CLOSE.name())
        };
        let mut titles = dated.titles.clone();
        titles.resize(titles.len().max(dated.date_place + 1), String::new());
        let own_id = self.id_in_a_column(dated, &mut titles, id_role)?;
        for title in titles
            .iter_mut()
            .filter(|title| names(PricesTable::IMPLIED_VOL, title))
        {
            *title = role_title(IGNORE);
        }
        let zone = dated
            .conventions(self.name, self.conventions, &[series.value_place])?
            .time_zone;
        titles[dated.date_place] = match zone {
            Some(zone) => role_title(&format!("date ({zone})")),
            None => role_title(PricesTable::DATE.name()),
        };
        // Under its own title, a blank settlement price gives way to the close beside it.
        if !vocabulary::is_settlement_price(&folded(&titles[series.value_place]))
            || self.hints.column.is_some()
            || table.is::<FxTable>()
        {
            titles[series.value_place] = role_title(value_role);
        }

        let flag_currency = self
            .hints
            .currency
            .filter(|_| table.is::<FxTable>())
            .map(|currency| currency.to_string());
        let named = self
            .hints
            .instrument
            .clone()
            .or(flag_currency)
            .or(series.id.clone())
            .or(own_id);
        let id = named.unwrap_or_else(|| self.id_from_heading_or_name(dated));
        self.given.push((id_role.into(), id.clone()));
        if let Some(currency) = dated
            .stated_currency(series.value_place)
            .filter(|_| table.is::<PricesTable>())
        {
            self.given
                .push((PricesTable::CURRENCY.name().into(), currency.into()));
        }
        let cells =
            dated
                .sheet
                .under_titles(&titles, dated.sheet.line(dated.title_row), dated.rows.start);
        let mut downloads = self.own_table(
            table,
            TitledSheet {
                cells,
                title_row: 0,
            },
        )?;
        let mut download = downloads
            .pop()
            .ok_or_else(|| Problem::new(self.name, "has titles, but no rows"))?;
        download.column = self
            .header
            .get(series.value_place)
            .unwrap_or(&series.title)
            .clone();
        if table.is::<PricesTable>() {
            download.layout =
                download
                    .layout
                    .replacen("a prices table", &format!("daily prices of {id}"), 1);
        }
        Ok(download)
    }

    /// The one id that a column of instruments holds, which `--instrument` may replace. That column is then left out.
    fn id_in_a_column(
        &self,
        dated: &DatedSheet<'_>,
        titles: &mut [String],
        role: &str,
    ) -> Result<Option<String>, Problem> {
        let mut own_id = None;
        for (place, title) in dated
            .columns()
            .filter(|(_, title)| names(PricesTable::INSTRUMENT, title))
        {
            let ids: BTreeSet<String> = dated
                .rows
                .clone()
                .filter(|row| dated.sheet.width(*row) > 1)
                .map(|row| dated.sheet.cell(row, place).to_string())
                .collect();
            let ids: Vec<&str> = ids
                .iter()
                .map(String::as_str)
                .filter(|id| !id.is_empty())
                .collect();
            if ids.len() > 1 {
                let remedy = match self.hints.instrument {
                    Some(_) => "leave out --instrument".into(),
                    None => format!("{} reads them", map_flag(role, title)),
                };
                return Err(Problem::new(
                    self.name,
                    format!(
                        "the column `{title}` has several instruments ({}); {remedy}",
                        text::some_of(&ids)
                    ),
                ));
            }
            own_id = own_id.or(ids.first().map(|id| id.to_string()));
            titles[place] = role_title(IGNORE);
        }
        Ok(own_id)
    }

    fn several(
        &mut self,
        dated: &DatedSheet<'_>,
        series: &[SheetSeries],
        table: &'static TableSchema,
    ) -> Result<Download, Problems> {
        let mut roles = vec![(dated.date_place, PricesTable::DATE.name().to_owned())];
        for one in series {
            let Some(id) = &one.id else {
                return Err(Problem::new(
                    self.name,
                    format!("no ticker stands above the column `{}`", one.title),
                )
                .into());
            };
            let value = if table.is::<FxTable>() {
                "rate"
            } else {
                "close"
            };
            roles.push((one.value_place, format!("{value} of {id}")));
            roles.extend(
                one.volume_place
                    .map(|place| (place, format!("volume of {id}"))),
            );
        }
        self.survey.set_roles(table, roles);

        let mut notices = Vec::new();
        let source = self.source(table);
        let frame = dated
            .to_long(source, series, &mut notices)?
            .to_frame(source, &mut notices)?;
        self.notices.extend(notices);
        let frame = frame.ok_or_else(|| Problem::new(self.name, "has titles, but no rows"))?;
        let ids: Vec<&str> = series.iter().filter_map(|one| one.id.as_deref()).collect();
        let column = match series {
            [first, _, ..] if first.id.as_ref() == Some(&first.title) => {
                text::count(series.len(), "column")
            }
            _ if table.is::<FxTable>() => text::count(series.len(), "column"),
            _ => series[0].title.clone(),
        };
        let download = self.download(
            frame,
            format!("daily prices of {}", text::some_of(&ids)),
            column,
        )?;
        if table.is::<FxTable>() {
            self.per_base(download)
        } else {
            Ok(download)
        }
    }

    /// The file's name wins only if the snapshot has such an instrument.
    fn id_from_heading_or_name(&self, dated: &DatedSheet<'_>) -> String {
        let named = self.id_from_name();
        let stated = heading::stated_instrument(dated)
            .filter(|_| !self.house.instruments.contains(named.as_str()));
        stated.unwrap_or(named)
    }

    /// `OMV Historical Data (1).csv` holds OMV. A sheet that was chosen among several is named after its instrument.
    fn id_from_name(&self) -> String {
        let is_named = !self.sheet_name.is_empty() && !self.sheet_name.contains(char::is_lowercase);
        if self.hints.sheet.is_some() && is_named {
            return self.sheet_name.into();
        }
        let stem = self.stem();
        let first_suffix = NAME_SUFFIXES
            .iter()
            .filter_map(|suffix| stem.find(suffix))
            .min();
        let id = match first_suffix {
            Some(start) if start > 0 => &stem[..start],
            _ => &stem,
        };
        id.trim_end_matches([' ', '-']).into()
    }
}
