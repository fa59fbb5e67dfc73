//! An import before it is carried out: the file beside the plan, and the choices that change it.
//!
//! These pages need no snapshot that loads, so that they can be the first that an empty folder shows.

use std::{
    path::{MAIN_SEPARATOR, Path, PathBuf},
    sync::Arc,
};

use crate::{
    domain::{Word, text},
    report::page::*,
    snapshot::{
        IGNORE,
        import::{
            self, ColumnUse, Hints, ImportReport, ImportRequest, Imported, LONG, Mapping, Mode,
            SHORT, Setting, Survey,
        },
        schema::{PowerPricesTable, SnapshotTable, TABLES, TableSchema},
    },
};

/// A dry run on the command line shows so many rows.
const PRINTED_ROWS: usize = 5;
/// A longer refusal may not fit above the plan.
const LONGEST_LEAD: usize = 250;
/// The tables that most files are of, which are offered first.
const USUAL_TABLES: [&str; 6] = [
    "prices",
    "trades",
    "positions",
    "fx",
    "collateral",
    "power_prices",
];

pub(crate) fn page(step: &ImportStep) -> Page {
    match step {
        ImportStep::ChooseFile(root) => choose_file(root),
        ImportStep::Plan(request) | ImportStep::Ask(request, _) | ImportStep::Apply(request) => {
            plan(request)
        }
        ImportStep::ChooseRole(request, place) => choose_role(request, *place),
        ImportStep::ChooseTable(request) => choose_table(request),
        ImportStep::AskForFile => Page::default(),
    }
}

/// The way back to the plan, with other hints.
fn with_hints(request: &ImportRequest, hints: Hints) -> Link {
    Link::Import(ImportStep::Plan(Arc::new(ImportRequest {
        hints,
        ..request.clone()
    })))
}

/// What `import --dry-run` prints of a file.
pub(crate) fn survey(survey: &Survey) -> Page {
    let mut page = Page::new(&survey.file, "");
    page.add_panel("columns", Place::Below, "Columns", columns(survey, None));
    page.add_panel_if_filled(
        "rows",
        Place::Below,
        "First rows",
        first_rows(survey, PRINTED_ROWS),
    );
    page
}

fn choose_file(root: &Path) -> Page {
    let mut page = Page::new("Import", "");
    page.lead = cells![
        "Choose a file of prices, FX rates, positions or trades. You will see how it is read before anything is written."
    ];
    let mut table = Table::list();
    table.add_column("file", "File");
    table.add_column("folder", "Folder");
    table.add_row(
        "other",
        cells!["Another file…", Cell::default()],
        Link::Import(ImportStep::AskForFile),
    );
    for path in import::files_at_hand(root) {
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let folder = path.parent().unwrap_or(Path::new("")).display().to_string();
        let identity = Identity::Named(path.to_string_lossy().as_ref().into());
        table.add_row(
            identity,
            cells![name, dim(folder)],
            Link::Import(plan_for(root, path)),
        );
    }
    table.start = usize::from(table.rows.len() > 1);
    page.add_panel("files", Place::Below, "Files, the newest first", table);
    page
}

/// The first plan for a file.
pub(crate) fn plan_for(root: &Path, file: PathBuf) -> ImportStep {
    ImportStep::Plan(Arc::new(ImportRequest {
        root: root.into(),
        files: vec![file],
        hints: Hints::default(),
    }))
}

fn plan(request: &Arc<ImportRequest>) -> Page {
    let ImportReport {
        mut surveys,
        outcome,
        notices,
    } = request.run(Mode::DryRun);
    let survey = surveys.pop().unwrap_or_default();
    let name = request
        .files
        .first()
        .and_then(|path| path.file_name())
        .unwrap_or_default();
    let mut page = Page::new(format!("Import {}", name.to_string_lossy()), "");
    let remarks: Vec<String> = match &outcome {
        Ok(_) => notices.into_iter().map(|notice| notice.message).collect(),
        Err(problems) => problems.listed.iter().map(ToString::to_string).collect(),
    };
    let remarks: Vec<String> = remarks
        .iter()
        .map(|remark| without_folder(remark, request))
        .collect();
    page.lead = match &outcome {
        Ok(results) => {
            let summaries: Vec<String> = results.iter().map(summary).collect();
            cells![Cell::from("Ready: ").tone(Tone::Good), summaries.join("; ")]
        }
        Err(_) => cells![
            Cell::from("Not ready: ").tone(Tone::Warn),
            remarks.first().cloned().unwrap_or_default()
        ],
    };
    let mut choices = plan_table(request, &survey, outcome.is_ok());
    choices.note = cells![dim("Enter on a column or a setting changes it.")];
    page.add_panel("plan", Place::Below, "Plan", choices);
    page.add_panel_if_filled(
        "rows",
        Place::Beside,
        "The file",
        first_rows(&survey, usize::MAX),
    );
    if !remarks.is_empty()
        && (outcome.is_ok() || remarks.concat().len() > LONGEST_LEAD || remarks.len() > 1)
    {
        let title = if outcome.is_ok() {
            "Notices"
        } else {
            "What is in the way"
        };
        page.add_panel(
            "remarks",
            Place::Band,
            title,
            Body::Text(remarks.join("\n")),
        );
    }
    page
}

