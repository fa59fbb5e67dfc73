//! A file's decimal mark and date order, decided once from all of its cells.

use serde::Deserialize;

use super::{
    date::{self, DateOrder},
    encoding::TextEncoding,
    levels::RowChoice,
    number::{self, DecimalMark, Evidence},
};
use crate::{
    domain::TimeZone,
    snapshot::{Problem, schema::TradesTable},
};

/// How a file writes numbers, dates and letters. None stands for what is not decided yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Conventions {
    pub decimal: Option<DecimalMark>,
    pub date_order: Option<DateOrder>,
    /// The zone of its times, where they state none. Without it they are the house's own.
    pub time_zone: Option<TimeZone>,
    pub encoding: Option<TextEncoding>,
    /// Which rows count where totals and their lots are marked.
    #[serde(skip)]
    pub rows: Option<RowChoice>,
    /// A date is the one that is written, whatever the time and the zone after it.
    #[serde(skip)]
    pub keeps_written_dates: bool,
    /// Its times end periods, so that one can be `24:00`.
    #[serde(skip)]
    pub allows_end_of_day: bool,
    /// The zone that times are converted to.
    #[serde(skip)]
    pub house_zone: TimeZone,
    /// It is a workbook whose dates count from 1904.
    #[serde(skip)]
    pub counts_from_1904: bool,
}

impl Conventions {
    /// Whether the user has settled any of them.
    pub fn are_given(self) -> bool {
        self.decimal.is_some()
            || self.date_order.is_some()
            || self.time_zone.is_some()
            || self.encoding.is_some()
    }
}

/// A cell of text, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct PlacedText<'a> {
    pub line: u32,
    pub column: &'a str,
    pub text: &'a str,
}

/// The cells of a file that decide its conventions.
pub(super) struct Witnesses<Numbers, Others, Dates> {
    /// The cells that will be read as numbers.
    pub numbers: Numbers,
    /// Other cells, which are asked only if the numbers leave the mark open.
    pub others: Others,
    pub dates: Dates,
    pub comma_separated: bool,
}

/// Fills in what is not `given`. The majority decides, and cells that contradict it are refused when they are read.
pub(super) fn decide<'a>(
    file: &str,
    given: Conventions,
    cells: Witnesses<
        impl Iterator<Item = PlacedText<'a>>,
        impl Iterator<Item = &'a str>,
        impl Iterator<Item = PlacedText<'a>>,
    >,
) -> Result<Conventions, Problem> {
    let decimal = match given.decimal {
        Some(mark) => mark,
        None => decimal_mark(file, cells.comma_separated, cells.numbers, cells.others)?,
    };
    let date_order = match given.date_order {
        Some(order) => order,
        None => date_order(file, cells.dates)?,
    };
    Ok(Conventions {
        decimal: Some(decimal),
        date_order: Some(date_order),
        ..given
    })
}

/// How many cells can be read under one mark only.
#[derive(Default)]
struct MarkVotes {
    point: usize,
    comma: usize,
}

impl MarkVotes {
    fn add(&mut self, mark: DecimalMark) {
        match mark {
            DecimalMark::Point => self.point += 1,
            DecimalMark::Comma => self.comma += 1,
        }
    }
}

fn decimal_mark<'a>(
    file: &str,
    comma_separated: bool,
    numbers: impl Iterator<Item = PlacedText<'a>>,
    others: impl Iterator<Item = &'a str>,
) -> Result<DecimalMark, Problem> {
    let mut votes = MarkVotes::default();
    let mut first_ambiguous = None;
    for cell in numbers {
        match number::evidence(cell.text) {
            Evidence::For(mark) => votes.add(mark),
            // Between commas, a quantity of "12,000" is far more likely to be thousands than to have three decimals.
            Evidence::Ambiguous
                if comma_separated && cell.column == TradesTable::QUANTITY.name() => {}
            // A lone point in a comma-separated file is the clean form.
            Evidence::Ambiguous if !comma_separated || cell.text.contains(',') => {
                first_ambiguous.get_or_insert(cell);
            }
            Evidence::Ambiguous | Evidence::None => {}
        }
    }
    if let Some(cell) = first_ambiguous
        && votes.point + votes.comma == 0
    {
        for text in others {
            if let Evidence::For(mark) = number::evidence(text) {
                votes.add(mark);
            }
        }
        let unanimous = (votes.point > 0) != (votes.comma > 0);
        if !unanimous {
            return Err(OPEN_MARK.problem(file, cell));
        }
    }
    if votes.comma > votes.point {
        Ok(DecimalMark::Comma)
    } else {
        Ok(DecimalMark::Point)
    }
}

fn date_order<'a>(
    file: &str,
    dates: impl Iterator<Item = PlacedText<'a>>,
) -> Result<DateOrder, Problem> {
    let mut day_first_votes = 0_usize;
    let mut month_first_votes = 0_usize;
    let mut first_ambiguous = None;
    let mut previous = "";
    for cell in dates {
        if cell.text == previous {
            continue;
        }
        previous = cell.text;
        let day_first = date::parse(cell.text, Some(DateOrder::Dmy));
        let month_first = date::parse(cell.text, Some(DateOrder::Mdy));
        match (day_first, month_first) {
            (Some(_), None) => day_first_votes += 1,
            (None, Some(_)) => month_first_votes += 1,
            _ if day_first != month_first && date::parse(cell.text, None).is_none() => {
                first_ambiguous.get_or_insert(cell);
            }
            _ => {}
        }
    }
    match first_ambiguous {
        Some(cell) if day_first_votes + month_first_votes == 0 => {
            Err(OPEN_ORDER.problem(file, cell))
        }
        _ if month_first_votes > day_first_votes => Ok(DateOrder::Mdy),
        _ => Ok(DateOrder::Dmy),
    }
}

/// A convention that a file leaves open, and the two ways to settle it.
struct OpenQuestion {
    readings: &'static str,
    setting: &'static str,
    flag: &'static str,
}

const OPEN_MARK: OpenQuestion = OpenQuestion {
    readings: "have a decimal mark or a thousands mark",
    setting: "decimal = \",\" or \".\"",
    flag: "--decimal",
};

const OPEN_ORDER: OpenQuestion = OpenQuestion {
    readings: "have the day or the month first",
    setting: "date_order = \"dmy\" or \"mdy\"",
    flag: "--date-order",
};

impl OpenQuestion {
    fn problem(&self, file: &str, cell: PlacedText<'_>) -> Problem {
        let Self {
            readings,
            setting,
            flag,
        } = self;
        let text = cell.text;
        let message = format!(
            "`{text}` could {readings}, and nothing else in the file decides. In snapshot.toml, under \
             [files.\"{file}\"], set {setting} (for `import`: {flag})"
        );
        Problem {
            column: Some(cell.column.into()),
            found: Some(text.into()),
            ..Problem::new(file, message).at(cell.line)
        }
    }
}
