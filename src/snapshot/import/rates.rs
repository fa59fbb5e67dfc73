//! FX rates, however they are quoted, as units per one of the base currency.

use std::collections::BTreeMap;

use super::{
    Quoting,
    prepare::TitledSheet,
    quoted::Quoted,
    recognise::{Download, Recogniser},
};
use crate::{
    domain::{Currency, Day, round_to},
    snapshot::{
        Problem, Problems,
        read::{
            Frame,
            header::{self, IGNORE, role_title},
            layout,
            number::DecimalMark,
            series::SheetSeries,
            sheet::{RawCell, RawSheet},
            unused::UNIT_TITLES,
            wide::DatedSheet,
        },
        schema::{FxTable, SnapshotTable, columns},
    },
};

const RATE_DECIMALS: usize = 10;

/// So many units of `currency` for one of `per`.
#[derive(Clone, Copy)]
pub(super) struct Quote {
    pub line: u32,
    pub day: Day,
    pub currency: Currency,
    /// None where the file does not say.
    pub per: Option<Currency>,
    pub rate: f64,
}

/// Puts the units of a row such as `Egység, 1, 100` before the codes above them.
pub(super) fn add_units_of_row(dated: &DatedSheet<'_>, series: &mut [SheetSeries]) {
    let is_of_units =
        |row: &usize| is_unit_title(&dated.sheet.cell(*row, dated.date_place).to_string());
    let Some(row) = (0..dated.rows.start).find(is_of_units) else {
        return;
    };
    for one in series
        .iter_mut()
        .filter(|one| Currency::parse(&one.title).is_some())
    {
        if let Ok(units) = dated
            .sheet
            .cell(row, one.value_place)
            .to_string()
            .parse::<u32>()
        {
            one.id = Some(format!("{units} {}", one.title));
        }
    }
}

/// The decimal mark of rates such as `24,523`: the only mark that any of them has.
pub(super) fn decimal_mark(sheet: &RawSheet) -> Option<DecimalMark> {
    let cells = (0..sheet.height())
        .flat_map(|row| sheet.row(row))
        .filter_map(RawCell::text);
    let marks: Vec<DecimalMark> = cells.filter_map(only_mark).collect();
    let first = *marks.first()?;
    marks.iter().all(|mark| *mark == first).then_some(first)
}

/// The mark of a number that has exactly one.
fn only_mark(text: &str) -> Option<DecimalMark> {
    match text.trim_matches(|letter: char| letter.is_ascii_digit()) {
        "," => Some(DecimalMark::Comma),
        "." => Some(DecimalMark::Point),
        _ => None,
    }
}

fn is_unit_title(title: &str) -> bool {
    UNIT_TITLES.contains(&header::folded(title).as_str())
}

