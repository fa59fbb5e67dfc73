//! Telling from its features what a file is: prices, FX rates, power prices, or one of the snapshot's own tables.

use std::path::Path;

use super::{Hints, power, rebase};
use crate::{
    domain::{Currency, Notice, text},
    snapshot::{
        Folder, Problem, Problems,
        read::{
            Conventions, FileSource, Frame, file,
            header::FileHeader,
            layout,
            sheet::RawSheet,
            wide::{DatedSheet, LongSheet, SheetSeries},
        },
        schema::{
            ActionsTable, FxTable, PowerPricesTable, PricesTable, SnapshotTable, TABLES,
            TableSchema, TradesTable,
        },
    },
};

/// The tables that are recognised by their columns alone, in the order in which they are tried.
const USUAL_TABLES: [&TableSchema; 5] = [
    TradesTable::SCHEMA,
    PowerPricesTable::SCHEMA,
    PricesTable::SCHEMA,
    FxTable::SCHEMA,
    ActionsTable::SCHEMA,
];

/// What download sites put after an instrument's name in the name of a file.
const NAME_SUFFIXES: [&str; 5] = [
    " Historical",
    " historical",
    " Historische",
    "_historic",
    " (",
];

/// An outside file, read as rows of one table.
pub(super) struct Download {
    /// What the file was taken for, in words.
    pub layout: String,
    /// The columns that were taken, in words.
    pub column: String,
    pub frame: Frame,
}

pub(super) fn read(
    path: &Path,
    hints: &Hints,
    base: Currency,
    notices: &mut Vec<Notice>,
) -> Result<Download, Problems> {
    let name = &*path.to_string_lossy();
    let folder = Folder::anywhere();
    let mut recogniser = Recogniser {
        folder: &folder,
        name,
        wanted: wanted_table(name, hints)?,
        hints,
        base,
        notices,
    };
    let mut found = Vec::new();
    for sheet in file::guarded(name, || file::sheets(name, &folder.read(name)?))? {
        if let Some(download) = recogniser.recognise(&sheet.cells)? {
            found.push(download);
        }
    }
    if found.len() > 1 {
        let message = "has data on several sheets; save each as a file of its own";
        return Err(Problem::new(name, message).into());
    }
    match found.pop() {
        Some(download) if !download.frame.problems.is_empty() => Err(download.frame.problems),
        Some(download) if download.frame.height > 0 => Ok(download),
        _ => {
            let message = "found no dates with prices, rates or positions; name the price with --column, or the table with --table";
            Err(Problem::new(name, message).into())
        }
    }
}

fn wanted_table(file: &str, hints: &Hints) -> Result<Option<&'static TableSchema>, Problem> {
    let Some(wanted) = &hints.table else {
        return Ok(None);
    };
    match TABLES.iter().find(|table| table.name == wanted) {
        Some(table) => Ok(Some(table)),
        None => Err(Problem::new(file, format!("there is no table `{wanted}`"))),
    }
}

/// All that bears on what one file is.
struct Recogniser<'a> {
    folder: &'a Folder,
    name: &'a str,
    /// The table that the user named.
    wanted: Option<&'static TableSchema>,
    hints: &'a Hints,
    base: Currency,
    notices: &'a mut Vec<Notice>,
}

impl<'a> Recogniser<'a> {
    /// None for a sheet that holds nothing to import.
    fn recognise(&mut self, sheet: &RawSheet) -> Result<Option<Download>, Problem> {
        let tables = self
            .wanted
            .map_or(USUAL_TABLES.to_vec(), |table| vec![table]);
        for table in tables {
            if let Some(header) = self.header_of(table, sheet) {
                return self.own_table(table, sheet, &header);
            }
        }
        let Some(dated) = DatedSheet::find(sheet) else {
            return Ok(None);
        };
        if self.wanted.map_or_else(
            || power::is_power(&dated),
            TableSchema::is::<PowerPricesTable>,
        ) {
            return self.power_prices(&dated);
        }
        let mut wide = dated.wide_series();
        if let Some(column) = &self.hints.column {
            wide.retain(|series| column.eq_ignore_ascii_case(&series.title));
        }
        if wide.is_empty() {
            self.closes(
                &dated,
                dated.downloaded_series(self.hints.column.as_deref()),
            )
        } else if self.are_fx_rates(&wide) {
            self.fx_rates(&dated, &wide)
        } else {
            self.closes(&dated, wide)
        }
    }

