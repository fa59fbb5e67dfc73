//! `import`.

use serde::Serialize;

use crate::{domain::Day, snapshot::import::Imported};

#[derive(Serialize)]
pub(crate) struct ImportJson<'a> {
    files: Vec<ImportedFileJson<'a>>,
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

pub(crate) fn import(results: &[Imported]) -> ImportJson<'_> {
    ImportJson {
        files: results.iter().map(file).collect(),
    }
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
