//! Telling from its features what a file is: prices, FX rates, power prices, or one of the snapshot's own tables.

use std::path::Path;

use super::{Hints, power};
use crate::{
    domain::*,
    snapshot::{
        Folder, Problem, Problems,
        read::{
            self, Frame, Source, convert,
            layout::{self, find_header},
            sheet::{Raw, Sheet},
            wide::{DatedSheet, Series},
        },
        schema::{self, TABLES, Table, Type},
    },
};

pub(super) struct Download {
    pub layout: String,
    pub column: String,
    pub frame: Frame,
}

pub(super) fn read(
    path: &Path,
    hints: &Hints,
    base: Currency,
    notices: &mut Vec<Notice>,
) -> Result<Download, Problems> {
    let (name, folder) = (&*path.to_string_lossy(), Folder::Disk("".into()));
    let find = |wanted: &String| {
        TABLES
            .iter()
            .copied()
            .find(|table| table.name == wanted)
            .ok_or_else(|| Problem::new(name, format!("there is no table `{wanted}`")))
    };
    let wanted = hints.table.as_ref().map(find).transpose()?;
    let sheets = read::guarded(name, || read::sheets(name, &folder.read(name)?))?;
    let source = |table| Source {
        folder: &folder,
        name,
        index: 0,
        table,
        conventions: hints.conventions,
    };
    let mut found = Vec::new();
    for (_, sheet) in &sheets {
        found.extend(recognise(sheet, &source, wanted, hints, base, notices)?);
    }
    match (found.pop(), found.is_empty()) {
        (Some(download), true) if !download.frame.problems.is_empty() => Err(download.frame.problems),
        (Some(download), true) if download.frame.data.height() > 0 => Ok(download),
        (Some(_), false) => {
            Err(Problem::new(name, "has data on several sheets; save each as a file of its own").into())
        }
        _ => Err(Problem::new(
            name,
            "found no dates with prices, rates or positions; name the price with --column, or the table with --table",
        )
        .into()),
    }
}

