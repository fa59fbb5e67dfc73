//! A file's decimal mark and date order, decided once from all of its cells.

use serde::Deserialize;

use super::{
    date::{self, Order},
    number::{self, Evidence, Mark},
};
use crate::snapshot::Problem;

#[derive(Clone, Copy, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Conventions {
    pub decimal: Option<Mark>,
    pub date_order: Option<Order>,
}

/// A cell's line, column and text.
pub(crate) type Cell<'a> = (u32, &'a str, &'a str);

fn ambiguous(
    file: &str,
    (line, column, text): Cell<'_>,
    readings: &str,
    setting: &str,
    flag: &str,
) -> Problem {
    let message = format!(
        "`{text}` could {readings}, and nothing else in the file decides. In snapshot.toml, under [files.\"{file}\"], \
         set {setting} (for `import`: {flag})"
    );
    Problem {
        column: Some(column.into()),
        found: Some(text.into()),
        ..Problem::new(file, message).at(line)
    }
}

/// Fills in what is not `given`. `numbers` are the cells that will be read; `others` are asked only if those leave the
/// mark open. Cells that contradict the majority are refused when they are read.
pub(crate) fn decide<'a>(
    file: &str,
    given: Conventions,
    comma_separated: bool,
    (numbers, others): (
        impl Iterator<Item = Cell<'a>>,
        impl Iterator<Item = &'a str>,
    ),
    dates: impl Iterator<Item = Cell<'a>>,
) -> Result<Conventions, Problem> {
    let decimal = given
        .decimal
        .map_or_else(|| decimal_mark(file, comma_separated, numbers, others), Ok)?;
    Ok(Conventions {
        decimal: Some(decimal),
        date_order: Some(
            given
                .date_order
                .map_or_else(|| date_order(file, dates), Ok)?,
        ),
    })
}

fn decimal_mark<'a>(
    file: &str,
    comma_separated: bool,
    numbers: impl Iterator<Item = Cell<'a>>,
    others: impl Iterator<Item = &'a str>,
) -> Result<Mark, Problem> {
    let (mut votes, mut open) = ([0_usize; 2], None);
    for cell in numbers {
        match number::evidence(cell.2) {
            Evidence::For(mark) => votes[mark as usize] += 1,
            // A lone point in a comma-separated file is the clean form.
            Evidence::Ambiguous if !comma_separated || cell.2.contains(',') => {
                open = open.or(Some(cell))
            }
            _ => {}
        }
    }
    if let Some(cell) = open.filter(|_| votes == [0, 0]) {
        for text in others {
            if let Evidence::For(mark) = number::evidence(text) {
                votes[mark as usize] += 1;
            }
        }
        if (votes[0] == 0) == (votes[1] == 0) {
            let readings = "have a decimal mark or a thousands mark";
            return Err(ambiguous(
                file,
                cell,
                readings,
                "decimal = \",\" or \".\"",
                "--decimal",
            ));
        }
    }
    Ok(
        if votes[Mark::Comma as usize] > votes[Mark::Point as usize] {
            Mark::Comma
        } else {
            Mark::Point
        },
    )
}

fn date_order<'a>(file: &str, dates: impl Iterator<Item = Cell<'a>>) -> Result<Order, Problem> {
    let (mut votes, mut open, mut previous) = ([0_usize; 2], None, "");
    for cell in dates {
        if std::mem::replace(&mut previous, cell.2) == cell.2 {
            continue;
        }
        match [Order::Dmy, Order::Mdy].map(|order| date::parse(cell.2, Some(order))) {
            [Some(_), None] => votes[Order::Dmy as usize] += 1,
            [None, Some(_)] => votes[Order::Mdy as usize] += 1,
            [dmy, mdy] if dmy != mdy && date::parse(cell.2, None).is_none() => {
                open = open.or(Some(cell))
            }
            _ => {}
        }
    }
    match open {
        Some(cell) if votes == [0, 0] => Err(ambiguous(
            file,
            cell,
            "have the day or the month first",
            "date_order = \"dmy\" or \"mdy\"",
            "--date-order",
        )),
        _ => Ok(if votes[Order::Mdy as usize] > votes[Order::Dmy as usize] {
            Order::Mdy
        } else {
            Order::Dmy
        }),
    }
}
