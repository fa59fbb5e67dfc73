//! Cash accounts under each model that can margin them.

use super::{
    record,
    summary::{add_summary_columns, summary_cells},
};
use crate::{
    analysis::challenge::{COMMON_COVERAGE, Challenge, Contender, Today},
    domain::*,
    engine::Halt,
    report::{
        page::*,
        pages::{absent::Absent, common::awaited, models::model_name, view::View},
    },
};

/// What the comparison is called.
pub(crate) const TITLE: &str = "Models side by side";
/// The colours of the models' lines, in their order.
const TONES: [Tone; 3] = [Tone::Accent, Tone::Warn, Tone::Good];

/// All cash accounts together, and each one's requirement under each model.
pub(crate) fn list(view: View<'_>) -> Result<Page, Halt> {
    let challenge = Challenge::new(&view.run.case.inputs, None)?;
    let today = challenge.today(&view.analyses.engine, view.job)?;
    let mut page = Page::new(TITLE, "");
    add_comparison(view, &mut page, &challenge, &today, None)?;
    page.add_panel(
        "accounts",
        Place::Band,
        "Today, by account",
        by_account(view, &challenge, &today),
    );
    Ok(page)
}

/// One account, with its back-test under each model.
pub(crate) fn page(view: View<'_>, id: AccountId) -> Result<Page, Halt> {
    let challenge = Challenge::new(&view.run.case.inputs, Some(id))?;
    let today = challenge.today(&view.analyses.engine, view.job)?;
    let mut page = Page::new(
        format!("{}: {}", view.market()[id].id, TITLE.to_lowercase()),
        "",
    );
    add_comparison(view, &mut page, &challenge, &today, Some(id))?;
    for (number, model) in Model::of_cash_accounts().enumerate() {
        let place = if number == 0 {
            Place::Band
        } else {
            Place::Beside
        };
        page.add_panel(
            model,
            place,
            model_name(model),
            awaited(test_chart(view, id, model))?,
        );
    }
    Ok(page)
}

fn test_chart(view: View<'_>, id: AccountId, model: Model) -> Result<Chart, Halt> {
    let tests = view
        .analyses
        .account_under(&view.run.case, id, model, view.job)?;
    let test = tests.find(id).ok_or(Absent::AccountTest)?;
    Ok(record::chart(&test.record, Unit::Money))
}

fn add_comparison(
    view: View<'_>,
    page: &mut Page,
    challenge: &Challenge,
    today: &[Today],
    only: Option<AccountId>,
) -> Result<(), Halt> {
    let contenders = challenge.contenders(&view.analyses.engine, view.job);
    let (table, chart) = match contenders {
        Ok(contenders) => {
            page.lead = cells![dim(basis(challenge, &contenders))];
            page.lead.extend(unlike_periods(&contenders));
            (
                side_by_side(view, challenge, today, &contenders, only).into(),
                through_time(&contenders).into(),
            )
        }
        Err(Halt::Pending) => (Body::Pending, Body::Pending),
        Err(halt) => return Err(halt),
    };
    page.add_panel("side by side", Place::Below, "Side by side", table);
    page.add_panel(
        "through time",
        Place::Below,
        "Requirement against losses",
        chart,
    );
    Ok(())
}

fn basis(challenge: &Challenge, contenders: &[Contender]) -> String {
    let tested = contenders
        .iter()
        .map(|own| own.accounts)
        .max()
        .unwrap_or_default();
    let full = contenders
        .iter()
        .map(|own| own.full_accounts)
        .max()
        .unwrap_or_default();
    match (tested, challenge.accounts.len()) {
        (0, _) => "No past day can be tested.".into(),
        (_, 1) => "Each model that has a figure is tested on the same past days.".into(),
        (_, all) => {
            format!("Tested on the same days of {tested} of {all} accounts. Means are of {full}.")
        }
    }
}

/// A warning, if the models' losses are over different holding periods.
fn unlike_periods(contenders: &[Contender]) -> Option<Cell> {
    let periods: Vec<(Model, usize)> = contenders
        .iter()
        .filter_map(|own| Some((own.model, own.holding_days?)))
        .collect();
    if periods.windows(2).all(|pair| pair[0].1 == pair[1].1) {
        return None;
    }
    let each: Vec<String> = periods
        .iter()
        .map(|(model, days)| format!("{days} under {model}"))
        .collect();
    let warning = format!(
        " The holding days differ, so the losses do too: {}.",
        text::all_of(&each)
    );
    Some(Cell::from(warning).tone(Tone::Warn))
}

