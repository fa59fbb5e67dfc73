//! Adding single rows to a table of a snapshot on disk.

use super::{plain_csv, staging::Staging};
use crate::snapshot::{
    Folder, Problem, Problems, Snapshot,
    schema::{SnapshotTable, TableColumn},
};

/// Adds rows to the table `T`, all in one step or not at all. Each row has one cell for each of `columns`.
///
/// Cells are written as in a clean file: ISO dates, a decimal point, and nothing for a blank. The rows go to the end of
/// a plain CSV file that has exactly these columns, or else into a new file of the table, so no other file changes.
/// If the snapshot would not load with them, it stays as it was.
pub(super) fn append_rows<T: SnapshotTable>(
    folder: &Folder,
    columns: &[TableColumn<T>],
    rows: &[Vec<String>],
) -> Result<(), Problems> {
    let file = T::SCHEMA.csv_name();
    let Folder::Disk(root) = folder else {
        let message = "cannot be written: the built-in sample is no folder on disk; `margindesk init DIR` writes a copy to work on";
        return Err(Problem::new(&file, message).into());
    };
    if rows.iter().any(|cells| cells.len() != columns.len()) {
        let message = "cannot be written: a new row does not have one cell for each column";
        return Err(Problem::new(&file, message).into());
    }
    let staging = Staging::begin(root)?;
    // The reader trims every cell, and a blank in front would hide a formula from being defused.
    let trimmed = rows
        .iter()
        .map(|cells| cells.iter().map(|cell| cell.trim().into()).collect());
    plain_csv::append(&staging, columns, trimmed.collect())?;
    if staging.is_empty() {
        return Ok(());
    }
    Snapshot::load(staging.folder())?;
    Ok(staging.commit()?)
}

#[cfg(test)]
mod tests {
    use std::{collections::BTreeMap, fs};

    use tempfile::TempDir;

    use super::*;
    use crate::{
        domain::Day,
        snapshot::schema::{ActionsTable, HolidaysTable, columns},
    };

    const PRICES: &str = "date,instrument,close\n2025-01-02,S,10\n2025-01-03,S,5\n";

    fn house(more: &[(&str, &[u8])]) -> (TempDir, Folder) {
        let root = tempfile::tempdir().unwrap();
        fs::write(root.path().join("prices.csv"), PRICES).unwrap();
        for (name, bytes) in more {
            fs::write(root.path().join(name), bytes).unwrap();
        }
        let folder = Folder::Disk(root.path().into());
        (root, folder)
    }

    fn add_split(folder: &Folder, cells: [&str; 3]) -> Result<(), Problems> {
        let columns = columns![ActionsTable: INSTRUMENT, EX_DATE, RATIO];
        append_rows(folder, &columns, &[cells.map(String::from).to_vec()])
    }

    fn ratios(folder: &Folder) -> Vec<f64> {
        let snapshot = Snapshot::load(folder.clone()).unwrap();
        let actions = snapshot.actions.of(0.into()).iter();
        actions.map(|action| action.ratio).collect()
    }

    fn contents(folder: &Folder) -> BTreeMap<String, Vec<u8>> {
        let names = folder.list(|_| true).unwrap().into_iter();
        names
            .map(|name| (name.clone(), folder.read(&name).unwrap()))
            .collect()
    }

    fn workbook() -> Vec<u8> {
        let mut workbook = rust_xlsxwriter::Workbook::new();
        let sheet = workbook.add_worksheet();
        sheet
            .write_row(0, 0, ["instrument", "ex_date", "ratio"])
            .unwrap();
        sheet.write_row(1, 0, ["S", "2024-01-03", "3"]).unwrap();
        workbook.save_to_buffer().unwrap()
    }

    #[test]
    fn rows_start_a_table_and_then_go_to_its_end() {
        let (_root, folder) = house(&[]);
        add_split(&folder, ["S", "2025-01-03", "2"]).unwrap();
        add_split(&folder, ["S", "2025-02-03", "1.5"]).unwrap();
        assert_eq!(
            folder.read("actions.csv").unwrap(),
            b"instrument,ex_date,ratio\nS,2025-01-03,2\nS,2025-02-03,1.5\n"
        );
    }

