//! Every parameter a step down and up, as one chart.

use crate::{
    analysis::sensitivity::{ParameterEffect, Sensitivity, StepEffect},
    domain::*,
    engine::Halt,
    params::KeyPrefix,
    report::{page::*, pages::view::View},
};

/// Of the parameters under `only`; without any, of all.
pub(crate) fn page(view: View<'_>, only: &[KeyPrefix]) -> Result<Page, Halt> {
    let sensitivity = view.analyses.sensitivity(&view.run.case, only, view.job)?;
    let mut page = Page::new("Sensitivity", view.main_topic());
    page.lead = cells![
        dim("What a step "),
        Cell::from("down ═").tone(Tone::Warn),
        dim(" and "),
        Cell::from("up ━").tone(Tone::Accent),
        dim(" adds to the requirement, and to the coverage of the parameter's own back-test."),
    ];
    page.add_panel(
        "steps",
        Place::Below,
        "Parameters by their effect",
        table(view, &sensitivity),
    );
    Ok(page)
}

fn table(view: View<'_>, sensitivity: &Sensitivity) -> Table {
    let mut table = Table::list();
    table.add_column("parameter", "Parameter");
    table.add_column("value", "Value").extra();

    table.add_column("margin_down", "Margin down").extra();
    table.add_column("margin_up", "Margin up").main();
    table.add_chart_column("Margin").main();
    table.add_column("coverage_down", "Coverage down").extra();
    table.add_column("coverage_up", "Coverage up").extra();
    table.add_chart_column("Coverage").main();
    table.add_column("down", "Down").extra();
    table.add_column("up", "Up").extra();
    table.add_column("tested", "Coverage of").extra();

    let moving: Vec<&ParameterEffect> = sensitivity
        .parameters
        .iter()
        .filter(|own| own.has_effect())
        .collect();
    let largest_margin = moving
        .iter()
        .map(|own| own.largest_margin_change())
        .fold(0.0, f64::max);
    let largest_coverage = moving
        .iter()
        .map(|own| own.largest_coverage_change())
        .fold(0.0, f64::max);
    for own in &moving {
        let key = &own.key;
        let steps = [own.down.as_ref(), own.up.as_ref()];
        let mut cells = cells![key.to_string(), formula(key.show(Some(&own.value)))];

        cells.extend(steps.map(margin_cell));
        cells.push(swing(
            steps.map(|step| Some(step?.margin?.to_f64())),
            largest_margin,
        ));
        let coverages = steps.map(|step| step?.coverage);
        cells.extend(coverages.map(|change| {
            percent(change, 3)
                .signed()
                .tone_if(change == Some(0.0), Tone::Dim)
        }));
        cells.push(swing(coverages, largest_coverage));
        cells
            .extend(steps.map(|step| step.map(|step| formula(key.show(Some(&step.value)))).into()));
        cells.push(dim(own.yardstick.map(|test| test.name(view.market()))));
        table.add_row(key, cells, Link::Parameter(key.clone()));
    }
    table.note = cells![dim(formula(format!(
        "{} more change neither; {} are unset or have no steps.",
        sensitivity.parameters.len() - moving.len(),
        sensitivity.not_stepped.len()
    )))];
    table
}

fn margin_cell(step: Option<&StepEffect>) -> Cell {
    match step.map(|step| step.margin) {
        None => Cell::default(),
        Some(None) => Certainty::Incomplete.into(),
        Some(Some(change)) => Cell::from(change)
            .signed()
            .tone_if(change == Money::ZERO, Tone::Dim),
    }
}

fn swing(changes: [Option<f64>; 2], largest: f64) -> Cell {
    let [down, up] = changes.map(|change| {
        change
            .filter(|_| largest > 0.0)
            .map_or(0.0, |change| change / largest)
    });
    Value::Swing(down, up).into()
}
