//! The tables `official_margins` and `official_factors`: the clearing system's own figures.
//!
//! Their ids are not checked here. One that the snapshot lacks is a finding of the reconciliation.

use std::collections::BTreeMap;

use super::{
    read::{Reader, TableRow},
    schema::{OfficialFactorsTable, OfficialMarginsTable},
};
use crate::domain::{Day, Money, Name, RunLabel};

#[derive(Debug, Default)]
pub(crate) struct OfficialFigures {
    /// For each run and day, the requirements by account.
    pub margins: BTreeMap<(RunLabel, Day), BTreeMap<Name, Money>>,
    /// For each day, the risk factors by instrument.
    pub factors: BTreeMap<Day, BTreeMap<Name, f64>>,
}

/// None for a word that is no run, which is refused.
pub(super) fn run_of(row: &TableRow<'_, OfficialMarginsTable>) -> Option<RunLabel> {
    let Some(word) = row.text(OfficialMarginsTable::RUN) else {
        return Some(RunLabel::FINAL);
    };
    // CCP Austria calls its runs `IM-run 01`, `IM-run 02` and `FF`.
    match word
        .to_lowercase()
        .replace("run", "")
        .replace([' ', '-', '_'], "")
        .as_str()
    {
        "ff" | "imff" | "eod" => Some(RunLabel::FINAL),
        other => other.parse().ok(),
    }
}

pub(super) fn load(reader: &mut Reader<'_>) -> OfficialFigures {
    let mut figures = OfficialFigures::default();
    reader.rows(|row| {
        use OfficialMarginsTable as Table;
        let Some(run) = run_of(row) else {
            return row.refuse(Table::RUN, "im01, im02, final, or a time such as 15:45");
        };
        if let (Some(day), Some(account), Some(amount)) = (
            row.day(Table::DATE),
            row.name(Table::ACCOUNT),
            row.number(Table::REQUIREMENT),
        ) {
            let requirement = Money::from_input(amount);
            let first = *figures
                .margins
                .entry((run, day))
                .or_default()
                .entry(account)
                .or_insert(requirement);
            if first != requirement {
                row.refuse(
                    Table::REQUIREMENT,
                    &format!("one figure for an account in one run; another row has {first}"),
                );
            }
        }
    });
    reader.rows(|row| {
        use OfficialFactorsTable as Table;
        if let (Some(day), Some(instrument), Some(factor)) = (
            row.day(Table::DATE),
            row.name(Table::INSTRUMENT),
            row.number(Table::RISK_FACTOR),
        ) {
            let first = *figures
                .factors
                .entry(day)
                .or_default()
                .entry(instrument)
                .or_insert(factor);
            if first != factor {
                row.refuse(
                    Table::RISK_FACTOR,
                    &format!("one figure for an instrument on one day; another row has {first}"),
                );
            }
        }
    });
    figures
}
