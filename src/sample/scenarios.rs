//! The sample's stress scenarios.

use super::csv_file;
use crate::snapshot::{
    MemoryFile,
    schema::{StressTable, columns},
};

pub(super) fn table() -> MemoryFile {
    let header = columns![StressTable: SCENARIO, TARGET, FACTOR, SHOCK, FROM, TO];
    let rows = [
        "crash,*,price,-0.28,,",
        "crash,DOLLAR,price,0.04,,",
        "crash,RATE5Y,price,0.02,,",
        "crash,bond,price,0,,",
        "crash,warrant,price,-0.95,,",
        "crash,bond,yield,-0.005,,",
        "crash,CHF,fx,0.1,,",
        "crash,*,vol,0.8,,",
        "rally,*,price,0.2,,",
        "rally,DOLLAR,price,-0.03,,",
        "rally,RATE5Y,price,-0.02,,",
        "rally,bond,price,0,,",
        "rally,*,vol,-0.3,,",
        "rate-shock,bond,yield,0.02,,",
        "rate-shock,equity,price,-0.1,,",
        "bank-run,equity,price,-0.15,,",
        "bank-run,ALDB,price,-0.6,,",
        "bank-run,EISB,price,-0.5,,",
        "bank-run,AL30,yield,0.06,,",
        "bank-run,*,fx,0.08,,",
        "march-2022,*,price,,2022-02-25,2022-03-07",
        "march-2022,*,fx,,2022-02-25,2022-03-07",
        "april-2025,*,price,,2025-04-02,2025-04-09",
    ];
    csv_file(&header, rows)
}
