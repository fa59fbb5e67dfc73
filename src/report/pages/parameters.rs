//! Every parameter with its value, default, unit, range and meaning.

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
    for key in case.overrides.keys() {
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
        ];
        table.add_row(Identity::from(&key), cells, Link::Parameter(key));
    }
    Page::of_table("Parameters", table)
}
