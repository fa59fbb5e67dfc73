//! FX rates, however they are quoted, as units per one of the base currency.

use std::collections::BTreeMap;

use super::{
    Quoting,
    recognise::{Download, Recogniser},
};
use crate::{
    domain::{Currency, Day, round_to},
    snapshot::{
        Problem, Problems,
        read::{
            Frame, layout,
            series::SheetSeries,
            sheet::{RawCell, RawSheet},
        },
        schema::{FxTable, SnapshotTable, columns},
    },
};

const RATE_DECIMALS: usize = 10;

/// So many units of `currency` for one of `per`.
#[derive(Clone, Copy)]
struct Quote {
    line: u32,
    day: Day,
    currency: Currency,
    /// None where the file does not say.
    per: Option<Currency>,
    rate: f64,
}

/// What a title or a cell says that a rate is of.
enum Quoted {
    /// `USD`
    Plain(Currency),
    /// `EURUSD` or `EUR/USD`: units of the second for one of the first.
    Pair(Currency, Currency),
    /// `100 JPY`: the price of so many units.
    Units(f64, Currency),
}

impl Quoted {
    fn parse(text: &str) -> Option<Self> {
        if let Some(currency) = Currency::parse(text) {
            return Some(Self::Plain(currency));
        }
        if let Some(pair) = Self::of_series_key(text) {
            return Some(pair);
        }
        let digits = text.find(|letter: char| !letter.is_ascii_digit())?;
        if let Ok(units) = text[..digits].parse() {
            return Some(Self::Units(units, usual(text[digits..].trim())?));
        }
        // Yahoo and Bloomberg add a suffix. Yahoo leaves out the dollar where it comes first.
        let symbol = text
            .split(['=', ' '])
            .next()?
            .replace(['/', '_', '-', '.'], "");
        match symbol.split_at_checked(3)? {
            (only, "") if text.ends_with("=X") => Some(Self::Pair(usual("USD")?, usual(only)?)),
            (first, second) => Some(Self::Pair(usual(first)?, usual(second)?)),
        }
    }

    /// The ECB's `EXR.D.USD.EUR.SP00.A` and the Bundesbank's like it are dollars for one euro.
    fn of_series_key(text: &str) -> Option<Self> {
        let mut parts = text.split_once(".D.")?.1.split('.');
        let currency = usual(parts.next()?)?;
        Some(Self::Pair(usual(parts.next()?)?, currency))
    }
}

fn usual(code: &str) -> Option<Currency> {
    Currency::parse(Currency::usual_code(code)?)
}

pub(super) fn is_pair(id: &str) -> bool {
    matches!(Quoted::parse(id), Some(Quoted::Pair(..)))
}

/// Whether most columns are titled as currencies. A pair may as well be what a future is on.
pub(super) fn are_currencies(series: &[SheetSeries]) -> bool {
    let is_currency = |title: &str| {
        Currency::is_usual(title)
            || Quoted::of_series_key(title).is_some()
            || matches!(Quoted::parse(title), Some(Quoted::Units(..)))
    };
    2 * series.iter().filter(|one| is_currency(&one.title)).count() > series.len()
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
            Some(Currency::EUR) => format!("FX rates per euro, converted to {base}"),
            Some(_) => format!("FX rates, converted to units per {base}"),
        };
        let cells = self.rebased(&quotes)?;
        let source = self.source(FxTable::SCHEMA);
        let frame = layout::to_frame(source, &cells, &mut Vec::new())?;
        let frame = frame.ok_or_else(|| Problem::new(self.name, "has no rates"))?;
        self.download(frame, layout, download.column)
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
