//! Adding a download to a table without repeating, or quietly changing, what is there.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

use super::{Imported, recognise::Download, staging::Staging};
use crate::{
    domain::*,
    snapshot::{
        Problem, Problems, load,
        read::{Row, belongs_to},
        schema::{Need, Table},
    },
};

/// The columns that name a value, and those that hold one, in the order in which they are written.
fn columns(table: &Table) -> (&'static [&'static str], &'static [&'static str]) {
    match table.name {
        "prices" => (&["date", "instrument"], &["close", "volume"]),
        "fx" => (&["date", "currency"], &["rate"]),
        _ => (&["delivery_date", "hour", "zone"], &["classic", "coupling"]),
    }
}

/// A row's key, the place of a value column, and the pass through an hour that stands twice.
type Fact = (Vec<String>, usize, usize);

#[derive(Default)]
struct Facts(BTreeMap<Fact, (f64, Origin)>);

impl Facts {
    /// Takes in a row whose key is `wanted`. A second, different value for one key is refused.
    fn read(&mut self, table: &Table, row: &mut Row<'_>, wanted: impl Fn(&Vec<String>) -> bool) {
        let (keys, values) = columns(table);
        let key: Vec<String> = keys
            .iter()
            .map(|column| {
                if *column == "currency" {
                    row.written(column).to_uppercase()
                } else {
                    row.written(column)
                }
            })
            .collect();
        let doubled = row
            .day("delivery_date")
            .zip(row.whole("hour"))
            .is_some_and(|(day, hour)| day.times_of_hour(hour as usize) == 2);
        if !wanted(&key)
            || row.time("time").is_some()
            || row.number(values[0]).or(row.number("coupling")).is_none()
        {
            return;
        }
        for (at, column) in values.iter().enumerate() {
            let Some(value) = row.number(column) else {
                continue;
            };
            let pass = usize::from(doubled && self.0.contains_key(&(key.clone(), at, 0)));
            let (first, origin) = *self
                .0
                .entry((key.clone(), at, pass))
                .or_insert((value, row.origin()));
            if first != value && is_observed(table, at) {
                row.refuse::<()>(
                    column,
                    &format!(
                        "one value for {}; line {} has {first}",
                        key.join(" "),
                        origin.line
                    ),
                );
            }
        }
    }
}

/// A volume only rides along with its close.
fn is_observed(table: &Table, value: usize) -> bool {
    table
        .columns
        .iter()
        .any(|column| column.name == columns(table).1[value] && column.need == Need::Header)
}

pub(super) fn add(
    staging: &Staging,
    download: &Download,
    replace: bool,
) -> Result<Imported, Problems> {
    let (frame, table) = (&download.frame, download.frame.table);
    let (layout, column) = (download.layout.clone(), download.column.clone());
    let mut result = Imported {
        file: frame.file.clone(),
        layout,
        table: table.name,
        column,
        rows: frame.data.height(),
        added: 0,
        replaced: 0,
        ends: None,
    };
    let extras = ["time", "implied_vol"].iter().any(|column| {
        frame
            .data
            .column(column)
            .is_ok_and(|cells| cells.null_count() < cells.len())
    });
    if !table.is_market_data() || extras {
        return add_whole(staging, download, replace, result);
    }
    let (mut new, mut problems) = (Facts::default(), Problems::default());
    frame.for_each(&mut problems, |row| new.read(table, row, |_| true));
    let observed = || {
        new.0
            .iter()
            .filter(|((_, at, _), _)| is_observed(table, *at))
    };
    let dated =
        |((key, ..), (value, _)): (&Fact, &(f64, Origin))| Some((Day::from_iso(&key[0])?, *value));
    (result.rows, result.ends) = (
        observed().count(),
        observed()
            .next()
            .and_then(dated)
            .zip(observed().next_back().and_then(dated))
            .map(<[_; 2]>::from),
    );

    let (folder, mut old, keys) = (
        staging.folder(),
        Facts::default(),
        new.0.keys().map(|(key, ..)| key).collect::<BTreeSet<_>>(),
    );
    let mut reader = load::reader(&folder)?.reader;
    reader.rows(table, |row| old.read(table, row, |key| keys.contains(key)));
    problems.append(std::mem::take(&mut reader.problems));
    let (mut rows, mut dropped) = (
        BTreeMap::<(&Vec<String>, usize), BTreeMap<usize, f64>>::new(),
        BTreeSet::new(),
    );
    for (fact @ (key, at, pass), (value, origin)) in observed() {
        match old.0.get(fact) {
            Some((known, _)) if known == value => continue,
            Some((_, there)) if replace => {
                (result.replaced, _) = (result.replaced + 1, dropped.insert(*there))
            }
            Some((known, there)) => {
                let expected = || {
                    format!(
                        "{known} as in {} for {}; --replace takes the new value",
                        reader.place(*there),
                        key.join(" ").trim()
                    )
                };
                problems.push_with(|| {
                    Problem::cell(
                        &frame.file,
                        origin.line,
                        columns(table).1[*at],
                        &value.to_string(),
                        &expected(),
                    )
                });
            }
            None => result.added += 1,
        }
        let volume = new
            .0
            .get(&(key.clone(), 1, *pass))
            .filter(|_| !is_observed(table, 1.min(columns(table).1.len() - 1)))
            .map(|(volume, _)| (1, *volume));
        rows.entry((key, *pass))
            .or_default()
            .extend(std::iter::once((*at, *value)).chain(volume));
    }
    if !problems.is_empty() {
        return Err(problems);
    }
    // What else stood on a replaced line is written again.
    for ((key, at, pass), (value, _)) in old
        .0
        .iter()
        .filter(|(_, (_, origin))| dropped.contains(origin))
    {
        rows.entry((key, *pass))
            .or_default()
            .entry(*at)
            .or_insert(*value);
    }
    for (at, file) in (0..).zip(&reader.files) {
        drop_lines(
            staging,
            table,
            &file.name,
            &dropped
                .iter()
                .filter(|origin| origin.file == at)
                .map(|origin| origin.line)
                .collect(),
        )?;
    }
    let (key_columns, value_columns) = columns(table);
    let written = |((key, _), values): (&(&Vec<String>, usize), &BTreeMap<usize, f64>)| {
        key.iter()
            .cloned()
            .chain(
                (0..value_columns.len())
                    .map(|at| values.get(&at).map(f64::to_string).unwrap_or_default()),
            )
            .collect()
    };
    append(
        staging,
        table,
        &[key_columns, value_columns].concat(),
        rows.iter().map(written).collect(),
    )?;
    Ok(result)
}

