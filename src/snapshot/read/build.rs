//! A file's columns → a frame of typed, checked columns, with every other column accounted for.

use std::borrow::Cow;

use polars::prelude::{Float64Chunked, Int32Chunked, NewChunkedArray, StringChunked};

use super::{
    FileSource, Frame, convert,
    frame::{Cells, RowLines},
    header::{self, FileHeader},
    levels::LevelColumn,
    number,
    sheet::RawCell,
    stamp::Stamp,
    unused,
};
use crate::{
    domain::{Day, Side, Word},
    snapshot::{
        Problem, Problems,
        schema::{CellType, ColumnSchema, Need, PricesTable, TradesTable},
    },
};

/// The cells of some or all of a file's rows.
pub(super) trait FileColumns {
    fn cell(&self, row: usize, place: usize) -> RawCell<'_>;

    /// The currency that the format of a cell shows.
    fn shown_currency(&self, _row: usize, _place: usize) -> Option<&'static str> {
        None
    }

    /// The column at a place in its checked form, if no cell of it needs a closer look.
    fn checked(&self, _column: &ColumnSchema, _place: usize) -> Option<Cells> {
        None
    }
}

pub(super) fn to_frame(
    source: FileSource<'_>,
    header: &FileHeader,
    columns: &impl FileColumns,
    lines: RowLines,
    height: usize,
) -> Frame {
    let mut builder = FrameBuilder::new(source, header, lines, height);
    for (column, place) in header.columns() {
        match header.place_of_second_close() {
            Some(second) if column.position == PricesTable::CLOSE.position() => {
                builder.add_settlement_prices(place, second, columns)
            }
            _ => builder.add_place(column, place, &header.titles[place], columns),
        }
    }
    builder.add_given();
    builder.add_stated_currency(header, columns);
    builder.add_times_of_dates(header, columns);
    let mut frame = builder.frame;
    let levels = LevelColumn::find(header, columns, &frame);
    let level_place = levels.as_ref().map(|levels| levels.place);
    frame.notices = unused::account_for(source, header, columns, &frame, level_place);
    if let Some(levels) = levels {
        levels.leave_out_doubles(source, &mut frame);
    }
    frame.span = frame.find_span();
    frame.problems.listed.sort_by_key(|problem| problem.line);
    frame
}

/// A list without prices of its own may show the market's, and so their currency.
fn place_of_other_prices(header: &FileHeader) -> Option<usize> {
    header.unused_places().find(|place| {
        let folded = header::folded(&header.titles[*place]);
        header.titles[*place] != header::role_title(header::IGNORE)
            && unused::PRICE_STEMS
                .iter()
                .any(|stem| folded.ends_with(stem))
    })
}

/// Builds one frame, column by column.
struct FrameBuilder<'a> {
    frame: Frame,
    source: FileSource<'a>,
}

impl<'a> FrameBuilder<'a> {
    fn new(
        mut source: FileSource<'a>,
        header: &FileHeader,
        lines: RowLines,
        height: usize,
    ) -> Self {
        source.conventions.time_zone = source.conventions.time_zone.or_else(|| header.time_zone());
        let frame = Frame {
            file: source.name.into(),
            file_index: source.index,
            file_rows: 0,
            table: source.table,
            lines,
            height,
            columns: source.table.columns.iter().map(|_| None).collect(),
            used_places: Vec::new(),
            span: None,
            problems: Problems::default(),
            notices: Vec::new(),
        };
        Self { frame, source }
    }

    /// A column whose title could mean something else is left unused unless every cell fits.
    fn add_place(
        &mut self,
        column: &'static ColumnSchema,
        place: usize,
        title: &str,
        columns: &impl FileColumns,
    ) {
        let mut problems = Problems::default();
        let cells = match columns.checked(column, place) {
            Some(checked) => checked,
            None => self.convert(column, &mut problems, |row| columns.cell(row, place)),
        };
        let is_loose = header::meaning(column.table, title).is_some_and(|found| found.is_loose);
        if is_loose
            && column.need == Need::Optional
            && !(problems.is_empty() && self.is_telling(column, place, columns))
        {
            return;
        }
        self.frame.problems.append(problems);
        self.frame.columns[column.position] = Some(cells);
        self.frame.used_places.push((place, column));
    }