/// The page is about one file, so its name is enough.
fn without_folder(remark: &str, request: &ImportRequest) -> String {
    match request.files.first().and_then(|path| path.parent()) {
        Some(folder) if folder.parent().is_some() => {
            remark.replace(&format!("{}{MAIN_SEPARATOR}", folder.display()), "")
        }
        _ => remark.into(),
    }
}

/// What a download adds, in a few words.
pub(crate) fn summary(imported: &Imported) -> String {
    let mut words = format!(
        "{}, {} new in {}",
        imported.layout,
        text::count(imported.added, "row"),
        imported.table
    );
    if imported.replaced > 0 {
        words += &format!(" and {} replaced", imported.replaced);
    }
    words
}

/// One list, so that the arrows alone reach every choice: the deed, the table, each column, then the settings.
fn plan_table(request: &Arc<ImportRequest>, survey: &Survey, is_ready: bool) -> Table {
    let mut table = columns(survey, Some(request));
    let columns = std::mem::take(&mut table.rows);
    if is_ready {
        let deed = cells![
            Cell::from("Import it").tone(Tone::Good),
            Cell::default(),
            dim("writes to the snapshot")
        ];
        table.add_row(
            "apply",
            deed,
            Link::Import(ImportStep::Apply(request.clone())),
        );
    }
    let chosen = cells![
        dim("Table"),
        survey.table.unwrap_or("choose one"),
        Cell::default()
    ];
    table.add_row(
        "table",
        chosen,
        Link::Import(ImportStep::ChooseTable(request.clone())),
    );
    table.rows.extend(columns);
    table.divide_after(table.rows.len(), "settings");
    for &setting in Setting::ALL {
        if !setting.applies_to(survey) {
            continue;
        }
        let value = setting.value(&request.hints);
        let next = match setting.next_value(&request.hints, survey) {
            Some(hints) => with_hints(request, hints),
            None => Link::Import(ImportStep::Ask(request.clone(), setting)),
        };
        table.add_row(
            setting.word(),
            cells![
                dim(format!("--{}", setting.word())),
                value,
                dim(setting.about())
            ],
            next,
        );
    }
    table
}

/// Each column with its role. In a request, Enter on one changes that.
fn columns(survey: &Survey, request: Option<&Arc<ImportRequest>>) -> Table {
    let mut table = Table::list();
    table.add_column("column", "Column");
    table.add_column("used_as", "Read as").main();
    table.add_column("first_cells", "First cells");
    for (place, column) in survey.columns.iter().enumerate() {
        let tone = match column.used_as {
            ColumnUse::Role(_) => Tone::Accent,
            ColumnUse::Unused => Tone::Warn,
            ColumnUse::Harmless | ColumnUse::Ignored => Tone::Dim,
        };
        let cells = cells![
            title_of(survey, place),
            Cell::from(column.used_as.words()).tone(tone),
            dim(survey.first_cells(place).join(" · "))
        ];
        let choice =
            request.map(|request| Link::Import(ImportStep::ChooseRole(request.clone(), place)));
        table.add_row(Identity::Ordinal(place), cells, choice);
    }
    table
}

fn title_of(survey: &Survey, place: usize) -> String {
    match survey.columns[place].title.as_str() {
        "" => format!("column {}", place + 1),
        title => title.into(),
    }
}

