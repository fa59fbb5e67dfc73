//! One outside file → its downloads: choosing its sheets, and refusing it at any evidence of a wrong reading.

use std::{
    cmp::Reverse,
    fs,
    path::{Path, PathBuf},
};

use directories::UserDirs;

use super::{
    Hints, Survey,
    house::House,
    layouts::{LAYOUTS, Layout},
    recognise::{Download, Recogniser},
};
use crate::{
    domain::{Notice, NoticeCode, text},
    snapshot::{
        Folder, Problem, Problems,
        folder::files_under,
        read::{file, names::NameParts, sheet::NamedSheet, sheets},
        schema::TableSchema,
    },
};

/// A refusal lists so many faults of one file.
const MOST_PROBLEMS: usize = 12;

/// How much of a header a refusal quotes.
const QUOTED_TITLES_CHARS: usize = 300;

/// What came of reading one file.
pub(super) struct Reading {
    pub survey: Survey,
    pub outcome: Result<Vec<Download>, Problems>,
    pub notices: Vec<Notice>,
    /// What the user has said about it that is to be kept.
    pub layout: Option<Layout>,
}

impl Reading {
    fn refused(name: &str, problem: Problem) -> Self {
        Self {
            survey: Survey {
                file: name.into(),
                ..Survey::default()
            },
            outcome: Err(problem.into()),
            notices: Vec::new(),
            layout: None,
        }
    }

    /// Whether its sheet looks like something to import, with faults or without.
    fn is_fitting(&self) -> bool {
        !self.outcome.as_ref().is_ok_and(Vec::is_empty)
    }
}

/// The files themselves, and in place of a folder every file of data within it.
pub(super) fn file_names(
    paths: &[PathBuf],
    notices: &mut Vec<Notice>,
) -> Result<Vec<String>, Problem> {
    let mut names = Vec::new();
    for path in paths {
        if !path.is_dir() {
            names.push(path.to_string_lossy().into_owned());
            continue;
        }
        let before = names.len();
        for inner in files_under(path, |_| true)? {
            let parts = NameParts::new(&format!("folder/{inner}"));
            let name = path.join(&inner).to_string_lossy().into_owned();
            if parts.is_readable {
                names.push(name);
            } else if !parts.is_harmless {
                notices.push(Notice::new(
                    NoticeCode::UnknownFile,
                    format!("{name} was not read; to import it, name it"),
                ));
            }
        }
        if names.len() == before {
            return Err(Problem::new(
                &path.to_string_lossy(),
                "is a folder without any .csv, .xlsx or .parquet file",
            ));
        }
    }
    Ok(names)
}

/// The files of data in a snapshot's folder that are no tables, in the working folder and among the downloads.
pub(crate) fn files_at_hand(root: &Path) -> Vec<PathBuf> {
    let downloads = UserDirs::new().and_then(|user| Some(user.download_dir()?.to_owned()));
    let mut files = Vec::new();
    for folder in [root.to_owned(), ".".into()].into_iter().chain(downloads) {
        let Ok(folder) = folder.canonicalize() else {
            continue;
        };
        let is_root = root.canonicalize().is_ok_and(|root| root == folder);
        for name in files_under(&folder, |_| false).unwrap_or_default() {
            let parts = NameParts::new(&name);
            if parts.is_readable && !(is_root && TableSchema::named(&parts.stem).is_some()) {
                files.push(folder.join(name));
            }
        }
    }
    files.sort();
    files.dedup();
    files.sort_by_cached_key(|path| {
        Reverse(fs::metadata(path).and_then(|file| file.modified()).ok())
    });
    files
}

pub(super) fn read(name: &str, hints: &Hints, house: &House) -> Reading {
    let all = file::guarded(name, || {
        file::sheets(&Folder::anywhere(), name, hints.conventions)
    });
    let mut reading = all
        .and_then(|all| read_sheets(name, &all, hints, house))
        .unwrap_or_else(|problem| Reading::refused(name, problem));
    let objections = reading
        .notices
        .iter()
        .filter(|notice| notice.file.is_some());
    let mut problems = Problems::default();
    for notice in objections {
        let words = notice.message.strip_prefix(name).unwrap_or(&notice.message);
        problems.push(Problem::new(
            name,
            words.trim_start_matches([':', ',', ' ']),
        ));
    }
    if !problems.is_empty() && reading.outcome.is_ok() {
        reading.outcome = Err(problems);
    }
    if let Err(problems) = &mut reading.outcome {
        problems.listed.truncate(MOST_PROBLEMS);
    }
    reading
}