fn side_by_side(
    view: View<'_>,
    challenge: &Challenge,
    today: &[Today],
    contenders: &[Contender],
    only: Option<AccountId>,
) -> Table {
    let common = text::rate(COMMON_COVERAGE);
    // An account that is incomplete is left out, and so makes no figure partial.
    let is_doubtful = |id: &AccountId| view.run.verdict(*id).certainty == Certainty::Doubtful;
    let certainty = Certainty::doubtful_if(challenge.accounts.iter().any(is_doubtful));
    let mut table = Table::list();
    table.add_column("model", "Model");
    table.add_column("today", "Today").main();
    table.add_column("mean", "Mean").main();
    table.add_column("peak_to_trough", "Peak/trough").main();
    let first = table.columns.len();
    add_summary_columns(&mut table);
    // The cost at the same coverage matters more here than the counts and verdicts.
    for column in table.columns[first..]
        .iter_mut()
        .filter(|column| !column.tracked)
    {
        column.rank = Rank::Extra;
    }
    table.add_column("scale", "Scale").later();
    table
        .add_column("scaled_mean", format!("Mean at {common}"))
        .main()
        .later();
    for (today, own) in today.iter().zip(contenders) {
        let mut cells = cells![
            own.model.word(),
            Cell::from(today.total).certain_as(certainty),
            money(own.measures.mean),
            fixed(own.measures.peak_to_trough, 2).certain_as(certainty),
        ];
        cells.extend(summary_cells(&own.summary));
        if own.accounts > 1 {
            // Several accounts together have no verdict, however many days they have.
            cells.pop();
            cells.push(Cell::default());
        }
        cells.extend(cells![
            fixed(own.scale, 2),
            money(own.scaled_mean()).certain_as(certainty)
        ]);
        table.add_row(
            own.model,
            cells,
            only.map(|id| Link::AccountTest(id, own.model)),
        );
    }
    table.note = cells![dim(format!(
        "Scaled, each would just have covered {common} of these days."
    ))];
    let mut gaps: Vec<&(AccountId, Unvalued)> =
        today.iter().filter_map(|own| own.gap.as_ref()).collect();
    gaps.dedup();
    for (id, reason) in gaps {
        table.note.push(dim(format!(
            " {} lacks a figure: {reason}.",
            view.market()[*id].id
        )));
    }
    table
}

/// Each model's requirement as a line, over the losses that followed under the first that is tested.
fn through_time(contenders: &[Contender]) -> Chart {
    let point = |(day, amount): &(Day, f64)| (f64::from(day.0), *amount);
    let losses = contenders
        .iter()
        .map(|own| &own.losses)
        .find(|losses| !losses.is_empty());
    let mut chart = Chart::new(Unit::Day, Unit::Money).bars(
        "loss",
        Tone::Dim,
        losses.into_iter().flatten().map(point),
    );
    for (own, tone) in contenders.iter().zip(TONES.into_iter().cycle()) {
        chart = chart.line(own.model.word(), tone, own.requirements.iter().map(point));
    }
    chart
}

/// Each account's requirement under each model, and that of the challengers over the first one's.
fn by_account(view: View<'_>, challenge: &Challenge, today: &[Today]) -> Table {
    let mut table = Table::list();
    table.add_column("account", "Account");
    table.add_column("model", "Model");
    for (number, own) in today.iter().enumerate() {
        let model = own.model;
        table
            .add_column_for(model, format!("under_{model}"), format!("Under {model}"))
            .main();
        match number {
            0 => {}
            1 => _ = table.add_column("ratio", format!("{model}/{}", today[0].model)),
            _ => {
                _ = table.add_column_for(
                    ("ratio", model),
                    format!("ratio_{model}"),
                    format!("{model}/{}", today[0].model),
                )
            }
        }
    }
    for (place, &id) in challenge.accounts.iter().enumerate() {
        let account = &view.market()[id];
        let champion = today[0].requirements[place];
        let mut cells = cells![&account.id, dim(account.model.word()), champion];
        for own in &today[1..] {
            let challenger = own.requirements[place];
            let ratio = challenger
                .zip(champion)
                .map(|(own, champion)| own.to_f64() / champion.to_f64());
            cells.extend(cells![challenger, fixed(ratio, 2)]);
        }
        table.add_row(id, cells, Link::Challenger(id));
    }
    table.note = cells![dim(
        "An account that a model cannot margin is left out of every total."
    )];
    table
}
