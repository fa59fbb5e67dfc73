//! Sheets that are turned into one row for each value: days across the top, or a column that names each row's field.

use super::prepare::TitledSheet;
use crate::snapshot::{
    read::{
        header::{self, IGNORE, role_title},
        sheet::RawCell,
        unused::FIELD_TITLES,
        wide::{is_sure_date, names},
    },
    schema::{PowerPricesTable, PricesTable},
};

impl TitledSheet {
    /// Where the first column has instruments or hours, and all other titles are days.
    pub fn with_days_in_rows(&self) -> Option<Self> {
        let sheet = &self.cells;
        let titles = self.title_row;
        let days = 1..sheet.width(titles);
        if days.is_empty()
            || !days
                .clone()
                .all(|place| is_sure_date(sheet.cell(titles, place)))
        {
            return None;
        }
        let first = sheet.cell(titles, 0).to_string();
        let has_hours = header::rank(PowerPricesTable::HOUR.schema(), &first).is_some();
        if !has_hours && !names(PricesTable::INSTRUMENT, &first) {
            return None;
        }
        let value = if has_hours {
            "price"
        } else {
            PricesTable::CLOSE.name()
        };
        let mut cells = sheet.emptied();
        cells.push_row(
            sheet.line(titles),
            [first.as_str(), PricesTable::DATE.name(), value].map(RawCell::Text),
        );
        for row in self.data_rows() {
            for place in days
                .clone()
                .filter(|place| !sheet.cell(row, *place).is_blank())
            {
                cells.push_row(
                    sheet.line(row),
                    [
                        sheet.cell(row, 0),
                        sheet.cell(titles, place),
                        sheet.cell(row, place),
                    ],
                );
            }
        }
        Some(Self {
            cells,
            title_row: 0,
        })
    }

    /// Where a column such as `field` says what each row's value is: the rows of the best close, and that field.
    pub fn with_closes_only(&self) -> Option<(Self, String)> {
        let titles = self.titles();
        let place = titles
            .iter()
            .position(|title| FIELD_TITLES.contains(&header::folded(title).as_str()))?;
        let field_of = |row: usize| self.cells.cell(row, place).to_string();
        let ranked = self
            .data_rows()
            .map(field_of)
            .filter_map(|field| Some((header::rank(PricesTable::CLOSE.schema(), &field)?, field)));
        let (_, best) = ranked.min()?;
        let closes = self.with_rows(|row| field_of(row) == best);
        (closes.data_rows().len() < self.data_rows().len())
            .then(|| (closes.retitled(&[(place, role_title(IGNORE))]), best))
    }
}
