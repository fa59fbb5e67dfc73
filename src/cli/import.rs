//! `margindesk import`

use serde::de::DeserializeOwned;

use super::{
    args::{Format, Import},
    invocation,
    outcome::{Failure, Outcome, Usage},
    streams,
};
use crate::{
    domain::{Currency, text},
    report::{
        self,
        json::{self, Document},
        page::{Cell, Identity, Page, Table, cells},
        pages,
    },
    snapshot::{
        Conventions,
        import::{Hints, ImportReport, ImportRequest, Imported, Mode},
    },
};

pub(super) fn command(args: Import) -> Result<Outcome, Failure> {
    if args.instrument.is_some() && args.files.len() > 1 {
        return Err(Usage::OneInstrumentManyFiles.into());
    }
    let request = ImportRequest {
        root: args.snapshot.clone(),
        files: args.files.clone(),
        hints: hints(&args)?,
    };
    let ImportReport {
        surveys,
        outcome,
        notices,
    } = request.run(if args.dry_run {
        Mode::DryRun
    } else {
        Mode::Apply
    });
    if args.dry_run && args.format == Format::Table {
        for survey in &surveys {
            streams::print((report::text::page(&pages::import::survey(survey)) + "\n").as_bytes())?;
        }
    }
    let results = outcome?;
    let bytes = match args.format {
        Format::Table => results
            .iter()
            .map(describe)
            .collect::<String>()
            .into_bytes(),
        Format::Csv => invocation::csv(Some(&Page::of_table("Import", summary(&results))))?,
        Format::Json => {
            Document::without_run(&notices, json::import(&results, &surveys, args.dry_run))
                .pretty()?
        }
    };
    streams::print(&bytes)?;
    if args.format != Format::Json {
        for notice in &notices {
            streams::note_notice(notice);
        }
    }
    if args.dry_run {
        streams::note("This was a dry run: nothing was written.");
    }
    Ok(Outcome::Done)
}

/// What the flags say about the files.
fn hints(args: &Import) -> Result<Hints, Failure> {
    let currency = args
        .currency
        .as_ref()
        .map(|code| Currency::parse(code).ok_or_else(|| Failure::NotACurrency(code.clone())));
    Ok(Hints {
        instrument: args.instrument.clone(),
        account: args.account.clone(),
        date: args.date,
        map: args.map.clone(),
        sheet: args.sheet.clone(),
        header_row: args.header_row,
        is_wide: args.wide,
        rows: args.rows,
        sell: args.sell.clone(),
        rates: args.rates,
        table: args.table.clone(),
        column: args.column.clone(),
        zone: args.zone.clone(),
        auction: args.auction,
        currency: currency.transpose()?,
        model: args.model,
        conventions: Conventions {
            decimal: setting(args.decimal.as_deref()),
            date_order: setting(args.date_order.as_deref()),
            time_zone: args.time_zone,
            encoding: args.encoding,
            ..Conventions::default()
        },
        replace: args.replace,
    })
}

/// A flag's word, read as `snapshot.toml` would read it.
fn setting<T: DeserializeOwned>(word: Option<&str>) -> Option<T> {
    toml::Value::from(word?).try_into().ok()
}

/// What became of one file, in a few lines.
fn describe(imported: &Imported) -> String {
    let mut lines = vec![
        format!("{}: {}", imported.file, imported.layout),
        format!("  taken: {}", imported.column),
    ];
    if let Some([(first_day, first), (last_day, last)]) = imported.ends {
        lines.push(format!(
            "  first {first} on {first_day}, last {last} on {last_day}"
        ));
    }
    lines.push(format!(
        "  {}: {} added to {}, {} replaced, {} there already",
        text::count(imported.rows, "row"),
        imported.added,
        imported.table,
        imported.replaced,
        imported.rows - imported.added - imported.replaced
    ));
    lines
        .iter()
        .map(|line| format!("{}\n", text::printable(line)))
        .collect()
}

fn summary(results: &[Imported]) -> Table {
    let mut table = Table::list();
    table.add_column("file", "File");
    table.add_column("layout", "Layout");
    table.add_column("table", "Table");
    table.add_column("column", "Column");
    table.add_column("rows", "Rows");
    table.add_column("added", "Added");
    table.add_column("replaced", "Replaced");
    for (place, imported) in results.iter().enumerate() {
        let row: Vec<Cell> = cells![
            imported.file.as_str(),
            imported.layout.as_str(),
            imported.table,
            imported.column.as_str(),
            imported.rows,
            imported.added,
            imported.replaced
        ];
        table.add_row(Identity::Ordinal(place), row, None);
    }
    table
}
