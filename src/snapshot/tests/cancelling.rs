//! A load that is no longer wanted.

use crate::{
    snapshot::{
        Folder, MemoryFile, Snapshot,
        manifest::OpenedFolder,
        schema::{HolidaysTable, PricesTable},
    },
    work::{Job, Stop},
};

/// Two files of prices, and one of holidays.
fn three_files() -> Folder {
    let files = [
        ("prices/1.csv", "date,instrument,close\n2025-01-02,A,10\n"),
        ("prices/2.csv", "date,instrument,close\n2025-01-03,A,11\n"),
        ("holidays.csv", "date\n2025-01-01\n"),
    ];
    let files: [MemoryFile; 3] = files.map(|(name, text)| (name.into(), text.as_bytes().into()));
    Folder::Memory(files.into())
}

#[test]
fn no_file_is_opened_after_the_one_in_which_the_job_is_cancelled() {
    let folder = three_files();
    let job = Job::default();
    let mut reader = OpenedFolder::open(&folder).unwrap().reader;
    reader.stop_with(&job);
    reader.fold::<PricesTable, ()>(|| (), |(), _| job.cancel());
    reader.rows::<HolidaysTable>(|_| ());
    let read: Vec<&str> = reader.files.iter().map(|file| file.name.as_str()).collect();
    assert_eq!(read, ["prices/1.csv"]);
}

#[test]
fn a_load_gives_all_files_or_says_that_it_was_cancelled() {
    let job = Job::default();
    let whole = Snapshot::load_unless_cancelled(three_files(), &job);
    assert_eq!(whole.unwrap().unwrap().files.len(), 3);
    job.cancel();
    let cancelled = Snapshot::load_unless_cancelled(three_files(), &job);
    assert_eq!(cancelled.err(), Some(Stop::Cancelled));
}