    /// The sheet's header, if the sheet is to be read as that table.
    fn header_of(&self, table: &'static TableSchema, sheet: &RawSheet) -> Option<FileHeader> {
        let picks_a_series = self.hints.instrument.is_some() || self.hints.column.is_some();
        if table.is_market_data() && picks_a_series {
            return None;
        }
        let header = layout::find_header(table, sheet)?.header;
        // A table that the user named has no other reading, so the reader is left to say what it lacks.
        let must_be_it = self.wanted.is_some() && !table.is_market_data();
        (header.is_complete() || must_be_it).then_some(header)
    }

    fn are_fx_rates(&self, wide: &[SheetSeries]) -> bool {
        if let Some(table) = self.wanted {
            return table.is::<FxTable>();
        }
        let currencies = wide
            .iter()
            .filter(|series| Currency::is_usual(&series.title))
            .count();
        self.hints.instrument.is_none() && 2 * currencies > wide.len()
    }

    fn own_table(
        &mut self,
        table: &'static TableSchema,
        sheet: &RawSheet,
        header: &FileHeader,
    ) -> Result<Option<Download>, Problem> {
        let taken: Vec<&str> = header
            .columns()
            .map(|(_, place)| header.titles[place].as_str())
            .collect();
        let frame = layout::to_frame(self.source(table), sheet, self.notices)?;
        Ok(frame.map(|frame| Download {
            layout: format!("a {} table", table.name),
            column: taken.join(", "),
            frame,
        }))
    }

    fn power_prices(&mut self, dated: &DatedSheet<'_>) -> Result<Option<Download>, Problem> {
        let hourly = power::to_hourly(self.name, dated, self.hints)?;
        let layout = if hourly.is_averaged {
            "power prices, averaged to hours"
        } else {
            "hourly power prices"
        };
        // Its cells are numbers and dates already.
        let long = LongSheet {
            cells: hourly.cells,
            conventions: Conventions::default(),
        };
        self.download(
            PowerPricesTable::SCHEMA,
            &long,
            layout.into(),
            text::some_of(&hourly.titles),
        )
    }

    fn fx_rates(
        &mut self,
        dated: &DatedSheet<'_>,
        series: &[SheetSeries],
    ) -> Result<Option<Download>, Problem> {
        let base = self.base;
        let mut long = dated.to_long(self.source(FxTable::SCHEMA), series)?;
        let mut layout = format!("FX rates, taken as units per {base}");
        let quotes =
            |currency: Currency| dated.columns().any(|(_, title)| title == currency.code());
        if quotes(base) && !quotes(Currency::EUR) {
            long = rebase::per_base(&long, base);
            layout = format!("FX rates per euro, converted to {base}");
        }
        self.download(
            FxTable::SCHEMA,
            &long,
            layout,
            text::count(series.len(), "column"),
        )
    }

    fn closes(
        &mut self,
        dated: &DatedSheet<'_>,
        mut series: Vec<SheetSeries>,
    ) -> Result<Option<Download>, Problem> {
        let column = match series.as_mut_slice() {
            [] => return Ok(None),
            [only] => {
                let named = self.hints.instrument.clone().or(only.id.take());
                only.id = Some(named.unwrap_or_else(|| id_from_name(self.name)));
                only.title.clone()
            }
            several if self.hints.instrument.is_some() => {
                let message = format!(
                    "has {} series; choose one for --instrument with --column",
                    several.len()
                );
                return Err(Problem::new(self.name, message));
            }
            several if several[0].id.as_ref() == Some(&several[0].title) => {
                text::count(several.len(), "column")
            }
            several => several[0].title.clone(),
        };
        let long = dated.to_long(self.source(PricesTable::SCHEMA), &series)?;
        let ids: Vec<&str> = series.iter().filter_map(|one| one.id.as_deref()).collect();
        let layout = format!("daily prices of {}", text::some_of(&ids));
        self.download(PricesTable::SCHEMA, &long, layout, column)
    }

    fn download(
        &mut self,
        table: &'static TableSchema,
        long: &LongSheet,
        layout: String,
        column: String,
    ) -> Result<Option<Download>, Problem> {
        let frame = long.to_frame(self.source(table), self.notices)?;
        Ok(frame.map(|frame| Download {
            layout,
            column,
            frame,
        }))
    }

    fn source(&self, table: &'static TableSchema) -> FileSource<'a> {
        FileSource {
            folder: self.folder,
            name: self.name,
            index: 0,
            table,
            conventions: self.hints.conventions,
        }
    }
}

/// `OMV Historical Data (1).csv` holds OMV.
fn id_from_name(file: &str) -> String {
    let stem = Path::new(file)
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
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