fn recognise<'a>(
    sheet: &Sheet,
    source: &dyn Fn(&'static Table) -> Source<'a>,
    wanted: Option<&'static Table>,
    hints: &Hints,
    base: Currency,
    notices: &mut Vec<Notice>,
) -> Result<Option<Download>, Problem> {
    let (file, is) = (source(&schema::PRICES).name, |table: &Table| {
        wanted.is_some_and(|wanted| wanted.name == table.name)
    });
    let mut download = |table, sheet: &Sheet, conventions, layout: String, column: String| {
        Ok(layout::to_frame(
            Source {
                conventions,
                ..source(table)
            },
            sheet,
            notices,
        )?
        .map(|frame| Download {
            layout,
            column,
            frame,
        }))
    };
    let own_tables = wanted.map_or(
        vec![
            &schema::TRADES,
            &schema::POWER_PRICES,
            &schema::PRICES,
            &schema::FX,
        ],
        |table| vec![table],
    );
    for table in own_tables.into_iter().filter(|table| {
        !table.is_market_data() || (hints.instrument.is_none() && hints.column.is_none())
    }) {
        let header = find_header(table, sheet)
            .map(|(header, _)| header)
            .filter(|header| header.missing().is_empty() || !table.is_market_data() && is(table));
        if let Some(header) = header {
            let taken: Vec<&str> = header
                .columns()
                .map(|(_, place)| header.titles[place].as_str())
                .collect();
            return download(
                table,
                sheet,
                hints.conventions,
                format!("a {} table", table.name),
                taken.join(", "),
            );
        }
    }
    let Some(dated) = DatedSheet::find(sheet) else {
        return Ok(None);
    };
    if is(&schema::POWER_PRICES) || (wanted.is_none() && power::is_power(&dated)) {
        let (long, layout, column) = power::to_long(file, &dated, hints)?;
        return download(
            &schema::POWER_PRICES,
            &long,
            Default::default(),
            layout,
            column,
        );
    }
    let chosen = |series: &Series| {
        hints
            .column
            .as_ref()
            .is_none_or(|column| column.eq_ignore_ascii_case(&series.title))
    };
    let wide: Vec<Series> = dated.wide().into_iter().filter(chosen).collect();
    let codes = wide
        .iter()
        .filter(|series| Currency::is_usual(&series.title))
        .count();
    if !wide.is_empty()
        && (is(&schema::FX)
            || (wanted.is_none() && hints.instrument.is_none() && 2 * codes > wide.len()))
    {
        let (long, conventions) = dated.to_long(file, &schema::FX, &wide, hints.conventions)?;
        let rebased = base != Currency::EUR
            && dated.columns().any(|(_, title)| title == base.code())
            && !dated.columns().any(|(_, title)| title == "EUR");
        let layout = if rebased {
            format!("FX rates per euro, converted to {base}")
        } else {
            format!("FX rates, taken as units per {base}")
        };
        let long = if rebased {
            rebase(&long, base, conventions)
        } else {
            long
        };
        return download(
            &schema::FX,
            &long,
            conventions,
            layout,
            text::count(wide.len(), "column"),
        );
    }
    let mut series = Some(dated.downloads(hints.column.as_deref()))
        .filter(|_| wide.is_empty())
        .unwrap_or(wide);
    let named_by_title = series
        .first()
        .is_some_and(|one| one.id.as_ref() == Some(&one.title));
    match (series.as_mut_slice(), &hints.instrument) {
        ([], _) => return Ok(None),
        ([one], _) => {
            one.id = hints
                .instrument
                .clone()
                .or(one.id.take())
                .or_else(|| Some(id_from_name(file)))
        }
        (many, Some(_)) => {
            return Err(Problem::new(
                file,
                format!(
                    "has {} series; choose one for --instrument with --column",
                    many.len()
                ),
            ));
        }
        _ => {}
    }
    let (long, conventions) = dated.to_long(file, &schema::PRICES, &series, hints.conventions)?;
    let ids: Vec<&str> = series.iter().filter_map(|one| one.id.as_deref()).collect();
    let column = if named_by_title && series.len() > 1 {
        text::count(series.len(), "column")
    } else {
        series[0].title.clone()
    };
    download(
        &schema::PRICES,
        &long,
        conventions,
        format!("daily prices of {}", text::some_of(&ids)),
        column,
    )
}

/// Rates per euro as rates per `base`, which is among them.
fn rebase(long: &Sheet, base: Currency, conventions: read::Conventions) -> Sheet {
    let (rows, mut rebased) = ((1..long.height()).collect::<Vec<_>>(), Sheet::default());
    let rate = |row: usize| convert::to_number(long.cell(row, 2), Type::Price, conventions);
    rebased.push_row(1, long.row(0));
    for day in rows.chunk_by(|a, b| long.line(*a) == long.line(*b)) {
        let Some((own, per_euro)) = day
            .iter()
            .find(|row| long.cell(**row, 1).text() == Some(base.code()))
            .and_then(|row| Some((*row, rate(*row)?)))
        else {
            continue;
        };
        for &row in day {
            let (currency, rate) = if row == own {
                (Raw::Text("EUR"), Some(1.0))
            } else {
                (long.cell(row, 1), rate(row))
            };
            rebased.push_row(
                long.line(row),
                [
                    long.cell(row, 0),
                    currency,
                    rate.map_or(long.cell(row, 2), |rate| {
                        Raw::Number(round_to(rate / per_euro, 10))
                    }),
                ],
            );
        }
    }
    rebased
}

/// `OMV Historical Data (1).csv` holds OMV.
fn id_from_name(file: &str) -> String {
    let stem = Path::new(file)
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy();
    let end = [
        " Historical",
        " historical",
        " Historische",
        "_historic",
        " (",
    ]
    .iter()
    .filter_map(|suffix| stem.find(suffix))
    .min();
    stem[..end.filter(|end| *end > 0).unwrap_or(stem.len())]
        .trim_end_matches([' ', '-'])
        .into()
}
