//! `margindesk import`

use serde::de::DeserializeOwned;
use serde_json::json;

use super::{
    Failure, Outcome,
    args::{Format, Import},
    context, note,
};
use crate::{
    domain::{Currency, text},
    report::{self, page::*},
    snapshot::{
        Conventions,
        import::{self, Hints, Imported},
    },
};

/// A flag's word, read as `snapshot.toml` would read it.
fn setting<T: DeserializeOwned>(word: Option<&str>) -> Option<T> {
    toml::Value::from(word?).try_into().ok()
}

pub(super) fn command(args: Import) -> Result<Outcome, Failure> {
    if args.instrument.is_some() && args.files.len() > 1 {
        return Err(Failure::Usage(
            "--instrument names one file's prices; import the files one by one, or let their names be the ids".into(),
        ));
    }
    let currency = args
        .currency
        .map(|code| {
            Currency::parse(&code).ok_or(format!(
                "found `{code}`, expected a three-letter currency code"
            ))
        })
        .transpose()?;
    let conventions = Conventions {
        decimal: setting(args.decimal.as_deref()),
        date_order: setting(args.date_order.as_deref()),
    };
    let Import {
        instrument,
        table,
        column,
        zone,
        auction,
        model,
        replace,
        ..
    } = args;
    let hints = Hints {
        instrument,
        table,
        column,
        zone,
        auction,
        currency,
        model,
        conventions,
        replace,
    };
    let (results, notices) = import::import(&args.snapshot, &args.files, &hints)?;
    let page = Page::of_table("Import", summary(&results));
    let bytes = match args.format {
        Format::Csv => context::csv(Some(&page))?,
        Format::Table => results
            .iter()
            .map(describe)
            .collect::<String>()
            .into_bytes(),
        Format::Json => {
            let file = |one: &Imported| {
                let [first, last] = [0, 1].map(|end| {
                    one.ends
                        .map(|ends| json!({ "date": ends[end].0, "value": ends[end].1 }))
                });
                json!({ "file": one.file, "layout": one.layout, "table": one.table, "column": one.column, "rows": one.rows, "added": one.added, "replaced": one.replaced, "first": first, "last": last })
            };
            format!(
                "{:#}\n",
                report::json::without_run(
                    &notices,
                    json!({ "files": results.iter().map(file).collect::<Vec<_>>() })
                )
            )
            .into_bytes()
        }
    };
    context::print(&bytes)?;
    notices
        .iter()
        .filter(|_| args.format != Format::Json)
        .for_each(|notice| note(&format!("notice: {}", text::printable(&notice.message))));
    Ok(Outcome::Done)
}

fn describe(one: &Imported) -> String {
    let ends = one.ends.map(|[first, last]| {
        format!(
            "first {} on {}, last {} on {}",
            first.1, first.0, last.1, last.0
        )
    });
    let outcome = format!(
        "{}: {} added to {}, {} replaced, {} there already",
        text::count(one.rows, "row"),
        one.added,
        one.table,
        one.replaced,
        one.rows - one.added - one.replaced
    );
    let lines = [
        Some(format!("{}: {}", one.file, one.layout)),
        Some(format!("  taken: {}", one.column)),
        ends.map(|ends| format!("  {ends}")),
        Some(format!("  {outcome}")),
    ];
    lines
        .into_iter()
        .flatten()
        .map(|line| format!("{}\n", text::printable(&line)))
        .collect()
}

fn summary(results: &[Imported]) -> Table {
    let mut table = Table::new(
        [
            "File", "Layout", "Table", "Column", "Rows", "Added", "Replaced",
        ]
        .map(col),
    );
    results.iter().for_each(|one| {
        table.push(
            cells![
                one.file.as_str(),
                one.layout.as_str(),
                one.table,
                one.column.as_str(),
                one.rows,
                one.added,
                one.replaced
            ],
            None,
        )
    });
    table
}
