//! `import`.

use serde::Serialize;

use crate::{
    domain::Day,
    snapshot::import::{Imported, Survey},
};

#[derive(Serialize)]
pub(crate) struct ImportJson<'a> {
    files: Vec<ImportedFileJson<'a>>,
    dry_run: bool,
    columns: Vec<ColumnJson<'a>>,
}

#[derive(Serialize)]
struct ColumnJson<'a> {
    file: &'a str,
    title: &'a str,
    used_as: &'a str,
    first_cells: Vec<&'a str>,
}

#[derive(Serialize)]
struct ImportedFileJson<'a> {
    file: &'a str,
    layout: &'a str,
    table: &'a str,
    column: &'a str,
    rows: usize,
    added: usize,
    replaced: usize,
    first: Option<ValueJson>,
    last: Option<ValueJson>,
}

#[derive(Serialize)]
struct ValueJson {
    date: Day,
    value: f64,
}

pub(crate) fn import<'a>(
    results: &'a [Imported],
    surveys: &'a [Survey],
    dry_run: bool,
) -> ImportJson<'a> {
    ImportJson {
        files: results.iter().map(file).collect(),
        dry_run,
        columns: surveys.iter().flat_map(columns).collect(),
    }
}

fn columns(survey: &Survey) -> impl Iterator<Item = ColumnJson<'_>> {
    survey
        .columns
        .iter()
        .enumerate()
        .map(|(place, column)| ColumnJson {
            file: &survey.file,
            title: &column.title,
            used_as: column.used_as.words(),
            first_cells: survey.first_cells(place),
        })
}

fn file(imported: &Imported) -> ImportedFileJson<'_> {
    ImportedFileJson {
        file: &imported.file,
        layout: &imported.layout,
        table: imported.table,
        column: &imported.column,
        rows: imported.rows,
        added: imported.added,
        replaced: imported.replaced,
        first: imported
            .ends
            .map(|[(date, value), _]| ValueJson { date, value }),
        last: imported
            .ends
            .map(|[_, (date, value)]| ValueJson { date, value }),
    }
}