    #[test]
    fn a_file_in_the_users_own_form_stays_as_it_is() {
        let forms: [(&str, &[u8]); 5] = [
            (
                "actions.csv",
                b"ISIN;Ex-Tag;Ratio;Notiz\r\nS;13.01.2024;3,0;alt\r\n",
            ),
            ("actions.csv", b"instrument,ex_date,ratio\nS,2024-01-03,3"),
            (
                "actions.csv",
                b"instrument,ex_date,ratio\nS,13.01.2024,\"3,0\"\n",
            ),
            (
                "actions.csv",
                b"instrument,ex_date,ratio\nS,2024-01-03,3\nSource: the exchange\n",
            ),
            ("actions.xlsx", &workbook()),
        ];
        for (name, bytes) in forms {
            let (_root, folder) = house(&[(name, bytes)]);
            add_split(&folder, ["S", "2025-01-03", "1.125"]).unwrap();
            assert_eq!(folder.read(name).unwrap(), bytes);
            assert_eq!(ratios(&folder), [3.0, 1.125]);
        }
    }

    #[test]
    fn a_file_with_conventions_of_its_own_is_not_added_to() {
        let (_root, folder) = house(&[
            ("actions.csv", b"instrument,ex_date,ratio\nS,2024-01-03,3\n"),
            (
                "snapshot.toml",
                b"[files.\"actions.csv\"]\ndecimal = \",\"\n",
            ),
        ]);
        add_split(&folder, ["S", "2025-01-03", "1.125"]).unwrap();
        assert_eq!(ratios(&folder), [3.0, 1.125]);
    }

    #[test]
    fn a_row_that_would_not_load_changes_nothing() {
        let (root, folder) = house(&[]);
        add_split(&folder, ["S", "2025-01-03", "2"]).unwrap();
        let before = contents(&folder);
        for cells in [
            ["S", "2025-01-03", "2"],
            ["T", "2025-01-06", "2"],
            ["S", "2025-01-06", "0"],
        ] {
            let problems = add_split(&folder, cells).unwrap_err();
            assert_eq!(problems.listed[0].line, Some(3), "{problems}");
            assert_eq!(contents(&folder), before);
            assert_eq!(fs::read_dir(root.path()).unwrap().count(), before.len());
        }
    }

    #[test]
    fn text_stays_text_in_a_spreadsheet_and_reads_back_the_same() {
        let (_root, folder) = house(&[]);
        let names = [
            "=1+1",
            "-5% day, \"real\"",
            "@home",
            "a; b",
            "007",
            "Mariä Empfängnis",
        ];
        let first = Day::from_iso("2025-03-03").unwrap();
        for (offset, name) in (0..).zip(names) {
            let row = vec![(first + offset).to_string(), name.into()];
            append_rows(&folder, &columns![HolidaysTable: DATE, NAME], &[row]).unwrap();
        }
        let written = String::from_utf8(folder.read("holidays.csv").unwrap()).unwrap();
        assert!(written.contains(r#"2025-03-03,"=""=1+1""""#), "{written}");
        let snapshot = Snapshot::load(folder).unwrap();
        let read: Vec<&str> = snapshot
            .calendar
            .holidays
            .values()
            .map(|name| &**name)
            .collect();
        assert_eq!(read, names);
    }

    #[test]
    fn the_built_in_sample_and_a_locked_folder_are_refused() {
        let in_memory = Folder::Memory(Vec::new().into());
        let problems = add_split(&in_memory, ["S", "2025-01-03", "2"]).unwrap_err();
        assert!(problems.to_string().contains("margindesk init DIR"));

        let (root, folder) = house(&[]);
        let _import = Staging::begin(root.path()).unwrap();
        let problems = add_split(&folder, ["S", "2025-01-03", "2"]).unwrap_err();
        assert!(problems.to_string().contains("another import"));
    }
}
