//! Every parameter with its value, default, unit, range and meaning.

use crate::{engine::Case, report::page::*};

pub(crate) fn page(case: &Case) -> Page {
    let mut table = Table::new([
        col("Key"),
        col("Value").main(),
        col("Default"),
        col("Unit"),
        col("Range"),
        col("Meaning").wraps(),
    ]);
    for key in case.overrides.keys() {
        let (spec, value) = (key.spec(), case.overrides.get(&key));
        let shown = formula(key.show(value)).tone_if(value != spec.default.as_ref(), Tone::Changed);
        let row = cells![
            key.to_string(),
            shown,
            key.show(spec.default.as_ref()),
            spec.unit_name(),
            spec.range_text(),
            spec.meaning.as_str()
        ];
        table.push(row, Link::Parameter(key));
    }
    Page::of_table("Parameters", table)
}