    /// A row's settlement price is its close. A row that has none, or 0, keeps the close beside it.
    fn add_settlement_prices(
        &mut self,
        place: usize,
        close_place: usize,
        columns: &impl FileColumns,
    ) {
        let column = PricesTable::CLOSE.schema();
        let conventions = self.source.conventions;
        let is_price = |cell: RawCell<'_>| {
            convert::to_number(cell, column.kind, conventions).is_some_and(|price| price != 0.0)
        };
        let has_prices = (0..self.frame.height).any(|row| is_price(columns.cell(row, place)));
        let is_absent = |cell: RawCell<'_>| {
            cell.is_blank()
                || cell.text().is_some_and(number::is_missing)
                || convert::to_number(cell, column.kind, conventions) == Some(0.0)
        };
        self.add(column, |row| match columns.cell(row, place) {
            cell if has_prices && !is_absent(cell) => cell,
            _ => columns.cell(row, close_place),
        });
        let used = if has_prices { place } else { close_place };
        self.frame.used_places.push((used, column));
    }

    /// An `S` in every row of a column called `Type` may as well stand for stock as for sell.
    fn is_telling(&self, column: &ColumnSchema, place: usize, columns: &impl FileColumns) -> bool {
        if column.kind != CellType::Word(Side::WORDS) || self.frame.height == 0 {
            return true;
        }
        let first = columns.cell(0, place);
        first.to_string().len() > 1
            || (1..self.frame.height).any(|row| columns.cell(row, place) != first)
    }

    /// Adds the columns that the file lacks, and that a flag or the name of a folder gives.
    fn add_given(&mut self) {
        for (column, value) in self.source.given_columns() {
            if self.frame.columns[column.position].is_none() {
                self.add(column, |_| RawCell::of(value));
            }
        }
    }

    /// Without a column of currencies, the title of the prices, their signs or their format may state one.
    fn add_stated_currency(&mut self, header: &FileHeader, columns: &impl FileColumns) {
        let stated = self.frame.table.column(PricesTable::CURRENCY.name());
        let price = header
            .place_of(PricesTable::CLOSE.name())
            .or(header.place_of(TradesTable::PRICE.name()))
            .or_else(|| place_of_other_prices(header));
        let (Some(column), Some(place)) =
            (stated.filter(|column| column.need == Need::Stated), price)
        else {
            return;
        };
        if self.frame.columns[column.position].is_some() || self.frame.height == 0 {
            return;
        }
        let sign = |row: usize| {
            columns
                .cell(row, place)
                .text()
                .and_then(number::currency_sign)
                .or_else(|| columns.shown_currency(row, place))
        };
        if let Some((_, code)) = header::split_currency(&header.titles[place]) {
            self.add(column, |_| RawCell::Text(code));
        } else if sign(0).is_some() {
            self.add(column, |row| {
                sign(row).map_or(RawCell::Blank, RawCell::Text)
            });
        }
    }

    /// Without a column of times, a trade's date may have one.
    fn add_times_of_dates(&mut self, header: &FileHeader, columns: &impl FileColumns) {
        let time = TradesTable::TRADE_TIME.schema();
        if !self.frame.table.is::<TradesTable>() || self.frame.columns[time.position].is_some() {
            return;
        }
        let conventions = self.source.conventions;
        let has_time =
            |cell: RawCell<'_>| Stamp::of(cell, conventions).is_some_and(Stamp::has_time_of_day);
        if let Some(place) = header.place_of(TradesTable::TRADE_DATE.name())
            && self.frame.height > 0
            && has_time(columns.cell(0, place))
        {
            self.add(time, |row| {
                Some(columns.cell(row, place))
                    .filter(|cell| has_time(*cell))
                    .unwrap_or(RawCell::Blank)
            });
        }
    }

    fn add<'c>(&mut self, column: &ColumnSchema, cell: impl Fn(usize) -> RawCell<'c>) {
        let mut problems = Problems::default();
        self.frame.columns[column.position] = Some(self.convert(column, &mut problems, cell));
        self.frame.problems.append(problems);
    }

    /// A cell that does not fit is null, and a problem.
    fn convert<'c>(
        &mut self,
        column: &ColumnSchema,
        problems: &mut Problems,
        cell: impl Fn(usize) -> RawCell<'c>,
    ) -> Cells {
        let conventions = self.source.conventions;
        let name = column.name.into();
        match column.kind {
            CellType::Text => {
                let texts: Vec<Option<Cow<'_, str>>> =
                    self.values(column, problems, cell, |_, cell| convert::to_text(cell));
                Cells::Text(StringChunked::from_iter_options(name, texts.into_iter()))
            }
            CellType::Number(..) | CellType::Price | CellType::Rate(..) => {
                let numbers = self.values(column, problems, cell, |_, cell| {
                    convert::to_number(cell, column.kind, conventions)
                });
                Cells::Number(Float64Chunked::from_iter_options(name, numbers.into_iter()))
            }
            CellType::Word(_) | CellType::Whole(..) | CellType::Date | CellType::Hour => {
                let wholes = self.values(column, problems, cell, |_, cell| {
                    convert::to_whole(cell, column.kind, conventions)
                });
                Cells::Whole(Int32Chunked::from_iter_options(name, wholes.into_iter()))
            }
            CellType::Time => self.convert_times(column, problems, cell),
        }
    }

    /// A time from another zone can fall on another day, which then takes the place of the row's date.
    fn convert_times<'c>(
        &mut self,
        column: &ColumnSchema,
        problems: &mut Problems,
        cell: impl Fn(usize) -> RawCell<'c>,
    ) -> Cells {
        let conventions = self.source.conventions;
        let date_column = self
            .frame
            .table
            .columns
            .iter()
            .position(|other| other.kind.is_date());
        let mut days: Vec<Option<i32>> =
            match date_column.and_then(|position| self.frame.columns[position].as_ref()) {
                Some(Cells::Whole(days)) => days.iter().collect(),
                _ => vec![None; self.frame.height],
            };
        let mut has_moved = false;
        let times = self.values(column, problems, cell, |row, cell| {
            let stamp = convert::to_time_stamp(cell, conventions)?;
            let Some(written) = stamp.day.or(days[row].map(Day)).and_then(Day::checked) else {
                return Some(stamp.time?.0);
            };
            let clock = stamp.clock_time(written, conventions)?;
            if clock.day != written && days[row] == Some(written.0) && stamp.has_time_of_day() {
                days[row] = Some(clock.day.checked()?.0);
                has_moved = true;
            }
            Some(clock.time.0)
        });
        if let Some(position) = date_column.filter(|_| has_moved) {
            self.frame.columns[position] = Some(Cells::Whole(Int32Chunked::from_iter_options(
                "".into(),
                days.into_iter(),
            )));
        }
        Cells::Whole(Int32Chunked::from_iter_options(
            column.name.into(),
            times.into_iter(),
        ))
    }

    fn values<'c, T>(
        &self,
        column: &ColumnSchema,
        problems: &mut Problems,
        cell: impl Fn(usize) -> RawCell<'c>,
        mut parse: impl FnMut(usize, RawCell<'c>) -> Option<T>,
    ) -> Vec<Option<T>> {
        let mut values = Vec::with_capacity(self.frame.height);
        for row in 0..self.frame.height {
            let cell = cell(row);
            let value = parse(row, cell);
            if value.is_none() && !self.may_lack_value(column, cell) {
                problems.push_with(|| self.refusal(column, row, cell));
            }
            values.push(value);
        }
        values
    }

    /// Whether a cell without a value is in order: a blank in an optional column, or a missing value in market data.
    fn may_lack_value(&self, column: &ColumnSchema, cell: RawCell<'_>) -> bool {
        match column.need {
            Need::Required => return false,
            Need::FreeText | Need::Stated => return true,
            Need::Optional | Need::Observed => {}
        }
        match cell {
            RawCell::Blank => true,
            RawCell::Text(text) => self.frame.table.is_market_data() && number::is_missing(text),
            RawCell::Number(number) => self.frame.table.is_market_data() && number.is_nan(),
            RawCell::Percent(_) | RawCell::Moment(..) | RawCell::Instant(..) => false,
        }
    }

    #[cold]
    fn refusal(&self, column: &ColumnSchema, row: usize, cell: RawCell<'_>) -> Problem {
        let expected = convert::expected(column.kind, cell, self.source.conventions);
        let line = self.frame.lines.of(row);
        Problem::cell(
            &self.frame.file,
            line,
            column.name,
            &cell.to_string(),
            &expected,
        )
    }
}
