//! Every parameter with its value, default, unit, range, meaning and line of the register.

use crate::{engine::Case, report::page::*};

/// The parameters in force. A value that is not the default stands out.
pub(crate) fn page(case: &Case) -> Page {
    let mut table = Table::list();
    table.add_column("key", "Key");
    table.add_column("value", "Value").main();
    table.add_column("default", "Default");
    table.add_column("unit", "Unit");
    table.add_column("range", "Range");
    table.add_column("meaning", "Meaning").wraps();
    table.add_column("since", "Since").extra();
    table.add_column("by", "By").extra();
    table.add_column("last_review", "Last review").extra();
    table.add_column("next_review", "Next review").extra();
    for key in case.overrides.keys() {
        let entry = case.register().entry(&key);
        let spec = key.spec();
        let value = case.overrides.get(&key);
        let default = spec.default.as_ref();
        let cells = cells![
            key.to_string(),
            formula(key.show(value)).tone_if(value != default, Tone::Changed),
            key.show(default),
            spec.unit_name(),
            spec.range_text(),
            spec.meaning.as_str(),
            entry.since,
            entry.source.map(|source| source.by.as_str()),
            entry.last_review,
            Cell::from(entry.next_review).tone_if(entry.is_overdue, Tone::Warn),
        ];
        table.add_row(Identity::from(&key), cells, Link::Parameter(key));
    }
    Page::of_table("Parameters", table)
}