fn first_rows(survey: &Survey, most: usize) -> Table {
    let mut table = Table::list();
    table.add_column("line", "Line");
    for place in 0..survey.columns.len() {
        let title = title_of(survey, place);
        table.add_column_for(Identity::Ordinal(place), title.clone(), title);
    }
    for (position, (line, cells)) in survey.rows.iter().take(most).enumerate() {
        let mut row = cells![dim(line.to_string())];
        row.extend(
            (0..survey.columns.len()).map(|place| Cell::from(cells.get(place).map(String::as_str))),
        );
        table.add_row(Identity::Ordinal(position), row, None);
    }
    table
}

fn choose_table(request: &ImportRequest) -> Page {
    let mut tables = TABLES.to_vec();
    tables.sort_by_key(|table| {
        USUAL_TABLES
            .iter()
            .position(|name| *name == table.name)
            .unwrap_or(usize::MAX)
    });
    let mut list = Table::list();
    list.add_column("table", "Table");
    list.add_column("needs", "Needs the columns").main();
    for table in tables {
        let mut hints = Hints {
            table: Some(table.name.into()),
            ..request.hints.clone()
        };
        hints.map.retain(|mapping| {
            roles_of(table)
                .iter()
                .any(|(role, _)| *role == mapping.role)
        });
        let needed: Vec<&str> = table
            .columns
            .iter()
            .filter(|column| column.is_needed())
            .map(|column| column.name)
            .collect();
        list.add_row(
            table.name,
            cells![table.name, dim(needed.join(", "))],
            with_hints(request, hints),
        );
    }
    let all = Hints {
        table: None,
        ..request.hints.clone()
    };
    list.add_row(
        "any",
        cells!["whichever fits", Cell::default()],
        with_hints(request, all),
    );
    Page::of_table("Which table is it?", list)
}

/// The roles that a column can have in a table, each with what it means.
fn roles_of(table: &TableSchema) -> Vec<(&'static str, &'static str)> {
    let mut roles: Vec<_> = table
        .columns
        .iter()
        .map(|column| (column.name, column.meaning))
        .collect();
    if table.holds_instruments() {
        roles.extend([
            (LONG, "The long quantity, beside a column of short ones."),
            (SHORT, "The short quantity."),
        ]);
    }
    if table.name == PowerPricesTable::SCHEMA.name {
        roles.push(("time", "The time at which delivery starts."));
    }
    roles.push((IGNORE, "Leave the column out."));
    roles
}

/// Until the table is known, the roles are those of prices and of trades.
fn choose_role(request: &ImportRequest, place: usize) -> Page {
    let Some(survey) = request
        .run(Mode::Survey)
        .surveys
        .pop()
        .filter(|survey| place < survey.columns.len())
    else {
        return Page::message("Import", "The file no longer has this column.");
    };
    let tables = match survey
        .table
        .filter(|_| request.hints.table.is_some() || survey.is_recognised)
    {
        Some(name) => vec![name],
        None => vec!["prices", "trades"],
    };
    let mut roles: Vec<(&str, &str)> = Vec::new();
    for role in tables
        .into_iter()
        .filter_map(TableSchema::named)
        .flat_map(roles_of)
    {
        roles.retain(|(known, _)| *known != IGNORE);
        if roles.iter().all(|(known, _)| *known != role.0) {
            roles.push(role);
        }
    }
    let column = survey.name_of(place);
    let mut list = Table::list();
    list.add_column("role", "Role");
    list.add_column("meaning", "Means").main().wraps();
    for (role, meaning) in roles {
        let mut hints = Hints {
            map: survey.mappings.clone(),
            ..request.hints.clone()
        };
        hints
            .map
            .retain(|mapping| mapping.column != column && (mapping.role != role || role == IGNORE));
        hints.map.push(Mapping {
            role: role.into(),
            column: column.clone(),
        });
        list.add_row(
            role,
            cells![role, dim(plain_words(meaning))],
            with_hints(request, hints),
        );
    }
    let mut page = Page::of_table(&format!("What is {}?", title_of(&survey, place)), list);
    page.lead = cells![
        "It starts with ",
        Cell::from(survey.first_cells(place).join(" · ")).tone(Tone::Strong)
    ];
    page
}

/// A line of the manual without its links and marks.
fn plain_words(markdown: &str) -> String {
    let mut words = markdown.trim().replace(['`', '['], "");
    while let Some(start) = words.find("](") {
        let end = words[start..]
            .find(')')
            .map_or(words.len(), |end| start + end + 1);
        words.replace_range(start..end, "");
    }
    words
}
