//! The pages that need no loaded snapshot: its problems, and the lines of its files.

use crate::{
    domain::text,
    report::page::*,
    snapshot::{Folder, Problems, place},
};

/// How many lines are shown around the one that is asked for.
const REACH: u32 = 20;
/// The first line stands for the whole file, so more is shown after it.
const REACH_FROM_THE_TOP: u32 = 200;

/// Why a snapshot did not load.
pub(crate) fn problems(problems: &Problems) -> Page {
    let headline = format!(
        "The snapshot does not load: {}.",
        text::count(problems.count, "problem")
    );
    let listed = if problems.count > problems.listed.len() {
        format!(" The first {} are listed.", problems.listed.len())
    } else {
        String::new()
    };
    let mut page = Page::new("Data", "");
    page.lead = cells![
        Cell::from(headline).tone(Tone::Bad),
        format!("{listed} Mend the files, then :reload."),
    ];
    page.add_panel(
        "problems",
        Place::Below,
        "Problems",
        problem_table(problems),
    );
    page
}

fn problem_table(problems: &Problems) -> Table {
    let mut table = Table::list();
    table.add_column("file", "File");
    table.add_column("line", "Line").main();
    table.add_column("column", "Column");
    table.add_column("problem", "Problem").main().wraps();
    let mut repeats = Repeats::default();
    for problem in &problems.listed {
        let file = Identity::Named(problem.file.as_str().into());
        let line = problem.line.map(|line| line as usize);
        let cells = cells![
            problem.file.as_str(),
            line,
            problem.column.as_deref(),
            problem.message.as_str(),
        ];
        let identity = repeats.distinguish((file, Identity::Ordinal(line.unwrap_or(0))));
        let link = problem
            .line
            .map(|line| Link::Line(problem.file.clone(), line));
        table.add_row(identity, cells, link);
    }
    table
}

/// A file's own lines around one of them.
pub(crate) fn line(folder: &Folder, file: &str, line: u32) -> Page {
    let title = place(file, line);
    let reach = if line == 1 { REACH_FROM_THE_TOP } else { REACH };
    let Some(lines) = folder.excerpt(file, line, reach) else {
        return Page::message(
            title,
            "This file cannot be shown as lines of text. Open it in the program that wrote it.",
        );
    };
    let mut table = Table::list();
    table.add_column("line", "Line");
    table.add_column("text", "Text").main().wraps();
    for (number, text) in lines {
        if number == line {
            table.start = table.rows.len();
        }
        let text = dim(text).tone_if(number == line, Tone::Strong);
        let number = number as usize;
        table.add_row(Identity::Ordinal(number), cells![dim(number), text], None);
    }
    let mut page = Page::new(title, "");
    page.add_panel("lines", Place::Below, file, table);
    page
}