fn read_sheets(
    name: &str,
    all: &[NamedSheet],
    hints: &Hints,
    house: &House,
) -> Result<Reading, Problem> {
    let names: Vec<String> = all.iter().map(|sheet| sheet.name.clone()).collect();
    let mut readings: Vec<(&NamedSheet, Reading)> = Vec::new();
    for sheet in chosen(name, all, hints)? {
        let mut reading = read_sheet(name, sheet, hints, house);
        reading.survey.sheets.clone_from(&names);
        reading.survey.sheet.clone_from(&sheet.name);
        readings.push((sheet, reading));
    }
    // A sheet of notes lacks the columns that the user has named, which is no fault of the file.
    let fitness = |(sheet, reading): &(&NamedSheet, Reading)| {
        (
            !reading.is_fitting(),
            reading.survey.table.is_none(),
            sheet.is_hidden,
        )
    };
    let best = (0..readings.len()).min_by_key(|position| fitness(&readings[*position]));
    let (first, mut reading) = readings.remove(best.ok_or_else(|| Problem::new(name, "is empty"))?);
    if !reading.is_fitting() {
        reading.outcome = Err(not_recognised(&reading.survey).into());
    }

    let mut unread = Vec::new();
    for (sheet, other) in readings {
        let is_fitting = other.is_fitting() && other.survey.table.is_some();
        if is_fitting && sheets::continues(first, sheet) {
            join(
                &mut reading,
                other,
                &sheets::name_with_sheet(name, &sheet.name),
            );
        } else if is_fitting || sheets::has_rows_like(&first.cells, &sheet.cells) {
            let hidden = if sheet.is_hidden { "hidden " } else { "" };
            let message = format!(
                "has data on the sheet `{}` and on the {hidden}sheet `{}`; import each with --sheet",
                first.name, sheet.name
            );
            reading.outcome = Err(Problem::new(name, message).into());
        } else {
            unread.push(sheet.name.clone());
        }
    }
    reading.notices.extend(sheets::unread_sheets(name, &unread));
    Ok(reading)
}

fn chosen<'a>(
    name: &str,
    all: &'a [NamedSheet],
    hints: &Hints,
) -> Result<Vec<&'a NamedSheet>, Problem> {
    let filled = all.iter().filter(|sheet| sheet.cells.height() > 0);
    let Some(wanted) = &hints.sheet else {
        return Ok(filled.collect());
    };
    let by_name = filled
        .clone()
        .find(|sheet| sheet.name.eq_ignore_ascii_case(wanted));
    let by_number = wanted
        .parse::<usize>()
        .ok()
        .and_then(|number| all.get(number.checked_sub(1)?));
    let sheet = by_name.or(by_number).ok_or_else(|| {
        let names: Vec<&str> = filled
            .map(|sheet| sheet.name.as_str())
            .filter(|name| !name.is_empty())
            .collect();
        match names.as_slice() {
            [] => Problem::new(name, "is no workbook, so --sheet cannot apply"),
            _ => Problem::new(
                name,
                format!("has no sheet `{wanted}`; it has {}", names.join(", ")),
            ),
        }
    })?;
    Ok(vec![sheet])
}

fn read_sheet(name: &str, sheet: &NamedSheet, given: &Hints, house: &House) -> Reading {
    let kept = house.layouts.of(&sheet.cells);
    let hints = kept.map_or_else(|| given.clone(), |layout| layout.completing(given));
    let mut recogniser = Recogniser::new(name, &sheet.name, &hints, house);
    let outcome = recogniser.read(&sheet.cells);
    if hints != *given {
        let message = format!("{name}: read as {LAYOUTS} says for its header");
        recogniser
            .notices
            .push(Notice::new(NoticeCode::Added, message));
    }
    Reading {
        layout: Layout::new(&recogniser.header, &hints),
        survey: recogniser.survey,
        notices: recogniser.notices,
        outcome,
    }
}

/// Adds the rows of a sheet that continues the first.
fn join(reading: &mut Reading, other: Reading, name: &str) {
    reading.notices.extend(other.notices);
    match (&mut reading.outcome, other.outcome) {
        (Ok(downloads), Ok(mut further)) => {
            for download in &mut further {
                download.frame.file = name.into();
                download.stem += &format!(" {}", other.survey.sheet);
                download.continues = true;
            }
            downloads.extend(further);
        }
        (Ok(_), Err(problems)) => reading.outcome = Err(problems),
        (Err(_), _) => {}
    }
}

fn not_recognised(survey: &Survey) -> Problem {
    let titles = survey.titles().join(", ");
    let message = format!(
        "found no dates with prices, rates or positions under the titles {}. Say what the columns are, such as \
         --map date=COLUMN --map close=COLUMN, or name the table with --table",
        text::first_chars(&titles, QUOTED_TITLES_CHARS)
    );
    Problem::new(&survey.file, message)
}