/// A table without keys, such as a position list, becomes one file, named after the one it came from.
fn add_whole(
    staging: &Staging,
    download: &Download,
    replace: bool,
    result: Imported,
) -> Result<Imported, Problems> {
    let (frame, mut rows) = (&download.frame, Vec::new());
    let header: Vec<&str> = frame
        .table
        .columns
        .iter()
        .map(|column| column.name)
        .filter(|name| frame.data.column(name).is_ok())
        .collect();
    frame.for_each(&mut Problems::default(), |row| {
        rows.push(header.iter().map(|column| row.written(column)).collect())
    });
    let stem = Path::new(&frame.file)
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .trim_start_matches(['.', '~'])
        .to_owned();
    let (name, bytes, folder) = (
        format!("{}/{stem}.csv", frame.table.name),
        to_csv(&header, &rows),
        staging.folder(),
    );
    // The same list under another name would double every position.
    let same = folder.list(|_| true)?.iter().any(|file| {
        belongs_to(file, frame.table) && folder.read(file).is_ok_and(|known| known == bytes)
    });
    match (same, folder.open(&name).is_ok()) {
        (true, _) => Ok(result),
        (false, true) if !replace => Err(Problem::new(
            &frame.file,
            format!(
                "differs from {name}, which an earlier import wrote; --replace takes the new one"
            ),
        )
        .into()),
        (false, known) => {
            staging.write(&name, &bytes)?;
            Ok(if known {
                Imported {
                    replaced: rows.len(),
                    ..result
                }
            } else {
                Imported {
                    added: rows.len(),
                    ..result
                }
            })
        }
    }
}

fn to_csv(header: &[&str], rows: &[Vec<String>]) -> Vec<u8> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    // An id that starts like a formula is written as ="…", which a spreadsheet shows as text and the reader undoes.
    let safe = |cell: &String| match cell.starts_with(['=', '+', '-', '@'])
        && cell.parse::<f64>().is_err()
    {
        true => format!("=\"{}\"", cell.replace('"', "\"\"")),
        false => cell.clone(),
    };
    // Writing to memory cannot fail.
    let _ = writer.write_record(header).and_then(|()| {
        rows.iter()
            .try_for_each(|row| writer.write_record(row.iter().map(safe)))
    });
    writer.into_inner().unwrap_or_default()
}

/// Appends to a file of the table that has exactly this header, or starts one. The user's own forms are left alone.
pub(super) fn append(
    staging: &Staging,
    table: &Table,
    header: &[&str],
    rows: Vec<Vec<String>>,
) -> Result<(), Problem> {
    let (folder, head) = (staging.folder(), to_csv(header, &[]));
    let taken = folder
        .list(|_| true)?
        .iter()
        .any(|file| belongs_to(file, table));
    let names = std::iter::once(format!("{}.csv", table.name))
        .chain((1..).map(|number| format!("{}/imported-{number}.csv", table.name)));
    for (at, name) in names.enumerate().take_while(|_| !rows.is_empty()) {
        match folder
            .open(&name)
            .is_ok()
            .then(|| folder.read(&name))
            .transpose()?
        {
            None if at > 0 || !taken => return staging.write(&name, &to_csv(header, &rows)),
            Some(known)
                if known.starts_with(&head)
                    && known.ends_with(b"\n")
                    && std::str::from_utf8(&known).is_ok() =>
            {
                return staging.write(
                    &name,
                    &[&known, &to_csv(header, &rows)[head.len()..]].concat(),
                );
            }
            _ => {}
        }
    }
    Ok(())
}

/// Only from a file whose columns `append` would write too, so that nothing else on those lines is lost.
fn drop_lines(
    staging: &Staging,
    table: &Table,
    name: &str,
    lines: &BTreeSet<u32>,
) -> Result<(), Problem> {
    let Some(first) = lines.first() else {
        return Ok(());
    };
    let bytes = staging.folder().read(name)?;
    let header = String::from_utf8_lossy(
        bytes
            .split(|byte| *byte == b'\n')
            .next()
            .unwrap_or_default(),
    );
    let (keys, values) = columns(table);
    if !header
        .trim_end()
        .split(',')
        .all(|title| keys.contains(&title) || values.contains(&title))
    {
        return Err(Problem::new(
            name,
            "holds a value that the import would replace, but is not a plain CSV file; change it there",
        )
        .at(*first));
    }
    let kept = (1..)
        .zip(bytes.split_inclusive(|byte| *byte == b'\n'))
        .filter(|(line, _)| !lines.contains(line));
    staging.write(
        name,
        &kept
            .flat_map(|(_, line)| line)
            .copied()
            .collect::<Vec<u8>>(),
    )
}