impl Recogniser<'_> {
    pub fn per_base(&mut self, download: Download) -> Result<Download, Problems> {
        let base = self.house.base;
        let mut quotes = self.quotes(&download.frame)?;
        let is_quoted = |currency: Currency| {
            quotes
                .iter()
                .any(|quote| quote.currency == currency && quote.rate != 1.0)
        };
        // The base has no rate of its own against itself, so such a file is the ECB's.
        let is_per_euro = is_quoted(base) && !is_quoted(Currency::EUR) && base != Currency::EUR;
        if !is_per_euro {
            self.restate_in_third_currency(&mut quotes)?;
        }
        for quote in quotes.iter_mut().filter(|quote| quote.per.is_none()) {
            if self.hints.rates == Some(Quoting::InBase) {
                *quote = Quote {
                    currency: base,
                    per: Some(quote.currency),
                    ..*quote
                };
            } else if is_per_euro {
                quote.per = Some(Currency::EUR);
            }
        }
        self.check_direction(&quotes)?;
        let layout = match quotes
            .iter()
            .find_map(|quote| quote.per.filter(|per| *per != base))
        {
            None => format!("FX rates, taken as units per {base}"),
            Some(Currency::EUR) if base != Currency::EUR => {
                format!("FX rates per euro, converted to {base}")
            }
            Some(_) => format!("FX rates, converted to units per {base}"),
        };
        let cells = self.rebased(&quotes)?;
        let source = self.source(FxTable::SCHEMA);
        let frame = layout::to_frame(source, &cells, &mut Vec::new())?;
        let frame = frame.ok_or_else(|| Problem::new(self.name, "has no rates"))?;
        self.download(frame, layout, download.column)
    }

    /// A long table's column of units, as in `100, JPY, 15.6`, becomes part of the codes.
    pub fn with_units_in_codes(&self, sheet: TitledSheet) -> TitledSheet {
        let titles = sheet.titles();
        let is_whole = |row: usize, place: usize| {
            sheet
                .cells
                .cell(row, place)
                .to_string()
                .parse::<u32>()
                .is_ok()
        };
        let is_code = |row: usize, place: usize| {
            sheet
                .cells
                .cell(row, place)
                .text()
                .is_some_and(|text| text.len() == 3 && !text.contains(char::is_lowercase))
        };
        let units = (0..titles.len()).find(|place| {
            is_unit_title(&titles[*place]) && sheet.data_rows().all(|row| is_whole(row, *place))
        });
        let codes = (0..titles.len()).find(|place| {
            Some(*place) != units && sheet.data_rows().all(|row| is_code(row, *place))
        });
        let (Some(units), Some(codes)) = (units, codes) else {
            return sheet;
        };
        let joined = sheet.with_cells(codes, |row| {
            Some(format!(
                "{} {}",
                sheet.cells.cell(row, units),
                sheet.cells.cell(row, codes)
            ))
        });
        joined.retitled(&[
            (units, role_title(IGNORE)),
            (codes, role_title(FxTable::CURRENCY.name())),
        ])
    }

    fn quotes(&self, frame: &Frame) -> Result<Vec<Quote>, Problems> {
        let mut quotes = Vec::new();
        let mut problems = Problems::default();
        let Some(table) = frame.of::<FxTable>() else {
            return Ok(quotes);
        };
        table.visit_rows(&mut problems, |row| {
            let (Some(day), Some(rate)) = (row.day(FxTable::DATE), row.number(FxTable::RATE)) else {
                return;
            };
            let line = row.origin().line;
            let stated_per = row.text(FxTable::PER).and_then(Currency::parse);
            let (currency, per, rate) = match Quoted::parse(&row.written(FxTable::CURRENCY)) {
                Some(Quoted::Plain(currency)) => (currency, stated_per, rate),
                Some(Quoted::Pair(per, currency)) => (currency, Some(per), rate),
                Some(Quoted::Units(units, per)) => (self.house.base, Some(per), rate / units),
                None => {
                    let expected = "a currency or a pair such as EURUSD; give it with --currency, or leave its column out with --map ignore=COLUMN";
                    return row.refuse(FxTable::CURRENCY, expected);
                }
            };
            quotes.push(Quote { line, day, currency, per, rate });
        });
        problems.into_result(quotes)
    }

    /// Most central banks outside the euro area give the price of one unit in their own currency.
    fn check_direction(&self, quotes: &[Quote]) -> Result<(), Problem> {
        let base = self.house.base;
        let unstated = quotes
            .iter()
            .filter(|quote| quote.per.is_none() && self.hints.rates.is_none());
        let judged: Vec<(&Quote, bool)> = unstated
            .filter_map(|quote| {
                let usual = quote.currency.usual_rates(base, quote.day)?;
                Some((
                    quote,
                    !usual.contains(&quote.rate) && usual.contains(&quote.rate.recip()),
                ))
            })
            .collect();
        let mut inverted = judged.iter().filter(|(_, is_inverted)| *is_inverted);
        let count = inverted.clone().count();
        match inverted.next() {
            Some((
                Quote {
                    line,
                    currency,
                    rate,
                    ..
                },
                _,
            )) if 2 * count > judged.len() => {
                let message = format!(
                    "{rate} looks like the price of one {currency} in {base}, but rates are units per {base}; --rates in-base converts them, and --rates per-base takes them as they are"
                );
                Err(Problem::new(self.name, message).at(*line))
            }
            _ => Ok(()),
        }
    }

    /// A rate per a third currency is divided by the base's own of that day. A day without that is left out.
    fn rebased(&self, quotes: &[Quote]) -> Result<RawSheet, Problem> {
        let base = self.house.base;
        let of_base = quotes.iter().filter(|quote| quote.currency == base);
        let base_rates: BTreeMap<(Option<Currency>, Day), f64> = of_base
            .map(|quote| ((quote.per, quote.day), quote.rate))
            .collect();
        let mut cells = RawSheet::default();
        cells.push_row(
            0,
            columns![FxTable: DATE, CURRENCY, RATE].map(|column| RawCell::Text(column.name())),
        );
        for quote in quotes {
            let (currency, rate) = match quote.per.filter(|per| *per != base) {
                None => (quote.currency, quote.rate),
                Some(per) if quote.currency == per => continue,
                Some(per) if quote.currency == base => {
                    (per, round_to(quote.rate.recip(), RATE_DECIMALS))
                }
                Some(per) => match base_rates.get(&(quote.per, quote.day)) {
                    Some(base_rate) => (
                        quote.currency,
                        round_to(quote.rate / base_rate, RATE_DECIMALS),
                    ),
                    None if base_rates.keys().any(|(known, _)| *known == quote.per) => continue,
                    None => {
                        let message = format!(
                            "its rates are per {per}, and it has none for {base} to convert them with; download that too"
                        );
                        return Err(Problem::new(self.name, message).at(quote.line));
                    }
                },
            };
            if (currency == base && quote.per.is_some()) || currency == Currency::UNNAMED {
                continue;
            }
            cells.push_row(
                quote.line,
                [
                    RawCell::of_day(quote.day),
                    RawCell::Text(currency.code()),
                    RawCell::Number(rate),
                ],
            );
        }
        Ok(cells)
    }
}
